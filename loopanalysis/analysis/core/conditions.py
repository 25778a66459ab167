"""Conditional inequalities: what the strengths must satisfy for a quantity to have its sign."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from loopanalysis.analysis.core.symbols import LinkKey, Symbols
from loopanalysis.engine.algebra.inequalities import Bound, Inequality, isolate
from loopanalysis.engine.algebra.polynomials import Poly, terms_of
from loopanalysis.errors import QueryError

if TYPE_CHECKING:
    import sympy
    from sympy.logic.boolalg import Boolean


@dataclass(frozen=True, repr=False, eq=False)
class Condition:
    """An inequality between positive and negative terms, without their common factors.

    Attributes
    ----------
    expr : sympy Boolean
        The inequality. See also `solve_for`, `subs` and `evaluate`.

    Examples
    --------
    >>> import loopanalysis as la
    >>> m = la.Model.from_matrix([[-1, -1, -1], [1, 0, -1], [1, 1, 0]])
    >>> la.response(m, of=3, to=2).condition()
    a_{1,1}*a_{3,2} > a_{1,2}*a_{3,1}
    """

    _symbols: Symbols
    _inequality: Inequality

    @cached_property
    def expr(self) -> Boolean:
        """The condition as a SymPy Boolean: true or false where the strengths do not matter."""
        import sympy

        nonzero = (self._compare(sympy.Ne, factor) for factor in self._inequality.nonzero)
        return sympy.And(self._compare(sympy.Gt, self._inequality.polynomial), *nonzero)

    def solve_for(self, symbol: LinkKey | None = None) -> Boolean:
        """The same condition with one link alone on the left; by default, the one that reads best.

        Where the link's coefficient has no fixed sign, the result is an Or of its cases. A link that
        plays no part leaves the condition as it is.
        """
        import sympy

        inequality = self._inequality
        generator = inequality.best_generator() if symbol is None else self._symbols.generator(symbol)
        if generator is None:
            return self.expr
        degree = inequality.polynomial.degrees()[generator]
        if degree > 1:
            name = self._symbols.names[generator]
            raise QueryError(
                f"the condition has degree {degree} in {name}; solve_for needs a link of degree 1"
            )
        main = self._solved(inequality.polynomial, generator) if degree == 1 else None
        nonzero = (self._solved_nonzero(factor, generator) for factor in inequality.nonzero)
        return sympy.And(self._compare(sympy.Gt, inequality.polynomial) if main is None else main, *nonzero)

    def subs(self, values: Mapping[LinkKey, Any]) -> Boolean:
        """The condition with some links fixed at numbers, or set equal to others."""
        import sympy

        from loopanalysis.analysis.core.substitution import substitute

        def compare(relation: Any, polynomial: Poly) -> Boolean:
            value = substitute(self._symbols, terms_of(polynomial), values)
            terms = sympy.Add.make_args(value)
            negative = sympy.Add(*(-term for term in terms if term.could_extract_minus_sign()))
            return relation(value + negative, negative)

        nonzero = (compare(sympy.Ne, factor) for factor in self._inequality.nonzero)
        return sympy.And(compare(sympy.Gt, self._inequality.polynomial), *nonzero)

    def evaluate(self, strengths: Mapping[LinkKey, Any]) -> Any:
        """Whether the condition holds, for numbers or for arrays of strengths."""
        from loopanalysis.analysis.core.substitution import evaluate

        sums = [self._inequality.terms, *map(terms_of, self._inequality.nonzero)]
        value, *nonzero = evaluate(self._symbols, sums, strengths)
        holds = value > 0
        for factor in nonzero:
            holds &= factor != 0
        return holds if holds.shape else bool(holds)

    def _compare(self, relation: Any, polynomial: Poly) -> Boolean:
        """The positive terms against the negative ones."""
        terms = terms_of(polynomial)
        positive = self._symbols.expr([term for term in terms if term[0] > 0])
        negative = self._symbols.expr([(-factor, monomial) for factor, monomial in terms if factor < 0])
        return relation(positive, negative, evaluate=bool(polynomial.is_constant()))

    def _solved(self, polynomial: Poly, generator: int) -> Boolean:
        import sympy

        bound = isolate(polynomial, generator, self._inequality.real)
        link, limit = self._symbols[generator], self._limit(bound)
        above, below = sympy.Gt(link, limit, evaluate=False), sympy.Lt(link, limit, evaluate=False)
        if bound.sign:
            return above if bound.sign > 0 else below
        return sympy.Or(
            sympy.And(self._compare(sympy.Gt, bound.coefficient), above),
            sympy.And(self._compare(sympy.Lt, bound.coefficient), below),
            sympy.And(self._compare(sympy.Eq, bound.coefficient), self._compare(sympy.Gt, -bound.rest)),
        )

    def _solved_nonzero(self, factor: Poly, generator: int) -> Boolean:
        import sympy

        bound = isolate(factor, generator, self._inequality.real)
        if factor.degrees()[generator] != 1 or not bound.sign:
            return self._compare(sympy.Ne, factor)
        return sympy.Ne(self._symbols[generator], self._limit(bound), evaluate=False)

    def _limit(self, bound: Bound) -> sympy.Expr:
        """rest / coefficient, term by term where the coefficient is one product."""
        import sympy

        rest, coefficient = (
            self._symbols.expr(terms_of((bound.sign or 1) * p)) for p in (bound.rest, bound.coefficient)
        )
        if len(bound.coefficient) == 1:
            return sympy.Add(*(term / coefficient for term in sympy.Add.make_args(rest)))
        return rest / coefficient

    def __repr__(self) -> str:
        return str(self.expr)

    def _repr_latex_(self) -> str:
        return self.expr._repr_latex_()


def inequality_of(condition: Condition) -> Inequality:
    """The polynomials behind a condition, for the layers that lay it out or reason with it."""
    return condition._inequality
