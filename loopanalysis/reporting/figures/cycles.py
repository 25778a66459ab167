"""A small graph for each cycle of a response, in rows."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from loopanalysis.analysis.core.cycles import Cycle, sign_text
from loopanalysis.drawing.cycles import MARGIN, NODE, curve, on_a_ring, ring_radius
from loopanalysis.drawing.scene import WHITE, Disc, Group, Ink, Pen, Scene, Shape, Stroke, head, moved
from loopanalysis.model import Model
from loopanalysis.reporting.common.maths import number
from loopanalysis.reporting.document import CycleGraphs
from loopanalysis.reporting.figures.frame import label


def cycles_scene(block: CycleGraphs, model: Model, width: float) -> Scene:
    radius = ring_radius(len(block.nodes), width)
    places, side = on_a_ring(block.nodes, radius), 2 * (radius + MARGIN)
    graphs = []
    for k, cycle in enumerate(block.cycles):
        row, column = divmod(k, max(int(width / side), 1))
        sign = label((radius + 3) * (1j - 1), number(sign_text(cycle.sign)), points=10)
        shapes = moved([sign, *_graph(cycle, places, model)], side * complex(column, -row))
        graphs.append(Group(list(shapes), f"cycle {k}"))
    return Scene(graphs)


def _graph(cycle: Cycle, places: Mapping[str, complex], model: Model) -> Iterator[Shape]:
    for step, link in enumerate(cycle.links):
        *bends, tip = curve(link, places)
        pen = Pen(width=0.39) if step < len(cycle.path) - 1 else Pen(Ink(shade=0.6))
        under_the_head = tip + (bends[-1] - tip) / abs(bends[-1] - tip)
        yield Stroke([*bends, under_the_head], pen, curved=True)
        yield head(link.sign, tip, bends[-1], 0.95)
    for name, place in places.items():
        yield Disc(place, NODE, Ink(shade=0.2) if name in cycle.path else WHITE, Pen())
        yield label(
            place, str(model.variables.index(name) + 1) if name in model.variables else name, points=7
        )
