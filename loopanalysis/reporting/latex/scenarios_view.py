"""The scenarios section: several presses at once."""

from __future__ import annotations

from dataclasses import dataclass

from loopanalysis.analysis.predictions.weights import Press
from loopanalysis.reporting.findings import Findings
from loopanalysis.reporting.latex import conditions_view
from loopanalysis.reporting.latex.grids import Grid
from loopanalysis.reporting.latex.marks import mark_data, mark_key, marked
from loopanalysis.reporting.latex.predictions_view import WEIGHT_KEY, estimate, weight_cell
from loopanalysis.reporting.latex.typesetting import Latex, Typesetter, count
from loopanalysis.reporting.verdicts import overruling, signs


@dataclass(frozen=True)
class ScenarioView:
    name: str
    presses: Latex
    table: Grid
    key: Latex
    entries: list[conditions_view.EntryView]
    left_out: int


def view(findings: Findings, setter: Typesetter) -> list[ScenarioView]:
    return [
        ScenarioView(
            name=press.name,
            presses=conditions_view.presses_in_words(setter, press.presses),
            table=_table(findings, setter, press, place),
            key=conditions_view.key(setter, selection.shown),
            entries=conditions_view.entries(findings, setter, selection.shown),
            left_out=selection.left_out,
        )
        for place, (press, selection) in enumerate(findings.scenarios, 1)
    ]


def _table(findings: Findings, setter: Typesetter, press: Press, place: int) -> Grid:
    table = findings.result(signs)
    marks = findings.result(overruling).table([response] for response in press)
    rows = [
        [
            setter.label(r.of),
            str(grades[place - 1]),
            marked(count(r.net), mark),
            count(r.absolute) if r.exact else estimate(r.absolute),
            weight_cell(r.net, r.absolute, r.exact, mark),
        ]
        for r, (mark,), grades in zip(press, marks, table.scenarios.values, strict=True)
    ]
    data = [
        ("response", "net", "absolute", "weight", "exact"),
        *((r.of, r.net, r.absolute, r.weight, r.exact) for r in press),
    ]
    inexact = "" if press.exact else r" \textbf{Absolute values and weights are not exact.}"
    caption = (
        f"Responses under {setter.prose(press.name)}. The grade is that of the table of signs.{inexact} "
        f"{WEIGHT_KEY}{mark_key(marks)}"
    )
    heads = ["Response", "Grade", "Net", "Absolute", "Weight"]
    listed = mark_data(list(press.net), [press.name], marks)
    return Grid(f"scenario-{place}", Latex(caption), heads, rows, data, prose=(1,), marks=listed)
