"""NS against the error in a link, each link's part in MRS, and random matrices (Koslicki and Novak, Figs. 2, 4, 5)."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np

from loopanalysis.analysis.core.table import Table as Values
from loopanalysis.analysis.sensitivity.distributions import Errors
from loopanalysis.analysis.sensitivity.links import LinkSensitivity
from loopanalysis.analysis.sensitivity.random_matrices import RandomSwitches
from loopanalysis.drawing.axes import linear_ticks
from loopanalysis.reporting.common.cells import records_of
from loopanalysis.reporting.common.maths import figure, letter, number, percent, rounded
from loopanalysis.reporting.common.notation import Notation, on
from loopanalysis.reporting.document import Axis, Cell, Matrix, Plot, Plots, Series, sentences
from loopanalysis.reporting.sections.sensitivity.figures import MOST_WITH_DIGITS, extent, shade_of
from loopanalysis.wording import say

_SLICES = 120
_BARS = 20


def step_plots(links: Sequence[LinkSensitivity], errors: Errors, cut: float) -> Plots:
    plots = [_steps(link, errors, cut) for link in links]
    caption = sentences(
        say(
            "NS, the number of net effects that have switched, over each link's admissible errors {}.",
            letter("ε"),
        ),
        "The shaded shape is the density of the error, on a scale of its own."
        * any(k.strength for k in links),
        "For a link that the model lacks, the error is the new entry." * any(not k.strength for k in links),
        "A range without an end is drawn only in part."
        * any(math.inf in map(abs, k.interval) for k in links),
    )
    return Plots("switches-by-error", caption, plots)


def _steps(link: LinkSensitivity, errors: Errors, cut: float) -> Plot:
    reach = max([extent(link, cut), *(1.2 * abs(float(step)) for step in link.steps)])
    low, high = (math.copysign(reach, end) if math.isinf(end) else end for end in link.interval)
    # Each count holds from its step outwards, and a series of steps holds each value rightwards.
    at_zero = len(link.update.balanced)
    below = [step for step in link.steps if float(step) < 0]
    places, counts = [low, *map(float, below)], [*(step.switches for step in below), at_zero]
    points = list(zip(places, counts, strict=True))
    points += [(0.0, 0), (0.0, at_zero)] * bool(at_zero)
    points += [(float(step), step.switches) for step in link.steps if float(step) > 0]
    y = Axis("NS", linear_ticks(0, max(count for _, count in points), whole=True))
    series = [Series("NS", [*points, (high, points[-1][1])], style="steps")]
    if link.strength:
        series.append(
            Series("density of the error", _density(link, errors, low, high, y.ticks[-1]), style="area")
        )
    x = Axis(say("Error {}", letter("ε")), linear_ticks(low, high))
    return Plot(x, y, series, on(link.link.source, link.link.target))


def _density(
    link: LinkSensitivity, errors: Errors, low: float, high: float, top: float
) -> list[tuple[float, float]]:
    """From the CDF, which is all that a distribution must have."""
    law = errors.law(float(link.strength), *link.interval)
    # A narrow distribution would fall between the slices of the whole range.
    first, last = np.clip(sorted(law.at(np.array([1e-6, 1 - 1e-6]))), max(low, law.low), min(high, law.high))
    edges = np.linspace(first, last, _SLICES + 1)
    masses = np.abs(np.diff(law.cdf(edges)))
    heights = 0.9 * top * masses / (masses.max() or 1)
    return list(zip(((edges[:-1] + edges[1:]) / 2).tolist(), heights.tolist(), strict=True))


def mrs_map(notation: Notation, table: Values[float | None]) -> Matrix:
    values = [value for row in table.values for value in row if value is not None]
    top, digits = max((v for v in values if v < math.inf), default=1.0), len(table.rows) <= MOST_WITH_DIGITS

    def cell(i: int, j: int) -> Cell:
        if (value := table.values[i][j]) is None:
            return Cell()
        if value == math.inf:
            return Cell(number("∞"), "∞")
        text = rounded(Fraction(value), 2)
        return Cell(number(text), shade=shade_of(value, top))

    caption = sentences(
        "Each link's part in MRS: as the effect of each column on each row grows without bound, the summed change "
        "in the net effects, over the sum of their sizes. MRS is the mean of these.",
        say("Four even shades run up to {}. Blank: no link.", figure(Fraction(top))),
        say("{}: the change has no limit, and is not in the mean.", number("∞"))
        if math.inf in values
        else "",
    )
    labels = notation.labels(table.rows)
    return Matrix(
        "mrs-by-link",
        caption,
        labels,
        labels,
        cell,
        records_of(table),
        not digits,
        "Effect on",
        across="Cause",
    )


def random_plot(random: RandomSwitches, own: float) -> Iterator[Plots]:
    # Each bar holds as many of the possible counts as each other.
    entries = random.size**2
    width = math.ceil((entries + 1) / _BARS)
    heights = np.bincount(np.rint(random.shares * entries).astype(int) // width) / len(random.shares)
    bars = [((k * width + (width - 1) / 2) / entries, height) for k, height in enumerate(heights.tolist())]
    y = Axis("Share of matrices", linear_ticks(0, heights.max()))
    series = [
        Series("this model's mean", [(own, 0), (own, y.ticks[-1])], style="line"),
        Series("random matrices", bars, style="bars"),
    ]
    caption = say(
        f"The limiting share of switches of one link in each of {len(random.shares):,} random matrices of this size. "
        "Their mean is {}%.",
        percent(random.mean),
    )
    if random.size > 1:
        x = Axis("Limiting share of switches", linear_ticks(0, max(own, bars[-1][0])))
        yield Plots("random-switches", caption, [Plot(x, y, series)])
