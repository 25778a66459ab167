"""Whether each stability criterion is met by all systems that meet the assumptions, by none, or by some."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from loopanalysis.analysis.core.conditions import inequality_of
from loopanalysis.analysis.core.frames import data_frame
from loopanalysis.analysis.core.rounding import TOO_NEAR
from loopanalysis.analysis.deciding.decisions import Decision
from loopanalysis.analysis.deciding.proofs import Proof
from loopanalysis.analysis.deciding.prover import MAX_PROOF_TERMS, Prover
from loopanalysis.analysis.stability.criteria import Criterion, Feedback, in_doubt
from loopanalysis.engine.algebra.inequalities import Inequality
from loopanalysis.engine.algebra.polynomials import terms_of
from loopanalysis.engine.counting import hurwitz
from loopanalysis.engine.deciding.witnesses import Point
from loopanalysis.engine.pattern import pattern_of
from loopanalysis.engine.rational import matrix_at, scaled_coefficients
from loopanalysis.errors import TooLargeError
from loopanalysis.wording import say

if TYPE_CHECKING:
    import pandas

_MAX_PRODUCTS = 200_000
_EXACT_SAMPLES = 12_000  # divided by the square of the number of variables


@dataclass(frozen=True, repr=False)
class StabilityDecision:
    """Whether the systems that meet the assumptions are stable: `overall`, and by the name of each criterion.

    Each verdict is "always", "never", "either" or "undecided".
    """

    overall: Decision
    criteria: Mapping[str, Decision]

    @property
    def verdict(self) -> str:
        return self.overall.verdict

    def to_pandas(self) -> pandas.DataFrame:
        """The verdict on stability, and then on each criterion, with its reason."""
        decisions = {"stable": self.overall, **self.criteria}
        rows = ((d.verdict, d.needs_uncertain_links, d.reason) for d in decisions.values())
        return data_frame(("verdict", "needs_uncertain_links", "reason"), rows, list(decisions))

    def __repr__(self) -> str:
        rows = {"stable": self.overall, **self.criteria}
        proviso = ", if the uncertain links are present"
        return "\n".join(
            f"{name}: {decision.verdict}{proviso * decision.needs_uncertain_links}. {decision.reason}"
            for name, decision in rows.items()
        )


class CriterionJudge:
    def __init__(self, prover: Prover) -> None:
        self.prover, self.model = prover, prover.model
        self._met: dict[Point, dict[str, bool]] = {}

    def decide(self) -> StabilityDecision:
        stability = self.prover.stability
        criteria = {c.name: self._criterion(c) for c in (*stability.feedback, *stability.hurwitz[1:-1])}
        overall = self._overall(criteria)
        for decision in (overall, *criteria.values()):
            decision.needs_uncertain_links = decision.verdict in ("always", "never") and any(
                link.uncertain for link in self.model.links
            )
        return StabilityDecision(overall, criteria)

    def _overall(self, criteria: Mapping[str, Decision]) -> Decision:
        prover = self.prover
        never = [name for name, decision in criteria.items() if decision.verdict == "never"]
        if prover.stability.sign_stable or all(
            decision.verdict == "always" for decision in criteria.values()
        ):
            return self._evident("always", "Every criterion is always met.")
        if prover.stability.never_stable or never:
            return self._evident(
                "never", prover.stability.never_stable or say("The criterion on {} is never met.", never[0])
            )
        if doubtful := [name for name, decision in criteria.items() if decision.in_doubt]:
            return Decision(self.model, "undecided", say("{} is {}.", doubtful[0], TOO_NEAR), in_doubt=True)
        unstable = next((point for point, met in self._met.items() if not all(met.values())), None)
        if prover.stable_point and unstable:
            reason = "Some systems are stable, and some are not."
            unstable = prover.systems.simplified(unstable, lambda point: not prover.systems.is_stable(point))
            return Decision(self.model, "either", reason, None, (prover.stable_point, unstable))
        missing = "stable" if unstable else "unstable"
        return Decision(
            self.model, "undecided", f"No {missing} system was found within the budget, but no proof."
        )

    def _criterion(self, criterion: Criterion) -> Decision:
        prover, name = self.prover, criterion.name
        if prover.stability.sign_stable:
            return self._evident("always", "The model is sign stable.")
        example = prover.fixed_point or next(iter(self._samples), None)
        within = example and prover.rounded_at(pattern_of(self.model), example)
        if within and in_doubt(criterion, within):
            return Decision(self.model, "undecided", f"It is {TOO_NEAR}.", in_doubt=True)
        if prover.fixed_point:
            met = self._criteria_met(prover.fixed_point)[name]
            value = prover.by_value(f"shows that it is {'met' if met else 'not met'}")
            return Decision(self.model, "always" if met else "never", str(value), value)
        found = {self._criteria_met(point)[name]: point for point in reversed(self._samples)}
        inequality = None if len(found) == 2 else self._inequality(criterion)
        if inequality and (inequality.always or inequality.never):
            return self._evident("always" if inequality.always else "never", "The signs alone settle it.")
        if inequality and len(found) == 1 and not inequality.nonzero:
            ((met, example),) = found.items()
            subject = say("Minus {}", name) if isinstance(criterion, Feedback) else name
            if proof := prover.prove(subject, inequality.polynomial, example, rounds=0):
                return Decision(
                    self.model, "always" if met else "never", "It is proved from the assumptions.", proof
                )
            for points in prover.systems.towards_positive(
                terms_of((-1 if met else 1) * inequality.polynomial), False
            ):
                if point := prover.systems.exact(points, self._gives(name, not met)):
                    found[not met] = point
                    break
        if len(found) == 2:
            points = tuple(
                prover.systems.simplified(found[met], self._gives(name, met)) for met in (True, False)
            )
            return Decision(self.model, "either", "Some systems meet it, and some do not.", None, points)
        return Decision(
            self.model, "undecided", "Neither a proof nor both outcomes were found within the budget."
        )

    def _gives(self, name: str, met: bool) -> Callable[[Point], bool]:
        return lambda point: self._criteria_met(point)[name] == met

    def _evident(self, verdict: str, reason: str) -> Decision:
        return Decision(self.model, verdict, reason, Proof(self.prover.symbols, reason))

    def _inequality(self, criterion: Criterion) -> Inequality | None:
        with suppress(TooLargeError):
            if isinstance(criterion, Feedback) or (criterion.absolute or _MAX_PRODUCTS + 1) <= _MAX_PRODUCTS:
                return inequality_of(criterion.condition(max_terms=MAX_PROOF_TERMS))
        return None

    @cached_property
    def _samples(self) -> list[Point]:
        """A stable system, if one is known, and others from the whole range of spreads."""
        systems = self.prover.systems
        count = min(max(int(_EXACT_SAMPLES * self.prover.effort / len(self.model.variables) ** 2), 4), 60)
        chosen = systems.samples[:: max(len(systems.samples) // count, 1)]
        points = [
            self.prover.stable_point,
            *(systems.exact(values[None], lambda _: True) for values in chosen),
        ]
        return [point for point in points if point]

    def _criteria_met(self, point: Point) -> dict[str, bool]:
        if point not in self._met:
            coefficients = scaled_coefficients(matrix_at(pattern_of(self.model), point))
            values = {f"F_{k}": value for k, value in enumerate(coefficients)}
            values |= {f"Δ_{k}": value for k, value in enumerate(hurwitz.determinant_signs(coefficients), 1)}
            self._met[point] = {name: value > 0 for name, value in values.items()}
        return self._met[point]
