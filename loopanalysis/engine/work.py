"""How long work runs: its budget, its workers, and the hook through which it shows progress."""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TYPE_CHECKING, Any, TypeVar

if TYPE_CHECKING:
    from concurrent.futures import Executor

T = TypeVar("T")

# Roughly seconds on two cores. Work is predicted and counted, never timed, so that the same input
# gives the same result on every machine.
DEFAULT_BUDGET = 60.0

Tracker = Callable[[Iterable[Any], str, int], Iterable[Any]]
tracker: ContextVar[Tracker | None] = ContextVar("tracker", default=None)
_executor: ContextVar[Executor | None] = ContextVar("executor", default=None)
_MOST_WAITING = 256  # jobs sent to another executor


class OverBudget(Exception):
    """A count ran past its share of work or memory. The engine catches this and tries another way."""


def tracked(steps: Iterable[T], label: str, total: int) -> Iterable[T]:
    """The same steps, shown as progress if anyone is watching."""
    track = tracker.get()
    return steps if track is None else track(steps, label, total)


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def workers(executor: Executor | None) -> Iterator[None]:
    """Within this block, simulations and dense counts run on an executor, such as Dask's or a process pool.

    The results are the same with any number of workers.

    Parameters
    ----------
    executor : concurrent.futures.Executor or None
        With None, nothing changes.

    Returns
    -------
    context manager
        For a `with` statement.

    Examples
    --------
    >>> import loopanalysis as la
    >>> from concurrent.futures import ThreadPoolExecutor
    >>> with ThreadPoolExecutor(2) as pool, la.workers(pool):
    ...     la.simulate(la.parse("Hare *-> Lynx\\nself-limit: Hare"), draws=100).draws
    100
    """
    token = _executor.set(executor or _executor.get())
    try:
        yield
    finally:
        _executor.reset(token)


def in_parallel(function: Callable[[int], T], jobs: range, label: str) -> Iterator[T]:
    """The results in order, from the chosen executor or else from threads. Few wait at a time, so memory stays flat."""
    from concurrent.futures import ThreadPoolExecutor

    chosen = _executor.get()
    executor, window = chosen or ThreadPoolExecutor(cores()), _MOST_WAITING if chosen else 4 * cores()
    waiting = deque(executor.submit(function, job) for job in jobs[:window])
    try:
        for job in tracked(range(len(jobs)), label, len(jobs)):
            result = waiting[0].result()
            waiting.popleft()
            waiting.extend(
                executor.submit(function, later) for later in jobs[job + window : job + window + 1]
            )
            yield result
    finally:
        for future in waiting:
            future.cancel()
        if chosen is None:
            executor.shutdown(wait=False)
