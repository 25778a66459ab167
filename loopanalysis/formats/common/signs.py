"""The one rule by which a row of a table, or an edge of a graph, gets its sign from its fields."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache

from loopanalysis.errors import ModelError
from loopanalysis.exact import signum
from loopanalysis.formats.common.sign_words import (
    PREDATOR_PREY,
    PREY_PREDATOR,
    EdgeType,
    edge_type,
    near_sign,
)
from loopanalysis.formats.common.spreadsheets import plain_value
from loopanalysis.model import Link
from loopanalysis.syntax.messages import Notices, excerpt
from loopanalysis.syntax.numbers import read_number
from loopanalysis.wording import SIGN_WORDS

# In order of trust. Types and labels often hold something else, so they count only where they spell a sign.
SIGNS = ("sign", "polarity")
TYPES = ("type", "effect", "interaction", "influence", "relationship", "relation", "direction")
LABELS = ("label",)
WEIGHTS = ("strength", "weight", "value", "coefficient", "magnitude")

MUTUAL = frozenset({"mutual", "bidirectional", "both"})
BOTH_SIGNS = frozenset({EdgeType(1), EdgeType(-1)})

# The name of a field, and its text.
Field = tuple[str, str]

_PREFIX = re.compile(r"^(?:edge|link|interaction|effect|relationship|node)(?=[a-z]{2})")
_SUFFIX = re.compile(r"(?<=[a-z]{2})(?:node|variable|var|concept|component|species|name|id)$")
_OF_A_LINK = re.compile(
    r"^(?:connection|arrow|arc|causal|relation|influence)(?=[a-z]{4})|of(?:the)?(?:link|edge|effect|interaction)$"
)
_NEGATIVE = re.compile(
    r"\b(?:neg(?:ative(?:ly)?)?|minus|inhibit\w*|decreas\w+|reduc\w+|suppress\w*|opposite|inverse\w*|"
    r"(?P<either>compet\w+|predat\w+))\b|^-(?![\w-]*[a-z]{3})|[(\[]-|\s-$"
)


def field_key(name: str) -> str:
    """A field's name without case, punctuation, or a word such as link or node."""
    return _SUFFIX.sub("", _PREFIX.sub("", re.sub(r"[\W_]", "", name.casefold())))


@lru_cache(maxsize=256)
def loose_key(name: str) -> str:
    """The same in the singular, so that `Connection types` is a type too."""
    singular = re.sub(r"(?<!spec)ies$", "y", name.casefold().strip())
    singular = singular if singular.endswith("species") else singular.removesuffix("s")
    return _OF_A_LINK.sub("", field_key(_OF_A_LINK.sub("", re.sub(r"[\W_]", "", singular))))


def number_in(text: str) -> Fraction | None:
    return read_number(plain_value(text))


def signed_type(text: str) -> EdgeType | None:
    """What a field that is meant for signs says."""
    number = number_in(text)
    return edge_type(text) if number is None else EdgeType(signum(number))


def spelled_type(text: str) -> EdgeType | None:
    """What a field that may hold anything says. A number without + or - may be only a size, or a count."""
    plain = plain_value(text).strip("()[] ")
    kind = signed_type(plain) if plain.startswith(("+", "-")) else None
    kind = kind or edge_type(text)
    return kind if kind and kind.forward != 0 else None


def spells_signs(texts: Collection[str]) -> bool:
    """Whether these are signs, but for a few slips. Lone letters may be codes, and lone dashes blanks."""
    plain = {plain_value(text) for text in texts if text}
    if {"1", "-1"} in (plain, {text.removesuffix(".0") for text in plain}):
        return True
    known = {
        text: kind for text in plain if not (len(text) == 1 and text.isalpha()) and (kind := edge_type(text))
    }
    if not any(kind.forward for text, kind in known.items() if text not in ("-", "--")):
        return False
    others = [text for text in plain if text not in known and not near_sign(text)]
    return not others or (set(known.values()) >= BOTH_SIGNS and 2 * len(others) < len(plain))


def agreed_type(said: Sequence[tuple[str, EdgeType | None]]) -> EdgeType | None:
    """The first of the types that the texts give, if no other has the opposite sign."""
    given = [(text, kind) for text, kind in said if kind]
    if not given:
        return None
    first, kind = given[0]
    for text, other in given[1:]:
        # A type such as predator-prey often stands beside both of its links, and so fits either sign.
        if not other.backward and {kind.forward, other.forward} == {1, -1}:
            raise ModelError(
                f"{excerpt(first)} and {excerpt(text)} give the link opposite signs; make them agree"
            )
    return kind


def check_unlabelled(texts: Sequence[str], spelled: Collection[EdgeType | None], drawn: bool = False) -> str:
    """For a link that spells no sign where others have `spelled` theirs: an error, or the end of a notice.

    Where both signs are spelled, a weight above 0 is only a size. An arrow that is `drawn` is still a sign.
    """
    text = next(filter(near_sign, texts), next(filter(None, texts), ""))
    found = f"{excerpt(text)}, which is no sign that is known here," if text else "no sign,"
    found = f"has {found} though other links spell theirs"
    if near_sign(text) == -1 or (not drawn and BOTH_SIGNS.issubset(spelled)):
        raise ModelError(f"the link {found}; write + or - as they do, or ? if its sign is unknown")
    return f"{found}, and was read as positive; if that is wrong, label it with -"


def notice_passed_over(
    fields: Iterable[Field],
    sign: int | None,
    assumed: bool,
    notices: Notices,
    line: int | None = None,
    advice: str = "give its sign under the name 'sign'",
) -> None:
    """Tell of each field that points to another sign. Where the sign was only `assumed`, a hint is enough."""
    for name, text in fields:
        key = loose_key(name)
        known = key in SIGNS + TYPES + LABELS + WEIGHTS
        # N and P may be nutrients, and a dash a blank.
        if len(text) == 1 and key not in SIGNS + TYPES and (text.isalpha() or not (known or assumed)):
            continue
        kind = spelled_type(text) if known else edge_type(text)
        opposed = kind and kind.forward and sign not in (kind.forward, kind.backward)
        opposed = opposed or ((known or assumed) and near_sign(text) not in (None, sign))
        hint = _NEGATIVE.search(plain_value(text).casefold()) if sign == 1 and not kind else None
        # Predation names both of its links, so it is a hint only where nothing gave the sign.
        if opposed or (hint and (assumed or (known and not hint["either"])) and not number_in(text)):
            notices.add(
                f"{excerpt(text)} in {excerpt(name)} looks like a sign, but was not used, and the link was "
                f"read as {SIGN_WORDS[sign]}; if that is wrong, {advice}",
                line,
            )


def both_ways(link: Link, kind: EdgeType, notices: Notices, line: int | None = None) -> list[Link]:
    """The two links of a type such as competition."""
    if link.source == link.target:
        if kind.forward != kind.backward:
            raise ModelError(f"{link.source!r} feeds on itself, which has no one sign; write + or -")
        return [link]
    if link.strength or link.symbol:
        notices.add("one value cannot serve the two links of a row, so it was not used", line)
    link = replace(link, strength=None, symbol=None, paired=True)
    return [link, replace(link, source=link.target, target=link.source, sign=kind.backward)]


def two_way_meaning(link: Link, kind: EdgeType) -> str:
    verb = {PREDATOR_PREY: "eats", PREY_PREDATOR: "is eaten by"}.get(kind)
    each = "increase" if kind.backward > 0 else "decrease"
    meaning = f"{verb} {link.target!r}" if verb else f"and {link.target!r} {each} each other"
    return f"{link.source!r} {meaning}"


def mutual(kind: EdgeType) -> EdgeType:
    """Kumu's mutual connection is one sign in both directions."""
    if kind.forward is None:
        raise ModelError("the link is mutual, but its sign is unknown; give each direction on its own")
    return kind if kind.backward else EdgeType(kind.forward, kind.forward)
