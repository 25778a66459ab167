"""The words by which edge lists and graphs give the sign of a link."""

from __future__ import annotations

import difflib
import re
from dataclasses import dataclass
from functools import lru_cache

from loopanalysis.formats.common.spreadsheets import plain_value


@dataclass(frozen=True)
class EdgeType:
    """The effect of `from` on `to`, and that of `to` on `from`. 0 is no link, and None an unknown sign."""

    forward: int | None
    backward: int = 0
    self_only: bool = False


PREDATOR_PREY = EdgeType(-1, 1)
PREY_PREDATOR = EdgeType(1, -1)

# P, N, U and Z are QPress's. "Predation" and "+/-" are absent, since they do not say who eats whom.
_WORDS = {
    EdgeType(1): "+, p, pos, positive, plus, increase, increases, activation, activates, activate, "
    "stimulation, stimulates, promotes, enhances, facilitation, facilitates, same, ->, ++, +++, +ve, "
    "stimulate, promote, enhance, facilitate, same direction",
    EdgeType(-1): "-, n, neg, negative, minus, decrease, decreases, inhibition, inhibits, inhibit, "
    "repression, represses, suppresses, reduces, opposite, -*, -o, -|, --, ---, -ve, "
    "repress, suppress, reduce, inhibitory, opposite direction",
    EdgeType(None): "?, u, unknown, ±",
    EdgeType(0): "z, zero, none, no effect",
    EdgeType(-1, self_only=True): "limiting, self limiting, self limitation, self limit, self limited, "
    "self regulation, self damping",
    EdgeType(-1, -1): "competition, competitive, competes, competes with, compete, compete with, -/-, *-*",
    EdgeType(1, 1): "mutualism, mutualistic, +/+, <->",
    PREDATOR_PREY: "predator prey, consumer resource, eats, preys on, feeds on, consumes, <-*, "
    "eat, prey on, feed on, consume",
    PREY_PREDATOR: "prey predator, resource consumer, eaten by, is eaten by, are eaten by, prey of, *->",
}
_TYPES = {word.replace(" ", ""): kind for kind, words in _WORDS.items() for word in words.split(", ")}
_JOINER = re.compile(r"(?<=[a-z])[-_/.\s]+(?=[a-z])")
_BRACKETED = re.compile(r"[(\[] *(.+?) *[)\]]")
_GRADE = r"(?:very)?(?:strong|weak|moderate|medium|slight|high|low)(?:ly)?"
# "Weak positive", "negative (strong)" and "positive effects" are signs. "Negative feedback" is that of a loop.
_GRADED = re.compile(rf"(?:{_GRADE},? ?)?(.+?)(?:effect|influence|link|impact)?s?(?:[ ,(]*{_GRADE}\)?)?")


@lru_cache(maxsize=256)
def edge_type(cell: str) -> EdgeType | None:
    """What a word or a sign means; None if it is a number, or is not known."""
    word = _JOINER.sub("", plain_value(cell).casefold()) if len(cell) < 60 else ""
    if found := _BRACKETED.fullmatch(word):
        word = found[1]
    if word not in _TYPES and (found := _GRADED.fullmatch(word)):
        # Otherwise "Ns" and "high P" would be signs.
        word = found[1] if len(found[1]) > 3 or not found[1].isalpha() else ""
    return _TYPES.get(word)


_LONG_WORDS = {word: kind.forward for word, kind in _TYPES.items() if len(word) > 4 and not kind.backward}
_HEDGED = re.compile(r"[(\[]?([-+])\W*(?:ve|ish)?\W*")


@lru_cache(maxsize=256)
def near_sign(cell: str) -> int | None:
    """The sign that text nearly spells, as "negtive", "inhibitory-ish" and "-?" do. It is never used as one."""
    plain = plain_value(cell).casefold()
    if len(plain) > 60 or edge_type(cell):
        return None
    if found := _HEDGED.fullmatch(plain):
        return int(f"{found[1]}1")
    word = re.sub(rf"[\W_]|{_GRADE}|ish$", "", plain)
    alike = [known for known in _LONG_WORDS if known[0] == word[:1] and word not in ("native", "active")]
    close = difflib.get_close_matches(word, alike, 1, 0.82)
    return _LONG_WORDS[close[0]] if close else {"neg": -1, "pos": 1}.get(word)
