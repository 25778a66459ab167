"""Writes the project's own model text, which keeps everything."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

from loopanalysis.exact import exact_text
from loopanalysis.formats.common.interface import Written
from loopanalysis.model import Link, Model, link_by_symbol
from loopanalysis.syntax.assumptions import write_assumption
from loopanalysis.syntax.links import NO_VALUE, NOT_NUMBERS, write_reference
from loopanalysis.syntax.names import write_name
from loopanalysis.syntax.phrases import quote

_WIDTH = 100
_LEFT_HEADS = {1: "<", -1: "*", None: "<>"}
_RIGHT_HEADS = {1: ">", -1: "*", None: "<>"}
_PLAIN_TITLE = re.compile(r"\w[\w ,.;:()&/-]*(?<! )")


def write_text(model: Model, extension: str) -> Written:
    """The model as text. It drops only a `paired` mark or equations that no file could have given."""
    equations = _equation_lines(model)
    lines, unmatched = _arrow_lines(model, model.external_links if equations else model.all_links)
    parts = (_heading(model), equations, lines, _knowledge(model), _priors(model), _positions(model))
    text = "\n\n".join(filter(None, ("\n".join(part) for part in parts)))
    dropped = []
    if unmatched:
        dropped.append("A link that is marked as paired has no reverse to match it, so it was written alone.")
    if model.equations and not equations:
        dropped.append("The links no longer follow from the equations, so the equations were left out.")
    return f"{text}\n".encode(), dropped


def _listed(keyword: str, items: Iterable[str]) -> Iterator[str]:
    """A list, over as many lines as it needs, each with the keyword."""
    line = ""
    for item in items:
        if line and len(line) + len(item) > _WIDTH:
            yield line
            line = ""
        line = f"{line}, {item}" if line else f"{keyword}: {item}"
    if line:
        yield line


def _heading(model: Model) -> Iterator[str]:
    if title := model.title:
        plain = _PLAIN_TITLE.fullmatch(title) and unicodedata.is_normalized("NFC", title)
        yield f"title: {title if plain else quote(title)}"
    for keyword, names in (
        ("variables", model.variables),
        ("inputs", model.inputs),
        ("outputs", model.outputs),
    ):
        yield from _listed(keyword, map(write_name, names))


def _equation_lines(model: Model) -> list[str]:
    if not (equations := model.equations):
        return []
    from loopanalysis.dynamics.derivation import derivation_of

    if not derivation_of(model):
        return []
    values = {value.name: f"{value.name} = {value.formula}" for value in equations.values}
    return [
        *(f"d{rate.name}/dt = {rate.formula}" for rate in equations.rates),
        *_listed("parameters", (values.get(name, name) for name in equations.parameters)),
        *_listed("equilibrium", (f"{given.name} = {given.formula}" for given in equations.equilibrium)),
    ]


def _arrow_lines(model: Model, links: Sequence[Link]) -> tuple[list[str], bool]:
    """A line for each link or pair, and whether any link that is marked as paired stands alone."""
    place = {name: number for number, name in enumerate(model.nodes)}
    waiting = {(link.source, link.target): link for link in links}
    lines, unmatched = [], False
    for ends in sorted(waiting, key=lambda ends: (place[ends[0]], place[ends[1]])):
        if link := waiting.pop(ends, None):
            reverse = waiting.get(ends[::-1])
            if link.paired and reverse and reverse.paired and reverse.uncertain == link.uncertain:
                lines.append(_arrow_line(link, waiting.pop(ends[::-1])))
            else:
                lines.append(_arrow_line(link, None))
                unmatched |= link.paired
    return lines, unmatched


def _arrow_line(link: Link, reverse: Link | None) -> str:
    left = _LEFT_HEADS[reverse.sign] if reverse else ""
    arrow = f"{left}{'--' if link.uncertain else '-'}{_RIGHT_HEADS[link.sign]}"
    values = [_value(each) for each in (reverse, link) if each]
    line = f"{write_name(link.source)} {arrow} {write_name(link.target)}"
    return f"{line} = {', '.join(value or NO_VALUE for value in values)}" if any(values) else line


def _value(link: Link) -> str:
    symbol = link.symbol
    if symbol and (symbol.casefold() in NOT_NUMBERS or write_name(symbol) != symbol):
        symbol = quote(symbol)
    return " = ".join(filter(None, (symbol, exact_text(Fraction(link.strength)) if link.strength else None)))


def _knowledge(model: Model) -> Iterator[str]:
    for scenario in model.scenarios:
        yield f"press {write_name(scenario.name)}: {', '.join(_changes(scenario.presses))}"
    for observation in model.observations:
        yield from _listed(f"observe {write_name(observation.scenario)}", _changes(observation.signs))
    for assumption in model.assumptions:
        yield f"assume: {write_assumption(assumption, model)}"


def _changes(changes: Sequence[tuple[str, Fraction | int]]) -> Iterator[str]:
    for name, size in changes:
        sign = "+" if size > 0 else "-" if size else ""
        yield (
            sign + write_name(name)
            if abs(size) == 1
            else f"{write_name(name)} = {sign}{exact_text(abs(Fraction(size)))}"
        )


def _priors(model: Model) -> Iterator[str]:
    if model.distribution:
        yield f"draw: {model.distribution}"
    if model.self_distribution:
        yield f"draw self-effects: {model.self_distribution}"
    for link in model.all_links:
        if link.distribution:
            yield f"draw {write_reference(link.source, link.target)}: {link.distribution}"
    if model.chance is not None:
        yield f"chance: {model.chance if isinstance(model.chance, str) else exact_text(model.chance)}"
    groups: dict[str, list[Link]] = {}
    for link in model.all_links:
        if link.group:
            groups.setdefault(link.group, []).append(link)
        elif link.chance is not None:
            yield f"chance {write_reference(link.source, link.target)}: {exact_text(link.chance)}"
    for name, links in groups.items():
        yield from _group(name, links, model)


def _group(name: str, links: Sequence[Link], model: Model) -> Iterator[str]:
    label = quote(name) if link_by_symbol(model.all_links, name) else write_name(name)
    yield from _listed(f"group {label}", (write_reference(link.source, link.target) for link in links))
    if links[0].chance is not None:
        yield f"chance {label}: {exact_text(links[0].chance)}"


def _positions(model: Model) -> Iterator[str]:
    for name, *place in model.positions:
        yield f"position: {write_name(name)} = {', '.join(repr(each).removesuffix('.0') for each in place)}"
