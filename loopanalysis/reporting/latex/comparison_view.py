"""The section that compares alternative models."""

from __future__ import annotations

from dataclasses import dataclass
from math import isfinite

from loopanalysis.analysis.simulation.comparison import Comparison, Factor
from loopanalysis.reporting import simulated
from loopanalysis.reporting.findings import Findings
from loopanalysis.reporting.latex.grids import Grid
from loopanalysis.reporting.latex.shares import data_heads, exact_values, with_interval
from loopanalysis.reporting.latex.simulation_view import MOST_INDICATORS, share_grid
from loopanalysis.reporting.latex.typesetting import Latex, Typesetter, count, number


@dataclass(frozen=True)
class ComparisonView:
    observed: bool
    remarks: list[str]
    models: Grid
    differences: Grid | None
    left_out: int
    indicators: Grid | None


def view(findings: Findings, setter: Typesetter) -> ComparisonView | None:
    result, most = findings.result(simulated.comparison), findings.options.max_entries
    if result is None:
        return None
    runs = result.simulations
    remarks = [
        f"{name}: {text}"
        for name, run in runs.items()
        for text in (run.shortfall, *run.model.notices)
        if text
    ]
    heads = ["Response", *(f"Model {k}" for k in range(1, len(runs) + 1))]
    texts = [(f"{item.of}, to {item.to}", item.positive) for item in result.differences[:most]]
    caption = "Responses whose commonest outcome differs between the models: the draws in which each is an increase."
    differences = share_grid(
        "model-differences", caption, heads, [(setter.prose(t), t, shares) for t, shares in texts]
    )
    return ComparisonView(
        observed=bool(next(iter(runs.values())).model.observations),
        remarks=remarks,
        models=_models(setter, result),
        differences=differences if texts else None,
        left_out=len(result.differences) - len(texts),
        indicators=_indicators(setter, result) if result.indicators else None,
    )


def _models(setter: Typesetter, result: Comparison) -> Grid:
    rows = []
    data: list[list[object]] = [["model", *data_heads("unstable"), *data_heads("agreeing")]]
    data[0] += [
        f"{factor} {end}" for factor in ("Bayes factor", "with stability") for end in ("value", "low", "high")
    ]
    for k, (name, run) in enumerate(result.simulations.items(), 1):
        factors = result.bayes_factors[name], result.bayes_factors_with_stability[name]
        shares = [with_interval(run.unstable), count(run.draws), with_interval(run.agreeing)]
        rows.append([rf"{k}\enspace {setter.prose(name)}", *shares, *map(_factor, factors)])
        ends = [getattr(factor, end, None) for factor in factors for end in ("value", "low", "high")]
        data.append([name, *exact_values(run.unstable), *exact_values(run.agreeing), *ends])
    heads = ["Model", r"Unstable, \%", "Stable draws", r"Agreeing, \%", "Bayes factor", "With stability"]
    return Grid(
        "models", Latex(r"The models, against the first, with 95\% intervals."), heads, rows, data, prose=(0,)
    )


def _factor(factor: Factor | None) -> str:
    if factor is None:
        return number("?")
    value, low, high = (
        number(f"{v:.3g}") if isfinite(v) else r"$\infty$" for v in (factor.value, factor.low, factor.high)
    )
    return value if factor.low == factor.high else f"{value} ({low}--{high})"


def _indicators(setter: Typesetter, result: Comparison) -> Grid:
    ranked = result.indicators
    caption = "The responses whose sign would best tell the models apart, "
    caption += f"in estimated bits of {number(f'{ranked[0].most:.2f}')}."
    rows = [
        [setter.name(k.variable), setter.prose(k.to or ""), number(f"{k.bits:.2f}")]
        for k in ranked[:MOST_INDICATORS]
    ]
    data = [("monitor", "under", "bits"), *((item.variable, item.to, item.bits) for item in ranked)]
    return Grid("model-indicators", Latex(caption), ["Monitor", "Under", "Bits"], rows, data, prose=(1,))
