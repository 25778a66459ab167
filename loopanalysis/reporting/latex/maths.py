"""Sums, inequalities and cycles as mathematics that TeX may break after any term, or within a long one."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby

from loopanalysis.analysis.core.cycles import Cycle, LoopSet
from loopanalysis.engine.algebra.inequalities import Bound, Inequality, factorise, isolate
from loopanalysis.engine.algebra.polynomials import Monomial, Poly, Term, terms_of
from loopanalysis.reporting.latex.typesetting import Latex, Typesetter

_MOST_IN_A_FRACTION = 7  # symbols; a fraction cannot break, so a longer one is set with a slash
_MOST_FACTORED = 30  # times the terms that may be shown; factoring seldom shortens more
_TERMS_IN_A_PARAGRAPH = 400  # TeX holds a whole paragraph in memory


@dataclass(frozen=True)
class Stated:
    """An inequality with a caption of its own: `statements` that must all hold, and the same `solved`."""

    name: str
    caption: Latex
    statements: Sequence[Latex]
    solved: Sequence[Latex] = ()


class Maths:
    def __init__(self, typesetter: Typesetter) -> None:
        self.typesetter = typesetter

    def product(self, generators: Iterable[int], bold: bool = False) -> str:
        factors = []
        for generator, run in groupby(generators):
            symbol, power = self.typesetter.symbol_texts[generator], len(list(run))
            symbol = rf"\bm{{{symbol}}}" if bold else symbol
            factors.append(
                symbol if power == 1 else f"{symbol if symbol[:3] == 'a_{' else f'{{{symbol}}}'}^{{{power}}}"
            )
        return r"\latimes ".join(factors)

    def sum(self, terms: Sequence[tuple[int | Fraction, Monomial]]) -> str:
        ordered = sorted(terms, key=lambda term: term[0] < 0)
        return _signed_sum((factor, self.product(monomial)) for factor, monomial in ordered)

    def cycles(self, cycles: Sequence[Cycle]) -> Latex:
        """Each term with its path in bold, then its complementary loops plain."""
        terms = []
        for cycle in cycles:
            generators, steps = self.typesetter.generators(cycle.links), len(cycle.path) - 1
            parts = self.product(generators[:steps], bold=True), self.product(generators[steps:])
            terms.append((cycle.coefficient, r"\latimes ".join(filter(None, parts))))
        return Latex(_signed_sum(terms))

    def loop_sets(self, sets: Sequence[LoopSet]) -> Latex:
        """Each term with its longer loops in brackets."""
        terms = []
        for loop_set in sets:
            generators = iter(self.typesetter.generators(loop_set.links))
            loops = [(len(loop), self.product([next(generators) for _ in loop])) for loop in loop_set.loops]
            terms.append(
                (loop_set.coefficient, r"\latimes ".join(f"({p})" if size > 1 else p for size, p in loops))
            )
        return Latex(_signed_sum(terms))

    def factored(self, polynomial: Poly, max_terms: int) -> Latex | None:
        """The shorter of the factored and the expanded form, if that has at most `max_terms` terms."""
        if len(polynomial) > _MOST_FACTORED * max_terms:
            return None
        constant, factors = factorise(polynomial) if polynomial else (0, [])
        size = sum(len(factor) for factor, _ in factors if len(factor) > 1)
        if len(factors) < 2 and all(power == 1 for _, power in factors):
            size = len(polynomial) + 1
        if min(size, len(polynomial)) > max_terms:
            return None
        if size > len(polynomial):
            return Latex(self.sum(terms_of(polynomial)))
        single = sorted(k for f, power in factors if len(f) == 1 for k in terms_of(f)[0][1] * power)
        sums = [
            f"({self.sum(terms_of(f))}){f'^{{{power}}}' * (power > 1)}" for f, power in factors if len(f) > 1
        ]
        return Latex(
            _signed_sum([(constant, r"\latimes ".join(filter(None, [self.product(single), *sums])))])
        )

    def comparison(self, polynomial: Poly, relation: str) -> Latex:
        """The positive terms against the negative ones."""
        terms = terms_of(polynomial)
        negative = [(-factor, monomial) for factor, monomial in terms if factor < 0]
        return Latex(
            rf"{self.sum([t for t in terms if t[0] > 0])} \allowbreak\;{relation}\; {self.sum(negative)}"
        )

    def inequality(self, inequality: Inequality) -> list[Latex]:
        """The statements that must all hold."""
        main = [] if inequality.polynomial.is_constant() else [self.comparison(inequality.polynomial, ">")]
        return main + [self.comparison(factor, r"\neq") for factor in inequality.nonzero]

    def solved(self, inequality: Inequality) -> Latex | None:
        """The inequality solved for its best link, unless that needs cases or says nothing new."""
        generator = inequality.best_generator()
        if generator is None or inequality.nonzero:
            return None
        bound = isolate(inequality.polynomial, generator, inequality.real)
        if not bound.sign or bound.coefficient.is_constant():
            return None
        return Latex(
            rf"{self.product([generator])} \;{'>' if bound.sign > 0 else '<'}\; {self._limit(bound)}"
        )

    def _limit(self, bound: Bound) -> str:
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
        return _signed_sum(terms)

    def _quotient(self, above: Sequence[Term], below: Sequence[Term]) -> str:
        if list(below) == [(1, ())]:
            return self.sum(above)
        sizes = [sum(len(monomial) for _, monomial in terms) for terms in (above, below)]
        if max(sizes) <= _MOST_IN_A_FRACTION:
            return rf"\dfrac{{{self.sum(above)}}}{{{self.sum(below)}}}"
        top = f"({self.sum(above)})" if len(above) > 1 else self.sum(above)
        return rf"{top}\,/\,\allowbreak " + (f"({self.sum(below)})" if sizes[1] > 1 else self.sum(below))


def _signed_sum(terms: Iterable[tuple[int | Fraction, str]]) -> str:
    pieces = []
    for k, (factor, product) in enumerate(terms):
        size = Fraction(factor if factor > 0 else -factor)
        shown = str(size) if size.denominator == 1 else rf"\tfrac{{{size.numerator}}}{{{size.denominator}}}"
        body = product if size == 1 and product else rf"{shown}\,{product}"
        pause = "" if not k else r"\laterm " if k % _TERMS_IN_A_PARAGRAPH else r"\lamore "
        pieces.append(f"{pause}{'- ' if factor < 0 else '+ ' if k else ''}{body}")
    return "\n  ".join(pieces) or "0"
