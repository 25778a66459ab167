"""What a call or a flag adds to a model's assumptions, distributions and observations."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any, TypedDict

from loopanalysis.analysis.core.presses import Presses, scenario_of
from loopanalysis.errors import QueryError
from loopanalysis.exact import exact_text
from loopanalysis.model import Assumption, Link, Model, Observation, Product, Scenario, Variable, one_or_many
from loopanalysis.model.distribution import Distribution
from loopanalysis.syntax.assumptions import parse_assumptions
from loopanalysis.syntax.distributions import parse_distribution
from loopanalysis.wording import Span, indexed, say

Assume = str | Iterable[str]


class DrawPriors(TypedDict, total=False):
    """The keywords of `with_priors` that bear only on draws, for calls that name the others themselves."""

    distribution: Distribution | str | float | None
    self_effects: Distribution | str | float | None
    chance: float | str | None
    press: Mapping[str, Presses] | None
    observe: Mapping[str, Mapping[Variable, int]] | None


class Priors(DrawPriors, total=False):
    """All the keywords of `with_priors`, so that an editor can show what `**priors` takes."""

    assume: Assume
    strengths: bool


def with_priors(
    model: Model,
    *,
    assume: Assume = (),
    distribution: Distribution | str | float | None = None,
    self_effects: Distribution | str | float | None = None,
    chance: float | str | None = None,
    strengths: bool = False,
    press: Mapping[str, Presses] | None = None,
    observe: Mapping[str, Mapping[Variable, int]] | None = None,
) -> Model:
    """A copy of a model with more said about its draws, as the lines of a model file would say it.

    Parameters
    ----------
    model : Model
        The signed digraph.
    assume : str or iterable of str
        Assumptions beyond the model's own, such as "a[1,1] > a[1,2]".
    distribution : Distribution, str or number, optional
        What strengths are drawn from, as after `draw:`, such as "log-uniform 0.001 to 1".
    self_effects : Distribution, str or number, optional
        The same for self-effects.
    chance : float or "random", optional
        That an uncertain link is present, as after `chance:`.
    strengths : bool
        Whether to hold each link that has a strength at that value.
    press : mapping, optional
        Scenarios to add by name, such as {"cull": {"Urchins": -1}}.
    observe : mapping, optional
        The signs seen under scenarios, such as {"cull": {"Kelp": 1}}.

    Returns
    -------
    Model
        The copy.

    Examples
    --------
    >>> import loopanalysis as la
    >>> print(la.with_priors(la.parse("Hare *-> Lynx"), distribution="0.2 to 0.5").distribution)
    uniform 0.2 to 0.5
    """
    changes: dict[str, Any] = {}
    if assume:
        changes["assumptions"] = all_assumptions(model, assume)
    for name, given in (("distribution", distribution), ("self_distribution", self_effects)):
        if given is not None:
            changes[name] = given if isinstance(given, Distribution) else parse_distribution(str(given))
    if chance is not None:
        changes["chance"] = chance
    if strengths:
        changes |= {name: tuple(map(_fixed, getattr(model, name))) for name in ("links", "external_links")}
    if press:
        added = (Scenario(name, scenario_of(model, presses).presses) for name, presses in press.items())
        changes["scenarios"] = (
            *(scenario for scenario in model.scenarios if scenario.name not in press),
            *added,
        )
    if observe:
        known = [scenario.name for scenario in changes.get("scenarios", model.scenarios)]
        changes["observations"] = (
            *model.observations,
            *(_observed(model, known, *item) for item in observe.items()),
        )
    return replace(model, **changes) if changes else model


def _fixed(link: Link) -> Link:
    return (
        replace(link, distribution=Distribution("fixed", link.strength, link.strength))
        if link.strength
        else link
    )


def _observed(model: Model, scenarios: list[str], name: str, signs: Mapping[Variable, int]) -> Observation:
    if name not in scenarios:
        raise QueryError(f"there is no scenario {name!r} to observe; add it with press={{{name!r}: ...}}")
    if not isinstance(signs, Mapping) or any(sign not in (1, -1, 0) for sign in signs.values()):
        raise QueryError(
            f"what is observed under {name!r} is given as {{variable: sign}}, with signs 1, -1 or 0"
        )
    return Observation(name, tuple((model.node(variable), int(sign)) for variable, sign in signs.items()))


def all_assumptions(model: Model, assume: Assume, strengths: bool = False) -> tuple[Assumption, ...]:
    texts: list[str] = list(one_or_many(assume))
    if not all(isinstance(text, str) for text in texts):
        raise QueryError('an assumption is text, such as "a[1,1] > a[1,2]"')
    given = (found for text in texts for found in parse_assumptions(text, model))
    return (*model.assumptions, *given, *(_known_strengths(model) if strengths else ()))


def _known_strengths(model: Model) -> tuple[Assumption, ...]:
    """Each strength that the model gives to a link of known sign, as an equality."""
    return tuple(
        Assumption(
            Product(Fraction(1), ((link.source, link.target),)),
            "=",
            Product(link.strength),
            say("{} = {}", _symbol(model, link), exact_text(link.strength)),
        )
        for link in model.all_links
        if link.strength and link.sign
    )


def _symbol(model: Model, link: Link) -> str:
    name = model.symbol_name(link.source, link.target)
    letter, _, index = name.partition("_")
    return name if link.symbol else Span(name, "subscript", indexed(letter, index.strip("{}")).parts)
