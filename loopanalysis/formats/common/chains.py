"""Chains of inputs and of outputs, which qmm allows and a model here does not."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from loopanalysis.formats.common.builder import Role
from loopanalysis.model import Link
from loopanalysis.syntax.messages import Notices


def chained(links: Sequence[Link], among: set[str], role: Role) -> list[str]:
    """Those `among` the names that only inputs act on, or that act only on outputs, the outermost first."""
    outer: dict[str, set[str]] = {name: set() for name in sorted(among)}
    for link in links:
        near, far = (link.target, link.source) if role == "input" else (link.source, link.target)
        if near in outer:
            outer[near].add(far)
    found: dict[str, None] = {}
    while layer := [name for name, others in outer.items() if name not in found and others <= found.keys()]:
        found |= dict.fromkeys(layer)
    return list(found)


def followed_to_the_end(links: Sequence[Link], roles: Mapping[str, Role], notices: Notices) -> list[Link]:
    """The links, with each path through an input or an output as one link."""
    inner = {link.target for link in links if roles.get(link.target) == "input"}
    inner |= {link.source for link in links if roles.get(link.source) == "output"}
    links = list(links)
    for name in sorted(inner):
        into = [link for link in links if link.target == name]
        out_of = [link for link in links if link.source == name]
        cut = set(into if roles[name] == "input" else out_of)
        kept = {(link.source, link.target): link for link in links if link not in cut}
        for first, second in ((first, second) for first in into for second in out_of):
            sign = first.sign * second.sign if first.sign and second.sign else None
            path = Link(first.source, second.target, sign, first.uncertain or second.uncertain)
            other = kept.setdefault((path.source, path.target), path)
            if other.sign != sign:
                notices.add(f"{path} takes paths of both signs, so its sign was read as unknown")
                other = replace(other, sign=None)
            if other.uncertain and not path.uncertain:
                other = replace(other, uncertain=False, chance=None)
            kept[path.source, path.target] = other
        links = list(kept.values())
        notices.add(
            f"as in qmm, the chain of {roles[name]}s through {name!r} was followed to its end, "
            "and each path along it was read as one link"
        )
    return links
