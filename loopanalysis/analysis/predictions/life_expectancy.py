"""The change in each variable's life expectancy under a press, through births or through deaths."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from loopanalysis.analysis.core.blocks import check_blocks, positive_product
from loopanalysis.analysis.core.checks import check_budget
from loopanalysis.analysis.core.effects import Effects, figures_text
from loopanalysis.analysis.core.quantity import COUNTS_INSTEAD, Quantity
from loopanalysis.engine.algebra import polynomials
from loopanalysis.engine.algebra.inequalities import Inequality
from loopanalysis.engine.algebra.polynomials import Factored, Poly
from loopanalysis.engine.counting.entries import entries_of, weight_of
from loopanalysis.engine.counting.net import net_adjoint
from loopanalysis.engine.counting.turnover import columns_with, entry_determinant, is_split, split_row_terms
from loopanalysis.engine.matching import holds_cell, principal
from loopanalysis.engine.pattern import Pattern, known_part, pattern_of
from loopanalysis.engine.work import DEFAULT_BUDGET
from loopanalysis.errors import QueryError
from loopanalysis.model import Model

Through = Literal["births", "deaths"]


@dataclass(frozen=True, repr=False)
class LifeChange(Quantity):
    """The change in the life expectancy of `of` under a press on `to`. `.condition()` holds when it rises."""

    of: str
    to: str
    through: Through

    @property
    def defined(self) -> bool:
        """False if a link of unknown sign acts on `of`, since that may belong to its births or to its deaths."""
        return not columns_with(self._pattern, self._row, None)

    @cached_property
    def net(self) -> int | None:
        """Positive terms less negative ones; None if a link of unknown sign is in any."""
        pattern = self._pattern
        if not self.defined or (pattern.unknown and self._holds_unknown()):
            return None
        adjoint = net_adjoint(known_part(pattern) if pattern.unknown else pattern)
        return -sum(adjoint[k][self._column] or 0 for k in self._causes)

    @cached_property
    def absolute(self) -> int | None:
        """The number of terms that are left once equal and opposite ones cancel. It is an estimate unless `exact`."""
        if not self.defined:
            return None
        if self.of == self.to:
            terms = entries_of(self._pattern, self.budget).absolute
            counts = [terms[k][self._column] for k in self._causes]
            return None if None in counts else sum(count or 0 for count in counts)
        if not is_split(self._pattern, self._row):
            return 0
        table = split_row_terms(self._pattern, self.budget)
        return None if table is None else table[self._row][self._column]

    @property
    def weight(self) -> float | None:
        """|net| / absolute, and 1 where there are no terms."""
        return weight_of(self.net, self.absolute)

    @property
    def exact(self) -> bool:
        """False where `absolute` and `weight` are estimates, or are past the budget."""
        if not self.defined or self.absolute == 0:
            return True
        if self.of == self.to:
            return entries_of(self._pattern, self.budget).exact
        return self.absolute is not None

    def _holds_unknown(self) -> bool:
        pattern, minor = self._determinant()
        return holds_cell(minor.blocks, pattern.unknown)

    def _determinant(self) -> tuple[Pattern, Factored]:
        if not self.defined:
            raise QueryError(
                f"a link of unknown sign acts on {self.of!r}, so its births cannot be told from its deaths"
            )
        pattern, sign = entry_determinant(self._pattern, self._row, self._column, self._sign)
        return pattern, polynomials.factor_minor(pattern, principal(pattern.everything), sign)

    def _expand(self) -> Poly:
        pattern, minor = self._determinant()
        check_blocks(self._label, pattern, [minor.blocks], COUNTS_INSTEAD)
        return polynomials.expand(pattern, minor)

    def _inequality(self, limit: int) -> Inequality:
        pattern, minor = self._determinant()
        return positive_product("The condition", pattern, minor, self._symbols.real, COUNTS_INSTEAD, limit)

    @property
    def _pattern(self) -> Pattern:
        return pattern_of(self.model)

    @property
    def _row(self) -> int:
        return self.model.number(self.of) - 1

    @property
    def _column(self) -> int:
        return self.model.number(self.to) - 1

    @property
    def _sign(self) -> int:
        """Of the links that tell the change: those of the rate that the press leaves alone."""
        return -1 if self.through == "births" else 1

    @property
    def _causes(self) -> list[int]:
        return columns_with(self._pattern, self._row, self._sign)

    @property
    def _label(self) -> str:
        return f"The life expectancy of {self.of} under a press on the {self.through} of {self.to}"

    def __repr__(self) -> str:
        return f"{self._label}: {figures_text(self)}"


def life_expectancy(
    model: Model, through: Through = "births", *, budget: float = DEFAULT_BUDGET
) -> Effects[LifeChange]:
    """The change in each row's life expectancy under a press on each column.

    With A = B - D by sign, it is -D adj(-A) for a press that raises births, and -B adj(-A) for one that
    lowers deaths. The two differ only on the diagonal. All counts together cost about as much as T.

    Parameters
    ----------
    model : Model
        The signed digraph.
    through : "births" or "deaths"
        Whether the press raises births or lowers deaths.
    budget : float
        Roughly the most seconds to spend on counting.

    Returns
    -------
    Effects
        `[of, to]` is one change. `net`, `absolute` and `weights` are tables.

    References
    ----------
    Dambacher, Levins and Rossignol (2005). Mathematical Biosciences 197, 1–14.

    Examples
    --------
    >>> import loopanalysis as la
    >>> la.life_expectancy(la.parse("Hare *-> Lynx\\nself-limit: all"), "births")["Lynx", "Hare"].expr
    -a_{2,1}*a_{2,2}
    """
    if through not in ("births", "deaths"):
        raise QueryError(f'a press acts through "births" or "deaths", not {through!r}')
    check_budget(budget)
    return Effects(
        model.variables,
        model.variables,
        f"Life expectancy of each row under a press on each column's {through}",
        lambda of, to: LifeChange(model, of, to, through, budget=budget),
    )
