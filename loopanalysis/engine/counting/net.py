"""Net values: the adjoint, determinants and characteristic polynomial of the sign matrix, exactly.

A value is None where a link of unknown sign is in one of its terms.
"""

from __future__ import annotations

import random
from typing import Any

from flint import fmpz_mat

from loopanalysis.engine.bitsets import layers, members
from loopanalysis.engine.counting.terms import level_terms
from loopanalysis.engine.matching import Minor, cofactor, holds_cell, irreducible_blocks
from loopanalysis.engine.pattern import Pattern, cached_on_pattern, known_part


def negated(pattern: Pattern, minor: Minor) -> Any:
    """A minor of -A as a FLINT matrix, with 0 for each unknown sign."""
    signs, columns = pattern.signs, members(minor.columns)
    cells = [-(signs.get((row, column)) or 0) for row in members(minor.rows) for column in columns]
    return fmpz_mat(len(columns), len(columns), cells)


def has_unknown_term(pattern: Pattern, minor: Minor) -> bool:
    return bool(pattern.unknown) and holds_cell(
        irreducible_blocks(pattern.rows, minor) or [], pattern.unknown
    )


def net_minor(pattern: Pattern, minor: Minor) -> int | None:
    """The determinant of a minor of -A."""
    return None if has_unknown_term(pattern, minor) else int(negated(pattern, minor).det())


def least_terms(pattern: Pattern, minor: Minor) -> int:
    """A quick lower bound on a minor's number of terms: no choice of signs gives a larger determinant."""
    rng, columns = random.Random(0), members(minor.columns)
    cells = [pattern.rows[row] >> column & 1 for row in members(minor.rows) for column in columns]
    draws = ([cell and rng.choice((1, -1)) for cell in cells] for _ in range(8))
    return max(1, *(abs(int(fmpz_mat(len(columns), len(columns), draw).det())) for draw in draws))


@cached_on_pattern
def net_adjoint(pattern: Pattern) -> list[list[int | None]]:
    """adj(-A), by [of][to]."""
    size = pattern.size
    values = [int(value) for value in _adjugate(pattern).entries()]
    return [
        [
            None if has_unknown_term(pattern, cofactor(size, i, j)) else values[i * size + j]
            for j in range(size)
        ]
        if pattern.unknown
        else list(values[i * size : (i + 1) * size])
        for i in range(size)
    ]


def _adjugate(pattern: Pattern) -> Any:
    size = pattern.size
    matrix = negated(pattern, Minor(pattern.everything, pattern.everything))
    if determinant := matrix.det():
        return (matrix.inv() * determinant).numer_denom()[0]
    right, nullity = matrix.nullspace()
    if nullity > 1:
        return fmpz_mat(size, size)
    # At rank n - 1 the adjugate is the product of the two null vectors, scaled to match any one cofactor.
    left = matrix.transpose().nullspace()[0]
    i, j = (next(k for k in range(size) if vector[k, 0]) for vector in (right, left))
    entry = (-1) ** (i + j) * negated(pattern, cofactor(size, i, j)).det()
    scale = right[i, 0] * left[j, 0]
    return fmpz_mat([[right[r, 0] * left[c, 0] * entry // scale for c in range(size)] for r in range(size)])


@cached_on_pattern
def net_coefficients(pattern: Pattern, budget: float) -> list[int | None]:
    """c_0 to c_n of det(xI - A)."""
    matrix = -negated(pattern, Minor(pattern.everything, pattern.everything))
    values = [int(value) for value in matrix.charpoly().coeffs()[::-1]]
    unknown = _levels_with_unknown_terms(pattern, budget) if pattern.unknown else ()
    return [None if level in unknown else value for level, value in enumerate(values)]


def _levels_with_unknown_terms(pattern: Pattern, budget: float) -> set[int]:
    known = known_part(pattern)
    all_terms = level_terms(pattern, budget)
    known_terms = all_terms and level_terms(known, budget)
    if all_terms and known_terms:
        return {level for level, count in enumerate(all_terms) if count != known_terms[level]}
    # Without counts, every level that is long enough for a loop through such a link may hold one.
    lengths = [
        steps + 1
        for row, column in pattern.unknown
        for steps, layer in enumerate(layers(pattern.rows, column, pattern.everything))
        if layer >> row & 1
    ]
    return set(range(min(lengths), pattern.size + 1)) if lengths else set()
