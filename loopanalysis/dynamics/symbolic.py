"""Formulas as SymPy objects. They are built node by node, so no text is parsed and every name is the user's."""

from __future__ import annotations

import sympy
from sympy.logic.boolalg import Boolean

from loopanalysis.dynamics.algebra import Algebra
from loopanalysis.dynamics.writing import Requirement
from loopanalysis.model.equations import Formula


def symbols_of(algebra: Algebra) -> dict[str, sympy.Symbol]:
    return {
        each.name: sympy.Symbol(each.name, **{"positive" if each.sign == 1 else "negative": True})
        for each in algebra.generators
        if each.name
    }


def to_sympy(formula: Formula, symbols: dict[str, sympy.Symbol]) -> sympy.Expr:
    parts = [to_sympy(part, symbols) for part in formula.parts]
    match formula.kind:
        case "number":
            return sympy.Rational(*formula.number.as_integer_ratio())
        case "name":
            return symbols[formula.name]
        case "minus":
            return -parts[0]
        case "over":
            return 1 / parts[0]
        case "exp":
            # SymPy would turn exp(n*log(2)) into a power of 2, and work it out however long.
            return sympy.exp(parts[0], evaluate=not parts[0].has(sympy.log))
    build = {"sum": sympy.Add, "product": sympy.Mul, "power": sympy.Pow, "log": sympy.log, "sqrt": sympy.sqrt}
    return build[formula.kind](*parts)


def to_boolean(requirement: Requirement, symbols: dict[str, sympy.Symbol]) -> Boolean:
    if isinstance(requirement, bool):
        return sympy.true if requirement else sympy.false
    relations = {">": sympy.Gt, "!=": sympy.Ne}
    return sympy.And(
        *(
            relations[relation](to_sympy(left, symbols), to_sympy(right, symbols), evaluate=False)
            for left, relation, right in requirement
        )
    )
