"""The sign of an expression where every abundance is positive, or the inequality that decides it."""

from __future__ import annotations

import math
from functools import reduce
from typing import NamedTuple

from loopanalysis.dynamics.algebra import Algebra, Expression, Poly, Term, terms

_MOST_FACTORED = 500  # terms


class Positivity(NamedTuple):
    """An expression is positive exactly when `polynomial` is, and none of `nonzero` is 0."""

    polynomial: Poly
    nonzero: tuple[Poly, ...]


def sign_of(algebra: Algebra, expression: Expression) -> int | None:
    """1, -1 or 0 where that holds for all values of the symbols; else None."""
    if len(expression) > 1:
        signs = {sign_of(algebra, (ratio,)) for ratio in expression}
        if signs in ({1}, {-1}):
            return signs.pop()
    polynomial, nonzero = positivity(algebra, expression)
    return None if nonzero else shared_sign(algebra, polynomial)


def positivity(algebra: Algebra, expression: Expression) -> Positivity:
    """Factors of fixed sign drop out. A denominator counts as a factor, and is never 0."""
    numerator, denominator = algebra.together(expression)
    product, nonzero = algebra.one, []
    for polynomial in (numerator, denominator):
        if (sign := shared_sign(algebra, polynomial)) is not None:
            product *= sign
            continue
        constant, factors = factorise(algebra, polynomial)
        product *= 1 if constant > 0 else -1
        for factor, power in factors:
            if sign := shared_sign(algebra, factor):
                product *= sign**power
            elif power % 2:
                product = algebra.times(product, factor)
            elif polynomial is numerator:
                nonzero.append(factor)
    return Positivity(product, tuple(nonzero))


def vanishing_part(algebra: Algebra, expression: Expression) -> Poly:
    """A polynomial with the same zeros: the numerator's factors whose sign is not fixed, each once."""
    numerator = algebra.together(expression).numerator
    if not numerator:
        return numerator
    factors = (factor for factor, _ in factorise(algebra, numerator)[1] if not shared_sign(algebra, factor))
    return reduce(algebra.times, factors, algebra.one)


def factorise(algebra: Algebra, polynomial: Poly) -> tuple[Poly, list[tuple[Poly, int]]]:
    """A number, and factors with their powers. A long polynomial only loses its common monomial."""
    algebra.budget.spend(50 * len(polynomial))
    if len(polynomial) <= _MOST_FACTORED and polynomial.total_degree() <= 50:
        constant, factors = polynomial.factor()
        return constant, [(factor, int(power)) for factor, power in factors]
    common = polynomial.term_content()
    rest, powers = polynomial / common, [(algebra.ring.gen(k), power) for k, power in terms(common)[0][1]]
    constant = common.leading_coefficient()
    return (
        (constant * rest.leading_coefficient(), powers)
        if len(rest) == 1
        else (constant, [*powers, (rest, 1)])
    )


def shared_sign(algebra: Algebra, polynomial: Poly) -> int | None:
    """The sign that all the terms share, if they do; 0 with no terms."""
    signs = {term_sign(algebra, term) for term in terms(polynomial)} or {0}
    return signs.pop() if len(signs) == 1 else None


def term_sign(algebra: Algebra, term: Term) -> int | None:
    coefficient, powers = term
    sign = math.prod((algebra.generators[k].sign or 0) ** power for k, power in powers)
    return (sign if coefficient > 0 else -sign) or None
