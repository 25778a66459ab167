"""Finds a matrix that has names on both its rows and its columns, among titles and notes."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

from loopanalysis.errors import ModelError
from loopanalysis.formats.common.matrices import Row, check_size
from loopanalysis.formats.tables.cells import (
    MAX_TITLE_ROWS,
    cell_at,
    filled_places,
    filled_rows,
    is_value,
    is_word,
    notice_skipped,
    read_cell_name,
)
from loopanalysis.model import MAX_VARIABLES
from loopanalysis.syntax.messages import Notices, excerpt

# 3, as well as R's V3, X3, [3,] and [,3].
_POSITION = re.compile(r"[VX]?([0-9]{1,4})\.?|\[,?([0-9]{1,4}),?\]")


@dataclass(frozen=True)
class MatrixCells:
    """A square of cells, with its columns in the order of its rows. Without `names`, they are numbered."""

    names: Sequence[str]
    rows: Sequence[Row]
    corner: str = ""


@dataclass(frozen=True)
class Header:
    """The row of column names, lined up with the rows below, whose own names stand at `label_place`."""

    row: Row
    label_place: int
    above: Sequence[Row]
    below: Sequence[Row]

    @cached_property
    def labels(self) -> list[str]:
        below = self.below[: min(len(self.row.cells), MAX_VARIABLES) + MAX_TITLE_ROWS]
        return [cell_at(row, self.label_place) for row in below]

    @cached_property
    def words(self) -> set[str]:
        return set(map(_name_key, filter(is_word, self.labels)))

    @cached_property
    def places(self) -> list[int]:
        """The named columns. Left of the rows' names, one counts only if a row shares its name."""
        return [
            place
            for place in filled_places(self.row)
            if place > self.label_place
            or (place < self.label_place and _name_key(self.row.cells[place]) in self.words)
        ]

    def holds_remarks(self, place: int) -> bool:
        if _name_key(self.row.cells[place]) in self.words:
            return False
        cells = [cell_at(row, place) for row in self.below[: len(self.places)]]
        return any(map(is_word, cells)) and not any(map(is_value, cells))


def find_header(table: Sequence[Row]) -> Header | None:
    """The row whose cells come again down a column below it, if there is one."""
    scored = [(_shared_names(header), header) for header in _candidates(filled_rows(table))]
    shared, best = max(scored, key=lambda pair: pair[0], default=(0, None))
    return best if shared else None


def _candidates(rows: Sequence[Row]) -> Iterator[Header]:
    for index, row in enumerate(rows[:MAX_TITLE_ROWS]):
        above, below = rows[:index], rows[index + 1 :]
        for place in sorted({place for each in below[:2] for place in _label_places(each)}):
            yield Header(row, place, above, below)
            if place == 0 and row.cells[0] and row.cells.count(row.cells[0]) == 1:
                # R's write.table, and any table lined up with spaces, has no corner cell.
                yield Header(Row(("", *row.cells), row.line), place, above, below)


def _label_places(row: Row) -> list[int]:
    """Row numbers or a caption may stand to the left of a row's name, and so may its entries."""
    places = filled_places(row)
    return places[:2] + [place for place in places if is_word(row.cells[place])][:2]


def _shared_names(header: Header) -> int:
    names = [header.row.cells[place] for place in header.places[: MAX_VARIABLES + 1]]
    if not names or all(len(row.cells) < 2 for row in header.below[: len(header.labels)]):
        return 0
    # Numbers are names only where they cannot well be entries.
    corner = cell_at(header.row, header.label_place)
    numbered = not corner and len(names) > 1 and all(map(str.isdecimal, names))
    repeated = len(set(names)) == len(names) and sorted(names) == sorted(header.labels[: len(names)])
    if repeated and (is_word(corner) or numbered):
        return len(names)
    shared = {_name_key(name) for name in names if is_word(name)} & header.words
    return len(shared) if 2 * len(shared) >= len(names) else 0


def find_named_matrix(header: Header, notices: Notices) -> MatrixCells:
    check_size(len(header.places), header.row.line)
    places = [place for place in header.places if not header.holds_remarks(place)] or header.places
    notice_skipped(header.above, "above the matrix", notices)
    body = _body(header, places, notices)
    columns = [read_cell_name(header.row.cells[place], header.row.line) for place in places]
    labels = [(read_cell_name(cell_at(row, header.label_place), row.line), row.line) for row in body]
    order = _column_order(labels, columns, header.row.line, notices)
    rows = cells_at(body, [places[k] for k in order], header.label_place, notices)
    corner = cell_at(header.row, header.label_place)
    if not corner and not any(map(is_word, columns)):
        notices.add("the numbers in the first row and column were read as names", header.row.line)
    return MatrixCells([name for name, _ in labels], rows, corner)


def _body(header: Header, places: Sequence[int], notices: Notices) -> list[Row]:
    """The rows of the matrix. One too many is kept, so that it is refused and not lost."""
    names = {_name_key(header.row.cells[place]) for place in places}
    body: list[Row] = []
    asides: list[Row] = []
    for index, row in enumerate(header.below):
        has_values = any(is_value(cell_at(row, place)) for place in places)
        label = cell_at(row, header.label_place)
        if len(body) >= len(places) and not (has_values and label and len(body) == len(places)):
            notice_skipped(header.below[index:], "below the matrix", notices)
            break
        (body if has_values or _name_key(label) in names else asides).append(row)
    notice_skipped(asides, "between the rows of the matrix", notices)
    return body


def cells_at(body: Sequence[Row], places: Sequence[int], label_place: int, notices: Notices) -> list[Row]:
    """The cells at these places. Beside them there may be notes, but no entries."""
    inside, last = {label_place, *places}, max(places)
    blanks_for_zeros = any(not row.cells[place] for row in body for place in places if place < len(row.cells))
    for row in body:
        if len(row.cells) <= last and not blanks_for_zeros:
            raise ModelError(
                f"this row has entries for only {sum(place < len(row.cells) for place in places)} "
                f"of the {len(places)} columns; write 0 where there is no effect",
                line=row.line,
            )
        for place in filled_places(row):
            if place not in inside:
                _check_aside(row.cells[place], place > label_place, row.line, notices)
    return [Row(tuple(cell_at(row, place) for place in places), row.line) for row in body]


def _check_aside(cell: str, among_entries: bool, line: int | None, notices: Notices) -> None:
    if is_word(cell):
        notices.add("text beside the matrix was skipped", line)
    elif among_entries:
        raise ModelError(
            f"this row has more entries than there are names of columns: {excerpt(cell)} stands under none "
            "(between commas, a number needs a decimal point)",
            line=line,
        )


@lru_cache(maxsize=4096)
def _name_key(name: str) -> str:
    """What is left of a name that was typed again, or that R rewrote: `3-PG (a)` as `X3.PG..a.`."""
    return re.sub(r"[\W_]", "", re.sub(r"^X(?![^\W\d_])(?=.)", "", name)).casefold() or name


def is_numbering(labels: Sequence[str]) -> bool:
    """Whether labels only count their rows or columns, from 1 or from 0."""
    matches = [_POSITION.fullmatch(label) for label in labels]
    numbers = [int(found[1] or found[2]) if found else None for found in matches]
    return bool(labels) and any(numbers == list(range(first, first + len(labels))) for first in (0, 1))


def _column_order(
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
    alike = [column for column in spare if _name_key(column) == _name_key(name)]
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
