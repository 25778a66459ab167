"""The predictions section: the adjoint, the numbers of terms and the weights."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from loopanalysis.analysis.core.effects import Count
from loopanalysis.analysis.core.table import Mark, Marks, Table
from loopanalysis.analysis.predictions.weights import RELIABLE_WEIGHT, Predictions
from loopanalysis.engine.counting.entries import terms_agree, weight_of
from loopanalysis.reporting.cells import outcome, weight_text
from loopanalysis.reporting.findings import Findings
from loopanalysis.reporting.latex.figures import (
    MOST_ROWS,
    Figure,
    square_map,
    weight_tile,
)
from loopanalysis.reporting.latex.grids import Grid, length, table_data
from loopanalysis.reporting.latex.marks import mark_data, mark_key, marked
from loopanalysis.reporting.latex.typesetting import Latex, Typesetter, count, number
from loopanalysis.reporting.verdicts import overruling

_MOST_WITHOUT_A_MAP = 12
_MOST_NAMED_COLUMNS = 20  # past this, the table of variables is the key
_LONGEST_LABEL = 34
_MOST_WRAPPED = 6
_DIGITS_IN_A_CELL = 6

UNSIGNED_CELLS = {"none": r"$\cdot$", "cancel": r"$\pm$", "unknown": "?"}


@dataclass(frozen=True)
class PredictionsView:
    result: Predictions
    overview: Figure | None
    tables: list[Grid]


def view(findings: Findings, setter: Typesetter) -> PredictionsView:
    result, size = findings.predictions, len(findings.model.variables)
    if size > MOST_ROWS:
        return PredictionsView(result, None, [])
    net, absolute, exact = result.adjoint.values, result.absolute.values, result.exact
    marks = findings.result(overruling).adjoint
    estimated = (
        "" if exact else " \\textbf{Estimated.}" if result.absolute_interval else " \\textbf{Not counted.}"
    )

    def terms(i: int, j: int) -> str:
        return count(absolute[i][j], _DIGITS_IN_A_CELL) if exact else estimate(absolute[i][j])

    tables = [
        matrix_grid(
            setter,
            "adjoint",
            r"The adjoint $\operatorname{adj}(-A)$ of the sign matrix: positive less negative cycles, in the "
            r"response of each row to a press on each column.",
            result.adjoint,
            lambda i, j: marked(count(net[i][j], _DIGITS_IN_A_CELL), marks[i][j]),
            marks=marks,
        ),
        matrix_grid(
            setter,
            "absolute",
            f"Absolute feedback $T$: the number of cycles.{estimated}",
            result.absolute,
            terms,
            exact,
        ),
        matrix_grid(
            setter,
            "weights",
            f"Weighted predictions $W$, each after the sign of its response.{estimated} {WEIGHT_KEY}",
            result.weights,
            lambda i, j: weight_cell(net[i][j], absolute[i][j], exact, marks[i][j]),
            exact,
            marks,
        ),
    ]
    return PredictionsView(
        result, _overview(setter, result, estimated, marks) if size > _MOST_WITHOUT_A_MAP else None, tables
    )


WEIGHT_KEY = (
    r"Shaded: weight above 0.5. Bold: all cycles agree. A bare sign: weight below 0.005. "
    r"$\pm$: the cycles cancel. A dot: no cycles, so no response."
)


def matrix_grid(
    setter: Typesetter,
    name: str,
    caption: str,
    table: Table[Any],
    cell: Callable[[int, int], str],
    exact: bool = True,
    marks: Marks = (),
) -> Grid:
    """A table of each row's response to a press on each column."""
    labels = [setter.label(row) for row in table.rows]
    large = len(table.columns) > _MOST_NAMED_COLUMNS
    if large and sum(length(label) > _LONGEST_LABEL for label in labels) > _MOST_WRAPPED:
        labels = [Latex(setter.number(row)) for row in table.rows]
    rows = [[label, *(cell(i, j) for j in range(len(table.columns)))] for i, label in enumerate(labels)]
    data = table_data(table, "response of row to press on column" + " (estimated)" * (not exact))
    heads = [r"Response", *map(setter.number if large else setter.label, table.columns)]
    listed = mark_data(table.rows, table.columns, marks) if marks else ()
    return Grid(name, Latex(caption + mark_key(marks)), heads, rows, data, turned=True, marks=listed)


def estimate(value: Count) -> Latex:
    """An estimated count, to the two figures that it has."""
    return count(value) if not value else Latex(r"${\sim}" + count(value, digits=2, figures=2)[1:])


def weight_cell(net: Count, absolute: Count, exact: bool, mark: Mark | None = None) -> Latex:
    """Sign and reliability together. The sign is printed, so that colour only helps."""
    kind = outcome(net, absolute)
    if kind in UNSIGNED_CELLS:
        return marked(UNSIGNED_CELLS[kind], mark)
    weight = weight_text(net, absolute, exact)
    sign = "+" if kind == "increase" else "-"
    if weight.startswith("<"):
        return marked(f"${sign}$", mark)
    body = rf"{{{sign}}}\," + number(weight if exact or weight[0] in "<>?" else rf"{{\sim}}{weight}")[1:-1]
    shade = "" if mark else _shade(net, absolute, exact)
    cell = rf"{{\boldmath${body}$}}" if weight == "1" else f"${body}$"
    return marked((rf"\cellcolor{{{shade}}}" if shade else "") + cell, mark)


def _shade(net: Count, absolute: Count, exact: bool) -> str:
    """The colour for a weak, a reliable and a certain response."""
    certain = exact and terms_agree(net, absolute)
    step = (0, 22, 45)[2 if certain else (weight_of(net, absolute) or 0) > RELIABLE_WEIGHT]
    return f"{'laplus' if (net or 0) > 0 else 'laminus'}!{step}" if step else ""


def _overview(setter: Typesetter, result: Predictions, estimated: str, marks: Marks) -> Figure:
    tiles = [
        [weight_tile(net, absolute, result.exact, mark) for net, absolute, mark in zip(*rows, strict=True)]
        for rows in zip(result.adjoint.values, result.absolute.values, marks, strict=True)
    ]
    tikz = square_map(setter, tiles, "Press")
    caption = (
        f"The net sign of each row's response to a press on each column.{estimated} Dark: all cycles agree. "
        "Light: weight above 0.5. Unshaded: weight of 0.5 or less. A ring: the cycles cancel. "
        "Blank: no cycles, so no response."
    )
    return Figure("predictions", Latex(caption + mark_key(marks)), tikz)
