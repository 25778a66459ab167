"""The two ways in, a file or text, and the choice of a reader: by content first, then by extension."""

from __future__ import annotations

import os
import re
from pathlib import PurePath

from loopanalysis.errors import ModelError, QueryError
from loopanalysis.formats.common.builder import ModelBuilder
from loopanalysis.formats.common.decoding import decode, read_bytes, unpack
from loopanalysis.formats.common.matrices import NO_ORIENTATION
from loopanalysis.formats.plain_text import read_plain_text
from loopanalysis.model import Model, Orientation
from loopanalysis.syntax.cleaning import check_length, clean_text

_OPENS_MARKUP = re.compile(r"^[ \t]*+[{\[<]", re.MULTILINE)
_ZIP = b"PK\x03\x04"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_MARKS_AND_SPACE = b"\xef\xbb\xbf\xff\xfe \t\r\n"

_XML = re.compile(rb"<[?!A-Za-z]")
_XML_COMMENT = re.compile(rb"<!--.*?(?:-->|\Z)", re.DOTALL)
_XML_ROOT = re.compile(rb"<(?:[\w.-]++:)?([A-Za-z][\w.-]*+)")
_JSON = re.compile(rb"""\{\s*+["}]|\[\s*+\{""")
_KINDS = {b"diagram": ".dia", b"mentalmodeler": ".mmp", b"graphml": ".graphml"}


def load(
    path: str | os.PathLike[str],
    *,
    orientation: Orientation | None = None,
    self_limit: bool = False,
    sheet: str | int | None = None,
) -> Model:
    """Read a model file: model text, a matrix or an edge list (CSV, TSV, text or xlsx), Dia, Mental Modeler,
    qmm's JSON, GraphML or Maple. Any may be gzipped.

    `orientation` says whether a matrix's "columns" (the default) or its "rows" are the causes.
    `self_limit` acts as the line `self-limit: all`. `sheet` picks a workbook's sheet, by name or by its
    number from 1. Whatever was merged or assumed in reading is told in the model's `notices`.
    A fault raises ModelError, with the file, the line and the cause.
    """
    if not isinstance(path, str | os.PathLike):
        raise QueryError(f"load takes the path of a file, not {type(path).__name__}")
    if not isinstance(sheet, str | int | None) or isinstance(sheet, bool):
        raise QueryError(f"the sheet is a name or a number, not {sheet!r}")
    file = os.fsdecode(path)
    builder = _builder(file, orientation, self_limit)
    try:
        return _read_file(unpack(read_bytes(file)), builder, orientation, sheet)
    except ModelError as error:
        error.file = file
        raise


def parse(text: str, *, orientation: Orientation | None = None, self_limit: bool = False) -> Model:
    """Read a model from the text of a model file, in any format. The options are those of `load`.

    >>> parse("Hare *-> Lynx").link("Lynx", "Hare").sign
    -1
    """
    if not isinstance(text, str):
        raise QueryError(f"parse takes text, not {type(text).__name__}; to read a file, use load")
    builder = _builder(None, orientation, self_limit)
    check_length(text)
    # The text is decoded already, whatever encoding its XML declares.
    data = re.sub(r"\A\ufeff?\s*+<\?xml[^>]*+>", "", text).encode("utf-8", "replace")
    if kind := _structured_kind(data):
        return _read_structured(kind, data, builder, orientation)
    return read_plain_text(clean_text(text, builder.notices), builder, orientation)


def _builder(file: str | None, orientation: object, self_limit: bool) -> ModelBuilder:
    if orientation not in (None, "columns", "rows"):
        raise QueryError(f"the orientation is 'columns' or 'rows', not {orientation!r}")
    builder = ModelBuilder(file)
    if self_limit:
        builder.limit_all()
    return builder


def _read_file(
    data: bytes, builder: ModelBuilder, orientation: Orientation | None, sheet: str | int | None
) -> Model:
    if data.startswith(_ZIP):
        from loopanalysis.formats.tables.workbook import read_workbook

        return read_workbook(data, builder, orientation, sheet)
    if data.startswith(_OLD_OFFICE):
        raise ModelError(
            "the file is an old Excel or Word file (.xls, .doc), or a workbook with a password; "
            "save it as .xlsx without a password, or as CSV"
        )
    if sheet is not None:
        builder.notices.add("the sheet was not used, because the file is not a workbook")
    if kind := _structured_kind(data):
        return _read_structured(kind, data, builder, orientation)
    text = clean_text(decode(data, builder.notices), builder.notices)
    try:
        return read_plain_text(text, builder, orientation)
    except ModelError:
        # The reader that the extension names can best say what is wrong with a broken start.
        suffix = PurePath((builder.file or "").lower().removesuffix(".gz")).suffix
        if suffix not in (".json", *_KINDS.values()) or not _OPENS_MARKUP.search(text):
            raise
    return _read_structured(suffix, data, builder, orientation)


def _structured_kind(data: bytes) -> str | None:
    """The usual extension of this XML or JSON; None for anything else."""
    # Without their zero bytes, UTF-16 and UTF-32 spell markup as ASCII does.
    data = data.replace(b"\0", b"").lstrip(_MARKS_AND_SPACE)
    if _JSON.match(data):
        return ".mmp" if re.search(rb'"concepts"\s*+:', data) else ".json"
    root = _XML_ROOT.search(_XML_COMMENT.sub(b"", data)) if _XML.match(data) else None
    if root and root[1].lower() not in _KINDS and (b"</" in data or b"/>" in data):
        raise ModelError(
            f"the file is XML or a web page (<{root[1][:40].decode()}>), but not from Dia, Mental Modeler or "
            "GraphML; if it was downloaded, fetch the raw file, and if it is a table, save it as CSV or .xlsx"
        )
    return _KINDS.get(root[1].lower()) if root else None


def _read_structured(kind: str, data: bytes, builder: ModelBuilder, orientation: Orientation | None) -> Model:
    if orientation:
        builder.notices.add(NO_ORIENTATION)
    if kind == ".dia":
        from loopanalysis.formats.dia import read_dia

        return read_dia(data, builder)
    if kind == ".mmp":
        from loopanalysis.formats.mental_modeler import read_mmp

        return read_mmp(data, builder)
    if kind == ".graphml":
        from loopanalysis.formats.graphml import read_graphml

        return read_graphml(data, builder)
    from loopanalysis.formats.qmm import read_qmm_json

    return read_qmm_json(decode(data, builder.notices).removeprefix("\ufeff"), builder)
