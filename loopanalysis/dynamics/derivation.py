"""The signed graph that follows from equations: the Jacobian at the feasible equilibrium."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from weakref import WeakKeyDictionary

from loopanalysis.dynamics.algebra import Expression
from loopanalysis.dynamics.closed_form import closed_form
from loopanalysis.dynamics.equilibrium import SIGNS_ONLY, feasible_equilibrium
from loopanalysis.dynamics.points import DIGITS, Value, constant_value
from loopanalysis.dynamics.signs import sign_of
from loopanalysis.dynamics.system import Cell, System
from loopanalysis.errors import ModelError, TooLargeError
from loopanalysis.exact import RANGE, in_range
from loopanalysis.model import Link, Model
from loopanalysis.model.equations import Equations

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

    def _solve_in_numbers(self) -> None:
        if equilibrium := feasible_equilibrium(self.equations, self.system, self.remarks):
            self.abundances = equilibrium.abundances
            self.system.algebra.renew()
            for cell in self.system.interaction:
                if value := equilibrium.point.value(self.system.jacobian(cell)):
                    self.entries[cell] = value

    def _solve_in_symbols(self) -> None:
        system, algebra = self.system, self.system.algebra
        for name, rate in zip(self.equations.variables, system.rates, strict=True):
            if sign := sign_of(algebra, rate):
                change = "grows" if sign > 0 else "declines"
                raise ModelError(f"the equations have no feasible equilibrium: {name!r} always {change}")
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
