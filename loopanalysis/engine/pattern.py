"""A square matrix of signs: the engine's view of a model."""

from __future__ import annotations

import functools
import weakref
from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Any, Concatenate, ParamSpec, TypeVar

from loopanalysis.engine.bitsets import members, strong_components, transpose
from loopanalysis.model import Model

Cell = tuple[int, int]  # (row, column), from 0: the effect of `column` on `row`

P = ParamSpec("P")
T = TypeVar("T")


class Pattern:
    """The nonzero cells of a matrix with their signs, None where unknown, and what is known of it so far.

    `generators` numbers each cell's strength among the `ring_size` of its model, so that the
    polynomials of a subsystem and of the whole can meet. A cell without a number has the strength 1.
    """

    def __init__(
        self,
        size: int,
        signs: Mapping[Cell, int | None],
        generators: Mapping[Cell, int] | None = None,
        ring_size: int = 0,
    ) -> None:
        self.size = size
        self.generators = generators or {}
        self.ring_size = ring_size
        self.signs = dict(sorted(signs.items()))
        self.everything = (1 << size) - 1
        self.rows = [0] * size
        for row, column in self.signs:
            self.rows[row] |= 1 << column
        self.unknown = [cell for cell, sign in self.signs.items() if sign is None]
        self.memo: dict[Hashable, Any] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        """A worker is sent the matrix without what is known of it."""
        return Pattern, (self.size, self.signs, self.generators, self.ring_size)

    @functools.cached_property
    def columns(self) -> list[int]:
        return transpose(self.rows)

    @functools.cached_property
    def components(self) -> list[int]:
        """The strongly connected components, causes before effects."""
        return strong_components(self.rows, self.everything)

    @property
    def parts(self) -> list[Pattern]:
        """The subsystem on each component."""
        return [self.part(component) for component in self.components]

    def part(self, vertices: int) -> Pattern:
        """The subsystem on these vertices, numbered afresh from 0."""
        return self if vertices == self.everything else _part(self, vertices)

    def sign_of(self, cells: Iterable[Cell]) -> int | None:
        """The sign of a product of cells."""
        product = 1
        for cell in cells:
            sign = self.signs[cell]
            if sign is None:
                return None
            product *= sign
        return product


def cached_on_pattern(function: Callable[Concatenate[Pattern, P], T]) -> Callable[Concatenate[Pattern, P], T]:
    """Keep a function's results with the pattern, so that they go when the pattern does."""

    @functools.wraps(function)
    def recall(pattern: Pattern, /, *args: P.args, **kwargs: P.kwargs) -> T:
        key = (function, args, tuple(kwargs.items()))
        if key not in pattern.memo:
            pattern.memo[key] = function(pattern, *args, **kwargs)
        return pattern.memo[key]

    return recall


@cached_on_pattern
def _part(pattern: Pattern, vertices: int) -> Pattern:
    place = {vertex: k for k, vertex in enumerate(members(vertices))}
    cells = {
        (place[row], place[column]): (row, column)
        for row in place
        for column in members(pattern.rows[row] & vertices)
    }
    return rearranged(pattern, cells, len(place))


@cached_on_pattern
def known_part(pattern: Pattern) -> Pattern:
    """The pattern without its cells of unknown sign."""
    return Pattern(pattern.size, {cell: sign for cell, sign in pattern.signs.items() if sign})


def rearranged(pattern: Pattern, origins: Mapping[Cell, Cell], size: int | None = None) -> Pattern:
    """A pattern, by default of the same size, each of whose cells has the sign and the strength of its origin."""
    signs = {cell: pattern.signs[old] for cell, old in origins.items()}
    generators = {cell: pattern.generators[old] for cell, old in origins.items() if old in pattern.generators}
    return Pattern(pattern.size if size is None else size, signs, generators, pattern.ring_size)


_patterns: dict[tuple[int, bool], Pattern] = {}


def pattern_of(model: Model, outer: bool = False) -> Pattern:
    """A model's pattern. It lives as long as that model object, so queries share their work.

    The `outer` pattern has the inputs and outputs too, each limiting itself with strength 1. That
    leaves the feedback as it is, and makes their effects entries of an adjoint like any other.
    """
    key = id(model), outer
    if key not in _patterns:
        names, links = (model.nodes, model.all_links) if outer else (model.variables, model.links)
        index = {name: k for k, name in enumerate(names)}
        generators = {(index[link.target], index[link.source]): k for k, link in enumerate(links)}
        signs = {cell: links[k].sign for cell, k in generators.items()}
        signs |= {(k, k): -1 for k in range(len(model.variables), len(names))}
        _patterns[key] = Pattern(len(names), signs, generators, len(model.all_links))
        weakref.finalize(model, _patterns.pop, key, None)
    return _patterns[key]
