"""Finds a matrix among titles and notes, with names on both of its sides, on one or on neither."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

from loopanalysis.errors import ModelError
from loopanalysis.formats.common.matrices import Row, check_size, check_square
from loopanalysis.formats.common.orientation import stated_ways
from loopanalysis.formats.tables.cells import (
    MAX_TITLE_ROWS,
    bad_cell,
    cell_at,
    filled_places,
    filled_rows,
    has_zero,
    is_value,
    is_word,
    notice_skipped,
    read_cell_name,
)
from loopanalysis.model import MAX_VARIABLES
from loopanalysis.syntax.messages import Notices, excerpt
from loopanalysis.wording import plural

# 3, as well as R's V3, X3, [3,] and [,3].
_POSITION = re.compile(r"[VX]?([0-9]{1,4})\.?|\[,?([0-9]{1,4}),?\]")

_UNCLEAR = (
    "the blank cells leave it unclear where the matrix starts and ends; "
    "put the names on both its rows and its columns, or write 0 in every blank cell"
)


@dataclass(frozen=True)
class MatrixCells:
    """A square of cells, with its columns in the order of its rows. Without `names`, they are numbered."""

    names: Sequence[str]
    rows: Sequence[Row]
    corner: str = ""
    # The text over the names of the columns, and beside the rows.
    top_band: Sequence[str] = ()
    side_band: Sequence[str] = ()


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
    if not places:
        raise ModelError("no names of columns stand over the entries of the matrix", line=header.row.line)
    notice_skipped(header.above, "above the matrix", notices)
    body = _body(header, places, notices)
    columns = [read_cell_name(header.row.cells[place], header.row.line) for place in places]
    labels = [(read_cell_name(cell_at(row, header.label_place), row.line), row.line) for row in body]
    order = _column_order(labels, columns, header.row.line, notices)
    rows = cells_at(body, [places[k] for k in order], header.label_place, notices)
    corner = cell_at(header.row, header.label_place)
    if not corner and not any(map(is_word, columns)):
        notices.add("the numbers in the first row and column were read as names", header.row.line)
    top = [cell for row in header.above[-1:] for place in places if (cell := cell_at(row, place))]
    inside = {header.label_place, *places}
    side = [row.cells[k] for row in body for k in filled_places(row) if k not in inside]
    side = list(filter(is_word, [*header.row.cells[: min(inside)], *side]))
    return MatrixCells([name for name, _ in labels], rows, corner, top, side)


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
    order, respelled = [], []
    for name, line in rows:
        column = name if name in exact else _respelled(name, line, spare)
        if column != name:
            spare.remove(column)
            respelled.append((name, column, line))
        order.append(places[column])
    if respelled:
        name, column, _ = respelled[0]
        more = f", and likewise {plural(len(respelled) - 1, 'more pair')}" if respelled[1:] else ""
        notices.add(
            f"the row {name!r} and the column {column!r} were taken for one variable{more}",
            *(line for *_, line in respelled),
        )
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


def has_entries(row: Row) -> bool:
    """Whether a row is mostly signs or numbers, after any name."""
    return sum(map(is_value, row.cells)) >= max(1, sum(map(is_word, row.cells)))


def find_bare_matrix(table: Sequence[Row], notices: Notices) -> MatrixCells:
    """With names on one side at most, position alone pairs rows with columns."""
    rows = filled_rows(table)
    with_entries = [index for index, row in enumerate(rows) if has_entries(row)]
    if not with_entries:
        raise ModelError(
            "there is neither a matrix nor a list of links with columns such as from, to and sign"
        )
    first, last = with_entries[0], with_entries[-1]
    left = min(filled_places(row)[0] for row in rows[first : last + 1])
    check_size(len(with_entries) - 1, rows[first].line)
    if 2 * sum(is_word(cell_at(rows[index], left)) for index in with_entries) > len(with_entries):
        return _with_row_names(rows, first, last, left, notices)
    # A title may hold a number, as in "Pond, 2020".
    first = next((index for index in with_entries if not is_word(cell_at(rows[index], left))), first)
    if first:
        _check_not_a_row(rows[first - 1], rows[first : last + 1])
    notice_skipped(rows[last + 1 :], "below the matrix", notices)
    if _counts_columns(rows[first], last - first) and last - first > 2:
        if rows[first].cells[left] == "0" and len(filled_places(rows[first])) > last - first:
            notices.add("the first row counts from 0, and was read as a header of names", rows[first].line)
        first += 1
    elif not first or not _names_columns(rows[first - 1], rows[first : last + 1]):
        notice_skipped(rows[:first], "above the matrix", notices)
        return MatrixCells((), _without_names(_stretch(table, rows, first, last), notices))
    notice_skipped(rows[: first - 1], "above the matrix", notices)
    return _with_column_names(rows[first - 1], _stretch(table, rows, first, last), notices)


def _check_not_a_row(above: Row, body: Sequence[Row]) -> None:
    """A first row with one bad entry would pass for a title or a header, and get a puzzling message."""
    size = len(body) + 1
    full = all(len(filled_places(row)) == size for row in (above, *body))
    if full and has_entries(above) and not _counts_columns(above, len(body)):
        raise bad_cell(above, above.cells.index(next(filter(is_word, above.cells))))


def _stretch(table: Sequence[Row], rows: Sequence[Row], first: int, last: int) -> list[Row]:
    """The filled rows from first to last, with the rows of blank cells among and around them."""
    start = table.index(rows[first - 1]) + 1 if first else 0
    end = table.index(rows[last + 1]) if last + 1 < len(rows) else len(table)
    return [row for row in table[start:end] if len(row.cells) > 1 or any(row.cells)]


def _counts_columns(row: Row, size: int) -> bool:
    labels = [cell for cell in row.cells if cell]
    return len(labels) - size in (0, 1) and size > 1 and is_numbering(labels[-size:])


def _names_columns(row: Row, body: Sequence[Row]) -> bool:
    """Whether the row above the entries is a header, and not a title with a comma or a space in it."""
    names = len(filled_places(row))
    width = max(len(filled_places(each)) for each in body)
    if names < 2 or row.cells[0].startswith("#") or stated_ways(" ".join(row.cells)):
        return False
    too_few = width == len(body) and names < width
    too_many = names > max(width, len(body)) + 1 and has_zero(body)
    return not (too_few or too_many)


def _with_column_names(header: Row, stretch: Sequence[Row], notices: Notices) -> MatrixCells:
    places, body = filled_places(header), filled_rows(stretch)
    left = min(filled_places(row)[0] for row in body)
    if _has_row_numbers(header, body, left):
        heads, label_place = places[-len(body) :], left
        places = list(range(left + 1, left + 1 + len(body)))
    else:
        heads, label_place = places, -1
        body = body if len(body) == len(places) or has_zero(body) else list(stretch)
    _check_counts(len(body), len(heads), header.line)
    names = [read_cell_name(header.cells[place], header.line) for place in heads]
    return MatrixCells(names, cells_at(body, places, label_place, notices))


def _has_row_numbers(header: Row, body: Sequence[Row], left: int) -> bool:
    """Under a name of its own, a column of just 0 and 1 is more likely to hold entries."""
    last = max(filled_places(row)[-1] for row in (header, *body))
    return (
        is_numbering([cell_at(row, left) for row in body])
        and last - left == len(body)
        and (len(body) > 2 or len(filled_places(header)) == len(body))
    )


def _with_row_names(rows: Sequence[Row], first: int, last: int, left: int, notices: Notices) -> MatrixCells:
    heads = [index for index in range(first) if len(filled_places(rows[index])) > 1]
    if _counts_columns(rows[first], len(rows) - first - 1) or _counts_columns(rows[first], last - first):
        heads.append(first)
    elif heads and len(filled_places(rows[heads[-1]])) < last - first + 1:
        heads = []
    start = heads[-1] + 1 if heads else first
    end = last + 1 if has_zero(rows[start : last + 1]) else len(rows)
    body = rows[start:end]
    places = list(range(left + 1, left + 1 + len(body)))
    if heads and len(rows[heads[-1]].cells) == len(body) and rows[start].cells[left] == "[1,]":
        # R prints [1,] beside a matrix that has names only on its columns.
        notice_skipped(rows[: heads[-1]], "above the matrix", notices)
        notice_skipped(rows[end:], "below the matrix", notices)
        return _with_column_names(rows[heads[-1]], body, notices)
    if heads and not _counts_columns(rows[heads[-1]], len(body)):
        # The columns have names, and they are not those of the rows: this says which differ.
        return find_named_matrix(Header(rows[heads[-1]], left, rows[: heads[-1]], rows[start:]), notices)
    if not heads:
        _check_extent(body, left + 1, may_be_longer=first > 0)
    notice_skipped(rows[: heads[-1] if heads else start], "above the matrix", notices)
    notice_skipped(rows[end:], "below the matrix", notices)
    names = [read_cell_name(cell_at(row, left), row.line) for row in body]
    if not all(names):
        raise ModelError("this row of the matrix has no name", line=body[names.index("")].line)
    return MatrixCells(names, cells_at(body, places, left, notices))


def _trimmed(body: Sequence[Row], left: int) -> list[Row]:
    """Each row from the column `left` to its last filled cell."""
    return [Row(row.cells[left : filled_places(row)[-1] + 1], row.line) for row in body]


def _check_extent(body: Sequence[Row], left: int, may_be_longer: bool) -> None:
    """With names on the rows alone, blank cells could hide a column, and a title could be a row."""
    trimmed = _trimmed(body, left)
    if has_zero(body) or (not may_be_longer and all(row.cells and all(row.cells) for row in trimmed)):
        if any(len(row.cells) != left + len(body) for row in body):
            check_square(trimmed)
    elif any(len(row.cells) != left + len(body) for row in body):
        raise ModelError(_UNCLEAR, line=body[0].line)


def _without_names(stretch: Sequence[Row], notices: Notices) -> list[Row]:
    body = filled_rows(stretch)
    for row in body:
        if word := next(filter(is_word, row.cells), None):
            raise bad_cell(row, row.cells.index(word))
    left = min(filled_places(row)[0] for row in body)
    trimmed = _trimmed(body, left)
    size = len(stretch)
    if all(len(row.cells) >= size and not any(row.cells[size:]) for row in stretch):
        # Separators show the whole square, unless its outermost row and column are only a margin.
        whole = [Row(row.cells[:size], row.line) for row in stretch]
        margin = any(not any(whole[k].cells) and not any(row.cells[k] for row in whole) for k in (0, -1))
        if not margin and ((size == len(body) and not left) or not has_zero(body)):
            return whole
        if margin and not has_zero(body):
            notices.add("blank rows and columns around the matrix were taken for a margin, not for variables")
    if not has_zero(body) and not all(all(row.cells) for row in trimmed):
        raise ModelError(_UNCLEAR, line=body[0].line)
    check_square(trimmed)
    return trimmed


def _check_counts(rows: int, columns: int, line: int | None) -> None:
    if rows != columns:
        raise ModelError(
            f"the matrix has {plural(columns, 'name')} of columns, but {plural(rows, 'row')}; "
            "it needs one row and one column for each variable",
            line=line,
        )
