"""The JSON of the effects of inputs, and of those on outputs."""

from __future__ import annotations

from loopanalysis.reporting.findings import Findings
from loopanalysis.reporting.json_views import Json
from loopanalysis.reporting.json_views.effects import effects_view
from loopanalysis.reporting.other_findings import outer_effects


def view(findings: Findings) -> Json | None:
    result = findings.result(outer_effects)
    if result is None:
        return None
    return {
        "of_inputs": effects_view(findings, result.of_inputs),
        "on_outputs": effects_view(findings, result.on_outputs),
    }
