"""A community matrix in a table, such as a sheet or Mental Modeler's CSV."""

from __future__ import annotations

import re
from collections.abc import Sequence
from fractions import Fraction

from loopanalysis.errors import ModelError
from loopanalysis.formats.common.builder import ModelBuilder
from loopanalysis.formats.common.interface import Writer, Written, losses
from loopanalysis.formats.common.matrices import Row, check_dashes, is_zero
from loopanalysis.formats.common.orientation import CAUSE, EFFECT, followed, said_orientation
from loopanalysis.formats.common.spreadsheets import Cell, csv_bytes, plain_value
from loopanalysis.formats.tables.cells import (
    EITHER_SIGN,
    MISSING,
    bad_cell,
    check_decimal_marks,
    check_not_an_error,
    delimiter_for,
    has_zero,
    is_word,
)
from loopanalysis.formats.tables.matrix_layouts import (
    MatrixCells,
    find_bare_matrix,
    find_header,
    find_named_matrix,
    has_entries,
    is_numbering,
)
from loopanalysis.formats.tables.totals import without_totals
from loopanalysis.model import Link, Model, Orientation
from loopanalysis.syntax.messages import Notices, excerpt

_ACTS = r"s? (?:acts? on|affects?|influences?) (?:each |the )?"
_CORNER_STATES: dict[Orientation, str] = {"columns": rf"\bcolumn{_ACTS}row", "rows": rf"\brow{_ACTS}column"}
# A corner such as "from \ to" heads the rows with its first word, and the columns with its second.
_THEN = r" ?↓? ?(?:[\\/|,>→-]|->| ) ?"
_CORNER_HINTS: dict[Orientation, str] = {
    "columns": rf"{EFFECT}{_THEN}{CAUSE} ?→?|to|target|{CAUSE} ?→{_THEN}{EFFECT} ?↓",
    "rows": rf"{CAUSE}{_THEN}{EFFECT} ?→?|from|source|{EFFECT} ?→{_THEN}{CAUSE} ?↓",
}
_BAND = r"{}(?: (?:variable|species|node|concept|component|factor)s?)?[ :.…↓→]*"

CORNER = "column acts on row"


def read_matrix_table(
    table: Sequence[Row], builder: ModelBuilder, orientation: Orientation | None, asides: Sequence[Row] = ()
) -> Model:
    header = find_header(table)
    matrix = (
        find_named_matrix(header, builder.notices) if header else find_bare_matrix(table, builder.notices)
    )
    # In a matrix that we wrote, every name is a variable.
    if matrix.corner != CORNER:
        for name, row in zip(matrix.names, matrix.rows, strict=False):
            check_not_an_error(name, row.line)
        matrix = without_totals(matrix, builder.notices)
    check_decimal_marks(matrix.rows, builder.notices)
    check_dashes(matrix.rows, builder.notices)
    rows = _entries(matrix, builder.notices)
    # R prints [1,] and [,1] beside a matrix that has no names.
    if not (is_numbering(matrix.names) and matrix.names[0].startswith("[")):
        for name, row in zip(matrix.names, matrix.rows, strict=False):
            builder.declare(name, row.line)
    orientation = _orientation(matrix, [*table, *asides], orientation, builder.notices)
    if orientation is None and _like_mental_modeler(matrix, rows):
        raise _needs_orientation(matrix, rows)
    builder.add_matrix(rows, orientation)
    return builder.build()


def _entries(matrix: MatrixCells, notices: Notices) -> list[Row]:
    has_zeros = has_zero(matrix.rows)
    rows = []
    for row in matrix.rows:
        # Each spelling is judged once, since most of a row is zeros.
        entries = {}
        for cell in dict.fromkeys(row.cells):
            # Where zeros are written out, NA must mean something else.
            if is_word(cell) or (has_zeros and cell in MISSING and cell.casefold() != "nan"):
                raise bad_cell(row, row.cells.index(cell), matrix.names)
            entries[cell] = _entry(plain_value(cell), has_zeros, row.line, notices)
        rows.append(Row(tuple(entries[cell] for cell in row.cells), row.line))
    return rows


def _entry(cell: str, has_zeros: bool, line: int | None, notices: Notices) -> str:
    if cell in EITHER_SIGN:
        notices.add(f"{cell!r} was read as a link of unknown sign", line)
        return "?"
    if cell in MISSING:
        notices.add(f"{cell} was skipped, as no link; write ? for a link of unknown sign", line)
        return "0"
    if not cell and has_zeros:
        notices.add("a blank cell was read as 0, though other cells hold a 0", line)
    return cell or "0"


def _orientation(
    matrix: MatrixCells, table: Sequence[Row], given: Orientation | None, notices: Notices
) -> Orientation | None:
    corner, words = matrix.corner, " ".join(matrix.corner.casefold().split())
    for stated, pattern in _CORNER_STATES.items():
        if re.search(pattern, words):
            if given not in (None, stated):
                notices.add(
                    f"the orientation was not used, because the corner cell says {excerpt(corner)}; "
                    "to read the matrix the other way, clear that cell"
                )
            return stated
    for way, pattern in _CORNER_HINTS.items():
        if re.fullmatch(pattern, words):
            return followed(way, f"the corner cell {excerpt(corner)}", given, notices)
    if len(bands := _bands(matrix)) == 1:
        [(way, band)] = bands.items()
        return followed(way, f"the heading {excerpt(band)}", given, notices)
    # Commas and spaces may have cut a sentence into cells.
    names = {name for name in matrix.names if len(name) > 1}
    rows = (filter(is_word, row.cells) for row in table if not has_entries(row))
    remarks = (" ".join(cell for cell in cells if cell not in names) for cells in rows)
    return said_orientation([corner, *matrix.side_band, *remarks], given, notices)


def _bands(matrix: MatrixCells) -> dict[Orientation, str]:
    """What headings such as From and To, over the columns and beside the rows, suggest."""
    found: dict[Orientation, str] = {}
    sides: tuple[tuple[Sequence[str], Orientation, Orientation], ...] = (
        (matrix.side_band, "rows", "columns"),
        (matrix.top_band, "columns", "rows"),
    )
    for cells, own, other in sides:
        for role, way in ((CAUSE, own), (EFFECT, other)):
            # Several different headings are groups of variables, such as Drivers and Responses.
            if len(set(cells)) == 1 and re.fullmatch(_BAND.format(role), cells[0].casefold()):
                found.setdefault(way, cells[0])
    # A lone "Effects" over the columns may be only a title.
    titled = not matrix.side_band and [cell.casefold().rstrip("s:") for cell in matrix.top_band] == ["effect"]
    return {} if titled and not re.fullmatch(CAUSE, matrix.corner.casefold()) else found


def _like_mental_modeler(matrix: MatrixCells, rows: Sequence[Row]) -> bool:
    """Blanks for zeros, and an empty diagonal."""
    if not all(is_zero(row.cells[k]) for k, row in enumerate(rows)):
        return False
    cells = [
        (i == j, plain_value(cell)) for i, row in enumerate(matrix.rows) for j, cell in enumerate(row.cells)
    ]
    blanks = [on_diagonal for on_diagonal, cell in cells if not cell or cell in MISSING]
    has_links = not all(is_zero(cell) for row in rows for cell in row.cells)
    return has_links and bool(blanks) and (not all(blanks) or not any(is_zero(cell) for _, cell in cells))


def _needs_orientation(matrix: MatrixCells, rows: Sequence[Row]) -> ModelError:
    links = [(i, j) for i, row in enumerate(rows) for j, cell in enumerate(row.cells) if not is_zero(cell)]
    i, j = next(((i, j) for i, j in links if rows[i].cells[j] != rows[j].cells[i]), links[0])
    row, column = (repr(matrix.names[k]) if matrix.names else f"variable {k + 1}" for k in (i, j))
    verb = {"-": "decreases", "?": "acts on"}.get(rows[i].cells[j][0], "increases")
    return ModelError(
        "the matrix has blanks for zeros and an empty diagonal, like those of Mental Modeler, whose rows act on "
        f"its columns, so say which way it runs: --orientation rows if {row} {verb} {column}, as in Mental "
        f"Modeler, or --orientation columns if {column} {verb} {row}"
    )


def write_matrix(model: Model, extension: str) -> Written:
    """Names in the first row and column, and in each cell the effect of its column on its row."""
    quantified, dropped = _matrix_strengths(model.links)
    entries = {(link.source, link.target): _written_entry(link, quantified) for link in model.links}
    rows: list[Sequence[Cell]] = [(CORNER, *model.variables)]
    for target in model.variables:
        rows.append((target, *(entries.get((source, target), 0) for source in model.variables)))
    return csv_bytes(rows, delimiter_for(extension)), dropped + losses(model, "A matrix", WRITER.keeps)


def _matrix_strengths(links: Sequence[Link]) -> tuple[bool, list[str]]:
    """Whether the strengths can be written. Among them, a bare sign would read back as a strength of 1."""
    if not any(link.strength for link in links):
        return False, []
    strengths = {link.strength for link in links if link.sign}
    if None in strengths:
        return False, ["The matrix holds signs alone, because only some of the links have a strength."]
    if strengths == {1}:
        return False, [
            "Every strength in the matrix is 1, so it will be read back as signs without strengths."
        ]
    if any(link.strength for link in links if not link.sign):
        return True, ["A matrix leaves out the strengths of links of unknown sign."]
    return True, []


def _written_entry(link: Link, quantified: bool) -> Cell:
    if link.sign is None:
        return "?"
    return link.sign * Fraction(link.strength) if quantified and link.strength else link.sign


_DESCRIPTION = "a matrix, or an edge list with the format 'edge-list'"
WRITER = Writer("matrix", write_matrix, ("link.strength",), (".csv", ".tsv"), _DESCRIPTION)
