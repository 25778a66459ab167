import math
import random

import pytest
import sympy
from reference import adjoint, chain, permanent, random_point, random_signs

import loopanalysis as la
from loopanalysis.analysis.predictions.life_expectancy import life_expectancy
from loopanalysis.engine.counting import sweep, turnover
from loopanalysis.engine.pattern import pattern_of


def by_definition(model, through):
    matrix = model.matrix()
    births = matrix.applyfunc(lambda cell: cell if cell.is_positive else 0)
    rate = births - matrix if through == "births" else births
    return (-rate * sympy.Matrix(adjoint(matrix.tolist()))).expand()


@pytest.mark.parametrize("through", ["births", "deaths"])
@pytest.mark.parametrize("seed", range(30))
def test_every_form_follows_the_definition(seed, through):
    rng, rows = random.Random(seed), random_signs(seed, 2, 4)
    if seed % 3 == 0:
        rows[rng.randrange(len(rows))][rng.randrange(len(rows))] = None
    model = la.Model.from_matrix(rows)
    point = random_point(model, rng)
    for entry, expected in zip(life_expectancy(model, through), by_definition(model, through), strict=True):
        if None in rows[int(entry.of) - 1]:
            assert (entry.net, entry.absolute, entry.weight) == (None, None, None)
            with pytest.raises(la.QueryError, match="unknown sign"):
                entry.condition()
            continue
        factors = [term.as_coeff_Mul()[0] for term in sympy.Add.make_args(expected)]
        known = all(symbol.is_positive for symbol in expected.free_symbols)
        assert entry.expr == expected
        assert entry.absolute == sum(map(abs, factors))
        assert entry.net == (sum(factors) if known else None)
        assert bool(entry.condition().expr.xreplace(point)) == bool(expected.xreplace(point) > 0)


@pytest.mark.parametrize("seed", range(8))
def test_each_way_of_counting_agrees_with_brute_force(seed):
    rows, places = random_signs(seed, 6, 6), range(6)
    pattern = pattern_of(la.Model.from_matrix(rows))

    def count(of, to):
        halves = {of: [value > 0 for value in rows[of]], to: [value < 0 for value in rows[of]]}
        return 0 if of == to else permanent([halves.get(k, rows[k]) for k in places])

    expected = [[count(of, to) for to in places] for of in places]
    assert turnover._by_sweep(pattern, random.Random(seed).sample(places, 6), sweep.Allowance(9)) == expected
    assert turnover._by_components(pattern, places, 9) == expected
    assert turnover._by_kernel(pattern, places) == expected


def test_a_long_chain_has_counts_beyond_a_machine_word():
    model = la.Model.from_matrix(chain(100))
    births, deaths = (life_expectancy(model, through) for through in ("births", "deaths"))
    top = la.feedback(model, 100)
    assert births[50, 50].absolute + deaths[50, 50].absolute == top.absolute > 2**64
    assert births[50, 50].net - deaths[50, 50].net == top.net
    # In a chain, all the terms of an entry share a sign.
    assert all(abs(entry.net) == entry.absolute for entry in births)
    with pytest.raises(la.TooLargeError):
        _ = births[50, 50].expr


def test_many_components_are_counted_apart():
    model = la.Model.from_matrix([[-1 if i == j else int(i > j) for j in range(40)] for i in range(40)])
    assert life_expectancy(model)[40, 1].absolute == 2**38


def test_past_the_budget_net_values_stay():
    model = la.Model.from_matrix([[-1 if i <= j else 1 for j in range(14)] for i in range(14)])
    entry = life_expectancy(model, budget=0)[5, 9]
    assert (entry.absolute, entry.weight, entry.exact) == (None, None, False)
    assert entry.net == -sum(la.response(model, k, 9).net for k in range(5, 15))
    assert life_expectancy(model)[5, 9].absolute == 4 * 10 * math.factorial(12)


def test_a_press_acts_through_births_or_deaths():
    with pytest.raises(la.QueryError, match="births"):
        life_expectancy(la.parse("A -> B"), "birth")
