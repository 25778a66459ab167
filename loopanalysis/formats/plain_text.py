"""Tells the kinds of plain text apart: model text, Maple commands and tables."""

from __future__ import annotations

import copy
import re

from loopanalysis.errors import ModelError
from loopanalysis.formats.common.builder import ModelBuilder
from loopanalysis.formats.common.matrices import Row
from loopanalysis.formats.maple import is_maple, read_maple
from loopanalysis.formats.tables.cells import is_word
from loopanalysis.formats.tables.delimited import GAPS, MARKS, split_table
from loopanalysis.formats.tables.reader import find_separator, has_header, has_rows_of_entries, read_table
from loopanalysis.formats.text.reader import read_model_text
from loopanalysis.model import Model, Orientation
from loopanalysis.syntax.phrases import PLAIN_DASHES

_MODEL_TEXT = re.compile(
    r"-[>*•]|[<*•]-|[→←↔]|\s(?:-o|o-)\s|^[ \t]*+(?:variables|matrix|self-limit|inputs|outputs)[ ]*+:"
    r"|^[ \t]*+(?:(?:parameters|equilibrium)[ ]*+:|d[^=,;\n]+/[ ]*+dt[ \t]*+=[^,;\n]*+$)",
    re.IGNORECASE | re.MULTILINE,
)
_BLANK_BETWEEN_TABS = re.compile(r"^\t++$", re.MULTILINE)


def read_plain_text(text: str, builder: ModelBuilder, orientation: Orientation | None) -> Model:
    """Model text is strict, so whatever it accepts is model text. Its error stands unless another kind fits."""
    if _BLANK_BETWEEN_TABS.search(text) and not _MODEL_TEXT.search(text) and find_separator(text, ["\t"]):
        # Model text would close up the blank cells.
        return read_table(list(split_table(text, "\t")), builder, orientation)
    try:
        return read_model_text(text, copy.deepcopy(builder), orientation)
    except ModelError:
        if is_maple(text):
            return read_maple(text, builder, orientation)
        if (table := _table(text)) is None:
            raise
    return read_table(table, builder, orientation)


def _table(text: str) -> list[Row] | None:
    like_model_text = bool(_MODEL_TEXT.search(text.translate(PLAIN_DASHES)))
    separator = find_separator(text, MARKS if like_model_text else MARKS + GAPS)
    if separator is None:
        return None
    table = list(split_table(text, separator))
    if has_header(table):
        return table
    if like_model_text:
        return None
    if separator in GAPS and not any(is_word(cell) for row in table for cell in row.cells):
        return None
    return table if has_rows_of_entries(table) or _is_tabular(table, separator) else None


def _is_tabular(table: list[Row], separator: str) -> bool:
    return separator in MARKS and sum(len(row.cells) > 2 for row in table) > 1
