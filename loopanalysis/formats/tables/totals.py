"""A last row and column that hold the totals of a matrix, and no variable."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

from loopanalysis.formats.common.matrices import Row
from loopanalysis.formats.common.signs import signed_type
from loopanalysis.formats.common.spreadsheets import plain_value
from loopanalysis.formats.tables.matrix_layouts import MatrixCells
from loopanalysis.syntax.messages import Notices, at_line, excerpt
from loopanalysis.syntax.numbers import read_number

_TOTAL = re.compile(
    r"(?:(?:grand|row|col|column|abs|absolute)\W*)?(?:totals?|sums?|all|count|degree|Σ|summe|somme|suma|gesamt)\W*",
    re.IGNORECASE,
)
# A total adds the entries or their sizes, or counts the links.
_TERMS: tuple[Callable[[float], float], ...] = (float, abs, bool)


def without_totals(matrix: MatrixCells, notices: Notices) -> MatrixCells:
    """Totals are left out only where they are named so and add up. Total can be a variable."""
    size = len(matrix.rows)
    if size < 3 or any(len(row.cells) != size for row in matrix.rows):
        return matrix
    for place in (size - 1, 0):
        name, line = matrix.names[place] if matrix.names else str(place + 1), matrix.rows[place].line
        rest = [k for k in range(size) if k != place]
        if not _TOTAL.fullmatch(name):
            # Signs alone add up by chance too often.
            large = any(abs(_value(cell, line)) > 1 for cell in matrix.rows[place].cells)
            if place and large and _adds_up(matrix.rows, place, rest, _TERMS[:1]):
                notices.add(
                    f"the row and column of {excerpt(name)} are the sums of the others, but were read as a "
                    "variable; if they are totals, remove them",
                    line,
                )
        elif _adds_up(matrix.rows, place, rest, _TERMS):
            notices.add(f"the row and column {excerpt(name)} hold totals, and were skipped", line)
            rows = [Row(tuple(matrix.rows[i].cells[j] for j in rest), matrix.rows[i].line) for i in rest]
            return replace(matrix, names=[matrix.names[k] for k in rest], rows=rows)
        else:
            notices.add(f"{excerpt(name)} was read as a variable; if it holds totals, remove it", line)
    return matrix


def _value(cell: str, line: int | None) -> float:
    with at_line(line):
        number, kind = read_number(plain_value(cell)), signed_type(cell)
    return float(number if number is not None else (kind and kind.forward) or 0)


def _adds_up(
    rows: Sequence[Row], place: int, rest: Sequence[int], terms: Sequence[Callable[[float], float]]
) -> bool:
    def at(i: int, j: int) -> float:
        return _value(rows[i].cells[j], rows[i].line)

    def near(total: float, parts: list[float]) -> bool:
        # Each entry may have been rounded.
        return abs(total - sum(parts)) <= 0.01 * sum(abs(part) for part in parts if part % 1)

    return any(at(place, k) or at(k, place) for k in rest) and any(
        all(
            near(at(k, place), [term(at(k, j)) for j in rest])
            and near(at(place, k), [term(at(i, k)) for i in rest])
            for k in rest
        )
        for term in terms
    )
