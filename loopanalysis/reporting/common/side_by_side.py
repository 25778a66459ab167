"""Scenarios side by side: how often each variable rises and falls under each, as a table and as bars."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

from loopanalysis.analysis.deciding.grades import LEAST_DRAWS, LIKELY_SHARE, STAR_KEY
from loopanalysis.analysis.deciding.signs import Signs
from loopanalysis.reporting.common.cells import grade_cell
from loopanalysis.reporting.common.maths import whole_percent
from loopanalysis.reporting.common.notation import Notation
from loopanalysis.reporting.document import (
    Axis,
    Block,
    Cell,
    Matrix,
    Paragraph,
    Plot,
    Plots,
    Series,
    left_out,
    sentences,
)
from loopanalysis.wording import plural, say

_MOST_SCENARIOS = 6  # whose bars can be told apart
_BARS_IN_A_ROW, _NAMES_IN_A_ROW, _MOST_ROWS = 100, 36, 2
_LONGEST_NAME = 28  # under a bar; a longer one gives way to its number
_SHARES = Axis("Falls (below 0) and rises, %", (-100, -50, 0, 50, 100))


def side_by_side(signs: Signs, notation: Notation) -> Iterator[Block]:
    if signs.draws and not signs.withheld:
        yield _table(signs, notation)
        yield from _bars(signs, notation)


def _table(signs: Signs, notation: Notation) -> Matrix:
    grades = signs.scenarios

    def cell(i: int, j: int) -> Cell:
        grade = grades.values[i][j]
        plain = grade_cell(grade, share=False)
        shares = say("{}\u202f/\u202f{}", whole_percent(grade.rising or 0), whole_percent(grade.falling or 0))
        return plain if grade.sign == 0 else replace(plain, text=sentences(plain.text, shares))

    named = [
        (of, to, k)
        for of, row in zip(grades.rows, grades.values, strict=True)
        for to, k in zip(grades.columns, row, strict=True)
    ]
    caption = sentences(
        f"The scenarios side by side: each response's sign, and the percentages of {signs.drawn_from} in which it "
        f"rises / falls. Dark: proved for {signs.proved_for}.",
        f"Light: likely, with that sign in {LIKELY_SHARE:.0%} or more." * (signs.draws >= LEAST_DRAWS),
        "A question mark: open. A dot: no change.",
        STAR_KEY * any(k.needs_uncertain_links for *_, k in named),
    )
    records = [
        ("response", "scenario", "grade", "rises", "falls"),
        *((of, to, str(grade), grade.rising, grade.falling) for of, to, grade in named),
    ]
    return Matrix(
        "scenarios", caption, notation.labels(grades.rows), grades.columns, cell, records, across="Scenario"
    )


def _bars(signs: Signs, notation: Notation) -> Iterator[Block]:
    grades = signs.scenarios
    scenarios = grades.columns[:_MOST_SCENARIOS]
    moving = [
        i for i, row in enumerate(grades.values) if any(k.rising or k.falling for k in row[: len(scenarios)])
    ]
    rows = math.ceil(len(moving) / min(_NAMES_IN_A_ROW, _BARS_IN_A_ROW // len(scenarios)))
    if rows > 2 * _MOST_ROWS:
        yield Paragraph(left_out("the bar chart of the scenarios, which would have too many bars."))
    if not 0 < rows <= 2 * _MOST_ROWS:
        return

    size = len(notation.model.variables)
    short = {
        i: str(i + 1) if i < size else f"Output {i - size + 1}"
        for i in moving
        if len(grades.rows[i]) > _LONGEST_NAME
    }
    key = "; ".join(f"{label} is {grades.rows[i]}" for i, label in short.items())

    def plot(chosen: list[int]) -> Plot:
        series = [
            Series(
                scenario,
                [
                    (x, 100 * sign * (share or 0))
                    for x, grade in enumerate(grades.values[i][j] for i in chosen)
                    for sign, share in ((1, grade.rising), (-1, grade.falling))
                ],
                style="bars",
            )
            for j, scenario in enumerate(scenarios)
        ]
        return Plot(
            Axis("", range(len(chosen)), names=[short.get(i, grades.rows[i]) for i in chosen]),
            _SHARES,
            series,
        )

    each = math.ceil(len(moving) / rows)
    plots = [plot(moving[start : start + each]) for start in range(0, len(moving), each)]
    under = "each scenario" if scenarios[1:] else scenarios[0]
    caption = sentences(
        f"The percentage of {signs.drawn_from} in which each variable rises (above the line) and falls (below it) "
        f"under {under}.",
        key and f"{key}.",
        "Those that never move are left out." * (len(moving) < len(grades.rows)),
        f"Left out: {plural(len(grades.columns) - len(scenarios), 'more scenario')}, which the table has."
        * (len(grades.columns) > len(scenarios)),
    )
    for part, start in enumerate(range(0, len(plots), _MOST_ROWS), 1):
        yield Plots("scenarios-chart" + f"-{part}" * (part > 1), caption, plots[start : start + _MOST_ROWS])
