"""The signed digraph as shapes on a page, for TikZ and for SVG."""

from __future__ import annotations

import textwrap
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from loopanalysis.drawing import layout, ring, routing
from loopanalysis.drawing.ring import Ring
from loopanalysis.drawing.scene import MM_PER_POINT
from loopanalysis.drawing.shapes import Line, Node, Points, lines_of, predation, trace
from loopanalysis.model import Model

# Past these, free routes cross too often to be followed, and the circle is clearer.
_MOST_NODES = 90
_MOST_LINES = 160
_MOST_NAMED = 40
_MOST_ROWS = 5
# Names may cover this share of the box; past it, the lines have no room.
_NAMES_SHARE = 0.2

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
class Labels:
    """One way to label the nodes: their outlines, the size of the type, and each name in rows, or no names."""

    nodes: list[Node]
    points: int
    rows: Sequence[Sequence[str]] = ()


@dataclass(frozen=True)
class Arrangement:
    """Placed `labels`, and a route for each line.

    With a `ring`, the nodes stand round a circle, and lines end on the arc beside each. If `levels`, there is
    predation, and every predator stands above its prey. If `as_given`, the nodes follow the model's positions.
    """

    labels: Labels
    lines: Sequence[Line]
    routes: Points
    ring: Ring | None = None
    levels: bool = False
    as_given: bool = False

    def remarks(self, model: Model) -> list[str]:
        """What a caption should say of this arrangement."""
        said = {
            "The variables stand as they do in the model's file.": self.as_given,
            "The file's positions are incomplete or too crowded, and were not used.": model.positions
            and not self.as_given,
            "Predators stand above their prey.": self.levels,
            "Lines end on the grey arc beside each variable; the matrix shows them more plainly.": self.ring,
        }
        return [remark for remark, applies in said.items() if applies]

    @property
    def bounds(self) -> tuple[complex, complex]:
        nodes = self.labels.nodes
        points = [
            node.centre + side * complex(node.width, node.height) / 2 for node in nodes for side in (1, -1)
        ]
        points += trace(self.routes, 40).ravel().tolist()
        xs, ys = [point.real for point in points], [point.imag for point in points]
        return complex(min(xs) - 0.4, min(ys) - 0.4), complex(max(xs) + 0.4, max(ys) + 0.4)


def arrange(model: Model, names: Sequence[str], box: complex) -> Arrangement | None:
    """The model within a box, with `names` where they fit, and no type under 7 points; None if it is too dense."""
    lines = lines_of(model)
    if len(names) <= _MOST_NODES and sum(not line.is_loop for line in lines) <= _MOST_LINES:
        for place in (_as_given, _freely):
            for labels in _labellings(names, lines, box):
                if arrangement := place(model, lines, labels, box):
                    return arrangement
    circle = ring.arrange(len(names), lines, 5.0, box)
    return Arrangement(Labels(circle.nodes, 8), lines, circle.routes, circle) if circle else None


def _as_given(model: Model, lines: Sequence[Line], labels: Labels, box: complex) -> Arrangement | None:
    given = {name: complex(x, -y) for name, x, y in model.positions}
    if all(name in given for name in model.variables):
        for nodes in layout.as_drawn(labels.nodes, [given[name] for name in model.variables], lines, box):
            if routed := routing.route(nodes, lines, box):
                return Arrangement(replace(labels, nodes=nodes), lines, routed.routes, as_given=True)
    return None


def _freely(model: Model, lines: Sequence[Line], labels: Labels, box: complex) -> Arrangement | None:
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
    return Arrangement(replace(labels, nodes=nodes), lines, routes, levels=bool(trophic) and not upside_down)


def _labellings(names: Sequence[str], lines: Sequence[Line], box: complex) -> Iterator[Labels]:
    """The ways to label the nodes, best first."""
    count = len(names)
    numbers = [str(number) for number in range(1, count + 1)]
    ends = Counter(end for line in lines for end in (line.start, line.end))
    if count <= _MOST_NAMED and list(names) != numbers:
        for points, letters in ((8, 18), (7, 12)):
            rows = [_wrap(name, letters) for name in names]
            nodes = [_box(numbers[k], rows[k], points, ends[k]) for k in range(count)]
            area = sum(node.width * node.height for node in nodes)
            if max(map(len, rows)) <= _MOST_ROWS and area <= _NAMES_SHARE * box.real * box.imag:
                yield Labels(nodes, points, rows)
    # Each end of a line needs its share of the outline.
    sizes = [max(7.0 if count <= 20 else 6.0, 0.9 * ends[k]) for k in range(count)]
    yield Labels([Node(size, size, size / 2) for size in sizes], 9 if count <= 20 else 8)


def _wrap(name: str, letters: int) -> list[str]:
    """A name in rows of about equal length. A word is split only if it is far too long."""
    longest = max(map(len, textwrap.wrap(name, 1, break_long_words=False)), default=1)
    limit = min(max(letters, longest), 24)
    fewest = len(textwrap.wrap(name, limit))
    options = (textwrap.wrap(name, width) for width in range(min(longest, limit), limit + 1))
    return next(rows for rows in options if len(rows) <= fewest) or [""]


def _box(number: str, rows: Sequence[str], points: int, ends: int) -> Node:
    ems = [sum(_WIDTHS.get(unicodedata.normalize("NFD", c)[0], _WIDEST) for c in row) for row in rows]
    ems[0] += 0.66 * len(number) + 0.36
    width = max(ems) * points * MM_PER_POINT + 2.4
    height = len(rows) * (points + 1) * MM_PER_POINT + 3
    # Each end of a line needs its share of the outline.
    spare = max(0.0, 3.2 * ends - 2 * (width + height)) / 4
    return Node(width + spare, height + spare, 1.6)
