"""Mathematics as MathML, with a method for each kind of span."""

from __future__ import annotations

import re
from collections.abc import Iterator
from html import escape

from loopanalysis.reporting.common.maths import MATHS
from loopanalysis.wording import Span

_LONGEST_LINE = 70  # characters of a formula's plain reading that fit across a phone
_TOKENS = re.compile(r"(\d+(?:[.,]\d+)*)|([^\W\d])|(\S)")
_OPENING = ("+", "-", "(")


def mathml(formula: str) -> str:
    """Browsers break no line within a formula, so a long one is set in pieces."""
    # After an empty symbol, a sign that opens a piece is set as one between terms.
    pieces = (f"<math>{'<mi></mi>' * bool(k)}{piece}</math>" for k, piece in enumerate(_pieces(formula)))
    return "<wbr>".join(pieces)


def minus(text: str) -> str:
    return text.replace("-", "−")


def _pieces(formula: str) -> Iterator[str]:
    kind = formula.kind if isinstance(formula, Span) else ""
    if not isinstance(formula, Span) or len(formula) <= _LONGEST_LINE:
        yield _SET(formula)
    elif kind == "strong":
        yield from (f'<mrow class="b">{piece}</mrow>' for piece in _pieces(formula.parts[0]))
    elif kind == "power" and len(base := list(_pieces(formula.parts[0]))) > 1:
        yield from base[:-1]
        yield f"<msup><mrow>{base[-1]}</mrow>{_SET.one(formula.parts[1])}</msup>"
    elif kind in ("row", "sum", "series", "product"):
        held = ""  # a sign stays with its term
        for k, part in enumerate(formula.parts):
            if part in _OPENING:
                held += _SET(part)
                continue
            *first, last = _pieces(part)
            for piece in (*first, last + _SET.COMMA * (kind == "series" and k + 1 < len(formula.parts))):
                yield held + piece
                held = ""
        yield from filter(None, [held])
    else:
        yield _SET(formula)


class _Setter:
    COMMA = '<mo rspace="1.2em">,</mo>'

    def __call__(self, formula: str) -> str:
        if not isinstance(formula, Span) or formula.kind not in MATHS:
            return self._words(formula)
        return getattr(self, f"_{formula.kind}")(*formula.parts)

    def one(self, formula: str) -> str:
        """As a single element."""
        found = self(formula)
        return found if found.count("<") == 2 else f"<mrow>{found}</mrow>"

    def _notation(self, letters: str) -> str:
        return "".join(
            f"<mn>{digits}</mn>" if digits else f"<mi>{letter}</mi>" if letter else self._operator(other)
            for digits, letter, other in _TOKENS.findall(letters)
        )

    def _letters(self, name: str) -> str:
        return f"<mn>{name}</mn>" if name.isdecimal() else f"<mi>{escape(name)}</mi>"

    def _number(self, digits: str) -> str:
        return f"<mn>{escape(minus(digits))}</mn>"

    def _operator(self, sign: str) -> str:
        return f"<mo{' stretchy=false' * (sign in '()|')}>{escape(minus(sign))}</mo>"

    def _relation(self, sign: str) -> str:
        return f'<mo form="infix">{escape(sign)}</mo>'

    def _row(self, *parts: str) -> str:
        return "".join(map(self, parts))

    def _series(self, *parts: str) -> str:
        return self.COMMA.join(map(self, parts))

    def _product(self, *factors: str) -> str:
        return self._row(*factors)

    def _sum(self, first: str, *terms: str) -> str:
        return (self.one(first) if first.startswith("-") else self(first)) + self._row(*terms)

    def _fraction(self, numerator: str, denominator: str) -> str:
        large = " displaystyle=true" * (not (numerator.isdecimal() and denominator.isdecimal()))
        return f"<mfrac{large}>{self.one(numerator)}{self.one(denominator)}</mfrac>"

    def _subscript(self, base: str, index: str) -> str:
        return f"<msub>{self.one(base)}{self.one(index)}</msub>"

    def _power(self, base: str, exponent: str) -> str:
        if isinstance(base, Span) and base.kind == "subscript":
            return f"<msubsup>{''.join(map(self.one, (*base.parts, exponent)))}</msubsup>"
        return f"<msup>{self.one(base)}{self.one(exponent)}</msup>"

    def _root(self, formula: str) -> str:
        return f"<msqrt>{self(formula)}</msqrt>"

    def _function(self, name: str) -> str:
        return self._words(name)

    def _strong(self, formula: str) -> str:
        return f'<mrow class="b">{self(formula)}</mrow>'

    def _words(self, words: str) -> str:
        # MathML drops the spaces at the ends of text.
        return f"<mtext>{escape(words).replace(' ', '&nbsp;')}</mtext>"


_SET = _Setter()
