"""Writes the JSON of qmm and of Digraph Builder."""

from __future__ import annotations

import json
from fractions import Fraction

from loopanalysis.exact import exact_number
from loopanalysis.formats.common.json_tree import Record
from loopanalysis.formats.common.losses import losses
from loopanalysis.formats.qmm import HEADS, NAMED_PRIORS
from loopanalysis.model import Link, Model, role_of
from loopanalysis.model.distribution import Distribution
from loopanalysis.wording import some_of

_KEEPS = (
    "the title",
    "the inputs, the outputs and their links",
    "the positions",
    "the marks on uncertain links",
    "the chances of single links",
    "the distributions of single links",
)
_HEAD_OF_SIGN = {sign: head for head, sign in HEADS.items()}
_PRIOR_NAMES = {prior: name for name, prior in NAMED_PRIORS.items()}


def write_qmm_json(model: Model) -> tuple[bytes, list[str]]:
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
    return edge | _prior(link.distribution)


def _prior(prior: Distribution | None) -> Record:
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
            link for link in links if link.distribution and not _prior(link.distribution)
        ],
        "chances that are not short decimals": [
            link for link in links if link.chance and not _is_decimal(link.chance)
        ],
    }
    return [
        f"qmm's JSON leaves out {kind}: {some_of(list(map(str, lost)))}."
        for kind, lost in kinds.items()
        if lost
    ] + losses(model, "qmm's JSON", keeps=_KEEPS)
