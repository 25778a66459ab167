"""Orders of the rows that keep few columns open, and what a sweep in such an order costs at most."""

from __future__ import annotations

import random
from collections.abc import Sequence
from math import comb

from loopanalysis.engine.bitsets import members, transpose

# Below this many steps, a search for a better order would cost more than it saves.
_WORTH_SEARCHING = 20_000


def closing_columns(rows: Sequence[int]) -> list[int]:
    """For each row in turn, the columns that no later row has."""
    later, closing = 0, []
    for row in reversed(rows):
        closing.append(row & ~later)
        later |= row
    return closing[::-1]


def step_bound(rows: Sequence[int]) -> int:
    """At most how many steps one sweep takes: any choice of the open columns may be a state."""
    opened = closed = steps = 0
    for done, (row, closing) in enumerate(zip(rows, closing_columns(rows), strict=True)):
        used = done - closed.bit_count()
        steps += comb((opened & ~closed).bit_count() + 1, max(used + 1, 0)) * row.bit_count()
        opened |= row
        closed |= closing
    return steps


def good_order(matrix: Sequence[int], effort: float = 1.0) -> list[int]:
    """An order of the rows with a low `step_bound`. The effort grows with what there is to save."""

    def cost(order: Sequence[int]) -> int:
        return step_bound([matrix[row] for row in order])

    size = len(matrix)
    if size <= 6:
        return list(range(size))
    columns = transpose(matrix)
    starts = sorted(range(size), key=lambda row: matrix[row].bit_count())
    best = _greedy_order(matrix, columns, starts[0])
    lowest = cost(best)
    if lowest < _WORTH_SEARCHING:
        return best
    tries = min(lowest // (60 * size), int(effort * min(1_000_000 // size, 30 * size * size)))
    for start in starts[1 : 1 + tries // (4 * size)]:
        best = min(best, _greedy_order(matrix, columns, start), key=cost)
    lowest, rng = cost(best), random.Random(0)
    for attempt in range(tries):
        if attempt * 60 * size > lowest:
            break
        moved = best.copy()
        moved.insert(rng.randrange(size), moved.pop(rng.randrange(size)))
        if (steps := cost(moved)) <= lowest:
            best, lowest = moved, steps
    return best


def _greedy_order(matrix: Sequence[int], columns: Sequence[int], start: int) -> list[int]:
    """From `start`, always take the row that opens the fewest columns and closes the most."""
    order: list[int] = []
    left, opened, near, nearly_closed = (1 << len(matrix)) - 1, 0, 0, 0
    row = start
    while True:
        order.append(row)
        left ^= 1 << row
        if not left:
            return order
        opened |= matrix[row]
        for column in members(matrix[row]):
            near |= columns[column]
            if (columns[column] & left).bit_count() == 1:
                nearly_closed |= 1 << column
        row = min(
            ((matrix[k] & ~opened).bit_count() - (matrix[k] & nearly_closed).bit_count(), k)
            for k in members(near & left or left)
        )[1]
