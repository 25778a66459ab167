"""Abundances over time, and predicted against reached (Novak et al., Figs. 2 and 3)."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from loopanalysis.analysis.net_effects.time_series import TimeSeries
from loopanalysis.drawing.axes import decade_ticks, linear_ticks
from loopanalysis.reporting.document import Axis, Plot, Plots, Series, sentences
from loopanalysis.wording import plural, say

_MOST_LINES = 8
_MOST_POINTS = 1500
_STILL = 0.002  # of a variable's swing


def plots_of(run: TimeSeries, place: int, asked: Sequence[str]) -> Plots:
    before = run.before
    swings = {name: np.ptp(np.append(values, before[name])) for name, values in run.abundances.items()}
    most_moved = sorted(
        swings, key=lambda name: -swings[name] / run.abundances[name].max(initial=before[name])
    )
    names = list(asked) or [name for name in swings if name in most_moved[:_MOST_LINES]]
    end = len(run.times)
    if run.outcome == "settled":
        moving = [np.flatnonzero(abs(run.abundances[n] - run.final[n]) > _STILL * swings[n]) for n in names]
        end = min(max((int(steps[-1]) for steps in moving if len(steps)), default=end) + 2, end)
    shown = min(end, _MOST_POINTS)
    plots = [_over_time(run, names, shown), *_against_prediction(run, names)]
    caption = sentences(
        f"Abundances over time, with {run.change}.",
        "The scale of abundance is logarithmic." * plots[0].y.logarithmic,
        "Only the start of the run is drawn." * (shown < end),
        "The second plot sets each predicted abundance against the one reached." * (len(plots) > 1),
        say(f"Left out: {plural(len(swings) - len(names), 'variable')}; --response chooses which are drawn.")
        if len(names) < len(swings)
        else "",
    )
    return Plots(f"time-series-{place}", caption, plots)


def _over_time(run: TimeSeries, names: Sequence[str], steps: int) -> Plot:
    times, before = run.times[:steps].tolist(), run.before
    x = Axis("Time", linear_ticks(-times[-1] / 10, times[-1]))
    lines = {
        n: [(x.ticks[0], before[n]), (0, before[n]), *zip(times, run.abundances[n].tolist(), strict=False)]
        for n in names
    }
    heights = [height for line in lines.values() for _, height in line]
    # On even steps, the largest variable would flatten the others.
    wide = (
        max(heights) > 100 * min(max(h for _, h in line) for line in lines.values())
        or run.outcome == "unbounded"
    )
    y = Axis("Abundance", linear_ticks(0, max(heights)))
    if wide:
        y = Axis(
            "Abundance",
            decade_ticks(max(min(heights), min(before[n] for n in names) / 100), max(heights)),
            True,
        )
        lines = {name: [(t, max(height, y.ticks[0])) for t, height in line] for name, line in lines.items()}
    return Plot(x, y, [Series(name, line, style="line") for name, line in lines.items()])


def _against_prediction(run: TimeSeries, names: Sequence[str]) -> Iterator[Plot]:
    found = run.predicted
    if not found or run.outcome != "settled" or not (names := [n for n in names if n not in found.given]):
        return
    points = [(found.abundances[name], run.final[name]) for name in names]
    values = [0, *(value for point in points for value in point)]
    ticks = linear_ticks(min(values), max(values) or 1)
    series = [
        Series("predicted = reached", [(ticks[0], ticks[0]), (ticks[-1], ticks[-1])], style="line"),
        Series("a variable", points, notes=dict(enumerate(names))),
    ]
    yield Plot(Axis("Predicted" + " (void)" * found.void, ticks), Axis("Reached", ticks), series)
