"""The graph searches that we keep, against NetworkX's: `python benchmarks/graphs.py`."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any

import networkx as nx
from harness import best_time, require, run
from scaling import web

import loopanalysis as la
from loopanalysis.analysis.stability.sign_stability import _long_loop
from loopanalysis.engine.bitsets import layers, members, strong_components
from loopanalysis.engine.enumeration import simple_loops, simple_paths
from loopanalysis.engine.pattern import pattern_of

Rows = list[tuple[str, float, float, float]]


def both(size: int, pairs: int) -> tuple[Any, nx.DiGraph]:
    pattern = pattern_of(la.Model.from_matrix(web(size, pairs)))
    return pattern, nx.DiGraph((source, target) for target, source in pattern.signs)


def race(work: str, ours: Callable[[], list[int]], theirs: Callable[[], list[int]]) -> Rows:
    (our_time, found), (their_time, expected) = best_time(ours, 2), best_time(theirs, 2)
    require(found == expected, work)
    return [(work, our_time, their_time, 1)]


def lengths(walks: Iterator[Any], most: int) -> list[int]:
    return [len(walk) for walk in islice(walks, most)]


def loops() -> Rows:
    pattern, graph = both(30, 60)

    def shortest_first() -> Iterator[Any]:
        """NetworkX gives loops in no order, so each length takes a search."""
        return (loop for k in range(1, 31) for loop in nx.simple_cycles(graph, k) if len(loop) == k)

    return race(
        "the shortest 1,000 loops, web of 30",
        lambda: lengths(simple_loops(pattern, range(31)), 1000),
        lambda: lengths(shortest_first(), 1000),
    ) + race(
        "the shortest 20 loops through one variable, web of 30",
        lambda: lengths(simple_loops(pattern, range(31), 15), 20),
        lambda: lengths((loop for loop in shortest_first() if 15 in loop), 20),
    )


def paths() -> Rows:
    pattern, graph = both(60, 120)
    return race(
        "the shortest 200 paths, web of 60",
        lambda: lengths(simple_paths(pattern, 0, 59, range(61)), 200),
        lambda: lengths(nx.shortest_simple_paths(graph, 0, 59), 200),
    )


def subsystems() -> Rows:
    """Each minor, and each step of a path, asks about another subset of the variables."""
    pattern, graph = both(30, 60)
    subsets = [pattern.everything & ~(1 << i | 1 << j) for i in range(1, 30) for j in range(1, i)]
    return race(
        "components of 406 subsystems, web of 30",
        lambda: [len(strong_components(pattern.rows, subset)) for subset in subsets],
        lambda: [nx.number_strongly_connected_components(graph.subgraph(members(s))) for s in subsets],
    ) + race(
        "distances in 406 subsystems, web of 30",
        lambda: [len(layers(pattern.columns, 0, subset)) for subset in subsets],
        lambda: [len(list(nx.bfs_layers(graph.subgraph(members(s)), 0))) for s in subsets],
    )


def long_loop() -> Rows:
    """A rule of sign stability, which every simulation checks first. A tree has no such loop, so all is searched."""
    pattern, graph = both(100, 99)
    return race(
        "the shortest loop of three or more links, tree of 100",
        lambda: _long_loop(pattern),
        lambda: min((loop for loop in nx.simple_cycles(graph) if len(loop) > 2), key=len, default=[]),
    )


if __name__ == "__main__":
    run({"loops": loops, "paths": paths, "subsystems": subsystems, "long-loop": long_loop})
