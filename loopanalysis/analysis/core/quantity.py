"""What an adjoint entry, a feedback level and a Hurwitz determinant have in common: a sum of signed terms."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar

from loopanalysis.analysis.core.checks import check_budget
from loopanalysis.analysis.core.conditions import Condition
from loopanalysis.analysis.core.known_strengths import Known, Scaled, known_strengths, put_in
from loopanalysis.analysis.core.symbols import LinkKey, Symbols
from loopanalysis.engine.algebra.inequalities import Inequality, factorise, positive_condition
from loopanalysis.engine.algebra.polynomials import Monomial, Poly, Term, ring, terms_of
from loopanalysis.engine.counting.entries import terms_agree
from loopanalysis.engine.pattern import Pattern
from loopanalysis.engine.work import DEFAULT_BUDGET
from loopanalysis.errors import TooLargeError
from loopanalysis.model import Model
from loopanalysis.wording import count_text

if TYPE_CHECKING:
    import sympy

MAX_TERMS = 100_000  # in an expression
COUNTS_INSTEAD = "Use .net, .absolute or .weight."
TERMS_INSTEAD = "Use .terms(), .net, .absolute or .weight."
_MOST_IN_A_NOTEBOOK = 30


def check_size(what: str, terms: int, instead: str, *, bound: str = "", limit: int = MAX_TERMS) -> None:
    """Refuse an expansion that is too long. `bound` qualifies a count that is not exact."""
    if terms > limit:
        size = f"{bound} {count_text(terms)}".strip()
        raise TooLargeError(
            f"{what} has {size} terms, and the limit for expanding it is {limit:,}. {instead}"
        )


@dataclass(frozen=True, repr=False)
class Quantity(ABC):
    """A polynomial in the strengths. It is counted, expanded or converted only when that is asked for.

    With `strengths`, expressions and conditions have the model's known strengths put in. Counts do not.
    """

    model: Model
    budget: float = field(default=DEFAULT_BUDGET, kw_only=True)
    strengths: bool = field(default=False, kw_only=True)

    wanted_sign: ClassVar[int] = 1  # the sign that its condition asks for

    def __post_init__(self) -> None:
        check_budget(self.budget)

    @abstractmethod
    def _expand(self) -> Poly:
        """The polynomial, times `_denominator`. Past its limit, this raises TooLargeError before any work."""

    @abstractmethod
    def _inequality(self, limit: int) -> Inequality: ...

    def _as_wanted(self, pattern: Pattern, net: int | None, absolute: int | None) -> Inequality:
        """When the sum has its wanted sign. Where the counts show that all terms agree, nothing is expanded."""
        polynomial = ring(pattern).constant(net) if terms_agree(net, absolute) else self._polynomial
        return positive_condition([self.wanted_sign * polynomial], self._symbols.real)

    def _without_cycles(self) -> Scaled | None:
        """`_expand` with the known strengths put in, where the unknown ones are few enough to skip its terms."""
        return None

    @property
    def _denominator(self) -> int:
        return 1

    @cached_property
    def _symbols(self) -> Symbols:
        return Symbols(self.model)

    @cached_property
    def _known(self) -> Known:
        return known_strengths(self.model) if self.strengths else {}

    @cached_property
    def _scaled(self) -> Scaled:
        if not self._known:
            return Scaled(self._expand(), self._denominator)
        polynomial, divisor = self._without_cycles() or put_in(self._expand(), self._known)
        common = math.gcd(int(polynomial.content()), divisor)
        return Scaled(polynomial / common, divisor // common * self._denominator)

    @property
    def _polynomial(self) -> Poly:
        return self._scaled.polynomial

    @cached_property
    def _terms(self) -> list[Term]:
        check_size("The expansion", len(self._polynomial), "Use .net, .absolute, .weight or .expanded_terms.")
        return terms_of(self._polynomial)

    @property
    def expanded_terms(self) -> int:
        """The number of terms once it is expanded and like terms are collected."""
        return len(self._polynomial)

    @cached_property
    def expr(self) -> sympy.Expr:
        """The expanded SymPy expression. Past 100,000 terms this raises TooLargeError."""
        terms = self._terms
        expr = self._symbols.expr(terms)
        return expr if self._scaled.divisor == 1 else expr / self._scaled.divisor

    @cached_property
    def factored(self) -> sympy.Expr:
        """The same expression as a product of its factors."""
        import sympy

        if not self._terms:
            return sympy.Integer(0)
        constant, factors = factorise(self._polynomial)
        powers = (self._symbols.expr(terms_of(factor)) ** power for factor, power in factors)
        return sympy.Mul(sympy.Rational(constant, self._scaled.divisor), *powers)

    def condition(self, *, max_terms: int = MAX_TERMS) -> Condition:
        """When the response is an increase, or when the stability criterion is met.

        An inequality of more than `max_terms` terms raises TooLargeError.
        """
        limit = min(max(max_terms, 1), MAX_TERMS)
        if self._known:
            inequality = positive_condition([self.wanted_sign * self._polynomial], self._symbols.real)
        else:
            inequality = self._inequality(limit)
        terms = max(map(len, (inequality.polynomial, *inequality.nonzero)))
        check_size("The condition", terms, COUNTS_INSTEAD, limit=limit)
        return Condition(self._symbols, inequality)

    def subs(self, values: Mapping[LinkKey, Any]) -> sympy.Expr:
        """The expression with some links fixed at numbers, or set equal to others.

        A link is named by its symbol, as "a[target, source]", or as the pair (source, target).
        """
        from loopanalysis.analysis.core.substitution import substitute

        return substitute(self._symbols, self._terms, values) / self._scaled.divisor

    def evaluate(self, strengths: Mapping[LinkKey, Any]) -> Any:
        """The value for numbers or for arrays of strengths, which broadcast as in NumPy."""
        from loopanalysis.analysis.core.substitution import evaluate

        # Known strengths can make the whole numbers too long for floating point, though not their ratios.
        terms: list[Any] = scaled_terms(self) if self._known else self._terms
        values = evaluate(self._symbols, [terms], strengths)[0] / (1 if self._known else self._denominator)
        return values if values.shape else float(values)

    def _in_notebook(self, terms: int | Fraction | None) -> str | None:
        """A short expression as mathematics, over its counts. Names stay out, since they could be read as markup."""
        import sympy

        if terms is None or terms > _MOST_IN_A_NOTEBOOK:
            return None
        counts = "net " + repr(self).rpartition(": net ")[2]
        return rf"$\begin{{array}}{{l}} {sympy.latex(self.expr)} \\ \text{{{counts}}} \end{{array}}$"


def scaled_terms(quantity: Quantity) -> list[tuple[Fraction, Monomial]]:
    """The terms that sum to a quantity."""
    return [(Fraction(factor, quantity._scaled.divisor), monomial) for factor, monomial in quantity._terms]


def polynomial_of(quantity: Quantity) -> Poly:
    """The polynomial behind a quantity, up to a positive factor, for the layers that lay it out or reason with it."""
    return quantity._polynomial
