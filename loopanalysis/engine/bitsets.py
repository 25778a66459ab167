"""Sets of indices as bit masks, and digraphs as one mask of neighbours for each vertex.

These run once for every minor and every step of a path, where building a NetworkX graph would cost
more than the work itself. See benchmarks/graphs.py.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

Masks = Sequence[int] | Mapping[int, int]


def members(mask: int) -> list[int]:
    """The indices in a set, in rising order."""
    found = []
    while mask:
        lowest = mask & -mask
        found.append(lowest.bit_length() - 1)
        mask ^= lowest
    return found


def mask_of(indices: Iterable[int]) -> int:
    return sum(1 << index for index in indices)


def transpose(rows: Sequence[int]) -> list[int]:
    columns = [0] * len(rows)
    for row, mask in enumerate(rows):
        for column in members(mask):
            columns[column] |= 1 << row
    return columns


def zeros_and_ones(rows: Sequence[int]) -> list[list[int]]:
    """A square matrix of masks, cell by cell."""
    return [[row >> column & 1 for column in range(len(rows))] for row in rows]


def submatrix(matrix: Sequence[int], rows: int, columns: int) -> list[int]:
    """The chosen rows and columns, numbered afresh from 0."""
    place = {column: k for k, column in enumerate(members(columns))}
    return [mask_of(place[column] for column in members(matrix[row] & columns)) for row in members(rows)]


def layers(neighbours: Masks, start: int, within: int) -> list[int]:
    """The vertices at 0, 1, 2, ... steps from `start`, on walks that stay `within` a set."""
    found, front = [], 1 << start
    while front:
        found.append(front)
        within &= ~front
        beyond = 0
        for vertex in members(front):
            beyond |= neighbours[vertex]
        front = beyond & within
    return found


def strong_components(neighbours: Masks, vertices: int) -> list[int]:
    """The strongly connected components, each after all those that it reaches."""
    reverse = dict.fromkeys(members(vertices), 0)
    for vertex in reverse:
        for other in members(neighbours[vertex] & vertices):
            reverse[other] |= 1 << vertex
    found, left = [], vertices
    while left:
        vertex = (left & -left).bit_length() - 1
        reached = sum(layers(neighbours, vertex, vertices))
        component = sum(layers(reverse, vertex, reached))
        found.append((reached.bit_count(), vertex, component))
        left &= ~component
    return [component for _, _, component in sorted(found)]
