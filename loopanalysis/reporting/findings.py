"""The results that the sections of one report share. Each is computed once, and only if a section needs it."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from loopanalysis.analysis.core.assumptions import region_of
from loopanalysis.analysis.core.priors import all_assumptions, with_priors
from loopanalysis.analysis.core.provisos import no_equilibrium_found, turning_links, why_no_press_settles
from loopanalysis.analysis.core.rounding import RoundingError
from loopanalysis.analysis.deciding.decisions import Decision
from loopanalysis.analysis.deciding.grades import LEAST_DRAWS, Grade
from loopanalysis.analysis.deciding.overruled import Overruling
from loopanalysis.analysis.deciding.response_decisions import ResponseJudge
from loopanalysis.analysis.deciding.shared_conditions import Conditions
from loopanalysis.analysis.deciding.signs import SHARE_OF_BUDGET, Signs, signs_of
from loopanalysis.analysis.net_effects.matrices import check_quantified
from loopanalysis.analysis.predictions.responses import Response, response
from loopanalysis.analysis.predictions.weights import Predictions, Press, predictions, press
from loopanalysis.analysis.sensitivity.distributions import errors_of
from loopanalysis.analysis.simulation.experiments import check_drawable
from loopanalysis.analysis.simulation.tallies import Simulation, default_draws, run_simulation
from loopanalysis.analysis.stability.classes import Stability, stability
from loopanalysis.analysis.stability.quantified import is_quantified, stable_matrix
from loopanalysis.engine.work import DEFAULT_BUDGET, tracked
from loopanalysis.errors import QueryError
from loopanalysis.model import Model, Scenario, one_or_many
from loopanalysis.reporting.asking import Asked, asked_presses, goal_of
from loopanalysis.reporting.common.expansions import Selection, is_open, select
from loopanalysis.reporting.common.notation import Notation
from loopanalysis.reporting.document import sentences
from loopanalysis.reporting.options import Options
from loopanalysis.reporting.sections import SECTIONS
from loopanalysis.wording import say

if TYPE_CHECKING:
    from loopanalysis.analysis.rules.observations import Evidence

_FEW = 4
_RESPONSES_IN_A_SECOND = 100


class Findings:
    def __init__(self, model: Model, options: Options) -> None:
        priors = {
            name: getattr(options, name)
            for name in ("assume", "distribution", "self_effects", "chance", "strengths")
        }
        self.model, self.asked, self.clashes = asked_presses(
            with_priors(model, **priors), one_or_many(options.press)
        )
        self.options = options
        self.given, self.notation = model, Notation(self.model)
        self.alternatives = [with_priors(other, **priors) for other in options.alternatives]
        if self.model.assumptions:
            region_of(self.model, self.model.assumptions)  # a contradiction is refused before any long work
        self.pressed = tuple(press.name for press in self.asked if not press.scenario)
        self.responding = tuple(dict.fromkeys(map(self.model.node, one_or_many(options.response))))
        self.goal = None if options.goal is None else goal_of(self.model, options.goal)
        if self.goal and not self.has("rules"):
            raise QueryError("--goal needs the section rules")
        if options.draw_cycles and not (self.asked and self.responding and self.has("conditions")):
            raise QueryError("--draw-cycles needs --press, --response and the section conditions")
        if options.link and not self.has("sensitivity"):
            raise QueryError("--link needs the section sensitivity")
        if (options.set or options.remove) and not self.has("time-series"):
            raise QueryError("--set and --remove need the section time-series")
        if self.has("sensitivity"):
            for errors in (options.errors, options.joint_errors):
                errors_of(errors, options.cut)
        if (options.link or self._asks_only_for_numbers()) and self.why_no_numbers:
            raise self.why_no_numbers
        if all(SECTIONS[name].needs_draws for name in options.sections) and self.why_no_simulation:
            raise QueryError(self.why_no_simulation)

    def _asks_only_for_numbers(self) -> bool:
        """Whether no chosen section has anything to show unless the model is quantified and stable."""
        in_symbols = self.model.equations or self.options.strengths
        return set(self.options.sections) <= (
            {"sensitivity"} if in_symbols else {"sensitivity", "net-effects"}
        )

    @cached_property
    def why_no_numbers(self) -> QueryError | None:
        """Why the model has no net effects in numbers: what it lacks, or the eigenvalue that makes it unstable."""
        try:
            check_quantified(self.model)
            stable_matrix(self.model)
        except QueryError as error:
            return error
        return None

    @cached_property
    def why_no_simulation(self) -> str | None:
        """Why the chosen simulations cannot run: no equilibrium is stable, or few draws meet the assumptions."""
        if why_no_press_settles(self.model):
            return "the equations have no stable equilibrium"
        if self.draws < LEAST_DRAWS and self.options.draws is None:
            return say(
                f"the budget allows too few draws of so large a model; --draws {LEAST_DRAWS} runs them"
            )
        assuming = [model for model in (self.model, *self.alternatives) if model.assumptions]
        if assuming and (
            self._grades_need_draws or any(SECTIONS[name].needs_draws for name in self.options.sections)
        ):
            try:
                for model in assuming:
                    check_drawable(model)
            except QueryError as error:
                return str(error)
        return None

    def has(self, section: str) -> bool:
        """Whether a section was chosen, and can be run."""
        return section in self.options.sections and not (
            SECTIONS[section].needs_draws and self.why_no_simulation
        )

    @property
    def sized_scenarios(self) -> list[Scenario]:
        """Those that give abundances. --press=-A asks about a direction, and a press on an input has no size."""
        return [s for s in self.given.scenarios if dict(s.presses).keys() <= {*self.model.variables}]

    @cached_property
    def stability(self) -> Stability:
        return stability(self.model, budget=self.options.budget)

    @cached_property
    def predictions(self) -> Predictions:
        return predictions(self.model, budget=self.options.budget)

    @cached_property
    def void(self) -> str | None:
        """One sentence, if the predictions mean nothing because no equilibrium is stable."""
        return void_of(self.stability)

    @property
    def unstable_equilibrium(self) -> bool:
        """Whether the model's equations, at the values of their parameters, are known not to be stable."""
        problem = self.why_no_numbers if self.model.equations and is_quantified(self.model) else None
        return bool(problem) and not isinstance(problem, RoundingError)

    @cached_property
    def warning(self) -> str | None:
        """What must be said before any prediction."""
        if reason := why_no_press_settles(self.model):
            return f"{reason} Until then, the predictions mean nothing."
        said = [no_equilibrium_found(self.model) or ""]
        if self.unstable_equilibrium and not self.void:
            said.append(
                f"At these parameter values, {self.why_no_numbers}. The signs below hold only at other values, "
                "where the equilibrium is stable."
            )
        if self.void:
            said += filter(None, [self.void, self.stability.never_stable, self.stability.remedy])
        return sentences(*said) or None

    @cached_property
    def conditions(self) -> Selection:
        """The chosen entries of the adjoint, by press."""
        model, budget = self.model, self.options.budget
        return self._select(
            [
                response(model, of, to, budget=budget)
                for to in [Scenario(press.name, press.presses) for press in self.asked] or model.variables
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
        asked = bool(self.asked or self.responding)
        return select(responses, self.options.max_entries / sharing, self.options.max_terms, asked)

    @cached_property
    def judge(self) -> ResponseJudge:
        return ResponseJudge(
            self.model, all_assumptions(self.model, (), self.options.strengths), self.options.effort
        )

    @property
    def seconds_for_rules(self) -> float:
        """For the rules of all presses together."""
        return self.options.budget * self.options.effort / 20

    @cached_property
    def evidence(self) -> Evidence | None:
        """What the observations prove, if there are any."""
        if not self.model.observations:
            return None
        from loopanalysis.analysis.rules.observations import Evidence

        _ = self.signs  # first, since the proofs build on its verdicts
        return Evidence(self.judge, 2 * self.seconds_for_rules)

    @cached_property
    def decisions(self) -> dict[Response, Decision]:
        """For each response with cycles of both signs that is written out."""
        _ = self.signs  # first, so that the table is the same whatever is written out
        selections = [self.conditions] if self.has("conditions") else []
        selections += [selection for _, selection in self.scenarios] if self.has("scenarios") else []
        shown = [
            item.response for selection in selections for item in selection.shown if is_open(item.response)
        ]
        return {entry: self.judge.decide(entry) for entry in tracked(shown, "Deciding", len(shown))}

    @cached_property
    def signs(self) -> Signs:
        for _, entry in self.questions[: self.options.max_entries]:
            self.judge.decide(entry)  # these get a search without a budget
        return signs_of(self.judge, self.simulation if self.drawn else None, self.options.budget)

    @property
    def drawn(self) -> bool:
        """Whether a chosen section draws random systems, which the others may then use."""
        return (
            self._grades_need_draws or any(map(self.has, ("simulation", "measure")))
        ) and not self.why_no_simulation

    @property
    def _grades_need_draws(self) -> bool:
        """For the table of signs, or to set scenarios side by side."""
        sections = self.options.sections
        return "signs" in sections or ("scenarios" in sections and len(self.given.scenarios) > 1)

    @cached_property
    def questions(self) -> list[tuple[Asked, Response]]:
        """Each response that --press and --response ask about together."""
        return [
            (press, response(self.model, of, Scenario(press.name, press.presses), budget=self.options.budget))
            for press in self.asked
            for of in self.responding
        ]

    def grades_under(self, press: Asked) -> dict[str, Grade]:
        table = self.signs.scenarios if press.scenario else self.signs.grades
        column = table.columns.index(press.name)
        return {name: row[column] for name, row in zip(table.rows, table.values, strict=True)}

    @cached_property
    def shared_conditions(self) -> Conditions:
        """Of every response, so that labels do not depend on the question; in a very large model, of a few."""
        _ = self.signs
        if not self.is_very_large:
            return Conditions(self.judge, self.options.budget, scenarios=True)
        chosen = [(entry.of, Scenario(press.name, press.presses)) for press, entry in self.questions[:_FEW]]
        return Conditions(self.judge, self.options.budget * SHARE_OF_BUDGET, chosen)

    @property
    def is_very_large(self) -> bool:
        """Whether work on every response in turn would be far past the budget."""
        return len(self.model.variables) ** 2 > _RESPONSES_IN_A_SECOND * max(
            self.options.budget, DEFAULT_BUDGET
        )

    @cached_property
    def overruling(self) -> Overruling:
        _ = self.signs  # the marks rest on the same verdicts
        return Overruling(self.judge)

    @cached_property
    def misleading_components(self) -> list[Stability]:
        """Those whose overall feedback is not negative at equal strengths. It is a factor of many net values."""
        parts = () if self.void else self.stability.components
        return [part for part in parts if (net := part.feedback[-1].net) is not None and net >= 0]

    @property
    def draws(self) -> int:
        """Unless draws or sections were asked for, a very large model gets only as many as the budget allows."""
        if self.options.draws is not None or self.options.sections_chosen or not self.is_very_large:
            return default_draws(self.model) if self.options.draws is None else self.options.draws
        seconds = max(self.options.budget, DEFAULT_BUDGET) * SHARE_OF_BUDGET
        return min(default_draws(self.model), int(seconds / self.seconds_for_a_draw))

    @property
    def seconds_for_a_draw(self) -> float:
        """Predicted, for its responses; the search for a stable one has a budget of its own."""
        size = len(self.model.variables)
        return 2e-5 + 5e-8 * size**2 + 2e-9 * size**3

    @property
    def simulation_budget(self) -> float:
        """Draws that a user has asked for get the whole budget, and others a share, so that a report stays quick."""
        return self.options.budget * (SHARE_OF_BUDGET if self.options.draws is None else 1)

    @cached_property
    def simulation(self) -> Simulation:
        return run_simulation(self.model, self.draws, self.options.seed, self.simulation_budget)


def void_of(whole: Stability) -> str | None:
    if why_no_press_settles(whole.model):
        return "This model has no stable equilibrium, so its predictions mean nothing."
    if not whole.never_stable:
        return None
    if turning_links(whole.model):
        return "At these parameter values the model is not stable, so its predictions mean nothing."
    return "This model is never stable, so its predictions mean nothing."
