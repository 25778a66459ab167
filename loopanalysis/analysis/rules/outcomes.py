"""What can happen under one press."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

from loopanalysis.analysis.core.checks import check_budget, check_whole
from loopanalysis.analysis.core.presses import Presses, scenario_of
from loopanalysis.analysis.core.priors import Assume, all_assumptions
from loopanalysis.analysis.deciding.response_decisions import ResponseJudge
from loopanalysis.analysis.rules.draws import as_judged, stable_draws
from loopanalysis.analysis.rules.proofs import BalanceProof, disproof
from loopanalysis.analysis.rules.reasoning import (
    SIGN_SECONDS,
    WITNESS_SECONDS,
    Reasoning,
    Wanted,
    arrivals_of,
    strengths_at,
    vertex_of,
)
from loopanalysis.analysis.rules.rules import Rules, StrongestRules
from loopanalysis.engine.deciding.construction import Arrival
from loopanalysis.engine.deciding.witnesses import Point
from loopanalysis.engine.rules.balances import DOWN, UP
from loopanalysis.engine.rules.combinations import claims_of
from loopanalysis.model import Model, Variable, one_or_many

if TYPE_CHECKING:
    import sympy

_RULE_SECONDS = 20.0  # predicted, at an effort of 1

_MOST_DRAWN, _DRAWS = 20, 200  # variables, and the stable draws that are tried as witnesses


@dataclass(frozen=True, repr=False, eq=False)
class Outcome:
    """Whether some responses can occur together.

    Attributes
    ----------
    signs : dict of str to int
    verdict : str
        "possible", with a `witness`; "impossible", with a `proof`; or "undecided".
    reason : str
        The ground for the verdict, in a sentence.
    proof : BalanceProof or None
    witness : sympy.Matrix or None
        A stable matrix A of rationals that meets the assumptions and gives these signs.
    witness_strengths : dict or None
        The same system by symbol, with the links of inputs and outputs.

    Examples
    --------
    >>> import loopanalysis as la
    >>> la.outcomes(la.parse("Hare *-> Lynx\\nself-limit: all"), "Hare").check({"Lynx": 1}).witness.shape
    (2, 2)
    """

    signs: dict[str, int]
    verdict: str
    reason: str
    proof: BalanceProof | None
    _model: Model = field(repr=False)
    _point: Point | None = None

    @property
    def witness_strengths(self) -> dict[sympy.Symbol, sympy.Rational] | None:
        return None if self._point is None else strengths_at(self._model, self._point)

    @property
    def witness(self) -> sympy.Matrix | None:
        return None if self._point is None else self._model.matrix().xreplace(self.witness_strengths)

    def __str__(self) -> str:
        return self.verdict

    def __repr__(self) -> str:
        signs = ", ".join(
            f"{'0+-'[sign]}{name}" if sign else f"{name} = 0" for name, sign in self.signs.items()
        )
        return f"{self.verdict} ({signs}): {self.reason}" + (f"\n{self.proof}" if self.proof else "")


def outcome_of(
    reasoning: Reasoning, given: Sequence[Arrival], wanted: Sequence[Arrival], seconds: float, hints: Any = ()
) -> Outcome:
    signs, model, both = reasoning.named(wanted), reasoning.model, [*given, *wanted]
    if proof := disproof(reasoning, claims_of(both)):
        this = "With the given responses, this" if given else "This"
        return Outcome(signs, "impossible", f"{this} is ruled out in {reasoning.scope}.", proof, model)
    if (point := reasoning.witness(both, seconds, hints)) is not None:
        return Outcome(signs, "possible", "A stable system gives this.", None, model, point)
    reason = reasoning.why_undecided or "Neither a proof nor a witness was found within the budget."
    return Outcome(signs, "undecided", reason, None, model)


class Outcomes:
    """What can happen under one press, among the stable systems that respond as given. `outcomes` makes one.

    Attributes
    ----------
    given : dict of str to int
    scope : str
        The systems that the proofs cover, to follow "in".

    Examples
    --------
    >>> import loopanalysis as la
    >>> la.outcomes(la.parse("Hare *-> Lynx\\nself-limit: all"), "Hare").scope
    'every stable system'
    """

    def __init__(self, judge: ResponseJudge, to: Presses, given: Wanted | None = None) -> None:
        model, self._effort = judge.model, judge.prover.effort
        self._given = arrivals_of(model, {} if given is None else given)
        self._reasoning = Reasoning(judge, scenario_of(model, to).presses, SIGN_SECONDS * self._effort)
        self.model, self.given, self.scope = model, self._reasoning.named(self._given), self._reasoning.scope

    def check(self, signs: Wanted) -> Outcome:
        """Whether these responses can occur together.

        Parameters
        ----------
        signs : mapping
            1, -1 or 0 for each of some variables or outputs.

        Returns
        -------
        Outcome

        Examples
        --------
        >>> import loopanalysis as la
        >>> la.outcomes(la.parse("Hare *-> Lynx\\nself-limit: all"), "Lynx").check({"Hare": 1}).verdict
        'impossible'
        """
        wanted = arrivals_of(self.model, signs)
        found = self._outcome(wanted)
        if (
            found.verdict != "undecided"
            or self._reasoning.why_undecided
            or len(self.model.variables) > _MOST_DRAWN
        ):
            return found
        return outcome_of(self._reasoning, self._given, wanted, WITNESS_SECONDS * self._effort, self._drawn)

    @cached_property
    def _drawn(self) -> Any:
        """Construction knows too little of self-effects whose sign is unknown, and a draw may serve."""
        drawn = stable_draws(as_judged(self._reasoning.judge), _DRAWS, 0, WITNESS_SECONDS * self._effort)
        return drawn[0] if drawn else ()

    def _outcome(self, wanted: Sequence[Arrival]) -> Outcome:
        return outcome_of(self._reasoning, self._given, wanted, WITNESS_SECONDS * self._effort)

    def patterns(self, variables: Variable | Iterable[Variable] | None = None) -> Iterator[Outcome]:
        """Each pattern of rises and falls that is not impossible, one at a time.

        Parameters
        ----------
        variables : str, int, or a collection of them, optional
            By default, all variables and outputs.

        Returns
        -------
        iterator of Outcome
            A sign is 0 only for a response that is always 0.

        Examples
        --------
        >>> import loopanalysis as la
        >>> [p.signs for p in la.outcomes(la.parse("Hare *-> Lynx\\nself-limit: all"), "Lynx").patterns()]
        [{'Hare': -1, 'Lynx': 1}]
        """
        names = self.model.variables + self.model.outputs if variables is None else one_or_many(variables)
        return self._patterns(list(dict.fromkeys(vertex_of(self.model, name) for name in names)))

    def _patterns(self, vertices: Sequence[int]) -> Iterator[Outcome]:
        reasoning, given = self._reasoning, claims_of(self._given)
        still = {k for k in vertices if disproof(reasoning, [*given, (k, UP | DOWN)])}
        moving = [(k, UP | DOWN) for k in vertices if k not in still]
        stack: list[list[Arrival]] = [[]]
        while stack:
            chosen = stack.pop()
            if disproof(reasoning, given + moving + claims_of(chosen)):
                continue
            if len(chosen) == len(vertices):
                yield self._outcome(chosen)
            else:
                vertex = vertices[len(chosen)]
                stack += [[*chosen, (vertex, sign)] for sign in ((0,) if vertex in still else (-1, 1))]

    def rules(self, size: int = 3, *, budget: float | None = None) -> Rules:
        """The smallest combinations of rises and falls that are proved impossible, shortest first.

        Parameters
        ----------
        size : int
            The most responses in one rule.
        budget : float, optional
            Roughly the most seconds for the search: by default, 20 times the effort.

        Returns
        -------
        Rules
            Its `left_out` says what the budget did not reach.

        Examples
        --------
        >>> import loopanalysis as la
        >>> m = la.parse("A -> B\\nA -> C\\nB -* C\\nC -* D\\nself-limit: all")
        >>> la.outcomes(m, "A").rules()[2:]
        (If C rises, D falls., If C falls, D rises.)
        """
        seconds = _RULE_SECONDS * self._effort if budget is None else check_budget(budget)
        return Rules(self._reasoning, self._given, check_whole("the size of a rule", size, 1), seconds)

    def __repr__(self) -> str:
        return (
            f"<Outcomes of {scenario_of(self.model, dict(self._reasoning.column)).name}, given {self.given}>"
        )


def outcomes(
    model: Model, to: Presses, given: Wanted | None = None, *, assume: Assume = (), effort: float = 1
) -> Outcomes:
    """What can happen under one press: which responses can occur together, and the rules between them.

    Parameters
    ----------
    model : Model
        The signed digraph. Its uncertain links count as present.
    to : str, int or mapping
        A variable, an input, {variable: size} or the name of a scenario.
    given : mapping, optional
        Responses that are known, as {variable: sign}. The model's own observations are not added.
    assume : str or iterable of str
        Assumptions beyond the model's own, such as "a[1,1] > a[1,2]".
    effort : float
        Scales the search for proofs and witnesses.

    Returns
    -------
    Outcomes
        With `check`, `patterns` and `rules`.

    References
    ----------
    Kristensen, Chisholm and McDonald-Madden (2019), whose Boolean analysis finds such rules by sampling.

    Examples
    --------
    >>> import loopanalysis as la
    >>> m = la.parse("A -> B\\nA -> C\\nB -* C\\nC -* D\\nself-limit: all")
    >>> la.outcomes(m, "A", given={"C": 1}).check({"D": 1}).verdict
    'impossible'
    """
    return Outcomes(ResponseJudge(model, all_assumptions(model, assume), effort), to, given)


def strongest_rules(
    model: Model, most: int = 5, *, assume: Assume = (), effort: float = 1, budget: float = 2
) -> StrongestRules:
    """The rules between two responses that hold under the most single presses.

    Parameters
    ----------
    model : Model
        The signed digraph. Its uncertain links count as present.
    most : int
        The number of rules wanted.
    assume : str or iterable of str
        Assumptions beyond the model's own.
    effort : float
        Scales the search for each proof.
    budget : float
        Roughly the most seconds to spend. Variables that act on the most others are pressed first.

    Returns
    -------
    sequence
        Each item has a `rule` and its `presses`. The sequence has `scope`, `left_out` and `to_pandas`.

    Examples
    --------
    >>> import loopanalysis as la
    >>> la.strongest_rules(la.parse("A -> B\\nA -> C\\nB -* C\\nC -* D\\nself-limit: all"))
    If C rises, D falls. (Under 1 press: A.)
    """
    judge = ResponseJudge(model, all_assumptions(model, assume), effort)
    return StrongestRules(judge, check_whole("the number of rules", most, 1), check_budget(budget))
