"""The signed digraph as SVG, for a notebook. It needs no TeX, and prints names in any script."""

from __future__ import annotations

import cmath
from collections.abc import Iterator, Sequence
from html import escape

from loopanalysis.drawing.arrangement import MM_PER_POINT, arrange
from loopanalysis.drawing.ring import Ring
from loopanalysis.drawing.shapes import Line, Node, Points
from loopanalysis.model import Link, Model

_BOX = complex(200, 200)
_PIXELS_PER_MM = 5
# Each head's corners, as (back from the tip) + (sideways)j.
_CORNERS = {1: (0, 2 + 0.75j, 1.65, 2 - 0.75j), None: (0, 1.15 + 0.85j, 2.3, 1.15 - 0.85j)}
_RADIUS = 0.72


def digraph_svg(model: Model) -> str | None:
    """None where no legible drawing fits. A node's full name shows when the pointer rests on it."""
    names = ["".join(c if c.isprintable() else " " for c in name) for name in model.variables]
    if (found := arrange(model, names, _BOX)) is None:
        return None
    (low, high), labels, scale = found.bounds, found.labels, found.ring.head_scale if found.ring else 1
    size, type_size = high - low, labels.points * MM_PER_POINT
    box = f'x="{low.real:.2f}" y="{-high.imag:.2f}" width="{size.real:.2f}" height="{size.imag:.2f}"'
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" class="tex2jax_ignore mathjax_ignore" '
        f'width="{size.real * _PIXELS_PER_MM:.0f}" height="{size.imag * _PIXELS_PER_MM:.0f}" '
        f'viewBox="{low.real:.2f} {-high.imag:.2f} {size.real:.2f} {size.imag:.2f}" '
        f'font-family="serif" font-size="{type_size:.2f}" text-anchor="middle" stroke-width="{0.2 * scale:.2f}">',
        f'<rect {box} fill="white"/>',
        *(_ring(found.ring) if found.ring else ()),
    ]
    for k, node in enumerate(labels.nodes):
        first, *rest = labels.rows[k] if labels.rows else [""]
        parts.append(_node(node, names[k], [f"{k + 1} {first}".strip(), *rest], 1.13 * type_size))
    for line, route in zip(found.lines, found.routes, strict=True):
        parts += _line(line, route, scale)
    return "\n".join([*parts, "</svg>"])


def _node(node: Node, name: str, rows: Sequence[str], leading: float) -> str:
    x, y = node.centre.real, -node.centre.imag
    texts = "".join(
        f'<text x="{x:.2f}" y="{y + leading * (k - len(rows) / 2 + 0.8):.2f}">{escape(row)}</text>'
        for k, row in enumerate(rows)
    )
    return (
        f'<g><title>{escape(name)}</title><rect x="{x - node.width / 2:.2f}" y="{y - node.height / 2:.2f}" '
        f'width="{node.width:.2f}" height="{node.height:.2f}" rx="{node.corner:.2f}" '
        f'fill="#f2f2f2" stroke="#555"/>{texts}</g>'
    )


def _line(line: Line, route: Points, scale: float) -> Iterator[str]:
    dashes = ' stroke-dasharray=".7 .5"' * line.at_end.uncertain
    yield '<path d="M{} L{} C{} {} {} L{}" fill="none" stroke="black"{}/>'.format(*map(_at, route), dashes)
    for link, tip, base in ((line.at_start, route[0], route[1]), (line.at_end, route[5], route[4])):
        if link:
            yield _head(link, tip, scale * (base - tip) / abs(base - tip))


def _head(link: Link, tip: complex, back: complex) -> str:
    if link.sign == -1:
        centre = tip + _RADIUS * back
        return f'<circle cx="{centre.real:.2f}" cy="{-centre.imag:.2f}" r="{_RADIUS * abs(back):.2f}"/>'
    style = "" if link.sign else ' fill="white" stroke="black"'
    return (
        f'<polygon points="{" ".join(_at(tip + back * corner) for corner in _CORNERS[link.sign])}"{style}/>'
    )


def _ring(ring: Ring) -> Iterator[str]:
    radius = ring.radius + 0.4
    for start, end in ring.arcs:
        arc = " L".join(_at(cmath.rect(radius, start + (end - start) * k / 12)) for k in range(13))
        yield f'<path d="M{arc}" fill="none" stroke="#a6a6a6" stroke-width=".8"/>'
    yield from (f'<path d="M{_at(start)} L{_at(end)}" stroke="black"/>' for start, end in ring.leads)


def _at(point: complex) -> str:
    return f"{point.real:.2f},{-point.imag:.2f}"
