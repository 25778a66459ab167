"""Exact tests of a matrix of rational numbers."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from flint import fmpq_mat

from loopanalysis.engine.counting import hurwitz
from loopanalysis.engine.pattern import Pattern
from loopanalysis.exact import to_flint


def matrix_at(pattern: Pattern, strengths: Sequence[Fraction]) -> Any:
    """A as a FLINT matrix, with one strength for each generator."""
    matrix = fmpq_mat(pattern.size, pattern.size)
    for cell, sign in pattern.signs.items():
        value = (sign or 1) * (strengths[pattern.generators[cell]] if cell in pattern.generators else 1)
        matrix[cell] = to_flint(value)
    return matrix


def scaled_coefficients(matrix: Any) -> list[int]:
    """c_0 to c_n of a positive multiple of the matrix, which have the signs of its own."""
    return [int(value) for value in matrix.numer_denom()[0].charpoly().coeffs()[::-1]]


def is_stable(matrix: Any) -> bool:
    """Whether every eigenvalue has a negative real part."""
    coefficients = scaled_coefficients(matrix)
    if any(value <= 0 for value in coefficients):
        return False
    return all(value > 0 for value in hurwitz.determinant_signs(coefficients))


def is_stable_at(pattern: Pattern, strengths: Sequence[Fraction]) -> bool:
    return all(is_stable(matrix_at(part, strengths)) for part in pattern.parts)
