"""One small graph for each cycle of a response: the variables on a ring, and the curves between them."""

from __future__ import annotations

import cmath
import math
from collections.abc import Mapping, Sequence

from loopanalysis.model import Link

NODE, _SPACING, MARGIN = 2.4, 10.5, 9.0  # mm
_SMALLEST_PAGE = 121, 160


def ring_radius(nodes: int, width: float) -> float:
    return min(max(_SPACING * nodes / (2 * cmath.pi), 9.0), width / 2 - MARGIN)


def cycles_in_a_figure(nodes: int) -> int:
    """As many as fit on the smallest page, so that every writer has the same figures."""
    side = 2 * (ring_radius(nodes, math.inf) + MARGIN)
    return math.prod(max(int(room / side), 1) for room in _SMALLEST_PAGE)


def on_a_ring(names: Sequence[str], radius: float) -> dict[str, complex]:
    return {name: 1j * radius * cmath.exp(-2j * cmath.pi * k / len(names)) for k, name in enumerate(names)}


def curve(link: Link, places: Mapping[str, complex]) -> tuple[complex, ...]:
    """A cubic: a loop outside the ring, or an arc within it that bends so that a pair of links stays apart."""
    start, end = places[link.source], places[link.target]
    if link.source == link.target:
        leave, arrive = (start / abs(start) * cmath.exp(1j * turn) for turn in (0.6, -0.6))
        bends = start + 8 * leave, end + 8 * arrive
    else:
        middle = 0.75 * (start + end) / 2 + 2.5j * (end - start) / abs(end - start)
        leave, arrive = (middle - start) / abs(middle - start), (middle - end) / abs(middle - end)
        bends = (start + 2 * middle) / 3, (end + 2 * middle) / 3
    return start + NODE * leave, *bends, end + NODE * arrive
