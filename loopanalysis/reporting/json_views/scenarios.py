"""The JSON of the scenarios."""

from __future__ import annotations

from loopanalysis.reporting.findings import Findings
from loopanalysis.reporting.json_views import Json
from loopanalysis.reporting.json_views.conditions import response_figures, selection_view


def view(findings: Findings) -> list[Json]:
    return [
        {
            "name": press.name,
            "presses": dict(press.presses),
            "responses": [{"of": response.of, **response_figures(findings, response)} for response in press],
            "conditions": selection_view(findings, selection),
        }
        for press, selection in findings.scenarios
    ]
