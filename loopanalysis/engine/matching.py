"""Perfect matchings of rows to columns. Each is one term of a determinant."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from loopanalysis.engine.bitsets import mask_of, members, strong_components

Matching = dict[int, int]  # column -> row


class Minor(NamedTuple):
    """A square submatrix: its rows and its columns, as masks."""

    rows: int
    columns: int


def principal(vertices: int) -> Minor:
    return Minor(vertices, vertices)


def cofactor(size: int, of: int, to: int) -> Minor:
    """The minor behind the adjoint's entry [of, to]."""
    everything = (1 << size) - 1
    return Minor(everything ^ 1 << to, everything ^ 1 << of)


def perfect_matching(matrix: Sequence[int], minor: Minor) -> Matching | None:
    """One term of a minor, or None if it has none."""
    diagonal = [k for k in members(minor.rows & minor.columns) if matrix[k] >> k & 1]
    matching = {k: k for k in diagonal}
    for row in members(minor.rows ^ mask_of(diagonal)):
        if not _augment(matrix, matching, row, minor.columns):
            return None
    return matching


def remainder(
    matrix: Sequence[int], matching: Matching, columns: int, row: int, column: int
) -> Matching | None:
    """A matching of what is left once `row` takes `column`, or None if that is a dead end."""
    rest = {other: its_row for other, its_row in matching.items() if other != column and its_row != row}
    displaced = matching[column]
    return rest if displaced == row or _augment(matrix, rest, displaced, columns ^ 1 << column) else None


def _augment(matrix: Sequence[int], matching: Matching, start: int, columns: int) -> bool:
    """Give the row `start` a column, moving other rows along an alternating path if need be."""
    came_from: dict[int, int | None] = {}
    queue: list[int | None] = [None]
    for held in queue:
        reached = matrix[start if held is None else matching[held]] & columns
        columns ^= reached
        for column in members(reached):
            came_from[column] = held
            if column not in matching:
                while (previous := came_from[column]) is not None:
                    matching[column] = matching[previous]
                    column = previous
                matching[column] = start
                return True
            queue.append(column)
    return False


def all_matchings(matrix: Sequence[int], minor: Minor) -> Iterator[Matching]:
    """Every term of a minor. Each step keeps one completion in hand, so none leads to a dead end."""
    first = perfect_matching(matrix, minor)
    stack: list[tuple[Matching, Matching, int]] = [] if first is None else [({}, first, minor.columns)]
    while stack:
        chosen, completion, columns = stack.pop()
        if not completion:
            yield chosen
            continue
        row = min(completion.values())
        for column in reversed(members(matrix[row] & columns)):
            rest = remainder(matrix, completion, columns, row, column)
            if rest is not None:
                stack.append(({**chosen, column: row}, rest, columns ^ 1 << column))


def irreducible_blocks(matrix: Sequence[int], minor: Minor) -> list[Minor] | None:
    """The blocks whose determinants multiply to the minor's (Dulmage and Mendelsohn); None if it is 0.

    A cell is in some term exactly when it lies in a block, and no block's determinant factors further.
    """
    matching = perfect_matching(matrix, minor)
    if matching is None:
        return None
    neighbours = {column: matrix[row] for column, row in matching.items()}
    return [
        Minor(mask_of(matching[column] for column in members(columns)), columns)
        for columns in strong_components(neighbours, minor.columns)
    ]


def holds_cell(blocks: Sequence[Minor], cells: Sequence[tuple[int, int]]) -> bool:
    """Whether any of these cells lies in one of the blocks."""
    return any(block.rows >> row & block.columns >> column & 1 for block in blocks for row, column in cells)


def nonzero_cofactors(matrix: Sequence[int]) -> list[int]:
    """For each row left out, the columns that can be left out with it so that a term remains."""
    everything = (1 << len(matrix)) - 1
    found = []
    for row in range(len(matrix)):
        # Filled with ones, the row can take any column: those in its block are the ones that it can keep.
        filled = [everything if k == row else mask for k, mask in enumerate(matrix)]
        blocks = irreducible_blocks(filled, principal(everything)) or []
        found.append(sum(block.columns for block in blocks if block.rows >> row & 1))
    return found
