"""How many bits the counts of a 0/1 matrix can have, by Bregman's bound on the permanent."""

from __future__ import annotations

import math
from collections.abc import Sequence

_MARGIN = 0.01  # bits, for rounding


def cofactor_bits(matrix: Sequence[int]) -> float:
    """For the permanent, and so for that of any minor."""
    return sum(math.log2(_row_factor(row)) for row in matrix) + _MARGIN


def level_bits(matrix: Sequence[int]) -> float:
    """For the coefficients of per(xI + M), each of which is a sum of principal minors."""
    return sum(math.log2(1 + _row_factor(row)) for row in matrix) + _MARGIN


def _row_factor(row: int) -> float:
    count = max(row.bit_count(), 1)
    return math.exp(math.lgamma(count + 1) / count)
