"""Finds a matrix that has names on one side at most, so that position alone pairs rows with columns."""

from __future__ import annotations

from collections.abc import Sequence

from loopanalysis.errors import ModelError
from loopanalysis.formats.common.matrices import Row, check_size, check_square
from loopanalysis.formats.tables.cells import (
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
from loopanalysis.formats.tables.named_matrix import (
    Header,
    MatrixCells,
    cells_at,
    find_named_matrix,
    is_numbering,
)
from loopanalysis.syntax.messages import Notices
from loopanalysis.wording import plural

_UNCLEAR = (
    "the blank cells leave it unclear where the matrix starts and ends; "
    "put the names on both its rows and its columns, or write 0 in every blank cell"
)


def has_entries(row: Row) -> bool:
    """Whether a row is mostly signs or numbers, after any name."""
    return sum(map(is_value, row.cells)) >= max(1, sum(map(is_word, row.cells)))


def find_bare_matrix(table: Sequence[Row], notices: Notices) -> MatrixCells:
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
    if names < 2 or row.cells[0].startswith("#"):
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
