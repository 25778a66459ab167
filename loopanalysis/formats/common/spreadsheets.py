"""CSV that is safe to open in a spreadsheet, and the values in the cells that one writes."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

from loopanalysis.exact import exact_text
from loopanalysis.syntax.phrases import PLAIN_DASHES

Cell = str | int | float | Fraction | None

# A spreadsheet runs text that starts like a formula. Guarding the apostrophe too lets a reader undo it.
_GUARDED = ("=", "+", "-", "@", "'")

_DECIMAL_COMMA = re.compile(r"[+-]?[0-9]*,[0-9]+(?:[eE][+-]?[0-9]+)?")


def unguarded(cell: str) -> str:
    """A cell without the apostrophe that kept it from being a formula."""
    return cell[1:] if cell.startswith("'") and cell[1:].lstrip().startswith(_GUARDED) else cell


def csv_bytes(rows: Iterable[Iterable[Cell]], delimiter: str = ",") -> bytes:
    """Rows as UTF-8. Numbers are exact, None is blank, and text never starts a formula.

    >>> csv_bytes([["=Cod", -1, Fraction(1, 8), None]])
    b"'=Cod,-1,0.125,\\r\\n"
    """
    stream = io.StringIO()
    csv.writer(stream, delimiter=delimiter).writerows(map(_cell_text, row) for row in rows)
    text = stream.getvalue()
    # Without a byte-order mark, Excel takes UTF-8 for the local code page.
    return text.encode("ascii" if text.isascii() else "utf-8-sig", errors="replace")


def _cell_text(cell: Cell) -> str:
    if isinstance(cell, str):
        # Some spreadsheets trim a cell before they look for a formula.
        return f"'{cell}" if cell.lstrip().startswith(_GUARDED) else cell
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, Fraction):
        return exact_text(cell)
    if isinstance(cell, int):
        return str(Decimal(cell))  # str() refuses an integer of thousands of digits
    return "" if cell is None else str(cell)


@lru_cache(maxsize=4096)
def plain_value(cell: str) -> str:
    """A sign or a number with a plain minus and a decimal point."""
    plain = unguarded(cell).translate(PLAIN_DASHES)
    return plain.replace(",", ".") if _DECIMAL_COMMA.fullmatch(plain) else plain
