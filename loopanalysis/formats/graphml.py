"""GraphML, as this package, NetworkX, igraph, Gephi, Cytoscape and yEd write it."""

from __future__ import annotations

from dataclasses import replace
from xml.etree.ElementTree import Element

from loopanalysis.errors import ModelError
from loopanalysis.formats.common.builder import ModelBuilder, Role
from loopanalysis.formats.common.drawings import coordinate, edge_ends, names_by_id, one_line
from loopanalysis.formats.common.xml_tree import read_xml
from loopanalysis.formats.graphml_edges import Data, edge_links, says_sign
from loopanalysis.model import Model
from loopanalysis.syntax.distributions import parse_distribution, read_chance
from loopanalysis.syntax.messages import Notices, excerpt

_ROLES: dict[str, Role] = {"input": "input", "output": "output"}


def read_graphml(data: bytes, builder: ModelBuilder) -> Model:
    """The model in a GraphML file with one directed graph, whose edges carry signs."""
    root = read_xml(data, builder.notices)
    graph, keys = _only_graph(root), _Keys(root)
    edges = list(graph.iter("edge"))
    names = _add_nodes(graph, edges, keys, builder)
    _check_direction(graph, edges)
    if edges and not any(says_sign(edge, keys.data(edge)) for edge in edges):
        raise ModelError("the edges have no signs; give each edge an attribute 'sign', which is 1 or -1")
    for number, edge in enumerate(edges, 1):
        ends = edge_ends(edge.get("source", ""), edge.get("target", ""), number, names)
        builder.add_links(edge_links(edge, keys.data(edge), ends, builder.notices))
    whole = keys.data(graph)
    builder.title = one_line(whole.get("title", ""), builder.notices) or None
    return _with_priors(_signs_if_all_one(builder.build(), [keys.data(edge) for edge in edges]), whole)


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
        builder.declare(name, role=_ROLES.get(data.get("role", data.get("category", "")), "variable"))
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


def _signs_if_all_one(model: Model, edges: list[Data]) -> Model:
    """As in a matrix, weights of nothing but 1 and -1 give signs alone."""
    if any("strength" in data for data in edges) or {link.strength for link in model.all_links} - {None, 1}:
        return model
    inside, outside = (
        tuple(replace(link, strength=None) for link in links) for links in (model.links, model.external_links)
    )
    return replace(model, links=inside, external_links=outside)


def _with_priors(model: Model, data: Data) -> Model:
    every, own = (
        parse_distribution(data[key]) if key in data else None for key in ("draw", "draw_self_effects")
    )
    chance = read_chance(data["chance"]) if "chance" in data else None
    return replace(model, distribution=every, self_distribution=own, chance=chance)
