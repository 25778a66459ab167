"""Tables that fit the page: split by columns where too wide, and over pages with their heads repeated."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from pylatex import LongTable, NoEscape

from loopanalysis.reporting.latex.typesetting import Latex

TEXT_WIDTH = 170.0  # mm
_CHARACTER = 1.52  # mm: a digit at 8 points
_WIDEST_GAP = 5.0
_SHORT = 20  # rows
_GAP = 2.2  # mm between columns
_WIDEST_STUB = 53.0
_WIDEST_HEAD = 12  # characters; a longer head of a matrix is turned
_TURNED_LENGTH = 30.0  # mm


@dataclass(frozen=True)
class Grid:
    """A table. Its first column names the rows. The columns in `prose` hold words, and the rest numbers.

    `data` is the same table with plain names and exact values, for a data file.
    """

    name: str
    caption: Latex
    heads: Sequence[str]
    rows: Sequence[Sequence[str]]
    data: Sequence[Sequence[Any]] = ()
    prose: Sequence[int] = ()
    turned: bool = False


@dataclass(frozen=True)
class Panel:
    """The columns of a grid that fit side by side, with the first."""

    spec: str
    padding: float  # mm on each side of a column
    heads: list[str]
    rows: list[list[str]]


def length(latex: str) -> float:
    """Roughly how wide a cell is, in digits."""
    text = re.sub(r"\\cellcolor\{[^}]*\}|\\(?:textbf|boldmath|mathbf|bm|mathit|text)\b", "", latex)
    text = re.sub(r"[_^]\{([^}]*)\}", lambda script: "x" * round(0.8 * len(script[1])), text)
    text = re.sub(r"\\times|\\pm|\\to|\\sim|[-+<>]", "W", text)
    text = re.sub(r"[{}$^_]", "", re.sub(r"\\[a-zA-Z]+ ?", "x", text).replace(r"\,", "."))
    return sum(0.55 if c in ".,il " else 1.6 if c in "mwMW" else 1.35 if c.isupper() else 1 for c in text)


def panels(grid: Grid, width: float = TEXT_WIDTH) -> Iterator[Panel]:
    columns = list(zip(*grid.rows, strict=True)) or [()] * len(grid.heads)
    bodies = [_CHARACTER * max(map(length, column), default=0) for column in columns]
    widths = [max(body, _CHARACTER * length(head)) for body, head in zip(bodies, grid.heads, strict=True)]
    widths[0] = min(widths[0] + 1, _WIDEST_STUB)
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
        yield Panel(
            f"@{{}}{spec}@{{}}",
            padding,
            [heads[k] for k in chosen],
            [[row[k] for k in chosen] for row in grid.rows],
        )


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
    """A panel as a longtable, and the millimetres that it needs before a page break."""

    latex: Latex
    padding: float
    room: int


def long_tables(grid: Grid) -> list[SetPanel]:
    tables = []
    for panel in panels(grid):
        table = LongTable(NoEscape(panel.spec), width=len(panel.heads))
        table.append(NoEscape(r"\latoprule"))
        table.add_row(panel.heads, escape=False)
        table.append(NoEscape(r"\lamidrule"))
        table.end_table_header()
        for k, row in enumerate(panel.rows):
            # A star forbids a page break, which keeps short tables whole and the ends of long ones together.
            together = len(panel.rows) <= _SHORT or k < 2 or k >= len(panel.rows) - 3
            table.append(NoEscape(" & ".join(row) + (r"\\*" if together else r"\\")))
        table.append(NoEscape(r"\labottomrule"))
        kept = len(panel.rows) if len(panel.rows) <= _SHORT else 6
        turned = any(head.startswith(r"\rotatebox") for head in panel.heads)
        tables.append(
            SetPanel(Latex(table.dumps()), panel.padding, int(24 + 3.7 * kept + _TURNED_LENGTH * turned))
        )
    return tables
