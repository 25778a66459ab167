"""A model's loops, and the paths between two of its variables."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from loopanalysis.analysis.core.checks import check_budget, check_sign, check_whole
from loopanalysis.analysis.core.cycles import Frame, Path, sign_text
from loopanalysis.analysis.core.frames import data_frame
from loopanalysis.analysis.core.symbols import Symbols
from loopanalysis.analysis.core.table import Table
from loopanalysis.engine.counting.entries import weight_of
from loopanalysis.engine.counting.terms import level_terms
from loopanalysis.engine.enumeration import Walk, loop_cells, simple_loops, simple_paths
from loopanalysis.engine.pattern import pattern_of
from loopanalysis.engine.work import DEFAULT_BUDGET
from loopanalysis.errors import QueryError
from loopanalysis.model import Link, Model, Variable

if TYPE_CHECKING:
    import pandas
    import sympy

_PRINTED = 20


@dataclass(frozen=True, repr=False)
class Loop:
    """A closed path that passes no variable twice.

    Attributes
    ----------
    variables : tuple of str
        In the order of the links.
    links : tuple of Link
        There are `length` of them.
    sign : int or None
        None if that of a link is unknown.
    expr : sympy.Expr
        The signed product of the links.

    References
    ----------
    Puccia and Levins (1985). Qualitative Modeling of Complex Systems.

    Examples
    --------
    >>> import loopanalysis as la
    >>> loop = la.loops(la.parse("Hare *-> Lynx")).first(1)[0]
    >>> loop.variables, loop.sign
    (('Hare', 'Lynx'), -1)
    """

    _frame: Frame = field(compare=False)
    _loop: Walk

    @property
    def variables(self) -> tuple[str, ...]:
        """In the order of the links. The last acts on the first."""
        return self._frame.walk(self._loop)

    @property
    def links(self) -> tuple[Link, ...]:
        return self._frame.links(loop_cells(self._loop))

    @property
    def length(self) -> int:
        return len(self._loop)

    @property
    def sign(self) -> int | None:
        """The product of the links' signs; None if one is unknown."""
        return self._frame.sign(loop_cells(self._loop), 1)

    @property
    def expr(self) -> sympy.Expr:
        """The signed product of the links."""
        return self._frame.product(loop_cells(self._loop), 1)

    def _row(self) -> tuple[Any, ...]:
        return " → ".join(self.variables + self.variables[:1]), self.length, self.sign

    def __repr__(self) -> str:
        return f"{sign_text(self.sign)} {self._row()[0]}"


@dataclass(frozen=True, repr=False)
class SimplePath(Path):
    """Any path, with its share of the response. That is 0 where its complement has no feedback."""

    _budget: float = field(compare=False)

    @property
    def variables(self) -> tuple[str, ...]:
        return self.path

    @property
    def length(self) -> int:
        """The number of links."""
        return len(self._path) - 1

    @property
    def net(self) -> int | Fraction | None:
        return super().net if self._minor.sign else 0

    @cached_property
    def absolute(self) -> int | None:
        """The number of cycles with this path; None past the budget."""
        count = super().absolute if self._minor.sign else 0
        if count is None and (levels := level_terms(self._frame.pattern.part(self._rest), self._budget)):
            return levels[-1]
        return count

    @property
    def weight(self) -> float | None:
        """|net| / absolute, and 1 where there are no cycles."""
        return weight_of(self.net, self.absolute)

    @property
    def exact(self) -> bool:
        return self.absolute is not None

    def _row(self) -> tuple[Any, ...]:
        return " → ".join(self.path), self.length, self.sign, self.net, self.absolute, self.weight


R = TypeVar("R", Loop, SimplePath)


@dataclass(frozen=True, repr=False, eq=False)
class Routes(Generic[R]):
    """Loops or paths, shortest first. Each pass over them searches afresh, and only as far as it is taken."""

    _caption: str
    _columns: tuple[str, ...]
    _search: Callable[[], Iterator[R]]

    def __iter__(self) -> Iterator[R]:
        return self._search()

    def first(self, count: int) -> list[R]:
        """The shortest `count`, or all if there are fewer."""
        return list(islice(self, check_whole("the count", count)))

    def table(self, most: int = 100) -> Table[Any]:
        """The shortest `most` as a table, whose caption says if there are more."""
        found = self.first(check_whole("most", most) + 1)
        rows = [route._row() for route in found[:most]]
        note = f": the shortest {most}, and there are more" if len(found) > most else "" if rows else ": none"
        columns = self._columns[1:] if rows else ()
        return Table.of([row[0] for row in rows], columns, (row[1:] for row in rows), self._caption + note)

    def to_pandas(self, most: int = 10_000) -> pandas.DataFrame:
        """One row for each of the shortest `most`, with a warning if there are more."""
        found = self.first(check_whole("most", most) + 1)
        if len(found) > most:
            warnings.warn(f"{self._caption}: there are more than these {most:,}; raise `most`", stacklevel=2)
        return data_frame(self._columns, (route._row() for route in found[:most]))

    def __repr__(self) -> str:
        return repr(self.table(_PRINTED)).rstrip()

    def _repr_html_(self) -> str:
        return self.table(_PRINTED)._repr_html_()


def loops(
    model: Model,
    *,
    length: int | None = None,
    max_length: int | None = None,
    sign: int | None = None,
    through: Variable | None = None,
) -> Routes[Loop]:
    """The model's loops, lazily and shortest first.

    The first N cost time in proportion to N, but `length` and `sign` may search long for a rare match.

    Parameters
    ----------
    model : Model
        The signed digraph.
    length : int, optional
        Keep only those with this many links.
    max_length : int, optional
        Keep only those with at most this many.
    sign : 1 or -1, optional
        Keep only those of this sign.
    through : str or int, optional
        Keep only those that pass this variable.

    Returns
    -------
    Routes of Loop
        An iterable, with `first(count)`, `table()` and `to_pandas()`.

    References
    ----------
    Puccia and Levins (1985). Qualitative Modeling of Complex Systems.

    Examples
    --------
    >>> import loopanalysis as la
    >>> list(la.loops(la.parse("Hare *-> Lynx\\nself-limit: Hare")))
    [- Hare → Hare, - Hare → Lynx → Hare]
    """
    pattern, lengths = pattern_of(model), _lengths(model, length, max_length)
    frame = Frame(pattern, model.variables, Symbols(model))
    start = None if through is None else model.number(through) - 1
    check_sign(sign)

    def search() -> Iterator[Loop]:
        found = (Loop(frame, walk) for walk in simple_loops(pattern, lengths, start))
        return (loop for loop in found if sign is None or loop.sign == sign)

    return Routes("Loops", ("loop", "length", "sign"), search)


def paths(
    model: Model,
    source: Variable,
    target: Variable,
    *,
    length: int | None = None,
    max_length: int | None = None,
    sign: int | None = None,
    through: Variable | None = None,
    budget: float = DEFAULT_BUDGET,
) -> Routes[SimplePath]:
    """Every path from `source` to `target`, lazily and shortest first.

    Unlike a response's `.paths()`, these include those whose complement has no feedback. The cost is as
    for `loops`.

    Parameters
    ----------
    model : Model
        The signed digraph.
    source : str or int
        A variable or an input.
    target : str or int
        A variable or an output.
    length : int, optional
        Keep only those with this many links.
    max_length : int, optional
        Keep only those with at most this many.
    sign : 1 or -1, optional
        Keep only those of this sign.
    through : str or int, optional
        Keep only those that pass this variable.
    budget : float
        Roughly the most seconds to spend on each path's count.

    Returns
    -------
    Routes of Path
        An iterable, with `first(count)`, `table()` and `to_pandas()`.

    References
    ----------
    Puccia and Levins (1985). Qualitative Modeling of Complex Systems.

    Examples
    --------
    >>> import loopanalysis as la
    >>> m = la.Model.from_matrix([[-1, -1, -1], [1, 0, -1], [1, 1, 0]])
    >>> [(path.path, path.absolute) for path in la.paths(m, 1, 3)]
    [(('1', '3'), 0), (('1', '2', '3'), 1)]
    """
    first, last = model.node(source), model.node(target)
    if first in model.outputs or last in model.inputs:
        raise QueryError(
            f"no path leads from {first!r} to {last!r}: none leaves an output or reaches an input"
        )
    pattern = pattern_of(model, first in model.inputs or last in model.outputs)
    frame, lengths = Frame(pattern, model.nodes, Symbols(model)), _lengths(model, length, max_length)
    via = None if through is None else model.number(through) - 1
    check_sign(sign)
    check_budget(budget)

    def search() -> Iterator[SimplePath]:
        walks = simple_paths(pattern, model.nodes.index(first), model.nodes.index(last), lengths)
        found = (SimplePath(frame, walk, Fraction(1), budget) for walk in walks if via is None or via in walk)
        return (path for path in found if sign is None or path.sign == sign)

    columns = ("path", "length", "sign", "net", "absolute", "weight")
    return Routes(f"Paths from {first} to {last}", columns, search)


def _lengths(model: Model, length: int | None, max_length: int | None) -> range:
    longest = len(model.nodes)
    if max_length is not None:
        longest = min(longest, check_whole("max_length", max_length))
    if length is None:
        return range(longest + 1)
    return range(check_whole("length", length), min(length, longest) + 1)
