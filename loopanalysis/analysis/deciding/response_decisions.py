"""Which way a response goes among all stable systems that meet the assumptions: a proof, or both outcomes."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cache, cached_property, partial
from typing import Any

import numpy as np

from loopanalysis.analysis.core.blocks import positive_product
from loopanalysis.analysis.core.checks import check_effort
from loopanalysis.analysis.core.conditions import inequality_of
from loopanalysis.analysis.core.rounding import TOO_NEAR
from loopanalysis.analysis.deciding.decisions import Decision
from loopanalysis.analysis.deciding.grades import PROVED_SIGNS
from loopanalysis.analysis.deciding.proofs import Proof
from loopanalysis.analysis.deciding.prover import MAX_PROOF_TERMS, Prover
from loopanalysis.analysis.deciding.response_witnesses import Entry, Witnesses
from loopanalysis.analysis.predictions.responses import Response
from loopanalysis.engine.algebra.inequalities import Inequality
from loopanalysis.engine.algebra.polynomials import Factored
from loopanalysis.engine.deciding.directions import directions, has_terms
from loopanalysis.engine.deciding.factors import OpenFactors, open_factors
from loopanalysis.engine.deciding.witnesses import Point
from loopanalysis.engine.pattern import Pattern, pattern_of
from loopanalysis.errors import TooLargeError
from loopanalysis.exact import signum
from loopanalysis.model import Assumption, Model
from loopanalysis.wording import indexed, say

VERDICTS = {sign: verdict for verdict, sign in PROVED_SIGNS.items()}

Column = Sequence[tuple[str, Fraction]]  # the name and size of each press

_QUICK_ROUNDS, _FULL_ROUNDS = 3, 14
_SHORT_IDENTITY = 30  # terms
# Predicted seconds: to draw the samples, per variable cubed; to check a witness, per variable to the fourth;
# to construct one, per unit of `Systems.cost`; and for a climb and for a round of a proof.
_DRAWING, _CHECKING, _CONSTRUCTING, _CLIMBING, _PROVING = 4e-7, 1e-9, 0.002, 0.05, 0.05
_SUBJECT = "The response"
_NO_CYCLES = "It has no cycles, so it is exactly zero."
_BY_COMPONENTS = (
    "Each of its factors has terms of one sign, or is the overall feedback of a strongly connected "
    "component, whose sign stability fixes."
)
_BY_ROUTES = (
    "Its paths all have one sign, and in a stable system each strongly connected component on the way passes a "
    "change on with the sign of its path: either its cycles for that step agree, or its loops of two or more "
    "links are all positive, so that it is stable only if every part of it is."
)


class ResponseJudge:
    """Decides responses of one model under one set of assumptions. They share samples, witnesses and proofs."""

    def __init__(self, model: Model, assumptions: Sequence[Assumption], effort: float = 1.0) -> None:
        self.model, self.prover = model, Prover(model, assumptions, check_effort(effort))
        self._pattern = pattern_of(model, outer=bool(model.external_links or model.inputs or model.outputs))
        self._witnesses = Witnesses(self.prover, self._pattern)
        self._decided: dict[Entry, Decision] = {}
        self._searched: set[tuple[object, ...]] = set()
        self._allowance = math.inf
        self._places = {name: k for k, name in enumerate(model.nodes)}
        self._columns: dict[tuple[tuple[int, Fraction], ...], list[str]] = {}
        self._drawn = False
        self._directions = cache(partial(_directions, self._pattern))

    def decide(self, response: Response) -> Decision:
        entry = Entry(self._places[response.of], self._numbered(response.presses))
        decision = self._decision(entry)
        if decision.verdict in PROVED_SIGNS:
            decision.needs_uncertain_links = self.needs_uncertain_links(entry.row, response.presses)
        return decision

    def verdicts(self, columns: Sequence[Column], budget: float) -> list[list[str]]:
        """For each set of presses, the verdict on every node. The searches stop at a budget of predicted seconds."""
        pressed = list(map(self._numbered, columns))
        table = {presses: self._evident(presses) for presses in pressed if presses not in self._columns}
        left = [Entry(i, presses) for presses, column in table.items() for i, v in enumerate(column) if not v]
        # Each pass leaves the next one fewer responses, so the dear steps go only to those that need them.
        self._allowance = budget
        for depth in range(3):
            for entry in left:
                table[entry.presses][entry.row] = self._decision(entry, depth).verdict
            left = [entry for entry in left if table[entry.presses][entry.row] == "undecided"]
        self._allowance = math.inf
        self._columns |= table
        return [self._columns[presses] for presses in pressed]

    def proved_sign(self, row: int, column: Column) -> int | None:
        """In a column that `verdicts` has been through."""
        return PROVED_SIGNS.get(self._columns[self._numbered(column)][row])

    def in_doubt(self, row: int, column: Column) -> bool:
        """Whether the rounding of strengths may be all that gives a response its sign."""
        decision = self.prover.region.dependents and self._decided.get(Entry(row, self._numbered(column)))
        return isinstance(decision, Decision) and decision.in_doubt

    def needs_uncertain_links(self, row: int, column: Column) -> bool:
        """Whether a proved sign may fail without the uncertain links.

        A stable system that lacks a link is a limit of stable ones that have it, so the sign cannot reverse. A
        response is linear in each link, so it can then touch 0 only if no term is left. Assumptions void this.
        """
        if self._certain_terms is None:
            return False
        entry = Entry(row, self._numbered(column))
        sign = self._structural_sign(entry)
        if sign is None and self.prover.assumptions:
            return True
        return sign != 0 and not any(self._certain_terms[row, pressed] for pressed, _ in entry.presses)

    @cached_property
    def _certain_terms(self) -> Any:
        """Which responses have a term without an uncertain link; None if no link is uncertain."""
        links, pattern = self.model.all_links, self._pattern
        absent = {cell for cell, k in pattern.generators.items() if links[k].uncertain}
        certain = {cell: sign for cell, sign in pattern.signs.items() if cell not in absent}
        return has_terms(Pattern(pattern.size, certain)) if absent else None

    def _numbered(self, column: Column) -> tuple[tuple[int, Fraction], ...]:
        return tuple((self._places[name], size) for name, size in column)

    def _affords(self, seconds: float) -> bool:
        if seconds > self._allowance:
            return False
        self._allowance -= seconds
        return True

    def _evident(self, presses: tuple[tuple[int, Fraction], ...]) -> list[str]:
        """One column's verdicts that take no search, with "" for the rest."""
        rows, prover = range(self._pattern.size), self.prover
        if prover.why_none_stable:
            return ["undecided" for _ in rows]
        if prover.region.dependents:
            return ["" for _ in rows]
        paths, (rise, fall) = self._witnesses.on_paths(presses), self._directions(presses)
        return [
            VERDICTS[up - down] if not (up and down) else "either" * ((i, 1) in paths and (i, -1) in paths)
            for i, (up, down) in enumerate(zip(rise.tolist(), fall.tolist(), strict=True))
        ]

    def _structural_sign(self, entry: Entry) -> int | None:
        up, down = (bool(side[entry.row]) for side in self._directions(entry.presses))
        return None if up and down else up - down

    def _decision(self, entry: Entry, depth: int = 2) -> Decision:
        if entry in self._decided:
            return self._decided[entry]
        decision = self._settled(entry) or self._searched_for(entry, depth)
        if (
            decision.verdict != "undecided"
            or decision.in_doubt
            or (depth == 2 and self._allowance == math.inf)
        ):
            self._decided[entry] = decision
        return decision

    def _settled(self, entry: Entry) -> Decision | None:
        """What the structure or fixed strengths decide."""
        prover, model = self.prover, self.model
        if prover.why_none_stable:
            return Decision(model, "undecided", prover.why_none_stable)
        sign = self._structural_sign(entry)
        if sign == 0:
            return Decision(model, "no change", proof=Proof(prover.symbols, _NO_CYCLES))
        if sign and not prover.only_point:
            return Decision(model, VERDICTS[sign], proof=partial(self._structural_proof, entry, sign))
        if prover.region.dependents:
            within = prover.rounded_at(self._pattern, self._example)
            if within and within.doubts_response(*entry):
                return Decision(model, "undecided", f"It is {TOO_NEAR}.", in_doubt=True)
        if prover.only_point:
            sign = self._witnesses.sign_at(entry, prover.only_point)
            proof = prover.by_value(f"gives {('no change', 'an increase', 'a decrease')[sign]}")
            return Decision(model, VERDICTS[sign], proof=proof)
        return None

    def _searched_for(self, entry: Entry, depth: int) -> Decision:
        """Samples first; then, as far as `depth`, constructions and quick proofs; then a climb and dear proofs."""
        size, why = self._pattern.size, "no proof"
        checking, constructing = _CHECKING * size**4, _CONSTRUCTING * self.prover.systems.cost
        self._drawn = self._drawn or (bool(self._missing(entry)) and self._affords(_DRAWING * size**3))
        for sign in self._missing(entry):
            if self._drawn and self._allowance >= checking and self._witnesses.sample(entry, sign):
                self._allowance -= checking
        if depth and self._drawn and self._missing(entry) and self._affords(constructing + checking):
            factors = self._factors(entry)
            if factors and not factors.blocks:
                return Decision(self.model, VERDICTS[factors.sign], proof=self._factor_proof(factors))
            inequality = cache(partial(self._inequality, entry, factors))
            if decision := self._built_or_proved(entry, factors, inequality, depth):
                return decision
            if self._missing(entry) and not inequality():
                why = f"no proof is tried past {MAX_PROOF_TERMS:,} terms"
        if not (missing := self._missing(entry)):
            reason = "Stable systems give both outcomes."
            return Decision(self.model, "either", reason, points=partial(self._both, entry))
        seen = ("Neither outcome was", "Only decreases were", "Only increases were")[sum(missing)]
        return Decision(self.model, "undecided", f"{seen} found within the budget, but {why}.")

    def _built_or_proved(
        self, entry: Entry, factors: OpenFactors | None, expanded: Callable[[], Inequality | None], depth: int
    ) -> Decision | None:
        """A proof, if one is found before both witnesses are."""
        inequality = expanded() if self.prover.assumptions else None
        if inequality and (decision := self._by_algebra(entry, factors, inequality, 0)):
            return decision
        # Responses with the same open factors stand or fall together, so each search is made once for all.
        shared = factors.blocks if factors else entry
        if self._first_time(shared, "construct"):
            for sign in self._missing(entry):
                self._witnesses.construct(entry, sign)
        if not (self._missing(entry) and self._affords(_PROVING) and (inequality := expanded())):
            return None
        if decision := self._by_algebra(entry, factors, inequality, _QUICK_ROUNDS):
            return decision
        if depth < 2 or not self._affords(_CLIMBING + _FULL_ROUNDS * _PROVING):
            return None
        if self._first_time(shared, "climb"):
            for sign in self._missing(entry):
                self._witnesses.climb(entry, sign, inequality.polynomial)
        rounds = math.ceil(_FULL_ROUNDS * self.prover.effort)
        return self._by_algebra(entry, factors, inequality, rounds) if self._missing(entry) else None

    def _missing(self, entry: Entry) -> list[int]:
        return [sign for sign in (1, -1) if not self._witnesses.shown(entry, sign)]

    def _first_time(self, *search: object) -> bool:
        fresh = search not in self._searched
        self._searched.add(search)
        return fresh

    def _both(self, entry: Entry) -> tuple[Point, ...]:
        return tuple(self._witnesses.plain_point(entry, sign) for sign in (1, -1))

    def _by_algebra(
        self, entry: Entry, factors: OpenFactors | None, inequality: Inequality, rounds: int
    ) -> Decision | None:
        prover, polynomial = self.prover, inequality.polynomial
        if inequality.always or inequality.never:
            sign = 1 if inequality.always else -1
            return Decision(
                self.model, VERDICTS[sign], proof=self._factor_proof(OpenFactors(sign, (), False))
            )
        if inequality.nonzero:
            return None
        self._witnesses.sign_at(entry, self._example)
        if sign := next((sign for sign in (1, -1) if self._witnesses.shown(entry, sign)), 0):
            stable = bool(factors and factors.uses_stability)
            subject = "In a stable system, the response" if stable else _SUBJECT
            proof = prover.prove(subject, polynomial, self._witnesses.point(entry, sign), rounds)
            proof = replace(proof, _rests_on="stability") if proof and stable else proof
            return Decision(self.model, VERDICTS[sign], proof=proof) if proof else None
        steps = [prover.step(sign * polynomial, 0) for sign in (1, -1)]
        if not all(steps):
            return None
        first, second = indexed("P", 1), indexed("P", 2)
        opening = say(
            "The response is a positive multiple of {}, and {} is minus {}. Neither is negative.",
            first,
            second,
            first,
        )
        proof = Proof(prover.symbols, opening, tuple(filter(None, steps)))
        return Decision(self.model, "no change", "Under the assumptions, its terms cancel exactly.", proof)

    def _structural_proof(self, entry: Entry, sign: int) -> Proof:
        parts = [open_factors(self._pattern, entry.row, column) for column, _ in entry.presses]
        if not any(part.blocks for part in parts):
            return self._factor_proof(
                OpenFactors(sign, (), any(part.uses_stability for part in parts)), len(parts)
            )
        factors = self._factors(entry)
        inequality = self._inequality(entry, factors, _SHORT_IDENTITY)
        # An identity that a reader can expand says more than a theorem.
        if (
            inequality
            and (found := self._by_algebra(entry, factors, inequality, _QUICK_ROUNDS))
            and found.proof
        ):
            return found.proof
        return Proof(self.prover.symbols, _BY_ROUTES, _rests_on="stability")

    def _factor_proof(self, factors: OpenFactors, presses: int = 1) -> Proof:
        if not factors.uses_stability:
            return Proof(
                self.prover.symbols, f"All its terms are {'positive' if factors.sign > 0 else 'negative'}."
            )
        several = "No press works against another, and for each alone this holds. " * (presses > 1)
        return Proof(self.prover.symbols, several + _BY_COMPONENTS, _rests_on="stability")

    def _factors(self, entry: Entry) -> OpenFactors | None:
        """None where several presses reach the response, since a sum has no factors that structure shows."""
        rise, fall = directions(self._pattern)
        reaching = [press for press in entry.presses if (rise | fall)[entry.row, press[0]]]
        if len(reaching) != 1:
            return None
        factors = open_factors(self._pattern, entry.row, reaching[0][0])
        return factors._replace(sign=factors.sign * signum(reaching[0][1]))

    def _inequality(
        self, entry: Entry, factors: OpenFactors | None, limit: int = MAX_PROOF_TERMS
    ) -> Inequality | None:
        with suppress(TooLargeError):
            if factors:
                product = Factored(factors.sign, list(factors.blocks))
                return positive_product(_SUBJECT, self._pattern, product, self.prover.symbols.real, "", limit)
            nodes = self.model.nodes
            presses = tuple((nodes[column], size) for column, size in entry.presses)
            return inequality_of(Response(self.model, nodes[entry.row], presses).condition(max_terms=limit))
        return None

    @property
    def _example(self) -> Point:
        return self.prover.stable_point or ()


def _directions(pattern: Pattern, presses: tuple[tuple[int, Fraction], ...]) -> tuple[Any, Any]:
    """For each row, whether it may rise and whether it may fall."""
    sides = directions(pattern)
    rise = np.any([sides[size < 0][:, column] for column, size in presses], axis=0)
    return rise, np.any([sides[size > 0][:, column] for column, size in presses], axis=0)
