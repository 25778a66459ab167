"""The shapes, lines and texts of a Dia diagram, before they are given a meaning."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Literal
from xml.etree.ElementTree import Element

from loopanalysis.errors import ModelError
from loopanalysis.formats.common.drawings import coordinate, one_line
from loopanalysis.syntax.messages import Notices, excerpt

MAX_OBJECTS = 50_000

Point = tuple[float, float]

_PATHS = ("conn_endpoints", "orth_points", "poly_points", "bez_points")
# These have a path too, but a closed one.
_CLOSED = ("Standard - Polygon", "Standard - Beziergon", "Standard - Path")
_LINES = tuple(f"Standard - {kind}" for kind in ("Line", "Arc", "ZigZagLine", "PolyLine", "BezierLine"))


@dataclass(frozen=True)
class DiaObject:
    """`attached` holds the ids of what its start and its end are attached to, and `heads` their codes."""

    key: str
    kind: Literal["shape", "line", "text"]
    label: str
    points: tuple[Point, ...]
    attached: tuple[str | None, str | None]
    heads: tuple[str, str]
    dashed: bool

    @property
    def centre(self) -> Point | None:
        if not self.points:
            return None
        (left, top), (right, bottom) = self.points[0], self.points[-1]
        return round((left + right) / 2, 4), round((top + bottom) / 2, 4)

    def distance(self, point: Point) -> float:
        """How far a point lies outside the box around this shape."""
        if not self.points:
            return math.inf
        (left, top), (right, bottom), (x, y) = self.points[0], self.points[-1], point
        return math.hypot(max(left - x, 0, x - right), max(top - y, 0, y - bottom))


def read_objects(diagram: Element, notices: Notices) -> list[DiaObject]:
    """Every object of every layer, in groups or not."""
    for layer in diagram.findall("layer"):
        if layer.get("visible") == "false" and layer.find(".//object") is not None:
            notices.add(
                f"the layer {excerpt(layer.get('name', ''))} is hidden in Dia, but was read like the others; "
                "delete it if it is no part of the model"
            )
    elements = list(diagram.iter("object"))
    if len(elements) > MAX_OBJECTS:
        raise ModelError(f"the diagram has more than {MAX_OBJECTS:,} objects, which is the limit")
    return [_object(element, notices) for element in elements]


def _object(element: Element, notices: Notices) -> DiaObject:
    attributes = {attribute.get("name", ""): attribute for attribute in element.findall("attribute")}
    kind = _kind(element.get("type", ""), attributes)
    outline = _PATHS if kind == "line" else ("obj_bb", "elem_corner", "obj_pos")
    return DiaObject(
        element.get("id", ""),
        kind,
        one_line(_label(attributes), notices),
        next((_points(attributes[name]) for name in outline if name in attributes), ()),
        _attached(element, kind),
        (_code(attributes.get("start_arrow")), _code(attributes.get("end_arrow"))),
        _code(attributes.get("line_style")) != "0",
    )


def _kind(dia_type: str, attributes: dict[str, Element]) -> Literal["shape", "line", "text"]:
    if dia_type == "Standard - Text":
        return "text"
    has_path = dia_type not in _CLOSED and any(name in attributes for name in _PATHS)
    has_head = "start_arrow" in attributes or "end_arrow" in attributes
    return "line" if has_path or has_head or dia_type in _LINES else "shape"


def _label(attributes: dict[str, Element]) -> str:
    """Most shapes keep their label as `text`, and some as `name`. Dia wraps it in one # on each side."""
    for name in ("text", "name"):
        if name in attributes and (text := attributes[name].findtext(".//string")):
            return text.strip().removeprefix("#").removesuffix("#")
    return ""


def _points(attribute: Element) -> tuple[Point, ...]:
    points = []
    for pair in ";".join(part.get("val", "") for part in attribute).split(";"):
        x, y = map(coordinate, pair.partition(",")[::2])
        if x is not None and y is not None:
            points.append((x, y))
    return tuple(points)


def _attached(element: Element, kind: str) -> tuple[str | None, str | None]:
    """Handle 0 is the start. The end is handle 1, but the last handle on polylines and beziers."""
    connections = element.findall("connections/connection")
    starts = [each.get("to") for each in connections if each.get("handle", "").strip() == "0"]
    ends = [each.get("to") for each in connections if each.get("handle", "").strip() != "0"]
    if kind == "line" and max(len(starts), len(ends)) > 1:
        raise ModelError(
            f"the line {excerpt(element.get('id', ''))} ({excerpt(element.get('type', ''))}) is attached "
            "at other points than its two ends; draw it again as a plain line from one variable to another"
        )
    return next(iter(starts), None), next(iter(ends), None)


def _code(attribute: Element | None) -> str:
    """The code of an arrow head or a line style. Dia leaves out 0, which is no head, or a solid line."""
    if attribute is None:
        return "0"
    return next((part.get("val", "").strip() for part in attribute.iter("enum")), "")
