"""Heat maps of sensitive links and fragile predictions, and the switch region of two links."""

from __future__ import annotations

import math
from fractions import Fraction

import numpy as np

from loopanalysis.analysis.core.table import Table
from loopanalysis.analysis.sensitivity.expected import ExpectedSwitches
from loopanalysis.analysis.sensitivity.links import LinkSensitivity
from loopanalysis.analysis.sensitivity.region import Bilinear, SwitchRegion
from loopanalysis.reporting.latex.figures import MOST_ROWS, Figure, Tile, square_map
from loopanalysis.reporting.latex.formulas import figure
from loopanalysis.reporting.latex.grids import table_data
from loopanalysis.reporting.latex.maths import Stated
from loopanalysis.reporting.latex.model_view import effect_in_words
from loopanalysis.reporting.latex.plots import Axis, area_plot, linear_ticks
from loopanalysis.reporting.latex.shares import percent
from loopanalysis.reporting.latex.typesetting import Latex, Typesetter

_MOST_WITH_DIGITS = 18  # variables
_SHADES = (15, 35, 65, 100)
_FILLS = [("white", "not admissible"), ("laminus!20", "same sign"), ("laplus", "switched")]


def heat_maps(setter: Typesetter, expected: ExpectedSwitches) -> list[Figure]:
    if not expected.share or len(setter.model.variables) > MOST_ROWS:
        return []
    links = "The most sensitive links: the expected share of switches when the effect of each column on each row errs."
    fragile = (
        "The most fragile predictions: the chance that each row's response to each column switches when one link, "
        "chosen at random, errs."
    )
    return [
        _heat_map(setter, "sensitive-links", f"{links} Blank: no link.", expected.by_link, "Cause"),
        _heat_map(setter, "fragile-predictions", fragile, expected.by_prediction, "Press"),
    ]


def _heat_map(
    setter: Typesetter, name: str, what: str, table: Table[float] | Table[float | None], title: str
) -> Figure:
    top, digits = (
        max(value or 0 for row in table.values for value in row),
        len(table.rows) <= _MOST_WITH_DIGITS,
    )

    def tile(value: float | None) -> Tile:
        if not value:
            return Tile("" if value is None else "o")
        shade = _SHADES[max(math.ceil(len(_SHADES) * (value / top)), 1) - 1]
        mark = f"{100 * value:.0f}" if value >= 0.01 else r"\textless1"
        return Tile(mark * digits, f"laminus!{shade}", dark=shade > 50)

    key = f" {'Numbers are percentages. ' * digits}Four even shades run up to {percent(top)}\\%. A ring: no switch."
    tikz = square_map(setter, [list(map(tile, row)) for row in table.values], title)
    return Figure(name, Latex(what + key), tikz, table_data(table))


def inequality(setter: Typesetter, region: SwitchRegion) -> Stated:
    """A stable system has a positive denominator, so the numerator decides."""
    first, second = _error(region.first), _error(region.second)
    terms = [
        rf"\laterm {'-' if value < 0 else '+'} {figure(abs(value), 4)[1:-1]}\,{name}"
        for value, name in zip(region.numerator, ("", first, second, first + second), strict=True)
        if value
    ]
    relation = r"\leq" if region.numerator.constant else r"\neq"
    statement = " ".join(terms).removeprefix(r"\laterm + ") or "0"
    caption = (
        f"Let ${first}$ be the error in {effect_in_words(setter, region.first.link)}, and ${second}$ that in "
        f"{effect_in_words(setter, region.second.link)}. In a stable system, the response of "
        f"{setter.phrase(region.of)} to {setter.phrase(region.to)} switches where this holds, to four figures:"
    )
    return Stated("switch-condition", Latex(caption), [Latex(rf"{statement} \;{relation}\; 0")])


def region(setter: Typesetter, found: SwitchRegion, cut: float) -> Figure:
    across = 150 if len(setter.model.variables) <= _MOST_WITH_DIGITS else 50
    axes = [_axis(found.first, found.numerator.first, cut), _axis(found.second, found.numerator.second, cut)]
    middles = ((np.arange(across) + 0.5) / across * (a.ticks[-1] - a.ticks[0]) + a.ticks[0] for a in axes)
    x, y = np.meshgrid(*middles, indexing="ij")
    admissible = (x / float(found.first.strength) > -1) & (y / float(found.second.strength) > -1)
    admissible[admissible] = found.stable(list(zip(x[admissible], y[admissible], strict=True)))
    value = Bilinear(*map(float, found.numerator)).at(x, y)  # type: ignore[arg-type]
    switched = value <= 0 if found.numerator.constant else value != 0
    caption = (
        f"The response of {setter.phrase(found.of)} to {setter.phrase(found.to)}, under errors in "
        f"{effect_in_words(setter, found.first.link)} (across) and {effect_in_words(setter, found.second.link)} (up), "
        f"on a grid of {across} by {across}. The ring marks no error. Errors are not admissible where a link loses its "
        "sign or the system is unstable."
    )
    return Figure(
        "switch-region",
        Latex(caption),
        area_plot(axes[0], axes[1], (admissible * (1 + switched)).tolist(), _FILLS),
    )


def _axis(link: LinkSensitivity, slope: Fraction, cut: float) -> Axis:
    """The admissible interval, as far as the cut or as a few times the error that switches the response."""
    reach = cut * abs(float(link.strength))
    if slope:
        switch = 1 / abs(float(slope))
        reach = min(max(reach, 1.5 * switch), 4 * switch, 100 * reach)
    low, high = link.interval
    return Axis(f"${_error(link)}$", linear_ticks(max(low, -reach), min(high, reach)))


def _error(link: LinkSensitivity) -> str:
    return rf"\varepsilon_{{{link.cell[0] + 1},{link.cell[1] + 1}}}"
