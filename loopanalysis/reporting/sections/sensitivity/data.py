"""The JSON of the sign switches under errors in known strengths."""

from __future__ import annotations

import math

from loopanalysis.analysis.core.rounding import is_rounded
from loopanalysis.analysis.sensitivity.links import LinkSensitivity, Step
from loopanalysis.analysis.sensitivity.missing import MissingLink
from loopanalysis.analysis.sensitivity.region import SwitchRegion
from loopanalysis.reporting.common.cells import Json, link_json, pairs_json, share_json
from loopanalysis.reporting.findings import Findings
from loopanalysis.reporting.sections.sensitivity.results import Switches

_MOST_WITH_ALL_STEPS = 20  # variables


def sensitivity_json(findings: Findings, found: Switches) -> Json:
    result, joint, small = found.result, found.joint, len(findings.model.variables) <= _MOST_WITH_ALL_STEPS
    stepped = {*found.chosen, *found.ranked[: None if small else findings.options.max_entries]}
    lacking = dict.fromkeys(
        [*(found.missing or ()), *(k for k in found.chosen if isinstance(k, MissingLink))]
    )
    stepped |= {*(found.missing or ())[: findings.options.max_entries]}
    return {
        "exact": not is_rounded(findings.model),
        "limiting_switches": result.limiting_switches,
        "mrs": result.mrs,
        "unbounded": list(map(link_json, result.unbounded)),
        "balanced": pairs_json(result.balanced),
        "chain": result.is_chain,
        "spectral": {name: _finite(value) for name, value in vars(result.spectral).items()},
        "expected": {
            "errors": found.expected.note,
            "share": found.expected.share,
            "by_link": found.expected.by_link.values,
            "by_prediction": found.expected.by_prediction.values,
            "cut": list(map(link_json, found.expected.cut)),
        },
        "ss": {
            "errors": joint.note,
            "seed": joint.seed,
            "shortfall": joint.shortfall,
            "switched": share_json(joint.ss),
            "unstable": share_json(joint.unstable),
            "by_prediction": joint.by_prediction.values,
        },
        "links": [_link(found, link, link in stepped) for link in result.links],
        "random": share_json(found.random.mean),
        "missing": None
        if found.missing is None and not lacking
        else [_missing(k, k in stepped) for k in lacking],
        "region": _region(found.region) if found.region else None,
    }


def _link(found: Switches, link: LinkSensitivity, stepped: bool) -> Json:
    return link_json(link.link) | {
        "strength": link.strength,
        "interval": list(map(_finite, link.interval)),
        "ends": [end.cause if end else None for end in link.ends],
        "first_step": _step(link.first_step) if link.first_step else None,
        "steps": list(map(_step, link.steps)) if stepped else None,
        "limiting_switches": link.limiting_switches,
        "mrs": _finite(found.result.mrs_by_link[link.link.target, link.link.source]),
    }


def _missing(link: MissingLink, stepped: bool) -> Json:
    return link_json(link.link) | {
        "interval": list(map(_finite, link.interval)),
        "ends": [end.cause if end else None for end in link.ends],
        "weakest_reversal": link.weakest_reversal,
        "steps": list(map(_step, link.steps)) if stepped else None,
    }


def _step(step: Step) -> Json:
    return {"error": step.epsilon, "switches": step.switches, "predictions": pairs_json(step.predictions)}


def _region(region: SwitchRegion) -> Json:
    return {
        "of": region.of,
        "to": region.to,
        "links": [link_json(region.first.link), link_json(region.second.link)],
        "numerator": region.numerator,
        "denominator": region.denominator,
    }


def _finite(value: float | None) -> float | None:
    return value if value is not None and math.isfinite(value) else None
