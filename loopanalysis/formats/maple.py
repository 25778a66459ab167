"""A community matrix as Maple commands, which PowerPlay writes: `n:=2:A:=array(1..n,1..n,[[-1,-1],[1,0]]):`."""

from __future__ import annotations

import re
from collections.abc import Iterator

from loopanalysis.errors import ModelError
from loopanalysis.formats.common.builder import ModelBuilder
from loopanalysis.formats.common.interface import Format, Source
from loopanalysis.formats.common.matrices import Row, check_size, is_entry
from loopanalysis.formats.common.orientation import said_orientation
from loopanalysis.model import Model
from loopanalysis.syntax.messages import Notices, excerpt
from loopanalysis.syntax.names import checked_name
from loopanalysis.syntax.phrases import PLAIN_DASHES
from loopanalysis.wording import plural

_COMMENT = re.compile(r"#.*")
_MATRIX = re.compile(r"\b(\w++)\s*+:=\s*+(?:array|matrix)\s*+\(([^\[\]()]*+)\[", re.IGNORECASE)
_ROW = re.compile(r"\s*+\[([^\[\]]*+)\]\s*+(,|\]\s*+\))")
_SIZE = re.compile(r"\b(\w++)\s*+:=\s*+([0-9]{1,9})\s*+(?:[:;]|$)", re.MULTILINE)
_LIST = re.compile(
    r"(?:^|(?<=[;:]))[ >]*+(?:(?i:names?|labels?|species|var(?:iable)?s?|nodes?) *+:= *+)?\[([^\[\]]++)\]"
    r"(?= *+(?:[;:](?!=)|$))",
    re.MULTILINE,
)
_FORM = "write it as A:=array(1..n,1..n,[[-1,-1],[1,0]]):"


def read_maple(source: Source) -> Model | None:
    builder, text = source.builder, _COMMENT.sub("", source.text).translate(PLAIN_DASHES)
    start = _MATRIX.search(text) if ":=" in source.text else None
    if not start:
        return None
    if second := _MATRIX.search(text, start.end()):
        raise ModelError(
            "a second matrix starts here; keep one in each file", line=_line(text, second.start())
        )
    found = list(_rows(text, start.end()))
    rows, end = [row for row, _ in found], found[-1][1]
    _check_stated_size(start[2], dict(_SIZE.findall(text, 0, start.start())), rows)
    text = _take_names(text, len(rows), builder)
    _check_other_commands(text, start, end, builder.notices)
    way = said_orientation(_COMMENT.findall(source.text), source.orientation, builder.notices)
    builder.add_matrix(rows, way)
    return builder.build()


def _line(text: str, place: int) -> int:
    return text.count("\n", 0, place) + 1


def _rows(text: str, place: int) -> Iterator[tuple[Row, int]]:
    """Each row, and where it ends."""
    line, count = _line(text, place), 0
    while found := _ROW.match(text, place):
        count += 1
        check_size(max(count, found[1].count(",") + 1), line)
        yield _row(found[1], line + text.count("\n", place, found.start(1))), found.end()
        if found[2] != ",":
            return
        line += found[0].count("\n")
        place = found.end()
    raise ModelError(f"the matrix breaks off, or a bracket or a comma is missing; {_FORM}", line=line)


def _row(text: str, line: int) -> Row:
    # Maple wraps a long line with a backslash, and allows a space after a sign.
    cells = tuple(re.sub(r"^([+-])\s+", r"\1", cell.strip()) for cell in text.replace("\\\n", "").split(","))
    for cell in cells:
        if not is_entry(cell):
            raise ModelError(
                f"{excerpt(cell)} is not an entry of a matrix; write -1, 0, 1 or a strength", line=line
            )
    return Row(cells, line)


def _take_names(text: str, size: int, builder: ModelBuilder) -> str:
    """Declare the names, if one list has a name for each row, and give back the text with that list blanked."""
    lists = [
        (found, [name.strip().strip('"`') for name in found[1].split(",")]) for found in _LIST.finditer(text)
    ]
    lists = [
        (found, names)
        for found, names in lists
        if len(set(names)) == len(names) == size and all(name and not is_entry(name) for name in names)
    ]
    if len(lists) != 1:
        return text
    [(found, names)] = lists
    for name in names:
        builder.declare(checked_name(" ".join(name.split())), _line(text, found.start(1)))
    return text[: found.start()] + re.sub(".", " ", found[0]) + text[found.end() :]


def _check_stated_size(ranges: str, sizes: dict[str, str], rows: list[Row]) -> None:
    for argument in filter(None, map(str.strip, ranges.split(","))):
        last = re.sub(r"^1\s*+\.\.\s*+", "", argument)
        size = sizes.get(last, last)
        # Words such as symmetric would change what the rows mean.
        if not size.isdecimal() and (last == argument != "n" or not last.isidentifier()):
            raise ModelError(f"{excerpt(argument)} is not a size of the matrix; {_FORM}", line=rows[0].line)
        if size.isdecimal() and size.lstrip("0") != str(len(rows)):
            raise ModelError(
                f"the size of the matrix is given as {size[:12]}, but it has {plural(len(rows), 'row')}",
                line=rows[0].line,
            )


def _check_other_commands(text: str, start: re.Match[str], end: int, notices: Notices) -> None:
    changed = re.compile(rf"\b{re.escape(start[1])}\s*+(?:\[[^\[\]]*+\]\s*+)?:=").search(text, end)
    if changed:
        raise ModelError(
            "this command changes the matrix, and Maple commands are not run; write the change into its rows",
            line=_line(text, changed.start()),
        )
    if rest := (_SIZE.sub("", text[: start.start()]) + text[end:]).strip(" \t\n:;>"):
        notices.add(
            f"text around the matrix was skipped, starting with {excerpt(' '.join(rest[:200].split()))}"
        )


FORMAT = Format(read_maple)
