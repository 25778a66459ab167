"""Plots in rows above their legend, and a plane in coloured regions."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from loopanalysis.drawing.scene import WHITE, Disc, Ink, Pen, Polygons, Scene, Shape, Stroke, moved, rectangle
from loopanalysis.reporting.document import Plot, Regions, Series
from loopanalysis.reporting.figures.frame import HEIGHT, WIDTH, Frame, label
from loopanalysis.reporting.figures.series import drawn, sample

_GAP = 4.0  # mm


def plots_scene(plots: Sequence[Plot], width: float) -> Scene:
    """As many plots to a row as fit in the width."""
    legend = {series.label: series for plot in plots for series in plot.series}
    panels = [Scene(list(_panel(plot, list(legend), width))) for plot in plots]
    lows, highs = zip(*(panel.bounds for panel in panels), strict=True)
    left = min(low.real for low in lows)
    wide = max(high.real for high in highs) - left + _GAP
    tall = max(high.imag for high in highs) - min(low.imag for low in lows) + _GAP
    shapes: list[Shape] = []
    for k, panel in enumerate(panels):
        row, column = divmod(k, max(int((width + _GAP) / wide), 1))
        shapes += moved(panel.shapes, complex(column * wide, -row * tall))
    if len(legend) > 1:
        low, high = Scene(shapes).bounds
        shapes += moved(_legend(list(legend.values()), high.real), complex(0, low.imag - 2))
    return Scene(shapes)


def _panel(plot: Plot, order: Sequence[str], width: float) -> Iterator[Shape]:
    # Categories get the room that their names and their bars need.
    each = max(4.0, 2.0 * sum(series.style == "bars" for series in plot.series))
    frame = Frame(plot.x, plot.y, height=max(HEIGHT, 3.2 * len(plot.y.names)))
    margin = -Scene(list(frame.axes())).bounds[0].real
    frame = replace(frame, width=max(WIDTH, min(each * len(plot.x.names), width - margin - 1)))
    yield from frame.axes()
    yield from drawn(frame, plot.series, order)
    if plot.title:
        yield label(complex(frame.width / 2, frame.height + 4), plot.title)


def _legend(series: Sequence[Series], width: float) -> Iterator[Shape]:
    at = 0j
    for k, each in enumerate(series):
        text = label(7, each.label, "start")
        if at.real and at.real + 7 + text.width > width:
            at = complex(0, at.imag - 4)
        yield from moved([*sample(k, each, 3), text], at)
        at += text.width + 7 + _GAP


def regions_scene(regions: Regions) -> Scene:
    frame, wide = Frame(regions.x, regions.y), WIDTH / len(regions.cells)
    runs: list[list[list[complex]]] = [[] for _ in regions.kinds]
    for k, column in enumerate(regions.cells):
        tall, start = HEIGHT / len(column), 0
        for kind, run in groupby(column):
            end = start + len(list(run))
            runs[kind].append(rectangle(complex(k * wide, start * tall), complex((k + 1) * wide, end * tall)))
            start = end
    shapes: list[Shape] = []
    for kind, cell in enumerate(regions.kinds):
        ink = Ink("plus" if cell.sign == 1 else "minus", cell.shade)
        key = complex(WIDTH + 4, HEIGHT - 3 - 5 * kind)
        shapes += [Polygons(runs[kind], ink)] * bool(runs[kind])
        shapes += [
            Polygons([rectangle(key, key + 3 + 3j)], ink, Pen()),
            label(key + 4 + 1.5j, cell.text, "start"),
        ]
    border = Stroke([*rectangle(0j, complex(WIDTH, HEIGHT)), 0j], Pen(Ink(shade=0.35)))
    return Scene([*shapes, border, Disc(frame.at(0, 0), 0.8, WHITE, Pen()), *frame.axes()])
