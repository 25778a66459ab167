"""Polynomials as SymPy expressions."""

import pytest
import sympy

from loopanalysis.engine.algebra.expressions import _assembled

x, y = sympy.symbols("x y", positive=True)


@pytest.mark.parametrize("shortcut", [None, lambda arguments: None], ids=["gone", "changed"])
def test_a_sum_is_built_without_sympys_private_shortcut(shortcut):
    def add(*terms):
        return sympy.Add(*terms)

    if shortcut:
        add._from_args = shortcut
    assert _assembled(add, [x, y]) == _assembled(sympy.Add, [x, y]) == x + y
