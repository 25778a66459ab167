"""`press` and `observe` lines."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from loopanalysis.errors import ModelError
from loopanalysis.formats.text.keywords import KeywordLine
from loopanalysis.model import Model, Observation, Scenario, unknown_name
from loopanalysis.syntax.messages import Notices, at_line
from loopanalysis.syntax.names import read_label, read_name
from loopanalysis.syntax.numbers import read_number
from loopanalysis.syntax.phrases import TYPOGRAPHIC_MINUS, Phrase

_FORMS = {
    "press": "+Name, -Name or Name = +2, with a size that is not 0",
    "observe": "+Name, -Name, or Name = 0 for no response",
}


def read_scenarios(lines: Sequence[KeywordLine], model: Model, notices: Notices) -> tuple[Scenario, ...]:
    """A scenario for each `press` line. One without a name is called by its presses."""
    scenarios: dict[str, tuple[Scenario, int]] = {}
    for press in lines:
        with at_line(press.line):
            sizes: dict[str, Fraction] = {}
            _read_changes(press, sizes, model, notices)
            name = read_label(press.label) if press.label else _default_name(press, sizes)
            if name in scenarios:
                raise ModelError(f"the press {name!r} is already given on line {scenarios[name][1]}")
            scenarios[name] = Scenario(name, tuple(sizes.items())), press.line
    return tuple(scenario for scenario, _ in scenarios.values())


def read_observations(
    lines: Sequence[KeywordLine], model: Model, notices: Notices
) -> tuple[Observation, ...]:
    """An observation for each scenario of the model that `observe` lines name."""
    seen: dict[str, dict[str, Fraction]] = {}
    for observe in lines:
        with at_line(observe.line):
            signs = seen.setdefault(_observed_scenario(observe.label, model), {})
            _read_changes(observe, signs, model, notices)
    return tuple(
        Observation(scenario, tuple((name, int(sign)) for name, sign in signs.items()))
        for scenario, signs in seen.items()
    )


def _default_name(press: KeywordLine, sizes: dict[str, Fraction]) -> str:
    written = [item.partition("=")[1] for item in press.body.items()]
    return ", ".join(
        f"{name} = {value.shape}" if value else f"{'+' if size > 0 else '-'}{name}"
        for (name, size), value in zip(sizes.items(), written, strict=True)
    )


def _observed_scenario(label: Phrase, model: Model) -> str:
    names = [scenario.name for scenario in model.scenarios]
    if not names:
        raise ModelError("'observe' tells what followed a press, but the file has no 'press' line")
    if not label:
        if len(names) > 1:
            raise ModelError("there are several presses; name the one observed, as in 'observe warming: ...'")
        return names[0]
    name = read_label(label)
    if name not in names:
        raise ModelError(f"there is no press named {name!r}; the file has {', '.join(map(repr, names[:10]))}")
    return name


def _read_changes(entry: KeywordLine, changes: dict[str, Fraction], model: Model, notices: Notices) -> None:
    for item in entry.body.items():
        name, size = _read_change(item, entry, notices)
        _check_name(name, entry.keyword, model)
        if name in changes:
            raise ModelError(f"{name!r} is given twice for the same press")
        changes[name] = size


def _read_change(item: Phrase, entry: KeywordLine, notices: Notices) -> tuple[str, Fraction]:
    name, value = item.partition("=")
    signed = name.shape.startswith(("+", "-"))
    size: Fraction | None = None
    if signed and value is None:
        value, name = name[:1], name[1:].strip()
        size = Fraction(1 if value.shape == "+" else -1)
    elif value and not signed:
        size = read_number(value.shape)
        if (size == 0) != (entry.keyword == "observe"):
            size = None
    if size is None:
        raise ModelError(f"{item} is not clear; after '{entry.keyword}', write {_FORMS[entry.keyword]}")
    if value and value.typographic:
        notices.add(TYPOGRAPHIC_MINUS, entry.line)
    return read_name(name), size


def _check_name(name: str, keyword: str, model: Model) -> None:
    if keyword == "press" and name in model.outputs:
        raise ModelError(f"{name!r} is an output, so it cannot be pressed")
    if keyword == "observe" and name in model.inputs:
        raise ModelError(f"{name!r} is an input, so it has no response to observe")
    if name not in model.nodes:
        raise ModelError(unknown_name(name, model.nodes))
