"""Random strengths: how often the model is stable, and how its stable systems respond."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from loopanalysis.analysis.core.frames import Records, data_frame
from loopanalysis.analysis.core.shares import Share, Z, complement, log_product, share
from loopanalysis.analysis.core.table import Table
from loopanalysis.analysis.simulation.experiments import chance_of, experiment_of, following_links
from loopanalysis.analysis.stability.classes import stability
from loopanalysis.engine.counting.net import net_adjoint
from loopanalysis.engine.sampling import tallies
from loopanalysis.engine.sampling.tallies import Experiment, Tally
from loopanalysis.model import Link, Model
from loopanalysis.model.distribution import FIXED_AT_ONE
from loopanalysis.wording import say

if TYPE_CHECKING:
    import pandas

_CRITERIA_WORK = 3e8  # for each second of the budget, in draws × size^4
_LEAST_IN_A_BIN = 10
_RARE = 0.9  # the share unstable
_LARGE = 20  # variables


@dataclass(frozen=True)
class Rejection:
    """One observed sign, and the share of stable draws that do not give it."""

    scenario: str
    variable: str
    sign: int
    share: Share


@dataclass(frozen=True)
class LinkChance:
    """An uncertain link's `prior` chance and the share of kept draws that have it; for an unknown sign, how
    many of those have it `positive`."""

    link: Link
    prior: float
    present: Share
    positive: Share | None


@dataclass(frozen=True)
class Criteria:
    """The share of all draws that fail each criterion. `feedback` and `hurwitz` run from k = 1."""

    feedback: tuple[Share, ...]
    hurwitz: tuple[Share, ...]
    criterion_i: Share
    criterion_ii: Share
    criterion_ii_only: Share
    unstable: Share


@dataclass(frozen=True)
class FitBin:
    """The mean r² of the draws in which a measure lies from `start` to `end`, with its 95% interval."""

    start: float
    end: float
    r_squared: Share


@dataclass(frozen=True, repr=False, eq=False)
class Simulation:
    """The tallies of a simulation. Each share has `.low`, `.high` and `.draws`, and is None with no draws.

    Tables count the stable draws that agree with every observation; `unconditional` counts all stable ones.

    Attributes
    ----------
    model : Model
        With the priors that were given.
    draws, kept : int
        The number of stable draws, and of those that agree with every observation.
    shortfall : str or None
        What was reached, if that is less than was asked for.
    unstable, agreeing : Share
        The share of all draws that are not stable, and of stable ones that are kept.
    positive, negative, zero : Table of Share
        How often each row responds so to a press on each column.
    scenarios : dict of Table
        The same three shares under each scenario.

    References
    ----------
    Dambacher, Li and Rossignol (2003). Ecological Modelling 161, 79–93.

    Examples
    --------
    >>> import loopanalysis as la
    >>> la.simulate(la.parse("Hare *-> Lynx\\nself-limit: Hare"), draws=100).kept
    100
    """

    model: Model
    _experiment: Experiment
    _tally: Tally
    _which: str = "kept"

    @property
    def seed(self) -> int:
        return self._experiment.seed

    @property
    def draws(self) -> int:
        """The number of stable draws."""
        return int(self._tally.get("stable", 0))

    @property
    def kept(self) -> int:
        """The number of draws behind the tables."""
        return int(self._tally.get(self._which, 0))

    @property
    def complete(self) -> bool:
        """False if the budget ran out before there were as many stable draws as were asked for."""
        return self.draws == self._experiment.draws

    @property
    def shortfall(self) -> str | None:
        """What was reached, if that is less than was asked for."""
        if not self._tally:
            return "No system with the model's signs is stable, so no draw is."
        if not self.complete:
            blocks = zip(self._tally["blocks"], self._experiment.sampler.blocks, strict=True)
            if any(tried and not passed and not block.varies for (passed, tried), block in blocks):
                return f"The fixed strengths are not stable, so there are 0 of {self._experiment.draws:,} stable draws."
            cause = "Stable systems are rare: the" if self.unstable >= _RARE else "The"
            return say(
                f"{cause} simulation stopped at its budget with {self.draws:,} of "
                f"{self._experiment.draws:,} stable draws, after {self.unstable.draws:,} tries (--budget raises it)."
            )
        return None if self.kept else f"None of the {self.draws:,} stable draws agrees with the observations."

    @cached_property
    def unstable(self) -> Share:
        """The share of all draws that are not stable."""
        if not self._tally:
            return Share(1.0, 1.0, 1.0, 0)
        blocks = [
            (share(*counts), block)
            for counts, block in zip(self._tally["blocks"], self._experiment.sampler.blocks, strict=True)
        ]
        tested = [passed for passed, block in blocks if block.parts and passed is not None]
        if not tested:
            return Share(0.0, 0.0, 0.0, self.draws)
        value, low, high = log_product((passed, 1) for passed in tested)
        return complement(Share(value, low, min(high, 1.0), max(passed.draws for passed in tested)))

    @cached_property
    def positive(self) -> Table[Share | None]:
        """The share of draws in which each row increases under a press on each column."""
        return self._presses("positive")

    @cached_property
    def negative(self) -> Table[Share | None]:
        return self._presses("negative")

    @cached_property
    def zero(self) -> Table[Share | None]:
        return self._presses("zero")

    @cached_property
    def correct(self) -> Table[Share | None]:
        """The share of draws with the adjoint's sign; None where the adjoint has none."""
        names = self.model.variables
        values = [
            [
                (self.positive if net > 0 else self.negative).values[i][j] if net else None
                for j, net in enumerate(row)
            ]
            for i, row in enumerate(net_adjoint(self._experiment.inner))
        ]
        return Table.of(names, names, values, f"Share of {self.kept:,} draws with the adjoint's sign")

    @cached_property
    def scenarios(self) -> dict[str, Table[Share | None]]:
        """For each scenario, each response's share of positive, negative and zero outcomes."""
        kinds, start = ("positive", "negative", "zero"), len(self.model.nodes)
        return {
            scenario.name: Table.of(
                self._rows,
                kinds,
                [[self._share(kind, row, start + k) for kind in kinds] for row in self._places(self._rows)],
                f"Shares of {self.kept:,} draws under {scenario.name}",
            )
            for k, scenario in enumerate(self.model.scenarios)
        }

    @property
    def agreeing(self) -> Share | None:
        """The share of stable draws that agree with every observation."""
        return share(self._tally.get("kept", 0), self.draws)

    @property
    def rejections(self) -> Records[Rejection]:
        """Each observed sign, from the one that rejects the most draws down."""
        seen = [(o.scenario, name, sign) for o in self.model.observations for name, sign in o.signs]
        shares = [share(count, self.draws) for count in self._tally.get("rejections", ())]
        found = [
            Rejection(*what, rejected)
            for what, rejected in zip(seen, shares, strict=False)
            if rejected is not None
        ]
        return Records(sorted(found, key=lambda rejection: -rejection.share), "scenario variable sign share")

    @property
    def links(self) -> Records[LinkChance]:
        """What stability and the observations imply for each link that is uncertain or has an unknown sign."""
        found = []
        for k, link in enumerate(self.model.all_links if self.kept else ()):
            count, prior = self._tally[f"{self._which} present"][k], chance_of(self.model, link)
            if (link.uncertain or link.sign is None) and (present := share(count, self.kept)) is not None:
                positive = None if link.sign else share(self._tally[f"{self._which} increasing"][k], count)
                found.append(LinkChance(link, 0.5 if prior is None else prior, present, positive))
        return Records(found, "link.source link.target prior present positive")

    @property
    def following(self) -> tuple[Link, ...]:
        """The links that are not drawn, since they follow from equalities."""
        return following_links(self.model)

    @property
    def unconditional(self) -> Simulation:
        """The same draws, without regard to the observations."""
        return replace(self, _which="stable")

    @cached_property
    def criteria(self) -> Criteria:
        """How often each criterion fails: `unstable`, times its share of the failures in further draws of the whole.

        Those are as many as `draws`, or fewer for a large model.
        """
        experiment = self._experiment
        affordable = int(_CRITERIA_WORK * experiment.seconds / experiment.inner.size**4 / 2)
        draws = min(experiment.draws, max(affordable, 20))
        tally = tallies.tally_criteria(experiment, draws)

        def part(count: int) -> Share:
            if (among_failures := share(count, tally["unstable"])) is None:
                return Share(0.0, 0.0, self.unstable.high, draws)
            return Share(*log_product([(self.unstable, 1), (among_failures, 1)]), draws)

        levels, determinants = (tuple(map(part, tally[name])) for name in ("levels", "determinants"))
        first, second, second_only = (part(tally[name]) for name in ("i", "ii", "ii only"))
        return Criteria(levels, determinants, first, second, second_only, self.unstable)

    @property
    def r_squared(self) -> Share | None:
        """The mean r² between the adjoint and -A^-1, over the stable draws."""
        return _mean(*self._tally["weakest"].sum(axis=1)) if "weakest" in self._tally else None

    @property
    def fit_by_weakest(self) -> Records[FitBin]:
        """That r², by the strength of the weakest link. Bins of fewer than 10 draws are left out."""
        return self._bins("weakest")

    @property
    def fit_by_spread(self) -> Records[FitBin]:
        """That r², by the standard deviation of the strengths."""
        return self._bins("spread")

    def _bins(self, name: str) -> Records[FitBin]:
        def edge(k: int) -> float:
            return 10 ** (tallies.LOWEST_DECADE + k / tallies.BINS_IN_A_DECADE)

        means = [_mean(*sums) for sums in self._tally[name].T] if name in self._tally else []
        bins = (
            FitBin(edge(k), edge(k + 1), mean)
            for k, mean in enumerate(means)
            if mean is not None and mean.draws >= _LEAST_IN_A_BIN
        )
        return Records(bins, "start end r_squared")

    @property
    def _rows(self) -> tuple[str, ...]:
        return self.model.variables + self.model.outputs

    def _places(self, names: Sequence[str]) -> list[int]:
        return [self.model.nodes.index(name) for name in names]

    def _share(self, kind: str, row: int, column: int) -> Share | None:
        if not self.kept:
            return None
        up, down = (self._tally[f"{self._which} {side}"][row, column] for side in ("positive", "negative"))
        return share({"positive": up, "negative": down, "zero": self.kept - up - down}[kind], self.kept)

    def _presses(self, kind: str) -> Table[Share | None]:
        columns = self.model.variables + self.model.inputs
        places = self._places(columns)
        values = [[self._share(kind, row, column) for column in places] for row in self._places(self._rows)]
        return Table.of(
            self._rows, columns, values, f"Share of {self.kept:,} draws in which the response is {kind}"
        )

    def to_pandas(self) -> pandas.DataFrame:
        """One row for each response to a press or a scenario, with its share of each outcome."""
        nodes, kinds = self.model.nodes, ("positive", "negative", "zero")
        columns = [(to, False, nodes.index(to)) for to in self.model.variables + self.model.inputs]
        columns += [(s.name, True, len(nodes) + k) for k, s in enumerate(self.model.scenarios)]
        rows = (
            (of, to, is_scenario, *(self._share(kind, row, column) for kind in kinds), self.kept)
            for of, row in zip(self._rows, self._places(self._rows), strict=True)
            for to, is_scenario, column in columns
        )
        return data_frame(("response", "press", "scenario", *kinds, "draws"), rows)

    def __repr__(self) -> str:
        return "\n".join(filter(None, [f"Unstable: {self.unstable!r}", self.shortfall, repr(self.positive)]))

    def _repr_html_(self) -> str:
        return f"<p>Unstable: {self.unstable!r}. {self.shortfall or ''}</p>{self.positive._repr_html_()}"


def sample_of(simulation: Simulation) -> list[tuple[Any, Any]]:
    """The strengths and the signs of the responses, by chunk, of the first draws that were kept."""
    return simulation._tally.get("sample", [])


def default_draws(model: Model) -> int:
    return 10_000 if len(model.variables) <= _LARGE else 1000


def with_self_effects_at_1(model: Model) -> Model | None:
    """The papers' second scenario; None without self-effects, or where the model says how to draw or what holds."""
    own = [link for link in model.links if link.source == link.target]
    stated = model.distribution or model.self_distribution or model.assumptions
    if not own or stated or any(link.distribution for link in own):
        return None
    return replace(model, self_distribution=FIXED_AT_ONE)


def run_simulation(
    model: Model, draws: int, seed: int, budget: float, keep_draws: bool = False
) -> Simulation:
    experiment = replace(experiment_of(model, draws, seed, budget), keeps_draws=keep_draws)
    never = stability(model, budget=min(budget, 1.0)).never_stable
    return Simulation(model, experiment, {} if never else tallies.tally_responses(experiment))


def _mean(count: float, total: float, squares: float) -> Share | None:
    if count < 2:
        return None
    mean = float(total / count)
    width = Z * math.sqrt(max(squares / count - mean**2, 0) / (count - 1))
    return Share(mean, max(mean - width, 0.0), min(mean + width, 1.0), int(count))
