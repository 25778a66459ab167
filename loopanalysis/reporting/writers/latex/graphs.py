"""The signed digraph and the graphs of cycles as TikZ pictures, in the field's notation."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from loopanalysis.analysis.core.cycles import sign_text
from loopanalysis.drawing.arrangement import Arrangement, arrange
from loopanalysis.drawing.cycles import MARGIN, NODE, curve, on_a_ring, ring_radius
from loopanalysis.drawing.shapes import Line, Node, Points
from loopanalysis.model import Link, Model
from loopanalysis.reporting.common.maths import number
from loopanalysis.reporting.document import CycleGraphs
from loopanalysis.reporting.writers.latex import escaping
from loopanalysis.reporting.writers.latex.tikz import tikz_point
from loopanalysis.reporting.writers.latex.typesetting import Typesetter

_HEADS = {1: "positive", -1: "negative", None: "unknown"}
_SMALL_HEADS = {
    1: "Latex[length=1.7mm, width=1.4mm]",
    -1: "Circle[length=1.4mm]",
    None: "Turned Square[open, length=1.9mm]",
}


@dataclass(frozen=True)
class Drawing:
    """A whole tikzpicture, or "" where no legible one fits. If `numbered`, its nodes show no names."""

    tikz: str
    numbered: bool
    ring: bool = False
    levels: bool = False
    as_given: bool = False
    remarks: Sequence[str] = ()


def draw(model: Model, *, width_mm: float = 170, height_mm: float = 200) -> Drawing:
    found = arrange(model, escaping.printed_names(model), complex(width_mm, height_mm))
    if found is None:
        return Drawing("", numbered=True)
    rows, circle = found.labels.rows, found.ring
    body = [
        *([_arc(circle.radius + 0.4, *arc) for arc in circle.arcs] if circle else []),
        *(
            _node(node, _named(k + 1, rows[k]) if rows else str(k + 1))
            for k, node in enumerate(found.labels.nodes)
        ),
        *map(_line, found.lines, found.routes),
        *(
            rf"\draw {tikz_point(start)} -- {tikz_point(end)};"
            for start, end in (circle.leads if circle else ())
        ),
    ]
    return Drawing(
        _picture(body, found), not rows, bool(circle), found.levels, found.as_given, found.remarks(model)
    )


def _named(number: int, rows: Sequence[str]) -> str:
    return rf"\textbf{{{number}}}~" + r"\\".join(map(escaping.text, rows))


def _picture(body: Sequence[str], found: Arrangement) -> str:
    (low, high), points, scale = found.bounds, found.labels.points, found.ring.head_scale if found.ring else 1
    return "\n".join(
        [
            rf"\begin{{tikzpicture}}[x=1mm, y=1mm, line width={0.5 * scale:.2f}pt,",
            rf"  positive/.tip={{Stealth[length={2 * scale:.2f}mm, width={1.5 * scale:.2f}mm, inset=1pt]}},",
            rf"  negative/.tip={{Circle[length={1.45 * scale:.2f}mm]}},",
            rf"  unknown/.tip={{Diamond[open, length={2.3 * scale:.2f}mm, width={1.7 * scale:.2f}mm]}},",
            r"  uncertain/.style={dash pattern=on 2pt off 1.5pt},",
            r"  vertex/.style={draw=black!70, fill=black!5, line width=0.5pt, inner sep=0pt, align=center,",
            rf"    font=\normalfont\fontsize{{{points}}}{{{points + 1}}}\selectfont}}]",
            # Left alone, TikZ would make room for the curves' control points too.
            rf"\useasboundingbox {tikz_point(low)} rectangle {tikz_point(high)};",
            *body,
            r"\end{tikzpicture}",
        ]
    )


def _node(node: Node, text: str) -> str:
    if node.width == node.height == 2 * node.corner:
        shape = f"circle, minimum size={node.width:.2f}mm"
    else:
        shape = (
            f"rounded corners={node.corner}mm, "
            f"minimum width={node.width:.2f}mm, minimum height={node.height:.2f}mm"
        )
    return rf"\node[vertex, {shape}] at {tikz_point(node.centre)} {{{text}}};"


def _line(line: Line, route: Points) -> str:
    style = f"{_head(line.at_start)}-{_head(line.at_end)}" + (", uncertain" if line.at_end.uncertain else "")
    start, a, pull_a, pull_b, b, end = map(tikz_point, route)
    return rf"\draw[{style}] {start} -- {a} .. controls {pull_a} and {pull_b} .. {b} -- {end};"


def _head(link: Link | None) -> str:
    return _HEADS[link.sign] if link else ""


def _arc(radius: float, start: float, end: float) -> str:
    first, last = f"{math.degrees(start):.2f}", f"{math.degrees(end):.2f}"
    return rf"\draw[black!35, line width=0.8mm] ({first}:{radius:.2f}) arc ({first}:{last}:{radius:.2f});"


def cycle_graphs(setter: Typesetter, block: CycleGraphs) -> str:
    radius, variables = ring_radius(len(block.nodes), setter.page.width), setter.model.variables
    places, side = on_a_ring(block.nodes, radius), 2 * (radius + MARGIN)
    lines = [r"\begin{tikzpicture}[x=1mm, y=1mm, font=\fontsize{7}{8}\selectfont]"]
    for k, cycle in enumerate(block.cycles):
        row, column = divmod(k, max(int(setter.page.width / side), 1))
        lines.append(rf"\begin{{scope}}[shift={{{tikz_point(complex(column * side, -row * side))}}}]")
        corner = tikz_point((radius + 3) * (1j - 1))
        lines.append(rf"\node[font=\normalsize] at {corner} {{{setter(number(sign_text(cycle.sign)))}}};")
        for step, link in enumerate(cycle.links):
            style = "line width=1.1pt" if step < len(cycle.path) - 1 else "black!60, line width=.4pt"
            path = "{} .. controls {} and {} .. {}".format(*map(tikz_point, curve(link, places)))
            lines.append(rf"\draw[{style}, -{{{_SMALL_HEADS[link.sign]}}}] {path};")
        for name, place in places.items():
            fill = "black!20" if name in cycle.path else "white"
            label = f"${variables.index(name) + 1}$" if name in variables else setter(name)
            lines.append(rf"\draw[fill={fill}] {tikz_point(place)} circle ({NODE}) node {{{label}}};")
        lines.append(r"\end{scope}")
    return "\n".join([*lines, r"\end{tikzpicture}"])
