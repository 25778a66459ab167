"""The lines that give a model by its equations: `dN/dt = ...`, `parameters:` and `equilibrium:`."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator

from loopanalysis.errors import ModelError
from loopanalysis.model.equations import Definition, Equations, Formula, FormulaError
from loopanalysis.syntax.formulas import FUNCTIONS, MAX_NAME, NAME, read_formula
from loopanalysis.syntax.messages import Notices, excerpt
from loopanalysis.syntax.phrases import TYPOGRAPHIC_MINUS, Phrase
from loopanalysis.wording import did_you_mean, some_of

MAX_EQUATIONS = 100
MAX_PARAMETERS = 1000

_EQUATION = re.compile(r"d[^=]+/\s*+dt\s*+=", re.IGNORECASE)
_LEFT = re.compile(rf"[dD]\s*+(?:({NAME})|\(\s*+({NAME})\s*+\))\s*+/\s*+(?i:dt)\s*+=")
_LIST = re.compile(r"(parameters|equilibrium)\s*+:", re.IGNORECASE | re.ASCII)
_ITEM = re.compile(rf"\s*+({NAME})\*?\s*+(=|$)")


class EquationLines:
    """Collects the lines, which may come in any order, and checks their names once all are read."""

    def __init__(self, notices: Notices) -> None:
        self.notices = notices
        self.first_line: int | None = None
        self._rates: dict[str, Definition] = {}
        self._parameters: dict[str, int] = {}
        self._values: list[Definition] = []
        self._abundances: dict[str, Definition] = {}

    def read(self, phrase: Phrase, line: int, column: int) -> bool:
        """Take a line that starts at this column, if it is one of ours."""
        if keyword := _LIST.match(phrase.shape):
            add = self._parameter if keyword[1].lower() == "parameters" else self._abundance
            for name, formula, place in _items(phrase.text[keyword.end() :], column + keyword.end()):
                add(name, formula, line, place)
        elif _EQUATION.match(phrase.shape):
            self._rate(phrase.text, line, column)
        else:
            return False
        if phrase.typographic:
            self.notices.add(TYPOGRAPHIC_MINUS, line)
        self.first_line = self.first_line or line
        return True

    def _rate(self, text: str, line: int, column: int) -> None:
        if not (left := _LEFT.match(text)):
            raise FormulaError(
                "an equation starts as dN/dt =, with a name that is a letter, then letters, digits or _",
                column,
            )
        name = _short(left[1] or left[2], column)
        if name in self._rates:
            raise FormulaError(f"{name!r} already has an equation, on line {self._rates[name].line}", column)
        if len(self._rates) == MAX_EQUATIONS:
            raise ModelError(f"there are too many equations; the limit is {MAX_EQUATIONS}")
        self._rates[name] = Definition(name, read_formula(text[left.end() :], column + left.end()), line)

    def _parameter(self, name: str, value: Formula | None, line: int, column: int) -> None:
        if name in self._parameters:
            raise FormulaError(f"{name!r} is already a parameter, on line {self._parameters[name]}", column)
        if len(self._parameters) == MAX_PARAMETERS:
            raise ModelError(f"there are too many parameters; the limit is {MAX_PARAMETERS:,}")
        self._parameters[name] = line
        if value:
            self._values.append(Definition(name, value, line))

    def _abundance(self, name: str, value: Formula | None, line: int, column: int) -> None:
        if value is None:
            raise FormulaError(f"{name!r} needs its abundance, as in {name} = 2.5", column)
        if name in self._abundances:
            raise FormulaError(
                f"{name!r} already has an abundance, on line {self._abundances[name].line}", column
            )
        self._abundances[name] = Definition(name, value, line)

    def finish(self, listed: tuple[str, ...]) -> Equations:
        """The equations, in the order of the `listed` variables if there are any."""
        if not self._rates:
            cause = "parameters and an equilibrium belong to equations, and no line has the form dN/dt = ..."
            raise ModelError(cause, line=self.first_line)
        self._check_variables(listed)
        self._check_formulas()
        used = {name for rate in self._rates.values() for name in rate.formula.names}
        for name, line in self._parameters.items():
            if name not in used:
                self.notices.add(f"the parameter {name!r} is in no equation", line)
        rates = tuple(self._rates[name] for name in listed or self._rates)
        return Equations(
            rates, tuple(self._parameters), tuple(self._values), tuple(self._abundances.values())
        )

    def _check_variables(self, listed: tuple[str, ...]) -> None:
        if missing := [repr(name) for name in listed if name not in self._rates]:
            raise ModelError(f"each variable needs an equation, and there is none for {some_of(missing)}")
        for name, rate in self._rates.items():
            if listed and name not in listed:
                raise ModelError(f"{name!r} has an equation, but is not among the variables", line=rate.line)
            if name in self._parameters:
                cause = f"{name!r} has an equation on line {rate.line}, so it cannot be a parameter"
                raise ModelError(cause, line=self._parameters[name])
        for name, given in self._abundances.items():
            if name not in self._rates:
                raise ModelError(f"{name!r} has no equation{_nearest(name, self._rates)}", line=given.line)

    def _check_formulas(self) -> None:
        known = {*self._rates, *self._parameters}
        for rate in self._rates.values():
            _check_names(rate, known, known, "")
        for value in self._values:
            _check_names(value, (), known, "a parameter's value is made of numbers alone")
        for given in self._abundances.values():
            _check_names(given, self._parameters, known, "an abundance is made of numbers and parameters")


def _items(text: str, column: int) -> Iterator[tuple[str, Formula | None, int]]:
    """Each `name` or `name = formula` of a list, with its column."""
    pieces = re.split("[,;]", text)
    for piece in pieces[:-1] if len(pieces) > 1 and not pieces[-1].strip() else pieces:
        start = column + len(piece) - len(piece.lstrip())
        if not (item := _ITEM.match(piece)):
            found = f"{excerpt(piece.strip())} is not" if piece.strip() else "here there should be"
            decimal = "; a decimal takes a point, not a comma" if piece[:1].isdecimal() else ""
            raise FormulaError(f"{found} a name, or a name with its value as in r = 0.5{decimal}", start)
        formula = read_formula(piece[item.end() :], column + item.end()) if item[2] else None
        yield _short(item[1], start), formula, start
        column += len(piece) + 1


def _short(name: str, column: int) -> str:
    if len(name) > MAX_NAME:
        raise FormulaError(
            f"{excerpt(name)} is too long; a name here has {MAX_NAME} characters at most", column
        )
    return name


def _check_names(definition: Definition, usable: Collection[str], known: Collection[str], rule: str) -> None:
    for node in definition.formula.walk():
        if node.kind == "name" and node.name not in usable:
            cause = (
                f"{rule}, so it cannot hold {node.name!r}"
                if node.name in known
                else _unknown(node.name, known)
            )
            raise FormulaError(cause, node.column, line=definition.line)
        # A parameter called exp is the user's own, so exp(N) might be a product without its *.
        if node.kind in FUNCTIONS and node.kind in known:
            cause = f"{node.kind!r} is a name in this model, so it cannot be a function too; rename it"
            raise FormulaError(cause, node.column, line=definition.line)


def _unknown(name: str, known: Collection[str]) -> str:
    said = f"{excerpt(name)} is neither a variable nor a parameter"
    if name == "t":
        return f"{said}; the equations cannot depend on time"
    if name in FUNCTIONS:
        return f"{said}; the function needs brackets, as in {name}(N)"
    return said + (_nearest(name, known) or "; list it after 'parameters:'")


def _nearest(name: str, known: Collection[str]) -> str:
    return did_you_mean(name[:MAX_NAME], known, 0.7)
