"""What is shared by counts that one sweep gives together, and that the dense kernel gives one by one."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import TypeVar

from loopanalysis.engine import dense, sweep
from loopanalysis.engine.counting import _ALWAYS_ALLOWED, _BOUND_SLACK, _sweep_plan
from loopanalysis.engine.pattern import Pattern
from loopanalysis.engine.work import OverBudget

T = TypeVar("T")


def sweep_seconds(pattern: Pattern) -> float:
    """At most how long a sweep for all cofactors takes."""
    return _sweep_plan(pattern)[1]


def sweep_or_kernel(
    pattern: Pattern,
    budget: float,
    by_sweep: Callable[[Sequence[int], sweep.Allowance], T],
    by_kernel: Callable[[], T],
    kernel_runs: int,
) -> T | None:
    """The result of the cheaper method, or None past the budget. `by_sweep` is given an order of the rows."""
    order, predicted = _sweep_plan(pattern)
    start_up = dense.seconds([0] * dense.MIN_SIZE)
    kernel_seconds = start_up + max(kernel_runs, 1) * (dense.seconds(pattern.rows) - start_up)
    allowed = max(min(budget, kernel_seconds), _ALWAYS_ALLOWED)
    if predicted <= allowed * (_BOUND_SLACK if kernel_seconds > budget else 2):
        with suppress(OverBudget):
            return by_sweep(order, sweep.Allowance(allowed))
    return by_kernel() if kernel_seconds <= budget else None


def unpack(packed: int, bits: int, count: int) -> list[int]:
    """The counts that lie side by side in one integer, from the lowest up."""
    return [packed >> bits * k & (1 << bits) - 1 for k in range(count)]
