"""What follows from a model's equations: its equilibrium, its three matrices and its conditional links."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING

from loopanalysis.analysis.net_effects.matrices import Matrix, check_matrix, without_alpha
from loopanalysis.analysis.net_effects.parameters import InParameters, equations_of
from loopanalysis.dynamics.derivation import Derivation
from loopanalysis.dynamics.signs import sign_of
from loopanalysis.model import Model, Variable, cell_of
from loopanalysis.wording import count_text

if TYPE_CHECKING:
    import sympy


@dataclass(frozen=True, repr=False, eq=False)
class Linearisation:
    """See `linearise`. In a formula, a variable's name stands for its abundance at equilibrium."""

    model: Model
    _derivation: Derivation

    @property
    def equilibrium(self) -> dict[str, Fraction] | None:
        """The abundances, where they are numbers."""
        values = self._derivation.abundances
        return (
            {name: v.number for name, v in zip(self.model.variables, values, strict=True)} if values else None
        )

    @property
    def exact(self) -> bool:
        """False where an abundance or a strength is rounded to 30 digits, as it may be irrational."""
        return self._derivation.exact

    @cached_property
    def formulas(self) -> dict[str, InParameters] | None:
        """Each abundance in the parameters, with the condition that it be feasible; None if none was found."""
        formulas = self._derivation.formulas
        if formulas is None:
            return None
        return {
            name: InParameters(self._derivation, formulas[k]) for k, name in enumerate(self.model.variables)
        }

    @property
    def symbols(self) -> dict[str, sympy.Symbol]:
        """The SymPy symbol of each variable and parameter. Each is positive, unless its value is negative."""
        from loopanalysis.dynamics.symbolic import symbols_of

        return symbols_of(self._derivation.general.algebra)

    @property
    def links(self) -> list[tuple[str, str]]:
        """Each (source, target) whose effect is not 0 for all values of the parameters."""
        names = self.model.variables
        return [(names[column], names[row]) for row, column in self._derivation.general.interaction]

    @cached_property
    def conditional_links(self) -> dict[tuple[str, str], InParameters]:
        """The per capita effect of each (source, target) whose sign depends on the parameters."""
        general, conditional = self._derivation.general, {}
        for ends, entry in zip(self.links, general.interaction.values(), strict=True):
            general.algebra.renew()
            if sign_of(general.algebra, entry) is None:
                conditional[ends] = InParameters(self._derivation, entry)
        return conditional

    def entry(self, source: Variable, target: Variable, matrix: Matrix = "jacobian") -> InParameters:
        """The direct effect of `source` on `target`, in one of the three matrices."""
        check_matrix(matrix)
        general, cell = self._derivation.general, cell_of(self.model, source, target)
        general.algebra.renew()
        if matrix == "interaction":
            return InParameters(self._derivation, general.interaction.get(cell, ()))
        try:
            return InParameters(
                self._derivation, (general.alpha if matrix == "alpha" else general.jacobian)(cell)
            )
        except ZeroDivisionError:
            raise without_alpha([self.model.name(target)]) from None

    def matrix(self, matrix: Matrix = "jacobian") -> sympy.Matrix:
        """The "jacobian", the "interaction" matrix or the "alpha" matrix at equilibrium, in symbols."""
        import sympy

        result = sympy.zeros(len(self.model.variables))
        for source, target in dict.fromkeys([*((name, name) for name in self.model.variables), *self.links]):
            result[cell_of(self.model, source, target)] = self.entry(source, target, matrix).expr
        return result

    def __repr__(self) -> str:
        numbers = ", ".join(
            f"{name} = {count_text(value)}" for name, value in (self.equilibrium or {}).items()
        )
        lines = [f"Equilibrium: {numbers or 'not known in numbers'}", "Per capita effects:"]
        lines += (f"  {s} on {t}: {self.entry(s, t, 'interaction')!r}" for s, t in self.links)
        return "\n".join(lines)

    def _repr_latex_(self) -> str:
        import sympy

        return f"$J = {sympy.latex(self.matrix())}$"


def linearise(model: Model) -> Linearisation:
    """The equilibrium and the matrices of a model that is given by its equations.

    The equilibrium was solved on reading. Each formula is worked out when it is asked for, within a budget.

    Parameters
    ----------
    model : Model
        One that is given by its equations.

    Returns
    -------
    Linearisation
        With `equilibrium`, `formulas`, `conditional_links`, `entry()` and `matrix()`.

    References
    ----------
    Novak et al. (2011). Predicting species responses to perturbations: what is the community matrix?

    Examples
    --------
    >>> import loopanalysis as la
    >>> la.linearise(la.parse("dN/dt = r*N*(1 - N/K)\\nparameters: r, K")).matrix("interaction")
    Matrix([[-r/K]])
    """
    return Linearisation(model, equations_of(model))
