"""The JSON of structural sensitivity."""

from __future__ import annotations

from collections.abc import Sequence

from loopanalysis.analysis.core.quantity import MAX_TERMS
from loopanalysis.analysis.stability.structure import LinkFeedback
from loopanalysis.reporting.findings import Findings
from loopanalysis.reporting.json_views import Json
from loopanalysis.reporting.other_findings import levels_by_link


def view(findings: Findings) -> Json:
    levels = findings.result(levels_by_link)
    return {
        "exact": all(level.exact for level in levels),
        "links": [
            _link(findings, entries) for entries in zip(*(level.links for level in levels), strict=True)
        ],
    }


def _link(findings: Findings, entries: Sequence[LinkFeedback]) -> Json:
    top = entries[-1]
    short = top.exact and (top.absolute or 0) <= min(findings.options.max_terms, MAX_TERMS)
    return {
        "from": top.source,
        "to": top.target,
        "net": [entry.net for entry in entries],
        "absolute": [entry.absolute for entry in entries],
        "weight": [entry.weight for entry in entries],
        "expr": str(top.expr) if short else None,
    }
