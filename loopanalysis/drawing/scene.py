"""A figure as plain shapes, for any writer to paint in order. A point is x + iy in millimetres, y upwards."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from loopanalysis.wording import Span

MM_PER_POINT = 25.4 / 72.27
Colour = Literal["black", "plus", "minus"]
Anchor = Literal["start", "middle", "end"]

_RGB = {"black": (0, 0, 0), "plus": (190, 85, 0), "minus": (0, 100, 170)}
# Each head's corners, as (back from the tip) + (sideways)j.
_CORNERS = {1: (0, 2 + 0.75j, 1.65, 2 - 0.75j), None: (0, 1.15 + 0.85j, 2.3, 1.15 - 0.85j)}
_RADIUS = 0.72


class Ink(NamedTuple):
    """A colour mixed with white: `shade` runs from 0, which is white, to 1."""

    colour: Colour = "black"
    shade: float = 1

    @property
    def hex(self) -> str:
        return "".join(f"{round(255 + (level - 255) * self.shade):02X}" for level in _RGB[self.colour])


BLACK, WHITE = Ink(), Ink(shade=0)


class Pen(NamedTuple):
    ink: Ink = BLACK
    width: float = 0.14
    dashes: tuple[float, ...] = ()  # on, off, on, ...


THIN = Pen()


@dataclass(frozen=True)
class Stroke:
    """Straight pieces. If `curved`, cubic ones: a start, then two controls and an end for each."""

    points: Sequence[complex]
    pen: Pen = THIN
    curved: bool = False


@dataclass(frozen=True)
class Polygons:
    """Closed outlines, painted as one so that no seams show between them."""

    outlines: Sequence[Sequence[complex]]
    fill: Ink | None
    pen: Pen | None = None


@dataclass(frozen=True)
class Box:
    """A rectangle with round corners."""

    at: complex  # its centre
    size: complex
    corner: float
    fill: Ink | None
    pen: Pen | None = None


@dataclass(frozen=True)
class Disc:
    at: complex
    radius: float
    fill: Ink | None
    pen: Pen | None = None


@dataclass(frozen=True)
class Label:
    """One line of text, a string or a `Span`, about `width` long. If `turned`, it reads upwards.

    `at` is halfway up its letters, at the place along the line that `anchor` names.
    """

    at: complex
    text: str
    width: float
    anchor: Anchor = "middle"
    points: float = 8
    turned: bool = False

    @property
    def corners(self) -> list[complex]:
        back = {"start": 0, "middle": 0.5, "end": 1}[self.anchor] * self.width
        half, turn = 0.65j * self.points * MM_PER_POINT, 1j if self.turned else 1
        return [self.at + turn * (-back - half), self.at + turn * (self.width - back + half)]


Shape = Stroke | Polygons | Box | Disc | Label


@dataclass(frozen=True)
class Group:
    """Shapes that stand for one thing. `key` names it for a script, and `title` for a reader."""

    shapes: Sequence[Shape]
    key: str = ""
    title: str = ""


@dataclass(frozen=True)
class Scene:
    """`remarks` are sentences for the caption."""

    parts: Sequence[Shape | Group]
    remarks: Sequence[str] = ()

    @property
    def shapes(self) -> list[Shape]:
        return [
            shape for part in self.parts for shape in (part.shapes if isinstance(part, Group) else [part])
        ]

    @property
    def bounds(self) -> tuple[complex, complex]:
        """The lower left corner and the upper right, with a little room for the pens."""
        points = [point for shape in self.shapes for point in _extremes(shape)]
        xs, ys = [point.real for point in points], [point.imag for point in points]
        return complex(min(xs) - 0.5, min(ys) - 0.5), complex(max(xs) + 0.5, max(ys) + 0.5)


def head(sign: int | None, tip: complex, base: complex, scale: float = 1) -> Shape:
    """The end of a link that comes from `base`: an arrow if positive, a disc if negative, else an open diamond."""
    back = scale * (base - tip) / abs(base - tip)
    if sign == -1:
        return Disc(tip + _RADIUS * back, _RADIUS * scale, BLACK)
    outline = [tip + back * corner for corner in _CORNERS[sign]]
    return Polygons([outline], BLACK) if sign else Polygons([outline], WHITE, Pen(width=0.2 * scale))


def rectangle(low: complex, high: complex) -> list[complex]:
    return [low, complex(high.real, low.imag), high, complex(low.real, high.imag)]


def moved(shapes: Iterable[Shape], by: complex) -> Iterator[Shape]:
    for shape in shapes:
        if isinstance(shape, Stroke):
            yield replace(shape, points=[point + by for point in shape.points])
        elif isinstance(shape, Polygons):
            yield replace(shape, outlines=[[point + by for point in line] for line in shape.outlines])
        else:
            yield replace(shape, at=shape.at + by)


class Run(NamedTuple):
    """A stretch of a label in one style. `rise` is 1 in an exponent, and -1 in a subscript."""

    text: str
    italic: bool = False
    bold: bool = False
    rise: int = 0


def runs(text: str, style: Run = Run("")) -> Iterator[Run]:  # noqa: B008
    """A label's text, for a writer that cannot set mathematics inside a picture."""
    if not isinstance(text, Span):
        yield style._replace(text=text)
    elif text.kind in ("subscript", "power"):
        yield from runs(text.parts[0], style)
        yield from runs(text.parts[1], style._replace(rise=1 if text.kind == "power" else -1))
    elif text.kind in ("number", "operator"):
        yield style._replace(text=text.replace("-", "−"))
    elif text.kind in ("notation", "letters"):
        yield style._replace(text=str(text), italic=any(map(str.isalpha, text)))
    elif text.kind == "relation":
        yield style._replace(text=f" {text} ")
    else:
        between = {"label": " ", "route": " → ", "series": ", ", "sum": " "}.get(text.kind)
        style = style._replace(
            bold=style.bold or text.kind in ("bold", "strong"), italic=style.italic or text.kind == "italic"
        )
        if text.kind in ("fraction", "root"):  # only the plain reading has the brackets that these need
            yield style._replace(text=str(text))
            return
        for k, part in enumerate(filter(None, text.parts)):
            yield from [style._replace(text=between)] if k and between else []
            yield from runs(part, style)


def _extremes(shape: Shape) -> Sequence[complex]:
    match shape:
        case Stroke(points, curved=True):
            return [
                (1 - t) ** 3 * a + 3 * t * (1 - t) * ((1 - t) * b + t * c) + t**3 * d
                for a, b, c, d in (points[k : k + 4] for k in range(0, len(points) - 1, 3))
                for t in (step / 12 for step in range(13))
            ]
        case Stroke():
            return shape.points
        case Polygons():
            return [point for outline in shape.outlines for point in outline]
        case Label():
            return shape.corners
    half = shape.size / 2 if isinstance(shape, Box) else shape.radius * (1 + 1j)
    return [shape.at - half, shape.at + half]
