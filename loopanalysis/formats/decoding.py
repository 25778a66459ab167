"""From a file to clean text, however the user's editor saved it."""

from __future__ import annotations

import codecs
import gzip
import io
import os
import re
import unicodedata
import zlib

from loopanalysis.errors import ModelError
from loopanalysis.formats.messages import Notices

MAX_BYTES = 20_000_000

_TOO_LARGE = f"the file is larger than {MAX_BYTES // 1_000_000} MB, which is the limit for a model"
_RESAVE = "save the model as plain text (UTF-8)"

# UTF-32 comes first, because its little-endian mark starts with that of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "UTF-32"),
    (codecs.BOM_UTF32_BE, "UTF-32"),
    (codecs.BOM_UTF16_LE, "UTF-16"),
    (codecs.BOM_UTF16_BE, "UTF-16"),
    (codecs.BOM_UTF8, "UTF-8"),
)
_SIGNATURES = (
    (b"%PDF-", "a PDF"),
    (b"{\\rtf", "rich text (RTF)"),
    (b"\x1f\x8b", "compressed twice"),
    (b"\x89PNG", "a picture"),
    (b"\xff\xd8\xff", "a picture"),
    (b"RDX3\n", "an R workspace"),
    (b"X\n\0\0", "an R object"),
)
_LINE_BREAK = re.compile(r"\r{0,2}\n|[\r\v\x85\u2028\u2029]")
_ODD_SPACE = re.compile(r"[\f\xa0\u1680\u2000-\u200a\u202f\u205f\u3000]")
# The two joiners, U+200C and U+200D, are spelling in Persian and Indic scripts, so they stay.
_INVISIBLE = re.compile(r"[\xad\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]")
_NOT_TEXT = re.compile(r"[\x00-\x08\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def read_bytes(path: str) -> bytes:
    """The contents of a file, up to the limit."""
    if os.path.isdir(path):
        raise ModelError("this is a folder, not a model file")
    try:
        with open(path, "rb") as stream:
            data = stream.read(MAX_BYTES + 1)
    except (FileNotFoundError, NotADirectoryError, ValueError):
        raise ModelError("there is no such file") from None
    except OSError as error:
        raise ModelError(f"the file cannot be read ({error.strerror or error})") from None
    if len(data) > MAX_BYTES:
        raise ModelError(_TOO_LARGE)
    return data


def unpack(data: bytes) -> bytes:
    """The contents of gzipped bytes, up to the limit; any other bytes as they are."""
    if not data.startswith(b"\x1f\x8b"):
        return data
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as stream:
            data = stream.read(MAX_BYTES + 1)
    except (OSError, EOFError, zlib.error):
        raise ModelError(
            "the file is compressed, but is damaged or cut short; save or copy it again"
        ) from None
    if len(data) > MAX_BYTES:
        raise ModelError(f"once unpacked, {_TOO_LARGE}")
    return data


def decode(data: bytes, notices: Notices) -> str:
    """The text in a file's bytes: Unicode of any kind, else Windows-1252 with a notice."""
    for signature, kind in _SIGNATURES:
        if data.startswith(signature):
            raise ModelError(f"the file is {kind}, not plain text; {_RESAVE}")
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return _decode_as(data, encoding, f"the file is marked as {encoding}, but is damaged")
    binary = "the file is binary, not plain text"
    if b"\0" in data:
        return _decode_as(data, _unmarked_utf16(data), binary)
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        notices.add(
            "the file is not UTF-8, so it was read as Windows-1252; "
            "if any name looks wrong, save the file as UTF-8"
        )
        return _decode_as(data, "cp1252", f"{binary}, or is in an encoding that is not known")


def _decode_as(data: bytes, encoding: str, fault: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        raise ModelError(f"{fault}; {_RESAVE}") from None


def _unmarked_utf16(data: bytes) -> str:
    """Every model has arrows or signs, and in UTF-16 their zero bytes all fall on one side."""
    even, odd = data[::2].count(0), data[1::2].count(0)
    if max(even, odd) < max(2 * min(even, odd), len(data) / 20):
        raise ModelError(f"the file is binary, not plain text; {_RESAVE}")
    return "utf-16-le" if odd > even else "utf-16-be"


def check_length(text: str) -> None:
    if len(text) > MAX_BYTES:
        raise ModelError(_TOO_LARGE)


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
        cause = f"the file is binary, not plain text (it holds the code U+{ord(found[0]):04X}); {_RESAVE}"
        raise ModelError(cause, line=text.count("\n", 0, found.start()) + 1)
    if _INVISIBLE.search(text):
        lines = [number for number, line in enumerate(text.split("\n"), 1) if _INVISIBLE.search(line)]
        notices.add("invisible formatting characters were left out", *lines)
        text = _INVISIBLE.sub("", text)
    if not text.strip():
        raise ModelError("the file is empty")
    return unicodedata.normalize("NFC", text)
