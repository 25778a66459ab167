"""The papers' three tables: the adjoint, the numbers of terms and the weights."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from loopanalysis.analysis.core.table import Table as Values
from loopanalysis.reporting.common import methods
from loopanalysis.reporting.common.cells import (
    Json,
    marked_cells,
    marks_json,
    records_of,
    weight_cell,
    weight_key,
)
from loopanalysis.reporting.common.maths import bracketed, count, estimate, letter, row
from loopanalysis.reporting.common.references import Reference
from loopanalysis.reporting.document import Answer, Block, Cell, Matrix, Paragraph, bold, sentences
from loopanalysis.reporting.section import Section
from loopanalysis.reporting.sections.signs import prediction_answers, signs_on_screen
from loopanalysis.wording import plural, say, some_of, span

_MOST_WITHOUT_A_MAP = 12
_DIGITS_IN_A_CELL = 6


class PredictionsSection(Section):
    title = "Predictions"

    def blocks(self) -> Iterator[Block]:
        # The table of signs is the better overview.
        left_out = ["signed-weights", *["predictions"] * (not self.options.sections_chosen)]
        return (b for b in self.extras() if not (isinstance(b, Matrix) and b.name in left_out))

    def extras(self) -> Iterator[Block]:
        result, marks = self.findings.predictions, self.findings.overruling.adjoint
        net, absolute, exact = result.adjoint.values, result.absolute.values, result.exact
        inexact = "" if exact else bold("Estimated." if result.absolute_interval else "Not counted.")
        labels, names = self.notation.labels(self.model.variables), self.model.variables

        def matrix(name: str, caption: str, cell: Callable[[int, int], Cell], values: Values[Any]) -> Matrix:
            corner = "response of row to press on column" + " (estimated)" * (not exact and name != "adjoint")
            marked = marked_cells(names, names, marks) if name != "absolute" else []
            return Matrix(name, caption, labels, labels, cell, records_of(values, corner), marks=marked)

        def weight(i: int, j: int, as_map: bool = False) -> Cell:
            return weight_cell(net[i][j], absolute[i][j], exact, marks[i][j], as_map)

        def terms(i: int, j: int) -> Cell:
            return Cell(count(absolute[i][j], _DIGITS_IN_A_CELL) if exact else estimate(absolute[i][j]))

        yield Paragraph(
            say(
                "Each response is a sum of cycles, some positive and some negative: the adjoint gives their net "
                "number, {} their total, and the weight {} the size of the first over the second. Read a press down "
                "its column. In published simulations, a weight above 0.5 gave the right sign about nine times in "
                "ten, or more; but net values are those of the system whose strengths are all equal, and only a "
                "proof or a simulation shows what other stable systems do. {}",
                letter("T"),
                letter("W"),
                sentences(methods.stable_only(self.findings), self._predictability),
            )
        )
        if len(names) > _MOST_WITHOUT_A_MAP:
            opening = "The net sign of each row's response to a press on each column."
            overview = matrix(
                "predictions",
                sentences(opening, inexact, weight_key("cycles", False)),
                partial(weight, as_map=True),
                result.signed_weights,
            )
            yield replace(overview, as_map=True)
        yield matrix(
            "adjoint",
            say(
                "The adjoint {} of the sign matrix: positive less negative cycles, in the response of each row to a "
                "press on each column.",
                row(span("function", "adj"), bracketed(letter("-A"))),
            ),
            lambda i, j: Cell(count(net[i][j], _DIGITS_IN_A_CELL), mark=marks[i][j]),
            result.adjoint,
        )
        opening = say("Absolute feedback {}: the number of cycles.", letter("T"))
        yield matrix("absolute", sentences(opening, inexact), terms, result.absolute)
        opening = say("Weighted predictions {}, each after its net sign.", letter("W"))
        for name, values in (("weights", result.weights), ("signed-weights", result.signed_weights)):
            yield matrix(name, sentences(opening, inexact, weight_key("cycles")), weight, values)

    def json(self) -> Json:
        result, names = self.findings.predictions, self.model.variables
        intervals = {
            "absolute_interval": result.absolute_interval,
            "weights_interval": result.weights_interval,
        }
        return {
            "adjoint": result.adjoint.values,
            "absolute": result.absolute.values,
            "weights": result.weights.values,
            "signed_weights": result.signed_weights.values,
            "marks": marks_json(marked_cells(names, names, self.findings.overruling.adjoint)),
            "structural_zeros": result.structural_zeros,
            "exact": result.exact,
            "predictability": result.predictability,
            **{
                key: ends and {"low": ends[0].values, "high": ends[1].values}
                for key, ends in intervals.items()
            },
        }

    def answers(self) -> Iterator[Answer]:
        return prediction_answers(self.findings)

    @property
    def _predictability(self) -> str:
        result = self.findings.predictions
        if result.predictability is None:
            return ""
        share = f"{'about ' * (not result.exact)}{result.predictability:.0%}"
        zeros = (
            f"; {100 * result.structural_zeros:.0f} of those points come from responses that have no cycles"
        )
        return f"Predictability, the share of weights above 0.5, is {share}{zeros * bool(result.structural_zeros)}."

    def screen(self) -> Iterator[Block]:
        return signs_on_screen(self.findings)

    def notes(self) -> Iterator[str]:
        yield from methods.misleading(self.findings)
        counts = Counter(mark.name for row in self.findings.overruling.adjoint for mark in row if mark)
        said = [
            *[f"overrule {plural(counts['overruled'], 'net sign')}"] * bool(counts["overruled"]),
            *[f"settle {plural(counts['settled'], 'response')} whose net is 0"] * bool(counts["settled"]),
        ]
        if said:
            yield f"In the adjoint, proofs {some_of(said)}. The tables mark each."
        yield from methods.inexact(self.findings)

    def methods(self) -> Iterator[str | Reference]:
        yield from methods.counting(self.findings)
        yield from methods.grading(self.findings)


SECTION = PredictionsSection
