"""Writing a report's files."""

from __future__ import annotations

import dataclasses
import os
import warnings
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Unpack

from loopanalysis.errors import OutputError, QueryError, TexError
from loopanalysis.model import Model
from loopanalysis.reporting.contents import Contents
from loopanalysis.reporting.files import ownership
from loopanalysis.reporting.files.writing import check_writable, make_folder, write_files
from loopanalysis.reporting.notes import forewarnings
from loopanalysis.reporting.options import Options, ReportOptions
from loopanalysis.reporting.writers.json import to_json
from loopanalysis.wording import some_of


@dataclasses.dataclass(frozen=True)
class Written:
    """A report's files and its folder of tables, and what else the user should hear of."""

    paths: list[Path]
    notices: list[str]
    left_over: str | None = None


def report(model: Model, path: str | os.PathLike[str], **options: Unpack[ReportOptions]) -> Path:
    """Write a report on a model.

    Earlier files are replaced only on success, and a file other than `path` only if loopanalysis wrote it.
    Otherwise that output goes to NAME-loopanalysis.EXT, with a warning. If TeX fails, the LaTeX is kept as
    NAME.failed.tex, and TexError is raised.

    Parameters
    ----------
    model : Model
        The signed digraph.
    path : str or path
        Its extension picks the kind: .pdf, .docx, .html, .tex or .json. A PDF brings its .tex.
    **options
        The command's flags, by the same names. What to report: `sections`, `press`, `response`, `goal`, `alternatives`,
        `draw_cycles`, `max_terms`, `max_entries` and `budget`. What is known: `assume`, `strengths` and `effort`.
        Draws: `draws`, `seed`, `distribution`, `self_effects` and `chance`. Errors in strengths: `errors`,
        `joint_errors`, `cut` and `link`. Time series: `set` and `remove`. Output: `paper`, `template_dir`, and
        `tables` with its `label_prefix` and `text_width`.

    Returns
    -------
    Path
        The report.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import loopanalysis as la
    >>> m = la.parse("Hare *-> Lynx\\nself-limit: all")
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     la.report(m, pathlib.Path(folder, "lynx.tex"), sections=["signs", "stability"], draws=200).name
    'lynx.tex'
    """
    known = [field.name for field in dataclasses.fields(Options)]
    if unknown := [name for name in options if name not in known]:
        raise QueryError(f"report has no option {unknown[0]!r}; its options are {', '.join(known)}")
    contents = Contents(model, Options(**options))
    for notice in forewarnings(contents.findings):
        warnings.warn(f"loopanalysis: {notice}", stacklevel=2)
    written = write_report(contents, Path(path))
    for notice in written.notices:
        warnings.warn(f"loopanalysis: {notice}", stacklevel=2)
    return written.paths[0]


def _latex(contents: Contents) -> bytes:
    from loopanalysis.reporting.writers.latex.report import to_latex

    return ownership.marked(to_latex(contents.document, contents.options).encode())


def _html(contents: Contents) -> bytes:
    from loopanalysis.reporting.writers.html.report import to_html

    return to_html(contents.document).encode(errors="replace")


def _docx(contents: Contents) -> bytes:
    from loopanalysis.reporting.writers.docx.report import to_docx

    return to_docx(contents.document, contents.options.paper)


def _json(contents: Contents) -> bytes:
    return to_json(contents.data).encode()


# By extension. A PDF is built from what its writer gives.
WRITERS: dict[str, Callable[[Contents], bytes]] = {
    ".pdf": _latex,
    ".docx": _docx,
    ".html": _html,
    ".tex": _latex,
    ".json": _json,
}


def write_report(contents: Contents, path: Path, *, named: bool = True) -> Written:
    """`named` says that the user chose `path`, so that it is replaced whoever wrote it."""
    kind = path.suffix.lower()
    if kind not in WRITERS:
        raise OutputError(
            f"{path}: the name of a report ends in {', '.join(list(WRITERS)[:-1])} or {list(WRITERS)[-1]}"
        )
    _check(contents, _places(path, named))
    source = WRITERS[kind](contents)
    files, tables = [_pdf(source, path), source] if kind == ".pdf" else [source], table_files(contents)
    # The places are chosen again after all the long work, during which the user may have saved a file.
    places = _places(path, named)
    return write_with_tables(contents, dict(zip(places, files, strict=True)), places, tables)


def table_files(contents: Contents) -> dict[str, bytes]:
    """The files of --tables, by name."""
    if contents.options.tables is None:
        return {}
    from loopanalysis.reporting.writers.csv import csv_files
    from loopanalysis.reporting.writers.latex.fragments import fragment_files

    return fragment_files(contents.summary, contents.named_blocks, contents.options) | csv_files(
        contents.named_blocks
    )


def write_with_tables(
    contents: Contents, files: Mapping[Path, bytes], places: dict[Path, Path], tables: Mapping[str, bytes]
) -> Written:
    """Write each of these files to its place, together with those of `tables`, if they were asked for."""
    placed, options = {places[usual]: content for usual, content in files.items()}, contents.options
    if options.tables is None:
        write_files(placed)
        return Written(list(placed), _notices(contents, places))
    path = Path(options.tables)
    make_folder(path)
    folder = ownership.Folder(path)
    table_places = {path / name: folder.place(name, content) for name, content in tables.items()}
    by_place = {place: tables[usual.name] for usual, place in table_places.items()}
    _check(contents, table_places)
    taken = {Path(os.path.realpath(file)) for file in [*files, *placed]}
    for usual, place in table_places.items():
        if taken & {path.resolve() / usual.name, place.resolve()}:
            raise OutputError(f"{usual}: one of the tables has this name too; choose another for the report")
    write_files(placed | by_place | folder.manifest(by_place))
    # A paper may still read these.
    older = [file.stem for file in folder.earlier([*table_places, *by_place]) if file.suffix == ".tex"]
    left_over = f"{path} still holds {some_of(older)} from an earlier run, which may not fit this model."
    return Written([*placed, path], _notices(contents, places | table_places), left_over if older else None)


def _notices(contents: Contents, places: Mapping[Path, Path]) -> list[str]:
    notices = [ownership.notice(places)]
    if contents.options.template_dir is not None:
        from loopanalysis.reporting.writers.latex.templates import Templates
        from loopanalysis.reporting.writers.latex.typesetting import Typesetter

        notices.append(Templates(Typesetter(contents.model), contents.options.template_dir).notice)
    return list(filter(None, notices))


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


def _check(contents: Contents, places: Mapping[Path, Path]) -> None:
    for usual, path in places.items():
        check_writable(path)
        _check_not_a_model(usual, [contents.model, *contents.options.alternatives])
        _check_not_a_model(path, [contents.model, *contents.options.alternatives])


def _check_not_a_model(path: Path, models: Iterable[Model]) -> None:
    files = (model.file for model in models if model.file and os.path.exists(model.file))
    if os.path.exists(path) and any(map(path.samefile, files)):
        raise OutputError(
            f"{path}: this is the model's own file, so it is not overwritten; choose another name"
        )


def _pdf(source: bytes, path: Path) -> bytes:
    from loopanalysis.reporting.writers.latex.tex import build_pdf

    try:
        return ownership.marked_pdf(build_pdf(source.decode()).pdf)
    except TexError as error:
        failed = ownership.place(path.with_suffix(".failed.tex"), ownership.is_marked)
        write_files({failed: source})
        raise TexError(f"{str(error).rstrip('.')}. The LaTeX is in {failed}") from None
