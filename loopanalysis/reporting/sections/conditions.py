"""Each response's cycles, and the inequality that decides its sign."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby

from loopanalysis.reporting.common import methods
from loopanalysis.reporting.common.cells import (
    Json,
)
from loopanalysis.reporting.common.entries import (
    entries,
    entries_left_out,
    selection_json,
)
from loopanalysis.reporting.common.expansions import is_open
from loopanalysis.reporting.common.notation import (
    phrase,
)
from loopanalysis.reporting.common.references import Reference
from loopanalysis.reporting.document import (
    Block,
    Heading,
    Paragraph,
    bold,
    italic,
)
from loopanalysis.reporting.section import Section
from loopanalysis.wording import (
    plural,
    say,
)


class ConditionsSection(Section):
    title = "Conditions"

    def blocks(self) -> Iterator[Block]:
        selection = self.findings.conditions
        yield Paragraph(
            say(
                "Each term of a response is a complementary feedback cycle: a {} from the press to the response, set "
                "in bold, times loops that cover all the variables off that path, set plain. Where terms of both signs "
                "meet, an inequality without their common factors says when a stable system responds with an "
                "increase. The reverse inequality gives a decrease. An entry of more than {} shows its shortest paths "
                "instead, each with its sign and with the net and total number of its cycles.",
                bold("path"),
                plural(self.options.max_terms, "term"),
            )
        )
        yield Paragraph(
            say(
                "A {} holds for all stable systems that meet the assumptions. It is {} or {} only with a proof, and "
                "{} only with a stable system for each outcome. Exact arithmetic has checked both kinds.",
                bold("verdict"),
                *map(italic, ("increases", "decreases", "either")),
            )
        )
        yield from entries_left_out(selection.left_out)
        for to, group in groupby(selection.shown, key=lambda item: item.response.to):
            yield Heading(f"Press on {phrase(to)}", 2)
            yield from entries(self.findings, list(group))
        if not selection.shown:
            yield Paragraph(
                say(
                    "No entry is shown: those chosen have no cycles, or only long sums of one sign. --press and "
                    "--response show any entry."
                )
            )

    def json(self) -> Json:
        return selection_json(self.findings, self.findings.conditions)

    def notes(self) -> Iterator[str]:
        yield from methods.misleading(self.findings)
        yield from methods.inexact(self.findings)

    def methods(self) -> Iterator[str | Reference]:
        yield from methods.counting(self.findings)
        if any(item.condition and is_open(item.response) for item in self.findings.conditions.shown):
            yield "For selected responses, we gave the exact condition for an increase, in terms of the strengths."


SECTION = ConditionsSection
