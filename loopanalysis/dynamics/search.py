"""Feasible equilibria by Newton's method. Each one found is proved in interval arithmetic, but some may be missed."""

from __future__ import annotations

import math
import random
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any

import flint
import numpy as np

from loopanalysis.dynamics.algebra import Budget
from loopanalysis.dynamics.points import PRECISION, BallPoint, TermLists, Values, ball, evaluate, term_lists
from loopanalysis.dynamics.system import System
from loopanalysis.errors import TooLargeError

STARTS = 60
STEPS = 60
BUDGET = 2_000_000  # terms evaluated
_LONGEST_STEP = 2.0  # in the logarithm of an abundance
_RADIUS_BITS = 250


def search(system: System, near: Mapping[int, Fraction]) -> list[BallPoint]:
    """The equilibria that fixed starting points lead to. The first start takes the abundances in `near`."""
    rates = _Rates(system)
    found: list[tuple[Any, BallPoint]] = []
    with suppress(TooLargeError):
        for start in _starts(system.size, near):
            logs = _newton(rates, start)
            new = logs is not None and not any(np.allclose(logs, old, rtol=0, atol=1e-7) for old, _ in found)
            if new and (balls := _enclose(rates, np.exp(logs).tolist())):
                found.append((logs, BallPoint(system.algebra, dict(enumerate(balls)))))
    return [point for _, point in found]


class _Rates:
    """The per capita rates and their slopes, for floats or for balls."""

    def __init__(self, system: System) -> None:
        self.system, self.budget = system, Budget(BUDGET)
        self.rates = list(map(term_lists, system.per_capita))
        self.slopes = {cell: term_lists(slope) for cell, slope in system.slopes.items()}
        ratios = (ratio for each in (*system.per_capita, *system.slopes.values()) for ratio in each)
        self.cost = sum(len(numerator) + len(denominator) for numerator, denominator in ratios)
        self._arguments: dict[int, list[TermLists]] = {}

    def at(
        self, point: Sequence[Any], number: Callable[[Fraction], Any]
    ) -> tuple[list[Any], list[list[Any]]]:
        self.budget.spend(self.cost)
        values = Values(self.system.algebra, dict(enumerate(point)), number, self._arguments)
        slopes = [[number(Fraction(0))] * len(point) for _ in point]
        for (row, column), slope in self.slopes.items():
            slopes[row][column] = evaluate(slope, values, number)
        return [evaluate(rate, values, number) for rate in self.rates], slopes


def _starts(size: int, near: Mapping[int, Fraction]) -> Iterator[Any]:
    yield np.array([math.log(near.get(k, 1)) for k in range(size)])
    draw = random.Random(0).random
    for k in range(1, STARTS):
        # Abundances in one model tend to share a scale, so they spread round a common one.
        scale, spread = (2 * draw() - 1) * 14 * k / STARTS, 1 + k % 4
        yield np.array([scale + (2 * draw() - 1) * spread for _ in range(size)])


def _newton(rates: _Rates, logs: Any) -> Any:
    """Steps in the logarithms, so that every abundance stays positive. None unless they settle."""
    with suppress(ArithmeticError, ValueError), np.errstate(all="raise", under="ignore"):
        for _ in range(STEPS):
            point = np.exp(logs)
            values, slopes = rates.at(point.tolist(), float)
            step = np.linalg.solve(np.array(slopes) * point, values)
            length = float(np.abs(step).max())
            if not math.isfinite(length):
                return None
            logs = logs - step / max(1.0, length / _LONGEST_STEP)
            if length < 1e-10:
                return logs
    return None


def _enclose(rates: _Rates, start: Sequence[float]) -> list[Any] | None:
    """Intervals that hold exactly one equilibrium, by Krawczyk's test."""
    size = len(start)
    with flint.ctx.workprec(PRECISION), suppress(ZeroDivisionError):
        middle = flint.arb_mat(size, 1, list(start))
        for _ in range(6):
            values, slopes = rates.at(middle.entries(), ball)
            inverse = flint.arb_mat(slopes).mid().inv().mid()
            before, middle = middle, middle - inverse * flint.arb_mat(size, 1, values)
            step, middle = middle, middle.mid()
        box = [x + x * flint.arb(0, 2.0**-_RADIUS_BITS) for x in before.entries()]
        identity = flint.arb_mat(size, size, [int(i == j) for i in range(size) for j in range(size)])
        contraction = identity - inverse * flint.arb_mat(rates.at(box, ball)[1])
        image = (step + contraction * (flint.arb_mat(size, 1, box) - before)).entries()
        if all(x > 0 and y.is_finite() and x.contains_interior(y) for x, y in zip(box, image, strict=True)):
            return box
    return None
