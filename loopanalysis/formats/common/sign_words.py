"""The words by which edge lists give the sign of a link."""

from __future__ import annotations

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
    "stimulation, stimulates, promotes, enhances, facilitation, facilitates, same, ->",
    EdgeType(-1): "-, n, neg, negative, minus, decrease, decreases, inhibition, inhibits, inhibit, "
    "repression, represses, suppresses, reduces, opposite, -*, -o, -|",
    EdgeType(None): "?, u, unknown, ±",
    EdgeType(0): "z, zero, none, no effect",
    EdgeType(-1, self_only=True): "limiting, self limiting, self limitation, self limit, self limited, "
    "self regulation, self damping",
    EdgeType(-1, -1): "competition, competitive, competes, competes with, -/-, *-*",
    EdgeType(1, 1): "mutualism, mutualistic, +/+, <->",
    PREDATOR_PREY: "predator prey, consumer resource, eats, preys on, feeds on, consumes, <-*",
    PREY_PREDATOR: "prey predator, resource consumer, eaten by, is eaten by, prey of, *->",
}
_TYPES = {word: kind for kind, words in _WORDS.items() for word in words.split(", ")}
_JOINER = re.compile(r"(?<=[a-z])[-_/.\s]+(?=[a-z])")


@lru_cache(maxsize=256)
def edge_type(cell: str) -> EdgeType | None:
    """What a word or a sign means; None if it is a number, or is not known."""
    return _TYPES.get(_JOINER.sub(" ", plain_value(cell).casefold()))
