"""The JSON of the changes in life expectancy."""

from __future__ import annotations

from loopanalysis.reporting.findings import Findings
from loopanalysis.reporting.json_views import Json
from loopanalysis.reporting.json_views.conditions import condition_text
from loopanalysis.reporting.json_views.effects import effects_view
from loopanalysis.reporting.other_findings import lives


def view(findings: Findings) -> Json:
    result = findings.result(lives)
    return {
        "births": effects_view(findings, result.births),
        "deaths": effects_view(findings, result.deaths),
        "conditions": [
            {
                "of": entry.of,
                "to": entry.to,
                "through": entry.through if entry.of == entry.to else "either",
                "condition": condition_text(condition),
            }
            for entry, condition in result.conditions
        ],
        "left_out": result.left_out,
    }
