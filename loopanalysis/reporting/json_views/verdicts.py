"""The JSON of a verdict, which the conditions, the scenarios and stability carry."""

from __future__ import annotations

from loopanalysis.analysis.deciding.decisions import Decision, witness_points
from loopanalysis.reporting.json_views import Json


def decision_view(decision: Decision | None) -> Json | None:
    """A witness is each link's strength as an exact fraction, in the order of `links`, then `external_links`."""
    if decision is None:
        return None
    return {
        "verdict": decision.verdict,
        "needs_uncertain_links": decision.needs_uncertain_links,
        "reason": decision.reason,
        "proof": str(decision.proof) if decision.proof else None,
        "witnesses": [list(map(str, point)) for point in witness_points(decision)],
    }
