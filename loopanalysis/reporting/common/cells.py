"""How a weight, a grade or a share stands in a table, in a map and in JSON."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import chain
from typing import Any

from loopanalysis.analysis.core.effects import Count, Counted, Effects
from loopanalysis.analysis.core.shares import Share
from loopanalysis.analysis.core.table import Mark, Marks
from loopanalysis.analysis.core.table import Table as Values
from loopanalysis.analysis.deciding.grades import Grade
from loopanalysis.analysis.predictions.weights import RELIABLE_WEIGHT
from loopanalysis.engine.counting.entries import terms_agree, weight_of
from loopanalysis.exact import signum
from loopanalysis.model import Link
from loopanalysis.reporting.common.maths import (
    count,
    estimate,
    fixed_percent,
    interval,
    number,
    strong,
    whole_percent,
)
from loopanalysis.reporting.document import DARK, LIGHT, TINT, Cell, Marked, Matrix, Table, bold, sentences
from loopanalysis.reporting.findings import Findings
from loopanalysis.wording import say

Json = dict[str, Any]

NOTHING = Cell(number("·"), "·")
PAST_THE_BUDGET = bold("Past the budget, counts are estimated (", number("~"), ") or left out (?).")
MOST_COLUMNS = 11  # of counts and weights in a table; more make a map

_MOST_ROWS_WITH_COUNTS = 20
_DIGITS = 4


def sign_symbol(sign: int | None) -> str:
    return {1: "+", -1: "-", 0: "±", None: "?"}[sign]


def share_text(share: float | None, whole: bool = False) -> str:
    """A share to two places. It prints as 1 only if it is `whole`, and as 0 only if it is 0."""
    if share is None:
        return "?"
    if whole or share == 0:
        return f"{share:.0f}"
    return ">0.99" if share >= 0.995 else "<0.01" if share < 0.005 else f"{share:.2f}"


def weight_text(net: Count, absolute: Count, exact: bool) -> str:
    """|net| / absolute, for an entry that has terms."""
    if net is None or not absolute:
        return "?"
    return share_text(
        max(abs(float(net / absolute)), 1e-9) if net else 0, exact and terms_agree(net, absolute)
    )


def weight_key(terms: str = "terms", figures: bool = True) -> str:
    reliable = (
        "Bold: weight above 0.5. A bare sign: weight below 0.005." if figures else "Faint: weight above 0.5."
    )
    return f"Dark: all {terms} agree. {reliable} ±: the {terms} cancel. A dot: no {terms}."


def weight_cell(
    net: Count, absolute: Count, exact: bool, mark: Mark | None = None, as_map: bool = False
) -> Cell:
    """Sign and reliability together. The sign is printed, so that colour only helps."""
    if absolute == 0:
        return NOTHING
    sign = None if net is None else signum(net)
    symbol, weight = sign_symbol(sign), weight_text(net, absolute, exact)
    if not sign or weight.startswith("<"):
        return Cell(number(symbol), symbol, sign, mark=mark)
    text = number(f"{symbol}\u2009{'~' * (not exact and weight[0] not in '>?')}{weight}")
    if weight == "1":
        return Cell(strong(text), symbol, sign, DARK, mark)
    reliable = (weight_of(net, absolute) or 0) > RELIABLE_WEIGHT and not mark
    return Cell(strong(text) if reliable else text, symbol, sign, TINT * (reliable and as_map), mark)


def grade_cell(grade: Grade, share: bool = True) -> Cell:
    star, symbol = "*" * grade.needs_uncertain_links, sign_symbol(grade.sign) if grade.sign != 0 else "·"
    if grade.proved:
        text = say("{}{}", strong(number(symbol)), star)
        return Cell(text, symbol + star, grade.sign, DARK * bool(grade.sign), grade=grade)
    shown = number(f"({symbol})") if grade.sign else symbol
    text = sentences(shown, None if grade.rising is None or not share else whole_percent(grade.rising))
    return Cell(text, symbol, grade.sign, LIGHT * bool(grade.sign), grade=grade)


def net_of_total(entry: Counted, mark: Mark | None = None) -> Cell:
    if entry.absolute == 0:
        return NOTHING
    total = count(entry.absolute, _DIGITS, 2) if entry.exact else estimate(entry.absolute)
    return Cell(say("{}\u202f/\u202f{}", count(entry.net, _DIGITS, 2), total), mark=mark)


def marked_cells(rows: Sequence[str], columns: Sequence[str], marks: Marks) -> list[Marked]:
    return [
        (name, column, mark)
        for name, cells in zip(rows, marks, strict=True)
        for column, mark in zip(columns, cells, strict=True)
        if mark
    ]


def marks_json(marks: Sequence[Marked]) -> list[Json]:
    return [{"row": name, "column": column, "mark": mark.name} for name, column, mark in marks]


def records_of(values: Values[Any], corner: str = "") -> Iterator[Sequence[Any]]:
    yield corner, *values.columns
    yield from ((name, *cells) for name, cells in zip(values.rows, values.values, strict=True))


def entries_of(effects: Effects[Any]) -> list[list[Counted]]:
    entries = iter(effects)
    return [[next(entries) for _ in effects.columns] for _ in effects.rows]


def effects_json(effects: Effects[Any], findings: Findings) -> Json:
    marks = findings.overruling.table(entries_of(effects))
    return {
        "rows": effects.rows,
        "columns": effects.columns,
        "net": effects.net.values,
        "absolute": effects.absolute.values,
        "weights": effects.weights.values,
        "marks": marks_json(marked_cells(effects.rows, effects.columns, marks)),
        "exact": effects.exact,
    }


def effect_matrices(
    name: str,
    subject: str,
    rows: Sequence[str],
    columns: Sequence[str],
    entries: Sequence[Sequence[Counted]],
    findings: Findings,
    detail: str = "",
    across: str = "Press",
) -> list[Matrix]:
    """Signs and weights, and then the counts while they are few."""
    inexact = "" if all(entry.exact for cells in entries for entry in cells) else PAST_THE_BUDGET
    as_map, marks = len(columns) > MOST_COLUMNS, findings.overruling.table(entries)

    def matrix(name: str, caption: str, cell: Callable[[Counted, Mark | None], Cell]) -> Matrix:
        values = (
            (label, column, entry.net, entry.absolute, entry.weight, entry.exact)
            for label, cells in zip(rows, entries, strict=True)
            for column, entry in zip(columns, cells, strict=True)
        )
        return Matrix(
            name,
            caption,
            findings.notation.labels(rows),
            findings.notation.labels(columns),
            cell=lambda i, j: cell(entries[i][j], marks[i][j]),
            records=chain([("row", "column", "net", "absolute", "weight", "exact")], values),
            as_map=as_map,
            corner="",
            across=across,
            marks=marked_cells(rows, columns, marks),
        )

    opening = f"{subject}{detail}{'.' if as_map else ': signs and weights.'}"
    weights = matrix(
        name,
        sentences(opening, inexact, weight_key(figures=not as_map)),
        lambda entry, mark: weight_cell(entry.net, entry.absolute, entry.exact, mark, as_map),
    )
    if as_map or len(rows) > _MOST_ROWS_WITH_COUNTS:
        return [weights]
    caption = sentences(f"{subject}: the net number of terms over their total.", inexact)
    return [weights, matrix(f"{name}-terms", caption, net_of_total)]


def with_interval(share: Share | None, places: int | None = None) -> str:
    if share is None:
        return number("?")
    places = places or _places([share])
    return interval(*(fixed_percent(value, places) for value in (share, share.low, share.high)))


def with_intervals(rows: Sequence[Sequence[str | Share | None]]) -> list[list[str]]:
    """The rows of a table, with each share as a percentage and its interval. A column has one precision."""
    places = [_places(column) for column in zip(*rows, strict=True)]
    return [
        [cell if isinstance(cell, str) else with_interval(cell, places[k]) for k, cell in enumerate(row)]
        for row in rows
    ]


def _places(column: Sequence[str | Share | None]) -> int:
    return 1 + any(0 < min(cell, 1 - cell) < 0.01 for cell in column if isinstance(cell, Share))


def share_values(share: Share | None) -> list[float | None]:
    """For a data file: the share, its interval and its draws."""
    return [None] * 4 if share is None else [float(share), share.low, share.high, share.draws]


def share_heads(name: str) -> list[str]:
    return [name, f"{name} low", f"{name} high", f"{name} draws"]


def share_json(share: Share | None) -> Json | None:
    return (
        None
        if share is None
        else dict(zip(("share", "low", "high", "draws"), share_values(share), strict=True))
    )


def share_table(
    name: str, caption: str, heads: Sequence[str], rows: Sequence[tuple[str, str, Sequence[Share | None]]]
) -> Table:
    """Each row is (its label, its plain name, its shares)."""
    records: list[Sequence[Any]] = [
        [heads[0].lower(), *(head for column in heads[1:] for head in share_heads(column.lower()))],
        *(
            [plain, *(value for share in shares for value in share_values(share))]
            for _, plain, shares in rows
        ),
    ]
    cells = with_intervals([[label, *shares] for label, _, shares in rows])
    return Table(
        name, sentences(caption, "Percentages, with 95% intervals."), heads, cells, records, prose=(0,)
    )


def link_json(link: Link) -> Json:
    return {"from": link.source, "to": link.target}


def pairs_json(pairs: Sequence[tuple[str, str]]) -> list[Json]:
    return [{"of": of, "to": to} for of, to in pairs]
