"""One entry of -A^-1 times a press, as a short program: variables are eliminated one at a time.

Eliminating k gives each pair the net link A[i,j] + A[i,k] A[k,j] / s, where s is minus k's net self-effect.
The press is one more column. A cell is named when it is used, so each is written once.
"""

from __future__ import annotations

import math
import random
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

from loopanalysis.engine.bitsets import layers, members
from loopanalysis.engine.deciding.directions import positive_loop_sides
from loopanalysis.engine.matching import Minor, perfect_matching
from loopanalysis.engine.pattern import Cell, Pattern
from loopanalysis.exact import signum

_PRIME = 2**61 - 1
_LONGEST_FOLDED = 6  # symbols in a term


class Product(NamedTuple):
    """coefficient × factors / divisors. Each of those is a link's generator or an earlier sum."""

    coefficient: Fraction
    factors: tuple[int | Sum, ...] = ()
    divisors: tuple[int | Sum, ...] = ()

    @property
    def symbols(self) -> tuple[int | Sum, ...]:
        return self.factors + self.divisors


_ZERO = Product(Fraction(0))


@dataclass(eq=False, repr=False)
class Sum:
    """The net effect of `column` on `row`, or minus that for a `pivot`. The press is the last column."""

    row: int
    column: int
    terms: list[Product] = field(default_factory=list)
    through: Minor = Minor(0, 0)  # noqa: RUF009  # the equations used, and the variables solved for
    pivot: bool = False
    sign: int | None = None
    residue: int = 0  # its value at a random point, modulo a prime


def eliminate(
    pattern: Pattern, row: int, presses: Sequence[tuple[int, Fraction]], stable: bool
) -> tuple[list[Sum], Product, Product]:
    """The sums in order; the response as one product of them; and a product of open factors with its sign.

    The determinant must have a term. With `stable`, signs that hold only in stable systems count as proved.
    """
    pressed = {vertex for vertex, _ in presses}
    reached = {k for vertex in pressed for k in members(sum(layers(pattern.columns, vertex, -1)))}
    kept = reached.intersection(members(sum(layers(pattern.rows, row, -1))))
    if not kept:
        return [], _ZERO, _ZERO
    table = _Table(pattern, kept, presses, stable)
    while len(table.rows) > 1:
        table.eliminate(*table.best_pivot(row))
    ((last, cells),) = table.rows.items()
    if pattern.size not in cells:
        return [], _ZERO, _ZERO
    numerator, divisor = table.named(cells[pattern.size]), table.pivot(cells[row])
    response = Sum(last, row, [Product(Fraction(1), (numerator,), (divisor,))])
    *sums, _ = table.folded(_needed([*table.sums, response]))
    return sums, response.terms[0], table.open_part(response.terms[0], set(sums))


class _Table:
    """The cells that are left, and the sums that have been named so far."""

    def __init__(
        self, pattern: Pattern, kept: set[int], presses: Sequence[tuple[int, Fraction]], stable: bool
    ) -> None:
        self.pattern, self.stable = pattern, stable
        self.rows: dict[int, dict[int, Sum]] = {k: {} for k in sorted(kept)}
        self.columns: dict[int, set[int]] = {k: set() for k in (*kept, pattern.size)}
        self.sums: list[Sum] = []
        self._real = {pattern.generators[cell] for cell in pattern.unknown}
        self._component = {k: component for component in pattern.components for k in members(component)}
        self._pivots: dict[int, list[Sum]] = {}
        self._masks, self._gone = [0] * pattern.size, Minor(0, 0)
        given = {(k, pattern.size): Product(size) for k, size in presses}
        for cell, sign in pattern.signs.items():
            link = (pattern.generators[cell],) if cell in pattern.generators else ()
            given[cell] = Product(Fraction(sign or 1), link)
        rng = random.Random(0)
        for (i, j), term in given.items():
            if i in kept and j in self.columns:
                self.rows[i][j] = Sum(i, j, [term], residue=rng.randrange(1, _PRIME))
                self.columns[j].add(i)
                self._masks[i] |= 1 << j

    def best_pivot(self, spared: int) -> Cell:
        """The one that takes the fewest products: a net self-effect, or else a link within a component."""
        cells = [(k, k) for k, cells in self.rows.items() if k != spared and k in cells] or [
            (i, j)
            for i, cells in self.rows.items()
            for j in cells
            if j != spared and self._component[i] >> j & 1
        ]
        return min(cells, key=lambda cell: (len(self.rows[cell[0]]) - 1) * (len(self.columns[cell[1]]) - 1))

    def eliminate(self, row: int, column: int) -> None:
        causes = self.rows.pop(row)
        for j in causes:
            self.columns[j].remove(row)
        pivot = self.pivot(causes.pop(column))
        effects = [self.named(self.rows[i].pop(column)) for i in sorted(self.columns.pop(column))]
        self._gone = _union([self._gone, Minor(1 << row, 1 << column)])
        inverse = pow(pivot.residue, _PRIME - 2, _PRIME)
        for cause in map(self.named, causes.values()):
            for effect in effects:
                i, j = effect.row, cause.column
                cell = self.rows[i].setdefault(j, Sum(i, j))
                self.columns[j].add(i)
                cell.terms.append(Product(Fraction(1), (effect, cause), (pivot,)))
                used = cell.through, effect.through, cause.through, pivot.through
                cell.through = _union([*used, Minor(1 << row, 1 << column)])
                cell.residue = (cell.residue + effect.residue * cause.residue * inverse) % _PRIME
                # Without self-effects, terms can cancel. A cell is a ratio of minors, which settles it.
                if not cell.residue and not perfect_matching(
                    self._masks, _union([self._gone, Minor(1 << i, 1 << j)])
                ):
                    del self.rows[i][j]
                    self.columns[j].remove(i)

    def named(self, cell: Sum) -> Sum:
        cell.sign = self._shared_sign(cell.terms)
        self.sums.append(cell)
        return cell

    def pivot(self, cell: Sum) -> Sum:
        cell.terms = [term._replace(coefficient=-term.coefficient) for term in cell.terms]
        cell.pivot, cell.residue = True, -cell.residue
        component = self._component[cell.row]
        pivots = self._pivots.setdefault(component, [])
        pivots.append(self.named(cell))
        if self.stable and not cell.sign and all(earlier.sign for earlier in pivots[:-1]):
            if len(pivots) == component.bit_count():
                cell.sign = math.prod(earlier.sign or 1 for earlier in pivots[:-1]) * _stable_sign(pivots)
            elif all(p.row == p.column for p in pivots) and positive_loop_sides(self.pattern.part(component)):
                cell.sign = 1  # a ratio of principal minors of an M-matrix
        return cell

    def _shared_sign(self, terms: Iterable[Product]) -> int | None:
        signs = {math.prod(map(self._sign, term.symbols), start=signum(term.coefficient)) for term in terms}
        return signs.pop() or None if len(signs) == 1 else None

    def _sign(self, k: int | Sum) -> int:
        return k.sign or 0 if isinstance(k, Sum) else int(k not in self._real)

    def open_part(self, response: Product, written: set[Sum]) -> Product:
        """A sign times as few unproved factors as we can find that have the response's sign."""
        sign, powers = self._unproved(response, written)
        odd = {k for k, power in powers.items() if power % 2}
        squares = [k for k, power in powers.items() if power > 0 and k not in odd]
        for pivots in self._pivots.values() if self.stable else ():
            side, known = self._unproved(Product(Fraction(_stable_sign(pivots)), tuple(pivots)), written)
            # That product is positive, so we may multiply by it.
            traded = odd ^ {k for k, power in known.items() if power % 2}
            usable = all(p == 0 or (p > 0 and (k in written or k in self._real)) for k, p in known.items())
            if usable and len(traded) < len(odd):
                sign, odd = sign * side, traded
                powers.update(known)
        return Product(Fraction(sign), (*(k for k in powers if k in odd), *squares, *squares))

    def _unproved(self, term: Product, written: set[Sum]) -> tuple[int, Counter[int | Sum]]:
        """The sign of what is proved in a term, and the powers of the rest, with folded sums written out."""
        sign, powers, pending = signum(term.coefficient), Counter[int | Sum](), _powers(term)
        for k, power in pending:
            if own := self._sign(k):
                sign *= own
            elif isinstance(k, Sum) and k not in written and len(k.terms) == 1:
                sign *= signum(k.terms[0].coefficient)
                pending += [(inner, power * its) for inner, its in _powers(k.terms[0])]
            else:
                powers[k] += power
        return sign, powers

    def folded(self, sums: list[Sum]) -> list[Sum]:
        """Without the sums of one term that only rename, or that are used once and leave a short term."""
        uses = Counter(k for each in sums for term in each.terms for k in term.symbols)

        def folds(inner: Sum, length: int) -> bool:
            first, *others = inner.terms
            if others or inner.sign != self._shared_sign([first]):
                return False
            size = len(first.symbols)
            return size <= 1 or (uses[inner] == 1 and length + size - 1 <= _LONGEST_FOLDED)

        for each in sums:
            for place, term in enumerate(each.terms):
                coefficient, powers = term.coefficient, Counter[int | Sum]()
                length = len(term.symbols)
                for k, power in _powers(term):
                    if isinstance(k, Sum) and folds(k, length):
                        coefficient *= k.terms[0].coefficient ** power
                        length += len(k.terms[0].symbols) - 1
                        for inner, own in _powers(k.terms[0]):
                            powers[inner] += own * power
                    else:
                        powers[k] += power
                each.terms[place] = Product(coefficient, tuple(powers.elements()), (*(-powers).elements(),))
        return _needed(sums)


def _stable_sign(pivots: Sequence[Sum]) -> int:
    """That of the product of all a component's pivots. It is the determinant, but for the order of columns."""
    swaps = sum((p.row < q.row) != (p.column < q.column) for p, q in combinations(pivots, 2))
    return -1 if swaps % 2 else 1


def _powers(term: Product) -> list[tuple[int | Sum, int]]:
    return [(k, 1) for k in term.factors] + [(k, -1) for k in term.divisors]


def _union(minors: Iterable[Minor]) -> Minor:
    rows = columns = 0
    for minor in minors:
        rows, columns = rows | minor.rows, columns | minor.columns
    return Minor(rows, columns)


def _needed(sums: list[Sum]) -> list[Sum]:
    """The last sum, and those that it rests on."""
    needed: set[int | Sum] = {sums[-1]}
    for each in reversed(sums):
        if each in needed:
            needed.update(k for term in each.terms for k in term.symbols)
    return [each for each in sums if each in needed]
