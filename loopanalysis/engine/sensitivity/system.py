"""A stable rational matrix, with the work that all of its cells share."""

from __future__ import annotations

from functools import cached_property
from typing import Any

from flint import fmpq_mat

from loopanalysis.engine.bitsets import members
from loopanalysis.engine.pattern import Cell, Pattern
from loopanalysis.engine.sensitivity.crossings import ACCURACY, Crossings, Limit
from loopanalysis.engine.sensitivity.rank_one import Inverse


class System:
    def __init__(self, pattern: Pattern, matrix: Any) -> None:
        self.pattern, self.matrix = pattern, matrix
        self._crossings: dict[int, Crossings] = {}

    @cached_property
    def inverse(self) -> Inverse:
        return Inverse(self.matrix)

    def limits(self, cell: Cell) -> dict[int, list[Limit]]:
        """For each direction, the nearest error at which a cell is 0 or an eigenvalue has the real part 0.

        There is none where the range is unbounded, and several where they agree to the last bit computed.
        """
        found = [Limit(-self.matrix[cell], "sign")] if cell in self.pattern.signs else []
        if own := self.inverse[cell[::-1]]:
            found.append(Limit(-1 / own, "singular"))
        found += self._oscillations(cell)
        sides = {side: _contenders([k for k in found if k.direction == side]) for side in (-1, 1)}
        for limit in (*sides[-1], *sides[1]):
            limit.narrow(ACCURACY)
        return {side: _contenders(limits) for side, limits in sides.items()}

    @cached_property
    def empty_cells(self) -> list[Cell]:
        places = range(self.pattern.size)
        return [(i, j) for i in places for j in places if (i, j) not in self.pattern.signs]

    @cached_property
    def _of_empty_cells(self) -> Crossings:
        """A new link may join components, so it takes the whole matrix."""
        return Crossings(self.matrix, self.empty_cells)

    def _oscillations(self, cell: Cell) -> list[Limit]:
        """A link moves only the eigenvalues of its own component, and one between components moves none."""
        if cell not in self.pattern.signs:
            return list(self._of_empty_cells.oscillations(cell))
        component = next(part for part in self.pattern.components if part >> cell[0] & 1)
        if not component >> cell[1] & 1:
            return []
        inside = members(component)
        if component not in self._crossings:
            block = fmpq_mat([[self.matrix[i, j] for j in inside] for i in inside])
            self._crossings[component] = Crossings(block, list(self.pattern.part(component).signs))
        return list(self._crossings[component].oscillations((inside.index(cell[0]), inside.index(cell[1]))))


def nearest(limits: list[Limit]) -> tuple[Any, Any, str]:
    """An enclosure of the size of the nearest limit, and its cause. Of equal rationals, the first counts."""
    first = min((limit for limit in limits if limit.is_rational()), key=lambda k: k.low, default=None)
    nearer = [k for k in limits if not k.is_rational() and (first is None or not k.exceeds(first.low))]
    if first and not nearer:
        return first.low, first.high, first.cause
    return min(limit.low for limit in nearer), min(limit.high for limit in nearer), nearer[0].cause


def _contenders(limits: list[Limit]) -> list[Limit]:
    return [limit for limit in limits if all(limit.low <= other.high for other in limits)]
