"""The predictions section: the adjoint, the numbers of terms and the weights."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from loopanalysis.analysis.effects import Count
from loopanalysis.analysis.predictions import RELIABLE_WEIGHT, Predictions
from loopanalysis.analysis.table import Table
from loopanalysis.engine.entries import terms_agree, weight_of
from loopanalysis.reporting.cells import outcome, weight_text
from loopanalysis.reporting.findings import Findings
from loopanalysis.reporting.latex.figures import (
    MOST_ROWS,
    Figure,
    square_map,
    weight_tile,
)
from loopanalysis.reporting.latex.grids import Grid, length, table_data
from loopanalysis.reporting.latex.typesetting import Latex, Typesetter, count, number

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
            lambda i, j: count(net[i][j], _DIGITS_IN_A_CELL),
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
            lambda i, j: weight_cell(net[i][j], absolute[i][j], exact),
            exact,
        ),
    ]
    return PredictionsView(
        result, _overview(setter, result, estimated) if size > _MOST_WITHOUT_A_MAP else None, tables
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
) -> Grid:
    """A table of each row's response to a press on each column."""
    labels = [setter.label(row) for row in table.rows]
    large = len(table.columns) > _MOST_NAMED_COLUMNS
    if large and sum(length(label) > _LONGEST_LABEL for label in labels) > _MOST_WRAPPED:
        labels = [Latex(setter.number(row)) for row in table.rows]
    rows = [[label, *(cell(i, j) for j in range(len(table.columns)))] for i, label in enumerate(labels)]
    data = table_data(table, "response of row to press on column" + " (estimated)" * (not exact))
    heads = [r"Response", *map(setter.number if large else setter.label, table.columns)]
    return Grid(name, Latex(caption), heads, rows, data, turned=True)


def estimate(value: Count) -> Latex:
    """An estimated count, to the two figures that it has."""
    return count(value) if not value else Latex(r"${\sim}" + count(value, digits=2, figures=2)[1:])


def weight_cell(net: Count, absolute: Count, exact: bool) -> Latex:
    """Sign and reliability together. The sign is printed, so that colour only helps."""
    kind = outcome(net, absolute)
    if kind in UNSIGNED_CELLS:
        return Latex(UNSIGNED_CELLS[kind])
    weight = weight_text(net, absolute, exact)
    sign = "+" if kind == "increase" else "-"
    if weight.startswith("<"):
        return Latex(f"${sign}$")
    body = rf"{{{sign}}}\," + number(weight if exact or weight[0] in "<>?" else rf"{{\sim}}{weight}")[1:-1]
    shade = _shade(net, absolute, exact)
    return Latex(
        (rf"\cellcolor{{{shade}}}" if shade else "")
        + (rf"{{\boldmath${body}$}}" if weight == "1" else f"${body}$")
    )


def _shade(net: Count, absolute: Count, exact: bool) -> str:
    """The colour for a weak, a reliable and a certain response."""
    certain = exact and terms_agree(net, absolute)
    step = (0, 22, 45)[2 if certain else (weight_of(net, absolute) or 0) > RELIABLE_WEIGHT]
    return f"{'laplus' if (net or 0) > 0 else 'laminus'}!{step}" if step else ""


def _overview(setter: Typesetter, result: Predictions, estimated: str) -> Figure:
    tiles = [
        [weight_tile(net, absolute, result.exact) for net, absolute in zip(*rows, strict=True)]
        for rows in zip(result.adjoint.values, result.absolute.values, strict=True)
    ]
    tikz = square_map(setter, tiles, "Press")
    caption = (
        f"The response of each row to a press on each column.{estimated} Dark: all cycles agree. Light: weight above "
        "0.5. Unshaded: weight of 0.5 or less. A ring: the cycles cancel. Blank: no cycles, so no response."
    )
    return Figure("predictions", Latex(caption), tikz)
