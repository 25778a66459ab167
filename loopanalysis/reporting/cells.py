"""How one prediction or number is shown, in any medium."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import Literal

from loopanalysis.engine.counting.entries import terms_agree

Outcome = Literal["increase", "decrease", "none", "cancel", "unknown"]


def outcome(net: int | Fraction | None, absolute: int | Fraction | None) -> Outcome:
    if absolute == 0:
        return "none"
    if net is None:
        return "unknown"
    return "increase" if net > 0 else "decrease" if net < 0 else "cancel"


def plain_number(value: Fraction) -> int | float:
    """For JSON and CSV, which have no fractions. A number past the range of floating point keeps its sign."""
    if value.denominator == 1 or abs(value) > 1e307:
        return int(value)
    return float(value) or math.ulp(0.0) * (1 if value > 0 else -1)


def share_text(share: float | None, whole: bool = False) -> str:
    """A share to two places. It prints as 1 only if it is `whole`, and as 0 only if it is 0."""
    if share is None:
        return "?"
    if whole or share == 0:
        return f"{share:.0f}"
    return ">0.99" if share >= 0.995 else "<0.01" if share < 0.005 else f"{share:.2f}"


def weight_text(net: int | Fraction | None, absolute: int | Fraction | None, exact: bool) -> str:
    """|net| / absolute, for an entry that has terms."""
    if net is None or not absolute:
        return "?"
    return share_text(
        max(abs(float(net / absolute)), 1e-9) if net else 0, exact and terms_agree(net, absolute)
    )
