"""Permanents by a sweep over the rows, in exact integers.

A state is the set of columns that the rows so far have taken, and its value is the number of ways to
take them. A state that has missed a column which no later row has is dropped, so a sparse matrix in a
good order has few. Where a state needs a vector of counts, they lie side by side in one big integer.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice

from loopanalysis.engine.bitsets import members
from loopanalysis.engine.counting.bounds import cofactor_bits, level_bits
from loopanalysis.engine.counting.ordering import closing_columns
from loopanalysis.engine.work import OverBudget, tracked

STEPS_PER_SECOND = 6_000_000
MAX_BYTES = 1_200_000_000
_BYTES_PER_STATE = 160

States = dict[int, int]
Row = Sequence[tuple[int, int]]  # (column's bit, weight)


class Allowance:
    """What a sweep may still spend. It raises OverBudget before the work or the memory is used."""

    def __init__(self, seconds: float) -> None:
        self.steps = seconds * STEPS_PER_SECOND
        self.kept = 0

    def spend(self, states: States, row: Row) -> float:
        """Pay for one row, and return how many states may follow it."""
        value_bytes = max(islice(states.values(), 100), default=0).bit_length() // 7
        self.steps -= len(states) * len(row) * (1 + value_bytes / 400)
        if self.steps < 0:
            raise OverBudget
        return (MAX_BYTES - self.kept * _BYTES_PER_STATE) / (_BYTES_PER_STATE + value_bytes) - len(states)


def advance(states: States, row: Row, closing: int, allowance: Allowance) -> States:
    """The states after one more row has taken a column."""
    room = allowance.spend(states, row)
    after: States = {}
    get, weights = after.get, dict(row)
    for used, ways in states.items():
        if len(after) > room:
            raise OverBudget
        missed = closing & ~used
        if not missed:
            for bit, weight in row:
                if not used & bit:
                    after[used | bit] = get(used | bit, 0) + (ways if weight == 1 else ways * weight)
        elif missed in weights:
            after[used | missed] = get(used | missed, 0) + ways * weights[missed]
    return after


def weighted_sweep(rows: Sequence[Row], allowance: Allowance) -> Iterator[States]:
    """The states before the first row and after each one."""
    states = {0: 1}
    yield states
    closings = closing_columns([sum(bit for bit, _ in row) for row in rows])
    for row, closing in zip(rows, closings, strict=True):
        states = advance(states, row, closing, allowance)
        yield states


def kept_sweep(rows: Sequence[int], allowance: Allowance) -> list[States]:
    """Every layer of states of a 0/1 matrix."""
    kept = []
    for states in weighted_sweep([plain_row(row) for row in rows], allowance):
        kept.append(states)
        allowance.kept += len(states)
    return kept


def permanent(rows: Sequence[int], allowance: Allowance) -> int:
    """The permanent of a 0/1 matrix."""
    return _last_value([plain_row(row) for row in rows], allowance)


def cofactor_permanents(matrix: Sequence[int], order: Sequence[int], allowance: Allowance) -> list[list[int]]:
    """[row][column]: the permanent of a 0/1 matrix without that row and column. No column may be empty."""
    size = len(matrix)
    width = _bits_for(cofactor_bits(matrix))
    rows = [matrix[row] for row in order]
    forward, backward = kept_sweep(rows, allowance), kept_sweep(rows[::-1], allowance)
    early = list(_skipping_sweep(rows, forward, backward, width, allowance))
    late = list(_skipping_sweep(rows[::-1], backward, forward, width, allowance))[::-1]
    # Each direction knows the columns that have opened by then, and the two agree where both do.
    packed = {row: first | second for row, first, second in zip(order, early, late, strict=True)}
    return [unpack(packed[row], width, size) for row in range(size)]


def _skipping_sweep(
    rows: Sequence[int], before: list[States], after: list[States], width: int, allowance: Allowance
) -> Iterator[int]:
    """For each row left out, the permanents without each column that has opened so far, packed.

    These states have struck out one column as it opened. Their values count the ways for each such column.
    """
    everything = (1 << len(rows)) - 1
    struck: States = {}
    opened = 0
    steps = enumerate(zip(rows, closing_columns(rows), strict=True))
    for done, (row, closing) in tracked(steps, "Counting terms", len(rows)):
        for column in members(row & ~opened):
            bit, shift = 1 << column, width * column
            struck.update((used | bit, ways << shift) for used, ways in before[done].items())
        opened |= row
        rest = after[len(rows) - done - 1]
        yield sum(struck.get(everything ^ used, 0) * ways for used, ways in rest.items())
        struck = advance(struck, plain_row(row), closing, allowance)


def level_permanents(matrix: Sequence[int], order: Sequence[int], allowance: Allowance) -> list[int]:
    """The coefficients of per(xI + M) for a 0/1 matrix, from x^n down."""
    width = _bits_for(level_bits(matrix))
    x = 1 << width
    rows = [[*plain_row(matrix[k] & ~(1 << k)), (1 << k, x + (matrix[k] >> k & 1))] for k in order]
    return unpack(_last_value(rows, allowance), width, len(matrix) + 1)[::-1]


def _last_value(rows: Sequence[Row], allowance: Allowance) -> int:
    states: States = {}
    for states in tracked(weighted_sweep(rows, allowance), "Counting terms", len(rows) + 1):
        if not states:
            break
    return sum(states.values())


def plain_row(row: int) -> Row:
    return [(1 << column, 1) for column in members(row)]


def _bits_for(bound: float) -> int:
    return int(bound) + 1


def unpack(packed: int, bits: int, count: int) -> list[int]:
    """The counts that lie side by side in one integer, from the lowest up."""
    return [packed >> bits * k & (1 << bits) - 1 for k in range(count)]
