"""Equations as exact expressions, with the three matrices of Novak et al. (2011) derived from them."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from fractions import Fraction
from functools import reduce

from loopanalysis.dynamics.algebra import Algebra, Expression, Generator, Poly, as_number, negated
from loopanalysis.dynamics.points import Value, constant_value
from loopanalysis.dynamics.signs import sign_of, vanishing_part
from loopanalysis.errors import ModelError, TooLargeError
from loopanalysis.exact import LARGEST_POWER, RANGE, in_range
from loopanalysis.model.equations import Definition, Equations, Formula, FormulaError

MAX_FUNCTIONS = 200
_MAX_POWER = 100
_MAX_ROOT = 12  # a higher root is treated as any real power is

Cell = tuple[int, int]  # a row and a column, from 0


class System:
    """With `values`, each parameter that has a value is replaced by it. Without, it is a symbol of that sign.

    Generator k is the k-th variable. `slopes` are the derivatives of the per capita rates anywhere.
    `interaction` is the same at an equilibrium, without the entries that vanish at every one.
    """

    def __init__(self, equations: Equations, *, values: bool) -> None:
        self.size = len(equations.rates)
        signs = dict.fromkeys((*equations.variables, *equations.parameters), 1)
        put_in = []
        for value in equations.values:
            number = parameter_value(value).number
            signs[value.name] = 1 if number > 0 else -1
            if values or not number:
                del signs[value.name]
                put_in.append(value)
        self.algebra = Algebra(signs, self.size, _room(*equations.rates, *put_in, *equations.equilibrium))
        reader = _Reader(self.algebra)
        reader.names |= {value.name: reader.read(value) for value in put_in}
        self.rates = [reader.read(rate) for rate in equations.rates]
        self.given = {equations.variables.index(g.name): reader.read(g) for g in equations.equilibrium}
        self.per_capita: list[Expression] = []
        self.slopes: dict[Cell, Expression] = {}
        self.interaction: dict[Cell, Expression] = {}
        for row, rate in enumerate(equations.rates):
            with _faults_of(rate):
                self._differentiate(row)

    def _differentiate(self, row: int) -> None:
        algebra, rate = self.algebra, self.rates[row]
        self.per_capita.append(algebra.divide(rate, algebra.symbol(row)))
        for column in sorted({row} | {k for k in algebra.names_in(rate) if k < self.size}):
            slope = self.slopes[row, column] = algebra.derivative(self.per_capita[row], column)
            if entry := self._at_equilibrium(row, column, slope):
                self.interaction[row, column] = entry

    def _at_equilibrium(self, row: int, column: int, slope: Expression) -> Expression:
        """Where the rate is 0, a slope has two forms. This is the one that shows its sign, if either does."""
        algebra, rate = self.algebra, self.rates[row]
        if (sign := sign_of(algebra, slope)) is not None:
            return slope if sign else ()
        if row == column:
            other = algebra.divide(algebra.derivative(rate, row), algebra.symbol(row))
            if (sign := sign_of(algebra, other)) is not None:
                return other if sign else ()
        numerator, vanishing = algebra.together(slope).numerator, self.balance(row)
        return (
            ()
            if not vanishing.is_constant() and numerator.gcd(vanishing).degrees() == vanishing.degrees()
            else slope
        )

    def balance(self, row: int) -> Poly:
        """The polynomial that is 0 where a variable is present and does not change."""
        return vanishing_part(self.algebra, self.per_capita[row])

    def jacobian(self, cell: Cell) -> Expression:
        """At an equilibrium, each row of the interaction matrix times its variable's abundance."""
        return self.algebra.multiply(self.algebra.symbol(cell[0]), self.interaction.get(cell, ()))

    def alpha(self, cell: Cell) -> Expression:
        """Each row of the interaction matrix over its self-effect. Without one, this raises ZeroDivisionError."""
        entry = (self.algebra.together(self.interaction.get(cell, ())),)
        return self.algebra.divide(entry, self.interaction.get((cell[0], cell[0]), ()))


def parameter_value(value: Definition) -> Value:
    algebra = Algebra({}, 0, _room(value) + 1)
    number = constant_value(algebra, _Reader(algebra).read(value))
    if number is None or not in_range(number.number):
        cause = f"the value of {value.name!r} is out of range; its size is 0, or from {RANGE}"
        raise FormulaError(cause, value.formula.column, line=value.line)
    return number


def _room(*definitions: Definition) -> int:
    """A bound on the number of generators that functions will need."""
    nodes = (node for each in definitions for node in each.formula.walk())
    functions = sum(
        node.kind in ("exp", "log", "sqrt")
        or (node.kind == "power" and (node.parts[1].kind != "number" or node.parts[1].number.denominator > 1))
        for node in nodes
    )
    if functions > MAX_FUNCTIONS:
        raise ModelError(
            f"the equations hold more than {MAX_FUNCTIONS} functions and roots, which is the limit"
        )
    return 2 * functions


@contextmanager
def _faults_of(definition: Definition) -> Iterator[None]:
    try:
        yield
    except FormulaError as error:
        error.line = definition.line
        raise
    except TooLargeError as error:
        cause = f"the formula for {definition.name!r} is too large: {error}"
        raise FormulaError(cause, definition.formula.column, line=definition.line) from None


class _Reader:
    """Turns formulas into expressions."""

    def __init__(self, algebra: Algebra) -> None:
        self.algebra = algebra
        self.names = {generator.name: algebra.symbol(k) for k, generator in enumerate(algebra.generators)}

    def read(self, definition: Definition) -> Expression:
        with _faults_of(definition):
            return self._expression(definition.formula)

    def _expression(self, formula: Formula) -> Expression:
        algebra, parts = self.algebra, [self._expression(part) for part in formula.parts]
        try:
            match formula.kind:
                case "number":
                    return algebra.number(formula.number)
                case "name":
                    return self.names[formula.name]
                case "sum":
                    return algebra.add(parts)
                case "minus":
                    return negated(parts[0])
                case "product":
                    return reduce(algebra.multiply, parts)
                case "over":
                    return algebra.divide(algebra.number(1), parts[0])
                case "sqrt":
                    return self._power(parts[0], algebra.number(Fraction(1, 2)), formula)
                case "power":
                    return self._power(parts[0], parts[1], formula)
                case "exp":
                    return self._exp(parts[0], formula)
                case "log":
                    return self._log(parts[0], formula)
        except ZeroDivisionError:
            raise FormulaError("this divides by zero", formula.column) from None

    def _exp(self, argument: Expression, formula: Formula) -> Expression:
        return (
            self._function(Generator("exp", 1, "", (argument,)), formula)
            if argument
            else self.algebra.number(1)
        )

    def _log(self, argument: Expression, formula: Formula) -> Expression:
        if (number := as_number(argument)) == 1:
            return ()
        sign = None if number is None else 1 if number > 1 else -1
        return self._function(Generator("log", sign, "", (argument,)), formula)

    def _power(self, base: Expression, exponent: Expression, formula: Formula) -> Expression:
        algebra, number = self.algebra, as_number(exponent)
        if number is None and any(k < algebra.variables for k in algebra.names_in(exponent)):
            return self._exp(algebra.multiply(exponent, self._log(base, formula)), formula)
        if number is not None and abs(number) > _MAX_POWER:
            raise FormulaError(f"the size of an exponent is at most {_MAX_POWER}", formula.column)
        if number is not None and number > 0 and not base:
            return ()
        if number is None or number.denominator > _MAX_ROOT or abs(number.numerator) > _MAX_POWER:
            return self._function(Generator("power", 1, "", (base, exponent)), formula)
        if number.denominator > 1:
            base = self._function(Generator("root", 1, "", (base,), number.denominator), formula)
        return algebra.power(base, number.numerator)

    def _function(self, generator: Generator, formula: Formula) -> Expression:
        algebra = self.algebra
        with suppress(TooLargeError):
            if generator.kind != "exp" and sign_of(algebra, generator.arguments[0]) in (0, -1):
                raise FormulaError(
                    "a logarithm, a root or a real power needs a number above 0", formula.column
                )
        function = algebra.function(generator)
        if not algebra.names_in(function):
            value = constant_value(algebra, function)
            if value is None or abs(value.number) > 10**LARGEST_POWER:
                raise FormulaError(
                    f"this has no real value between -1e{LARGEST_POWER} and 1e{LARGEST_POWER}", formula.column
                )
        return function
