"""Which way a matrix runs, as the words around it say."""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import cache
from itertools import pairwise

from loopanalysis.model import Orientation
from loopanalysis.syntax.messages import Notices, excerpt

CAUSE = r"(?:from|sources?|causes?|drivers?|senders?|effects? of|impacts? of|influencing|affecting)"
EFFECT = r"(?:to|on|targets?|effects?(?: on)?|impacts? on|responses?|receivers?|influenced|affected)"

_JOINED = 200

_THING = r"(?:variable|species|node|concept|component|element|factor|group|population)s?"
_NOUN = rf"(?: {_THING})?(?: \(?[ij]\)?)?"
_ITS = rf"(?:(?:each|the|a) )?(?:\w+ (?:\w+ |\([ij]\) )?in (?:(?:each|the|a) )?|{_THING} )?"
_INFLUENCE = r"\b(?:effect|impact|influence|action)s?"
_ACTS = r"(?:acts? on|acting on|affects?|affecting|influences?|impacts?|causes?|drives?|effects? on|->|→)"
_IS = r" ?(?:are|is|=|:|\(|show|give) ?(?:the )?"
# "Columns are responses to a press" goes on to say something else.
_END = rf"{_NOUN}(?= ?(?:$|[^\w\s])| (?:and|while|rows?|col(?:umn)?s?)\b)"
_DOUBT = re.compile(r"\b(?:not|unlike|transpos\w+|original\w*|instead|whereas|if)\b")


@cache  # slow to compile, and most files never need it
def _pattern(cause: str, effect: str) -> re.Pattern[str]:
    one, other = (rf"\b{side}s?\b{_NOUN}" for side in (cause, effect))
    forms = (
        rf"{one} ?{_ACTS} ?{_ITS}{other}",
        rf"{_INFLUENCE} (?:of|from|by|that) {_ITS}{one} (?:has |have )?(?:up)?on {_ITS}{other}",
        rf"{_INFLUENCE} (?:up)?on {_ITS}{other} (?:of|from|by|due to) {_ITS}{one}",
        rf"\b(?:responses?|reactions?|sensitivity) (?:of|by|in) {_ITS}{other} to {_ITS}{one}",
        rf"\b(?:responses?|reactions?) to {_ITS}{one} (?:of|by) {_ITS}{other}",
        rf"\bfrom {_ITS}{one} (?:on)?to {_ITS}{other}|\bto {_ITS}{other} from {_ITS}{one}",
        rf"{other} (?:(?:is|are) )?(?:(?:affected|influenced|impacted|driven|caused|acted on) by"
        rf"|respon(?:ds?|ses?) to|depends? on) {_ITS}{one}",
        rf"{one}{_IS}(?!effects? of|impacts? of){CAUSE}{_END}|\b{CAUSE} ?(?:\(|in (?:the )?|= ?){one}",
        rf"{other}{_IS}(?:to|targets?|responses?|receivers?){_END}|\b(?:to|targets?) ?\({other}",
    )
    return re.compile("|".join(forms))


_SAYS: dict[Orientation, tuple[str, str]] = {
    "rows": ("row", "col(?:umn)?"),
    "columns": ("col(?:umn)?", "row"),
}


# An entry's indices, of which the first is its row: (i, j), [i][j], a_ij.
_INDICES = re.compile(
    r"[(\[{] ?([b-z])(?: ?[,;] ?| |\]\[)([b-z]) ?[)\]}]|(?:_\{?|\b[^\W\d]|\b(?:entry|element|cell) )([ij]),? ?([ij])\b"
)
_LETTERED = re.compile(r"\b(row|col(?:umn)?)s? \(?([b-z])\b\)?")
_NO_SIDE = re.compile(r"water.col\w*|row.crop|rows? (?:and|&) col\w*|col\w* (?:and|&) rows?")
_SIDES = re.compile(
    r"\b(?:rows|columns|cols|(?:each|the|of|on|by) (?:row|column)\b(?! ?[0-9]))\b|\brow\b.*\bcol(?:umn)?\b"
    r"|\bcol(?:umn)?\b.*\brow\b|\bi\b.*\bj\b|\bj\b.*\bi\b|\b(?:left|side)\b.*\btop\b|\btop\b.*\b(?:left|side)\b"
)
_ACTION = re.compile(
    r"\b(?:[ae]ffect|impact|influenc|act(?:s|ed|ing|ion|or)?\b|caus|respon|driv|depend|source|target|donor|recipient"
    r"|receiv|eat)|->|<-|[→←]|\b(?:row|col(?:umn)?)s? (?:to|on|by|from|vs\.?) (?:row|col)"
)


def _words(remark: str) -> str:
    """The remark in plain words, with row and column for the letters that stand for them."""
    words = _NO_SIDE.sub("", " ".join(remark[:500].casefold().replace("$", "").split()))
    sides = {}
    # Beside a_ij, an a_ji leaves it open which is spoken of.
    if len(pairs := {"".join(groups) for groups in _INDICES.findall(words)}) == 1:
        sides = dict(zip(pairs.pop(), ("row", "column"), strict=True))
        words = _INDICES.sub(" ", words)
    sides |= {letter: side for side, letter in _LETTERED.findall(words)}
    words = re.sub(r"\b[b-z]\b", lambda letter: sides.get(letter[0], letter[0]), _LETTERED.sub(r"\1", words))
    return " ".join(words.split())


def stated_ways(remark: str) -> list[Orientation]:
    words = _words(remark)
    ways = _SAYS.items() if "row" in words or "col" in words else ()
    return [way for way, sides in ways if _pattern(*sides).search(words)]


def hints_at_orientation(remark: str) -> bool:
    if not re.search(r"row|col|top|transpos|[(\[{_]|j\b", remark[:500].casefold()):
        return False
    words = _words(remark)
    return bool(
        "transpos" in words or (_ACTION.search(words) and _SIDES.search(words)) or stated_ways(remark)
    )


def said_orientation(
    remarks: Iterable[str], given: Orientation | None, notices: Notices
) -> Orientation | None:
    """The orientation that the user gave, else the one that a title, a note or a comment states."""
    lines = list(dict.fromkeys(filter(None, map(str.strip, remarks))))
    # A sentence may run over two lines.
    joined = [f"{first} {second.lstrip('#% ')}" for first, second in pairwise(lines[:_JOINED])]
    hints = list(filter(hints_at_orientation, lines))
    said = [(way, each) for each in hints for way in stated_ways(each)]
    said = said or [(way, each) for each in joined for way in stated_ways(each)]
    if len({way for way, _ in said}) == 1 and not any(_DOUBT.search(each.casefold()) for _, each in said):
        return followed(said[0][0], excerpt(said[0][1]), given, notices)
    if (said or hints) and not given:
        notices.add(
            f"the text {excerpt(said[0][1] if said else hints[0])} leaves it unclear which way the matrix runs, "
            "so each column was read as acting on each row; if the rows are the causes, give --orientation rows"
        )
    return given


def followed(way: Orientation, what: str, given: Orientation | None, notices: Notices) -> Orientation:
    """The user's choice comes before what the file suggests."""
    if way != given:
        used = "but the orientation that you gave was used" if given else "and that was followed"
        what = what if what[0].isalpha() else f"the text {what}"
        notices.add(f"{what} suggests that the {way} are the causes, {used}")
    return given or way
