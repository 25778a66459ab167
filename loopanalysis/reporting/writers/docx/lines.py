"""A long formula in pieces that each fit on a line. Word can break an equation, but LibreOffice cannot."""

from __future__ import annotations

from collections.abc import Iterator

from loopanalysis.reporting.common.maths import (
    MATHS,
    bracketed,
    fraction,
    number,
    operator,
    power,
    row,
    strong,
)
from loopanalysis.reporting.writers.docx.markup import length
from loopanalysis.wording import Span, span

_POINTS = 12  # LibreOffice sets every equation at this size
_SCRIPT = 0.7
_WIDE_SPACE = 2.5  # mm, as LibreOffice sets a thin one
_TIMES = operator("×")
_SPACE = span("words", "\u2009")
_COMMA = span("words", ",\u2003")


def width(formula: str) -> float:
    """In millimetres, erring on the wide side."""
    if not isinstance(formula, Span) or formula.kind not in MATHS:
        return length(formula, _POINTS)
    widths = list(map(width, formula.parts))
    match formula.kind:
        case "subscript" | "power":
            return widths[0] + _SCRIPT * widths[1] + 0.5
        case "fraction":
            return max(widths) + 2
    return sum(widths) + {"series": 6 * len(widths), "root": 4, "relation": 1}.get(formula.kind, 0)


def lines(formula: str, room: float) -> list[str]:
    """Each is at most `room` millimetres wide, unless one symbol is wider. A sign opens the line of its term."""
    if width(formula) <= room:
        return [formula]
    found: list[list[str]] = [[]]
    used = 0.0
    for unit in _units(formula, room - 8):  # signs and brackets are added to a unit
        if found[-1] and used + sum(map(width, unit)) + _WIDE_SPACE > room:
            found.append([])
            used = 0
        # A product needs its sign only where a line breaks.
        shown = unit[1:] if unit[0] is _TIMES and found[-1] else unit
        found[-1] += [_SPACE] * (shown is not unit) + shown
        used += sum(map(width, shown)) + _WIDE_SPACE * (shown is not unit)
    # After a space, the sign that opens a line is set as one between terms.
    return [row(*[_SPACE] * bool(k), *line) for k, line in enumerate(found)]


def _units(formula: str, room: float) -> Iterator[list[str]]:
    """The stretches that stay whole."""
    if not isinstance(formula, Span) or width(formula) <= room:
        yield [formula]
        return
    match formula.kind, formula.parts:
        case "strong", [inner]:
            for unit in _units(inner, room):
                yield [k if k is _TIMES else strong(k) for k in unit]
        case "fraction", [above, below]:
            yield from _units(bracketed(row(bracketed(above), operator("/"), bracketed(below))), room)
        case "root", [inner]:
            yield from _units(bracketed(power(bracketed(inner), fraction(number("1"), number("2")))), room)
        case "power", [base, exponent]:
            *first, (*rest, last) = _units(base, room)
            yield from (*first, [*rest, power(last, exponent)])
        case "product" | "series" | "row" | "sum", parts:
            between = {"product": [_TIMES], "series": [_COMMA]}.get(formula.kind, [])
            yield from _joined([piece for part in parts for piece in (*between, part)][len(between) :], room)
        case _:
            yield [formula]


def _joined(parts: list[str], room: float) -> list[list[str]]:
    units: list[list[str]] = []
    held: list[str] = []
    for part in parts:
        kind = part.kind if isinstance(part, Span) else ""
        if units and not held and (part is _COMMA or (kind == "operator" and part == ")")):
            units[-1].append(part)
        elif kind in ("operator", "relation", "function"):
            held.append(part)
        else:
            first, *rest = _units(part, room)
            units += [held + first, *rest]
            held = []
    return units + [held] * bool(held)
