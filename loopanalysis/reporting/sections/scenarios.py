"""Several presses at once."""

from __future__ import annotations

from collections.abc import Iterator

from loopanalysis.analysis.predictions.weights import Press, press
from loopanalysis.reporting.common import methods
from loopanalysis.reporting.common.cells import Json, marked_cells, weight_cell, weight_key
from loopanalysis.reporting.common.condition_tables import ConditionTables
from loopanalysis.reporting.common.entries import figures_json, inequality_files, selection_json
from loopanalysis.reporting.common.maths import count, estimate
from loopanalysis.reporting.common.notation import presses_in_words
from loopanalysis.reporting.common.references import Reference
from loopanalysis.reporting.common.side_by_side import side_by_side
from loopanalysis.reporting.document import Answer, Block, Cell, Heading, Paragraph, Table, bold, sentences
from loopanalysis.reporting.section import Section
from loopanalysis.reporting.sections.signs import scenario_answers
from loopanalysis.wording import say


class ScenariosSection(Section):
    title = "Scenarios"

    @property
    def applies(self) -> bool:
        return bool(self.model.scenarios)

    def blocks(self) -> Iterator[Block]:
        yield Paragraph(
            "Presses at once add up: a response is the sum of those to the single presses, times their sizes."
        )
        if self.model.scenarios[1:]:  # for one, the table of signs says as much
            yield from side_by_side(self.findings.signs, self.notation)
        for place, scenario in enumerate(self.model.scenarios, 1):
            yield self._table(press(self.model, scenario, budget=self.options.budget), place)
        if not (self.findings.has("conditions") or self.findings.void or self.findings.is_very_large):
            yield Heading("Conditions", 2)
            yield from ConditionTables(self.findings, scenarios_only=True).blocks()

    def extras(self) -> Iterator[Block]:
        yield from side_by_side(self.findings.signs, self.notation)
        for _, selection in self.findings.scenarios:
            yield from inequality_files(self.findings, selection)

    def _table(self, press: Press, place: int) -> Table:
        marks = self.findings.overruling.table([entry] for entry in press)
        rows: list[list[str | Cell]] = [
            [
                self.notation.label(r.of),
                Cell(str(grades[place - 1]), grade=grades[place - 1]),
                Cell(count(r.net), mark=mark),
                count(r.absolute) if r.exact else estimate(r.absolute),
                weight_cell(r.net, r.absolute, r.exact, mark),
            ]
            for r, (mark,), grades in zip(press, marks, self.findings.signs.scenarios.values, strict=True)
        ]
        records = [("response", "net", "absolute", "weight", "exact")]
        caption = sentences(
            say("Responses under {}. Pressed: {}.", press.name, presses_in_words(press.presses)),
            "The grade is that of the table of signs.",
            "" if press.exact else bold("Absolute values and weights are not exact."),
            weight_key("cycles"),
        )
        return Table(
            f"scenario-{place}",
            caption,
            ["Response", "Grade", "Net", "Absolute", "Weight"],
            rows,
            [*records, *((r.of, r.net, r.absolute, r.weight, r.exact) for r in press)],
            prose=(1,),
            marks=marked_cells(list(press.net), [press.name], marks),
        )

    def json(self) -> list[Json]:
        return [
            {
                "name": press.name,
                "presses": dict(press.presses),
                "responses": [{"of": entry.of, **figures_json(self.findings, entry)} for entry in press],
                "conditions": selection_json(self.findings, selection),
            }
            for press, selection in self.findings.scenarios
        ]

    def answers(self) -> Iterator[Answer]:
        return scenario_answers(self.findings)

    def notes(self) -> Iterator[str]:
        if self.applies:
            yield from methods.misleading(self.findings)
            yield from methods.inexact(self.findings)

    def methods(self) -> Iterator[str | Reference]:
        yield from methods.counting(self.findings)
        yield from methods.grading(self.findings)
        yield from methods.drawing(self.findings)


SECTION = ScenariosSection
