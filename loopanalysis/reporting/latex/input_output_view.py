"""The inputs section: the effects of inputs, and the effects on outputs."""

from __future__ import annotations

from loopanalysis.reporting.findings import Findings
from loopanalysis.reporting.latex.effect_tables import Display, display, sheet_of
from loopanalysis.reporting.latex.typesetting import Typesetter
from loopanalysis.reporting.other_findings import outer_effects


def view(findings: Findings, setter: Typesetter) -> list[Display] | None:
    result = findings.result(outer_effects)
    if result is None:
        return None
    parts = (
        (
            result.of_inputs,
            "inputs",
            "Each row's response to a rise in each input",
            "Input, in the model's order",
        ),
        (result.on_outputs, "outputs", "Each output's response to a press on each variable", "Press"),
    )
    return [
        display(findings, setter, name, what, sheet_of(setter, effects), title)
        for effects, name, what, title in parts
        if effects.rows and effects.columns
    ]
