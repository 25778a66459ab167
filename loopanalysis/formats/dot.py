"""Graphviz's DOT, with signs as arrowheads or as labels."""

from __future__ import annotations

import html
import os
import re
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import IO, Any

from loopanalysis.errors import ModelError
from loopanalysis.formats.common.attributes import KEPT, ROLES, Data, Value, edge_data, graph_data
from loopanalysis.formats.common.drawings import names_by_id
from loopanalysis.formats.common.graphs import Edge, Heads, graph_model
from loopanalysis.formats.common.interface import Format, Source, Writer, Written, losses
from loopanalysis.formats.common.signs import number_in
from loopanalysis.model import MAX_VARIABLES, Model, role_of
from loopanalysis.syntax.messages import Notices, excerpt
from loopanalysis.wording import effect

_GAP = rb"(?:\s++|//[^\n]*+|#[^\n]*+|/\*.*?\*/)*+"
_START = re.compile(
    rb'%b(?:strict\s++)?(?:di)?graph\b%b(?:"[^"]*+"|[\w.\x80-\xff]*+)%b\{' % (_GAP, _GAP, _GAP),
    re.IGNORECASE | re.DOTALL,
)
_TOKEN = re.compile(
    r'"(?:[^"\\]++|\\.)*+"?|//[^\n]*+|^#[^\n]*+|/\*.*?(?:\*/|\Z)|\S', re.DOTALL | re.MULTILINE
)
_CHARSET = re.compile(r'\bcharset\s*=\s*(?:"[^"]*"|\w+)')


def _shapes(*shapes: str) -> list[str]:
    """Each may be hollow, or only its left or right half."""
    return [form + shape for shape in shapes for form in ("", "o", "l", "r", "ol", "or")]


_HEADS = Heads([*_shapes("normal", "vee"), "open", "halfopen", "empty"], _shapes("dot", "tee"))
_HEAD_OF_SIGN = {1: "normal", -1: "dot", None: "odiamond"}
_LEGEND = re.compile(r"(?:cluster)?[\W_\d]*(?:(legend)|key)[\W_\d]*", re.IGNORECASE)
_LABELS = ("label", "xlabel", "headlabel", "taillabel")


def read_dot(source: Source) -> Model:
    builder = source.builder
    graph = _parsed(source.text)
    if not graph.is_directed():
        raise ModelError(
            "the graph has no direction, so cause and effect cannot be told apart; "
            "write digraph for graph, and -> for each --"
        )
    if graph.number_of_nodes() > 2 * MAX_VARIABLES:
        raise ModelError(f"there are too many names; the limit is {MAX_VARIABLES} variables")
    try:
        _remove_legends(graph, builder.notices)
        nodes = {str(node): _data(node.attr, graph.node_attr) for node in graph.nodes()}
    except TypeError:  # pygraphviz takes an empty name for a missing one
        raise ModelError('a node has an empty id ("" or <>); give it a name') from None
    labels = [(key, _text(data.get("label", ""), key)) for key, data in nodes.items()]
    names = names_by_id(labels, "node", builder.notices)
    for key, data in nodes.items():
        builder.declare(names[key], role=ROLES.get(data.get("role", ""), "variable"))
    builder.retyped = True
    found = [((names[edge[0]], names[edge[1]]), _data(edge.attr, graph.edge_attr)) for edge in graph.edges()]
    # Unless some are negative, weights only guide the layout.
    if not any((number_in(data.get("weight", "")) or 0) < 0 for _, data in found):
        for _, data in found:
            data.pop("weight", None)
    edges = [edge for ends, data in found if (edge := _edge(ends, data, builder.notices))]
    whole = _data(graph.graph_attr, graph.graph_attr)
    if edges and not any(edge.data or any(edge.labels) or edge.heads != ("normal", "none") for edge in edges):
        builder.notices.add("every head is an arrow, so every link is positive; arrowhead=dot is negative")
    return graph_model(edges, whole | {"title": _text(whole.get("label", ""))}, _HEADS, builder)


def _remove_legends(graph: Any, notices: Notices) -> None:
    """A legend is no part of the model, unless a line joins it to the rest."""
    lines = [{*map(str, edge)} for edge in graph.edges() if "invis" not in (edge.attr.get("style") or "")]
    for name, inside in list(_legends(graph)):
        left = {*map(str, graph.nodes())}
        if inside >= left or any(ends & inside and ends - inside for ends in lines):
            notices.add(f"{excerpt(name)} is named like a legend, but was read as part of the model")
        elif inside & left:
            graph.delete_nodes_from(inside & left)
            notices.add(f"the legend {excerpt(name)} was skipped, and what it says of the lines was not used")


def _legends(graph: Any) -> Iterator[tuple[str, set[str]]]:
    """Each with its nodes: a subgraph, or one node that is drawn as text."""
    for node in graph.nodes():
        if _LEGEND.fullmatch(node) and node.attr.get("shape") in (
            "none",
            "plain",
            "plaintext",
            "record",
            "note",
        ):
            yield str(node), {str(node)}
    parts = [(graph, part) for part in graph.subgraphs()]
    for parent, part in parts:
        # A subgraph inherits the label of its parent.
        label = part.graph_attr.get("label") or ""
        label = "" if label == parent.graph_attr.get("label") else _text(label)
        named = _LEGEND.fullmatch(part.name or "")
        # cluster_key may be labelled "Key species".
        if _LEGEND.fullmatch(label) or (named and (named[1] or not label)):
            yield label or part.name, {*map(str, part.nodes())}
        else:
            parts += [(part, inner) for inner in part.subgraphs()]


def _parsed(text: str) -> Any:
    import pygraphviz  # slow to import, and most models do without it

    _check_one_graph(text)
    graph = None
    with tempfile.TemporaryFile() as log:
        with _errors_to(log), suppress(pygraphviz.DotError):
            # The text is decoded already.
            graph = pygraphviz.AGraph(string=_CHARSET.sub('charset="UTF-8"', text))
        log.seek(0)
        fault = log.readline().decode(errors="replace")
    # Graphviz only warns that it has cut a name such as 2nd in two.
    if graph is None or fault:
        line, near = re.search(r"in line (\d+)", fault), re.search(r"'(.+)'", fault)
        raise ModelError(
            f"the DOT cannot be read{f' near {excerpt(near[1])}' if near else ''}; check its brackets and "
            "quotes. A name or a label needs double quotes unless it is one word or one number",
            line=int(line[1]) if line else None,
        )
    return graph


def _check_one_graph(text: str) -> None:
    """Graphviz stops after one graph, and would keep the rest for the next file that it is given."""
    depth, closed = 0, False
    for token in _TOKEN.finditer(text):
        if closed and not token[0].startswith(("//", "/*", "#", ";")):
            raise ModelError(
                "text follows the end of the graph; keep one graph in each file",
                line=text.count("\n", 0, token.start()) + 1,
            )
        depth += {"{": 1, "}": -1}.get(token[0], 0)
        closed = closed or (token[0] == "}" and not depth)


@contextmanager
def _errors_to(log: IO[bytes]) -> Iterator[None]:
    """Graphviz tells where a fault is only on the standard error of the process."""
    try:
        saved = os.dup(2)
    except OSError:  # a program without a console has none
        yield
        return
    try:
        os.dup2(log.fileno(), 2)
        yield
    finally:
        os.dup2(saved, 2)
        os.close(saved)


def _data(own: Any, declared: Any) -> Data:
    """Only a look-up by name finds an attribute that has its default."""
    return {name.lower(): text for name in list(declared) if (text := (own.get(name) or "").strip())}


def _text(label: str, name: str = "") -> str:
    """A label without its escapes, or its HTML."""
    if re.search(r"</\w+>|<br\s*/>", label, re.IGNORECASE):
        label = re.sub(r"<(br|/td)?[^<>]*>", lambda tag: " " * bool(tag[1]), label, flags=re.IGNORECASE)
    escapes = {"n": " ", "l": " ", "r": " ", "N": name}
    label = re.sub(r"\\(.)", lambda escape: escapes.get(escape[1], escape[1]), label)
    return re.sub(r"&#?\w{1,8};", lambda entity: html.unescape(entity[0]), label).strip()


def _edge(ends: tuple[str, str], data: Data, notices: Notices) -> Edge | None:
    style, way = data.pop("style", ""), data.pop("dir", "forward")
    if "invis" in style:
        notices.add(f"the line between {ends[0]!r} and {ends[1]!r} is invisible, and was skipped")
        return None
    heads = []
    for key, ways in (("arrowhead", ("forward", "both")), ("arrowtail", ("back", "both"))):
        head = data.pop(key, "normal")
        heads.append(head if way in ways else "none")
        if way not in ways and _HEADS.sign(head) == -1:
            notices.add(f"the {key} of {effect(*ends)} was skipped, as Graphviz draws it only with dir=both")
    if heads[0] == "none" != heads[1]:
        ends, heads = ends[::-1], heads[::-1]
    labels = [_text(data.pop(key, "")) for key in _LABELS]
    dashed = "dashed" in style or "dotted" in style
    return Edge(ends, data, labels, (heads[0], heads[1]), dashed, data.pop("color", ""))


def write_dot(model: Model, extension: str) -> Written:
    """An edge for each link. Its head and its style are its sign and its doubt, so that editing them works."""
    # An id cannot hold every text, and a label can.
    ids = {
        name: f'"node\\{number}"' if re.search(r"^%|[\\&<]", name) else _quoted(name)
        for number, name in enumerate(model.nodes, 1)
    }
    whole = graph_data(model)
    lines = (
        [f"graph{_listed({'label': whole.pop('title'), **whole})}"] if any(graph_data(model).values()) else []
    )
    for name, key in ids.items():
        label = None if key == _quoted(name) else name
        lines.append(key + _listed({"label": label, "role": role_of(model, name, "") or None}))
    for link in model.all_links:
        drawn = {"arrowhead": _HEAD_OF_SIGN[link.sign], "style": "dashed" if link.uncertain else None}
        data = edge_data(link) | dict.fromkeys(("sign", "sign_unknown", "uncertain"))
        lines.append(f"{ids[link.source]} -> {ids[link.target]}{_listed(drawn | data)}")
    body = "".join(f"  {line};\n" for line in lines)
    return f"digraph {{\n{body}}}\n".encode(), losses(model, "DOT", KEPT)


def _listed(data: Mapping[str, Value]) -> str:
    given = [f"{name}={_quoted(str(value))}" for name, value in data.items() if value is not None]
    return f" [{', '.join(given)}]" if given else ""


def _quoted(text: str) -> str:
    return '"{}"'.format(
        text.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;").replace("<", "&lt;")
    )


_WRITER = Writer("dot", write_dot, KEPT, (".dot", ".gv"))
FORMAT = Format(read_dot, lambda source: bool(_START.match(source.markup)), writers=(_WRITER,))
