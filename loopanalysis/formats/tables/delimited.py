"""From CSV, TSV or columns of plain text to rows of cells."""

from __future__ import annotations

import re
from collections.abc import Iterator

from loopanalysis.errors import ModelError
from loopanalysis.formats.common.matrices import Row
from loopanalysis.formats.tables.cells import MAX_CELLS, MAX_ROWS, too_many_cells, unwrapped

# Semicolons come before commas, which may be decimal. Wide gaps let aligned names hold single spaces.
DELIMITERS = ("\t", ";", ",")
GAPS = ("  ", " ")

_EXCEL_HINT = re.compile(r'\A"?sep=.?"?$', re.MULTILINE)
_QUOTED = r""" "(?P<straight>(?:[^"]++|"")*+)" | [“”„](?P<curly>[^“”„\n]*+)[“”] """


def delimiter_for(extension: str) -> str:
    return "\t" if extension == ".tsv" else ","


def split_table(text: str, separator: str) -> Iterator[Row]:
    """The rows of clean text. The csv module would let a stray quotation mark swallow the rows below it."""
    if text.count("\n") > MAX_ROWS or (separator in DELIMITERS and text.count(separator) > MAX_CELLS):
        raise too_many_cells()
    text = _EXCEL_HINT.sub("", text)
    if separator in GAPS:
        text = "\n".join(line.strip() for line in text.replace("\t", "  ").split("\n"))
    pattern = _cell_pattern(separator)
    place, line, count = 0, 1, 0
    while place < len(text):
        cells, end = _read_row(text, place, line, pattern, MAX_CELLS - count)
        yield Row(cells, line)
        count += len(cells)
        line += text.count("\n", place, end)
        place = end


def _cell_pattern(separator: str) -> re.Pattern[str]:
    if separator in GAPS:
        gap = rf"[ ]{{{len(separator)},}}+"
        return re.compile(rf"(?:{_QUOTED}|(?P<bare>[^\n]*?))(?:(?P<more>{gap})|\n|\Z)", re.VERBOSE)
    mark = re.escape(separator)
    return re.compile(
        rf"[ ]*+(?:(?:{_QUOTED})[ ]*+|(?P<bare>[^\n{mark}]*+))(?:(?P<more>{mark})|\n|\Z)", re.VERBOSE
    )


def _read_row(
    text: str, place: int, line: int, pattern: re.Pattern[str], room: int
) -> tuple[tuple[str, ...], int]:
    """The cells of the row that starts at `place`, and where the next row starts."""
    cells: list[str] = []
    while len(cells) < room and (found := pattern.match(text, place)):
        cells.append(_content(found, line))
        place = found.end()
        if not found["more"]:
            return tuple(cells), place
    raise too_many_cells()


def _content(found: re.Match[str], line: int) -> str:
    if (bare := found["bare"]) is None:
        return unwrapped(found["curly"] or (found["straight"] or "").replace('""', '"'))
    if bare.startswith('"') and bare.count('"') % 2:
        raise ModelError("a quotation mark opens a cell, but none closes it", line=line)
    return bare.strip()
