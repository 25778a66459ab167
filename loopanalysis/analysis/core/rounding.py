"""Whether a sign could be the work of rounding, where the strengths stand for irrational numbers."""

from __future__ import annotations

import random
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

import flint

from loopanalysis.analysis.core.known_strengths import known_strengths
from loopanalysis.dynamics.derivation import derivation_of
from loopanalysis.dynamics.points import DIGITS, PRECISION, ball
from loopanalysis.engine import rational
from loopanalysis.engine.counting.hurwitz import hurwitz_rows
from loopanalysis.engine.pattern import Pattern, cached_on_pattern, pattern_of
from loopanalysis.errors import QueryError
from loopanalysis.model import Model

TOO_NEAR = "too near 0 for rounded strengths to show its sign"


class RoundingError(QueryError):
    """A sign that was asked for may come from the rounding of the strengths alone."""


def is_rounded(model: Model) -> bool:
    """Whether the strengths stand for numbers that may be irrational."""
    derivation = derivation_of(model)
    return bool(derivation and not derivation.exact)


class Rounded:
    """All matrices within the rounding of one. A quantity is in doubt if it could be 0 among them.

    Cycles that cancel at irrational strengths leave a trace once those are rounded, and the trace has a sign.
    """

    def __init__(self, matrix: Any) -> None:
        with flint.ctx.workprec(PRECISION):
            self._matrix = flint.arb_mat(matrix) * flint.arb(1, 10.0 ** (1 - DIGITS))

    def doubts_response(self, row: int, presses: Sequence[tuple[int, Fraction]]) -> bool:
        with flint.ctx.workprec(PRECISION):
            return _may_be_zero(sum(ball(size) * self._inverse[row, column] for column, size in presses))

    def doubts_feedback(self, level: int) -> bool:
        return _may_be_zero(self._coefficients[level])

    def doubts_hurwitz(self, order: int) -> bool:
        # Laid out by number, from 1, since a row leaves out what is not known to differ from 0.
        places = hurwitz_rows(range(1, len(self._coefficients) + 1), order)
        with flint.ctx.workprec(PRECISION):
            minor = flint.arb_mat(order, order)
            for i, row in enumerate(places):
                for j, place in row:
                    minor[i, j] = self._coefficients[place - 1]
            return _may_be_zero(minor.det())

    @cached_property
    def _inverse(self) -> Any:
        with flint.ctx.workprec(PRECISION):
            return self._matrix.inv(nonstop=True)

    @cached_property
    def _coefficients(self) -> list[Any]:
        with flint.ctx.workprec(PRECISION):
            return self._matrix.charpoly().coeffs()[::-1]


@cached_on_pattern
def rounded_at(pattern: Pattern, strengths: tuple[Fraction, ...]) -> Rounded:
    return Rounded(rational.matrix_at(pattern, strengths))


def rounded_at_known(model: Model, pattern: Pattern) -> Rounded | None:
    """At the model's own strengths, if they are rounded and fill the feedback.

    Links of inputs and outputs may lack a strength. They get unrelated ones, at which only rounding cancels.
    """
    known = known_strengths(model)
    if not is_rounded(model) or not known.keys() >= set(pattern_of(model).generators.values()):
        return None
    spare = random.Random(0)
    strengths = (known.get(k) or Fraction(spare.uniform(1, 2)) for k in range(len(model.all_links)))
    return rounded_at(pattern, tuple(strengths))


def on_the_edge(matrix: Any) -> bool:
    """Whether rounding could be what makes an exact matrix stable, or what makes it unstable."""
    margin = min((abs(value) for value in matrix.entries() if value), default=flint.fmpq(0)) / 10 ** (
        DIGITS // 2
    )
    shift = flint.fmpq_mat(matrix.nrows(), matrix.nrows())
    for k in range(matrix.nrows()):
        shift[k, k] = margin
    return rational.is_stable(matrix - shift) and not rational.is_stable(matrix + shift)


def _may_be_zero(value: Any) -> bool:
    return not (value > 0 or value < 0)
