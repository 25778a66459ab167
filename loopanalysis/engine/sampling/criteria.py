"""Which stability criteria each draw fails."""

from __future__ import annotations

from functools import reduce
from operator import mul
from typing import Any

import numpy as np
from flint import fmpq_poly

from loopanalysis.engine.counting import hurwitz
from loopanalysis.engine.floating import matrices_at
from loopanalysis.engine.pattern import Pattern
from loopanalysis.engine.rational import matrix_at
from loopanalysis.engine.sampling.priors import Drawer

_NUDGE = 1e-13  # of the largest strength: some hundred times the rounding
_AGREEMENT = 0.05
_BY_CHANCE = 0.25  # a share of the draws


def failed_criteria(pattern: Pattern, points: Any, drawer: Drawer, rng: Any) -> tuple[Any, Any]:
    """For each draw and each k from 1: whether F_k >= 0, and whether Δ_k <= 0.

    Each draw is done twice, once with its matrix nudged. Where the two disagree, it is done exactly.
    """
    parts = pattern.parts
    matrices = [matrices_at(part, points) for part in parts]
    scale = np.abs(points).max(axis=1, initial=1e-300)[:, None, None]
    with np.errstate(all="ignore"):
        first = _coefficients_and_pivots([m / scale for m in matrices])
        second = _coefficients_and_pivots(
            [m / scale + _NUDGE * rng.standard_normal(m.shape) for m in matrices]
        )
        sure = (np.abs(first - second) < _AGREEMENT * np.abs(first)).all(axis=1)
    # Where a criterion is 0 at all strengths, the few draws that agree do so by chance.
    sure &= sure.mean() > _BY_CHANCE
    size = pattern.size
    levels, determinants = first[:, :size] <= 0, np.cumprod(np.sign(first[:, size:]), axis=1) <= 0
    for draw in np.flatnonzero(~sure):
        point = drawer.exact(points[draw])
        polynomial = reduce(mul, (matrix_at(part, point).charpoly() for part in parts), fmpq_poly([1]))
        coefficients = [int(value) for value in polynomial.numer().coeffs()[::-1]]
        levels[draw] = [value <= 0 for value in coefficients[1:]]
        determinants[draw] = [sign <= 0 for sign in hurwitz.determinant_signs(coefficients)]
    return levels, determinants


def _coefficients_and_pivots(blocks: list[Any]) -> Any:
    """c_1 to c_n, then the first column of Routh's table, whose running products are the Δ_k."""
    roots = np.concatenate([np.linalg.eigvals(block) for block in blocks], axis=1)
    count, size = roots.shape
    product = np.zeros((count, size + 2), dtype=complex)
    product[:, 0] = 1
    for root in roots.T:
        product[:, 1:] -= root[:, None] * product[:, :-1]
    table = product.real.copy()
    for k in range(1, size):
        table[:, k + 1 : size : 2] -= (table[:, k - 1] / table[:, k])[:, None] * table[
            :, k + 2 : size + 1 : 2
        ]
    return np.concatenate([product.real[:, 1:-1], table[:, 1:-1]], axis=1)
