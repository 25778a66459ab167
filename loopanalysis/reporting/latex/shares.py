"""Shares of draws as LaTeX."""

from __future__ import annotations

from loopanalysis.analysis.core.shares import Share
from loopanalysis.reporting.latex.typesetting import Latex, number
from loopanalysis.wording import percent_places


def percent(value: float) -> Latex:
    """A percentage without its sign."""
    return number(f"{100 * value:.{percent_places(value) if 0 < value < 1 else 0}f}")


def with_interval(share: Share | None) -> Latex:
    if share is None:
        return number("?")
    return Latex(f"{percent(share)} ({percent(share.low)}--{percent(share.high)})")


def exact_values(share: Share | None) -> list[float | None]:
    """For a data file: the share, its interval and its draws."""
    return [None] * 4 if share is None else [float(share), share.low, share.high, share.draws]


def data_heads(name: str) -> list[str]:
    return [name, f"{name} low", f"{name} high", f"{name} draws"]
