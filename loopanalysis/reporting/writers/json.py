"""A report's data as JSON, with a line for each key."""

from __future__ import annotations

import json
import math
import sys
from collections.abc import Mapping
from fractions import Fraction
from typing import Any


def to_json(data: Mapping[str, Any]) -> str:
    # Hurwitz determinants of long chains have more digits than Python prints by default.
    digits = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    try:
        lines = (
            f"{json.dumps(key)}: {json.dumps(value, default=plain_number)}" for key, value in data.items()
        )
        return "{" + ",\n ".join(lines) + "}\n"
    finally:
        sys.set_int_max_str_digits(digits)


def plain_number(value: Fraction) -> int | float:
    """For JSON and CSV, which have no fractions. A number past the range of floating point keeps its sign."""
    if value.denominator == 1 or abs(value) > 1e307:
        return int(value)
    return float(value) or math.ulp(0.0) * (1 if value > 0 else -1)
