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
    """Draw random strengths until `draws` systems are stable, and tally their responses.

    Strengths are uniform on 0.01 to 1, unless the model or the keywords of `with_priors` say otherwise.
    If stable draws are too rare, it stops after about `budget` seconds' work and says so. A seed gives
    the same result on any `executor`.

    Parameters
    ----------
    model : Model
        The signed digraph.
    draws : int
        The number of stable draws.
    seed : int
        The same seed gives the same draws.
    budget : float
        Roughly the most seconds to spend on drawing.
    executor : concurrent.futures.Executor, optional
        Where the work runs; by default, in threads on every core.
    **priors
        How strengths are drawn, as in `with_priors`.

    Returns
    -------
    Simulation
        With the share that is `unstable`, and the tables `positive`, `negative` and `zero`.

    References
    ----------
    Dambacher, Li and Rossignol (2003). Ecological Modelling 161, 79–93.

    Examples
    --------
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

    Parameters
    ----------
    model : Model
        The signed digraph.
    n : int
        The number of stable draws.
    seed : int
        The same seed gives the same draws.
    budget : float
        Roughly the most seconds to spend on drawing.
    executor : concurrent.futures.Executor, optional
        Where the work runs; by default, in threads on every core.
    **priors
        How strengths are drawn, as in `with_priors`.

    Returns
    -------
    Draws
        With the arrays `strengths` and `responses`, and `to_pandas()`.

    References
    ----------
    Dambacher, Li and Rossignol (2003). Ecological Modelling 161, 79–93.

    Examples
    --------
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
    """Simulate alternative models under the observations of all: where they differ, and their Bayes factors.

    Parameters
    ----------
    models : iterable of Model, or mapping from name to Model
        Two or more. Bayes factors are against the first.
    draws : int
        The number of stable draws.
    seed : int
        The same seed gives the same draws.
    budget : float
        Roughly the most seconds to spend on drawing.
    **priors
        How strengths are drawn, as in `with_priors`.

    Returns
    -------
    Comparison
        With the `simulations`, their `differences` and their `bayes_factors`.

    Examples
    --------
    >>> import loopanalysis as la
    >>> free = la.parse("Hare *-> Lynx\\nself-limit: Hare")
    >>> both = la.compare([free, free.with_links("Lynx -* Lynx")], draws=100)
    >>> [(d.of, d.to, d.outcomes) for d in both.differences]
    [('Hare', 'Hare', ('no change', 'increases'))]
    """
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
    """For each link, the predictions that change without it: in their net signs, and in simulation.

    Parameters
    ----------
    model : Model
        The signed digraph.
    draws : int
        The number of stable draws without each link; 0 for no simulation.
    seed : int
        The same seed gives the same draws.
    budget : float
        Roughly the most seconds to spend on drawing.
    **priors
        How strengths are drawn, as in `with_priors`.

    Returns
    -------
    tuple of Omission
        Each has `link`, `net_changes`, `unstable` and `differences`. The tuple has `to_pandas()`.

    Examples
    --------
    >>> import loopanalysis as la
    >>> first = la.leave_one_out(la.parse("Hare *-> Lynx\\nself-limit: Hare"), draws=0)[0]
    >>> first.link.source, first.link.target, first.net_changes
    ('Hare', 'Hare', (('Lynx', 'Lynx'),))
    """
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

    Parameters
    ----------
    model : Model
        The signed digraph.
    of : str or int, optional
        The variable or output that responds. Give both `of` and `to`, or neither.
    to : variable, str, mapping or list of str, optional
        A variable, an input, a scenario's name, {variable: size}, or ["+A", "-B"].
    seed : int
        The same seed gives the same draws.
    budget : float
        Roughly the most seconds to spend on drawing.
    **priors
        How strengths are drawn, as in `with_priors`.

    Returns
    -------
    Measurements
        With `links` and `comparisons`, best first, each with the `share` of ambiguity that it removes.

    Examples
    --------
    >>> import loopanalysis as la
    >>> m = la.Model.from_matrix([[-1, -1, -1], [1, 0, -1], [1, 1, 0]])
    >>> ranked = la.what_to_measure(m, of=3, to=2)
    >>> len(ranked.links), ranked.links[0].share > 0.1
    (7, True)
    """
    if (of is None) != (to is None):
        raise QueryError("give both `of` and `to` for one response, or neither for all")
    model, entry = with_priors(model, **priors), None
    if of is not None and to is not None:
        entry = response(model, of, to)
        model = replace(model, scenarios=(*model.scenarios, Scenario("", entry.presses)))
    return rank_measurements(run_simulation(model, SAMPLE_DRAWS, seed, budget), entry)
