"""The two ways in: a file, or text."""

from __future__ import annotations

import os

from loopanalysis.errors import ModelError, QueryError
from loopanalysis.formats.builder import ModelBuilder
from loopanalysis.formats.decoding import clean_text, decode, read_bytes
from loopanalysis.formats.model_text import read_model_text
from loopanalysis.model import Model, Orientation


def load(
    path: str | os.PathLike[str], *, orientation: Orientation | None = None, self_limit: bool = False
) -> Model:
    """Read a model file.

    `orientation` says whether a matrix's "columns" (the default) or its "rows" are the causes.
    `self_limit` acts as the line `self-limit: all`. Whatever was merged or assumed in reading is
    told in the model's `notices`. A fault raises ModelError, with the file, the line and the cause.
    """
    if not isinstance(path, str | os.PathLike):
        raise QueryError(f"load takes the path of a file, not {type(path).__name__}")
    _check_orientation(orientation)
    file = os.fsdecode(path)
    builder = ModelBuilder(file)
    try:
        text = decode(read_bytes(file), builder.notices)
        return _read(text, builder, orientation, self_limit)
    except ModelError as error:
        error.file = file
        raise


def parse(text: str, *, orientation: Orientation | None = None, self_limit: bool = False) -> Model:
    """Read a model from the text of a model file. The options are those of `load`.

    >>> parse("Hare *-> Lynx").link("Lynx", "Hare").sign
    -1
    """
    if not isinstance(text, str):
        raise QueryError(f"parse takes text, not {type(text).__name__}; to read a file, use load")
    _check_orientation(orientation)
    return _read(text, ModelBuilder(), orientation, self_limit)


def _read(text: str, builder: ModelBuilder, orientation: Orientation | None, self_limit: bool) -> Model:
    if self_limit:
        builder.limit_all()
    return read_model_text(clean_text(text, builder.notices), builder, orientation)


def _check_orientation(orientation: object) -> None:
    if orientation not in (None, "columns", "rows"):
        raise QueryError(f"the orientation is 'columns' or 'rows', not {orientation!r}")
