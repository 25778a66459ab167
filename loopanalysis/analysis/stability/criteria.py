"""The two criteria of stability: feedback at each level, and the Hurwitz determinants."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

from loopanalysis.analysis.core.checks import check_sign
from loopanalysis.analysis.core.conditions import Condition
from loopanalysis.analysis.core.cycles import Frame, LoopSet
from loopanalysis.analysis.core.effects import counts_text
from loopanalysis.analysis.core.known_strengths import Scaled, hurwitz_determinant, resolvent
from loopanalysis.analysis.core.quantity import COUNTS_INSTEAD, MAX_TERMS, TERMS_INSTEAD, Quantity, check_size
from loopanalysis.analysis.core.rounding import TOO_NEAR, Rounded, rounded_at_known
from loopanalysis.engine.algebra import polynomials
from loopanalysis.engine.algebra.inequalities import Inequality, fixed_sign, positive_condition
from loopanalysis.engine.algebra.polynomials import Poly
from loopanalysis.engine.bitsets import members
from loopanalysis.engine.counting import hurwitz as hurwitz_counts
from loopanalysis.engine.counting.entries import terms_agree
from loopanalysis.engine.counting.net import net_coefficients
from loopanalysis.engine.counting.terms import level_term_bounds, level_terms
from loopanalysis.engine.enumeration import coverable_sets, loop_sets
from loopanalysis.engine.pattern import Pattern, pattern_of
from loopanalysis.engine.work import DEFAULT_BUDGET
from loopanalysis.errors import QueryError
from loopanalysis.exact import is_whole
from loopanalysis.model import Model
from loopanalysis.wording import indexed

MAX_HURWITZ_PRODUCTS = 5_000_000  # before any cancel; FLINT does these in about a second
_SHORTENING = 30
_QUICK_BUDGET = 1.0


@dataclass(frozen=True, repr=False)
class Criterion(Quantity):
    """A quantity whose sign is a condition of stability, for a model or for the part of it `_within` a set."""

    _within: int | None = field(default=None, kw_only=True)

    @property
    @abstractmethod
    def name(self) -> str: ...

    @property
    @abstractmethod
    def net(self) -> int | None:
        """The value with every strength at 1; None if a link of unknown sign is in any term."""

    @property
    @abstractmethod
    def absolute(self) -> int | None:
        """The number of terms before any cancel; None if that is past the budget."""

    @property
    def weight(self) -> float | None:
        """net / absolute, with its sign; None with no terms."""
        weight = exact_weight(self)
        return None if weight is None else float(weight)

    def condition(self, *, max_terms: int = MAX_TERMS) -> Condition:
        """When the criterion is met. An inequality of more than `max_terms` terms raises TooLargeError."""
        within = rounded_at_known(self.model, self._pattern) if self._known else None
        if within and in_doubt(self, within):
            raise QueryError(f"{self.name} is {TOO_NEAR}")
        return super().condition(max_terms=max_terms)

    @abstractmethod
    def _may_be_zero(self, within: Rounded) -> bool: ...

    @cached_property
    def _pattern(self) -> Pattern:
        pattern = pattern_of(self.model)
        return pattern.part(self._within or pattern.everything)

    def _level_sizes(self) -> tuple[list[int], str]:
        """The number of terms at each level, or a bound on it where they cannot be counted at once."""
        counts = level_terms(self._pattern, min(self.budget, _QUICK_BUDGET))
        return (counts, "") if counts else (level_term_bounds(self._pattern), "up to")

    def __repr__(self) -> str:
        return f"{self.name}: {counts_text(self.net, self.absolute, self.weight)}"

    def _repr_latex_(self) -> str | None:
        return self._in_notebook(self.absolute)


@dataclass(frozen=True, repr=False)
class Feedback(Criterion):
    """Feedback at one level, F_k. See `feedback`.

    Attributes
    ----------
    level : int
        k.
    net, absolute : int or None
        Positive terms less negative ones, and the number of terms. `terms()` lists them.
    weight : float or None
        net / absolute, with its sign.
    expr, factored : sympy.Expr
        The expression, expanded or in factors. See also `subs`, `evaluate` and `condition`.
    model, budget, strengths
        As given to `feedback`.

    References
    ----------
    Dambacher, Luh, Li and Rossignol (2003). The American Naturalist 161, 876–888.

    Examples
    --------
    >>> import loopanalysis as la
    >>> m = la.Model.from_matrix([[-1, -1, -1], [1, 0, -1], [1, 1, 0]])
    >>> la.feedback(m, 3)
    F_3: net -1, absolute 3, weight -0.33
    """

    level: int

    wanted_sign = -1

    @property
    def name(self) -> str:
        return indexed("F", self.level)

    @property
    def net(self) -> int | None:
        coefficient = net_coefficients(self._pattern, self.budget)[self.level]
        return None if coefficient is None else -coefficient

    @property
    def absolute(self) -> int | None:
        counts = level_terms(self._pattern, self.budget)
        return counts[self.level] if counts else None

    def terms(self, *, sign: int | None = None) -> Iterator[LoopSet]:
        """The sets of disjoint loops behind the terms, one at a time; all, or those of one `sign`."""
        check_sign(sign)
        if sign and self.net is not None and self.absolute == -sign * self.net:
            return iter(())
        matrix, variables = self._pattern.rows, self.model.variables
        names = [variables[k] for k in members(self._within)] if self._within else variables
        frame = Frame(self._pattern, names, self._symbols, self.strengths)
        sets = (loops for chosen in coverable_sets(matrix, self.level) for loops in loop_sets(matrix, chosen))
        return (term for loops in sets if (term := LoopSet(frame, loops)).sign == sign or sign is None)

    def _may_be_zero(self, within: Rounded) -> bool:
        return within.doubts_feedback(self.level)

    def _expand(self) -> Poly:
        sizes, bound = self._level_sizes()
        check_size(self.name, sizes[self.level], TERMS_INSTEAD, bound=bound)
        return -polynomials.coefficient_polynomial(self._pattern, self.level)

    def _without_cycles(self) -> Scaled | None:
        found = resolvent(self._pattern, self._known)
        return Scaled(-found.coefficients[self.level], found.scale**self.level) if found else None

    def _inequality(self, limit: int) -> Inequality:
        counts = level_terms(self._pattern, min(self.budget, _QUICK_BUDGET))
        return self._as_wanted(self._pattern, self.net, counts[self.level] if counts else None)


@dataclass(frozen=True, repr=False)
class Hurwitz(Criterion):
    """A Hurwitz determinant, Δ_k. See `hurwitz`.

    Attributes
    ----------
    order : int
        k.
    net, absolute : int or None
        The value at strengths of 1, and the number of terms before any cancel, which may exceed
        `expanded_terms`.
    weight : float or None
        net / absolute, with its sign.
    expr, factored : sympy.Expr
        The expression, expanded or in factors. See also `subs`, `evaluate` and `condition`.
    model, budget, strengths
        As given to `hurwitz`.

    References
    ----------
    Dambacher, Luh, Li and Rossignol (2003). The American Naturalist 161, 876–888.

    Examples
    --------
    >>> import loopanalysis as la
    >>> m = la.Model.from_matrix([[-1, -1, -1], [1, 0, -1], [1, 1, 0]])
    >>> la.hurwitz(m, 2).net
    2
    """

    order: int

    @property
    def name(self) -> str:
        return indexed("Δ", self.order)

    @property
    def net(self) -> int | None:
        return hurwitz_counts.net_determinants(self._pattern, self.budget)[self.order - 1]

    @property
    def absolute(self) -> int | None:
        return hurwitz_counts.absolute_determinants(self._pattern, self.budget)[self.order - 1]

    def _may_be_zero(self, within: Rounded) -> bool:
        return within.doubts_hurwitz(self.order)

    def _expand(self) -> Poly:
        self._check_products(self.order)
        return polynomials.hurwitz_polynomial(self._pattern, self.order)

    def _without_cycles(self) -> Scaled | None:
        found = resolvent(self._pattern, self._known)
        return hurwitz_determinant(found, self.order) if found else None

    def _check_products(self, order: int) -> None:
        sizes, bound = self._level_sizes()
        products, exact = hurwitz_counts.product_count(sizes, order)
        what = f"Before any cancel, {self.name}"
        check_size(
            what,
            products,
            COUNTS_INSTEAD,
            bound=bound or ("" if exact else "up to"),
            limit=MAX_HURWITZ_PRODUCTS,
        )
        check_size(f"A feedback level in {self.name}", max(sizes[: 2 * order]), COUNTS_INSTEAD, bound=bound)

    def _inequality(self, limit: int) -> Inequality:
        pattern = self._pattern
        if self.order < pattern.size or self.order == 1:
            factors = [self._polynomial]
        else:
            self._check_products(self.order - 1)
            factors = [
                polynomials.coefficient_polynomial(pattern, self.order),
                polynomials.hurwitz_polynomial(pattern, self.order - 1),
            ]
        for factor in factors:
            if not fixed_sign(factor, self._symbols.real):
                # Factoring is slow, and seldom shortens more than this.
                check_size(self.name, len(factor), COUNTS_INSTEAD, limit=_SHORTENING * limit)
        return positive_condition(factors, self._symbols.real)


def in_doubt(criterion: Criterion, within: Rounded) -> bool:
    """Whether the criterion's sign rests on the rounding. It cannot where no terms differ in sign."""
    return criterion._may_be_zero(within) and not terms_agree(criterion.net, criterion.absolute)


def exact_weight(criterion: Criterion) -> Fraction | None:
    net = criterion.net
    return None if net is None or not criterion.absolute else Fraction(net, criterion.absolute)


def feedback(model: Model, k: int, *, budget: float = DEFAULT_BUDGET, strengths: bool = False) -> Feedback:
    """Feedback at level k, F_k: minus the coefficient of λ^(n-k) in det(λI - A).

    Stability needs it to be negative at every level, and `.condition()` holds when it is.

    Parameters
    ----------
    model : Model
        The signed digraph.
    k : int
        The level, from 0 to the number of variables.
    budget : float
        Roughly the most seconds to spend on counting.
    strengths : bool
        Whether to put in the strengths that the model gives.

    Returns
    -------
    Feedback
        With its counts, terms, expression and condition.

    References
    ----------
    Dambacher, Luh, Li and Rossignol (2003). The American Naturalist 161, 876–888.

    Examples
    --------
    >>> import loopanalysis as la
    >>> la.feedback(la.parse("Hare *-> Lynx\\nself-limit: Hare"), 2).expr
    -a_{1,2}*a_{2,1}
    """
    return Feedback(model, _checked(model, k, 0, "feedback level"), budget=budget, strengths=strengths)


def hurwitz(model: Model, k: int, *, budget: float = DEFAULT_BUDGET, strengths: bool = False) -> Hurwitz:
    """The Hurwitz determinant Δ_k. Stability needs it to be positive.

    Parameters
    ----------
    model : Model
        The signed digraph.
    k : int
        The order, from 1 to the number of variables.
    budget : float
        Roughly the most seconds to spend on counting.
    strengths : bool
        Whether to put in the strengths that the model gives.

    Returns
    -------
    Hurwitz
        With its counts, expression and condition.

    References
    ----------
    Dambacher, Luh, Li and Rossignol (2003). The American Naturalist 161, 876–888.

    Examples
    --------
    >>> import loopanalysis as la
    >>> la.hurwitz(la.parse("Hare *-> Lynx\\nself-limit: Hare"), 2).expr
    a_{1,1}*a_{1,2}*a_{2,1}
    """
    return Hurwitz(model, _checked(model, k, 1, "Hurwitz determinant"), budget=budget, strengths=strengths)


def _checked(model: Model, k: int, lowest: int, what: str) -> int:
    size = len(model.variables)
    if not is_whole(k) or not lowest <= k <= size:
        raise QueryError(f"there is no {what} {k!r}; they run from {lowest} to {size}")
    return int(k)
