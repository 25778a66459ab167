"""Mathematics as Word's own equations, with a method for each kind of span."""

from __future__ import annotations

import re

from loopanalysis.reporting.common.maths import MATHS
from loopanalysis.reporting.writers.docx.markup import Look, escaped
from loopanalysis.wording import Span

_TOKENS = re.compile(r"(\d+(?:\.\d+)?)|([^\W\d])|(\S)")
_PLAIN_NUMBER = re.compile(r"[0-9]+(\.[0-9]+)?")


def equation(formula: str, bold: bool = False) -> str:
    return f"<m:oMath>{_Setter(bold)(formula)}</m:oMath>"


class _Setter:
    """LibreOffice parses the text of an equation anew, so all but letters, digits and infix signs are literal."""

    def __init__(self, bold: bool) -> None:
        self._bold = bold

    def __call__(self, formula: str) -> str:
        if not isinstance(formula, Span) or formula.kind not in MATHS:
            return self._words(formula)
        return getattr(self, f"_{formula.kind}")(*formula.parts)

    def _run(self, text: str, italic: bool = False, literal: bool = False) -> str:
        style = "b" * self._bold + "i" * italic or "p"
        return (
            f'<m:r><m:rPr>{"<m:lit/>" * literal}<m:sty m:val="{style}"/></m:rPr>'
            '<w:rPr><w:rFonts w:ascii="Cambria Math" w:hAnsi="Cambria Math"/></w:rPr>'
            f'<m:t xml:space="preserve">{escaped(text)}</m:t></m:r>'
        )

    def _words(self, words: str, italic: bool = False) -> str:
        # A straight quote would end the text for LibreOffice, and the rest of a name would be notation.
        text = escaped(words.replace('"', "”"))
        look = Look(self._bold, italic).xml()
        return f'<m:r><m:rPr><m:nor/></m:rPr>{look}<m:t xml:space="preserve">{text}</m:t></m:r>'

    def _notation(self, letters: str) -> str:
        return "".join(
            self._run(digits) if digits else self._letters(letter) if letter else self._operator(other)
            for digits, letter, other in _TOKENS.findall(letters)
        )

    def _letters(self, name: str) -> str:
        if name.isdecimal():
            return self._number(name)
        if len(name) == 1 and name.isalpha() and name < "Ѐ":  # Latin or Greek
            return self._run(name, italic=name.isascii() or name.islower())
        return self._words(name, italic=True)

    def _number(self, digits: str) -> str:
        return self._run(digits) if _PLAIN_NUMBER.fullmatch(digits) else self._words(digits.replace("-", "−"))

    def _operator(self, sign: str) -> str:
        return self._run(sign, literal=sign not in "+-")

    def _relation(self, sign: str) -> str:
        return self._run(sign)

    def _row(self, *parts: str) -> str:
        if len(parts) == 3 and (parts[0], parts[2]) == ("(", ")"):
            return f"<m:d><m:e>{self(parts[1])}</m:e></m:d>"
        return "".join(map(self, parts))

    def _series(self, *parts: str) -> str:
        return self._words(",\u2003").join(map(self, parts))

    def _product(self, *factors: str) -> str:
        # Names of several letters would run together.
        return (self._words("\u2009") * any(map(_has_a_word, factors))).join(map(self, factors))

    def _sum(self, *terms: str) -> str:
        return "".join(map(self, terms))

    def _fraction(self, numerator: str, denominator: str) -> str:
        return f"<m:f><m:num>{self(numerator)}</m:num><m:den>{self(denominator)}</m:den></m:f>"

    def _subscript(self, base: str, index: str) -> str:
        return f"<m:sSub><m:e>{self(base)}</m:e><m:sub>{self(index)}</m:sub></m:sSub>"

    def _power(self, base: str, exponent: str) -> str:
        return f"<m:sSup><m:e>{self(base)}</m:e><m:sup>{self(exponent)}</m:sup></m:sSup>"

    def _root(self, formula: str) -> str:
        return f'<m:rad><m:radPr><m:degHide m:val="1"/></m:radPr><m:deg/><m:e>{self(formula)}</m:e></m:rad>'

    def _function(self, name: str) -> str:
        return self._words(name)

    def _strong(self, formula: str) -> str:
        return _Setter(True)(formula)


def _has_a_word(factor: str) -> bool:
    if not isinstance(factor, Span) or factor.kind in ("letters", "words", "function"):
        return len(factor) > 1
    return factor.kind in ("subscript", "power", "strong", "product", "row") and _has_a_word(factor.parts[0])
