import math
import random

import flint

from loopanalysis.engine.algebra.inequalities import factorise, plainly_irreducible

RING = flint.fmpz_mpoly_ctx.get(("x", 18), "lex")


def multilinear(rng, generators, terms):
    return sum(rng.choice([-2, -1, 1, 3]) * math.prod(rng.sample(generators, 2)) for _ in range(terms))


def test_the_quick_test_never_calls_a_product_irreducible():
    rng, proved = random.Random(0), 0
    for _ in range(300):
        generators = rng.sample(RING.gens(), 18)
        groups = [generators[6 * k : 6 * k + 6] for k in range(rng.randint(1, 3))]
        polynomial = math.prod(multilinear(rng, group, rng.randint(1, 9)) for group in groups)
        if polynomial and plainly_irreducible(polynomial):
            assert [power for _, power in polynomial.factor()[1]] == [1]
            proved += 1
    assert proved > 30


def test_long_polynomials_have_the_factors_that_flint_finds():
    rng, (first, *others) = random.Random(1), RING.gens()
    for _ in range(10):
        whole = -6 * first**2 * multilinear(rng, others, 400)
        product = multilinear(rng, others[:8], 40) * multilinear(rng, others[8:], 40)
        for polynomial in (whole, product):
            assert len(polynomial) > 100
            (constant, factors), (expected, known) = factorise(polynomial), polynomial.factor()
            assert (constant, sorted(map(str, factors))) == (expected, sorted(map(str, known)))
