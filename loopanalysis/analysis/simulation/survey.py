"""Many models side by side, as in both papers of Dambacher et al. (2003). They need not share variables."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import repeat
from typing import Any, Unpack

from loopanalysis.analysis.core.checks import check_budget, check_draws
from loopanalysis.analysis.core.frames import Records
from loopanalysis.analysis.core.priors import Priors, with_priors
from loopanalysis.analysis.core.shares import Share
from loopanalysis.analysis.core.table import Table, Tabular
from loopanalysis.analysis.predictions.weights import Predictions, predictions
from loopanalysis.analysis.simulation.comparison import by_name
from loopanalysis.analysis.simulation.tallies import Simulation, run_simulation, with_self_effects_at_1
from loopanalysis.analysis.stability.classes import Stability, stability
from loopanalysis.analysis.stability.criteria import exact_weight
from loopanalysis.engine.work import DEFAULT_BUDGET, tracked
from loopanalysis.errors import QueryError
from loopanalysis.model import Model

_DETERMINACY = "model of to weight share"


@dataclass(frozen=True)
class Determinacy:
    """One response with a net sign: its weight, and the share of stable draws that have that sign."""

    model: str
    of: str
    to: str
    weight: float
    share: Share


@dataclass(frozen=True, repr=False)
class Profile:
    """One model's results. `limited` is the papers' second scenario, unless the model says how to draw."""

    stability: Stability
    predictions: Predictions
    simulation: Simulation
    limited: Simulation | None

    @property
    def peak_feedback(self) -> Fraction | None:
        """The maximum of wF over the levels; None unless each has a weight."""
        weights = [weight for level in self.stability.feedback if (weight := exact_weight(level)) is not None]
        return max(weights) if len(weights) == len(self.stability.feedback) else None

    @cached_property
    def measures(self) -> dict[str, Any]:
        """The rows of Table 1 of the paper on stability. Its size is n, and a level that it lacks has no row."""
        levels, failing = self.stability.feedback, self.simulation.criteria
        last = dict(zip(("n", "n-1"), range(len(levels) - 1, -1, -1), strict=False))
        return {
            "variables": len(levels),
            "class": self.stability.model_class,
            "predictability": self.predictions.predictability,
            **{f"wF_{k}": exact_weight(levels[k - 1]) for k in range(len(levels), 0, -1)},
            "maximum wF": self.peak_feedback,
            **{f"wΔ_{name}": exact_weight(self.stability.hurwitz[k]) for name, k in last.items()},
            **{f"F_{k} ≥ 0": failing.feedback[k - 1] for k in range(len(levels), 0, -1)},
            "fails i": failing.criterion_i,
            **{f"Δ_{name} ≤ 0": failing.hurwitz[k] for name, k in last.items()},
            "fails ii": failing.criterion_ii,
            "fails ii only": failing.criterion_ii_only,
            "unstable": failing.unstable,
        }


@dataclass(frozen=True, repr=False)
class Survey(Tabular):
    """The weights and the simulations of many models. See `survey`.

    Attributes
    ----------
    models : mapping from name to Profile
        Each has its `stability`, `predictions` and `simulation`.
    table : Table
        A column for each model: its class, predictability and weights, and the shares of draws that fail.
    determinacy, determinacy_at_1 : tuple of Determinacy
        For each response of each model that has a net sign, its `weight` and the `share` of stable draws with
        that sign; and the same with self-effects fixed at 1.

    Examples
    --------
    >>> import loopanalysis as la
    >>> models = {"pair": la.parse("Hare *-> Lynx\\nself-limit: all"), "rivals": la.parse("A *-* B\\nself-limit: all")}
    >>> la.survey(models, draws=100).table["wF_2", "rivals"]
    Fraction(0, 1)
    """

    models: Mapping[str, Profile]

    @cached_property
    def table(self) -> Table[Any]:
        columns = [profile.measures for profile in self.models.values()]
        rows = max((list(column) for column in columns), key=len)
        caption = "Weights, and the estimated shares of draws that fail each criterion"
        return Table.of(
            rows, list(self.models), ([each.get(row) for each in columns] for row in rows), caption
        )

    @cached_property
    def determinacy(self) -> Records[Determinacy]:
        return self._pooled({name: profile.simulation for name, profile in self.models.items()})

    @cached_property
    def determinacy_at_1(self) -> Records[Determinacy]:
        return self._pooled({name: each.limited for name, each in self.models.items() if each.limited})

    def _pooled(self, runs: Mapping[str, Simulation]) -> Records[Determinacy]:
        found = []
        for name, run in runs.items():
            names, weights = run.model.variables, self.models[name].predictions.weights.values
            for of, *rows in zip(names, weights, run.unconditional.correct.values, strict=True):
                found += [
                    Determinacy(name, of, to, weight, share)
                    for to, weight, share in zip(names, *rows, strict=True)
                    if weight is not None and share is not None
                ]
        return Records(found, _DETERMINACY)


def run_survey(
    models: Mapping[str, Model], draws: int, seeds: Iterable[int], budget: float, drawing: float
) -> Survey:
    """`budget` is for each count, and `drawing` for each simulation."""

    def profile(model: Model, seed: int) -> Profile:
        second = with_self_effects_at_1(model)
        limited = run_simulation(second, draws, seed, drawing) if second else None
        counted = stability(model, budget=budget), predictions(model, budget=budget)
        return Profile(*counted, run_simulation(model, draws, seed, drawing), limited)

    seeded = tracked(zip(models.items(), seeds, strict=False), "Models", len(models))
    return Survey({name: profile(model, seed) for (name, model), seed in seeded})


def survey(
    models: Iterable[Model] | Mapping[str, Model],
    draws: int = 5000,
    seed: int = 0,
    *,
    budget: float = DEFAULT_BUDGET,
    **priors: Unpack[Priors],
) -> Survey:
    """Set many models' weights beside how often they are stable, and how often their net signs are right.

    Each model is analysed alone, so they need not share variables, and observations are not used.

    Parameters
    ----------
    models : iterable of Model, or mapping from name to Model
        Without names, they go by their titles, files or numbers.
    draws : int
        The number of stable draws of each.
    seed : int
        The same for each model, so that its column does not depend on the others.
    budget : float
        Roughly the most seconds for each count and each simulation.
    **priors
        How strengths are drawn, as in `with_priors`.

    Returns
    -------
    Survey
        With a `table`, and the pooled `determinacy`.

    References
    ----------
    Dambacher, Luh, Li and Rossignol (2003). The American Naturalist 161, 876–888. Table 1 and Fig. 3.
    Dambacher, Li and Rossignol (2003). Ecological Modelling 161, 79–93. Fig. 4.

    Examples
    --------
    >>> import loopanalysis as la
    >>> found = la.survey([la.parse("Hare *-> Lynx\\nself-limit: all"), la.parse("A *-* B\\nself-limit: all")], 100)
    >>> found.table["class", "Model 1"]
    'sign stable'
    """
    check_draws(draws, seed)
    given = (
        list(models.values() if isinstance(models, Mapping) else models)
        if isinstance(models, Iterable)
        else []
    )
    if not given or not all(isinstance(model, Model) for model in given):
        raise QueryError(
            "a survey takes a list of models, or a mapping from names to models; la.load reads a file"
        )
    named = models if isinstance(models, Mapping) else by_name(given)
    ready = {str(name): with_priors(model, **priors) for name, model in named.items()}
    return run_survey(ready, draws, repeat(seed), check_budget(budget), budget)
