"""Which predictions depend on which link."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property

from loopanalysis.analysis.core.shares import Share
from loopanalysis.analysis.simulation.comparison import Omission, omissions
from loopanalysis.model import link_in_words
from loopanalysis.reporting.common import methods
from loopanalysis.reporting.common.cells import Json, link_json, pairs_json, share_json, with_intervals
from loopanalysis.reporting.common.maths import count
from loopanalysis.reporting.document import Block, Paragraph, Table
from loopanalysis.reporting.section import Section
from loopanalysis.reporting.sections.comparison import difference_json
from loopanalysis.wording import say

_EXAMPLES = 2


class LeaveOneOutSection(Section):
    title = "Leaving one link out"

    @cached_property
    def _omissions(self) -> list[Omission]:
        return list(omissions(self.model, self.options.draws or 1000, self.options.seed, self.options.budget))

    def blocks(self) -> Iterator[Block]:
        ranked = sorted(self._omissions, key=lambda item: (-len(item.differences), -len(item.net_changes)))
        rows = list[Sequence[str | Share | None]]()
        records = list[Sequence[str]]([("from", "to", "changes", "response", "press")])
        for item in ranked:
            ends = item.link.source, item.link.target
            records += [(*ends, "net sign", *entry) for entry in item.net_changes]
            records += [(*ends, "commonest outcome", each.of, each.to) for each in item.differences]
            examples = "; ".join(
                f"{each.of} to {each.to}: {each.outcomes[1]}" for each in item.differences[:_EXAMPLES]
            )
            counts = count(len(item.net_changes)), count(len(item.differences))
            rows.append([link_in_words(item.link), item.unstable, *counts, examples])
        more = len(rows[self.options.max_entries :])
        yield Paragraph(
            "A prediction that changes when a link is removed rests on that link. For each, the table counts the "
            "entries of the adjoint whose net sign changes, which is exact, and the responses whose commonest "
            "outcome in simulation clearly changes."
        )
        yield Table(
            "leave-one-out",
            say(
                "What changes without each link, most first. Unstable draws are a percentage, with its 95% interval."
                + f" {more:,} more links are left out; --max-entries shows them." * bool(more)
            ),
            ["Without", "Unstable", "Net signs", "Outcomes", "For example"],
            with_intervals(rows[: self.options.max_entries]),
            records,
            prose=(4,),
        )

    def json(self) -> list[Json]:
        return [
            {
                **link_json(item.link),
                "net_changes": pairs_json(item.net_changes),
                "unstable": share_json(item.unstable),
                "differences": list(map(difference_json, item.differences)),
            }
            for item in self._omissions
        ]

    def methods(self) -> Iterator[str]:
        yield "We left out each link in turn, and compared the net signs and the commonest outcomes of stable draws."
        yield methods.how_drawn(self.model)


SECTION = LeaveOneOutSection
