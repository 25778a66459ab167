"""The JSON of the predictions."""

from __future__ import annotations

from loopanalysis.reporting.findings import Findings
from loopanalysis.reporting.json_views import Json, marks_view
from loopanalysis.reporting.verdicts import overruling


def view(findings: Findings) -> Json:
    result = findings.predictions
    intervals = {"absolute_interval": result.absolute_interval, "weights_interval": result.weights_interval}
    return {
        "adjoint": result.adjoint.values,
        "absolute": result.absolute.values,
        "weights": result.weights.values,
        "signed_weights": result.signed_weights.values,
        "marks": marks_view(result.adjoint.rows, result.adjoint.columns, findings.result(overruling).adjoint),
        "structural_zeros": result.structural_zeros,
        "exact": result.exact,
        "predictability": result.predictability,
        **{key: ends and {"low": ends[0].values, "high": ends[1].values} for key, ends in intervals.items()},
    }
