"""Paths and loops, lazily: those that make up terms, and all simple ones.

NetworkX cannot give loops shortest first, or drop a path whose complement has no term. See benchmarks/graphs.py.
"""

from __future__ import annotations

import heapq
from collections.abc import Iterator, Sequence
from itertools import count, pairwise
from typing import NamedTuple

from loopanalysis.engine.bitsets import layers, mask_of, members, transpose
from loopanalysis.engine.matching import (
    Matching,
    all_matchings,
    cofactor,
    perfect_matching,
    principal,
    remainder,
)
from loopanalysis.engine.pattern import Cell, Pattern

Walk = tuple[int, ...]


def path_cells(path: Walk) -> list[Cell]:
    return [(target, source) for source, target in pairwise(path)]


def loop_cells(loop: Walk) -> list[Cell]:
    return path_cells(loop + loop[:1])


def holding(matrix: Sequence[int], cells: Sequence[Cell]) -> list[int]:
    """The matrix whose terms are those that hold all these cells."""
    rows = list(matrix)
    for row, column in cells:
        rows = [mask & 1 << column if k == row else mask & ~(1 << column) for k, mask in enumerate(rows)]
    return rows


class _Branch(NamedTuple):
    """The start of a path, with one way to complete it to a term."""

    least_length: int
    path: Walk
    columns: int
    completion: Matching


class PathSearch:
    """The paths from `to` to `of` that pass the vertices `via`, and whose complement can be covered by loops."""

    def __init__(self, matrix: Sequence[int], of: int, to: int, via: int = 0) -> None:
        self.matrix, self.targets, self.end, self.via = matrix, transpose(matrix), of, via
        minor = cofactor(len(matrix), of, to)
        first = perfect_matching(matrix, minor)
        self.roots = [] if first is None else [_Branch(0, (to,), minor.columns, first)]

    def depth_first(self) -> Iterator[Walk]:
        """All of them, in little memory and with a short wait for each."""
        stack = self.roots.copy()
        while stack:
            branch = stack.pop()
            if branch.path[-1] != self.end:
                stack += sorted(self._extend(branch), reverse=True)
            elif not self.via & ~mask_of(branch.path):
                yield branch.path

    def shortest_first(self) -> Iterator[Walk]:
        """All of them, by length."""
        ticket = count()
        queue = [(0, 0, next(ticket), branch) for branch in self.roots]
        while queue:
            branch = heapq.heappop(queue)[-1]
            if branch.path[-1] != self.end:
                for longer in self._extend(branch):
                    heapq.heappush(queue, (longer.least_length, -len(longer.path), next(ticket), longer))
            elif not self.via & ~mask_of(branch.path):
                yield branch.path

    def _extend(self, branch: _Branch) -> Iterator[_Branch]:
        last, free = branch.path[-1], ~mask_of(branch.path)
        upstream = layers(self.matrix, self.end, free)
        waiting = self.via & free
        if waiting and waiting & ~(
            sum(upstream) & sum(layers(self.targets, last, branch.columns)) | upstream[0]
        ):
            return
        goal = waiting & ~upstream[0]
        nearness = layers(self.matrix, members(goal)[0], free & ~upstream[0]) if goal else upstream
        for distance, layer in enumerate(nearness):
            for vertex in members(layer & self.targets[last]):
                rest = remainder(self.matrix, branch.completion, branch.columns, vertex, last)
                if rest is not None:
                    path = (*branch.path, vertex)
                    yield _Branch(len(path) + distance, path, branch.columns ^ 1 << last, rest)


def loop_sets(matrix: Sequence[int], vertices: int) -> Iterator[tuple[Walk, ...]]:
    """Every way to cover these vertices with disjoint loops. Each loop starts at its lowest vertex."""
    for successor in all_matchings(matrix, principal(vertices)):
        loops = []
        for start in members(vertices):
            loop, vertex = [], start
            while vertex in successor:
                loop.append(vertex)
                vertex = successor.pop(vertex)
            if loop:
                loops.append(tuple(loop))
        yield tuple(loops)


def coverable_sets(matrix: Sequence[int], size: int) -> Iterator[int]:
    """Every set of `size` vertices that disjoint loops can cover."""
    stack = [(0, (1 << len(matrix)) - 1)]
    looped = mask_of(k for k, row in enumerate(matrix) if row >> k & 1)
    while stack:
        chosen, undecided = stack.pop()
        missing = size - chosen.bit_count()
        if missing > undecided.bit_count():
            continue
        if missing == 0:
            undecided = 0
        if chosen & ~looped:
            # An undecided vertex may stay out, which is as if it had a loop of its own.
            relaxed = [row | (undecided & 1 << k) for k, row in enumerate(matrix)]
            if perfect_matching(relaxed, principal(chosen | undecided)) is None:
                continue
        if missing == 0:
            yield chosen
        else:
            lowest = undecided & -undecided
            stack += [(chosen, undecided ^ lowest), (chosen | lowest, undecided ^ lowest)]


def simple_paths(pattern: Pattern, start: int, end: int, lengths: range) -> Iterator[Walk]:
    """The paths whose number of links is in `lengths`. From a vertex to itself, the path is that vertex."""
    if start == end:
        return iter([(start,)] if 0 in lengths else [])
    return _walks(pattern, start, end, pattern.everything, lengths)


def simple_loops(pattern: Pattern, lengths: range, through: int | None = None) -> Iterator[Walk]:
    """The loops whose length is in `lengths`. Each starts at `through`, or else at its lowest vertex."""
    searches = [
        _walks(pattern, start, start, component >> start << start if through is None else component, lengths)
        for component in pattern.components
        for start in members(component)
        if through in (None, start)
    ]
    return (walk[:-1] for walk in heapq.merge(*searches, key=lambda walk: (len(walk), walk)))


def _walks(pattern: Pattern, start: int, end: int, within: int, lengths: range) -> Iterator[Walk]:
    """One depth-first pass for each length, so that memory stays small however many walks there are.

    A step is taken only if the end is still in reach, and each pass finds the next length that has a walk.
    """
    length = max(lengths.start, 1)
    while length < lengths.stop:
        next_length = lengths.stop
        stack: list[tuple[Walk, int]] = [((start,), within & ~(1 << start))]
        while stack:
            walk, free = stack.pop()
            steps = []
            for distance, layer in enumerate(layers(pattern.rows, end, free)):
                onward = members(layer & pattern.columns[walk[-1]])
                if onward and len(walk) + distance > length:
                    next_length = min(next_length, len(walk) + distance)
                    break
                if distance:
                    steps += onward
                elif onward and len(walk) == length:
                    yield (*walk, end)
            stack += [((*walk, vertex), free ^ 1 << vertex) for vertex in sorted(steps, reverse=True)]
        length = next_length
