"""Tables that fit the page: split by columns where too wide, and over pages with their heads repeated."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, chain, groupby, product
from typing import Any, NamedTuple

from pylatex import Command, LongTable, MultiColumn, NoEscape, Tabular

from loopanalysis.reporting.document import Cell, Matrix, Table, number_of
from loopanalysis.reporting.writers.latex.columns import shared, split
from loopanalysis.reporting.writers.latex.typesetting import (
    REPORT_PAGE,
    Latex,
    Typesetter,
    colour_of,
    pieces_of,
)
from loopanalysis.wording import Span, span

# Lengths are in millimetres.
_CHARACTER = 1.52  # a digit at 8 points
_LINE, _LINE_OF_FRACTIONS, _BETWEEN_ROWS = 3.6, 7.5, 1.1
_SHORT = 70.0  # a table up to this height stays on one page
_KEPT_TOGETHER = 12.0  # at each end of a table that runs over pages
_LEAST_GAP, _GAP, _WIDEST_GAP = 1.6, 2.2, 5.0  # between columns
_WIDEST_STUB = 0.312  # of the width
_LEAST_PROSE = 0.21  # of the width
_NARROW = 20.0  # a column of words up to this width never wraps
_WIDEST_HEAD = 27.0  # a longer head of a matrix is turned
_TURNED_LENGTH = 30.0
_LEAST_SCALE = 7 / 8  # a fragment may shrink to 7 points, if that keeps it whole
_DEEPEST = 45  # per cent of a colour, behind text
_MOST_NAMED_COLUMNS = 36  # past this, the rows are the key to the columns
_MOST_OPEN_ROWS = 24  # a matrix with more has them closer together
_CLOSE = 0.88  # of a line


@dataclass(frozen=True)
class _Set:
    """A cell as LaTeX, with its natural width, and the least that it can be wrapped to."""

    latex: str
    width: float
    least: float = 0
    line: float = _LINE
    shaded: bool = False
    height: float = 2 * _LINE  # as a head
    pieces: Sequence[float] = ()  # the width of each word


class _Layout(NamedTuple):
    heads: list[_Set]
    widths: list[float]
    gap: float
    groups: list[list[int]]  # the columns of each panel


@dataclass(frozen=True)
class _Panel:
    """The columns that fit side by side, with the first."""

    spec: str
    padding: float  # on each side of a column
    heads: list[str]
    rows: list[list[str]]
    width: float
    head_height: float
    heights: list[float]  # of the rows, erring on the tall side
    spaced: bool  # whether a gap tells rows of several lines apart
    stretch: float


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
    for panel in _panels(setter, table, _LEAST_SCALE):
        room = setter.page.height - panel.head_height - max(panel.heights, default=0)
        total = sum(panel.heights) or 1
        share = total / math.ceil(total / max(room, _LINE))
        parts = [int(top / share + 1e-9) for top in accumulate(panel.heights, initial=0.0)]
        for _, rows in groupby(zip(parts, panel.rows, strict=False), key=lambda pair: pair[0]):
            yield _tabular(panel, [row for _, row in rows])


def _as_table(matrix: Matrix) -> Table:
    heads = matrix.columns
    if len(heads) > _MOST_NAMED_COLUMNS:
        heads = [(head in matrix.rows and number_of(head)) or head for head in heads]
    rows: list[list[str | Cell]] = [
        [label, *(matrix.cell(i, j) for j in range(len(heads)))] for i, label in enumerate(matrix.rows)
    ]
    return Table(matrix.name, matrix.caption, [matrix.corner, *heads], rows)


def _set(setter: Typesetter, cell: str | Cell) -> _Set:
    if isinstance(cell, Cell):
        text = span("text", cell.text, span("footnote", cell.mark.symbol)) if cell.mark else cell.text
        fill = Command("cellcolor", NoEscape(colour_of(cell, _DEEPEST))).dumps() if cell.shade else ""
        plain = _set(setter, text)
        return replace(plain, latex=fill + plain.latex, shaded=bool(fill))
    pieces = list(pieces_of(cell))
    tall = any(isinstance(piece, Span) and piece.kind == "fraction" for piece in pieces)
    widths = [_CHARACTER * setter.breadth(piece) for piece in pieces]
    return _Set(
        setter(cell),
        _CHARACTER * setter.breadth(cell),
        max(widths, default=0),
        _LINE_OF_FRACTIONS if tall else _LINE,
        pieces=widths,
    )


def _panels(setter: Typesetter, block: Table | Matrix, least_scale: float = 1) -> Iterator[_Panel]:
    table, width = _as_table(block) if isinstance(block, Matrix) else block, setter.page.width
    rows = [[_set(setter, cell) for cell in row] for row in table.rows]
    upright = [_set(setter, head) for head in table.heads]
    turned = [upright[0], *(h if k in table.prose else _turned(h) for k, h in enumerate(upright) if k)]
    longest = max(head.width for head in upright[1:])
    choices = [upright] if longest <= 3 * _CHARACTER else [upright, turned]
    if isinstance(block, Matrix) and longest > _WIDEST_HEAD:
        choices = [turned]

    def layouts(room: float, gaps: Sequence[float]) -> Iterator[_Layout]:
        """From the easiest to read. In the last, a few long names wrap, and take no room from every row."""
        stubs = sorted(cell.width for cell, *_ in [upright, *rows])
        for stub in (
            _WIDEST_STUB * max(room, REPORT_PAGE.width),
            max(stubs[int(0.8 * len(rows))] + 1, _NARROW),
        ):
            for heads, gap in product(choices, gaps):
                yield _layout(heads, rows, table.prose, stub, gap, room)

    def lines(layout: _Layout) -> int:
        return len(layout.groups) * sum(_lines(row[0], layout.widths[0]) for row in rows)

    gaps = (_GAP, _LEAST_GAP)
    tried = chain(layouts(width, gaps), layouts(width / least_scale, [_LEAST_GAP]))
    whole = next((layout for layout in tried if len(layout.groups) == 1), None)
    heads, widths, gap, groups = whole or min(layouts(width, gaps), key=lines)
    stretch = _CLOSE if isinstance(block, Matrix) and len(rows) > _MOST_OPEN_ROWS else 1
    for chosen in groups:
        wrapping = [k for k in chosen if k == 0 or k in table.prose]
        spec = "".join(_paragraph(widths[k], hang=k == 0) if k in wrapping else "r" for k in chosen)
        spare = (0.9 * width - sum(widths[k] for k in chosen)) / len(chosen)
        padding = round(min(max(spare, gap), _WIDEST_GAP) / 2, 1)
        # A cell's colour fills its padding, and would stand out past the rules.
        shaded = any(row[chosen[-1]].shaded for row in rows)
        heights = [stretch * max(row[k].line * _lines(row[k], widths[k]) for k in chosen) for row in rows]
        spaced = any(row[k].line > _LINE for row in rows for k in chosen) or (
            bool(table.prose) and max(heights, default=0) > _LINE
        )
        yield _Panel(
            f"@{{}}{spec}" + "@{}" * (not shaded),
            padding,
            [heads[k].latex for k in chosen],
            [[row[k].latex for k in chosen] for row in rows],
            sum(widths[k] + 2 * padding for k in chosen),
            max(heads[k].height for k in chosen),
            [height + _BETWEEN_ROWS * spaced for height in heights],
            spaced,
            stretch,
        )


def _layout(
    heads: list[_Set],
    rows: Sequence[Sequence[_Set]],
    prose: Sequence[int],
    stub: float,
    gap: float,
    width: float,
) -> _Layout:
    """The first column is no wider than `stub`, if its words allow."""
    columns = list(zip(heads, *rows, strict=True))
    widths = [max(cell.width for cell in column) for column in columns]
    pieces = [min(max(cell.least for cell in column) + 1, 0.6 * width) for column in columns]
    least = {k: min(widths[k] + 2, max(pieces[k], _NARROW, _LEAST_PROSE * width)) for k in prose}
    widths[0] = min(widths[0] + 1, max(stub, pieces[0]))
    room = width - sum(w for k, w in enumerate(widths) if k not in prose) - gap * len(widths)
    # A line of fractions is taller than one of words, and so counts as longer.
    texts = {k: [cell.width * cell.line / _LINE for cell in columns[k]] for k in prose}
    for k, share in shared(texts, least, room).items():
        widths[k] = share
    return _Layout(heads, widths, gap, split(widths, gap, width))


def _lines(cell: _Set, width: float) -> int:
    return 1 if cell.width <= width else int(1.15 * cell.width / width) + 1


def _turned(head: _Set) -> _Set:
    """A head that reads upwards. Its width is then its thickness."""
    if head.width <= (length := max(_TURNED_LENGTH, head.least)):
        return _Set(rf"\rotatebox{{90}}{{\strut {head.latex}}}", _LINE, height=head.width + _LINE)
    box = rf"\parbox[b]{{{length:.1f}mm}}{{\raggedright\strut {head.latex}\strut}}"
    lines, used = 0, math.inf
    for piece in head.pieces:
        lines, used = (
            (lines, used + _CHARACTER + piece) if used + _CHARACTER + piece <= length else (lines + 1, piece)
        )
    thickness = _LINE * max(lines, 2)
    return _Set(rf"\rotatebox{{90}}{{{box}}}", thickness, height=length + _LINE)


def _paragraph(width: float, hang: bool) -> str:
    # Without \lineskip, the fractions of one line would touch those of the next.
    style = r"\hangindent=1em " if hang else r"\lineskip=3pt "
    return rf">{{\raggedright\arraybackslash{style}}}p{{{width:.1f}mm}}"


def _tabular(panel: _Panel, rows: Sequence[Sequence[str]]) -> Part:
    return _filled(_headed(Tabular, panel), panel, rows)


def _long_table(panel: _Panel) -> Part:
    table = _headed(LongTable, panel)
    table.append(Command("endfirsthead"))
    continued = MultiColumn(len(panel.heads), align=NoEscape("@{}l"), data=Command("lacontinued"))
    table.add_row([continued])
    table.extend([Command("noalign", NoEscape(r"\vskip 2pt")), *_headed(Tabular, panel)])
    table.end_table_header()
    bottoms = list(accumulate(panel.heights))
    # No page ends, and none begins, with just a row or two.
    tied = [k for k, y in enumerate(bottoms) if min(y, bottoms[-1] - y) < _KEPT_TOGETHER]
    start = next(y for y in bottoms if y >= _KEPT_TOGETHER)
    return replace(_filled(table, panel, panel.rows, tied), room=int(25 + panel.head_height + start))


def _filled(table: Any, panel: _Panel, rows: Sequence[Sequence[str]], tied: Sequence[int] = ()) -> Part:
    for k, row in enumerate(rows):
        if k and panel.spaced:
            table.append(Command("noalign", Command("smallskip")))
        table.add_row(row, escape=False)
        if k in tied:  # a star forbids a page break
            table[-1] = NoEscape(f"{table[-1]}*")
    table.append(Command("labottomrule"))
    stretch = rf"\def\arraystretch{{{panel.stretch:g}}}" * (panel.stretch != 1)
    return Part(Latex(stretch + table.dumps()), panel.padding, panel.width)


def _headed(kind: Any, panel: _Panel) -> Any:
    table = kind(NoEscape(panel.spec), width=len(panel.heads))
    table.append(Command("latoprule"))
    table.add_row(panel.heads, escape=False)
    table.append(Command("lamidrule"))
    return table
