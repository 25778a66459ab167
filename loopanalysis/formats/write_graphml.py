"""Writes GraphML, for NetworkX, igraph, Gephi, Cytoscape and yEd."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from loopanalysis.exact import exact_number, exact_text
from loopanalysis.formats.common.losses import losses
from loopanalysis.model import Link, Model, role_of

_NAMESPACE = "http://graphml.graphdrawing.org/xmlns"
_TYPES = {bool: "boolean", int: "int", float: "double", str: "string"}
_KEEPS = (
    "the title",
    "the inputs, the outputs and their links",
    "the positions",
    "the strengths",
    "the symbols",
    "the marks on uncertain links",
    "the ties between the two heads of a line",
    "the groups of uncertain links",
    "the chances of single links",
    "the distributions of single links",
    "the chance for all uncertain links",
    "the distribution for all links",
    "the distribution for self-effects",
)

_Value = bool | int | float | str | None


def write_graphml(model: Model) -> tuple[bytes, list[str]]:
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
    return tostring(root, "UTF-8", xml_declaration=True) + b"\n", losses(model, "GraphML", keeps=_KEEPS)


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
