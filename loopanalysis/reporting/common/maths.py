"""Numbers, symbols, sums and inequalities as spans, which each writer sets in its own way."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Iterable
from fractions import Fraction

from loopanalysis.exact import significant
from loopanalysis.wording import Span, count_text, percent_places, say, span

# The kinds of span that are mathematics. "notation" is our own letters, and "letters" are a user's.
MATHS = frozenset(
    {"notation", "letters", "number", "operator", "relation", "row", "series", "product", "sum", "fraction"}
    | {"subscript", "power", "root", "function", "strong", "words"}
)

# Each Greek letter that differs from a Latin one, by the name that people type for it.
GREEK = dict(
    zip(
        re.findall(
            r"\w+",
            "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
            "upsilon varphi chi psi omega epsilon vartheta varpi varrho varsigma phi "
            "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega",
        ),
        "αβγδεζηθικλμνξπρστυφχψωϵϑϖϱςϕΓΔΘΛΞΠΣΥΦΨΩ",
        strict=True,
    )
)


def letter(text: str) -> Span:
    return span("notation", text)


def operator(sign: str) -> Span:
    return span("operator", sign)


def row(*parts: str) -> Span:
    return span("row", *parts)


def bracketed(part: str) -> Span:
    return row(operator("("), part, operator(")"))


def relation(left: str, sign: str, right: str) -> Span:
    return Span(f"{left} {sign} {right}", "row", (left, span("relation", sign), right))


def product(factors: Iterable[str]) -> Span:
    parts = tuple(filter(None, factors))
    return Span(" ".join(parts), "product", parts)


def subscript(base: str, index: str) -> Span:
    return Span(f"{base}_{{{index}}}", "subscript", (base, index))


def power(base: str, exponent: str) -> Span:
    return Span(f"{base}^{exponent if len(exponent) == 1 else f'({exponent})'}", "power", (base, exponent))


def fraction(numerator: str, denominator: str) -> Span:
    above, below = (f"({part})" if " " in part else part for part in (numerator, denominator))
    return Span(f"{above}/{below}", "fraction", (numerator, denominator))


def strong(part: str) -> Span:
    return span("strong", part)


def signed_sum(terms: Iterable[tuple[int | Fraction, str]]) -> Span:
    """Each term is a coefficient and a product, which may be empty."""
    parts: list[str] = []
    for factor, rest in terms:
        size = abs(Fraction(factor))
        whole = number(str(size.numerator))
        shown = whole if size.denominator == 1 else fraction(whole, number(str(size.denominator)))
        body = rest if size == 1 and rest else product([shown, rest])
        sign = "-" if factor < 0 else "+" * bool(parts)
        parts.append(
            Span(f"{sign}{' ' * bool(parts)}{body}", "row", (operator(sign), body)) if sign else body
        )
    return Span(" ".join(parts), "sum", parts) if parts else number("0")


def symbol(name: str, among: Iterable[str] = ()) -> Span:
    """A user's symbol as a mathematician would set it: Greek for its name, and a subscript after one letter.

    Some names are two spellings of one symbol, as `beta` and `β` are. If `among` has both, each stays as typed.
    """
    usual = _split(name)
    head, tail = (name, "") if any(other != name and _split(other) == usual for other in among) else usual
    return (
        Span(name, "subscript", (span("letters", head), span("letters", tail)))
        if tail
        else span("letters", head)
    )


def _split(name: str) -> tuple[str, str]:
    name = name.replace("\N{MICRO SIGN}", "μ")
    name = re.sub(r"(?<=[^_])[₀-₉]+$", lambda digits: "_" + unicodedata.normalize("NFKC", digits[0]), name)
    head, _, tail = name.partition("_")
    head, tail = GREEK.get(head, head), GREEK.get(tail, tail)
    return (name, "") if len(head) != 1 or name.endswith("_") else (head, tail)


def number(text: str) -> Span:
    """A number that Python has formatted. It may start with <, > or ~, and end in an exponent or %."""
    mantissa, found, exponent = text.partition("e")
    if not found:
        return span("number", text)
    ten = power(span("number", "10"), span("number", str(int(exponent))))
    return Span(text, "row", (span("number", mantissa + "×"), ten))


def count(value: int | Fraction | None, digits: int = 9, figures: int = 3) -> Span:
    """A count in full, or rounded where it has more digits than that."""
    return number(count_text(value, digits, figures))


def estimate(value: int | Fraction | None) -> Span:
    """An estimated count, to the two figures that it has."""
    return number("~" * bool(value) + count_text(value, 2, 2))


def figure(value: Fraction | None, digits: int = 3) -> Span:
    """A number to a few significant digits, at any size; a question mark where there is none."""
    return number("?" if value is None else rounded(value, digits))


def rounded(value: Fraction, digits: int) -> str:
    decimal = significant(value, digits)
    if decimal == value:
        decimal = decimal.normalize()
    return f"{decimal:f}" if -4 <= decimal.adjusted() < max(digits, 5) else f"{decimal:e}"


def percent(value: float) -> Span:
    """A percentage without its sign."""
    return number(f"{100 * value:.{percent_places(value) if 0 < value < 1 else 0}f}")


def fixed_percent(value: float, places: int) -> Span:
    """The same to so many decimal places, and never rounded to all or to none."""
    text, step = f"{100 * value:.{places}f}", 10**-places
    if 0 < value < 1 and float(text) in (0, 100):
        text = f"<{step:.{places}f}" if value < 0.5 else f">{100 - step:.{places}f}"
    return number(text)


def whole_percent(value: float) -> Span:
    return fixed_percent(value, 0)


def interval(value: str, low: str, high: str) -> Span:
    return say("{} ({}–{})", value, low, high)


def _in_any_font(words: str) -> float:
    return sum(
        0.55 if c in ".,il \xa0\u2009\u202f" else 1.6 if c in "mwMW+-<>×±~→" else 1.35 if c.isupper() else 1
        for c in words
    )


def breadth(text: str, measure: Callable[[str], float] = _in_any_font) -> float:
    """Roughly how wide text is, in digits. Subscripts count in full, since they are never under 7 points."""
    if not isinstance(text, Span):
        return measure(text)
    widths = [breadth(part, measure) for part in text.parts]
    if text.kind == "fraction":
        return max(widths) + 1
    between = {"route": 3, "label": 1, "sum": 1, "product": 0.2}.get(text.kind, 0) * max(len(widths) - 1, 0)
    return (
        (1.15 if text.kind in ("bold", "strong") else 1) * sum(widths)
        + between
        + 3 * (text.kind == "relation")
    )
