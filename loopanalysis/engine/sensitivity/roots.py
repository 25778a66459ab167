"""The positive roots of an integer polynomial, each held between two rationals."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from flint import arb, fmpq, fmpq_poly, fmpz_poly

_MOST_BITS_A_STEP = 40  # the secant is found in floating point
_SHIFT = fmpz_poly([1, 1])


def sign_changes(polynomial: Any) -> int:
    """Descartes' bound on the number of positive roots. It is exact when it is 0 or 1."""
    signs = [value > 0 for value in polynomial.coeffs() if value]
    return sum(before != after for before, after in pairwise(signs))


class Root:
    """The one root between `low` and `high` of a polynomial that changes sign there."""

    def __init__(self, polynomial: Any, low: Any, high: Any) -> None:
        self._polynomial, self.low, self.high = polynomial, low, high
        self._at_low, self._at_high = polynomial(low), polynomial(high)
        self._gain = 2

    def narrow(self, bits: int) -> None:
        """Reach this relative accuracy, by Abbott's quadratic interval refinement. Every sign is exact."""
        while self.high > 2 * self.low:
            self._cut(_middle(self.low, self.high))
        while (width := self.high - self.low) * (1 << bits) > self.low:
            parts = 1 << self._gain
            secant = float(arb(self._at_low) / arb(self._at_low - self._at_high))
            point = self.low + width * min(max(round(secant * parts), 1), parts - 1) / parts
            beside = point + width / parts * self._cut(point)
            if self.low < beside < self.high:
                self._cut(beside)
            hit = (self.high - self.low) * parts <= width
            self._gain = min(2 * self._gain, _MOST_BITS_A_STEP) if hit else max(self._gain // 2, 1)

    def belongs_to(self, factor: Any) -> bool:
        return bool(factor(self.low) * factor(self.high) <= 0)

    def ball(self) -> Any:
        return arb(self.low).union(arb(self.high))

    def _cut(self, point: Any) -> int:
        """Keep the side of a point that holds the root, and say which: 1 for above."""
        value = self._polynomial(point)
        if not value:
            self.low = self.high = point
            return 0
        if (value > 0) == (self._at_low > 0):
            self.low, self._at_low = point, value
            return 1
        self.high, self._at_high = point, value
        return -1


def positive_roots(polynomial: Any) -> Iterator[Root]:
    """Isolate the roots by Descartes' rule and bisection. None may be repeated, and 0 may not be one."""
    values, most = polynomial.coeffs(), sign_changes(polynomial)
    pending = [(1 / _root_bound(values[::-1]), _root_bound(values), most)] if most else []
    while pending:
        low, high, most = pending.pop()
        if most == 1:
            yield Root(polynomial, low, high)
        elif most:
            middle = _middle(low, high)
            while not polynomial(middle):
                middle = (low + middle) / 2
            above = _most_roots(polynomial, middle, high)
            # The bounds of the halves add up to at most that of the whole, and have its parity.
            below = most - above if most - above < 2 else _most_roots(polynomial, low, middle)
            pending += [(low, middle, below), (middle, high, above)]


def _root_bound(values: list[Any]) -> Any:
    """A power of two above the size of every root (Fujiwara)."""
    top = values[-1].bit_length() - 1
    powers = (-((top - value.bit_length()) // k) for k, value in enumerate(values[-2::-1], 1) if value)
    return fmpq(2) ** (max(powers) + 1)


def _middle(low: Any, high: Any) -> Any:
    """Roots spread over many orders of magnitude, so a wide range is halved on a log scale."""
    octaves = (high / low).floor().bit_length() - 1
    return low * (1 << octaves // 2) if octaves > 1 else (low + high) / 2


def _most_roots(polynomial: Any, low: Any, high: Any) -> int:
    """Descartes' bound between two points, which are mapped to 0 and infinity."""
    on_unit = fmpq_poly(polynomial)(fmpq_poly([low, high - low])).numer()
    return sign_changes(fmpz_poly(on_unit.coeffs()[::-1])(_SHIFT))
