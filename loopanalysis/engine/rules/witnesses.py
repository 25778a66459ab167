"""Stable systems whose responses have chosen signs. Floating point proposes them, and exact arithmetic decides.

A pattern of signs that passes every balance is met by scaling each row's positive and negative terms until they
cancel. If each response is pushed its own way along a tree from the press, and each variable limits itself, weak
links off the tree make that system stable. Other patterns take a search.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from flint import fmpq_mat

from loopanalysis.engine.bitsets import mask_of, members, strong_components
from loopanalysis.engine.deciding.construction import Arrival, Presses, slowed
from loopanalysis.engine.deciding.witnesses import Point, Systems
from loopanalysis.engine.floating import cell_arrays, inverses, matrices_at
from loopanalysis.engine.pattern import Pattern
from loopanalysis.engine.rational import matrix_at
from loopanalysis.engine.rules.balances import DOWN, UP
from loopanalysis.engine.rules.combinations import claims_of
from loopanalysis.engine.rules.reasoner import Reasoner, literal
from loopanalysis.exact import signum, to_flint

_DRAWS, _MOST_SLOWED, _TREE_ROUNDS, _MOST_ROUNDS, _RESCALINGS = 16, 3, 40, 200, 10
# Predicted seconds, by unit of `Systems.cost`: to test one draw, and to slow one down.
_TESTING, _SLOWING = 1e-5, 2e-4


def exact_signs(pattern: Pattern, point: Point, presses: Presses) -> list[int]:
    press = fmpq_mat(pattern.size, 1)
    for vertex, size in presses:
        press[vertex, 0] = to_flint(size)
    return [-signum(value) for value in matrix_at(pattern, point).solve(press).entries()]


def checking_seconds(pattern: Pattern) -> float:
    return 3e-4 + 1e-8 * pattern.size**3 + 1e-9 * sum(part.size**4 for part in pattern.parts)


class Witnesses:
    """The witnesses for one press. Each is kept, since it answers many questions."""

    def __init__(self, pattern: Pattern, systems: Systems, presses: Presses, reasoner: Reasoner) -> None:
        self._pattern, self._systems, self._presses, self._reasoner = pattern, systems, presses, reasoner
        self._found: dict[Point, list[int]] = {}
        self._rng, self._on_tree = np.random.default_rng(0), reasoner.new_literal()
        self._press = np.zeros(pattern.size)
        self._press[[vertex for vertex, _ in presses]] = [float(size) for _, size in presses]

    def find(self, wanted: Sequence[Arrival], seconds: float, hints: Any = ()) -> Point | None:
        """A stable point of the region with these signs. `hints` are points that may have them."""
        for point, signs in self._found.items():
            if all(signs[vertex] == sign for vertex, sign in wanted):
                return point
        reasoner, checking = self._reasoner, checking_seconds(self._pattern)
        limit = reasoner.spent + seconds - checking
        if reasoner.spent > limit:
            return None
        for points in self._candidates(wanted, hints):
            if len(points) and (found := self._exact(points[:2], wanted)) is not None:
                return found
            if reasoner.spent > limit:
                break
        return None

    def _exact(self, points: Any, wanted: Sequence[Arrival]) -> Point | None:
        systems, zeros = self._systems, [vertex for vertex, sign in wanted if not sign]
        for values in points:
            for digits in (1, 2, 4, 12):
                rounded = [Fraction(f"{value:.{digits - 1}e}") for value in values]
                point = tuple(systems.region.complete(rounded))
                if not len(self._giving(np.array([point], dtype=float), wanted)):
                    continue
                point = self._cancelled(point, values, zeros) if zeros else point
                self._reasoner.spent += checking_seconds(self._pattern)
                if all(point) and systems.region.contains(point) and systems.is_stable(point):
                    signs = self._found[point] = exact_signs(self._pattern, point, self._presses)
                    if all(signs[vertex] == sign for vertex, sign in wanted):
                        return point
        return None

    def _cancelled(self, point: Point, values: Any, zeros: Sequence[int]) -> Point:
        """The point with one link of each row changed a little, so that those responses are exactly 0."""
        pattern, strengths, press = self._pattern, list(point), dict(self._presses)
        near = self._responses(values[None])[0]
        if not np.isfinite(near).all():
            return point
        near[np.abs(near) < 1e-9 * np.abs(near).max()] = near[zeros] = 0
        sizes = [Fraction(f"{value:.3e}") for value in near]
        for row in range(pattern.size):
            cells = [(row, k) for k in members(pattern.rows[row]) if sizes[k]]
            terms = {
                k: sizes[c[1]] * (pattern.signs[c] or 1)
                for c in cells
                if (k := pattern.generators.get(c, -1)) >= 0
            }
            total = sum(size * strengths[k] for k, size in terms.items()) + press.get(row, 0)
            total -= sizes[row] * (len(terms) < len(cells))  # an input's or an output's own term
            if terms:
                largest = max(terms, key=lambda k: abs(terms[k] * strengths[k]))
                strengths[largest] -= total / terms[largest]
        return tuple(strengths) if all(a * b > 0 for a, b in zip(point, strengths, strict=True)) else point

    def _responses(self, points: Any) -> Any:
        return -inverses(matrices_at(self._pattern, points)) @ self._press

    def _leads(self, points: Any, wanted: Sequence[Arrival]) -> Any:
        """By point and wanted sign, how far the response goes that way, against the largest response."""
        responses = self._responses(points)
        responses /= np.abs(responses).max(axis=1, keepdims=True, initial=1e-300)
        return np.array([responses[:, vertex] * sign for vertex, sign in wanted if sign]).T.reshape(
            len(points), -1
        )

    def _giving(self, points: Any, wanted: Sequence[Arrival]) -> Any:
        """Those that look stable and look as if they have the wanted rises and falls."""
        self._reasoner.spent += 2e-4 + _TESTING * self._systems.cost * len(points)
        if len(points):
            points = points[(self._leads(points, wanted) > 1e-14).all(axis=1)]
        return points[self._systems.margins(points) > 0] if len(points) else points

    def _candidates(self, wanted: Sequence[Arrival], hints: Any) -> Iterator[Any]:
        """Batches of points that look right. An empty one only lets the caller count the work."""
        systems, claims = self._systems, claims_of(wanted)
        yield self._giving(np.array(hints[:_DRAWS], dtype=float), wanted)
        if systems.region.constraints:
            yield self._giving(systems.stable_samples[: 50 * _DRAWS], wanted)
        moving = [(vertex, UP | DOWN) for vertex in self._moving - {vertex for vertex, _ in wanted}]
        claims += [] if self._reasoner.denies(claims + moving) else moving
        for attempt in range(int(_MOST_ROUNDS * systems.effort) + 1):
            signs = (self._tree_pattern(claims) if attempt % 8 == 0 else None) or self._reasoner.example(
                claims
            )
            if signs is None:
                return
            points, presses = self._balanced(signs, attempt)
            yield self._giving(self._placed(points, presses), wanted)
            for point, press in list(zip(*self._regular(points, presses), strict=True))[:_MOST_SLOWED]:
                self._reasoner.spent += 1e-3 + _SLOWING * systems.cost
                if (slow := slowed(systems.pattern, point)) is not None:
                    rows, _, generators, _ = cell_arrays(self._pattern)
                    speeds = np.ones(self._pattern.size)
                    speeds[rows] = (slow / point)[generators]
                    yield self._giving(self._placed(slow[None], (press * speeds)[None]), wanted)

    @cached_property
    def _moving(self) -> set[int]:
        return {k for k in range(self._pattern.size) if not self._reasoner.denies([(k, UP | DOWN)])}

    def _pushes(self, vertex: int, sign: int) -> list[Arrival]:
        """The responses of others that push a vertex that way."""
        links = (
            (k, self._pattern.signs[vertex, k]) for k in members(self._pattern.rows[vertex] & ~(1 << vertex))
        )
        return [(k, sign * side) for k, link in links for side in ((link,) if link else (1, -1))]

    def _forest(self, signs: Sequence[int]) -> tuple[dict[int, int], list[int]]:
        """For each response, one that pushes it its own way; and the loops that no chain from a press reaches."""
        self._reasoner.spent += 3e-6 * (len(self._pattern.signs) + 5 * len(signs))
        pushers = [
            mask_of(k for k, side in self._pushes(v, s) if s and signs[k] == side)
            for v, s in enumerate(signs)
        ]
        parents = {v: v for v, sign in enumerate(signs) if sign * self._press[v] > 0}
        reached, loops = mask_of(parents), []
        while left := [v for v, sign in enumerate(signs) if sign and not reached >> v & 1]:
            layer = {v: members(pushers[v] & reached) for v in left if pushers[v] & reached}
            parents |= {v: choices[self._rng.integers(len(choices))] for v, choices in layer.items()}
            if not layer:
                loops.append(strong_components(pushers, mask_of(left))[0])
                reached |= 1 << int(self._rng.choice(members(loops[-1])))
            reached |= mask_of(layer)
        return parents, loops

    def _tree_pattern(self, claims: list[tuple[int, int]]) -> list[int] | None:
        """Signs that all trace back to a press. Each loop that only sustains itself is ruled out in turn."""
        for _ in range(_TREE_ROUNDS):
            signs = self._reasoner.example(claims, [self._on_tree])
            if signs is None or not (loops := self._forest(signs)[1]):
                return signs
            for loop in loops:
                inside = {(vertex, signs[vertex]) for vertex in members(loop)}
                outside = {
                    literal(*push) for each in inside for push in self._pushes(*each) if push not in inside
                }
                self._reasoner.add(
                    [-self._on_tree, -literal(*each), *sorted(outside)] for each in sorted(inside)
                )
        return None

    def _balanced(self, signs: Sequence[int], attempt: int) -> tuple[Any, Any]:
        """Points at which the responses are these signs themselves, each with the presses that do that."""
        rng, size, sides = self._rng, self._pattern.size, np.array(signs)
        rows, columns, generators, links = cell_arrays(self._pattern)
        parent = np.full(size, -1)
        for vertex, source in self._forest(signs)[0].items():
            parent[vertex] = source
        own, tree = rows == columns, (parent[rows] == columns) & (rows != columns)
        # The first draws are the mildest. Later attempts are wilder, for the patterns that need strong loops.
        spread = rng.uniform(0, 3, (_DRAWS, 1)) if attempt else 0
        lead = np.linspace(0, 3 + 2 * np.log(size), _DRAWS)[:, None]
        strong = (own | tree) & ((parent[rows] >= 0) | (sides[rows] == 0))
        strong = strong & (rng.random((_DRAWS, len(rows))) >= rng.choice([0, 0.1, 0.3]) * bool(attempt))
        values = np.exp(spread * rng.standard_normal(strong.shape) + lead * (strong - 1.0))
        free = np.isin(generators, self._systems.real)
        chosen = np.where(
            own, -1, np.where(tree, sides[rows] * sides[columns], rng.choice([1, -1], values.shape))
        )
        values *= np.where(free, chosen, 1)
        # The presses, and the own terms of inputs and outputs, are further terms of their rows.
        outer = np.arange(self._systems.pattern.size, size)
        pressing = np.sign(self._press) * np.exp(
            -lead * (parent != np.arange(size)) * rng.random((_DRAWS, 1))
        )
        terms = np.hstack([values * links * sides[columns], pressing, np.tile(-sides[outer], (_DRAWS, 1))])
        places = np.concatenate([rows, np.arange(size), outer])
        totals = np.zeros((2, _DRAWS, size))
        for total, side in zip(totals, (1, -1), strict=True):
            np.add.at(total.T, places, np.maximum(side * terms, 0).T)
        scales = np.where(terms > 0, totals[0][:, places], np.where(terms < 0, totals[1][:, places], 1))
        speeds = np.ones((_DRAWS, size))
        speeds[:, outer] = scales[:, len(rows) + size :]
        scales /= speeds[:, places]
        points = np.ones((_DRAWS, self._pattern.ring_size))
        points[:, generators] = values / scales[:, : len(rows)]
        balanced = ((totals[0] > 0) == (totals[1] > 0)).all(axis=1)
        return points[balanced], (pressing / scales[:, len(rows) : len(rows) + size])[balanced]

    def _regular(self, points: Any, presses: Any) -> tuple[Any, Any]:
        """Those whose components all have negative overall feedback, which no change of speeds can give."""
        for part in self._systems.pattern.parts:
            if part.size > 1:
                kept = np.linalg.slogdet(-matrices_at(part, points))[0] > 0
                points, presses = points[kept], presses[kept]
        return points, presses

    def _placed(self, points: Any, presses: Any) -> Any:
        """The same systems in units that give the presses their true sizes, and then moved into the region."""
        rows, columns, generators, _ = cell_arrays(self._pattern)
        units = np.divide(self._press, presses, out=np.ones(presses.shape), where=presses != 0)
        if len(self._presses) > 1:
            points = points.copy()
            points[:, generators] *= units[:, rows] / units[:, columns]
        region, logs = self._systems.region, np.log(np.abs(points))
        if region.constraints:
            equal = np.isin(np.arange(len(region.constraints)), region.equalities)
            for _ in range(_RESCALINGS):
                short = region.logs - logs @ region.matrix.T
                logs += np.where(equal, short, np.where(short >= 0, short + 0.3, 0)) @ self._rescaling
            self._reasoner.spent += 1e-3 + 2e-8 * len(points) * region.matrix.size
        logs, inside = region.project(logs)
        return (np.exp(logs) * np.sign(points))[inside]

    @cached_property
    def _rescaling(self) -> Any:
        """For each constraint, the change of units and speeds that eases it most. No sign depends on those."""
        pattern = self._pattern
        rows, columns, generators, _ = cell_arrays(pattern)
        units, speeds = np.zeros((2, pattern.ring_size, pattern.size))
        speeds[generators, rows] = units[generators, rows] = 1
        units[generators, columns] -= 1
        pressed, inner = self._press != 0, np.arange(pattern.size) < self._systems.pattern.size
        # A press keeps its size. Speeds count for less, since they bear on stability.
        moves = np.hstack([units * ~pressed, 0.2 * (speeds - units * pressed) * inner])
        return (moves @ np.linalg.pinv(self._systems.region.matrix @ moves, rcond=1e-9)).T
