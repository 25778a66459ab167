"""Marks for the net values that a proof contradicts.

A net value is that of the system whose strengths are all equal. Where that system is not stable, or breaks an
assumption, the net may be 0 or have the reverse of the sign that every stable system has.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cached_property
from typing import Any

from loopanalysis.analysis.core.cycles import Path
from loopanalysis.analysis.core.provisos import stable_systems, with_uncertain_links
from loopanalysis.analysis.core.table import Mark, Marks
from loopanalysis.analysis.deciding.response_decisions import ResponseJudge
from loopanalysis.analysis.predictions.correlations import Correlation
from loopanalysis.analysis.predictions.life_expectancy import LifeChange
from loopanalysis.analysis.predictions.responses import Response
from loopanalysis.engine.counting.net import net_adjoint
from loopanalysis.engine.deciding.factors import OpenFactors, without_fixed_factors
from loopanalysis.engine.pattern import pattern_of
from loopanalysis.engine.rational import is_stable_at
from loopanalysis.errors import ModelError
from loopanalysis.exact import signum
from loopanalysis.model import Model

_SECONDS_FOR_A_PRINTOUT = 3.0
_DOUBTFUL = Mark("doubtful", "§", "it rests on a net value that a proof overrules, so do not trust its sign")


class Overruling:
    """Sets the net values of one model beside what its judge proves."""

    def __init__(self, judge: ResponseJudge, budget: float = _SECONDS_FOR_A_PRINTOUT) -> None:
        self._judge, self._budget, self._model = judge, budget, judge.model

    @cached_property
    def adjoint(self) -> Marks:
        """For the table of each variable's response to each."""
        columns = [((name, Fraction(1)),) for name in self._model.variables]
        if self._nets_are_possible:
            return [[None] * len(columns)] * len(columns)
        self._judge.verdicts(columns, self._budget)
        return [
            [
                self._against(net, self._judge.proved_sign(i, presses))
                for net, presses in zip(row, columns, strict=True)
            ]
            for i, row in enumerate(net_adjoint(pattern_of(self._model)))
        ]

    def table(self, entries: Iterable[Iterable[Any]]) -> Marks:
        return [list(map(self.mark, row)) for row in entries]

    def mark(self, entry: Any) -> Mark | None:
        """For a response, a correlation or a change in life expectancy."""
        if self._nets_are_possible or entry.net is None:
            return None
        if isinstance(entry, Response):
            return self._against(entry.net, self._proved(entry))
        if isinstance(entry, Correlation):
            parts = entry.first, entry.second
            first, second = map(self._proved, parts)
            proved = 0 if 0 in (first, second) else first and second and first * second
            return self._derived(entry.net, proved, parts)
        return self._life(entry) if isinstance(entry, LifeChange) else None

    def path(self, path: Path, response: Response) -> Mark | None:
        """For the share of a response that takes one path."""
        if self._nets_are_possible or path.net is None or not path._minor.sign:
            return None
        product = path._minor._replace(sign=path._minor.sign * (path.sign or 0))
        return self._derived(
            path.net, _sign_of(without_fixed_factors(path._frame.pattern, product)), [response]
        )

    def _life(self, entry: LifeChange) -> Mark | None:
        if entry.absolute == 0 or self._plain(entry):
            return None
        names, press = self._model.variables, ((entry.to, Fraction(1)),)
        causes = [Response(self._model, names[k], press, budget=entry.budget) for k in entry._causes]
        pattern, product = entry._determinant()
        changed = 1 << entry._row | 1 << entry._column
        proved = _sign_of(without_fixed_factors(pattern, product, pattern_of(self._model), changed))
        if proved is None and (signs := set(map(self._proved, causes)) - {0}) in ({1}, {-1}):
            proved = -(signs.pop() or 0)
        return self._derived(entry.net, proved, causes)

    def _plain(self, entry: LifeChange) -> bool:
        """Whether all its terms agree, which spares a large table most of its factoring."""
        return entry.exact and abs(entry.net or 0) == entry.absolute

    def _derived(self, net: Any, proved: int | None, parts: Sequence[Response]) -> Mark | None:
        if proved is not None:
            return self._against(net, proved)
        return _DOUBTFUL if any(map(self.mark, parts)) else None

    def _proved(self, response: Response) -> int | None:
        self._judge.verdicts([response.presses], self._budget / len(self._model.variables))
        return self._judge.proved_sign(response._row, response.presses)

    def _against(self, net: int | Fraction | None, proved: int | None) -> Mark | None:
        if net is None or proved is None or signum(net) == proved:
            return None
        return self._marks[0] if net else self._marks[1]

    @cached_property
    def _marks(self) -> tuple[Mark, Mark]:
        systems = stable_systems(self._model, bool(self._judge.prover.assumptions))
        systems += with_uncertain_links(self._model)
        return (
            Mark("overruled", "†", f"the net sign is proved wrong for {systems}"),
            Mark("settled", "‡", f"the net is 0, yet one sign is proved for {systems}"),
        )

    @cached_property
    def _nets_are_possible(self) -> bool:
        """Whether nothing can be marked: no system is stable, or that of equal strengths is itself a witness."""
        prover, pattern = self._judge.prover, pattern_of(self._model)
        ones = (Fraction(1),) * len(self._model.all_links)
        return (not prover.assumptions and is_stable_at(pattern, ones)) or bool(prover.why_none_stable)


def adjoint_marks(model: Model) -> Marks:
    with suppress(ModelError):  # assumptions that contradict each other prove nothing
        return Overruling(ResponseJudge(model, model.assumptions)).adjoint
    return []


def entry_marks(entries: Sequence[Sequence[Any]]) -> Marks:
    if entries and entries[0] and isinstance(first := entries[0][0], Response | Correlation | LifeChange):
        with suppress(ModelError):
            return Overruling(ResponseJudge(first.model, first.model.assumptions)).table(entries)
    return [[None] * len(row) for row in entries]


def _sign_of(factors: OpenFactors) -> int | None:
    return None if factors.blocks else factors.sign
