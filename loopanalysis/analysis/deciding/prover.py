"""Proves the signs of polynomials among the systems of one model that meet its assumptions."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cached_property
from math import prod

from loopanalysis.analysis.core.assumptions import region_of
from loopanalysis.analysis.core.conditions import inequality_of
from loopanalysis.analysis.core.provisos import why_no_press_settles, with_these_signs
from loopanalysis.analysis.core.rounding import Rounded, is_rounded, on_the_edge, rounded_at
from loopanalysis.analysis.core.symbols import Symbols
from loopanalysis.analysis.deciding.proofs import Premise, Proof, Step, product_opening
from loopanalysis.analysis.stability.classes import stability
from loopanalysis.analysis.stability.criteria import Feedback
from loopanalysis.engine.algebra.inequalities import factorise
from loopanalysis.engine.algebra.polynomials import Poly, Term, terms_of
from loopanalysis.engine.deciding import certificates
from loopanalysis.engine.deciding.construction import limits_itself
from loopanalysis.engine.deciding.witnesses import Point, Systems
from loopanalysis.engine.pattern import Pattern, pattern_of
from loopanalysis.engine.rational import matrix_at
from loopanalysis.errors import TooLargeError
from loopanalysis.exact import signum
from loopanalysis.model import Assumption, Model
from loopanalysis.wording import listing, say

MAX_PROOF_TERMS = 5000
_MAX_PREMISE_TERMS = 1200
_MAX_PREMISE_PRODUCTS = 100_000
_COUNTING_BUDGET = 1.0


class Prover:
    """Holds what all questions about one model and one set of assumptions share."""

    def __init__(self, model: Model, assumptions: Sequence[Assumption], effort: float) -> None:
        self.model, self.assumptions, self.effort = model, tuple(assumptions), effort
        self.symbols = Symbols(model)
        self.region = region_of(model, assumptions)
        self.systems = Systems(pattern_of(model), self.region, self.symbols.real, effort)
        self.stability = stability(model, budget=_COUNTING_BUDGET)
        self._steps: dict[tuple[str, int], Step | None] = {}

    @cached_property
    def fixed_point(self) -> Point | None:
        """The one system that is left where the assumptions fix every strength."""
        fixed = [self.region.dependents.get(k) for k in range(self.region.size)]
        point = tuple(value[0] for value in fixed if value and not value[1])
        return point if point and len(point) == len(fixed) and self.region.contains(point) else None

    @cached_property
    def only_point(self) -> Point | None:
        """The same, unless rounding decides whether it is stable."""
        point = self.fixed_point
        if point and is_rounded(self.model) and on_the_edge(matrix_at(pattern_of(self.model), point)):
            return None
        return point

    def rounded_at(self, pattern: Pattern, point: Point) -> Rounded | None:
        """The matrices near a point, where the assumptions may have fixed it at rounded strengths."""
        return rounded_at(pattern, point) if self.region.dependents and is_rounded(self.model) else None

    def by_value(self, finding: str) -> Proof:
        """What has been found at the only point."""
        kind = "interval" if is_rounded(self.model) else "exact"
        opening = f"The assumptions fix every strength, and {kind} arithmetic on that system {finding}."
        return Proof(self.symbols, opening, _rests_on="assumptions")

    @cached_property
    def stable_point(self) -> Point | None:
        if self.stability.never_stable:
            return None
        if self.only_point:
            return self.only_point if self.systems.is_stable(self.only_point) else None
        point = self.systems.exact(self.systems.stable_samples, self.systems.is_stable)
        if point is None and self.weak_links_are_stable:
            weak = Fraction(1, len(self.model.variables))
            return tuple(Fraction(1) if k.source == k.target else weak for k in self.model.all_links)
        return point

    @cached_property
    def weak_links_are_stable(self) -> bool:
        """Whether every variable limits itself and the other links may be as weak as we like."""
        return not self.assumptions and limits_itself(pattern_of(self.model))

    @cached_property
    def why_none_stable(self) -> str | None:
        """Why no response can be decided; None where there is a stable system."""
        if reason := why_no_press_settles(self.model):
            return reason
        if self.weak_links_are_stable or self.stable_point is not None:
            return None
        if proof := self.stability.never_stable:
            return say("The model has no stable system{}. {}", with_these_signs(self.model), proof)
        if self.only_point:
            return str(self.by_value("shows it to be unstable"))
        among = " that meets the assumptions" if self.assumptions else ""
        return f"No stable system{among} was found within the budget, and there may be none."

    @cached_property
    def premises(self) -> list[Premise]:
        """The short stability conditions of the components, where they have terms of both signs."""
        found: dict[str, Premise] = {}
        for part in self.stability.components:
            where = "" if part is self.stability else f" in the component of {listing(part.variables, 4)}"
            for criterion in () if part.sign_stable else (*part.feedback[::-1], *part.hurwitz[1:-1]):
                level = isinstance(criterion, Feedback)
                if (criterion.absolute or 0) > (_MAX_PREMISE_TERMS if level else _MAX_PREMISE_PRODUCTS):
                    continue
                with suppress(TooLargeError):
                    inequality = inequality_of(criterion.condition(max_terms=_MAX_PREMISE_TERMS))
                    if len(inequality.terms) > 1 and self._all_positive_symbols(inequality.terms):
                        source = say("{} {} 0{}", criterion.name, "<" if level else ">", where)
                        found.setdefault(str(inequality.polynomial), Premise(source, inequality.terms))
        return list(found.values())

    def prove(self, subject: str, polynomial: Poly, example: Point, rounds: int) -> Proof | None:
        """Prove that a polynomial keeps the sign that it has at an example, factor by factor or else whole.

        With no `rounds`, stability is not used.
        """
        factors = [factor for factor, power in factorise(polynomial)[1] for _ in range(power)]
        for parts in [factors, [polynomial]] if len(factors) > 1 else [[polynomial]]:
            steps = []
            for part in parts:
                step = self.step(part * sign_at(part, example), rounds)
                if step is None or not step._certificate.strict:
                    break
                steps.append(step)
            else:
                return Proof(
                    self.symbols,
                    product_opening(subject, sign_at(polynomial, example), len(steps)),
                    tuple(steps),
                )
        return None

    def step(self, polynomial: Poly, rounds: int) -> Step | None:
        """Show that a polynomial is positive, or at least not negative."""
        key = str(polynomial), rounds
        if key not in self._steps:
            terms, certificate = terms_of(polynomial), None
            premises = self.premises if rounds else []
            if terms and self._all_positive_symbols(terms) and (premises or self.assumptions):
                sums = [premise.terms for premise in premises]
                if terms in sums:
                    unit = ((Fraction(1), ()),)
                    certificate = certificates.checked(
                        terms, sums, self.region, unit, ((sums.index(terms), unit),)
                    )
                else:
                    certificate = certificates.find(terms, sums, self.region, rounds)
            self._steps[key] = (
                Step(self.symbols, self.assumptions, terms, premises, certificate) if certificate else None
            )
        return self._steps[key]

    def _all_positive_symbols(self, terms: Sequence[Term]) -> bool:
        return not self.symbols.real or not any(
            k in self.symbols.real for _, monomial in terms for k in monomial
        )


def sign_at(polynomial: Poly, point: Point) -> int:
    value = sum(size * prod(point[k] for k in monomial) for size, monomial in terms_of(polynomial))
    return signum(value)
