"""One link in error: how far it may go, and which predictions switch on the way."""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from loopanalysis.analysis.core.frames import Records
from loopanalysis.engine.pattern import Cell
from loopanalysis.engine.sensitivity.balls import rounded
from loopanalysis.engine.sensitivity.crossings import Limit
from loopanalysis.engine.sensitivity.rank_one import RankOneUpdate
from loopanalysis.engine.sensitivity.system import System, nearest
from loopanalysis.errors import QueryError
from loopanalysis.exact import exact_number, fraction, to_flint
from loopanalysis.model import Link, Model, link_in_words
from loopanalysis.wording import plural

Prediction = tuple[str, str]  # the response of the first to a press on the second


@dataclass(frozen=True, repr=False)
class End:
    """An end of an admissible interval, proved to lie between `low` and `high`.

    They are equal where it is rational, and else agree to 18 digits. The `cause` is "sign" where the link
    reaches 0, "singular" where an eigenvalue does, and "oscillation" where a pair reaches the imaginary axis.
    """

    low: Fraction
    high: Fraction
    cause: str

    @property
    def exact(self) -> Fraction | None:
        """The end itself; None if it is irrational."""
        return self.low if self.low == self.high else None

    def __float__(self) -> float:
        return rounded(self.low)

    def __repr__(self) -> str:
        return f"{float(self):.7g} ({self.cause})"


class Step:
    """An error at which some predictions switch. They stay switched from there to the end of the interval.

    `switches` is NS from this step to the next one outwards. `float(step)` has about 11 digits.
    """

    # A large model has tens of thousands, and a frozen dataclass takes longer to make than a step to find.
    __slots__ = ("_link", "_place", "entries", "switches")

    def __init__(self, switches: int, entries: list[int], place: float, link: LinkSensitivity) -> None:
        self.switches, self._place, self._link = switches, place, link
        self.entries = entries  # of the inverse, row by row from 0

    @property
    def epsilon(self) -> Fraction:
        return fraction(self._link.update.zero_of(self.entries[0]))

    @property
    def predictions(self) -> tuple[Prediction, ...]:
        return self._link.named(sorted(self.entries))

    def __float__(self) -> float:
        return self._place

    def __repr__(self) -> str:
        return f"<Step at {self._place:.7g}: {len(self.entries)} more, {self.switches} in all>"


@dataclass(frozen=True, repr=False, eq=False)
class LinkSensitivity:
    """What an error ε, added to one entry of A, does to the signs of the predictions."""

    model: Model
    link: Link
    cell: Cell
    _system: System

    @cached_property
    def strength(self) -> Fraction:
        """The entry of A, with its sign."""
        return fraction(self._system.matrix[self.cell])

    @cached_property
    def ends(self) -> tuple[End | None, End | None]:
        """The ends of the open interval round 0 that keeps the link's sign and stability; None if unbounded."""
        return self._end(-1), self._end(1)

    @cached_property
    def interval(self) -> tuple[float, float]:
        """The admissible interval in floats, with infinity where it has no end."""
        below, above = (
            rounded(min(limit.low for limit in limits)) if limits else math.inf
            for limits in (self._limits[-1], self._limits[1])
        )
        return -below, above

    @cached_property
    def steps(self) -> Records[Step]:
        """The steps of NS inside the admissible interval, in rising order.

        A step at 0 holds the predictions that are 0 because their terms cancel. Any error but 0 switches them.
        """
        balanced = self.update.balanced.tolist()
        at_zero = [Step(len(balanced), balanced, 0.0, self)] if balanced else []
        return Records(
            (*reversed(self._steps(-1)), *at_zero, *self._steps(1)), "epsilon switches predictions"
        )

    @property
    def first_step(self) -> Step | None:
        """The smallest admissible error that switches any prediction."""
        below = [step for step in self.steps if float(step) < 0][-1:]
        above = [step for step in self.steps if float(step) >= 0][:1]
        return min(below + above, key=lambda step: abs(step.epsilon), default=None)

    def switched(self, epsilon: float | Fraction) -> tuple[Prediction, ...]:
        """The predictions whose sign differs at this error, admissible or not. A decimal is read as written."""
        value = exact_number(epsilon)
        if value is None:
            raise QueryError(f"an error is a finite number, not {epsilon!r}")
        if to_flint(value) * self._system.inverse[self.cell[::-1]] == -1:
            raise QueryError(f"an error of {epsilon} in {self.link} makes the matrix singular")
        return self.named(self.update.switched(to_flint(value)).tolist())

    def switches(self, epsilon: float | Fraction) -> int:
        """NS(ε): how many predictions have another sign at this error (Eq. 3.5)."""
        return len(self.switched(epsilon))

    @cached_property
    def limiting_count(self) -> int:
        """NS once the link has grown without bound, whether or not the system stays stable (Corollary 3.5)."""
        return self.update.limiting_count(1 if self.strength > 0 else -1)

    @property
    def limiting_switches(self) -> float:
        return self.limiting_count / len(self.model.variables) ** 2

    @cached_property
    def update(self) -> RankOneUpdate:
        return RankOneUpdate(self._system.inverse, self.cell)

    def named(self, entries: list[int]) -> tuple[Prediction, ...]:
        names = self.model.variables
        return tuple((names[entry // len(names)], names[entry % len(names)]) for entry in entries)

    @cached_property
    def _limits(self) -> dict[int, list[Limit]]:
        return self._system.limits(self.cell)

    def _end(self, direction: int) -> End | None:
        if not self._limits[direction]:
            return None
        near, far, cause = nearest(self._limits[direction])
        low, high = (near, far) if direction > 0 else (-far, -near)
        return End(fraction(low), fraction(high), cause)

    def _steps(self, direction: int) -> list[Step]:
        groups = self.update.steps(direction, self._limits[direction])
        places = self.update.places([group[0] for group in groups]).tolist()
        steps, count = [], len(self.update.balanced)
        for group, place in zip(groups, places, strict=True):
            count += len(group)
            steps.append(Step(count, group, place, self))
        return steps

    def __repr__(self) -> str:
        low, high = self.interval
        return (
            f"<{link_in_words(self.link)} ({float(self.strength):g}): errors from {low:.7g} to {high:.7g} "
            f"are admissible, with {plural(len(self.steps), 'step')}>"
        )
