"""Tables that fit the page: split by columns where too wide, and over pages with their heads repeated."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, groupby
from typing import Any

from pylatex import LongTable, NoEscape, Tabular

from loopanalysis.analysis.core.table import Table
from loopanalysis.reporting.latex.typesetting import ARTICLE_PAGE, REPORT_PAGE, Latex

_CHARACTER = 1.52  # mm: a digit at 8 points
_WIDEST_GAP = 5.0
_LINE = 3.6  # mm
_SHORT = 95.0  # mm; a table up to this height stays on one page
_GAP = 2.2  # mm between columns
_WIDEST_STUB = 0.312  # of the width
_WIDEST_HEAD = 12  # characters; a longer head of a matrix is turned
_TURNED_LENGTH = 30.0  # mm


@dataclass(frozen=True)
class Grid:
    """A table. Its first column names the rows. The columns in `prose` hold words, and the rest numbers.

    `data` is the same table with plain names and exact values, for a data file, and `marks` its marked cells.
    """

    name: str
    caption: Latex
    heads: Sequence[str]
    rows: Sequence[Sequence[str]]
    data: Sequence[Sequence[Any]] = ()
    prose: Sequence[int] = ()
    turned: bool = False
    marks: Sequence[Sequence[Any]] = ()


@dataclass(frozen=True)
class Panel:
    """The columns of a grid that fit side by side, with the first."""

    spec: str
    padding: float  # mm on each side of a column
    heads: list[str]
    rows: list[list[str]]
    width: float
    head_height: float
    heights: list[float]  # of the rows, erring on the tall side


def table_data(table: Table[Any], corner: str = "") -> list[Sequence[Any]]:
    return [
        (corner, *table.columns),
        *((name, *row) for name, row in zip(table.rows, table.values, strict=True)),
    ]


def length(latex: str) -> float:
    """Roughly how wide a cell is, in digits. Subscripts count in full, since they are never under 7 points."""
    text = re.sub(r"\\allowbreak|\\penalty\d+", "", latex)
    text = re.sub(r"\\cellcolor\{[^}]*\}|\\(?:textbf|boldmath|mathbf|bm|mathit|text)\b", "", text)
    text = re.sub(r"\\times|\\pm|\\to|\\sim|[-+<>]", "W", text)
    text = re.sub(r"[{}$^_]", "", re.sub(r"\\[a-zA-Z]+ ?", "x", text).replace(r"\,", "."))
    bold = 1.15 if re.search(r"\\(?:textbf|boldmath)", latex) else 1
    return bold * sum(
        0.55 if c in ".,il " else 1.6 if c in "mwMW" else 1.35 if c.isupper() else 1 for c in text
    )


def panels(grid: Grid, width: float) -> Iterator[Panel]:
    columns = list(zip(*grid.rows, strict=True)) or [()] * len(grid.heads)
    bodies = [_CHARACTER * max(map(length, column), default=0) for column in columns]
    widths = [max(body, _CHARACTER * length(head)) for body, head in zip(bodies, grid.heads, strict=True)]
    widths[0] = min(widths[0] + 1, _WIDEST_STUB * width)
    heads = list(grid.heads)
    too_wide = sum(widths) + _GAP * len(widths) > width or max(map(length, heads[1:])) > 1.5 * _WIDEST_HEAD
    if grid.turned and too_wide and max(map(length, heads[1:])) > 3:
        for k in range(1, len(heads)):
            heads[k], thickness = _turned(heads[k])
            widths[k] = max(bodies[k], thickness)
    if 0 in grid.prose:
        widths[0] = max(bodies[0], widths[0])
    if grid.prose:
        fixed = sum(w for k, w in enumerate(widths) if k not in grid.prose) + _GAP * len(widths)
        for k in grid.prose:
            widths[k] = min(widths[k] + 2, max((width - fixed) / len(grid.prose), 25))
    for chosen in _split(widths, width):
        spec = "".join(
            _paragraph(widths[k], hang=k == 0) if k == 0 or k in grid.prose else "r" for k in chosen
        )
        spare = (0.9 * width - sum(widths[k] for k in chosen)) / len(chosen)
        padding = round(min(max(spare, _GAP), _WIDEST_GAP) / 2, 1)
        # A cell's colour fills its padding, and would stand out past the rules.
        shaded = any(r"\cellcolor" in row[chosen[-1]] for row in grid.rows)
        yield Panel(
            f"@{{}}{spec}" + "@{}" * (not shaded),
            padding,
            [heads[k] for k in chosen],
            [[row[k] for k in chosen] for row in grid.rows],
            sum(widths[k] + 2 * padding for k in chosen),
            _TURNED_LENGTH if heads != list(grid.heads) else 2 * _LINE,
            [_LINE * max(_lines(row[k], widths[k]) for k in chosen) for row in grid.rows],
        )


def _lines(cell: str, width: float) -> int:
    natural = _CHARACTER * length(cell)
    return 1 if natural <= width else int(1.15 * natural / width) + 1


def _turned(head: str) -> tuple[str, float]:
    """A head that reads upwards, and its thickness."""
    natural = _CHARACTER * length(head)
    if natural <= _TURNED_LENGTH:
        return rf"\rotatebox{{90}}{{\strut {head}}}", 3.5
    lines = int(natural / (0.7 * _TURNED_LENGTH)) + 1
    return (
        rf"\rotatebox{{90}}{{\parbox[b]{{{_TURNED_LENGTH:g}mm}}{{\raggedright\strut {head}\strut}}}}",
        3.5 * lines,
    )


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


@dataclass(frozen=True)
class SetPanel:
    """A panel as LaTeX. One that runs over pages needs `room` millimetres to start; for any other that is 0."""

    latex: Latex
    padding: float
    width: float
    room: int = 0


def report_tables(grid: Grid) -> list[SetPanel]:
    return [
        _tabular(panel, panel.rows) if sum(panel.heights) <= _SHORT else _long_table(panel)
        for panel in panels(grid, REPORT_PAGE.width)
    ]


def article_tables(grid: Grid) -> Iterator[SetPanel]:
    """Parts that each fit in a float, since a longtable cannot stand in two columns."""
    for panel in panels(grid, ARTICLE_PAGE.width):
        room = ARTICLE_PAGE.height - panel.head_height - max(panel.heights, default=0)
        total = sum(panel.heights) or 1
        share = total / math.ceil(total / max(room, _LINE))
        parts = [int(top / share + 1e-9) for top in accumulate(panel.heights, initial=0.0)]
        for _, rows in groupby(zip(parts, panel.rows, strict=False), key=lambda pair: pair[0]):
            yield _tabular(panel, [row for _, row in rows])


def _tabular(panel: Panel, rows: Sequence[Sequence[str]]) -> SetPanel:
    table = _headed(Tabular, panel)
    table.extend([*(NoEscape(" & ".join(row) + r"\\") for row in rows), NoEscape(r"\labottomrule")])
    return SetPanel(Latex(table.dumps()), panel.padding, panel.width)


def _long_table(panel: Panel) -> SetPanel:
    table = _headed(LongTable, panel)
    continued = rf"\multicolumn{{{len(panel.heads)}}}{{@{{}}l}}{{\lacontinued}}\\[2pt]"
    table.extend([NoEscape(r"\endfirsthead"), NoEscape(continued), *_headed(Tabular, panel)])
    table.end_table_header()
    for k, row in enumerate(panel.rows):
        # A star forbids a page break, which keeps the first rows together, and the last.
        table.append(NoEscape(" & ".join(row) + (r"\\*" if k < 2 or k >= len(panel.rows) - 3 else r"\\")))
    table.append(NoEscape(r"\labottomrule"))
    return SetPanel(
        Latex(table.dumps()), panel.padding, panel.width, int(28 + panel.head_height + sum(panel.heights[:5]))
    )


def _headed(kind: Any, panel: Panel) -> Any:
    table = kind(NoEscape(panel.spec), width=len(panel.heads))
    table.append(NoEscape(r"\latoprule"))
    table.add_row(panel.heads, escape=False)
    table.append(NoEscape(r"\lamidrule"))
    return table
