import itertools
import math

import pytest
import sympy
from reference import adjoint, chain, determinant, example, permanent, random_signs

import loopanalysis as la
from loopanalysis.analysis.predictions.routes import loops, paths


def sign_of(rows, walk):
    return math.prod(rows[target][source] for source, target in itertools.pairwise(walk))


def orders(size):
    return (walk for length in range(1, size + 1) for walk in itertools.permutations(range(size), length))


def places(names):
    return tuple(int(name) - 1 for name in names)


@pytest.mark.parametrize("seed", range(40))
def test_loops_are_those_of_brute_force_shortest_first(seed):
    rows = random_signs(seed)
    model = la.Model.from_matrix(rows)
    closed = [(walk, sign) for walk in orders(len(rows)) if (sign := sign_of(rows, walk + walk[:1]))]
    expected = [(walk, sign) for walk, sign in closed if walk[0] == min(walk)]

    def found(**filters):
        return [(places(loop.variables), loop.sign) for loop in loops(model, **filters)]

    assert found() == expected
    assert found(length=3) == [loop for loop in expected if len(loop[0]) == 3]
    assert found(max_length=2, sign=1) == [loop for loop in expected if len(loop[0]) <= 2 and loop[1] == 1]
    assert found(through=len(rows)) == [loop for loop in closed if loop[0][0] == len(rows) - 1]
    matrix = model.matrix().tolist()
    for loop in loops(model).first(10):
        assert loop.expr == sign_of(matrix, places(loop.variables + loop.variables[:1]))
        assert tuple(link.source for link in loop.links) == loop.variables


@pytest.mark.parametrize("seed", range(40))
def test_paths_are_those_of_brute_force_and_sum_to_the_response(seed):
    rows = random_signs(seed, largest=5)
    model, last = la.Model.from_matrix(rows), len(rows) - 1
    expected = [
        walk for walk in orders(len(rows)) if (walk[0], walk[-1]) == (0, last) and sign_of(rows, walk)
    ]
    found = list(paths(model, 1, last + 1))
    assert [places(path.path) for path in found] == expected
    for path, walk in zip(found, expected, strict=True):
        rest = [k for k in range(len(rows)) if k not in walk]
        complement = [[-rows[i][j] for j in rest] for i in rest]
        assert path.sign == sign_of(rows, walk)
        assert (path.net, path.absolute) == (path.sign * determinant(complement), permanent(complement))
    assert sympy.expand(sum(path.expr for path in found) - adjoint(model.matrix().tolist())[last][0]) == 0
    chosen = paths(model, 1, last + 1, sign=-1, through=len(rows) // 2 + 1, max_length=3)
    assert [places(path.path) for path in chosen] == [
        walk for walk in expected if sign_of(rows, walk) < 0 and len(rows) // 2 in walk and len(walk) <= 4
    ]


def test_the_first_come_at_once_from_a_huge_model():
    model = la.Model.from_matrix([[1] * 40] * 40)
    assert [loop.length for loop in loops(model).first(821)] == [1] * 40 + [2] * 780 + [3]
    assert [path.length for path in paths(model, 1, 2).first(40)] == [1] + [2] * 38 + [3]
    assert [path.length for path in paths(la.Model.from_matrix(chain(200)), 1, 200)] == [199]


def test_unknown_signs_inputs_and_outputs():
    model = la.parse("inputs: U\noutputs: Y\nU -> A\nA -<> B\nB -* A\nB -> Y\nU -* Y")
    assert [loop.sign for loop in loops(model)] == [None]
    assert [(path.path, path.sign, path.absolute) for path in paths(model, "U", "Y")] == [
        (("U", "Y"), -1, 1),
        (("U", "A", "B", "Y"), None, 1),
    ]
    with pytest.raises(la.QueryError, match="none leaves an output"):
        paths(model, "Y", "A")


def test_tables_say_when_there_are_more():
    found = loops(example("omnivory"))
    assert found.table().tolist() == [[1, -1], [2, -1], [2, -1], [2, -1], [3, -1], [3, 1]]
    assert "more" not in found.table(6).caption
    assert "more" in found.table(5).caption
    assert repr(loops(la.parse("A -> B"))) == "Loops: none"


@pytest.mark.parametrize("filters", [{"sign": 0}, {"length": -1}, {"max_length": 1.5}, {"through": "Nobody"}])
def test_a_bad_filter_fails_at_once(filters):
    with pytest.raises(la.QueryError):
        loops(example("omnivory"), **filters)
