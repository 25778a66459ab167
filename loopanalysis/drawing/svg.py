"""A scene as SVG. It needs no TeX, and prints names in any script."""

from __future__ import annotations

from collections.abc import Iterator
from html import escape

from loopanalysis.drawing.digraph import digraph_scene
from loopanalysis.drawing.scene import (
    MM_PER_POINT,
    Box,
    Disc,
    Group,
    Ink,
    Label,
    Pen,
    Polygons,
    Scene,
    Shape,
    Stroke,
    runs,
)
from loopanalysis.model import Model

_BOX = complex(200, 200)
_PIXELS_PER_MM = 5


def digraph_svg(model: Model) -> str | None:
    """For a notebook; None where no legible drawing fits. A node's full name shows under the pointer."""
    scene = digraph_scene(model, _BOX)
    return to_svg(scene) if scene else None


def to_svg(scene: Scene) -> str:
    low, high = scene.bounds
    x, y, wide, tall = (f"{n:.2f}" for n in (low.real, -high.imag, (high - low).real, (high - low).imag))
    return "\n".join(
        [
            '<svg xmlns="http://www.w3.org/2000/svg" class="tex2jax_ignore mathjax_ignore" '
            f'width="{float(wide) * _PIXELS_PER_MM:.0f}" height="{float(tall) * _PIXELS_PER_MM:.0f}" '
            f'viewBox="{x} {y} {wide} {tall}" font-family="serif">',
            f'<rect x="{x}" y="{y}" width="{wide}" height="{tall}" fill="white"/>',
            *map(_element, scene.parts),
            "</svg>",
        ]
    )


def _element(part: Shape | Group) -> str:
    match part:
        case Group(shapes, key, title):
            named = f"<title>{escape(title)}</title>" * bool(title)
            return f'<g data-key="{escape(key)}">{named}{"".join(map(_element, shapes))}</g>'
        case Stroke([first, *rest], pen, curved):
            return f'<path d="M{_at(first)}{"LC"[curved]}{" ".join(map(_at, rest))}"{_paint(None, pen)}/>'
        case Polygons([outline], fill, pen):
            return f'<polygon points="{" ".join(map(_at, outline))}"{_paint(fill, pen)}/>'
        case Polygons(outlines, fill, pen):
            path = "".join(f"M{' '.join(map(_at, outline))}Z" for outline in outlines)
            return f'<path d="{path}"{_paint(fill, pen)}/>'
        case Box(at, size, corner, fill, pen):
            return (
                f'<rect x="{at.real - size.real / 2:.2f}" y="{-at.imag - size.imag / 2:.2f}" '
                f'width="{size.real:.2f}" height="{size.imag:.2f}" rx="{corner:.2f}"{_paint(fill, pen)}/>'
            )
        case Disc(at, radius, fill, pen):
            return f'<circle cx="{at.real:.2f}" cy="{-at.imag:.2f}" r="{radius:.2f}"{_paint(fill, pen)}/>'
    assert isinstance(part, Label)
    size, turn = part.points * MM_PER_POINT, f' transform="rotate(-90 {_at(part.at)})"' * part.turned
    return (
        f'<text x="{part.at.real:.2f}" y="{0.33 * size - part.at.imag:.2f}" font-size="{size:.2f}" '
        f'text-anchor="{part.anchor}"{turn}>{"".join(_lettering(part.text, size))}</text>'
    )


def _lettering(text: str, size: float) -> Iterator[str]:
    level = 0
    for run in runs(text):
        style = ' font-style="italic"' * run.italic + ' font-weight="bold"' * run.bold
        style += f' font-size="{0.75 * size:.2f}"' * bool(run.rise)
        style += f' dy="{0.3 * size * (level - run.rise):.2f}"' * (level != run.rise)
        level = run.rise
        yield f"<tspan{style}>{escape(run.text)}</tspan>" if style else escape(run.text)


def _paint(fill: Ink | None, pen: Pen | None) -> str:
    paint = f' fill="#{fill.hex}"' if fill else ' fill="none"'
    if pen:
        paint += f' stroke="#{pen.ink.hex}" stroke-width="{pen.width:.2f}"'
        paint += f' stroke-dasharray="{" ".join(map(str, pen.dashes))}"' * bool(pen.dashes)
    return paint


def _at(point: complex) -> str:
    return f"{point.real:.2f},{-point.imag:.2f}"
