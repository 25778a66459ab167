"""What to measure: the links, and comparisons of two, that would remove the most ambiguity."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from itertools import islice

from loopanalysis.analysis.core.assumptions import region_of
from loopanalysis.analysis.core.provisos import that_agree
from loopanalysis.analysis.predictions.responses import Response
from loopanalysis.analysis.simulation.measurement import Measurement, Measurements, rank_measurements
from loopanalysis.errors import ModelError
from loopanalysis.model import Link
from loopanalysis.reporting.common import methods
from loopanalysis.reporting.common.cells import Json, link_json
from loopanalysis.reporting.common.entries import opposition_json
from loopanalysis.reporting.common.expansions import is_open
from loopanalysis.reporting.common.maths import number
from loopanalysis.reporting.common.notation import phrase
from loopanalysis.reporting.common.questions import MOST_ANSWERED, question_of
from loopanalysis.reporting.document import Answer, Block, Paragraph, Table, code
from loopanalysis.reporting.section import Section
from loopanalysis.syntax.assumptions import parse_assumptions, write_comparison
from loopanalysis.wording import joined, plural, say

_SHOWN = 4  # links, and comparisons
_LEAST_DRAWS = 100
_LEAST_SHARE = 0.01


class MeasureSection(Section):
    title = "What to measure"

    @property
    def applies(self) -> bool:
        return not self.findings.void

    @cached_property
    def _rankings(self) -> list[tuple[Response | None, Measurements]]:
        """For all responses; then for each that --press and --response have chosen."""
        responses = [None, *[entry for _, entry in self.findings.questions if is_open(entry)][:MOST_ANSWERED]]
        return [(entry, rank_measurements(self.findings.simulation, entry)) for entry in responses]

    def blocks(self) -> Iterator[Block]:
        yield Paragraph(
            say(
                "Ambiguity here is the entropy of a response's sign among random stable systems. The table ranks what "
                "one could find out by the share of it that the answer would remove: in which quarter of its range a "
                "strength lies, what an unknown sign is, or which of two links is the stronger. The shares depend on "
                "how strengths are drawn. Put what you learn in the model: a sign in its link, and a comparison in "
                "a line such as {}.",
                code("assume: A on B > C on B"),
            )
        )
        tables = [
            self._table(place, *ranking) for place, ranking in enumerate(self._rankings) if ranking[1].links
        ]
        yield from tables
        if not tables:
            draws = self._rankings[0][1].draws
            kept = plural(draws, "stable draw") + that_agree(self.model)
            reason = (
                f"there are only {kept}" if draws < _LEAST_DRAWS else f"no response took both signs in {kept}"
            )
            yield Paragraph(f"There is nothing to rank: {reason}.")

    def _table(self, place: int, entry: Response | None, result: Measurements) -> Table:
        def cells(item: Measurement) -> list[str]:
            symbols = joined(" : ", (self.notation.symbols[k] for k in self.notation.generators(item.links)))
            return [symbols, str(item), number(f"{item.share:.1%}")]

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
        findings = self.findings
        if not self.applies or findings.signs.withheld:
            return
        rankings = dict(self._rankings)
        for press, entry in findings.questions[:MOST_ANSWERED]:
            if entry in rankings and rankings[entry].links:
                said = say(
                    "The best single thing to measure, though it may not settle this, is {}",
                    self._advice(rankings[entry]),
                )
                yield Answer(question_of(press, entry), [said], rank=-1, whole=True)
        if not findings.questions and rankings[None].links:
            yield Answer(
                "What to measure?",
                [say("In simulation, the open signs turn most on {}", self._advice(rankings[None]))],
            )

    def _is_assumed(self, first: Link, second: Link) -> bool:
        """Whether the assumptions order these already. Draws that lack an uncertain link still differ in it."""
        model = self.model
        lines = write_comparison(first, second, model), write_comparison(second, first, model)
        try:
            for line in filter(None, lines if model.assumptions else ()):
                region_of(
                    model, [*model.assumptions, *parse_assumptions(line.removeprefix("assume: "), model)]
                )
        except ModelError:
            return True
        return False

    def _advice(self, ranked: Measurements) -> str:
        """The best measurement, and the line that puts the best comparison into the model."""
        asked = list(islice((k for k in ranked.comparisons if not self._is_assumed(*k.links)), _SHOWN))
        best = max((*ranked.links, *asked), key=lambda item: item.share)
        lines = ((item, write_comparison(item.links[0], item.links[1], self.model)) for item in asked)
        comparison, line = next(
            ((item, line) for item, line in lines if line and item.share > _LEAST_SHARE), (None, None)
        )
        if not line or best.links[0].sign is None:
            unusable = len(best.links) > 1 and not write_comparison(best.links[0], best.links[1], self.model)
            return f"{best}." + " An assume line cannot compare those two." * unusable
        other = "" if comparison is best else f" The best comparison that the model can take is {comparison}."
        return say(
            "{}.{} If so, add this line to the model; if not, add it with <: {}", str(best), other, code(line)
        )

    def methods(self) -> Iterator[str]:
        yield from methods.drawing(self.findings)
        if self._rankings[0][1].links:
            yield "We ranked measurements by their mutual information with the signs of the responses."


SECTION = MeasureSection
