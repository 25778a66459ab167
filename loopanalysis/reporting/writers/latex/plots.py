"""Small plots in plain TikZ. Series differ in their marks, so that they survive greyscale."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import groupby

from loopanalysis.drawing.axes import along
from loopanalysis.reporting.common.maths import breadth, number, power
from loopanalysis.reporting.document import Axis, Plot, Regions
from loopanalysis.reporting.writers.latex.typesetting import Latex, Typesetter, colour_of

_WIDTH, _HEIGHT, _STRIDE, _RISE = 62.0, 42.0, 82.0, 58.0  # mm
_DIGIT = 1.5  # mm
_PICTURE = r"\begin{tikzpicture}[x=1mm, y=1mm, line width=.4pt, font=\fontsize{8}{9}\selectfont]"
_MARKS = (
    r"\fill[laminus] ({0:.1f},{1:.1f}) circle (.55);",
    r"\draw[laplus] ({0:.1f},{1:.1f}) +(-.6,-.6) rectangle +(.6,.6);",
)


def side_by_side(setter: Typesetter, plots: Sequence[Plot]) -> Latex:
    """One or two plots, stacked if the page is narrow, with one legend under them if there are several series."""
    lines = [_PICTURE]
    for k, plot in enumerate(plots):
        shift = (
            f"xshift={k * _STRIDE}"
            if setter.page.width >= 2 * _STRIDE
            else f"yshift={(len(plots) - 1 - k) * _RISE}"
        )
        lines += [rf"\begin{{scope}}[{shift}mm]", *_axes(setter, plot), *_marks(plot), r"\end{scope}"]
    for k, series in enumerate(plots[0].series if len(plots[0].series) > 1 else ()):
        lines += [
            _MARKS[k].format(1, -13 - 4 * k),
            rf"\node[anchor=west] at (2,{-13 - 4 * k}) {{{setter(series.label)}}};",
        ]
    return Latex("\n".join([*lines, r"\end{tikzpicture}"]))


def area_plot(setter: Typesetter, regions: Regions) -> Latex:
    lines, x, y, cells = [_PICTURE], regions.x, regions.y, regions.cells
    for kind, sample in enumerate(regions.kinds):
        colour, label = colour_of(sample, 100) or "white", setter(sample.text)
        # One path for each colour, and one rectangle for each run, so that no seams show.
        runs, wide = [], _WIDTH / len(cells)
        for k, column in enumerate(cells):
            tall, start = _HEIGHT / len(column), 0
            for value, run in groupby(column):
                end = start + len(list(run))
                if value == kind:
                    runs.append(
                        f"({k * wide:.3f},{start * tall:.2f}) rectangle ({(k + 1) * wide:.3f},{end * tall:.2f})"
                    )
                start = end
        key = f"({_WIDTH + 4},{_HEIGHT - 3 - 5 * kind})"
        lines += [
            rf"\fill[{colour}] " + "\n  ".join(runs) + ";",
            rf"\draw[fill={colour}] {key} rectangle +(3,3) +(3,1.5) node[right] {{{label}}};",
        ]
    origin = f"({_WIDTH * _place(x, 0):.1f},{_HEIGHT * _place(y, 0):.1f})"
    lines += [
        rf"\draw[black!35] (0,0) rectangle ({_WIDTH},{_HEIGHT});",
        rf"\draw[fill=white] {origin} circle (.8);",
    ]
    return Latex("\n".join([*lines, *_axes(setter, Plot(x, y, ())), r"\end{tikzpicture}"]))


def _axes(setter: Typesetter, plot: Plot) -> Iterator[str]:
    yield rf"\draw (-2,{_HEIGHT}) -- (-2,-2) -- ({_WIDTH},-2);"
    # Where the labels would touch, only every second or third tick has one, counted from 0.
    ticks = list(plot.x.ticks)
    stride = math.ceil((_widest(plot.x) + 1) * (len(ticks) - 1) / _WIDTH)
    for k, tick in enumerate(ticks, -ticks.index(0) if 0 in ticks else 0):
        label = "" if k % stride else setter(_tick(tick))
        yield rf"\draw ({_WIDTH * _place(plot.x, tick):.1f},-2) -- +(0,-1) node[below, inner sep=2pt] {{{label}}};"
    for tick in plot.y.ticks:
        label = setter(_tick(tick))
        yield rf"\draw (-2,{_HEIGHT * _place(plot.y, tick):.1f}) -- +(-1,0) node[left, inner sep=2pt] {{{label}}};"
    yield rf"\node at ({_WIDTH / 2},-9) {{{setter(plot.x.label)}}};"
    aside = max(13, math.ceil(_widest(plot.y) + 7))
    yield rf"\node[rotate=90] at (-{aside},{_HEIGHT / 2}) {{{setter(plot.y.label)}}};"


def _widest(axis: Axis) -> float:
    return _DIGIT * max(breadth(_tick(tick)) for tick in axis.ticks)


def _tick(value: float) -> str:
    mantissa, _, exponent = f"{value:g}".partition("e")
    return (
        power(number("10"), number(str(int(exponent))))
        if exponent and mantissa == "1"
        else number(f"{value:g}")
    )


def _place(axis: Axis, value: float) -> float:
    return along(axis.ticks, axis.logarithmic, value)


def _marks(plot: Plot) -> Iterator[str]:
    for mark, colour, series in zip(_MARKS, ("laminus", "laplus"), plot.series, strict=False):
        placed = [
            (_WIDTH * _place(plot.x, x), *(_HEIGHT * _place(plot.y, y) for y in ys))
            for x, *ys in series.points
        ]
        if series.joined and len(placed) > 1:
            yield rf"\draw[{colour}] " + " -- ".join(f"({x:.1f},{y:.1f})" for x, y, *_ in placed) + ";"
        # Of marks that would print on top of each other, one is enough.
        for x, y, *ends in {(round(point[0]), round(point[1])): point for point in placed}.values():
            bar = rf"\draw[{colour}] ({x:.1f},{ends[0]:.1f}) -- ({x:.1f},{ends[1]:.1f});" if ends else ""
            yield bar + mark.format(x, y)
