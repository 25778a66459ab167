"""Changed copies of a model. Whatever else has to go is told in a warning, and in the copy's notices."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from loopanalysis.errors import ModelError, QueryError
from loopanalysis.model.digraph import Model, Variable
from loopanalysis.model.parts import Assumption, Link, Observation, Scenario
from loopanalysis.syntax.assumptions import write_assumption
from loopanalysis.syntax.links import parse_links
from loopanalysis.syntax.messages import Notices
from loopanalysis.wording import SIGN_WORDS, did_you_mean, effect, some_of


class Edit:
    """One change under way. `notices` are remarks on it, and `losses` what the user is warned of too."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.nodes = list(model.nodes)
        self.links = {(link.source, link.target): link for link in model.all_links}
        self.notices, self.losses = Notices(), Notices()

    def add_links(self, given: Iterable[str | Link]) -> Edit:
        added: dict[tuple[str, str], Link] = {}
        for link in self._read(given):
            if added.setdefault((link.source, link.target), link) != link:
                raise ModelError(f"{link} is given twice, in two ways; keep one")
        for ends, link in added.items():
            self.links[ends] = self._replacement(link, self.links[ends]) if ends in self.links else link
        for ends, link in added.items():
            if link.paired:
                self._share_chance(self.links[ends], self.links.get(ends[::-1]))
        return self

    def remove_links(self, given: Iterable[str | Link]) -> Edit:
        for link in self._read(given, new_names=False):
            there = self.model.link(link.source, link.target)
            if there.sign != link.sign:
                raise QueryError(f"{link} is {SIGN_WORDS[there.sign]}, not {SIGN_WORDS[link.sign]}")
            self.links.pop((link.source, link.target), None)
        return self

    def remove_nodes(self, given: Iterable[Variable]) -> Edit:
        removed = set(map(self.model.node, given))
        self.nodes = [name for name in self.nodes if name not in removed]
        self.links = {ends: link for ends, link in self.links.items() if removed.isdisjoint(ends)}
        return self

    def _read(self, given: Iterable[str | Link], new_names: bool = True) -> Iterator[Link]:
        for item in given:
            if not isinstance(item, str | Link):
                raise QueryError(f"a link is text, such as 'A *-> B', or a Link, not {type(item).__name__}")
            lines = (
                parse_links(item, self.notices)
                if isinstance(item, str)
                else [((item.source, item.target), [item])]
            )
            for written, links in lines:
                names = {name: self._node(name, new_names) for name in written}
                yield from (replace(k, source=names[k.source], target=names[k.target]) for k in links)

    def _node(self, name: str, may_be_new: bool) -> str:
        if name in self.nodes:
            return name
        if not isinstance(name, str):
            return self.model.name(name)
        if name.isdecimal() and 1 <= int(name) <= len(self.model.variables):
            return self.model.name(int(name))
        if not may_be_new:
            return self.model.name(name)
        # A slip of the pen would give a model of another size without a word.
        if hint := did_you_mean(name, self.model.nodes, 0.8):
            self.losses.add(f"{name!r} was added as a new variable ({hint.removeprefix('; ')})")
        else:
            self.notices.add(f"{name!r} was added as a new variable")
        self.nodes.append(name)
        return name

    def _replacement(self, new: Link, old: Link) -> Link:
        """The new link with the priors of the old, unless it brings its own."""
        if old.strength and not new.strength:
            self.losses.add(f"{new} was replaced, and no longer has a strength")
        if old.symbol and not new.symbol:
            self.losses.add(f"{new} was replaced, and no longer has the symbol {old.symbol!r}")
        new = replace(new, distribution=new.distribution or old.distribution)
        if _has_chance(new):
            return new
        if new.uncertain == old.uncertain:
            return replace(new, chance=old.chance, group=old.group, paired=new.paired or old.paired)
        if _has_chance(old):
            self.losses.add(f"{new} is now certain, so its chance or group was left out")
        return new

    def _share_chance(self, link: Link, reverse: Link | None) -> None:
        """The two heads of a line have one chance and one group. Of two that differ, neither is the right one."""
        if (
            reverse
            and reverse.paired
            and reverse.uncertain == link.uncertain
            and (link.chance, link.group) != (reverse.chance, reverse.group)
        ):
            heads = [each for each in (link, reverse) if _has_chance(each)]
            chance, group = (heads[0].chance, heads[0].group) if len(heads) == 1 else (None, None)
            if len(heads) == 2:
                self.losses.add(
                    f"{link} and its reverse are now one line, so their chances and groups were left out"
                )
            for each in (link, reverse):
                self.links[each.source, each.target] = replace(each, chance=chance, group=group)

    def finish(self) -> Model:
        model = self.model
        variables = tuple(name for name in self.nodes if name not in model.inputs + model.outputs)
        inside, links = set(variables), list(map(self._untied_if_alone, self.links.values()))
        scenarios = tuple(self._scenarios())
        copy = replace(
            model,
            variables=variables,
            inputs=tuple(name for name in model.inputs if name in self.nodes),
            outputs=tuple(name for name in model.outputs if name in self.nodes),
            links=tuple(link for link in links if {link.source, link.target} <= inside),
            external_links=tuple(link for link in links if not {link.source, link.target} <= inside),
            positions=tuple(place for place in model.positions if place[0] in self.nodes),
            scenarios=scenarios,
            observations=tuple(self._observations(scenarios)),
        )
        if model.equations and (copy.variables, copy.links) != (model.variables, model.links):
            copy = replace(copy, equations=None)
            self.losses.add(
                "the equations no longer give these links, and were left out; the other links are as they were "
                "at the old equilibrium, so to find the new one, change the equations instead"
            )
        assumptions = tuple(self._assumptions(copy))
        if losses := self.losses.sentences():
            warnings.warn(" ".join(losses), stacklevel=3)
        return replace(
            copy, assumptions=assumptions, notices=model.notices + self.notices.sentences() + losses
        )

    def _untied_if_alone(self, link: Link) -> Link:
        reverse = self.links.get((link.target, link.source), link)
        tied = reverse is not link and reverse.paired and reverse.uncertain == link.uncertain
        return replace(link, paired=False) if link.paired and not tied else link

    def _removed(self, changes: Sequence[tuple[str, object]]) -> str:
        return some_of([repr(name) for name, _ in changes if name not in self.nodes])

    def _scenarios(self) -> Iterator[Scenario]:
        for scenario in self.model.scenarios:
            name, removed = scenario.name, self._removed(scenario.presses)
            presses = tuple(press for press in scenario.presses if press[0] in self.nodes)
            if removed and not presses:
                self.losses.add(f"the scenario {name!r} presses only {removed}, and was left out")
                continue
            if removed:
                self.losses.add(f"the scenario {name!r} no longer presses {removed}")
            yield replace(scenario, presses=presses)

    def _observations(self, scenarios: Sequence[Scenario]) -> Iterator[Observation]:
        lost = {each.name for each in self.model.scenarios} - {each.name for each in scenarios}
        for seen in self.model.observations:
            if seen.scenario in lost:
                self.losses.add(f"what was observed under {seen.scenario!r} was left out with that scenario")
                continue
            if removed := self._removed(seen.signs):
                self.losses.add(f"what was observed of {removed} under {seen.scenario!r} was left out")
            if signs := tuple(sign for sign in seen.signs if sign[0] in self.nodes):
                yield replace(seen, signs=signs)

    def _assumptions(self, copy: Model) -> Iterator[Assumption]:
        signed = {ends for ends, link in self.links.items() if link.sign}
        for assumption in self.model.assumptions:
            if missing := [
                ends for ends in assumption.left.links + assumption.right.links if ends not in signed
            ]:
                fate = "is now of unknown sign" if missing[0] in self.links else "is gone"
                self.losses.add(
                    f"the assumption {write_assumption(assumption, self.model)!r} was left out, "
                    f"because {effect(*missing[0])} {fate}"
                )
            else:
                # Its words may hold a number or a symbol that now means another link.
                text = write_assumption(assumption, copy)
                yield assumption if text == assumption.text else replace(assumption, text=text, written=())


def _has_chance(link: Link) -> bool:
    return link.chance is not None or link.group is not None
