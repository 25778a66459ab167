"""A lasting change to a model's equations: new values of parameters, removals, or a press."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal

from loopanalysis.analysis.core.presses import Presses, scenario_of
from loopanalysis.analysis.net_effects.matrices import PRESSES, abundances_of, check_quantified
from loopanalysis.analysis.net_effects.parameters import equations_of
from loopanalysis.errors import QueryError
from loopanalysis.exact import RANGE, exact_number, exact_text, in_range
from loopanalysis.model import Model, Scenario, Variable, one_or_many
from loopanalysis.wording import did_you_mean, some_of

PressKind = Literal["interaction", "jacobian"]

_WIDEST = Fraction(10**50)  # leaves floating point room for products, and for growth and decline


@dataclass(frozen=True)
class Change:
    parameters: Mapping[str, Fraction]
    removed: tuple[str, ...]
    press: Scenario | None
    kind: PressKind

    def sizes(self, kind: PressKind) -> dict[str, Fraction]:
        return dict(self.press.presses) if self.press and kind == self.kind else {}

    def __str__(self) -> str:
        parts = [f"{name} set to {exact_text(value)}" for name, value in self.parameters.items()]
        parts += [f"{some_of(self.removed, len(self.removed))} removed"] if self.removed else []
        parts += [f"{self.press.name} as a press on the {PRESSES[self.kind]}"] if self.press else []
        return ", ".join(parts) or "no change"


def starting_point(model: Model) -> list[Fraction]:
    """The equilibrium in numbers, or an error that says what the model lacks."""
    derivation = equations_of(model)
    if (start := abundances_of(model)) and not derivation.equations.symbols:
        if not all(1 / _WIDEST <= value <= _WIDEST for value in start):
            raise QueryError("a time series needs abundances from 1e-50 to 1e50; choose other units")
        return start
    if not (symbols := derivation.equations.symbols):
        check_quantified(model)
    raise QueryError(
        "a time series starts from an equilibrium in numbers, so it needs a value for every parameter"
        + f", and there is none for {some_of(symbols)}; give them in the model, as in parameters: r = 1"
        * bool(symbols)
    )


def change_of(
    model: Model,
    parameters: Mapping[str, Any] | None,
    remove: Iterable[Variable] | Variable,
    press: Presses | None,
    kind: PressKind,
) -> Change:
    if kind not in ("interaction", "jacobian"):
        raise QueryError(f"the kind of press is 'interaction' or 'jacobian', not {kind!r}")
    if not isinstance(parameters, Mapping | None):
        raise QueryError(f"parameters are given by name, as in {{'r1': 0.02}}, not as {parameters!r}")
    values = {name: _value(model, name, value) for name, value in (parameters or {}).items()}
    removed = tuple(dict.fromkeys(map(model.name, one_or_many(remove))))
    scenario = None if press is None else scenario_of(model, press)
    for name, _ in scenario.presses if scenario else ():
        if name in model.inputs:
            raise QueryError(f"the input {name!r} is in no equation, so a press on it has no size")
    return Change(values, removed, scenario, kind)


def _value(model: Model, name: str, given: Any) -> Fraction:
    known = equations_of(model).equations.parameters
    if name in model.variables:
        raise QueryError(
            f"{name!r} is a variable, and only a parameter can be set; a variable can be removed"
        )
    if name not in known:
        others = f"; the parameters are {some_of(known, 20)}" if known else "; the equations have none"
        raise QueryError(f"there is no parameter {name!r}{did_you_mean(str(name), known, 0.7) or others}")
    if (value := exact_number(given)) is None or not in_range(value):
        raise QueryError(f"the value of {name!r} is 0 or a number of a size from {RANGE}, not {given!r}")
    return value
