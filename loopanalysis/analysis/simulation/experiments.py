"""What a model says of its random draws, in the engine's terms."""

from __future__ import annotations

import math
from collections.abc import Hashable
from fractions import Fraction

import numpy as np

from loopanalysis.analysis.core.assumptions import region_of
from loopanalysis.analysis.core.checks import check_budget, check_draws
from loopanalysis.analysis.core.rounding import is_rounded
from loopanalysis.analysis.core.symbols import Symbols
from loopanalysis.engine.counting.net import net_adjoint
from loopanalysis.engine.deciding.region import Constraint, Region, eliminated
from loopanalysis.engine.pattern import Pattern, pattern_of
from loopanalysis.engine.sampling.priors import Drawer, Prior, Switch
from loopanalysis.engine.sampling.sampler import Sampler
from loopanalysis.engine.sampling.tallies import Experiment
from loopanalysis.errors import ModelError, QueryError
from loopanalysis.exact import exact_text
from loopanalysis.model import Link, Model
from loopanalysis.model.distribution import DEFAULT_DISTRIBUTION, Distribution
from loopanalysis.wording import some_of

_CORES_IN_A_BUDGET = 2
_TRIAL_DRAWS = 500
_ROUNDING = Fraction(1, 10**25)  # of a product of strengths that stand for irrational numbers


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
    """Raise, before any long work, the error of a simulation whose draws do not meet the assumptions."""
    Drawer(_prior(model)).draw(np.random.default_rng(0), _TRIAL_DRAWS)


def following_links(model: Model) -> tuple[Link, ...]:
    """The links that a simulation does not draw, since they follow from equalities."""
    return tuple(model.all_links[k] for k in _prior(model).followers)


def _prior(model: Model) -> Prior:
    region = region_of(model, model.assumptions)
    prior = Prior(
        [distribution_of(model, link) for link in model.all_links],
        _switches(model),
        region.constraints,
        Symbols(model).real,
        _followers(model, region),
    )
    # A draw that met an equality only nearly could give a sign to a response that is exactly 0.
    if len(prior.solved.keys() - prior.fixed.keys()) < len(prior.followers):
        roots = [model.all_links[k] for k, row in prior.followers.items() if abs(dict(row.exponents)[k]) > 1]
        raise QueryError(
            f"the equalities give {some_of(list(map(str, roots)))} only through a root, which a draw cannot "
            "meet exactly; assume a narrow range instead, with < and >"
        )
    return prior


def _followers(model: Model, region: Region) -> dict[int, Constraint]:
    """For each equality in turn, the link that follows from it, in terms of links that are drawn."""
    links, symbols = model.all_links, Symbols(model)
    solved: dict[int, Constraint] = {}
    written: list[int] = []
    unmet = []
    for row in region.equalities:
        assumption, own = model.assumptions[row], region.constraints[row]
        equality = Constraint(own.exponents, "=", own.bound)
        for k, earlier in solved.items():
            equality = eliminated(equality, k, earlier)
        named = [
            *map(symbols.generator, assumption.written or assumption.left.links + assumption.right.links)
        ]
        written += named
        held = [k for k in dict.fromkeys(named + written) if k in dict(equality.exponents)]
        if free := [k for k in held if links[k].distribution is None]:
            # A value for a whole class of links, as in `draw self-effects: 1`, is the last to give way.
            k = min(free, key=lambda k: distribution_of(model, links[k]).kind == "fixed")
            solved = {j: eliminated(earlier, k, equality) for j, earlier in solved.items()} | {k: equality}
            continue
        what = repr(assumption.text) + ", with the equalities before it," * bool(solved.keys() & named)
        if drawn := [str(links[k]) for k in held if distribution_of(model, links[k]).kind != "fixed"]:
            unmet.append(
                f"the assumption {what} would override the distribution of {some_of(drawn)}; leave one of "
                "its links without a value or a distribution of its own, so that it can follow from the others"
            )
        else:
            _check_fixed(model, equality, what)
    if unmet:
        raise QueryError(unmet[0])
    return solved


def _check_fixed(model: Model, equality: Constraint, what: str) -> None:
    values = {k: distribution_of(model, model.all_links[k]).low for k, _ in equality.exponents}
    ratio = math.prod(values[k] ** power for k, power in equality.exponents) / equality.bound
    if abs(ratio - 1) > _ROUNDING * is_rounded(model):
        fixed = some_of([f"{model.all_links[k]} is fixed at {exact_text(v)}" for k, v in values.items()])
        raise ModelError(f"the assumption {what} cannot hold{fixed and ', as '}{fixed}", file=model.file)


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
