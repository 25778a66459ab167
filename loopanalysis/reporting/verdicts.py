"""The verdicts that a report gives: on every response, and on stability under the assumptions."""

from __future__ import annotations

from loopanalysis.analysis.core.priors import all_assumptions
from loopanalysis.analysis.deciding.criterion_decisions import CriterionJudge, StabilityDecision
from loopanalysis.analysis.deciding.decisions import Decision
from loopanalysis.analysis.deciding.overruled import Overruling
from loopanalysis.analysis.deciding.response_decisions import ResponseJudge
from loopanalysis.analysis.deciding.signs import Signs, signs_of
from loopanalysis.analysis.predictions.responses import Response
from loopanalysis.engine.work import tracked
from loopanalysis.reporting import simulated
from loopanalysis.reporting.expansions import is_open
from loopanalysis.reporting.findings import Findings


def judge(findings: Findings) -> ResponseJudge:
    model, options = findings.model, findings.options
    return ResponseJudge(model, all_assumptions(model, (), options.strengths), options.effort)


def verdicts(findings: Findings) -> dict[Response, Decision]:
    """For each response with an open sign that the chosen sections show."""
    selections = [findings.conditions] if findings.has("conditions") else []
    selections += [selection for _, selection in findings.scenarios] if findings.has("scenarios") else []
    shown = [item.response for selection in selections for item in selection.shown if is_open(item.response)]
    return {
        response: findings.result(judge).decide(response)
        for response in tracked(shown, "Deciding", len(shown))
    }


def signs(findings: Findings) -> Signs:
    findings.result(
        verdicts
    )  # a response that is written out gets a search without a budget, so it goes first
    drawn = (findings.has("signs") or findings.has("simulation")) and not findings.why_no_simulation
    simulation = findings.result(simulated.simulation) if drawn else None
    return signs_of(findings.result(judge), simulation, findings.options.budget)


def overruling(findings: Findings) -> Overruling:
    findings.result(signs)
    return Overruling(findings.result(judge))


def stability_verdicts(findings: Findings) -> StabilityDecision | None:
    """None without assumptions, where the criteria themselves say as much."""
    if not all_assumptions(findings.model, (), findings.options.strengths):
        return None
    return CriterionJudge(findings.result(judge).prover).decide()
