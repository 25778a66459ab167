"""Names as they are read and written, and when they need quotes."""

from __future__ import annotations

import re
import unicodedata

from loopanalysis.errors import ModelError
from loopanalysis.syntax.messages import excerpt
from loopanalysis.syntax.phrases import OPENING, SINGLE_QUOTES, Phrase, quote, unquote

MAX_NAME = 500

_HEADS = r"<>*•"
# Marks that other notations use as heads or signs. Taken into a name, they would lose a link unseen.
_OTHER_HEADS = r"|○●◦∘∙·∗⊣⊢⊸◯⚫⚪"
_MARK = rf"[-+?~!:/\\()\[\]°{_HEADS}{_OTHER_HEADS}]"

_DOUBTS = tuple(
    (re.compile(pattern), doubt)
    for pattern, doubt in (
        (r"[,;]", "could be one name or several"),
        (r"=", "could be a name, or a name with a value"),
        (r"\ufffd", "holds a character that was lost when the file was saved"),
        (rf"[\u2190-\u21ff\u27f0-\u27ff]|--|-[{_HEADS}]|[{_HEADS}]-|\so-(?:\s|$)", "could hold an arrow"),
        (r"\s-\S", "could be a name, or could hold an arrow or a sign"),
        (rf"-\s+[{_HEADS}](?:\s|$)|\s[{_HEADS}]\s+-", "could hold an arrow with a space in it"),
        (rf"^[-+{_HEADS}{_OTHER_HEADS}]|^{_MARK}+(?:\s|$)", "starts with what could be a sign or a head"),
        (rf"[{_HEADS}{_OTHER_HEADS}]$|\s{_MARK}++$", "ends with what could be a sign or a head"),
        (r"[(\[:]\s*+(?:[-+][0-9.]*+|(?i:negative|positive))\s*+[)\]]?$", "ends with what could be a sign"),
        (r"\t", "holds a tab, so it could be one name or several"),
        (rf"^[{SINGLE_QUOTES}].*[{SINGLE_QUOTES}]$", "could be a name with or without its single quotes"),
    )
)

_PLAIN_NAME = re.compile(r"[^\W\d_]\w*(?:[ -]\w+)*")


def read_name(phrase: Phrase) -> str:
    """A name, which needs quotes wherever it could be taken for anything else."""
    name = read_label(phrase)
    if not phrase.quoted:
        for pattern, doubt in _DOUBTS:
            if pattern.search(phrase.shape):
                raise ModelError(f"{phrase} {doubt}; if it is one name, put it in double quotes")
    return name


def checked_name(name: str, line: int | None = None) -> str:
    if len(name) > MAX_NAME:
        raise ModelError(
            f"{excerpt(name)} is too long for a name; the limit is {MAX_NAME} characters", line=line
        )
    return name


def read_label(phrase: Phrase) -> str:
    """Text that is quoted as a whole or not at all, such as the name of a press."""
    checked_name(phrase.text)
    if OPENING in phrase.shape and not phrase.quoted:
        raise ModelError(f"{phrase} is only partly in quotes; put double quotes around the whole name")
    label = unquote(phrase.text) if phrase.quoted else phrase.text
    if not label.strip():
        raise ModelError("a name is missing")
    return label


def write_name(name: str) -> str:
    # A lone o is a head.
    plain = _PLAIN_NAME.fullmatch(name) and "o" not in re.split("[ -]", name.lower())
    return name if plain and unicodedata.is_normalized("NFC", name) else quote(name)
