"""Where the lines go, once the nodes are placed.

Graphviz aims every line at the centre of its node, so that heads pile up there. Here each line in
turn takes the cheapest of some hundreds of curves, priced on a map of what is already drawn.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from loopanalysis.drawing.shapes import HEAD_LENGTH, Line, Node, Numbers, Points, trace

Steps = NDArray[np.int64]

_CELL = 0.25
_BORDER = 4.0  # of the map beyond the box, so that a mark near the edge needs no clipping
_REPAIRS = 8
_PORTS = 72

# Clearances, from the centre of a head or a line.
_HEAD_TO_HEAD = 1.9
_HEAD_TO_LINE = 1.0
_LINE_TO_NODE = 0.7

_FORBIDDEN = 1000.0
# The ports that a line tries, counted from the one that faces its other end.
_TURNS = np.array([0, 2, -2, 4, -4, 7, -7, 10, -10, 14, -14, 19, -19])
# How far a curve's ends turn from its chord to the outward direction, and how long they hold that course.
_BENDS = ((0.0, 0.33), (0.5, 0.33), (1.0, 0.25), (1.0, 0.45))


@dataclass(frozen=True)
class Routing:
    """A route for each line, and what they cost together: the less, the tidier."""

    routes: Points
    cost: float


def route(nodes: Sequence[Node], lines: Sequence[Line], box: complex) -> Routing | None:
    """Route the lines within the box, clear of the nodes and of each other's heads; None if that fails."""
    router = _Router(nodes, lines, box)
    if not router.offer_choices():
        return None
    # The first lines choose blind, so all choose twice.
    for k in 2 * router.shortest_first():
        router.choose(k)
    for attempt in range(_REPAIRS):
        faulty = _faulty(nodes, lines, router.routes)
        if not faulty:
            return Routing(router.routes, float(router.prices.sum()))
        if len(faulty) > 3 * (_REPAIRS - attempt):
            break
        for k in faulty:
            router.repair(k, attempt)
    return None


class _Router:
    """The lines' routes so far, and the choices that each has."""

    def __init__(self, nodes: Sequence[Node], lines: Sequence[Line], box: complex) -> None:
        self._nodes, self._lines = nodes, lines
        self._outlines = [node.outline(_PORTS) for node in nodes]
        self._costs = _CostMap(nodes, box)
        self._choices: dict[int, _Choices] = {}
        self.routes, self.prices = np.zeros((len(lines), 6), complex), np.zeros(len(lines))

    def offer_choices(self) -> bool:
        """Find each line's likely routes. Gives up early, with False, if nodes bar the way of several."""
        barred = 0
        for k, line in enumerate(self._lines):
            self._choices[k] = _Choices(line, *self._candidates(line, _TURNS), self._costs, most=150)
            barred += self._choices[k].barred
            if barred > 1:
                return False
        return True

    def shortest_first(self) -> list[int]:
        """Short lines have the least choice, and loops the most."""
        return sorted(self._choices, key=lambda k: (self._lines[k].is_loop, self._choices[k].samples))

    def choose(self, k: int) -> None:
        if self.routes[k].any():
            self._costs.mark(self._lines[k], self.routes[k], -1)
        self.routes[k], self.prices[k] = self._choices[k].cheapest(self._costs)
        self._costs.mark(self._lines[k], self.routes[k], 1)

    def repair(self, k: int, attempt: int) -> None:
        """Choose again for a line that is in the way, from farther round its nodes."""
        line = self._lines[k]
        self._costs.shun(line, self.routes[k])
        candidates = self._candidates(line, np.arange(-27, 27, 3) + attempt % 3)
        self._choices[k] = _Choices(line, *candidates, self._costs, most=700)
        self.choose(k)

    def _candidates(self, line: Line, turns: Steps) -> tuple[Points, Numbers]:
        if line.is_loop:
            return _loops(*self._outlines[line.start])
        start, end = self._nodes[line.start], self._nodes[line.end]
        first = _ports(start, self._outlines[line.start], end, turns)
        last = _ports(end, self._outlines[line.end], start, turns)
        return _curves(first[:, :, None], last[:, None, :], turns)


class _CostMap:
    """What it costs to run a millimetre of line through each cell of the page, or to put a head there."""

    def __init__(self, nodes: Sequence[Node], box: complex) -> None:
        x, y = (np.arange(-_BORDER, side + _BORDER, _CELL) for side in (box.real, box.imag))
        self._shape = len(x), len(y)
        outside = ((x < 1) | (x > box.real - 1))[:, None] | (y < 1) | (y > box.imag - 1)
        clearance = np.where(outside, 0.0, 9.0)
        for node in nodes:
            near = np.ix_(
                abs(x - node.centre.real) < node.width + 4, abs(y - node.centre.imag) < node.height + 4
            )
            clearance[near] = np.minimum(clearance[near], node.distance(x[near[0]] + 1j * y[near[1]]))
        self.of_nodes = np.interp(clearance, [_LINE_TO_NODE + _CELL, 1.2, 3.0], [_FORBIDDEN, 8, 0]).ravel()
        self.for_lines, self.for_heads = np.zeros((2, self.of_nodes.size))

    def cells(self, points: Points) -> NDArray[np.int32]:
        columns, rows = self._shape
        edge = round(_BORDER / _CELL)
        x = np.clip((points.real / _CELL + edge + 0.5).astype(np.int32), edge, columns - edge)
        y = np.clip((points.imag / _CELL + edge + 0.5).astype(np.int32), edge, rows - edge)
        return x * rows + y

    def mark(self, line: Line, route: Points, times: int) -> None:
        """Add a line's claims on the page, or with -1 withdraw them."""
        stroke = self.cells(trace(route, int(np.abs(np.diff(route)).sum() / 0.6)))
        self._claim(self.for_lines, stroke, 0.9, 5 * times)
        self._claim(self.for_heads, stroke, _HEAD_TO_LINE + _CELL, 200 * times)
        self._claim(self.for_heads, stroke[::3], 1.8, 5 * times)
        for head in self.cells(_heads(line, route)):
            self._claim(self.for_lines, head, _HEAD_TO_LINE + 1.5 * _CELL, 150 * times)
            self._claim(self.for_lines, head, 1.8, 2 * times)
            self._claim(self.for_heads, head, _HEAD_TO_HEAD + _CELL, 400 * times)
            self._claim(self.for_heads, head, 2.8, 5 * times)

    def shun(self, line: Line, route: Points) -> None:
        """Make a disputed place dearer for good, so that one of the lines that want it gives way."""
        self._claim(self.for_heads, self.cells(_heads(line, route)), 0.8, 120)

    def _claim(self, layer: Numbers, cells: NDArray[np.int32], radius: float, cost: int) -> None:
        # A cell that is named many times is charged once.
        layer[np.add.outer(cells, _disc(radius, self._shape[1]))] += cost


@lru_cache(maxsize=64)
def _disc(radius: float, rows: int) -> Steps:
    """The steps from a cell to those within a radius of it."""
    steps = np.arange(-int(radius / _CELL), int(radius / _CELL) + 1)
    return (steps[:, None] * rows + steps)[np.hypot(steps[:, None], steps) * _CELL <= radius]


class _Choices:
    """The routes that one line could take, with the part of their prices that other lines do not change."""

    def __init__(self, line: Line, routes: Points, prices: Numbers, costs: _CostMap, *, most: int) -> None:
        lengths = np.abs(np.diff(trace(routes, 8))).sum(axis=1)
        self.samples = int(lengths.min() / 0.8) + 4
        # A rough look first, since most routes are plainly bad.
        rough = costs.of_nodes[costs.cells(trace(routes, self.samples // 3 + 2)[:, 2:-2])].mean(axis=1)
        kept = np.argsort((prices + lengths * (rough + 0.3)).round(6), kind="stable")[:most]
        self._routes, lengths = routes[kept], lengths[kept]
        self._cells = costs.cells(trace(self._routes, self.samples))
        self._heads = costs.cells(_heads(line, self._routes))
        self._step = lengths / self._cells.shape[1]
        near_nodes = costs.of_nodes[self._cells[:, 2:-2]].sum(axis=1) * self._step
        self._prices = prices[kept] + 0.3 * lengths + near_nodes
        self.barred = bool(self._prices.min() >= _FORBIDDEN)

    def cheapest(self, costs: _CostMap) -> tuple[Points, float]:
        prices = self._prices + costs.for_lines[self._cells].sum(axis=1) * self._step
        prices += costs.for_heads[self._heads].sum(axis=1)
        best = prices.round(6).argmin()
        return self._routes[best], prices[best]


def _ports(node: Node, outline: tuple[Points, Points], other: Node, turns: Steps) -> Points:
    """Places on the side of a node that faces another: rows of points, normals and outward directions."""
    points, normals = outline
    facing = np.abs(np.angle((points - node.centre) / (other.centre - node.centre))).round(6).argmin()
    chosen = (facing + turns) % _PORTS
    outward = _unit(normals + _unit(points - node.centre))
    return np.array([points[chosen], normals[chosen], outward[chosen]])


def _curves(first: Points, last: Points, turns: Steps) -> tuple[Points, Numbers]:
    """Straight and bent routes between each two ports, priced by how far they are from the plain one."""
    (start, start_normal, start_outward), (end, end_normal, end_outward) = first, last
    chord = _unit(end - start)
    off_centre = 0.35 * (np.abs(turns)[:, None] + np.abs(turns))
    routes, prices = [], []
    for turn, hold in _BENDS:
        leave, arrive = np.angle(start_outward / chord) * turn, np.angle(-end_outward / chord) * turn
        out, back = chord * np.exp(1j * leave), -chord * np.exp(1j * arrive)
        a, b = start + HEAD_LENGTH * out, end + HEAD_LENGTH * back
        reach = hold * np.abs(b - a)
        routes.append(np.stack(np.broadcast_arrays(start, a, a + reach * out, b + reach * back, b, end), -1))
        # A head that meets its node at a glancing angle is half hidden by it.
        glancing = np.minimum((out / start_normal).real, (back / end_normal).real) < 0.6
        bending = 4 * (turn > 0) + 3 * (abs(leave) + abs(arrive)) + 8 * abs(leave + arrive)
        prices.append(off_centre + bending + _FORBIDDEN * glancing)
    return np.reshape(routes, (-1, 6)), np.ravel(prices)


def _loops(points: Points, normals: Points) -> tuple[Points, Numbers]:
    """A small loop at each place round a node; best at the sides, or squarely above or below."""
    half = max(1, round(1.1 / abs(points[1] - points[0])))
    start, end = np.roll(points, half), np.roll(points, -half)
    outward = _unit((end - start) * -1j)
    out, back = outward * np.exp(-0.45j), outward * np.exp(0.45j)
    a, b = start + 0.8 * HEAD_LENGTH * out, end + HEAD_LENGTH * back
    routes = np.stack([start, a, a + 4 * out, b + 3.6 * back, b, end], axis=-1)
    angles = np.linspace(0, 2 * math.pi, _PORTS, endpoint=False)
    askew = np.abs(np.sin(2 * np.angle(normals)))
    return routes, 3 * askew + 4 * np.abs(np.sin(2 * angles)) ** 0.5 + np.abs(np.sin(angles / 2))


def _heads(line: Line, routes: Points) -> Points:
    """The centres of a line's one or two heads."""
    tips, bases = ([0, 5], [1, 4]) if line.at_start else ([5], [4])
    return 0.55 * routes[..., tips] + 0.45 * routes[..., bases]


def _faulty(nodes: Sequence[Node], lines: Sequence[Line], routes: Points) -> list[int]:
    """The lines that touch a node on their way, and those that meet at a head."""
    strokes = [trace(route, int(np.abs(np.diff(route)).sum() / 0.5)) for route in routes]
    if not strokes:
        return []
    points, owners = np.concatenate(strokes), np.repeat(np.arange(len(lines)), list(map(len, strokes)))
    between_heads = np.concatenate([np.pad(np.ones(len(stroke) - 4, bool), 2) for stroke in strokes])
    faulty: set[int] = set()
    for node in nodes:
        near = between_heads & (abs(points.imag - node.centre.imag) < node.height)
        faulty.update(owners[near][node.distance(points[near]) < _LINE_TO_NODE].tolist())
    heads = [(k, head) for k, line in enumerate(lines) for head in _heads(line, routes[k])]
    head_owners, centres = map(np.array, zip(*heads, strict=True))
    for k, head in heads:
        near = np.flatnonzero(abs(points.real - head.real) < _HEAD_TO_LINE)
        touching = {*owners[near[abs(points[near] - head) < _HEAD_TO_LINE]].tolist()}
        touching.update(head_owners[abs(centres - head) < _HEAD_TO_HEAD].tolist())
        if touching - {k}:
            faulty |= touching
    return sorted(faulty)


def _unit(vectors: Points) -> Points:
    return vectors / np.abs(vectors)
