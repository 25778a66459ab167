"""Questions that random draws answer."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from dataclasses import replace
from typing import Unpack

from loopanalysis.analysis.core.frames import Records
from loopanalysis.analysis.core.presses import Presses
from loopanalysis.analysis.core.priors import Priors, with_priors
from loopanalysis.analysis.predictions.responses import response
from loopanalysis.analysis.simulation.comparison import (
    Comparison,
    Omission,
    by_name,
    omissions,
    run_comparison,
)
from loopanalysis.analysis.simulation.measurement import Measurements, rank_measurements
from loopanalysis.analysis.simulation.samples import Draws, run_draws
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
    **priors: Unpack[Priors],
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


def draws(
    model: Model,
    n: int = 10_000,
    seed: int = 0,
    *,
    budget: float = DEFAULT_BUDGET,
    executor: Executor | None = None,
    **priors: Unpack[Priors],
) -> Draws:
    """The stable draws themselves: those that `simulate` tallies with the same arguments.

    Draws that disagree with an observation are left out. If that or the budget leaves fewer than `n`, there
    is a warning, and `.shortfall` says why.

    >>> import loopanalysis as la
    >>> found = la.draws(la.parse("Hare *-> Lynx\\nself-limit: Hare"), 100)
    >>> found.strengths.shape, found.responses.shape
    ((100, 3), (100, 2, 2))
    """
    with workers(executor):
        found = run_draws(with_priors(model, **priors), n, seed, budget)
    if found.shortfall:
        warnings.warn(found.shortfall, stacklevel=2)
    return found


def compare(
    models: Mapping[str, Model] | Iterable[Model],
    draws: int = 10_000,
    seed: int = 0,
    *,
    budget: float = DEFAULT_BUDGET,
    **priors: Unpack[Priors],
) -> Comparison:
    """Simulate alternative models under the observations of all: where they differ, and their Bayes factors."""
    named = dict(models) if isinstance(models, Mapping) else by_name(list(models))
    return run_comparison(
        {name: with_priors(model, **priors) for name, model in named.items()}, draws, seed, budget
    )


def leave_one_out(
    model: Model,
    draws: int = 1000,
    seed: int = 0,
    *,
    budget: float = DEFAULT_BUDGET,
    **priors: Unpack[Priors],
) -> Records[Omission]:
    """For each link, the predictions that change without it: in their net signs, and in `draws` draws, if any."""
    found = omissions(with_priors(model, **priors), draws, seed, budget)
    return Records(found, "link.source link.target unstable net_changes differences")


def what_to_measure(
    model: Model,
    of: Variable | None = None,
    to: Presses | None = None,
    seed: int = 0,
    *,
    budget: float = DEFAULT_BUDGET,
    **priors: Unpack[Priors],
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
