"""The linear prediction that a time series puts to the test."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction

from loopanalysis.analysis.net_effects.abundances import Kind, after_press
from loopanalysis.analysis.net_effects.changes import Change, starting_point
from loopanalysis.analysis.net_effects.parameters import equations_of
from loopanalysis.errors import QueryError
from loopanalysis.exact import LARGEST_POWER
from loopanalysis.model import Model


@dataclass(frozen=True)
class Forecast:
    """Abundances from `after_press` of this `kind`. Those of the `given` variables went in, and are not predicted."""

    kind: Kind
    abundances: dict[str, float]
    given: tuple[str, ...] = ()

    @property
    def extinct(self) -> tuple[str, ...]:
        return tuple(name for name, value in self.abundances.items() if value <= 0 and name not in self.given)

    @property
    def void(self) -> bool:
        """After an extinction the community is another one, so none of these abundances holds."""
        return bool(self.extinct)


def forecast(
    model: Model, change: Change, reached: Mapping[str, float] | None, pushes: Mapping[str, float]
) -> Forecast:
    """`reached` is the new equilibrium, if any, and `pushes` are the rates dN/dt just after the change.

    Where there is no prediction, QueryError says why.
    """
    if change.press and not change.parameters and not change.removed:
        return _linear(model, dict(change.press.presses), change.kind)
    start = dict(zip(model.variables, starting_point(model), strict=True))
    moved = {*change.sizes(change.kind)} | {
        rate.name for rate in equations_of(model).equations.rates if rate.formula.names & {*change.parameters}
    }
    given = tuple(name for name in model.variables if name in moved or name in change.removed)
    known = reached or dict.fromkeys(change.removed, 0.0)
    if len(given) < len(start) and known.keys() >= {*given}:
        # Eq. 42 of Novak et al. It fails where the rest of the community holds a pressed variable still.
        with suppress(*[] if change.removed else [QueryError]):
            sizes = {name: Fraction(known[name]) - start[name] for name in given}
            return _linear(model, sizes, "abundance", given)
    if change.removed:
        raise QueryError(
            "the change acts on every variable directly"
            if len(given) == len(start)
            else "it needs the new equilibrium of each variable whose equation has changed"
        )
    if not (sizes := {name: Fraction(pushes[name]) for name in given if pushes[name]}):
        raise QueryError("the change moves no rate at the equilibrium")
    return _linear(model, sizes, "jacobian")


def _linear(model: Model, sizes: Mapping[str, Fraction], kind: Kind, given: tuple[str, ...] = ()) -> Forecast:
    try:
        found = after_press(model, sizes, kind)
    except QueryError as error:
        # Its advice is for those who call after_press.
        raise QueryError(str(error).partition("; ")[0]) from None
    if not all(abs(value) < 10**LARGEST_POWER for value in found.after):
        raise QueryError("it is past the range of floating point")
    return Forecast(kind, dict(zip(found.variables, map(float, found.after), strict=True)), given)
