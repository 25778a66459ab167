import math
import random

import pytest
import sympy
from reference import chain, coefficients, example, permanent, random_point, random_signs

import loopanalysis as la
from loopanalysis.analysis.stability.structure import structural_sensitivity
from loopanalysis.engine.counting import link_terms
from loopanalysis.engine.pattern import pattern_of


def with_unknown(rows, seed):
    rng = random.Random(seed)
    return [[None if value and rng.random() < 0.15 else value for value in row] for row in rows]


@pytest.mark.parametrize("seed", range(36))
def test_every_form_is_that_of_the_terms_of_the_level(seed):
    rows = random_signs(seed, largest=4)
    model = la.Model.from_matrix(with_unknown(rows, seed) if seed % 2 else rows)
    point = random_point(model, random.Random(seed))
    for level, coefficient in enumerate(coefficients(model.matrix().tolist())):
        result = structural_sensitivity(model, level)
        for link in model.links:
            symbol, entry = model.symbol(link.source, link.target), result.link(link)
            terms = [term for term in sympy.Add.make_args(sympy.expand(-coefficient)) if term.has(symbol)]
            total = sympy.Add(*terms)
            known = all(free.is_positive for free in total.free_symbols)
            assert entry.expr == total == sum(term.expr for term in entry.terms())
            assert result.absolute[link.target, link.source] == len(terms)
            assert entry.net == (sum(term.as_coeff_Mul()[0] for term in terms) if known else None)
            assert entry.weight == (entry.net / len(terms) if known and terms else None)
            assert bool(entry.condition().expr.xreplace(point)) == bool(total.xreplace(point) < 0)


@pytest.mark.parametrize("seed", range(8))
def test_counts_are_what_goes_with_the_link(seed):
    rows = random_signs(seed, 6, 6)
    model, whole = la.Model.from_matrix(rows), coefficients(rows, permanent)
    for link in model.links[::4]:
        cut = [list(row) for row in rows]
        cut[int(link.target) - 1][int(link.source) - 1] = 0
        entries = [structural_sensitivity(model, level).link(link) for level in range(7)]
        assert [e.absolute for e in entries] == [
            a - b for a, b in zip(whole, coefficients(cut, permanent), strict=True)
        ]
        assert [e.net for e in entries] == [
            b - a for a, b in zip(coefficients(rows), coefficients(cut), strict=True)
        ]


def test_the_kernel_counts_a_complete_graph():
    counts = link_terms._by_kernel(pattern_of(la.Model.from_matrix([[1] * 7] * 7)))
    assert counts[2, 2] == [0, *(math.perm(6, k - 1) for k in range(1, 8))]
    assert counts[2, 4] == [0, 0, *((k - 1) * math.perm(5, k - 2) for k in range(2, 8))]


def test_each_term_is_counted_once_for_each_of_its_links():
    model = la.Model.from_matrix(chain(90))
    for level in (1, 45, 89, 90):
        links, whole = structural_sensitivity(model, level).links, la.feedback(model, level)
        assert sum(entry.absolute for entry in links) == level * whole.absolute
        assert sum(entry.net for entry in links) == level * whole.net
    entry = structural_sensitivity(model, 45).link("a[1,1]")
    assert entry.condition().expr == sympy.true
    with pytest.raises(la.TooLargeError):
        _ = entry.expr


def test_past_the_budget_net_values_stay_and_counts_are_marked():
    model = la.Model.from_matrix([[-1 if i <= j else 1 for j in range(16)] for i in range(16)])
    low, top = (structural_sensitivity(model, level, budget=0) for level in (2, 16))
    assert (low.exact, top.exact) == (False, False)
    assert (low.link("a[1,1]").net, low.link("a[1,1]").absolute) == (-15, None)
    assert low.link("a[1,1]").expanded_terms == 15


def test_tables_are_laid_out_as_the_matrix():
    model = example("plankton")
    result = structural_sensitivity(model)
    assert result.expr == model.matrix().multiply_elementwise((-model.matrix()).adjugate().T).expand()
    with pytest.raises(la.QueryError, match="no feedback level 6"):
        structural_sensitivity(model, 6)


def test_a_link_has_the_same_condition_in_parameters_as_in_strengths():
    # The one loop of a predator and its prey is negative, whatever the parameters.
    model = la.parse("dN/dt = N*(r - s*N - c*P)\ndP/dt = P*(b*N - d)\nparameters: r, s, c, b, d")
    entry = la.structural_sensitivity(model).link(("N", "P"))
    assert entry.condition().expr == sympy.true
    assert la.in_parameters(entry).condition == sympy.true
