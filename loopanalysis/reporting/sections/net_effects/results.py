"""The results behind the section on net effects, and how many of each it shows."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from itertools import islice
from math import inf
from typing import NamedTuple, TypeVar

from loopanalysis.analysis.core.conditions import Condition
from loopanalysis.analysis.core.cycles import Path
from loopanalysis.analysis.core.quantity import Quantity
from loopanalysis.analysis.core.table import Table
from loopanalysis.analysis.net_effects.abundances import (
    Abundances,
    Extinction,
    after_press,
    first_extinctions,
)
from loopanalysis.analysis.net_effects.correspondence import Correspondence, correspondence
from loopanalysis.analysis.net_effects.linearisation import Linearisation, linearise
from loopanalysis.analysis.net_effects.matrices import (
    MATRICES,
    Entry,
    Matrix,
    abundances_of,
    direct_effects,
    net_effects,
)
from loopanalysis.analysis.net_effects.parameters import InParameters, in_parameters
from loopanalysis.analysis.net_effects.self_effects import SelfEffects, scale_self_effects
from loopanalysis.analysis.predictions.responses import Response, response
from loopanalysis.analysis.stability.criteria import Criterion, feedback, hurwitz
from loopanalysis.analysis.stability.quantified import is_quantified
from loopanalysis.dynamics.derivation import derivation_of
from loopanalysis.dynamics.writing import Requirement
from loopanalysis.errors import QueryError, TooLargeError
from loopanalysis.model import Model, Scenario
from loopanalysis.model.equations import Formula
from loopanalysis.reporting.common.expansions import is_open
from loopanalysis.reporting.findings import Findings

T = TypeVar("T")

FACTORS = (Fraction(0), Fraction(1, 2), Fraction(2))
PATHS_TRIED = 200
_PATHS_SHOWN = 4
_SHARE_OF_ENTRIES = 5  # the conditions section shows this many entries for each one here
_MOST_FOR_CRITERIA = 8  # variables
_MOST_FOR_SELF_EFFECTS = 60


class Carriers(NamedTuple):
    """The paths that carry most of a net effect, with what each adds. `complete` if all were tried."""

    response: Response
    effect: Fraction
    paths: list[tuple[Path, Fraction]]
    complete: bool

    @property
    def rest(self) -> Fraction:
        return self.effect - sum(effect for _, effect in self.paths)


class Written(NamedTuple):
    """A condition with abundances, and in the parameters alone. Each is None where it is too long."""

    requirement: Requirement | None
    solved: Requirement | None


@dataclass
class NetFindings:
    """`problem` says why there are no net effects, and `undefined` why one matrix has none."""

    linearisation: Linearisation | None = None
    problem: str | None = None
    undefined: dict[Matrix, str] = field(default_factory=dict)
    direct: dict[Matrix, Table[Fraction]] = field(default_factory=dict)
    net: dict[Matrix, Table[Entry]] = field(default_factory=dict)
    scaled: Table[Entry] | None = None
    correspondence: Correspondence | None = None
    extinctions: dict[str, tuple[Extinction | None, ...]] = field(default_factory=dict)
    scenarios: list[tuple[Abundances, Abundances]] = field(default_factory=list)
    self_effects: list[SelfEffects] = field(default_factory=list)
    carriers: list[Carriers] = field(default_factory=list)
    links: dict[tuple[str, str], Written] = field(default_factory=dict)
    in_parameters: list[tuple[Quantity, Written]] = field(default_factory=list)
    in_unknowns: list[tuple[Quantity, Condition | None]] = field(default_factory=list)
    left_out: int = 0


def net_findings(findings: Findings) -> NetFindings | None:
    """None for a model of signs alone."""
    model = findings.model
    if not derivation_of(model) and not any(link.strength for link in model.links):
        return None
    found, most = NetFindings(), findings.options.max_terms
    responses, found.left_out = _open_responses(findings)
    _add_numbers(found, model, responses, findings.sized_scenarios)
    if found.scaled:
        found.correspondence = correspondence(model, budget=findings.options.budget)
    if derivation_of(model):
        _add_formulas(found, model, responses, most)
    if findings.options.strengths and not is_quantified(model) and any(link.strength for link in model.links):
        known = [response(model, r.of, r.to, budget=r.budget, strengths=True) for r in responses]
        quantities: list[Quantity] = [*_criteria(model, strengths=True), *known]
        found.in_unknowns = [(q, attempt(partial(q.condition, max_terms=most))) for q in quantities]
    return found


def attempt(compute: Callable[[], T]) -> T | None:
    """None where a formula is too large or does not exist; the views say that it is left out."""
    with suppress(TooLargeError, QueryError):
        return compute()
    return None


def terms_in(*formulas: Formula) -> int:
    return sum(1 + sum(len(n.parts) - 1 for n in formula.walk() if n.kind == "sum") for formula in formulas)


def _open_responses(findings: Findings) -> tuple[list[Response], int]:
    """The shortest of the chosen responses that have cycles of both signs, and how many more there are."""
    model, options = findings.model, findings.options
    pressed, responding = (
        [v for v in chosen or model.variables if v in model.variables]
        for chosen in (findings.pressed, findings.responding)
    )
    entries = (response(model, of, to, budget=options.budget) for to in pressed for of in responding)
    ranked = sorted(filter(is_open, entries), key=lambda entry: entry.absolute or inf)
    room = -(-options.max_entries // _SHARE_OF_ENTRIES)
    return ranked[:room], len(ranked[room:])


def _criteria(model: Model, strengths: bool = False) -> Iterator[Criterion]:
    size = len(model.variables)
    if size <= _MOST_FOR_CRITERIA:
        yield from (feedback(model, k, strengths=strengths) for k in range(1, size + 1))
        yield from (hurwitz(model, k, strengths=strengths) for k in range(2, size))


def _add_numbers(
    found: NetFindings, model: Model, responses: list[Response], scenarios: list[Scenario]
) -> None:
    for matrix in MATRICES if is_quantified(model) else ():
        try:
            found.direct[matrix] = direct_effects(model, matrix)
        except QueryError as error:
            found.undefined[matrix] = str(error)
    try:
        found.scaled = net_effects(model, scaled=True)
    except QueryError as error:
        found.problem = str(error)
        return
    found.net = {matrix: net_effects(model, matrix=matrix) for matrix in found.direct}
    effects = found.net["jacobian"]
    found.carriers = [_carriers(r, effect) for r in responses if (effect := effects[r.of, r.to]) is not None]
    if len(model.variables) <= _MOST_FOR_SELF_EFFECTS:
        found.self_effects = [scale_self_effects(model, factor) for factor in FACTORS]
    if abundances_of(model):
        found.extinctions = {name: first_extinctions(model, found.scaled, name) for name in model.variables}
        found.scenarios = [
            (after_press(model, scenario, "interaction"), after_press(model, scenario, "jacobian"))
            for scenario in scenarios
        ]


def _carriers(entry: Response, effect: Fraction) -> Carriers:
    paths = list(islice(entry.paths(), PATHS_TRIED + 1))
    valued = sorted(
        ((path, path.effect or Fraction(0)) for path in paths[:PATHS_TRIED]), key=lambda p: -abs(p[1])
    )
    return Carriers(entry, effect, valued[:_PATHS_SHOWN], len(paths) <= PATHS_TRIED)


def _add_formulas(found: NetFindings, model: Model, responses: list[Response], most: int) -> None:
    linear = found.linearisation = linearise(model)
    conditional = attempt(lambda: linear.conditional_links) or {}
    found.links = {ends: _written(entry, most) for ends, entry in conditional.items()}
    quantities: list[Quantity] = [*_criteria(model), *responses]
    found.in_parameters = [(q, _written(_short_in_parameters(q, most), most)) for q in quantities]


def _short_in_parameters(quantity: Quantity, most: int) -> InParameters | None:
    # A condition that is long in the links is seldom short in the parameters.
    short = attempt(partial(quantity.condition, max_terms=most))
    return attempt(partial(in_parameters, quantity)) if short else None


def _written(entry: InParameters | None, most: int) -> Written:
    if entry is None:
        return Written(None, None)
    requirement = _short(attempt(lambda: entry.requirement), most)
    if not isinstance(requirement, tuple):
        return Written(requirement, None)
    solved = _short(attempt(lambda: entry.solved().requirement), most)
    return Written(requirement, None if solved == requirement else solved)


def _short(requirement: Requirement | None, most: int) -> Requirement | None:
    if isinstance(requirement, tuple) and sum(terms_in(s.left, s.right) for s in requirement) > most:
        return None
    return requirement
