"""The marks on net values that a proof contradicts: in a cell, in a caption and in a data file."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from loopanalysis.analysis.core.table import Mark, Marks, kinds_of
from loopanalysis.reporting.latex.typesetting import Latex

MARK_SYMBOLS = {"†": r"\dagger", "‡": r"\ddagger", "§": r"\mathsection"}


def marked(cell: str, mark: Mark | None) -> Latex:
    return Latex(f"{cell}$^{MARK_SYMBOLS[mark.symbol]}$" if mark else cell)


def mark_key(marks: Marks) -> str:
    return "".join(rf" \textbf{{${MARK_SYMBOLS[mark.symbol]}$: {mark.reason}.}}" for mark in kinds_of(marks))


def mark_data(rows: Sequence[str], columns: Sequence[str], marks: Marks) -> list[Sequence[Any]]:
    found = [
        (row, column, mark.name, mark.reason)
        for row, cells in zip(rows, marks, strict=True)
        for column, mark in zip(columns, cells, strict=True)
        if mark
    ]
    return [("row", "column", "mark", "reason"), *found] if found else []
