"""The two ways in, a file or text, and the choice of a reader: by content first, then by extension."""

from __future__ import annotations

import os
import re

from loopanalysis.errors import ModelError, QueryError
from loopanalysis.formats import code, foreign
from loopanalysis.formats.common.builder import ModelBuilder
from loopanalysis.formats.common.decoding import read_bytes, unpack
from loopanalysis.formats.common.interface import Format, Source
from loopanalysis.formats.common.matrices import NO_ORIENTATION
from loopanalysis.formats.registry import FORMATS
from loopanalysis.formats.tables import FORMAT as TABLES
from loopanalysis.formats.text import FORMAT as MODEL_TEXT
from loopanalysis.model import Model, Orientation
from loopanalysis.syntax.cleaning import check_length

_OPENS_MARKUP = re.compile(r"^[ \t]*+[{\[<]", re.MULTILINE)


def load(
    path: str | os.PathLike[str],
    *,
    orientation: Orientation | None = None,
    self_limit: bool = False,
    sheet: str | int | None = None,
) -> Model:
    """Read a model file. Its content shows its format, and it may be gzipped.

    Parameters
    ----------
    path : str or path
        Model text, a matrix or an edge list (CSV, TSV, text, xlsx, Markdown or LaTeX), SIF, Dia, Mental
        Modeler, qmm's JSON, GraphML, DOT, or a matrix in R, Python, MATLAB, Mathematica or Maple.
    orientation : "columns" or "rows", optional
        Which of a matrix's sides are the causes. By default, its columns.
    self_limit : bool, optional
        Acts as the line `self-limit: all`.
    sheet : str or int, optional
        A workbook's sheet, by its name or its number from 1.

    Returns
    -------
    Model
        Whatever was merged, skipped or assumed is told in its `notices`.

    Raises
    ------
    ModelError
        With the file, the line and the cause.

    Examples
    --------
    >>> import loopanalysis as la
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "taiga.csv")
    ...     _ = path.write_text(",Hare,Lynx\\nHare,-1,-1\\nLynx,1,0")
    ...     la.load(path)
    <Model: 2 variables, 3 links>
    """
    if not isinstance(path, str | os.PathLike):
        raise QueryError(f"load takes the path of a file, not {type(path).__name__}")
    if not isinstance(sheet, str | int | None) or isinstance(sheet, bool):
        raise QueryError(f"the sheet is a name or a number, not {sheet!r}")
    file = os.fsdecode(path)
    builder = _builder(file, orientation, self_limit)
    try:
        return _read(Source(unpack(read_bytes(file)), builder, orientation, sheet))
    except ModelError as error:
        error.file = file
        raise


def parse(text: str, *, orientation: Orientation | None = None, self_limit: bool = False) -> Model:
    """Read a model from text.

    Parameters
    ----------
    text : str
        What a model file would hold, in any format that is text.
    orientation : "columns" or "rows", optional
        Which of a matrix's sides are the causes. By default, its columns.
    self_limit : bool, optional
        Acts as the line `self-limit: all`.

    Returns
    -------
    Model
        Whatever was merged, skipped or assumed is told in its `notices`.

    Examples
    --------
    >>> import loopanalysis as la
    >>> la.parse("Hare *-> Lynx").link("Lynx", "Hare").sign
    -1
    """
    if not isinstance(text, str):
        raise QueryError(f"parse takes text, not {type(text).__name__}; to read a file, use load")
    builder = _builder(None, orientation, self_limit)
    check_length(text)
    # The text is decoded already, whatever encoding its XML declares.
    data = re.sub(r"\A\ufeff?\s*+<\?xml[^>]*+>", "", text).encode("utf-8", "replace")
    return _read(Source(data, builder, orientation, given_text=text))


def _builder(file: str | None, orientation: object, self_limit: bool) -> ModelBuilder:
    if orientation not in (None, "columns", "rows"):
        raise QueryError(f"the orientation is 'columns' or 'rows', not {orientation!r}")
    builder = ModelBuilder(file)
    if self_limit:
        builder.limit_all()
    return builder


def _read(source: Source) -> Model:
    foreign.refuse_by_mark(source)
    marked = [format for format in FORMATS if format.recognises and format.recognises(source)]
    if source.sheet is not None and not (marked and "sheet" in marked[0].options):
        source.builder.notices.add("the sheet was not used, because the file is not a workbook")
    if marked:
        return _first_model(marked[:1], source)
    foreign.refuse_other_xml(source)
    try:
        return _first_model([format for format in FORMATS if not format.recognises], source)
    except ModelError:
        foreign.refuse_by_suffix(source.suffix)
        # The reader that the extension names can best say what is wrong with a broken start.
        named = [format for format in FORMATS if format.extension == source.suffix]
        if not (named and _OPENS_MARKUP.search(source.text)):
            raise
    return _first_model(named, source)


def _first_model(formats: list[Format], source: Source) -> Model:
    """Model text is strict, so whatever it accepts is model text. Its error stands unless another kind fits."""
    refusal = ModelError("the file holds no model")
    for format in formats:
        if source.orientation and format.recognises and "orientation" not in format.options:
            source.builder.notices.add(NO_ORIENTATION)
        try:
            if model := format.read(source):
                return model
        except ModelError as error:
            if format is TABLES:
                code.refuse_code(source)
            if format is not MODEL_TEXT:
                raise
            refusal = error
    code.refuse_code(source)
    raise refusal
