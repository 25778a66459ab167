"""The cells of a table: how text is split into them, and what each may hold."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache

from loopanalysis.errors import ModelError
from loopanalysis.formats.common.matrices import Row, is_entry, is_zero
from loopanalysis.formats.common.spreadsheets import plain_value, unguarded
from loopanalysis.syntax.messages import Notices, excerpt
from loopanalysis.syntax.names import checked_name
from loopanalysis.syntax.phrases import PLAIN_DASHES

MAX_CELLS = 3_000_000
MAX_ROWS = 200_000
# How far down a table its header may lie, not counting empty rows.
MAX_TITLE_ROWS = 40

EITHER_SIGN = frozenset({"±", "±1", "+-", "-+", "+-1", "+/-", "-/+", "+/-1"})
MISSING = frozenset({"NA", "N/A", "#N/A", "NaN", "nan", "NAN"})

_SPREADSHEET_ERROR = re.compile(r"#(?:N/A|NAME\?|(?:REF|VALUE|DIV/0|NUM|NULL|SPILL|CALC)!)|Err:5[0-9]{2}")
_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2}[,.][0-9]{3}")

# Semicolons come before commas, which may be decimal. Wide gaps let aligned names hold single spaces.
DELIMITERS = ("\t", ";", ",")
GAPS = ("  ", " ")

DITTO = "if it is a ditto mark, write out what it stands for"

_EXCEL_HINT = re.compile(r'\A"?sep=.?"?$', re.MULTILINE)
_QUOTED = r""" "(?P<straight>(?:[^"]++|"")*+)" | [“”„](?P<curly>[^“”„\n]*+)[“”] """


class Quoted(str):
    """A cell that was in quotes, which tells a name from R's missing value or from a comment."""


class Aside(Row):
    """Text that was set apart from a pasted table, such as a prompt or a caption."""


def too_many_cells() -> ModelError:
    return ModelError(f"the table is past the limit of {MAX_ROWS:,} rows or {MAX_CELLS:,} cells")


def unwrapped(text: str) -> str:
    """A cell's text without the line breaks that fitted it to its column."""
    return " ".join(filter(None, map(str.strip, text.split("\n")))) if "\n" in text else text.strip()


def cell_at(row: Row, place: int | None) -> str:
    return row.cells[place] if place is not None and place < len(row.cells) else ""


def filled_places(row: Row) -> list[int]:
    return [place for place, cell in enumerate(row.cells) if cell]


def filled_rows(rows: Iterable[Row]) -> list[Row]:
    return [row for row in rows if any(row.cells)]


def has_zero(rows: Iterable[Row]) -> bool:
    return any(is_zero(plain_value(cell)) for row in rows for cell in row.cells)


def read_cell_name(cell: str, line: int | None) -> str:
    return checked_name(str(unguarded(cell)), line)


def check_not_an_error(cell: str, line: int | None) -> None:
    if _SPREADSHEET_ERROR.fullmatch(cell):
        raise ModelError(f"{cell} is a spreadsheet's error, not a name; put the name in its place", line=line)


@lru_cache(maxsize=4096)
def is_value(cell: str) -> bool:
    """Whether a cell holds a sign, a number or the mark of a missing one, and not a word."""
    plain = plain_value(cell)
    return is_entry(plain) or plain in EITHER_SIGN or plain in MISSING


def is_word(cell: str) -> bool:
    return bool(cell) and not is_value(cell)


def bad_cell(row: Row, place: int, names: Sequence[str] = ()) -> ModelError:
    column = repr(names[place]) if names else place + 1
    return ModelError(
        f"{excerpt(row.cells[place])} in column {column} is not an entry of a matrix; write + or - for a sign, "
        "0 for no link, ? for an unknown sign, or plain numbers with decimal points",
        line=row.line,
    )


def check_decimal_marks(rows: Sequence[Row], notices: Notices) -> None:
    """A comma in a number is a decimal comma, unless the table suggests that it marks thousands."""
    numbers = [(cell, row.line) for row in rows for cell in row.cells if "," in cell and is_value(cell)]
    if not numbers:
        return
    comma, line = numbers[0]
    if point := next((cell for row in rows for cell in row.cells if "." in cell and is_value(cell)), None):
        raise ModelError(
            f"{excerpt(comma)} has a comma, but {excerpt(point)} has a point; "
            "use one decimal mark throughout, and no mark for thousands",
            line=line,
        )
    if all(_THOUSANDS.fullmatch(cell.translate(PLAIN_DASHES)) for cell, _ in numbers):
        notices.add(
            f"the comma in {excerpt(comma)} was read as a decimal comma, not as marking thousands", line
        )


def notice_skipped(rows: Iterable[Row], where: str, notices: Notices) -> None:
    if skipped := filled_rows(rows):
        start = excerpt(next(filter(None, skipped[0].cells)))
        notices.add(f"text {where} was skipped, starting with {start}", *(row.line for row in skipped))


def delimiter_for(extension: str) -> str:
    return "\t" if extension == ".tsv" else ","


def split_table(text: str, separator: str) -> Iterator[Row]:
    """The rows of clean text. The csv module would let a stray quotation mark swallow the rows below it."""
    if text.count("\n") > MAX_ROWS or (separator in DELIMITERS and text.count(separator) > MAX_CELLS):
        raise too_many_cells()
    text = _EXCEL_HINT.sub("", text)
    if separator in GAPS:
        text = "\n".join(line.strip() for line in text.replace("\t", "  ").split("\n"))
    place, line, count = 0, 1, 0
    while place < len(text):
        cells, end = _read_row(text, place, line, separator, MAX_CELLS - count)
        yield Row(cells, line)
        count += len(cells)
        line += text.count("\n", place, end)
        place = end


@lru_cache
def _cell_pattern(separator: str) -> re.Pattern[str]:
    if separator in GAPS:
        gap = rf"[ ]{{{len(separator)},}}+"
        return re.compile(rf"(?:{_QUOTED}|(?P<bare>[^\n]*?))(?:(?P<more>{gap})|\n|\Z)", re.VERBOSE)
    mark = re.escape(separator)
    return re.compile(
        rf"[ ]*+(?:(?:{_QUOTED})[ ]*+|(?P<bare>[^\n{mark}]*+))(?:(?P<more>{mark})|\n|\Z)", re.VERBOSE
    )


def _read_row(text: str, place: int, line: int, separator: str, room: int) -> tuple[tuple[str, ...], int]:
    """The cells of the row that starts at `place`, and where the next row starts."""
    cells: list[str] = []
    pattern = _cell_pattern(separator)
    while len(cells) < room and (found := pattern.match(text, place)):
        cells.append(_cell_content(found, line, separator))
        place = found.end()
        if not found["more"]:
            return tuple(cells), place
    raise too_many_cells()


def _cell_content(found: re.Match[str], line: int, separator: str) -> str:
    if (bare := found["bare"]) is None:
        text = found["curly"] or (found["straight"] or "").replace('""', '"')
        # Two ditto marks would quote all that lies between them.
        if (
            "\n" in text
            and all(end in (separator[0], "\n") for end in (text[0], text[-1]))
            and separator in text
        ):
            raise ModelError(f"a quotation mark stands alone in a cell; {DITTO}", line=line)
        # A script that copies a workbook leaves Excel's code for a carriage return.
        return Quoted(unwrapped(text.replace("_x000D_\n", "\n")))
    if bare.startswith('"') and bare.count('"') % 2:
        advice = f"; {DITTO}" if bare.strip() == '"' else ""
        raise ModelError(f"a quotation mark opens a cell, but none closes it{advice}", line=line)
    return bare.strip()
