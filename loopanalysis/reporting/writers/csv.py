"""The values of each table, and its marks, as CSV at any size."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

from loopanalysis.formats.common.spreadsheets import csv_bytes
from loopanalysis.reporting.document import Matrix, Named, Table
from loopanalysis.reporting.writers.json import plain_number


def csv_files(blocks: Mapping[str, Named]) -> dict[str, bytes]:
    """By file name."""
    files = {}
    for name, block in blocks.items():
        if isinstance(block, Table | Matrix) and block.records:
            files[f"{name}.csv"] = csv_bytes(map(_numbers, block.records))
        if isinstance(block, Table | Matrix) and block.marks:
            marks = ((row, column, mark.name, mark.reason) for row, column, mark in block.marks)
            files[f"{name}-marks.csv"] = csv_bytes([("row", "column", "mark", "reason"), *marks])
    return files


def _numbers(row: Sequence[Any]) -> list[Any]:
    """A spreadsheet would read 1/3 as a date and -inf as a formula, and a share would print its interval."""
    plain = (
        plain_number(c) if isinstance(c, Fraction) else float(c) if isinstance(c, float) else c for c in row
    )
    return [None if c in (math.inf, -math.inf) else c for c in plain]
