"""The axes of a plot, with their ticks and titles."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

from loopanalysis.drawing.axes import along
from loopanalysis.drawing.scene import Anchor, Label, Shape, Stroke
from loopanalysis.reporting.common.maths import breadth, number, power
from loopanalysis.reporting.document import Axis

WIDTH, HEIGHT = 62.0, 42.0  # mm
_DIGIT = 1.5  # mm, at 8 points


def label(
    at: complex, text: str, anchor: Anchor = "middle", points: float = 8, turned: bool = False
) -> Label:
    return Label(at, text, _DIGIT * breadth(text) * points / 8, anchor, points, turned)


@dataclass(frozen=True)
class Frame:
    """The plane of a plot, with its lower left corner at 0."""

    x: Axis
    y: Axis
    width: float = WIDTH
    height: float = HEIGHT

    def at(self, x: float, y: float) -> complex:
        return complex(self.width * _place(self.x, x), self.height * _place(self.y, y))

    def axes(self) -> Iterator[Shape]:
        yield Stroke([complex(-2, self.height), -2 - 2j, complex(self.width, -2)])
        step = self.width / (len(self.x.ticks) - (not self.x.names))
        # Where numbers would touch, only every second or third tick has one, counted from 0. Names turn.
        stride = math.ceil((_widest(self.x) + 1) / step)
        turned, ticks = bool(self.x.names) and stride > 1, list(self.x.ticks)
        for k, (tick, text) in enumerate(_texts(self.x), -ticks.index(0) if 0 in ticks else 0):
            at = complex(self.width * _place(self.x, tick), -2)
            yield Stroke([at, at - 1j])
            if turned:
                yield label(at - 1.7j, text, "end", 7, turned=True)
            elif not k % stride:
                yield label(at - 2.8j, text)
        for tick, text in _texts(self.y):
            at = complex(-2, self.height * _place(self.y, tick))
            yield from (Stroke([at, at - 1]), label(at - 1.7, text, "end"))
        if self.x.label:
            yield label(complex(self.width / 2, -7 - _widest(self.x) if turned else -9), self.x.label)
        if self.y.label:
            yield label(complex(-max(13, _widest(self.y) + 7), self.height / 2), self.y.label, turned=True)


def _texts(axis: Axis) -> list[tuple[float, str]]:
    return list(zip(axis.ticks, axis.names or map(_tick, axis.ticks), strict=True))


def _widest(axis: Axis) -> float:
    return _DIGIT * max(breadth(text) for _, text in _texts(axis))


def _tick(value: float) -> str:
    mantissa, _, exponent = f"{value:g}".partition("e")
    if exponent and mantissa == "1":
        return power(number("10"), number(str(int(exponent))))
    return number(f"{value:g}")


def _place(axis: Axis, value: float) -> float:
    ends = (axis.ticks[0] - 0.5, axis.ticks[-1] + 0.5) if axis.names else axis.ticks
    return along(ends, axis.logarithmic, value)
