"""Results as pandas DataFrames. Pandas is optional, so it is imported only when a frame is asked for."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from operator import attrgetter
from typing import TYPE_CHECKING, Any, Self, TypeVar

from loopanalysis.errors import LoopAnalysisError

if TYPE_CHECKING:
    import pandas

T = TypeVar("T", covariant=True)


def import_pandas() -> Any:
    try:
        import pandas
    except ImportError:
        raise LoopAnalysisError("to_pandas needs pandas: pip install pandas") from None
    return pandas


def data_frame(
    columns: Sequence[str], rows: Iterable[Iterable[Any]], index: Sequence[str] | None = None
) -> pandas.DataFrame:
    """Fractions become floats. Counts that a machine number would round stay Python integers."""
    cells = [[float(value) if isinstance(value, Fraction) else value for value in row] for row in rows]
    huge = any(isinstance(value, int) and abs(value) >= 2**53 for row in cells for value in row)
    return import_pandas().DataFrame(cells, index, list(columns), dtype=object if huge else None)


def entry_frame(tables: Mapping[str, Any], axes: tuple[str, str] = ("response", "press")) -> pandas.DataFrame:
    """Tables of one shape, as a row for each entry and a column for each table."""
    first = next(iter(tables.values()))
    rows = (
        (row, column, *(table.values[i][j] for table in tables.values()))
        for i, row in enumerate(first.rows)
        for j, column in enumerate(first.columns)
    )
    return data_frame((*axes, *tables), rows)


class Records(tuple[T, ...]):
    """A tuple of results that is also a table. `columns` names their attributes, such as "link.source"."""

    _columns: list[str]

    def __new__(cls, items: Iterable[T] = (), columns: str = "") -> Self:
        records = super().__new__(cls, items)
        records._columns = columns.split()
        return records

    def to_pandas(self) -> pandas.DataFrame:
        """One row for each item, in order."""
        rows = ([attrgetter(column)(item) for column in self._columns] for item in self)
        return data_frame([column.rpartition(".")[2] for column in self._columns], rows)
