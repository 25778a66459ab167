"""Expressions as formulas again, in factors, for people to read."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import Literal, NamedTuple

from loopanalysis.dynamics.algebra import Algebra, Expression, Poly, Ratio, Term, terms
from loopanalysis.dynamics.signs import factorise, positivity, shared_sign
from loopanalysis.exact import fraction
from loopanalysis.model.equations import Formula


class Statement(NamedTuple):
    left: Formula
    relation: Literal[">", "!="]
    right: Formula

    def __str__(self) -> str:
        return f"{self.left} {self.relation} {self.right}"


# Statements that must all hold, or the answer where it is always the same.
Requirement = tuple[Statement, ...] | bool


def formula_of(algebra: Algebra, expression: Expression) -> Formula:
    return _sum([_ratio(algebra, ratio) for ratio in expression if ratio.numerator])


def when_positive(algebra: Algebra, expression: Expression) -> Requirement:
    """Positive terms against negative ones, without the factors whose sign is fixed."""
    polynomial, nonzero = positivity(algebra, expression)
    sign = shared_sign(algebra, polynomial)
    if sign in (0, -1):
        return False
    main = [] if sign else [_statement(algebra, polynomial, ">")]
    return (*main, *(_statement(algebra, factor, "!=") for factor in nonzero)) or True


def _statement(algebra: Algebra, polynomial: Poly, relation: Literal[">", "!="]) -> Statement:
    left = _polynomial(algebra, [term for term in terms(polynomial) if term[0] > 0])
    right = _polynomial(algebra, [(-number, powers) for number, powers in terms(polynomial) if number < 0])
    return Statement(left, relation, right)


def _ratio(algebra: Algebra, ratio: Ratio) -> Formula:
    (top, numerator), (bottom, denominator) = (factorise(algebra, part) for part in ratio)
    number = fraction(top / bottom)
    # A minus sign reads best inside a difference: m/(e - h*m), not -m/(h*m - e).
    for factors in (numerator, denominator):
        for k, (factor, power) in enumerate(factors):
            if number < 0 and power % 2 and max(factor.coeffs()) > 0 > min(factor.coeffs()):
                number, factors[k] = -number, (-factor, power)
    return _product(number, _factors(algebra, numerator), _factors(algebra, denominator))


def _factors(algebra: Algebra, factors: Sequence[tuple[Poly, int]]) -> list[Formula]:
    powers = [(terms(factor)[0][1][0][0], power) for factor, power in factors if len(factor) == 1]
    sums = [
        _power(_polynomial(algebra, terms(factor)), power) for factor, power in factors if len(factor) > 1
    ]
    return _monomial(algebra, powers) + sums


def _polynomial(algebra: Algebra, summed: Sequence[Term]) -> Formula:
    ordered = sorted(summed, key=lambda term: (term[0] < 0, sum(power for _, power in term[1])))
    return _sum([_product(number, _monomial(algebra, powers), []) for number, powers in ordered])


def _monomial(algebra: Algebra, powers: Sequence[tuple[int, int]]) -> list[Formula]:
    """Parameters, then variables, then functions."""

    def place(item: tuple[int, int]) -> tuple[bool, bool, int]:
        return not algebra.generators[item[0]].name, item[0] < algebra.variables, item[0]

    return [_power(_generator(algebra, k), power) for k, power in sorted(powers, key=place)]


def _generator(algebra: Algebra, index: int) -> Formula:
    kind, _, name, arguments, order = algebra.generators[index]
    parts = tuple(formula_of(algebra, argument) for argument in arguments)
    if kind != "root":
        return Formula(kind, parts, name=name)
    return Formula("sqrt", parts) if order == 2 else Formula("power", (*parts, _number(Fraction(1, order))))


def _product(number: Fraction, numerator: list[Formula], denominator: list[Formula]) -> Formula:
    size = abs(number)
    numerator = [_number(size.numerator), *numerator] if size.numerator > 1 or not numerator else numerator
    denominator = [_number(size.denominator), *denominator] if size.denominator > 1 else denominator
    factors = [*numerator, Formula("over", (_joined("product", denominator),))] if denominator else numerator
    return Formula("minus", (_joined("product", factors),)) if number < 0 else _joined("product", factors)


def _sum(parts: Sequence[Formula]) -> Formula:
    flat = [term for part in parts for term in (part.parts if part.kind == "sum" else [part])]
    return _joined("sum", flat) if flat else _number(0)


def _joined(kind: Literal["sum", "product"], parts: Sequence[Formula]) -> Formula:
    return parts[0] if len(parts) == 1 else Formula(kind, tuple(parts))


def _power(base: Formula, power: int) -> Formula:
    return base if power == 1 else Formula("power", (base, _number(power)))


def _number(value: Fraction | int) -> Formula:
    return Formula("number", number=Fraction(value))
