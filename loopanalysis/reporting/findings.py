"""The results behind one report. Each is computed once, and only if a section needs it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import inf
from typing import Any, TypeVar

from loopanalysis.analysis.core.priors import with_priors
from loopanalysis.analysis.core.provisos import turning_links, why_no_press_settles
from loopanalysis.analysis.net_effects.matrices import check_quantified
from loopanalysis.analysis.predictions.responses import Response, response
from loopanalysis.analysis.predictions.weights import Predictions, Press, predictions, press
from loopanalysis.analysis.sensitivity.distributions import errors_of
from loopanalysis.analysis.stability.classes import Stability, stability
from loopanalysis.analysis.stability.quantified import stable_matrix
from loopanalysis.dynamics.derivation import derivation_of
from loopanalysis.engine.work import tracked
from loopanalysis.errors import QueryError
from loopanalysis.model import Model, Variable, one_or_many
from loopanalysis.reporting.expansions import CriterionExpansion, Expansion, expand, expand_criterion, is_open
from loopanalysis.reporting.options import SIMULATED_SECTIONS, Options

T = TypeVar("T")

_PLACES_WHEN_CUT = 5
_SYMBOLS_IN_A_PLACE = 80  # unless it was asked for, a longer entry takes the place of several


@dataclass(frozen=True)
class Selection:
    """The entries that are shown, and how many with an open sign are not."""

    shown: tuple[Expansion, ...]
    left_out: int


class Findings:
    def __init__(self, model: Model, options: Options) -> None:
        priors = {
            name: getattr(options, name)
            for name in ("assume", "distribution", "self_effects", "chance", "strengths")
        }
        self.model, self.options = with_priors(model, **priors), options
        self.given = model
        self.alternatives = [with_priors(other, **priors) for other in options.alternatives]
        if self.model.assumptions:
            from loopanalysis.analysis.core.assumptions import region_of

            region_of(self.model, self.model.assumptions)  # a contradiction is refused before any long work
        self._results: dict[Callable[[Findings], Any], Any] = {}
        self.pressed, self.responding = self._chosen(options.press), self._chosen(options.response)
        if options.draw_cycles and not (self.pressed and self.responding and self.has("conditions")):
            raise QueryError("--draw-cycles needs --press, --response and the section conditions")
        if options.link and not self.has("sensitivity"):
            raise QueryError("--link needs the section sensitivity")
        if self.has("sensitivity"):
            for errors in (options.errors, options.joint_errors):
                errors_of(errors, options.cut)
        if (options.link or self._asks_only_for_numbers()) and self.why_no_numbers:
            raise QueryError(self.why_no_numbers)
        if set(options.sections) <= set(SIMULATED_SECTIONS) and self.why_no_simulation:
            raise QueryError(self.why_no_simulation)

    def _asks_only_for_numbers(self) -> bool:
        """Whether no chosen section has anything to show unless the model is quantified and stable."""
        in_symbols = self.model.equations or self.options.strengths
        return set(self.options.sections) <= (
            {"sensitivity"} if in_symbols else {"sensitivity", "net-effects"}
        )

    @cached_property
    def why_no_numbers(self) -> str | None:
        """Why the model has no net effects in numbers: what it lacks, or the eigenvalue that makes it unstable."""
        try:
            check_quantified(self.model)
            stable_matrix(self.model)
        except QueryError as error:
            return str(error)
        return None

    @cached_property
    def why_no_simulation(self) -> str | None:
        """Why the chosen simulations cannot run: no equilibrium is stable, or few draws meet the assumptions."""
        if why_no_press_settles(self.model):
            return "the equations have no stable equilibrium"
        assuming = [model for model in (self.model, *self.alternatives) if model.assumptions]
        if assuming and set(self.options.sections) & {"signs", *SIMULATED_SECTIONS}:
            from loopanalysis.analysis.simulation.experiments import check_drawable

            try:
                for model in assuming:
                    check_drawable(model)
            except QueryError as error:
                return str(error)
        return None

    def result(self, compute: Callable[[Findings], T]) -> T:
        """What a section's own function finds, computed once for all the views that show it."""
        if compute not in self._results:
            self._results[compute] = compute(self)
        return self._results[compute]

    def has(self, section: str) -> bool:
        """Whether a section was chosen, and can be run."""
        return section in self.options.sections and not (
            section in SIMULATED_SECTIONS and self.why_no_simulation
        )

    @cached_property
    def stability(self) -> Stability:
        return stability(self.model, budget=self.options.budget)

    @cached_property
    def predictions(self) -> Predictions:
        return predictions(self.model, budget=self.options.budget)

    @cached_property
    def void(self) -> str | None:
        """One sentence, if the predictions mean nothing because no equilibrium is stable."""
        if why_no_press_settles(self.model):
            return "This model has no stable equilibrium, so its predictions mean nothing."
        if not self.stability.never_stable:
            return None
        if turning_links(self.model):
            return "At these parameter values the model is not stable, so its predictions mean nothing."
        return "This model is never stable, so its predictions mean nothing."

    @cached_property
    def warning(self) -> str | None:
        """What must be said before any prediction."""
        if reason := why_no_press_settles(self.model):
            return f"{reason} Until then, the predictions mean nothing."
        said = []
        if (derivation := derivation_of(self.model)) and derivation.no_equilibrium:
            said.append(
                "No equilibrium with every variable above 0 was found at these parameter values, and there may be "
                "none. The results below hold only where there is one."
            )
        if self.void:
            said += filter(None, [self.void, self.stability.never_stable, self.stability.remedy])
        return " ".join(said) or None

    @cached_property
    def criteria(self) -> list[tuple[Stability, list[CriterionExpansion]]]:
        """The criteria of the whole, then of each component that can be unstable. Δ_1 and Δ_n add nothing."""
        whole = self.stability
        parts = [whole, *(part for part in whole.components if part is not whole and not part.sign_stable)]
        return [
            (
                part,
                [expand_criterion(c, self.options.max_terms) for c in (*part.feedback, *part.hurwitz[1:-1])],
            )
            for part in parts
        ]

    @cached_property
    def conditions(self) -> Selection:
        """The chosen entries of the adjoint, by press."""
        model, budget = self.model, self.options.budget
        return self._select(
            [
                response(model, of, to, budget=budget)
                for to in self.pressed or model.variables
                for of in self.responding or model.variables
            ]
        )

    @cached_property
    def scenarios(self) -> list[tuple[Press, Selection]]:
        results = [
            press(self.model, scenario, budget=self.options.budget) for scenario in self.model.scenarios
        ]
        return [
            (
                result,
                self._select(
                    [r for r in result if is_open(r) and r.of in (self.responding or [r.of])], len(results)
                ),
            )
            for result in results
        ]

    def _select(self, responses: Sequence[Response], sharing: int = 1) -> Selection:
        """As many entries as there is room for: those with an open sign first, and the shortest first."""
        options = self.options
        ranked = sorted(
            (k for k, entry in enumerate(responses) if entry.absolute != 0),
            key=lambda k: (
                not is_open(responses[k]),
                responses[k].absolute or inf,
                -(responses[k].weight or 0),
            ),
        )
        room, chosen = options.max_entries / sharing, []
        asked = bool(self.pressed or self.responding)
        for k in ranked:
            terms = responses[k].absolute or inf
            if room <= 0:
                break
            if asked or is_open(responses[k]) or terms * len(self.model.variables) <= _SYMBOLS_IN_A_PLACE:
                chosen.append(k)
                places = (
                    terms * len(self.model.variables) / _SYMBOLS_IN_A_PLACE
                    if terms <= options.max_terms
                    else _PLACES_WHEN_CUT
                )
                room -= 1 if asked else max(1, places)
        shown = [
            expand(responses[k], options.max_terms)
            for k in tracked(sorted(chosen), "Conditions", len(chosen))
        ]
        return Selection(tuple(shown), sum(map(is_open, responses)) - sum(is_open(e.response) for e in shown))

    def _chosen(self, variables: Iterable[Variable] | Variable) -> tuple[str, ...]:
        return tuple(dict.fromkeys(map(self.model.node, one_or_many(variables))))
