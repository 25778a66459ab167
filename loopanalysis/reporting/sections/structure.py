"""Structural sensitivity: the terms of each feedback level that hold each link."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property

from loopanalysis.analysis.core.quantity import MAX_TERMS
from loopanalysis.analysis.stability.structure import (
    LinkFeedback,
    StructuralSensitivity,
    structural_sensitivity,
)
from loopanalysis.reporting.common import methods, references
from loopanalysis.reporting.common.cells import PAST_THE_BUDGET, Json, net_of_total, weight_cell, weight_key
from loopanalysis.reporting.common.maths import number
from loopanalysis.reporting.common.notation import on
from loopanalysis.reporting.common.references import Reference
from loopanalysis.reporting.document import Block, Cell, Paragraph, Table, display, left_out, sentences
from loopanalysis.reporting.section import Section
from loopanalysis.wording import indexed, plural, say

_MOST_LEVELS = 6
_ENTRIES_PER_LINK = 2  # --max-entries over this is the number of links shown
_WRITTEN_OUT = 3


class StructureSection(Section):
    title = "Structural sensitivity"

    @cached_property
    def _levels(self) -> list[StructuralSensitivity]:
        levels = range(1, len(self.model.variables) + 1)
        return [structural_sensitivity(self.model, k, budget=self.options.budget) for k in levels]

    def _is_short(self, entry: LinkFeedback) -> bool:
        return entry.exact and (entry.absolute or 0) <= min(self.options.max_terms, MAX_TERMS)

    def blocks(self) -> Iterator[Block]:
        yield Paragraph(
            say(
                "Stability needs negative feedback {} at every level, and a stronger link enlarges "
                "just the terms of {} "
                "that hold it. Their weight is their net number over their total: at {} the link can only make that "
                "feedback more negative, and at {} only more positive.",
                *[indexed("F", "k")] * 2,
                number("-1"),
                number("+1"),
            )
        )
        top = next(
            (level for level in reversed(self._levels) if any(e.absolute != 0 for e in level.links)), None
        )
        if top is None:
            yield Paragraph("This model has no loops, so no link is in any term.")
            return
        shown = min(top.level, _MOST_LEVELS)
        ranked = sorted(range(len(top.links)), key=lambda k: -(top.links[k].net or 0))
        half = max(self.options.max_entries // _ENTRIES_PER_LINK // 2, 1)
        chosen = ranked if len(ranked) <= 2 * half else ranked[:half] + ranked[-half:]
        yield self._table([self._levels[top.level * k // shown - 1] for k in range(1, shown + 1)], chosen)
        for k in [k for k in chosen if top.links[k].absolute != 0][:_WRITTEN_OUT]:
            if self._is_short(top.links[k]):
                terms = self.notation.loop_sets(
                    sorted(top.links[k].terms(), key=lambda term: -(term.sign or 0))
                )
                yield Paragraph(
                    say(
                        "The terms of {} that hold {}:{}",
                        indexed("F", top.level),
                        self.notation.symbols[k],
                        display(terms),
                    )
                )
        more = len(ranked) - len(chosen)
        if more or shown < top.level:
            middle = left_out(
                f"{plural(more, 'link')} in the middle of the ranking; --max-entries shows more."
            )
            yield Paragraph(sentences(middle if more else "", say("--json gives every link at every level.")))

    def _table(self, levels: Sequence[StructuralSensitivity], chosen: Sequence[int]) -> Table:
        top = levels[-1]
        rows: list[list[str | Cell]] = [
            [
                on(top.links[k].source, top.links[k].target),
                self.notation.symbols[k],
                *(weight_cell(e.net, e.absolute, e.exact) for e in (level.links[k] for level in levels)),
                net_of_total(top.links[k]),
            ]
            for k in chosen
        ]
        found = (level.links[k] for k in chosen for level in levels)
        records = [(e.source, e.target, e.level, e.net, e.absolute, e.weight) for e in found]
        caption = sentences(
            say(
                "The weight of each link's terms, by level, and their net and total number in {}. "
                "The highest net value comes first.",
                indexed("F", top.level),
            ),
            "" if all(level.exact for level in levels) else PAST_THE_BUDGET,
            weight_key(),
        )
        heads = ["Link", "", *(indexed("F", level.level) for level in levels), "Terms"]
        return Table(
            "structure",
            caption,
            heads,
            rows,
            [("from", "to", "level", "net", "absolute", "weight"), *records],
        )

    def json(self) -> Json:
        def link(found: Sequence[LinkFeedback]) -> Json:
            return {
                "from": found[-1].source,
                "to": found[-1].target,
                **{key: [getattr(entry, key) for entry in found] for key in ("net", "absolute", "weight")},
                "expr": str(found[-1].expr) if self._is_short(found[-1]) else None,
            }

        return {
            "exact": all(level.exact for level in self._levels),
            "links": list(map(link, zip(*(level.links for level in self._levels), strict=True))),
        }

    def methods(self) -> Iterator[str | Reference]:
        yield "We counted the terms of each feedback level that hold each link (Hosack et al. 2009)."
        yield from methods.uncertain_links(self.model)
        yield references.STRUCTURE


SECTION = StructureSection
