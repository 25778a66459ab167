"""From a file to its bytes and its text, however the user's editor saved it."""

from __future__ import annotations

import codecs
import gzip
import io
import os
import zlib

from loopanalysis.errors import ModelError
from loopanalysis.syntax.cleaning import MAX_BYTES, SAVE_AS_TEXT, TOO_LARGE
from loopanalysis.syntax.messages import Notices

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
)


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
        raise ModelError(TOO_LARGE)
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
        raise ModelError(f"once unpacked, {TOO_LARGE}")
    return data


def decode(data: bytes, notices: Notices) -> str:
    """The text in a file's bytes: Unicode of any kind, else Windows-1252 with a notice."""
    for signature, kind in _SIGNATURES:
        if data.startswith(signature):
            raise ModelError(f"the file is {kind}, not plain text; {SAVE_AS_TEXT}")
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
        raise ModelError(f"{fault}; {SAVE_AS_TEXT}") from None


def _unmarked_utf16(data: bytes) -> str:
    """Every model has arrows or signs, and in UTF-16 their zero bytes all fall on one side."""
    even, odd = data[::2].count(0), data[1::2].count(0)
    if max(even, odd) < max(2 * min(even, odd), len(data) / 20):
        raise ModelError(f"the file is binary, not plain text; {SAVE_AS_TEXT}")
    return "utf-16-le" if odd > even else "utf-16-be"
