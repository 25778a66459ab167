"""One variable's response to a press: an entry of the adjoint, or a sum of entries for several presses."""

from __future__ import annotations

import heapq
import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING

from loopanalysis.analysis.core.blocks import check_blocks, positive_product
from loopanalysis.analysis.core.checks import check_sign
from loopanalysis.analysis.core.conditions import Condition
from loopanalysis.analysis.core.cycles import Cycle, Frame, Path, whole
from loopanalysis.analysis.core.effects import figures_text
from loopanalysis.analysis.core.known_strengths import Scaled, known_strengths, resolvent
from loopanalysis.analysis.core.presses import Presses, presses_text, scenario_of
from loopanalysis.analysis.core.quantity import MAX_TERMS, Quantity, check_size
from loopanalysis.analysis.core.rounding import TOO_NEAR, rounded_at_known
from loopanalysis.analysis.core.symbols import LinkKey, Symbols
from loopanalysis.analysis.predictions.nested import Nested, nested_form
from loopanalysis.engine.algebra import polynomials
from loopanalysis.engine.algebra.inequalities import Inequality, positive_condition
from loopanalysis.engine.algebra.polynomials import Factored, Poly
from loopanalysis.engine.bitsets import mask_of
from loopanalysis.engine.counting.entries import Entries, entries_of, weight_of
from loopanalysis.engine.counting.net import net_adjoint
from loopanalysis.engine.deciding.factors import block_sign, entry_factors
from loopanalysis.engine.enumeration import PathSearch, holding, loop_sets
from loopanalysis.engine.matching import holds_cell
from loopanalysis.engine.pattern import Cell, Pattern, pattern_of
from loopanalysis.engine.work import DEFAULT_BUDGET
from loopanalysis.errors import QueryError, TooLargeError
from loopanalysis.exact import signum
from loopanalysis.model import Model, Variable

if TYPE_CHECKING:
    import sympy

_INSTEAD = "Use .cycles() or .paths(), which give one at a time, or .net, .absolute and .weight."
_MAX_PATHS = 10_000  # in a compact form


@dataclass(frozen=True, repr=False)
class Response(Quantity):
    """The response of one variable to sustained presses, as adj(-A) gives it. See `response`.

    Attributes
    ----------
    of, to : str
        What responds, and what is pressed.
    presses : tuple of (str, Fraction)
        Each pressed variable, with its size.
    net, absolute : number or None
        Positive cycles less negative ones, and the number of cycles. `cycles()` and `paths()` list them.
    weight : float or None
        The size of `net` over `absolute`.
    exact : bool
        False where `absolute` and `weight` are estimates.
    expr, factored : sympy.Expr
        The expression, expanded or in factors. See also `subs`, `evaluate` and `condition`.
    model, budget, strengths
        As given to `response`.

    References
    ----------
    Dambacher, Li and Rossignol (2002). Ecology 83, 1372–1385.

    Examples
    --------
    >>> import loopanalysis as la
    >>> m = la.Model.from_matrix([[-1, -1, -1], [1, 0, -1], [1, 1, 0]])
    >>> entry = la.response(m, of=3, to=2)
    >>> entry.net, entry.absolute
    (0, 2)
    """

    of: str
    presses: tuple[tuple[str, Fraction], ...]

    @property
    def to(self) -> str:
        """What is pressed, in words."""
        return presses_text(self.presses)

    @cached_property
    def net(self) -> int | Fraction | None:
        """Positive terms less negative ones; None if a link of unknown sign is in any."""
        row = net_adjoint(self._pattern)[self._row]
        values = [row[column] for column, _ in self._columns]
        if None in values:
            return None
        return whole(sum(size * (value or 0) for value, (_, size) in zip(values, self._columns, strict=True)))

    @cached_property
    def absolute(self) -> int | Fraction | None:
        """The number of terms, each counted by the size of its press. It is an estimate unless `exact`."""
        counts = [self._entries.absolute[self._row][column] for column, _ in self._columns]
        if None in counts:
            return None
        return whole(
            sum(abs(size) * (count or 0) for count, (_, size) in zip(counts, self._columns, strict=True))
        )

    @property
    def weight(self) -> float | None:
        """|net| / absolute, and 1 where there are no terms."""
        return weight_of(self.net, self.absolute)

    @property
    def exact(self) -> bool:
        """False where `absolute` and `weight` are estimates, or could not be counted."""
        return self._entries.exact or self.absolute == 0

    def cycles(
        self, *, sign: int | None = None, link: LinkKey | None = None, through: Variable | None = None
    ) -> Iterator[Cycle]:
        """The complementary feedback cycles, one at a time, at any size.

        Keep only those of one `sign`, those that hold a `link` in the path or in a loop, or those
        whose path passes `through` a variable.
        """
        check_sign(sign)
        cells = [] if link is None else [self._cell(link)]
        matrix = holding(self._pattern.rows, cells)
        via = self._via(through)
        found = (
            Cycle(self._frame, loops, path, size)
            for (column, size), minor in zip(self._columns, self._minors, strict=True)
            if not cells or holds_cell(minor.blocks, cells)
            if sign is None or self._fixed_sign(minor) != (-sign if size > 0 else sign)
            for path in PathSearch(matrix, self._row, column, via).depth_first()
            for loops in loop_sets(matrix, self._pattern.everything ^ mask_of(path))
        )
        return (cycle for cycle in found if sign is None or cycle.sign == sign)

    def paths(self, *, through: Variable | None = None) -> Iterator[Path]:
        """The cycles grouped by path, shortest first. A path whose complement has no feedback is left out."""
        via = self._via(through)

        def search(column: int, size: Fraction) -> Iterator[Path]:
            for path in PathSearch(self._pattern.rows, self._row, column, via).shortest_first():
                yield Path(self._frame, path, size)

        return iter(
            heapq.merge(*(search(*press) for press in self._columns), key=lambda path: len(path.path))
        )

    @cached_property
    def compact(self) -> sympy.Expr:
        """The entry as a sum over its paths, each times its complementary feedback in factors."""
        import sympy

        paths = [path for path, _ in zip(self.paths(), range(_MAX_PATHS + 1), strict=False)]
        if len(paths) > _MAX_PATHS:
            raise TooLargeError(f"{self._label} has more than {_MAX_PATHS:,} paths. {_INSTEAD}")
        return sympy.Add(*(path.expr for path in paths))

    @cached_property
    def nested(self) -> Nested:
        """The response itself, the entry of -A^-1, through named net links. It is short at any size."""
        return nested_form(self._frame, self._label, self._row, self._columns)

    def condition(self, *, max_terms: int = MAX_TERMS) -> Condition:
        """When the response is an increase. An inequality of more than `max_terms` terms raises TooLargeError."""
        within = rounded_at_known(self.model, self._pattern) if self._known else None
        if within and next(self.paths(), None) and within.doubts_response(self._row, self._columns):
            raise QueryError(f"the response of {self.of} to {self.to} is {TOO_NEAR}")
        return super().condition(max_terms=max_terms)

    def _expand(self) -> Poly:
        check_blocks(
            self._label, self._pattern, [minor.blocks for minor in self._minors if minor.sign], _INSTEAD
        )
        parts = (
            int(size * self._denominator) * polynomials.expand(self._pattern, minor)
            for minor, (_, size) in zip(self._minors, self._columns, strict=True)
        )
        return polynomials.total(parts, polynomials.ring(self._pattern).constant(0))

    def _without_cycles(self) -> Scaled | None:
        if not (found := resolvent(self._pattern, self._known)):
            return None
        row = found.adjoint[self._row]
        total = sum(int(size * self._denominator) * row[column] for column, size in self._columns)
        return Scaled(total, found.scale ** (self._pattern.size - 1))

    def _inequality(self, limit: int) -> Inequality:
        if len(self.presses) > 1:
            return positive_condition([self._polynomial], self._symbols.real)
        minor, (_, size) = self._minors[0], self.presses[0]
        what = f"The condition on the response of {self.of} to {self.to}"
        signed = minor._replace(sign=minor.sign * signum(size))
        return positive_product(what, self._pattern, signed, self._symbols.real, _INSTEAD, limit)

    def _fixed_sign(self, minor: Factored) -> int:
        return minor.sign * math.prod(block_sign(self._pattern, block) for block in minor.blocks)

    def _cell(self, link: LinkKey) -> Cell:
        generators = self._pattern.generators
        return list(generators)[self._symbols.generator_among(link, len(generators))]

    def _via(self, through: Variable | None) -> int:
        return 0 if through is None else 1 << self.model.number(through) - 1

    @property
    def _label(self) -> str:
        return f"The response of {self.of} to {self.to}"

    @property
    def _denominator(self) -> int:
        return math.lcm(*(size.denominator for _, size in self.presses))

    @cached_property
    def _pattern(self) -> Pattern:
        outer = self.of in self.model.outputs or any(name in self.model.inputs for name, _ in self.presses)
        return pattern_of(self.model, outer)

    @cached_property
    def _frame(self) -> Frame:
        return Frame(self._pattern, self.model.nodes, self._symbols, self.strengths)

    @property
    def _entries(self) -> Entries:
        return entries_of(self._pattern, self.budget)

    @cached_property
    def _row(self) -> int:
        return self.model.nodes.index(self.of)

    @cached_property
    def _columns(self) -> list[tuple[int, Fraction]]:
        return [(self.model.nodes.index(name), size) for name, size in self.presses]

    @cached_property
    def _minors(self) -> list[Factored]:
        return [entry_factors(self._pattern, self._row, column) for column, _ in self._columns]

    def __repr__(self) -> str:
        return f"{self._label}: {figures_text(self)}"

    def _repr_latex_(self) -> str | None:
        return self._in_notebook(self.absolute and self.absolute / min(abs(size) for _, size in self.presses))


def response(
    model: Model, of: Variable, to: Presses, *, budget: float = DEFAULT_BUDGET, strengths: bool = False
) -> Response:
    """The response of `of` to a press on `to`: the entry adj(-A)[of, to].

    Nothing is counted or expanded until it is asked for.

    Parameters
    ----------
    model : Model
        The signed digraph.
    of : str or int
        The variable or output that responds.
    to : variable, str, mapping or list of str
        A variable, an input, a scenario's name, {variable: size}, or ["+A", "-B"].
    budget : float
        Roughly the most seconds to spend on counting.
    strengths : bool
        Whether to put in the known strengths, so that expressions and conditions are in the unknown ones.

    Returns
    -------
    Response
        With its counts, cycles, expression and condition.

    References
    ----------
    Dambacher, Li and Rossignol (2002). Ecology 83, 1372–1385.

    Examples
    --------
    >>> import loopanalysis as la
    >>> m = la.Model.from_matrix([[-1, -1, -1], [1, 0, -1], [1, 1, 0]])
    >>> la.response(m, of=3, to=2).expr
    a_{1,1}*a_{3,2} - a_{1,2}*a_{3,1}
    """
    name = model.node(of)
    if name in model.inputs:
        raise QueryError(f"{name!r} is an input, so it responds to nothing")
    return Response(model, name, scenario_of(model, to).presses, budget=budget, strengths=strengths)


def adjoint(model: Model, *, strengths: bool = False) -> sympy.Matrix:
    """adj(-A): the response of each row to a press on each column.

    The cost grows with the number of terms. Past 1,000,000 in all, this raises TooLargeError. With
    `strengths`, where few are unknown, the number of terms no longer matters.

    Parameters
    ----------
    model : Model
        The signed digraph.
    strengths : bool
        Whether to put in the strengths that the model gives.

    Returns
    -------
    sympy.Matrix
        In the symbols of the links.

    References
    ----------
    Dambacher, Li and Rossignol (2002). Ecology 83, 1372–1385.

    Examples
    --------
    >>> import loopanalysis as la
    >>> la.adjoint(la.parse("Hare *-> Lynx\\nself-limit: Hare"))
    Matrix([
    [      0, -a_{1,2}],
    [a_{2,1},  a_{1,1}]])
    """
    import sympy

    pattern, size = pattern_of(model), len(model.variables)
    known = known_strengths(model) if strengths else {}
    if not known or not resolvent(pattern, known):
        _check_adjoint(pattern)
    if known:
        names = model.variables
        return sympy.Matrix([[response(model, of, to, strengths=True).expr for to in names] for of in names])
    symbols = Symbols(model)
    minors = (entry_factors(pattern, i, j) for i in range(size) for j in range(size))
    cells = [symbols.expr(polynomials.terms_of(polynomials.expand(pattern, minor))) for minor in minors]
    return sympy.Matrix(size, size, cells)


def _check_adjoint(pattern: Pattern) -> None:
    counts, instead = entries_of(pattern, 1.0), "Use predictions(), or response() for one entry."
    sizes = [
        abs(net or 0) if count is None else count
        for nets, row in zip(net_adjoint(pattern), counts.absolute, strict=True)
        for net, count in zip(nets, row, strict=True)
    ]
    check_size(
        "The adjoint", sum(sizes), instead, bound="" if counts.exact else "about", limit=10 * MAX_TERMS
    )
    if not counts.exact:
        raise TooLargeError(f"The adjoint has too many terms to count at once. {instead}")
