"""Lines of a cause, a sign and an effect, as in Cytoscape's SIF."""

from __future__ import annotations

from collections.abc import Iterable

from loopanalysis.errors import ModelError
from loopanalysis.formats.common.matrices import Row
from loopanalysis.formats.common.sign_words import edge_type
from loopanalysis.formats.tables.cells import DELIMITERS, GAPS, is_value, is_word, split_table


def sif_table(text: str, named_sif: bool) -> list[Row] | None:
    """The same links as an edge list with a header.

    Further words could be the rest of a name, so they are further effects only in a file that is `named_sif`.
    """
    text = "\n".join("" if line.lstrip().startswith("#") else line for line in text.split("\n"))
    for separator in (each for each in DELIMITERS + GAPS if each in text):
        try:
            rows = _links(split_table(text, separator), named_sif)
        except ModelError:
            continue
        # A - B is as likely to be a line without a direction.
        if rows and (named_sif or separator in DELIMITERS or any(row.cells[2] != "-" for row in rows)):
            return [Row(("from", "to", "sign"), None), *rows]
    return None


def _links(table: Iterable[Row], named_sif: bool) -> list[Row]:
    links = []
    for row in table:
        cells = list(row.cells)
        while cells and not cells[-1]:
            cells.pop()
        if len(cells) == 1 and named_sif:
            links.append(Row((cells[0], "", ""), row.line))
        elif cells:
            if len(cells) < 3 or not (named_sif or _is_link(cells)):
                return []
            links += [Row((cells[0], effect, cells[1]), row.line) for effect in cells[2:]]
    return links if any(row.cells[2] for row in links) else []


def _is_link(cells: list[str]) -> bool:
    cause, sign, effect, *rest = cells
    # An arrow makes the line model text, whose own faults should be told.
    signed = is_value(sign) or (edge_type(sign) and not set(sign) & set("<>*|") and sign != "-o")
    return not rest and bool(signed) and is_word(cause) and is_word(effect)
