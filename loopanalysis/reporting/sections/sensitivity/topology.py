"""The links that the model lacks, ranked by how soon each would reverse a prediction."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from loopanalysis.analysis.sensitivity.missing import MissingLink
from loopanalysis.reporting.common.maths import count, figure
from loopanalysis.reporting.common.notation import on
from loopanalysis.reporting.document import Block, Heading, Paragraph, Table, left_out, sentences
from loopanalysis.reporting.sections.sensitivity.cells import end_cell, named
from loopanalysis.reporting.sections.sensitivity.results import Switches
from loopanalysis.wording import plural, say

_HEADS = ("from", "to", "lowest entry", "highest entry", "negative reversal", "positive reversal", "leave 0")


def missing_blocks(found: Switches, room: int) -> Iterator[Block]:
    chosen = [link for link in found.chosen if isinstance(link, MissingLink)]
    links = list(dict.fromkeys([*chosen, *(found.missing or ())]))
    if links or found.missing is None:
        yield Heading("Links that the model lacks", 2)
    if found.missing is None:
        yield Paragraph(
            left_out("at this size, the ranking of these links. --sections sensitivity gives it.")
        )
    elif links:
        reversing = sum(link.weakest_reversal is not None for link in links)
        yield Paragraph(
            "A link that was overlooked is an error in an entry that is 0. It may have either sign, and is admissible "
            f"while the system stays stable. Added one at a time, {reversing or 'none'} of the model's "
            f"{plural(len(links), 'missing link')} can reverse a prediction. They are ranked by the weakest entry "
            "that does so, and that order depends on the units of the abundances."
        )
    if links:
        yield _table(links, list(dict.fromkeys([*chosen, *(found.missing or ())[:room]])), bool(chosen))


def _table(links: Sequence[MissingLink], shown: Sequence[MissingLink], chosen: bool) -> Table:
    moving, more = any(len(link.update.balanced) for link in shown), len(links) - len(shown)
    caption = sentences(
        "Each missing link's range of admissible entries, the weakest negative and positive entries that reverse a "
        "net effect, and what the weaker of those reverses. A range ends where the matrix is singular (s), or "
        "oscillations stop dying out (o).",
        "Moves: the number of net effects of 0 that the link would move, however weak it was." * moving,
        say("Those of --link come first.") if chosen else "",
        say(f"Left out, as lower in rank: {plural(more, 'link')} (--max-entries).") if more else "",
    )
    heads = ["Effect of", "Range", "Negative", "Positive", *["Moves"] * moving, "Reverses"]
    rows = [_row(link, moving) for link in shown]
    return Table(
        "missing-links", caption, heads, rows, [_HEADS, *map(_record, links)], prose=[len(heads) - 1]
    )


def _row(link: MissingLink, moving: bool) -> list[str]:
    firsts = [link.first_reversal(sign) for sign in (-1, 1)]
    nearest = next((step for step in firsts if step and step.epsilon == link.weakest_reversal), None)
    return [
        on(link.link.source, link.link.target),
        # The mark of an end hangs into the space after it.
        say("{}\xa0\xa0to\xa0{}", end_cell(link.ends[0], "-"), end_cell(link.ends[1], "")),
        *(figure(step.epsilon) if step else "none" for step in firsts),
        *[count(len(link.update.balanced))] * moving,
        named(nearest.predictions) if nearest else "",
    ]


def _record(link: MissingLink) -> Sequence[Any]:
    firsts = (step and step.epsilon for step in map(link.first_reversal, (-1, 1)))
    return link.link.source, link.link.target, *link.interval, *firsts, len(link.update.balanced)
