"""How strengths are drawn, split into blocks that nothing ties together."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from loopanalysis.engine.deciding.region import Constraint, Region, log_of
from loopanalysis.errors import QueryError
from loopanalysis.exact import signum
from loopanalysis.model.distribution import Distribution

_RAREST = 1e-4  # share of draws that meet a set of assumptions
_TRIAL = 10_000
_MOST_AT_ONCE = 200_000


@dataclass(frozen=True)
class Switch:
    """Links that are present or absent together. With no chance, they share the one that is drawn each time."""

    generators: tuple[int, ...]
    chance: float | None


@dataclass(frozen=True)
class Prior:
    """The distribution of each generator, and what holds between them. Those in `real` take either sign.

    `followers` are not drawn. Each has an equality that gives it from generators that are.
    """

    distributions: Sequence[Distribution]
    switches: Sequence[Switch]
    constraints: Sequence[Constraint]
    real: frozenset[int]
    followers: Mapping[int, Constraint] = field(default_factory=dict)

    @cached_property
    def fixed(self) -> dict[int, Fraction]:
        """The generators that are drawn at one value."""
        drawn = ((k, d) for k, d in enumerate(self.distributions) if k not in self.followers)
        return {k: d.low for k, d in drawn if d.kind == "fixed"}

    @cached_property
    def solved(self) -> dict[int, tuple[Fraction, dict[int, int]]]:
        """The followers' equalities without roots. Where a is the root of b, this gives b as the square of a."""
        tied = {k for equality in self.followers.values() for k in _generators(equality)}
        rows = [Constraint(((k, 1),), "=", value) for k, value in self.fixed.items() if k in tied]
        for k, equality in self.followers.items():
            # A region solves for the first strength that it can.
            rows.append(
                replace(equality, exponents=tuple(sorted(equality.exponents, key=lambda e: e[0] != k)))
            )
        return Region(rows, len(self.distributions)).dependents

    def ties(self) -> list[Iterable[int]]:
        shared = [k for switch in self.switches if switch.chance is None for k in switch.generators]
        return [shared, *(switch.generators for switch in self.switches), *map(_generators, self.constraints)]

    def restricted(self, generators: Sequence[int]) -> Prior:
        """The prior of some generators, which no tie leaves, numbered afresh."""
        place = {k: new for new, k in enumerate(generators)}

        def renumbered(constraint: Constraint) -> Constraint:
            return replace(
                constraint, exponents=tuple((place[k], power) for k, power in constraint.exponents)
            )

        return Prior(
            [self.distributions[k] for k in generators],
            [
                Switch(tuple(place[k] for k in s.generators), s.chance)
                for s in self.switches
                if s.generators[0] in place
            ],
            [renumbered(c) for c in self.constraints if c.exponents and c.exponents[0][0] in place],
            frozenset(place[k] for k in self.real if k in place),
            {place[k]: renumbered(equality) for k, equality in self.followers.items() if k in place},
        )


class Drawer:
    """Draws points from a prior. A strength is 0 where its link is absent, and carries any unknown sign."""

    def __init__(self, prior: Prior) -> None:
        self.prior, self.size = prior, len(prior.distributions)
        # Assumptions that share no link are met apart: together, thirty of them would pass one draw in 10^9.
        groups = [sorted(group) for group in merge_overlapping(map(_generators, prior.constraints))]
        unswitched = replace(prior, switches=())
        parts = [(group, unswitched.restricted(group)) for group in groups]
        self._groups = [(group, part, Region(part.constraints, len(group))) for group, part in parts]

    def draw(self, rng: Any, count: int) -> Any:
        points = _independent(rng, self.prior.distributions, count)
        for group, part, region in self._groups:
            points[:, group] = _meeting(rng, part, region, count)
        shared = rng.random(count) if any(switch.chance is None for switch in self.prior.switches) else None
        for switch in self.prior.switches:
            present = rng.random(count) < (shared if switch.chance is None else switch.chance)
            points[:, switch.generators] *= present[:, None]
        for k in sorted(self.prior.real):
            points[:, k] *= rng.choice([1, -1], count)
        return points

    def rejection_work(self) -> float:
        """About how many strengths are drawn to meet the assumptions once, from a trial with a fixed seed."""
        rng, work = np.random.default_rng(0), 0.0
        for group, part, region in self._groups:
            passed = _passing(rng, part, region, _TRIAL)
            work += len(group) * _TRIAL / (len(passed) + 1)
        return work

    def exact(self, point: Any) -> list[Fraction]:
        """A point as the decimals that it prints as, with each fixed value and each equality met exactly."""
        values = [Fraction(repr(value)) for value in point.tolist()]
        for k, value in self.prior.fixed.items():
            values[k] = value * signum(values[k])
        for k, (factor, powers) in self.prior.solved.items():
            if values[k] and all(values[other] for other in powers):
                values[k] = factor
                for other, power in powers.items():
                    values[k] *= values[other] ** power
        return values


def merge_overlapping(ties: Iterable[Iterable[int]]) -> list[set[int]]:
    """The smallest disjoint sets that keep each tie whole."""
    groups: list[set[int]] = []
    for tie in filter(None, map(set, ties)):
        groups = [group for group in groups if not group & tie] + [tie.union(*(g for g in groups if g & tie))]
    return groups


def _generators(constraint: Constraint) -> list[int]:
    return [k for k, _ in constraint.exponents]


def _independent(rng: Any, distributions: Sequence[Distribution], count: int) -> Any:
    points = rng.random((count, len(distributions)))
    ends = np.array([(float(d.low), float(d.high)) for d in distributions]).reshape(-1, 2)
    logarithmic = [k for k, d in enumerate(distributions) if d.kind == "log-uniform"]
    ends[logarithmic] = np.log(ends[logarithmic])
    for k, distribution in enumerate(distributions):
        if distribution.kind == "beta":
            points[:, k] = rng.beta(*map(float, distribution.shape), count)
    points *= ends[:, 1] - ends[:, 0]
    points += ends[:, 0]
    points[:, logarithmic] = np.exp(points[:, logarithmic])
    return np.maximum(points, 1e-300, out=points)


def _meeting(rng: Any, prior: Prior, region: Region, count: int) -> Any:
    """Draws that meet the assumptions, by rejection."""
    found, kept, tried = [], 0, 0
    while kept < count:
        if tried > 100 / _RAREST and kept < _RAREST * tried:
            raise QueryError(
                "fewer than 1 draw in 10,000 meets the assumptions; give their links distributions that suit "
                "them, with a draw line or --distribution"
            )
        size = min(int(1.2 * (count - kept) * (tried + 1) / (kept + 1)) + 20, _MOST_AT_ONCE)
        found.append(_passing(rng, prior, region, size))
        kept, tried = kept + len(found[-1]), tried + size
    return np.concatenate(found)[:count] if found else np.zeros((0, region.size))


def _passing(rng: Any, prior: Prior, region: Region, tries: int) -> Any:
    points = _independent(rng, prior.distributions, tries)
    for k, equality in prior.followers.items():
        powers = dict(equality.exponents)
        own = powers.pop(k)
        others = np.log(points[:, list(powers)]) @ np.array(list(powers.values()), dtype=float)
        points[:, k] = np.exp((log_of(equality.bound) - others) / own)
    slack, holds = np.log(points) @ region.matrix.T - region.logs, np.ones(tries, dtype=bool)
    for column, constraint in zip(slack.T, region.constraints, strict=True):
        holds &= {">": column > 1e-12, ">=": column > -1e-12, "=": np.abs(column) < 1e-12}[
            constraint.relation
        ]
    return points[holds]
