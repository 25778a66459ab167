"""Polynomials as SymPy and SymEngine expressions: the edge at which FLINT's work reaches a user."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import cmp_to_key
from itertools import groupby
from typing import Any

import sympy

from loopanalysis.engine.algebra.polynomials import Monomial, Term


def to_sympy(terms: Sequence[Term], symbol: Callable[[int], sympy.Symbol]) -> sympy.Expr:
    """The sum of distinct terms, just as SymPy would build it.

    SymPy spends nearly all its time in sorting arguments and looking for like terms. There are none
    here, so the few distinct factors are ranked once and each term is assembled in its final order.
    """
    shapes = []
    for coefficient, monomial in terms:
        powers = [(generator, len(list(run))) for generator, run in groupby(monomial)]
        shapes.append(powers if coefficient == 1 and powers else [(-1, coefficient), *powers])
    atoms = {
        (generator, power): sympy.Integer(power) if generator < 0 else symbol(generator) ** power
        for generator, power in {factor for shape in shapes for factor in shape}
    }
    compare = cmp_to_key(sympy.Basic.compare)
    keys = sorted(atoms, key=lambda key: (key[0] >= 0, compare(atoms[key])))
    rank, factors = {key: k for k, key in enumerate(keys)}, [atoms[key] for key in keys]
    ranked = sorted((len(shape), sorted(rank[factor] for factor in shape)) for shape in shapes)
    products = [_assembled(sympy.Mul, [factors[k] for k in ranks]) for _, ranks in ranked]
    return _assembled(sympy.Add, products)


def _assembled(operation: Any, ordered: list[sympy.Expr]) -> sympy.Expr:
    """The shortcut is private to SymPy. Should it go or change, the public way gives the same, more slowly."""
    try:
        return operation._from_args(ordered, is_commutative=True)
    except (AttributeError, TypeError):
        return operation(*ordered)


def to_symengine(terms: Sequence[tuple[int | Fraction, Monomial]], values: Mapping[int, Any]) -> Any:
    """The sum of the terms, with `values[k]` for generator k."""
    import symengine

    def number(factor: int | Fraction) -> Any:
        # Known strengths give fractions, which SymEngine does not convert.
        return symengine.Rational(*factor.as_integer_ratio()) if isinstance(factor, Fraction) else factor

    return symengine.Add(
        *(symengine.Mul(number(factor), *(values[k] for k in monomial)) for factor, monomial in terms)
    )
