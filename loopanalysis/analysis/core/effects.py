"""A table of quantities, in its symbolic, net, absolute and weighted forms."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, ClassVar, Generic, Protocol, TypeVar

from loopanalysis.analysis.core.frames import entry_frame
from loopanalysis.analysis.core.quantity import MAX_TERMS, check_size
from loopanalysis.analysis.core.table import Marks, Table, cell_text, position
from loopanalysis.errors import QueryError, TooLargeError
from loopanalysis.model import Variable
from loopanalysis.wording import count_text

if TYPE_CHECKING:
    import pandas
    import sympy

Count = int | Fraction | None


class Counted(Protocol):
    """A sum of signed terms, with its counts."""

    @property
    def net(self) -> Count: ...
    @property
    def absolute(self) -> Count: ...
    @property
    def weight(self) -> float | None: ...
    @property
    def exact(self) -> bool: ...
    @property
    def expr(self) -> sympy.Expr: ...


E = TypeVar("E", bound=Counted)


@dataclass(frozen=True, repr=False, eq=False)
class Effects(Generic[E]):
    """`[row, column]` is one entry. `.net`, `.absolute` and `.weights` are tables, and `.expr` a SymPy matrix.

    Nothing is counted or expanded until it is asked for.
    """

    rows: tuple[str, ...]
    columns: tuple[str, ...]
    caption: str
    _entry: Callable[[str, str], E]

    _axes: ClassVar[tuple[str, str]] = ("response", "press")

    def __getitem__(self, key: tuple[Variable, Variable]) -> E:
        if not isinstance(key, tuple) or len(key) != 2:
            raise QueryError("an entry is read as [row, column]")
        row, column = position(self.rows, key[0]), position(self.columns, key[1])
        return self._entry(self.rows[row], self.columns[column])

    def __iter__(self) -> Iterator[E]:
        """The entries, row by row."""
        return (entry for row in self._entries for entry in row)

    @cached_property
    def net(self) -> Table[Count]:
        return self._table("net", lambda entry: entry.net)

    @cached_property
    def absolute(self) -> Table[Count]:
        return self._table(f"absolute{self._mark}", lambda entry: entry.absolute, signed=False)

    @cached_property
    def weights(self) -> Table[float | None]:
        return self._table(f"weights{self._mark}", lambda entry: entry.weight)

    @cached_property
    def exact(self) -> bool:
        """False where any count is an estimate, or is past the budget."""
        return all(entry.exact for entry in self)

    @cached_property
    def expr(self) -> sympy.Matrix:
        """Every entry, expanded. Past 1,000,000 terms in all, this raises TooLargeError."""
        import sympy

        instead = "Use [row, column] for one entry, or .net, .absolute and .weights."
        if not self.exact:
            raise TooLargeError(f"The table has too many terms to count. {instead}")
        terms = int(sum(entry.absolute or 0 for entry in self))
        check_size("The table", terms, instead, limit=10 * MAX_TERMS)
        return sympy.Matrix(len(self.rows), len(self.columns), [entry.expr for entry in self])

    @cached_property
    def _entries(self) -> list[list[E]]:
        return [[self._entry(row, column) for column in self.columns] for row in self.rows]

    @property
    def _mark(self) -> str:
        return "" if self.exact else ", not exact"

    def _table(self, form: str, value: Callable[[E], Any], signed: bool = True) -> Table[Any]:
        values = (map(value, row) for row in self._entries)
        marks = partial(marks_of, self._entries) if signed else None
        return Table.of(self.rows, self.columns, values, f"{self.caption}: {form}", marks)

    def to_pandas(self) -> pandas.DataFrame:
        """One row for each entry, with its `net`, `absolute` and `weight`, and whether those are `exact`."""
        exact = self._table("exact", lambda entry: entry.exact, signed=False)
        tables = {"net": self.net, "absolute": self.absolute, "weight": self.weights, "exact": exact}
        return entry_frame(tables, self._axes)

    def __repr__(self) -> str:
        return "\n\n".join(map(repr, (self.net, self.absolute, self.weights)))

    def _repr_html_(self) -> str:
        return "".join(table._repr_html_() for table in (self.net, self.absolute, self.weights))


def counts_text(net: Count, absolute: Count, weight: float | None) -> str:
    return f"net {count_text(net)}, absolute {count_text(absolute)}, weight {cell_text(weight)}"


def figures_text(entry: Counted) -> str:
    figures = counts_text(entry.net, entry.absolute, entry.weight)
    ((mark,),) = marks_of([[entry]])
    remarks = ["absolute and weight are not exact"] * (not entry.exact) + ([mark.reason] if mark else [])
    return f"{figures} ({'; '.join(remarks)})" if remarks else figures


def marks_of(entries: Sequence[Sequence[Any]]) -> Marks:
    """Where a proof contradicts these entries' net values. The proofs are built on this module, so they load late."""
    from loopanalysis.analysis.deciding.overruled import entry_marks

    return entry_marks(entries)
