"""Finds the table in plain text, and tells a matrix from an edge list."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import islice, pairwise

from loopanalysis.errors import ModelError
from loopanalysis.formats.common.builder import ModelBuilder
from loopanalysis.formats.common.interface import Source
from loopanalysis.formats.common.matrices import NO_ORIENTATION, Row
from loopanalysis.formats.common.sign_words import edge_type
from loopanalysis.formats.common.spreadsheets import plain_value
from loopanalysis.formats.tables.cells import (
    DELIMITERS,
    GAPS,
    Aside,
    filled_rows,
    is_value,
    is_word,
    notice_skipped,
    split_table,
)
from loopanalysis.formats.tables.edge_columns import check_not_misnamed, is_edge_list
from loopanalysis.formats.tables.edge_list import read_edge_list
from loopanalysis.formats.tables.matlab import matlab_table
from loopanalysis.formats.tables.matrix import read_matrix_table
from loopanalysis.formats.tables.matrix_layouts import Header, find_header, has_entries
from loopanalysis.formats.tables.pasted import latex_table, markdown_table, printed_table
from loopanalysis.formats.tables.sif import sif_table
from loopanalysis.model import Model, Orientation
from loopanalysis.syntax.phrases import PLAIN_DASHES

_SIGNS = ("", "0", "1", "-1", "+", "-", "?")
_SAMPLE_ROWS = 100
_SAMPLE_CHARACTERS = 300_000

_MODEL_TEXT = re.compile(
    r"-[>*•]|[<*•]-|[→←↔]|\s(?:-o|o-)\s|\w +-\| +\w|^[ \t]*+(?:variables|matrix|self-limit|inputs|outputs)[ ]*+:"
    r"|^[ \t]*+(?:(?:parameters|equilibrium)[ ]*+:|d[^=,;\n]+/[ ]*+dt[ \t]*+=[^,;\n]*+$)",
    re.IGNORECASE | re.MULTILINE,
)
_INDENTED_CODE = re.compile(r"[=(\[] *\[|\{\{|\\begin\{|\|---")
_BLANK_BETWEEN_TABS = re.compile(r"^\t++$", re.MULTILINE)


class _NoTable(ModelError):
    """Cells that make neither a matrix nor an edge list."""


def read_text_table(source: Source) -> Model | None:
    """The model in text that is a table. Text that looks like model text is one only if it has a header."""
    like_model_text = bool(_MODEL_TEXT.search(source.text.translate(PLAIN_DASHES)))
    separator = _find_separator(source.text, DELIMITERS if like_model_text else DELIMITERS + GAPS)
    if separator is None:
        return None
    table = list(split_table(source.text, separator))
    if has_header(table) or (not like_model_text and _is_table_without_header(table, separator)):
        try:
            return read_table(table, source.builder, source.orientation)
        except _NoTable:
            # Words between spaces are more likely to be faulty model text.
            if separator in DELIMITERS:
                raise
    return None


def read_pasted_table(source: Source) -> Model | None:
    """The model in a table of Markdown or LaTeX, or from the console of R or MATLAB."""
    text, notices = source.text, source.builder.notices
    table = (
        latex_table(text, notices)
        or markdown_table(text)
        or matlab_table(text, notices)
        or printed_table(text)
    )
    return read_table(table, source.builder, source.orientation) if table else None


def read_sif(source: Source) -> Model | None:
    table = sif_table(source.text, source.suffix == ".sif")
    # A table with a header is one, whatever the file is called.
    if not table or any(is_edge_list(_sample(source.text, each)) for each in DELIMITERS + GAPS):
        return None
    source.builder.notices.add("each line was read as a cause, a sign and an effect")
    return read_table(table, source.builder, source.orientation)


def read_tabs_with_blanks(source: Source) -> Model | None:
    """The model in a table that has a row of nothing but tabs."""
    text = source.text
    if not _BLANK_BETWEEN_TABS.search(text) or _MODEL_TEXT.search(text) or _INDENTED_CODE.search(text):
        return None
    if _find_separator(text, ["\t"]):
        return read_table(list(split_table(text, "\t")), source.builder, source.orientation)
    return None


def read_table(table: Sequence[Row], builder: ModelBuilder, orientation: Orientation | None) -> Model:
    asides = [row for row in table if isinstance(row, Aside)]
    table = [row for row in table if not isinstance(row, Aside)]
    notice_skipped(asides, "around the table", builder.notices)
    if not is_edge_list(table):
        if find_header(table) is None:
            check_not_misnamed(table)
        try:
            return read_matrix_table(table, builder, orientation, asides)
        except ModelError:
            if _resembles_matrix(table):
                raise
        raise _NoTable(
            "there is neither a square matrix of signs or numbers, nor a list of links with columns such as "
            "from, to and sign, so this is in no format that is known here"
        )
    if orientation:
        builder.notices.add(NO_ORIENTATION)
    return read_edge_list(table, builder)


def _resembles_matrix(table: Sequence[Row]) -> bool:
    """Whether a fault is worth telling as that of a matrix. Any table of data has rows with numbers."""
    rows = [row for row in table if has_entries(row)]
    if header := find_header(table):
        return bool(rows) or len(header.places) > 2
    width = max((sum(not is_word(cell) for cell in row.cells) for row in rows), default=0)
    labels = [row.cells[0] for row in rows if is_word(row.cells[0])]
    # Rows of signs are meant as a matrix, whatever their shape.
    signs = all(is_word(cell) or plain_value(cell) in _SIGNS for row in rows for cell in row.cells)
    square = len(rows) <= 2 * width and width <= 2 * len(rows) + 1 and len(labels) - len(set(labels)) < 2
    return bool(rows) and (signs or square) and 3 * len(rows) >= len(filled_rows(table)) - 3


def has_header(table: Sequence[Row]) -> bool:
    """Whether names show this to be a matrix or an edge list."""
    return is_edge_list(table) or find_header(table) is not None


def has_rows_of_entries(table: Sequence[Row]) -> bool:
    return any(len(row.cells) > 1 and has_entries(row) for row in table)


def _is_table_without_header(table: Sequence[Row], separator: str) -> bool:
    if separator in GAPS:
        return any(is_word(cell) for row in table for cell in row.cells) and has_rows_of_entries(table)
    return has_rows_of_entries(table) or sum(len(row.cells) > 2 for row in table) > 1


def _find_separator(text: str, separators: Sequence[str]) -> str | None:
    """The one that lays bare a header, else the most signs and numbers. None if there is no table."""
    scores = {each: _score(_sample(text, each), each) for each in separators if each in text}
    best = max(scores, key=scores.__getitem__, default=None)
    return best if best and any(scores[best]) else None


def _score(rows: Sequence[Row], separator: str) -> tuple[int, ...]:
    entries = list(map(_entries, rows))
    # Spaces would find more numbers in a table whose names hold them, as "Age 1" does.
    marked = separator in DELIMITERS and sum(map(bool, entries)) >= min(2, len(rows) - 1) and any(entries)
    # Single spaces may divide the names of the columns, where wider gaps divide the entries.
    headed = any(
        not count and len(row.cells) == below > 1
        for row, (count, below) in zip(rows, pairwise(entries), strict=False)
    )
    header = find_header(rows)
    square = separator in GAPS and header is not None and _is_square(header)
    numbered = bool(rows) and rows[-1].cells[0].startswith("[")
    # Cut at its spaces, a title such as "Effects from prey to predators" would pass for a header.
    listed = is_edge_list(rows) and (separator in DELIMITERS or sum(len(row.cells) > 1 for row in rows) > 1)
    sure = separator in DELIMITERS and (listed or (header is not None and _is_square(header)))
    return sure, listed, marked, square, sum(entries), header is not None, headed and numbered


def _is_square(header: Header) -> bool:
    size = len(header.places)
    full = [row for row in header.below if len(row.cells) == size + 1 and all(map(is_value, row.cells[1:]))]
    return len(full) == size > 1


def _sample(text: str, separator: str) -> list[Row]:
    rows: list[Row] = []
    try:
        for row in islice(split_table(text[:_SAMPLE_CHARACTERS], separator), _SAMPLE_ROWS):
            rows.append(row)
    except ModelError:
        pass  # the wrong separator cuts quotations in two; the right one will tell of its own faults
    return rows


def _entries(row: Row) -> int:
    cells = row.cells if len(row.cells) > 1 else ()
    return sum(not cell or is_value(cell) or edge_type(cell) is not None for cell in cells)
