"""The adjoint against the net effects at the given strengths (Dambacher et al. 2002, Fig. 3)."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction

from loopanalysis.analysis.net_effects.correspondence import Correspondence, Pair
from loopanalysis.drawing.axes import linear_ticks
from loopanalysis.reporting.common.cells import Json, share_text
from loopanalysis.reporting.common.maths import count, figure, letter, number, power
from loopanalysis.reporting.common.notation import on
from loopanalysis.reporting.document import (
    Axis,
    Block,
    Heading,
    Paragraph,
    Plot,
    Plots,
    Series,
    Table,
    sentences,
)
from loopanalysis.wording import plural, say

_MOST_ROWS = 15
_PLOTTED = Fraction(10**100)  # sizes past this, or its inverse, are lost in floating point


def adjoint_json(found: Correspondence) -> Json:
    return {
        "r_squared": found.r_squared,
        "weakest": found.weakest,
        "spread": found.spread,
        "exact": found.exact,
        "differing": list(map(vars, found.differing)),
    }


def adjoint_blocks(found: Correspondence) -> Iterator[Block]:
    differing, doubtful = len(found.differing), len(found.model.variables) ** 2 - len(found.pairs)
    zeros = sum(not (pair.net and pair.effect) for pair in found.differing)
    fit = "One of the two is the same throughout, so they have no correlation."
    if found.r_squared is not None:
        value = number(share_text(found.r_squared, found.r_squared == 1))
        fit = say("Between the two, {} is {}.", power(letter("r"), number("2")), value)
    yield Heading("Signs alone against the strengths", 2)
    yield Paragraph(
        sentences(
            "The adjoint counts cycles as if all strengths were equal, and the net effects use the strengths.",
            fit,
            f"Their signs differ in {differing or 'none'} of {plural(len(found.pairs), 'response')}"
            + (f"; in {zeros} of those, one of the two is 0." if zeros else "."),
            f"Left out, as rounding leaves the sign in doubt: {plural(doubtful, 'response')}."
            * bool(doubtful),
            say(
                "The weakest strength is {}, and the standard deviation of the strengths is {}.",
                figure(found.weakest),
                figure(found.spread),
            ),
        )
    )
    if found.r_squared is not None:
        yield _plot(found)
    if found.differing:
        yield _table(found)


def _weight(pair: Pair, exact: bool) -> str:
    return "~" * (not exact and bool(pair.weight)) + share_text(pair.weight, exact and pair.weight == 1)


def _plot(found: Correspondence) -> Plots | Paragraph:
    def points(pairs: Sequence[Pair]) -> list[tuple[float, float]]:
        return [(float(pair.net), float(pair.effect)) for pair in pairs]

    tops = max(abs(pair.net) for pair in found.pairs), max(abs(pair.effect) for pair in found.pairs)
    if not all(1 / _PLOTTED < top < _PLOTTED for top in tops):
        return Paragraph("The plot of the two is left out, as their sizes are too extreme to draw.")
    xs, ys = zip(*points(found.pairs), (0, 0), strict=True)
    x = Axis("Adjoint: net number of cycles", linear_ticks(min(xs), max(xs), whole=True))
    y = Axis(say("Net effect, {}", power(letter("-A"), number("-1"))), linear_ticks(min(ys), max(ys)))
    wrong, notes, taken = points(found.differing), {}, defaultdict[int, list[float]](list)
    for k, (pair, (across, up)) in enumerate(zip(found.differing, wrong, strict=True)):
        near = taken[round(6 * across / (x.ticks[-1] - x.ticks[0]))]
        if all(abs(up - other) > (y.ticks[-1] - y.ticks[0]) / 16 for other in near):
            near.append(up)
            notes[k] = number(_weight(pair, found.exact))
    series = [
        Series("same sign", points([pair for pair in found.pairs if not pair.differs])),
        Series("signs differ", wrong, notes=notes),
        Series("no change", [(x.ticks[0], 0), (x.ticks[-1], 0)], style="line"),
    ]
    caption = sentences(
        "Each response's net effect at the given strengths, from the Jacobian, against its entry in the adjoint.",
        "A number is the weight of a response whose signs differ." * bool(notes),
        "Where marks crowd, only the highest weight is written." * (len(notes) < len(wrong)),
    )
    return Plots("adjoint-and-inverse", caption, [Plot(x, y, [each for each in series if each.points])])


def _table(found: Correspondence) -> Table:
    pairs, more = found.differing, len(found.differing) - _MOST_ROWS
    caption = sentences(
        "The responses whose net effect lacks the sign of the adjoint, highest weight first.",
        "The weights are estimated (~) or not counted (?)." * (not found.exact),
        say(f"Left out: {more} more, which --json and --tables have.") if more > 0 else "",
    )
    return Table(
        "adjoint-differs",
        caption,
        ["Effect of", "Adjoint", "Net effect", "Weight"],
        [
            [on(pair.to, pair.of), count(pair.net), figure(pair.effect), number(_weight(pair, found.exact))]
            for pair in pairs[:_MOST_ROWS]
        ],
        [
            ("press", "response", "adjoint", "net effect", "weight"),
            *((pair.to, pair.of, pair.net, pair.effect, pair.weight) for pair in pairs),
        ],
        prose=[0],
    )
