"""The rules of one press, and the strongest few of a model."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeVar

from loopanalysis.analysis.core.provisos import stable_systems, with_uncertain_links
from loopanalysis.analysis.deciding.response_decisions import ResponseJudge
from loopanalysis.analysis.rules.proofs import BalanceProof
from loopanalysis.analysis.rules.reasoning import Reasoning, frame, name_in_words, response_in_words
from loopanalysis.engine.deciding.construction import Arrival
from loopanalysis.engine.rules.balances import ANY, SIGNS
from loopanalysis.engine.rules.combinations import Exclusion, Search, claims_of, short_list
from loopanalysis.wording import plural, some_of

if TYPE_CHECKING:
    import pandas

T = TypeVar("T")

_LEAST_SHARES = 4  # no press takes more than this part of a budget


class Listing(Sequence[T], Generic[T]):
    """Results in order, which print one on a line. `left_out` says what the budget did not reach, if anything."""

    def __init__(self, items: Sequence[T], left_out: str = "") -> None:
        self._items, self.left_out = tuple(items), left_out

    def __getitem__(self, place: Any) -> Any:
        return self._items[place]

    def __iter__(self) -> Iterator[T]:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)

    def __repr__(self) -> str:
        return "\n".join(filter(None, [*map(str, self), self.left_out]))


@dataclass(frozen=True, repr=False)
class Rule:
    """Rises and falls that never occur together. It prints as an if-then.

    Attributes
    ----------
    signs : dict of str to int
        The impossible combination. No part of it is proved impossible.
    conditions : dict of str to int
        The "if": all of `signs` but one.
    then : (str, tuple of int)
        That last response, and the signs left to it: (-1,) is "falls", and (0, -1) "does not rise".
    text : str
    proof : BalanceProof

    Examples
    --------
    >>> import loopanalysis as la
    >>> la.outcomes(la.parse("Hare *-> Lynx\\nself-limit: all"), "Lynx").rules()[-1]
    Hare falls.
    """

    signs: dict[str, int]
    conditions: dict[str, int]
    then: tuple[str, tuple[int, ...]] | None
    text: str
    proof: BalanceProof = field(compare=False)

    def __repr__(self) -> str:
        return self.text


class Group(NamedTuple):
    """Responses that all have one sign, and those that have the opposite one. If one is 0, all are."""

    together: tuple[str, ...]
    against: tuple[str, ...]
    text: str

    def __repr__(self) -> str:
        return self.text


class Rules(Listing[Rule]):
    """The rules of one press, shortest first.

    Attributes
    ----------
    groups : tuple of (together, against, text)
        Responses that always move together, or against each other.
    short : tuple of Rule
        A short list from which, with the groups, the other rules follow.
    scope : str
        The systems in which the rules hold, to follow "in".
    left_out : str
        What the budget did not reach, or why there are no rules; otherwise empty.

    Examples
    --------
    >>> import loopanalysis as la
    >>> m = la.parse("A -> B\\nA -> C\\nB -* C\\nC -* D\\nself-limit: all")
    >>> la.outcomes(m, "A").rules().groups
    (C moves against D.,)
    """

    def __init__(self, reasoning: Reasoning, given: Sequence[Arrival], size: int, seconds: float) -> None:
        self._reasoning, self.scope, self._seconds = reasoning, reasoning.scope, seconds
        reasoner, claims = reasoning.reasoner, claims_of(given)
        vertices = [k for k in reasoning.nearest_first if k not in dict(given)]
        self._search = search = Search(reasoner, claims, vertices, reasoner.spent + seconds)
        if reasoning.why_undecided:
            super().__init__((), reasoning.why_undecided)
        elif given and (found := reasoner.refutation(claims)):
            proof = BalanceProof(reasoning, claims, found)
            text = f"No stable system responds as given{with_uncertain_links(reasoning.model)}."
            super().__init__([Rule({}, {}, None, text, proof)])
        else:
            super().__init__(list(map(self._rule, search.run(size).found)), _left_out(search, size))

    def _rule(self, exclusion: Exclusion) -> Rule:
        reasoning, (*conditions, (vertex, denied)) = self._reasoning, exclusion.claims
        model, signs = reasoning.model, reasoning.named(exclusion.signs)
        text = f"{response_in_words(model, vertex, ANY & ~denied)}."
        if conditions:
            text = f"If {some_of([response_in_words(model, *claim) for claim in conditions], 99)}, {text}"
        return Rule(
            signs,
            {name: sign for name, sign in signs.items() if name != model.nodes[vertex]},
            (model.nodes[vertex], tuple(SIGNS[ANY & ~denied])),
            text,
            BalanceProof(reasoning, [*self._search.given, *exclusion.claims], exclusion.proof),
        )

    @cached_property
    def _sides(self) -> list[dict[int, int]]:
        return self._search.groups()

    @cached_property
    def groups(self) -> tuple[Group, ...]:
        model, found = self._reasoning.model, []
        for group in self._sides:
            sides = [[k for k in group if group[k] == side] for side in (1, -1)]
            first, second = (some_of([name_in_words(model, k) for k in side], len(group)) for side in sides)
            moves = "move together" + ", and" * bool(second) if len(sides[0]) > 1 else "moves"
            together, against = (tuple(model.nodes[k] for k in side) for side in sides)
            found.append(
                Group(together, against, f"{first} {moves}{f' against {second}' if second else ''}.")
            )
        return tuple(found)

    @cached_property
    def short(self) -> tuple[Rule, ...]:
        if not self._search.found:
            return tuple(self)
        places = short_list(self._reasoning.pattern.size, self._search.found, self._sides, self._seconds / 2)
        return tuple(self[place] for place in places)

    def to_pandas(self) -> pandas.DataFrame:
        """One row for each rule."""
        short = set(map(id, self.short))
        return frame("rule size signs short", ((r.text, len(r.signs), r.signs, id(r) in short) for r in self))


def _left_out(search: Search, size: int) -> str:
    parts = []
    if search.stopped:
        reached, count = search.stopped
        parts.append(
            f"The budget ended the search for rules of {plural(reached, 'response')} after the {count} of "
            f"{len(search.vertices)} responses that are nearest the press"
            f"{', and no longer rule was sought' * (reached < size)}."
        )
    if search.unproved:
        parts.append(f"The search for a proof was given up for {plural(search.unproved, 'combination')}.")
    return " ".join(parts)


class SharedRule(NamedTuple):
    """A rule of two responses, and the upward presses under each of which it is one. Its proof is for the first."""

    rule: Rule
    presses: tuple[str, ...]

    def __repr__(self) -> str:
        return (
            f"{self.rule} (Under {plural(len(self.presses), 'press', 'presses')}: {some_of(self.presses)}.)"
        )


class StrongestRules(Listing[SharedRule]):
    """The rules of two that hold under the most presses. No two are about the same pair of responses."""

    def __init__(self, judge: ResponseJudge, most: int, seconds: float) -> None:
        model = judge.model
        self.scope = stable_systems(model, bool(judge.prover.assumptions)) + with_uncertain_links(model)
        if reason := judge.prover.why_none_stable:
            super().__init__((), reason)
            return
        names, links = model.inputs + model.variables, [link.source for link in model.all_links]
        found: dict[str, tuple[Rule, list[str]]] = {}
        left, searched, cut = seconds, 0, 0
        for name in sorted(names, key=lambda name: -links.count(name)):
            if left <= 0:
                break
            reasoning = Reasoning(judge, ((name, Fraction(1)),), 0)
            rules = Rules(reasoning, (), 2, min(left, seconds / _LEAST_SHARES))
            for rule in rules:
                if len(rule.signs) == 2:
                    found.setdefault(rule.text, (rule, []))[1].append(name)
            left, searched, cut = left - reasoning.reasoner.spent, searched + 1, cut + bool(rules.left_out)
        best: dict[frozenset[str], SharedRule] = {}
        # Among equals, a rule that gives a sign says more than one that only denies one.
        for rule, presses in sorted(
            found.values(), key=lambda f: (-len(f[1]), f[0].then and len(f[0].then[1]))
        ):
            best.setdefault(frozenset(rule.signs), SharedRule(rule, tuple(presses)))
        notes = [
            f"The budget reached {searched} of {plural(len(names), 'press', 'presses')}."
            * (searched < len(names)),
            f"For {plural(cut, 'press', 'presses')}, some pairs of responses were left out." * bool(cut),
        ]
        super().__init__(list(best.values())[:most], " ".join(filter(None, notes)))

    def to_pandas(self) -> pandas.DataFrame:
        """One row for each rule."""
        return frame("rule signs presses", ((rule.text, rule.signs, presses) for rule, presses in self))
