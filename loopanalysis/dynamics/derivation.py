"""The signed graph that follows from equations: the Jacobian at the feasible equilibrium."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from weakref import WeakKeyDictionary

from loopanalysis.dynamics.algebra import Expression
from loopanalysis.dynamics.closed_form import closed_form
from loopanalysis.dynamics.conservation import Conserved, conserved_totals
from loopanalysis.dynamics.equilibrium import SIGNS_ONLY, NoEquilibrium, feasible_equilibrium, one_way
from loopanalysis.dynamics.points import DIGITS, Value, constant_value
from loopanalysis.dynamics.signs import sign_of
from loopanalysis.dynamics.system import Cell, System, parameter_value
from loopanalysis.errors import ModelError, TooLargeError
from loopanalysis.exact import RANGE, in_range
from loopanalysis.model import Link, Model
from loopanalysis.model.equations import Equations
from loopanalysis.wording import some_of

_DERIVED: WeakKeyDictionary[Equations, Derivation] = WeakKeyDictionary()


class Derivation:
    """What follows from equations. `remarks` tell of all that was rounded, assumed or left open.

    `system` has the parameters' values put in, and `general` keeps them as symbols. `entries` are the
    Jacobian's, where they are numbers.
    """

    def __init__(self, equations: Equations) -> None:
        self.equations, self.system = equations, System(equations, values=True)
        self.remarks: list[str] = []
        self.abundances: tuple[Value, ...] | None = None
        self.entries: dict[Cell, Value] = {}
        self._formulas: dict[int, Expression] | None = None
        self._not_found: NoEquilibrium | None = None
        self.system.algebra.renew()
        try:
            if equations.symbols:
                self._solve_in_symbols()
            else:
                self._solve_in_numbers()
            self.links = tuple(filter(None, map(self._link, self.system.interaction)))
        except TooLargeError as error:
            raise ModelError(f"the equations are too large: {error}") from None
        if not self.exact:
            self.remarks.append(
                f"numbers at the equilibrium that may be irrational are rounded to {DIGITS} digits; "
                "the signs of links are proved, but results that use the strengths are approximations"
            )

    @property
    def exact(self) -> bool:
        return all(value.exact for value in (*self.entries.values(), *(self.abundances or ())))

    @cached_property
    def general(self) -> System:
        if not self.equations.values:
            return self.system
        try:
            return System(self.equations, values=False)
        except ModelError as error:
            raise TooLargeError(f"With its parameters as symbols, {error.cause}.") from None

    @cached_property
    def formulas(self) -> dict[int, Expression] | None:
        """The equilibrium in the parameters of `general`, if there is one formula for it."""
        general = self.general
        with suppress(TooLargeError, ZeroDivisionError):
            general.algebra.renew()
            if len(general.given) == general.size and not any(_residuals(general)):
                return dict(sorted(general.given.items()))
        return closed_form(general)

    @cached_property
    def conserved(self) -> tuple[Conserved, ...]:
        """The weighted sums of abundances that never change, at the values that the parameters have."""
        return conserved_totals(self.equations, self.system)

    @property
    def no_equilibrium(self) -> NoEquilibrium | None:
        """What is known, if an equilibrium was sought in numbers and none was found."""
        # A search finds only isolated equilibria, so beside a conserved total its failure says nothing.
        missing = self._not_found
        return missing if missing and (missing.proved or not self.conserved) else None

    @cached_property
    def unfixed_links(self) -> tuple[tuple[str, str], ...]:
        """Each (source, target) whose sign, or absence, is not proved for all parameter values and abundances.

        A parameter keeps the sign of its value, and one that is 0 may rise.
        """
        names, values = self.equations.variables, self.equations.values
        here = {(names.index(link.target), names.index(link.source)): link.sign for link in self.links}
        nonzero = tuple(value for value in values if parameter_value(value).number)
        unfixed = set(here)
        with suppress(ModelError, TooLargeError):
            opened = replace(self.equations, values=nonzero)
            system = self.general if nonzero == values else System(opened, values=False)
            unfixed |= system.interaction.keys()
            for cell, entry in system.interaction.items():
                system.algebra.renew()
                with suppress(TooLargeError):
                    if here.get(cell) and sign_of(system.algebra, entry) == here[cell]:
                        unfixed.remove(cell)
        return tuple((names[column], names[row]) for row, column in sorted(unfixed))

    def _solve_in_numbers(self) -> None:
        equilibrium = feasible_equilibrium(self.equations, self.system, self.remarks)
        if isinstance(equilibrium, NoEquilibrium):
            self._not_found = equilibrium
            if not self.no_equilibrium:  # the search could not succeed, so its advice would mislead
                totals = some_of([total.total for total in self.conserved])
                self.remarks[-1] = f"the equations conserve {totals}, {SIGNS_ONLY}"
        else:
            self.abundances = equilibrium.abundances
            self.system.algebra.renew()
            for cell in self.system.interaction:
                if value := equilibrium.point.value(self.system.jacobian(cell)):
                    self.entries[cell] = value

    def _solve_in_symbols(self) -> None:
        system, algebra = self.system, self.system.algebra
        if reason := one_way(self.equations, system):
            raise ModelError(f"the equations have no feasible equilibrium: {reason}")
        self._formulas = self._checked() if system.given else closed_form(system)
        if self._formulas is None:
            self.remarks.append(f"no single formula for the equilibrium was found, {SIGNS_ONLY}")
            return
        for variable, formula in self._formulas.items():
            if sign_of(algebra, formula) in (0, -1):
                name = self.equations.variables[variable]
                raise ModelError(f"the equilibrium is not feasible: {name!r} is never above 0 there")
        values = [constant_value(algebra, self._formulas[k]) for k in range(system.size)]
        self.abundances = None if None in values else tuple(filter(None, values))
        for cell in system.interaction:
            if value := constant_value(algebra, self._at_formulas(system.jacobian(cell))):
                self.entries[cell] = value

    def _checked(self) -> dict[int, Expression]:
        """Formulas must solve the equations. Numbers may instead say something of the open parameters."""
        system, names, line = self.system, self.equations.variables, self.equations.equilibrium[0].line
        if len(system.given) < system.size:
            raise ModelError(
                "while a parameter has no value, an equilibrium gives every abundance", line=line
            )
        try:
            residuals = _residuals(system)
        except ZeroDivisionError:
            raise ModelError("the equations divide by zero at the given equilibrium", line=line) from None
        except TooLargeError:
            self.remarks.append("the given equilibrium could not be checked, and is assumed to be one")
            return system.given
        measured = not any(map(system.algebra.names_in, system.given.values()))
        for name, residual in zip(names, residuals, strict=True):
            if residual and (not measured or sign_of(system.algebra, residual)):
                raise ModelError(
                    f"the given abundances are not an equilibrium: d{name}/dt is not 0", line=line
                )
        if any(residuals):
            self.remarks.append(
                "the given abundances are an equilibrium only for some values of the parameters that have "
                "none, and these are assumed to have such values"
            )
        return system.given

    def _at_formulas(self, entry: Expression) -> Expression:
        algebra = self.system.algebra
        with suppress(TooLargeError, ZeroDivisionError):
            if self._formulas:
                return (algebra.at(entry, self._formulas),)
        return entry

    def _link(self, cell: Cell) -> Link | None:
        target, source = (self.equations.variables[k] for k in cell)
        if value := self.entries.get(cell):
            size = abs(value.number)
            if not in_range(size):
                raise ModelError(f"the effect of {source!r} on {target!r} has a size outside {RANGE}")
            if size:
                return Link(source, target, 1 if value.number > 0 else -1, strength=size)
            self.remarks.append(
                f"the effect of {source!r} on {target!r} is 0 at this equilibrium, so it has no link"
            )
            return None
        sign = self._sign(self.system.interaction[cell])
        if sign is None and self.abundances and not self.equations.symbols:
            self.remarks.append(
                f"the effect of {source!r} on {target!r} cannot be told from 0, so has no sign"
            )
        return None if sign == 0 else Link(source, target, sign)

    def _sign(self, entry: Expression) -> int | None:
        algebra = self.system.algebra
        algebra.renew()
        with suppress(TooLargeError):
            return sign_of(algebra, entry) or sign_of(algebra, self._at_formulas(entry))
        return None


def _residuals(system: System) -> list[Expression]:
    algebra = system.algebra
    return [algebra.add([(algebra.at(rate, system.given),)]) for rate in system.rates]


def derive(equations: Equations) -> Derivation:
    """Worked out once, and kept as long as the equations are."""
    if (derivation := _DERIVED.get(equations)) is None:
        # It holds a copy, since its key would otherwise never be let go.
        derivation = _DERIVED[equations] = Derivation(replace(equations))
    return derivation


def derivation_of(model: Model) -> Derivation | None:
    """None unless the model has equations, and its links are still those that follow from them."""
    if model.equations is None or model.equations.variables != model.variables:
        return None
    derivation = derive(model.equations)
    derived, present = (
        {(k.source, k.target, k.sign, k.strength) for k in m.links} for m in (derivation, model)
    )
    return derivation if derived == present else None
