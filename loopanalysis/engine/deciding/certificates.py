"""Proofs that a polynomial is positive wherever some others are, and some assumptions hold.

A certificate is an identity:

    multiplier × polynomial = Σ factor × premise + Σ (larger - smaller) + remainder

The multiplier, each factor and the remainder have positive terms alone, and the assumptions make each
`larger` term at least its `smaller` one. A linear program finds the coefficients. Its columns are a
monomial times the polynomial or a premise, and each round adds those that best cover what is left.
"""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from loopanalysis.engine.algebra.polynomials import Monomial, Term
from loopanalysis.engine.deciding.region import Consequence, Exponents, Region, exponents_of

Sum = tuple[tuple[Fraction, Monomial], ...]

_COLUMNS_IN_A_ROUND = 40
_MOST_ROWS = 12_000
_MOST_PRICED = 3_000_000  # terms looked up in one round
_MOST_PAIRS = 20_000
_TOLERANCE = 1e-7


@dataclass(frozen=True)
class Outweighing:
    """`larger` is at least `smaller`, or above it if the reason is strict."""

    larger: tuple[Fraction, Monomial]
    smaller: tuple[Fraction, Monomial]
    reason: Consequence


@dataclass(frozen=True)
class Certificate:
    multiplier: Sum
    factors: tuple[tuple[int, Sum], ...]  # by the premise's place
    outweighings: tuple[Outweighing, ...]
    remainder: Sum

    @property
    def strict(self) -> bool:
        """Whether it shows the polynomial to be above 0, and not just at least 0."""
        return bool(self.factors or self.remainder) or any(pair.reason.strict for pair in self.outweighings)


def checked(
    terms: Sequence[Term],
    premises: Sequence[Sequence[Term]],
    region: Region,
    multiplier: Sum,
    factors: tuple[tuple[int, Sum], ...] = (),
    outweighings: tuple[Outweighing, ...] = (),
) -> Certificate | None:
    """The certificate with these parts, if exact arithmetic bears it out. Every proof comes through here."""
    parts = [multiplier, *(factor for _, factor in factors)]
    if not all(part and all(size > 0 for size, _ in part) for part in parts):
        return None
    left: dict[Monomial, Fraction] = defaultdict(Fraction)
    for sign, part, others in [(1, multiplier, terms), *((-1, factor, premises[k]) for k, factor in factors)]:
        for size, monomial in part:
            for other_size, other in others:
                left[tuple(sorted(monomial + other))] += sign * size * other_size
    for pair in outweighings:
        (big, larger), (small, smaller) = pair.larger, pair.smaller
        if (
            pair.reason != region.consequence(exponents_of(larger, smaller))
            or not 0 < small <= big * pair.reason.bound
        ):
            return None
        left[larger] -= big
        left[smaller] += small
    if any(size < 0 for size in left.values()):
        return None
    return Certificate(
        multiplier, factors, outweighings, tuple((size, m) for m, size in left.items() if size)
    )


class _Column(NamedTuple):
    """A monomial times the polynomial (source 0), or times minus a premise."""

    source: int
    shift: Exponents


def find(
    terms: Sequence[Term], premises: Sequence[Sequence[Term]], region: Region, rounds: int
) -> Certificate | None:
    """A certificate for `terms`; with no rounds, one that needs the assumptions alone."""
    search = _Search(terms, premises, region)
    for done in range(rounds + 1):
        shortfall, prices = search.shortfall()
        if shortfall < _TOLERANCE and (certificate := search.certificate()):
            return certificate
        if done == rounds or not premises or not search.widen(prices):
            break
    return None


class _Search:
    """Monomials are rows, known by a hash that is linear in their exponents, so that products are sums."""

    def __init__(self, terms: Sequence[Term], premises: Sequence[Sequence[Term]], region: Region) -> None:
        self.terms, self.premises, self.region = terms, premises, region
        self.sources = [terms, *([(-size, monomial) for size, monomial in premise] for premise in premises)]
        self.salts = np.random.default_rng(0).integers(1, 2**50, region.size).tolist()
        self.sizes = [np.array([float(size) for size, _ in source]) for source in self.sources]
        self.hashes = [
            np.array([sum(self.salts[k] for k in m) for _, m in source]) for source in self.sources
        ]
        self.rows: dict[int, int] = {}
        self.monomials: list[Exponents] = []
        self.columns: dict[tuple[int, int], _Column] = {}
        self.cells: list[tuple[list[int], Any]] = []
        self.pairs: list[tuple[int, int, Consequence]] = []
        self._add(0, 0, ())

    def _add(self, source: int, key: int, shift: Exponents) -> None:
        self.columns[source, key] = _Column(source, shift)
        places = []
        for (_, monomial), own in zip(self.sources[source], self.hashes[source].tolist(), strict=True):
            if key + own not in self.rows:
                self.rows[key + own] = len(self.monomials)
                self.monomials.append(_times(shift, exponents_of(monomial)))
            places.append(self.rows[key + own])
        self.cells.append((places, self.sizes[source]))

    def _pair_up(self) -> None:
        """The pairs of rows in which the assumptions let one that has a surplus cover one that has a debt."""
        self.pairs = []
        if not self.region.constraints:
            return
        groups: dict[Exponents, tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
        for owed in (False, True):
            for row in sorted(
                {
                    r
                    for places, sizes in self.cells
                    for r, s in zip(places, sizes, strict=True)
                    if (s < 0) == owed
                }
            ):
                untouched = tuple(
                    factor for factor in self.monomials[row] if factor[0] not in self.region.generators
                )
                groups[untouched][owed].append(row)
        candidates = ((a, b) for surplus, debts in groups.values() for a in surplus for b in debts if a != b)
        for (larger, smaller), _ in zip(candidates, range(_MOST_PAIRS), strict=False):
            if reason := self.region.consequence(_times(self.monomials[larger], self.monomials[smaller], -1)):
                self.pairs.append((larger, smaller, reason))

    def _matrix(self) -> Any:
        from scipy.sparse import csc_array

        cells = self.cells + [([a, b], [-1.0, float(reason.bound)]) for a, b, reason in self.pairs]
        starts = np.cumsum([0, *(len(places) for places, _ in cells)])
        values, places = (
            np.concatenate([sizes for _, sizes in cells]),
            np.concatenate([rows for rows, _ in cells]),
        )
        return csc_array((values, places, starts), shape=(len(self.monomials), len(cells)))

    def shortfall(self) -> tuple[float, Any]:
        """How much of the negative terms stays uncovered at best, and what covering each row is worth."""
        from scipy.optimize import linprog
        from scipy.sparse import eye_array, hstack

        self._pair_up()
        matrix = self._matrix()
        rows, columns = matrix.shape
        bounds = [(1, 1)] + [(0, None)] * (columns + rows - 1)
        cost = np.concatenate([np.zeros(columns), np.ones(rows)])
        result = linprog(cost, A_ub=-hstack([matrix, eye_array(rows)]), b_ub=np.zeros(rows), bounds=bounds)
        return (result.fun, -result.ineqlin.marginals) if result.status == 0 else (math.inf, np.zeros(rows))

    def widen(self, prices: Any) -> bool:
        """Add the columns that cover most of what is dear, and that bring in the fewest new debts."""
        known = np.fromiter(self.rows, dtype=np.int64)
        order = np.argsort(known)
        ranked, ranked_prices = known[order], prices[order]
        dear = np.argsort(-prices, kind="stable")[: (prices > _TOLERANCE).sum()]
        offers = []
        for source, (sizes, hashes) in enumerate(zip(self.sizes, self.hashes, strict=True)):
            good = np.flatnonzero(sizes > 0)
            rows = dear[: max(_MOST_PRICED // len(self.sources) // max(len(good) * len(sizes), 1), 1)]
            keys, first = np.unique(known[rows, None] - hashes[good], return_index=True)
            wanted = keys[:, None] + hashes
            places = np.minimum(np.searchsorted(ranked, wanted), len(ranked) - 1)
            present = ranked[places] == wanted
            gains = np.where(present, ranked_prices[places], 0) @ sizes
            debts = ~present @ np.maximum(-sizes, 0)
            scores = np.where(gains > _TOLERANCE, gains / (debts + 0.5), 0) + 1e-3 * present.mean(axis=1)
            for k in np.argsort(-scores, kind="stable")[: 3 * _COLUMNS_IN_A_ROUND]:
                if (source, int(keys[k])) not in self.columns:
                    row, term = divmod(first[k], len(good))
                    offers.append((-scores[k], source, int(keys[k]), rows[row], good[term]))
        before = len(self.columns)
        for _, source, key, row, term in sorted(offers)[:_COLUMNS_IN_A_ROUND]:
            if len(self.rows) + len(self.sources[source]) <= _MOST_ROWS:
                self._add(
                    source, key, _times(self.monomials[row], exponents_of(self.sources[source][term][1]), -1)
                )
        return len(self.columns) > before

    def certificate(self) -> Certificate | None:
        """The shortest solution, made exact. If that shows only "at least 0", one with something to spare."""
        from scipy.optimize import linprog
        from scipy.sparse import vstack

        matrix = self._matrix()
        cost = np.array([len(places) for places, _ in self.cells] + [1.0] * len(self.pairs))
        strict = [source > 0 for source, _ in self.columns] + [reason.strict for _, _, reason in self.pairs]
        limits = -vstack([matrix, [matrix.sum(axis=0) + np.array(strict)]])
        found = None
        for spare in (0.0, 0.01):
            floor = np.append(np.zeros(matrix.shape[0]), -spare)
            result = linprog(cost, A_ub=limits, b_ub=floor, bounds=[(1, 1)] + [(0, None)] * (len(cost) - 1))
            for largest in (12, 1000, 10**6) if result.status == 0 else ():
                if exact := self._exact([Fraction(x).limit_denominator(largest) for x in result.x]):
                    if exact.strict:
                        return exact
                    found = exact
        return found

    def _exact(self, weights: Sequence[Fraction]) -> Certificate | None:
        columns = [
            (weight, column) for weight, column in zip(weights, self.columns.values(), strict=False) if weight
        ]
        pairs = [
            (weight, *pair)
            for weight, pair in zip(weights[len(self.columns) :], self.pairs, strict=True)
            if weight
        ]
        # Multiply through by whatever any monomial divides by.
        lift: Counter[int] = Counter()
        for shift in [column.shift for _, column in columns] + [
            self.monomials[r] for pair in pairs for r in pair[1:3]
        ]:
            lift |= Counter({k: -power for k, power in shift})

        def lifted(shift: Exponents) -> Monomial:
            return _monomial(_times(shift, tuple(lift.items())))

        sums: dict[int, list[tuple[Fraction, Monomial]]] = defaultdict(list)
        for weight, column in columns:
            sums[column.source].append((weight, lifted(column.shift)))
        outweighings = tuple(
            Outweighing(
                (weight, lifted(self.monomials[a])),
                (weight * reason.bound, lifted(self.monomials[b])),
                reason,
            )
            for weight, a, b, reason in pairs
        )
        factors = tuple((source - 1, tuple(part)) for source, part in sorted(sums.items()) if source)
        return checked(self.terms, self.premises, self.region, tuple(sums[0]), factors, outweighings)


def _times(left: Exponents, right: Exponents, power: int = 1) -> Exponents:
    total = dict(left)
    for k, own in right:
        total[k] = total.get(k, 0) + power * own
    return tuple(sorted((k, own) for k, own in total.items() if own))


def _monomial(exponents: Iterable[tuple[int, int]]) -> Monomial:
    return tuple(k for k, power in exponents for _ in range(power))
