"""A SAT solver finds the few balances that clash. A proof is then written from those alone, and checked."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from loopanalysis.engine.rules.balances import ANY, DOWN, MASK, SIGNS, TIMES, UP, ZERO, Balance, Claim
from loopanalysis.engine.rules.checker import Deduction, Refutation, refutes, signs_left
from loopanalysis.engine.work import OverBudget

_CONFLICTS, _PROOF_SECONDS = 20_000, 0.5  # the most for one question
# Predicted seconds: for a call of the solver, by vertex and by term; for a conflict; to read or encode a term.
_CALL, _VERTEX, _TERM, _CONFLICT, _READING = 2e-5, 1.5e-6, 5e-8, 1e-5, 3e-6


def literal(vertex: int, sign: int) -> int:
    return 3 * vertex + 2 + sign


class Reasoner:
    """Answers questions on one set of balances. `spent` counts its work, in predicted seconds."""

    def __init__(self, size: int, facts: Iterable[Balance], effort: float = 1.0) -> None:
        from pysat.solvers import Minisat22

        self.size, self.effort, self._solver, self._last = size, effort, Minisat22(), 3 * size
        self._rng, self._conflicts = np.random.default_rng(0), 0
        for vertex in range(size):
            own = [literal(vertex, sign) for sign in MASK]
            self.add([own, *([-own[k], -own[k - 1]] for k in range(3))])
        # Each balance has a switch, so that the solver can say which ones it needed.
        self._facts = {self._encode(fact): fact for fact in facts}
        self._solver.set_phases(list(range(3 * size + 1, self._last + 1)))
        terms = sum(len(fact.terms) + 1 for fact in self._facts.values())
        self.spent, self._call = 2 * _READING * terms, _CALL + _VERTEX * size + _TERM * terms

    def new_literal(self) -> int:
        self._last += 1
        return self._last

    def add(self, clauses: Iterable[list[int]]) -> None:
        for clause in clauses:
            self._solver.add_clause(clause)

    def _encode(self, fact: Balance) -> int:
        """If some term must have one sign, then some term may have the other."""
        switch = self.new_literal()
        for side in (1, -1):
            pushed, opposing = self.new_literal(), []
            for vertex, signs in fact.terms:
                opposing += [literal(vertex, -side * sign) for sign in SIGNS[signs & ~ZERO]]
                if signs in (UP, DOWN):
                    self.add([[-literal(vertex, side * SIGNS[signs][0]), pushed]])
            if fact.press == MASK[side]:
                self.add([[pushed]])
            if not fact.press & MASK[-side]:
                self.add([[-switch, -pushed, *opposing]])
        return switch

    def _solve(self, claims: Iterable[Claim], switches: Iterable[int]) -> bool | None:
        denied = [-literal(vertex, sign) for vertex, signs in claims for sign in SIGNS[ANY & ~signs]]
        self._solver.conf_budget(max(int(_CONFLICTS * self.effort), 1))
        answer = self._solver.solve_limited([*denied, *switches])
        before, self._conflicts = self._conflicts, self._solver.accum_stats()["conflicts"]
        self.spent += self._call + _CONFLICT * (self._conflicts - before)
        return answer

    def example(self, claims: Iterable[Claim], switches: Iterable[int] = ()) -> list[int] | None:
        """Signs that pass every balance, leaning to random rises and falls; None if none are found."""
        sides, firsts = self._rng.integers(0, 2, self.size) * 2 - 1, 3 * np.arange(self.size) + 2
        self._solver.set_phases(np.concatenate([firsts + sides, sides - firsts, -firsts]).tolist())
        if not self._solve(claims, [*self._facts, *switches]):
            return None
        self.spent += self._call
        return (np.reshape(self._solver.get_model()[: 3 * self.size], (-1, 3)).argmax(axis=1) - 1).tolist()

    def denies(self, claims: Iterable[Claim], switches: Iterable[int] = ()) -> bool:
        """The solver's word alone, with no proof."""
        return self._solve(claims, [*self._facts, *switches]) is False

    def refutation(self, claims: Sequence[Claim], shortest: bool = False) -> Refutation | None:
        """A checked proof that the claims cannot hold. The `shortest` has no balance to spare."""
        if not self.denies(claims):
            return None
        core = self._core()
        # Rows are the plainest to read, so the other kinds are the first to go.
        for switch in sorted(core, key=lambda k: self._facts[k].kind != "component") if shortest else ():
            if switch in core and self._solve(claims, [k for k in core if k != switch]) is False:
                core = self._core()
        try:
            limit = self.spent + _PROOF_SECONDS * self.effort
            proof, _ = self._derive([self._facts[k] for k in core], signs_left(claims), limit)
        except (OverBudget, RecursionError):
            return None
        return proof if refutes(proof, claims) else None

    def _core(self) -> list[int]:
        return sorted(self._facts.keys() & (self._solver.get_core() or ()))

    def _derive(
        self, facts: list[Balance], known: dict[int, int], limit: float
    ) -> tuple[Refutation, set[int]]:
        """A proof by deduction and by cases, with the vertices whose signs it uses."""
        steps: list[Deduction] = []
        cases, split = [], -1
        while all(known.values()):
            count = len(steps)
            for fact in facts:
                self.spent += _READING * (2 + len(fact.terms))
                for step in _deductions(fact, known) if all(known.values()) else ():
                    steps.append(step)
                    known[step.vertex] = known.get(step.vertex, ANY) & step.signs
                    if not known[step.vertex]:
                        break
            if self.spent > limit:
                raise OverBudget
            if len(steps) == count:
                break
        used = {vertex for vertex, signs in known.items() if not signs}
        if not used:
            uses = Counter(k for fact in facts for k, _ in fact.terms if len(SIGNS[known.get(k, ANY)]) > 1)
            if not uses:
                raise OverBudget
            used = {split := uses.most_common(1)[0][0]}
            for sign in SIGNS[known.get(split, ANY)]:
                case, needed = self._derive(facts, known | {split: MASK[sign]}, limit)
                if split not in needed:  # then it serves for every case
                    steps, cases, split, used = (
                        [*steps, *case.deductions],
                        list(case.cases),
                        case.vertex,
                        needed,
                    )
                    break
                cases.append((sign, case))
                used |= needed
        kept = []
        for step in reversed(steps):
            if step.vertex in used:
                kept.append(step)
                used.update(vertex for vertex, _ in step.balance.terms)
        return Refutation(tuple(reversed(kept)), split, tuple(cases)), used


def _deductions(fact: Balance, known: dict[int, int]) -> Iterator[Deduction]:
    """What each term must be, if it is to cancel the others."""
    terms = [TIMES[signs][known.get(vertex, ANY)] for vertex, signs in fact.terms]
    counts = [0] * (ANY + 1)
    for term in (*terms, fact.press):
        counts[term] += 1
    for (vertex, signs), term in zip(fact.terms, terms, strict=True):
        counts[term] -= 1
        both, forced = counts[ANY] + counts[UP | DOWN], counts[UP] + counts[DOWN] + counts[UP | DOWN]
        up, down = (both + counts[side] + counts[side | ZERO] for side in (UP, DOWN))
        counts[term] += 1
        cancel = not forced or (up and down and up + down - both > 1)
        needed = UP * bool(down) | DOWN * bool(up) | ZERO * bool(cancel)
        left = sum(bit for bit in (UP, ZERO, DOWN) if TIMES[signs][bit] & needed)
        if known.get(vertex, ANY) & ~left:
            yield Deduction(fact, vertex, left)
