"""Between FLINT's exact numbers, its balls and floats."""

from __future__ import annotations

from typing import Any

from flint import fmpq

_SMALLEST, _LARGEST = 1e-300, 1e300


def ratio(top: int, bottom: int) -> float:
    """A quotient, correctly rounded. Its size is held between 1e-300 and 1e300, so that its sign is exact."""
    try:
        size = abs(top / bottom)
    except OverflowError:
        size = _LARGEST
    if not _SMALLEST < size < _LARGEST:
        size = _LARGEST if size > 1 else _SMALLEST if top else 0.0
    return -size if top and (top > 0) != (bottom > 0) else size


def rounded(value: Any) -> float:
    """The same for a rational of Python's or of FLINT's."""
    return ratio(int(value.numerator), int(value.denominator))


def ends(ball: Any) -> tuple[Any, Any]:
    """The two rationals between which a ball lies."""
    middle, radius = (
        fmpq(mantissa) * fmpq(2) ** int(exponent)
        for mantissa, exponent in (ball.mid().man_exp(), ball.rad().man_exp())
    )
    return middle - radius, middle + radius
