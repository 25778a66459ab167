"""The errors in one entry of a stable matrix that put a pair of eigenvalues on the imaginary axis.

Adding ε to A[k,l] turns the characteristic polynomial p into p - ε q, where q = adj(sI - A)[l,k]. So iω is
an eigenvalue exactly when 1/ε = q(iω) / p(iω), which must be real. Such ε are roots of Δ_(n-1)(ε), but
that determinant is never expanded: one polynomial in ω² of degree below n finds them.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import Any

from flint import arb_poly, ctx, fmpq_poly, fmpz_mat, fmpz_poly

from loopanalysis.engine.pattern import Cell
from loopanalysis.engine.sensitivity.balls import ends
from loopanalysis.engine.sensitivity.roots import Root, positive_roots, sign_changes

ACCURACY = 64  # bits, relative, of an enclosure that is handed out
_ROUGH = 4


class Limit:
    """An error that ends a range. Its size lies between `low` and `high`."""

    def __init__(self, value: Any, cause: str) -> None:
        self.cause, self.direction = cause, 1 if value > 0 else -1
        self.low = self.high = abs(value)

    def narrow(self, accuracy: int) -> None:
        """Bring `low` and `high` within this many bits of each other."""

    def is_rational(self) -> bool:
        """If so, `low` and `high` are equal from then on."""
        return True

    def exceeds(self, size: Any) -> bool:
        """Whether it lies beyond an error of this rational size. The answer is exact."""
        accuracy = ACCURACY
        while self.low <= size <= self.high and not self.is_rational():
            self.narrow(accuracy := 2 * accuracy)
        return bool(self.low > size)


class _Oscillation(Limit):
    """The quotient of two polynomials at a root of a third. Most are not the nearest limit, and stay rough."""

    def __init__(self, top: Any, bottom: Any, vanishing: Any, root: Root) -> None:
        self.cause, self._top, self._bottom, self._vanishing = "oscillation", top, bottom, vanishing
        self._root, self._accuracy = root, 0.0
        self._rational: bool | None = None
        self.narrow(_ROUGH)

    def narrow(self, accuracy: int) -> None:
        bits = accuracy + 8
        while self._accuracy < accuracy:
            with ctx.workprec(bits + 64):
                self._root.narrow(bits)
                place = self._root.ball()
                value = arb_poly(self._top)(place) / arb_poly(self._bottom)(place)
            if value.is_finite() and value.rel_accuracy_bits() >= accuracy:
                self._accuracy, self.direction = accuracy, 1 if value > 0 else -1
                self.low, self.high = sorted(map(abs, ends(value)))
            bits += bits // 2

    def is_rational(self) -> bool:
        """It is, exactly when top and bottom are proportional modulo the root's minimal polynomial."""
        if self._rational is None:
            minimal = next(f for f, _ in self._vanishing.factor()[1] if self._root.belongs_to(f))
            above, below = (fmpq_poly(part) % fmpq_poly(minimal) for part in (self._top, self._bottom))
            value = above[below.degree()] / below[below.degree()]
            self._rational = bool(above == below * value)
            if self._rational:
                self.low = self.high = abs(value)
                self._accuracy = math.inf
        return self._rational


class Crossings:
    """What the cells of one stable matrix share: n products of matrices give q for them all."""

    def __init__(self, matrix: Any, cells: Sequence[Cell]) -> None:
        whole, self._scale = matrix.numer_denom()
        characteristic = whole.charpoly().coeffs()
        self._even, self._odd = _on_axis(characteristic)
        self._modulus = self._even**2 + (self._odd**2).left_shift(1)
        self._cofactors = _cofactors(whole, characteristic, cells)

    def oscillations(self, cell: Cell) -> Iterator[Limit]:
        """Every error in this cell at which there is an eigenvalue iω with ω > 0."""
        even, odd = _on_axis(self._cofactors[cell])
        imaginary = odd * self._even - even * self._odd
        if not sign_changes(imaginary):
            return
        real = (even * self._even + (odd * self._odd).left_shift(1)) * self._scale
        # Drop repeated roots, those at which q is 0 and so ε infinite, and the root at 0.
        simple = imaginary // imaginary.gcd(imaginary.derivative())
        simple //= simple.gcd(real.left_shift(1))
        yield from (_Oscillation(self._modulus, real, simple, root) for root in positive_roots(simple))


def _on_axis(coefficients: Sequence[Any]) -> tuple[Any, Any]:
    """The polynomials E and O with f(iω) = E(ω²) + iω O(ω²)."""
    turned = [-value if power & 2 else value for power, value in enumerate(coefficients)]
    return fmpz_poly(turned[::2]), fmpz_poly(turned[1::2])


def _cofactors(matrix: Any, characteristic: Sequence[Any], cells: Sequence[Cell]) -> dict[Cell, list[Any]]:
    """The coefficients of q for each cell, lowest first, by the recurrence of Faddeev and LeVerrier."""
    size = matrix.nrows()
    term, found = fmpz_mat(size, size), {cell: list[Any]() for cell in cells}
    for coefficient in characteristic[:0:-1]:
        term = matrix * term
        for k in range(size):
            term[k, k] += coefficient
        for (row, column), values in found.items():
            values.append(term[column, row])
    return {cell: values[::-1] for cell, values in found.items()}
