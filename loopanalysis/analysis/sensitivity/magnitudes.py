"""How far the inverse moves as a link grows without bound (Sect. 3.3).

It moves by C[:,k] C[l,:] / C[l,k], so a link with C[l,k] = 0 has no limit and is left out of every sum.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from flint import arb, ctx, fmpq

from loopanalysis.engine.pattern import Cell
from loopanalysis.engine.sensitivity.rank_one import Inverse


@dataclass(frozen=True)
class SpectralBounds:
    """`total` is the sum over links of the squared spectral norm of that move, in floating point.

    `upper` is the bound of Theorem 3.7, taken over the entries of C that are not 0. `lower` is that of
    Theorem 3.8, and None unless every entry of A and of C is nonzero, as the theorem requires.
    """

    total: float
    upper: float
    lower: float | None


def relative_moves(inverse: Inverse, cells: Sequence[Cell]) -> list[Any]:
    """Each link's term of MRS as a FLINT rational (Eq. 3.21); None where it has no limit."""
    sizes = np.abs(inverse.numerators)
    columns, rows, whole = sizes.sum(axis=0), sizes.sum(axis=1), sizes.sum()
    return [
        fmpq(columns[row] * rows[column], sizes[column, row] * whole) if sizes[column, row] else None
        for row, column in cells
    ]


def spectral_bounds(inverse: Inverse, cells: Sequence[Cell]) -> SpectralBounds:
    # Balls have no limit on their exponent, and fourth powers soon outgrow a float.
    with ctx.workprec(64):
        balls = [(arb(value) / inverse.denominator) for value in inverse.numerators.ravel()]
        squares = np.fromiter((ball * ball for ball in balls), dtype=object).reshape(inverse.signs.shape)
        columns, rows = squares.sum(axis=0), squares.sum(axis=1)
        bounded = [(row, column) for row, column in cells if inverse.signs[column, row]]
        total = sum(columns[row] * rows[column] / squares[column, row] for row, column in bounded)
        nonzero = [square.mid() for square in squares[inverse.signs != 0]]
        upper, lower = squares.sum() ** 2 / min(nonzero), None
        if len(cells) == len(nonzero) == squares.size:
            lower = float(arb(float(np.linalg.norm(inverse.floats, 2))) ** 4 / max(nonzero))
        return SpectralBounds(float(total), float(upper), lower)
