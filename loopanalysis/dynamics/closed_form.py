"""The equilibrium as formulas in the parameters, where one variable after another can be solved for."""

from __future__ import annotations

from loopanalysis.dynamics.algebra import Algebra, Expression, Poly
from loopanalysis.dynamics.signs import shared_sign, vanishing_part
from loopanalysis.dynamics.system import System
from loopanalysis.errors import TooLargeError

BUDGET = 400_000  # products of terms


def closed_form(system: System) -> dict[int, Expression] | None:
    """The only equilibrium that can be feasible, but for special values of the parameters; None if not found.

    This covers Lotka-Volterra models and many with saturating responses. Whether it is feasible is left open.
    """
    system.algebra.renew(BUDGET)
    try:
        return _eliminate(system)
    except (TooLargeError, ZeroDivisionError):
        return None
    finally:
        system.algebra.renew()


def _eliminate(system: System) -> dict[int, Expression] | None:
    algebra, unknown = system.algebra, set(range(system.size))
    balances = [system.balance(row) for row in range(system.size)]
    steps: list[tuple[int, Expression]] = []
    while balances:
        balances.sort(key=len)
        choices = (
            (row, k) for row, b in enumerate(balances) for k in unknown if _solvable(algebra, b, k, unknown)
        )
        if (choice := next(choices, None)) is None:
            return None
        balance, variable = balances.pop(choice[0]), choice[1]
        slope = balance.derivative(variable)
        value: Expression = (algebra.ratio(slope * algebra.ring.gen(variable) - balance, slope),)
        steps.append((variable, value))
        unknown.remove(variable)
        balances = [
            vanishing_part(algebra, algebra.substitute(algebra.whole(b), {variable: value})) for b in balances
        ]
    solved: dict[int, Expression] = {}
    for variable, value in reversed(steps):
        solved[variable] = algebra.add([(algebra.at(value, solved),)])
    # Clearing denominators can bring in a root at which a rate is undefined; this raises there.
    if any(algebra.at(rate, solved).numerator for rate in system.per_capita):
        return None
    return dict(sorted(solved.items()))


def _solvable(algebra: Algebra, balance: Poly, variable: int, unknown: set[int]) -> bool:
    """Whether solving for this variable loses no equilibrium: its coefficient and the rest cannot both be 0."""
    if not balance or balance.degrees()[variable] != 1:
        return False
    slope = balance.derivative(variable)
    rest = balance - slope * algebra.ring.gen(variable)
    if variable in algebra.names_in(algebra.whole(slope) + algebra.whole(rest)):
        return False
    constant = unknown.isdisjoint(algebra.names_in(algebra.whole(slope)))
    return constant or bool(shared_sign(algebra, slope) or shared_sign(algebra, rest))
