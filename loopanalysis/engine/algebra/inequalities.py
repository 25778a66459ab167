"""When a polynomial in positive strengths is positive: the shortest inequality, and its solved forms."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from loopanalysis.engine.algebra.polynomials import Poly, Term, terms_of
from loopanalysis.engine.bitsets import mask_of, members

MAX_FACTORED_TERMS = 20_000  # past this, only a common monomial is looked for
_QUICKLY_FACTORED = 100

Factors = list[tuple[Poly, int]]


class Bound(NamedTuple):
    """coefficient × generator > rest. `sign` is the coefficient's, or None where that depends on strengths."""

    generator: int
    coefficient: Poly
    rest: Poly
    sign: int | None


@dataclass(frozen=True)
class Inequality:
    """`polynomial` > 0, and none of `nonzero` is 0. The generators in `real` may have either sign."""

    polynomial: Poly
    nonzero: tuple[Poly, ...]
    real: frozenset[int]

    @cached_property
    def terms(self) -> list[Term]:
        return terms_of(self.polynomial)

    @property
    def never(self) -> bool:
        return self.polynomial.is_constant() and not any(factor > 0 for factor, _ in self.terms)

    @property
    def always(self) -> bool:
        return self.polynomial.is_constant() and not self.never and not self.nonzero

    def best_generator(self) -> int | None:
        """The generator for which the solved form reads best, if any is linear.

        Best is one whose coefficient and bound both have a fixed sign; then one in few terms; then a
        link on the negative side, which gives an upper bound.
        """
        holders = {
            side: Counter(k for factor, monomial in self.terms if (factor > 0) == side for k in monomial)
            for side in (True, False)
        }
        totals = Counter(factor > 0 for factor, _ in self.terms)
        degrees = self.polynomial.degrees()

        def awkwardness(k: int) -> tuple[bool, bool, int, bool, int]:
            side = holders[True][k] > 0
            mixed = side and holders[False][k] > 0
            return mixed, holders[side][k] < totals[side], holders[True][k] + holders[False][k], side, k

        return min(
            (k for k in holders[True] | holders[False] if degrees[k] == 1), key=awkwardness, default=None
        )


def positive_when(constant: Poly, factors: Iterable[tuple[Poly, int]], real: frozenset[int]) -> Inequality:
    """The condition for a product to be positive. Factors of fixed sign drop out, and squares need only not vanish."""
    product, nonzero = constant, []
    for factor, power in factors:
        if sign := fixed_sign(factor, real):
            product *= sign**power
        elif power % 2:
            product *= factor
        else:
            nonzero.append(factor)
    return Inequality(product, tuple(nonzero) if product else (), real)


def factorise(polynomial: Poly) -> tuple[int, Factors]:
    """A whole number, and the factors with their powers."""
    if len(polynomial) > _QUICKLY_FACTORED:
        common = polynomial.term_content() * (1 if polynomial.leading_coefficient() > 0 else -1)
        rest = polynomial / common
        if len(rest) > MAX_FACTORED_TERMS or plainly_irreducible(rest):
            constant, factors = factorise(common)
            return constant, [*factors, (rest, 1)]
    constant, factors = polynomial.factor()
    return int(constant), [(factor, int(power)) for factor, power in factors]


def plainly_irreducible(polynomial: Poly) -> bool:
    """A quick test that can prove it, where FLINT may take minutes over hundreds of generators.

    Where no generator has a power, factors share none, and each of one factor meets each of another in some
    term. So two that never meet are in the same factor.
    """
    if max(polynomial.degrees()) > 1:
        return False
    meets: dict[int, int] = {}
    for _, monomial in terms_of(polynomial):
        together = mask_of(monomial)
        for k in monomial:
            meets[k] = meets.get(k, 0) | together
    pending = list(meets)[:1]
    others = mask_of(meets) & ~mask_of(pending)
    while pending:
        strangers = others & ~meets[pending.pop()]
        pending += members(strangers)
        others &= ~strangers
    return not others


def positive_condition(polynomials: Iterable[Poly], real: frozenset[int]) -> Inequality:
    """The condition for the product of these polynomials to be positive."""
    sign, powers, by_text = 1, Counter[str](), {}
    for polynomial in polynomials:
        one = polynomial.context().constant(1)
        if not polynomial or fixed_sign(polynomial, real):
            sign *= fixed_sign(polynomial, real) or 0
            continue
        constant, factors = factorise(polynomial)
        sign *= 1 if constant > 0 else -1
        for factor, power in factors:
            by_text[text := str(factor)] = factor
            powers[text] += power
    return positive_when(sign * one, ((by_text[text], power) for text, power in powers.items()), real)


def fixed_sign(polynomial: Poly, real: frozenset[int]) -> int | None:
    """The sign that all the terms share, if they do."""
    signs = {factor > 0 for factor in polynomial.coeffs()}
    if len(signs) != 1 or (
        real and any(degree for k, degree in enumerate(polynomial.degrees()) if k in real)
    ):
        return None
    return 1 if signs.pop() else -1


def isolate(polynomial: Poly, generator: int, real: frozenset[int]) -> Bound:
    """`polynomial` > 0 with a generator of degree 1 alone on the left."""
    coefficient = polynomial.derivative(generator)
    rest = coefficient * polynomial.context().gen(generator) - polynomial
    return Bound(generator, coefficient, rest, fixed_sign(coefficient, real))
