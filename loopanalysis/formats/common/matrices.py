"""Community matrices: rows of signs or of numbers."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from loopanalysis.errors import ModelError
from loopanalysis.model import MAX_VARIABLES, Link, Orientation
from loopanalysis.syntax.messages import Notices, at_line, excerpt
from loopanalysis.syntax.numbers import NUMBER, read_number
from loopanalysis.wording import plural

NO_ORIENTATION = "the orientation was not used, because the model is not given as a matrix"

_SIGNS = {"+": Fraction(1), "-": Fraction(-1), "?": None}
# Roughly from short to long.
_DASHES = (*"-‐‑﹣－−‒–—―", "--", "---")
_ZERO = re.compile(r"[+-]?(?:0++\.?0*|\.0+)(?:[eE][+-]?[0-9]+)?")


@dataclass(frozen=True)
class Row:
    """The entries of one row as text, with plain minus signs."""

    cells: tuple[str, ...]
    line: int | None


def split_row(text: str) -> tuple[str, ...]:
    """The entries of a row. With commas, spaces divide nothing, so that decimal commas cannot pass."""
    return tuple(cell.strip() for cell in text.split(",")) if "," in text else tuple(text.split())


def is_entry(cell: str) -> bool:
    return cell in _SIGNS or bool(NUMBER.fullmatch(cell))


def is_zero(cell: str) -> bool:
    return bool(_ZERO.fullmatch(cell))


def bad_entry(cell: str) -> ModelError:
    found = f"{excerpt(cell)} is not an entry of a matrix" if cell else "an entry of the matrix is blank"
    return ModelError(
        f"{found}; a row holds +, -, 0 and ?, or numbers with decimal points, with spaces between them "
        "(names go on a variables: line)"
    )


def check_size(variables: int, line: int | None) -> None:
    if variables > MAX_VARIABLES:
        raise ModelError(f"the matrix is past the limit of {MAX_VARIABLES} variables", line=line)


def check_dashes(rows: Sequence[Row], notices: Notices, matrix: bool = True) -> None:
    """Printed tables have a long dash for no link. The cells are as they were written."""
    lines = {cell: row.line for row in reversed(rows) for cell in row.cells}
    dashes = [dash for dash in _DASHES if dash in lines]
    if not dashes:
        return
    longest, line = dashes[-1], lines[dashes[-1]]
    very_long, no_zeros = longest in _DASHES[-4:], not any(not cell or is_zero(cell) for cell in lines)
    if matrix and len(dashes) > 1 and no_zeros and (very_long or len(rows) > 2):
        raise ModelError(
            f"the matrix has two kinds of dash, {dashes[0]!r} and {longest!r}, and no 0, so one of them may mean "
            "no link; write 0 for no link, and the same dash for every negative link",
            line=line,
        )
    if len(dashes) > 1 or (very_long and no_zeros):
        notices.add(f"the dash {longest!r} was read as a negative link; if it means no link, write 0", line)


def check_not_numbered(rows: Sequence[Row], notices: Notices) -> None:
    """Under a 0 in the corner, a row and a column of numbers as names would pass for entries."""
    counting = tuple(map(str, range(len(rows))))
    if len(rows) > 2 and rows[0].cells == tuple(row.cells[0] for row in rows) == counting:
        doubt = f"the first row and column count from 0 to {len(rows) - 1}, like a header of names"
        if len(rows) > 3:
            raise ModelError(
                f"{doubt}; if they are one, remove them, and if they are entries, write that 0 as 0.0",
                line=rows[0].line,
            )
        notices.add(f"{doubt}, but were read as entries", rows[0].line)


def check_square(rows: Sequence[Row]) -> None:
    widths = [len(row.cells) for row in rows]
    check_size(max(*widths, len(rows)), rows[0].line)
    size = plural(len(rows), "row")
    if len(set(widths)) == 1 and widths[0] != len(rows):
        raise ModelError(
            f"the matrix has {size} of {plural(widths[0], 'entry', 'entries')}; "
            "it needs one row and one column for each variable",
            line=rows[0].line,
        )
    # Blame the row that differs from the others, even where a row is missing as well.
    usual = len(rows) if len(rows) in widths else max(widths, key=widths.count)
    for number, row in enumerate(rows, 1):
        if len(row.cells) != usual:
            entries = plural(len(row.cells), "entry", "entries")
            raise ModelError(
                f"row {number} of the matrix has {entries}, but row {widths.index(usual) + 1} has {usual}",
                line=row.line,
            )


def matrix_links(
    rows: Sequence[Row], names: Sequence[str], orientation: Orientation
) -> Iterator[tuple[Link, int | None]]:
    """Each link of a square matrix, with its line. Only -1, 0 and 1 are signs; others bring strengths."""
    values = [_values(row) for row in rows]
    _check_one_notation(rows)
    quantified = any(value and abs(value) != 1 for entries in values for value in entries)
    for row, row_name, entries in zip(rows, names, values, strict=True):
        for column_name, value in zip(names, entries, strict=True):
            ends = (column_name, row_name) if orientation == "columns" else (row_name, column_name)
            if value is None:
                yield Link(*ends, None), row.line
            elif value:
                strength = abs(value) if quantified else None
                yield Link(*ends, 1 if value > 0 else -1, strength=strength), row.line


def _values(row: Row) -> list[Fraction | None]:
    with at_line(row.line):
        return [_value(cell) for cell in row.cells]


def _value(cell: str) -> Fraction | None:
    if cell in _SIGNS:
        return _SIGNS[cell]
    value = read_number(cell)
    if value is None:
        raise bad_entry(cell)
    return value


def _check_one_notation(rows: Sequence[Row]) -> None:
    """Among numbers, a lone dash often means no effect, or has come away from its number."""
    signed = next((row for row in rows if "+" in row.cells or "-" in row.cells), None)
    if signed and any(cell not in _SIGNS and read_number(cell) for row in rows for cell in row.cells):
        raise ModelError(
            "the matrix mixes a lone + or - with numbers; write it all in +, - and 0, or all in numbers",
            line=signed.line,
        )
