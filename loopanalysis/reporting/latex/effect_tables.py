"""Net, absolute and weighted entries: as tables while they are few, and then as a map of signs."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from loopanalysis.analysis.core.effects import Counted, Effects
from loopanalysis.analysis.core.table import Mark, Marks
from loopanalysis.reporting.findings import Findings
from loopanalysis.reporting.latex.figures import (
    MOST_ROWS,
    Figure,
    Tile,
    heat_map,
    weight_tile,
)
from loopanalysis.reporting.latex.grids import Grid
from loopanalysis.reporting.latex.marks import mark_data, mark_key, marked
from loopanalysis.reporting.latex.predictions_view import estimate, weight_cell
from loopanalysis.reporting.latex.typesetting import Latex, Typesetter, count
from loopanalysis.reporting.verdicts import overruling

MOST_COLUMNS = 11  # in a table; more make a map
_MOST_ROWS_WITH_COUNTS = 20
_MOST_SHOWN = MOST_ROWS + 1  # one more than the variables, for an extra column
_DIGITS = 4

PAST_THE_BUDGET = r" \textbf{Past the budget, counts are estimated ($\sim$) or left out (?).}"
_TABLE_KEY = r"Shaded: weight above 0.5. Bold: all terms agree. $\pm$: the terms cancel. A dot: no terms."
_MAP_KEY = (
    "Dark: all terms agree. Light: weight above 0.5. Unshaded: weight of 0.5 or less, or not counted. "
    "A ring: the terms cancel. Blank: no terms."
)


@dataclass(frozen=True)
class Sheet:
    """Entries by row and column. `heads` are the columns in LaTeX, and `marks` their short forms for a map."""

    rows: Sequence[str]
    columns: Sequence[str]
    heads: Sequence[str]
    marks: Sequence[str]
    entries: Sequence[Sequence[Counted]]


@dataclass(frozen=True)
class Display:
    """What is printed of a sheet. With neither tables nor a figure, it is too large."""

    tables: list[Grid] = field(default_factory=list)
    figure: Figure | None = None
    has_counts: bool = False


def sheet_of(setter: Typesetter, effects: Effects[Any]) -> Sheet:
    columns, entries = effects.columns, iter(effects)
    return Sheet(
        effects.rows,
        columns,
        [setter.label(name) for name in columns],
        [str(k) for k in range(1, len(columns) + 1)],
        [[next(entries) for _ in columns] for _ in effects.rows],
    )


def display(
    findings: Findings,
    setter: Typesetter,
    name: str,
    what: str,
    sheet: Sheet,
    title: str = "Press",
    counts: bool = True,
) -> Display:
    """`what` opens the caption, and `title` stands over a map's columns."""
    if max(len(sheet.rows), len(sheet.columns)) > _MOST_SHOWN:
        return Display()
    exact = all(entry.exact for row in sheet.entries for entry in row)
    mark = "" if exact else PAST_THE_BUDGET
    marks = findings.result(overruling).table(sheet.entries)
    if len(sheet.columns) > MOST_COLUMNS:
        tiles = [list(map(_tile, *rows)) for rows in zip(sheet.entries, marks, strict=True)]
        tikz = heat_map(setter.page, [setter.label(row) for row in sheet.rows], sheet.marks, tiles, title)
        caption = Latex(f"{what}.{mark} {_MAP_KEY}{mark_key(marks)}")
        return Display(
            figure=Figure(name, caption, tikz, _data(sheet), mark_data(sheet.rows, sheet.columns, marks))
        )
    tables = [_grid(setter, name, f"{what}: signs and weights.{mark} {_TABLE_KEY}", sheet, marks, _weight)]
    if counts := counts and len(sheet.rows) <= _MOST_ROWS_WITH_COUNTS:
        words = f"{what.partition(' (')[0]}: the net number of terms over their total.{mark}"
        tables.append(_grid(setter, f"{name}-terms", words, sheet, marks, net_of_total))
    return Display(tables, has_counts=counts)


def net_of_total(entry: Counted, mark: Mark | None = None) -> Latex:
    if entry.absolute == 0:
        return Latex(r"$\cdot$")
    total = count(entry.absolute, _DIGITS, 2) if entry.exact else estimate(entry.absolute)
    return marked(rf"{count(entry.net, _DIGITS, 2)}\,/\,{total}", mark)


def _weight(entry: Counted, mark: Mark | None) -> Latex:
    return weight_cell(entry.net, entry.absolute, entry.exact, mark)


def _grid(
    setter: Typesetter,
    name: str,
    caption: str,
    sheet: Sheet,
    marks: Marks,
    cell: Callable[[Counted, Mark | None], str],
) -> Grid:
    named = zip(sheet.rows, sheet.entries, marks, strict=True)
    return Grid(
        name,
        Latex(caption + mark_key(marks)),
        ["", *sheet.heads],
        [[setter.label(row), *map(cell, entries, cautions)] for row, entries, cautions in named],
        _data(sheet),
        turned=True,
        marks=mark_data(sheet.rows, sheet.columns, marks),
    )


def _data(sheet: Sheet) -> list[Sequence[Any]]:
    rows = (
        (row, column, entry.net, entry.absolute, entry.weight, entry.exact)
        for row, entries in zip(sheet.rows, sheet.entries, strict=True)
        for column, entry in zip(sheet.columns, entries, strict=True)
    )
    return [("row", "column", "net", "absolute", "weight", "exact"), *rows]


def _tile(entry: Counted, mark: Mark | None) -> Tile:
    return weight_tile(entry.net, entry.absolute, entry.exact, mark)
