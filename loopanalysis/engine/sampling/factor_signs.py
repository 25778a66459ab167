"""The sign of a sum of products of minors in each of many draws, without expanding it."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from flint import fmpq_mat

from loopanalysis.engine.bitsets import members
from loopanalysis.engine.floating import inverses, matrices_at
from loopanalysis.engine.matching import Minor, perfect_matching, principal
from loopanalysis.engine.pattern import Pattern
from loopanalysis.engine.rational import matrix_at

Parts = tuple[tuple[int, tuple[Minor, ...]], ...]  # each a coefficient times determinants of blocks of -A

_ROUNDING = 1e-13  # of a determinant, for each row and each unit of its condition number: a wide margin


def signs_at(pattern: Pattern, parts: Parts, points: Any, exact: Callable[[Any], Sequence[Fraction]]) -> Any:
    """1, -1 or 0 for each draw. Floating point proposes, and where it is in doubt exact arithmetic decides."""
    matrices = -matrices_at(pattern, points)
    signs, logs, errors = np.zeros((3, len(parts), len(points)))
    with np.errstate(all="ignore"):
        for k, (coefficient, blocks) in enumerate(parts):
            signs[k], logs[k] = (1 if coefficient > 0 else -1), math.log(abs(coefficient))
            empty = np.zeros(len(points), dtype=bool)
            for block in blocks:
                cells = matrices[:, members(block.rows)][:, :, members(block.columns)]
                sign, log = np.linalg.slogdet(cells)
                norms = (np.abs(each).sum(axis=2).max(axis=1) for each in (cells, inverses(cells)))
                error = _ROUNDING * cells.shape[1] * math.prod(norms)
                # Absent links can leave a block without a term, which is much quicker to see than to compute.
                for draw in np.flatnonzero(~(error < 1)):
                    empty[draw] |= not _has_term(cells[draw])
                signs[k], logs[k] = signs[k] * sign, logs[k] + log
                errors[k] += np.where(error < 0.1, error, np.inf)
            signs[k, empty], logs[k, empty], errors[k, empty] = 0, -np.inf, 0
        sizes = np.exp(logs - logs.max(axis=0))
        total = (signs * sizes).sum(axis=0)
        sure = np.abs(total) > ((errors + _ROUNDING) * sizes).sum(axis=0)
    found = np.where(sure, np.sign(total), 0).astype(np.int8)
    for draw in np.flatnonzero(~sure & (signs.any(axis=0) | errors.any(axis=0))):
        found[draw] = exact_sign(parts, matrix_at(pattern, exact(points[draw])))
    return found


def exact_sign(parts: Parts, matrix: Any) -> int:
    """The same for one FLINT matrix A."""

    def determinant(block: Minor) -> Any:
        return fmpq_mat([[-matrix[i, j] for j in members(block.columns)] for i in members(block.rows)]).det()

    total = sum(math.prod(map(determinant, blocks), start=size) for size, blocks in parts)
    return (total > 0) - (total < 0)


def _has_term(cells: Any) -> bool:
    rows = [int.from_bytes(row, "little") for row in np.packbits(cells != 0, axis=1, bitorder="little")]
    return perfect_matching(rows, principal((1 << len(rows)) - 1)) is not None
