"""The terms that hold each cell, at every feedback level, counted without listing any.

Those of F_k that hold the cell (i, j) are that cell times the coefficient of x^(n-k) in adj(xI - A)[j, i].
Lists by level run from 0 to n.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import takewhile

from flint import fmpz_poly

from loopanalysis.engine.bitsets import members
from loopanalysis.engine.counting import dense, sweep
from loopanalysis.engine.counting.bounds import level_bits
from loopanalysis.engine.counting.strategy import sweep_or_kernel
from loopanalysis.engine.counting.sweep import unpack
from loopanalysis.engine.counting.terms import level_terms
from loopanalysis.engine.enumeration import coverable_sets, holding
from loopanalysis.engine.pattern import Cell, Pattern, cached_on_pattern, rearranged
from loopanalysis.engine.work import tracked

ByLevel = dict[Cell, list[int]]

_BITS_PER_STATE = 1280  # a kept value this long takes as much memory as a state does


@cached_on_pattern
def looped_cells(pattern: Pattern) -> frozenset[Cell]:
    """The cells that lie on a loop. The others are in no term of any level."""
    return frozenset(
        (row, column)
        for component in pattern.components
        for row in members(component)
        for column in members(pattern.rows[row] & component)
    )


@cached_on_pattern
def net_link_terms(pattern: Pattern) -> ByLevel:
    """Each cell's positive terms less its negative ones, with 0 for each unknown sign.

    Faddeev and LeVerrier's recurrence gives the coefficients of adj(xI - A): M_1 = I, M_(k+1) = A M_k + c_k I.
    Each row of M is held as a polynomial, so that FLINT adds whole rows and A stays sparse.
    """
    signs = {cell: sign for cell, sign in pattern.signs.items() if sign}
    found: ByLevel = {cell: [0] for cell in signs}
    units = [fmpz_poly([0] * k + [1]) for k in range(pattern.size)]
    rows = units
    for level in range(1, pattern.size + 1):
        product = [fmpz_poly() for _ in units]
        for (i, j), sign in signs.items():
            found[i, j].append(sign * int(rows[j][i]))
            product[i] = product[i] + rows[j] if sign > 0 else product[i] - rows[j]
        # Each term of F_k holds k cells.
        feedback = sum(values[level] for values in found.values()) // level
        rows = [row - feedback * unit for row, unit in zip(product, units, strict=True)]
    return found


@cached_on_pattern
def link_terms(pattern: Pattern, budget: float) -> ByLevel | None:
    """The number of terms that hold each cell on a loop; None past the budget."""
    whole = level_terms(pattern, budget)
    if whole is None:
        return None
    found: ByLevel = {}
    for component in pattern.components:
        part, vertices = pattern.part(component), members(component)
        own, counts = level_terms(part, budget), _component_link_terms(part, budget)
        if own is None or counts is None:
            return None
        others = fmpz_poly(whole) // fmpz_poly(own)
        for (row, column), levels in counts.items():
            product = others * fmpz_poly(levels)
            found[vertices[row], vertices[column]] = [int(product[k]) for k in range(pattern.size + 1)]
    return found


def _component_link_terms(part: Pattern, budget: float) -> ByLevel | None:
    if part.size == 1:
        return {cell: [0, 1] for cell in part.signs}
    return sweep_or_kernel(
        part,
        budget,
        lambda order, allowance: _by_sweep(part.rows, order, allowance),
        lambda: _by_kernel(part),
        len(part.signs) + 1,
    )


def _by_sweep(matrix: Sequence[int], order: Sequence[int], allowance: sweep.Allowance) -> ByLevel:
    """Sweep xI + M from both ends, and join the two at each cell. x is a power of 2 beyond any count."""
    size, bits = len(matrix), int(level_bits(matrix)) + 1
    everything = (1 << size) - 1
    rows = [
        [(1 << j, (matrix[i] >> j & 1) + ((i == j) << bits)) for j in members(matrix[i] | 1 << i)]
        for i in order
    ]
    backward: list[sweep.States] = []
    for states in sweep.weighted_sweep(rows[::-1], allowance):
        allowance.kept += len(states) * (1 + len(backward) * bits // _BITS_PER_STATE)
        backward.append(states)
    backward.pop()
    found: ByLevel = {}
    steps = zip(order, rows, sweep.weighted_sweep(rows, allowance), strict=False)
    for i, row, before in tracked(steps, "Counting terms by link", size):
        allowance.spend(before, row)
        after = backward.pop()
        for j in members(matrix[i]):
            # A state that has taken column j already asks for one of the wrong size, and finds none.
            rest = everything ^ 1 << j
            packed = sum(ways * after.get(rest ^ used, 0) for used, ways in before.items())
            found[i, j] = unpack(packed, bits, size + 1)[::-1]
    return found


def _by_kernel(part: Pattern) -> ByLevel:
    """The terms that hold a cell are those that go when it does."""
    whole, found = dense.level_permanents(part.rows), {}
    for i, j in part.signs:
        left = dense.level_permanents([row & ~((k == i) << j) for k, row in enumerate(part.rows)])
        found[i, j] = [every - rest for every, rest in zip(whole, left, strict=True)]
    return found


def holding_first(pattern: Pattern, cell: Cell) -> tuple[Pattern, list[int]]:
    """The pattern in which a loop through the cell's column must hold the cell, and the order of its vertices.

    That column's vertex comes first, as `sets_with_first` needs.
    """
    order = [cell[1], *(vertex for vertex in range(pattern.size) if vertex != cell[1])]
    place, rows = {vertex: k for k, vertex in enumerate(order)}, holding(pattern.rows, [cell])
    kept = {(place[i], place[j]): (i, j) for i, j in pattern.signs if rows[i] >> j & 1}
    return rearranged(pattern, kept), order


def sets_with_first(pattern: Pattern, size: int) -> Iterator[int]:
    """The coverable sets that have vertex 0. The search gives these before any other."""
    return takewhile(lambda chosen: chosen & 1, coverable_sets(pattern.rows, size))
