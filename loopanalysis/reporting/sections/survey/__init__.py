"""Many models side by side: their weights, their stability, and how often their net signs are right."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from itertools import count, repeat

from loopanalysis.analysis.core.provisos import turning_links, why_no_press_settles
from loopanalysis.analysis.simulation.comparison import by_name
from loopanalysis.analysis.simulation.survey import Determinacy, Profile, Survey, run_survey
from loopanalysis.errors import QueryError
from loopanalysis.reporting.common import methods, references
from loopanalysis.reporting.common.cells import Json, share_json
from loopanalysis.reporting.common.maths import letter
from loopanalysis.reporting.common.references import Reference
from loopanalysis.reporting.document import Answer, Block, Items, Paragraph, sentences
from loopanalysis.reporting.findings import Findings
from loopanalysis.reporting.section import Section
from loopanalysis.reporting.sections.survey import plots, tables
from loopanalysis.wording import indexed, say, some_of


class SurveySection(Section):
    title = "The models side by side"

    def __init__(self, findings: Findings) -> None:
        super().__init__(findings)
        if tuple(self.options.sections) == ("survey",) and not self.applies:
            raise QueryError("the section survey needs two model files or more")

    @property
    def applies(self) -> bool:
        return bool(self.findings.alternatives)

    @cached_property
    def _result(self) -> Survey:
        findings, options = self.findings, self.options
        models = by_name([self.model, *findings.alternatives])
        # Beside a comparison, each model has the same draws as there, and so one rate of instability.
        seeds = count(options.seed) if findings.has("comparison") else repeat(options.seed)
        return run_survey(models, findings.draws, seeds, options.budget, findings.simulation_budget)

    def answers(self) -> Iterator[Answer]:
        if self.applies:
            classes: dict[str, list[str]] = {}
            for name, profile in self._result.models.items():
                classes.setdefault(profile.stability.model_class, []).append(name)
            said = [f"{kind[0].upper()}{kind[1:]}: {'; '.join(names)}." for kind, names in classes.items()]
            yield Answer("What class is each model?", said, whole=True)

    def methods(self) -> Iterator[str | Reference]:
        yield (
            f"For each of {len(self._result.models)} models we set the weights of its stability criteria and of its "
            "predictions against random draws of its strengths (Dambacher et al. 2003a, 2003b)."
        )
        yield from (references.PREDICTIONS, references.STABILITY)

    def blocks(self) -> Iterator[Block]:
        result = self._result
        yield Paragraph(
            sentences(
                say(
                    "Each model is analysed alone, from its signs, and observations are not used. A weight is the net "
                    "number of terms over their total: {} for feedback at level {}, and {} for a Hurwitz determinant, "
                    "in a model of {} variables. Stability needs all feedback to be negative (criterion i), and the "
                    "determinants to be positive (criterion ii). Class I models are threatened mainly by the first, "
                    "and class II models also by the second. Predictability is the share of responses with a weight "
                    "above 0.5, in which those with no cycles count.",
                    *(indexed("wF", "k"), letter("k"), indexed("wΔ", "k"), letter("n")),
                ),
                *self._how_drawn(),
            )
        )
        yield tables.key(result)
        if remarks := [
            say("{}: {}", name, text) for name, each in result.models.items() for text in _remarks(each)
        ]:
            yield Items(remarks, small=True)
        yield tables.measures(result)
        yield from plots.stability(result)
        yield from plots.determinacy(result)
        yield from tables.determinacy(result)

    def _how_drawn(self) -> Iterator[str]:
        ways: dict[str, list[str]] = {}
        for place, profile in enumerate(self._result.models.values(), 1):
            ways.setdefault(methods.how_drawn(profile.simulation.model), []).append(str(place))
        for way, places in ways.items():
            yield (
                f"Model{'s' * (len(places) > 1)} {some_of(places, len(places))}: {way}"
                if len(ways) > 1
                else way
            )

    def json(self) -> Json | None:
        if not self.applies:
            return None
        result = self._result
        return {
            "models": [_json(name, profile) for name, profile in result.models.items()],
            "determinacy": list(map(_entry, result.determinacy)),
            "determinacy_at_1": list(map(_entry, result.determinacy_at_1)),
        }


def _remarks(profile: Profile) -> list[str]:
    model, limited = profile.simulation.model, profile.limited
    said = [
        why_no_press_settles(model),
        "Its signs are those at its own parameter values." * bool(turning_links(model)),
        "Its class and weights count every uncertain link as present, and the draws do not."
        * any(link.uncertain for link in model.links),
        profile.stability.left_out,
        "Its predictions' weights are past the budget, so are estimated or left out."
        * (not profile.predictions.exact),
        profile.simulation.shortfall if not profile.simulation.complete else None,
        say("With self-effects at 1: {}", limited.shortfall)
        if limited and limited.shortfall and not limited.complete and not profile.stability.never_stable
        else None,
    ]
    return [text for text in said if text]


def _json(name: str, profile: Profile) -> Json:
    stability, failing = profile.stability, profile.simulation.criteria
    return {
        "name": name,
        "variables": len(stability.variables),
        "class": stability.model_class,
        "predictability": profile.predictions.predictability,
        "weighted_feedback": [level.weight for level in stability.feedback],
        "weighted_hurwitz": [order.weight for order in stability.hurwitz],
        "draws": profile.simulation.draws,
        "remarks": _remarks(profile),
        "failing": {
            key: list(map(share_json, value)) if isinstance(value, tuple) else share_json(value)
            for key, value in vars(failing).items()
        },
    }


def _entry(entry: Determinacy) -> Json:
    return vars(entry) | {"share": share_json(entry.share)}


SECTION = SurveySection
