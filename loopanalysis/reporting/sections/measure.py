"""What to measure: the links, and comparisons of two, that would remove the most ambiguity."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

from loopanalysis.analysis.predictions.responses import Response
from loopanalysis.analysis.simulation.measurement import Measurement, Measurements, rank_measurements
from loopanalysis.reporting.common import methods
from loopanalysis.reporting.common.cells import (
    Json,
    link_json,
)
from loopanalysis.reporting.common.entries import (
    opposition_json,
)
from loopanalysis.reporting.common.expansions import is_open
from loopanalysis.reporting.common.maths import (
    number,
)
from loopanalysis.reporting.common.notation import (
    phrase,
)
from loopanalysis.reporting.document import (
    Answer,
    Block,
    Paragraph,
    Table,
    code,
)
from loopanalysis.reporting.section import Section
from loopanalysis.wording import (
    joined,
    plural,
    say,
)

_SHOWN = 4  # links, and comparisons
_MOST_MEASURED = 3  # responses with a ranking of their own
_LEAST_DRAWS = 100


class MeasureSection(Section):
    title = "What to measure"

    @property
    def applies(self) -> bool:
        return not self.findings.void

    @cached_property
    def _rankings(self) -> list[tuple[Response | None, Measurements]]:
        """For all responses; then for each that --press and --response have chosen."""
        findings = self.findings
        chosen = findings.conditions.shown if findings.pressed and findings.responding else ()
        responses = [None, *[item.response for item in chosen if is_open(item.response)][:_MOST_MEASURED]]
        return [(entry, rank_measurements(findings.simulation, entry)) for entry in responses]

    def blocks(self) -> Iterator[Block]:
        yield Paragraph(
            say(
                "Ambiguity here is the entropy of a response's sign among random stable systems. The table ranks what "
                "one could find out by the share of it that the answer would remove: in which quarter of its range a "
                "strength lies, what an unknown sign is, or which of two links is the stronger. The shares depend on "
                "how strengths are drawn. Put what you learn in the model: a sign in its link, and a comparison in "
                "an {} line.",
                code("assume:"),
            )
        )
        tables = [
            self._table(place, *ranking) for place, ranking in enumerate(self._rankings) if ranking[1].links
        ]
        yield from tables
        if not tables:
            draws = self._rankings[0][1].draws
            kept = plural(draws, "stable draw") + " that agree with the observations" * bool(
                self.model.observations
            )
            reason = (
                f"there are only {kept}" if draws < _LEAST_DRAWS else f"no response took both signs in {kept}"
            )
            yield Paragraph(f"There is nothing to rank: {reason}.")

    def _table(self, place: int, entry: Response | None, result: Measurements) -> Table:
        def cells(item: Measurement) -> list[str]:
            symbols = joined(" : ", (self.notation.symbols[k] for k in self.notation.generators(item.links)))
            return [
                symbols,
                str(item),
                number(f"{item.share:.0%}" if item.share >= 0.1 else f"{item.share:.1%}"),
            ]

        subject = f"the {result.responses:,} responses that took both signs"
        if entry:
            subject = f"the response of {phrase(entry.of)} to {phrase(entry.to)}"
        return Table(
            f"measure-{place}" if place else "measure",
            f"What would most reduce the ambiguity of {subject}. Estimated from {result.draws:,} stable draws.",
            ["Links", "Find out", "Removes"],
            [cells(item) for item in (*result.links[:_SHOWN], *result.comparisons[:_SHOWN])],
            [
                ("find out", "share removed"),
                *((str(item), item.share) for item in (*result.links, *result.comparisons)),
            ],
            prose=(1,),
        )

    def json(self) -> list[Json]:
        def measurement(item: Measurement) -> Json:
            return {"links": list(map(link_json, item.links)), "share": item.share}

        return [
            {
                "of": entry and entry.of,
                "to": entry and entry.to,
                "exact": False,
                "draws": result.draws,
                "responses": result.responses,
                "links": list(map(measurement, result.links)),
                "comparisons": list(map(measurement, result.comparisons)),
                "opposition": opposition_json(result.opposition),
            }
            for entry, result in self._rankings
        ]

    def answers(self) -> Iterator[Answer]:
        if self.applies and (ranked := self._rankings[0][1]).links:
            best = max((*ranked.links, *ranked.comparisons), key=lambda item: item.share)
            yield Answer("What to measure?", [f"In simulation, the open signs turn most on {best}."])

    def methods(self) -> Iterator[str]:
        yield from methods.drawing(self.findings)
        if self._rankings[0][1].links:
            yield "We ranked measurements by their mutual information with the signs of the responses."


SECTION = MeasureSection
