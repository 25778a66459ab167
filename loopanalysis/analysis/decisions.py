"""Which way a response goes among all stable systems that meet the assumptions: a proof, or both outcomes."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

from loopanalysis.analysis.checks import check_effort
from loopanalysis.analysis.conditions import inequality_of
from loopanalysis.analysis.proofs import Proof
from loopanalysis.analysis.prover import MAX_PROOF_TERMS, Prover
from loopanalysis.analysis.responses import Response, entry_of, settled_by_components
from loopanalysis.analysis.rounding import TOO_NEAR
from loopanalysis.analysis.table import Table, markup_free
from loopanalysis.engine.deciding.witnesses import Point
from loopanalysis.engine.floating import inverses, matrices_at
from loopanalysis.engine.inequalities import Inequality
from loopanalysis.engine.pattern import pattern_of
from loopanalysis.engine.polynomials import terms_of
from loopanalysis.engine.rational import matrix_at
from loopanalysis.errors import TooLargeError
from loopanalysis.exact import fraction, signum
from loopanalysis.model import Assumption, Model

if TYPE_CHECKING:
    import sympy

_QUICK_ROUNDS, _FULL_ROUNDS = 3, 14
_MOST_CELLS = 10_000_000  # in the inverses of all the samples
_SUBJECT = "The response"
_BY_COMPONENTS = (
    "Each of its factors has terms of one sign, or is the overall feedback of a strongly connected "
    "component, whose sign stability fixes."
)


@dataclass(frozen=True, repr=False, eq=False)
class Decision:
    """A verdict with its reason, and the proof or the two witnesses that stand behind it."""

    _model: Model
    verdict: str
    reason: str
    proof: Proof | None = None
    _points: tuple[Point, ...] = field(default=())

    @property
    def witnesses(self) -> tuple[sympy.Matrix, ...]:
        """For "either", two matrices A of rationals: first for an increase or a criterion met, then the reverse."""
        matrix = self._model.matrix()
        return tuple(matrix.xreplace(strengths) for strengths in self.witness_strengths)

    @property
    def witness_strengths(self) -> tuple[dict[sympy.Symbol, sympy.Rational], ...]:
        """The same two systems by symbol, with the links of inputs and outputs."""
        import sympy

        symbols = [self._model.symbol(link.source, link.target) for link in self._model.all_links]
        return tuple(dict(zip(symbols, map(sympy.Rational, point), strict=True)) for point in self._points)

    def __str__(self) -> str:
        return self.verdict

    def __repr__(self) -> str:
        return f"{self.verdict}: {self.reason}" + (
            f"\n{self.proof}" if self.proof and self.proof.steps else ""
        )

    def _repr_html_(self) -> str:
        names = self._model.variables
        tables = (
            Table.of(names, names, matrix.tolist(), f"Witness {k}")._repr_html_()
            for k, matrix in enumerate(self.witnesses, 1)
        )
        return f"<pre>{markup_free(repr(self))}</pre>{''.join(tables)}"


def witness_points(decision: Decision) -> tuple[Point, ...]:
    """The witnesses' strengths in the order of the model's links, for the layers that lay them out."""
    return decision._points


def no_stable_system(prover: Prover) -> str:
    if proof := prover.stability.never_stable:
        return f"The model has no stable system. {proof}"
    if prover.only_point:
        return str(prover.by_value("shows it to be unstable"))
    among = " that meets the assumptions" if prover.assumptions else ""
    return f"No stable system{among} was found within the budget, and there may be none."


class ResponseJudge:
    """Decides responses of one model under one set of assumptions. They share samples, witnesses and proofs."""

    def __init__(self, model: Model, assumptions: Sequence[Assumption], effort: float = 1.0) -> None:
        self.model, self.prover = model, Prover(model, assumptions, check_effort(effort))
        self._pattern = pattern_of(model, outer=bool(model.external_links or model.inputs or model.outputs))
        self._inverses: dict[Point, Any] = {}

    def decide(self, response: Response) -> Decision:
        prover, model = self.prover, self.model
        example = prover.stable_point
        if example is None:
            return Decision(model, "undecided", no_stable_system(prover))
        if next(response.paths(), None) is None:
            reason = "It has no cycles, so it is exactly zero."
            return Decision(model, "no change", reason, Proof(prover.symbols, reason))
        within = prover.rounded_at(self._pattern, example)
        if within and within.doubts_response(*entry_of(response)):
            return Decision(model, "undecided", f"It is {TOO_NEAR}.")
        if prover.only_point:
            sign = self._sign(response, example)
            proof = prover.by_value(f"gives {('no change', 'an increase', 'a decrease')[sign]}")
            return Decision(model, ("no change", "increases", "decreases")[sign], str(proof), proof)
        found = self._sampled(response, example)
        inequality = None if len(found) == 2 else self._inequality(response)
        decision = inequality and self._by_algebra(response, inequality, found)
        if decision:
            return decision
        if len(found) == 2:
            points = tuple(
                prover.systems.simplified(found[sign], self._gives(response, sign)) for sign in (1, -1)
            )
            return Decision(model, "either", "Stable systems give both outcomes.", None, points)
        if found and settled_by_components(response):
            return self._proved(sum(found), Proof(prover.symbols, _BY_COMPONENTS, _rests_on="stability"))
        seen = {1: "Only increases were found", -1: "Only decreases were found", 0: "No change was found"}[
            sum(found)
        ]
        why = "no proof" if inequality else f"no proof is tried past {MAX_PROOF_TERMS:,} terms"
        return Decision(model, "undecided", f"{seen} within the budget, but {why}.")

    def _by_algebra(
        self, response: Response, inequality: Inequality, found: dict[int, Point]
    ) -> Decision | None:
        """Cheap proofs, then a harder search for the missing witness, which is added to `found`; then dear proofs."""
        prover = self.prover
        if inequality.always or inequality.never:
            reason = f"All its terms are {'positive' if inequality.always else 'negative'}."
            return self._proved(1 if inequality.always else -1, Proof(prover.symbols, reason))
        if inequality.nonzero:
            return None
        if (
            not found
            and (steps := [prover.step(sign * inequality.polynomial, 0) for sign in (1, -1)])
            and all(steps)
        ):
            reason = "Under the assumptions, its terms cancel exactly."
            opening = "The response is a positive multiple of P_1, and P_2 is minus P_1. Neither is negative."
            return Decision(
                self.model, "no change", reason, Proof(prover.symbols, opening, tuple(filter(None, steps)))
            )
        for rounds in (0, _QUICK_ROUNDS, None, math.ceil(_FULL_ROUNDS * prover.effort)):
            if rounds is None:
                for sign in {1, -1} - set(found):
                    self._climb(response, inequality, sign, found)
            elif len(found) == 1:
                ((sign, point),) = found.items()
                if proof := prover.prove(_SUBJECT, inequality.polynomial, point, rounds):
                    return self._proved(sign, proof)
        return None

    def _proved(self, sign: int, proof: Proof) -> Decision:
        reason = f"It is proved from {proof.method.replace('assumptions', 'the assumptions')}."
        return Decision(
            self.model, "increases" if sign > 0 else "decreases", reason if proof.steps else str(proof), proof
        )

    def _inequality(self, response: Response) -> Inequality | None:
        try:
            return inequality_of(response.condition(max_terms=MAX_PROOF_TERMS))
        except TooLargeError:
            return None

    def _sampled(self, response: Response, example: Point) -> dict[int, Point]:
        """A witness for each sign that the shared samples show."""
        systems, (place, presses) = self.prover.systems, entry_of(response)
        row = self._responses[:, place]
        values = sum(float(size) * row[:, column] for column, size in presses)
        found = {sign: example} if (sign := self._sign(response, example)) else {}
        for sign in {1, -1} - set(found):
            self._check(response, systems.stable_samples[: len(row)][sign * values > 0], sign, found)
        return found

    def _climb(self, response: Response, inequality: Inequality, sign: int, found: dict[int, Point]) -> None:
        for points in self.prover.systems.towards_positive(
            terms_of(sign * inequality.polynomial), stable=True
        ):
            if self._check(response, points, sign, found):
                return

    def _check(self, response: Response, points: Any, sign: int, found: dict[int, Point]) -> bool:
        point = self.prover.systems.exact(points, self._gives(response, sign))
        if point is not None:
            found[sign] = point
        return point is not None

    def _gives(self, response: Response, sign: int) -> Callable[[Point], bool]:
        return lambda point: self.prover.systems.is_stable(point) and self._sign(response, point) == sign

    def _sign(self, response: Response, point: Point) -> int:
        """The exact sign of the response in a stable system."""
        if point not in self._inverses:
            self._inverses[point] = matrix_at(self._pattern, point).inv()
        inverse, (row, presses) = self._inverses[point], entry_of(response)
        return -signum(sum(size * fraction(inverse[row, column]) for column, size in presses))

    @cached_property
    def _responses(self) -> Any:
        points = self.prover.systems.stable_samples[: max(_MOST_CELLS // self._pattern.size**2, 1)]
        return -inverses(matrices_at(self._pattern, points))
