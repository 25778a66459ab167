"""`draw`, `group` and `chance` lines: what a simulation assumes of the links."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Generic, Literal, TypeVar

from loopanalysis.errors import ModelError
from loopanalysis.formats.text.keywords import KeywordLine
from loopanalysis.model import Link, Model, link_by_symbol
from loopanalysis.model.distribution import Distribution
from loopanalysis.syntax.distributions import parse_distribution, read_chance
from loopanalysis.syntax.links import read_links
from loopanalysis.syntax.messages import Notices, at_line
from loopanalysis.syntax.names import read_label

_Value = TypeVar("_Value")

# Each thing that takes a value is a link, or is one of these or a group in words.
_Subject = Link | str
_ALL, _SELF = "the model as a whole", "the set of self-effects"
_SELF_EFFECTS = re.compile(r"self[- ]?effects?", re.IGNORECASE)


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
