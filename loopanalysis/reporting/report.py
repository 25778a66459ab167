"""Writing a report's files."""

from __future__ import annotations

import dataclasses
import os
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from loopanalysis.errors import OutputError, QueryError, TexError
from loopanalysis.model import Model
from loopanalysis.reporting import ownership
from loopanalysis.reporting.findings import Findings
from loopanalysis.reporting.options import Options
from loopanalysis.reporting.outputs import check_writable, make_folder, write_files


@dataclasses.dataclass(frozen=True)
class Written:
    """A report's files and its folder of tables, and the other outcomes that the user should hear of."""

    paths: list[Path]
    places: dict[Path, Path]  # where each file went, by its usual name
    left_over: str | None = None


def report(model: Model, path: str | os.PathLike[str], **options: Any) -> Path:
    """Write a report and return its path. `.pdf`, `.tex` or `.json` picks the kind; a PDF brings its `.tex`.

    The options are the command's flags, such as `sections=["stability"]`, `press="Nutrients"` or
    `max_terms=100`. Earlier files are replaced only on success. If TeX fails, the LaTeX is kept as
    NAME.failed.tex, and TexError is raised. A file other than `path` is replaced only if loopanalysis wrote
    it. Otherwise the output goes to NAME-loopanalysis.EXT, with a warning.
    """
    known = [field.name for field in dataclasses.fields(Options)]
    if unknown := [name for name in options if name not in known]:
        raise QueryError(f"report has no option {unknown[0]!r}; its options are {', '.join(known)}")
    written = write_report(Findings(model, Options(**options)), Path(path))
    if notice := ownership.notice(written.places):
        warnings.warn(f"loopanalysis {notice}", stacklevel=2)
    return written.paths[0]


def write_report(findings: Findings, path: Path, *, named: bool = True) -> Written:
    """`named` says that the user chose `path`, so that it is replaced whoever wrote it."""
    kind = path.suffix.lower()
    if kind not in (".pdf", ".tex", ".json"):
        raise OutputError(f"{path}: the name of a report ends in .pdf, .tex or .json")
    _check(findings, _places(path, named))
    if kind == ".json":
        from loopanalysis.reporting.json_report import to_json

        contents = [to_json(findings).encode()]
    else:
        from loopanalysis.reporting.latex.document import to_latex

        source = ownership.marked(to_latex(findings).encode())
        contents = [_pdf(source, path), source] if kind == ".pdf" else [source]
    _tables(findings)
    # The places are chosen again after all the long work, during which the user may have saved a file.
    places = _places(path, named)
    return write_with_tables(findings, dict(zip(places, contents, strict=True)), places)


def write_with_tables(findings: Findings, files: Mapping[Path, bytes], places: dict[Path, Path]) -> Written:
    """Write each of these files to its place, together with those of `tables`, if they were asked for."""
    placed = {places[usual]: content for usual, content in files.items()}
    if findings.options.tables is None:
        write_files(placed)
        return Written(list(placed), places)
    from loopanalysis.reporting.takeaway import left_over

    path, contents = Path(findings.options.tables), _tables(findings)
    make_folder(path)
    folder = ownership.Folder(path)
    table_places = {path / name: folder.place(name, content) for name, content in contents.items()}
    tables = {place: contents[usual.name] for usual, place in table_places.items()}
    _check(findings, table_places)
    taken = {Path(os.path.realpath(file)) for file in [*files, *placed]}
    for usual, place in table_places.items():
        if taken & {path.resolve() / usual.name, place.resolve()}:
            raise OutputError(f"{usual}: one of the tables has this name too; choose another for the report")
    write_files(placed | tables | folder.manifest(tables))
    earlier = folder.earlier([*table_places, *tables])
    return Written([*placed, path], places | table_places, left_over(earlier))


def check_output(path: Path, model: Model) -> None:
    """Refuse, before any long work, a path that cannot be written or that is the model's own file."""
    check_writable(path)
    _check_not_a_model(path, [model])


def _places(path: Path, named: bool) -> dict[Path, Path]:
    """Where the files of a report go, by their usual names."""
    if path.suffix.lower() != ".pdf":
        return {path: path}
    pdf = path if named else ownership.place(path, ownership.is_our_pdf)
    # The LaTeX follows the PDF's name, or building it would replace the PDF that was kept.
    tex = pdf.with_suffix(".tex")
    return {path: pdf, tex: ownership.place(tex, ownership.is_marked)}


def _tables(findings: Findings) -> dict[str, bytes]:
    if findings.options.tables is None:
        return {}
    from loopanalysis.reporting.takeaway import table_files

    return findings.result(table_files)


def _check(findings: Findings, places: Mapping[Path, Path]) -> None:
    for usual, path in places.items():
        check_writable(path)
        _check_not_a_model(usual, [findings.model, *findings.alternatives])
        _check_not_a_model(path, [findings.model, *findings.alternatives])


def _check_not_a_model(path: Path, models: Iterable[Model]) -> None:
    files = (model.file for model in models if model.file and os.path.exists(model.file))
    if os.path.exists(path) and any(map(path.samefile, files)):
        raise OutputError(
            f"{path}: this is the model's own file, so it is not overwritten; choose another name"
        )


def _pdf(source: bytes, path: Path) -> bytes:
    from loopanalysis.reporting.tex import build_pdf

    try:
        return ownership.marked_pdf(build_pdf(source.decode()).pdf)
    except TexError as error:
        failed = ownership.place(path.with_suffix(".failed.tex"), ownership.is_marked)
        write_files({failed: source})
        raise TexError(f"{str(error).rstrip('.')}. The LaTeX is in {failed}") from None
