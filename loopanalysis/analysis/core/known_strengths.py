"""Polynomials with the known strengths put in, so that only the unknown ones stay as symbols."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

import flint

from loopanalysis.engine.algebra import polynomials
from loopanalysis.engine.algebra.polynomials import Monomial, Poly, terms_of
from loopanalysis.engine.bitsets import members
from loopanalysis.engine.counting.hurwitz import hurwitz_rows
from loopanalysis.engine.matching import Minor
from loopanalysis.engine.pattern import Cell, Pattern, cached_on_pattern
from loopanalysis.exact import fraction, to_flint
from loopanalysis.model import Model

_MOST_STEPS = 50_000_000  # operations on terms

Known = Mapping[int, Fraction]


class Scaled(NamedTuple):
    """A polynomial with whole coefficients, over a positive number."""

    polynomial: Poly
    divisor: int


class Resolvent(NamedTuple):
    """adj(-A) and the coefficients of det(λI - A), for A times the `scale` that makes its numbers whole."""

    adjoint: list[list[Poly]]
    coefficients: list[Poly]
    scale: int
    unknowns: int


def known_strengths(model: Model) -> dict[int, Fraction]:
    """By generator. A strength is of no use where the sign is unknown."""
    return {
        k: Fraction(link.strength) for k, link in enumerate(model.all_links) if link.strength and link.sign
    }


def put_in(polynomial: Poly, known: Known) -> Scaled:
    sums: defaultdict[Monomial, Fraction] = defaultdict(Fraction)
    for factor, monomial in terms_of(polynomial):
        rest = tuple(k for k in monomial if k not in known)
        sums[rest] += factor * math.prod(known[k] for k in monomial if k in known)
    ring, divisor = polynomial.context(), math.lcm(*(value.denominator for value in sums.values()))
    parts = (
        math.prod(map(ring.gen, rest), start=ring.constant(int(value * divisor)))
        for rest, value in sums.items()
    )
    return Scaled(polynomials.total(parts, ring.constant(0)), divisor)


def resolvent(pattern: Pattern, known: Known) -> Resolvent | None:
    """By Faddeev and LeVerrier's recurrence, which lists no cycles: n² products for each link.

    Terms may double with each unknown strength, so with many this gives None.
    """
    return _resolvent(pattern, tuple(known.items()))


@cached_on_pattern
def _resolvent(pattern: Pattern, values: tuple[tuple[int, Fraction], ...]) -> Resolvent | None:
    known, size, ring = dict(values), pattern.size, polynomials.ring(pattern)
    unknowns = sum(k not in known for k in pattern.generators.values())
    if size**2 * len(pattern.signs) * (10 + 2**unknowns) > _MOST_STEPS:
        return None
    scale, zero = math.lcm(*(value.denominator for value in known.values())), ring.constant(0)
    cells = {
        cell: ring.constant(int(value * scale))
        if (value := _value(pattern, cell, known))
        else scale * polynomials.cell_polynomial(pattern, cell)
        for cell in pattern.signs
    }
    coefficients, product = [ring.constant(1)], [[zero] * size for _ in range(size)]
    for level in range(1, size + 1):
        adjoint = product
        for k in range(size):
            adjoint[k][k] = adjoint[k][k] + coefficients[-1]
        rows = ([(cells[i, k], adjoint[k]) for k in members(pattern.rows[i])] for i in range(size))
        product = [[sum((cell * other[j] for cell, other in row), zero) for j in range(size)] for row in rows]
        coefficients.append(-sum((product[k][k] for k in range(size)), zero) / level)
    return Resolvent(adjoint, coefficients, scale, unknowns)


def hurwitz_determinant(found: Resolvent, order: int) -> Scaled | None:
    """By Bareiss's elimination; None where the unknown strengths could make it too long."""
    if order**3 * (order + 1) ** (2 * found.unknowns) > _MOST_STEPS:
        return None
    zero, previous, sign = 0 * found.coefficients[0], found.coefficients[0], 1
    rows = [[dict(row).get(j, zero) for j in range(order)] for row in hurwitz_rows(found.coefficients, order)]
    while rows:
        place = next((k for k, row in enumerate(rows) if row[0]), None)
        if place is None:
            return Scaled(zero, 1)
        pivot, sign = rows.pop(place), sign * (-1) ** place
        rows = [
            [(pivot[0] * row[j] - row[0] * pivot[j]) / previous for j in range(1, len(row))] for row in rows
        ]
        previous = pivot[0]
    return Scaled(sign * previous, found.scale ** (order * (order + 1) // 2))


def product_value(pattern: Pattern, cells: Sequence[Cell], known: Known) -> Fraction | None:
    """The product of some cells of A; None unless each is known."""
    values = [_value(pattern, cell, known) for cell in cells]
    return None if None in values else math.prod(filter(None, values), start=Fraction(1))


def minor_value(pattern: Pattern, minor: Minor, known: Known) -> Fraction | None:
    """A minor of -A; None unless each link in its terms is known. The cost is that of a determinant."""
    factored = polynomials.factor_minor(pattern, minor)
    result = Fraction(factored.sign)
    for block in factored.blocks:
        rows, columns = members(block.rows), members(block.columns)
        values = [
            _value(pattern, (i, j), known) if (i, j) in pattern.signs else 0 for i in rows for j in columns
        ]
        if None in values:
            return None
        entries = [-to_flint(value or 0) for value in values]
        determinant = flint.fmpq_mat(len(rows), len(rows), entries).det()
        result *= fraction(determinant)
    return result


def _value(pattern: Pattern, cell: Cell, known: Known) -> Fraction | None:
    strength = known.get(pattern.generators[cell]) if cell in pattern.generators else Fraction(1)
    return strength and (pattern.signs[cell] or 0) * strength
