"""The JSON of the table of signs."""

from __future__ import annotations

from loopanalysis.analysis.core.table import Table
from loopanalysis.analysis.deciding.grades import Grade
from loopanalysis.reporting.findings import Findings
from loopanalysis.reporting.json_views import Json
from loopanalysis.reporting.verdicts import signs

_FIELDS = {
    "verdicts": "verdict",
    "likely": "likely",
    "grades": "name",
    "rising": "rising",
    "falling": "falling",
    "needs_uncertain_links": "needs_uncertain_links",
}


def view(findings: Findings) -> Json:
    result = findings.result(signs)
    return _tables(result.grades) | {
        "scenarios": _tables(result.scenarios),
        "draws": result.draws,
        "withheld": result.withheld,
    }


def _tables(grades: Table[Grade]) -> Json:
    return {"rows": grades.rows, "columns": grades.columns} | {
        key: [[getattr(cell, name) for cell in row] for row in grades.values] for key, name in _FIELDS.items()
    }
