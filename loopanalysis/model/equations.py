"""A model's differential equations, as immutable data."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal

from loopanalysis.errors import ModelError
from loopanalysis.exact import exact_text

Kind = Literal["number", "name", "sum", "minus", "product", "over", "power", "exp", "log", "sqrt"]

_BINDING = {"sum": 1, "minus": 2, "product": 3, "power": 4}


@dataclass(frozen=True)
class Formula:
    """An expression as a tree. A term of a sum may be a "minus", and a later factor of a product an "over"."""

    kind: Kind
    parts: tuple[Formula, ...] = ()
    number: Fraction = Fraction(0)
    name: str = ""
    column: int = field(default=0, compare=False)

    def walk(self) -> Iterator[Formula]:
        yield self
        for part in self.parts:
            yield from part.walk()

    @property
    def names(self) -> set[str]:
        return {node.name for node in self.walk() if node.kind == "name"}

    def binds_less_than(self, kind: Kind) -> bool:
        """Whether this needs brackets as a part of that kind of formula."""
        fraction = self.kind == "number" and "/" in exact_text(self.number)
        return _BINDING.get("product" if fraction else self.kind, 5) <= _BINDING[kind]

    def __str__(self) -> str:
        """The formula as a model file spells it."""
        if not self.parts:
            return self.name or exact_text(self.number)
        first, *rest = self.parts
        if self.kind == "sum":
            later = (f" - {str(p)[1:]}" if p.kind == "minus" else f" + {p._within('sum')}" for p in rest)
            return first._within("sum") + "".join(later)
        if self.kind == "product":
            later = (str(p) if p.kind == "over" else f"*{p._within('product')}" for p in rest)
            return first._within("product") + "".join(later)
        if self.kind == "power":
            return f"{first._within('power')}^{rest[0]._within('power')}"
        if self.kind == "minus":
            return f"-{first._within('minus')}"
        return f"/{first._within('product')}" if self.kind == "over" else f"{self.kind}({first})"

    def _within(self, kind: Kind) -> str:
        return f"({self})" if self.binds_less_than(kind) else str(self)


@dataclass(frozen=True)
class Definition:
    """A name with its formula: a variable's rate of change or abundance, or a parameter's value."""

    name: str
    formula: Formula
    line: int | None = field(default=None, compare=False)


@dataclass(frozen=True)
class Equations:
    """Each variable's rate of change, in the order of the model's variables.

    `values` are those of the `parameters` that have one; the rest are positive symbols. `equilibrium`
    holds the abundances that the user gave, as they were written.
    """

    rates: tuple[Definition, ...]
    parameters: tuple[str, ...] = ()
    values: tuple[Definition, ...] = ()
    equilibrium: tuple[Definition, ...] = ()

    def __post_init__(self) -> None:
        names = (*self.variables, *self.parameters)
        if len(set(names)) < len(names):
            raise ModelError("each variable and each parameter of the equations needs a name of its own")
        for definitions, defined, usable in (
            (self.rates, self.variables, names),
            (self.values, self.parameters, ()),
            (self.equilibrium, self.variables, self.parameters),
        ):
            for each in definitions:
                if each.name not in defined or not each.formula.names.issubset(usable):
                    raise ModelError(f"the formula for {each.name!r} does not fit the names of the equations")

    @property
    def variables(self) -> tuple[str, ...]:
        return tuple(rate.name for rate in self.rates)

    @property
    def symbols(self) -> tuple[str, ...]:
        """The parameters that the rates use and that have no value."""
        used = {name for each in (*self.rates, *self.equilibrium) for name in each.formula.names}
        used -= {value.name for value in self.values}
        return tuple(name for name in self.parameters if name in used)


class FormulaError(ModelError):
    """A fault at one column of a line."""

    def __init__(self, cause: str, column: int = 0, *, line: int | None = None) -> None:
        super().__init__(cause, line=line)
        self.column = column

    def _place(self) -> list[str]:
        return super()._place() + [f"column {self.column}"] * bool(self.column)
