"""Proofs that some signs cannot occur together, and their check. It shares no reasoning with any search."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from loopanalysis.engine.rules.balances import ANY, DOWN, MASK, SIGNS, TIMES, UP, ZERO, Balance, Claim


class Deduction(NamedTuple):
    """With what is known so far, the balance leaves `vertex` only these `signs`."""

    balance: Balance
    vertex: int
    signs: int


class Refutation(NamedTuple):
    """Deductions that leave some vertex no sign, or else lead to `cases`: one for each sign left to `vertex`."""

    deductions: tuple[Deduction, ...]
    vertex: int = -1
    cases: tuple[tuple[int, Refutation], ...] = ()

    def balances(self) -> Iterator[Balance]:
        yield from (deduction.balance for deduction in self.deductions)
        for _, case in self.cases:
            yield from case.balances()


def signs_left(claims: Iterable[Claim]) -> dict[int, int]:
    known: dict[int, int] = {}
    for vertex, signs in claims:
        known[vertex] = known.get(vertex, ANY) & signs
    return known


def can_hold(balance: Balance, known: Mapping[int, int]) -> bool:
    """Whether its terms can all be 0, or one can be positive and another negative."""
    terms = [balance.press, *(TIMES[signs][known.get(vertex, ANY)] for vertex, signs in balance.terms)]
    positive, negative = ({k for k, term in enumerate(terms) if term & side} for side in (UP, DOWN))
    return all(term & ZERO for term in terms) or bool(positive and negative and len(positive | negative) > 1)


def refutes(proof: Refutation, claims: Iterable[Claim]) -> bool:
    """Whether the proof shows that its balances and these claims cannot all hold."""
    known = signs_left(claims)
    for balance, vertex, signs in proof.deductions:
        before = known.get(vertex, ANY)
        if any(can_hold(balance, known | {vertex: MASK[sign]}) for sign in SIGNS[before & ~signs]):
            return False
        known[vertex] = before & signs
    if not all(known.values()):
        return True
    cases = dict(proof.cases)
    return all(
        sign in cases and refutes(cases[sign], [*known.items(), (proof.vertex, MASK[sign])])
        for sign in SIGNS[known.get(proof.vertex, ANY)]
    )
