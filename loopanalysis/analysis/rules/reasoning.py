"""What all questions about one press share: the facts, the solver and the witnesses."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any

from loopanalysis.analysis.core.provisos import stable_systems, with_uncertain_links
from loopanalysis.analysis.deciding.response_decisions import Column, ResponseJudge
from loopanalysis.engine.bitsets import layers, members
from loopanalysis.engine.deciding.construction import Arrival
from loopanalysis.engine.deciding.directions import directions
from loopanalysis.engine.deciding.witnesses import Point
from loopanalysis.engine.pattern import Pattern, pattern_of
from loopanalysis.engine.rules.balances import DOWN, MASK, UP, ZERO, Balance, balances, known_sign
from loopanalysis.engine.rules.reasoner import Reasoner
from loopanalysis.engine.rules.witnesses import Witnesses
from loopanalysis.errors import LoopAnalysisError, QueryError
from loopanalysis.model import Model, Variable

if TYPE_CHECKING:
    import pandas
    import sympy

Wanted = Mapping[Any, int]  # a sign for each variable or output, by name or number

SIGN_SECONDS, WITNESS_SECONDS = 0.5, 2.0  # predicted, at an effort of 1


class Reasoning:
    """With `any_choice`, its proofs hold whichever uncertain links are present. The judge then assumes nothing.

    `seconds` is for the search for proofs of single signs that structure does not give.
    """

    def __init__(
        self, judge: ResponseJudge, column: Column, seconds: float, any_choice: bool = False
    ) -> None:
        self.judge, self.column, self.seconds, self.any_choice = judge, tuple(column), seconds, any_choice
        self.model, self.effort = judge.model, judge.prover.effort
        self.pattern = outer_pattern(self.model)
        self.presses = tuple((self.model.nodes.index(name), size) for name, size in column)
        self.why_undecided = judge.prover.why_none_stable

    @cached_property
    def reasoner(self) -> Reasoner:
        """A model with no stable system gets no facts, and so no proofs."""
        return Reasoner(self.pattern.size, () if self.why_undecided else self._facts(), self.effort)

    def _facts(self) -> Iterable[Balance]:
        links, judge, (rise, fall) = self.model.all_links, self.judge, directions(self.pattern)
        optional = {
            cell for cell, k in self.pattern.generators.items() if self.any_choice and links[k].uncertain
        }
        yield from balances(self.pattern, self.presses, optional)
        judge.verdicts([self.column], self.seconds)
        for vertex in range(self.pattern.size):
            if (sign := judge.proved_sign(vertex, self.column)) is not None:
                fading = bool(optional) and judge.needs_uncertain_links(vertex, self.column)
                yield known_sign(vertex, MASK[sign] | ZERO * fading)
            elif not any(rise[vertex, k] or fall[vertex, k] for k, _ in self.presses):
                yield known_sign(vertex, ZERO)

    @cached_property
    def _witnesses(self) -> Witnesses:
        return Witnesses(self.pattern, self.judge.prover.systems, self.presses, self.reasoner)

    def witness(self, wanted: Sequence[Arrival], seconds: float, hints: Any = ()) -> Point | None:
        if self.why_undecided:
            return None
        point = self._witnesses.find(wanted, seconds, hints)
        # Where strengths are rounded, the rounding may be all that gives a response its sign.
        return None if any(self.judge.in_doubt(vertex, self.column) for vertex, _ in wanted) else point

    @cached_property
    def nearest_first(self) -> list[int]:
        """The variables and outputs, by their distance from the press."""
        pattern = self.pattern
        steps = (enumerate(layers(pattern.columns, k, pattern.everything)) for k, _ in self.presses)
        reached = sorted((far, k) for each in steps for far, layer in each for k in members(layer))
        order = dict.fromkeys([*(k for _, k in reached), *range(pattern.size)])
        return [k for k in order if self.model.nodes[k] not in self.model.inputs]

    @property
    def scope(self) -> str:
        """The systems that its proofs cover."""
        systems = stable_systems(self.model, bool(self.judge.prover.assumptions))
        if self.any_choice:
            return f"{systems}, with any choice of the uncertain links"
        return systems + with_uncertain_links(self.model)

    def named(self, signs: Iterable[Arrival]) -> dict[str, int]:
        return {self.model.nodes[vertex]: sign for vertex, sign in signs}


def outer_pattern(model: Model) -> Pattern:
    return pattern_of(model, outer=model.nodes != model.variables)


def vertex_of(model: Model, variable: Variable) -> int:
    if (name := model.node(variable)) in model.inputs:
        raise QueryError(f"{name!r} is an input, which can be pressed but has no response")
    return model.nodes.index(name)


def arrivals_of(model: Model, signs: Wanted) -> list[Arrival]:
    if not isinstance(signs, Mapping) or any(
        isinstance(s, bool) or s not in (1, -1, 0) for s in signs.values()
    ):
        raise QueryError(f"responses are given as {{variable: sign}}, with signs 1, -1 or 0, not {signs!r}")
    return [(vertex_of(model, variable), int(sign)) for variable, sign in signs.items()]


def strengths_at(model: Model, point: Sequence[Fraction]) -> dict[sympy.Symbol, sympy.Rational]:
    import sympy

    symbols = (model.symbol(link.source, link.target) for link in model.all_links)
    return dict(zip(symbols, map(sympy.Rational, point), strict=True))


def frame(columns: str, rows: Iterable[Sequence[Any]]) -> pandas.DataFrame:
    try:
        import pandas
    except ImportError:
        raise LoopAnalysisError("to_pandas needs pandas: pip install pandas") from None
    return pandas.DataFrame(list(rows), columns=columns.split())


_VERBS = {
    UP: "rises",
    DOWN: "falls",
    ZERO: "does not change",
    UP | ZERO: "does not fall",
    DOWN | ZERO: "does not rise",
    UP | DOWN: "changes",
}


def verb_of(signs: Iterable[int]) -> str:
    """For a response that has one of these signs."""
    return _VERBS[sum(MASK[sign] for sign in signs)]


def response_in_words(model: Model, vertex: int, signs: int) -> str:
    return f"{name_in_words(model, vertex)} {_VERBS[signs]}"


def name_in_words(model: Model, vertex: int) -> str:
    name = model.nodes[vertex]
    return f"variable {name}" if name.isdecimal() else name
