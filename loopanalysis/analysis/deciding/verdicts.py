"""Verdicts on responses and on stability."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import Unpack

from loopanalysis.analysis.core.checks import check_budget, check_effort, check_whole
from loopanalysis.analysis.core.presses import Presses
from loopanalysis.analysis.core.priors import Assume, DrawPriors, all_assumptions, with_priors
from loopanalysis.analysis.core.table import Table
from loopanalysis.analysis.deciding.criterion_decisions import CriterionJudge, StabilityDecision
from loopanalysis.analysis.deciding.decisions import Decision
from loopanalysis.analysis.deciding.prover import Prover
from loopanalysis.analysis.deciding.response_decisions import ResponseJudge
from loopanalysis.analysis.deciding.signs import SHARE_OF_BUDGET, Signs, signs_of
from loopanalysis.analysis.predictions.responses import response
from loopanalysis.analysis.simulation.tallies import default_draws, run_simulation
from loopanalysis.engine.work import DEFAULT_BUDGET
from loopanalysis.model import Model, Variable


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

    Parameters
    ----------
    model : Model
        The signed digraph.
    of : str or int
        The variable or output that responds.
    to : variable, str, mapping or list of str
        A variable, an input, a scenario's name, {variable: size}, or ["+A", "-B"].
    assume : str or iterable of str
        Assumptions beyond the model's own, such as "a[1,1] > a[1,2]".
    effort : float
        Scales the search for proofs and witnesses; above 0, and up to 100.
    strengths : bool
        Whether to hold each link that has a strength at that value.

    Returns
    -------
    Decision
        Its `verdict` is "increases", "decreases" or "no change", with a `proof` that exact arithmetic has
        checked; "either", with two `witnesses`; or "undecided".

    Examples
    --------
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
    """`decide` for every entry of the adjoint. They share their work, so this is much quicker than one by one.

    Parameters
    ----------
    model : Model
        The signed digraph.
    assume : str or iterable of str
        Assumptions beyond the model's own, such as "a[1,1] > a[1,2]".
    effort : float
        Scales the search for proofs and witnesses; above 0, and up to 100.
    strengths : bool
        Whether to hold each link that has a strength at that value.

    Returns
    -------
    Table of Decision
        By `[of, to]`.

    Examples
    --------
    >>> import loopanalysis as la
    >>> la.decide_all(la.parse("Hare *-> Lynx\\nself-limit: Hare"))["Hare", "Lynx"].verdict
    'decreases'
    """
    judge, names = ResponseJudge(model, all_assumptions(model, assume, strengths), effort), model.variables
    judge.verdicts([((name, Fraction(1)),) for name in names], math.inf)
    decisions = [[judge.decide(response(model, of, to)) for to in names] for of in names]
    return Table.of(names, names, decisions, "Verdicts: each row's response to each column")


def signs(
    model: Model,
    draws: int | None = None,
    seed: int = 0,
    *,
    assume: Assume = (),
    effort: float = 1,
    strengths: bool = False,
    budget: float = DEFAULT_BUDGET,
    **priors: Unpack[DrawPriors],
) -> Signs:
    """Grade every response of a model and of its scenarios: proved, likely, open, or no change.

    Parameters
    ----------
    model : Model
        The signed digraph.
    draws : int, optional
        The number of stable draws behind the likely signs: by default 10,000, or 1,000 past 20 variables. With
        fewer than 200, no sign is called likely.
    seed : int
        The same seed gives the same draws.
    assume : str or iterable of str
        Assumptions beyond the model's own, such as "a[1,1] > a[1,2]".
    effort : float
        Scales the search for proofs and witnesses.
    strengths : bool
        Whether to hold each link that has a strength at that value.
    budget : float
        Roughly the most seconds to spend. A response that is not settled within it is "undecided".
    **priors
        How strengths are drawn, as in `with_priors`.

    Returns
    -------
    Signs
        With the tables `verdicts` and `likely`. It prints as one table of symbols.

    Examples
    --------
    >>> import loopanalysis as la
    >>> m = la.Model.from_matrix([[-1, -1, -1], [1, 0, -1], [1, 1, 0]])
    >>> la.signs(m).verdicts[3, 2], la.signs(m, assume="a[1,1] > a[1,2], a[3,2] > a[3,1]").verdicts[3, 2]
    ('either', 'increases')
    """
    model, budget = with_priors(model, assume=assume, strengths=strengths, **priors), check_budget(budget)
    judge, simulation = ResponseJudge(model, all_assumptions(model, (), strengths), effort), None
    if draws is None:
        simulation = run_simulation(model, default_draws(model), seed, budget * SHARE_OF_BUDGET)
    elif check_whole("the number of draws", draws):
        simulation = run_simulation(model, draws, seed, budget)
    return signs_of(judge, simulation, budget)


def decide_stability(
    model: Model, assume: Assume = (), *, effort: float = 1, strengths: bool = False
) -> StabilityDecision:
    """Whether all systems that meet the assumptions are stable, or none, or some; and so for each criterion.

    Parameters
    ----------
    model : Model
        The signed digraph.
    assume : str or iterable of str
        Assumptions beyond the model's own, such as "a[1,1] > a[1,2]".
    effort : float
        Scales the search for proofs and witnesses; above 0, and up to 100.
    strengths : bool
        Whether to hold each link that has a strength at that value.

    Returns
    -------
    StabilityDecision
        Its `verdict` is "always", "never", "either" or "undecided". `overall` is the Decision behind that,
        and `criteria` has one for each criterion, by name.

    Examples
    --------
    >>> import loopanalysis as la
    >>> la.decide_stability(la.parse("A <-> B\\nself-limit: all"), "a[1,2] a[2,1] < a[1,1] a[2,2]").verdict
    'always'
    """
    return CriterionJudge(
        Prover(model, all_assumptions(model, assume, strengths), check_effort(effort))
    ).decide()
