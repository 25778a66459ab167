"""Diagrams drawn in Dia, with the meanings that QPress gives to heads and line styles."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal
from xml.etree.ElementTree import Element

from loopanalysis.errors import ModelError
from loopanalysis.formats.common.builder import ModelBuilder
from loopanalysis.formats.common.drawings import clean_label, coordinate, labelled_sign
from loopanalysis.formats.common.interface import Format, Source
from loopanalysis.formats.common.markup import read_xml
from loopanalysis.model import MAX_VARIABLES, Link, Model
from loopanalysis.syntax.messages import Notices, excerpt
from loopanalysis.syntax.names import checked_name
from loopanalysis.wording import effect, plural, some_of

_NO_HEAD = "0"
_SIGNS: dict[str, int | None] = {
    **dict.fromkeys(("1", "2", "3", "12", "22", "23"), 1),
    **dict.fromkeys(("8", "9"), -1),
    **dict.fromkeys(("4", "5"), None),
}
# Finding the text that lies on each shape compares every pair of them.
_MAX_COMPARISONS = 1_000_000

MAX_OBJECTS = 50_000

Point = tuple[float, float]

_PATHS = ("conn_endpoints", "orth_points", "poly_points", "bez_points")
# These have a path too, but a closed one.
_CLOSED = ("Standard - Polygon", "Standard - Beziergon", "Standard - Path")
_LINES = tuple(f"Standard - {kind}" for kind in ("Line", "Arc", "ZigZagLine", "PolyLine", "BezierLine"))


def read_dia(source: Source) -> Model:
    builder = source.builder
    root = read_xml(source.data, builder.notices)
    if root.tag != "diagram":
        raise ModelError("the file is XML, but not a Dia diagram")
    diagram = _Diagram(_read_objects(root, builder.notices), builder)
    diagram.name_shapes()
    diagram.add_variables()
    diagram.add_links()
    source.builder.retyped = True
    diagram.notice_leftovers()
    return builder.build()


class _Diagram:
    """Shapes with a label are variables, and each head of a line is a link."""

    def __init__(self, objects: Sequence[DiaObject], builder: ModelBuilder) -> None:
        self.builder, self.notices = builder, builder.notices
        self.objects: dict[str, DiaObject] = {}
        for each in objects:
            if each.key in self.objects:
                raise ModelError(
                    f"two objects have the id {excerpt(each.key)}; save the diagram again in Dia"
                )
            self.objects[each.key] = each
        self.shapes, self.lines, self.texts = (
            [each for each in objects if each.kind == kind] for kind in ("shape", "line", "text")
        )
        self.ends = {self._owner(key) for line in self.lines for key in line.attached}
        self.linked: set[str] = set()
        self.names: dict[str, str] = {}
        self.used_texts: set[str] = set()

    def _owner(self, key: str | None) -> str | None:
        """A line that is attached to the text of a shape is attached to the shape."""
        found = self.objects.get(key or "")
        if found and found.kind == "text" and found.attached[0] in self.objects:
            return found.attached[0]
        return key

    def name_shapes(self) -> None:
        """Plain boxes and ellipses hold no text, so people attach one, or lay one on top."""
        texts: dict[str | None, list[DiaObject]] = {}
        for text in self.texts:
            if text.label:
                texts.setdefault(text.attached[0], []).append(text)
        loose = texts.get(None, [])
        if sum(not shape.label for shape in self.shapes) * len(loose) > _MAX_COMPARISONS:
            loose = []
        for shape in self.shapes:
            if label := shape.label or self._borrowed_label(shape, texts.get(shape.key, []), loose):
                self.names[shape.key] = checked_name(label)
        for text in texts.get(None, []):
            if text.key in self.ends:
                self.names[text.key] = checked_name(text.label)
                self.used_texts.add(text.key)

    def _borrowed_label(self, shape: DiaObject, own: list[DiaObject], loose: list[DiaObject]) -> str:
        texts = own
        if not own and shape.key in self.ends:
            texts = [text for text in loose if text.centre and not shape.distance(text.centre)]
        label = " ".join(text.label for text in sorted(texts, key=lambda text: (text.centre or (0, 0))[::-1]))
        if texts and (not own or len(own) > 1):
            self.notices.add(
                f"a shape has no label of its own, and was named {excerpt(label)} by the text on it"
            )
        self.used_texts.update(text.key for text in texts)
        return label

    def add_variables(self) -> None:
        uses = Counter(self.names.values())
        if not uses:
            raise ModelError(
                "the diagram has no shape with a label; draw each variable as a shape with its name"
            )
        if len(uses) > MAX_VARIABLES:
            raise ModelError(f"the diagram has {len(uses)} variables; the limit is {MAX_VARIABLES}")
        for name, count in uses.items():
            self.builder.declare(name)
            if count > 1:
                self.notices.add(f"{count} shapes have the label {name!r}, and were read as one variable")
        for key, name in self.names.items():
            if centre := self.objects[key].centre:
                self.builder.place(name, *centre)

    def add_links(self) -> None:
        headless = []
        signs = {text.attached[0]: text.label for text in self.texts if labelled_sign(text.label)}
        for line in self.lines:
            if line.heads == (_NO_HEAD, _NO_HEAD):
                headless.append(" to ".join(self._place(line, end) for end in (0, 1)))
                continue
            links = self._links(line)
            self._check_sign_label(signs.get(line.key, line.label), links)
            self.builder.add_links(links)
            self.linked.update(name for link in links for name in (link.source, link.target))
        if headless:
            self.notices.add(
                f"a line without a head is no link, so {plural(len(headless), 'line was', 'lines were')} "
                f"skipped: {some_of([f'from {each}' for each in headless])}"
            )

    def _links(self, line: DiaObject) -> list[Link]:
        start, end = self._variable(line, 0), self._variable(line, 1)
        links = [
            Link(source, target, self._sign(head, source, target), uncertain=line.dashed)
            for head, source, target in ((line.heads[1], start, end), (line.heads[0], end, start))
            if head != _NO_HEAD
        ]
        return [replace(link, paired=len(links) == 2 and start != end) for link in links]

    def _sign(self, head: str, source: str, target: str) -> int | None:
        if head not in _SIGNS:
            self.notices.add(
                f"{effect(source, target)} has a head with no agreed meaning (Dia's code {excerpt(head)}), so its "
                "sign was read as unknown; draw an arrow for a positive effect, or a circle for a negative one"
            )
        return _SIGNS.get(head)

    def _check_sign_label(self, label: str, links: list[Link]) -> None:
        sign = labelled_sign(label)
        if sign and all(link.sign == -sign for link in links):
            raise ModelError(
                f"{links[0]} is labelled {excerpt(label)}, but its head gives the other sign; "
                "draw an arrow for a positive effect, or a circle for a negative one"
            )

    def _variable(self, line: DiaObject, end: int) -> str:
        key = self._owner(line.attached[end])
        if key in self.names:
            return self.names[key]
        found = self.objects.get(key or "")
        if found is None:
            fault, cure = "nothing", "drag that end onto a variable until it snaps on, or delete the line"
        elif found.kind == "line":
            fault, cure = "another line", "a link joins two variables, so drag that end onto one"
        else:
            fault, cure = "a shape without a label", "type the variable's name in that shape"
        raise ModelError(
            f"a line runs from {self._place(line, 0)} to {self._place(line, 1)}, "
            f"but its {('start', 'end')[end]} is attached to {fault}; {cure}"
        )

    def _place(self, line: DiaObject, end: int) -> str:
        """Where one end of a line lies, in words."""
        key = self._owner(line.attached[end])
        if key in self.names:
            return repr(self.names[key])
        if not line.points:
            return "a place that the file does not give"
        x, y = point = line.points[-end]
        nearest = self._nearest(point)
        return f"{f'near {nearest!r} ' if nearest else ''}(x = {x:.1f}, y = {y:.1f} cm)"

    def _nearest(self, point: Point) -> str | None:
        if len(self.names) * len(self.lines) > _MAX_COMPARISONS:
            return None
        distance, name = min((self.objects[key].distance(point), name) for key, name in self.names.items())
        return name if math.isfinite(distance) else None

    def notice_leftovers(self) -> None:
        texts = [text.label for text in self.texts if text.label and text.key not in self.used_texts]
        texts += [line.label for line in self.lines if line.label]
        if texts:
            self.notices.add(f"text that names no variable was skipped: {some_of(list(map(excerpt, texts)))}")
        if any(map(labelled_sign, texts)):
            self.notices.add("a + or - typed beside a line was not read; only the head gives a link its sign")
        if empty := sum(not text.label for text in self.texts):
            self.notices.add(f"{plural(empty, 'empty text box was', 'empty text boxes were')} skipped")
        if blank := sum(shape.key not in self.names for shape in self.shapes):
            self.notices.add(
                f"{plural(blank, 'shape was', 'shapes were')} skipped for having no label and no link"
            )
        if alone := [repr(name) for name in self.builder.declared("variable") if name not in self.linked]:
            self.notices.add(
                f"no link touches {some_of(alone)}; every shape with a label was read as a variable, "
                "so delete any that is only a caption"
            )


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


def _read_objects(diagram: Element, notices: Notices) -> list[DiaObject]:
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
        clean_label(_label(attributes), notices),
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


FORMAT = Format(read_dia, lambda source: source.xml_root.lower() == "diagram", ".dia")
