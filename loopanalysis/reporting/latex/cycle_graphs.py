"""One small graph for each cycle of a response, with its path and its complementary loops set apart."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator, Mapping

from loopanalysis.analysis.core.cycles import Cycle, sign_text
from loopanalysis.model import Link
from loopanalysis.reporting.expansions import Expansion
from loopanalysis.reporting.latex.figures import Figure, tikz_point
from loopanalysis.reporting.latex.typesetting import ARTICLE_PAGE, Latex, Typesetter, number

_NODE, _SPACING, _MARGIN = 2.4, 10.5, 9.0  # mm
_HEADS = {
    1: "Latex[length=1.7mm, width=1.4mm]",
    -1: "Circle[length=1.4mm]",
    None: "Turned Square[open, length=1.9mm]",
}


def cycle_figures(setter: Typesetter, expansion: Expansion) -> list[Figure]:
    """As many figures as the cycles need; none for an entry that is cut short."""
    response, cycles, model = expansion.response, expansion.cycles or (), setter.model
    names = [name for name in model.nodes if name in model.variables or any(name in c.path for c in cycles)]
    radius = min(max(_SPACING * len(names) / (2 * cmath.pi), 9.0), setter.page.width / 2 - _MARGIN)
    places = {name: 1j * radius * cmath.exp(-2j * cmath.pi * k / len(names)) for k, name in enumerate(names)}
    side = 2 * (radius + _MARGIN)
    across = max(int(setter.page.width / side), 1)
    in_one = math.prod(max(int(room / side), 1) for room in ARTICLE_PAGE)  # the same figures on any page
    caption = Latex(
        f"The cycles in the response of {setter.phrase(response.of)} to {setter.phrase(response.to)}, "
        "each under its sign. The path is thick and its variables are shaded; "
        "the complementary loops are thin and grey. "
        "An arrowhead marks a positive effect and a circle a negative one."
    )
    figures = []
    for start in range(0, len(cycles), in_one):
        lines = [r"\begin{tikzpicture}[x=1mm, y=1mm, font=\fontsize{7}{8}\selectfont]"]
        for k, cycle in enumerate(cycles[start : start + in_one]):
            row, column = divmod(k, across)
            lines.append(rf"\begin{{scope}}[shift={{{tikz_point(complex(column * side, -row * side))}}}]")
            corner = tikz_point((radius + 3) * (1j - 1))
            lines.append(rf"\node[font=\normalsize] at {corner} {{{number(sign_text(cycle.sign))}}};")
            lines += [*_graph(setter, cycle, places), r"\end{scope}"]
        ends = (model.nodes.index(name) + 1 for name in (response.of, response.presses[0][0]))
        name = f"cycles-{'-'.join(map(str, ends))}-{len(response.presses)}-{start // in_one + 1}"
        figures.append(Figure(name, caption, Latex("\n".join([*lines, r"\end{tikzpicture}"]))))
    return figures


def _graph(setter: Typesetter, cycle: Cycle, places: Mapping[str, complex]) -> Iterator[str]:
    for k, link in enumerate(cycle.links):
        style = "line width=1.1pt" if k < len(cycle.path) - 1 else "black!60, line width=.4pt"
        yield rf"\draw[{style}, -{{{_HEADS[link.sign]}}}] {_curve(link, places)};"
    for name, place in places.items():
        fill = "black!20" if name in cycle.path else "white"
        yield rf"\draw[fill={fill}] {tikz_point(place)} circle ({_NODE}) node {{${setter.number(name)}$}};"


def _curve(link: Link, places: Mapping[str, complex]) -> str:
    """A loop outside the ring, or an arc within it that bends so that a pair of links stays apart."""
    start, end = places[link.source], places[link.target]
    if link.source == link.target:
        leave, arrive = (start / abs(start) * cmath.exp(1j * turn) for turn in (0.6, -0.6))
        bends = start + 8 * leave, end + 8 * arrive
    else:
        middle = 0.75 * (start + end) / 2 + 2.5j * (end - start) / abs(end - start)
        leave, arrive = (middle - start) / abs(middle - start), (middle - end) / abs(middle - end)
        bends = (start + 2 * middle) / 3, (end + 2 * middle) / 3
    return "{} .. controls {} and {} .. {}".format(
        *map(tikz_point, (start + _NODE * leave, *bends, end + _NODE * arrive))
    )
