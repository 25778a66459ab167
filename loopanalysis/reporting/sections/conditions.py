"""The inequalities that decide the open responses: as tables, and in full for those that were asked about."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from itertools import groupby

from loopanalysis.analysis.predictions.responses import response
from loopanalysis.model import Scenario
from loopanalysis.reporting.common import methods, references
from loopanalysis.reporting.common.cells import Json
from loopanalysis.reporting.common.condition_tables import ConditionTables
from loopanalysis.reporting.common.entries import entries, entries_left_out, inequality_files, selection_json
from loopanalysis.reporting.common.notation import phrase
from loopanalysis.reporting.common.questions import asked_answers
from loopanalysis.reporting.common.references import Reference
from loopanalysis.reporting.common.verdicts import verdict_paragraph
from loopanalysis.reporting.document import (
    Answer,
    Block,
    Heading,
    Paragraph,
    bold,
    italic,
    left_out,
    sentences,
)
from loopanalysis.reporting.section import Section
from loopanalysis.wording import plural, say

_MOST_PROOFS = 4


class ConditionsSection(Section):
    title = "Conditions"

    @cached_property
    def _tables(self) -> ConditionTables:
        return ConditionTables(self.findings)

    def blocks(self) -> Iterator[Block]:
        findings = self.findings
        if findings.void:
            yield Paragraph(sentences("Conditions apply to a stable system.", bold("This model has none.")))
        elif findings.is_very_large and not findings.questions:
            yield Paragraph(
                left_out(
                    "the conditions, since this model has too many responses. --press with "
                    "--response gives that of any one."
                )
            )
        else:
            yield from self._tables.blocks()
        if findings.questions:
            yield from self._asked()

    def _asked(self) -> Iterator[Block]:
        selection = self.findings.conditions
        names = {press.presses: press for press in reversed(self.findings.asked)}
        if selection.shown:
            yield Paragraph(
                say(
                    "Each term of a response is a complementary feedback cycle: a {} from the press "
                    "to the response, set "
                    "in bold, times loops that cover all the variables off that path, set plain. Where terms of both "
                    "signs meet, an inequality without their common factors says when a stable system responds with an "
                    "increase. The reverse inequality gives a decrease. A {} is {} or {} only with a "
                    "proof, and {} only "
                    "with a stable system for each outcome. Exact arithmetic has checked both kinds.",
                    *map(bold, ("path", "verdict")),
                    *map(italic, ("increases", "decreases", "either")),
                )
            )
        for presses, group in groupby(selection.shown, key=lambda item: item.response.presses):
            press = names[presses]
            yield Heading(
                f"Scenario: {press.name}" if press.scenario else f"Press on {phrase(press.name)}", 2
            )
            yield from entries(self.findings, list(group))
        yield from entries_left_out(selection.left_out)

    def appendix(self) -> Iterator[Block]:
        """Of the signs that are proved though their cycles disagree, unless the structure alone shows them."""
        findings, proofs = self.findings, 0
        if findings.questions or findings.void or findings.is_very_large:
            return
        for entry in findings.shared_conditions.entries:
            chosen = entry.of in (findings.responding or [entry.of]) and entry.to in (
                [k.name for k in findings.asked] or [entry.to]
            )
            grade = (findings.signs.scenarios if entry.scenario else findings.signs.grades)[
                entry.of, entry.to
            ]
            if entry.factors and chosen and grade.proved and (proofs := proofs + 1) <= _MOST_PROOFS:
                decision = findings.judge.decide(
                    response(self.model, entry.of, Scenario(entry.to, entry.presses))
                )
                yield Heading(f"The response of {phrase(entry.of)} to {phrase(entry.to)}", 3)
                yield verdict_paragraph(self.notation, decision, self.options.max_terms, ("", ""))
        if proofs > _MOST_PROOFS:
            yield Paragraph(
                left_out(
                    f"{plural(proofs - _MOST_PROOFS, 'more proof')}. --press with --response gives any one."
                )
            )

    def extras(self) -> Iterator[Block]:
        return inequality_files(self.findings, self.findings.conditions)

    def json(self) -> Json:
        whole = not self.findings.is_very_large or self.findings.questions
        return selection_json(self.findings, self.findings.conditions) | {
            "shared": self._tables.json() if whole else None
        }

    def answers(self) -> Iterator[Answer]:
        return asked_answers(self.findings)

    def notes(self) -> Iterator[str]:
        if self.findings.questions:
            yield from methods.misleading(self.findings)
            yield from methods.inexact(self.findings)

    def methods(self) -> Iterator[str | Reference]:
        yield from methods.grading(self.findings)
        if not self.findings.void and self._tables.open:
            yield (
                "We factored the entries of the adjoint of the negative community matrix, and expressed each open sign "
                "as inequalities between sums of complementary feedback cycles (Dambacher et al. 2002)."
            )
            yield references.INDETERMINACY


SECTION = ConditionsSection
