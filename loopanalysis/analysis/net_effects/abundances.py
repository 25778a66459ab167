"""Abundances after a press, and how far a press can go before a variable is lost."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, NamedTuple

import flint

from loopanalysis.analysis.core.presses import Presses, scenario_of
from loopanalysis.analysis.core.table import Table, Tabular, position
from loopanalysis.analysis.net_effects.matrices import (
    PRESSES,
    Entry,
    Matrix,
    abundances_of,
    check_quantified,
    net_effects,
)
from loopanalysis.errors import QueryError
from loopanalysis.exact import fraction, to_flint
from loopanalysis.model import Model, Variable
from loopanalysis.wording import listing

Kind = Literal["abundance"] | Matrix


@dataclass(frozen=True, repr=False)
class Abundances(Tabular):
    """The equilibrium before and after a press. `[variable]` is the abundance after it."""

    name: str
    kind: Kind
    variables: tuple[str, ...]
    before: tuple[Fraction, ...]
    after: tuple[Fraction, ...]

    def __getitem__(self, variable: Variable) -> Fraction:
        return self.after[position(self.variables, variable)]

    @property
    def extinct(self) -> tuple[str, ...]:
        """The variables that the press takes to 0 or below."""
        return tuple(name for name, value in zip(self.variables, self.after, strict=True) if value <= 0)

    @property
    def void(self) -> bool:
        """After an extinction the community is another one, so none of these abundances holds."""
        return bool(self.extinct)

    @property
    def table(self) -> Table[Fraction]:
        caption = f"Abundances under {self.name}, a change in {PRESSES.get(self.kind, self.kind)}"
        if self.void:
            caption += f". The prediction is void: {listing(self.extinct)} would go extinct"
        return Table.of(
            self.variables, ("before", "after"), zip(self.before, self.after, strict=True), caption
        )


class Extinction(NamedTuple):
    """The change in a pressed variable's abundance at which the first variables reach 0."""

    change: Fraction
    variables: tuple[str, ...]


def after_press(model: Model, presses: Presses, kind: Kind = "abundance") -> Abundances:
    """The abundances after a press, with extinctions flagged.

    The prediction is linear. It is exact for a per capita press on a Lotka-Volterra model, and otherwise
    holds for small presses.

    Parameters
    ----------
    model : Model
        One that is given by its equations.
    presses : variable, str, mapping or list of str
        A variable, a scenario's name, {variable: size}, or ["+A", "-B"].
    kind : "abundance", "jacobian", "interaction" or "alpha"
        Whether each size is the change in the pressed variable's own abundance, or a press of the kind that
        one of the matrices answers; see `net_effects`.

    Returns
    -------
    Abundances
        With `before`, `after`, `extinct` and `table`; `[variable]` is one abundance after the press.

    References
    ----------
    Novak et al. (2011). Predicting species responses to perturbations: what is the community matrix? Eq. 30.

    Examples
    --------
    >>> import loopanalysis as la
    >>> m = la.parse("dN/dt = N*(3 - N - P)\\ndP/dt = P*(N - 1)")
    >>> la.after_press(m, {"N": -2.5}, "interaction").extinct
    ('P',)
    """
    if kind != "abundance" and kind not in PRESSES:
        raise QueryError(
            f"the kind of press is 'abundance', 'jacobian', 'interaction' or 'alpha', not {kind!r}"
        )
    before, scenario = _equilibrium(model), scenario_of(model, presses)
    if outside := [name for name, _ in scenario.presses if name in model.inputs]:
        raise QueryError(f"the input {outside[0]!r} is in no equation, so a press on it has no size")
    columns = [model.number(name) - 1 for name, _ in scenario.presses]
    table = net_effects(model, matrix="jacobian" if kind == "abundance" else kind)
    # An entry that rounding leaves in doubt is 0 to as many digits as the rest are known.
    effects = [[row[j] or Fraction(0) for j in columns] for row in table.values]
    sizes = [size for _, size in scenario.presses]
    if kind == "abundance":
        sizes = _presses_behind([effects[j] for j in columns], sizes, [name for name, _ in scenario.presses])
    changes = (sum(effect * size for effect, size in zip(row, sizes, strict=True)) for row in effects)
    after = tuple(value + change for value, change in zip(before, changes, strict=True))
    return Abundances(scenario.name, kind, model.variables, tuple(before), after)


def first_extinctions(model: Model, scaled: Table[Entry], pressed: str) -> tuple[Extinction | None, ...]:
    """The first extinction as a press lowers a variable, and as one raises it; None where there is none."""
    slopes = zip(
        model.variables, _equilibrium(model), (scaled[name, pressed] for name in model.variables), strict=True
    )
    changes = {name: -abundance / slope for name, abundance, slope in slopes if slope}
    nearest = (min((c for c in changes.values() if c * side > 0), key=abs, default=None) for side in (-1, 1))
    return tuple(
        None
        if change is None
        else Extinction(change, tuple(name for name in changes if changes[name] == change))
        for change in nearest
    )


def _equilibrium(model: Model) -> list[Fraction]:
    check_quantified(model)
    if not (abundances := abundances_of(model)):
        raise QueryError("abundances after a press need those before it; give the model by its equations")
    return abundances


def _presses_behind(
    effects: Sequence[Sequence[Fraction]], changes: Sequence[Fraction], names: Sequence[str]
) -> list[Fraction]:
    """The presses that change the pressed variables by just these amounts."""
    matrix, wanted = (
        flint.fmpq_mat([[to_flint(value) for value in row] for row in rows])
        for rows in (effects, [[change] for change in changes])
    )
    if not matrix.det():
        raise QueryError(
            f"no press on {listing(names)} can set {'its' if len(names) == 1 else 'their'} own abundance, which the "
            "rest of the community holds; give the press itself, with kind='interaction' or kind='jacobian'"
        )
    return list(map(fraction, matrix.solve(wanted).entries()))
