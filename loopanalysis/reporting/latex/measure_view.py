"""The section on what to measure."""

from __future__ import annotations

from dataclasses import dataclass

from loopanalysis.analysis.simulation.measurement import Measurement
from loopanalysis.reporting import simulated
from loopanalysis.reporting.findings import Findings
from loopanalysis.reporting.latex.grids import Grid
from loopanalysis.reporting.latex.typesetting import Latex, Typesetter, count, number

_SHOWN = 4  # links, and comparisons


@dataclass(frozen=True)
class MeasureView:
    tables: list[Grid]
    draws: int


def view(findings: Findings, setter: Typesetter) -> MeasureView | None:
    rankings = findings.result(simulated.rankings)
    tables = [
        _table(setter, place, ranking) for place, ranking in enumerate(rankings) if ranking.result.links
    ]
    return None if findings.void else MeasureView(tables, rankings[0].result.draws)


def _table(setter: Typesetter, place: int, ranking: simulated.Ranking) -> Grid:
    def row(item: Measurement) -> list[str]:
        symbols = " : ".join(setter.symbol_texts[k] for k in setter.generators(item.links))
        return [
            f"${symbols}$",
            setter.prose(str(item)),
            number(f"{item.share:.0%}" if item.share >= 0.1 else f"{item.share:.1%}"),
        ]

    result, response = ranking.result, ranking.response
    subject = f"the {count(result.responses)} responses that took both signs"
    if response:
        subject = f"the response of {setter.phrase(response.of)} to {setter.phrase(response.to)}"
    return Grid(
        f"measure-{place}" if place else "measure",
        Latex(
            f"What would most reduce the ambiguity of {subject}. Estimated from {count(result.draws)} stable draws."
        ),
        ["Links", "Find out", "Removes"],
        [row(item) for item in (*result.links[:_SHOWN], *result.comparisons[:_SHOWN])],
        [
            ("find out", "share removed"),
            *((str(item), item.share) for item in (*result.links, *result.comparisons)),
        ],
        prose=(1,),
    )
