"""Tables as they are pasted from Markdown, from LaTeX and from R's console."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import groupby, pairwise

from loopanalysis.errors import ModelError
from loopanalysis.formats.common.matrices import Row
from loopanalysis.formats.common.orientation import hints_at_orientation
from loopanalysis.formats.tables.cells import (
    MAX_CELLS,
    MAX_ROWS,
    Aside,
    filled_rows,
    is_value,
    is_word,
    too_many_cells,
)
from loopanalysis.formats.tables.matrix_layouts import is_numbering
from loopanalysis.formats.tables.symbols import symbols_as_signs
from loopanalysis.syntax.messages import Notices, excerpt

_WORD = re.compile(r"\S+")

_STRUCK = re.compile(r"~~.+~~|<(?:s|del)>|\\(?:sout|[bx]?cancel)")

_BAR = re.compile(r"(?<!\\)\|")
_RULE = re.compile(r"[-:=+| ]*+")
_EMPHASIS = re.compile(r"(\*\*|__|[*_`$])(.+)\1")

_BEGIN = re.compile(r"\\begin\{((?:[bBpvV]|small)?matrix\*?|array|tabular|longtable)\}(?:\[\w*\])?")
_COLUMNS = re.compile(r"\s*+\{(?:[^{}]|\{[^{}]*+\})*+\}")
_TEX_COMMENT = re.compile(r"(?<!\\)%.*")
_TEX_ROW_END = re.compile(r"\\\\(?:\[[\d.]+[a-z]{2}\])?|\\cr\b")
_TEX_LAYOUT = re.compile(
    r"\\(?:hline|(?:top|mid|bottom)rule|quad|endhead)\b|\\(?:[hv]?phantom|cline|cmidrule(?:\(\w*\))?)\{[^{}]*+\}"
    r"|\\[,;:! ()]|(?<!\\)\$"
)
_TEX_STYLE = re.compile(
    r"\\(?:text(?:bf|it|rm|sc)?|math(?:bf|it|rm)|emph|mbox|rotatebox\{\d+\})\{([^{}]*+)\}"
)
_TEX_SPAN = re.compile(
    r"\\multi(?:column\{([0-9]{1,2})\}|row\{[0-9]+\})\{[^{}]*+\}(\{(?:[^{}]|\{[^{}]*+\})*+\})"
)
_TEX_FRACTION = re.compile(r"\\[dt]?frac\{([\d.]+)\}\{([\d.]+)\}")
_TEX_BEFORE = re.compile(r"[-−]\s*+(?:\\left\s*+)?[(\[]?\s*+\Z")
_TEX_AFTER = re.compile(r"\s*+(?:\\right\s*+)?[)\]]?\s*+[\^']")


def markdown_table(text: str) -> list[Row] | None:
    """The rows between bars. Each line of prose around them is a row of one cell."""
    if text.count("|") > MAX_CELLS or text.count("\n") > MAX_ROWS:
        return None
    lines = [(line.strip(), number) for number, line in enumerate(text.split("\n"), 1)]
    runs = [
        list(run) for barred, run in groupby(lines, lambda line: "|" in line[0] or "+--" in line[0]) if barred
    ]
    tables = [run for run in runs if _is_markdown([line for line, _ in run])]
    if not tables:
        return None
    if len(tables) > 1:
        raise ModelError("a second table starts here; keep one in each file", line=tables[1][0][1])
    first, last = tables[0][0][1], tables[0][-1][1]
    rows = []
    for line, number in lines:
        if not first <= number <= last:
            rows.append(Row((line,), number))
        elif not _is_rule(line, number == first + 1 and any(map(is_word, rows[-1].cells))):
            cells = _BAR.split(line.removeprefix("|").removesuffix("|"))
            rows.append(Row(tuple(map(_markdown_cell, cells)), number))
    _not_struck([row for row in rows if row.cells[1:]])
    return rows


def _is_markdown(lines: Sequence[str]) -> bool:
    framed = all(line[0] in "|+" and line[-1] in "|+" for line in lines)
    return len(lines) > 1 and (framed or _is_rule(lines[1], under_header=False))


def _is_rule(line: str, under_header: bool) -> bool:
    """Elsewhere than under the header, single dashes are signs."""
    return bool(_RULE.fullmatch(line)) and (
        "---" in line or "===" in line or (under_header and "-" in line and "+" not in line)
    )


def _markdown_cell(cell: str) -> str:
    cell = cell.strip()
    while found := _EMPHASIS.fullmatch(cell):
        cell = found[2].strip()
    return re.sub(r"\\([-+*_|#\[\]])", r"\1", cell).replace("&minus;", "-")


def latex_table(text: str, notices: Notices) -> list[Row] | None:
    """The rows of a matrix, an array or a tabular, and the remarks around it."""
    code = _TEX_COMMENT.sub("", text) if "\\begin" in text else ""
    # A heading such as To may span the columns, and tells which way the matrix runs.
    code = _TEX_SPAN.sub(lambda span: span[2] + "&" * (int(span[1] or 1) - 1), code)
    if not (begin := _BEGIN.search(code)):
        return None
    if code.count("&") > MAX_CELLS or code.count("\\\\") > MAX_ROWS:
        raise too_many_cells()
    line = code.count("\n", 0, begin.start()) + 1
    if second := _BEGIN.search(code, begin.end()):
        raise ModelError(
            "a second table starts here; keep one in each file", line=code.count("\n", 0, second.start()) + 1
        )
    columns = None if "matrix" in begin[1] else _COLUMNS.match(code, begin.end())
    start = (columns or begin).end()
    body, end, after = code[start:].partition(f"\\end{{{begin[1]}}}")
    if not end:
        raise ModelError(f"the table breaks off; end it with \\end{{{begin[1]}}}", line=line)
    if _TEX_BEFORE.search(code[: begin.start()][-40:]) or _TEX_AFTER.match(after):
        raise ModelError(
            "the matrix is negated, transposed or raised to a power, which is not worked out; "
            "write the community matrix itself",
            line=line,
        )
    rows = []
    for row in _TEX_ROW_END.split(body):
        cells = tuple(map(_latex_cell, re.split(r"(?<!\\)&", row)))
        rows.append(Row(cells, line + row[: len(row) - len(row.lstrip())].count("\n")))
        line += row.count("\n")
    captions = map("".join, re.findall(r"\\caption\{(.{0,500})\}|(?<!\\)%(.*)", text))
    prose = re.sub(r"\\caption\{.*", "", f"{code[: begin.start()]}\n\n{after}")
    sentences = map(_latex_cell, re.split(r"\n\s*\n|\.\s", prose))
    asides = [*map(_latex_cell, captions), *filter(hints_at_orientation, sentences)]
    rows = symbols_as_signs(_not_struck(filled_rows(rows)), "matrix" in begin[1], notices)
    return [*rows, *(Aside((each,), None) for each in asides)] if rows else None


def _not_struck(rows: list[Row]) -> list[Row]:
    for row in rows:
        if struck := next(filter(_STRUCK.match, row.cells), None):
            raise ModelError(
                f"{excerpt(struck)} is struck through; delete it, or take away the marks that strike it",
                line=row.line,
            )
    return rows


def _latex_cell(cell: str) -> str:
    cell = _TEX_FRACTION.sub(r"\1/\2", _TEX_STYLE.sub(r"\1", _TEX_LAYOUT.sub("", cell)))
    cell = re.sub(r"\\([&%_#$])|[{}]", lambda found: found[1] or "", cell.replace("\\pm", "±"))
    cell = " ".join(cell.replace("~", " ").split())
    # TeX sets -- as a dash, and ignores a space after a sign.
    cell = {"--": "–", "---": "—"}.get(cell, cell)
    return re.sub(r"^([-+]) (?=[\d.])", r"\1", cell)


def printed_table(text: str) -> list[Row] | None:
    """A matrix as R and pandas print it: each name ends where its column does, so it may hold spaces.

    A wide one comes in blocks of columns, each with all the rows. Here they are set side by side.
    """
    if "\t" in text or text.count("\n") > MAX_ROWS:
        return None
    blocks: list[list[tuple[str, int]]] = []
    prompts = []
    for number, line in enumerate(text.split("\n"), 1):
        line = line.rstrip().removeprefix("## ").removeprefix("#> ")
        if line.startswith(">"):
            prompts.append(Aside((line,), number))
        elif line.startswith("  ") and not is_value(line.split()[-1]):
            blocks.append([(line.removesuffix("\\").rstrip(), number)])
        elif line and blocks:
            blocks[-1].append((line, number))
        elif line:
            return None
    tables = list(map(_aligned, blocks))
    labels = {tuple(row.cells[0] for row in table) for table in tables}
    if len(labels) != 1 or not all(tables):
        return None
    joined = [
        Row((rows[0].cells[0], *(cell for row in rows for cell in row.cells[1:])), rows[0].line)
        for rows in zip(*tables, strict=True)
    ]
    if len(joined) != len(joined[0].cells):
        return None
    if is_numbering([row.cells[0] for row in joined[1:]]) and not is_numbering(joined[0].cells[1:]):
        joined = [Row(row.cells[1:], row.line) for row in joined]
    return joined + prompts


def _aligned(block: Sequence[tuple[str, int]]) -> list[Row]:
    """A header and its rows, cut where a word ends in all of them. Nothing, unless that leaves only entries."""
    ends = sorted(set.intersection(*({word.end() for word in _WORD.finditer(line)} for line, _ in block)))
    if len(block) < 2 or not ends or any(len(line) != ends[-1] for line, _ in block):
        return []
    rows: list[Row] = []
    for line, number in block:
        first, *rest = (line[start:end].strip() for start, end in pairwise([0, *ends]))
        label, _, first = first.rpartition(" ") if rows else ("", "", first)
        if (rows and not (label and all(map(is_value, (first, *rest))))) or (
            not rows and "  " in "|".join((first, *rest))
        ):
            return []
        rows.append(Row((label.strip(), first, *rest), number))
    return [] if any('"' in cell for row in rows for cell in row.cells) else rows
