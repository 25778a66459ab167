"""Each kind of figure as a TikZ picture with its caption."""

from __future__ import annotations

from typing import NamedTuple

from loopanalysis.reporting.document import (
    CycleGraphs,
    Digraph,
    Figure,
    Implications,
    Matrix,
    Named,
    Plots,
    Regions,
    caption_of,
    sentences,
)
from loopanalysis.reporting.figures.implications import implications_scene
from loopanalysis.reporting.figures.plots import plots_scene, regions_scene
from loopanalysis.reporting.writers.latex.graphs import cycle_graphs, draw
from loopanalysis.reporting.writers.latex.maps import column_keys, heat_map
from loopanalysis.reporting.writers.latex.tikz import to_tikz
from loopanalysis.reporting.writers.latex.typesetting import Latex, Typesetter

_MOST_ROWS = 64  # variables in a matrix, whose labels are set at 7 points
_MOST_EXTRA = 8  # inputs, outputs and scenarios beside them


class Picture(NamedTuple):
    name: str
    caption: str
    tikz: Latex


def is_too_large(setter: Typesetter, block: Named) -> bool:
    if not isinstance(block, Matrix):
        return False
    return max(len(block.rows), len(block.columns)) > _MOST_ROWS + _MOST_EXTRA * (
        len(setter.model.variables) <= _MOST_ROWS
    )


def picture(setter: Typesetter, block: Figure | Matrix) -> Picture | None:
    """None for a digraph that has no legible drawing on the page."""
    remarks = []
    match block:
        case Matrix():
            tikz: str = heat_map(setter, block)
            remarks = [f"{short}: {head}." for short, head in column_keys(block).items()]
        case Plots():
            tikz = to_tikz(setter, plots_scene(block.plots, setter.page.width))
        case Regions():
            tikz = to_tikz(setter, regions_scene(block))
        case Implications():
            tikz = to_tikz(setter, implications_scene(block, setter.page.width))
        case CycleGraphs():
            tikz = cycle_graphs(setter, block)
        case Digraph():
            drawing = draw(setter.model, width_mm=setter.page.width, height_mm=setter.page.height - 5)
            tikz, remarks = drawing.tikz, list(drawing.remarks)
    return Picture(block.name, sentences(caption_of(block), *remarks), Latex(tikz)) if tikz else None
