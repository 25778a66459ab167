"""The JSON of the simulation."""

from __future__ import annotations

from dataclasses import fields

from loopanalysis.analysis.core.shares import Share
from loopanalysis.analysis.core.table import Table
from loopanalysis.analysis.simulation.comparison import Indicator, indicators
from loopanalysis.analysis.simulation.tallies import FitBin, Simulation
from loopanalysis.model import Link
from loopanalysis.reporting import simulated
from loopanalysis.reporting.findings import Findings
from loopanalysis.reporting.json_views import Json


def view(findings: Findings) -> Json:
    limited = findings.result(simulated.limited_simulation)
    return _simulation(findings.result(simulated.simulation)) | {
        "self_effects_at_1": limited and _simulation(limited)
    }


def share_view(share: Share | None) -> Json | None:
    return (
        None
        if share is None
        else {"share": share, "low": share.low, "high": share.high, "draws": share.draws}
    )


def link_view(link: Link) -> Json:
    return {"from": link.source, "to": link.target}


def indicator_view(indicator: Indicator) -> Json:
    return {
        "variable": indicator.variable,
        "to": indicator.to,
        "bits": indicator.bits,
        "most": indicator.most,
    }


def _simulation(result: Simulation) -> Json:
    criteria = {field.name: getattr(result.criteria, field.name) for field in fields(result.criteria)}
    tables = {"positive": result.positive, "negative": result.negative, "correct": result.correct}
    return {
        "seed": result.seed,
        "drawn": simulated.how_drawn(result.model),
        "draws": result.draws,
        "kept": result.kept,
        "complete": result.complete,
        "shortfall": result.shortfall,
        "unstable": float(result.unstable),
        "unstable_interval": share_view(result.unstable),
        **{name: table.values for name, table in tables.items()},
        **{f"{name}_interval": _ends(table) for name, table in tables.items()},
        "criteria": {
            k: list(map(share_view, v)) if isinstance(v, tuple) else share_view(v)
            for k, v in criteria.items()
        },
        "r_squared": share_view(result.r_squared),
        "fit_by_weakest": list(map(_bin, result.fit_by_weakest)),
        "fit_by_spread": list(map(_bin, result.fit_by_spread)),
        "scenarios": {
            name: [
                {"of": of, **dict(zip(table.columns, map(share_view, row), strict=True))}
                for of, row in zip(table.rows, table.values, strict=True)
            ]
            for name, table in result.scenarios.items()
        },
        "agreeing": share_view(result.agreeing),
        "rejections": [
            {"scenario": r.scenario, "variable": r.variable, "sign": r.sign, "rejected": share_view(r.share)}
            for r in result.rejections
        ],
        "links": [
            link_view(k.link)
            | {"prior": k.prior, "present": share_view(k.present), "positive": share_view(k.positive)}
            for k in result.links
        ],
        "indicators": list(map(indicator_view, indicators(result))),
    }


def _ends(table: Table[Share | None]) -> Json:
    return {
        end: [[getattr(share, end, None) for share in row] for row in table.values] for end in ("low", "high")
    }


def _bin(fit: FitBin) -> Json:
    return {"start": fit.start, "end": fit.end, "r_squared": share_view(fit.r_squared)}
