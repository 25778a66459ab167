"""Cells of an edge list that stand where a name should, and are something else."""

from __future__ import annotations

import re
from collections.abc import Sequence

from loopanalysis.errors import ModelError
from loopanalysis.formats.common.matrices import Row
from loopanalysis.formats.tables.cells import DITTO, MISSING, Quoted, cell_at, check_not_an_error
from loopanalysis.formats.tables.edge_columns import Columns
from loopanalysis.syntax.messages import Notices, excerpt

_COMMENT = re.compile(r"(#+|//|%+) *(.*)")
# A comma is what a CSV leaves of two such marks side by side.
_DITTO = re.compile(
    r"""[-–— ]*(?:["“”„〃″»,;^↑]+|['’]{2})[-–— ]*|(?i:ditto|(?:same )?as above|see above)\.?"""
)
_MAY_BE_DITTO = re.compile(r"[Dd]o\.|(?i:idem|ibid\.?|id\.|same|dito)")
# As in "#1 fishery" and "# of boats".
_NUMBER_SIGN = re.compile(r"# ?(?:[0-9]|of\b)")


def check_names(rows: Sequence[Row], columns: Columns, notices: Notices) -> None:
    """Refuse what the rest of the list shows to be no name, and tell of what is only doubtful."""
    places = columns.source, columns.target
    cells = [(cell, row.line) for row in rows for place in places if (cell := cell_at(row, place))]
    names = {cell for cell, _ in cells}
    quoted = {isinstance(cell, Quoted) for cell, _ in cells if cell != "NA"} == {True}
    for cell, line in cells:
        check_not_an_error(cell, line)
        # In the first row, there is nothing to repeat.
        if cell not in rows[0].cells and _DITTO.fullmatch(cell):
            raise ModelError(f"{excerpt(cell)} stands where a name should; {DITTO}", line=line)
        if cell not in rows[0].cells and _MAY_BE_DITTO.fullmatch(cell):
            notices.add(f"{excerpt(cell)} was read as a name; {DITTO}", line)
        if cell == "NA" and quoted and not isinstance(cell, Quoted):
            raise ModelError(
                "NA, without the quotes that the names have, is R's missing value; "
                "put the name in its place, or delete the row",
                line=line,
            )
        if cell in MISSING | {"NULL", "<NA>", "None"} and not (quoted and isinstance(cell, Quoted)):
            notices.add(f"{cell} was read as a name; if it marks a missing one, mend or delete the row", line)
        if len(parts := re.split(r" *[,;|] *", cell)) > 1 and names.issuperset(parts):
            raise ModelError(
                f"{excerpt(cell)} holds several names; give each link a row of its own, "
                "or if this is one variable, name it without the mark between them",
                line=line,
            )
    later = {cell_at(row, max(places)) for row in rows}
    if not all(row.cells[0].startswith("#") for row in rows):
        for row in rows:
            if row.cells[0] not in later and not isinstance(row.cells[0], Quoted):
                _check_comment(row, names, notices)


def _check_comment(row: Row, names: set[str], notices: Notices) -> None:
    first = row.cells[0]
    if not (found := _COMMENT.fullmatch(first)):
        return
    if found[2] in names or not (found[1][0] == "%" or _NUMBER_SIGN.match(first)):
        raise ModelError(
            f"{excerpt(first)} looks like a row that was commented out; "
            f"delete the row, or to keep its link, take the {found[1]} away",
            line=row.line,
        )
    notices.add(f"the row that starts with {excerpt(first)} was read as a link, not as a comment", row.line)
