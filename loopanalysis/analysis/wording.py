"""Numbers and lists in words, for reasons and messages."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

from loopanalysis.model import Link


def count_text(count: int | Fraction | None, digits: int = 15, figures: int = 3) -> str:
    """A count in full, or rounded to a few `figures` where it has more `digits` than that."""
    if count is None:
        return "?"
    if abs(count) < 10**digits:
        return f"{int(count):,}" if count == int(count) else f"{float(count):g}"
    return f"{Decimal(int(count)):.{figures - 1}e}".replace("e+", "e")


def plural(count: int, noun: str) -> str:
    return f"{count_text(count)} {noun}{'' if count == 1 else 's'}"


def listing(names: Sequence[str], most: int = 8) -> str:
    """The names in a sentence; past `most`, the first few and how many more."""
    if names and all(name.isdecimal() for name in names):
        names = [f"variable{'s' * (len(names) > 1)} {names[0]}", *names[1:]]
    if len(names) > most:
        return f"{', '.join(names[: most - 1])} and {len(names) - most + 1} more"
    return " and ".join(part for part in (", ".join(names[:-1]), *names[-1:]) if part)


def link_in_words(link: Link) -> str:
    if link.source == link.target:
        return (
            f"{link.source} {'limits' if link.sign == -1 else 'increases' if link.sign else 'acts on'} itself"
        )
    return f"{link.source} {'decreases' if link.sign == -1 else 'increases' if link.sign else 'acts on'} {link.target}"


def percent_places(share: float) -> int:
    """Enough decimal places that a percentage prints as 0 or 100 only if it is."""
    nearest = 100 * min(share, 1 - share)
    return next((places for places in range(1, 9) if nearest + 1e-12 >= 10 ** (1 - places)), 2)
