"""Structural sensitivity: the terms of a feedback level that hold each link."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from loopanalysis.analysis.core.cycles import Frame, LoopSet
from loopanalysis.analysis.core.effects import Effects, figures_text
from loopanalysis.analysis.core.quantity import MAX_TERMS, TERMS_INSTEAD, Quantity, check_size
from loopanalysis.analysis.core.symbols import LinkKey, Symbols
from loopanalysis.analysis.core.table import Table, Tabular
from loopanalysis.analysis.stability.criteria import feedback
from loopanalysis.engine.algebra import polynomials
from loopanalysis.engine.algebra.inequalities import Inequality
from loopanalysis.engine.algebra.polynomials import Poly
from loopanalysis.engine.counting.entries import entries_of
from loopanalysis.engine.counting.link_terms import (
    holding_first,
    link_terms,
    looped_cells,
    net_link_terms,
    sets_with_first,
)
from loopanalysis.engine.counting.net import net_adjoint, net_coefficients
from loopanalysis.engine.counting.terms import level_term_bounds
from loopanalysis.engine.enumeration import loop_sets
from loopanalysis.engine.matching import principal
from loopanalysis.engine.pattern import Cell, Pattern, known_part, pattern_of
from loopanalysis.engine.work import DEFAULT_BUDGET
from loopanalysis.model import Model, cell_of


@dataclass(frozen=True, repr=False)
class LinkFeedback(Quantity):
    """The terms of F_level that hold the effect of `source` on `target`.

    `.condition()` holds when their sum is negative, so that a stronger link makes that feedback more negative.
    """

    level: int
    source: str
    target: str

    wanted_sign = -1

    @property
    def net(self) -> int | None:
        """Positive terms less negative ones; None if a link of unknown sign is in any."""
        pattern, (row, column) = self._pattern, self._cell
        if self._cell not in looped_cells(pattern):
            return 0
        if (sign := pattern.signs[row, column]) is None:
            return 0 if self.absolute == 0 else None
        if self._is_top:
            entry = net_adjoint(pattern)[column][row]
            return entry and sign * entry
        return None if self._may_hold_unknown() else net_link_terms(pattern)[row, column][self.level]

    @property
    def absolute(self) -> int | None:
        """The number of terms. Past the budget it is estimated at the top level, and None below it."""
        pattern, (row, column) = self._pattern, self._cell
        if self._cell not in looped_cells(pattern):
            return 0
        if self._is_top:
            return entries_of(pattern, self.budget).absolute[column][row]
        counts = link_terms(pattern, self.budget)
        return None if counts is None else counts[row, column][self.level]

    @property
    def weight(self) -> float | None:
        """net / absolute, with its sign; None with no terms."""
        net, absolute = self.net, self.absolute
        return None if net is None or not absolute else net / absolute

    @property
    def exact(self) -> bool:
        if not self.absolute:
            return self.absolute == 0
        return not self._is_top or entries_of(self._pattern, self.budget).exact

    def terms(self) -> Iterator[LoopSet]:
        """The sets of disjoint loops behind the terms, one at a time."""
        pattern, order = holding_first(self._pattern, self._cell)
        frame = Frame(pattern, [self.model.variables[vertex] for vertex in order], self._symbols)
        for chosen in self._sets(pattern):
            yield from (LoopSet(frame, loops) for loops in loop_sets(pattern.rows, chosen))

    def _may_hold_unknown(self) -> bool:
        pattern = self._pattern
        if not pattern.unknown or net_coefficients(pattern, self.budget)[self.level] is not None:
            return False
        if self.absolute is None or (known := link_terms(known_part(pattern), self.budget)) is None:
            return True
        return self.absolute != (known[self._cell][self.level] if self._cell in known else 0)

    def _sets(self, held: Pattern) -> Iterator[int]:
        return sets_with_first(held, self.level) if self._cell in looped_cells(self._pattern) else iter(())

    def _expand(self) -> Poly:
        pattern = holding_first(self._pattern, self._cell)[0]
        if (bound := level_term_bounds(self._pattern)[self.level]) > MAX_TERMS:
            size, kind = (self.absolute or 0, "") if self.exact else (bound, "up to")
            check_size(self._label, size, TERMS_INSTEAD, bound=kind)
        minors = (polynomials.factor_minor(pattern, principal(chosen), -1) for chosen in self._sets(pattern))
        parts = (polynomials.expand(pattern, minor) for minor in minors)
        return polynomials.total(parts, polynomials.ring(pattern).constant(0))

    def _inequality(self, limit: int) -> Inequality:
        return self._as_wanted(self._pattern, self.net, self.absolute if self.exact else None)

    @property
    def _pattern(self) -> Pattern:
        return pattern_of(self.model)

    @cached_property
    def _cell(self) -> Cell:
        return cell_of(self.model, self.source, self.target)

    @property
    def _is_top(self) -> bool:
        return self.level == len(self.model.variables)

    @property
    def _label(self) -> str:
        return f"The part of F_{self.level} that holds the effect of {self.source} on {self.target}"

    def __repr__(self) -> str:
        return f"{self._label}: {figures_text(self)}"


@dataclass(frozen=True, repr=False, eq=False)
class StructuralSensitivity(Tabular, Effects[LinkFeedback]):
    """One level's terms by link. The tables are laid out as A is: `[target, source]`."""

    model: Model
    level: int

    @cached_property
    def links(self) -> tuple[LinkFeedback, ...]:
        """One entry for each of the model's links, in their order."""
        return tuple(self._entry(link.target, link.source) for link in self.model.links)

    def link(self, key: LinkKey) -> LinkFeedback:
        """The entry for a link, named by its symbol, as "a[target, source]", or as the pair (source, target)."""
        return self.links[Symbols(self.model).generator_among(key, len(self.links))]

    @cached_property
    def exact(self) -> bool:
        return all(entry.exact for entry in self.links)

    @property
    def table(self) -> Table[Any]:
        """One row for each link."""
        names = [f"{entry.source} → {entry.target}" for entry in self.links]
        rows = [(entry.net, entry.absolute, entry.weight) for entry in self.links]
        return Table.of(names, ("net", "absolute", "weight"), rows, self.caption + self._mark)


def structural_sensitivity(
    model: Model, k: int | None = None, *, budget: float = DEFAULT_BUDGET
) -> StructuralSensitivity:
    """For each link, the terms of F_k that hold it; by default at the top level.

    Their sum is the link's strength times the derivative of F_k by it. The top level comes from the adjoint
    and T. One sweep from each end counts all links at all other levels, for a few times the cost of T.

    Parameters
    ----------
    model : Model
        The signed digraph.
    k : int, optional
        The feedback level; by default, the top one.
    budget : float
        Roughly the most seconds to spend on counting.

    Returns
    -------
    StructuralSensitivity
        With `links`, `link(key)` and `table`, and the tables `net`, `absolute` and `weights` laid out as A.

    References
    ----------
    Hosack, Li and Rossignol (2009). Ecological Modelling 220, 1054–1062.

    Examples
    --------
    >>> import loopanalysis as la
    >>> la.structural_sensitivity(la.parse("Hare *-> Lynx\\nself-limit: all")).link(("Hare", "Lynx")).expr
    -a_{1,2}*a_{2,1}
    """
    names = model.variables
    level = feedback(model, len(names) if k is None else k, budget=budget).level

    def entry(target: str, source: str) -> LinkFeedback:
        return LinkFeedback(model, level, source, target, budget=budget)

    return StructuralSensitivity(names, names, f"Terms of F_{level} by link", entry, model, level)
