"""Which single presses give a wanted set of responses."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

from loopanalysis.analysis.core.checks import check_budget, check_whole
from loopanalysis.analysis.core.priors import Assume, all_assumptions
from loopanalysis.analysis.core.provisos import stable_systems, with_uncertain_links
from loopanalysis.analysis.core.shares import Share, share
from loopanalysis.analysis.deciding.response_decisions import ResponseJudge
from loopanalysis.analysis.rules.draws import as_judged, stable_draws
from loopanalysis.analysis.rules.outcomes import Outcome, outcome_of
from loopanalysis.analysis.rules.proofs import BalanceProof, disproof
from loopanalysis.analysis.rules.reasoning import (
    SIGN_SECONDS,
    WITNESS_SECONDS,
    Reasoning,
    Wanted,
    arrivals_of,
    frame,
)
from loopanalysis.analysis.rules.rules import Listing
from loopanalysis.engine.rules.balances import ANY, MASK
from loopanalysis.engine.sampling.tallies import SAMPLE_DRAWS
from loopanalysis.engine.work import DEFAULT_BUDGET
from loopanalysis.errors import QueryError
from loopanalysis.model import Model
from loopanalysis.wording import plural

if TYPE_CHECKING:
    import pandas
    import sympy

_ORDER = ("always", "possible", "undecided", "impossible")


@dataclass(frozen=True, repr=False, eq=False)
class PressChoice:
    """Whether one press gives the wanted responses.

    Attributes
    ----------
    press : str
    sign : int
        1 for a press upwards, and -1 for one downwards.
    verdict : str
        "always", "possible", "impossible" or "undecided". "possible" does not deny "always".
    share : Share or None
        Of the stable draws, those that give the responses.
    proofs : tuple of BalanceProof
        One for "impossible". For "always", one for each response, which shows that it has no other sign.
    witness : sympy.Matrix or None
        For "possible", a stable matrix A that gives the responses.

    Examples
    --------
    >>> import loopanalysis as la
    >>> la.presses_for(la.parse("Hare *-> Lynx\\nself-limit: all"), {"Hare": 1, "Lynx": 1}, draws=0)[0]
    +Hare: always
    """

    press: str
    sign: int
    verdict: str
    share: Share | None = None
    proofs: tuple[BalanceProof, ...] = ()
    _outcome: Outcome | None = field(default=None, repr=False)

    @property
    def witness(self) -> sympy.Matrix | None:
        return self._outcome.witness if self._outcome else None

    def __repr__(self) -> str:
        drawn = self.share is not None and self.verdict in ("possible", "undecided")
        return f"{'0+-'[self.sign]}{self.press}: {self.verdict}" + f"; share {self.share!r}" * drawn


class PressChoices(Listing[PressChoice]):
    """Each single press, the best first. `scope` names the systems that the proofs cover."""

    def __init__(self, judge: ResponseJudge, signs: Wanted, draws: int, seed: int, seconds: float) -> None:
        model, effort, wanted = judge.model, judge.prover.effort, arrivals_of(judge.model, signs)
        if not wanted:
            raise QueryError("give at least one response, as {variable: sign}")
        self.scope = stable_systems(model, bool(judge.prover.assumptions)) + with_uncertain_links(model)
        reason = judge.prover.why_none_stable
        drawn = stable_draws(as_judged(judge), draws, seed, seconds / 4) if draws and not reason else None
        choices = []
        hints: dict[tuple[str, int], Any] = {}
        for place, name in enumerate(model.variables + model.inputs):
            for sign in (1, -1):
                part = None
                if drawn:
                    points, seen, _ = drawn
                    giving = np.flatnonzero(
                        np.all([sign * seen[:, k, place] == s for k, s in wanted], axis=0)
                    )
                    hints[name, sign], part = points[giving[:4]], share(len(giving), len(points))
                choices.append(PressChoice(name, sign, "undecided", part))
        choices.sort(key=_rank)
        left, tried = seconds * 3 / 4, 0
        while tried < len(choices) and left > 0 and not reason:
            choice, each = choices[tried], left / (len(choices) - tried)
            searching = min(SIGN_SECONDS * effort, each / 2)
            reasoning = Reasoning(judge, ((choice.press, Fraction(choice.sign)),), searching)
            proofs = tuple(filter(None, (disproof(reasoning, [(k, ANY & ~MASK[s])]) for k, s in wanted)))
            if len(proofs) == len(wanted):
                choices[tried] = replace(choice, verdict="always", proofs=proofs)
            else:
                allowed = min(WITNESS_SECONDS * effort, 4 * each, left)
                found = outcome_of(reasoning, (), wanted, allowed, hints.get((choice.press, choice.sign), ()))
                proofs = (found.proof,) if found.proof else ()
                choices[tried] = replace(choice, verdict=found.verdict, proofs=proofs, _outcome=found)
            left, tried = left - reasoning.reasoner.spent - searching, tried + 1
        cut = f"The budget reached {tried} of {plural(len(choices), 'press', 'presses')}."
        super().__init__(sorted(choices, key=_rank), reason or cut * (tried < len(choices)))

    def to_pandas(self) -> pandas.DataFrame:
        """One row for each press."""
        rows = ((c.press, c.sign, c.verdict, None if c.share is None else float(c.share)) for c in self)
        return frame("press sign verdict share", rows)


def _rank(choice: PressChoice) -> tuple[bool, float, int]:
    return choice.verdict != "always", -(choice.share or 0), _ORDER.index(choice.verdict)


def presses_for(
    model: Model,
    signs: Wanted,
    *,
    assume: Assume = (),
    effort: float = 1,
    draws: int = 1000,
    seed: int = 0,
    budget: float = DEFAULT_BUDGET,
) -> PressChoices:
    """Which single presses always give some responses, which can, and which never do.

    Parameters
    ----------
    model : Model
        The signed digraph. Its uncertain links count as present, in the draws too.
    signs : mapping
        The wanted or the observed responses, as {variable: sign}.
    assume : str or iterable of str
        Assumptions beyond the model's own.
    effort : float
        Scales the search for proofs and witnesses.
    draws : int
        The number of stable draws that rank the presses, up to 4,000. With 0 there are no shares.
    seed : int
        The same seed gives the same draws.
    budget : float
        Roughly the most seconds to spend. A press that it does not reach is "undecided".

    Returns
    -------
    sequence of PressChoice
        Each variable and input, pressed up and down, the best first. It has `scope`, `left_out` and `to_pandas`.

    Examples
    --------
    >>> import loopanalysis as la
    >>> la.presses_for(la.parse("Hare *-> Lynx\\nself-limit: all"), {"Hare": 1, "Lynx": -1})[0]
    -Lynx: always
    """
    judge = ResponseJudge(model, all_assumptions(model, assume), effort)
    draws = min(check_whole("the number of draws", draws), SAMPLE_DRAWS)
    return PressChoices(judge, signs, draws, check_whole("the seed", seed), check_budget(budget))
