"""Unbiased estimates of a 0/1 matrix's permanent and of all its cofactors' permanents.

Give each cell a random phase. The cross terms of |det|² then average to 0, and its mean is the
permanent (Karmarkar, Karp, Lipton, Lovász and Luby 1993). One inverse gives all the cofactors.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from loopanalysis.engine.bitsets import zeros_and_ones
from loopanalysis.engine.matching import nonzero_cofactors, perfect_matching, principal
from loopanalysis.engine.work import tracked

BATCHES = 32
_T_QUANTILE = 2.2  # Student's 97.5% point for 32 batches is 2.04; the rest allows for skew
_MAX_DRAWS_IN_BATCH = 1000
_MAX_CELLS_AT_ONCE = 2_000_000
# With fewer effective draws, a few huge ones make the sum, and no interval can be trusted.
_MIN_EFFECTIVE_DRAWS = 50
_PRECISION_BITS = 40

Batch = tuple[list[list[int]], int]  # the cofactors' permanents by [row][column], and the permanent


def batches(matrix: Sequence[int], seed: int | Sequence[int] = 0) -> list[Batch] | None:
    """Independent estimates, or None if they are too noisy to be of use."""
    size = len(matrix)
    cells, nonzero = _array(matrix), _array(nonzero_cofactors(matrix))
    if not nonzero.any():
        return [(np.zeros((size, size), dtype=int).tolist(), 0)] * BATCHES
    singular = perfect_matching(matrix, principal((1 << size) - 1)) is None
    draws = max(4, min(_MAX_DRAWS_IN_BATCH, 10**8 // size**3, _MAX_CELLS_AT_ONCE // size**2))
    if draws * BATCHES < 10 * _MIN_EFFECTIVE_DRAWS:
        return None
    rng = np.random.default_rng(seed)
    means, squares, scale = [], np.zeros((size, size)), None
    for _ in tracked(range(BATCHES), "Estimating counts", BATCHES):
        phased = np.zeros((draws, size, size), dtype=complex)
        angles = rng.random((draws, cells.sum()), dtype=np.float32) * np.float32(2 * np.pi)
        phased[:, cells] = np.cos(angles) + 1j * np.sin(angles)
        logs, shapes = _squared_cofactors(phased, singular)
        scale = int(logs.max() / math.log(2)) if scale is None else scale
        factors = np.exp(logs - scale * math.log(2))
        values = shapes * factors[:, None, None] * nonzero
        means.append((values.mean(axis=0), 0.0 if singular else factors.mean()))
        squares += (values**2).sum(axis=0)
        # An early look, with a lower bar, gives up on a hopeless model sooner.
        if needed := {BATCHES // 4: _MIN_EFFECTIVE_DRAWS / 8, BATCHES: _MIN_EFFECTIVE_DRAWS}.get(len(means)):
            sums = draws * np.sum([mean for mean, _ in means], axis=0)
            if np.median(sums[nonzero] ** 2 / squares[nonzero]) < needed:
                return None
    return [
        ([[_whole(x, scale) for x in row] for row in mean.tolist()], _whole(per, scale))
        for mean, per in means
    ]


def interval(values: Sequence[int]) -> tuple[int, int, int]:
    """The mean of the batches, and the ends of its 95% interval, taken on a log scale."""
    count, total = len(values), sum(values)
    if not total:
        return 0, 0, 0
    spread = (count * sum(value * value for value in values) - total * total) / (total * total * (count - 1))
    stretch = round(math.exp(_T_QUANTILE * math.sqrt(spread)) * 2**_PRECISION_BITS)
    low = (total << _PRECISION_BITS) // (count * stretch)
    high = -(-total * stretch // (count << _PRECISION_BITS))
    return (total + count // 2) // count, low, high


def _squared_cofactors(matrices: Any, singular: bool) -> tuple[Any, Any]:
    """|cofactors|² of each matrix, as the logarithm of a scale and a matrix of multiples of it."""
    if not singular:
        inverse = np.linalg.inv(matrices).transpose(0, 2, 1)
        return 2 * np.linalg.slogdet(matrices)[1], inverse.real**2 + inverse.imag**2
    left, values, right = np.linalg.svd(matrices)
    outer = np.abs(left[:, :, -1, None] * right[:, None, -1, :]) ** 2
    return 2 * np.log(values[:, :-1]).sum(axis=1), outer


def _array(masks: Sequence[int]) -> Any:
    return np.array(zeros_and_ones(masks), dtype=bool)


def _whole(value: float, scale: Any) -> int:
    """value × 2^scale, rounded, without overflow."""
    shift = max(scale - 200, 0)
    return round(math.ldexp(value, scale - shift)) << shift
