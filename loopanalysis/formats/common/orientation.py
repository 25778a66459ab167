"""Which way a matrix runs, as the words around it say."""

from __future__ import annotations

import re
from collections.abc import Iterable

from loopanalysis.model import Orientation
from loopanalysis.syntax.messages import Notices, excerpt

CAUSE = r"(?:from|sources?|causes?|drivers?|senders?|effects? of|impacts? of|influencing|affecting)"
EFFECT = r"(?:to|on|targets?|effects?(?: on)?|impacts? on|responses?|receivers?|influenced|affected)"

_NOUN = r"(?: (?:variable|species|node|concept|component|element|factor)s?)?(?: \(?[ij]\)?)?"
_ITS = r"(?:(?:each|the|a) )?(?:\w+ (?:\(?[ij]\)? )?in (?:(?:each|the|a) )?)?"
_ACTS = r"(?:acts? on|acting on|affects?|affecting|influences?|impacts?|causes?|drives?|effects? on|->|→)"
_IS = r" ?(?:are|is|=|:|\(|show|give) ?(?:the )?"
# "Columns are responses to a press" goes on to say something else.
_END = rf"{_NOUN}(?= ?(?:$|[^\w\s])| (?:and|while|rows?|col(?:umn)?s?)\b)"
_DOUBT = re.compile(r"\b(?:not|unlike|transpos\w+|original\w*|instead|whereas|if)\b")


def _pattern(cause: str, effect: str) -> re.Pattern[str]:
    one, other = (rf"\b{side}s?\b{_NOUN}" for side in (cause, effect))
    forms = (
        rf"{one} ?{_ACTS} ?{_ITS}{other}",
        rf"\b(?:effect|impact|influence|action)s? of {_ITS}{one} (?:up)?on {_ITS}{other}",
        rf"\bfrom {_ITS}{one} to {_ITS}{other}",
        rf"{other} (?:(?:is|are) )?(?:affected by|influenced by|acted on by|responds? to) {_ITS}{one}",
        rf"{one}{_IS}(?!effects? of|impacts? of){CAUSE}{_END}|\b{CAUSE} ?(?:\(|in (?:the )?|= ?){one}",
        rf"{other}{_IS}(?:to|targets?|responses?|receivers?){_END}|\b(?:to|targets?) ?\({other}",
    )
    return re.compile("|".join(forms))


_SAYS: dict[Orientation, re.Pattern[str]] = {
    "rows": _pattern("row", "col(?:umn)?"),
    "columns": _pattern("col(?:umn)?", "row"),
}


def said_orientation(
    remarks: Iterable[str], given: Orientation | None, notices: Notices
) -> Orientation | None:
    """The orientation that the user gave, else the one that a title, a note or a comment states."""
    said: dict[Orientation, str] = {}
    doubtful = False
    for remark in remarks:
        words = " ".join(remark[:500].casefold().split())
        for way, pattern in _SAYS.items():
            if ("row" in words or "col" in words) and pattern.search(words):
                said.setdefault(way, remark.strip())
                doubtful = doubtful or bool(_DOUBT.search(words))
    if not said:
        return given
    way, remark = next(iter(said.items()))
    if len(said) == 1 and not doubtful:
        return followed(way, excerpt(remark), given, notices)
    if not given:
        notices.add(f"{excerpt(remark)} leaves it unclear which way the matrix runs, and was not followed")
    return given


def followed(way: Orientation, what: str, given: Orientation | None, notices: Notices) -> Orientation:
    """The user's choice comes before what the file suggests."""
    if way != given:
        used = "but the orientation that you gave was used" if given else "and that was followed"
        what = what if what[0].isalpha() else f"the text {what}"
        notices.add(f"{what} suggests that the {way} are the causes, {used}")
    return given or way
