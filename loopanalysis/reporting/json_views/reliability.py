"""The JSON of the chances of the right sign, and of the correlations."""

from __future__ import annotations

from loopanalysis.reporting.findings import Findings
from loopanalysis.reporting.json_views import Json, marks_view
from loopanalysis.reporting.json_views.effects import effects_view
from loopanalysis.reporting.other_findings import chances, correlation_tables
from loopanalysis.reporting.verdicts import overruling


def view(findings: Findings) -> Json:
    result = findings.result(chances)
    return {
        "sign_chance": {
            "empirical": True,
            "mean": result.mean.values,
            "bound": result.bound.values,
            "inflated": result.inflated.values,
            "marks": marks_view(result.mean.rows, result.mean.columns, findings.result(overruling).adjoint),
            "exact": result.exact,
        },
        "correlations": [
            {"to": table.to, "signs": table.signs.values, **effects_view(findings, table)}
            for table in findings.result(correlation_tables)
        ],
    }
