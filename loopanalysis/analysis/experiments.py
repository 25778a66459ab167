"""What a model says of its random draws, in the engine's terms."""

from __future__ import annotations

from collections.abc import Hashable

import numpy as np

from loopanalysis.analysis.assumptions import region_of
from loopanalysis.analysis.checks import check_budget, check_draws
from loopanalysis.analysis.symbols import Symbols
from loopanalysis.engine.net import net_adjoint
from loopanalysis.engine.pattern import Pattern, pattern_of
from loopanalysis.engine.sampling.priors import Drawer, Prior, Switch
from loopanalysis.engine.sampling.sampler import Sampler
from loopanalysis.engine.sampling.tallies import Experiment
from loopanalysis.model import Link, Model
from loopanalysis.model.distribution import DEFAULT_DISTRIBUTION, Distribution

_CORES_IN_A_BUDGET = 2
_TRIAL_DRAWS = 500


def experiment_of(model: Model, draws: int, seed: int, budget: float) -> Experiment:
    check_draws(draws, seed)
    inner, place = pattern_of(model), {name: k for k, name in enumerate(model.nodes)}
    names = [scenario.name for scenario in model.scenarios]
    return Experiment(
        inner=inner,
        outer=pattern_of(model, outer=model.nodes != model.variables),
        sampler=Sampler(inner, _prior(model)),
        scenarios=[[(place[name], size) for name, size in scenario.presses] for scenario in model.scenarios],
        observations=[
            (place[name], names.index(seen.scenario), sign)
            for seen in model.observations
            for name, sign in seen.signs
        ],
        adjoint=_scaled_adjoint(inner),
        draws=int(draws),
        seed=int(seed),
        seconds=check_budget(budget) * _CORES_IN_A_BUDGET,
    )


def check_drawable(model: Model) -> None:
    """Raise, before any long work, the error of a simulation whose draws hardly ever meet the assumptions."""
    Drawer(_prior(model)).draw(np.random.default_rng(0), _TRIAL_DRAWS)


def _prior(model: Model) -> Prior:
    return Prior(
        [distribution_of(model, link) for link in model.all_links],
        _switches(model),
        region_of(model, model.assumptions).constraints,
        Symbols(model).real,
    )


def distribution_of(model: Model, link: Link) -> Distribution:
    own = model.self_distribution if link.source == link.target else None
    return link.distribution or own or model.distribution or DEFAULT_DISTRIBUTION


def chance_of(model: Model, link: Link) -> float | None:
    """The chance that a link is present; None where it is drawn anew each time."""
    if not link.uncertain:
        return 1.0
    chance = model.chance if link.chance is None else link.chance
    return None if chance == "random" else 0.5 if chance is None else float(chance)


def _switches(model: Model) -> list[Switch]:
    together: dict[Hashable, list[int]] = {}
    for k, link in enumerate(model.all_links):
        if link.uncertain:
            together.setdefault(
                link.group or (frozenset((link.source, link.target)) if link.paired else k), []
            ).append(k)
    return [Switch(tuple(group), chance_of(model, model.all_links[group[0]])) for group in together.values()]


def _scaled_adjoint(pattern: Pattern) -> object:
    values = [value for row in net_adjoint(pattern) for value in row]
    if None in values or len(set(values)) < 2:
        return None
    largest = max(abs(value or 0) for value in values)
    return np.array([(value or 0) / largest for value in values])
