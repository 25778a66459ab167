"""The Hurwitz matrix H[i,j] = c_(2j-i), and the determinants and permanents of its leading minors."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from math import comb, inf, prod
from typing import TypeVar

import flint
from flint import fmpz, fmpz_mat

from loopanalysis.engine.counting import sweep
from loopanalysis.engine.counting.net import net_coefficients
from loopanalysis.engine.counting.terms import level_terms
from loopanalysis.engine.pattern import Pattern, cached_on_pattern
from loopanalysis.engine.work import OverBudget, tracked
from loopanalysis.exact import signum

T = TypeVar("T")

_CHEAP_ORDER = 16  # up to here, the permanents cost little at any size


def hurwitz_rows(coefficients: Sequence[T], order: int) -> list[list[tuple[int, T]]]:
    """Each row of the leading minor as its (column, coefficient) pairs, columns from 0, zeros left out."""
    return [
        [
            (j - 1, coefficients[2 * j - i])
            for j in range(1, order + 1)
            if 0 <= 2 * j - i < len(coefficients) and coefficients[2 * j - i] != 0
        ]
        for i in range(1, order + 1)
    ]


@cached_on_pattern
def net_determinants(pattern: Pattern, budget: float) -> list[int | None]:
    return determinants(net_coefficients(pattern, budget))


@cached_on_pattern
def absolute_determinants(pattern: Pattern, budget: float) -> Sequence[int | None]:
    counts = level_terms(pattern, budget)
    return permanents(counts, budget) if counts else [None] * pattern.size


def product_count(counts: Sequence[int], order: int) -> tuple[int, bool]:
    """The products in one determinant, and whether that is exact; at high orders it is a bound."""
    if order <= _CHEAP_ORDER:
        return _leading_permanents(counts, order)[-1], True
    return prod(sum(count for _, count in row) for row in hurwitz_rows(counts, order)), False


def determinants(coefficients: Sequence[int | None]) -> list[int | None]:
    """Δ_1 to Δ_n from c_0 to c_n; None from the first that needs an unknown coefficient."""
    size = len(coefficients) - 1
    known = coefficients.index(None) // 2 if None in coefficients else size
    values = [value or 0 for value in coefficients]
    found = _routh(values, known)
    for order in tracked(range(len(found) + 1, known + 1), "Hurwitz determinants", known - len(found)):
        found.append(found[-1] * values[size] if order == size else _determinant(values, order))
    return [*found, *[None] * (size - known)]


def determinant_signs(coefficients: Sequence[int]) -> list[int]:
    """The signs of Δ_1 to Δ_n, where c_0 is positive. Intervals settle most without the huge exact values."""
    with flint.ctx.workprec(64 + 8 * len(coefficients)):
        table, signs = [flint.arb(value) for value in coefficients], [1]
        for k in range(1, len(table)):
            if not (table[k] > 0 or table[k] < 0):
                return [signum(value or 0) for value in determinants(coefficients)]
            signs.append(signs[-1] if table[k] > 0 else -signs[-1])
            ratio = table[k - 1] / table[k]
            for later in range(k + 1, len(table) - 1, 2):
                table[later] -= ratio * table[later + 1]
        return signs[1:]


def _routh(coefficients: Sequence[int], orders: int) -> list[int]:
    """Routh's table without fractions, whose first column is the Δ_k. It ends where it would divide by 0."""
    above, row = [fmpz(c) for c in coefficients[::2]], [fmpz(c) for c in coefficients[1::2]]
    found = [fmpz(1), fmpz(1)]
    while len(found) - 2 < orders:
        row += [fmpz(0)] * (len(above) + 1 - len(row))
        found.append(row[0])
        if found[-2] and not any(row):  # a row of zeros makes every later minor 0
            found += [fmpz(0)] * (orders + 2 - len(found))
        if not found[-3]:
            break
        above, row = (
            row[:-1],
            [(row[0] * above[k] - above[0] * row[k]) // found[-3] for k in range(1, len(above))],
        )
    return list(map(int, found[2:]))


def _determinant(coefficients: Sequence[int], order: int) -> int:
    matrix = fmpz_mat(order, order)
    for i, row in enumerate(hurwitz_rows(coefficients, order)):
        for j, value in row:
            matrix[i, j] = value
    return int(matrix.det())


def permanents(counts: Sequence[int], budget: float) -> list[int | None]:
    """The number of terms in Δ_1 to Δ_n, before any cancel; None for the orders past the budget."""
    size = len(counts) - 1
    found: list[int] = []
    if size > _CHEAP_ORDER and _seconds(counts) <= budget:
        with suppress(OverBudget):
            found = _leading_permanents(counts, size)
    found = found or _leading_permanents(counts, min(size, _CHEAP_ORDER))
    return [*found, *[None] * (size - len(found))]


def _seconds(counts: Sequence[int]) -> float:
    """Half of the columns are open at a time, and each step multiplies two long integers."""
    size = len(counts) - 1
    if size > 80:
        return inf
    steps = sum(comb(size // 2 + 1, row // 2) for row in range(size)) * size / 4
    return steps * (1 + size * max(counts).bit_length() / 3000) / sweep.STEPS_PER_SECOND


def _leading_permanents(counts: Sequence[int], orders: int) -> list[int]:
    rows = [[(1 << column, count) for column, count in row] for row in hurwitz_rows(counts, orders)]
    layers = tracked(sweep.weighted_sweep(rows, sweep.Allowance(inf)), "Hurwitz determinants", orders + 1)
    return [states.get((1 << order) - 1, 0) for order, states in enumerate(layers)][1:]
