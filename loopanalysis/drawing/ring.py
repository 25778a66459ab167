"""A circle layout for models too dense for any other.

A node's own outline has room for about ten heads. Here each variable also gets an arc of the circle,
as long as its lines need, so that every head has a place of its own.
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from loopanalysis.drawing.shapes import HEAD_LENGTH, Line, Node, Points

_ROOMY_PITCH = 2.4  # between neighbouring lines, along the circle
_STAGGER_BELOW = 1.6  # closer than this, every second head steps back, so that heads stay large
_LEAST_PITCH = 0.7
_ARC_GAP = 1.2
_LOOP = 3.8


@dataclass(frozen=True)
class Ring:
    """Nodes outside a circle about the origin, their arcs (from, to, in radians), and the lines' routes.

    `leads` are the straight pieces that join the circle to the routes that stop short of it.
    """

    radius: float
    nodes: list[Node]
    arcs: list[tuple[float, float]]
    routes: Points
    leads: list[tuple[complex, complex]]
    head_scale: float


def arrange(count: int, lines: Sequence[Line], diameter: float, box: complex) -> Ring | None:
    """Nodes of this diameter round a circle, clockwise from the top; None if the heads would touch."""
    ends = _ends(count, lines)
    largest = min(box.real, box.imag) / 2 - diameter - _LOOP - 0.5
    for pitch in np.arange(_ROOMY_PITCH, _LEAST_PITCH - 0.01, -0.05).tolist():
        shares = [max(len(own) * pitch + _ARC_GAP, diameter + 0.8) for own in ends]
        radius = max(sum(shares) / math.tau, 15.0)
        if radius <= largest:
            return _ring(lines, ends, shares, radius, pitch, diameter)
    return None


def _ends(count: int, lines: Sequence[Line]) -> list[list[tuple[int, int]]]:
    """Each variable's ends, as (line, 0 for its start or 1 for its end), in an order that does not cross."""
    ends: list[list[tuple[int, int, int, int]]] = [[] for _ in range(count)]
    for k, line in enumerate(lines):
        if not line.is_loop:
            for side, (here, there) in enumerate([(line.start, line.end), (line.end, line.start)]):
                ends[here].append(((here - there) % count, k if here < there else -k, k, side))
    return [[(k, side) for _, _, k, side in sorted(own)] for own in ends]


def _ring(
    lines: Sequence[Line],
    ends: Sequence[Sequence[tuple[int, int]]],
    shares: Sequence[float],
    radius: float,
    pitch: float,
    diameter: float,
) -> Ring:
    middles = math.pi / 2 - (np.cumsum(shares) - np.array(shares) / 2 - shares[0] / 2) * math.tau / sum(
        shares
    )
    ports = np.zeros((len(lines), 2), complex)
    nodes, arcs, leads = [], [], []
    staggered = pitch < _STAGGER_BELOW
    for own, middle in zip(ends, middles.tolist(), strict=True):
        for place, end in enumerate(own):
            ports[end] = cmath.rect(radius, middle - (place - (len(own) - 1) / 2) * pitch / radius)
            if staggered and place % 2:
                lead = ports[end], ports[end] * (1 - HEAD_LENGTH / radius)
                leads.append(lead)
                ports[end] = lead[1]
        half = len(own) * pitch / 2 / radius
        arcs.append((middle - half, middle + half))
        nodes.append(Node(diameter, diameter, diameter / 2, cmath.rect(radius + diameter / 2 + 0.4, middle)))
    routes = [
        _loop(nodes[line.start]) if line.is_loop else _chord(own[0], own[1], radius, staggered)
        for line, own in zip(lines, ports, strict=True)
    ]
    return Ring(radius, nodes, arcs, np.array(routes), leads, min(1.0, pitch / (1.1 if staggered else 1.9)))


def _chord(start: complex, end: complex, radius: float, staggered: bool) -> list[complex]:
    """A curve that leaves the circle squarely at both ends, so that no line strays among the heads."""
    first, last = start / abs(start), end / abs(end)
    stub = radius - (2.2 if staggered else 1.2) * HEAD_LENGTH
    pull = stub * (1 - 0.36 * abs(last - first))
    return [start, first * stub, first * pull, last * pull, last * stub, end]


def _loop(node: Node) -> list[complex]:
    outward = node.centre / abs(node.centre)
    out, back = outward * cmath.rect(1, -0.45), outward * cmath.rect(1, 0.45)
    radius = node.width / 2
    reaches = radius, radius + 1.6, radius + 4.4
    return [node.centre + out * r for r in reaches] + [node.centre + back * r for r in reversed(reaches)]
