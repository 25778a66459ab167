"""The errors in two links at which one prediction switches (Theorem 3.9, Fig. 6)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from flint import fmpq_mat

from loopanalysis.analysis.sensitivity.links import LinkSensitivity
from loopanalysis.engine import rational
from loopanalysis.engine.pattern import Cell
from loopanalysis.engine.sensitivity.balls import rounded
from loopanalysis.engine.sensitivity.joint import stable_points
from loopanalysis.engine.sensitivity.system import System
from loopanalysis.errors import QueryError
from loopanalysis.exact import exact_number, fraction, to_flint

if TYPE_CHECKING:
    import sympy


class Bilinear(NamedTuple):
    """constant + first ε1 + second ε2 + both ε1 ε2."""

    constant: Fraction
    first: Fraction
    second: Fraction
    both: Fraction

    def at(self, first: Any, second: Any) -> Any:
        return self.constant + self.first * first + self.second * second + self.both * first * second


@dataclass(frozen=True, repr=False, eq=False)
class SwitchRegion:
    """With errors in two links, the response of `of` to `to` is its own value times `numerator / denominator`.

    The denominator is the determinant of A over its own value, and so is positive wherever the system is stable.
    Where the response is 0 without errors, the numerator has no constant, and is not divided by the response.
    """

    first: LinkSensitivity
    second: LinkSensitivity
    of: str
    to: str
    numerator: Bilinear
    denominator: Bilinear
    _system: System

    @cached_property
    def symbols(self) -> tuple[sympy.Symbol, ...]:
        """The two errors, as real SymPy symbols."""
        import sympy

        cells = self.first.cell, self.second.cell
        return tuple(sympy.Symbol(f"epsilon_{{{i + 1},{j + 1}}}", real=True) for i, j in cells)

    @cached_property
    def expr(self) -> Any:
        """A SymPy inequality that holds exactly where the sign differs, among regular matrices."""
        import sympy

        top, bottom = (sympy.S(form.at(*self.symbols)) for form in (self.numerator, self.denominator))
        return sympy.Le(top * bottom, 0) if self.numerator.constant else sympy.Ne(top, 0)

    def switches(self, first: float | Fraction, second: float | Fraction) -> bool:
        """Whether the prediction has another sign at these two errors, exactly."""
        errors = exact_number(first), exact_number(second)
        if None in errors:
            raise QueryError(f"errors are finite numbers, not {first!r} and {second!r}")
        top, bottom = self.numerator.at(*errors), self.denominator.at(*errors)
        if not bottom:
            raise QueryError(f"the errors {first} and {second} make the matrix singular")
        return bool(top * bottom <= 0 if self.numerator.constant else top)

    def stable(self, errors: Sequence[tuple[float, float]]) -> list[bool]:
        """Whether the system is stable at each pair of errors, with the strengths rounded to floats."""
        links, pattern = self.first.model.links, self._system.pattern
        if not (self.first.strength and self.second.strength):
            return [self._is_stable(pair) for pair in errors]
        points = np.tile([float(link.strength or 0) for link in links], (len(errors), 1))
        for link, values in zip((self.first, self.second), np.reshape(errors, (-1, 2)).T, strict=True):
            points[:, pattern.generators[link.cell]] += values if link.strength > 0 else -values
        return stable_points(pattern, points).tolist()

    def _is_stable(self, errors: tuple[float, float]) -> bool:
        """A missing link has no place in the pattern, so this takes the matrix itself."""
        matrix = fmpq_mat(self._system.matrix)
        for link, error in zip((self.first, self.second), errors, strict=True):
            matrix[link.cell] += to_flint(Fraction(error))
        return rational.is_stable(matrix)

    def __repr__(self) -> str:
        first, second = (f"ε[{i + 1},{j + 1}]" for i, j in (self.first.cell, self.second.cell))
        factors = ("", f" {first}", f" {second}", f" {first} {second}")
        top, bottom = (
            " ".join(f"{rounded(v):+.6g}{name}" for v, name in zip(form, factors, strict=True) if v).lstrip(
                "+"
            )
            for form in (self.numerator, self.denominator)
        )
        where = f"where ({top}) ({bottom}) <= 0" if self.numerator.constant else f"where {top} is not 0"
        return f"The response of {self.of} to {self.to} switches {where if top else 'nowhere'}"


def switch_region(
    system: System, first: LinkSensitivity, second: LinkSensitivity, entry: Cell
) -> SwitchRegion:
    """Woodbury's identity gives both forms from minors of the inverse, so the cost is constant."""
    if first is second:
        raise QueryError(f"a switch region needs two links, and both are {first.link}")
    inverse = system.inverse

    def minor(cells: Sequence[Cell]) -> Fraction:
        rows = [[inverse[left[1], right[0]] for right in cells] for left in cells]
        return fraction(fmpq_mat(rows).det()) if cells else Fraction(1)

    subsets = [[], [first.cell], [second.cell], [first.cell, second.cell]]
    top = [minor([entry[::-1], *cells]) for cells in subsets]
    numerator = Bilinear(*(value / (top[0] or -1) for value in top))
    of, to = (first.model.variables[k] for k in entry)
    return SwitchRegion(first, second, of, to, numerator, Bilinear(*map(minor, subsets)), system)
