"""A labelled table of results."""

from __future__ import annotations

import html
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeVar

from loopanalysis.analysis.core.frames import data_frame
from loopanalysis.errors import QueryError
from loopanalysis.exact import is_whole
from loopanalysis.model import Variable, unknown_name
from loopanalysis.wording import count_text

if TYPE_CHECKING:
    import pandas

T = TypeVar("T")


class Mark(NamedTuple):
    """A caution beside a printed value: its `name` in data files, its `symbol`, and the `reason` for the key."""

    name: str
    symbol: str
    reason: str


Marks = Sequence[Sequence[Mark | None]]


def kinds_of(marks: Marks) -> list[Mark]:
    """Each mark that is there, once, for a key."""
    return sorted({mark for row in marks for mark in row if mark}, key=lambda mark: "†‡§".find(mark.symbol))


@dataclass(frozen=True, repr=False)
class Table(Generic[T]):
    """Values by `[row, column]`, each given by name or by 1-based number. None is undefined or not counted.

    Attributes
    ----------
    rows, columns : tuple of str
        The names.
    values : tuple of tuple
        Row by row. See also `tolist` and `to_pandas`.
    caption : str
        What the values are.

    Examples
    --------
    >>> import loopanalysis as la
    >>> table = la.predictions(la.parse("Hare *-> Lynx\\nself-limit: all")).adjoint
    >>> table["Hare", "Lynx"], table[1, 2], table.tolist()
    (-1, -1, [[1, -1], [1, 1]])
    """

    rows: tuple[str, ...]
    columns: tuple[str, ...]
    values: tuple[tuple[T, ...], ...]
    caption: str = ""
    # Marks take proofs, so they are looked for only when the table is printed.
    _marks: Callable[[], Marks] | None = field(default=None, compare=False)

    @classmethod
    def of(
        cls,
        rows: Sequence[str],
        columns: Sequence[str],
        values: Iterable[Iterable[T]],
        caption: str = "",
        marks: Callable[[], Marks] | None = None,
    ) -> Table[T]:
        return cls(tuple(rows), tuple(columns), tuple(map(tuple, values)), caption, marks)

    def __reduce__(self) -> tuple[Any, ...]:
        found = self._marks() if self._marks else ()
        return Table, (self.rows, self.columns, self.values, self.caption, partial(tuple, found))

    def __getitem__(self, key: tuple[Variable, Variable]) -> T:
        if not isinstance(key, tuple) or len(key) != 2:
            raise QueryError("a table is read as table[row, column]")
        return self.values[position(self.rows, key[0])][position(self.columns, key[1])]

    def tolist(self) -> list[list[T]]:
        return [list(row) for row in self.values]

    def to_pandas(self) -> pandas.DataFrame:
        """A DataFrame. Fractions become floats; counts that a machine number would round stay Python integers."""
        return data_frame(self.columns, self.values, self.rows)

    def __array__(self, dtype: Any = None, copy: Any = None) -> Any:
        import numpy

        numbers = [[float(v) if isinstance(v, Fraction) else v for v in row] for row in self.values]
        return numpy.array(numbers, dtype=dtype)

    def _printed(self) -> tuple[list[list[str]], str]:
        """The cells as text with their marks, and the key to those."""
        cells, marks = (
            [list(map(cell_text, row)) for row in self.values],
            self._marks() if self._marks else (),
        )
        for i, row in enumerate(marks):
            for j, mark in enumerate(row):
                cells[i][j] += mark.symbol if mark else ""
        return cells, " ".join(f"{mark.symbol}: {mark.reason}." for mark in kinds_of(marks))

    def __repr__(self) -> str:
        cells, key = self._printed()
        numbered = self.rows == self.columns[: len(self.rows)] and any(len(name) > 8 for name in self.rows)
        numbers = [str(k) for k in range(1, len(self.rows) + 1)]
        heads = [*numbers, *self.columns[len(numbers) :]] if numbered else self.columns
        labels = [f"{k} {name}" for k, name in enumerate(self.rows, 1)] if numbered else self.rows
        grid = [["", *heads], *([name, *row] for name, row in zip(labels, cells, strict=True))]
        widths = [max(map(len, column)) for column in zip(*grid, strict=True)]
        lines = [
            "  ".join(cell.rjust(widths[k]) if k else cell.ljust(widths[0]) for k, cell in enumerate(row))
            for row in grid
        ]
        return "\n".join(filter(None, [self.caption, *lines, key]))

    def _repr_html_(self) -> str:
        cells, key = self._printed()
        head = "".join(f"<th>{markup_free(name)}</th>" for name in ("", *self.columns))
        body = "".join(
            f"<tr><th>{markup_free(name)}</th>{''.join(f'<td>{markup_free(v)}</td>' for v in row)}</tr>"
            for name, row in zip(self.rows, cells, strict=True)
        )
        caption = f"<caption>{markup_free(f'{self.caption}. {key}' if key else self.caption)}</caption>"
        # These classes stop MathJax from reading $...$ in a name as mathematics.
        return f'<table class="tex2jax_ignore mathjax_ignore">{caption}<tr>{head}</tr>{body}</table>'


class Tabular(ABC):
    """A result that is one table: it prints as its `table`, and converts as that does."""

    @property
    @abstractmethod
    def table(self) -> Table[Any]: ...

    def to_pandas(self) -> pandas.DataFrame:
        """`table` as a DataFrame."""
        return self.table.to_pandas()

    def __repr__(self) -> str:
        return repr(self.table)

    def _repr_html_(self) -> str:
        return self.table._repr_html_()


def position(names: Sequence[str], key: Variable) -> int:
    """Where a name, or a 1-based number, stands in a list of names; from 0."""
    if is_whole(key):
        if not 1 <= int(key) <= len(names):
            raise QueryError(f"there is no number {key}; they run from 1 to {len(names)}")
        return int(key) - 1
    if key not in names:
        raise QueryError(unknown_name(str(key), names))
    return names.index(key)


def cell_text(value: object) -> str:
    if isinstance(value, float):
        if 0.995 <= abs(value) < 1:  # must not pass for a certainty
            return ">0.99" if value > 0 else "<-0.99"
        return f"{value:.2f}" if value == 0 or 0.01 <= abs(value) < 1e6 else f"{value:.1e}"
    return count_text(value) if value is None or isinstance(value, int | Fraction) else str(value)


def markup_free(text: str) -> str:
    """Text for HTML. A dollar sign stands in an element of its own, so that no pair opens mathematics."""
    return html.escape(text).replace("$", "<span>$</span>")
