"""Every format. Those that know a file by a mark are asked first, then those of plain text, in this order."""

from loopanalysis.formats import code, dia, dot, graphml, maple, mental_modeler, qmm, tables, text
from loopanalysis.formats.tables import workbook

FORMATS = (
    tables.TABS_WITH_BLANKS,  # model text would close up the blank cells
    text.FORMAT,
    maple.FORMAT,
    tables.PASTED,
    code.FORMAT,
    tables.SIF,
    tables.FORMAT,  # takes any text that has columns
    workbook.FORMAT,
    dia.FORMAT,
    mental_modeler.FORMAT,
    qmm.FORMAT,  # takes any JSON
    graphml.FORMAT,
    dot.FORMAT,
)
WRITERS = {writer.name: writer for format in FORMATS for writer in format.writers}
