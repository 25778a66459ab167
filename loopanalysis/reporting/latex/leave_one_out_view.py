"""The section on which predictions depend on which link."""

from __future__ import annotations

from loopanalysis.analysis.simulation.comparison import Omission
from loopanalysis.model import link_in_words
from loopanalysis.reporting import simulated
from loopanalysis.reporting.findings import Findings
from loopanalysis.reporting.latex.grids import Grid
from loopanalysis.reporting.latex.shares import with_interval
from loopanalysis.reporting.latex.typesetting import Latex, Typesetter, count

_EXAMPLES = 2


def view(findings: Findings, setter: Typesetter) -> Grid:
    ranked = sorted(
        findings.result(simulated.left_out_links), key=lambda o: (-len(o.differences), -len(o.net_changes))
    )
    shown = ranked[: findings.options.max_entries]
    caption = "What changes without each link, most first. Unstable draws are a percentage, with its 95\\% interval."
    if len(shown) < len(ranked):
        caption += (
            rf" {count(len(ranked) - len(shown))} more links are left out; \laflag{{max-entries}} shows them."
        )
    data: list[tuple[str, ...]] = [("from", "to", "changes", "response", "press")]
    for omission in ranked:
        ends = omission.link.source, omission.link.target
        data += [(*ends, "net sign", *entry) for entry in omission.net_changes]
        data += [(*ends, "commonest outcome", item.of, item.to) for item in omission.differences]
    heads = ["Without", "Unstable", "Net signs", "Outcomes", "For example"]
    return Grid(
        "leave-one-out", Latex(caption), heads, [_row(setter, item) for item in shown], data, prose=(4,)
    )


def _row(setter: Typesetter, omission: Omission) -> list[str]:
    examples = "; ".join(
        f"{item.of} to {item.to}: {item.outcomes[1]}" for item in omission.differences[:_EXAMPLES]
    )
    counts = count(len(omission.net_changes)), count(len(omission.differences))
    return [
        setter.prose(link_in_words(omission.link)),
        with_interval(omission.unstable),
        *counts,
        setter.prose(examples),
    ]
