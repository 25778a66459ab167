"""The search for systems of simple rationals that meet the assumptions and give a polynomial a chosen sign."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from loopanalysis.engine.algebra.polynomials import Term
from loopanalysis.engine.deciding.construction import damping
from loopanalysis.engine.deciding.region import Region
from loopanalysis.engine.floating import matrices_at
from loopanalysis.engine.pattern import Pattern
from loopanalysis.engine.rational import is_stable_at

Point = tuple[Fraction, ...]  # one strength for each generator

MOST_SIMPLIFIED = 40  # links
_SPREADS = (0.7, 1.5, 2.5, 4.0)  # of the natural logarithms of the strengths
_WIDEST = 16.0
_CHAINS, _CHILDREN = 16, 16
_MOST_CHECKS = 8  # exact checks for one sign in one search


class Systems:
    """Seeded samples of the systems with a pattern's signs, within a region. Rows of arrays are points."""

    def __init__(self, pattern: Pattern, region: Region, real: frozenset[int], effort: float) -> None:
        self.pattern, self.region, self.real, self.effort = pattern, region, sorted(real), effort
        self._parts = pattern.parts
        self._stable: dict[Point, bool] = {}
        self.cost = 1 + sum(part.size**2.5 for part in self._parts) / 300

    @cached_property
    def samples(self) -> Any:
        """Points from the narrowest spread to the widest, so that the first to serve is a simple one."""
        rng, size = np.random.default_rng(0), self.region.size
        count = max(int(1000 * self.effort / self.cost), 50)
        own = [k for (row, column), k in self.pattern.generators.items() if row == column]
        limiting = np.array(
            [-(self.pattern.signs[cell] or 0) for cell in self.pattern.generators if cell[0] == cell[1]]
        )
        batches = [np.zeros((1, size))]
        for spread in _SPREADS:
            logs = spread * rng.standard_normal((count, size))
            # Strong self-limitation makes stable systems less rare.
            logs[:, own] += limiting * rng.uniform(-0.5, 1 + 1.5 * spread, (count, 1))
            batches.append(logs)
        return self._points(np.concatenate(batches), rng)

    @cached_property
    def stable_samples(self) -> Any:
        """The samples that floating point finds stable; if they are few, more from a search."""
        margins = self.margins(self.samples)
        found = self.samples[margins > 0]
        if len(found) >= _CHAINS or not len(self.samples):
            return found
        rng = np.random.default_rng(1)
        starts = self.samples[rng.permutation(len(self.samples) // 2 + 1)[:_CHAINS]]
        return np.concatenate(
            [found, *self._climb(starts, self.margins, lambda points: np.ones(len(points), bool), _CHAINS)]
        )

    def margins(self, points: Any) -> Any:
        """The least damping of any eigenvalue, from -1 to 1; positive where a point looks stable."""
        margins = np.ones(len(points))
        for part in self._parts:
            margins = np.minimum(margins, damping(matrices_at(part, points)))
        return margins

    def is_stable(self, point: Point) -> bool:
        if point not in self._stable:
            self._stable[point] = is_stable_at(self.pattern, point)
        return self._stable[point]

    def exact(self, points: Any, accept: Callable[[Point], bool]) -> Point | None:
        """The first of these points that, rounded to the fewest digits, is in the region and is accepted."""
        for values in points[:_MOST_CHECKS]:
            for digits in (1, 2, 3, 5, 12):
                point = tuple(self.region.complete([Fraction(f"{value:.{digits - 1}e}") for value in values]))
                if self.region.contains(point) and accept(point):
                    return point
        return None

    def simplified(self, point: Point, accept: Callable[[Point], bool]) -> Point:
        """A witness with as many strengths at 1 as one pass allows, so that a reader sees which ones matter."""
        for k in sorted(range(len(point)), key=lambda k: max(abs(point[k]), 1 / abs(point[k]))):
            if len(point) <= MOST_SIMPLIFIED and point[k] != 1:
                plainer = tuple(self.region.complete([*point[:k], Fraction(1), *point[k + 1 :]]))
                point = plainer if self.region.contains(plainer) and accept(plainer) else point
        return point

    def towards_positive(self, terms: Sequence[Term], stable: bool) -> Iterator[Any]:
        """Batches of points at which a polynomial looks positive, from a climb that starts at the samples."""
        starts = self.stable_samples if stable else self.samples
        powers = np.zeros((self.region.size, len(terms)))
        for column, (_, monomial) in enumerate(terms):
            np.add.at(powers[:, column], list(monomial), 1)
        factors = np.array([float(factor) for factor, _ in terms])

        def balance(points: Any) -> Any:
            """The logarithm of the positive terms over the negative ones."""
            logs = np.log(np.abs(points)) @ powers
            values = np.exp(logs - logs.max(axis=1, keepdims=True)) * factors
            if self.real:
                values *= 1 - 2 * ((points < 0) @ powers % 2)
            return np.log(np.maximum(values, 0).sum(axis=1) + 1e-300) - np.log(
                np.maximum(-values, 0).sum(axis=1) + 1e-300
            )

        def allowed(points: Any) -> Any:
            return self.margins(points) > 0 if stable else np.ones(len(points), bool)

        if len(starts):
            best = np.argsort(-balance(starts), kind="stable")[: _CHAINS // 2]
            spread = np.linspace(0, len(starts) - 1, _CHAINS // 2).astype(int)
            yield from self._climb(
                starts[np.concatenate([best, spread])], balance, allowed, 4, len(terms) / 2000
            )

    def _climb(
        self,
        points: Any,
        score: Callable[[Any], Any],
        allowed: Callable[[Any], Any],
        wanted: int,
        cost: float = 0,
    ) -> Iterator[Any]:
        """Improve each point's score by allowed steps of many sizes, and yield those that pass 0."""
        rng, points = np.random.default_rng(2), points.copy()
        scores, drift = score(points), np.zeros(points.shape)
        for _ in range(max(int(120 * self.effort / (self.cost + cost)), 3)):
            parents = np.repeat(np.arange(len(points)), _CHILDREN)
            shape = len(parents), points.shape[1]
            steps = rng.standard_normal(shape) * np.exp(rng.uniform(-2.5, 1, (shape[0], 1)))
            steps *= rng.random(shape) < rng.uniform(0.1, 1, (shape[0], 1))
            # Repeating the last good step follows the long, narrow valleys of a model with many time scales.
            steps += drift[parents] * rng.uniform(0, 2, (shape[0], 1))
            logs, inside = self.region.project(
                np.clip(np.log(np.abs(points[parents])) + steps, -_WIDEST, _WIDEST)
            )
            children = np.exp(logs) * np.sign(points[parents])
            children_scores = score(children)
            better = np.flatnonzero(inside & (children_scores > scores[parents]))
            better = better[allowed(children[better])]
            drift *= 0.5
            for child in better[np.argsort(children_scores[better], kind="stable")]:
                parent = parents[child]
                points[parent], scores[parent], drift[parent] = (
                    children[child],
                    children_scores[child],
                    steps[child],
                )
            if (passed := better[children_scores[better] > 0]).size:
                yield children[passed[np.argsort(-children_scores[passed], kind="stable")]]
                if (wanted := wanted - 1) == 0:
                    return

    def _points(self, logs: Any, rng: Any) -> Any:
        logs, inside = self.region.project(np.clip(logs, -_WIDEST, _WIDEST), clearance=1.7)
        points = np.exp(logs[inside])
        points[:, self.real] *= rng.choice([1, -1], (len(points), len(self.real)))
        return points
