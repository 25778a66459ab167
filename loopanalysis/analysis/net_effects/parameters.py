"""Responses, criteria and links in the parameters of a model's equations."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, reduce
from typing import TYPE_CHECKING

from loopanalysis.analysis.core.quantity import Quantity, scaled_terms
from loopanalysis.dynamics.algebra import Expression, negated
from loopanalysis.dynamics.derivation import Derivation, derivation_of
from loopanalysis.dynamics.signs import positivity
from loopanalysis.dynamics.writing import Requirement, formula_of, when_positive
from loopanalysis.errors import QueryError, TooLargeError
from loopanalysis.model import Link, Model, cell_of
from loopanalysis.model.equations import Formula

if TYPE_CHECKING:
    import sympy
    from sympy.logic.boolalg import Boolean


@dataclass(frozen=True, repr=False, eq=False)
class InParameters:
    """An expression in the parameters and the abundances at equilibrium, and the condition on its sign.

    `formula` and `requirement` are the plain forms of `expr` and `condition`.
    """

    _derivation: Derivation
    _expression: Expression
    _wanted: int = 1
    _solved: bool = False

    def solved(self) -> InParameters:
        """The same in the parameters alone. It holds wherever the equilibrium is feasible."""
        if self._derivation.formulas is None:
            raise QueryError(
                "no single formula for the equilibrium was found, so the abundances stay as symbols"
            )
        return InParameters(self._derivation, self._expression, self._wanted, True)

    @cached_property
    def formula(self) -> Formula:
        with _budgeted(self._derivation):
            return formula_of(self._derivation.general.algebra, self._eliminated(self._expression))

    @cached_property
    def requirement(self) -> Requirement:
        algebra = self._derivation.general.algebra
        expression = self._expression if self._wanted > 0 else negated(self._expression)
        with _budgeted(self._derivation):
            if self._solved:
                # Abundances are known to be positive, which their formulas would hide, so they drop out first.
                polynomial, nonzero = positivity(algebra, expression)
                expression = algebra.whole(reduce(algebra.times, [*nonzero, *nonzero], polynomial))
            return when_positive(algebra, self._eliminated(expression))

    @property
    def expr(self) -> sympy.Expr:
        from loopanalysis.dynamics.symbolic import symbols_of, to_sympy

        return to_sympy(self.formula, symbols_of(self._derivation.general.algebra))

    @property
    def condition(self) -> Boolean:
        """When a link or a response is positive, or when a stability criterion is met."""
        from loopanalysis.dynamics.symbolic import symbols_of, to_boolean

        return to_boolean(self.requirement, symbols_of(self._derivation.general.algebra))

    def _eliminated(self, expression: Expression) -> Expression:
        if not self._solved:
            return expression
        algebra = self._derivation.general.algebra
        try:
            return (algebra.at(expression, self._derivation.formulas or {}),)
        except ZeroDivisionError:
            raise QueryError("this is undefined at the equilibrium, where it divides by zero") from None

    def __repr__(self) -> str:
        return str(self.formula)

    def _repr_latex_(self) -> str:
        return self.expr._repr_latex_()


def in_parameters(quantity: Quantity) -> InParameters:
    """A response, a feedback level or a Hurwitz determinant, with each link replaced by its Jacobian entry.

    A variable's name stands for its abundance at equilibrium. The cost grows with the number of terms, and
    past a fixed budget this raises TooLargeError.

    Parameters
    ----------
    quantity : Response, Feedback or Hurwitz
        Of a model that is given by its equations.

    Returns
    -------
    InParameters
        With `expr` and `condition`. `solved()` gives the same in the parameters alone.

    References
    ----------
    Novak et al. (2011). Predicting species responses to perturbations: what is the community matrix?

    Examples
    --------
    >>> import loopanalysis as la
    >>> m = la.parse("dN/dt = N*(r - s*N - c*P)\\ndP/dt = P*(b*N - d)\\nparameters: r, s, c, b, d")
    >>> la.in_parameters(la.response(m, of="N", to="P")).solved()
    -c*d/b
    """
    if not isinstance(quantity, Quantity):
        raise QueryError("in_parameters takes a response, a feedback level or a Hurwitz determinant")
    model, derivation = quantity.model, equations_of(quantity.model)
    if set(derivation.general.interaction) - {
        cell_of(model, link.source, link.target) for link in model.links
    }:
        raise QueryError(
            "a link is 0 for these values of the parameters but not for others, so a formula would lack it; "
            "leave the values out"
        )
    summed = scaled_terms(quantity)
    used = {k for _, monomial in summed for k in monomial}
    if any(k >= len(model.links) for k in used):
        raise QueryError("the links of inputs and outputs are in no equation, so they have no parameters")
    with _budgeted(derivation):
        strengths = {k: _strength(derivation, model, model.links[k]) for k in used}
        terms = [(Fraction(factor), tuple((k, 1) for k in monomial)) for factor, monomial in summed]
        return InParameters(
            derivation, derivation.general.algebra.compose(terms, strengths), quantity.wanted_sign
        )


def equations_of(model: Model) -> Derivation:
    if derivation := derivation_of(model):
        return derivation
    if model.equations:
        raise QueryError("the model's links were changed, so they no longer follow from its equations")
    raise QueryError(
        "this needs a model that is given by its equations, with lines such as dN/dt = r*N*(1 - N/K)"
    )


def _strength(derivation: Derivation, model: Model, link: Link) -> Expression:
    entry = derivation.general.jacobian(cell_of(model, link.source, link.target))
    return negated(entry) if link.sign == -1 else entry


@contextmanager
def _budgeted(derivation: Derivation) -> Iterator[None]:
    derivation.general.algebra.renew()
    try:
        yield
    except TooLargeError as error:
        raise TooLargeError(
            f"This cannot be written in the parameters: {error}. Use the links' symbols."
        ) from None
