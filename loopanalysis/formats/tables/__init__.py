"""A matrix or an edge list, in CSV, TSV, columns of text, Markdown, LaTeX, SIF or a workbook."""

from loopanalysis.formats.common.interface import Format
from loopanalysis.formats.tables import edge_list, matrix
from loopanalysis.formats.tables.reader import (
    read_pasted_table,
    read_sif,
    read_tabs_with_blanks,
    read_text_table,
)

FORMAT = Format(read_text_table, writers=(matrix.WRITER, edge_list.WRITER))
PASTED = Format(read_pasted_table)
SIF = Format(read_sif)
TABS_WITH_BLANKS = Format(read_tabs_with_blanks)
