"""Text with one spelling of each line break, space and accent, however the user's editor saved it."""

from __future__ import annotations

import re
import unicodedata

from loopanalysis.errors import ModelError
from loopanalysis.syntax.messages import Notices

MAX_BYTES = 20_000_000
TOO_LARGE = f"the file is larger than {MAX_BYTES // 1_000_000} MB, which is the limit for a model"
SAVE_AS_TEXT = "save the model as plain text (UTF-8)"
_LINE_BREAK = re.compile(r"\r{0,2}\n|[\r\v\x85\u2028\u2029]")
_ODD_SPACE = re.compile(r"[\f\xa0\u1680\u2000-\u200a\u202f\u205f\u3000]")
# The two joiners, U+200C and U+200D, are spelling in Persian and Indic scripts, so they stay.
_INVISIBLE = re.compile(r"[\xad\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]")
_NOT_TEXT = re.compile(r"[\x00-\x08\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def check_length(text: str) -> None:
    if len(text) > MAX_BYTES:
        raise ModelError(TOO_LARGE)


def clean_cell(text: str) -> str:
    """A workbook's text, spelled as it would be in a clean text file."""
    text = _ODD_SPACE.sub(" ", _LINE_BREAK.sub("\n", text))
    return unicodedata.normalize("NFC", _NOT_TEXT.sub(" ", _INVISIBLE.sub("", text)))


def clean_text(text: str, notices: Notices) -> str:
    """Text with one kind of line break, one kind of space and one spelling of each accent."""
    check_length(text)
    # Old Windows tools end a file with Ctrl-Z.
    text = text.removeprefix("\ufeff").removesuffix("\x1a")
    text = _ODD_SPACE.sub(" ", _LINE_BREAK.sub("\n", text))
    if found := _NOT_TEXT.search(text):
        cause = (
            f"the file is binary, not plain text (it holds the code U+{ord(found[0]):04X}); {SAVE_AS_TEXT}"
        )
        raise ModelError(cause, line=text.count("\n", 0, found.start()) + 1)
    if _INVISIBLE.search(text):
        lines = [number for number, line in enumerate(text.split("\n"), 1) if _INVISIBLE.search(line)]
        notices.add("invisible formatting characters were left out", *lines)
        text = _INVISIBLE.sub("", text)
    if not text.strip():
        raise ModelError("the file is empty")
    return unicodedata.normalize("NFC", text)
