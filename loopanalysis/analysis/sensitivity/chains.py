"""Chains, whose predictions no error in a strength can switch (Theorem 4.2)."""

from __future__ import annotations

from loopanalysis.engine.bitsets import strong_components
from loopanalysis.engine.pattern import pattern_of
from loopanalysis.model import Model


def is_chain(model: Model) -> bool:
    """Whether some order of the variables makes A tridiagonal, with self-effects of one sign and opposite pairs.

    Then the signs of A decide those of its inverse. The test reads only signs.

    >>> is_chain(Model.from_matrix([[-1, -1, 0], [1, 0, -1], [0, 1, 0]]))
    True
    """
    pattern = pattern_of(model)
    own = {sign for (row, column), sign in pattern.signs.items() if row == column}
    alike = any(i != j and pattern.signs.get((j, i)) == sign for (i, j), sign in pattern.signs.items())
    if pattern.unknown or len(own) > 1 or alike:
        return False
    neighbours = [(pattern.rows[k] | pattern.columns[k]) & ~(1 << k) for k in range(pattern.size)]
    degrees = [mask.bit_count() for mask in neighbours]
    pieces = len(strong_components(neighbours, pattern.everything))
    return max(degrees) <= 2 and sum(degrees) // 2 == pattern.size - pieces
