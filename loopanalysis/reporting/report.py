"""Writing a report's files."""

from __future__ import annotations

import dataclasses
import os
from collections.abc import Mapping
from itertools import product
from pathlib import Path
from typing import Any

from loopanalysis.errors import OutputError, QueryError, TexError
from loopanalysis.model import Model
from loopanalysis.reporting.findings import Findings
from loopanalysis.reporting.options import Options
from loopanalysis.reporting.outputs import check_writable, make_folder, write_files


def report(model: Model, path: str | os.PathLike[str], **options: Any) -> Path:
    """Write a report and return its path. `.pdf`, `.tex` or `.json` picks the kind; a PDF brings its `.tex`.

    The options are the command's flags, such as `sections=["stability"]`, `press="Nutrients"` or
    `max_terms=100`. Earlier files are replaced only on success. If TeX fails, the LaTeX is kept as
    NAME.failed.tex, and TexError is raised.
    """
    known = [field.name for field in dataclasses.fields(Options)]
    if unknown := [name for name in options if name not in known]:
        raise QueryError(f"report has no option {unknown[0]!r}; its options are {', '.join(known)}")
    return write_report(Findings(model, Options(**options)), Path(path))[0]


def write_report(findings: Findings, path: Path) -> list[Path]:
    kind = path.suffix.lower()
    if kind not in (".pdf", ".tex", ".json"):
        raise OutputError(f"{path}: the name of a report ends in .pdf, .tex or .json")
    paths = [path, path.with_suffix(".tex")] if kind == ".pdf" else [path]
    for target, model in product(paths, [findings.model, *findings.alternatives]):
        check_output(target, model)
    if kind == ".json":
        from loopanalysis.reporting.json_report import to_json

        contents = [to_json(findings).encode()]
    else:
        from loopanalysis.reporting.latex.document import to_latex

        source = to_latex(findings)
        contents = [_pdf(source, path), source.encode()] if kind == ".pdf" else [source.encode()]
    return [*paths, *write_with_tables(findings, dict(zip(paths, contents, strict=True)))]


def write_with_tables(findings: Findings, files: Mapping[Path, bytes]) -> list[Path]:
    """Write these files together with those of `tables`, and return that folder, if one was asked for."""
    if findings.options.tables is None:
        write_files(files)
        return []
    from loopanalysis.reporting.takeaway import table_files

    folder, taken = Path(findings.options.tables), {path.resolve() for path in files}
    tables = {folder / name: content for name, content in findings.result(table_files).items()}
    make_folder(folder)
    for path, model in product(tables, [findings.model, *findings.alternatives]):
        check_output(path, model)
        if path.resolve() in taken:
            raise OutputError(f"{path}: one of the tables has this name too; choose another for the report")
    write_files({**files, **tables})
    return [folder]


def check_output(path: Path, model: Model) -> None:
    """Refuse, before any long work, a path that cannot be written or that is the model's own file."""
    check_writable(path)
    if model.file and path.exists() and os.path.exists(model.file) and path.samefile(model.file):
        raise OutputError(
            f"{path}: this is the model's own file, so it is not overwritten; choose another name"
        )


def _pdf(source: str, path: Path) -> bytes:
    from loopanalysis.reporting.tex import build_pdf

    try:
        return build_pdf(source).pdf
    except TexError as error:
        failed = path.with_suffix(".failed.tex")
        write_files({failed: source.encode()})
        raise TexError(f"{str(error).rstrip('.')}. The LaTeX is in {failed}") from None
