"""The series of a plot. Each differs from the rest in its marks, dashes or shade, so that it survives greyscale."""

from __future__ import annotations

import cmath
from collections.abc import Iterator, Sequence
from itertools import pairwise

from loopanalysis.drawing.scene import WHITE, Colour, Disc, Ink, Pen, Polygons, Shape, Stroke, rectangle
from loopanalysis.reporting.document import Series
from loopanalysis.reporting.figures.frame import Frame, label

_COLOURS: tuple[Colour, ...] = ("minus", "plus", "black")
_DASHES = ((), (1.4, 0.7), (0.3, 0.6), (1.8, 0.6, 0.3, 0.6), (2.8, 1.2))
_SHADES = (1, 0.45, 0.08, 0.6, 0.85, 0.3, 0.15)
_CORNERS = ((4, 45), (3, 90), (4, 0), (3, -90))  # how many, and the first one's angle
_FILLED = ("area", "bars")


def drawn(frame: Frame, series: Sequence[Series], order: Sequence[str]) -> Iterator[Shape]:
    """`order` has the labels of the whole figure, so that a series looks the same in each of its plots."""
    bars = [each for each in series if each.style == "bars"]
    taken: list[tuple[complex, float]] = []
    for each in sorted(series, key=lambda each: each.style not in _FILLED):
        k, shift = order.index(each.label), 0.0
        placed = [[frame.at(x, y) for y in ys] for x, *ys in each.points]
        line = [point for point, *_ in placed]
        if each.style == "bars":
            xs = sorted({frame.at(x, y).real for other in bars for x, y, *_ in other.points})
            wide = 0.8 * min((b - a for a, b in pairwise(xs)), default=frame.width / 2) / len(bars)
            shift = wide * (bars.index(each) - (len(bars) - 1) / 2)
            for top in line:
                foot = complex(top.real + shift - wide / 2, _floor(frame))
                yield from _filled(k, foot, top + shift + wide / 2) if top.imag != foot.imag else ()
        elif each.style == "area" and line:
            feet = [complex(point.real, _floor(frame)) for point in (line[-1], line[0])]
            yield Polygons([[*line, *feet]], _tint(k))
        if each.style == "steps":
            line = [*line[:1], *(p for a, b in pairwise(line) for p in (complex(b.real, a.imag), b))]
        if len(line) > 1 and each.style != "bars" and (each.joined or each.style != "marks"):
            yield Stroke(line, _pen(k, each))
        # Of marks that would print on top of each other, one is enough.
        for point, *ends in {(round(p[0].real), round(p[0].imag)): p for p in placed}.values():
            if ends:
                yield Stroke([end + shift for end in ends], Pen() if each.style == "bars" else Pen(_ink(k)))
            if each.style == "marks":
                yield _mark(k, point)
        for index, text in each.notes.items():
            point = placed[index][0] + shift
            if each.style == "bars":
                yield label(point + (2j if point.imag >= _floor(frame) else -2j), text, points=7)
            else:
                yield _note(point, text, 1 if point.real < frame.width / 2 else -1, taken)
    if bars:
        yield Stroke([1j * _floor(frame), complex(frame.width, _floor(frame))])


def _note(point: complex, text: str, inwards: int, taken: list[tuple[complex, float]]) -> Shape:
    """Above the point on its inner side, or at the first other corner that is free. `taken` has middles and widths."""
    width = label(0j, text, points=7).width
    corners = [(side, up) for up in (1.5j, -1.5j, 4j) for side in (inwards, -inwards)]

    def clashes(corner: tuple[int, complex]) -> int:
        middle = point + corner[0] * (1 + width / 2) + corner[1]
        gaps = ((middle - other, (width + wide) / 2) for other, wide in taken)
        return sum(abs(gap.real) < room + 1 and abs(gap.imag) < 2.4 for gap, room in gaps)

    side, up = min(corners, key=clashes)
    taken.append((point + side * (1 + width / 2) + up, width))
    return label(point + side + up, text, "start" if side > 0 else "end", 7)


def sample(k: int, series: Series, at: complex) -> Iterator[Shape]:
    """For the legend."""
    if series.style == "bars":
        yield from _filled(k, at - 2.5 - 1.2j, at + 2.5 + 1.2j)
        return
    if series.style == "area":
        yield Polygons([rectangle(at - 3 - 1.2j, at + 3)], _tint(k))
    yield _mark(k, at) if series.style == "marks" else Stroke([at - 3, at + 3], _pen(k, series))


def _floor(frame: Frame) -> float:
    """The height of 0, or of the end of the axis that is nearest to it."""
    low, high = sorted((frame.y.ticks[0], frame.y.ticks[-1]))
    return frame.at(frame.x.ticks[0], min(max(0, low), high)).imag


def _ink(k: int, shade: float = 1) -> Ink:
    return Ink(_COLOURS[k % len(_COLOURS)], shade)


def _tint(k: int) -> Ink:
    return _ink(k, 0.35 * _SHADES[k % len(_SHADES)])


def _pen(k: int, series: Series) -> Pen:
    if series.style == "marks":
        return Pen(_ink(k))
    return Pen(_ink(k), 0.25 * (1 + k // len(_DASHES)), _DASHES[k % len(_DASHES)])


def _filled(k: int, low: complex, high: complex) -> Iterator[Shape]:
    """A bar, in grey, since colours stand for signs. Past the first three, rules across it tell shades apart."""
    shade = 0.8 * _SHADES[k % len(_SHADES)]
    yield Polygons([rectangle(low, high)], Ink(shade=shade), Pen(width=0.1))
    if gap := 0.7 * (k // 3):
        bottom, top = sorted((low.imag, high.imag))
        for step in range(1, int((top - bottom) / gap) + 1):
            ends = [complex(end.real, bottom + step * gap) for end in (low, high)]
            yield Stroke(ends, Pen(Ink(shade=shade < 0.5)))


def _mark(k: int, at: complex) -> Shape:
    """Five shapes, filled and open by turns, and then the same ten larger."""
    fill, pen, size = WHITE if k % 2 else _ink(k), Pen(_ink(k)), 1 + k // 10 / 2
    if not k % 5:
        return Disc(at, 0.5 * size, fill, pen)
    corners, turn = _CORNERS[k % 5 - 1]
    outline = [at + cmath.rect(0.85 * size, cmath.tau * (turn / 360 + n / corners)) for n in range(corners)]
    return Polygons([outline], fill, pen)
