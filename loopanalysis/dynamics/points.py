"""The value of an expression at an equilibrium: exact where it is rational, and always with a proved sign."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple, Protocol

import flint

from loopanalysis.dynamics.algebra import (
    Algebra,
    Expression,
    Generator,
    Term,
    as_number,
    generators_in,
    terms,
)
from loopanalysis.exact import fraction, significant, to_flint

DIGITS = 30  # of a number that is not known to be rational
PRECISION = 384  # bits

TermLists = list[tuple[list[Term], list[Term]]]


class Value(NamedTuple):
    """Unless it is `exact`, a number is rounded to 30 significant digits."""

    number: Fraction
    exact: bool


class Point(Protocol):
    def value(self, expression: Expression) -> Value | None:
        """None where the expression is undefined, or cannot be told from 0."""


class BallPoint:
    """Intervals that are proved to hold the values of some names."""

    def __init__(self, algebra: Algebra, balls: Mapping[int, Any]) -> None:
        self.algebra, self.balls = algebra, balls

    def value(self, expression: Expression) -> Value | None:
        if (number := as_number(expression)) is not None:
            return Value(number, True)
        with flint.ctx.workprec(PRECISION):
            values = Values(self.algebra, self.balls, ball)
            return rounded(evaluate(term_lists(expression), values, ball))


class AlgebraicPoint:
    """Generators as polynomials in one real root of an irreducible `modulus`; the roots count from the left."""

    def __init__(self, coordinates: Mapping[int, Any], modulus: Any, root: int = 0) -> None:
        self.coordinates, self.modulus, self.root = coordinates, modulus, root
        self._roots: dict[int, Any] = {}

    @classmethod
    def at(cls, numbers: Sequence[Fraction]) -> AlgebraicPoint:
        return cls({k: _constant(number) for k, number in enumerate(numbers)}, flint.fmpq_poly([0, 1]))

    def value(self, expression: Expression) -> Value | None:
        numerator, denominator = flint.fmpq_poly([0]), flint.fmpq_poly([1])
        for parts in term_lists(expression):
            top, bottom = map(self._reduced, parts)
            numerator, denominator = (
                (numerator * bottom + top * denominator) % self.modulus,
                denominator * bottom % self.modulus,
            )
        if denominator.is_zero():
            return None
        # Both are reduced, so their ratio is rational exactly when one is a multiple of the other.
        multiple = numerator[denominator.degree()] / denominator[denominator.degree()]
        if numerator == multiple * denominator:
            return Value(fraction(multiple), True)
        return next(
            filter(None, (self._estimate(numerator, denominator, PRECISION << k) for k in range(6))), None
        )

    def _reduced(self, summed: list[Term]) -> Any:
        total = flint.fmpq_poly([0])
        for coefficient, powers in summed:
            term = _constant(coefficient)
            for k in (k for k, power in powers for _ in range(power)):
                term = term * self.coordinates[k] % self.modulus
            total += term
        return total

    def _estimate(self, numerator: Any, denominator: Any, bits: int) -> Value | None:
        with flint.ctx.workprec(bits):
            if bits not in self._roots:
                self._roots[bits] = real_roots(self.modulus)[self.root]
            top, bottom = (
                flint.arb_poly(part.coeffs())(self._roots[bits]) for part in (numerator, denominator)
            )
            return rounded(top / bottom)


def real_roots(polynomial: Any) -> list[Any]:
    roots = [root.real for root, _ in polynomial.numer().complex_roots() if root.imag.is_zero()]
    return sorted(roots, key=lambda root: root.mid())


class Values(dict[int, Any]):
    """Each generator's value, as floats or as balls. That of a function is worked out when it is first needed."""

    def __init__(
        self,
        algebra: Algebra,
        names: Mapping[int, Any],
        number: Callable[[Fraction], Any],
        arguments: dict[int, list[TermLists]] | None = None,
    ) -> None:
        super().__init__(names)
        self._algebra, self._number = algebra, number
        self._arguments = {} if arguments is None else arguments

    def __missing__(self, index: int) -> Any:
        generator = self._algebra.generators[index]
        if index not in self._arguments:
            self._arguments[index] = list(map(term_lists, generator.arguments))
        self[index] = _apply(
            generator, *(evaluate(each, self, self._number) for each in self._arguments[index])
        )
        return self[index]


def _apply(generator: Generator, argument: Any, exponent: Any = None) -> Any:
    exp, log = (math.exp, math.log) if isinstance(argument, float) else (flint.arb.exp, flint.arb.log)
    if generator.kind == "exp":
        return exp(argument)
    if generator.kind == "log":
        return log(argument)
    return exp(log(argument) / generator.order if exponent is None else log(argument) * exponent)


def term_lists(expression: Expression) -> TermLists:
    return [(terms(numerator), terms(denominator)) for numerator, denominator in expression]


def evaluate(expression: TermLists, values: Mapping[int, Any], number: Callable[[Fraction], Any]) -> Any:
    def total(summed: list[Term]) -> Any:
        return sum(
            math.prod((_power(values[k], p) for k, p in powers), start=number(c)) for c, powers in summed
        )

    return sum(
        (total(numerator) / total(denominator) for numerator, denominator in expression), number(Fraction(0))
    )


def _power(value: Any, exponent: int) -> Any:
    """FLINT has no power of an interval that holds 0, as log(K/N) does at N = K."""
    holds_zero = not isinstance(value, float) and value.contains(0)
    return math.prod([value] * exponent) if holds_zero and exponent > 0 else value**exponent


def constant_value(algebra: Algebra, expression: Expression) -> Value | None:
    """The value of an expression that holds no name."""
    if any(map(algebra.names_under, generators_in(expression))):
        return None
    return BallPoint(algebra, {}).value(expression)


def ball(number: Fraction) -> Any:
    return flint.arb(to_flint(number))


def rounded(interval: Any) -> Value | None:
    """None unless the interval settles every digit, and so the sign."""
    if not interval.is_finite() or interval.rel_accuracy_bits() < 4 * DIGITS:
        return None
    mantissa, exponent = map(int, interval.mid().man_exp())
    if not mantissa:
        return Value(Fraction(0), True)
    if abs(exponent + mantissa.bit_length()) > 10_000:
        return None
    middle = mantissa * Fraction(2) ** exponent
    return Value(Fraction(significant(middle, DIGITS)), False)


def _constant(number: Fraction) -> Any:
    return flint.fmpq_poly([to_flint(number)])
