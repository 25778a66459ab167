"""A compiled screen for stability that solves no eigenvalue problem."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from loopanalysis.engine.compiling import compiled

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]


@compiled
def screen(size: int, rows: Integers, columns: Integers, values: Floats, margin: float) -> Integers:
    """For each row of cell values: 1 if clearly stable, -1 if clearly not, and 0 if close.

    Routh's test is made with all eigenvalues moved left, and then right, by `margin` times the largest cell.
    """
    verdicts = np.zeros(len(values), dtype=np.int64)
    matrix, minors, work = np.empty((size, size)), np.empty((size + 1, size + 1)), np.empty(size + 2)
    for draw in range(len(values)):
        largest = 1e-300
        for cell in range(len(rows)):
            largest = max(largest, abs(values[draw, cell]))
        matrix[:] = 0.0
        for cell in range(len(rows)):
            matrix[rows[cell], columns[cell]] = values[draw, cell] / largest
        _to_hessenberg(matrix, work)
        _characteristic(matrix, minors)
        if not _passes_routh(minors, margin, work):
            verdicts[draw] = -1
        elif _passes_routh(minors, -margin, work):
            verdicts[draw] = 1
    return verdicts


@compiled
def _to_hessenberg(matrix: Floats, factors: Floats) -> None:
    """Clear all below the subdiagonal by a similarity, with pivoting."""
    size = len(matrix)
    for step in range(1, size - 1):
        pivot = step
        for row in range(step + 1, size):
            if abs(matrix[row, step - 1]) > abs(matrix[pivot, step - 1]):
                pivot = row
        if matrix[pivot, step - 1] == 0:
            continue
        for k in range(size):
            matrix[pivot, k], matrix[step, k] = matrix[step, k], matrix[pivot, k]
        for k in range(size):
            matrix[k, pivot], matrix[k, step] = matrix[k, step], matrix[k, pivot]
        # Unsigned indices spare Numba its test for negative ones.
        start, end = np.uint64(step), np.uint64(size)
        for row in range(start + np.uint64(1), end):
            factor = factors[row] = matrix[row, step - 1] / matrix[step, step - 1]
            if factor:
                for k in range(start, end):
                    matrix[row, k] -= factor * matrix[start, k]
        for k in range(start + np.uint64(1), end):
            if factors[k]:
                for row in range(end):
                    matrix[row, start] += factors[k] * matrix[row, k]


@compiled
def _characteristic(matrix: Floats, minors: Floats) -> None:
    """Row k of `minors` becomes the characteristic polynomial of the leading k rows, from the constant up."""
    minors[0, 0] = 1.0
    for k in range(1, len(matrix) + 1):
        minors[k, 0] = 0.0
        for power in range(k):
            minors[k, power + 1] = minors[k - 1, power]
        chain = 1.0
        for row in range(k - 1, -1, -1):
            factor = chain * matrix[row, k - 1]
            for power in range(row + 1):
                minors[k, power] -= factor * minors[row, power]
            chain *= matrix[row, row - 1]
            if chain == 0:
                break


@compiled
def _passes_routh(minors: Floats, shift: float, work: Floats) -> bool:
    """Whether every root of the last polynomial has a real part below `shift`."""
    size = len(minors) - 1
    for k in range(size + 1):
        work[k] = minors[size, size - k]
    work[size + 1] = 0.0
    for end in range(size, 0, -1):
        for k in range(1, end + 1):
            work[k] += shift * work[k - 1]
        if work[end] <= 0:
            return False
    for k in range(1, size):
        if work[k] <= 0:
            return False
        ratio = work[k - 1] / work[k]
        for later in range(k + 1, size, 2):
            work[later] -= ratio * work[later + 1]
    return True
