"""The ticks of a plot's axes, and where a value lies along one."""

from __future__ import annotations

import math
from collections.abc import Sequence

SHARE_TICKS = (0, 0.25, 0.5, 0.75, 1)


def linear_ticks(start: float, end: float, whole: bool = False) -> list[float]:
    """A few round numbers that span a range."""
    span = max(end - start, 1 if whole else 1e-12 * (start == end))
    unit = 10.0 ** math.floor(math.log10(span / 5))
    step = max(next(unit * k for k in (1, 2, 5, 10, 20) if span / (unit * k) <= 6), 1 if whole else 0)
    first = math.floor(start / step + 1e-9)
    return [k * step for k in range(first, max(math.ceil(end / step - 1e-9), first + 1) + 1)]


def decade_ticks(start: float, end: float) -> list[float]:
    first, last = math.floor(math.log10(start) + 1e-9), math.ceil(math.log10(end) - 1e-9)
    step = max(-(-(last - first) // 5), 1)
    return [10.0**k for k in range(first, max(last, first + 1) + step, step)]


def along(ticks: Sequence[float], logarithmic: bool, value: float) -> float:
    """From 0 at the first tick to 1 at the last."""
    scale = math.log if logarithmic else float
    start, end = scale(ticks[0]), scale(ticks[-1])
    return (scale(value) - start) / (end - start)
