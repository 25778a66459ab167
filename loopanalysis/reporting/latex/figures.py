"""Figures: a picture with its caption, and the heat map."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from loopanalysis.analysis.core.effects import Count
from loopanalysis.analysis.core.table import Mark
from loopanalysis.analysis.predictions.weights import RELIABLE_WEIGHT
from loopanalysis.engine.counting.entries import terms_agree, weight_of
from loopanalysis.reporting.cells import outcome
from loopanalysis.reporting.latex.grids import length
from loopanalysis.reporting.latex.marks import MARK_SYMBOLS
from loopanalysis.reporting.latex.typesetting import Latex, Page, Typesetter

MOST_ROWS = 64  # in a heat map, whose labels are set at 7 points
_LABEL_CHARACTER = 1.4  # mm
_LARGEST_CELL = 5.5
_LEAST_WIDTH = 1.9

_UNSIGNED = {"none": "", "cancel": "o", "unknown": "?"}
_BAR = r"\vrule width 1.3mm height .09mm depth .09mm"
_MARKS = {
    "+": r"\makebox[0pt]{\vrule width .18mm height .65mm depth .65mm}\makebox[0pt]{" + _BAR + "}",
    "-": _BAR,
    "o": r"\raisebox{-.6mm}{$\circ$}",
    "": "",
}


@dataclass(frozen=True)
class Figure:
    """`data` holds the values behind a heat map, for a data file."""

    name: str
    caption: Latex
    tikz: Latex
    data: Sequence[Sequence[Any]] = ()
    marks: Sequence[Sequence[Any]] = ()


@dataclass(frozen=True)
class Tile:
    """One cell of a heat map: a mark ("+", "-", "o", "?", digits or none) on a colour."""

    mark: str = ""
    colour: str = ""
    dark: bool = False


def signed_tile(rising: bool, certain: bool, likely: bool) -> Tile:
    """Dark where the sign is certain, light where it is likely, and else unshaded."""
    mark, colour = ("+", "laplus") if rising else ("-", "laminus")
    return Tile(mark, f"{colour}!100" if certain else f"{colour}!40" if likely else "", dark=certain)


def outcome_tile(net: Count, absolute: Count, certain: bool, likely: bool) -> Tile:
    """A response's tile. No response, cycles that cancel and an unknown sign each have their own."""
    kind = outcome(net, absolute)
    if kind in _UNSIGNED:
        return Tile(_UNSIGNED[kind])
    return signed_tile(kind == "increase", certain, likely)


def marked_tile(mark: Mark) -> Tile:
    return Tile(f"${MARK_SYMBOLS[mark.symbol]}$", "black!12")


def weight_tile(net: Count, absolute: Count, exact: bool, mark: Mark | None = None) -> Tile:
    if mark:
        return marked_tile(mark)
    reliable = (weight_of(net, absolute) or 0) > RELIABLE_WEIGHT
    return outcome_tile(net, absolute, exact and terms_agree(net, absolute), reliable)


def tikz_point(point: complex) -> str:
    return f"({point.real:.2f},{point.imag:.2f})"


def square_map(setter: Typesetter, tiles: Sequence[Sequence[Tile]], title: str) -> Latex:
    """A heat map with a row and a column for each variable."""
    names = setter.model.variables
    return heat_map(
        setter.page, list(map(setter.label, names)), list(map(setter.number, names)), tiles, title
    )


def heat_map(
    page: Page, labels: Sequence[str], heads: Sequence[str], tiles: Sequence[Sequence[Tile]], title: str
) -> Latex:
    """Rows carry their `labels` where there is room, and else the same short `heads` as the columns."""
    margin = _LABEL_CHARACTER * max(map(length, labels)) + 2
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
    lines += [rf"\latile{{{k}}}{{{_tile(tile, wide, tall)}}}" for tile, k in kinds.items()]
    for i, row in enumerate(tiles):
        copies = "".join(rf"\lat{{{kinds[tile]}}}" for tile in row)
        lines.append(rf"\node[anchor=east] at (-1,{-tall * (i + 0.5):.2f}) {{{labels[i]}}};")
        lines.append(rf"\node[anchor=base west, outer sep=0pt] at (0,{-tall * (i + 0.5):.2f}) {{{copies}}};")
    turn = "anchor=south" if wide > 3.2 else "rotate=90, anchor=west"
    lines += [rf"\node[{turn}] at ({wide * (j + 0.5):.2f},1) {{{head}}};" for j, head in enumerate(heads)]
    rules = [f"({wide * j:.2f},0) -- +(0,{bottom:.2f})" for j in range(5, len(heads), 5)]
    rules += [f"(0,{-tall * i:.2f}) -- +({right:.2f},0)" for i in range(5, len(labels), 5)]
    lines.append(
        rf"\draw[black!35, line width=.2pt] (0,0) rectangle ({right:.2f},{bottom:.2f}) {' '.join(rules)};"
    )
    lines.append(rf"\node[anchor=south] at ({right / 2:.2f},5) {{{title}}};")
    return Latex("\n".join([*lines, r"\end{tikzpicture}"]))


def _tile(tile: Tile, wide: float, tall: float) -> str:
    ground = rf"\vrule width {wide:.3f}mm height {tall / 2:.3f}mm depth {tall / 2:.3f}mm"
    fill = rf"\rlap{{\textcolor{{{tile.colour}}}{{{ground}}}}}" if tile.colour else ""
    mark = _MARKS.get(tile.mark, rf"\raisebox{{-.8mm}}{{{tile.mark}}}")
    mark = rf"\textcolor{{white}}{{{mark}}}" if tile.dark else mark
    return rf"{fill}\makebox[{wide:.3f}mm]{{{mark}}}"
