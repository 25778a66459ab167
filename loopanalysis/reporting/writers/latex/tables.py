"""Tables that fit the page: split by columns where too wide, and over pages with their heads repeated."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, groupby
from typing import Any

from pylatex import Command, LongTable, MultiColumn, NoEscape, Tabular

from loopanalysis.reporting.document import Cell, Matrix, Table, number_of
from loopanalysis.reporting.writers.latex.typesetting import Latex, Typesetter, colour_of
from loopanalysis.wording import span

_CHARACTER = 1.52  # mm: a digit at 8 points
_WIDEST_GAP = 5.0
_LINE = 3.6  # mm
_SHORT = 95.0  # mm; a table up to this height stays on one page
_GAP = 2.2  # mm between columns
_WIDEST_STUB = 0.312  # of the width
_WIDEST_HEAD = 12  # characters; a longer head of a matrix is turned
_TURNED_LENGTH = 30.0  # mm
_DEEPEST = 45  # per cent of a colour, behind text
_MOST_NAMED_COLUMNS = 20  # past this, the table of variables is the key
_LONGEST_LABEL = 34
_MOST_WRAPPED = 6


@dataclass(frozen=True)
class _Set:
    """A cell as LaTeX, with its natural width in millimetres."""

    latex: str
    width: float
    shaded: bool = False


@dataclass(frozen=True)
class _Panel:
    """The columns that fit side by side, with the first."""

    spec: str
    padding: float  # mm on each side of a column
    heads: list[str]
    rows: list[list[str]]
    width: float
    head_height: float
    heights: list[float]  # of the rows, erring on the tall side


@dataclass(frozen=True)
class Part:
    """A panel as LaTeX. One that runs over pages needs `room` millimetres to start; for any other that is 0."""

    latex: Latex
    padding: float
    width: float
    room: int = 0


def report_parts(setter: Typesetter, table: Table | Matrix) -> list[Part]:
    return [
        _tabular(panel, panel.rows) if sum(panel.heights) <= _SHORT else _long_table(panel)
        for panel in _panels(setter, table)
    ]


def article_parts(setter: Typesetter, table: Table | Matrix) -> Iterator[Part]:
    """Parts that each fit in a float, since a longtable cannot stand in two columns."""
    for panel in _panels(setter, table):
        room = setter.page.height - panel.head_height - max(panel.heights, default=0)
        total = sum(panel.heights) or 1
        share = total / math.ceil(total / max(room, _LINE))
        parts = [int(top / share + 1e-9) for top in accumulate(panel.heights, initial=0.0)]
        for _, rows in groupby(zip(parts, panel.rows, strict=False), key=lambda pair: pair[0]):
            yield _tabular(panel, [row for _, row in rows])


def _as_table(setter: Typesetter, matrix: Matrix) -> Table:
    labels, heads = matrix.rows, matrix.columns
    if len(heads) > _MOST_NAMED_COLUMNS:
        heads = [number_of(head) or head for head in heads]
        if sum(setter.breadth(label) > _LONGEST_LABEL for label in labels) > _MOST_WRAPPED:
            labels = [number_of(label) or label for label in labels]
    rows: list[list[str | Cell]] = [
        [label, *(matrix.cell(i, j) for j in range(len(heads)))] for i, label in enumerate(labels)
    ]
    return Table(matrix.name, matrix.caption, [matrix.corner, *heads], rows)


def _set(setter: Typesetter, cell: str | Cell) -> _Set:
    if not isinstance(cell, Cell):
        return _Set(setter(cell), _CHARACTER * setter.breadth(cell))
    text = span("text", cell.text, span("footnote", cell.mark.symbol)) if cell.mark else cell.text
    fill = Command("cellcolor", NoEscape(colour_of(cell, _DEEPEST))).dumps() if cell.shade else ""
    return _Set(fill + setter(text), _CHARACTER * setter.breadth(text), bool(fill))


def _panels(setter: Typesetter, block: Table | Matrix) -> Iterator[_Panel]:
    table, width = _as_table(setter, block) if isinstance(block, Matrix) else block, setter.page.width
    heads = [_set(setter, head) for head in table.heads]
    rows = [[_set(setter, cell) for cell in row] for row in table.rows]
    bodies = [max((row[k].width for row in rows), default=0) for k in range(len(heads))]
    widths = [max(body, head.width) for body, head in zip(bodies, heads, strict=True)]
    widths[0] = min(widths[0] + 1, _WIDEST_STUB * width)
    longest = max(head.width for head in heads[1:]) / _CHARACTER
    too_wide = sum(widths) + _GAP * len(widths) > width or longest > 1.5 * _WIDEST_HEAD
    if turned := isinstance(block, Matrix) and too_wide and longest > 3:
        heads[1:] = map(_turned, heads[1:])
        widths[1:] = [max(body, head.width) for body, head in zip(bodies[1:], heads[1:], strict=True)]
    if 0 in table.prose:
        widths[0] = max(bodies[0], widths[0])
    fixed = sum(w for k, w in enumerate(widths) if k not in table.prose) + _GAP * len(widths)
    for k in table.prose:
        widths[k] = min(widths[k] + 2, max((width - fixed) / len(table.prose), 25))
    for chosen in _split(widths, width):
        spec = "".join(
            _paragraph(widths[k], hang=k == 0) if k == 0 or k in table.prose else "r" for k in chosen
        )
        spare = (0.9 * width - sum(widths[k] for k in chosen)) / len(chosen)
        padding = round(min(max(spare, _GAP), _WIDEST_GAP) / 2, 1)
        # A cell's colour fills its padding, and would stand out past the rules.
        shaded = any(row[chosen[-1]].shaded for row in rows)
        yield _Panel(
            f"@{{}}{spec}" + "@{}" * (not shaded),
            padding,
            [heads[k].latex for k in chosen],
            [[row[k].latex for k in chosen] for row in rows],
            sum(widths[k] + 2 * padding for k in chosen),
            _TURNED_LENGTH if turned else 2 * _LINE,
            [_LINE * max(_lines(row[k], widths[k]) for k in chosen) for row in rows],
        )


def _lines(cell: _Set, width: float) -> int:
    return 1 if cell.width <= width else int(1.15 * cell.width / width) + 1


def _turned(head: _Set) -> _Set:
    """A head that reads upwards. Its width is then its thickness."""
    if head.width <= _TURNED_LENGTH:
        return _Set(rf"\rotatebox{{90}}{{\strut {head.latex}}}", 3.5)
    box = rf"\parbox[b]{{{_TURNED_LENGTH:g}mm}}{{\raggedright\strut {head.latex}\strut}}"
    return _Set(rf"\rotatebox{{90}}{{{box}}}", 3.5 * (int(head.width / (0.7 * _TURNED_LENGTH)) + 1))


def _paragraph(width: float, hang: bool) -> str:
    indent = r"\hangindent=1em " if hang else ""
    return rf">{{\raggedright\arraybackslash{indent}}}p{{{width:.1f}mm}}"


def _split(widths: Sequence[float], width: float) -> list[list[int]]:
    """The fewest panels that hold the columns, filled about evenly."""

    def fill(room: float) -> list[list[int]]:
        groups: list[list[int]] = []
        for k in range(1, len(widths)):
            if not groups or sum(widths[c] + _GAP for c in groups[-1]) + widths[k] > room:
                groups.append([0])
            groups[-1].append(k)
        return groups

    fewest = fill(width)
    while len(fewest) > 1 and width > 20 and len(tighter := fill(width := width - 2)) == len(fewest):
        fewest = tighter
    return fewest


def _tabular(panel: _Panel, rows: Sequence[Sequence[str]]) -> Part:
    table = _headed(Tabular, panel)
    for row in rows:
        table.add_row(row, escape=False)
    table.append(Command("labottomrule"))
    return Part(Latex(table.dumps()), panel.padding, panel.width)


def _long_table(panel: _Panel) -> Part:
    table = _headed(LongTable, panel)
    table.append(Command("endfirsthead"))
    continued = MultiColumn(len(panel.heads), align=NoEscape("@{}l"), data=Command("lacontinued"))
    table.add_row([continued])
    table.extend([Command("noalign", NoEscape(r"\vskip 2pt")), *_headed(Tabular, panel)])
    table.end_table_header()
    for k, row in enumerate(panel.rows):
        table.add_row(row, escape=False)
        if (
            k < 2 or k >= len(panel.rows) - 3
        ):  # a star forbids a page break, to keep the first and last rows together
            table[-1] = NoEscape(f"{table[-1]}*")
    table.append(Command("labottomrule"))
    return Part(
        Latex(table.dumps()), panel.padding, panel.width, int(28 + panel.head_height + sum(panel.heights[:5]))
    )


def _headed(kind: Any, panel: _Panel) -> Any:
    table = kind(NoEscape(panel.spec), width=len(panel.heads))
    table.append(Command("latoprule"))
    table.add_row(panel.heads, escape=False)
    table.append(Command("lamidrule"))
    return table
