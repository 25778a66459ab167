"""What --press and --goal mean in one model."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from loopanalysis.analysis.core.presses import scenario_of
from loopanalysis.errors import ModelError, QueryError
from loopanalysis.model import Model, Scenario, Variable, one_or_many
from loopanalysis.syntax.names import read_name
from loopanalysis.syntax.numbers import read_number
from loopanalysis.syntax.phrases import read_phrase


class Asked(NamedTuple):
    """A press that the user asked about. Unless it is a `scenario`, it is one variable or input, upwards."""

    name: str
    presses: tuple[tuple[str, Fraction], ...]
    scenario: bool

    @property
    def in_words(self) -> str:
        return self.name if self.scenario else f"a press on {'variable ' * self.name.isdecimal()}{self.name}"

    def observed(self, model: Model) -> dict[str, int]:
        seen = (each for each in model.observations if self.scenario and each.scenario == self.name)
        return dict(pair for each in seen for pair in each.signs)


def numbered(model: Model, word: str) -> Variable:
    """On a command line, digits are a variable's number, unless they are a name."""
    known = word in model.nodes or not 0 < len(word) < 9
    if known or not word.isdecimal():
        return word
    scenario = any(scenario.name == word for scenario in model.scenarios)
    return word if scenario and int(word) > len(model.variables) else int(word)


def asked_presses(model: Model, given: Iterable[Variable]) -> tuple[Model, list[Asked], list[str]]:
    """The model with a scenario for each downward press, what was asked, and a notice for each clash.

    A variable's name or number wins, then a scenario, then a leading sign.
    """
    asked, notices = [], []
    for word in given:
        scenarios = {scenario.name: scenario for scenario in model.scenarios}
        signed = isinstance(word, str) and word[:1] in ("+", "-", "−")
        rest = numbered(model, word[1:].strip()) if isinstance(word, str) and signed else None
        also_signed = rest in model.nodes or (isinstance(rest, int) and 0 < rest <= len(model.variables))
        if isinstance(word, str) and word not in model.nodes and word in scenarios:
            found = Asked(word, scenarios[word].presses, True)
            same = (
                rest is not None
                and also_signed
                and found.presses == ((model.node(rest), Fraction(1 if word[0] == "+" else -1)),)
            )
            clash = "a signed press" if also_signed and not same else ""
        elif rest is not None and word not in model.nodes:
            name = model.node(rest)
            down = scenario_of(model, {name: 1 if str(word)[0] == "+" else -1})
            found, clash = Asked(down.name, down.presses, down.presses[0][1] < 0), ""
            if found.scenario and found.name not in scenarios:
                model = replace(model, scenarios=(*model.scenarios, Scenario(found.name, found.presses)))
        else:
            found = Asked(_node(model, word), scenario_of(model, {model.node(word): 1}).presses, False)
            rival = scenarios.get(str(word))
            clash = (
                "a scenario" if rival and rival.presses != found.presses else "a signed press" * also_signed
            )
        if clash:
            notices.append(
                f"The press {word} was read as the {'scenario' if found.scenario else 'variable'}, not as {clash}."
            )
        asked.append(found)
    return model, list(dict.fromkeys(asked)), notices


def _node(model: Model, word: Variable) -> str:
    try:
        return model.node(word)
    except QueryError as error:
        names = ", ".join(repr(scenario.name) for scenario in model.scenarios[:8])
        raise QueryError(f"{error}{f' (the scenarios are {names})' * bool(names)}") from None


def goal_of(model: Model, goal: str | Mapping[Variable, int]) -> dict[str, int]:
    """As after `observe:`, such as "+Kelp, -Urchins, Otters = 0"."""
    if isinstance(goal, Mapping):
        return {model.node(name): sign for name, sign in goal.items()}
    signs: dict[str, int] = {}
    try:
        for item in read_phrase(str(goal)).items():
            name, value = item.partition("=")
            sign = {"+": 1, "-": -1}.get(name.shape[:1]) if value is None else {"0": 0}.get(value.shape)
            if sign is None:
                raise ModelError(f"{item.text!r} has no sign")
            node = model.node(numbered(model, read_name(name[1:].strip() if sign else name)))
            if signs.setdefault(node, sign) != sign:
                raise ModelError(f"{node!r} is given two signs")
    except ModelError as error:
        raise QueryError(f"the goal: {error}; write it as in '+Kelp, -Urchins, Otters = 0'") from None
    if not signs:
        raise QueryError("the goal is empty; write it as in '+Kelp, -Urchins'")
    return signs


def settings_of(texts: Iterable[str] | str) -> dict[str, Fraction]:
    """The values of --set, each as in "r1=0.02" or "r1=0.02, K=3"."""
    values: dict[str, Fraction] = {}
    for item in (item for text in one_or_many(texts) for item in str(text).split(",")):
        name, _, given = (part.strip() for part in item.partition("="))
        if not name or (value := read_number(given)) is None:
            raise QueryError(f"--set takes a parameter and a number, as in r1=0.02, not {item.strip()!r}")
        if values.setdefault(name, value) != value:
            raise QueryError(f"--set gives {name!r} two values")
    return values
