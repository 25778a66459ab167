"""The choice between the sweep and the dense kernel, from their predicted costs."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import TypeVar

from loopanalysis.engine.counting import dense, sweep
from loopanalysis.engine.counting.ordering import good_order, step_bound
from loopanalysis.engine.pattern import Pattern, cached_on_pattern
from loopanalysis.engine.work import OverBudget

T = TypeVar("T")

BOUND_SLACK = 30  # the bound is often this far above the truth, so a sweep is still worth a try
_PASSES = 3  # all cofactors cost about this many of the sweeps that `step_bound` bounds
_ALWAYS_ALLOWED = 0.01  # seconds: no budget is too small for a small component


def sweep_seconds(pattern: Pattern) -> float:
    """At most how long a sweep for all cofactors takes."""
    return _sweep_plan(pattern)[1]


def sweep_or_kernel(
    pattern: Pattern,
    budget: float,
    by_sweep: Callable[[Sequence[int], sweep.Allowance], T],
    by_kernel: Callable[[], T],
    kernel_runs: int = 1,
) -> T | None:
    """The result of the cheaper method, or None past the budget. `by_sweep` is given an order of the rows."""
    order, predicted = _sweep_plan(pattern)
    kernel_seconds = dense.seconds(pattern.rows, kernel_runs) if predicted > _ALWAYS_ALLOWED else math.inf
    allowed = max(min(budget, kernel_seconds), _ALWAYS_ALLOWED)
    if predicted <= allowed * (BOUND_SLACK if kernel_seconds > budget else 2):
        with suppress(OverBudget):
            return by_sweep(order, sweep.Allowance(allowed))
    return by_kernel() if kernel_seconds <= budget else None


@cached_on_pattern
def _sweep_plan(pattern: Pattern) -> tuple[list[int], float]:
    """One order for every count, and its predicted seconds. The levels need the whole diagonal."""
    filled = [row | 1 << k for k, row in enumerate(pattern.rows)]
    order = good_order(filled)
    steps = min(step_bound([filled[row] for row in order]), 10**100)
    return order, _PASSES * steps / sweep.STEPS_PER_SECOND
