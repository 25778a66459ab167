"""The ways in which a user may say what is pressed."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

from loopanalysis.errors import QueryError
from loopanalysis.model import Model, Scenario, Variable, exact_number

Presses = Variable | Scenario | Mapping[Any, Any] | Iterable[str]


def scenario_of(model: Model, presses: Presses) -> Scenario:
    """The scenario that a user means: a variable, a scenario or its name, {variable: size}, or ["+A", "-B"]."""
    if isinstance(presses, Scenario):
        return Scenario(presses.name, scenario_of(model, dict(presses.presses)).presses)
    if isinstance(presses, str) and presses not in model.nodes:
        for scenario in model.scenarios:
            if scenario.name == presses:
                return scenario
    if isinstance(presses, Mapping):
        given = list(presses.items())
    elif isinstance(presses, Iterable) and not isinstance(presses, str):
        given = [_signed(model, item) for item in presses]
    else:
        given = [(presses, 1)]
    sizes: dict[str, Fraction] = {}
    for variable, value in given:
        name, size = model.node(variable), exact_number(value)
        if name in model.outputs or name in sizes:
            raise QueryError(
                f"{name!r} is pressed twice" if name in sizes else f"the output {name!r} cannot be pressed"
            )
        if not size:
            raise QueryError(f"the press on {name!r} has the size {value!r}; a size is a number other than 0")
        sizes[name] = size
    if not sizes:
        raise QueryError("no variable is pressed")
    return Scenario(presses_text(tuple(sizes.items())), tuple(sizes.items()))


def _signed(model: Model, item: Variable) -> tuple[Variable, int]:
    if isinstance(item, str) and item not in model.nodes and item[:1] in ("+", "-"):
        return item[1:].strip(), -1 if item[0] == "-" else 1
    return item, 1


def presses_text(presses: tuple[tuple[str, Fraction], ...]) -> str:
    if len(presses) == 1 and presses[0][1] == 1:
        return presses[0][0]
    return ", ".join(
        f"{'+' if size > 0 else '-'}{name}" if abs(size) == 1 else f"{name} = {float(size):+g}"
        for name, size in presses
    )
