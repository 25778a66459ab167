"""Stability and sign determinacy against the weights (Dambacher et al. 2003b, Fig. 3; 2003a, Fig. 4)."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction

from loopanalysis.analysis.core.shares import Share, complement
from loopanalysis.analysis.simulation.survey import Profile, Survey
from loopanalysis.drawing.axes import SHARE_TICKS, linear_ticks
from loopanalysis.reporting.common.maths import number, power
from loopanalysis.reporting.document import Axis, Plot, Plots, Series, sentences
from loopanalysis.reporting.sections.survey.tables import scenarios, uncertain_links
from loopanalysis.wording import indexed, joined, say

Placing = Callable[[Fraction], float]


def stability(result: Survey) -> Iterator[Plots]:
    profiles, plots, missed = dict(enumerate(result.models.values(), 1)), [], False
    stable = {k: complement(each.simulation.unstable) for k, each in profiles.items()}
    second = {k: each.simulation.criteria.criterion_ii_only for k, each in profiles.items()}
    for measure, label, shares, title in (
        ("wΔ_n", indexed("wΔ", "n"), stable, "Share stable"),
        ("maximum wF", say("Maximum {}", indexed("wF", "k")), stable, "Share stable"),
        ("wΔ_n-1", indexed("wΔ", "n-1"), second, "Share failing ii only"),
    ):
        weights = {k: w for k, each in profiles.items() if (w := each.measures.get(measure)) is not None}
        missed |= len(weights) < len(profiles)
        if weights:
            x, place = (_even if measure == "maximum wF" else _by_decades)(label, list(weights.values()))
            points = {k: (place(weight), shares[k]) for k, weight in weights.items()}
            plots.append(Plot(x, Axis(title, SHARE_TICKS), list(_by_class(profiles, points, x))))
    caption = sentences(
        "Stability against the weights, with 95% intervals. Each mark is a model, with its number.",
        "Marks that touch share a label.",
        "The determinants' weights are on a scale of powers of ten, with those of 0 or less at its left end.",
        "A model is left out of a plot whose weight it lacks." * missed,
    )
    if plots:
        yield Plots("survey-stability", caption, plots)


def _even(label: str, weights: list[Fraction]) -> tuple[Axis, Placing]:
    return Axis(label, linear_ticks(-1, max(float(max(weights)), 0))), float


def _by_decades(label: str, weights: list[Fraction]) -> tuple[Axis, Placing]:
    """The weights shrink by orders of magnitude as models grow, and a logarithmic axis has no place for 0."""

    def exponent(weight: Fraction) -> float:
        return math.log10(weight.numerator) - math.log10(weight.denominator)

    lowest = min([-1, *(math.floor(exponent(weight)) for weight in weights if weight > 0)])
    step = -(lowest // 4)
    powers = range(lowest // step * step, 1, step)
    names = [number("≤0"), *(power(number("10"), number(str(k))) if k else number("1") for k in powers)]
    return (
        Axis(label, range(len(names)), names=names),
        lambda weight: 1 + (exponent(weight) - powers[0]) / step if weight > 0 else 0,
    )


def _by_class(
    profiles: Mapping[int, Profile], points: Mapping[int, tuple[float, Share]], x: Axis
) -> Iterator[Series]:
    # Models whose marks would touch share one note.
    crowds: dict[int, list[str]] = {}
    for k, (across, up) in points.items():
        near = (
            j
            for j in crowds
            if abs(points[j][0] - across) < (x.ticks[-1] - x.ticks[0]) / 30 and abs(points[j][1] - up) < 0.04
        )
        crowds.setdefault(next(near, k), []).append(str(k))
    for kind in dict.fromkeys(profiles[k].stability.model_class for k in points):
        own = [k for k in points if profiles[k].stability.model_class == kind]
        marks = [(points[k][0], points[k][1], points[k][1].low, points[k][1].high) for k in own]
        yield Series(
            kind, marks, notes={i: joined(", ", crowds[k]) for i, k in enumerate(own) if k in crowds}
        )


def determinacy(result: Survey) -> Iterator[Plots]:
    series = [
        Series(name, [(e.weight, e.share) for e in entries]) for name, entries in scenarios(result).items()
    ]
    if series:
        caption = (
            "Sign determinacy, pooled over the models: for each response, the share of stable draws that have its net "
            "sign. Responses with a net value of 0 have no sign to test, and are left out."
        ) + uncertain_links(result)
        plot = Plot(Axis("Weight", SHARE_TICKS), Axis("Share with the net sign", SHARE_TICKS), series)
        yield Plots("survey-determinacy", caption, [plot])
    shares = [profile.predictions.predictability for profile in result.models.values()]
    if bars := [(k, share) for k, share in enumerate(shares) if share is not None]:
        x = Axis("Model", range(len(shares)), names=[str(k) for k in range(1, len(shares) + 1)])
        caption = sentences(
            "Each model's predictability: its share of responses with a weight above 0.5.",
            "A model whose weights are not all known has no bar." * (None in shares),
        )
        plot = Plot(x, Axis("Predictability", SHARE_TICKS), [Series("predictability", bars, style="bars")])
        yield Plots("survey-predictability", caption, [plot])
