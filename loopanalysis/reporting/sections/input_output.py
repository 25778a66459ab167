"""The effects of inputs, and the effects on outputs."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property

from loopanalysis.analysis.predictions.input_output import InputOutput, input_output
from loopanalysis.reporting.common import methods
from loopanalysis.reporting.common.cells import Json, effect_matrices, effects_json, entries_of
from loopanalysis.reporting.common.references import Reference
from loopanalysis.reporting.document import Block, Paragraph, sentences
from loopanalysis.reporting.section import Section
from loopanalysis.wording import say


class InputOutputSection(Section):
    title = "Inputs and outputs"

    @property
    def applies(self) -> bool:
        return bool(self.model.inputs or self.model.outputs)

    @cached_property
    def _result(self) -> InputOutput:
        return input_output(self.model, budget=self.options.budget)

    def blocks(self) -> Iterator[Block]:
        yield Paragraph(
            sentences(
                "An input presses the variables that it links to, and an output sums those that link to it. Each "
                "response is a sum of signed terms, as in the adjoint, and its weight is the size of their net "
                "number over their total.",
                methods.stable_only(self.findings),
            )
        )
        for effects, name, subject, across in (
            (self._result.of_inputs, "inputs", "Each row's response to a rise in each input", "Input"),
            (
                self._result.on_outputs,
                "outputs",
                "Each output's response to a press on each variable",
                "Press",
            ),
        ):
            if effects.rows and effects.columns:
                yield from effect_matrices(
                    name,
                    subject,
                    effects.rows,
                    effects.columns,
                    entries_of(effects),
                    self.findings,
                    across=across,
                )
        yield Paragraph(
            say(
                "--json gives every count and weight. The conditions section writes out a response, given an input "
                "as --press or an output as --response."
            )
        )

    def json(self) -> Json | None:
        if not self.applies:
            return None
        tables = {"of_inputs": self._result.of_inputs, "on_outputs": self._result.on_outputs}
        return {key: effects_json(effects, self.findings) for key, effects in tables.items()}

    def notes(self) -> Iterable[str]:
        return methods.misleading(self.findings) if self.applies else ()

    def methods(self) -> Iterator[str | Reference]:
        return methods.counting(self.findings)


SECTION = InputOutputSection
