"""A scene as a TikZ picture."""

from __future__ import annotations

from loopanalysis.drawing.scene import Box, Disc, Ink, Label, Pen, Polygons, Scene, Shape, Stroke
from loopanalysis.reporting.writers.latex.typesetting import Latex, Typesetter

_PICTURE = r"\begin{tikzpicture}[x=1mm, y=1mm, inner sep=0pt, font=\fontsize{8}{9}\selectfont]"
_COLOURS = {"black": "black", "plus": "laplus", "minus": "laminus"}
_ANCHORS = {"start": "mid west", "middle": "mid", "end": "mid east"}


def to_tikz(setter: Typesetter, scene: Scene) -> Latex:
    return Latex(
        "\n".join([_PICTURE, *(_set(setter, shape) for shape in scene.shapes), r"\end{tikzpicture}"])
    )


def tikz_point(point: complex) -> str:
    return f"({point.real:.2f},{point.imag:.2f})"


def _set(setter: Typesetter, shape: Shape) -> str:
    match shape:
        case Stroke(points, pen, curved):
            joins = (" -- ",) * 3 if not curved else (" .. controls ", " and ", " .. ")
            rest = "".join(joins[k % 3] + tikz_point(point) for k, point in enumerate(points[1:]))
            return _path(None, pen, tikz_point(points[0]) + rest)
        case Polygons(outlines, fill, pen):
            closed = (" -- ".join([*map(tikz_point, outline), "cycle"]) for outline in outlines)
            return _path(fill, pen, "\n  ".join(closed))
        case Box(at, size, corner, fill, pen):
            low, high = tikz_point(at - size / 2), tikz_point(at + size / 2)
            return _path(fill, pen, f"[rounded corners={corner:.2f}mm] {low} rectangle {high}")
        case Disc(at, radius, fill, pen):
            return _path(fill, pen, f"{tikz_point(at)} circle ({radius:.2f})")
    assert isinstance(shape, Label)
    style = f"anchor={_ANCHORS[shape.anchor]}" + ", rotate=90" * shape.turned
    style += rf", font=\fontsize{{{shape.points:g}}}{{{shape.points + 1:g}}}\selectfont" * (shape.points != 8)
    return rf"\node[{style}] at {tikz_point(shape.at)} {{{setter(shape.text)}}};"


def _path(fill: Ink | None, pen: Pen | None, path: str) -> str:
    style = [f"fill={_colour(fill)}"] if fill else []
    if pen:
        dashes = " ".join(f"{'off' if k % 2 else 'on'} {length}mm" for k, length in enumerate(pen.dashes))
        style += [f"draw={_colour(pen.ink)}", f"line width={pen.width:.2f}mm"]
        style += [f"dash pattern={dashes}"] * bool(dashes)
    return rf"\path[{', '.join(style)}] {path};"


def _colour(ink: Ink) -> str:
    return f"{_COLOURS[ink.colour]}!{100 * ink.shade:.0f}"
