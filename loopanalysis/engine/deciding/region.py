"""The strengths that meet some assumptions. Each compares a product with a number, so it is linear in logarithms."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, Literal

import numpy as np
from flint import fmpz

Exponents = tuple[tuple[int, int], ...]  # (generator, power), in order, with no power of 0
Powers = tuple[tuple[int, Fraction], ...]  # (constraint, power)

_MAX_DENOMINATOR = 1000
_REFLECTIONS = 60


@dataclass(frozen=True)
class Constraint:
    """A product of powers of strengths, compared with a positive number."""

    exponents: Exponents
    relation: Literal[">", ">=", "="]
    bound: Fraction

    def holds(self, point: Sequence[Fraction]) -> bool:
        value = math.prod(point[k] ** power for k, power in self.exponents)
        return (value > self.bound and self.relation != "=") or (value == self.bound and self.relation != ">")


@dataclass(frozen=True)
class Consequence:
    """A product is above `bound` (or at least that), as a product of `powers` of the constraints shows."""

    bound: Fraction
    strict: bool
    powers: Powers


def exponents_of(above: Iterable[int], below: Iterable[int] = ()) -> Exponents:
    counts = Counter(above)
    counts.subtract(below)
    return tuple(sorted((k, power) for k, power in counts.items() if power))


def log_of(value: Fraction) -> float:
    return math.log(value.numerator) - math.log(value.denominator)


class Region:
    def __init__(self, constraints: Sequence[Constraint], size: int) -> None:
        self.constraints, self.size = list(constraints), size
        self.generators = frozenset(k for constraint in constraints for k, _ in constraint.exponents)
        self.matrix = np.zeros((len(constraints), size))
        for row, constraint in enumerate(constraints):
            for k, power in constraint.exponents:
                self.matrix[row, k] = power
        self.logs = np.array([log_of(constraint.bound) for constraint in constraints])
        self._equal = np.array([constraint.relation == "=" for constraint in constraints], dtype=bool)
        self._consequences: dict[Exponents, Consequence | None] = {}

    def contains(self, point: Sequence[Fraction]) -> bool:
        return all(constraint.holds(point) for constraint in self.constraints)

    def contradiction(self) -> list[int]:
        """Constraints whose product says that 1 > 1 or worse; nothing if there are none."""
        if not self.constraints:
            return []
        strict = np.array([constraint.relation == ">" for constraint in self.constraints])
        for gain in (self.logs, strict):
            powers = self._cancelling(gain)
            if (
                powers
                and (found := self._derive((), powers))
                and (found.bound > 1 or (found.bound == 1 and found.strict))
            ):
                return [row for row, _ in powers]
        return []

    def consequence(self, exponents: Exponents) -> Consequence | None:
        """The best lower bound on a product that the constraints give, if they give one."""
        if not all((k, power > 0) in self._directions for k, power in exponents):
            return None
        if exponents not in self._consequences:
            powers = self._best_powers(exponents)
            self._consequences[exponents] = self._derive(exponents, powers) if powers else None
        return self._consequences[exponents]

    def _best_powers(self, exponents: Exponents) -> Powers:
        # Known strengths give thousands of such products, and need no linear program.
        if all(k in self._known for k, _ in exponents):
            return tuple(
                sorted((self._known[k][0], Fraction(power, self._known[k][1])) for k, power in exponents)
            )
        wanted = np.zeros(self.size)
        wanted[[k for k, _ in exponents]] = [power for _, power in exponents]
        bounds = [(None if equal else 0, None) for equal in self._equal]
        # Among equal bounds, a strict one is worth more.
        gain = self.logs + 1e-6 * np.array([constraint.relation == ">" for constraint in self.constraints])
        return _solve(-gain, A_eq=self.matrix.T, b_eq=wanted, bounds=bounds) or _solve(
            -self.logs, A_eq=self.matrix.T, b_eq=wanted, bounds=bounds
        )

    @cached_property
    def _known(self) -> dict[int, tuple[int, int]]:
        """For each strength that an equality sets to a number: that constraint, and its power there."""
        return {
            constraint.exponents[0][0]: (row, constraint.exponents[0][1])
            for row, constraint in enumerate(self.constraints)
            if constraint.relation == "=" and len(constraint.exponents) == 1
        }

    def _derive(self, exponents: Exponents, powers: Powers) -> Consequence | None:
        """Multiply powers of the constraints, exactly; None unless that is valid and gives this product."""
        total: dict[int, Fraction] = {}
        for row, power in powers:
            if power < 0 and self.constraints[row].relation != "=":
                return None
            for k, own in self.constraints[row].exponents:
                total[k] = total.get(k, 0) + power * own
        degree = math.lcm(*(power.denominator for _, power in powers))
        if {k: power for k, power in total.items() if power} != dict(exponents) or degree > _MAX_DENOMINATOR:
            return None
        raised = math.prod(
            (self.constraints[row].bound ** int(power * degree) for row, power in powers), start=Fraction(1)
        )
        strict = any(self.constraints[row].relation == ">" for row, _ in powers)
        if not exponents:  # only its side of 1 matters
            return Consequence(raised, strict, powers)
        if root := exact_root(raised, degree):
            return Consequence(root, strict, powers)
        above, below = (int(fmpz(part * 1000**degree).root(degree)) for part in raised.as_integer_ratio())
        return Consequence(Fraction(above, below + 1), True, powers)  # a little under the irrational bound

    def _cancelling(self, gain: Any) -> Powers:
        """Powers of few constraints in whose product all strengths cancel, with the most gain."""
        signs = np.concatenate([np.ones(len(self._equal)), -np.ones(self._equal.sum())])
        rows = np.concatenate([np.arange(len(self._equal)), np.flatnonzero(self._equal)])
        logs = self.logs[rows] * signs
        gains = gain[rows] * signs
        if not gains.any():
            return ()
        powers = _solve(
            -gains / np.abs(gains).max(),
            A_eq=np.vstack([self.matrix[rows].T * signs, np.ones(len(rows))]),
            b_eq=[0] * self.size + [1],
            A_ub=[-logs],
            b_ub=[0],
        )
        return tuple((int(rows[k]), power * int(signs[k])) for k, power in powers)

    @cached_property
    def _directions(self) -> set[tuple[int, bool]]:
        return {
            (k, rising)
            for constraint in self.constraints
            for k, power in constraint.exponents
            for rising in ((True, False) if constraint.relation == "=" else (power > 0,))
        }

    @cached_property
    def equalities(self) -> list[int]:
        """The constraints that hold with equality: as they are written, or because their reverse holds too."""
        sides = {(constraint.exponents, constraint.bound) for constraint in self.constraints}
        return [
            row
            for row, c in enumerate(self.constraints)
            if c.relation == "=" or (tuple((k, -power) for k, power in c.exponents), 1 / c.bound) in sides
        ]

    @cached_property
    def dependents(self) -> dict[int, tuple[Fraction, dict[int, int]]]:
        """The strengths that equalities fix, each as a number times powers of the free ones."""
        solved: dict[int, tuple[Fraction, dict[int, int]]] = {}
        for constraint in (self.constraints[row] for row in self.equalities):
            factor, powers = _substitute(1 / constraint.bound, dict(constraint.exponents), solved)
            for k, own in powers.items():
                root = exact_root(factor ** (-1 if own > 0 else 1), abs(own))
                if root and all(power % own == 0 for power in powers.values()):
                    new = {k: (root, {other: -power // own for other, power in powers.items() if other != k})}
                    solved = {old: _substitute(*value, new) for old, value in solved.items()} | new
                    break
        return solved

    def complete(self, point: Sequence[Fraction]) -> list[Fraction]:
        """The same point, with the dependent strengths set exactly."""
        fixed = {
            k: factor * math.prod(point[other] ** power for other, power in powers.items())
            for k, (factor, powers) in self.dependents.items()
        }
        return [fixed.get(k, value) for k, value in enumerate(point)]

    def project(self, logs: Any, clearance: float = 0.02) -> tuple[Any, Any]:
        """Move points, given as logarithms, into the region by reflecting them; and say which arrived."""
        if not self.constraints:
            return logs, np.ones(len(logs), dtype=bool)
        basis, offset = np.eye(self.size), np.zeros(self.size)
        for k, (factor, powers) in self.dependents.items():
            basis[k], offset[k] = 0, log_of(factor)
            basis[k, list(powers)] = list(powers.values())
        normals, limits = self.matrix @ basis, self.logs - self.matrix @ offset
        lengths = (normals**2).sum(axis=1)
        logs, active = logs.copy(), np.flatnonzero(lengths > 0)
        for _ in range(_REFLECTIONS):
            clearance *= 0.8
            if not (logs @ normals[active].T <= limits[active]).any():
                break
            for row in active:
                short = limits[row] - logs @ normals[row]
                logs += np.outer(
                    np.where(short >= 0, 1.6 * short + clearance, 0) / lengths[row], normals[row]
                )
        logs, inside = logs @ basis.T + offset, (logs @ normals[active].T > limits[active]).all(axis=1)
        return np.clip(logs, -300, 300), inside


def eliminated(equality: Constraint, k: int, solved: Constraint) -> Constraint:
    """An equality without strength k, which `solved` gives. The powers stay whole, and as low as they can."""
    own, other = dict(equality.exponents), dict(solved.exponents)
    if k not in own:
        return equality
    powers = {j: own.get(j, 0) * other[k] - other.get(j, 0) * own[k] for j in sorted(own | other)}
    bound, common = equality.bound ** other[k] / solved.bound ** own[k], math.gcd(*powers.values()) or 1
    root = exact_root(bound, common)
    exponents = tuple((j, power // common if root else power) for j, power in powers.items() if power)
    return Constraint(exponents, "=", root or bound)


def exact_root(value: Fraction, degree: int) -> Fraction | None:
    root = Fraction(int(fmpz(value.numerator).root(degree)), int(fmpz(value.denominator).root(degree)))
    return root if root**degree == value else None


def _substitute(
    factor: Fraction, powers: Mapping[int, int], solved: Mapping[int, tuple[Fraction, dict[int, int]]]
) -> tuple[Fraction, dict[int, int]]:
    total: Counter[int] = Counter()
    for k, power in powers.items():
        own_factor, own = solved.get(k, (Fraction(1), {k: 1}))
        factor *= own_factor**power
        total.update({other: power * inner for other, inner in own.items()})
    return factor, {k: power for k, power in total.items() if power}


def _solve(cost: Any, **constraints: Any) -> Powers:
    """A linear program's solution as simple fractions, which the caller must check; nothing if it has none."""
    from scipy.optimize import linprog

    result = linprog(cost, method="highs-ds", **constraints)
    if result.status != 0:
        return ()
    fractions = ((k, Fraction(value).limit_denominator(_MAX_DENOMINATOR)) for k, value in enumerate(result.x))
    return tuple((k, value) for k, value in fractions if value)
