"""The scenarios section: several presses at once."""

from __future__ import annotations

from dataclasses import dataclass

from loopanalysis.analysis.predictions import Press
from loopanalysis.reporting.findings import Findings
from loopanalysis.reporting.latex import conditions_view
from loopanalysis.reporting.latex.grids import Grid
from loopanalysis.reporting.latex.predictions_view import WEIGHT_KEY, estimate, weight_cell
from loopanalysis.reporting.latex.typesetting import Latex, Typesetter, count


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
            table=_table(setter, press, place),
            key=conditions_view.key(setter, selection.shown),
            entries=conditions_view.entries(findings, setter, selection.shown),
            left_out=selection.left_out,
        )
        for place, (press, selection) in enumerate(findings.scenarios, 1)
    ]


def _table(setter: Typesetter, press: Press, place: int) -> Grid:
    rows = [
        [
            setter.label(r.of),
            count(r.net),
            count(r.absolute) if r.exact else estimate(r.absolute),
            weight_cell(r.net, r.absolute, r.exact),
        ]
        for r in press
    ]
    data = [
        ("response", "net", "absolute", "weight", "exact"),
        *((r.of, r.net, r.absolute, r.weight, r.exact) for r in press),
    ]
    mark = "" if press.exact else r" \textbf{Absolute values and weights are not exact.}"
    caption = Latex(f"Responses under {setter.prose(press.name)}.{mark} {WEIGHT_KEY}")
    return Grid(f"scenario-{place}", caption, ["Response", "Net", "Absolute", "Weight"], rows, data)
