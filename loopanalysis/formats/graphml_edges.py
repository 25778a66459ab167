"""The links that a GraphML edge stands for, by its attributes or by the heads that yEd draws."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction
from xml.etree.ElementTree import Element

from loopanalysis.errors import ModelError
from loopanalysis.formats.common.drawings import labelled_sign, one_line, written_sign
from loopanalysis.formats.common.sign_words import edge_type
from loopanalysis.model import Link
from loopanalysis.syntax.distributions import parse_distribution, read_chance
from loopanalysis.syntax.messages import Notices, excerpt
from loopanalysis.syntax.numbers import read_number
from loopanalysis.syntax.phrases import PLAIN_DASHES
from loopanalysis.wording import effect

Data = dict[str, str]

_SIGN_KEYS = ("sign", "polarity")
# These often hold something else, so they count only where they spell a sign.
_LOOSE_KEYS = ("type", "effect", "interaction", "label")
_UNKNOWN = ("?", "u", "unknown")
_YES, _NO = ("true", "1", "1.0", "yes"), ("false", "0", "0.0", "no", "")
_HEADS = {
    **dict.fromkeys(("standard", "delta", "white_delta", "plain", "concave", "convex", "short"), 1),
    **dict.fromkeys(("circle", "transparent_circle", "t_shape"), -1),
}


def says_sign(edge: Element, data: Data) -> bool:
    """Whether the edge has anything that could give it a sign."""
    keys = (*_SIGN_KEYS, "sign_unknown", "weight")
    return any(key in data for key in keys) or bool(_labelled_signs(edge, data)) or _heads(edge) is not None


def edge_links(edge: Element, data: Data, ends: tuple[str, str], notices: Notices) -> list[Link]:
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


def _labelled_signs(edge: Element, data: Data) -> set[int]:
    words = [data.get(key, "") for key in _LOOSE_KEYS]
    words += [label.text or "" for label in edge.iterfind("data//EdgeLabel")]
    return set(filter(None, map(_word_sign, words)))


def _given_signs(edge: Element, data: Data) -> set[int]:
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


def _sign(signs: set[int], data: Data, where: str, notices: Notices) -> int | None:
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


def _with_details(link: Link, edge: Element, data: Data, notices: Notices) -> Link:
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
        group=one_line(data.get("uncertain_group", ""), notices) or None,
    )


def _in_qpress_group(data: Data, notices: Notices) -> bool:
    """QPress's edges have a Type and a Group, and a Group other than 0 marks them as uncertain."""
    uncertain = data.get("type", "").lower() in ("p", "n", "u") and bool(_number(data.get("group", "")))
    if uncertain:
        notices.add("as in QPress, an edge with a Group other than 0 was read as uncertain")
    return uncertain


def _flag(data: Data, key: str) -> bool:
    word = data.get(key, "").lower()
    if word not in _YES + _NO:
        raise ModelError(f"'{key}' is {excerpt(data[key])}, but must be true or false")
    return word in _YES


def _strength(data: Data) -> Fraction | None:
    key = next((key for key in ("strength", "weight") if data.get(key, "nan").lower() != "nan"), None)
    if key is None:
        return None
    value = _number(data[key])
    if not value:
        raise ModelError(f"the {key} is {excerpt(data[key])}, but must be a number other than 0")
    # Another program may have changed the strength and left its exact form behind.
    exact = _number(data.get("exact_strength", ""))
    return abs(exact if exact and float(exact) == float(value) else value)
