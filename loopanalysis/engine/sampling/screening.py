"""Which draws are stable: a cheap screen, then eigenvalues, then exact arithmetic for the closest cases."""

from __future__ import annotations

from typing import Any

import numpy as np

from loopanalysis.engine.floating import cell_arrays, matrices_at
from loopanalysis.engine.pattern import Pattern
from loopanalysis.engine.rational import is_stable, matrix_at
from loopanalysis.engine.sampling.priors import Drawer

LARGEST_SCREENED = 40  # past this, a characteristic polynomial in floating point cannot be trusted
_SCREEN_MARGIN = 1e-5  # of the largest strength
_EIGENVALUE_MARGIN = 1e-8
_WORTH_COMPILING = 5e6  # draws × size³


def stable(part: Pattern, points: Any, drawer: Drawer, planned: int) -> Any:
    """Whether a component is stable at each point. The answer is the same whichever way is taken."""
    rows, columns, generators, signs = cell_arrays(part)
    if part.size == 1:
        return (points[:, generators] * signs).sum(axis=1) < 0
    if part.size <= LARGEST_SCREENED and max(planned, 3 * len(points)) * part.size**3 >= _WORTH_COMPILING:
        from loopanalysis.engine.sampling.screen_kernel import screen

        verdicts = screen(
            part.size, rows, columns, np.ascontiguousarray(points[:, generators] * signs), _SCREEN_MARGIN
        )
    else:
        verdicts = np.zeros(len(points), dtype=int)
    close = np.flatnonzero(verdicts == 0)
    verdicts[close] = _by_eigenvalues(matrices_at(part, points[close]))
    for draw in np.flatnonzero(verdicts == 0):
        verdicts[draw] = 1 if is_stable(matrix_at(part, drawer.exact(points[draw]))) else -1
    return verdicts > 0


def _by_eigenvalues(matrices: Any) -> Any:
    growth = np.linalg.eigvals(matrices).real.max(axis=1)
    margin = _EIGENVALUE_MARGIN * np.abs(matrices).max(axis=(1, 2))
    return np.where(np.abs(growth) > margin, -np.sign(growth), 0)
