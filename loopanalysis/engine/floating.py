"""Many systems at once in floating point. Each row of `points` holds one strength for each generator."""

from __future__ import annotations

from typing import Any

import numpy as np

from loopanalysis.engine.pattern import Pattern, cached_on_pattern


@cached_on_pattern
def cell_arrays(pattern: Pattern) -> tuple[Any, Any, Any, Any]:
    """The rows, columns, generators and signs of the cells that have a strength."""
    cells = [(*cell, k, pattern.signs[cell] or 1) for cell, k in pattern.generators.items()]
    rows, columns, generators, signs = np.ascontiguousarray(np.array(cells, dtype=np.int64).reshape(-1, 4).T)
    return rows, columns, generators, signs


def matrices_at(pattern: Pattern, points: Any) -> Any:
    rows, columns, generators, signs = cell_arrays(pattern)
    matrices = np.zeros((len(points), pattern.size, pattern.size))
    matrices[:, rows, columns] = points[:, generators] * signs
    for row, column in pattern.signs.keys() - pattern.generators.keys():
        matrices[:, row, column] = pattern.signs[row, column]
    return matrices


def inverses(matrices: Any) -> Any:
    """The inverses, with NaN for a matrix that is singular in floating point."""
    try:
        return np.linalg.inv(matrices)
    except np.linalg.LinAlgError:
        found, regular = np.full(matrices.shape, np.nan), np.linalg.slogdet(matrices)[0] != 0
        found[regular] = np.linalg.inv(matrices[regular])
        return found
