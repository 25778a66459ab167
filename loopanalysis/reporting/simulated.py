"""The simulations that a report runs. They take a sixth of the budget each, so that the default report stays quick."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

from loopanalysis.analysis.deciding.signs import SHARE_OF_BUDGET
from loopanalysis.analysis.predictions.responses import Response
from loopanalysis.analysis.simulation.comparison import (
    Comparison,
    Omission,
    by_name,
    omissions,
    run_comparison,
)
from loopanalysis.analysis.simulation.experiments import chance_of, following_links
from loopanalysis.analysis.simulation.measurement import Measurements, rank_measurements
from loopanalysis.analysis.simulation.tallies import Simulation, default_draws, run_simulation
from loopanalysis.model import Model
from loopanalysis.model.distribution import DEFAULT_DISTRIBUTION, FIXED_AT_ONE, Distribution
from loopanalysis.reporting.expansions import is_open
from loopanalysis.reporting.findings import Findings
from loopanalysis.wording import plural, some_of

_MOST_MEASURED = 3  # responses with a ranking of their own


@dataclass(frozen=True)
class Ranking:
    response: Response | None
    result: Measurements


def draws(findings: Findings) -> int:
    asked = findings.options.draws
    return asked if asked is not None else default_draws(findings.model)


def _run(findings: Findings, model: Model) -> Simulation:
    return run_simulation(model, draws(findings), findings.options.seed, _budget(findings))


def _budget(findings: Findings) -> float:
    """Draws that a user has asked for get the whole budget."""
    return findings.options.budget * (SHARE_OF_BUDGET if findings.options.draws is None else 1)


def simulation(findings: Findings) -> Simulation:
    return _run(findings, findings.model)


def limited_simulation(findings: Findings) -> Simulation | None:
    """The papers' second scenario, with self-effects at 1; None where the model says how to draw or what holds."""
    model = findings.model
    own = [link for link in model.links if link.source == link.target]
    spoken = (
        model.distribution or model.self_distribution or model.assumptions or any(k.distribution for k in own)
    )
    return None if spoken or not own else _run(findings, replace(model, self_distribution=FIXED_AT_ONE))


def rankings(findings: Findings) -> list[Ranking]:
    """For all responses; then for each that --press and --response have chosen."""
    chosen = findings.conditions.shown if findings.pressed and findings.responding else ()
    responses = [None, *[item.response for item in chosen if is_open(item.response)][:_MOST_MEASURED]]
    return [Ranking(r, rank_measurements(findings.result(simulation), r)) for r in responses]


def comparison(findings: Findings) -> Comparison | None:
    if not findings.alternatives:
        return None
    models = by_name([findings.model, *findings.alternatives])
    return run_comparison(models, draws(findings), findings.options.seed, _budget(findings))


def left_out_links(findings: Findings) -> list[Omission]:
    options = findings.options
    return list(omissions(findings.model, options.draws or 1000, options.seed, options.budget))


def how_drawn(model: Model) -> str:
    """The distributions and chances, in a few sentences."""
    return " ".join(_how_drawn(model))


def _how_drawn(model: Model) -> Iterator[str]:
    def words(distribution: Distribution) -> str:
        return f"fixed at {distribution}" if distribution.kind == "fixed" else f"drawn from {distribution}"

    yield f"Strengths are {words(model.distribution or DEFAULT_DISTRIBUTION)}."
    if model.self_distribution:
        yield f"Self-effects are {words(model.self_distribution)}."
    if own := sum(link.distribution is not None for link in model.all_links):
        yield f"The model gives {plural(own, 'link')} a distribution or a value of its own."
    if model.assumptions:
        yield "Every draw meets the assumptions."
    if following := [f"of {link.source} on {link.target}" for link in following_links(model)]:
        if len(following) == 1:
            yield f"The effect {following[0]} is not drawn: it follows from an assumed equality."
        else:
            named = some_of(following, len(following))
            yield f"The effects {named} are not drawn: they follow from assumed equalities."
    if any(chance_of(model, link) is None for link in model.all_links):
        yield "Uncertain links share one chance of being present, drawn anew each time from 0 to 1."
    elif any(link.uncertain for link in model.all_links):
        yield "Each uncertain link is present with its prior chance."
    if any(link.sign is None for link in model.all_links):
        yield "An unknown sign is positive in half of the draws."
