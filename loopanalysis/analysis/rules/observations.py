"""A model against what was observed: a proof that refutes it, or a system that gives it all."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from loopanalysis.analysis.core.checks import check_budget
from loopanalysis.analysis.core.priors import Assume, all_assumptions
from loopanalysis.analysis.deciding.grades import PROVED_SIGNS
from loopanalysis.analysis.deciding.response_decisions import Column, ResponseJudge
from loopanalysis.analysis.rules.draws import stable_draws
from loopanalysis.analysis.rules.proofs import BalanceProof, disproof
from loopanalysis.analysis.rules.reasoning import SIGN_SECONDS, Reasoning, frame, outer_pattern, strengths_at
from loopanalysis.analysis.rules.rules import Listing, Rule, Rules
from loopanalysis.engine.bitsets import layers, mask_of, members
from loopanalysis.engine.deciding.construction import Arrival
from loopanalysis.engine.deciding.witnesses import Point
from loopanalysis.engine.rules.combinations import claims_of
from loopanalysis.engine.rules.witnesses import checking_seconds, exact_signs
from loopanalysis.errors import QueryError
from loopanalysis.model import Link, Model
from loopanalysis.model.parts import link_in_words
from loopanalysis.wording import plural

if TYPE_CHECKING:
    import pandas
    import sympy

_DRAWS = 1000
_SEARCH_USED_UP = 16  # variables; in a smaller model, the search for proofs ends before its time
_REBUILDING = 3e-5  # predicted seconds for the signs of a changed model, for each entry


class Observed(NamedTuple):
    """An observed sign beside the verdict on that response. `agrees` is None unless the verdict is a proof."""

    scenario: str
    variable: str
    sign: int
    verdict: str
    agrees: bool | None


class Repair(NamedTuple):
    """One link, as it would be, whose `change` ("add" or "reverse") leaves no proof against the observations."""

    change: str
    link: Link
    text: str
    model: Model

    def __repr__(self) -> str:
        return self.text


class _Seen(NamedTuple):
    scenario: str
    reasoning: Reasoning
    signs: list[Arrival]


class Evidence:
    """What a model's observations say of it. `check_observations` makes one, and each part is found when read.

    Attributes
    ----------
    rows : tuple of (scenario, variable, sign, verdict, agrees)
        Each observed response beside its verdict, for which the uncertain links count as present.
    verdict : str
        "refuted", with a `proof`; "consistent", with a `witness`; or "undecided".
    reason, tested : str
        The ground for the verdict, and what is and is not tested jointly.
    scenario : str or None
        The one whose observations refute the model.
    proof : BalanceProof or None
    repairs : sequence of (change, link, text, model)
        For a refuted model, the single links whose addition or reversal removes the contradiction.
    settled : dict of str to tuple of Rule
        Otherwise, by scenario, the further responses that its observations settle.
    witness : sympy.Matrix or None
        One stable matrix A that gives the observations of every scenario. An absent link is 0 in it.

    Examples
    --------
    >>> import loopanalysis as la
    >>> m = la.parse("Hare -> Lynx\\nself-limit: all\\npress food: +Hare\\nobserve food: -Lynx")
    >>> la.check_observations(m).repairs
    Reverse a link, so that Hare decreases Lynx.
    """

    def __init__(self, judge: ResponseJudge, seconds: float) -> None:
        self.model, self._judge, self._seconds = judge.model, judge, seconds
        if not self.model.observations:
            raise QueryError("the model has no observations; add an `observe` line, or use with_priors")
        self._uncertain = any(link.uncertain for link in self.model.all_links)
        self._searching = min(SIGN_SECONDS * judge.prover.effort, seconds / 4 / len(self.model.observations))
        self._seen = self._under(judge, self._searching)

    def _under(self, judge: ResponseJudge, searching: float) -> list[_Seen]:
        """An assumption says nothing of a system that lacks its links, so with uncertain links none is used."""
        model = judge.model
        if self._uncertain and judge.prover.assumptions:
            judge = ResponseJudge(model, (), judge.prover.effort)
        signs: dict[str, list[Arrival]] = {}
        for seen in model.observations:
            signs.setdefault(seen.scenario, []).extend((model.nodes.index(k), sign) for k, sign in seen.signs)
        return [
            _Seen(name, Reasoning(judge, self._column(name), searching, self._uncertain), arrivals)
            for name, arrivals in signs.items()
        ]

    def _column(self, name: str) -> Column:
        return next(scenario.presses for scenario in self.model.scenarios if scenario.name == name)

    @cached_property
    def rows(self) -> tuple[Observed, ...]:
        found = []
        for scenario, reasoning, signs in self._seen:
            verdicts = self._judge.verdicts([reasoning.column], self._searching)[0]
            for vertex, sign in signs:
                proved = PROVED_SIGNS.get(verdicts[vertex])
                agrees = None if proved is None else proved == sign
                found.append(Observed(scenario, self.model.nodes[vertex], sign, verdicts[vertex], agrees))
        return tuple(found)

    @cached_property
    def _refutation(self) -> tuple[_Seen, BalanceProof] | None:
        return _contradiction(self._seen)

    @property
    def proof(self) -> BalanceProof | None:
        return self._refutation[1] if self._refutation else None

    @property
    def scenario(self) -> str | None:
        return self._refutation[0].scenario if self._refutation else None

    @property
    def verdict(self) -> str:
        return "refuted" if self._refutation else "undecided" if self._point is None else "consistent"

    @property
    def reason(self) -> str:
        if self._refutation:
            scope = self._refutation[0].reasoning.scope
            return f"What was observed under {self.scenario} is ruled out in {scope}."
        if self._point is not None:
            absent = sum(not strength for strength in self._point)
            lacking = f", which lacks {plural(absent, 'uncertain link')}," * (self._uncertain and absent > 0)
            return f"One stable system{lacking} gives every observation."
        none_found = "The observations are not refuted, but no stable system was found that gives them all."
        return self._judge.prover.why_none_stable or none_found

    @property
    def tested(self) -> str:
        parts = ["The responses observed under one scenario are tested jointly."]
        if len(self._seen) > 1:
            parts.append(
                "A proof takes one scenario at a time, so it misses a contradiction between scenarios. "
                "A witness is one system that gives the observations of all."
            )
        if self._uncertain:
            unused = ", and uses no assumption" * bool(self._judge.prover.assumptions)
            parts.append(f"A proof lets each uncertain link be present or absent on its own{unused}.")
        return " ".join(parts)

    @cached_property
    def _point(self) -> Point | None:
        if self._refutation or self._judge.prover.why_none_stable:
            return None
        point = next((p for p in self._candidates() if p is not None and self._gives_all(p)), None)
        return None if any(self._doubts(seen) for seen in self._seen) else point

    def _doubts(self, seen: _Seen) -> bool:
        self._judge.verdicts([seen.reasoning.column], self._searching)
        return any(self._judge.in_doubt(vertex, seen.reasoning.column) for vertex, _ in seen.signs)

    def _candidates(self) -> Iterator[Point | None]:
        """Stable points that meet the assumptions: built for one scenario with every link, or else drawn."""
        judge = self._judge
        for _, reasoning, signs in self._seen:
            present = Reasoning(judge, reasoning.column, self._searching) if self._uncertain else reasoning
            yield present.witness(signs, self._seconds / 4 / len(self._seen))
        if checking_seconds(outer_pattern(self.model)) > self._seconds:
            return
        assumed = replace(self.model, assumptions=judge.prover.assumptions)
        if drawn := stable_draws(assumed, _DRAWS, 0, self._seconds / 4):
            for point in (tuple(drawn[2].exact(values)) for values in drawn[0][:3]):
                # As in a simulation, an assumption binds the links that are present.
                binding = (
                    c for c in judge.prover.region.constraints if all(point[k] for k, _ in c.exponents)
                )
                if all(constraint.holds(point) for constraint in binding) and judge.prover.systems.is_stable(
                    point
                ):
                    yield point

    def _gives_all(self, point: Point) -> bool:
        found = ((exact_signs(of.pattern, point, of.presses), signs) for _, of, signs in self._seen)
        return all(responses[vertex] == sign for responses, signs in found for vertex, sign in signs)

    @property
    def witness_strengths(self) -> dict[sympy.Symbol, sympy.Rational] | None:
        return None if self._point is None else strengths_at(self.model, self._point)

    @property
    def witness(self) -> sympy.Matrix | None:
        return None if self._point is None else self.model.matrix().xreplace(self.witness_strengths)

    @cached_property
    def settled(self) -> dict[str, Listing[Rule]]:
        found = {}
        for scenario, reasoning, signs in () if self._refutation else self._seen:
            before, after = (
                Rules(reasoning, given, 1, self._seconds / 4 / len(self._seen)) for given in ((), signs)
            )
            known = {rule.text for rule in before}
            new = {rule.text: rule for rule in after if rule.text not in known}
            found[scenario] = Listing(list(new.values()), after.left_out or before.left_out)
        return found

    @cached_property
    def repairs(self) -> Listing[Repair]:
        if not self._refutation:
            return Listing(())
        seen, proof = self._refutation
        effort, assumptions = self._judge.prover.effort, self._judge.prover.assumptions
        candidates, found, left, tried = list(self._changes(seen, proof)), [], self._seconds, 0
        for change, link in candidates:
            if left <= 0:
                break
            model = _with_link(self.model, link)
            judge = ResponseJudge(model, assumptions, effort)
            if not judge.prover.why_none_stable:
                # Most changes fail without the search for proofs of single signs.
                refuted, spent = self._tried(judge, 0)
                left -= spent
                if not refuted and self._searching:
                    # A new judge, since the first remembers what it left undecided.
                    refuted, spent = self._tried(ResponseJudge(model, assumptions, effort), self._searching)
                    left -= spent
                if not refuted:
                    text = f"{change.title()} a link, so that {link_in_words(link)}."
                    found.append(Repair(change, link, text, model))
            left -= _REBUILDING * len(model.nodes) ** 2 + 0.1 * (not judge.prover.weak_links_are_stable)
            tried += 1
        cut = f"Only {tried} of {plural(len(candidates), 'change')} were tried; a larger budget (--budget) tries more."
        return Listing(found, cut * (tried < len(candidates)))

    def _tried(self, judge: ResponseJudge, searching: float) -> tuple[bool, float]:
        """Whether the observations refute the judge's model, and the predicted seconds that it took to tell."""
        changed = self._under(judge, searching)
        refuted = bool(_contradiction(changed))
        used = searching * min(len(judge.model.nodes) / _SEARCH_USED_UP, 1)
        return refuted, sum(each.reasoning.reasoner.spent + used for each in changed)

    def _changes(self, seen: _Seen, proof: BalanceProof) -> Iterator[tuple[str, Link]]:
        """Only links into the rows that the proof uses, or upstream of a sign that it uses, can undo it."""
        model, pattern, facts = self.model, seen.reasoning.pattern, list(proof.refutation.balances())
        rows = mask_of({fact.vertex for fact in facts})
        upstream = 0
        for vertex in {fact.vertex for fact in facts if fact.kind != "row"}:
            upstream |= sum(layers(pattern.rows, vertex, pattern.everything))
        links = {(link.source, link.target): link for link in model.all_links}
        for target in (model.nodes[k] for k in (*members(rows), *members(upstream & ~rows))):
            for source in () if target in model.inputs else model.variables + model.inputs:
                if (link := links.get((source, target))) is None:
                    yield from (("add", Link(source, target, sign)) for sign in (1, -1))
                elif link.sign:
                    yield "reverse", replace(link, sign=-link.sign)

    def to_pandas(self) -> pandas.DataFrame:
        """One row for each observed response."""
        return frame(" ".join(Observed._fields), self.rows)

    def __repr__(self) -> str:
        return f"{self.verdict}: {self.reason}" + (f"\n{self.proof}" if self.proof else "")


def _contradiction(observed: Sequence[_Seen]) -> tuple[_Seen, BalanceProof] | None:
    proofs = ((seen, disproof(seen.reasoning, claims_of(seen.signs))) for seen in observed)
    return next(((seen, proof) for seen, proof in proofs if proof), None)


def _with_link(model: Model, link: Link) -> Model:
    links = [*(k for k in model.all_links if (k.source, k.target) != (link.source, link.target)), link]
    inside = set(model.variables)
    inner = tuple(k for k in links if k.source in inside and k.target in inside)
    outer = tuple(k for k in links if k.source not in inside or k.target not in inside)
    return replace(model, links=inner, external_links=outer, equations=None)


def check_observations(
    model: Model, *, assume: Assume = (), effort: float = 1, budget: float = 10
) -> Evidence:
    """Whether any stable system gives the model's observations, with any choice of its uncertain links.

    Parameters
    ----------
    model : Model
        With `observe` lines, or observations from `with_priors`.
    assume : str or iterable of str
        Assumptions beyond the model's own.
    effort : float
        Scales the search for proofs and witnesses.
    budget : float
        Roughly the most seconds for the verdict, and as many again for the repairs.

    Returns
    -------
    Evidence

    References
    ----------
    Dambacher, Li and Rossignol (2002). Relevance of community structure in assessing indeterminacy of
    ecological predictions. Ecology 83, 1372–1385.

    Examples
    --------
    >>> import loopanalysis as la
    >>> m = la.parse("Hare *-> Lynx\\nself-limit: all\\npress food: +Hare\\nobserve food: -Lynx")
    >>> la.check_observations(m).verdict
    'refuted'
    """
    return Evidence(ResponseJudge(model, all_assumptions(model, assume), effort), check_budget(budget))
