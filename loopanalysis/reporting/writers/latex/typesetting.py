"""Text and mathematics as LaTeX, with a method for each kind of span. Whatever is not marked `Latex` is escaped."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from loopanalysis.model import Model
from loopanalysis.reporting.common.maths import MATHS, breadth
from loopanalysis.reporting.document import Cell
from loopanalysis.reporting.writers.latex import escaping
from loopanalysis.wording import Span

_TERMS_IN_A_PARAGRAPH = 400  # TeX holds a whole paragraph in memory
_ENDS_IN_A_COMMAND = re.compile(r"\\[a-zA-Z]+$")
_WORD = re.compile(r"[^ ]{1,16}")  # a longer one is given places to break
_SIGNS = str.maketrans(
    {
        "Δ": r"\Delta ", "ε": r"\varepsilon ", "α": r"\alpha ", "≠": r"\neq", "≥": r"\geq", "≤": r"\leq",
        "·": r"\cdot ", "±": r"\pm", "∞": r"\infty", "×": r"{\times}", "~": r"{\sim}", "…": r"{\ldots}",
        "%": r"\%", "?": "{?}", "†": r"\dagger", "‡": r"\ddagger", "§": r"\mathsection", "^": r"\mathbin{\wedge}",
    }
)  # fmt: skip

# The letters of Latin Modern that differ most from the rest, in the widths of a digit.
_BREADTHS = {
    letter: size
    for size, letters in {
        0.4: "\u2009\u202f", 0.56: "il.,:;'![]·", 0.67: "fj \xa0", 0.79: "rstI()", 0.89: "cez",
        1: "ago0123456789?*/–†‡",
        1.12: "JS", 1.36: "EFLPZ", 1.45: "wBCRT", 1.67: "m", 2.06: "MW→—",
    }.items()
    for letter in letters
}  # fmt: skip


class Latex(str):
    """Text that is LaTeX already."""

    __slots__ = ()


class Page(NamedTuple):
    """The room for one table or figure, in millimetres, without its caption."""

    width: float
    height: float


REPORT_PAGE = Page(170, 190)
ARTICLE_PAGE = Page(121, 160)  # LaTeX's article at its narrowest


def colour_of(cell: Cell, deepest: int) -> str:
    """Orange for a positive sign, and blue for a negative one or for a size."""
    return f"{'laplus' if cell.sign == 1 else 'laminus'}!{deepest * cell.shade:.0f}" if cell.shade else ""


def pieces_of(text: str) -> Iterator[str]:
    """What a line never breaks within: words, symbols and fractions."""
    if not isinstance(text, Span):
        yield from _WORD.findall(text)
    elif text.kind in ("fraction", "subscript", "root"):
        yield text
    else:
        yield from (piece for part in text.parts for piece in pieces_of(part))


class Typesetter:
    """Sets the text of one model. A name that the fonts lack gives way to a number."""

    def __init__(self, model: Model, page: Page = REPORT_PAGE) -> None:
        self.model, self.page = model, page
        printed = zip(model.variables, escaping.printed_names(model), strict=True)
        others = {
            "Scenario": [k.name for k in model.scenarios],
            "Input": model.inputs,
            "Output": model.outputs,
        }
        self.stand_ins = {
            name: f"{kind} {k}"
            for kind, names in others.items()
            for k, name in enumerate(names, 1)
            if not escaping.printable(name)
        }
        self.stand_ins |= {name: shown for name, shown in printed if shown != name}
        longest_first = sorted(self.stand_ins, key=len, reverse=True)
        self._unprintable = re.compile("|".join(map(re.escape, longest_first)) or "(?!)")

    def __call__(self, text: str) -> Latex:
        if isinstance(text, Latex):
            return text
        if not isinstance(text, Span):
            return Latex(escaping.text(self._printed(text)))
        if text.kind == "strong":
            return Latex(rf"{{\boldmath${self.maths(text.parts[0])}$}}")
        return Latex(
            f"${self.maths(text)}$" if text.kind in MATHS else getattr(self, f"_{text.kind}")(*text.parts)
        )

    def maths(self, formula: str) -> Latex:
        """For math mode."""
        if not isinstance(formula, Span) or formula.kind not in MATHS:
            return Latex(self._words(formula))
        return Latex(getattr(self, f"_{formula.kind}")(*formula.parts))

    def breadth(self, text: str) -> float:
        def as_set(words: str) -> float:
            if not words.isascii():
                words = "".join(c if escaping.printable(c) else "[U+0000]" for c in self._printed(words))
            return sum(_BREADTHS.get(c, 1.12 if c.islower() else 1.56) for c in words)

        return breadth(text, as_set)

    def _printed(self, words: str) -> str:
        return self._unprintable.sub(lambda name: self.stand_ins[name[0]], words)

    def _text(self, *parts: str) -> str:
        return "".join(map(self, parts))

    def _bold(self, *parts: str) -> str:
        return rf"\textbf{{{self._text(*parts)}}}"

    def _italic(self, *parts: str) -> str:
        return rf"\textit{{{self._text(*parts)}}}"

    def _code(self, words: str) -> str:
        return (
            rf"\laflag{{{words[2:]}}}"
            if re.fullmatch("--[a-z-]+", words)
            else rf"\texttt{{{escaping.text(words)}}}"
        )

    def _footnote(self, mark: str) -> str:
        return rf"\rlap{{$^{{\mathrm{{{mark}}}}}$}}" if mark.isalpha() else f"$^{mark.translate(_SIGNS)}$"

    def _label(self, number: str, name: str) -> str:
        return self(name) if name in self.stand_ins else rf"{number}\enspace {self(name)}" if name else number

    def _route(self, *names: str) -> str:
        return r"~$\to$ ".join(map(self, names))

    def _display(self, formula: str) -> str:
        return f"\n\\begin{{lamaths}}{self.maths(formula)}\\end{{lamaths}}\n"

    def _notation(self, letters: str) -> str:
        return letters.translate(_SIGNS).rstrip()

    def _letters(self, name: str) -> str:
        return escaping.letters(name)

    def _number(self, digits: str) -> str:
        braced = re.sub("([<>,])", r"{\1}", digits).translate(_SIGNS)
        return re.sub("([+-])\u2009", r"{\1}\\,", braced)

    def _operator(self, sign: str) -> str:
        return {"/": r"\,/\,\penalty1000 ", "+": "+ ", "-": "- "}.get(sign) or sign.translate(_SIGNS)

    def _relation(self, sign: str) -> str:
        return " = " if sign == "=" else rf" \allowbreak\;{sign.translate(_SIGNS)}\; "

    def _row(self, *parts: str) -> str:
        # A command must not run into a letter that follows it.
        return "".join(text + " " * bool(_ENDS_IN_A_COMMAND.search(text)) for text in map(self.maths, parts))

    def _series(self, *parts: str) -> str:
        return r",\hskip1.5em plus 1em\penalty0 ".join(map(self.maths, parts))

    def _product(self, *factors: str) -> str:
        return r"\latimes ".join(map(self.maths, factors))

    def _sum(self, *terms: str) -> str:
        pauses = (
            "" if not k else r"\laterm " if k % _TERMS_IN_A_PARAGRAPH else r"\lamore "
            for k in range(len(terms))
        )
        return "\n  ".join(pause + self.maths(term) for pause, term in zip(pauses, terms, strict=True))

    def _fraction(self, numerator: str, denominator: str) -> str:
        size = "t" if numerator.isdecimal() and denominator.isdecimal() else "d"
        return rf"\{size}frac{{{self.maths(numerator)}}}{{{self.maths(denominator)}}}"

    def _subscript(self, base: str, index: str) -> str:
        return f"{self.maths(base)}_{{{self.maths(index)}}}"

    def _power(self, base: str, exponent: str) -> str:
        # A symbol of several pieces takes its exponent as a whole, but a bracket must stay free to break.
        whole = isinstance(base, Span) and base.kind == "letters"
        return f"{f'{{{self.maths(base)}}}' if whole else self.maths(base)}^{{{self.maths(exponent)}}}"

    def _root(self, formula: str) -> str:
        return rf"\sqrt{{{self.maths(formula)}}}"

    def _function(self, name: str) -> str:
        return rf"\operatorname{{{name}}}"

    def _strong(self, formula: str) -> str:
        return rf"\bm{{{self.maths(formula)}}}"

    def _words(self, words: str) -> str:
        return rf"\text{{{self(words)}}}"
