"""What is known of the signs of one press's responses. Each fact says that a sum of signed terms is 0."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from itertools import product
from typing import Literal, NamedTuple

from loopanalysis.engine.bitsets import members
from loopanalysis.engine.deciding.construction import Presses
from loopanalysis.engine.deciding.directions import directions
from loopanalysis.engine.pattern import Cell, Pattern
from loopanalysis.exact import signum

# A set of signs is a mask of these.
UP, ZERO, DOWN = 1, 2, 4
ANY = UP | ZERO | DOWN
MASK = {1: UP, 0: ZERO, -1: DOWN}
SIGNS = [[sign for sign, bit in MASK.items() if mask & bit] for mask in range(ANY + 1)]
TIMES = [[sum({MASK[a * b] for a, b in product(left, right)}) for right in SIGNS] for left in SIGNS]
PLUS = [
    [sum({MASK[signum(a * k + b * 2)] for a, b, k in product(left, right, (1, 2, 3))}) for right in SIGNS]
    for left in SIGNS
]

Claim = tuple[int, int]  # a vertex, and the signs that its response may have


class Balance(NamedTuple):
    """The sum of `press` and of each vertex's response times its coefficient is 0. Only signs are known.

    A "row" is one of A x + press = 0. A "component" gives a response from what enters its strongly connected
    component, and a "sign" gives it outright. No vertex has two terms, and that of `vertex` comes first.
    """

    kind: Literal["row", "component", "sign"]
    vertex: int
    terms: tuple[tuple[int, int], ...]  # (vertex, the signs that its coefficient may have)
    press: int


def known_sign(vertex: int, signs: int) -> Balance:
    return Balance("sign", vertex, ((vertex, DOWN),), signs)


def balances(pattern: Pattern, presses: Presses, optional: Collection[Cell] = ()) -> Iterator[Balance]:
    """What holds in every stable system, with or without each of the `optional` cells."""
    pressed = {vertex: MASK[signum(size)] for vertex, size in presses}

    def link(row: int, column: int) -> int:
        sign = pattern.signs[row, column]
        return MASK[sign] | ZERO * ((row, column) in optional) if sign else ANY

    for row in range(pattern.size):
        columns = sorted(members(pattern.rows[row]), key=lambda column: column != row)
        yield Balance("row", row, tuple((k, link(row, k)) for k in columns), pressed.get(row, ZERO))
    for component in pattern.components:
        rows = members(component)
        if len(rows) == 1 and (rows[0], rows[0]) in pattern.signs and link(rows[0], rows[0]) == DOWN:
            continue  # its row says the same
        entering = [
            (place, source, link(row, source))
            for place, row in enumerate(rows)
            for source in members(pattern.rows[row] & ~component)
        ]
        entering += [(place, -1, pressed[row]) for place, row in enumerate(rows) if row in pressed]
        rise, fall = directions(pattern.part(component))
        # A stable system without a link is a limit of stable ones with it, so a sign can fade but not turn.
        fading = ZERO * any(component >> row & component >> column & 1 for row, column in optional)
        for place, row in enumerate(rows):
            terms = {row: DOWN, -1: ZERO}
            for entry, source, signs in entering:
                up, down = rise[place, entry], fall[place, entry]
                if up or down:
                    through = ANY if up and down else (UP if up else DOWN) | fading
                    terms[source] = PLUS[terms.get(source, ZERO)][TIMES[through][signs]]
            if (press := terms.pop(-1)) != ANY:
                yield Balance("component", row, tuple(terms.items()), press)
