"""Tells keyword lines from the rest."""

from __future__ import annotations

import difflib
import re
from dataclasses import dataclass

from loopanalysis.errors import ModelError
from loopanalysis.syntax.phrases import PLAIN_DASHES, QUOTATION, Phrase, unquote

_PLAIN = ("title", "variables", "inputs", "outputs", "self-limit", "assume", "matrix", "position")
_OF_EQUATIONS = ("parameters", "equilibrium")
_LABELLED = ("press", "observe", "draw", "chance", "group")
_KEYWORDS = _PLAIN + _OF_EQUATIONS + _LABELLED
# Refused now, so that giving them a meaning later changes no file that opens today.
_RESERVED = ("predictions", "option")

_TITLE = re.compile(r"\s*title\s*:", re.IGNORECASE | re.ASCII)
_TITLE_COMMENT = re.compile(r"(?:^|\s)#(?:\s|$)")
# A name inside a[...] may hold a colon of its own.
_LINKS_AND_COLON = re.compile(r"(?:[^:\[]++|\[[^\[\]]*+\])*+:")


@dataclass(frozen=True)
class KeywordLine:
    """`keyword label: body`. Only some keywords take a label, and it may be empty."""

    keyword: str
    label: Phrase
    body: Phrase
    line: int


def read_title(text: str) -> str | None:
    """The title, if this is a title line. It is free text, so a lone quote or a `#2` is part of it."""
    start = _TITLE.match(text)
    if not start:
        return None
    title = text[start.end() :].strip()
    quotation = QUOTATION.match(title)
    if quotation and title[quotation.end() :].lstrip()[:1] in ("", "#"):
        return unquote(quotation[0])
    return _TITLE_COMMENT.split(title, maxsplit=1)[0].strip()


def read_keyword_line(phrase: Phrase, line: int) -> KeywordLine | None:
    """The parts of a line that starts with a keyword and has a colon; None for any other."""
    head, body = phrase.partition(":")
    if body is None or not head:
        return None
    word = head.shape.split()[0]
    keyword, label = word.lower(), head[len(word) :].strip()
    if keyword in _RESERVED:
        raise ModelError(
            f"this version does not read '{keyword}' lines; if this is a name, put it in double quotes"
        )
    if keyword in _OF_EQUATIONS:
        raise ModelError(
            f"the colon comes straight after '{keyword}'; if this is a name, put it in double quotes"
        )
    if keyword in ("draw", "chance") and (colon := _LINKS_AND_COLON.match(phrase.shape)):
        label, body = phrase[len(word) : colon.end() - 1].strip(), phrase[colon.end() :].strip()
    if keyword in _LABELLED or (keyword in _PLAIN and not label):
        return KeywordLine(keyword, label, body, line)
    return None


def keyword_hint(phrase: Phrase) -> str | None:
    """What is wrong with a line that was likely meant as a keyword line."""
    head, body = phrase.partition(":")
    words = head.text.translate(PLAIN_DASHES).lower().split()
    if not words:
        return None
    if body is None:
        return f"'{words[0]}' needs a colon, as in '{words[0]}: ...'" if words[0] in _KEYWORDS else None
    for guess in ("-".join(words), words[0]):
        if nearest := difflib.get_close_matches(guess[:40], _KEYWORDS, n=1, cutoff=0.7):
            return f"{head} is not a keyword; did you mean '{nearest[0]}:'?"
    return None
