"""Weighted sums of the variables that the equations never change. Each makes the Jacobian singular."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import reduce
from itertools import count
from typing import Any, NamedTuple

from loopanalysis.dynamics.algebra import Algebra, Expression, Poly, negated
from loopanalysis.dynamics.system import System
from loopanalysis.dynamics.writing import formula_of
from loopanalysis.errors import TooLargeError
from loopanalysis.model.equations import Equations, Formula

_Row = dict[int, Expression]  # by variable, without zeros


class Conserved(NamedTuple):
    """A `total` such as "S + I + R". Without it, `variable` is `replacement`, which holds a new `parameter`."""

    total: str
    variable: str
    parameter: str
    replacement: str

    @property
    def advice(self) -> str:
        return (
            f"Remove the equation for {self.variable}, and write ({self.replacement}) in place of "
            f"{self.variable} in the other equations. Add the parameter {self.parameter}, with the value of "
            f"{self.total} in your system. Take {self.variable} out of any other line that names it. "
            f"Use only an equilibrium at which {self.replacement} is above 0."
        )


def conserved_totals(equations: Equations, system: System) -> tuple[Conserved, ...]:
    """Independent totals. The variable that one removes is in no other, so all the advice can be followed."""
    algebra = system.algebra
    taken = {*equations.variables, *equations.parameters}
    names = (name for k in count(1) if (name := f"total{k if k > 1 else ''}") not in taken)
    # Only one denominator shows every cancellation. If that is too long, flows still cancel term by term.
    for together in (True, False):
        algebra.renew()
        with suppress(TooLargeError):
            rates = _cleared(algebra, system.rates) if together else system.rates
            totals = list(_null_space(algebra, _rows(algebra, rates), system.size))
            return tuple(_written(algebra, k, weights, next(names)) for k, weights in totals)
    return ()


def _cleared(algebra: Algebra, rates: Sequence[Expression]) -> list[Expression]:
    common = algebra.one
    for _, denominator in (ratio for rate in rates for ratio in rate):
        common = algebra.times(common, denominator / common.gcd(denominator))
    return [algebra.multiply(rate, algebra.whole(common)) for rate in rates]


def _rows(algebra: Algebra, rates: Sequence[Expression]) -> list[_Row]:
    """For each function of the abundances, its coefficient in each rate."""
    moving = {
        k
        for k in range(len(algebra.generators))
        if min(algebra.names_under(k), default=len(rates)) < len(rates)
    }

    def split(polynomial: Poly) -> dict[tuple[int, ...], Poly]:
        parts: defaultdict[tuple[int, ...], dict[Any, Any]] = defaultdict(dict)
        for powers, coefficient in polynomial.terms():
            rest = tuple(0 if k in moving else power for k, power in enumerate(powers))
            parts[tuple(powers[k] for k in moving)][rest] = coefficient
        return {powers: algebra.ring.from_dict(part) for powers, part in parts.items()}

    rows: defaultdict[object, _Row] = defaultdict(dict)
    for variable, rate in enumerate(rates):
        for numerator, denominator in rate:
            constant = reduce(lambda a, b: a.gcd(b), split(denominator).values(), 0 * denominator)
            divisor = str(denominator / constant)
            for powers, coefficient in split(numerator).items():
                part: _Row = {variable: (algebra.ratio(coefficient, constant),)}
                _add(algebra, rows[divisor, powers], part, algebra.number(1))
    return sorted(rows.values(), key=len)


def _null_space(algebra: Algebra, rows: Sequence[_Row], size: int) -> Iterator[tuple[int, _Row]]:
    """By Gauss and Jordan: each variable without a pivot, and the weights of the others where its own is 1."""
    pivots: dict[int, _Row] = {}
    for row in rows:
        for k in sorted(row.keys() & pivots.keys()):
            _add(algebra, row, pivots[k], negated(row[k]))
        if row:
            k = min(row)
            scaled = {j: algebra.divide(entry, row[k]) for j, entry in row.items()}
            for other in pivots.values():
                if k in other:
                    _add(algebra, other, scaled, negated(other[k]))
            pivots[k] = scaled
    for free in sorted(set(range(size)) - pivots.keys()):
        yield free, {k: negated(pivots[k][free]) for k in sorted(pivots) if free in pivots[k]}


def _add(algebra: Algebra, row: _Row, other: _Row, factor: Expression) -> None:
    for k, entry in other.items():
        total = algebra.together(row.pop(k, ()) + algebra.multiply(entry, factor))
        if total.numerator:
            row[k] = (total,)


def _written(algebra: Algebra, variable: int, weights: _Row, parameter: str) -> Conserved:
    others = [algebra.multiply(weight, algebra.symbol(k)) for k, weight in weights.items()]
    total = [formula_of(algebra, term) for term in (*others, algebra.symbol(variable))]
    rest = [Formula("name", name=parameter), *(formula_of(algebra, negated(term)) for term in others)]
    total.sort(key=lambda term: term.kind == "minus")
    name = algebra.generators[variable].name
    return Conserved(str(Formula("sum", tuple(total))), name, parameter, str(Formula("sum", tuple(rest))))
