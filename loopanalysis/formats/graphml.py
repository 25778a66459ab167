"""GraphML, as this package, NetworkX, igraph, Gephi, Cytoscape and yEd write it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from loopanalysis.errors import ModelError
from loopanalysis.exact import exact_number, exact_text
from loopanalysis.formats.common.builder import ModelBuilder, Role
from loopanalysis.formats.common.drawings import (
    clean_label,
    coordinate,
    edge_ends,
    labelled_sign,
    names_by_id,
    written_sign,
)
from loopanalysis.formats.common.interface import Format, Source, Writer, Written, losses
from loopanalysis.formats.common.markup import read_xml
from loopanalysis.formats.common.sign_words import edge_type
from loopanalysis.model import Link, Model, role_of
from loopanalysis.syntax.distributions import parse_distribution, read_chance
from loopanalysis.syntax.messages import Notices, excerpt
from loopanalysis.syntax.numbers import read_number
from loopanalysis.syntax.phrases import PLAIN_DASHES
from loopanalysis.wording import effect

_ROLES: dict[str, Role] = {"input": "input", "output": "output"}

_Data = dict[str, str]

_SIGN_KEYS = ("sign", "polarity")
# These often hold something else, so they count only where they spell a sign.
_LOOSE_KEYS = ("type", "effect", "interaction", "label")
_UNKNOWN = ("?", "u", "unknown")
_YES, _NO = ("true", "1", "1.0", "yes"), ("false", "0", "0.0", "no", "")
_HEADS = {
    **dict.fromkeys(("standard", "delta", "white_delta", "plain", "concave", "convex", "short"), 1),
    **dict.fromkeys(("circle", "transparent_circle", "t_shape"), -1),
}

_NAMESPACE = "http://graphml.graphdrawing.org/xmlns"
_TYPES = {bool: "boolean", int: "int", float: "double", str: "string"}
_KEEPS = (
    *("title", "inputs", "positions", "chance", "distribution", "self_distribution"),
    *("link.strength", "link.symbol", "link.uncertain", "link.paired"),
    *("link.group", "link.chance", "link.distribution"),
)

_Value = bool | int | float | str | None


def read_graphml(source: Source) -> Model:
    """The model in a GraphML file with one directed graph, whose edges carry signs."""
    builder = source.builder
    root = read_xml(source.data, builder.notices)
    graph, keys = _only_graph(root), _Keys(root)
    edges = list(graph.iter("edge"))
    names = _add_nodes(graph, edges, keys, builder)
    _check_direction(graph, edges)
    if edges and not any(_says_sign(edge, keys.data(edge)) for edge in edges):
        raise ModelError("the edges have no signs; give each edge an attribute 'sign', which is 1 or -1")
    for number, edge in enumerate(edges, 1):
        ends = edge_ends(edge.get("source", ""), edge.get("target", ""), number, names)
        builder.add_links(_edge_links(edge, keys.data(edge), ends, builder.notices))
    whole = keys.data(graph)
    builder.title = clean_label(whole.get("title", ""), builder.notices) or None
    return _with_priors(_signs_if_all_one(builder.build(), [keys.data(edge) for edge in edges]), whole)


class _Keys:
    """The attributes that the file declares, with their defaults."""

    def __init__(self, root: Element) -> None:
        self.names: dict[str | None, str] = {}
        self.defaults: dict[str, _Data] = {"graph": {}, "node": {}, "edge": {}}
        for key in root.findall("key"):
            name = self.names[key.get("id")] = key.get("attr.name", key.get("id", "")).strip().lower()
            for tag, defaults in self.defaults.items():
                if key.get("for", "all") in (tag, "all") and (default := key.findtext("default")):
                    defaults[name] = default.strip()

    def data(self, element: Element) -> _Data:
        given: _Data = {}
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


def _label(node: Element, data: _Data) -> str:
    drawn = (label.text or "" for label in node.iterfind("data//NodeLabel"))
    return data.get("label") or data.get("name") or next(filter(str.strip, drawn), "")


def _centre(node: Element, data: _Data) -> tuple[float | None, float | None]:
    box = node.find("data//Geometry")
    if box is None:
        return coordinate(data.get("x", "")), coordinate(data.get("y", ""))
    x, y, width, height = (coordinate(box.get(key, "")) for key in ("x", "y", "width", "height"))
    return (None, None) if x is None or y is None else (x + (width or 0) / 2, y + (height or 0) / 2)


def _signs_if_all_one(model: Model, edges: list[_Data]) -> Model:
    """As in a matrix, weights of nothing but 1 and -1 give signs alone."""
    if any("strength" in data for data in edges) or {link.strength for link in model.all_links} - {None, 1}:
        return model
    inside, outside = (
        tuple(replace(link, strength=None) for link in links) for links in (model.links, model.external_links)
    )
    return replace(model, links=inside, external_links=outside)


def _with_priors(model: Model, data: _Data) -> Model:
    every, own = (
        parse_distribution(data[key]) if key in data else None for key in ("draw", "draw_self_effects")
    )
    chance = read_chance(data["chance"]) if "chance" in data else None
    return replace(model, distribution=every, self_distribution=own, chance=chance)


def _says_sign(edge: Element, data: _Data) -> bool:
    """Whether the edge has anything that could give it a sign."""
    keys = (*_SIGN_KEYS, "sign_unknown", "weight")
    return any(key in data for key in keys) or bool(_labelled_signs(edge, data)) or _heads(edge) is not None


def _edge_links(edge: Element, data: _Data, ends: tuple[str, str], notices: Notices) -> list[Link]:
    """One link; or none for a sign of 0, or two for a line with two heads."""
    where = effect(*ends)
    try:
        if any(_number(data.get(key, "")) == 0 for key in (*_SIGN_KEYS, "weight")):
            notices.add(f"{where} has a sign or a weight of 0, and was skipped")
            return []
        signs = _given_signs(edge, data)
        heads = _heads(edge)
        if heads and not any(key in data for key in (*_SIGN_KEYS, "sign_unknown")):
            links = _drawn_links(heads, signs, ends, notices)
        else:
            links = [Link(*ends, _sign(signs, data, where, notices))]
        return [_with_details(link, edge, data, notices) for link in links]
    except ModelError as error:
        raise ModelError(error.cause if where in error.cause else f"for {where}, {error.cause}") from None


def _number(text: str) -> Fraction | None:
    return read_number(text.translate(PLAIN_DASHES))


def _word_sign(word: str) -> int | None:
    """The words are those of edge lists. One that names a two-way link is no sign for a single edge."""
    kind = edge_type(word)
    return labelled_sign(word) or (kind.forward if kind and not kind.backward else None) or None


def _labelled_signs(edge: Element, data: _Data) -> set[int]:
    words = [data.get(key, "") for key in _LOOSE_KEYS]
    words += [label.text or "" for label in edge.iterfind("data//EdgeLabel")]
    return set(filter(None, map(_word_sign, words)))


def _given_signs(edge: Element, data: _Data) -> set[int]:
    """The sign that the attributes give, if any. A weight above 0 may be only a size, so it is none."""
    signs = _labelled_signs(edge, data)
    for key in _SIGN_KEYS:
        if sign := written_sign(data.get(key, "")) or _word_sign(data.get(key, "")):
            signs.add(sign)
    if any((_number(data.get(key, "")) or 0) < 0 for key in ("weight", "strength")):
        signs.add(-1)
    if len(signs) > 1:
        raise ModelError("one attribute is positive and another negative; make them agree")
    return signs


def _sign(signs: set[int], data: _Data, where: str, notices: Notices) -> int | None:
    if signs:
        return min(signs)
    written = next((data[key] for key in _SIGN_KEYS if key in data), "")
    if _flag(data, "sign_unknown") or {written.lower(), data.get("type", "").lower()} & set(_UNKNOWN):
        return None
    if not written and _number(data.get("weight", "")):
        notices.add("an edge with no sign and a weight above 0 was read as a positive link")
        return 1
    found = f"the sign {excerpt(written)}, which is not 1 or -1" if written else "no sign"
    notices.add(f"{where} has {found}, so its sign was read as unknown")
    return None


def _heads(edge: Element) -> tuple[str, str] | None:
    arrows = edge.find("data//Arrows")
    return None if arrows is None else (arrows.get("target", "none"), arrows.get("source", "none"))


def _drawn_links(
    heads: tuple[str, str], signs: set[int], ends: tuple[str, str], notices: Notices
) -> list[Link]:
    drawn = [(head, way) for head, way in zip(heads, (ends, ends[::-1]), strict=True) if head != "none"]
    if not drawn:
        notices.add(f"the line between {ends[0]!r} and {ends[1]!r} has no head, and was skipped")
    links = []
    for head, way in drawn:
        sign = _HEADS.get(head)
        # In a causal loop diagram every head is an arrow, and the label gives the sign.
        if signs and sign != -1 and (len(drawn) == 1 or heads[0] == heads[1]):
            sign = min(signs)
        elif signs and (len(drawn) == 2 or signs != {sign}):
            raise ModelError("the label and the heads of the line give different signs; make them agree")
        elif sign:
            notices.add("yEd's arrows were read as positive, and its circles and bars as negative")
        else:
            notices.add(
                f"{effect(*way)} has a head of the kind {excerpt(head)}, so its sign was read as unknown"
            )
        links.append(Link(*way, sign, paired=len(drawn) == 2 and ends[0] != ends[1]))
    return links


def _with_details(link: Link, edge: Element, data: _Data, notices: Notices) -> Link:
    style = edge.find("data//LineStyle")
    dashed = style is not None and style.get("type", "line") != "line"
    chance = read_chance(data["chance"]) if "chance" in data else None
    if isinstance(chance, str):
        raise ModelError("the chance is 'random', which only the whole model can have")
    return replace(
        link,
        uncertain=dashed
        or _flag(data, "uncertain")
        or _flag(data, "dashes")
        or _in_qpress_group(data, notices),
        strength=_strength(data),
        symbol=data.get("symbol"),
        paired=link.paired or _flag(data, "paired"),
        distribution=parse_distribution(data["draw"]) if "draw" in data else None,
        chance=chance,
        group=clean_label(data.get("uncertain_group", ""), notices) or None,
    )


def _in_qpress_group(data: _Data, notices: Notices) -> bool:
    """QPress's edges have a Type and a Group, and a Group other than 0 marks them as uncertain."""
    uncertain = data.get("type", "").lower() in ("p", "n", "u") and bool(_number(data.get("group", "")))
    if uncertain:
        notices.add("as in QPress, an edge with a Group other than 0 was read as uncertain")
    return uncertain


def _flag(data: _Data, key: str) -> bool:
    word = data.get(key, "").lower()
    if word not in _YES + _NO:
        raise ModelError(f"'{key}' is {excerpt(data[key])}, but must be true or false")
    return word in _YES


def _strength(data: _Data) -> Fraction | None:
    key = next((key for key in ("strength", "weight") if data.get(key, "nan").lower() != "nan"), None)
    if key is None:
        return None
    value = _number(data[key])
    if not value:
        raise ModelError(f"the {key} is {excerpt(data[key])}, but must be a number other than 0")
    # Another program may have changed the strength and left its exact form behind.
    exact = _number(data.get("exact_strength", ""))
    return abs(exact if exact and float(exact) == float(value) else value)


def write_graphml(model: Model, extension: str) -> Written:
    """A directed graph whose nodes have their names as ids, and whose edges point from cause to effect."""
    keys: dict[str, Element] = {}
    graph = Element("graph", edgedefault="directed")
    _add_data(graph, _graph_data(model), keys)
    places = {name: {"x": x, "y": y} for name, x, y in model.positions}
    for name in model.nodes:
        role = role_of(model, name)
        _add_data(
            SubElement(graph, "node", id=name), {"label": name, "role": role, **places.get(name, {})}, keys
        )
    for link in model.all_links:
        _add_data(SubElement(graph, "edge", source=link.source, target=link.target), _edge_data(link), keys)
    root = Element("graphml", xmlns=_NAMESPACE)
    root.extend([*keys.values(), graph])
    indent(root)
    return tostring(root, "UTF-8", xml_declaration=True) + b"\n", losses(model, "GraphML", _KEEPS)


def _add_data(owner: Element, data: Mapping[str, _Value], keys: dict[str, Element]) -> None:
    for name, value in data.items():
        if value is not None:
            key = f"{owner.tag}_{name}"
            declared = {"id": key, "for": owner.tag, "attr.name": name, "attr.type": _TYPES[type(value)]}
            keys.setdefault(key, Element("key", declared))
            SubElement(owner, "data", key=key).text = (
                str(value).lower() if isinstance(value, bool) else str(value)
            )


def _graph_data(model: Model) -> dict[str, _Value]:
    return {
        "title": _text(model.title),
        "draw": _text(model.distribution),
        "draw_self_effects": _text(model.self_distribution),
        "chance": _text(model.chance),
    }


def _edge_data(link: Link) -> dict[str, _Value]:
    strength = float(link.strength) if link.strength else None
    return {
        "sign": int(link.sign) if link.sign else None,
        "sign_unknown": None if link.sign else True,
        "uncertain": bool(link.uncertain),
        "strength": strength,
        "exact_strength": None if exact_number(strength) == link.strength else _text(link.strength),
        "symbol": _text(link.symbol),
        "paired": bool(link.paired) or None,
        "draw": _text(link.distribution),
        "chance": _text(link.chance),
        "uncertain_group": _text(link.group),
    }


def _text(value: object) -> str | None:
    if value is None:
        return None
    return exact_text(value) if isinstance(value, Fraction) else str(value)


_WRITER = Writer("graphml", write_graphml, _KEEPS, (".graphml",))
FORMAT = Format(
    read_graphml, lambda source: source.xml_root.lower() == "graphml", ".graphml", writers=(_WRITER,)
)
