"""The JSON of what to measure."""

from __future__ import annotations

from loopanalysis.analysis.simulation.measurement import Measurement, Opposition
from loopanalysis.reporting import simulated
from loopanalysis.reporting.findings import Findings
from loopanalysis.reporting.json_views import Json
from loopanalysis.reporting.json_views.simulation import link_view


def view(findings: Findings) -> list[Json]:
    return [
        {
            "of": ranking.response and ranking.response.of,
            "to": ranking.response and ranking.response.to,
            "exact": False,
            "draws": ranking.result.draws,
            "responses": ranking.result.responses,
            "links": list(map(_measurement, ranking.result.links)),
            "comparisons": list(map(_measurement, ranking.result.comparisons)),
            "opposition": opposition_view(ranking.result.opposition),
        }
        for ranking in findings.result(simulated.rankings)
    ]


def opposition_view(common: Opposition | None) -> Json | None:
    if common is None:
        return None
    return {
        "sign": common.sign,
        "terms": common.terms,
        "links": list(map(link_view, common.links)),
        "loops": common.loops,
    }


def _measurement(item: Measurement) -> Json:
    return {"links": list(map(link_view, item.links)), "share": item.share}
