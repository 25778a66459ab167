"""The chance that a net sign is right, and which variables move together."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property, partial
from itertools import chain

from loopanalysis.analysis.predictions.correlations import Correlations, correlations
from loopanalysis.analysis.predictions.sign_chance import SignChance, sign_chance
from loopanalysis.reporting.common import methods, references
from loopanalysis.reporting.common.cells import (
    MOST_COLUMNS,
    Json,
    effect_matrices,
    effects_json,
    entries_of,
    marked_cells,
    marks_json,
    share_text,
    weight_cell,
)
from loopanalysis.reporting.common.maths import letter, number, strong
from loopanalysis.reporting.common.notation import phrase
from loopanalysis.reporting.common.references import Reference
from loopanalysis.reporting.document import TINT, Block, Cell, Matrix, Paragraph, bold, left_out, sentences
from loopanalysis.reporting.section import Section
from loopanalysis.wording import plural, say

_LIKELY = 0.9


class ReliabilitySection(Section):
    title = "Reliability"

    @cached_property
    def _chances(self) -> SignChance:
        return sign_chance(self.model, budget=self.options.budget)

    @cached_property
    def _correlations(self) -> list[Correlations]:
        """For each press that was asked for, or else for the first variable."""
        pressed = self.findings.pressed or self.model.variables[:1]
        return [correlations(self.model, to, budget=self.options.budget) for to in pressed]

    def blocks(self) -> Iterator[Block]:
        chances, small = self._chances, len(self.model.variables) < MOST_COLUMNS
        yield Paragraph(
            sentences(
                say(
                    "The chance that a net sign is right grows with its weight {} and its number of cycles {}. The "
                    "chances here are {}, from a fit to simulations of other models (Hosack et al.\xa02008).",
                    letter("W"),
                    letter("T"),
                    bold("empirical estimates"),
                ),
                methods.stable_only(self.findings),
                ""
                if chances.exact
                else bold(
                    "The counts behind them are past the budget, so they are estimated too, or left out."
                ),
            )
        )
        if chances.inflated_entries:
            yield Paragraph(
                sentences(
                    bold(f"Inflated: {plural(chances.inflated_entries, 'chance')}."),
                    "With very many cycles the fit tends to 1, however low the weight. Judge those responses by "
                    "their weights, or by simulation.",
                )
            )
        yield self._matrix(as_map=not small)
        if not small and not self.findings.pressed:
            yield Paragraph(left_out("correlations between responses. --press gives them for one press."))
            return
        yield Paragraph(
            say(
                "A correlation is the product of two responses to one press: {} where the two variables move together, "
                "and {} where they move apart. A pattern seen in the field may so point to what was pressed. --press "
                "chooses the press.",
                number("+"),
                number("-"),
            )
        )
        for place, table in enumerate(self._correlations, 1):
            subject = f"Correlations between responses to a press on {phrase(table.to)}"
            matrix, *_ = effect_matrices(
                f"correlations-{place}",
                subject,
                table.rows,
                table.columns,
                entries_of(table),
                self.findings,
                across="Variable",
            )
            yield replace(matrix, cell=partial(_off_diagonal, matrix.cell))

    def _matrix(self, as_map: bool) -> Matrix:
        chances, counts, marks = self._chances, self.findings.predictions, self.findings.overruling.adjoint
        names = self.model.variables

        def cell(i: int, j: int) -> Cell:
            net, mean, inflated = (
                counts.adjoint.values[i][j],
                chances.mean.values[i][j],
                chances.inflated.values[i][j],
            )
            plain = weight_cell(net, counts.absolute.values[i][j], counts.exact, marks[i][j])
            if not plain.sign or mean == 1:
                return plain
            figures = (
                number(f"{plain.symbol}\u2009{share_text(mean)}"),
                number(share_text(chances.bound.values[i][j])),
            )
            high = (mean or 0) > _LIKELY and not inflated and not plain.mark
            text = say("{} ({})" + "*" * inflated, strong(figures[0]) if high else figures[0], figures[1])
            return replace(plain, text=text, shade=TINT * (high and as_map), doubtful=inflated)

        caption = sentences(
            "The net sign of each row's response to a press on each column,",
            say("by the mean chance that it is right; --json gives each mean and its bound.")
            if as_map
            else "and the mean chance that it is right, with its lower 95% bound in brackets.",
            f"Dark: all cycles agree. {'Faint' if as_map else 'Bold'}: a chance above {_LIKELY}.",
            "±: the cycles cancel. A dot: no cycles.",
            f"{'Grey' if as_map else 'A star'}: inflated." * bool(chances.inflated_entries),
        )
        values = (
            (of, to, *(table.values[i][j] for table in (chances.mean, chances.bound, chances.inflated)))
            for i, of in enumerate(names)
            for j, to in enumerate(names)
        )
        records, labels = (
            chain([("response", "press", "mean", "bound", "inflated")], values),
            self.notation.labels(names),
        )
        return Matrix(
            "sign-chance",
            caption,
            labels,
            labels,
            cell,
            records,
            as_map,
            marks=marked_cells(names, names, marks),
        )

    def json(self) -> Json:
        chances, names = self._chances, self.model.variables
        return {
            "sign_chance": {
                "empirical": True,
                "mean": chances.mean.values,
                "bound": chances.bound.values,
                "inflated": chances.inflated.values,
                "marks": marks_json(marked_cells(names, names, self.findings.overruling.adjoint)),
                "exact": chances.exact,
            },
            "correlations": [
                {"to": table.to, "signs": table.signs.values, **effects_json(table, self.findings)}
                for table in self._correlations
            ],
        }

    def notes(self) -> Iterator[str]:
        return methods.misleading(self.findings)

    def methods(self) -> Iterator[str | Reference]:
        yield from methods.counting(self.findings)
        yield "We estimated the chance that a net sign is right from the fit of Hosack et al. (2008)."
        yield references.SIGN_CHANCE
        if len(self.model.variables) < MOST_COLUMNS or self.findings.pressed:
            yield "Correlations between responses follow Puccia and Levins (1985)."
            yield references.LOOP_ANALYSIS


def _off_diagonal(cell: Callable[[int, int], Cell], i: int, j: int) -> Cell:
    """A variable always moves with itself, so a weight there would only mislead."""
    return Cell() if i == j else cell(i, j)


SECTION = ReliabilitySection
