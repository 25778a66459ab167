"""The life expectancy section: one table for presses through births and through deaths, and some conditions."""

from __future__ import annotations

from dataclasses import dataclass

from loopanalysis.analysis.core.conditions import Condition, inequality_of
from loopanalysis.analysis.core.provisos import with_uncertain_links
from loopanalysis.analysis.predictions.life_expectancy import LifeChange
from loopanalysis.reporting.findings import Findings
from loopanalysis.reporting.latex.effect_tables import MOST_COLUMNS, Display, Sheet, display, sheet_of
from loopanalysis.reporting.latex.maths import Maths, Stated
from loopanalysis.reporting.latex.typesetting import Latex, Typesetter
from loopanalysis.reporting.other_findings import Lives, lives, misleading_components
from loopanalysis.wording import listing


@dataclass(frozen=True)
class LifeView:
    display: Display
    undefined: str
    conditions: list[Stated]
    left_out: int
    misleading: bool


def view(findings: Findings, setter: Typesetter) -> LifeView:
    result, names = findings.result(lives), findings.model.variables
    last = "the last column" if len(names) < MOST_COLUMNS else "the last column, d,"
    what = (
        "The change in each row's life expectancy under a press on each column (the diagonal is for a rise in "
        f"its own births, and {last} for a fall in its own deaths)"
    )
    return LifeView(
        display(findings, setter, "life-expectancy", what, _sheet(setter, result)),
        listing([name for name in names if not result.births[name, name].defined]),
        [_condition(setter, *pair) for pair in result.conditions],
        result.left_out,
        bool(misleading_components(findings)),
    )


def _sheet(setter: Typesetter, result: Lives) -> Sheet:
    """The two tables differ only on the diagonal, so that of deaths is one more column."""
    births = sheet_of(setter, result.births)
    return Sheet(
        births.rows,
        [*births.columns, "own deaths"],
        [*births.heads, "Own deaths"],
        [*births.marks, "d"],
        [[*row, result.deaths[name, name]] for name, row in zip(births.rows, births.entries, strict=True)],
    )


def _condition(setter: Typesetter, entry: LifeChange, condition: Condition) -> Stated:
    own = {"births": "a rise in its own births", "deaths": "a fall in its own deaths"}[entry.through]
    press = own if entry.of == entry.to else f"a press on {setter.phrase(entry.to)}"
    return Stated(
        f"life-expectancy-{setter.model.number(entry.of)}-{setter.model.number(entry.to)}",
        Latex(
            f"In a stable system, the life expectancy of {setter.phrase(entry.of)} rises under {press} "
            f"exactly when this holds{with_uncertain_links(setter.model)}:"
        ),
        Maths(setter).inequality(inequality_of(condition)),
    )
