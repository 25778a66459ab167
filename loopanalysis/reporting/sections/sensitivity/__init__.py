"""Errors in known strengths: the measures, each link's margin, and the errors at which predictions switch."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

from loopanalysis.analysis.core.rounding import is_rounded
from loopanalysis.reporting.common import references
from loopanalysis.reporting.common.cells import Json, with_interval
from loopanalysis.reporting.common.maths import count, figure, letter, number, percent
from loopanalysis.reporting.common.notation import effect_in_words, on
from loopanalysis.reporting.common.references import Reference
from loopanalysis.reporting.document import Answer, Block, Heading, Paragraph, Table, bold, italic, sentences
from loopanalysis.reporting.section import Section
from loopanalysis.reporting.sections.net_effects import (
    AT_THE_STRENGTHS,
    ROUNDED,
    stable_at_the_strengths,
    why_no_numbers,
)
from loopanalysis.reporting.sections.sensitivity import figures, plots
from loopanalysis.reporting.sections.sensitivity.cells import MOST_NAMED, end_cell, named
from loopanalysis.reporting.sections.sensitivity.data import sensitivity_json
from loopanalysis.reporting.sections.sensitivity.results import Switches, margin, switches, too_slow
from loopanalysis.reporting.sections.sensitivity.topology import missing_blocks
from loopanalysis.wording import listing, plural, say

_ENTRIES_PER_ROW = 2  # --max-entries over this is the number of links, and of steps, that are shown
_PLOTTED = 2  # links, unless some are chosen


class SensitivitySection(Section):
    title = "Errors in the strengths"

    @cached_property
    def _found(self) -> Switches | None:
        return switches(self.findings)

    @property
    def applies(self) -> bool:
        return self._found is not None

    def json(self) -> Json | None:
        return sensitivity_json(self.findings, self._found) if self._found else None

    def answers(self) -> Iterator[Answer]:
        yield from stable_at_the_strengths(self.findings)
        if not self._found:
            return
        link, said = (
            self._found.ranked[0],
            "No error in one strength switches a prediction, while its sign and stability hold.",
        )
        if link.first_step:
            (of, to), *_ = link.first_step.predictions
            error = f"An error of {100 * margin(link):.3g}%" if margin(link) else "The least error"
            said = (
                f"{error} in the effect of {link.link.source} on {link.link.target} switches the response "
                f"of {of} to {to}."
            )
        yield Answer(AT_THE_STRENGTHS, [said])

    def notes(self) -> Iterator[str]:
        yield from why_no_numbers(self.findings)
        if not self.findings.why_no_numbers and too_slow(self.findings):
            yield say(
                "Errors in the strengths take minutes at this size, and are left out. --sections "
                "sensitivity gives them."
            )

    def methods(self) -> Iterator[str | Reference]:
        yield (
            "We found the errors in each strength that would switch the sign of a prediction (Koslicki "
            "and Novak 2017)."
        )
        yield references.SWITCHES

    def blocks(self) -> Iterator[Block]:
        if not (found := self._found):
            return
        result, room = found.result, max(self.options.max_entries // _ENTRIES_PER_ROW, 1)
        opening = say(
            "How wrong may a strength be before a prediction changes sign? An error {} is added to one signed entry of "
            "the matrix. It is {} while the link keeps its sign and the system stays stable. A net effect {} when its "
            "sign is no longer that at the given strengths, and NS is the number that do. The limiting share of "
            "switches lets each link in turn grow without bound. So does the magnitude response sensitivity, MRS, "
            "which measures the change in the sizes of the net effects. The sign sensitivity, SS, is the "
            "chance of any switch when all links err at once.",
            letter("ε"),
            italic("admissible"),
            italic("switches"),
        )
        yield Paragraph(sentences(opening, ROUNDED if is_rounded(self.model) else ""))
        unbounded = listing(list(map(effect_in_words, result.unbounded)), MOST_NAMED + 1)
        if remarks := sentences(
            bold("The model is a chain, so no errors that keep the links' signs switch any prediction.")
            if result.is_chain
            else "",
            f"These net effects are 0 only because their cycles balance, so the least error switches "
            f"them: {named(result.balanced)}." * bool(result.balanced),
            unbounded
            and f"MRS and the spectral norms leave out the links whose influence grows without bound: {unbounded}.",
        ):
            yield Paragraph(remarks)
        yield _measures(found)
        yield _links(found, room)
        if any(link.steps for link in found.chosen or found.ranked):
            yield _steps(found, room)
        if plotted := found.chosen or [link for link in found.ranked[:_PLOTTED] if link.steps]:
            yield plots.step_plots(plotted, found.expected.errors, self.options.cut)
        yield from figures.maps(self.notation, found.expected)
        yield plots.mrs_map(self.notation, result.mrs_by_link)
        if self.options.sections_chosen:
            yield from self.extras()
        yield from missing_blocks(found, max(room // _ENTRIES_PER_ROW, 1))
        if found.region:
            yield Heading("Two links in error", 2)
            yield figures.inequality(found.region)
            yield Paragraph(say("--link, --press and --response choose other links and another response."))
            yield figures.regions(found.region, len(self.model.variables), self.options.cut)

    def extras(self) -> Iterator[Block]:
        if found := self._found:
            yield from plots.random_plot(found.random, found.result.limiting_switches)


def _measures(found: Switches) -> Table:
    result, joint, bounds = found.result, found.joint, found.result.spectral
    exact = {
        "Expected share of switches, one link in error (%)": found.expected.share,
        "Limiting share of switches (%)": result.limiting_switches,
    }
    drawn = {
        "Limiting share in random matrices of this size (%)": found.random.mean,
        "SS: any switch, all links in error (%)": joint.ss,
        "Unstable, all links in error (%)": joint.unstable,
    }
    sizes = {
        "Magnitude response sensitivity, MRS": result.mrs,
        "Sum of squared spectral norms of the limiting changes": bounds.total,
        "Its upper bound": bounds.upper,
        "Its lower bound": bounds.lower,
    }
    measures: list[tuple[str, float | None, str]] = [
        *((name, 100 * share, percent(share)) for name, share in exact.items()),
        *(
            (name, None if share is None else 100 * share, with_interval(share))
            for name, share in drawn.items()
        ),
        *((name, value, _figure(value, 4)) for name, value in sizes.items() if value is not None),
    ]
    caption = sentences(
        f"Sensitivity to errors in the strengths. One link in error: {_lower(found.expected.note)}",
        f"All links in error: {_lower(joint.note)}",
        f"SS is estimated from {joint.ss.draws if joint.ss is not None else 0:,} stable draws, with its 95% interval.",
        joint.shortfall,
        f"The yardstick for the limiting share is estimated from {len(found.random.shares):,} matrices of independent "
        "standard normal entries, stable or not.",
    )
    records = [("measure", "value"), *((name, value) for name, value, _ in measures)]
    return Table(
        "sensitivity",
        caption,
        ["Measure", "Value"],
        [[name, shown] for name, _, shown in measures],
        records,
        prose=[0],
    )


def _links(found: Switches, room: int) -> Table:
    shown = list(dict.fromkeys([*(link for link in found.chosen if link.strength), *found.ranked[:room]]))
    rows = []
    records: list[Sequence[Any]] = [
        (
            "from",
            "to",
            "entry",
            "lowest error",
            "highest error",
            "first switch",
            "expected",
            "limiting",
            "mrs",
        )
    ]
    for link in dict.fromkeys([*shown, *found.ranked]):
        ends, step = (link.link.source, link.link.target), link.first_step
        expected, move = found.expected.by_link[ends[::-1]] or 0.0, found.result.mrs_by_link[ends[::-1]]
        records.append(
            (
                *ends,
                link.strength,
                *link.interval,
                step and step.epsilon,
                expected,
                link.limiting_switches,
                move,
            )
        )
        if link in shown:
            first = [figure(step.epsilon), _figure(100 * margin(link))] if step else ["none", ""]
            limits, shares = (
                (end_cell(link.ends[0], "-"), end_cell(link.ends[1], "")),
                (percent(expected), percent(link.limiting_switches)),
            )
            rows.append([on(*ends), figure(link.strength), *limits, *first, *shares, _figure(move)])
    more = len(found.ranked) - len(shown)
    caption = say(
        "Each link's range of admissible errors; the first that switches a prediction, also as a percentage of the "
        "entry; and the expected and limiting percentages of switches. A range ends where the link is 0, the matrix "
        "is singular (s), or oscillations stop dying out (o)."
        + f" Left out, as less sensitive: {plural(more, 'link')} (--max-entries)."
        * bool(more)
    )
    return Table(
        "link-errors",
        caption,
        ["Effect of", "Entry", "From", "To", "First", "(%)", "Exp.", "Limit", "MRS"],
        rows,
        records,
    )


def _steps(found: Switches, room: int) -> Table:
    """Every step of the chosen links, or else the steps that are nearest to 0 in any link."""
    steps = [(link, step) for link in found.chosen or found.ranked[:room] for step in link.steps]
    nearest = sorted(steps, key=lambda pair: abs(float(pair[1]) / float(pair[0].strength or 1)))
    kept, previous = {step for _, step in nearest[: None if found.chosen else room]}, None
    rows, records = [], list[Sequence[Any]]([("from", "to", "error", "switches", "press", "response")])
    for link, step in steps:
        if step in kept:
            ends = link.link.source, link.link.target
            label, previous = on(*ends) * (link is not previous), link
            rows.append(
                [
                    label,
                    figure(step.epsilon, 4),
                    count(step.switches),
                    named(step.predictions, bool(found.chosen)),
                ]
            )
            records += [(*ends, step.epsilon, step.switches, to, of) for of, to in step.predictions]
    cut_short = not found.chosen and len(kept) < sum(len(link.steps) for link in found.ranked)
    caption = say(
        "The errors {} at which net effects switch. Each stays switched from there to the end of the link's range. NS "
        "is the number that have switched so far."
        + " Larger errors are left out; --link gives all of one link's."
        * cut_short,
        letter("ε"),
    )
    heads = ["Error in the effect of", letter("ε"), "NS", "Switches the net effect of"]
    return Table("switches", caption, heads, rows, records, prose=[3])


def _figure(value: float | None, digits: int = 3) -> str:
    return number("∞") if value is None or value == math.inf else figure(Fraction(value), digits)


def _lower(sentence: str) -> str:
    return sentence[0].lower() + sentence[1:]


SECTION = SensitivitySection
