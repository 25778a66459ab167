"""A matrix as MATLAB and Octave print it."""

from __future__ import annotations

import re

from loopanalysis.errors import ModelError
from loopanalysis.formats.common.matrices import Row, check_square
from loopanalysis.formats.tables.cells import MAX_CELLS, MAX_ROWS, Aside, is_value
from loopanalysis.syntax.messages import Notices

_START = re.compile(r"^ *+\w++ =(?: [0-9]+[×x][0-9]+)? *+$", re.MULTILINE)
_BLOCK = re.compile(r"Columns? [0-9]+(?: (?:through|and) [0-9]+)?:?")
_SCALE = re.compile(r"1\.0+(e[-+][0-9]{1,3}) +\*")
_ASIDE = re.compile(r">>|%|octave:|[0-9]+[×x][0-9]+ \w+ (?:matrix|array)")
_ROUNDED = re.compile(r"-?0\.0+")


def matlab_table(text: str, notices: Notices) -> list[Row] | None:
    """The rows under `A =`. A wide matrix comes in blocks of columns, and one factor may stand before all."""
    if not _START.search(text) or text.count("\n") > MAX_ROWS or len(text) > 12 * MAX_CELLS:
        return None
    blocks: list[list[Row]] = [[]]
    asides, starts, scale = [], [], ""
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if _START.fullmatch(line):
            starts.append(number)
        elif _ASIDE.match(line) or (not starts and not all(map(is_value, line.split()))):
            asides.append(Aside((line,), number))
        elif _BLOCK.fullmatch(line):
            blocks.append([])
        elif found := _SCALE.fullmatch(line):
            scale = found[1]
        elif line and not (starts and all(map(is_value, line.split()))):
            return None
        elif line:
            blocks[-1].append(Row(tuple(line.split()), number))
    if not (blocks := list(filter(None, blocks))):
        return None
    if starts[1:]:
        raise ModelError("a second matrix starts here; keep one in each file", line=starts[1])
    if short := next((block for block in blocks if len(block) != len(blocks[0])), None):
        raise ModelError("this block of columns has not as many rows as the first", line=short[0].line)
    rows = [
        Row(tuple(cell + scale * ("." in cell) for part in parts for cell in part.cells), parts[0].line)
        for parts in zip(*blocks, strict=True)
    ]
    check_square(rows)
    # MATLAB prints a true zero as 0.
    if rounded := [row.line for block in blocks for row in block if any(map(_ROUNDED.fullmatch, row.cells))]:
        notices.add(
            "0.0000 was read as no link; if it is a small number, print the matrix after format short g",
            *rounded,
        )
    return [*rows, *asides]
