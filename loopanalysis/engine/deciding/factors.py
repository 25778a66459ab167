"""The factors of an entry of the adjoint, and which of them have a sign that the structure leaves open."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from loopanalysis.engine.algebra.polynomials import Factored, factor_minor
from loopanalysis.engine.bitsets import members
from loopanalysis.engine.counting.entries import terms_agree
from loopanalysis.engine.counting.net import net_minor
from loopanalysis.engine.counting.terms import block_terms
from loopanalysis.engine.floating import inverses
from loopanalysis.engine.matching import Minor, cofactor, principal
from loopanalysis.engine.pattern import Pattern, cached_on_pattern
from loopanalysis.exact import signum

_QUICKLY_COUNTED = 7  # rows


class OpenFactors(NamedTuple):
    """In a stable system, an entry has the sign of `sign` times the determinants of `blocks` of -A."""

    sign: int
    blocks: tuple[Minor, ...]
    uses_stability: bool


@cached_on_pattern
def block_sign(pattern: Pattern, block: Minor) -> int:
    """The sign that all of a block's terms share; 0 if they are not known to."""
    if block.rows.bit_count() > _QUICKLY_COUNTED and _looks_mixed(pattern, block):
        return 0
    net = net_minor(pattern, block)
    return signum(net) if net and terms_agree(net, block_terms(pattern, block)) else 0


def _looks_mixed(pattern: Pattern, block: Minor) -> bool:
    """Were all terms of one sign, so would be those that hold any one cell, at any strengths.

    Their share of the determinant is the cell times its entry in the inverse. This spares most counts.
    """
    rows, columns = members(block.rows), members(block.columns)
    signs = _signs(pattern)[np.ix_(rows, columns)]
    for seed in range(3):
        matrix = signs * np.random.default_rng(seed).lognormal(0, 1, signs.shape)
        if (matrix * inverses(matrix[None])[0].T < -1e-4).any():
            return True
    return False


@cached_on_pattern
def _signs(pattern: Pattern) -> Any:
    signs = np.zeros((pattern.size, pattern.size))
    for cell, sign in pattern.signs.items():
        signs[cell] = sign or 1
    return signs


def entry_factors(pattern: Pattern, row: int, column: int) -> Factored:
    return factor_minor(pattern, cofactor(pattern.size, row, column), (-1) ** (row + column))


def open_factors(pattern: Pattern, row: int, column: int) -> OpenFactors:
    """An entry without its factors of one sign, and without the overall feedback of whole components."""
    return without_fixed_factors(pattern, entry_factors(pattern, row, column))


def without_fixed_factors(
    pattern: Pattern, product: Factored, stable: Pattern | None = None, changed_rows: int = 0
) -> OpenFactors:
    """The same for any product of blocks. `pattern` may differ from the `stable` one in some rows."""
    sign, blocks = product
    left, uses_stability = set(blocks), False
    for fixed_sign, mixed in _component_factors(stable or pattern):
        if mixed <= left and not any(block.rows & changed_rows for block in mixed):
            sign, left, uses_stability = sign * fixed_sign, left - mixed, True
    signs = {block: block_sign(pattern, block) for block in blocks if block in left}
    mixed_blocks = tuple(block for block, own in signs.items() if not own)
    return OpenFactors(math.prod(filter(None, signs.values()), start=sign), mixed_blocks, uses_stability)


@cached_on_pattern
def _component_factors(pattern: Pattern) -> list[tuple[int, frozenset[Minor]]]:
    """For each component, the blocks of its determinant that have both signs, and the sign of their product."""
    found = []
    for component in pattern.components:
        sign, blocks = factor_minor(pattern, principal(component))
        signs = {block: block_sign(pattern, block) for block in blocks}
        if mixed := frozenset(block for block, own in signs.items() if not own):
            found.append((math.prod(filter(None, signs.values()), start=sign), mixed))
    return found
