"""A model's own formulas as mathematics."""

from __future__ import annotations

import re
from collections.abc import Sequence
from fractions import Fraction

from loopanalysis.dynamics.writing import Statement
from loopanalysis.model.equations import Equations, Formula, Kind
from loopanalysis.reporting.common.maths import (
    bracketed,
    breadth,
    fraction,
    number,
    operator,
    power,
    product,
    relation,
    rounded,
    row,
    signed_sum,
    symbol,
)
from loopanalysis.wording import Span, span

_WIDEST_UNBROKEN = 45  # digits; a fraction, a root or an exponent cannot break, so a wider one is set in line
_MOST_DIGITS = 15


class Formulas:
    def __init__(self, equations: Equations) -> None:
        self._names = (*equations.variables, *equations.parameters)
        self._symbols: dict[str, Span] = {}

    def name(self, name: str) -> Span:
        if name not in self._symbols:
            # Ecologists type N1 for N with the subscript 1.
            lowered = re.sub(r"^([^\W\d_])([0-9]+)$", r"\1_\2", name)
            self._symbols[name] = symbol(name if lowered in self._names else lowered, self._names)
        return self._symbols[name]

    def statement(self, statement: Statement) -> Span:
        return relation(
            self.set(statement.left), ">" if statement.relation == ">" else "≠", self.set(statement.right)
        )

    def set(self, formula: Formula, inline: bool = False) -> Span:
        """With `inline`, a quotient takes a slash, as it should within another or in an exponent."""
        parts = formula.parts
        match formula.kind:
            case "number":
                return _numeral(formula.number)
            case "name":
                return self.name(formula.name)
            case "sum" | "minus":
                return signed_sum(
                    (-1, self._within(p.parts[0], "minus", inline))
                    if p.kind == "minus"
                    else (1, self._within(p, "sum", inline))
                    for p in (parts if formula.kind == "sum" else [formula])
                )
            case "product" | "over":
                return self._quotient(parts if formula.kind == "product" else (formula,), inline)
            case "power":
                return self._power(*parts)
        argument = self.set(parts[0], True)
        if formula.kind != "sqrt":
            return row(span("function", formula.kind), bracketed(argument))
        return (
            Span(f"√({argument})", "root", [argument])
            if _fits(argument)
            else power(bracketed(argument), number("1/2"))
        )

    def _within(self, formula: Formula, kind: Kind, inline: bool) -> Span:
        return (
            bracketed(self.set(formula, True)) if formula.binds_less_than(kind) else self.set(formula, inline)
        )

    def _quotient(self, factors: Sequence[Formula], inline: bool) -> Span:
        above = [factor for factor in factors if factor.kind != "over"]
        below = [factor.parts[0] for factor in factors if factor.kind == "over"]
        if not below:
            return self._product(above)
        top, bottom = (
            self.set(side[0], True) if len(side) == 1 else self._product(side) for side in (above, below)
        )
        if not inline and _fits(top) and _fits(bottom):
            return fraction(top, bottom)
        return row(
            self._product(above),
            operator("/"),
            self._product(below) if len(below) == 1 else bracketed(bottom),
        )

    def _product(self, factors: Sequence[Formula]) -> Span:
        parts = [self._within(factor, "product", True) for factor in factors] or [number("1")]
        return product(
            row(operator("·"), part) if k and part[0].isdecimal() else part for k, part in enumerate(parts)
        )

    def _power(self, base: Formula, exponent: Formula) -> Span:
        below, above = self.set(base, True), self.set(exponent, True)
        below = below if base.kind == "name" or below.isdecimal() else bracketed(below)
        return power(below, above) if _fits(above) else row(below, operator("^"), bracketed(above))


def _numeral(value: Fraction) -> Span:
    """A number that is too long for a line is cut, and dots show it."""
    text = rounded(value, _MOST_DIGITS)
    return number(text if Fraction(text) == value else re.sub(r"(?=e)|\Z", "…", text, count=1))


def _fits(formula: Span) -> bool:
    return breadth(formula) <= _WIDEST_UNBROKEN
