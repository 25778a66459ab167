import itertools
import random

import numpy as np
import pytest
import reference
import sympy
from reference import example, random_point, random_signs

import loopanalysis as la
from loopanalysis.analysis.stability.classes import model_c_weight


@pytest.mark.parametrize("seed", range(200))
def test_counts_match_brute_force(seed):
    signs = random_signs(seed)
    result = la.stability(la.Model.from_matrix(signs))
    net, absolute = reference.coefficients(signs), reference.coefficients(signs, reference.permanent)
    assert [(-level.net, level.absolute) for level in result.feedback] == list(
        zip(net, absolute, strict=True)
    )[1:]
    for criterion in result.hurwitz:
        assert criterion.net == reference.determinant(reference.hurwitz_matrix(net, criterion.order))
        assert criterion.absolute == reference.permanent(reference.hurwitz_matrix(absolute, criterion.order))


@pytest.mark.parametrize("seed", range(30))
def test_expressions_and_conditions_match_brute_force(seed):
    model, rng = la.Model.from_matrix(random_signs(seed, 2, 4)), random.Random(seed)
    result = la.stability(model)
    for level, expected in zip(
        result.feedback, reference.coefficients(model.matrix().tolist())[1:], strict=True
    ):
        assert level.expr == sympy.expand(-expected) == sympy.Add(*(term.expr for term in level.terms()))
        assert len(list(level.terms(sign=1))) - len(list(level.terms(sign=-1))) == level.net
    for point in (random_point(model, rng) for _ in range(4)):
        c = reference.coefficients(model.matrix().xreplace(point).tolist())
        for level, criterion in zip(result.feedback, result.hurwitz, strict=True):
            value = reference.determinant(reference.hurwitz_matrix(c, criterion.order))
            assert criterion.expr.xreplace(point) == criterion.factored.xreplace(point) == value
            assert criterion.condition().expr.xreplace(point) == (value > 0)
            assert level.condition().expr.xreplace(point) == (c[level.level] > 0)


def test_powers_are_assembled_as_sympy_would():
    expr = la.hurwitz(example("full-3"), 3).expr
    assert expr == sympy.Add(*(sympy.Mul(*reversed(term.args)) for term in reversed(expr.args)))


def test_487_patterns_of_size_three_are_sign_stable():
    patterns = itertools.product(itertools.product((-1, 0, 1), repeat=3), repeat=3)
    assert sum(la.stability(la.Model.from_matrix(rows)).sign_stable for rows in patterns) == 487


@pytest.mark.parametrize("seed", range(150))
def test_sampling_refutes_no_verdict(seed):
    signs, rng = np.array(random_signs(seed, 2, 5)), np.random.default_rng(seed)
    verdict = la.stability(la.Model.from_matrix(signs)).model_class
    growth = np.linalg.eigvals(signs * rng.uniform(0.1, 2, (200, *signs.shape))).real.max(axis=1)
    assert verdict != "never stable" or (growth > -1e-6).all()
    assert verdict != "sign stable" or (growth < 0).all()
    assert verdict != "undetermined"


@pytest.mark.parametrize(
    ("text", "rule", "variables"),
    [
        ("A -> A\nA *-> B\nB -* B", "no positive self-effect", ("A",)),
        ("A *-> B", "some negative self-effect", ("A", "B")),
        ("A *-* B\nself-limit: all", "no pair of like signs", ("A", "B")),
        ("A -> B\nB -> C\nC -* A\nself-limit: all", "no loop longer than two", ("A", "B", "C")),
        ("A -* A\nA -> B", "the determinant has a term", ("B",)),
        ("A -* A\nA -> B\nB *-> C", "the colour test", ("B", "C")),
    ],
)
def test_the_broken_rule_is_named(text, rule, variables):
    result = la.stability(la.parse(text))
    assert result.sign_stable is False
    assert [(broken.rule, broken.variables) for broken in result.broken_rules] == [(rule, variables)]


def test_jeffries_chain_fails_only_the_colour_test():
    (broken,) = la.stability(example("jeffries-5")).broken_rules
    assert (broken.rule, broken.variables) == ("the colour test", ("1", "2", "4", "5"))


def test_missing_self_effects_come_with_their_remedy():
    result = la.stability(la.parse("A *-> B\nB -> C\nself-limit: A"))
    assert result.model_class == "never stable"
    assert "determinant has no terms" in result.reason
    assert result.remedy.startswith("B and C have no self-effect")
    assert "--self-limit" in result.remedy


def test_an_unknown_sign_matters_only_in_a_loop():
    in_loop, outside = (
        la.stability(la.parse(f"{link}\nself-limit: all")) for link in ("A <>-> B", "A -<> B")
    )
    assert (in_loop.sign_stable, in_loop.model_class) == (None, "undetermined")
    assert (outside.sign_stable, outside.model_class) == (True, "sign stable")


def test_components_keep_the_symbols_of_the_whole():
    result = la.stability(la.parse("A -> B\nB <-> C\nself-limit: all"))
    assert [(part.variables, part.model_class) for part in result.components] == [
        (("A",), "sign stable"),
        (("B", "C"), "class I"),
    ]
    a = reference.a
    assert result.components[1].feedback[1].expr == a(2, 3) * a(3, 2) - a(2, 2) * a(3, 3)


def test_the_yardstick_is_model_c():
    assert model_c_weight(5, 1) == sympy.Rational(1, 107)
