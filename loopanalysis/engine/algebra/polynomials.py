"""Minors, feedback levels and Hurwitz determinants as FLINT polynomials.

Generator k is the strength of the model's k-th link. Callers check sizes first: nothing here does.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import flint

from loopanalysis.engine.bitsets import mask_of, members, submatrix
from loopanalysis.engine.counting import sweep
from loopanalysis.engine.counting.hurwitz import hurwitz_rows
from loopanalysis.engine.counting.ordering import good_order
from loopanalysis.engine.enumeration import coverable_sets
from loopanalysis.engine.matching import Minor, irreducible_blocks, principal
from loopanalysis.engine.pattern import Cell, Pattern, cached_on_pattern

Poly = Any  # flint.fmpz_mpoly
Monomial = tuple[int, ...]  # generators in rising order, each repeated for its power
Term = tuple[int, Monomial]

_TERM = re.compile(r"(-?) ?(\d*)\*?([x\d*^]*)(?: \+| |$)")


class Factored(NamedTuple):
    """A minor of -A as `sign` times the determinants of its blocks. A sign of 0 means no terms."""

    sign: int
    blocks: list[Minor]


@cached_on_pattern
def ring(pattern: Pattern) -> Any:
    return flint.fmpz_mpoly_ctx.get(("x", max(pattern.ring_size, 1)), "lex")


def cell_polynomial(pattern: Pattern, cell: Cell) -> Poly:
    """A cell of A. Where its sign is unknown, the generator carries it."""
    sign = ring(pattern).constant(pattern.signs[cell] or 1)
    return sign * ring(pattern).gen(pattern.generators[cell]) if cell in pattern.generators else sign


def monomial_of(pattern: Pattern, cells: Iterable[Cell]) -> Monomial:
    return tuple(pattern.generators[cell] for cell in cells if cell in pattern.generators)


def factor_minor(pattern: Pattern, minor: Minor, sign: int = 1) -> Factored:
    blocks = irreducible_blocks(pattern.rows, minor)
    if blocks is None:
        return Factored(0, [])
    rows = columns = swaps = 0
    for block in blocks:
        swaps += sum((rows >> row).bit_count() for row in members(block.rows))
        swaps += sum((columns >> column).bit_count() for column in members(block.columns))
        rows, columns = rows | block.rows, columns | block.columns
    return Factored(-sign if swaps % 2 else sign, blocks)


def expand(pattern: Pattern, factored: Factored) -> Poly:
    product = ring(pattern).constant(factored.sign)
    for block in sorted(factored.blocks, key=lambda block: block.rows.bit_count()):
        product *= block_polynomial(pattern, block)
    return product


@cached_on_pattern
def block_polynomial(pattern: Pattern, block: Minor) -> Poly:
    """The determinant of an irreducible minor of -A."""
    rows, columns = members(block.rows), members(block.columns)
    if len(rows) == 1:
        return -cell_polynomial(pattern, (rows[0], columns[0]))
    matrix = submatrix(pattern.rows, *block)
    order = good_order(matrix, effort=0.1)
    cells = [
        [(k, -cell_polynomial(pattern, (rows[row], columns[k]))) for k in members(matrix[row])]
        for row in order
    ]
    swaps = sum(earlier > later for k, later in enumerate(order) for earlier in order[:k])
    return _determinant(cells, ring(pattern).constant((-1) ** swaps))


@cached_on_pattern
def coefficient_polynomial(pattern: Pattern, level: int) -> Poly:
    """c_level of det(xI - A): the sum of the principal minors of -A of that size."""
    minors = (factor_minor(pattern, principal(chosen)) for chosen in coverable_sets(pattern.rows, level))
    return total((expand(pattern, minor) for minor in minors), ring(pattern).constant(0))


@cached_on_pattern
def hurwitz_polynomial(pattern: Pattern, order: int) -> Poly:
    if order == pattern.size > 1:
        return coefficient_polynomial(pattern, order) * hurwitz_polynomial(pattern, order - 1)
    coefficients = [
        coefficient_polynomial(pattern, level) for level in range(min(2 * order, pattern.size + 1))
    ]
    # By columns, the longest coefficients come in last, which saves about half of the products.
    rows = hurwitz_rows(coefficients, order)
    columns = [[(i, cell) for i, row in enumerate(rows) for j, cell in row if j == k] for k in range(order)]
    return _determinant(columns, ring(pattern).constant(1))


def _determinant(rows: Sequence[Sequence[tuple[int, Poly]]], start: Poly) -> Poly:
    """Expand row by row. A backward sweep shows which sets of columns can be completed, so no term is wasted."""
    everything = (1 << len(rows)) - 1
    masks = [mask_of(column for column, _ in row) for row in reversed(rows)]
    completable = sweep.kept_sweep(masks, sweep.Allowance(math.inf))[::-1]
    states = {0: start}
    for row, ahead in zip(rows, completable[1:], strict=True):
        after: dict[int, Poly] = {}
        for used, value in states.items():
            for column, cell in row:
                taken = used | 1 << column
                if taken != used and everything ^ taken in ahead:
                    term = value * (-cell if (used >> column).bit_count() % 2 else cell)
                    after[taken] = after[taken] + term if taken in after else term
        states = after
    return states.get(everything, 0 * start)


def total(parts: Iterable[Poly], zero: Poly) -> Poly:
    """A sum taken in pairs, since adding one by one would copy the total each time."""
    sums = [zero, *parts]
    while len(sums) > 1:
        sums = [sum(sums[k + 1 : k + 2], sums[k]) for k in range(0, len(sums), 2)]
    return sums[0]


def terms_of(polynomial: Poly) -> list[Term]:
    """The terms, read from FLINT's text: its exponent vectors would cost one object for every link."""
    terms = []
    for minus, digits, factors in _TERM.findall(str(polynomial)) if polynomial else ():
        if digits or factors:
            monomial: list[int] = []
            for factor in factors.split("*") if factors else ():
                generator, _, power = factor[1:].partition("^")
                monomial += [int(generator)] * int(power or 1)
            terms.append((int(minus + (digits or "1")), tuple(monomial)))
    return terms
