"""The results behind the section on errors in known strengths, and which of them it shows."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf

import numpy as np

from loopanalysis.analysis.sensitivity.expected import ExpectedSwitches
from loopanalysis.analysis.sensitivity.joint import SignSensitivity
from loopanalysis.analysis.sensitivity.links import LinkSensitivity
from loopanalysis.analysis.sensitivity.measures import Sensitivity, sensitivity
from loopanalysis.analysis.sensitivity.missing import MissingLink
from loopanalysis.analysis.sensitivity.random_matrices import RandomSwitches, random_switches
from loopanalysis.analysis.sensitivity.region import SwitchRegion
from loopanalysis.engine.work import tracked
from loopanalysis.reporting.findings import Findings

_MOST_BY_DEFAULT = 30_000_000  # links times variables cubed: about half a minute
_MOST_RANDOM = 2_000_000  # entries of random matrices
_FEW = 200


@dataclass(frozen=True)
class Switches:
    """`ranked` has the links with the smallest switching error first, and `chosen` those that were asked for.

    `missing` is None where the links that the model lacks are too many to rank.
    """

    result: Sensitivity
    ranked: list[LinkSensitivity]
    chosen: list[LinkSensitivity]
    expected: ExpectedSwitches
    joint: SignSensitivity
    region: SwitchRegion | None
    random: RandomSwitches
    missing: Sequence[MissingLink] | None


def switches(findings: Findings) -> Switches | None:
    """None unless the model is quantified and stable, and is not left out for its size."""
    model, options = findings.model, findings.options
    if findings.why_no_numbers or too_slow(findings):
        return None
    result = sensitivity(model)
    chosen = list(dict.fromkeys(result[k] for k in options.link))
    margins = {link: margin(link) for link in tracked(result.links, "Errors in strengths", len(result.links))}
    ranked = sorted(margins, key=margins.__getitem__)
    expected = result.expected(options.errors, cut=options.cut)
    joint = result.sign_sensitivity(
        options.joint_errors, draws=findings.draws, seed=options.seed, cut=options.cut
    )
    size, region = len(model.variables), _region(findings, result, chosen, ranked, expected)
    random = random_switches(size, max(min(findings.draws, _MOST_RANDOM // size**2), _FEW), options.seed)
    affordable = options.sections_chosen or (size**2 - len(model.links)) * size**3 <= _MOST_BY_DEFAULT
    missing = result.missing if affordable else None
    return Switches(result, ranked, chosen, expected, joint, region, random, missing)


def too_slow(findings: Findings) -> bool:
    """Whether a report leaves the section out until it is asked for by name."""
    work = len(findings.model.links) * len(findings.model.variables) ** 3
    return work > _MOST_BY_DEFAULT and not findings.options.sections_chosen and not findings.options.link


def margin(link: LinkSensitivity) -> float:
    """The smallest admissible error that switches a prediction, as a share of the strength."""
    step = link.first_step
    return abs(float(step) / float(link.strength)) if step else inf


def _region(
    findings: Findings,
    result: Sensitivity,
    chosen: Sequence[LinkSensitivity],
    ranked: Sequence[LinkSensitivity],
    expected: ExpectedSwitches,
) -> SwitchRegion | None:
    """For the most fragile of the chosen predictions: the chosen links, then those that switch it soonest."""
    names = findings.model.variables
    places = [
        i * len(names) + j
        for i, of in enumerate(names)
        for j, to in enumerate(names)
        if of in (findings.responding or names) and to in (findings.pressed or names)
    ]
    if not places or len(ranked) < 2:
        return None
    chances = np.array(expected.by_prediction).ravel()
    if len(chosen) > 1:
        reached = {entry for link in chosen[:2] for step in link.steps for entry in step.entries}
        places = [place for place in places if place in reached] or places
    entry = max(places, key=chances.__getitem__)
    if not chances[entry] and len(chosen) < 2:
        return None

    def error(link: LinkSensitivity) -> float:
        return next((abs(float(s) / float(link.strength)) for s in link.steps if entry in s.entries), inf)

    first, second, *_ = dict.fromkeys([*chosen, *sorted(ranked, key=error)])
    of, to = divmod(entry, len(names))
    return result.region(first.link, second.link, of=of + 1, to=to + 1)
