"""Questions that random draws answer."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from dataclasses import replace
from typing import Any

from loopanalysis.analysis.core.presses import Presses
from loopanalysis.analysis.core.priors import with_priors
from loopanalysis.analysis.predictions.responses import response
from loopanalysis.analysis.simulation.comparison import (
    Comparison,
    Omission,
    by_name,
    omissions,
    run_comparison,
)
from loopanalysis.analysis.simulation.measurement import Measurements, rank_measurements
from loopanalysis.analysis.simulation.tallies import Simulation, run_simulation
from loopanalysis.engine.sampling.tallies import SAMPLE_DRAWS
from loopanalysis.engine.work import DEFAULT_BUDGET, workers
from loopanalysis.errors import QueryError
from loopanalysis.model import Model, Scenario, Variable


def simulate(
    model: Model,
    draws: int = 10_000,
    seed: int = 0,
    *,
    budget: float = DEFAULT_BUDGET,
    executor: Executor | None = None,
    **priors: Any,
) -> Simulation:
    """Draw random strengths until `draws` systems are stable, and tally their responses (Dambacher et al. 2003).

    Strengths are uniform on 0.01 to 1, unless the model or the keywords of `with_priors` say otherwise.
    If stable draws are too rare, it stops after about `budget` seconds' work and says so. A seed gives
    the same result on any `executor`.

    >>> import loopanalysis as la
    >>> float(la.simulate(la.parse("Hare *-> Lynx\\nself-limit: Hare"), draws=100).positive["Hare", "Lynx"])
    0.0
    """
    with workers(executor):
        return run_simulation(with_priors(model, **priors), draws, seed, budget)


def compare(
    models: Mapping[str, Model] | Iterable[Model],
    draws: int = 10_000,
    seed: int = 0,
    *,
    budget: float = DEFAULT_BUDGET,
    **priors: Any,
) -> Comparison:
    """Simulate alternative models under the observations of all: where they differ, and their Bayes factors."""
    named = dict(models) if isinstance(models, Mapping) else by_name(list(models))
    return run_comparison(
        {name: with_priors(model, **priors) for name, model in named.items()}, draws, seed, budget
    )


def leave_one_out(
    model: Model, draws: int = 1000, seed: int = 0, *, budget: float = DEFAULT_BUDGET, **priors: Any
) -> tuple[Omission, ...]:
    """For each link, the predictions that change without it: in their net signs, and in `draws` draws, if any."""
    return tuple(omissions(with_priors(model, **priors), draws, seed, budget))


def what_to_measure(
    model: Model,
    of: Variable | None = None,
    to: Presses | None = None,
    seed: int = 0,
    *,
    budget: float = DEFAULT_BUDGET,
    **priors: Any,
) -> Measurements:
    """Rank links, and comparisons of two, by the ambiguity that knowing them would remove, for one response or all.

    The shares are estimates from 4,000 stable draws, as in `simulate`.
    """
    if (of is None) != (to is None):
        raise QueryError("give both `of` and `to` for one response, or neither for all")
    model, entry = with_priors(model, **priors), None
    if of is not None and to is not None:
        entry = response(model, of, to)
        model = replace(model, scenarios=(*model.scenarios, Scenario("", entry.presses)))
    return rank_measurements(run_simulation(model, SAMPLE_DRAWS, seed, budget), entry)
