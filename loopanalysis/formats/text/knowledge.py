"""The lines that say what is known of a graph: `draw`, `group`, `chance`, `press`, `observe` and `position`."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Generic, Literal, TypeVar

from loopanalysis.errors import ModelError
from loopanalysis.formats.text.keywords import KeywordLine
from loopanalysis.model import Link, Model, Observation, Position, Scenario, link_by_symbol, unknown_name
from loopanalysis.model.distribution import Distribution
from loopanalysis.syntax.distributions import parse_distribution, read_chance
from loopanalysis.syntax.links import read_links
from loopanalysis.syntax.messages import Notices, at_line
from loopanalysis.syntax.names import read_label, read_name
from loopanalysis.syntax.numbers import read_number
from loopanalysis.syntax.phrases import TYPOGRAPHIC_MINUS, Phrase

_Value = TypeVar("_Value")

# Each thing that takes a value is a link, or is one of these or a group in words.
_Subject = Link | str
_ALL, _SELF = "the model as a whole", "the set of self-effects"
_SELF_EFFECTS = re.compile(r"self[- ]?effects?", re.IGNORECASE)

_FORMS = {
    "press": "+Name, -Name or Name = +2, with a size that is not 0",
    "observe": "+Name, -Name, or Name = 0 for no response",
}


def read_priors(model: Model, lines: Mapping[str, Sequence[KeywordLine]], notices: Notices) -> Model:
    """The model with what its lines give, which are listed by keyword."""
    if not any(lines[keyword] for keyword in ("draw", "group", "chance")):
        return model
    priors = _Priors(model, notices)
    # Groups come before chances, which may name them.
    for keyword, read in (("draw", priors.draw), ("group", priors.group), ("chance", priors.chance)):
        for entry in lines[keyword]:
            with at_line(entry.line):
                read(entry)
    return priors.applied()


class _GivenOnce(Generic[_Value]):
    """Values that may be repeated, but not changed."""

    def __init__(self, noun: str) -> None:
        self.noun = noun
        self.values: dict[_Subject, _Value] = {}
        self.lines: dict[_Subject, int] = {}

    def give(self, subject: _Subject, value: _Value, line: int) -> None:
        self.lines.setdefault(subject, line)
        if self.values.setdefault(subject, value) != value:
            raise ModelError(
                f"{subject} already has another {self.noun}, on line {self.lines[subject]}; keep one"
            )


class _Priors:
    def __init__(self, model: Model, notices: Notices) -> None:
        self.model, self.notices = model, notices
        self.distributions = _GivenOnce[Distribution]("distribution")
        self.groups = _GivenOnce[str]("group")
        self.chances = _GivenOnce[Fraction]("chance")
        self.general_chance = _GivenOnce[Fraction | Literal["random"]]("chance")

    def draw(self, entry: KeywordLine) -> None:
        subjects: Sequence[_Subject]
        if not entry.label:
            subjects = [_ALL]
        elif _SELF_EFFECTS.fullmatch(entry.label.shape):
            subjects = [_SELF]
        else:
            subjects = read_links(entry.label, self.model, entry.line, self.notices)
        distribution = parse_distribution(entry.body.text)
        for subject in subjects:
            self.distributions.give(subject, distribution, entry.line)

    def group(self, entry: KeywordLine) -> None:
        if not entry.label:
            raise ModelError("a group needs a name, as in 'group omnivory: a[3,1], a[1,3]'")
        name = read_label(entry.label)
        for link in self._uncertain(read_links(entry.body, self.model, entry.line, self.notices)):
            self.groups.give(link, name, entry.line)

    def chance(self, entry: KeywordLine) -> None:
        subjects = self._chance_subjects(entry) if entry.label else []
        chance = read_chance(entry.body.text)
        if not subjects:
            self.general_chance.give(_ALL, chance, entry.line)
            if not any(link.uncertain for link in self.model.all_links):
                self.notices.add("the chance has no effect, as no link is uncertain (-->)", entry.line)
        elif isinstance(chance, str):
            raise ModelError("'random' is one chance for all links, so it follows 'chance:' alone")
        else:
            for subject in subjects:
                self.chances.give(subject, chance, entry.line)

    def _chance_subjects(self, entry: KeywordLine) -> list[_Subject]:
        label = entry.label
        name = read_label(label) if label.quoted else label.text
        if name in self.groups.values.values():
            if self._is_symbol(label.text):
                raise ModelError(
                    f"{label} is both a group and a symbol; for the group, put it in double quotes"
                )
            return [_group_in_words(name)]
        if "[" not in label.shape and "," not in label.shape and not self._is_symbol(name):
            raise ModelError(
                f"{label} is neither a group nor a link; name a group on a 'group' line, "
                "or write a link as a[target, source]"
            )
        links = self._uncertain(read_links(label, self.model, entry.line, self.notices))
        return list(map(self._chance_holder, links))

    def _is_symbol(self, name: str) -> bool:
        return bool(link_by_symbol(self.model.all_links, name))

    def _chance_holder(self, link: Link) -> _Subject:
        """A link in a group shares the group's chance."""
        group = self.groups.values.get(link)
        return _group_in_words(group) if group else link

    def _uncertain(self, links: list[Link]) -> list[Link]:
        """These links, and the other head of each that has one."""
        for link in links:
            if not link.uncertain:
                raise ModelError(f"{link} is certain; to make it uncertain, give its arrow two dashes (-->)")
        return links + [self.model.link(link.target, link.source) for link in links if link.paired]

    def applied(self) -> Model:
        return replace(
            self.model,
            links=tuple(map(self._applied_link, self.model.links)),
            external_links=tuple(map(self._applied_link, self.model.external_links)),
            distribution=self.distributions.values.get(_ALL),
            self_distribution=self.distributions.values.get(_SELF),
            chance=self.general_chance.values.get(_ALL),
        )

    def _applied_link(self, link: Link) -> Link:
        return replace(
            link,
            distribution=self.distributions.values.get(link),
            group=self.groups.values.get(link),
            chance=self.chances.values.get(self._chance_holder(link)),
        )


def _group_in_words(name: str) -> str:
    return f"the group {name!r}"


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


def read_positions(lines: Sequence[KeywordLine], model: Model) -> tuple[Position, ...]:
    """A position for each line."""
    seen: dict[str, int] = {}
    positions = []
    for entry in lines:
        with at_line(entry.line):
            name, x, y = _read_position(entry)
            if name not in model.nodes:
                raise ModelError(unknown_name(name, model.nodes))
            if seen.setdefault(name, entry.line) != entry.line:
                raise ModelError(f"{name!r} already has a position, on line {seen[name]}")
            positions.append((name, x, y))
    return tuple(positions)


def _read_position(entry: KeywordLine) -> Position:
    name, place = entry.body.partition("=")
    numbers = [read_number(part.shape) for part in place.split(",")] if place else []
    if len(numbers) != 2 or numbers[0] is None or numbers[1] is None:
        raise ModelError(f"{entry.body} is not a position; write a name and two numbers, as in Hare = 1.5, 2")
    return read_name(name), float(numbers[0]), float(numbers[1])
