"""The signed digraph as a TikZ picture, in the field's notation. It needs TikZ's arrows.meta library."""

from __future__ import annotations

import math
import textwrap
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from loopanalysis.model import Link, Model
from loopanalysis.reporting.latex import escaping
from loopanalysis.reporting.latex.graph import layout, ring, routing
from loopanalysis.reporting.latex.graph.shapes import Line, Node, Points, lines_of, predation, trace

# Past these, free routes cross too often to be followed, and the circle is clearer.
_MOST_NODES = 90
_MOST_LINES = 160
_MOST_NAMED = 40
_MOST_ROWS = 5
# Names may cover this share of the box; past it, the lines have no room.
_NAMES_SHARE = 0.2

_MM_PER_POINT = 25.4 / 72.27
_HEADS = {1: "positive", -1: "negative", None: "unknown"}
# The widths of Latin Modern's characters at 7 and 8 points, in ems, erring on the wide side.
_WIDTHS = {
    **dict.fromkeys(" ijl.,:;!'’|[]", 0.36),
    **dict.fromkeys("frstI()-", 0.46),
    **dict.fromkeys("acegoz0123456789/", 0.56),
    **dict.fromkeys("bdhknpquvxyJS", 0.63),
    **dict.fromkeys("wABCDEFGHKLNOPQRTUVXYZ&_", 0.86),
}
_WIDEST = 1.16


@dataclass(frozen=True)
class Drawing:
    """A whole tikzpicture, or "" where no legible one fits. If `numbered`, its nodes show no names.

    If `ring`, the nodes stand round a circle, and lines end on the arc beside each.
    If `levels`, there is predation, and every predator stands above its prey.
    """

    tikz: str
    numbered: bool
    ring: bool = False
    levels: bool = False


@dataclass(frozen=True)
class _Labels:
    """One way to label the nodes: the LaTeX in each, the outlines that hold it, and the size of the type."""

    texts: list[str]
    nodes: list[Node]
    points: int
    numbered: bool


def draw(model: Model, *, width_mm: float = 170, height_mm: float = 200) -> Drawing:
    """Draw the model within a box, with names where they fit, and with no type under 7 points."""
    box, lines = complex(width_mm, height_mm), lines_of(model)
    if len(model.variables) <= _MOST_NODES and sum(not line.is_loop for line in lines) <= _MOST_LINES:
        for labels in _labellings(model, lines, box):
            if drawing := _draw_freely(model, lines, labels, box):
                return drawing
    return _draw_ring(len(model.variables), lines, box)


def _draw_freely(model: Model, lines: Sequence[Line], labels: _Labels, box: complex) -> Drawing | None:
    """The best of the placements in which no line or head can be misread, if there is one."""
    trophic = predation(model)
    legible: list[tuple[tuple[int, float], list[Node], Points]] = []
    for nodes in layout.placements(labels.nodes, lines, trophic, box):
        if routed := routing.route(nodes, lines, box):
            upside_down = sum(nodes[a].centre.imag <= nodes[b].centre.imag for a, b in trophic)
            # A later placement tells less of the levels, so it must be clearly tidier to win.
            cost = routed.cost * (1.3 if legible else 1)
            legible.append(((upside_down, cost), nodes, routed.routes))
    if not legible:
        return None
    (upside_down, _), nodes, routes = min(legible, key=lambda option: option[0])
    body = [*map(_node, nodes, labels.texts), *map(_line, lines, routes)]
    tikz = _picture(body, nodes, routes, labels.points)
    return Drawing(tikz, labels.numbered, levels=bool(trophic) and not upside_down)


def _draw_ring(count: int, lines: Sequence[Line], box: complex) -> Drawing:
    circle = ring.arrange(count, lines, 5.0, box)
    if circle is None:
        return Drawing("", numbered=True)
    body = [
        *(_arc(circle.radius + 0.4, *arc) for arc in circle.arcs),
        *(_node(node, str(number)) for number, node in enumerate(circle.nodes, 1)),
        *map(_line, lines, circle.routes),
        *(rf"\draw {_point(start)} -- {_point(end)};" for start, end in circle.leads),
    ]
    tikz = _picture(body, circle.nodes, circle.routes, 8, circle.head_scale)
    return Drawing(tikz, numbered=True, ring=True)


def _labellings(model: Model, lines: Sequence[Line], box: complex) -> Iterator[_Labels]:
    """The ways to label the nodes, best first."""
    count = len(model.variables)
    numbers = [str(number) for number in range(1, count + 1)]
    ends = Counter(end for line in lines for end in (line.start, line.end))
    if count <= _MOST_NAMED and list(model.variables) != numbers:
        for points, letters in ((8, 18), (7, 12)):
            rows = [_wrap(name, letters) for name in escaping.printed_names(model)]
            nodes = [_box(numbers[k], rows[k], points, ends[k]) for k in range(count)]
            area = sum(node.width * node.height for node in nodes)
            if max(map(len, rows)) <= _MOST_ROWS and area <= _NAMES_SHARE * box.real * box.imag:
                yield _Labels(list(map(_named, numbers, rows)), nodes, points, numbered=False)
    # Each end of a line needs its share of the outline.
    sizes = [max(7.0 if count <= 20 else 6.0, 0.9 * ends[k]) for k in range(count)]
    yield _Labels(numbers, [Node(size, size, size / 2) for size in sizes], 9 if count <= 20 else 8, True)


def _wrap(name: str, letters: int) -> list[str]:
    """A name in rows of about equal length. A word is split only if it is far too long."""
    longest = max(map(len, textwrap.wrap(name, 1, break_long_words=False)), default=1)
    limit = min(max(letters, longest), 24)
    fewest = len(textwrap.wrap(name, limit))
    options = (textwrap.wrap(name, width) for width in range(min(longest, limit), limit + 1))
    return next(rows for rows in options if len(rows) <= fewest) or [""]


def _named(number: str, rows: Sequence[str]) -> str:
    return rf"\textbf{{{number}}}~" + r"\\".join(map(escaping.text, rows))


def _box(number: str, rows: Sequence[str], points: int, ends: int) -> Node:
    ems = [sum(_WIDTHS.get(unicodedata.normalize("NFD", c)[0], _WIDEST) for c in row) for row in rows]
    ems[0] += 0.66 * len(number) + 0.36
    width = max(ems) * points * _MM_PER_POINT + 2.4
    height = len(rows) * (points + 1) * _MM_PER_POINT + 3
    # Each end of a line needs its share of the outline.
    spare = max(0.0, 3.2 * ends - 2 * (width + height)) / 4
    return Node(width + spare, height + spare, 1.6)


def _picture(
    body: Sequence[str], nodes: Sequence[Node], routes: Points, points: int, scale: float = 1
) -> str:
    low, high = _bounds(nodes, routes)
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
            rf"\useasboundingbox {_point(low)} rectangle {_point(high)};",
            *body,
            r"\end{tikzpicture}",
        ]
    )


def _bounds(nodes: Sequence[Node], routes: Points) -> tuple[complex, complex]:
    points = [node.centre + side * complex(node.width, node.height) / 2 for node in nodes for side in (1, -1)]
    points += trace(routes, 40).ravel().tolist()
    xs, ys = [point.real for point in points], [point.imag for point in points]
    return complex(min(xs) - 0.4, min(ys) - 0.4), complex(max(xs) + 0.4, max(ys) + 0.4)


def _node(node: Node, text: str) -> str:
    if node.width == node.height == 2 * node.corner:
        shape = f"circle, minimum size={node.width:.2f}mm"
    else:
        shape = (
            f"rounded corners={node.corner}mm, "
            f"minimum width={node.width:.2f}mm, minimum height={node.height:.2f}mm"
        )
    return rf"\node[vertex, {shape}] at {_point(node.centre)} {{{text}}};"


def _line(line: Line, route: Points) -> str:
    style = f"{_head(line.at_start)}-{_head(line.at_end)}" + (", uncertain" if line.at_end.uncertain else "")
    start, a, pull_a, pull_b, b, end = map(_point, route)
    return rf"\draw[{style}] {start} -- {a} .. controls {pull_a} and {pull_b} .. {b} -- {end};"


def _head(link: Link | None) -> str:
    return _HEADS[link.sign] if link else ""


def _arc(radius: float, start: float, end: float) -> str:
    first, last = f"{math.degrees(start):.2f}", f"{math.degrees(end):.2f}"
    return rf"\draw[black!35, line width=0.8mm] ({first}:{radius:.2f}) arc ({first}:{last}:{radius:.2f});"


def _point(point: complex) -> str:
    return f"({point.real:.2f},{point.imag:.2f})"
