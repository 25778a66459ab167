"""The structure section: the terms of each feedback level that hold each link."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from loopanalysis.analysis.core.quantity import MAX_TERMS
from loopanalysis.analysis.stability.structure import LinkFeedback, StructuralSensitivity
from loopanalysis.reporting.findings import Findings
from loopanalysis.reporting.latex.effect_tables import PAST_THE_BUDGET, net_of_total
from loopanalysis.reporting.latex.grids import Grid
from loopanalysis.reporting.latex.maths import Maths
from loopanalysis.reporting.latex.predictions_view import weight_cell
from loopanalysis.reporting.latex.typesetting import Latex, Typesetter
from loopanalysis.reporting.other_findings import levels_by_link

_MOST_LEVELS = 6
_ENTRIES_PER_LINK = 2  # --max-entries over this is the number of links shown
_WRITTEN_OUT = 3


@dataclass(frozen=True)
class StructureView:
    """`sums` are the symbols and the terms, at the level `top`, of the links that come first."""

    table: Grid | None
    top: int
    sums: list[tuple[Latex, Latex]]
    links_left_out: int
    levels_left_out: int


def view(findings: Findings, setter: Typesetter) -> StructureView:
    every = findings.result(levels_by_link)
    top = next((level for level in reversed(every) if any(e.absolute != 0 for e in level.links)), None)
    if top is None:
        return StructureView(None, 0, [], 0, 0)
    shown = min(top.level, _MOST_LEVELS)
    levels = [every[top.level * k // shown - 1] for k in range(1, shown + 1)]
    ranked = sorted(range(len(top.links)), key=lambda k: -(top.links[k].net or 0))
    half = max(findings.options.max_entries // _ENTRIES_PER_LINK // 2, 1)
    chosen = ranked if len(ranked) <= 2 * half else ranked[:half] + ranked[-half:]
    return StructureView(
        _table(setter, levels, chosen),
        top.level,
        _sums(setter, top, chosen, min(findings.options.max_terms, MAX_TERMS)),
        len(ranked) - len(chosen),
        top.level - shown,
    )


def _table(setter: Typesetter, levels: Sequence[StructuralSensitivity], chosen: Sequence[int]) -> Grid:
    top = levels[-1]
    rows = [
        [
            _link(setter, top.links[k]),
            f"${setter.symbol_texts[k]}$",
            *(weight_cell(e.net, e.absolute, e.exact) for e in (level.links[k] for level in levels)),
            net_of_total(top.links[k]),
        ]
        for k in chosen
    ]
    entries = (level.links[k] for k in chosen for level in levels)
    data = [(e.source, e.target, e.level, e.net, e.absolute, e.weight) for e in entries]
    mark = "" if all(level.exact for level in levels) else PAST_THE_BUDGET
    caption = (
        f"The weight of each link's terms, by level, and their net and total number in $F_{{{top.level}}}$. The "
        rf"highest net value comes first.{mark} Shaded: a size above 0.5. Bold: all terms agree. $\pm$: they cancel. "
        "A dot: no terms."
    )
    return Grid(
        "structure",
        Latex(caption),
        ["Link", "", *(f"$F_{{{level.level}}}$" for level in levels), "Terms"],
        rows,
        [("from", "to", "level", "net", "absolute", "weight"), *data],
    )


def _link(setter: Typesetter, entry: LinkFeedback) -> Latex:
    return setter.on(entry.source, entry.target)


def _sums(
    setter: Typesetter, top: StructuralSensitivity, chosen: Sequence[int], max_terms: int
) -> list[tuple[Latex, Latex]]:
    first = [k for k in chosen if top.links[k].absolute != 0][:_WRITTEN_OUT]
    return [
        (
            Latex(setter.symbol_texts[k]),
            Maths(setter).loop_sets(sorted(entry.terms(), key=lambda term: -(term.sign or 0))),
        )
        for k in first
        if (entry := top.links[k]).exact and (entry.absolute or 0) <= max_terms
    ]
