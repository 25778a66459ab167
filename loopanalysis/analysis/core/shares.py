"""A share of random draws, which carries its interval and its count."""

from __future__ import annotations

import math
from collections.abc import Iterable

Z = 1.959964  # the normal 97.5% point


class Share(float):
    """A float from 0 to 1, estimated from draws.

    Attributes
    ----------
    low, high : float
        The ends of its 95% interval.
    draws : int
        The number of draws behind it.

    Examples
    --------
    >>> import loopanalysis as la
    >>> share = la.simulate(la.parse("Hare *-> Lynx\\nself-limit: Hare"), draws=100).positive["Lynx", "Hare"]
    >>> float(share), round(share.low, 2), share.draws
    (1.0, 0.96, 100)
    """

    __slots__ = ("draws", "high", "low")
    low: float
    high: float
    draws: int

    def __new__(cls, value: float, low: float = 0.0, high: float = 1.0, draws: int = 0) -> Share:
        share = super().__new__(cls, value)
        share.low, share.high, share.draws = low, high, draws
        return share

    def __reduce__(self) -> tuple[type[Share], tuple[float, float, float, int]]:
        return Share, (float(self), self.low, self.high, self.draws)

    def __repr__(self) -> str:
        return f"{float(self):.4g} ({self.low:.4g} to {self.high:.4g}; {self.draws:,} draws)"


def share(count: int, draws: int) -> Share | None:
    """count / draws with Wilson's interval; None with no draws."""
    if not draws:
        return None
    count, draws = int(count), int(draws)
    centre, width = count + Z**2 / 2, Z * math.sqrt(count * (draws - count) / draws + Z**2 / 4)
    low, high = (centre - width) / (draws + Z**2), (centre + width) / (draws + Z**2)
    return Share(count / draws, low if count else 0.0, high if count < draws else 1.0, draws)


def log_product(factors: Iterable[tuple[Share, int]]) -> tuple[float, float, float]:
    """A product of independent shares, each to the power 1 or -1, and the ends of its interval.

    The shares' own intervals are combined in quadrature on a log scale. With a share of 0, their ends multiply.
    """
    ends = [
        (s, s.low, s.high) if power > 0 else (_inverse(s), _inverse(s.high), _inverse(s.low))
        for s, power in factors
    ]
    value, low, high = (math.prod(end[k] for end in ends) for k in range(3))
    if not 0 < value < math.inf:
        return value, low, high
    below, above = (math.hypot(*(math.log(end[k] / end[0]) for end in ends)) for k in (1, 2))
    return value, value / math.exp(below), value * math.exp(above)


def complement(of: Share) -> Share:
    return Share(1 - of, 1 - of.high, 1 - of.low, of.draws)


def _inverse(value: float) -> float:
    return 1 / value if value else math.inf
