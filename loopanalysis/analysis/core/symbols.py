"""A model's links as symbols, and the ways in which a user may name one."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

from loopanalysis.engine.algebra.polynomials import Term
from loopanalysis.errors import QueryError
from loopanalysis.model import Link, Model, Variable

if TYPE_CHECKING:
    import sympy

# A SymPy symbol, a symbol's name, "a[target, source]", a Link, or a pair (source, target).
LinkKey = Any

_SUBSCRIPTED = re.compile(r"a\s*\[([^,]+),([^,]+)\]|a_?\{(\d+),\s*(\d+)\}|a_?(\d)(\d)")


class Symbols:
    """The strengths of a model's links, in the order of the engine's generators."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self._made: dict[int, sympy.Symbol] = {}

    def __getitem__(self, generator: int) -> sympy.Symbol:
        if generator not in self._made:
            link = self.model.all_links[generator]
            self._made[generator] = self.model.symbol(link.source, link.target)
        return self._made[generator]

    @cached_property
    def names(self) -> list[str]:
        return [self.model.symbol_name(link.source, link.target) for link in self.model.all_links]

    @cached_property
    def real(self) -> frozenset[int]:
        """The links of unknown sign."""
        return frozenset(k for k, link in enumerate(self.model.all_links) if link.sign is None)

    def generator(self, key: LinkKey) -> int:
        """The number of the link that a user names."""
        return self.names.index(self.model.symbol_name(*self.ends(key)))

    def ends(self, key: LinkKey) -> tuple[Variable, Variable]:
        """The source and the target of the link that a user names, whether or not the model has it."""
        if isinstance(key, tuple) and len(key) == 2:
            return key
        name = str(key).strip()
        if isinstance(key, Link) or name in self.names:
            link = key if isinstance(key, Link) else self.model.all_links[self.names.index(name)]
            return link.source, link.target
        if match := _SUBSCRIPTED.fullmatch(name):
            ends = [part.strip() for part in match.groups() if part]
            target, source = (int(end) if end.isdecimal() else end.strip('"') for end in ends)
            return source, target
        raise QueryError(
            f"{name!r} is not a link; name one by its symbol, as 'a[2,1]', or as (source, target)"
        )

    def generator_among(self, key: LinkKey, count: int) -> int:
        """The same, where only the first `count` links take part. Those of inputs and outputs come last."""
        if (generator := self.generator(key)) >= count:
            raise QueryError(f"{self.model.all_links[generator]} lies outside the feedback")
        return generator

    def expr(self, terms: Sequence[Term]) -> sympy.Expr:
        """The sum of distinct terms."""
        from loopanalysis.engine.algebra.expressions import to_sympy

        return to_sympy([(factor, tuple(sorted(monomial))) for factor, monomial in terms], self.__getitem__)
