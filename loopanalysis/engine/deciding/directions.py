"""The ways in which each response can go in a stable system, as far as the structure alone shows.

A press passes through the strongly connected components in turn, and each answers what reaches it with its
own inverse. So the signs within components, and those of the links between them, bound the signs of the whole.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from loopanalysis.engine.bitsets import layers, members, zeros_and_ones
from loopanalysis.engine.counting.net import net_adjoint
from loopanalysis.engine.counting.terms import component_cofactors
from loopanalysis.engine.matching import nonzero_cofactors
from loopanalysis.engine.pattern import Pattern, cached_on_pattern

_COUNTING_BUDGET = 1.0


class Directions(NamedTuple):
    """Boolean arrays by [of, to]. A response with just one of the two is proved, and one with neither is 0."""

    may_rise: Any
    may_fall: Any


@cached_on_pattern
def directions(pattern: Pattern) -> Directions:
    rise, fall = np.zeros((2, pattern.size, pattern.size), dtype=bool)
    for component in pattern.components:
        rows = members(component)
        raised, lowered = np.zeros((2, len(rows), pattern.size), dtype=np.float32)
        for place, row in enumerate(rows):
            raised[place, row] = 1
            for source in members(pattern.rows[row] & ~component):
                if pattern.signs[row, source] != -1:
                    raised[place] += rise[source]
                    lowered[place] += fall[source]
                if pattern.signs[row, source] != 1:
                    raised[place] += fall[source]
                    lowered[place] += rise[source]
        up, down = (side.astype(np.float32) for side in _within(pattern.part(component)))
        rise[rows], fall[rows] = up @ raised + down @ lowered > 0, up @ lowered + down @ raised > 0
    return Directions(rise, fall)


def _within(part: Pattern) -> Directions:
    if sides := positive_loop_sides(part):
        together = np.outer(sides, sides) > 0
        return Directions(together, ~together)
    if not (counted := component_cofactors(part, _COUNTING_BUDGET)):
        return Directions(has_terms(part), has_terms(part))
    pairs = [
        (net, terms)
        for nets, column in zip(net_adjoint(part), zip(*counted[0], strict=True), strict=True)
        for net, terms in zip(nets, column, strict=True)
    ]
    rise, fall = ([net != -sign * terms for net, terms in pairs] for sign in (1, -1))
    return Directions(*np.array([rise, fall]).reshape(2, part.size, part.size))


def positive_loop_sides(part: Pattern) -> list[int] | None:
    """For a component whose loops of two or more links are all positive, two sides, 1 and -1.

    Links are positive within a side and negative across. With the signs of one side changed, -A of a stable
    system is an irreducible M-matrix, whose inverse is positive throughout.
    """
    sides = [1] + [0] * (part.size - 1)
    for layer in layers(part.columns, 0, part.everything):
        for source in members(layer):
            for target in members(part.columns[source] & ~(1 << source)):
                side = sides[source] * (part.signs[target, source] or 0)
                if not side or sides[target] == -side:
                    return None
                sides[target] = side
    return sides


@cached_on_pattern
def has_terms(pattern: Pattern) -> Any:
    """Which entries of the adjoint have a term, by [of, to]."""
    return np.array(zeros_and_ones(nonzero_cofactors(pattern.rows)), dtype=bool).T
