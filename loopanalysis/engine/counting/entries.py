"""The adjoint's counts as they are reported: exact, or estimates held to what is known exactly."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from loopanalysis.engine.counting.net import net_adjoint
from loopanalysis.engine.counting.terms import adjoint_terms
from loopanalysis.engine.matching import nonzero_cofactors
from loopanalysis.engine.pattern import Pattern, cached_on_pattern

Counts = Sequence[Sequence[int | None]]


@dataclass(frozen=True)
class Entries:
    """T by [of][to], with the ends of its 95% interval if it is estimated. None could not be counted."""

    absolute: Counts
    exact: bool
    low: Counts | None = None
    high: Counts | None = None


@cached_on_pattern
def entries_of(pattern: Pattern, budget: float) -> Entries:
    counts = adjoint_terms(pattern, budget)
    if counts is not None and counts.low is None:
        return Entries(counts.values, exact=True)
    nonzero, net, places = nonzero_cofactors(pattern.rows), net_adjoint(pattern), range(pattern.size)

    def held(values: list[list[int]] | None) -> Counts:
        """An entry with no term is exactly 0, and any other has at least |net| terms."""
        return [
            [
                nonzero[j] >> i & 1 and (max(values[i][j], abs(net[i][j] or 1)) if values else None)
                for j in places
            ]
            for i in places
        ]

    if counts is None:
        return Entries(held(None), exact=False)
    return Entries(held(counts.values), False, held(counts.low), held(counts.high))


def terms_agree(net: int | Fraction | None, absolute: int | Fraction | None) -> bool:
    """Whether no two terms differ in sign. This is a proof only where `absolute` is exact."""
    return net is not None and abs(net) == absolute


def weight_of(net: int | Fraction | None, absolute: int | Fraction | None) -> float | None:
    """|net| / absolute, and 1 where there are no terms (Dambacher, Li and Rossignol 2002)."""
    if net is None or absolute is None:
        return None
    return abs(float(net / absolute)) if absolute else 1.0
