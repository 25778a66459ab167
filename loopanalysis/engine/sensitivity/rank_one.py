"""The signs of an inverse when one entry of the matrix is in error (Sherman and Morrison).

With C = A^-1, adding ε to A[k,l] turns C[i,j] into C[i,j] (1 - ε u) / (1 + ε C[l,k]), where the rate u is
C[i,k] C[l,j] / C[i,j] - C[l,k]. So the entry passes through 0 at ε = 1/u, and nowhere else.
Entries are numbered row by row from 0. Floats decide only what their error bounds allow.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from itertools import groupby, pairwise
from typing import Any

import numpy as np
from flint import fmpq

from loopanalysis.engine.pattern import Cell
from loopanalysis.engine.sensitivity.balls import ratio, rounded
from loopanalysis.engine.sensitivity.crossings import Limit

# A rate takes a few roundings of 1e-16. One that cancels further than this is computed exactly,
# so none is off by more than about 1e-11 of itself, and two that are _CLOSE are compared exactly.
_CANCELLED = 1e-4
_CLOSE = 1e-10
_SAFE = 1e90  # three such factors neither overflow nor underflow


class Inverse:
    """A^-1 as integers over one positive denominator, with its floats and its signs."""

    def __init__(self, matrix: Any) -> None:
        whole, denominator = matrix.inv().numer_denom()
        self.size: int = matrix.nrows()
        # At a few hundred bits, Python's integers multiply several times faster than FLINT's wrappers.
        self.denominator, entries = int(denominator), list(map(int, whole.entries()))
        self.numerators = np.array(entries, dtype=object).reshape(self.size, -1)
        self.floats = np.array([ratio(value, self.denominator) for value in entries]).reshape(self.size, -1)
        self.signs = np.sign(self.floats).astype(np.int8)
        sizes = np.abs(self.floats)
        self.extreme = (sizes > _SAFE) | ((sizes < 1 / _SAFE) & (sizes > 0))

    def __getitem__(self, cell: Cell) -> Any:
        return fmpq(self.numerators[cell], self.denominator)


class RankOneUpdate:
    """The inverse as a function of the error in one cell. Each question costs O(n²)."""

    def __init__(self, inverse: Inverse, cell: Cell) -> None:
        self._inverse, (self._row, self._column) = inverse, cell
        signs = inverse.signs
        self._own_sign = int(signs[self._column, self._row])
        pulls = signs[:, self._row, None] * signs[self._column]
        self._pulls = (pulls * signs).ravel()  # the sign of u + C[l,k]
        # These are 0 only because their terms cancel, so any error at all gives them a sign.
        self.balanced = np.flatnonzero((pulls != 0) & (signs == 0))

    @cached_property
    def rates(self) -> Any:
        """Each entry's u, with its sign exact; 0 where the entry is 0."""
        inverse, row, column = self._inverse, self._row, self._column
        floats, extreme = inverse.floats, inverse.extreme
        with np.errstate(all="ignore"):
            rates = floats[:, row, None] * floats[column] / floats - floats[column, row]
        doubtful = np.abs(rates) < _CANCELLED * abs(floats[column, row])
        doubtful |= extreme | extreme[:, row, None] | extreme[column] | extreme[column, row]
        still = inverse.signs == 0
        still[column] = still[:, row] = True
        rates[still] = 0
        if len(entries := np.flatnonzero(doubtful & ~still)):
            bottoms = inverse.numerators.ravel()[entries] * inverse.denominator
            rates.ravel()[entries] = list(map(ratio, self._minors(entries), bottoms))
        return rates.ravel()

    def zero_of(self, entry: int) -> Any:
        """The error at which an entry is 0, exactly. Its rate must not be 0."""
        numerators, (i, j) = self._inverse.numerators, divmod(entry, self._inverse.size)
        pull = numerators[i, self._row] * numerators[self._column, j]
        minor = pull - numerators[i, j] * numerators[self._column, self._row]
        return fmpq(numerators[i, j] * self._inverse.denominator, minor) if numerators[i, j] else fmpq(0)

    def switched(self, error: Any) -> Any:
        """The entries whose sign differs at a rational error, which must leave the matrix regular."""
        if not error:
            return np.zeros(0, dtype=int)
        inverse = self._inverse
        entries = np.flatnonzero(inverse.signs)
        values = inverse.numerators.ravel()[entries] * (inverse.denominator * int(error.q))
        values -= self._minors(entries) * int(error.p)
        turn = 1 if 1 + error * inverse[self._column, self._row] > 0 else -1
        signs = (values > 0).astype(int) - (values < 0)
        return np.union1d(entries[turn * signs != inverse.signs.ravel()[entries]], self.balanced)

    def limiting_count(self, direction: int) -> int:
        """How many entries have another sign at every error that is large enough, in one direction."""
        crossed, past_pole = direction * self.rates > 0, direction * self._own_sign < 0
        return int(((crossed != past_pole) & (self._inverse.signs.ravel() != 0)).sum()) + len(self.balanced)

    def steps(self, direction: int, limits: Sequence[Limit]) -> list[list[int]]:
        """The entries that reach 0 before any of the limits, the pole among them; grouped by where, nearest first."""
        least = max((rounded(1 / limit.high) for limit in limits), default=0.0)
        rates = direction * self.rates
        entries = np.flatnonzero((rates > least * (1 - _CLOSE)) & (direction * self._pulls > 0))
        if not len(entries):
            return []
        groups = self._grouped(entries[np.argsort(-rates[entries], kind="stable")], rates)
        while groups and rates[groups[-1][0]] <= least * (1 + _CLOSE):
            size = abs(self.zero_of(groups[-1][0]))
            if all(limit.exceeds(size) for limit in limits):
                break
            groups.pop()
        return groups

    def places(self, entries: Sequence[int]) -> Any:
        """Where entries reach 0, in floating point."""
        return 1 / self.rates[entries]

    def _grouped(self, entries: Any, rates: Any) -> list[list[int]]:
        """Split entries, which their floats have sorted, into those with exactly the same rate."""
        ordered = rates[entries]
        apart = ordered[1:] < ordered[:-1] * (1 - _CLOSE)
        if apart.all():
            return entries[:, None].tolist()
        first, second = entries[:-1][~apart], entries[1:][~apart]
        values = self._inverse.numerators.ravel()
        unequal = self._products(first) * values[second] != self._products(second) * values[first]
        mixed, listed = set(first[unequal].tolist()), entries.tolist()
        bounds = [0, *(np.flatnonzero(apart) + 1).tolist(), len(listed)]
        runs = [listed[start:end] for start, end in pairwise(bounds)]
        if not mixed:
            return runs
        return [group for run in runs for group in ([run] if mixed.isdisjoint(run) else self._exactly(run))]

    def _exactly(self, entries: Sequence[int]) -> list[list[int]]:
        ordered = sorted((abs(self.zero_of(entry)), entry) for entry in entries)
        return [[entry for _, entry in group] for _, group in groupby(ordered, key=lambda pair: pair[0])]

    def _products(self, entries: Any) -> Any:
        numerators, (rows, columns) = self._inverse.numerators, np.divmod(entries, self._inverse.size)
        return numerators[rows, self._row] * numerators[self._column, columns]

    def _minors(self, entries: Any) -> Any:
        numerators = self._inverse.numerators
        return self._products(entries) - numerators.ravel()[entries] * numerators[self._column, self._row]
