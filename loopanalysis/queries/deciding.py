"""Verdicts on responses and on stability."""

from __future__ import annotations

import math
from fractions import Fraction

from loopanalysis.analysis.checks import check_effort
from loopanalysis.analysis.criterion_decisions import CriterionJudge, StabilityDecision
from loopanalysis.analysis.decisions import Decision
from loopanalysis.analysis.presses import Presses
from loopanalysis.analysis.prover import Prover
from loopanalysis.analysis.response_decisions import ResponseJudge
from loopanalysis.analysis.responses import response
from loopanalysis.analysis.table import Table
from loopanalysis.model import Model, Variable
from loopanalysis.queries.priors import Assume, all_assumptions


def decide(
    model: Model,
    of: Variable,
    to: Presses,
    assume: Assume = (),
    *,
    effort: float = 1,
    strengths: bool = False,
) -> Decision:
    """Which way a response goes, among all stable systems that meet the model's assumptions and these.

    "increases", "decreases" and "no change" come with a `.proof` that exact arithmetic has checked,
    and "either" with two `.witnesses`. Otherwise it is "undecided", and `effort` scales the search.

    >>> import loopanalysis as la
    >>> m = la.Model.from_matrix([[-1, -1, -1], [1, 0, -1], [1, 1, 0]])
    >>> la.decide(m, of=3, to=2).verdict
    'either'
    >>> la.decide(m, of=3, to=2, assume=["a[1,1] > a[1,2]", "a[3,2] > a[3,1]"]).verdict
    'increases'
    """
    return ResponseJudge(model, all_assumptions(model, assume, strengths), effort).decide(
        response(model, of, to)
    )


def decide_all(
    model: Model, assume: Assume = (), *, effort: float = 1, strengths: bool = False
) -> Table[Decision]:
    """`decide` for every entry of the adjoint. They share their work, so this is much quicker than one by one."""
    judge, names = ResponseJudge(model, all_assumptions(model, assume, strengths), effort), model.variables
    judge.verdicts([((name, Fraction(1)),) for name in names], math.inf)
    decisions = [[judge.decide(response(model, of, to)) for to in names] for of in names]
    return Table.of(names, names, decisions, "Verdicts: each row's response to each column")


def decide_stability(
    model: Model, assume: Assume = (), *, effort: float = 1, strengths: bool = False
) -> StabilityDecision:
    """Whether all systems that meet the assumptions are stable, or none, or some; and so for each criterion.

    >>> import loopanalysis as la
    >>> la.decide_stability(la.parse("A <-> B\\nself-limit: all"), "a[1,2] a[2,1] < a[1,1] a[2,2]").verdict
    'always'
    """
    return CriterionJudge(
        Prover(model, all_assumptions(model, assume, strengths), check_effort(effort))
    ).decide()
