"""The signed digraph as a scene. It shows names in any script."""

from __future__ import annotations

import cmath
from collections.abc import Iterator

from loopanalysis.drawing.arrangement import Labels, arrange
from loopanalysis.drawing.ring import Ring
from loopanalysis.drawing.scene import MM_PER_POINT, Box, Group, Ink, Label, Pen, Scene, Shape, Stroke, head
from loopanalysis.drawing.shapes import Line, Points
from loopanalysis.model import Model


def digraph_scene(model: Model, box: complex) -> Scene | None:
    """None where no legible drawing fits.

    Counting from 0, the groups' keys are "node 2", "line 0 2" and, for the link from 2 to 0, "head 2 0".
    """
    names = ["".join(c if c.isprintable() else " " for c in name) for name in model.variables]
    if (found := arrange(model, names, box)) is None:
        return None
    parts: list[Shape | Group] = [*_ring(found.ring)] if found.ring else []
    parts += [Group([*_node(found.labels, k)], f"node {k}", name) for k, name in enumerate(names)]
    for line, route in zip(found.lines, found.routes, strict=True):
        parts += _line(line, route, found.ring.head_scale if found.ring else 1)
    return Scene(parts, found.remarks(model))


def _node(labels: Labels, k: int) -> Iterator[Shape]:
    node, (first, *rest) = labels.nodes[k], labels.rows[k] if labels.rows else [""]
    size, leading = complex(node.width, node.height), 1.13j * labels.points * MM_PER_POINT
    yield Box(node.centre, size, node.corner, Ink(shade=0.05), Pen(Ink(shade=0.7), 0.2))
    for line, text in enumerate([f"{k + 1} {first}".strip(), *rest]):
        yield Label(node.centre + leading * (len(rest) / 2 - line), text, node.width, points=labels.points)


def _line(line: Line, route: Points, scale: float) -> Iterator[Group]:
    start, a, pull_a, pull_b, b, end = route.tolist()
    pen = Pen(width=0.2 * scale, dashes=(0.7, 0.5) * line.at_end.uncertain)
    # Under a head the line stops short, so that it does not blunt the tip.
    first, last = start + (a - start) * scale / 3 * bool(line.at_start), end + (b - end) * scale / 3
    stroke = Stroke([first, first, a, a, pull_a, pull_b, b, b, last, last], pen, curved=True)
    yield Group([stroke], f"line {line.start} {line.end}")
    yield Group([head(line.at_end.sign, end, b, scale)], f"head {line.start} {line.end}")
    if line.at_start:
        yield Group([head(line.at_start.sign, start, a, scale)], f"head {line.end} {line.start}")


def _ring(ring: Ring) -> Iterator[Stroke]:
    for start, end in ring.arcs:
        arc = [cmath.rect(ring.radius + 0.4, start + (end - start) * k / 12) for k in range(13)]
        yield Stroke(arc, Pen(Ink(shade=0.35), 0.8))
    yield from (Stroke(lead, Pen(width=0.2 * ring.head_scale)) for lead in ring.leads)
