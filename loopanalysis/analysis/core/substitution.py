"""Polynomials with some links fixed or set equal, and their values over arrays of strengths."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

import numpy as np
import symengine
import sympy

from loopanalysis.analysis.core.symbols import LinkKey, Symbols
from loopanalysis.engine.algebra.expressions import to_symengine
from loopanalysis.engine.algebra.polynomials import Term
from loopanalysis.errors import QueryError
from loopanalysis.exact import signum
from loopanalysis.model import Link, exact_number

_ROUNDING = 1e-9  # a sum this small beside its terms may have lost its sign


def substitute(symbols: Symbols, terms: Sequence[Term], values: Mapping[LinkKey, Any]) -> sympy.Expr:
    """The expanded sum, with each named link replaced by a number, another link or a SymPy expression."""
    given = {(k := symbols.generator(key)): _replacement(symbols, k, value) for key, value in values.items()}
    used = {k: given.get(k, symbols[k]) for k in _generators(terms)}
    # SymEngine's symbols carry no assumptions, so plain stand-ins go there and the real ones come back.
    free = sorted({symbol for value in used.values() for symbol in value.free_symbols}, key=str)
    plain = {symbol: sympy.Symbol(f"x{k}") for k, symbol in enumerate(free)}
    result = to_symengine(terms, {k: symengine.sympify(value.xreplace(plain)) for k, value in used.items()})
    return sympy.sympify(result.expand()).xreplace({stand_in: symbol for symbol, stand_in in plain.items()})


def _replacement(symbols: Symbols, generator: int, value: Any) -> sympy.Expr:
    if isinstance(value, str | tuple | Link):
        return symbols[symbols.generator(value)]
    number = exact_number(value)
    if number is None and not isinstance(value, sympy.Expr):
        raise QueryError(
            f"{symbols.names[generator]} cannot be {value!r}; give a number, a link or an expression"
        )
    expr = value if number is None else sympy.Rational(number.numerator, number.denominator)
    if expr.is_negative and generator not in symbols.real:
        raise QueryError(_negative(symbols, generator))
    return expr


def evaluate(symbols: Symbols, sums: Sequence[Sequence[Term]], strengths: Mapping[LinkKey, Any]) -> list[Any]:
    """Each sum as an array of floats, broadcast over the strengths. Every sign is exact."""
    given = {(k := symbols.generator(key)): _array(symbols, k, value) for key, value in strengths.items()}
    needed = _generators([term for terms in sums for term in terms])
    if missing := [symbols.names[k] for k in needed if k not in given]:
        raise QueryError(
            f"evaluate needs a strength for {', '.join(missing)}; to fix only some links, use subs"
        )
    try:
        shape = np.broadcast_shapes(*(array.shape for array in given.values()))
    except ValueError:
        raise QueryError("the arrays of strengths have shapes that do not fit together") from None
    points = np.empty((math.prod(shape), len(needed)))
    for place, k in enumerate(needed):
        points[:, place] = np.broadcast_to(given[k], shape).ravel()
    return [_values(terms, needed, points).reshape(shape) for terms in sums]


def _values(terms: Sequence[Term], generators: Sequence[int], points: Any) -> Any:
    if not _generators(terms) or not len(points):
        return np.full(len(points), _float(sum(factor for factor, _ in terms)))
    unknowns = {k: symengine.Symbol(f"x{k}") for k in generators}

    def compiled(summed: Sequence[Term], at: Any) -> Any:
        function = symengine.Lambdify(
            list(unknowns.values()), [to_symengine(summed, unknowns)], backend="lambda"
        )
        return np.array(function(at.ravel())).reshape(-1)

    values = compiled(terms, points)
    sizes = compiled([(abs(factor), monomial) for factor, monomial in terms], np.abs(points))
    for row in np.flatnonzero(~(np.abs(values) > _ROUNDING * sizes)):
        point = {k: Fraction(repr(value)) for k, value in zip(generators, points[row].tolist(), strict=True)}
        values[row] = _float(
            sum(factor * math.prod(point[k] for k in monomial) for factor, monomial in terms)
        )
    return values


def _float(value: Fraction | int) -> float:
    """The nearest float that has the same sign."""
    size = max(abs(float(value)), math.ulp(0.0)) if -(10**308) < value < 10**308 else math.inf
    return size * signum(value)


def _array(symbols: Symbols, generator: int, value: Any) -> Any:
    try:
        array = np.asarray(value, dtype=float)
    except (TypeError, ValueError):
        array = np.array(np.nan)
    if not np.isfinite(array).all():
        raise QueryError(f"the strengths of {symbols.names[generator]} must be finite numbers")
    if generator not in symbols.real and (array < 0).any():
        raise QueryError(_negative(symbols, generator))
    return array


def _negative(symbols: Symbols, generator: int) -> str:
    return f"{symbols.names[generator]} is a magnitude and cannot be negative; the link's sign is already counted"


def _generators(terms: Sequence[Term]) -> list[int]:
    return sorted({k for _, monomial in terms for k in monomial})
