"""The budget for counting, and the hook through which long work shows its progress."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from contextvars import ContextVar
from typing import Any, TypeVar

T = TypeVar("T")

# Roughly seconds on two cores. Work is predicted and counted, never timed, so that the same input
# gives the same result on every machine.
DEFAULT_BUDGET = 60.0

Tracker = Callable[[Iterable[Any], str, int], Iterable[Any]]
tracker: ContextVar[Tracker | None] = ContextVar("tracker", default=None)


class OverBudget(Exception):
    """A count ran past its share of work or memory. The engine catches this and tries another way."""


def tracked(steps: Iterable[T], label: str, total: int) -> Iterable[T]:
    """The same steps, shown as progress if anyone is watching."""
    track = tracker.get()
    return steps if track is None else track(steps, label, total)


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
