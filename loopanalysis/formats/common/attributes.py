"""The attributes in which GraphML and DOT keep what is known of a model, beside its signs."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction

from loopanalysis.errors import ModelError
from loopanalysis.exact import exact_number, exact_text
from loopanalysis.formats.common.builder import Role
from loopanalysis.formats.common.drawings import clean_label
from loopanalysis.formats.common.sign_words import edge_type
from loopanalysis.formats.common.signs import number_in
from loopanalysis.model import Link, Model
from loopanalysis.syntax.distributions import parse_distribution, read_chance
from loopanalysis.syntax.messages import Notices, excerpt
from loopanalysis.syntax.numbers import read_number
from loopanalysis.syntax.phrases import PLAIN_DASHES

# Attributes as they are read, by their names in lower case, and one as it is written.
Data = dict[str, str]
Value = bool | int | float | str | None

ROLES: dict[str, Role] = {"input": "input", "output": "output"}
KEPT = (
    *("title", "inputs", "chance", "distribution", "self_distribution"),
    *("link.strength", "link.symbol", "link.uncertain", "link.paired"),
    *("link.group", "link.chance", "link.distribution"),
)

_YES, _NO = ("true", "1", "1.0", "yes"), ("false", "0", "0.0", "no", "")


def signs_if_all_one(model: Model, edges: list[Data]) -> Model:
    """As in a matrix, weights of nothing but 1 and -1 give signs alone."""
    if any("strength" in data for data in edges) or {link.strength for link in model.all_links} - {None, 1}:
        return model
    inside, outside = (
        tuple(replace(link, strength=None) for link in links) for links in (model.links, model.external_links)
    )
    return replace(model, links=inside, external_links=outside)


def with_priors(model: Model, data: Data) -> Model:
    every, own = (
        parse_distribution(data[key]) if key in data else None for key in ("draw", "draw_self_effects")
    )
    chance = read_chance(data["chance"]) if "chance" in data else None
    return replace(model, distribution=every, self_distribution=own, chance=chance)


def with_details(link: Link, data: Data, dashed: bool, notices: Notices) -> Link:
    chance = read_chance(data["chance"]) if "chance" in data else None
    if isinstance(chance, str):
        raise ModelError("the chance is 'random', which only the whole model can have")
    return replace(
        link,
        uncertain=dashed
        or flag(data, "uncertain")
        or flag(data, "dashes")
        or _in_qpress_group(data, notices),
        strength=_strength(data),
        symbol=data.get("symbol"),
        paired=link.paired or flag(data, "paired"),
        distribution=parse_distribution(data["draw"]) if "draw" in data else None,
        chance=chance,
        group=clean_label(data.get("uncertain_group", ""), notices) or None,
    )


def _in_qpress_group(data: Data, notices: Notices) -> bool:
    """QPress's edges have a Type and a Group, and a Group other than 0 marks them as uncertain."""
    uncertain = data.get("type", "").lower() in ("p", "n", "u") and bool(number_in(data.get("group", "")))
    if uncertain:
        notices.add("as in QPress, an edge with a Group other than 0 was read as uncertain")
    return uncertain


def flag(data: Data, key: str) -> bool:
    word = data.get(key, "").lower()
    if word not in _YES + _NO:
        raise ModelError(f"'{key}' is {excerpt(data[key])}, but must be true or false")
    return word in _YES


def _strength(data: Data) -> Fraction | None:
    # A grade such as "weak negative" is a sign, and no size.
    given = [key for key in ("strength", "weight") if key in data and not edge_type(data[key])]
    key = next((key for key in given if data[key].lower() != "nan"), None)
    if key is None:
        return None
    value = read_number(data[key].translate(PLAIN_DASHES))
    if not value:
        raise ModelError(f"the {key} is {excerpt(data[key])}, but must be a number other than 0")
    # Another program may have changed the strength and left its exact form behind.
    exact = number_in(data.get("exact_strength", ""))
    return abs(exact if exact and float(exact) == float(value) else value)


def graph_data(model: Model) -> dict[str, Value]:
    return {
        "title": _text(model.title),
        "draw": _text(model.distribution),
        "draw_self_effects": _text(model.self_distribution),
        "chance": _text(model.chance),
    }


def edge_data(link: Link) -> dict[str, Value]:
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
