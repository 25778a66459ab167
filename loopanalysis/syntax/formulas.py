"""Reads a formula against a whitelist: numbers, names, + - * / ^, brackets and three functions."""

from __future__ import annotations

import re
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from loopanalysis.errors import ModelError
from loopanalysis.model.equations import Formula, FormulaError, Kind
from loopanalysis.syntax.messages import excerpt
from loopanalysis.syntax.numbers import DECIMAL, read_number
from loopanalysis.syntax.phrases import PLAIN_DASHES

MAX_LENGTH = 5000
MAX_DEPTH = 30
MAX_EXPONENT = 100
MAX_NAME = 40

FUNCTIONS: dict[str, Kind] = {"exp": "exp", "log": "log", "ln": "log", "sqrt": "sqrt"}
# Python counts superscripts as letters, and N² must not pass for a name.
NAME = r"(?![⁰¹²³⁴-⁹])[^\W\d_](?:(?![⁰¹²³⁴-⁹])\w)*+"

_TOKEN = re.compile(rf"\s*+(?:(?P<number>{DECIMAL})|(?P<name>{NAME})|(?P<mark>\*\*|[-+*/^()])|(?P<other>\S))")
_TIMES = str.maketrans("×·⋅∗÷", "****/")
_ADVICE = {
    ",": "a decimal takes a point, and a function takes one argument",
    "[": "use round brackets",
    "{": "use round brackets",
    "²": "write a power as N^2",
    "³": "write a power as N^3",
    "=": "a line holds one equation, and a list has commas between its items",
}


class _Token(NamedTuple):
    kind: str
    text: str
    column: int


def read_formula(text: str, column: int = 1) -> Formula:
    """The tree of a formula that starts at this column. The cost is linear in its length.

    >>> str(read_formula("r*N * (1-N/K)"))
    'r*N*(1 - N/K)'
    """
    if len(text) > MAX_LENGTH:
        raise FormulaError(
            f"the formula is longer than {MAX_LENGTH:,} characters, which is the limit", column
        )
    parser = _Parser([*_tokens(text, column), _Token("end", "", column + len(text.rstrip()))])
    formula = parser.sum(0)
    if parser.next.kind != "end":
        raise parser.unexpected()
    return formula


def _tokens(text: str, column: int) -> Iterator[_Token]:
    for found in _TOKEN.finditer(text.rstrip().translate(PLAIN_DASHES).translate(_TIMES)):
        kind = found.lastgroup or ""
        token = _Token(kind, found[kind], column + found.start(kind))
        if kind == "other":
            advice = _ADVICE.get(
                token.text, "it holds numbers, names, + - * / ^, brackets, exp, log and sqrt"
            )
            raise FormulaError(f"a formula cannot hold {token.text!r}; {advice}", token.column)
        yield token._replace(text="^") if token.text == "**" else token


class _Parser:
    def __init__(self, tokens: list[_Token]) -> None:
        self._waiting = tokens[::-1]

    @property
    def next(self) -> _Token:
        return self._waiting[-1]

    def _take(self, *marks: str) -> _Token | None:
        return self._waiting.pop() if self.next.kind == "mark" and self.next.text in marks else None

    def sum(self, depth: int) -> Formula:
        terms = [self._term(depth, self._take("+", "-"))]
        while sign := self._take("+", "-"):
            terms.append(self._term(depth, sign))
        return terms[0] if len(terms) == 1 else Formula("sum", tuple(terms), column=terms[0].column)

    def _term(self, depth: int, sign: _Token | None) -> Formula:
        factors = [self._factor(depth)]
        while mark := self._take("*", "/"):
            factor = self._factor(depth)
            factors.append(factor if mark.text == "*" else Formula("over", (factor,), column=mark.column))
        term = (
            factors[0] if len(factors) == 1 else Formula("product", tuple(factors), column=factors[0].column)
        )
        return Formula("minus", (term,), column=sign.column) if sign and sign.text == "-" else term

    def _factor(self, depth: int) -> Formula:
        if depth > MAX_DEPTH:
            raise FormulaError(f"the formula is nested more than {MAX_DEPTH} deep", self.next.column)
        if sign := self._take("-"):
            return Formula("minus", (self._factor(depth + 1),), column=sign.column)
        base = self._operand(depth)
        if not (mark := self._take("^")):
            return base
        exponent = self._factor(depth + 1)
        for node in exponent.walk():
            if node.number > MAX_EXPONENT:
                raise FormulaError(f"a number in an exponent is at most {MAX_EXPONENT}", node.column)
        return Formula("power", (base, exponent), column=mark.column)

    def _operand(self, depth: int) -> Formula:
        if opening := self._take("("):
            return self._bracketed(opening, depth)
        token = self.next
        if token.kind not in ("number", "name"):
            found = f"{token.text!r} stands" if token.text else "the formula ends"
            raise FormulaError(f"{found} where a number, a name or a bracket should be", token.column)
        self._waiting.pop()
        if token.kind == "number":
            return Formula("number", number=_number(token), column=token.column)
        if not (opening := self._take("(")):
            return Formula("name", name=token.text, column=token.column)
        if token.text not in FUNCTIONS:
            raise FormulaError(
                f"{excerpt(token.text)} is not a function; those are exp, log and sqrt. "
                "To multiply, put * before the bracket",
                token.column,
            )
        argument = self._bracketed(opening, depth)
        return Formula(FUNCTIONS[token.text], (argument,), column=token.column)

    def _bracketed(self, opening: _Token, depth: int) -> Formula:
        formula = self.sum(depth + 1)
        if self.next.kind == "end":
            raise FormulaError("this bracket is never closed", opening.column)
        if not self._take(")"):
            raise self.unexpected()
        return formula

    def unexpected(self) -> FormulaError:
        if self.next.text == ")":
            return FormulaError("this bracket was never opened", self.next.column)
        cause = f"an operator is missing before {excerpt(self.next.text)}; write a product with *"
        return FormulaError(cause, self.next.column)


def _number(token: _Token) -> Fraction:
    try:
        return read_number(token.text) or Fraction(0)
    except ModelError as error:
        raise FormulaError(error.cause, token.column) from None
