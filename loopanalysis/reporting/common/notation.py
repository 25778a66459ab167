"""One model's variables, links, sums and inequalities, as spans."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import groupby

from loopanalysis.analysis.core.cycles import Cycle, LoopSet
from loopanalysis.analysis.stability.criteria import Criterion
from loopanalysis.engine.algebra.inequalities import Bound, Inequality, factorise, isolate
from loopanalysis.engine.algebra.polynomials import Monomial, Poly, Term, terms_of
from loopanalysis.model import Link, Model
from loopanalysis.reporting.common import maths
from loopanalysis.reporting.common.maths import bracketed, letter, number, operator, relation, row, signed_sum
from loopanalysis.wording import Span, count_text, joined, say, span

_MOST_IN_A_FRACTION = 7  # symbols; a longer quotient reads better with a slash
_MOST_FACTORED = 30  # times the terms that may be shown; factoring seldom shortens more

MOVES = {1: "rises", -1: "falls", 0: "does not change"}


def goal(criterion: Criterion) -> Span:
    """What stability asks of a criterion."""
    return relation(criterion.name, ">" if criterion.wanted_sign > 0 else "<", number("0"))


def phrase(name: str) -> str:
    """A name as it stands in a sentence, where a bare number would not read as one."""
    return f"variable\xa0{name}" if name.isascii() and name.isdecimal() else name


def on(source: str, target: str) -> str:
    """The two ends of a link."""
    return f"{source} on {'itself' if source == target else target}"


def effect_in_words(link: Link) -> str:
    if link.source == link.target:
        return f"the self-{'limitation' if link.sign == -1 else 'effect'} of {phrase(link.source)}"
    return f"the effect of {phrase(link.source)} on {phrase(link.target)}"


def presses_in_words(presses: Sequence[tuple[str, Fraction]]) -> Span:
    return joined(
        ", ",
        (say("{} {}", phrase(name), number("+" * (size > 0) + count_text(size))) for name, size in presses),
    )


class Notation:
    def __init__(self, model: Model) -> None:
        self.model = model
        self._numbers = {name: str(k) for k, name in enumerate(model.variables, 1)}
        self._generators = {link: k for k, link in enumerate(model.all_links)}

    def label(self, name: str) -> str:
        """A variable's name after its number, as at the head of a row."""
        if (place := self._numbers.get(name)) is None:
            return name
        return Span(name if name == place else f"{place} {name}", "label", (place, name * (name != place)))

    def labels(self, names: Iterable[str]) -> list[str]:
        return list(map(self.label, names))

    def index(self, name: str) -> Span:
        """A variable's number, or the name of an input or output, for mathematics."""
        return letter(self._numbers[name]) if name in self._numbers else span("words", name)

    def key(self, generators: Iterable[int]) -> str:
        """The names behind the subscripts of these links, where they are more than the number, and `exceptions`."""
        chosen = set(generators)
        return joined("; ", filter(None, [self._subscripts(chosen), self.exceptions(chosen)]))

    def meaning(self, generators: Iterable[int]) -> str:
        """The `key` as a sentence, for a reader who has not met the symbols."""
        chosen = set(generators)
        usual = say(
            "{} is the strength of the effect of {} on {}",
            maths.subscript(letter("a"), letter("i,j")),
            letter("j"),
            letter("i"),
        )
        names = self._subscripts(chosen)
        inner = any(k < len(self.model.links) for k in chosen)
        parts = [usual if inner else "", names and f"the numbers are {names}", self.exceptions(chosen)]
        return say("Here {}.", joined("; ", filter(None, parts))) if chosen else ""

    def _subscripts(self, generators: Iterable[int]) -> str:
        links = [self.model.all_links[k] for k in generators if k < len(self.model.links)]
        used = {name for link in links for name in (link.source, link.target)}
        return ", ".join(f"{k}\xa0{name}" for name, k in self._numbers.items() if name in used and name != k)

    def exceptions(self, generators: Iterable[int]) -> str:
        """Each link of an input or an output, whose subscripts count those, and each whose symbol has a sign."""
        links = {k: self.model.all_links[k] for k in sorted(set(generators))}
        said = (
            say(
                "{} is {}{}", self.symbols[k], effect_in_words(link), ", of either sign" * (link.sign is None)
            )
            for k, link in links.items()
            if k >= len(self.model.links) or link.sign is None
        )
        return joined("; ", said)

    @cached_property
    def symbols(self) -> list[Span]:
        """Each link's symbol, by generator."""
        own = [link.symbol for link in self.model.all_links if link.symbol]

        def usual(link: Link) -> Span:
            head, _, index = self.model.symbol_name(link.source, link.target).partition("_")
            return maths.subscript(letter(head), letter(index.strip("{}")))

        return [maths.symbol(k.symbol, own) if k.symbol else usual(k) for k in self.model.all_links]

    def generators(self, links: Iterable[Link]) -> list[int]:
        return [self._generators[link] for link in links]

    def product(self, generators: Iterable[int], bold: bool = False) -> Span:
        factors = []
        for generator, run in groupby(generators):
            symbol, times = self.symbols[generator], len(list(run))
            symbol = maths.strong(symbol) if bold else symbol
            factors.append(symbol if times == 1 else maths.power(symbol, number(str(times))))
        return maths.product(factors)

    def sum(self, terms: Sequence[tuple[int | Fraction, Monomial]]) -> Span:
        ordered = sorted(terms, key=lambda term: term[0] < 0)
        return signed_sum((factor, self.product(monomial)) for factor, monomial in ordered)

    def cycles(self, cycles: Sequence[Cycle]) -> Span:
        """Each term with its path in bold, then its complementary loops plain."""
        terms = []
        for cycle in cycles:
            generators, steps = self.generators(cycle.links), len(cycle.path) - 1
            parts = self.product(generators[:steps], bold=True), self.product(generators[steps:])
            terms.append((cycle.coefficient, maths.product(parts)))
        return signed_sum(terms)

    def loop_sets(self, sets: Sequence[LoopSet]) -> Span:
        """Each term with its longer loops in brackets."""
        terms = []
        for loop_set in sets:
            generators = iter(self.generators(loop_set.links))
            loops = [(len(loop), self.product([next(generators) for _ in loop])) for loop in loop_set.loops]
            terms.append(
                (loop_set.coefficient, maths.product(bracketed(p) if size > 1 else p for size, p in loops))
            )
        return signed_sum(terms)

    def factored(self, polynomial: Poly, max_terms: int) -> Span | None:
        """The shorter of the factored and the expanded form, if that has at most `max_terms` terms."""
        if len(polynomial) > _MOST_FACTORED * max_terms:
            return None
        constant, factors = factorise(polynomial) if polynomial else (0, [])
        size = sum(len(factor) for factor, _ in factors if len(factor) > 1)
        if len(factors) < 2 and all(times == 1 for _, times in factors):
            size = len(polynomial) + 1
        if min(size, len(polynomial)) > max_terms:
            return None
        if size > len(polynomial):
            return self.sum(terms_of(polynomial))
        single = sorted(k for f, times in factors if len(f) == 1 for k in terms_of(f)[0][1] * times)
        sums = [(bracketed(self.sum(terms_of(f))), times) for f, times in factors if len(f) > 1]
        powers = (maths.power(part, number(str(times))) if times > 1 else part for part, times in sums)
        return signed_sum([(constant, maths.product([self.product(single), *powers]))])

    def comparison(self, polynomial: Poly, sign: str) -> Span:
        """The positive terms against the negative ones."""
        terms = terms_of(polynomial)
        negative = [(-factor, monomial) for factor, monomial in terms if factor < 0]
        return relation(self.sum([term for term in terms if term[0] > 0]), sign, self.sum(negative))

    def inequality(self, inequality: Inequality) -> list[Span]:
        """The statements that must all hold."""
        main = [] if inequality.polynomial.is_constant() else [self.comparison(inequality.polynomial, ">")]
        return main + [self.comparison(factor, "≠") for factor in inequality.nonzero]

    def inequality_key(self, inequality: Inequality) -> str:
        return self.key(k for _, monomial in inequality.terms for k in monomial)

    def solved(self, inequality: Inequality) -> list[Span]:
        """The inequality solved for its best link, unless that needs cases or says nothing new."""
        generator = inequality.best_generator()
        if generator is None or inequality.nonzero:
            return []
        bound = isolate(inequality.polynomial, generator, inequality.real)
        if not bound.sign or bound.coefficient.is_constant():
            return []
        return [relation(self.symbols[generator], ">" if bound.sign > 0 else "<", self._limit(bound))]

    def _limit(self, bound: Bound) -> Span:
        rest, divisor = (terms_of((bound.sign or 1) * part) for part in (bound.rest, bound.coefficient))
        if len(divisor) > 1:
            return self._quotient(rest, divisor)
        ((scale, below),) = divisor
        terms = []
        for factor, above in sorted(rest, key=lambda term: term[0] < 0):
            top, bottom = Counter(above) - Counter(below), Counter(below) - Counter(above)
            ratio = abs(Fraction(factor, scale))
            parts = (
                [(ratio.numerator, tuple(top.elements()))],
                [(ratio.denominator, tuple(bottom.elements()))],
            )
            terms.append((1 if factor > 0 else -1, self._quotient(*parts)))
        return signed_sum(terms)

    def _quotient(self, numerator: Sequence[Term], denominator: Sequence[Term]) -> Span:
        above, below = self.sum(numerator), self.sum(denominator)
        if list(denominator) == [(1, ())]:
            return above
        sizes = [sum(len(monomial) for _, monomial in terms) for terms in (numerator, denominator)]
        if max(sizes) <= _MOST_IN_A_FRACTION:
            return maths.fraction(above, below)
        return row(
            bracketed(above) if len(numerator) > 1 else above,
            operator("/"),
            bracketed(below) if sizes[1] > 1 or len(denominator) > 1 or denominator[0][0] != 1 else below,
        )
