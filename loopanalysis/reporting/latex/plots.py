"""Small plots in plain TikZ. Series differ in their marks, so that they survive greyscale."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from loopanalysis.reporting.latex.grids import length
from loopanalysis.reporting.latex.typesetting import Latex, Page, number

_WIDTH, _HEIGHT, _STRIDE, _RISE = 62.0, 42.0, 82.0, 58.0  # mm
_DIGIT = 1.5  # mm
_PICTURE = r"\begin{tikzpicture}[x=1mm, y=1mm, line width=.4pt, font=\fontsize{8}{9}\selectfont]"
_MARKS = (
    r"\fill[laminus] ({0:.1f},{1:.1f}) circle (.55);",
    r"\draw[laplus] ({0:.1f},{1:.1f}) +(-.6,-.6) rectangle +(.6,.6);",
)


@dataclass(frozen=True)
class Axis:
    label: str
    ticks: Sequence[float]  # the first and the last are its ends
    logarithmic: bool = False

    def place(self, value: float) -> float:
        """From 0 to 1 along the axis."""
        scale = math.log if self.logarithmic else float
        start, end = scale(self.ticks[0]), scale(self.ticks[-1])
        return (scale(value) - start) / (end - start)


@dataclass(frozen=True)
class Series:
    """Points (x, y), or (x, y, low, high) with an interval."""

    label: str
    points: Sequence[Sequence[float]]
    joined: bool = False


@dataclass(frozen=True)
class Plot:
    x: Axis
    y: Axis
    series: Sequence[Series]


SHARE_TICKS = (0, 0.25, 0.5, 0.75, 1)


def linear_ticks(start: float, end: float, whole: bool = False) -> list[float]:
    """A few round numbers that span a range."""
    span = max(end - start, 1 if whole else 1e-12 * (start == end))
    unit = 10.0 ** math.floor(math.log10(span / 5))
    step = max(next(unit * k for k in (1, 2, 5, 10, 20) if span / (unit * k) <= 6), 1 if whole else 0)
    first = math.floor(start / step + 1e-9)
    return [k * step for k in range(first, max(math.ceil(end / step - 1e-9), first + 1) + 1)]


def decade_ticks(start: float, end: float) -> list[float]:
    first, last = math.floor(math.log10(start) + 1e-9), math.ceil(math.log10(end) - 1e-9)
    step = max(-(-(last - first) // 5), 1)
    return [10.0**k for k in range(first, max(last, first + 1) + step, step)]


def side_by_side(page: Page, plots: Sequence[Plot]) -> Latex:
    """One or two plots, stacked if the page is narrow, with one legend under them if there are several series."""
    lines = [_PICTURE]
    for k, plot in enumerate(plots):
        shift = (
            f"xshift={k * _STRIDE}" if page.width >= 2 * _STRIDE else f"yshift={(len(plots) - 1 - k) * _RISE}"
        )
        lines += [rf"\begin{{scope}}[{shift}mm]", *_axes(plot), *_marks(plot), r"\end{scope}"]
    for k, series in enumerate(plots[0].series if len(plots[0].series) > 1 else ()):
        lines += [
            _MARKS[k].format(1, -13 - 4 * k),
            rf"\node[anchor=west] at (2,{-13 - 4 * k}) {{{series.label}}};",
        ]
    return Latex("\n".join([*lines, r"\end{tikzpicture}"]))


def area_plot(x: Axis, y: Axis, cells: Sequence[Sequence[int]], fills: Sequence[tuple[str, str]]) -> Latex:
    """A plane in even cells, by column from the left and the bottom. Each indexes a (colour, label) in `fills`."""
    lines = [_PICTURE]
    for kind, (colour, label) in enumerate(fills):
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
    origin = f"({_WIDTH * x.place(0):.1f},{_HEIGHT * y.place(0):.1f})"
    lines += [
        rf"\draw[black!35] (0,0) rectangle ({_WIDTH},{_HEIGHT});",
        rf"\draw[fill=white] {origin} circle (.8);",
    ]
    return Latex("\n".join([*lines, *_axes(Plot(x, y, ())), r"\end{tikzpicture}"]))


def _axes(plot: Plot) -> Iterator[str]:
    yield rf"\draw (-2,{_HEIGHT}) -- (-2,-2) -- ({_WIDTH},-2);"
    # Where the labels would touch, only every second or third tick has one, counted from 0.
    ticks = list(plot.x.ticks)
    stride = math.ceil((_widest(plot.x) + 1) * (len(ticks) - 1) / _WIDTH)
    for k, tick in enumerate(ticks, -ticks.index(0) if 0 in ticks else 0):
        label = "" if k % stride else _tick(tick)
        yield rf"\draw ({_WIDTH * plot.x.place(tick):.1f},-2) -- +(0,-1) node[below, inner sep=2pt] {{{label}}};"
    for tick in plot.y.ticks:
        yield rf"\draw (-2,{_HEIGHT * plot.y.place(tick):.1f}) -- +(-1,0) node[left, inner sep=2pt] {{{_tick(tick)}}};"
    yield rf"\node at ({_WIDTH / 2},-9) {{{plot.x.label}}};"
    yield rf"\node[rotate=90] at (-{max(13, math.ceil(_widest(plot.y) + 7))},{_HEIGHT / 2}) {{{plot.y.label}}};"


def _widest(axis: Axis) -> float:
    return _DIGIT * max(length(_tick(tick)) for tick in axis.ticks)


def _tick(value: float) -> str:
    return number(f"{value:g}").replace(r"$1{\times}", "$")


def _marks(plot: Plot) -> Iterator[str]:
    for mark, colour, series in zip(_MARKS, ("laminus", "laplus"), plot.series, strict=False):
        placed = [
            (_WIDTH * plot.x.place(x), *(_HEIGHT * plot.y.place(y) for y in ys)) for x, *ys in series.points
        ]
        if series.joined and len(placed) > 1:
            yield rf"\draw[{colour}] " + " -- ".join(f"({x:.1f},{y:.1f})" for x, y, *_ in placed) + ";"
        # Of marks that would print on top of each other, one is enough.
        for x, y, *ends in {(round(point[0]), round(point[1])): point for point in placed}.values():
            bar = rf"\draw[{colour}] ({x:.1f},{ends[0]:.1f}) -- ({x:.1f},{ends[1]:.1f});" if ends else ""
            yield bar + mark.format(x, y)
