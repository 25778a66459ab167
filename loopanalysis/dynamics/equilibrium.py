"""The one feasible equilibrium of equations whose parameters all have values."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from loopanalysis.dynamics.algebra import generators_in
from loopanalysis.dynamics.points import AlgebraicPoint, Point, Value, constant_value
from loopanalysis.dynamics.roots import NotIsolated, is_algebraic, real_equilibria
from loopanalysis.dynamics.search import STARTS, search
from loopanalysis.dynamics.signs import sign_of
from loopanalysis.dynamics.system import System
from loopanalysis.errors import ModelError, TooLargeError
from loopanalysis.exact import RANGE, in_range, significant
from loopanalysis.model.equations import Equations, FormulaError

_LISTED = 8
_INSTEAD = "Change the values, or leave them out to analyse the signs alone"
SIGNS_ONLY = "so links have no strengths, and only the signs that hold at any feasible equilibrium"


class Equilibrium(NamedTuple):
    point: Point
    abundances: tuple[Value, ...]


class NoEquilibrium(NamedTuple):
    """No feasible equilibrium was found. Unless that is `proved`, there may be one. `reason` is a clause."""

    proved: bool
    reason: str


def feasible_equilibrium(
    equations: Equations, system: System, remarks: list[str]
) -> Equilibrium | NoEquilibrium:
    """The only one, or the one that the user chose; or what is known where a search finds none.

    Where there are several, or an exact solution shows none, this raises ModelError.
    """
    given = _given(equations, system)
    if exact := _given_exactly(system, given):
        return exact
    points, doubt = _candidates(system, given)
    found = sorted(filter(None, (_abundances(system, point) for point in points)), key=lambda each: each[1])
    feasible = [each for each in found if all(value.number > 0 for value in each.abundances)]
    if not feasible and not doubt:
        raise ModelError(_none_feasible(equations, found))
    if given:
        return _chosen(equations, system, feasible, given, remarks)
    if len(feasible) > 1:
        raise ModelError(
            f"the equations have {'at least ' * bool(doubt)}{len(feasible)} feasible equilibria; "
            f"choose one by adding its line:{_lines(equations, system, feasible)}"
        )
    searched = f"{doubt}, and a search from at most {STARTS} starting points found"
    if not feasible:
        remarks.append(
            f"{searched} no feasible equilibrium, {SIGNS_ONLY}; if you know one, add 'equilibrium:'"
        )
        with suppress(TooLargeError):
            system.algebra.renew()
            if reason := one_way(equations, system):
                return NoEquilibrium(True, reason)
        return NoEquilibrium(False, f"{searched} no feasible equilibrium")
    if doubt:
        remarks.append(
            f"{searched} one feasible equilibrium; it is proved to be one, but there may be others"
        )
    return feasible[0]


def one_way(equations: Equations, system: System) -> str | None:
    """A variable whose rate is never 0, in words."""
    for name, rate in zip(equations.variables, system.rates, strict=True):
        if sign := sign_of(system.algebra, rate):
            return f"{name!r} always {'grows' if sign > 0 else 'declines'}"
    return None


def _given(equations: Equations, system: System) -> dict[int, Fraction]:
    given = {}
    for definition, (variable, expression) in zip(equations.equilibrium, system.given.items(), strict=True):
        value = constant_value(system.algebra, expression)
        if value is None or value.number <= 0 or not in_range(value.number):
            cause = f"{definition.name!r} needs an abundance above 0 ({RANGE}); if it is absent, leave it out"
            raise FormulaError(f"{cause} of the model", definition.formula.column, line=definition.line)
        given[variable] = value.number
    return given


def _given_exactly(system: System, given: Mapping[int, Fraction]) -> Equilibrium | None:
    """An exact equilibrium needs no solving, and serves where equilibria are not isolated too."""
    if len(given) < system.size or any(
        k >= system.size for rate in system.rates for k in generators_in(rate)
    ):
        return None
    point = AlgebraicPoint.at([given[k] for k in range(system.size)])
    return (
        _abundances(system, point)
        if all(point.value(rate) == Value(Fraction(0), True) for rate in system.rates)
        else None
    )


def _candidates(system: System, given: Mapping[int, Fraction]) -> tuple[Sequence[Point], str]:
    """Equilibria, and the reason why there may be other feasible ones, if there may."""
    doubt = "the equations hold functions that rule out an exact solution"
    if is_algebraic(system):
        try:
            return real_equilibria(system), ""
        except NotIsolated:
            doubt = "the solutions of the equations are not isolated points"
        except TooLargeError:
            doubt = "an exact solution of the equations is past the budget"
    return search(system, given), doubt


def _abundances(system: System, point: Point) -> Equilibrium | None:
    values = [point.value(system.algebra.symbol(k)) for k in range(system.size)]
    return None if None in values else Equilibrium(point, tuple(filter(None, values)))


def _chosen(
    equations: Equations,
    system: System,
    feasible: Sequence[Equilibrium],
    given: Mapping[int, Fraction],
    remarks: list[str],
) -> Equilibrium:
    same = [each for each in feasible if all(each.abundances[k].number == x for k, x in given.items())]
    near = same or [
        each for each in feasible if all(_rounds(each.abundances[k].number, x) for k, x in given.items())
    ]
    if len(near) == 1:
        if not same:
            remarks.append(
                f"the given equilibrium was taken as rounded, and refined to {_text(equations, near[0])}"
            )
        return near[0]
    if near:
        cause = "the given abundances fit several equilibria; give more of them, or more digits:"
    else:
        cause = "the given abundances are not an equilibrium, even allowing for rounding"
        cause += "; these are feasible:" if feasible else ", and none was found near them"
    raise ModelError(cause + _lines(equations, system, near or feasible), line=equations.equilibrium[0].line)


def _rounds(true: Fraction, given: Fraction) -> bool:
    """Whether a number is within half a unit of the last digit given, taken as 1% at least and 10% at most."""
    unit = Fraction(10) ** int(significant(given, 15).normalize().as_tuple().exponent)
    return abs(true - given) <= min(max(unit / 2, given / 100), given / 10)


def _none_feasible(equations: Equations, found: Sequence[Equilibrium]) -> str:
    listed = "".join(f"\n  not feasible: {_text(equations, each)}" for each in found[:_LISTED])
    return f"the equations have no feasible equilibrium, with every abundance above 0. {_INSTEAD}{listed}"


def _lines(equations: Equations, system: System, found: Sequence[Equilibrium]) -> str:
    digits = 6 if len({_text(equations, each) for each in found}) == len(found) else 30
    lines = [f"equilibrium: {_text(equations, each, digits)}  # {_stability(system, each)}" for each in found]
    if len(lines) > _LISTED:
        lines[_LISTED:] = [f"and {len(lines) - _LISTED} more"]
    return "".join(f"\n  {line}" for line in lines)


def _text(equations: Equations, equilibrium: Equilibrium, digits: int = 6) -> str:
    values = (significant(value.number, digits) for value in equilibrium.abundances)
    return ", ".join(f"{name} = {value:g}" for name, value in zip(equations.variables, values, strict=True))


def _stability(system: System, equilibrium: Equilibrium) -> str:
    """A guide to choosing, from eigenvalues in floating point; close calls are left open."""
    matrix = np.zeros((system.size, system.size))
    for cell in system.interaction:
        value = equilibrium.point.value(system.jacobian(cell))
        if value is None or abs(value.number) > 10**150:
            return "stability not judged"
        matrix[cell] = value.number
    growth = np.linalg.eigvals(matrix).real.max()
    if abs(growth) <= 1e-6 * np.abs(matrix).max():
        return "at or near the edge of stability"
    return "stable" if growth < 0 else "unstable"
