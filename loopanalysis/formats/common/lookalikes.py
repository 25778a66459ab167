"""Names that may be slips: two spellings of one thing, or two things in one name."""

from __future__ import annotations

import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from itertools import combinations

from loopanalysis.syntax.phrases import PLAIN_DASHES

_LONGEST = 60
# Different things, a letter apart.
_DISTINCT = re.compile(
    r"m[ia]cro.*|.*(?:nitr|sul(?:f|ph)|phosph|chlor)[ai][td]es?|m[ou]{2}se|fisher[sy]?|.*(?:al[kc][ae]ne)s?"
)
_JOINER = re.compile(r" *[,;] *| +(?:and|&|\+) +")


def folded(name: str) -> str:
    plain = unicodedata.normalize("NFKC", name.translate(PLAIN_DASHES)).casefold()
    # A final dash is a charge, as in NO3-, and tells two names apart. So does a decimal point.
    return re.sub(r"[\s_'‘’]|-(?!$)|\.(?!\d)", "", plain)


def likely_typos(neighbours: Mapping[str, Collection[str]]) -> Iterator[tuple[str, str]]:
    """Pairs of names that differ by a plural or by one slip in one word. Each name has its `neighbours`."""
    groups = defaultdict(list)
    for name in neighbours:
        key = folded(name)
        if len(key) <= _LONGEST:
            # Two names a slip apart are the same once each has lost a letter at most.
            shorter = (key[:k] + key[k + 1 :] for k in range(len(key)) if key[k].isalpha())
            for form in dict.fromkeys((key, *shorter, *_singulars(key), *_singulars(key[:-1]))):
                groups[form].append(name)
    pairs = (pair for group in groups.values() if len(group) < 10 for pair in combinations(group, 2))
    for first, second in dict.fromkeys(pairs):
        words = _differing_words(first, second)
        if not words:
            continue
        # A slip is seldom made often.
        rare = min(len(neighbours[first]), len(neighbours[second])) <= 2
        if words[0] in _singulars(words[1]) or (rare and _is_slip(*words)):
            yield first, second


def _singulars(word: str) -> list[str]:
    endings = (("s", ""), ("es", ""), ("ies", "y"), ("ves", "f"), ("ae", "a"))
    stems = [word.removesuffix(many) + one for many, one in endings if word.endswith(many)]
    return [stem for stem in stems if len(stem) > 2]


def _differing_words(first: str, second: str) -> tuple[str, str] | None:
    """The one word in which two names differ, the shorter first. PreyA and Prey_B have two words each."""
    one, other = (
        re.findall(r"[^\W\d_]+|\d+|[^\w\s-]", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).casefold())
        for name in (first, second)
    )
    differing = [pair for pair in zip(one, other, strict=False) if pair[0] != pair[1]]
    if len(one) != len(other) or len(differing) != 1 or not "".join(differing[0]).isalpha():
        return None
    short, long = sorted(differing[0], key=len)
    return short, long


def _is_slip(short: str, long: str) -> bool:
    """Short words, and those that start differently, are too often both real: Bear, Boar; biotic, abiotic."""
    same = next((k for k, letter in enumerate(short) if letter != long[k]), len(short))
    if not same or len(short) < 4 or (_DISTINCT.fullmatch(short) and _DISTINCT.fullmatch(long)):
        return False
    one, other = short[same:], long[same:]
    swapped = one[:2] == other[1::-1] and one[2:] == other[2:]
    return one == other[1:] or swapped or (len(short) > 4 and one[1:] == other[1:])


def joined_names(name: str, names: Collection[str]) -> list[str]:
    """The other names that this one lists, if it may be a list. "Cod, adult" beside "Cod" is not one."""
    parts = _JOINER.split(name)
    known = [part for part in parts if part in names]
    alike = len({part[:1].isupper() for part in parts}) == 1 and bool(re.search("[,;]", name))
    return known if len(parts) > 1 and (known == parts or alike) else []
