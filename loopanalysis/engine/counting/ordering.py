"""Orders of the rows that keep few columns open, and what a sweep in such an order costs at most."""

from __future__ import annotations

import heapq
from collections.abc import Sequence
from functools import reduce
from math import comb
from operator import itemgetter, or_
from typing import NamedTuple

from loopanalysis.engine.bitsets import members, transpose

_STEPS_PER_TRY = 20  # trying a row in a search costs about this many steps of a sweep
_MOST_SEARCH = 60_000_000  # steps


def closing_columns(rows: Sequence[int]) -> list[int]:
    """For each row in turn, the columns that no later row has."""
    later, closing = 0, []
    for row in reversed(rows):
        closing.append(row & ~later)
        later |= row
    return closing[::-1]


def _state_bound(opened: int, closed: int, done: int) -> int:
    """Any choice of the open columns may be a state, with or without one more struck out."""
    shut = closed.bit_count()
    return comb(opened.bit_count() - shut + 1, max(done - shut + 1, 0))


def step_bound(rows: Sequence[int]) -> int:
    """At most how many steps one sweep takes."""
    opened = closed = steps = 0
    for done, (row, closing) in enumerate(zip(rows, closing_columns(rows), strict=True)):
        steps += _state_bound(opened, closed, done) * row.bit_count()
        opened |= row
        closed |= closing
    return steps


def good_order(matrix: Sequence[int], effort: float = 1.0) -> list[int]:
    """An order of the rows with a low `step_bound`. The search widens while there is much to save."""
    size = len(matrix)
    if size <= 6:
        return list(range(size))
    columns, width = transpose(matrix), 1
    lowest, best = _beam_search(matrix, columns, width)
    while (width := width * 4) * size * size * _STEPS_PER_TRY < min(lowest, effort * _MOST_SEARCH):
        lowest, best = min((lowest, best), _beam_search(matrix, columns, width))
    return best


class _Start(NamedTuple):
    """The first rows of an order. `near` are the rows that share a column with them."""

    steps: int
    order: tuple[int, ...]
    opened: int
    closed: int
    near: int


def _beam_search(matrix: Sequence[int], columns: Sequence[int], width: int) -> tuple[int, list[int]]:
    """Add one row at a time, keeping the `width` best sets of rows; the bound and the order of the best."""
    size = len(matrix)
    cells = [[(1 << column, columns[column]) for column in members(row)] for row in matrix]
    neighbours = [reduce(or_, (holders for _, holders in row), 0) for row in cells]
    beam = {(1 << size) - 1: _Start(0, (), 0, 0, 0)}
    for done in range(1, size + 1):
        options: dict[int, tuple[int, int, int, int, int]] = {}
        for left, start in beam.items():
            for row in members(start.near & left or left):
                rest, closed = left ^ 1 << row, start.closed
                for bit, holders in cells[row]:
                    if not holders & rest:
                        closed |= bit
                states = _state_bound(start.opened | matrix[row], closed, done)
                option = start.steps + 4 * states, start.steps + states, closed, left, row
                if rest not in options or option < options[rest]:
                    options[rest] = option
        beam = {
            rest: _Start(
                steps,
                (*beam[left].order, row),
                beam[left].opened | matrix[row],
                closed,
                beam[left].near | neighbours[row],
            )
            for rest, (_, steps, closed, left, row) in heapq.nsmallest(
                width, options.items(), key=itemgetter(1)
            )
        }
    order = list(beam[0].order)
    return step_bound([matrix[row] for row in order]), order
