"""In each model A settles at the root of 2, so the strengths are rounded, and something else is exactly 0."""

import pytest
import sympy

import loopanalysis as la

FACTORS = [3, 7, 11, 13]


def cancelling(k, more=""):
    """C settles at 1, whatever presses on A."""
    return la.parse(f"dA/dt = 2 - A^2\ndB/dt = A^2 - B\ndC/dt = {k}*B - {k}*A^2 + 1 - C\n{more}")


def neutral(k):
    """B, C and D have the polynomial (λ + kA)(λ² + 1), so Δ_2 of their block, and Δ_3 of all, are 0."""
    last = f"dD/dt = -{k}*A*(B - 1) - (C - 1) - {k}*A*(D - 1)"
    return la.parse(f"dA/dt = 2 - A^2\ndB/dt = C - 1\ndC/dt = D - 1\n{last}")


def singular_level(k):
    """The self-effects of A, B and C are -2A, (2 + k)A and -kA, so F_1 is 0."""
    rates = f"dB/dt = {2 + k}*A*(B - 1) - 100*(C - 1)\ndC/dt = 100*(B - 1) - {k}*A*(C - 1)"
    return la.parse(f"dA/dt = 2 - A^2\n{rates}")


@pytest.mark.parametrize("k", FACTORS)
def test_rounded_strengths_give_no_sign_to_cycles_that_cancel(k):
    model = cancelling(k)
    assert la.decide(model, of="C", to="A", strengths=True).verdict == "undecided"
    assert la.decide(model, of="B", to="A", strengths=True).verdict == "increases"
    assert la.response(model, "B", "A", strengths=True).condition().expr == sympy.true
    with pytest.raises(la.QueryError, match="rounded"):
        la.response(model, "C", "A", strengths=True).condition()


@pytest.mark.parametrize("k", FACTORS)
def test_nor_do_they_give_one_to_an_output(k):
    model = cancelling(k, "outputs: Yield\nC -> Yield")
    assert la.decide(model, of="Yield", to="A", strengths=True).verdict == "undecided"
    assert la.response(model, "Yield", "B", strengths=True).condition().expr == sympy.true
    with pytest.raises(la.QueryError, match="rounded"):
        la.response(model, "Yield", "A", strengths=True).condition()


@pytest.mark.parametrize("k", FACTORS)
@pytest.mark.parametrize("query", [la.net_effects, la.sensitivity])
def test_a_system_on_the_edge_is_called_neither_stable_nor_unstable(k, query):
    with pytest.raises(la.QueryError, match="stability is in doubt"):
        query(neutral(k))


@pytest.mark.parametrize("k", FACTORS)
def test_a_criterion_that_may_be_zero_gets_no_verdict_or_condition(k):
    for model, name, criterion in (
        (neutral(k), "Δ_3", la.hurwitz(neutral(k), 3, strengths=True)),
        (singular_level(k), "F_1", la.feedback(singular_level(k), 1, strengths=True)),
    ):
        decision = la.decide_stability(model, strengths=True)
        assert decision.criteria[name].verdict == "undecided"
        assert decision.verdict in ("undecided", "never")
        with pytest.raises(la.QueryError, match="rounded"):
            criterion.condition()


def test_criteria_far_from_zero_are_decided():
    # F_2 is about -10,000, and Δ_2 = F_3 + F_1 F_2 with F_1 = 0 and F_3 about -20,000 A.
    decision = la.decide_stability(singular_level(3), strengths=True)
    verdicts = {name: criterion.verdict for name, criterion in decision.criteria.items()}
    assert verdicts == {"F_1": "undecided", "F_2": "always", "F_3": "always", "Δ_2": "never"}
    assert decision.verdict == "never"


@pytest.mark.parametrize("query", [la.net_effects, la.sensitivity])
def test_rounding_leaves_no_doubt_where_the_signs_rule_out_stability(query):
    # Neither limits itself. P settles at the root of 2 and N at 1, so λ² = -4.
    model = la.parse("dN/dt = N*(2 - P^2)\ndP/dt = P*(N - 1)")
    with pytest.raises(la.QueryError, match="not stable: it has the eigenvalues 0 ± 2i"):
        query(model)
