"""Sign stability: the five rules of Quirk and Ruppert (1965), and Jeffries' (1974) colour test."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from loopanalysis.engine.bitsets import layers, mask_of, members
from loopanalysis.engine.matching import perfect_matching, principal
from loopanalysis.engine.pattern import Pattern
from loopanalysis.wording import listing

RULES = (
    "no positive self-effect",
    "some negative self-effect",
    "no pair of like signs",
    "no loop longer than two",
    "the determinant has a term",
    "the colour test",
)


@dataclass(frozen=True)
class BrokenRule:
    """A rule of sign stability that a model breaks, with the loop or the variables that break it."""

    rule: str
    variables: tuple[str, ...]
    reason: str


def broken_rules(pattern: Pattern, names: Sequence[str]) -> tuple[BrokenRule, ...]:
    """One example for each rule that is broken whatever any unknown signs may be."""
    broken = tuple(_five_rules(pattern, names))
    if broken or not (undamped := _undamped(pattern)):
        return broken
    group = tuple(names[k] for k in members(undamped))
    return (BrokenRule(RULES[5], group, f"{listing(group)} can oscillate with nothing to damp them"),)


def _five_rules(pattern: Pattern, names: Sequence[str]) -> Iterator[BrokenRule]:
    signs = pattern.signs
    if growing := tuple(name for k, name in enumerate(names) if signs.get((k, k)) == 1):
        verb = "has a positive self-effect" if len(growing) == 1 else "have positive self-effects"
        yield BrokenRule(RULES[0], growing, f"{listing(growing)} {verb}")
    if all(signs.get((k, k), 1) == 1 for k in range(pattern.size)):
        yield BrokenRule(RULES[1], tuple(names), "no variable limits itself")
    for (row, column), sign in signs.items():
        if row < column and sign and signs.get((column, row)) == sign:
            pair = names[row], names[column]
            yield BrokenRule(
                RULES[2], pair, f"{listing(pair)} {'increase' if sign > 0 else 'decrease'} each other"
            )
            break
    if loop := tuple(names[k] for k in _long_loop(pattern)):
        yield BrokenRule(RULES[3], loop, f"the loop {' → '.join(loop + loop[:1])} has {len(loop)} links")
    if perfect_matching(pattern.rows, principal(pattern.everything)) is None:
        stranded = tuple(names[k] for k in members(uncoverable(pattern)))
        yield BrokenRule(RULES[4], stranded, f"no set of disjoint loops covers all of {listing(stranded)}")


def uncoverable(pattern: Pattern) -> int:
    """The variables of the components whose determinant has no term."""
    return sum(part for part in pattern.components if perfect_matching(pattern.rows, principal(part)) is None)


def _long_loop(pattern: Pattern) -> list[int]:
    """A shortest loop of three or more links, or nothing."""
    best: list[int] = []
    for component in pattern.components:
        causes = {k: pattern.rows[k] & component for k in members(component)}
        for target, sources in causes.items():
            for source in members(sources & ~(1 << target)):
                # Walk back from the source to the target, by any way but their direct link.
                back = layers({**causes, source: causes[source] & ~(1 << target)}, source, component)
                steps = next((k for k, layer in enumerate(back) if layer >> target & 1), None)
                if steps is not None and (not best or steps + 1 < len(best)):
                    best = [target]
                    for layer in reversed(back[:steps]):
                        best.append(members(layer & pattern.columns[best[-1]])[0])
                if len(best) == 3:
                    return best
    return best


def _undamped(pattern: Pattern) -> int:
    """The largest set that fails the colour test: strike out whatever cannot be in one, until nothing changes."""
    neighbours = [
        row & column & ~(1 << k)
        for k, (row, column) in enumerate(zip(pattern.rows, pattern.columns, strict=True))
    ]
    group = mask_of(k for k in range(pattern.size) if (k, k) not in pattern.signs)
    waiting = list(range(pattern.size))
    while waiting:
        vertex = waiting.pop()
        near = neighbours[vertex] & group
        struck = (
            (0 if near else 1 << vertex) if group >> vertex & 1 else (near if near.bit_count() == 1 else 0)
        )
        for gone in members(struck):
            group ^= 1 << gone
            waiting += [gone, *members(neighbours[gone])]
    return group
