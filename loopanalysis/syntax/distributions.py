"""Distributions and chances, as people write them."""

from __future__ import annotations

import re
from fractions import Fraction
from typing import Literal

from loopanalysis.errors import ModelError, QueryError
from loopanalysis.model.distribution import Distribution
from loopanalysis.syntax.messages import excerpt
from loopanalysis.syntax.numbers import read_number
from loopanalysis.syntax.phrases import PLAIN_DASHES

_SPAN = r"(\S+) to (\S+)"
_RANGE = re.compile(rf"(?:(uniform|log[- ]?uniform)(?: on| from)? )?{_SPAN}")
_BETA = re.compile(rf"beta ([^\s,]+) ?, ?([^\s,]+)(?: (?:on|from) {_SPAN})?")
_FIXED = re.compile(r"(?:fixed )?(\S+)")
_FORMS = (
    "write '0.2 to 0.5', 'log-uniform 0.001 to 1', 'beta 2, 5 on 0 to 1', or one number for a fixed strength"
)


def parse_distribution(text: str) -> Distribution:
    """Read what would follow `draw:`.

    >>> parse_distribution("0.2 to 0.5").kind, parse_distribution("beta 2, 5").high
    ('uniform', Fraction(1, 1))
    """
    if not isinstance(text, str):
        raise QueryError(f"a distribution is text, such as 'uniform 0.01 to 1', not {type(text).__name__}")
    plain = " ".join(text.translate(PLAIN_DASHES).lower().split())
    if found := _BETA.fullmatch(plain):
        first, second, low, high = _numbers(text, found[1], found[2], found[3] or "0", found[4] or "1")
        return Distribution("beta", low, high, (first, second))
    if found := _RANGE.fullmatch(plain):
        low, high = _numbers(text, found[2], found[3])
        if low == high:
            return Distribution("fixed", low, high)
        return Distribution("log-uniform" if plain.startswith("log") else "uniform", low, high)
    found = _FIXED.fullmatch(plain)
    (value,) = _numbers(text, found[1] if found else "")
    return Distribution("fixed", value, value)


def _numbers(text: str, *words: str) -> list[Fraction]:
    numbers = [number for number in map(read_number, words) if number is not None]
    if len(numbers) < len(words):
        raise ModelError(f"{excerpt(text)} is not a distribution; {_FORMS}")
    return numbers


def read_chance(text: str) -> Fraction | Literal["random"]:
    """A number from 0 to 1, or the word for QPress's rule."""
    if text.lower() == "random":
        return "random"
    chance = read_number(text)
    if chance is None or not 0 <= chance <= 1:
        raise ModelError(f"{excerpt(text)} is not a chance; write a number from 0 to 1, such as 0.3")
    return chance
