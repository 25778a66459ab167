"""What the tables of links and of missing links both print."""

from __future__ import annotations

from collections.abc import Sequence

from loopanalysis.analysis.sensitivity.links import End, Prediction
from loopanalysis.reporting.common.maths import figure, number
from loopanalysis.reporting.common.notation import on
from loopanalysis.wording import say, span

MOST_NAMED = 3
_CAUSES = {"sign": "", "singular": "s", "oscillation": "o"}


def named(predictions: Sequence[Prediction], whole: bool = False) -> str:
    shown = predictions if whole else predictions[:MOST_NAMED]
    more = len(predictions) - len(shown)
    return "; ".join(on(to, of) for of, to in shown) + f"; and {more} more" * bool(more)


def end_cell(end: End | None, side: str) -> str:
    if end is None:
        return number(f"{side}∞")
    return say("{}{}", figure(end.low), _CAUSES[end.cause] and span("footnote", _CAUSES[end.cause]))
