"""The responses of stable draws, with signs that are exact: a zero is never rounding noise with a sign."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from flint import fmpq_mat

from loopanalysis.engine.deciding.directions import has_terms
from loopanalysis.engine.floating import inverses, matrices_at
from loopanalysis.engine.pattern import Pattern
from loopanalysis.engine.rational import matrix_at
from loopanalysis.engine.sampling.priors import Drawer
from loopanalysis.exact import to_flint

Column = Sequence[tuple[int, Fraction]]  # the presses of one scenario: (vertex, size)

_SAFETY = 4  # times the bound on the error


def responses(pattern: Pattern, points: Any, drawer: Drawer, scenarios: Sequence[Column]) -> tuple[Any, Any]:
    """-A^-1 of each draw, and the signs of its columns and then of each scenario's responses."""
    size, matrices = pattern.size, matrices_at(pattern, points)
    possible = _varying_structure(matrices) if drawer.prior.switches else has_terms(pattern)
    values = inverses(matrices)
    np.copyto(values, 0.0, where=~possible)
    errors = _error_bounds(matrices, values)
    np.negative(values, out=values)
    if scenarios:
        presses = np.zeros((size, len(scenarios)))
        for column, scenario in enumerate(scenarios):
            presses[[vertex for vertex, _ in scenario], column] = [float(press) for _, press in scenario]
        values = np.concatenate([values, values @ presses], axis=2)
        errors = np.concatenate([errors, errors @ np.abs(presses)], axis=2)
        possible = np.concatenate([possible, possible @ (presses != 0)], axis=-1)
    signs = (values > 0).astype(np.int8) - (values < 0)
    errors *= _SAFETY
    doubtful = possible & ~(np.abs(values) > errors)
    for draw in np.flatnonzero(doubtful.any(axis=(1, 2))):
        columns = np.flatnonzero(doubtful[draw].any(axis=0)).tolist()
        wanted = [[(k, Fraction(1))] if k < size else scenarios[k - size] for k in columns]
        signs[draw][:, columns] = _exact_signs(pattern, drawer.exact(points[draw]), wanted)
    return values[:, :, :size], signs


def _error_bounds(matrices: Any, inverse: Any) -> Any:
    """The residual, with the rounding in computing it, bounds the error of each entry.

    It works in place, and overwrites `matrices`: fresh arrays of this size cost more than the products.
    """
    size, sizes = matrices.shape[-1], np.abs(inverse)
    residual = matrices @ inverse
    residual -= np.eye(size)
    np.abs(residual, out=residual)
    np.abs(matrices, out=matrices)
    matrices *= 2e-16 * size
    residual += matrices @ sizes
    return np.matmul(sizes, residual, out=matrices)


def _exact_signs(pattern: Pattern, point: Sequence[Fraction], columns: Sequence[Column]) -> list[list[int]]:
    presses = fmpq_mat(pattern.size, len(columns))
    for place, column in enumerate(columns):
        for vertex, size in column:
            presses[vertex, place] = to_flint(size)
    return [
        [(value < 0) - (value > 0) for value in row]
        for row in matrix_at(pattern, point).solve(presses).tolist()
    ]


def _varying_structure(matrices: Any) -> Any:
    """The same for each draw: with a term moved onto the diagonal, an entry has one if a path reaches it."""
    count, size, _ = matrices.shape
    present, order = matrices != 0, np.tile(np.arange(size), (count, 1))
    if not present[:, np.arange(size), np.arange(size)].all():
        from scipy.sparse import csr_matrix
        from scipy.sparse.csgraph import maximum_bipartite_matching

        draws, rows, columns = np.nonzero(present)
        places = (draws * size + rows).astype(np.int32), (draws * size + columns).astype(np.int32)
        cells = csr_matrix((np.ones(len(draws)), places), shape=(count * size,) * 2)
        order = maximum_bipartite_matching(cells, perm_type="row").reshape(count, size) % size
    reach = np.take_along_axis(present, order[:, :, None], axis=1).astype(np.float32)
    for _ in range(size.bit_length()):
        reach = np.minimum(reach @ reach, 1)
    return np.take_along_axis(reach > 0, np.argsort(order, axis=1)[:, None, :], axis=2)
