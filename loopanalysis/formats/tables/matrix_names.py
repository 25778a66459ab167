"""Pairs the names on a matrix's rows with those on its columns."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import lru_cache

from loopanalysis.errors import ModelError
from loopanalysis.syntax.messages import Notices, excerpt

# 3, as well as R's V3, X3, [3,] and [,3].
_POSITION = re.compile(r"[VX]?([0-9]{1,4})\.?|\[,?([0-9]{1,4}),?\]")


@lru_cache(maxsize=4096)
def loose(name: str) -> str:
    """What is left of a name that was typed again, or that R rewrote: `3-PG (a)` as `X3.PG..a.`."""
    return re.sub(r"[\W_]", "", re.sub(r"^X(?![^\W\d_])(?=.)", "", name)).casefold() or name


def is_numbering(labels: Sequence[str]) -> bool:
    """Whether labels only count their rows or columns, from 1 or from 0."""
    matches = [_POSITION.fullmatch(label) for label in labels]
    numbers = [int(found[1] or found[2]) if found else None for found in matches]
    return bool(labels) and any(numbers == list(range(first, first + len(labels))) for first in (0, 1))


def column_order(
    rows: Sequence[tuple[str, int | None]], columns: Sequence[str], header_line: int | None, notices: Notices
) -> list[int]:
    """For each row, given by its name and its line, the place of its own column."""
    _check_distinct([(name, header_line) for name in columns], "columns")
    _check_distinct(rows, "rows")
    places = {name: place for place, name in enumerate(columns)}
    exact = {name for name, _ in rows if name in places}
    spare = [name for name in columns if name not in exact]
    order = []
    for name, line in rows:
        column = name if name in exact else _respelled(name, line, spare)
        if column != name:
            spare.remove(column)
            notices.add(f"the row {name!r} and the column {column!r} were taken for one variable", line)
        order.append(places[column])
    if spare:
        raise ModelError(
            f"the column {excerpt(spare[0])} has no row of that name; "
            "give each variable one row and one column, and remove any totals or notes",
            line=header_line,
        )
    return order


def _respelled(name: str, line: int | None, spare: Sequence[str]) -> str:
    alike = [column for column in spare if loose(column) == loose(name)]
    if len(alike) == 1:
        return alike[0]
    if not name:
        raise ModelError("this row of the matrix has no name", line=line)
    left = f" (without a row: {', '.join(map(excerpt, spare[:4]))})" if spare else ""
    raise ModelError(
        f"the row {excerpt(name)} has no column of that name{left}; "
        "give each variable one row and one column, spelled alike, and remove any totals or notes",
        line=line,
    )


def _check_distinct(names: Sequence[tuple[str, int | None]], kind: str) -> None:
    seen = set()
    for name, line in names:
        if name and name in seen:
            raise ModelError(
                f"two {kind} are named {excerpt(name)}; each variable needs its own name", line=line
            )
        seen.add(name)
