"""The JSON of a table of quantities, which several sections share."""

from __future__ import annotations

from typing import Any

from loopanalysis.analysis.core.effects import Effects
from loopanalysis.reporting.findings import Findings
from loopanalysis.reporting.json_views import Json, marks_view
from loopanalysis.reporting.verdicts import overruling


def effects_view(findings: Findings, effects: Effects[Any]) -> Json:
    return {
        "rows": effects.rows,
        "columns": effects.columns,
        "net": effects.net.values,
        "absolute": effects.absolute.values,
        "weights": effects.weights.values,
        "marks": marks_view(
            effects.rows, effects.columns, findings.result(overruling).table(effects._entries)
        ),
        "exact": effects.exact,
    }
