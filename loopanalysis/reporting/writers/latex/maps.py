"""A matrix as a map of coloured tiles."""

from __future__ import annotations

from typing import NamedTuple

from loopanalysis.reporting.common.maths import number
from loopanalysis.reporting.document import Cell, Matrix, number_of
from loopanalysis.reporting.writers.latex.typesetting import Latex, Typesetter, colour_of

_LABEL_CHARACTER = 1.4  # mm, at 7 points
_LARGEST_CELL = 5.5
_LEAST_WIDTH = 1.9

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


def column_keys(matrix: Matrix) -> dict[str, str]:
    """A short head for each column that is not a variable."""
    return {
        f"c{k}": head for k, head in enumerate((head for head in matrix.columns if not number_of(head)), 1)
    }


def heat_map(setter: Typesetter, matrix: Matrix) -> Latex:
    """Rows carry their labels where there is room, and else their numbers."""
    page, labels, keys = setter.page, matrix.rows, iter(column_keys(matrix))
    heads = [number_of(head) or next(keys) for head in matrix.columns]
    tiles = [[_tile(matrix.cell(i, j)) for j in range(len(heads))] for i in range(len(labels))]
    margin = _LABEL_CHARACTER * max(map(setter.breadth, labels)) + 2
    if margin + _LEAST_WIDTH * len(heads) > page.width - 2:
        labels, margin = [str(k) for k in range(1, len(labels) + 1)], 6
    wide = min(_LARGEST_CELL, (page.width - 2 - margin) / len(heads))
    tall = min(max(wide, 3.0), page.height / len(labels))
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
    turn = "anchor=south" if wide > 3.2 else "rotate=90, anchor=west"
    lines += [rf"\node[{turn}] at ({wide * (j + 0.5):.2f},1) {{{head}}};" for j, head in enumerate(heads)]
    rules = [f"({wide * j:.2f},0) -- +(0,{bottom:.2f})" for j in range(5, len(heads), 5)]
    rules += [f"(0,{-tall * i:.2f}) -- +({right:.2f},0)" for i in range(5, len(labels), 5)]
    lines.append(
        rf"\draw[black!35, line width=.2pt] (0,0) rectangle ({right:.2f},{bottom:.2f}) {' '.join(rules)};"
    )
    lines.append(rf"\node[anchor=south] at ({right / 2:.2f},5) {{{setter(matrix.across)}}};")
    return Latex("\n".join([*lines, r"\end{tikzpicture}"]))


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
