"""How strengths are drawn, split into blocks that nothing ties together."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np

from loopanalysis.engine.deciding.region import Constraint, Region
from loopanalysis.errors import QueryError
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
    """The distribution of each generator, and what holds between them. Those in `real` take either sign."""

    distributions: Sequence[Distribution]
    switches: Sequence[Switch]
    constraints: Sequence[Constraint]
    real: frozenset[int]

    def ties(self) -> list[Iterable[int]]:
        shared = [k for switch in self.switches if switch.chance is None for k in switch.generators]
        return [shared, *(switch.generators for switch in self.switches), *map(_generators, self.constraints)]

    def restricted(self, generators: Sequence[int]) -> Prior:
        """The prior of some generators, which no tie leaves, numbered afresh."""
        place = {k: new for new, k in enumerate(generators)}
        return Prior(
            [self.distributions[k] for k in generators],
            [
                Switch(tuple(place[k] for k in s.generators), s.chance)
                for s in self.switches
                if s.generators[0] in place
            ],
            [
                replace(constraint, exponents=tuple((place[k], power) for k, power in constraint.exponents))
                for constraint in self.constraints
                if constraint.exponents and constraint.exponents[0][0] in place
            ],
            frozenset(place[k] for k in self.real if k in place),
        )


class Drawer:
    """Draws points from a prior. A strength is 0 where its link is absent, and carries any unknown sign."""

    def __init__(self, prior: Prior) -> None:
        self.prior, self.size = prior, len(prior.distributions)
        self.region = Region(prior.constraints, self.size)
        # Assumptions that share no link are met apart: together, thirty of them would pass one draw in 10^9.
        groups = [sorted(group) for group in merged(map(_generators, prior.constraints))]
        unswitched = replace(prior, switches=())
        self._groups = [
            (group, Region(unswitched.restricted(group).constraints, len(group))) for group in groups
        ]

    def draw(self, rng: Any, count: int) -> Any:
        points = _independent(rng, self.prior.distributions, count)
        for group, region in self._groups:
            points[:, group] = _meeting(rng, [self.prior.distributions[k] for k in group], region, count)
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
        for group, region in self._groups:
            passed = _passing(rng, [self.prior.distributions[k] for k in group], region, _TRIAL)
            work += len(group) * _TRIAL / (len(passed) + 1)
        return work

    def exact(self, point: Any) -> list[Fraction]:
        """A point as the decimals that it prints as, with each equality met exactly."""
        values = [Fraction(repr(value)) for value in point.tolist()]
        for k, (factor, powers) in self.region.dependents.items():
            if values[k] and all(values[other] for other in powers):
                values[k] = factor
                for other, power in powers.items():
                    values[k] *= values[other] ** power
        return values


def merged(ties: Iterable[Iterable[int]]) -> list[set[int]]:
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


def _meeting(rng: Any, distributions: Sequence[Distribution], region: Region, count: int) -> Any:
    """Draws that meet the assumptions, by rejection. A strength that an equality fixes follows the others."""
    found, kept, tried = [], 0, 0
    while kept < count:
        if tried > 100 / _RAREST and kept < _RAREST * tried:
            raise QueryError(
                "fewer than 1 draw in 10,000 meets the assumptions; give their links distributions that suit "
                "them, with a draw line or --distribution"
            )
        size = min(int(1.2 * (count - kept) * (tried + 1) / (kept + 1)) + 20, _MOST_AT_ONCE)
        found.append(_passing(rng, distributions, region, size))
        kept, tried = kept + len(found[-1]), tried + size
    return np.concatenate(found)[:count] if found else np.zeros((0, len(distributions)))


def _passing(rng: Any, distributions: Sequence[Distribution], region: Region, tries: int) -> Any:
    points = _independent(rng, distributions, tries)
    for k, (factor, powers) in region.dependents.items():
        points[:, k] = float(factor) * np.prod(
            points[:, list(powers)] ** np.array(list(powers.values())), axis=1
        )
    slack, holds = np.log(points) @ region.matrix.T - region.logs, np.ones(tries, dtype=bool)
    for column, constraint in zip(slack.T, region.constraints, strict=True):
        holds &= {">": column > 1e-12, ">=": column > -1e-12, "=": np.abs(column) < 1e-12}[
            constraint.relation
        ]
    return points[holds]
