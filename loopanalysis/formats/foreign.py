"""Files of other programs, which are not read, and how to get a model out of each."""

from __future__ import annotations

import re

from loopanalysis.errors import ModelError
from loopanalysis.formats.common.interface import Source

_LIST = "in a CSV file with the columns from, to and sign (+ or -)"
_VENSIM = (
    "a Vensim model; its Document tool lists the causes of each variable. "
    f"Write them, with the polarity of each arrow, {_LIST}"
)
_R_DATA = (
    "R data (.RData, .rda or .rds); open it in R with load() or readRDS(), and save the matrix or the table of "
    'edges with write.csv(x, "model.csv")'
)
_JSON = rb"\A\{.*?"
_MARKS = (
    (
        rb"\A\xd0\xcf\x11\xe0",
        "an old Excel or Word file (.xls, .doc), or a workbook with a password; "
        "save it as .xlsx without a password, or as CSV",
    ),
    (rb"\A(?:RD[XAB][23]\r?\n|X\n[\x02\x03][\x01-\x09]|A\r?\n[23]\r?\n[0-9]{6}\r?\n)", _R_DATA),
    (rb"\A\{UTF-8\}|\n\\\\\\---/// Sketch information", _VENSIM),
    (
        rb"\A(?:https?://[^\s?]*+\?(?:\w++=\w*+&)*+data=(?:\[|%5B){3}|\[\[\[[0-9]+,[-0-9.,]+(?:%22|\"))",
        f"a LOOPY diagram, and LOOPY exports no table; write its arrows {_LIST}",
    ),
    (
        _JSON + rb'"mapTitle"\s*:',
        "a PRSM map, whose signs are only the names of its styles; in PRSM, save it as Excel, "
        "add a column named sign (+ or -) to the sheet of links, and open that workbook",
    ),
    (
        _JSON + rb'"connections"\s*:\s*\[',
        "JSON with connections, as Kumu writes it; in Kumu, export the project as .xlsx, and open that",
    ),
    (
        rb"\A(?:Creator[^\n]*+\n\s*+)?(?:Version[^\n]*+\n\s*+)?graph\s*+\[\s",
        "a graph in GML; save it as GraphML",
    ),
    (
        rb"(?:\A|\n)```mermaid\s|\A(?:%%[^\n]*+\s*+)*+(?:graph|flowchart) +(?:LR|RL|T[DB]|BT) *[;\r\n](?!\s*+\{)",
        "a Mermaid diagram; keep only its links, one on each line and without labels, "
        "and write A -> B for a positive link and A -* B for a negative one",
    ),
    (rb"\A\*[Vv]ertices\s+[0-9]", "a Pajek network; save it as GraphML, or its links " + _LIST),
)
_XML_ROOTS = {
    "xmile": "a Stella or other XMILE model; its equation view lists what each variable depends on. "
    f"Write each connector and flow {_LIST}",
    "gexf": "a graph in GEXF; in Gephi, export it as GraphML",
}
_SUFFIXES = {
    **dict.fromkeys((".rda", ".rdata", ".rds"), _R_DATA),
    **dict.fromkeys((".mdl", ".vmf", ".vmfx", ".vpm", ".vpmx"), _VENSIM),
    **dict.fromkeys((".stm", ".itm"), _XML_ROOTS["xmile"]),
}


def refuse_by_mark(source: Source) -> None:
    """Name the program whose mark the file has."""
    for mark, kind in _MARKS:
        # qmm's and Mental Modeler's JSON may hold any key beside their own.
        ours = mark.startswith(_JSON) and (b'"concepts"' in source.markup or b'"triangle"' in source.markup)
        if not ours and re.search(mark, source.markup, re.DOTALL):
            raise ModelError(f"the file is {kind}")


def refuse_other_xml(source: Source) -> None:
    if kind := _XML_ROOTS.get(source.xml_root.lower()):
        raise ModelError(f"the file is {kind}")
    if source.xml_root and (b"</" in source.markup or b"/>" in source.markup):
        raise ModelError(
            f"the file is XML or a web page (<{source.xml_root[:40]}>), but not from Dia, Mental Modeler or "
            "GraphML; if it was downloaded, fetch the raw file, and if it is a table, save it as CSV or .xlsx"
        )


def refuse_by_suffix(suffix: str) -> None:
    """Name the program that a file belongs to, once no reader has made sense of it."""
    if kind := _SUFFIXES.get(suffix):
        raise ModelError(f"by its name, the file is {kind}") from None
