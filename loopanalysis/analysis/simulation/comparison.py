"""Simulations side by side: alternative models, a model without each link, and what to monitor."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations
from pathlib import Path

from loopanalysis.analysis.core.frames import Records
from loopanalysis.analysis.core.shares import Share, complement, log_product
from loopanalysis.analysis.core.table import Table, Tabular
from loopanalysis.analysis.simulation.tallies import Simulation, run_simulation
from loopanalysis.engine.counting.net import net_adjoint
from loopanalysis.engine.pattern import pattern_of
from loopanalysis.engine.work import tracked
from loopanalysis.errors import QueryError
from loopanalysis.model import Link, Model, Observation, Scenario

Outcomes = tuple[Share, Share, Share]  # positive, negative, zero

_NAMES = ("increases", "decreases", "no change")


@dataclass(frozen=True)
class Indicator:
    """How well the sign of one response tells some alternatives apart: its mutual information with them, in bits.

    `most` is what telling them all apart would give. `to` is the press, where models are told apart.
    """

    variable: str
    bits: float
    most: float
    to: str | None = None


@dataclass(frozen=True)
class Difference:
    """A response whose commonest outcome is not the same in every simulation, with its share of increases in each."""

    of: str
    to: str
    outcomes: tuple[str, ...]
    positive: tuple[Share, ...]


@dataclass(frozen=True)
class Factor:
    """A ratio of two chances, with the ends of its 95% interval."""

    value: float
    low: float
    high: float


def outcomes_of(simulation: Simulation) -> dict[tuple[str, str], Outcomes]:
    """The shares of each outcome, by (response, press or scenario); nothing if no draw was kept."""
    tables = simulation.positive, simulation.negative, simulation.zero
    found = {
        (of, to): tuple(table.values[i][j] for table in tables)
        for i, of in enumerate(tables[0].rows)
        for j, to in enumerate(tables[0].columns)
    }
    for name, table in simulation.scenarios.items():
        found |= {
            (of, _scenario_label(simulation.model, name)): row
            for of, row in zip(table.rows, table.values, strict=True)
        }
    return {
        key: (up, down, zero)
        for key, (up, down, zero) in found.items()
        if up is not None and down is not None and zero is not None
    }


def _scenario_label(model: Model, name: str) -> str:
    return f"{name} (scenario)" if name in model.nodes else name


def differences(simulations: Sequence[Simulation]) -> Records[Difference]:
    """Where two simulations each have an outcome in clearly more than half their draws, and not the same one."""
    tables = [outcomes_of(simulation) for simulation in simulations]
    found = []
    for key in (key for key in tables[0] if all(key in table for table in tables)):
        names = [
            next((n for n, s in zip(_NAMES, table[key], strict=True) if s.low > 0.5), "open")
            for table in tables
        ]
        if len(set(names) - {"open"}) > 1:
            found.append(Difference(*key, tuple(names), tuple(table[key][0] for table in tables)))
    return Records(sorted(found, key=lambda d: min(d.positive) - max(d.positive)), "of to outcomes positive")


def information(alternatives: Sequence[Sequence[float]]) -> float:
    """The mutual information, in bits, between equally likely alternatives and an outcome."""

    def entropy(shares: Iterable[float]) -> float:
        return -sum(share * math.log2(share) for share in shares if share)

    mixed = entropy(sum(shares) / len(alternatives) for shares in zip(*alternatives, strict=True))
    return max(0.0, mixed - sum(map(entropy, alternatives)) / len(alternatives))


def indicators(simulation: Simulation, presses: Iterable[str] | None = None) -> Records[Indicator]:
    """The variables, best first, by how well the sign of their response tells which press took place.

    Parameters
    ----------
    simulation : Simulation
        From `simulate`.
    presses : iterable of str, optional
        Those to tell apart. By default the scenarios, if the model has several; else one on each variable.

    Returns
    -------
    tuple of Indicator
        Each has `variable`, its information in `bits`, and the `most` possible. The tuple has
        `to_pandas()`.

    Examples
    --------
    >>> import loopanalysis as la
    >>> best = la.indicators(la.simulate(la.parse("Hare *-> Lynx\\nself-limit: all"), draws=100))[0]
    >>> best.variable, best.bits
    ('Hare', 1.0)
    """
    model, outcomes = simulation.model, outcomes_of(simulation)
    scenarios = [_scenario_label(model, scenario.name) for scenario in model.scenarios]
    chosen = (
        list(presses) if presses is not None else scenarios if len(scenarios) > 1 else list(model.variables)
    )
    chosen = [name if name in scenarios else model.node(name) for name in chosen]
    if not chosen or set(chosen) & set(model.outputs):
        raise QueryError("indicators need presses to tell apart: variables, inputs or scenarios")
    found = [
        Indicator(of, information([outcomes[of, to] for to in chosen]), math.log2(len(chosen)))
        for of in (simulation.positive.rows if outcomes else ())
    ]
    return Records(sorted(found, key=lambda indicator: -indicator.bits), "variable bits most")


@dataclass(frozen=True, repr=False)
class Comparison(Tabular):
    """Alternative models, simulated alike. Variables and scenarios are matched by name.

    Attributes
    ----------
    simulations : mapping from name to Simulation
        One for each model.
    differences : tuple of Difference
        The responses in which the models disagree.
    bayes_factors, bayes_factors_with_stability : dict
        For each model against the first, a `value` with its `low` and `high`.
    indicators : tuple of Indicator
        The responses that would best tell the models apart.
    table : Table
        Each model's unstable and agreeing shares, and its Bayes factor.

    Examples
    --------
    >>> import loopanalysis as la
    >>> free = la.parse("Hare *-> Lynx\\nself-limit: Hare")
    >>> both = la.compare([free, free.with_links("Lynx -* Lynx")], draws=100)
    >>> list(both.simulations), len(both.differences)
    (['Model 1', 'Model 2'], 1)
    """

    simulations: Mapping[str, Simulation]

    @cached_property
    def differences(self) -> Records[Difference]:
        """The responses in which the models disagree, widest gap first."""
        return differences(list(self.simulations.values()))

    @property
    def bayes_factors(self) -> dict[str, Factor | None]:
        """The chance of the observations in each model's stable systems, over that in the first model's."""
        return self._factors(with_stability=False)

    @property
    def bayes_factors_with_stability(self) -> dict[str, Factor | None]:
        """The same, with stability counted as one more observation."""
        return self._factors(with_stability=True)

    @cached_property
    def indicators(self) -> Records[Indicator]:
        """The responses, best first, by how well their sign would tell the models apart."""
        tables = [outcomes_of(simulation) for simulation in self.simulations.values()]
        found = [
            Indicator(of, information([table[of, to] for table in tables]), math.log2(len(tables)), to)
            for of, to in tables[0]
            if all((of, to) in table for table in tables)
        ]
        return Records(sorted(found, key=lambda indicator: -indicator.bits), "variable to bits most")

    def _factors(self, with_stability: bool) -> dict[str, Factor | None]:
        def chances(simulation: Simulation, power: int) -> list[tuple[Share, int]]:
            observed = (
                [simulation.agreeing]
                if simulation.model.observations and simulation.agreeing is not None
                else []
            )
            return [(s, power) for s in (*observed, *[complement(simulation.unstable)] * with_stability)]

        def factor(simulation: Simulation) -> Factor | None:
            if not (simulation.draws and first.draws and (simulation.kept or first.kept)):
                return None
            if simulation is first:
                return Factor(1.0, 1.0, 1.0)
            return Factor(*log_product(chances(simulation, 1) + chances(first, -1)))

        first = next(iter(self.simulations.values()))
        return {name: factor(simulation) for name, simulation in self.simulations.items()}

    @property
    def table(self) -> Table[float | None]:
        factors = [factor.value if factor else None for factor in self.bayes_factors.values()]
        rows = [(s.unstable, s.agreeing, f) for s, f in zip(self.simulations.values(), factors, strict=True)]
        return Table.of(list(self.simulations), ("unstable", "agreeing", "Bayes factor"), rows)

    def __repr__(self) -> str:
        return f"{self.table!r}\nResponses that differ: {len(self.differences)}"

    def _repr_html_(self) -> str:
        return f"{self.table._repr_html_()}<p>Responses that differ: {len(self.differences)}</p>"


def by_name(models: Sequence[Model]) -> dict[str, Model]:
    """The models by their titles; or else by their files or numbers, if titles are missing or repeated."""
    for names in ([m.title for m in models], [m.file and Path(m.file).stem for m in models]):
        if all(names) and len(set(names)) == len(names):
            return dict(zip(map(str, names), models, strict=True))
    return {f"Model {number}": model for number, model in enumerate(models, 1)}


def run_comparison(models: Mapping[str, Model], draws: int, seed: int, budget: float) -> Comparison:
    if len(models) < 2:
        raise QueryError("a comparison needs two models or more")
    # Each model has a seed of its own, since the intervals take the simulations to be independent.
    shared = enumerate(with_shared_observations(models).items())
    return Comparison({name: run_simulation(model, draws, seed + k, budget) for k, (name, model) in shared})


def with_shared_observations(models: Mapping[str, Model]) -> dict[str, Model]:
    """The models, each with the scenarios and observations of all: a Bayes factor needs the same evidence."""
    scenarios: dict[str, Scenario] = {}
    for first, second in combinations([s for model in models.values() for s in model.scenarios], 2):
        if first.name == second.name and dict(first.presses) != dict(second.presses):
            raise QueryError(f"the models give the scenario {first.name!r} different presses")
    seen: dict[tuple[str, str], int] = {}
    for model in models.values():
        scenarios |= {scenario.name: scenario for scenario in model.scenarios}
        for observation in model.observations:
            for name, sign in observation.signs:
                if seen.setdefault((observation.scenario, name), sign) != sign:
                    raise QueryError(
                        f"the models observe different responses of {name!r} to {observation.scenario!r}"
                    )
    observed = dict.fromkeys(scenario for scenario, _ in seen)
    observations = tuple(
        Observation(s, tuple((name, sign) for (of, name), sign in seen.items() if of == s)) for s in observed
    )
    needed = [name for _, name in seen] + [name for s in observed for name, _ in scenarios[s].presses]
    shared = {}
    for label, model in models.items():
        if missing := [name for name in needed if name not in model.nodes]:
            raise QueryError(f"the observations need {missing[0]!r}, which the model {label!r} does not have")
        usable = tuple(s for s in scenarios.values() if all(name in model.nodes for name, _ in s.presses))
        same = usable == model.scenarios and observations == model.observations
        shared[label] = model if same else replace(model, scenarios=usable, observations=observations)
    return shared


@dataclass(frozen=True)
class Omission:
    """What changes without one link.

    `net_changes` lists, exactly, each (response, press) whose net value changes its sign, or comes to or from 0.
    `differences` compare the simulations with and without the link, in that order.
    """

    link: Link
    net_changes: tuple[tuple[str, str], ...]
    unstable: Share | None
    differences: tuple[Difference, ...]


def omissions(model: Model, draws: int, seed: int, budget: float) -> Iterator[Omission]:
    whole = run_simulation(model, draws, seed, budget) if draws else None
    for link in tracked(model.links, "Leaving links out", len(model.links)):
        reduced = _without(model, link)
        rows = zip(
            model.variables, net_adjoint(pattern_of(model)), net_adjoint(pattern_of(reduced)), strict=True
        )
        changes = tuple(
            (of, to)
            for of, *pair in rows
            for to, before, after in zip(model.variables, *pair, strict=True)
            if before is not None and after is not None and (before > 0, before < 0) != (after > 0, after < 0)
        )
        if whole is None:
            yield Omission(link, changes, None, ())
        else:
            simulation = run_simulation(reduced, draws, seed, budget / len(model.links))
            yield Omission(link, changes, simulation.unstable, differences([whole, simulation]))


def _without(model: Model, link: Link) -> Model:
    """The model without a link, and without the assumptions that name it."""
    ends = link.source, link.target
    links = tuple(
        replace(other, paired=False) if (other.target, other.source) == ends else other
        for other in model.links
        if other != link
    )
    return replace(
        model,
        links=links,
        assumptions=tuple(a for a in model.assumptions if ends not in a.left.links + a.right.links),
    )
