"""Exact arithmetic on formulas, within a budget.

An expression is a sum of ratios of polynomials. Their generators are the variables, the parameters, and
one for each exponential, logarithm or root. SymPy's own simplifier is not used, as it has no bound.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any, Literal, NamedTuple

import flint

from loopanalysis.errors import TooLargeError
from loopanalysis.exact import fraction, to_flint

MAX_TERMS = 5000  # in one polynomial
MAX_DEGREE = 200
MAX_BITS = 50_000  # in one coefficient
BUDGET = 2_000_000  # products of terms, for one question

Poly = Any  # flint.fmpq_mpoly
Term = tuple[Fraction, tuple[tuple[int, int], ...]]  # a coefficient, and each generator with its power


class Ratio(NamedTuple):
    """In lowest terms, with 1 as the denominator's leading coefficient."""

    numerator: Poly
    denominator: Poly


# Terms with different denominators stay apart, as an ecologist would write them.
Expression = tuple[Ratio, ...]


class Generator(NamedTuple):
    """A name, or a function of earlier generators. `sign` is None where it may be either."""

    kind: Literal["name", "exp", "log", "power", "root"]
    sign: int | None
    name: str = ""
    arguments: tuple[Expression, ...] = ()
    order: int = 1  # of a root


class Budget:
    """Counts work, not time, so that every machine stops at the same place."""

    def __init__(self, steps: float) -> None:
        self.left = steps

    def spend(self, steps: float) -> None:
        self.left -= steps
        if self.left < 0:
            raise too_large()


class Algebra:
    """The generators of one set of equations, of which the first are `variables`, with `room` for functions."""

    def __init__(self, signs: Mapping[str, int], variables: int, room: int) -> None:
        self.variables = variables
        self.generators = [Generator("name", sign, name) for name, sign in signs.items()]
        self.ring = flint.fmpq_mpoly_ctx.get(("x", len(signs) + room), "lex")
        self.one = self.ring.constant(1)
        self.renew()

    def renew(self, steps: float = BUDGET) -> None:
        """Start the budget of a new question."""
        self.budget = Budget(steps)

    def number(self, value: Fraction | int) -> Expression:
        return self.whole(self.ring.constant(to_flint(value)))

    def whole(self, polynomial: Poly) -> Expression:
        return (Ratio(polynomial, self.one),) if polynomial else ()

    def symbol(self, index: int) -> Expression:
        return self.whole(self.ring.gen(index))

    def function(self, generator: Generator) -> Expression:
        if generator not in self.generators:
            self.generators.append(generator)
        return self.symbol(self.generators.index(generator))

    def add(self, expressions: Iterable[Expression]) -> Expression:
        sums: list[Ratio] = []
        for ratio in (ratio for expression in expressions for ratio in expression):
            self.budget.spend(len(sums) + len(ratio.numerator))
            place = next((k for k, other in enumerate(sums) if other.denominator == ratio.denominator), None)
            if place is None:
                sums.append(ratio)
            else:
                sums[place] = self.ratio(sums[place].numerator + ratio.numerator, ratio.denominator)
        return tuple(ratio for ratio in sums if ratio.numerator)

    def multiply(self, left: Expression, right: Expression) -> Expression:
        pairs = ((a, b) for a in left for b in right)
        return self.add(
            (self.ratio(self.times(a.numerator, b.numerator), self.times(a.denominator, b.denominator)),)
            for a, b in pairs
        )

    def divide(self, left: Expression, right: Expression) -> Expression:
        numerator, denominator = self.together(right)
        if not numerator:
            raise ZeroDivisionError
        return self.multiply(left, (self.ratio(denominator, numerator),))

    def power(self, base: Expression, exponent: int) -> Expression:
        result = self.number(1)
        base = base if abs(exponent) == 1 else (self.together(base),)
        for _ in range(abs(exponent)):
            result = self.multiply(result, base)
        return result if exponent >= 0 else self.divide(self.number(1), result)

    def together(self, expression: Expression) -> Ratio:
        """Over one denominator."""
        total = Ratio(0 * self.one, self.one)
        for numerator, denominator in expression:
            common = total.denominator.gcd(denominator)
            here, there = denominator / common, total.denominator / common
            total = self.ratio(
                self.times(total.numerator, here) + self.times(numerator, there),
                self.times(denominator, there),
            )
        return total

    def derivative(self, expression: Expression, variable: int) -> Expression:
        return self.add(
            self.multiply(self._partial(ratio, index), self._inner(index, variable))
            for ratio in expression
            for index in generators_in([ratio])
            if index == variable or variable in self.names_under(index)
        )

    def _partial(self, ratio: Ratio, index: int) -> Expression:
        numerator, denominator = ratio
        top = self.times(numerator.derivative(index), denominator) - self.times(
            numerator, denominator.derivative(index)
        )
        return (self.ratio(top, self.times(denominator, denominator)),)

    def _inner(self, index: int, variable: int) -> Expression:
        """The derivative of one generator."""
        kind, _, _, arguments, order = self.generators[index]
        if kind == "name":
            return self.number(1)
        slope = self.derivative(arguments[0], variable)
        if kind != "exp":
            slope = self.divide(slope, arguments[0])
        if kind == "power":
            slope = self.multiply(slope, arguments[1])
        if kind == "root":
            slope = self.divide(slope, self.number(order))
        return slope if kind == "log" else self.multiply(self.symbol(index), slope)

    def names_under(self, index: int) -> set[int]:
        """The variables and parameters on which a generator depends."""
        generator = self.generators[index]
        if generator.kind == "name":
            return {index}
        return {name for argument in generator.arguments for name in self.names_in(argument)}

    def names_in(self, expression: Expression) -> set[int]:
        return {name for index in generators_in(expression) for name in self.names_under(index)}

    def substitute(self, expression: Expression, values: Mapping[int, Expression]) -> Expression:
        """With some names replaced. One that stands inside a function is past what this can do."""
        if any(
            k not in values and not self.names_under(k).isdisjoint(values) for k in generators_in(expression)
        ):
            raise too_large()
        return self.add(
            self.divide(self.compose(terms(numerator), values), self.compose(terms(denominator), values))
            for numerator, denominator in expression
        )

    def at(self, expression: Expression, values: Mapping[int, Expression]) -> Ratio:
        """With some names replaced, and over one denominator."""
        return self.together(self.substitute(expression, values))

    def compose(self, summed: Sequence[Term], values: Mapping[int, Expression]) -> Expression:
        """A sum of terms, with `values[k]` for each generator k that it lists."""
        parts = []
        for coefficient, powers in summed:
            part = self.number(coefficient)
            for k, power in powers:
                part = self.multiply(part, self.power(values[k] if k in values else self.symbol(k), power))
            parts.append(part)
        return self.add(parts)

    def times(self, left: Poly, right: Poly) -> Poly:
        if not left or not right:
            return 0 * left
        bits = _bits(left) + _bits(right)
        self.budget.spend(5 + len(left) * len(right) * (1 + bits // 500) * (1 + self.ring.nvars() // 100))
        if bits > MAX_BITS or left.total_degree() + right.total_degree() > MAX_DEGREE:
            raise too_large()
        if len(product := left * right) > MAX_TERMS:
            raise too_large()
        return product

    def ratio(self, numerator: Poly, denominator: Poly) -> Ratio:
        if not numerator:
            return Ratio(numerator, self.one)
        if not denominator.is_constant():
            self.budget.spend(10 * (len(numerator) + len(denominator)))
            common = numerator.gcd(denominator)
            numerator, denominator = _quotient(numerator, common), _quotient(denominator, common)
        lead = denominator.leading_coefficient()
        return Ratio(numerator / lead, denominator / lead)


def _quotient(polynomial: Poly, factor: Poly) -> Poly:
    # A short polynomial can have a long quotient, as (x^99 - 1)(y^99 - 1) has by (x - 1)(y - 1).
    if len(quotient := polynomial / factor) > MAX_TERMS:
        raise too_large()
    return quotient


def negated(expression: Expression) -> Expression:
    return tuple(Ratio(-numerator, denominator) for numerator, denominator in expression)


def generators_in(ratios: Iterable[Ratio]) -> list[int]:
    """The generators that appear."""
    parts = (part for ratio in ratios for part in ratio if not part.is_constant())
    return sorted({k for part in parts for k, degree in enumerate(part.degrees()) if degree})


def terms(polynomial: Poly) -> list[Term]:
    return [
        (fraction(coefficient), tuple((k, int(power)) for k, power in enumerate(powers) if power))
        for powers, coefficient in polynomial.terms()
    ]


def as_number(expression: Expression) -> Fraction | None:
    """The value of an expression that is a plain number."""
    if generators_in(expression):
        return None
    return sum(
        (fraction(numerator.leading_coefficient()) for numerator, _ in expression if numerator), Fraction(0)
    )


def too_large() -> TooLargeError:
    return TooLargeError(
        f"the algebra is past its budget ({MAX_TERMS:,} terms in a polynomial, degree {MAX_DEGREE}, "
        f"{math.floor(MAX_BITS * math.log10(2) / 1000)},000 digits in a number)"
    )


def _bits(polynomial: Poly) -> int:
    return max(coefficient.height_bits() for coefficient in polynomial.coeffs())
