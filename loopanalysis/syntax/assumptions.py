"""What the user knows of the strengths: comparisons between products of links."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Literal, get_args

from loopanalysis.errors import ModelError, QueryError
from loopanalysis.exact import exact_text
from loopanalysis.model import Assumption, Link, Model, Product, link_by_symbol
from loopanalysis.syntax.cleaning import clean_text
from loopanalysis.syntax.links import SUBSCRIPTED, subscripted_link, write_reference
from loopanalysis.syntax.messages import Notices, excerpt
from loopanalysis.syntax.numbers import DECIMAL, read_number, within_range
from loopanalysis.syntax.phrases import Phrase, read_phrase

MAX_POWER = 9
MAX_FACTORS = 100
MAX_NESTING = 10

PREDATORS_GAIN_LESS = "predators gain less than prey lose"

_Relation = Literal["<", "<=", "=", ">=", ">"]
_Ends = tuple[str, str]

_RELATIONS: dict[str, _Relation] = {"≤": "<=", "==": "=", "≥": ">="}
_RELATIONS |= {relation: relation for relation in get_args(_Relation)}
_TIMES = ("*", "×", "·")
_TOKEN = re.compile(
    rf"(?P<link>{SUBSCRIPTED})|(?P<number>{DECIMAL})|(?P<symbol>[^\W\d_]\w*)"
    r"|(?P<relation>[<>=≤≥]+)|(?P<mark>\*\*|\S)"
)
_BRACKETS_OR_SEPARATOR = re.compile(r"\[[^\[\]]*+\]|[,;]")
_AS_PRINTED = re.compile(r"\ba_\{([0-9]{1,4}, ?[0-9]{1,4})\}")
_EXAMPLE = "an assumption compares products of links and positive numbers, as in a[2,1] < 0.2 a[1,2]"


def parse_assumptions(text: str, model: Model) -> tuple[Assumption, ...]:
    """Read what would follow `assume:`, on one line or several, against a model's links.

    >>> import loopanalysis as la
    >>> parse_assumptions("a[Lynx, Hare] < 0.2 a[Hare, Lynx]", la.parse("Hare *-> Lynx"))[0].right
    Product(coefficient=Fraction(1, 5), links=(('Lynx', 'Hare'),))
    """
    if not isinstance(text, str):
        raise QueryError(f"an assumption is text, such as 'a[1,1] > a[1,2]', not {type(text).__name__}")
    notices = Notices()
    lines = clean_text(text, notices).split("\n") if text.strip() else []
    phrases = filter(None, map(read_phrase, lines))
    return tuple(found for phrase in phrases for found in read_assumptions(phrase, model, None, notices))


def read_assumptions(body: Phrase, model: Model, line: int | None, notices: Notices) -> list[Assumption]:
    """The assumptions on one line: one for each comparison."""
    assumptions = []
    for statement in _statements(body):
        if statement.text.lower().split() == PREDATORS_GAIN_LESS.split():
            assumptions += _predators_gain_less(model)
        else:
            assumptions += _ChainParser(statement, model, line, notices).comparisons()
    return assumptions


def _statements(body: Phrase) -> list[Phrase]:
    if printed := _AS_PRINTED.search(body.shape):
        raise ModelError(f"write {printed[0]} as a[{printed[1]}]")
    statements, start = [], 0
    for found in _BRACKETS_OR_SEPARATOR.finditer(body.shape):
        if re.fullmatch("[0-9],[0-9]", body.shape[found.start() - 1 : found.end() + 1]):
            raise ModelError("write decimals with a point, and put a space after a comma between assumptions")
        if found[0] in ",;":
            statements.append(body[start : found.start()].strip())
            start = found.end()
    last = body[start:].strip()
    return [*statements, last] if last or not statements else statements


def _predators_gain_less(model: Model) -> list[Assumption]:
    signs = {(link.source, link.target): link.sign for link in model.links}
    pairs = [ends for ends, sign in signs.items() if sign == 1 and signs.get(ends[::-1]) == -1]
    if not pairs:
        raise ModelError(f"'{PREDATORS_GAIN_LESS}' needs a predator and its prey (*->); the model has none")
    assumptions = []
    for prey, predator in pairs:
        i, j = model.number(predator), model.number(prey)
        gain, loss = Product(Fraction(1), ((prey, predator),)), Product(Fraction(1), ((predator, prey),))
        assumptions.append(Assumption(gain, "<", loss, f"a[{i},{j}] < a[{j},{i}]"))
    return assumptions


@dataclass(frozen=True)
class _Ratio:
    """A number times some links, over some links."""

    coefficient: Fraction = Fraction(1)
    numerator: tuple[_Ends, ...] = ()
    denominator: tuple[_Ends, ...] = ()

    def times(self, other: _Ratio, text: str) -> _Ratio:
        numerator, denominator = self.numerator + other.numerator, self.denominator + other.denominator
        coefficient = within_range(self.coefficient * other.coefficient, text)
        # Powers of a number near 1 stay in range while their digits multiply.
        if len(numerator) + len(denominator) > MAX_FACTORS or coefficient.denominator.bit_length() > 10_000:
            raise ModelError(f"{excerpt(text)} has too many factors; the limit is {MAX_FACTORS} on each side")
        return _Ratio(coefficient, numerator, denominator)

    def inverse(self) -> _Ratio:
        return _Ratio(1 / self.coefficient, self.denominator, self.numerator)


class _ChainParser:
    """Reads `x < y < z` from left to right."""

    def __init__(self, phrase: Phrase, model: Model, line: int | None, notices: Notices) -> None:
        self.phrase, self.model, self.line, self.notices = phrase, model, line, notices
        self.tokens = list(_TOKEN.finditer(phrase.shape))
        self.place = 0
        self.named: dict[int, _Ends] = {}  # by the place of the token

    def comparisons(self) -> list[Assumption]:
        if not any(token.lastgroup == "relation" for token in self.tokens):
            raise ModelError(f"{self.phrase} has no <, = or >; {_EXAMPLE}, or is '{PREDATORS_GAIN_LESS}'")
        assumptions = []
        start, left = 0, self._product(0)
        while self._kind():
            if self._next() not in _RELATIONS:
                raise self._unexpected()
            relation = _RELATIONS[self._take().shape]
            right_start, right = self.place, self._product(0)
            text = self.phrase.text[self.tokens[start].start() : self.tokens[self.place - 1].end()]
            written = tuple(ends for place, ends in self.named.items() if place >= start)
            assumptions.append(replace(_comparison(left, relation, right, text), written=written))
            start, left = right_start, right
        return assumptions

    def _product(self, depth: int) -> _Ratio:
        product, divided = self._power(depth), False
        while True:
            if self._next() in (*_TIMES, "/"):
                divided = self._take().shape == "/"
            elif self._kind() not in ("link", "symbol") and self._next() != "(":
                return product
            elif divided:
                raise ModelError(
                    f"in {self.phrase}, it is not clear how much the / divides by; "
                    "use brackets, as in x / (y z) or (1/2) x"
                )
            factor = self._power(depth)
            product = product.times(factor.inverse() if divided else factor, self.phrase.text)

    def _power(self, depth: int) -> _Ratio:
        base = self._factor(depth)
        if self._next() not in ("^", "**"):
            return base
        self._take()
        if self._next() not in map(str, range(1, MAX_POWER + 1)):
            raise ModelError(f"in {self.phrase}, a power must be a whole number from 1 to {MAX_POWER}")
        power = _Ratio()
        for _ in range(int(self._take().shape)):
            power = power.times(base, self.phrase.text)
        return power

    def _factor(self, depth: int) -> _Ratio:
        kind = self._kind()
        if kind == "number":
            value = read_number(self._take().shape)
            if not value:
                raise ModelError(f"{self.phrase} holds a 0, but every strength is above 0; {_EXAMPLE}")
            return _Ratio(value)
        if kind in ("link", "symbol"):
            token = self._take()
            link = (
                subscripted_link(token, self.model, self.line, self.notices)
                if kind == "link"
                else _symbol_link(token, self.model)
            )
            if link.sign is None:
                raise ModelError(f"{link} is of unknown sign, so it cannot be part of an assumption")
            self.named[self.place - 1] = link.source, link.target
            return _Ratio(numerator=((link.source, link.target),))
        if self._next() != "(" or depth == MAX_NESTING:
            raise self._unexpected()
        self._take()
        inner = self._product(depth + 1)
        if self._next() != ")":
            raise self._unexpected()
        self._take()
        return inner

    def _kind(self) -> str | None:
        return self.tokens[self.place].lastgroup if self.place < len(self.tokens) else None

    def _next(self) -> str:
        return self.tokens[self.place][0] if self._kind() else ""

    def _take(self) -> Phrase:
        token = self.tokens[self.place]
        self.place += 1
        return self.phrase[token.start() : token.end()]

    def _unexpected(self) -> ModelError:
        if not self._kind():
            return ModelError(f"{self.phrase} ends too soon; {_EXAMPLE}")
        rest = self.phrase[self.tokens[self.place].start() :]
        signs = ", with no sums and no signs" if self._next() in ("+", "-") else ""
        return ModelError(f"{self.phrase} cannot be read from {rest} on; {_EXAMPLE}{signs}")


def _symbol_link(symbol: Phrase, model: Model) -> Link:
    if link := link_by_symbol(model.links, symbol.text):
        return link
    raise ModelError(
        f"no link between variables has the symbol {symbol}; write a link as a[target, source], "
        "or give it a symbol, as in A -> B = beta"
    )


def _comparison(left: _Ratio, relation: _Relation, right: _Ratio, text: str) -> Assumption:
    """Strengths are positive, so a divisor can move to the other side and leave the relation as it is."""
    if not (left.numerator or left.denominator or right.numerator or right.denominator):
        raise ModelError(f"{excerpt(text)} names no link; {_EXAMPLE}")
    return Assumption(
        Product(left.coefficient, left.numerator + right.denominator),
        relation,
        Product(right.coefficient, right.numerator + left.denominator),
        text,
    )


def write_assumption(assumption: Assumption, model: Model) -> str:
    """In the user's own words, if they still say the same of this model."""
    with suppress(ModelError):
        if assumption.text.isprintable() and parse_assumptions(assumption.text, model) == (assumption,):
            return assumption.text
    return f"{_written_product(assumption.left)} {assumption.relation} {_written_product(assumption.right)}"


def _written_product(product: Product) -> str:
    factors = [write_reference(*ends) for ends in product.links]
    if product.coefficient != 1 or not factors:
        number = exact_text(product.coefficient)
        factors.insert(0, f"({number})" if "/" in number else number)
    return " ".join(factors)
