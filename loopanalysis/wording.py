"""Sentences that keep their notation apart from their words, and numbers and lists in words."""

from __future__ import annotations

import difflib
import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction

SIGN_WORDS = {-1: "negative", 1: "positive", None: "of unknown sign"}


_FLAG = re.compile(r"(?<![\w-])(--[a-z][a-z-]*)")


class Span(str):
    """Text with a structure. As a string it is its plain reading; a writer follows its `kind` and `parts`.

    A part is another span, or a bare string, which is only ever text. So a name is never taken for notation,
    and a span that an f-string has flattened loses its looks and nothing more.
    """

    kind: str
    parts: tuple[str, ...]

    def __new__(cls, plain: str, kind: str = "text", parts: Iterable[str] = ()) -> Span:
        span = super().__new__(cls, plain)
        span.kind, span.parts = kind, tuple(parts)
        return span


def span(kind: str, *parts: str) -> Span:
    return Span("".join(parts), kind, parts)


def say(sentence: str, *parts: str) -> Span:
    """Our own words, with a part for each {}. Users' text goes in as a part, never in the sentence."""
    pieces: list[str] = []
    for words, part in zip(sentence.split("{}"), (*parts, ""), strict=True):
        pieces += [span("code", piece) if k % 2 else piece for k, piece in enumerate(_FLAG.split(words))]
        pieces.append(part)
    return span("text", *filter(None, pieces))


def joined(separator: str, parts: Iterable[str]) -> Span:
    return span("text", *[piece for part in parts for piece in (separator, part)][1:])


def indexed(letters: str, index: int | str) -> Span:
    """Notation such as F_3."""
    return Span(f"{letters}_{index}", "subscript", (span("notation", letters), span("notation", str(index))))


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
    *first, last = (
        [*items[: most - 1], f"{len(items) - most + 1} more"] if len(items) > most else items or [""]
    )
    return say("{} and {}", joined(", ", first), last) if first else last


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
