"""The search for stable systems in which a response rises or falls. What it finds for one response serves all."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np

from loopanalysis.analysis.deciding.prover import Prover
from loopanalysis.engine.algebra.polynomials import Poly, terms_of
from loopanalysis.engine.deciding import construction
from loopanalysis.engine.deciding.witnesses import Point
from loopanalysis.engine.floating import inverses, matrices_at
from loopanalysis.engine.pattern import Pattern
from loopanalysis.engine.rational import matrix_at
from loopanalysis.exact import signum, to_flint

_MOST_CELLS = 10_000_000  # in the inverses of all the samples
_MOST_SLOWED = 12  # points of each kind, for one sign of one response


class Entry(NamedTuple):
    """A response in the engine's terms: its row, and the column and size of each press."""

    row: int
    presses: tuple[tuple[int, Fraction], ...]


class Witnesses:
    def __init__(self, prover: Prover, pattern: Pattern) -> None:
        self._prover, self._systems, self._pattern = prover, prover.systems, pattern
        self._found: dict[Point, Any] = {}  # a positive multiple of -A^-1 at each, exactly
        self._paths: dict[Any, set[construction.Arrival]] = {}

    def on_paths(self, presses: construction.Presses) -> set[construction.Arrival]:
        """Each row and sign that a path shows to be possible. Such a witness is built when it is asked for."""
        if presses not in self._paths:
            usable = self._prover.weak_links_are_stable
            self._paths[presses] = set(construction.signed_paths(self._pattern, presses) if usable else ())
        return self._paths[presses]

    def shown(self, entry: Entry, sign: int) -> bool:
        return (entry.row, sign) in self.on_paths(entry.presses) or self._known(entry, sign) is not None

    def point(self, entry: Entry, sign: int) -> Point:
        """A witness, checked exactly, for a sign that is `shown`."""
        on_path = (entry.row, sign) in self.on_paths(entry.presses)
        if not on_path and (known := self._known(entry, sign)) is not None:
            return known
        points = construction.along_path(self._pattern, entry.presses, (entry.row, sign))
        return next(point for point in points if self._gives(entry, sign, point))

    def plain_point(self, entry: Entry, sign: int) -> Point:
        return self._systems.simplified(self.point(entry, sign), partial(self._gives, entry, sign))

    def sign_at(self, entry: Entry, point: Point) -> int:
        """The exact sign of a response in a stable system, which is kept as a witness for the others."""
        if point not in self._found:
            self._found[point] = -matrix_at(self._pattern, point).inv().numer_denom()[0]
        return _sign(entry, self._found[point])

    def sample(self, entry: Entry, sign: int) -> bool:
        points, effects = self._stable
        return self._check(entry, sign, points[sign * _values(entry, effects) > 0])

    def construct(self, entry: Entry, sign: int) -> bool:
        """Take systems that give the sign, stable or not, and slow some of their variables until they are."""
        most = max(int(_MOST_SLOWED * self._prover.effort), 1)
        for points in self._giving(entry, sign):
            for point in points[:most]:
                slowed = construction.slowed(self._systems.pattern, point)
                if slowed is not None and self._check(entry, sign, self._looking(entry, sign, slowed[None])):
                    return True
        return False

    def climb(self, entry: Entry, sign: int, polynomial: Poly) -> bool:
        """Search from the stable samples for a point where a polynomial with the response's sign has this one."""
        batches = self._systems.towards_positive(terms_of(sign * polynomial), stable=True)
        return any(self._check(entry, sign, points) for points in batches)

    def _giving(self, entry: Entry, sign: int) -> Iterator[Any]:
        for points, effects in (self._stable, self._regular):
            values = sign * _values(entry, effects)
            moved = construction.turned(self._pattern, points[values < 0], effects[values < 0], *entry)
            yield self._looking(entry, sign, np.concatenate([points[values > 0][:50], moved[:50]]))

    def _looking(self, entry: Entry, sign: int, points: Any) -> Any:
        """Those that are in the region, and give the sign clearly in floating point."""
        logs, inside = self._systems.region.project(np.log(np.abs(points)))
        points = (np.exp(logs) * np.sign(points))[inside]
        effects = -inverses(matrices_at(self._pattern, points))
        return points[sign * _values(entry, effects) > 0]

    def _check(self, entry: Entry, sign: int, points: Any) -> bool:
        point = self._systems.exact(points, partial(self._gives, entry, sign))
        return point is not None and self.sign_at(entry, point) == sign

    def _gives(self, entry: Entry, sign: int, point: Point) -> bool:
        """Unlike `sign_at`, this solves for one press alone and keeps nothing."""
        matrix = matrix_at(self._pattern, point)
        press = type(matrix)(self._pattern.size, 1)
        for column, size in entry.presses:
            press[column, 0] = to_flint(size)
        return self._systems.is_stable(point) and sign * matrix.solve(press)[entry.row, 0] < 0

    def _known(self, entry: Entry, sign: int) -> Point | None:
        return next((point for point, effects in self._found.items() if _sign(entry, effects) == sign), None)

    @cached_property
    def _stable(self) -> tuple[Any, Any]:
        return self._with_effects(self._systems.stable_samples)

    @cached_property
    def _regular(self) -> tuple[Any, Any]:
        """The samples whose components all have negative overall feedback, as stable ones do."""
        points = self._systems.samples
        for part in self._systems.pattern.parts:
            points = points[np.linalg.slogdet(-matrices_at(part, points))[0] > 0]
        return self._with_effects(points)

    def _with_effects(self, points: Any) -> tuple[Any, Any]:
        points = points[: max(_MOST_CELLS // self._pattern.size**2, 1)]
        return points, -inverses(matrices_at(self._pattern, points))


def _values(entry: Entry, effects: Any) -> Any:
    return sum(float(size) * effects[:, entry.row, column] for column, size in entry.presses)


def _sign(entry: Entry, effects: Any) -> int:
    if len(entry.presses) == 1:
        ((column, size),) = entry.presses
        return signum(effects[entry.row, column]) * signum(size.numerator)
    return signum(sum(size * int(effects[entry.row, column]) for column, size in entry.presses))
