"""A matrix as a map of coloured tiles."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import count
from typing import NamedTuple

from loopanalysis.reporting.common.maths import number
from loopanalysis.reporting.document import Cell, Matrix, number_of
from loopanalysis.reporting.writers.latex.typesetting import Latex, Typesetter, colour_of
from loopanalysis.wording import say

_LABEL_CHARACTER = 1.4  # mm, at 7 points
_LARGEST_CELL = 5.5
_LEAST_WIDTH = 1.9
_LEAST_PITCH = 2.15  # of names at 7 points, side by side
_LEAST_HEIGHT = 2.4
_LONGEST_HEAD = 55

_BAR = r"\vrule width 1.3mm height .09mm depth .09mm"
# Rules stay sharp where a glyph of this size would not.
_DRAWN = {
    "+": r"\makebox[0pt]{\vrule width .18mm height .65mm depth .65mm}\makebox[0pt]{" + _BAR + "}",
    "-": _BAR,
    "": "",
}


class _Tile(NamedTuple):
    symbol: str
    colour: str
    dark: bool


def heat_map(setter: Typesetter, matrix: Matrix) -> tuple[Latex, list[str]]:
    """The picture, and the labels that it had to shorten. Rows and columns have names wherever there is room."""
    page, labels, heads = setter.page, matrix.rows, matrix.columns
    tiles = [[_tile(matrix.cell(i, j)) for j in range(len(heads))] for i in range(len(labels))]
    margin, top = (_LABEL_CHARACTER * max(map(setter.breadth, texts)) + 2 for texts in (labels, heads))
    unnamed: list[str] = []
    if margin + _LEAST_WIDTH * len(heads) > page.width - 2:
        labels, margin = _shortened(labels, "r", unnamed), 6
    wide = min(_LARGEST_CELL, (page.width - 2 - margin) / len(heads))
    if wide < _LEAST_PITCH or top > min(_LONGEST_HEAD, page.height - _LEAST_HEIGHT * len(labels)):
        heads, top = _shortened(heads, "c", unnamed), 5
    tall = min(max(min(wide, 4.5), 3.0), (page.height + 5 - top) / len(labels))
    right, bottom = wide * len(heads), -tall * len(labels)
    lines = [
        r"\begin{tikzpicture}[x=1mm, y=1mm, line width=.5pt, inner sep=0pt, font=\fontsize{7}{8}\selectfont]"
    ]
    # Each kind of tile is set once and then copied: TikZ would take a minute over 3,000 paths.
    kinds = {tile: k for k, tile in enumerate(dict.fromkeys(tile for row in tiles for tile in row))}
    lines += [rf"\latile{{{k}}}{{{_set(setter, tile, wide, tall)}}}" for tile, k in kinds.items()]
    for i, row in enumerate(tiles):
        copies = "".join(rf"\lat{{{kinds[tile]}}}" for tile in row)
        lines.append(rf"\node[anchor=east] at (-1,{-tall * (i + 0.5):.2f}) {{{setter(labels[i])}}};")
        lines.append(rf"\node[anchor=base west, outer sep=0pt] at (0,{-tall * (i + 0.5):.2f}) {{{copies}}};")
    turn = "anchor=south" if wide > 3.2 and top <= 5 else "rotate=90, anchor=mid west"
    lines += [
        rf"\node[{turn}] at ({wide * (j + 0.5):.2f},1) {{{setter(head)}}};" for j, head in enumerate(heads)
    ]
    rules = [f"({wide * j:.2f},0) -- +(0,{bottom:.2f})" for j in range(5, len(heads), 5)]
    rules += [f"(0,{-tall * i:.2f}) -- +({right:.2f},0)" for i in range(5, len(labels), 5)]
    lines.append(
        rf"\draw[black!35, line width=.2pt] (0,0) rectangle ({right:.2f},{bottom:.2f}) {' '.join(rules)};"
    )
    lines.append(rf"\node[anchor=south] at ({right / 2:.2f},{top:.2f}) {{{setter(matrix.across)}}};")
    return Latex("\n".join([*lines, r"\end{tikzpicture}"])), [
        k for k in dict.fromkeys(unnamed) if k not in labels
    ]


def _shortened(labels: Sequence[str], letter: str, key: list[str]) -> list[str]:
    """A variable's number, or for anything else a letter and a count. What each stands for is added to `key`."""
    others = (f"{letter}{k}" for k in count(1))
    short = [number_of(label) or next(others) for label in labels]
    key += [
        label if number_of(label) else say("{} {}", sign, label)
        for sign, label in zip(short, labels, strict=True)
        if sign != label
    ]
    return short


def _tile(cell: Cell) -> _Tile:
    if cell.mark or cell.doubtful:
        return _Tile(cell.mark.symbol if cell.mark else cell.symbol, "black!12", False)
    return _Tile(cell.symbol, colour_of(cell, 100), cell.shade > 0.5)


def _set(setter: Typesetter, tile: _Tile, wide: float, tall: float) -> str:
    ground = rf"\vrule width {wide:.3f}mm height {tall / 2:.3f}mm depth {tall / 2:.3f}mm"
    fill = rf"\rlap{{\textcolor{{{tile.colour}}}{{{ground}}}}}" if tile.colour else ""
    symbol = _DRAWN.get(tile.symbol)
    if symbol is None:
        symbol = rf"\raisebox{{-.7mm}}{{{setter(number(tile.symbol))}}}"
    symbol = rf"\textcolor{{white}}{{{symbol}}}" if tile.dark else symbol
    return rf"{fill}\makebox[{wide:.3f}mm]{{{symbol}}}"
