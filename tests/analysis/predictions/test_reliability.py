import itertools
import math
import random

import pytest
import sympy
from reference import adjoint, chain, example, random_point, random_signs, term_counts

import loopanalysis as la
from loopanalysis.analysis.predictions.correlations import correlations
from loopanalysis.analysis.predictions.sign_chance import sign_chance


@pytest.mark.parametrize("seed", range(20))
def test_chances_follow_the_published_fits(seed):
    rows = random_signs(seed)
    result, nets, counts = sign_chance(la.Model.from_matrix(rows)), adjoint(rows), term_counts(rows)
    for i, j in itertools.product(range(len(rows)), repeat=2):
        terms = counts[i][j]
        weight = abs(nets[i][j]) / terms if terms else 1
        x, y = (
            math.exp(3.45962 * weight + 0.03417 * weight * terms),
            math.exp(9.766 * weight + 0.139 * weight * terms),
        )
        expected = (1, 1) if weight == 1 else (x / (1 + x), max(y / (1253.992 + y), 0.5))
        assert (result.mean[i + 1, j + 1], result.bound[i + 1, j + 1]) == pytest.approx(expected)


def test_huge_counts_neither_overflow_nor_pass_for_certainty():
    rows = chain(120)
    for k in range(0, 117, 3):
        rows[k + 2][k] = 1
    result = sign_chance(la.Model.from_matrix(rows))
    assert 0.99 < result.bound[1, 1] <= result.mean[1, 1] < 1
    assert result.inflated[1, 1]
    assert sign_chance(example("plankton")).inflated_entries == 0


def test_an_unknown_sign_has_no_chance_and_no_correlation():
    model = la.parse("A -<> B\nC -> B\nself-limit: all")
    assert sign_chance(model).mean["B", "A"] is None
    assert correlations(model, "A").signs.tolist() == [[1, None, 0], [None, None, 0], [0, 0, 0]]


@pytest.mark.parametrize("seed", range(20))
def test_correlations_are_products_of_responses(seed):
    rows = random_signs(seed, 2, 4)
    model, half = la.Model.from_matrix(rows), sympy.Rational(1, 2)
    result, point = correlations(model, {1: 1, 2: -0.5}), random_point(model, random.Random(seed))
    exprs, nets = ([row[0] - half * row[1] for row in adjoint(m)] for m in (model.matrix().tolist(), rows))
    counts = [row[0] + half * row[1] for row in term_counts(rows)]
    for i, j in itertools.combinations_with_replacement(range(len(rows)), 2):
        entry, product = result[i + 1, j + 1], exprs[i] * exprs[j]
        assert (entry.net, entry.absolute) == (nets[i] * nets[j], counts[i] * counts[j])
        assert result.signs[j + 1, i + 1] == sympy.sign(nets[i] * nets[j])
        assert entry.expr.xreplace(point) == product.xreplace(point)
        assert bool(entry.condition().expr.xreplace(point)) == bool(product.xreplace(point) > 0)
