"""Maps of sensitive links and fragile predictions, and the switch region of two links."""

from __future__ import annotations

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np

from loopanalysis.analysis.core.table import Table as Values
from loopanalysis.analysis.sensitivity.expected import ExpectedSwitches
from loopanalysis.analysis.sensitivity.links import LinkSensitivity
from loopanalysis.analysis.sensitivity.region import Bilinear, SwitchRegion
from loopanalysis.drawing.axes import linear_ticks
from loopanalysis.exact import signum
from loopanalysis.reporting.common.cells import NOTHING, records_of
from loopanalysis.reporting.common.maths import (
    figure,
    letter,
    number,
    percent,
    product,
    relation,
    signed_sum,
    subscript,
)
from loopanalysis.reporting.common.notation import Notation, effect_in_words, phrase
from loopanalysis.reporting.document import DARK, Axis, Cell, Inequality, Matrix, Regions, sentences
from loopanalysis.wording import Span, say

MOST_WITH_DIGITS = 18  # variables
_SHADES = (0.15, 0.35, 0.65, 1.0)
_KINDS = Cell("not admissible"), Cell("same sign", sign=-1, shade=0.2), Cell("switched", sign=1, shade=DARK)


def maps(notation: Notation, expected: ExpectedSwitches) -> Iterator[Matrix]:
    links = (
        "The most sensitive links: the expected share of switches when the effect of each column on each row errs. "
        "Blank: no link."
    )
    fragile = (
        "The most fragile predictions: the chance that each row's response to each column switches when one link, "
        "chosen at random, errs."
    )
    if expected.share:
        yield share_map(notation, "sensitive-links", links, expected.by_link, "Cause")
        yield share_map(notation, "fragile-predictions", fragile, expected.by_prediction, "Press")


def shade_of(value: float, top: float) -> float:
    """One of four even steps up to `top`."""
    return _SHADES[max(math.ceil(len(_SHADES) * (value / top)), 1) - 1]


def share_map(
    notation: Notation, name: str, what: str, table: Values[float] | Values[float | None], across: str
) -> Matrix:
    top, digits = (
        max(value or 0 for row in table.values for value in row),
        len(table.rows) <= MOST_WITH_DIGITS,
    )

    def cell(i: int, j: int) -> Cell:
        if not (value := table.values[i][j]):
            return Cell() if value is None else NOTHING
        text = f"{100 * value:.0f}" if value >= 0.01 else "<1"
        return Cell(number(text), text * digits, shade=shade_of(value, top))

    key = say(
        f"{'Numbers are percentages. ' * digits}Four even shades run up to {{}}%. A dot: none.", percent(top)
    )
    labels = notation.labels(table.rows)
    return Matrix(
        name, sentences(what, key), labels, labels, cell, records_of(table), as_map=True, across=across
    )


def inequality(region: SwitchRegion) -> Inequality:
    """A stable system has a positive denominator, so the numerator decides."""
    first, second = _error(region.first), _error(region.second)
    terms = zip(region.numerator, ([], [first], [second], [first, second]), strict=True)
    value = signed_sum(
        (signum(size), product([figure(abs(size), 4), *names])) for size, names in terms if size
    )
    lead = say(
        "Let {} be the error in {}, and {} that in {}. In a stable system, the response of {} to {} switches where "
        "this holds, to four figures:",
        *(first, effect_in_words(region.first.link), second, effect_in_words(region.second.link)),
        *(phrase(region.of), phrase(region.to)),
    )
    statement = relation(value, "≤" if region.numerator.constant else "≠", number("0"))
    return Inequality("switch-condition", lead, [statement], lead=lead)


def regions(found: SwitchRegion, size: int, cut: float) -> Regions:
    across = 150 if size <= MOST_WITH_DIGITS else 50
    axes = [_axis(found.first, found.numerator.first, cut), _axis(found.second, found.numerator.second, cut)]
    middles = ((np.arange(across) + 0.5) / across * (a.ticks[-1] - a.ticks[0]) + a.ticks[0] for a in axes)
    x, y = np.meshgrid(*middles, indexing="ij")
    admissible = _keeps_sign(found.first, x) & _keeps_sign(found.second, y)
    admissible[admissible] = found.stable(list(zip(x[admissible], y[admissible], strict=True)))
    value = Bilinear(*map(float, found.numerator)).at(x, y)  # type: ignore[arg-type]
    switched = value <= 0 if found.numerator.constant else value != 0
    caption = (
        f"The response of {phrase(found.of)} to {phrase(found.to)}, under errors in "
        f"{effect_in_words(found.first.link)} "
        f"(across) and {effect_in_words(found.second.link)} (up), on a grid of {across} by {across}. The ring marks no "
        "error. Errors are not admissible where a link loses its sign or the system is unstable."
    )
    return Regions("switch-region", caption, axes[0], axes[1], (admissible * (1 + switched)).tolist(), _KINDS)


def _keeps_sign(link: LinkSensitivity, errors: Any) -> Any:
    return errors / float(link.strength) > -1 if link.strength else np.full(errors.shape, True)


def extent(link: LinkSensitivity, cut: float) -> float:
    """How far to draw an unbounded range. A missing link takes its scale from the strongest that there is."""
    return cut * float(abs(link.strength) or max(other.strength or 0 for other in link.model.links))


def _axis(link: LinkSensitivity, slope: Fraction, cut: float) -> Axis:
    """The admissible interval, as far as the cut or as a few times the error that switches the response."""
    reach = extent(link, cut)
    if slope:
        switch = 1 / abs(float(slope))
        reach = min(max(reach, 1.5 * switch), 4 * switch, 100 * reach)
    low, high = link.interval
    return Axis(_error(link), linear_ticks(max(low, -reach), min(high, reach)))


def _error(link: LinkSensitivity) -> Span:
    return subscript(letter("ε"), letter(f"{link.cell[0] + 1},{link.cell[1] + 1}"))
