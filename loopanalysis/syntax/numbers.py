"""Numbers as people type them, read exactly and within bounds."""

from __future__ import annotations

import re
from fractions import Fraction
from functools import lru_cache

from loopanalysis.errors import ModelError
from loopanalysis.exact import LARGEST_POWER, in_range
from loopanalysis.syntax.messages import excerpt

MAX_DIGITS = 400

DECIMAL = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
NUMBER = re.compile(rf"([+-]?{DECIMAL})(?:/({DECIMAL}))?")


@lru_cache(maxsize=256)
def read_number(text: str) -> Fraction | None:
    """The value of a decimal or of a fraction such as 1/3; None if the text is neither."""
    found = NUMBER.fullmatch(text)
    if not found:
        return None
    if len(text) > MAX_DIGITS:
        raise ModelError(f"the number {excerpt(text)} is longer than {MAX_DIGITS} digits")
    numerator, denominator = _decimal(found[1]), _decimal(found[2] or "1")
    if not denominator:
        raise ModelError(f"{excerpt(text)} divides by zero")
    return within_range(numerator / denominator, text)


def within_range(value: Fraction, text: str) -> Fraction:
    """The value, if floating point can hold it too, as simulations need."""
    if not in_range(value):
        raise _out_of_range(text)
    return value


def _decimal(text: str) -> Fraction:
    # Fraction would work out the power of ten, however long that took.
    if abs(int(text.lower().partition("e")[2] or 0)) > LARGEST_POWER + MAX_DIGITS:
        raise _out_of_range(text)
    return Fraction(text)


def _out_of_range(text: str) -> ModelError:
    limits = f"between 1e-{LARGEST_POWER} and 1e{LARGEST_POWER}"
    return ModelError(f"{excerpt(text)} is out of range; the size of a number lies {limits}")
