"""Which draws are stable: a cheap screen, then eigenvalues, then exact arithmetic for the closest cases."""

from __future__ import annotations

from functools import cache, partial
from typing import Any

import numpy as np

from loopanalysis.engine.bitsets import mask_of, strong_components
from loopanalysis.engine.floating import cell_arrays, matrices_at
from loopanalysis.engine.matching import perfect_matching, principal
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
    if drawer.prior.switches and len(close := np.flatnonzero(verdicts == 0)):
        # Absent links often put an eigenvalue exactly on the axis, and exact arithmetic on each such draw is slow.
        never = cache(partial(_never_stable, part.size))
        verdicts[close] = [-never(shape.tobytes()) for shape in matrices_at(part, points[close]) != 0]
    for draw in np.flatnonzero(verdicts == 0):
        verdicts[draw] = 1 if is_stable(matrix_at(part, drawer.exact(points[draw]))) else -1
    return verdicts > 0


def _never_stable(size: int, shape: bytes) -> bool:
    """Whether a component of these links has no self-effect, or the determinant no term."""
    present = np.frombuffer(shape, dtype=bool).reshape(size, size)
    rows = [mask_of(np.flatnonzero(row).tolist()) for row in present]
    own, everything = mask_of(np.flatnonzero(present.diagonal()).tolist()), (1 << len(rows)) - 1
    if not all(component & own for component in strong_components(rows, everything)):
        return True
    return perfect_matching(rows, principal(everything)) is None


def _by_eigenvalues(matrices: Any) -> Any:
    growth = np.linalg.eigvals(matrices).real.max(axis=1)
    margin = _EIGENVALUE_MARGIN * np.abs(matrices).max(axis=(1, 2))
    return np.where(np.abs(growth) > margin, -np.sign(growth), 0)
