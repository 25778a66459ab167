"""The figures of a simulation. Each takes the runs by their labels."""

from __future__ import annotations

from collections.abc import Mapping

from loopanalysis.analysis.core.shares import Share
from loopanalysis.analysis.predictions.weights import Predictions
from loopanalysis.analysis.simulation.tallies import Simulation
from loopanalysis.reporting.latex.figures import (
    MOST_ROWS,
    Figure,
    Tile,
    signed_tile,
    square_map,
)
from loopanalysis.reporting.latex.plots import (
    SHARE_TICKS,
    Axis,
    Plot,
    Series,
    decade_ticks,
    linear_ticks,
    side_by_side,
)
from loopanalysis.reporting.latex.typesetting import Latex, Page, Typesetter, count

Runs = Mapping[str, Simulation]


def criteria(page: Page, runs: Runs) -> Figure | None:
    if not any(run.criteria.unstable for run in runs.values()):
        return None
    plots = []
    for name, label in (
        ("feedback", r"Share with $F_k \geq 0$"),
        ("hurwitz", r"Share with $\Delta_k \leq 0$"),
    ):
        shares = {run: getattr(result.criteria, name) for run, result in runs.items()}
        series = [
            Series(run, [(k, s, s.low, s.high) for k, s in enumerate(found, 1)], True)
            for run, found in shares.items()
        ]
        top = max(s.high for found in shares.values() for s in found)
        levels = linear_ticks(1, len(series[0].points), whole=True)
        plots.append(Plot(Axis("$k$", levels), Axis(label, linear_ticks(0, top)), series))
    caption = "The share of draws that fail each criterion, with 95\\% intervals."
    return Figure("simulated-criteria-plot", Latex(caption), side_by_side(page, plots))


def weights(page: Page, runs: Runs, predictions: Predictions) -> Figure | None:
    def points(run: Simulation) -> list[tuple[float, float]]:
        rows = zip(predictions.weights.values, run.unconditional.correct.values, strict=True)
        return [(w, s) for row in rows for w, s in zip(*row, strict=True) if w is not None and s is not None]

    series = [Series(label, points(run)) for label, run in runs.items()]
    if not series[0].points:
        return None
    x = Axis("Weight" if predictions.exact else "Estimated weight", SHARE_TICKS)
    draws = " and ".join(dict.fromkeys(count(run.draws) for run in runs.values()))
    caption = (
        "The weights put to the test: for each response with a net sign, "
        f"the share of {draws} stable draws that have that sign."
    )
    if any(link.uncertain for run in runs.values() for link in run.model.links):
        caption += " Weights count every uncertain link as present, and the draws do not."
    return Figure(
        "weights-tested",
        Latex(caption),
        side_by_side(page, [Plot(x, Axis("Share with the net sign", SHARE_TICKS), series)]),
    )


def fit(page: Page, runs: Runs) -> Figure | None:
    plots = []
    for name, label in (
        ("fit_by_weakest", "Weakest strength"),
        ("fit_by_spread", "Standard deviation of the strengths"),
    ):
        bins = {run: getattr(result, name) for run, result in runs.items()}
        series = [
            Series(
                run,
                [((b.start * b.end) ** 0.5, b.r_squared, b.r_squared.low, b.r_squared.high) for b in found],
                True,
            )
            for run, found in bins.items()
        ]
        if not (places := [point[0] for one in series for point in one.points]):
            return None
        ends, wide = (min(places), max(places)), max(places) > 5 * min(places)
        x = (
            Axis(label, decade_ticks(*ends), logarithmic=True)
            if wide
            else Axis(label, linear_ticks(0.9 * ends[0], 1.1 * ends[1]))
        )
        plots.append(Plot(x, Axis("Mean $r^2$", SHARE_TICKS), series))
    caption = (
        "How well the adjoint predicts the sizes of responses: $r^2$ between its entries and those of $-A^{-1}$. "
        "Each mark is the mean of 10 stable draws or more, with its 95\\% interval."
    )
    return Figure("fit", Latex(caption), side_by_side(page, plots))


def responses(setter: Typesetter, result: Simulation) -> Figure | None:
    def tile(up: Share | None, down: Share | None) -> Tile:
        commoner = max(up or 0.0, down or 0.0)
        if commoner < 0.6:
            return Tile("o" if commoner else "")
        return signed_tile(commoner == up, commoner >= 0.95, commoner >= 0.8)

    size = len(result.model.variables)
    if size > MOST_ROWS:
        return None
    rows = zip(result.positive.values[:size], result.negative.values[:size], strict=True)
    tiles = [list(map(tile, up[:size], down[:size])) for up, down in rows]
    caption = (
        f"The commoner sign of each row's response to a press on each column, in {count(result.kept)} draws. "
        "Dark: 95\\% of them or more. Light: 80\\%. Unshaded: 60\\%. A ring: fewer. Blank: no response."
    )
    tikz = square_map(setter, tiles, "Press")
    return Figure("simulated-responses", Latex(caption), tikz)
