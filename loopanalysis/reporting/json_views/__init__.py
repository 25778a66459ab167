"""One module for each section of the JSON, with a function `view(findings)`."""

from collections.abc import Iterable, Sequence
from typing import Any

from loopanalysis.analysis.core.table import Marks

Json = dict[str, Any]


def marks_view(rows: Sequence[str], columns: Sequence[str], marks: Marks) -> list[Json]:
    return [
        {"row": row, "column": column, "mark": mark.name}
        for row, cells in zip(rows, marks, strict=True)
        for column, mark in zip(columns, cells, strict=True)
        if mark
    ]


def named_predictions(pairs: Iterable[tuple[str, str]]) -> list[Json]:
    return [{"of": of, "to": to} for of, to in pairs]
