"""What the user knows of the strengths: comparisons between products of links."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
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
from loopanalysis.syntax.names import write_name
from loopanalysis.syntax.numbers import DECIMAL, read_number, within_range
from loopanalysis.syntax.phrases import OPENING, QUOTED, Phrase, quote, read_phrase, unquote
from loopanalysis.wording import joined, say

MAX_POWER = 9
MAX_FACTORS = 100
MAX_NESTING = 10

PREDATORS_GAIN_LESS = "predators gain less than prey lose"

_Relation = Literal["<", "<=", "=", ">=", ">"]
_Ends = tuple[str, str]

_RELATIONS: dict[str, _Relation] = {"≤": "<=", "==": "=", "≥": ">="}
_RELATIONS |= {relation: relation for relation in get_args(_Relation)}
_TIMES = ("*", "×", "·")
_WORDED = "\x03"  # hides "A on B" from the grammar, as a quotation is hidden
_ON = re.compile(r"\s+on\s+")
_QUOTATION = re.compile(f"{OPENING}{QUOTED}*")
_TOKEN = re.compile(
    rf"(?P<link>{SUBSCRIPTED}|{_WORDED}{QUOTED}*)|(?P<number>{DECIMAL})|(?P<symbol>[^\W\d_]\w*)"
    r"|(?P<relation>[<>=≤≥]+)|(?P<mark>\*\*|\S)"
)
_BRACKETS_OR_SEPARATOR = re.compile(r"\[[^\[\]]*+\]|[,;]")
_AS_PRINTED = re.compile(r"\ba_\{([0-9]{1,4}, ?[0-9]{1,4})\}")
_EXAMPLE = "an assumption compares products of links and positive numbers, as in a[2,1] < 0.2 a[1,2]"
# Each relation between two effects, and between an effect and a number.
_IN_WORDS = {
    ">": ("is stronger than", "has a strength above"),
    ">=": ("is at least as strong as", "has a strength of at least"),
    "=": ("is exactly as strong as", "has a strength of"),
    "<=": ("is no stronger than", "has a strength of at most"),
    "<": ("is weaker than", "has a strength below"),
}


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
            assumptions += _chain(statement, model, line, notices)
    return assumptions


def _chain(statement: Phrase, model: Model, line: int | None, notices: Notices) -> list[Assumption]:
    # A link may have the symbol `on`, so the reading as symbols comes first.
    try:
        return _ChainParser(statement, model, line, notices, {}).comparisons()
    except ModelError:
        if not _ON.search(statement.shape):
            raise
    shape, place, worded = statement.shape, 0, {}
    while token := _TOKEN.search(shape, place):
        start, place = token.span()
        if found := _worded_link(statement, start, model):
            worded[start], place = found
            shape = shape[:start] + _WORDED.ljust(place - start, QUOTED) + shape[place:]
        elif token[0] == "on" and not link_by_symbol(model.links, "on"):
            raise ModelError(
                f"in {statement}, 'on' does not stand between the names of two variables; "
                "check their spelling, and put a name with a comma, or of digits, in double quotes"
            )
    return _ChainParser(Phrase(statement.text, shape), model, line, notices, worded).comparisons()


def _worded_link(phrase: Phrase, start: int, model: Model) -> tuple[Link, int] | None:
    """The link "source on target" that starts here, and where it ends. The longest names win."""
    readings = [
        (end, source, source if target is None else target)
        for source, middle in _names_at(phrase, start, model)
        if source is not None and (on := _ON.match(phrase.shape, middle))
        for target, end in _names_at(phrase, on.end(), model)
    ]
    if not readings:
        return None
    last = max(readings)[0]
    ends = {(source, target) for end, source, target in readings if end == last}
    links = [link for link in model.links if (link.source, link.target) in ends]
    if len(links) > 1:
        raise ModelError(
            f"{phrase[start:last]} could be {links[0]} or {links[1]}; put the names in double quotes"
        )
    if not links:
        source, target = min(ends)
        raise ModelError(
            f"{phrase[start:last]} is not a link between variables: there is none from {source!r} to {target!r}"
            if {source, target} <= set(model.variables)
            else f"{phrase[start:last]} does not join two variables, so it cannot be part of an assumption"
        )
    return links[0], last


def _names_at(phrase: Phrase, start: int, model: Model) -> Iterator[tuple[str | None, int]]:
    """Each name that starts here, with its end. None is the word "itself"."""
    if quotation := _QUOTATION.match(phrase.shape, start):
        if (name := unquote(phrase.text[start : quotation.end()])) in model.nodes:
            yield name, quotation.end()
        return
    # Elsewhere a bare integer is a position, so it is a name only where the two agree.
    names = [name for k, name in enumerate(model.nodes, 1) if not name.isdecimal() or name == str(k)]
    for written, meant in [("itself", None), *zip(names, names, strict=True)]:
        end = start + len(written)
        if phrase.text.startswith(written, start) and not re.match(rf"[\w{QUOTED}]", phrase.shape[end:]):
            yield meant, end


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

    def __init__(
        self, phrase: Phrase, model: Model, line: int | None, notices: Notices, worded: dict[int, Link]
    ) -> None:
        self.worded = worded  # by the place of the first character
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
            start, token = self.tokens[self.place].start(), self._take()
            link = self.worded.get(start) or (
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


def write_comparison(stronger: Link, weaker: Link, model: Model) -> str | None:
    """The line of a model file that says that one link is the stronger; None if they cannot be compared.

    >>> import loopanalysis as la
    >>> m = la.parse("Hare *-> Lynx\\nself-limit: Hare")
    >>> write_comparison(m.link("Lynx", "Hare"), m.link("Hare", "Hare"), m)
    'assume: Lynx on Hare > Hare on itself'
    """
    links = stronger, weaker
    if not all(link.sign and {link.source, link.target} <= set(model.variables) for link in links):
        return None
    left, right = (Product(Fraction(1), ((link.source, link.target),)) for link in links)
    plain = " > ".join(
        f"{write_name(k.source)} on {'itself' if k.source == k.target else write_name(k.target)}"
        for k in links
    )
    with suppress(ModelError):
        if parse_assumptions(plain, model) == (Assumption(left, ">", right),):
            return f"assume: {plain}"
    return "assume: " + " > ".join(f"{quote(k.source)} on {quote(k.target)}" for k in links)


def assumption_in_words(assumption: Assumption) -> str:
    """An assumption read back, so that a link that was written backwards shows.

    >>> import loopanalysis as la
    >>> print(assumption_in_words(la.parse("Hare *-> Lynx\\nassume: a[2,1] < 0.2 a[1,2]").assumptions[0]))
    the effect of Hare on Lynx is weaker than 0.2 times the effect of Lynx on Hare
    """
    left, right, relation = assumption.left, assumption.right, str(assumption.relation)
    if not left.links:
        left, right, relation = right, left, relation.translate(str.maketrans("<>", "><"))
    verb = _IN_WORDS[relation][not right.links]
    return say(f"{{}} {verb} {{}}", _product_in_words(left), _product_in_words(right))


def _product_in_words(product: Product) -> str:
    factors = [exact_text(product.coefficient)] * (product.coefficient != 1 or not product.links)
    for (source, target), power in Counter(product.links).items():
        raised = {1: "", 2: "the square of "}.get(power, f"the power {power} of ")
        factors.append(
            say(raised + "the effect of {} on {}", source, "itself" if source == target else target)
        )
    return joined(" times ", factors)
