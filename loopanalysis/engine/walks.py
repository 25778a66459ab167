"""Simple paths and loops, lazily and shortest first, whatever feedback the rest of the graph has."""

from __future__ import annotations

import heapq
from collections.abc import Iterator

from loopanalysis.engine.bitsets import layers, members
from loopanalysis.engine.enumeration import Walk
from loopanalysis.engine.pattern import Pattern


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
