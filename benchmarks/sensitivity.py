"""Admissible intervals and the steps of NS for every link, against stepping each error through 1,000 values."""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import Any

import numpy as np
from harness import FIELD_MODELS, best_time, require, run

import loopanalysis as la

VALUES = 1000
CUT = 10


def errors(strength: float) -> Any:
    """From just short of the link's zero to ten times its size."""
    return strength * (-1 + (CUT + 1) * (np.arange(VALUES) + 0.5) / VALUES)


def one_by_one(stack: Any) -> tuple[Any, Any]:
    return np.array([np.linalg.eigvals(a) for a in stack]), np.array([np.linalg.inv(a) for a in stack])


def batched(stack: Any) -> tuple[Any, Any]:
    """The harder comparison: all of the time is LAPACK's, and none is Python's."""
    return np.linalg.eigvals(stack), np.linalg.inv(stack)


def stepped(matrix: Any, solve: Callable[[Any], tuple[Any, Any]]) -> list[tuple[Any, Any]]:
    """For each link and error: whether the matrix is stable, and which signs of its inverse differ."""
    signs, found = np.sign(np.linalg.inv(matrix)), []
    for row, column in zip(*np.nonzero(matrix), strict=True):
        stack = np.tile(matrix, (VALUES, 1, 1))
        stack[:, row, column] += errors(matrix[row, column])
        eigenvalues, inverses = solve(stack)
        found.append((eigenvalues.real.max(axis=1) < 0, np.sign(inverses) != signs))
    return found


def exact(model: la.Model) -> list[Any]:
    fresh = la.Model(model.variables, model.links)
    return [(link, link.interval, link.steps) for link in la.sensitivity(fresh).links]


def agree(ours: Any, stable: Any, switched: Any) -> bool:
    """Stable inside the interval and not at the first value past an end; and the same switches at each value."""
    link, (low, high), steps = ours
    values = errors(float(link.strength))
    inside = (low < values) & (values < high)
    past = [
        side[np.argmin(np.abs(values[side]))]
        for side in map(np.flatnonzero, (values < low, values > high))
        if len(side)
    ]
    expected = np.zeros((VALUES, switched[0].size), dtype=bool)
    for step in steps:
        expected[:, step.entries] = (values / float(step) >= 1)[:, None]
    same = expected == switched.reshape(VALUES, -1)
    return bool(stable[inside].all() and not stable[past].any() and same[inside].all())


def ecoli() -> list[tuple[str, float, float, float]]:
    model = la.load(FIELD_MODELS / "matrix" / "ecoli-jacobian.csv")
    ours, results = best_time(lambda: exact(model))
    rows = []
    for name, solve in (("one by one", one_by_one), ("in batches", batched)):
        start = time.perf_counter()
        expected = stepped(np.array(la.direct_effects(model)), solve)
        theirs = time.perf_counter() - start
        for result, reference in zip(results, expected, strict=True):
            require(agree(result, *reference), str(result[0].link))
        rows.append((f"all {len(results)} links of ecoli-jacobian; stepping, {name}", ours, theirs, 100.0))
    return rows


if __name__ == "__main__":
    run({"ecoli": ecoli})
