"""The JSON of the conditions."""

from __future__ import annotations

from loopanalysis.analysis.core.conditions import Condition
from loopanalysis.analysis.predictions.responses import Response
from loopanalysis.analysis.simulation.measurement import opposition
from loopanalysis.reporting.expansions import Expansion
from loopanalysis.reporting.findings import Findings, Selection
from loopanalysis.reporting.json_views import Json
from loopanalysis.reporting.json_views.measure import opposition_view
from loopanalysis.reporting.json_views.verdicts import decision_view
from loopanalysis.reporting.verdicts import overruling, verdicts


def view(findings: Findings) -> Json:
    return selection_view(findings, findings.conditions)


def response_figures(findings: Findings, response: Response) -> Json:
    mark = findings.result(overruling).mark(response)
    return {
        "net": response.net,
        "absolute": response.absolute,
        "weight": response.weight,
        "exact": response.exact,
        "mark": mark and mark.name,
    }


def _expansion(findings: Findings, expansion: Expansion) -> Json:
    response, condition, cycles = expansion.response, expansion.condition, expansion.cycles
    return {
        "of": response.of,
        "to": response.to,
        **response_figures(findings, response),
        "condition": condition_text(condition),
        "solved": None if condition is None else str(condition.solve_for()),
        "decision": decision_view(findings.result(verdicts).get(response)),
        "opposition": opposition_view(opposition(response) if cycles else None),
        "cycles": cycles and [{"sign": c.sign, "path": c.path, "loops": c.loops} for c in cycles],
        "shortest_paths": None
        if cycles
        else [{"sign": path.sign, "path": path.path} for path in expansion.paths],
    }


def selection_view(findings: Findings, selection: Selection) -> Json:
    return {
        "entries": [_expansion(findings, expansion) for expansion in selection.shown],
        "left_out": selection.left_out,
    }


def condition_text(condition: Condition | None) -> str | None:
    return None if condition is None else str(condition.expr)
