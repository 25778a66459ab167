"""Equations compiled for floating point, in the logarithms of the abundances."""

from __future__ import annotations

import math
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import numpy as np
import symengine

from loopanalysis.dynamics.system import parameter_value
from loopanalysis.model.equations import Equations, Formula


class Rates:
    """Growth per head, as a function of y = log(N / start). That keeps N above 0, and a rare variable accurate.

    `per_capita` and `population` are presses, by variable. Only the variables in `present` are in y; the rest are 0.
    """

    def __init__(
        self,
        equations: Equations,
        start: Any,
        parameters: Mapping[str, Fraction],
        per_capita: Mapping[str, Fraction],
        population: Mapping[str, Fraction],
    ) -> None:
        self.start, self.present = start, np.arange(len(start))
        symbols = [symengine.Symbol(f"x{k}") for k in self.present]
        values = {value.name: parameter_value(value).number for value in equations.values} | dict(parameters)
        names = {name: _number(value) for name, value in values.items()}
        names |= zip(equations.variables, symbols, strict=True)
        rates = [
            _expression(rate.formula, names)
            + _number(per_capita.get(rate.name, Fraction(0))) * names[rate.name]
            + _number(population.get(rate.name, Fraction(0)))
            for rate in equations.rates
        ]
        self.undefined = [k for k, rate in enumerate(rates) if not _is_real(rate)]
        rates = [symengine.Integer(0) if k in self.undefined else rate for k, rate in enumerate(rates)]
        slopes = [rate.diff(symbol) for rate in rates for symbol in symbols]
        self._rates, self._slopes = (
            symengine.Lambdify(symbols, each, backend="lambda") for each in (rates, slopes)
        )

    def abundances(self, y: Any) -> Any:
        whole = np.zeros(len(self.start))
        whole[self.present] = self.start[self.present] * np.exp(y)
        return whole

    def changes(self, y: Any) -> Any:
        """dN/dt of every variable, present or not."""
        return self._rates(self.abundances(y))

    def growth(self, y: Any) -> Any:
        whole = self.abundances(y)
        return self._rates(whole)[self.present] / whole[self.present]

    def jacobian(self, y: Any) -> Any:
        """That of `growth`. At an equilibrium it has the eigenvalues of the community matrix."""
        whole = self.abundances(y)
        slopes = self._slopes(whole).reshape(len(whole), -1)[np.ix_(self.present, self.present)]
        sizes = whole[self.present]
        return slopes * sizes / sizes[:, None] - np.diag(self.growth(y))


def _number(value: Fraction) -> Any:
    return symengine.Rational(value.numerator, value.denominator)


def _is_real(rate: Any) -> bool:
    """New values may divide by 0, or take the root or the logarithm of a negative number."""
    if rate.free_symbols:
        return all(map(_is_real, rate.args))
    try:
        return math.isfinite(float(rate))
    except (TypeError, RuntimeError, OverflowError):
        return False


def _expression(formula: Formula, names: Mapping[str, Any]) -> Any:
    parts = [_expression(part, names) for part in formula.parts]
    match formula.kind:
        case "number":
            return _number(formula.number)
        case "name":
            return names[formula.name]
        case "sum":
            return symengine.Add(*parts)
        case "product":
            return symengine.Mul(*parts)
        case "minus":
            return -parts[0]
        case "over":
            return 1 / parts[0]
        case "power":
            # Constants are not raised exactly, since a new value could make the exponent huge.
            return (parts[0] if parts[0].free_symbols else parts[0].n()) ** parts[1]
    return getattr(symengine, formula.kind)(parts[0])
