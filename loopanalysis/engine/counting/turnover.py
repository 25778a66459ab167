"""The entries of -D adj(-A) and -B adj(-A), where A = B - D by sign, each as one determinant.

Entry (i, j) of D adj(-A) is det(-A) with row j replaced by row i of D. If i is not j, taking that row
from row i leaves only -B there. The two rows then share no column, so no terms cancel or coincide, and
the entry of B adj(-A) is the same. If i is j, the entry is the terms of det(-A) with one sign in that row.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from loopanalysis.engine.bitsets import mask_of, members
from loopanalysis.engine.counting import dense, sweep
from loopanalysis.engine.counting.bounds import cofactor_bits
from loopanalysis.engine.counting.ordering import closing_columns
from loopanalysis.engine.counting.strategy import sweep_or_kernel, sweep_seconds
from loopanalysis.engine.counting.sweep import unpack
from loopanalysis.engine.counting.terms import Matrix, adjoint_terms
from loopanalysis.engine.pattern import Pattern, cached_on_pattern, rearranged
from loopanalysis.engine.work import tracked


@cached_on_pattern
def columns_with(pattern: Pattern, row: int, sign: int | None) -> list[int]:
    """The columns in which a row has this sign."""
    return [column for column in members(pattern.rows[row]) if pattern.signs[row, column] == sign]


def entry_determinant(pattern: Pattern, of: int, to: int, sign: int) -> tuple[Pattern, int]:
    """A pattern A' and a factor, such that factor × det(-A') is the entry. `sign` is -1 for D and 1 for B."""
    origins = {cell: cell for cell in pattern.signs if cell[0] not in (of, to)}
    if of == to:
        origins |= {(of, k): (of, k) for k in columns_with(pattern, of, sign)}
        return rearranged(pattern, origins), sign
    origins |= {(of, k): (of, k) for k in columns_with(pattern, of, 1)}
    origins |= {(to, k): (of, k) for k in columns_with(pattern, of, -1)}
    return rearranged(pattern, origins), -1


def is_split(pattern: Pattern, row: int) -> bool:
    """Whether a row has cells of both signs. If not, its entries off the diagonal are 0."""
    return bool(columns_with(pattern, row, 1) and columns_with(pattern, row, -1))


@cached_on_pattern
def split_row_terms(pattern: Pattern, budget: float) -> Matrix | None:
    """The number of terms in each entry off the diagonal, by [of][to]; None past the budget."""
    split = [row for row in range(pattern.size) if is_split(pattern, row)]
    # Links between components widen a sweep of the whole, but cost a count by components nothing.
    parts = pattern.parts
    if len(parts) > 1 and len(split) * sum(map(sweep_seconds, parts)) <= min(budget, sweep_seconds(pattern)):
        return _by_components(pattern, split, budget)
    return sweep_or_kernel(
        pattern,
        budget,
        lambda order, allowance: _by_sweep(pattern, order, allowance),
        lambda: _by_kernel(pattern, split),
        len(split),
    )


def _by_sweep(pattern: Pattern, order: Sequence[int], allowance: sweep.Allowance) -> Matrix:
    size = pattern.size
    bits = int(cofactor_bits(pattern.rows)) + size.bit_length() + 1
    rows = [pattern.rows[row] for row in order]
    forward, backward = sweep.kept_sweep(rows, allowance), sweep.kept_sweep(rows[::-1], allowance)
    early = list(_splitting_sweep(pattern, order, forward, backward, bits, allowance))
    late = list(_splitting_sweep(pattern, order[::-1], backward, forward, bits, allowance))[::-1]
    columns = {to: unpack(a + b, bits, size) for to, a, b in zip(order, early, late, strict=True)}
    return [[columns[to][of] for to in range(size)] for of in range(size)]


def _splitting_sweep(
    pattern: Pattern,
    order: Sequence[int],
    before: list[sweep.States],
    after: list[sweep.States],
    bits: int,
    allowance: sweep.Allowance,
) -> Iterator[int]:
    """For each row left out, the counts with each earlier row split in two, packed.

    In these states one row has taken two columns, one of each sign. Their values count the ways for each such row.
    """
    split: sweep.States = {}
    steps = enumerate(zip(order, closing_columns([pattern.rows[row] for row in order]), strict=True))
    for done, (row, closing) in tracked(steps, "Counting terms", len(order)):
        rest = after[len(order) - done - 1]
        yield sum(split.get(pattern.everything ^ used, 0) * ways for used, ways in rest.items())
        split = sweep.advance(split, sweep.plain_row(pattern.rows[row]), closing, allowance)
        half = sweep.advance(
            before[done], sweep.plain_row(mask_of(columns_with(pattern, row, 1))), 0, allowance
        )
        both = sweep.advance(
            half, sweep.plain_row(mask_of(columns_with(pattern, row, -1))), closing, allowance
        )
        for used, ways in both.items():
            split[used] = split.get(used, 0) + (ways << bits * row)


def _by_kernel(pattern: Pattern, split: Sequence[int]) -> Matrix:
    found = [[0] * pattern.size for _ in pattern.rows]
    for of in split:
        rows = [*pattern.rows[:of], mask_of(columns_with(pattern, of, 1)), *pattern.rows[of + 1 :]]
        found[of] = _row_of_counts(pattern, of, list(zip(*dense.cofactor_permanents(rows), strict=True)))
    return found


def _by_components(pattern: Pattern, split: Sequence[int], budget: float) -> Matrix | None:
    found = [[0] * pattern.size for _ in pattern.rows]
    for of in split:
        signs = {cell: sign for cell, sign in pattern.signs.items() if cell[0] != of or sign == 1}
        counts = adjoint_terms(Pattern(pattern.size, signs), budget)
        if counts is None or counts.low is not None:
            return None
        found[of] = _row_of_counts(pattern, of, counts.values)
    return found


def _row_of_counts(pattern: Pattern, of: int, terms: Sequence[Sequence[int]]) -> list[int]:
    """One row's counts, from T of the matrix that keeps only the positive cells of that row."""
    negative = columns_with(pattern, of, -1)
    return [0 if to == of else sum(terms[k][to] for k in negative) for to in range(pattern.size)]
