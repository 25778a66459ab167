"""A minor as a product of its blocks: the signs of those, their size, and when the product is positive."""

from __future__ import annotations

import math
from collections.abc import Sequence

from loopanalysis.analysis.core.quantity import MAX_TERMS, check_size
from loopanalysis.engine.algebra import polynomials
from loopanalysis.engine.algebra.inequalities import Inequality, positive_when
from loopanalysis.engine.algebra.polynomials import Factored
from loopanalysis.engine.counting.net import least_terms
from loopanalysis.engine.counting.terms import block_terms
from loopanalysis.engine.deciding.factors import block_sign
from loopanalysis.engine.matching import Minor
from loopanalysis.engine.pattern import Pattern
from loopanalysis.errors import TooLargeError


def check_blocks(
    what: str, pattern: Pattern, products: Sequence[Sequence[Minor]], instead: str, limit: int = MAX_TERMS
) -> None:
    """Refuse a sum of products of blocks that is too long to expand."""
    counts = {block: block_terms(pattern, block) for blocks in products for block in blocks}
    known = {block: count or least_terms(pattern, block) for block, count in counts.items()}
    terms = sum(math.prod(known[block] for block in blocks) for blocks in products)
    check_size(what, terms, instead, bound="" if all(counts.values()) else "at least", limit=limit)
    if not all(counts.values()):
        raise TooLargeError(f"{what} has too many terms to count at once, so it is not expanded. {instead}")


def positive_product(
    what: str, pattern: Pattern, product: Factored, real: frozenset[int], instead: str, limit: int
) -> Inequality:
    """When a product is positive. Blocks of one sign drop out without being expanded."""
    signs = {block: block_sign(pattern, block) for block in product.blocks}
    mixed = [block for block, sign in signs.items() if not sign]
    check_blocks(what, pattern, [mixed], instead, limit)
    constant = polynomials.ring(pattern).constant(math.prod(filter(None, signs.values()), start=product.sign))
    factors = ((polynomials.block_polynomial(pattern, block), 1) for block in mixed)
    return positive_when(constant, factors, real)
