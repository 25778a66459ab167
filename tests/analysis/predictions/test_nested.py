"""The nested form against the exact inverse."""

import math
import random
from fractions import Fraction

import numpy as np
import pytest
import sympy
from flint import fmpq_mat
from reference import SHARED, chain, needs_shared, random_signs

import loopanalysis as la

OUTER = """
inputs: Rain
outputs: Catch
A *-> B
B *-> C
A -<> C
Rain -> A
Rain -* C
B -> Catch
C -> Catch
Rain -> Catch
self-limit: A, C
press mix: Rain = 0.5, -B
"""


def values_at(nested, strengths):
    """Every step and the response, from the plain data alone."""
    values = dict(enumerate(strengths))

    def value(term):
        above, below = (math.prod(values[k] for k in side) for side in term[1:])
        return Fraction(term.coefficient) * above / below

    for step in nested.net_links:
        values[step] = sum(map(value, step.terms))
    return values, value(nested.term)


def system(model, rng):
    """Whole strengths, -A^-1 with inputs and outputs if there is one, and whether A is stable."""
    links, place = model.all_links, model.nodes.index
    strengths = [int(10 ** rng.uniform(0, 2)) * (1 if k.sign else rng.choice([1, -1])) for k in links]
    matrix = -np.diag([int(name not in model.variables) for name in model.nodes])
    for link, strength in zip(links, strengths, strict=True):
        matrix[place(link.target), place(link.source)] = (link.sign or 1) * strength
    exact = fmpq_mat((-matrix).tolist())
    inverse = [[Fraction(str(v)) for v in row] for row in exact.inv().tolist()] if exact.det() else None
    return strengths, inverse, np.linalg.eigvals(matrix).real.max() < -1e-6


def check(model, pairs, rng, draws):
    systems = [found for found in (system(model, rng) for _ in range(draws)) if found[1]]
    place = model.nodes.index
    for of, to in pairs if systems else ():
        entry = la.response(model, of, to)
        nested, (sign, factors) = entry.nested, entry.nested.increase
        assert not any(len(k.terms) == 1 and len(k.terms[0][1] + k.terms[0][2]) < 2 for k in nested.net_links)
        for strengths, inverse, stable in systems:
            try:
                values, found = values_at(nested, strengths)
            except ZeroDivisionError:
                assert nested.divisors or not stable
                continue
            assert found == sum(size * inverse[place(entry.of)][place(name)] for name, size in entry.presses)
            if stable:
                assert np.sign(found) == np.sign(sign * math.prod(values[k] for k in factors))
                assert all(step.sign * values[step] > 0 for step in nested.net_links if step.sign)


@pytest.mark.parametrize("seed", range(150))
def test_values_and_proved_signs_are_those_of_the_inverse(seed):
    model, rng = la.Model.from_matrix(random_signs(seed, 2, 6)), random.Random(seed)
    names = model.variables
    pairs = [(rng.choice(names), rng.choice(names)) for _ in range(5)]
    check(model, [*pairs, (rng.choice(names), {1: 2, 2: Fraction(-1, 3)})], rng, 16)


def test_inputs_outputs_scenarios_and_unknown_signs():
    model = la.parse(OUTER)
    assert any(link.sign is None for link in model.links)
    pairs = [(of, to) for of in ("A", "B", "C", "Catch") for to in ("A", "B", "C", "Rain", "mix")]
    check(model, pairs, random.Random(0), 30)


def test_sympy_steps_give_the_inverse():
    model = la.Model.from_matrix([[-1, -1, -1], [1, 0, -1], [1, 1, 0]])
    for i, j in np.ndindex(3, 3):
        nested = la.response(model, i + 1, j + 1).nested
        assert sympy.cancel(nested.expr.subs(nested.steps[::-1]) + model.matrix().inv()[i, j]) == 0


def test_a_divisor_that_can_be_negative_in_a_stable_system_is_not_proved():
    nested = la.response(la.Model.from_matrix([[-1, 1, 0], [1, -1, -1], [0, 1, -1]]), 3, 3).nested
    first = nested.net_links[0]
    assert (first.words, first.sign) == ("the net self-limitation of variable 2, through variable 1", None)
    assert first in nested.divisors
    assert nested.increase in [(1, (step,)) for step in nested.net_links]  # stability ties their signs
    assert "which must not be 0" in repr(nested)


def test_no_response_and_no_inverse():
    nested = la.response(la.parse("Hare *-> Lynx\nself-limit: Hare"), "Hare", "Hare").nested
    assert (nested.steps, nested.expr, nested.increase) == ((), 0, (0, ()))
    with pytest.raises(la.QueryError, match="no inverse"):
        _ = la.response(la.parse("A -> B"), "B", "A").nested


def test_a_long_chain():
    nested = la.response(la.Model.from_matrix(chain(200)), 200, 1).nested
    assert nested.increase == (1, ())
    assert nested.products < 400


@needs_shared
@pytest.mark.parametrize("name", ["macquarie", "wap-spatial", "summer-flounder"])
def test_field_models_take_few_products(name):
    model, rng = la.load(SHARED / "field-models" / "dia" / f"{name}.dia").with_self_limits(), random.Random(0)
    pairs = [(rng.choice(model.variables), rng.choice(model.variables)) for _ in range(20)]
    assert max(la.response(model, *pair).nested.products for pair in pairs) <= 200
    check(model, pairs, rng, 1)
