"""GraphML, as this package, NetworkX, igraph, Gephi, Cytoscape and yEd write it."""

from __future__ import annotations

from collections.abc import Mapping
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from loopanalysis.errors import ModelError
from loopanalysis.formats.common.attributes import KEPT, ROLES, Data, Value, edge_data, graph_data
from loopanalysis.formats.common.builder import ModelBuilder
from loopanalysis.formats.common.drawings import coordinate, edge_ends, names_by_id
from loopanalysis.formats.common.graphs import Edge, Heads, graph_model
from loopanalysis.formats.common.interface import Format, Source, Writer, Written, losses
from loopanalysis.formats.common.markup import read_xml
from loopanalysis.model import Model, role_of
from loopanalysis.syntax.messages import Notices, excerpt

_HEADS = Heads(
    ("standard", "delta", "white_delta", "plain", "concave", "convex", "short"),
    ("circle", "transparent_circle", "t_shape"),
    "the arrows of yEd were read as positive, and its circles and bars as negative",
)

_NAMESPACE = "http://graphml.graphdrawing.org/xmlns"
_TYPES = {bool: "boolean", int: "int", float: "double", str: "string"}
_KEEPS = (*KEPT, "positions")


def read_graphml(source: Source) -> Model:
    """The model in a GraphML file with one directed graph, whose edges carry signs."""
    builder = source.builder
    root = read_xml(source.data, builder.notices)
    graph, keys = _only_graph(root), _Keys(root)
    edges = list(graph.iter("edge"))
    names = _add_nodes(graph, edges, keys, builder)
    _check_direction(graph, edges)
    found = [
        _edge(edge, keys.data(edge), edge_ends(edge.get("source", ""), edge.get("target", ""), number, names))
        for number, edge in enumerate(edges, 1)
    ]
    return graph_model(found, keys.data(graph), _HEADS, builder)


class _Keys:
    """The attributes that the file declares, with their defaults."""

    def __init__(self, root: Element) -> None:
        self.names: dict[str | None, str] = {}
        self.defaults: dict[str, Data] = {"graph": {}, "node": {}, "edge": {}}
        for key in root.findall("key"):
            name = self.names[key.get("id")] = key.get("attr.name", key.get("id", "")).strip().lower()
            for tag, defaults in self.defaults.items():
                if key.get("for", "all") in (tag, "all") and (default := key.findtext("default")):
                    defaults[name] = default.strip()

    def data(self, element: Element) -> Data:
        given: Data = {}
        for each in element.findall("data"):
            name, value = (
                self.names.get(each.get("key"), each.get("key", "").lower()),
                (each.text or "").strip(),
            )
            if value and given.setdefault(name, value) != value and name in ("sign", "weight"):
                raise ModelError(f"one {element.tag} has two values for '{name}'; keep one")
        return self.defaults[element.tag] | given


def _only_graph(root: Element) -> Element:
    graphs = root.findall("graph")
    if root.tag != "graphml" or not graphs:
        raise ModelError("the file is XML, but holds no GraphML graph")
    if len(graphs) > 1:
        raise ModelError(f"the file holds {len(graphs)} graphs; save each model in a file of its own")
    if root.find(".//hyperedge") is not None:
        raise ModelError("the graph has a hyperedge; a link joins two variables, so draw it as plain edges")
    return graphs[0]


def _check_direction(graph: Element, edges: list[Element]) -> None:
    default = "false" if graph.get("edgedefault") == "undirected" else "true"
    for number, edge in enumerate(edges, 1):
        if edge.get("directed", default) in ("false", "0"):
            raise ModelError(
                f"edge number {number} has no direction, so cause and effect cannot be told apart; "
                "save the graph as a directed one"
            )


def _add_nodes(graph: Element, edges: list[Element], keys: _Keys, builder: ModelBuilder) -> dict[str, str]:
    nodes = _without_frames(list(graph.iter("node")), edges, keys, builder.notices)
    labels = [(node.get("id", ""), _label(node, keys.data(node))) for node in nodes]
    names = names_by_id(labels, "node", builder.notices)
    for node, name in zip(nodes, names.values(), strict=True):
        data = keys.data(node)
        builder.declare(name, role=ROLES.get(data.get("role", data.get("category", "")), "variable"))
        builder.place(name, *_centre(node, data))
    return names


def _without_frames(
    nodes: list[Element], edges: list[Element], keys: _Keys, notices: Notices
) -> list[Element]:
    """A node that holds other nodes is only a frame around them, unless it has links itself."""
    linked = {edge.get(end) for edge in edges for end in ("source", "target")}
    kept = []
    for node in nodes:
        frame = node.find("graph") is not None
        if not frame or node.get("id") in linked:
            kept.append(node)
        if frame:
            fate = "has links, so it was read as a variable" if node.get("id") in linked else "was skipped"
            label = excerpt(_label(node, keys.data(node)) or node.get("id", ""))
            notices.add(f"the group {label} {fate}; the nodes in it were read as variables of their own")
    return kept


def _label(node: Element, data: Data) -> str:
    drawn = (label.text or "" for label in node.iterfind("data//NodeLabel"))
    return data.get("label") or data.get("name") or next(filter(str.strip, drawn), "")


def _centre(node: Element, data: Data) -> tuple[float | None, float | None]:
    box = node.find("data//Geometry")
    if box is None:
        return coordinate(data.get("x", "")), coordinate(data.get("y", ""))
    x, y, width, height = (coordinate(box.get(key, "")) for key in ("x", "y", "width", "height"))
    return (None, None) if x is None or y is None else (x + (width or 0) / 2, y + (height or 0) / 2)


def _edge(element: Element, data: Data, ends: tuple[str, str]) -> Edge:
    arrows, style = element.find("data//Arrows"), element.find("data//LineStyle")
    line = {} if style is None else style.attrib
    return Edge(
        ends,
        data,
        labels=[(label.text or "").strip() for label in element.iterfind("data//EdgeLabel")],
        heads=None if arrows is None else (arrows.get("target", "none"), arrows.get("source", "none")),
        dashed=line.get("type", "line") != "line",
        colour=line.get("color", ""),
    )


def write_graphml(model: Model, extension: str) -> Written:
    """A directed graph whose nodes have their names as ids, and whose edges point from cause to effect."""
    keys: dict[str, Element] = {}
    graph = Element("graph", edgedefault="directed")
    _add_data(graph, graph_data(model), keys)
    places = {name: {"x": x, "y": y} for name, x, y in model.positions}
    for name in model.nodes:
        role = role_of(model, name)
        _add_data(
            SubElement(graph, "node", id=name), {"label": name, "role": role, **places.get(name, {})}, keys
        )
    for link in model.all_links:
        _add_data(SubElement(graph, "edge", source=link.source, target=link.target), edge_data(link), keys)
    root = Element("graphml", xmlns=_NAMESPACE)
    root.extend([*keys.values(), graph])
    indent(root)
    return tostring(root, "UTF-8", xml_declaration=True) + b"\n", losses(model, "GraphML", _KEEPS)


def _add_data(owner: Element, data: Mapping[str, Value], keys: dict[str, Element]) -> None:
    for name, value in data.items():
        if value is not None:
            key = f"{owner.tag}_{name}"
            declared = {"id": key, "for": owner.tag, "attr.name": name, "attr.type": _TYPES[type(value)]}
            keys.setdefault(key, Element("key", declared))
            SubElement(owner, "data", key=key).text = (
                str(value).lower() if isinstance(value, bool) else str(value)
            )


_WRITER = Writer("graphml", write_graphml, _KEEPS, (".graphml",))
FORMAT = Format(
    read_graphml, lambda source: source.xml_root.lower() == "graphml", ".graphml", writers=(_WRITER,)
)
