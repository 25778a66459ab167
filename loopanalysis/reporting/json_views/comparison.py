"""The JSON of a comparison of models."""

from __future__ import annotations

from math import isfinite

from loopanalysis.analysis.simulation.comparison import Difference, Factor
from loopanalysis.reporting import simulated
from loopanalysis.reporting.findings import Findings
from loopanalysis.reporting.json_views import Json
from loopanalysis.reporting.json_views.simulation import indicator_view, share_view


def view(findings: Findings) -> Json | None:
    result = findings.result(simulated.comparison)
    if result is None:
        return None
    models = [
        {
            "name": name,
            "shortfall": simulation.shortfall,
            "unstable": share_view(simulation.unstable),
            "agreeing": share_view(simulation.agreeing),
            "bayes_factor": _factor(result.bayes_factors[name]),
            "bayes_factor_with_stability": _factor(result.bayes_factors_with_stability[name]),
        }
        for name, simulation in result.simulations.items()
    ]
    return {
        "models": models,
        "differences": list(map(difference_view, result.differences)),
        "indicators": list(map(indicator_view, result.indicators)),
    }


def difference_view(item: Difference) -> Json:
    return {
        "of": item.of,
        "to": item.to,
        "outcomes": item.outcomes,
        "positive": list(map(share_view, item.positive)),
    }


def _factor(factor: Factor | None) -> Json | None:
    """JSON has no infinity, so an end without a bound is null."""
    return (
        {key: value if isfinite(value) else None for key, value in vars(factor).items()} if factor else None
    )
