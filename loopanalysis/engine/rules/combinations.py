"""The smallest combinations of rises and falls that cannot occur, and the few from which the rest follow."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from loopanalysis.engine.deciding.construction import Arrival
from loopanalysis.engine.rules.balances import ANY, DOWN, MASK, SIGNS, UP, ZERO, Claim
from loopanalysis.engine.rules.checker import Refutation
from loopanalysis.engine.rules.reasoner import Reasoner, literal

_GLANCE = 2e-7  # predicted seconds to look for a combination among the examples


class Exclusion(NamedTuple):
    """These signs never occur together. The `proof` refutes `claims`, whose last may rule out more signs."""

    signs: tuple[Arrival, ...]
    claims: tuple[Claim, ...]
    proof: Refutation


def claims_of(signs: Sequence[Arrival]) -> list[Claim]:
    return [(vertex, MASK[sign]) for vertex, sign in signs]


class Search:
    """Tries combinations by size, and within a size in the order of `vertices`, until its work passes `limit`."""

    def __init__(
        self, reasoner: Reasoner, given: Sequence[Claim], vertices: Sequence[int], limit: float
    ) -> None:
        self.reasoner, self.given, self.vertices, self.limit = reasoner, list(given), vertices, limit
        self.found: list[Exclusion] = []
        self.stopped: tuple[int, int] | None = None  # the size, and the vertices that were finished at it
        self.unproved = 0  # combinations with neither an example nor a proof
        self._excluded: set[tuple[Arrival, ...]] = set()
        # For each sign of each vertex, a mask of the examples that have it. Most questions end there.
        self._seen = {(vertex, sign): 0 for vertex in vertices for sign in MASK}
        self._next = 1

    def run(self, largest: int) -> Search:
        arrivals = [(vertex, sign) for vertex in self.vertices for sign in (1, -1)]
        for size in range(1, min(largest, len(self.vertices)) + 1):
            arrivals = [arrival for arrival in arrivals if (arrival,) not in self._excluded]
            for count, last in enumerate(arrivals):
                earlier = (
                    [arrival for arrival in arrivals[:count] if arrival[0] != last[0]] if size > 1 else []
                )
                for signs in self._unseen(earlier, (last,), size):
                    if self.reasoner.spent > self.limit:
                        break
                    self._try(signs)
                if self.reasoner.spent > self.limit:
                    self.stopped = size, self.vertices.index(last[0])
                    return self
        return self

    def _unseen(
        self, arrivals: list[Arrival], end: tuple[Arrival, ...], size: int
    ) -> Iterator[tuple[Arrival, ...]]:
        """The ways to fill `end` up to that size, from the front, which no example has."""
        self.reasoner.spent += _GLANCE * (len(arrivals) + 10)
        if len(end) == size:
            if not self._examples(end):
                yield end
            return
        examples = self._examples(end) if len(end) + 1 == size else 0
        for count, arrival in enumerate(arrivals):
            if examples & self._seen[arrival] or arrival[0] == end[0][0] or self.reasoner.spent > self.limit:
                continue
            if (signs := (arrival, *end)) not in self._excluded:
                yield from self._unseen(arrivals[:count] if len(signs) < size else [], signs, size)

    def _examples(self, signs: Sequence[Arrival]) -> int:
        examples = -1
        for arrival in signs:
            examples &= self._seen[arrival]
        return examples

    def _try(self, signs: tuple[Arrival, ...]) -> None:
        self.reasoner.spent += 10 * _GLANCE
        if any(part in self._excluded for size in range(2, len(signs)) for part in combinations(signs, size)):
            return
        if self._passes(claims_of(signs)):
            return
        if exclusion := self._strongest(signs):
            self._excluded.add(signs)
            self.found.append(exclusion)
        else:
            self.unproved += 1

    def _passes(self, claims: list[Claim]) -> bool:
        if (example := self.reasoner.example([*self.given, *claims])) is None:
            return False
        for vertex in self.vertices:
            self._seen[vertex, example[vertex]] |= self._next
        self._next <<= 1
        return True

    def _strongest(self, signs: tuple[Arrival, ...]) -> Exclusion | None:
        """If one of the responses cannot be 0 either, it comes last, and the rule gives it a sign."""
        forms = [(claims_of(signs[:-1]), signs[-1][0], UP | DOWN)] if len(signs) == 1 else []
        for k in reversed(range(len(signs))):
            others, (vertex, sign) = (*signs[:k], *signs[k + 1 :]), signs[k]
            if not self._examples([*others, (vertex, 0)]):
                forms.append((claims_of(others), vertex, MASK[sign] | ZERO))
        for conditions, vertex, denied in (*forms, (claims_of(signs[:-1]), *claims_of(signs)[-1])):
            claims = (*conditions, (vertex, denied))
            if proof := self.reasoner.refutation([*self.given, *claims]):
                return Exclusion(signs, claims, proof)
        return None

    def groups(self) -> list[dict[int, int]]:
        """Vertices whose responses have one sign, or opposite ones, and are 0 together. The first has side 1."""
        groups: dict[int, dict[int, int]] = {}
        joined: set[int] = set()
        for exclusion in self.found:
            if len(exclusion.signs) != 2:
                continue
            (first, sign), (second, other) = exclusion.signs
            if sign < 0 or {first, second} & joined or ((first, -1), (second, -other)) not in self._excluded:
                continue
            zeros = ([(a, ZERO), (b, UP | DOWN)] for a, b in ((first, second), (second, first)))
            if all(self.reasoner.refutation([*self.given, *claims]) for claims in zeros):
                groups.setdefault(first, {first: 1})[second] = -other
                joined.add(second)
        return list(groups.values())


def short_list(
    size: int, found: Sequence[Exclusion], groups: Sequence[dict[int, int]], limit: float
) -> list[int]:
    """The places of some rules that, with the groups, exclude every combination that the others do.

    Past `limit` predicted seconds, the rules that are left are all kept.
    """
    logic = Reasoner(size, ())
    for (first, _), *others in (group.items() for group in groups):
        logic.add([-literal(first, s), literal(k, s * side)] for k, side in others for s in MASK)
    switches: dict[int, int] = {}

    def follows(place: int, premises: Sequence[int]) -> bool:
        logic.spent += _GLANCE * len(premises)
        claims = found[place].claims
        return logic.spent < limit and logic.denies(claims, [switches[k] for k in premises])

    kept: list[int] = []
    for place, exclusion in enumerate(found):
        if not follows(place, kept):
            kept.append(place)
            switches[place] = logic.new_literal()
            escapes = [literal(k, sign) for k, signs in exclusion.claims for sign in SIGNS[ANY & ~signs]]
            logic.add([[-switches[place], *escapes]])
    for place in kept[::-1]:
        if logic.spent < limit and follows(place, rest := [k for k in kept if k != place]):
            kept = rest
    return kept
