"""Pieces of a line, in which quoted text is hidden from the grammar."""

from __future__ import annotations

import re
import sys
import unicodedata
from dataclasses import dataclass

from loopanalysis.errors import ModelError
from loopanalysis.syntax.messages import excerpt

# Neither can be in clean text, so they can stand for a quotation's first and other characters.
OPENING, QUOTED = "\x01", "\x02"

TYPOGRAPHIC_DASHES = "‐‑‒–—―−﹣－"
PLAIN_DASHES = str.maketrans(dict.fromkeys(TYPOGRAPHIC_DASHES, "-"))
DOUBLE_QUOTES = '"“”„«»'
SINGLE_QUOTES = "'‘’"
TYPOGRAPHIC_MINUS = "a typographic dash was read as a minus sign"

# Single quotes are also apostrophes, so they quote only where no letter touches them from outside.
QUOTATION = re.compile(
    r"""  "(?:[^"]|"")*+"
        | [“”„][^“”"]*+[“”"]
        | "[^“”"]*+”
        | «[^«»]*+»
        | (?<![\w'‘’])['‘][^'‘’#]++['’](?!\w)
    """,
    re.VERBOSE,
)
_QUOTATION_OR_COMMENT = re.compile(rf"{QUOTATION.pattern}|\#", re.VERBOSE)
_HASH_IN_NAME = re.compile(r"#[0-9]|(?<=\S)#\S")
_NOT_TEXT = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_ESCAPE = re.compile(r"\\u\{([0-9a-fA-F]{1,6})\}")


@dataclass(frozen=True)
class Phrase:
    """Text as written, and a `shape` of the same length with quotations blanked and dashes plain."""

    text: str
    shape: str

    def __getitem__(self, part: slice) -> Phrase:
        return Phrase(self.text[part], self.shape[part])

    def __bool__(self) -> bool:
        return bool(self.text)

    def __str__(self) -> str:
        return excerpt(self.text)

    def strip(self) -> Phrase:
        return Phrase(self.text.strip(), self.shape.strip())

    def partition(self, separator: str) -> tuple[Phrase, Phrase | None]:
        """What comes before and after the first separator outside quotes; None after, if there is none."""
        place = self.shape.find(separator)
        if place < 0:
            return self.strip(), None
        return self[:place].strip(), self[place + 1 :].strip()

    def split(self, separator: str) -> list[Phrase]:
        """The pieces between the separators outside quotes."""
        pieces, start = [], 0
        for piece in self.shape.split(separator):
            pieces.append(self[start : start + len(piece)].strip())
            start += len(piece) + 1
        return pieces

    def items(self) -> list[Phrase]:
        """The items of a list with commas, which may end in one."""
        items = self.split(",")
        if len(items) > 1 and not items[-1]:
            items.pop()
        if not all(items):
            raise ModelError("the list has an empty place; write its items with one comma between them")
        return items

    @property
    def quoted(self) -> bool:
        """Whether this is one quotation and nothing else."""
        return self.shape.rstrip(QUOTED) == OPENING

    @property
    def typographic(self) -> bool:
        """Whether there is a typographic dash outside quotes."""
        return any(seen == "-" != written for written, seen in zip(self.text, self.shape, strict=True))


def read_phrase(line: str) -> Phrase:
    """A line without its comment."""
    shape, end = "", len(line)
    for found in _QUOTATION_OR_COMMENT.finditer(line):
        if found[0] == "#":
            end = found.start()
            break
        shape += line[len(shape) : found.start()] + OPENING + QUOTED * (len(found[0]) - 1)
    shape += line[len(shape) : end]
    if shape.strip() and _HASH_IN_NAME.match(line, end):
        raise ModelError(
            "the # could start a comment or be part of a name; "
            "put the name in double quotes, or put a space on each side of the #"
        )
    if any(quote in shape for quote in DOUBLE_QUOTES):
        raise ModelError('a quotation mark has no partner; to have " in a name, quote the name and write ""')
    return Phrase(line[:end], shape.translate(PLAIN_DASHES)).strip()


def unquote(quotation: str) -> str:
    """The text between quotes, in which a doubled " stands for one, and \\u{a0} for that character."""
    return _ESCAPE.sub(_escaped, quotation[1:-1].replace('""', '"'))


def _escaped(escape: re.Match[str]) -> str:
    code = int(escape[1], 16)
    if code > sys.maxunicode or not is_text(chr(code)):
        raise ModelError(f"{escape[0]} is not a character that text can hold")
    return chr(code)


def is_text(text: str) -> bool:
    """Whether text is free of control codes, but for tabs and line breaks, and of broken characters."""
    return not _NOT_TEXT.search(text)


def quote(text: str) -> str:
    """Text in quotes, with an escape for each character that reading would tidy away."""
    composed = unicodedata.is_normalized("NFC", text)
    spelled = (
        each if each.isprintable() and (composed or each.isascii()) else f"\\u{{{ord(each):x}}}"
        for each in text.replace("\\u{", "\\u{5c}u{").replace('"', '""')
    )
    return f'"{"".join(spelled)}"'
