"""The section on errors in known strengths: its measures, each link's margin, and the steps of NS."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from loopanalysis.analysis.core.rounding import is_rounded
from loopanalysis.analysis.sensitivity.links import End, LinkSensitivity, Prediction
from loopanalysis.reporting.findings import Findings
from loopanalysis.reporting.latex import sensitivity_figures
from loopanalysis.reporting.latex.figures import Figure
from loopanalysis.reporting.latex.formulas import figure
from loopanalysis.reporting.latex.grids import Grid
from loopanalysis.reporting.latex.maths import Stated
from loopanalysis.reporting.latex.model_view import effect_in_words
from loopanalysis.reporting.latex.shares import percent, with_interval
from loopanalysis.reporting.latex.typesetting import Latex, Typesetter, count
from loopanalysis.reporting.sensitivity_findings import Switches, margin, switches
from loopanalysis.wording import listing, plural

_ENTRIES_PER_ROW = 2  # --max-entries over this is the number of links, and of steps, that are shown
_MOST_NAMED = 3
_CAUSES = {"sign": "", "singular": r"\rlap{$^{\mathrm{s}}$}", "oscillation": r"\rlap{$^{\mathrm{o}}$}"}


@dataclass(frozen=True)
class SensitivityView:
    found: Switches
    rounded: bool
    balanced: Latex
    unbounded: Latex
    measures: Grid
    links: Grid
    steps: Grid | None
    maps: list[Figure]
    inequality: Stated | None
    region: Figure | None


def view(findings: Findings, setter: Typesetter) -> SensitivityView | None:
    if not (found := findings.result(switches)):
        return None
    room = max(findings.options.max_entries // _ENTRIES_PER_ROW, 1)
    return SensitivityView(
        found=found,
        rounded=is_rounded(findings.model),
        balanced=_named(setter, found.result.balanced),
        unbounded=Latex(
            listing([effect_in_words(setter, k) for k in found.result.unbounded], _MOST_NAMED + 1)
        ),
        measures=_measures(setter, found),
        links=_links(setter, found, room),
        steps=_steps(setter, found, room) if any(k.steps for k in found.chosen or found.ranked) else None,
        maps=sensitivity_figures.heat_maps(setter, found.expected),
        inequality=sensitivity_figures.inequality(setter, found.region) if found.region else None,
        region=sensitivity_figures.region(setter, found.region, findings.options.cut)
        if found.region
        else None,
    )


def _measures(setter: Typesetter, found: Switches) -> Grid:
    result, joint, bounds = found.result, found.joint, found.result.spectral
    draws = joint.ss.draws if joint.ss is not None else 0
    measures: list[tuple[str, float | None, Latex]] = [
        (
            "Expected share of switches, one link in error (%)",
            100 * found.expected.share,
            percent(found.expected.share),
        ),
        ("Limiting share of switches (%)", 100 * result.limiting_switches, percent(result.limiting_switches)),
        *(
            (name, None if share is None else 100 * share, with_interval(share))
            for name, share in (
                ("SS: any switch, all links in error (%)", joint.ss),
                ("Unstable, all links in error (%)", joint.unstable),
            )
        ),
        *(
            (name, value, _figure(value, 4))
            for name, value in (
                ("Magnitude response sensitivity, MRS", result.mrs),
                ("Sum of squared spectral norms of the limiting changes", bounds.total),
                ("Its upper bound", bounds.upper),
                ("Its lower bound", bounds.lower),
            )
            if value is not None
        ),
    ]
    caption = (
        f"Sensitivity to errors in the strengths. One link in error: {setter.prose(_lower(found.expected.note))} "
        f"All links in error: {setter.prose(_lower(joint.note))} "
        f"SS is estimated from {count(draws)} stable draws, with its 95\\% interval. {joint.shortfall or ''}"
    )
    rows = [[setter.prose(name), shown] for name, _, shown in measures]
    data = [("measure", "value"), *((name, value) for name, value, _ in measures)]
    return Grid("sensitivity", Latex(caption), ["Measure", "Value"], rows, data, prose=[0])


def _links(setter: Typesetter, found: Switches, room: int) -> Grid:
    shown = list(dict.fromkeys([*found.chosen, *found.ranked[:room]]))
    rows, data = [], list[Sequence[Any]]()
    for link in dict.fromkeys([*shown, *found.ranked]):
        place, step = (link.link.target, link.link.source), link.first_step
        expected, move = found.expected.by_link[place] or 0.0, found.result.mrs_by_link[place]
        data.append(
            (
                *place[::-1],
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
            ends = _end(link.ends[0], "-"), _end(link.ends[1], "")
            shares = percent(expected), percent(link.limiting_switches)
            rows.append([_link(setter, link), figure(link.strength), *ends, *first, *shares, _figure(move)])
    caption = (
        "Each link's range of admissible errors; the first that switches a prediction, also as a percentage of the "
        "entry; and the expected and limiting percentages of switches. A range ends where the link is 0, the matrix "
        "is singular (s), or oscillations stop dying out (o)."
    )
    if more := len(found.ranked) - len(shown):
        caption += rf" Left out, as less sensitive: {plural(more, 'link')} (\laflag{{max-entries}})."
    heads = ["Effect of", "Entry", "From", "To", "First", r"(\%)", "Exp.", "Limit", "MRS"]
    named = (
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
    return Grid("link-errors", Latex(caption), heads, rows, [named, *data])


def _steps(setter: Typesetter, found: Switches, room: int) -> Grid:
    """Every step of the chosen links, or else the steps that are nearest to 0 in any link."""
    steps = [(link, step) for link in found.chosen or found.ranked[:room] for step in link.steps]
    nearest = sorted(steps, key=lambda pair: abs(float(pair[1]) / float(pair[0].strength)))
    kept = {step for _, step in nearest[: None if found.chosen else room]}
    rows, data, previous = [], list[Sequence[Any]](), None
    for link, step in steps:
        if step in kept:
            label, previous = _link(setter, link) * (link is not previous), link
            rows.append(
                [label, figure(step.epsilon, 4), count(step.switches), _named(setter, step.predictions)]
            )
            ends = link.link.source, link.link.target
            data += [(*ends, step.epsilon, step.switches, to, of) for of, to in step.predictions]
    caption = (
        r"The errors $\varepsilon$ at which net effects switch. Each stays switched from there to the end of the "
        "link's range, and NS counts those that have switched so far."
    )
    if not found.chosen and len(kept) < sum(len(link.steps) for link in found.ranked):
        caption += r" Larger errors are left out; \laflag{link} gives all of one link's."
    heads = ["Error in the effect of", r"$\varepsilon$", "NS", "Switches the net effect of"]
    named = ("from", "to", "error", "switches", "press", "response")
    return Grid("switches", Latex(caption), heads, rows, [named, *data], prose=[3])


def _link(setter: Typesetter, link: LinkSensitivity) -> str:
    return setter.on(link.link.source, link.link.target)


def _named(setter: Typesetter, predictions: Sequence[Prediction]) -> Latex:
    more = f"; and {len(predictions) - _MOST_NAMED} more" * (len(predictions) > _MOST_NAMED)
    return Latex("; ".join(setter.on(to, of) for of, to in predictions[:_MOST_NAMED]) + more)


def _end(end: End | None, side: str) -> str:
    return figure(end.low) + _CAUSES[end.cause] if end else rf"${side}\infty$"


def _figure(value: float | None, digits: int = 3) -> Latex:
    return Latex(r"$\infty$") if value is None or value == float("inf") else figure(Fraction(value), digits)


def _lower(sentence: str) -> str:
    return sentence[0].lower() + sentence[1:]
