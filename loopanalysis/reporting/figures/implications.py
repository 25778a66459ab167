"""Rules as boxes of statements, with arrows from left to right."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator

import pygraphviz

from loopanalysis.drawing.scene import THIN, WHITE, Box, Group, Ink, Pen, Scene, Shape, Stroke
from loopanalysis.reporting.document import Cell, Implications
from loopanalysis.reporting.figures.frame import label

_INCH, _POINT, _LINE = 25.4, 25.4 / 72, 3.3  # mm
_LETTERS = 26  # on a line
_AND = Cell("and")
_PEN = Pen(width=0.2)


def implications_scene(block: Implications, width: float) -> Scene:
    """Where chains of rules are too long for the page, causes keep to the left and what follows to the right."""
    scene = _scene(block, chained=True)
    low, high = scene.bounds
    return scene if (high - low).real <= width else _scene(block, chained=False)


def _scene(block: Implications, chained: bool) -> Scene:
    graph = pygraphviz.AGraph(directed=True, rankdir="LR", nodesep=2.5 / _INCH, ranksep=7 / _INCH)
    places: dict[tuple[Cell, int], int] = {}

    def node(cell: Cell, kind: int) -> int:
        if (cell, kind) not in places:
            place, size = places.setdefault((cell, kind), len(places)), _size(cell) / _INCH
            graph.add_node(place, label="", shape="box", fixedsize=True, width=size.real, height=size.imag)
        return places[cell, kind]

    for k, (causes, result) in enumerate(block.arrows):
        sources, target = [node(cause, 0) for cause in causes], node(result, not chained)
        if len(sources) > 1:
            graph.add_edges_from([(source, node(_AND, k)) for source in sources], arrowhead="none")
            sources = [node(_AND, k)]
        graph.add_edge(sources[0], target, arrowhead="none", implies="yes")
    graph.layout("dot")
    lines = [
        Group(list(_arrow(edge.attr["pos"], bool(edge.attr["implies"]))), "{} {}".format(*edge))
        for edge in graph.edges()
    ]
    boxes = [
        Group(list(_box(cell, _point(graph.get_node(place).attr["pos"]))), str(place), cell.text)
        for (cell, _), place in places.items()
    ]
    return Scene([*lines, *boxes])


def _point(text: str) -> complex:
    return complex(*map(float, text.split(","))) * _POINT


def _arrow(spline: str, implies: bool) -> Iterator[Shape]:
    """Its head is open, since a solid one means a positive link."""
    points = list(map(_point, spline.split()))
    yield Stroke(points, _PEN, curved=True)
    if implies:
        tip, back = points[-1], next(point - points[-1] for point in points[::-1] if point != points[-1])
        back /= abs(back)
        yield Stroke([tip + back * (1.4 + 0.9j), tip, tip + back * (1.4 - 0.9j)], _PEN)


def _rows(cell: Cell) -> list[str]:
    return textwrap.wrap(cell.text, _LETTERS)


def _size(cell: Cell) -> complex:
    rows = _rows(cell)
    return complex(max(label(0, row).width for row in rows) + 3, _LINE * len(rows) + 1.8)


def _box(cell: Cell, at: complex) -> Iterator[Shape]:
    rows, fill = _rows(cell), Ink("plus" if cell.sign == 1 else "minus", cell.shade) if cell.sign else WHITE
    yield Box(at, _size(cell), 2.4 if cell is _AND else 0.8, fill, THIN)
    for k, row in enumerate(rows):
        yield label(at + 1j * _LINE * ((len(rows) - 1) / 2 - k), row)
