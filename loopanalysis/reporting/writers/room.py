"""The room that Word and HTML both give a figure or a table."""

from __future__ import annotations

from loopanalysis.reporting.document import Matrix, Table, left_out

FIGURE = complex(170, 185)  # mm, as in the PDF, so that all have the same digraph
_MOST_CELLS = 12_000  # in one table: about 110 variables


def too_large(block: Table | Matrix) -> str | None:
    """The note that stands in for a table, if it needs one."""
    if len(block.rows) * len(block.heads if isinstance(block, Table) else block.columns) <= _MOST_CELLS:
        return None
    return left_out(f"the tables of more than {_MOST_CELLS:,} cells. --json and --tables give them in full.")
