"""The JSON of leaving each link out."""

from __future__ import annotations

from loopanalysis.reporting import simulated
from loopanalysis.reporting.findings import Findings
from loopanalysis.reporting.json_views import Json, named_predictions
from loopanalysis.reporting.json_views.comparison import difference_view
from loopanalysis.reporting.json_views.simulation import link_view, share_view


def view(findings: Findings) -> list[Json]:
    return [
        {
            **link_view(omission.link),
            "net_changes": named_predictions(omission.net_changes),
            "unstable": share_view(omission.unstable),
            "differences": list(map(difference_view, omission.differences)),
        }
        for omission in findings.result(simulated.left_out_links)
    ]
