"""A model's own formulas as mathematics that TeX may break across lines."""

from __future__ import annotations

import re
from collections.abc import Sequence
from fractions import Fraction

from loopanalysis.dynamics.writing import Statement
from loopanalysis.exact import significant
from loopanalysis.model.equations import Equations, Formula, Kind
from loopanalysis.reporting.latex import escaping
from loopanalysis.reporting.latex.grids import length
from loopanalysis.reporting.latex.typesetting import Latex, number

_WIDEST_UNBROKEN = 45  # digits; a fraction, a root or an exponent cannot break, so a wider one is set in line
_MOST_DIGITS = 15
_BREAKS = re.compile(r"\\laterm |\\latimes |\\dfrac")


class Formulas:
    def __init__(self, equations: Equations) -> None:
        self._names = (*equations.variables, *equations.parameters)
        self._symbols: dict[str, str] = {}

    def name(self, name: str) -> str:
        if name not in self._symbols:
            # Ecologists type N1 for N with the subscript 1.
            lowered = re.sub(r"^([^\W\d_])([0-9]+)$", r"\1_\2", name)
            self._symbols[name] = escaping.symbol(name if lowered in self._names else lowered, self._names)
        return self._symbols[name]

    def statement(self, statement: Statement) -> Latex:
        relation = ">" if statement.relation == ">" else r"\neq"
        return Latex(rf"{self.set(statement.left)} \allowbreak\;{relation}\; {self.set(statement.right)}")

    def set(self, formula: Formula, inline: bool = False) -> str:
        """With `inline`, a quotient takes a slash, as it should within another or in an exponent."""
        parts = formula.parts
        match formula.kind:
            case "number":
                return _numeral(formula.number)
            case "name":
                return self.name(formula.name)
            case "sum":
                later = (
                    ("" if p.kind == "minus" else "+ ") + self._within(p, "sum", inline) for p in parts[1:]
                )
                return "\n  \\laterm ".join([self._within(parts[0], "sum", inline), *later])
            case "minus":
                return f"- {self._within(parts[0], 'minus', inline)}"
            case "product" | "over":
                return self._quotient(parts if formula.kind == "product" else (formula,), inline)
            case "power":
                return self._power(*parts)
        argument = self.set(parts[0], True)
        if formula.kind != "sqrt":
            return rf"\{formula.kind}({argument})"
        return rf"\sqrt{{{argument}}}" if _fits(argument) else f"({argument})^{{1/2}}"

    def _within(self, formula: Formula, kind: Kind, inline: bool) -> str:
        return f"({self.set(formula, True)})" if formula.binds_less_than(kind) else self.set(formula, inline)

    def _quotient(self, factors: Sequence[Formula], inline: bool) -> str:
        above = [factor for factor in factors if factor.kind != "over"]
        below = [factor.parts[0] for factor in factors if factor.kind == "over"]
        if not below:
            return self._product(above)
        top, bottom = (
            self.set(side[0], True) if len(side) == 1 else self._product(side) for side in (above, below)
        )
        if not inline and _fits(top) and _fits(bottom):
            return rf"\dfrac{{{top}}}{{{bottom}}}"
        bottom = self._product(below) if len(below) == 1 else f"({bottom})"
        return rf"{self._product(above)}/\latimes {bottom}"

    def _product(self, factors: Sequence[Formula]) -> str:
        texts = [self._within(factor, "product", True) for factor in factors] or ["1"]
        return r"\latimes ".join(
            rf"\cdot {text}" if k and text[0].isdecimal() else text for k, text in enumerate(texts)
        )

    def _power(self, base: Formula, exponent: Formula) -> str:
        below, above = self.set(base, True), self.set(exponent, True)
        below = f"{{{below}}}" if base.kind == "name" else below if below.isdecimal() else f"({below})"
        return f"{below}^{{{above}}}" if _fits(above) else rf"{below}\mathbin{{\wedge}}({above})"


def figure(value: Fraction | None, digits: int = 3) -> Latex:
    """A number to a few significant digits, at any size; a question mark where there is none."""
    return number("?" if value is None else _rounded(value, digits))


def _rounded(value: Fraction, digits: int) -> str:
    decimal = significant(value, digits)
    if decimal == value:
        decimal = decimal.normalize()
    return f"{decimal:f}" if -4 <= decimal.adjusted() < max(digits, 5) else f"{decimal:e}"


def _numeral(value: Fraction) -> str:
    """A number that is too long for a line is cut, and dots show it."""
    text = _rounded(value, _MOST_DIGITS)
    if Fraction(text) != value:
        text = re.sub(r"(?=e)|\Z", r"{\\ldots}", text, count=1)
    return number(text)[1:-1]


def _fits(latex: str) -> bool:
    return length(_BREAKS.sub("", latex)) <= _WIDEST_UNBROKEN
