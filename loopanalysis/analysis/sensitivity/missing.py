"""Errors in topology: the switches that a link would cause, if the model wrongly lacks it."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from loopanalysis.analysis.core.frames import Records
from loopanalysis.analysis.sensitivity.links import LinkSensitivity, Prediction, Step
from loopanalysis.engine.work import tracked
from loopanalysis.errors import QueryError
from loopanalysis.wording import plural


@dataclass(frozen=True, repr=False, eq=False)
class MissingLink(LinkSensitivity):
    """An entry of A that is 0. The error is the new link itself, of either sign, and only stability limits it."""

    @property
    def appearing(self) -> tuple[Prediction, ...]:
        """The predictions of no change that the link, however weak, gives a sign. They are the step at 0."""
        return self.named(self.update.balanced.tolist())

    def first_reversal(self, sign: int) -> Step | None:
        """The weakest admissible link of this sign that reverses a prediction."""
        steps = [step for step in self.steps if sign * float(step) > 0]
        return steps[0 if sign > 0 else -1] if steps else None

    @cached_property
    def weakest_reversal(self) -> Fraction | None:
        """The entry, of either sign, that is nearest to 0 among those that reverse a prediction."""
        return min(
            (step.epsilon for sign in (-1, 1) if (step := self.first_reversal(sign))), key=abs, default=None
        )

    @cached_property
    def limiting_count(self) -> int:
        raise QueryError(
            f"the model lacks {self.link}, so it has no sign to keep; give switches() a large error of either sign"
        )

    def __repr__(self) -> str:
        low, high = self.interval
        return (
            f"<{self.link}, which the model lacks: entries from {low:.7g} to {high:.7g} keep it stable, "
            f"with {plural(len(self.steps), 'step')}>"
        )


def ranked(links: Collection[MissingLink]) -> Records[MissingLink]:
    """Those that reverse nothing come last, by how many predictions of no change they would move."""

    def rank(link: MissingLink) -> tuple[bool, Fraction, int]:
        least = link.weakest_reversal
        return least is None, abs(least or Fraction(0)), -len(link.update.balanced)

    ranks = {link: rank(link) for link in tracked(links, "Missing links", len(links))}
    return Records(sorted(ranks, key=ranks.__getitem__), "link.source link.target weakest_reversal interval")
