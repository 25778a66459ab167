"""The JSON of qmm and of Digraph Builder."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from loopanalysis.errors import ModelError
from loopanalysis.exact import exact_number
from loopanalysis.formats.common.builder import Role
from loopanalysis.formats.common.chains import chained, followed_to_the_end
from loopanalysis.formats.common.decoding import decode
from loopanalysis.formats.common.drawings import (
    clean_label,
    coordinate,
    edge_ends,
    labelled_sign,
    names_by_id,
    written_sign,
)
from loopanalysis.formats.common.interface import Format, Source, Writer, Written, losses
from loopanalysis.formats.common.markup import Record, json_excerpt, read_json, records, text_at
from loopanalysis.model import Link, Model, role_of
from loopanalysis.model.distribution import Distribution
from loopanalysis.syntax.messages import Notices, excerpt
from loopanalysis.syntax.numbers import read_number
from loopanalysis.wording import effect, some_of

_HEADS = {"triangle": 1, "circle": -1}
_CATEGORIES: dict[str, Role] = {"state": "variable", "input": "input", "output": "output"}
_OUTSIDE: dict[Role, str] = {"input": "only acts", "output": "is only acted on"}

_ZERO, _ONE = Fraction(0), Fraction(1)
_NAMED_PRIORS = {
    "uniform": Distribution("uniform", _ZERO, _ONE),
    "uniform_two_oom": Distribution("uniform", Fraction(1, 100), _ONE),
    "weak": Distribution("beta", _ZERO, _ONE, (_ONE, Fraction(3))),
    "moderate": Distribution("beta", _ZERO, _ONE, (Fraction(2), Fraction(2))),
    "strong": Distribution("beta", _ZERO, _ONE, (Fraction(3), _ONE)),
}

_KEEPS = ("title", "inputs", "positions", "link.uncertain", "link.chance", "link.distribution")
_HEAD_OF_SIGN = {sign: head for head, sign in _HEADS.items()}
_PRIOR_NAMES = {prior: name for name, prior in _NAMED_PRIORS.items()}


def read_qmm_json(source: Source) -> Model:
    """The model in JSON with `nodes` and `edges`. A node is named by its label, else by its id."""
    builder, notices = source.builder, source.builder.notices
    document = read_json(decode(source.data, notices).removeprefix("\ufeff"))
    nodes = records(document, "nodes")
    if not nodes or "edges" not in document:
        raise ModelError('the JSON is not a model from qmm or Digraph Builder, which has "nodes" and "edges"')
    names = names_by_id([(text_at(node, "id"), text_at(node, "label")) for node in nodes], "node", notices)
    links = [
        _link(edge, edge_ends(text_at(edge, "from"), text_at(edge, "to"), number, names), notices)
        for number, edge in enumerate(records(document, "edges"), 1)
    ]
    named = dict(zip(names.values(), nodes, strict=True))
    roles = _roles(named, links, notices)
    for name, node in named.items():
        builder.declare(name, role=roles.get(name, "variable"))
        builder.place(name, coordinate(text_at(node, "x")), coordinate(text_at(node, "y")))
    builder.add_links(followed_to_the_end(links, roles, notices))
    builder.title = clean_label(text_at(document, "meta", "title"), notices) or None
    return builder.build()


def _link(edge: Record, ends: tuple[str, str], notices: Notices) -> Link:
    dashes = edge.get("dashes")
    uncertain = bool(dashes) and str(dashes).lower() not in ("false", "0")
    link = Link(*ends, _sign(edge, ends, notices), uncertain)
    arrows = edge.get("arrows")
    if _head(edge, "from") or (isinstance(arrows, str) and "from" in arrows):
        notices.add(f"the edge for {link} also has a head at its start, which was skipped, as it is in qmm")
    return replace(link, distribution=_prior(edge, link, notices), chance=_chance(edge, link, notices))


def _head(edge: Record, end: str) -> str:
    arrows = edge.get("arrows")
    head = arrows.get(end) if isinstance(arrows, dict) else None
    if isinstance(head, dict) and head.get("enabled") is False:
        return ""
    return text_at(head, "type").strip().lower() or ("plain" if head else "")


def _sign(edge: Record, ends: tuple[str, str], notices: Notices) -> int | None:
    head, written = _head(edge, "to"), text_at(edge, "sign")
    drawn, given = _HEADS.get(head), written_sign(written)
    if given and drawn == -given:
        raise ModelError(
            f"{effect(*ends)} has the sign {written}, but a {head} for its head; "
            "a triangle is positive and a circle negative, so change one of the two"
        )
    if edge.get("sign") is not None and not given:
        notices.add(
            f"{effect(*ends)} has the sign {json_excerpt(edge['sign'])}, which is not 1 or -1 and was not used"
        )
    sign = drawn or given
    if not sign:
        found = f"a head of the kind {excerpt(head)}" if head else "no head"
        notices.add(
            f"{effect(*ends)} has {found}, so its sign was read as unknown; "
            "a triangle is positive and a circle negative"
        )
    elif labelled_sign(text_at(edge, "label")) == -sign:
        notices.add(f"{effect(*ends)} has a label of the other sign than its head; the label was not used")
    return sign


def _prior(edge: Record, link: Link, notices: Notices) -> Distribution | None:
    given = {key: edge[key] for key in ("dist", "range") if edge.get(key) is not None}
    if not given:
        return None
    try:
        return _distribution(given.get("dist", "uniform"), given.get("range"))
    except ModelError as error:
        notices.add(f"the prior of {link}, {json_excerpt(given)}, was skipped: {error.cause}")
        return None


def _distribution(dist: object, span: object) -> Distribution:
    if span is not None:
        low, high = _two_numbers(span)
        if dist != "uniform" and (low, high) != (_ZERO, _ONE):
            raise ModelError("the file does not say whether the range cuts the distribution or stretches it")
        if dist == "uniform":
            return Distribution("fixed" if low == high else "uniform", low, high)
    if isinstance(dist, dict) and list(dist) == ["beta"]:
        return Distribution("beta", _ZERO, _ONE, _two_numbers(dist["beta"]))
    if isinstance(dist, str) and dist in _NAMED_PRIORS:
        return _NAMED_PRIORS[dist]
    raise ModelError(f"the known distributions are beta, {some_of(list(_NAMED_PRIORS))}")


def _two_numbers(pair: object) -> tuple[Fraction, Fraction]:
    if isinstance(pair, list) and len(pair) == 2 and all(isinstance(each, str) for each in pair):
        first, second = map(read_number, pair)
        if first is not None and second is not None:
            return first, second
    raise ModelError(f"{json_excerpt(pair)} is not two numbers")


def _chance(edge: Record, link: Link, notices: Notices) -> Fraction | None:
    if edge.get("inclusion") is None:
        return None
    chance = read_number(text_at(edge, "inclusion"))
    if chance is not None and 0 <= chance <= 1 and link.uncertain:
        return chance
    if chance != 1:
        cause = "it is not a number from 0 to 1" if link.uncertain else "the edge is not dashed"
        notices.add(
            f"the inclusion of {link}, {json_excerpt(edge['inclusion'])}, was skipped, because {cause}"
        )
    return None


def _roles(nodes: dict[str, Record], links: Sequence[Link], notices: Notices) -> dict[str, Role]:
    """Inputs and outputs, as the file marks them, else as its links show them."""
    marked = {name: node["category"] for name, node in nodes.items() if node.get("category") is not None}
    roles = {name: _CATEGORIES[kind] for name, kind in marked.items() if str(kind) in _CATEGORIES}
    if odd := [repr(name) for name in marked if name not in roles]:
        notices.add(f"the category of {some_of(odd)} is not state, input or output, and was not used")
    return (
        _outside_feedback(roles, links, notices) if roles else _roles_from_links(list(nodes), links, notices)
    )


def _outside_feedback(roles: dict[str, Role], links: Sequence[Link], notices: Notices) -> dict[str, Role]:
    """Only inputs may act on an input, and an output may act only on outputs."""
    inner = set(roles)
    for role in _OUTSIDE:
        inner -= set(chained(links, {name for name in roles if roles[name] == role}, role))
    for name in sorted(name for name in inner if roles[name] != "variable"):
        cause = "something acts on it" if roles[name] == "input" else "it acts on something"
        notices.add(f"{name!r} is marked as an {roles[name]}, but was read as a variable, because {cause}")
    return {name: role for name, role in roles.items() if name not in inner}


def _roles_from_links(names: Sequence[str], links: Sequence[Link], notices: Notices) -> dict[str, Role]:
    # Where no self-effect is drawn at all, the lack of one does not set a node outside the feedback.
    if not any(link.source == link.target for link in links):
        return {}
    sources, targets = {link.source for link in links}, {link.target for link in links}
    roles: dict[str, Role] = {}
    for role, trait in _OUTSIDE.items():
        members = chained(links, (sources if role == "input" else targets) - set(roles), role)
        roles.update(dict.fromkeys(members, role))
        if members:
            notices.add(
                f"as in qmm, a node that {trait} was read as an {role}, outside the feedback: "
                f"{some_of([repr(name) for name in names if name in members])}; "
                "to make one a variable, give it a self-effect"
            )
    return roles


def write_qmm_json(model: Model, extension: str) -> Written:
    """Nodes with their names as ids, since qmm shows the ids."""
    signed = [link for link in model.all_links if link.sign]
    places = {name: {"x": x, "y": y} for name, x, y in model.positions}
    document = {
        "nodes": [
            {"id": name, "label": name, "category": role_of(model, name, "state"), **places.get(name, {})}
            for name in model.nodes
        ],
        "edges": [_edge(link, number) for number, link in enumerate(signed, 1)],
        "meta": {"title": model.title} if model.title else {},
    }
    # Escapes keep the file ASCII, which every platform's default encoding reads alike.
    return f"{json.dumps(document, indent=2)}\n".encode(), _dropped(model)


def _edge(link: Link, number: int) -> Record:
    edge: Record = {"id": number, "from": link.source, "to": link.target, "sign": link.sign}
    edge["arrows"] = {"to": {"type": _HEAD_OF_SIGN[link.sign or 1]}}
    if link.uncertain:
        edge["dashes"] = True
    if link.chance is not None and _is_decimal(link.chance):
        edge["inclusion"] = float(link.chance)
    return edge | _prior_keys(link.distribution)


def _prior_keys(prior: Distribution | None) -> Record:
    """The keys that give a distribution exactly; none if qmm has no such keys."""
    if prior is None or not all(map(_is_decimal, (prior.low, prior.high, *prior.shape))):
        return {}
    if prior in _PRIOR_NAMES:
        return {"dist": _PRIOR_NAMES[prior]}
    if prior.kind in ("uniform", "fixed"):
        return {"range": [float(prior.low), float(prior.high)]}
    if prior.kind == "beta" and prior.low == 0 and prior.high == 1:
        return {"dist": {"beta": list(map(float, prior.shape))}}
    return {}


def _is_decimal(number: Fraction) -> bool:
    return exact_number(float(number)) == number


def _dropped(model: Model) -> list[str]:
    links = model.all_links
    kinds = {
        # qmm would take a link without a sign for a positive one.
        "links of unknown sign, so the model is not the same": [link for link in links if not link.sign],
        "distributions that it cannot give exactly": [
            link for link in links if link.distribution and not _prior_keys(link.distribution)
        ],
        "chances that are not short decimals": [
            link for link in links if link.chance and not _is_decimal(link.chance)
        ],
    }
    return [
        f"qmm's JSON leaves out {kind}: {some_of(list(map(str, lost)))}."
        for kind, lost in kinds.items()
        if lost
    ] + losses(model, "qmm's JSON", _KEEPS)


_WRITER = Writer("qmm", write_qmm_json, _KEEPS, (".json",), "qmm", keeps_unknown_signs=False)
FORMAT = Format(read_qmm_json, lambda source: source.is_json, ".json", writers=(_WRITER,))
