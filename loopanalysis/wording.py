"""Numbers and lists in words, for reasons and messages."""

from __future__ import annotations

import difflib
from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction

SIGN_WORDS = {-1: "negative", 1: "positive", None: "of unknown sign"}


def count_text(count: int | Fraction | None, digits: int = 15, figures: int = 3) -> str:
    """A count in full, or rounded to a few `figures` where it has more `digits` than that."""
    if count is None:
        return "?"
    if abs(count) < 10**digits:
        return f"{int(count):,}" if count == int(count) else f"{float(count):g}"
    return f"{Decimal(int(count)):.{figures - 1}e}".replace("e+", "e")


def plural(count: int, noun: str, many: str = "") -> str:
    """A count with its noun: 1 row, 2 rows."""
    return f"{count_text(count)} {noun if count == 1 else many or noun + 's'}"


def some_of(items: Sequence[str], most: int = 8) -> str:
    """The items in a sentence; past `most`, the first few and how many more."""
    if len(items) > most:
        return f"{', '.join(items[: most - 1])} and {len(items) - most + 1} more"
    return " and ".join(part for part in (", ".join(items[:-1]), *items[-1:]) if part)


def listing(names: Sequence[str], most: int = 8) -> str:
    """The same for names of variables, which may be bare numbers."""
    if names and all(name.isdecimal() for name in names):
        names = [f"variable{'s' * (len(names) > 1)} {names[0]}", *names[1:]]
    return some_of(names, most)


def capitalised(text: str) -> str:
    """Unlike `str.capitalize`, this leaves the names further on as they are."""
    return text[:1].upper() + text[1:]


def effect(source: str, target: str) -> str:
    """A link, for a message."""
    return f"the effect of {source!r} on {target!r}"


def did_you_mean(name: str, known: Iterable[str], cutoff: float) -> str:
    """A hint to end a message with, if a known name is that near; else nothing."""
    folded = {other.casefold(): other for other in known}
    nearest = difflib.get_close_matches(name.casefold(), folded, n=1, cutoff=cutoff)
    return f"; did you mean {folded[nearest[0]]!r}?" if nearest else ""


def percent_places(share: float) -> int:
    """Enough decimal places that a percentage prints as 0 or 100 only if it is."""
    nearest = 100 * min(share, 1 - share)
    return next((places for places in range(1, 9) if nearest + 1e-12 >= 10 ** (1 - places)), 2)
