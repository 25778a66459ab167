"""The solver, the proofs and the checker, against brute force."""

import random
from itertools import product

import pytest

from loopanalysis.engine.rules.balances import ANY, DOWN, MASK, SIGNS, UP, ZERO, Balance
from loopanalysis.engine.rules.checker import Deduction, Refutation, can_hold, refutes
from loopanalysis.engine.rules.reasoner import Reasoner

COEFFICIENTS = [UP, UP, UP, DOWN, DOWN, DOWN, UP | ZERO, DOWN | ZERO, ANY]


def holds(fact, signs):
    choices = [SIGNS[fact.press], *([c * signs[k] for c in SIGNS[mask]] for k, mask in fact.terms)]
    return any((1 in terms) == (-1 in terms) for terms in product(*choices))


def random_facts(rng, size):
    def terms():
        return tuple((k, rng.choice(COEFFICIENTS)) for k in rng.sample(range(size), rng.randint(2, 3)))

    return [
        Balance("row", 0, terms(), rng.choice([ZERO, ZERO, UP, DOWN, UP | ZERO])) for _ in range(size + 2)
    ]


def test_a_proof_is_found_exactly_when_no_signs_pass():
    by_cases = 0
    for seed in range(150):
        rng = random.Random(seed)
        facts = random_facts(rng, 4)
        passing = [x for x in product(MASK, repeat=4) if all(holds(fact, x) for fact in facts)]
        reasoner = Reasoner(4, facts)
        for count in (0, 1, 2, 3):
            claims = [(k, rng.randint(1, ANY)) for k in rng.sample(range(4), count)]
            left = [x for x in passing if all(MASK[x[k]] & signs for k, signs in claims)]
            proof, example = reasoner.refutation(claims, shortest=seed % 2), reasoner.example(claims)
            assert (proof is None) == bool(left)
            assert tuple(example) in left if left else example is None
            by_cases += bool(proof and proof.cases)
            # No proof, however it was found, passes for a claim that some signs meet.
            assert not (
                proof and passing and refutes(proof, [(k, MASK[s]) for k, s in enumerate(passing[0])])
            )
    assert by_cases


@pytest.mark.parametrize("seed", range(20))
def test_can_hold(seed):
    rng = random.Random(seed)
    for fact in random_facts(rng, 3):
        known = {k: rng.randint(1, ANY) for k in range(3)}
        assert can_hold(fact, known) == any(
            holds(fact, x) for x in product(*(SIGNS[known[k]] for k in known))
        )


def test_the_checker_refuses_a_false_step_and_a_missing_case():
    follows = Balance("row", 1, ((1, DOWN), (0, UP)), ZERO)
    falls = Refutation((Deduction(follows, 1, DOWN),))
    assert refutes(falls, [(0, DOWN), (1, UP)])
    assert not refutes(falls, [(0, DOWN | ZERO), (1, ZERO)])
    assert not refutes(Refutation(()), [(0, DOWN), (1, UP)])
    assert not refutes(Refutation((), 0, ((-1, falls),)), [(0, UP | DOWN), (1, UP)])
