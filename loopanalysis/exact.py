"""Numbers held exactly, as fractions, and written without loss."""

from __future__ import annotations

import math
import numbers
from decimal import Context, Decimal
from fractions import Fraction
from typing import Any

LARGEST_POWER = 300  # of ten, in the size of any number of a model, so that floating point can hold it
RANGE = f"1e-{LARGEST_POWER} to 1e{LARGEST_POWER}"

_LARGEST = Fraction(10**LARGEST_POWER)
_SMALLEST = 1 / _LARGEST
_SHORT = 30


def exact_number(value: Any) -> Fraction | None:
    """A finite real number as the fraction that its digits spell (0.1 is 1/10); None for anything else."""
    if isinstance(value, numbers.Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    try:
        if isinstance(value, str | bytes) or not math.isfinite(value):
            return None
        return Fraction(str(value) if isinstance(value, numbers.Real) else repr(float(value)))
    except (TypeError, ValueError):
        return None


def in_range(value: Fraction) -> bool:
    """Whether a number is 0, or of a size that a model may hold."""
    return not value or _SMALLEST <= abs(value) <= _LARGEST


def is_whole(value: object) -> bool:
    """Whether this is an integer of Python or NumPy. True and False are not."""
    return isinstance(value, numbers.Integral) and not isinstance(value, bool)


def signum(value: Any) -> int:
    return 1 if value > 0 else -1 if value else 0


def fraction(value: Any) -> Fraction:
    """One of FLINT's rationals as one of Python's."""
    return Fraction(int(value.p), int(value.q))


def to_flint(value: Fraction | int) -> Any:
    import flint

    return flint.fmpq(value.numerator, value.denominator)


def significant(value: Fraction, digits: int) -> Decimal:
    """Rounded to so many significant digits, at any size."""
    return Context(digits).divide(Decimal(value.numerator), Decimal(value.denominator))


def exact_text(value: Fraction) -> str:
    """A number as a decimal where one is exact, else as a fraction.

    >>> [exact_text(Fraction(1, n)) for n in (1, 8, 3, 10**40)]
    ['1', '0.125', '1/3', '1e-40']
    """
    # A denominator of only twos and fives divides this power of ten.
    places = value.denominator.bit_length()
    scaled, remainder = divmod(abs(value.numerator) * 10**places, value.denominator)
    if remainder or not value:
        return str(value)
    while scaled % 10 == 0:
        scaled, places = scaled // 10, places - 1
    decimal = Decimal((value < 0, Decimal(scaled).as_tuple().digits, -places))
    plain = f"{decimal:f}"
    return plain if len(plain) <= _SHORT else min(f"{decimal:e}", str(value), key=len)
