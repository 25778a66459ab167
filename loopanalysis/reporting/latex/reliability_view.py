"""The reliability section: the chance of the right sign, and which variables move together."""

from __future__ import annotations

from dataclasses import dataclass, replace

from loopanalysis.analysis.core.table import Mark, Marks
from loopanalysis.analysis.predictions.correlations import Correlations
from loopanalysis.analysis.predictions.sign_chance import SignChance
from loopanalysis.analysis.predictions.weights import Predictions
from loopanalysis.reporting.cells import outcome, share_text
from loopanalysis.reporting.findings import Findings
from loopanalysis.reporting.latex.effect_tables import MOST_COLUMNS, Display, display, sheet_of
from loopanalysis.reporting.latex.figures import (
    MOST_ROWS,
    Figure,
    Tile,
    marked_tile,
    outcome_tile,
    square_map,
)
from loopanalysis.reporting.latex.grids import Grid
from loopanalysis.reporting.latex.marks import mark_key, marked
from loopanalysis.reporting.latex.predictions_view import UNSIGNED_CELLS, matrix_grid
from loopanalysis.reporting.latex.typesetting import Latex, Typesetter, number
from loopanalysis.reporting.other_findings import chances, correlation_tables, misleading_components
from loopanalysis.reporting.verdicts import overruling

_LIKELY = 0.9


@dataclass(frozen=True)
class ReliabilityView:
    chances: Display
    exact: bool
    inflated: int
    correlations: list[Display]
    misleading: bool


def view(findings: Findings, setter: Typesetter) -> ReliabilityView:
    result, predictions, size = findings.result(chances), findings.predictions, len(findings.model.variables)
    small, marks = size < MOST_COLUMNS, findings.result(overruling).adjoint
    if small:
        shown = Display([_table(setter, result, predictions, marks)], has_counts=True)
    else:
        shown = Display(figure=_map(setter, result, predictions, marks) if size <= MOST_ROWS else None)
    tables = findings.result(correlation_tables) if small or findings.pressed else []
    correlations = [_correlations(findings, setter, table, place) for place, table in enumerate(tables, 1)]
    return ReliabilityView(
        shown, result.exact, result.inflated_entries, correlations, bool(misleading_components(findings))
    )


def _table(setter: Typesetter, result: SignChance, predictions: Predictions, marks: Marks) -> Grid:
    def cell(i: int, j: int) -> str:
        kind = outcome(predictions.adjoint.values[i][j], predictions.absolute.values[i][j])
        if kind in UNSIGNED_CELLS:
            return UNSIGNED_CELLS[kind]
        sign, mean = "{+}" if kind == "increase" else "{-}", result.mean.values[i][j]
        if mean == 1:
            return rf"{{\boldmath${sign}\,1$}}"
        figures = f"{number(share_text(mean))} ({number(share_text(result.bound.values[i][j]))})"
        return rf"${sign}$\,{figures}{'*' * result.inflated.values[i][j]}"

    caption = (
        "The net sign of each row's response to a press on each column, and the mean chance that this sign is "
        r"right, with its lower 95\% bound in brackets. Bold: certain. $\pm$: the cycles cancel. A dot: no response."
        + " A star: inflated."
        * bool(result.inflated_entries)
    )
    names = result.mean.rows
    data = [
        (of, to, result.mean[of, to], result.bound[of, to], result.inflated[of, to])
        for of in names
        for to in names
    ]
    grid = matrix_grid(
        setter, "sign-chance", caption, result.mean, lambda i, j: marked(cell(i, j), marks[i][j]), marks=marks
    )
    return replace(grid, data=[("response", "press", "mean", "bound", "inflated"), *data])


def _map(setter: Typesetter, result: SignChance, predictions: Predictions, marks: Marks) -> Figure:
    def tile(
        net: int | None, absolute: int | None, mean: float | None, inflated: bool, mark: Mark | None
    ) -> Tile:
        if mark:
            return marked_tile(mark)
        found = outcome_tile(net, absolute, mean == 1, (mean or 0) > _LIKELY)
        return replace(found, colour="black!12") if inflated and net and not found.dark else found

    tables = (
        predictions.adjoint.values,
        predictions.absolute.values,
        result.mean.values,
        result.inflated.values,
        marks,
    )
    tikz = square_map(setter, [list(map(tile, *rows)) for rows in zip(*tables, strict=True)], "Press")
    caption = (
        "The net sign of each row's response to a press on each column, by the mean chance that this sign is right. "
        f"Dark: certain. Light: above {_LIKELY}. Unshaded: {_LIKELY} or less. Grey: inflated. A ring: the cycles "
        "cancel. Blank: no response."
    )
    return Figure("sign-chance", Latex(caption + mark_key(marks)), tikz)


def _correlations(findings: Findings, setter: Typesetter, table: Correlations, place: int) -> Display:
    what = f"Correlations between responses to a press on {setter.phrase(table.to)}"
    shown = display(
        findings, setter, f"correlations-{place}", what, sheet_of(setter, table), "Variable", counts=False
    )
    return replace(shown, tables=[_without_diagonal(grid) for grid in shown.tables])


def _without_diagonal(grid: Grid) -> Grid:
    """A variable always moves with itself, so a weight there would only mislead."""
    return replace(grid, rows=[[*row[:k], "", *row[k + 1 :]] for k, row in enumerate(grid.rows, 1)])
