"""How many terms each adjoint entry and feedback level has, counted without listing any.

Each strongly connected component is counted on its own, by the cheaper of the sweep and the dense
kernel. Past the budget, the adjoint's counts are estimated and the levels' are left out.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

from flint import fmpz_mat, fmpz_poly

from loopanalysis.engine.bitsets import members, submatrix, zeros_and_ones
from loopanalysis.engine.counting import dense, sweep
from loopanalysis.engine.counting.ordering import good_order, step_bound
from loopanalysis.engine.counting.strategy import BOUND_SLACK, sweep_or_kernel
from loopanalysis.engine.matching import Minor
from loopanalysis.engine.pattern import Pattern, cached_on_pattern
from loopanalysis.engine.work import OverBudget

Matrix = list[list[int]]

_QUICK = 0.25  # seconds, for one minor's count


@dataclass(frozen=True)
class TermCounts:
    """T, by [of][to]. Where it is an estimate, `low` and `high` hold its 95% interval."""

    values: Matrix
    low: Matrix | None = None
    high: Matrix | None = None


@cached_on_pattern
def adjoint_terms(pattern: Pattern, budget: float) -> TermCounts | None:
    """The number of terms in each entry of the adjoint; None if it can be neither counted nor estimated."""
    parts = pattern.parts
    counted = [component_cofactors(part, budget) for part in parts]
    if all(counted):
        return TermCounts(_compose(pattern, [counts for counts in counted if counts]))
    return _estimated_terms(pattern, counted)


@cached_on_pattern
def level_terms(pattern: Pattern, budget: float) -> list[int] | None:
    """The number of terms at each feedback level, from 0 to n; None past the budget."""
    product = fmpz_poly([1])
    for part in pattern.parts:
        levels = _component_levels(part, budget)
        if levels is None:
            return None
        product *= fmpz_poly(levels)
    return [int(product[level]) for level in range(pattern.size + 1)]


@cached_on_pattern
def block_terms(pattern: Pattern, block: Minor) -> int | None:
    """The number of terms in an irreducible minor, if that can be counted at once."""
    if block.rows.bit_count() == 1:
        return 1
    matrix = submatrix(pattern.rows, *block)
    steps = _QUICK * sweep.STEPS_PER_SECOND
    rows = [matrix[row] for row in good_order(matrix, effort=0)]
    if steps < step_bound(rows) < steps * BOUND_SLACK:
        rows = [matrix[row] for row in good_order(matrix, effort=0.1)]
    if step_bound(rows) < steps * BOUND_SLACK / 3:
        with suppress(OverBudget):
            return sweep.permanent(rows, sweep.Allowance(_QUICK))
    return None


@cached_on_pattern
def level_term_bounds(pattern: Pattern) -> list[int]:
    """At most how many terms each level has: MacMahon's 1 / det(I - tM) counts them, and walks besides."""
    cells = zeros_and_ones(pattern.rows)
    determinant = [int(value) for value in fmpz_mat(cells).charpoly().coeffs()[::-1]]
    series = [1]
    for k in range(1, pattern.size + 1):
        series.append(-sum(determinant[j] * series[k - j] for j in range(1, k + 1)))
    return series


@cached_on_pattern
def component_cofactors(part: Pattern, budget: float) -> tuple[Matrix, int] | None:
    """The terms of each cofactor of one component, by [to][of], and those of its determinant."""
    if part.size == 1:
        return [[1]], part.rows[0]
    cofactors = sweep_or_kernel(
        part,
        budget,
        partial(sweep.cofactor_permanents, part.rows),
        partial(dense.cofactor_permanents, part.rows),
    )
    if cofactors is None:
        return None
    return cofactors, sum(cofactors[0][column] for column in members(part.rows[0]))


@cached_on_pattern
def _component_levels(part: Pattern, budget: float) -> list[int] | None:
    if part.size == 1:
        return [1, part.rows[0]]
    return sweep_or_kernel(
        part, budget, partial(sweep.level_permanents, part.rows), partial(dense.level_permanents, part.rows)
    )


def _estimated_terms(pattern: Pattern, counted: list[tuple[Matrix, int] | None]) -> TermCounts | None:
    from loopanalysis.engine.counting import estimate

    columns = []
    for seed, (component, counts) in enumerate(zip(pattern.components, counted, strict=True)):
        batches = (
            [counts] * estimate.BATCHES if counts else estimate.batches(pattern.part(component).rows, seed)
        )
        if batches is None:
            return None
        columns.append(batches)
    # T is linear in each component's counts and the components are drawn apart, so it stays unbiased.
    tables = [_compose(pattern, batch) for batch in zip(*columns, strict=True)]
    cells = [
        [estimate.interval(cell) for cell in zip(*rows, strict=True)] for rows in zip(*tables, strict=True)
    ]
    return TermCounts(*([[cell[k] for cell in row] for row in cells] for k in range(3)))


def _compose(pattern: Pattern, parts: Sequence[tuple[Matrix, int]]) -> Matrix:
    """T of the whole, from each component's cofactors and permanent.

    A term is a path through some components, times the permanents of the others. So a path starts with
    the product of all permanents, and trades each for a cofactor as it passes. It counts only if it
    passes every component whose permanent is 0; `empty` is the number of those so far.
    """
    size = pattern.size
    whole = math.prod(permanent for _, permanent in parts if permanent)
    needed = sum(1 for _, permanent in parts if not permanent)
    reach: dict[int, dict[int, int]] = {}
    passed: dict[int, int] = {}
    empty = 0
    for component, (cofactors, permanent) in zip(pattern.components, parts, strict=True):
        vertices = members(component)
        entering = []
        for vertex in vertices:
            arrivals = {} if empty else {vertex: whole}
            for source in members(pattern.rows[vertex] & ~component):
                if passed[source] == empty:
                    for start, ways in reach[source].items():
                        arrivals[start] = arrivals.get(start, 0) + ways
            entering.append(arrivals)
        empty += not permanent
        for place, vertex in enumerate(vertices):
            terms: dict[int, int] = {}
            for arrivals, row in zip(entering, cofactors, strict=True):
                for start, ways in arrivals.items():
                    terms[start] = terms.get(start, 0) + ways // (permanent or 1) * row[place]
            reach[vertex], passed[vertex] = terms, empty
    return [[reach[i].get(j, 0) if passed[i] == needed else 0 for j in range(size)] for i in range(size)]
