"""Each kind of figure as a TikZ picture with its caption."""

from __future__ import annotations

from typing import NamedTuple

from loopanalysis.reporting.common.notation import Notation
from loopanalysis.reporting.document import (
    CycleGraphs,
    Digraph,
    Figure,
    Matrix,
    Named,
    caption_of,
    number_of,
    sentences,
)
from loopanalysis.reporting.figures import scene_of
from loopanalysis.reporting.writers.latex.graphs import cycle_graphs, draw
from loopanalysis.reporting.writers.latex.maps import heat_map
from loopanalysis.reporting.writers.latex.tikz import to_tikz
from loopanalysis.reporting.writers.latex.typesetting import REPORT_PAGE, Latex, Typesetter
from loopanalysis.wording import joined, say

_MOST_ROWS = 64  # variables in a matrix, whose labels are set at 7 points
_KEY_CHARACTER, _KEY_LINES = 1.4, 11  # mm, and the lines for which a report has room under a full figure
_MOST_EXTRA = 8  # inputs, outputs and scenarios beside them


class Picture(NamedTuple):
    name: str
    caption: str
    tikz: Latex
    key: str  # the names behind its numbers
    key_fits: bool  # in the float


def is_too_large(setter: Typesetter, block: Named) -> bool:
    if not isinstance(block, Matrix):
        return False
    return max(len(block.rows), len(block.columns)) > _MOST_ROWS + _MOST_EXTRA * (
        len(setter.model.variables) <= _MOST_ROWS
    )


def picture(setter: Typesetter, block: Figure | Matrix) -> Picture | None:
    """None for a digraph that has no legible drawing on the page."""
    page, unnamed, remarks = setter.page, list[str](), list[str]()
    labels = Notation(setter.model).labels
    match block:
        case Matrix():
            tikz, unnamed = heat_map(setter, block)
        case CycleGraphs():
            tikz, unnamed = (
                Latex(cycle_graphs(setter, block)),
                [k for k in labels(block.nodes) if number_of(k)],
            )
        case Digraph():
            drawing = draw(setter.model, width_mm=page.width, height_mm=page.height - 5)
            tikz, remarks = Latex(drawing.tikz), list(drawing.remarks)
            unnamed = labels(setter.model.variables) if drawing.numbered else []
        case _:
            scene = scene_of(block, setter.model, complex(*page))
            tikz = to_tikz(setter, scene) if scene else Latex()
    named = [label for label in unnamed if label != number_of(label)]
    key = say("{}.", joined(", ", named)) if named else ""
    fits = _KEY_CHARACTER * setter.breadth(key) / page.width <= (_KEY_LINES if page == REPORT_PAGE else 3)
    return Picture(block.name, sentences(caption_of(block), *remarks), tikz, key, fits) if tikz else None
