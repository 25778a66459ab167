"""Life expectancy: one table for presses through births and through deaths, and some conditions."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property

from loopanalysis.analysis.core.conditions import Condition, inequality_of
from loopanalysis.analysis.core.effects import Effects
from loopanalysis.analysis.core.provisos import with_uncertain_links
from loopanalysis.analysis.predictions.life_expectancy import LifeChange, life_expectancy
from loopanalysis.engine.counting.entries import terms_agree
from loopanalysis.errors import TooLargeError
from loopanalysis.reporting.common import methods, references
from loopanalysis.reporting.common.cells import Json, effect_matrices, effects_json, entries_of
from loopanalysis.reporting.common.notation import phrase
from loopanalysis.reporting.common.references import Reference
from loopanalysis.reporting.common.verdicts import condition_text
from loopanalysis.reporting.document import Block, Inequality, Paragraph, left_out, sentences
from loopanalysis.reporting.section import Section
from loopanalysis.wording import listing, plural

_ENTRIES_PER_CONDITION = 15  # --max-entries over this is the number of conditions shown
_OWN = {"births": "a rise in its own births", "deaths": "a fall in its own deaths"}


class LifeExpectancySection(Section):
    title = "Life expectancy"

    @cached_property
    def _births(self) -> Effects[LifeChange]:
        return life_expectancy(self.model, "births", budget=self.options.budget)

    @cached_property
    def _deaths(self) -> Effects[LifeChange]:
        return life_expectancy(self.model, "deaths", budget=self.options.budget)

    @cached_property
    def _conditions(self) -> tuple[list[tuple[LifeChange, Condition]], int]:
        """For the shortest entries with terms of both signs, and how many more of those there are."""
        pressed, responding, options = self.findings.pressed, self.findings.responding, self.options
        mixed = [
            entry
            for entry in (*self._births, *(self._deaths[name, name] for name in self.model.variables))
            if entry.of in (responding or [entry.of]) and entry.to in (pressed or [entry.to])
            if entry.absolute and not terms_agree(entry.net, entry.absolute)
        ]
        mixed.sort(key=lambda entry: entry.absolute or 0)
        asked, shown = pressed or responding, []
        for entry in mixed[: options.max_entries // (1 if asked else _ENTRIES_PER_CONDITION)]:
            if asked or (entry.absolute or 0) <= options.max_terms:
                with suppress(TooLargeError):
                    shown.append((entry, entry.condition(max_terms=options.max_terms)))
        return shown, len(mixed) - len(shown)

    def blocks(self) -> Iterator[Block]:
        names = self.model.variables
        undefined = listing([name for name in names if not self._births[name, name].defined])
        yield Paragraph(
            sentences(
                "Life expectancy is the inverse of the death rate; positive links are taken to act on births, and "
                "negative ones on deaths. A press either raises a variable's births or lowers its deaths, and which "
                "it does matters only to that variable's own life expectancy.",
                methods.stable_only(self.findings),
                undefined
                and f"A link of unknown sign may act on either rate, so there is no result for {undefined}.",
            )
        )
        # The two tables differ only on the diagonal, so that of deaths is one more column.
        cells = [
            [*row, self._deaths[name, name]]
            for name, row in zip(names, entries_of(self._births), strict=True)
        ]
        yield from effect_matrices(
            "life-expectancy",
            "The change in each row's life expectancy under a press on each column",
            names,
            [*names, "own deaths"],
            cells,
            self.findings,
            " (the diagonal is for a rise in its own births, and the last column for a fall in its own deaths)",
        )
        shown, more = self._conditions
        for entry, condition in shown:
            press = _OWN[entry.through] if entry.of == entry.to else f"a press on {phrase(entry.to)}"
            lead = (
                f"In a stable system{with_uncertain_links(self.model)}, the life expectancy of {phrase(entry.of)} "
                f"rises under {press} exactly when"
            )
            if statements := self.notation.inequality(inequality := inequality_of(condition)):
                name = f"life-expectancy-{self.model.number(entry.of)}-{self.model.number(entry.to)}"
                yield Inequality(
                    name, lead, statements, lead=lead, key=self.notation.inequality_key(inequality)
                )
        if more:
            yield Paragraph(
                left_out(
                    f"the conditions for {plural(more, 'change')} with terms of both signs. --press and --response "
                    "choose which are shown, up to --max-terms terms. --json gives every count and weight."
                )
            )

    def json(self) -> Json:
        shown, more = self._conditions
        return {
            "births": effects_json(self._births, self.findings),
            "deaths": effects_json(self._deaths, self.findings),
            "conditions": [
                {
                    "of": entry.of,
                    "to": entry.to,
                    "through": entry.through if entry.of == entry.to else "either",
                    "condition": condition_text(condition),
                }
                for entry, condition in shown
            ],
            "left_out": more,
        }

    def notes(self) -> Iterator[str]:
        return methods.misleading(self.findings)

    def methods(self) -> Iterator[str | Reference]:
        yield "We derived changes in life expectancy as in Dambacher et al. (2005)."
        yield from methods.uncertain_links(self.model)
        yield references.LIFE_EXPECTANCY


SECTION = LifeExpectancySection
