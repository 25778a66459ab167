import itertools
import random
from fractions import Fraction

import numpy as np
import pytest
import reference
import sympy
from reference import a, example, random_point, random_signs

import loopanalysis as la

SEEDS = range(60)


def entries(model):
    places = range(1, len(model.variables) + 1)
    return [(i, j, la.response(model, of=i, to=j)) for i in places for j in places]


@pytest.mark.parametrize("seed", range(200))
def test_counts_match_brute_force(seed):
    signs = random_signs(seed)
    result = la.predictions(la.Model.from_matrix(signs))
    assert result.adjoint.tolist() == reference.adjoint(signs)
    assert result.absolute.tolist() == reference.term_counts(signs)


@pytest.mark.parametrize("seed", SEEDS)
def test_adjoint_times_matrix_is_the_determinant(seed):
    model = la.Model.from_matrix(random_signs(seed, largest=5))
    size, negated = len(model.variables), -model.matrix()
    adjoint = la.adjoint(model)
    assert (adjoint * negated).expand() == sympy.expand(reference.determinant(negated.tolist())) * sympy.eye(
        size
    )
    # Equality is structural, so this also shows that the quick assembly is SymPy's own canonical form.
    assert adjoint == sympy.Matrix(reference.adjoint(model.matrix().tolist())).expand()


@pytest.mark.parametrize("seed", SEEDS)
def test_cycles_and_paths_sum_to_the_entry(seed):
    model = la.Model.from_matrix(random_signs(seed, largest=5))
    for i, j, entry in entries(model):
        cycles, paths = list(entry.cycles()), list(entry.paths())
        assert len(cycles) == entry.absolute == sum(path.absolute for path in paths)
        assert sum(cycle.sign for cycle in cycles) == entry.net == sum(path.net for path in paths)
        assert sympy.Add(*(cycle.expr for cycle in cycles)) == entry.expr == sympy.expand(entry.compact)
        assert [len(path.path) for path in paths] == sorted(len(path.path) for path in paths)
        for cycle in cycles:
            assert (cycle.path[0], cycle.path[-1]) == (str(j), str(i))
            assert sorted(itertools.chain(cycle.path, *cycle.loops)) == list(model.variables)


@pytest.mark.parametrize("seed", SEEDS)
def test_filters_keep_just_the_matching_cycles(seed):
    model, rng = la.Model.from_matrix(random_signs(seed, 3)), random.Random(seed)
    for _, _, entry in rng.sample(entries(model), 6):
        cycles = set(entry.cycles())
        for sign in (1, -1):
            assert set(entry.cycles(sign=sign)) == {cycle for cycle in cycles if cycle.sign == sign}
        for name in model.variables:
            assert set(entry.cycles(through=name)) == {cycle for cycle in cycles if name in cycle.path}
            assert {path.path for path in entry.paths(through=name)} == {
                c.path for c in cycles if name in c.path
            }
        for link in model.links[::3]:
            symbol = model.symbol(link.source, link.target)
            assert set(entry.cycles(link=symbol)) == {cycle for cycle in cycles if cycle.expr.has(symbol)}


@pytest.mark.parametrize("seed", range(25))
def test_conditions_and_their_solved_forms_hold_just_when_the_entry_is_positive(seed):
    rng, signs = random.Random(seed), random_signs(seed, 3, 4)
    if seed % 3 == 0:
        signs[0][1] = None
    model = la.Model.from_matrix(signs)
    places = range(1, len(signs) + 1)
    presses = [rng.choice(places), {1: Fraction(1, 2), 2: -3}, {3: -1}]
    for entry in (la.response(model, of=rng.choice(places), to=to) for to in presses * 2):
        condition = entry.condition()
        forms = [condition.expr, condition.solve_for(), *map(condition.solve_for, rng.sample(model.links, 1))]
        for point in (random_point(model, rng) for _ in range(6)):
            numbers = reference.adjoint(model.matrix().xreplace(point).tolist())[int(entry.of) - 1]
            value = sum(size * numbers[int(name) - 1] for name, size in entry.presses)
            assert entry.subs(point) == value
            assert entry.evaluate(point) == pytest.approx(float(value))
            assert condition.evaluate(point) == condition.subs(point) == (value > 0)
            assert [form.subs(point) for form in forms] == [value > 0] * len(forms)


def test_a_coefficient_without_a_fixed_sign_gives_cases():
    solved = la.response(example("plankton"), of=2, to=4).condition().solve_for(a(2, 5))
    assert isinstance(solved, sympy.Or)
    assert all(isinstance(case, sympy.And) for case in solved.args)


def test_links_can_be_fixed_or_set_equal():
    entry = la.response(example("omnivory"), of=3, to=2)
    assert entry.subs({"a[1,1]": 0.5, a(1, 2): 2}) == a(3, 2) / 2 - 2 * a(3, 1)
    assert entry.subs({(2, 3): "a31"}) == a(1, 1) * a(3, 1) - a(1, 2) * a(3, 1)
    assert entry.condition().subs({"a11": 2 * a(1, 2), "a32": a(3, 1)}) == sympy.true


def test_arrays_broadcast_and_keep_exact_signs():
    entry = la.response(example("omnivory"), of=3, to=2)
    strengths = {"a11": np.array([[0.1], [0.2]]), "a32": 3, "a12": [0.3, 0.1, 0.9], "a31": 1}
    # In floating point, 0.1 * 3 - 0.3 is above 0.
    assert np.sign(entry.evaluate(strengths)).tolist() == [[0, 1, -1], [1, 1, -1]]
    assert entry.condition().evaluate(strengths).tolist() == [[False, True, False], [True, True, False]]


def test_own_symbols_are_used():
    model = la.parse("Hare *-> Lynx = beta, E\nself-limit: Hare")
    assert la.response(model, of="Lynx", to="Hare").expr == sympy.Symbol("E", positive=True)


@pytest.mark.parametrize("seed", range(40))
def test_an_unknown_sign_blanks_just_what_it_touches(seed):
    signs = random_signs(seed, 2, 5)
    signs[0][seed % 2] = None
    model = la.Model.from_matrix(signs)
    unknown = model.symbol(seed % 2 + 1, 1)
    assert unknown.is_real
    assert unknown.is_positive is None
    for _, _, entry in entries(model):
        assert (entry.net is None) == (entry.weight is None) == entry.expr.has(unknown)
        assert all((cycle.sign is None) == cycle.expr.has(unknown) for cycle in entry.cycles())
    for level in la.stability(model).feedback:
        assert (level.net is None) == level.expr.has(unknown)


def test_inputs_press_and_outputs_sum():
    model = la.parse(
        "inputs: Rain\noutputs: Catch\nA *-> B\nself-limit: all\nRain -> A\nRain -* B\nB -> Catch"
    )
    b1, b2, c = model.symbol("Rain", "A"), model.symbol("Rain", "B"), model.symbol("B", "Catch")
    assert la.response(model, of="A", to="Rain").expr == a(2, 2) * b1 + a(1, 2) * b2
    entry = la.response(model, of="Catch", to="Rain")
    assert entry.expr == c * a(2, 1) * b1 - c * a(1, 1) * b2
    assert (entry.net, entry.absolute) == (0, 2)
    assert {cycle.loops for cycle in entry.cycles()} == {(), (("A",),)}


@pytest.mark.parametrize(
    ("query", "message"),
    [
        (lambda m: la.response(m, of="Bactria", to=1), "did you mean 'Bacteria'"),
        (lambda m: la.response(m, of=0, to=1), "numbered 1 to 5"),
        (lambda m: la.press(m, {"Bacteria": 0}), "other than 0"),
        (lambda m: la.feedback(m, 6), "from 0 to 5"),
        (lambda m: la.predictions(m, budget=-1), "budget"),
        (lambda m: la.predictions(m).adjoint[6, 1], "1 to 5"),
        (lambda m: la.response(m, 2, 4).subs({"a[1,3]": 1}), "no direct effect"),
        (lambda m: la.response(m, 2, 4).subs({"a[1,1]": -1}), "magnitude"),
        (lambda m: la.response(m, 2, 4).evaluate({"a[1,1]": 1}), "needs a strength for"),
        (lambda m: la.response(m, 2, 4).cycles(sign=2), "1 or -1"),
    ],
)
def test_bad_queries_say_why(query, message):
    with pytest.raises(la.QueryError, match=message):
        query(example("plankton"))


def test_tables_convert_and_escape():
    table = la.predictions(la.parse('"<b>$x$" *-> Lynx\nself-limit: all')).adjoint
    assert table.to_pandas().loc["Lynx", "<b>$x$"] == table["Lynx", 1] == 1
    assert "<b>" not in table._repr_html_()
    assert "$x$" not in table._repr_html_()
