import itertools
import random

import numpy as np
import pytest
import reference
import sympy
from reference import PUBLISHED, a, example, random_signs

import loopanalysis as la

MUTUALISTS = "A <-> B\nB <-> C\nself-limit: all"


def is_stable(matrix):
    c = reference.coefficients(matrix.tolist())
    return all(reference.determinant(reference.hurwitz_matrix(c, k)) > 0 for k in range(1, len(c)))


def check_witnesses(model, decision, of, to):
    signs = model.matrix().xreplace(dict.fromkeys(model.matrix().free_symbols, 1))
    for witness, sign in zip(decision.witnesses, (1, -1), strict=True):
        assert all(value.is_Rational for value in witness)
        assert witness.applyfunc(sympy.sign) == signs
        assert is_stable(witness)
        assert sympy.sign(reference.adjoint(witness.tolist())[of - 1][to - 1]) == sign


def check_identities(proof):
    """SymPy, which took no part in finding them, expands each identity."""
    for step in proof.steps:
        right = sum(f * s for f, s in step.conditions) + sum(big - small for big, small in step.outweighings)
        assert sympy.expand(step.multiplier * step.polynomial - right - step.remainder) == 0
        assert all(part.is_positive for part in (step.multiplier, *(factor for factor, _ in step.conditions)))
        assert step.remainder.is_nonnegative


def test_omnivory_goes_either_way_until_assumptions_settle_it():
    model = example("omnivory")
    open_case = la.decide(model, of=3, to=2)
    assert (open_case.verdict, open_case.proof) == ("either", None)
    check_witnesses(model, open_case, 3, 2)
    settled = la.decide(model, of=3, to=2, assume=["a[1,1] > a[1,2]", "a[3,2] > a[3,1]"])
    assert (settled.verdict, settled.proof.method, settled.witnesses) == ("increases", "assumptions", ())
    assert settled.proof.steps[0].outweighings == ((a(1, 1) * a(3, 2), a(1, 2) * a(3, 1)),)
    assert "a[1,1] > a[1,2]" in str(settled.proof)


@pytest.mark.parametrize(
    ("assume", "verdict"),
    [
        ("a[1,1] > a[1,2]", "either"),
        ("a[1,1] > 0.5 a[1,2], a[3,2] > 2 a[3,1]", "increases"),
        ("a[1,1] > 0.5 a[1,2], a[3,2] > 1.99 a[3,1]", "either"),
        ("a[1,1]^2 > 2 a[1,2]^2, a[3,2] = 0.75 a[3,1]", "increases"),
        ("a[1,1] = a[1,2], a[3,2] < a[3,1]", "decreases"),
        ("a[1,1] = 3 a[1,2], a[3,1] = 3 a[3,2]", "no change"),
        ("a[1,1] >= a[1,2], a[3,2] >= a[3,1]", "undecided"),  # it can be 0, but never negative
        ("a[1,1] > 1000, a[1,2] < 0.001, a[3,1] < 2 a[3,2]", "increases"),
    ],
)
def test_assumptions_are_taken_at_their_exact_strength(assume, verdict):
    decision = la.decide(example("omnivory"), of=3, to=2, assume=assume, effort=0.5)
    assert decision.verdict == verdict
    if decision.proof:
        check_identities(decision.proof)


def test_witnesses_meet_the_assumptions():
    decision = la.decide(
        example("plankton"), 2, 4, ["predators gain less than prey lose", "a[1,1] = 0.2 a[2,2] a[3,3]"]
    )
    check_witnesses(example("plankton"), decision, 2, 4)
    for m in decision.witnesses:
        assert -m[0, 0] == m[1, 1] * m[2, 2] / 5
        assert all(m[i, j] < -m[j, i] for i in range(5) for j in range(5) if m[i, j] > 0 > m[j, i])


@pytest.mark.parametrize(
    ("model", "entry"), [(la.parse(MUTUALISTS), 1), (la.parse(MUTUALISTS), 3), (example("plankton"), 1)]
)
def test_stability_alone_proves_some_signs(model, entry):
    decision = la.decide(model, of=entry, to=entry)
    assert (decision.verdict, decision.proof.method) == ("increases", "stability")
    check_identities(decision.proof)
    (step,) = decision.proof.steps
    assert step.polynomial == la.response(model, entry, entry).expr
    criteria = [-la.feedback(model, k).expr for k in range(1, len(model.variables) + 1)]
    assert all(condition in criteria for _, condition in step.conditions)


def test_every_open_published_entry_has_a_verdict():
    verdicts = []
    for name, values in PUBLISHED.items():
        decisions = la.decide_all(example(name))
        for i, j in itertools.product(range(len(values["signs"])), repeat=2):
            if abs(values["adjoint"][i][j]) < values["absolute"][i][j]:
                verdicts.append(decisions[i + 1, j + 1].verdict)
    assert len(verdicts) == 158
    assert "undecided" not in verdicts


@pytest.mark.parametrize("seed", range(30))
def test_sampling_refutes_no_proof(seed):
    signs, rng = np.array(random_signs(seed, 3, 5)), random.Random(seed)
    model, cells = la.Model.from_matrix(signs), [tuple(cell) for cell in np.argwhere(signs)]
    rng.shuffle(cells)
    orders = list(
        zip(cells[::2], cells[1::2], [rng.choice([0.5, 1, 3]) for _ in range(seed % 5)], strict=False)
    )
    assume = [f"a[{x[0] + 1},{x[1] + 1}] > {factor} a[{y[0] + 1},{y[1] + 1}]" for x, y, factor in orders]
    draws = signs * np.exp(np.random.default_rng(seed).normal(0, 1.5, (8000, *signs.shape)))
    for x, y, factor in orders:
        draws = draws[np.abs(draws[:, x[0], x[1]]) > factor * np.abs(draws[:, y[0], y[1]])]
    effects = -np.linalg.inv(draws[np.linalg.eigvals(draws).real.max(axis=1) < -1e-6])
    decisions = la.decide_all(model, assume, effort=0.3)
    for i, j in itertools.product(range(len(signs)), repeat=2):
        decision = decisions[i + 1, j + 1]
        if decision.verdict == "either" and i == j + 1:
            check_witnesses(model, decision, i + 1, j + 1)
        elif decision.proof:
            check_identities(decision.proof)
            sign = {"increases": 1, "decreases": -1, "no change": 0}[decision.verdict]
            assert (
                (np.sign(effects[:, i, j]) == sign).all()
                if sign
                else np.allclose(effects[:, i, j], 0, atol=1e-6)
            )


def test_a_scenario_is_decided_too():
    model = la.parse("A *-> B\nself-limit: all\npress both: +A, -B")
    assert la.decide(model, of="A", to="both").verdict == "increases"
    assert la.decide(model, of="B", to="both").verdict == "either"
    assert (
        la.decide(model, of="B", to={"A": 2, "B": -1}, assume="a[B, A] > 0.5 a[A, A]").verdict == "increases"
    )


def test_known_strengths_decide_only_when_asked():
    model = la.parse("A -> B = 2\nB -> C = 1\nA -* C = 1\nB -* B = 1\nself-limit: all")
    assert la.decide(model, "C", "A").verdict == "either"
    assert la.decide(model, "C", "A", strengths=True).verdict == "increases"


@pytest.mark.parametrize(
    ("assume", "named"),
    [
        (["a[1,1] > a[1,2]", "a[3,1] < 5", "a[1,2] > a[2,1]", "a[2,1] >= a[1,1]"], [0, 2, 3]),
        (["a[1,1] = 2", "a[1,2] > 1", "a[1,1] a[1,2] < 1.9"], [0, 1, 2]),
        (["a[1,2] < 7", "a[1,1] > 2 a[1,1]"], [1]),
    ],
)
def test_a_contradiction_names_its_assumptions(assume, named):
    with pytest.raises(la.ModelError) as error:
        la.decide(example("omnivory"), 3, 2, assume)
    assert [k for k, text in enumerate(assume) if text in str(error.value)] == named


def test_without_a_stable_system_nothing_is_decided():
    never = la.decide(example("overcompensating-3"), 1, 1)
    assert (never.verdict, never.proof) == ("undecided", None)
    assert "no stable system" in never.reason
    ruled_out = la.decide(
        la.parse("A <-> B\nself-limit: all"), 1, 2, "a[1,2] a[2,1] > a[1,1] a[2,2]", effort=0.2
    )
    assert ruled_out.verdict == "undecided"
    assert "No stable system that meets the assumptions" in ruled_out.reason


def test_stability_is_decided_criterion_by_criterion():
    model = la.parse("A <-> B\nself-limit: all")
    free = la.decide_stability(model)
    assert (free.verdict, free.criteria["F_1"].verdict, free.criteria["F_2"].verdict) == (
        "either",
        "always",
        "either",
    )
    assert [is_stable(witness) for witness in free.overall.witnesses] == [True, False]
    weak = la.decide_stability(model, ["a[1,2] < a[1,1]", "a[2,1] < a[2,2]"])
    assert weak.verdict == "always"
    check_identities(weak.criteria["F_2"].proof)
    assert la.decide_stability(model, "a[1,2] a[2,1] > a[1,1] a[2,2]").verdict == "never"


def test_the_link_of_the_one_negative_cycle_is_best_measured():
    model = example("plankton")
    result = la.what_to_measure(model, of="Bacteria", to="Phytoplankton")
    culprit = model.link("Phytoplankton", "Nutrients")
    assert result.links[0].links == (culprit,)
    assert (result.opposition.sign, result.opposition.terms) == (-1, 1)
    assert culprit in result.opposition.links


def test_a_comparison_that_settles_the_sign_removes_all_ambiguity():
    model = la.parse("A -> B\nB -> C\nA -* C\nself-limit: all\ndraw a[2,2], a[3,2]: 1")
    result = la.what_to_measure(model)
    assert set(result.comparisons[0].links) == {model.link("A", "B"), model.link("A", "C")}
    assert (result.responses, result.comparisons[0].share) == (1, pytest.approx(1))
    assert {item.links[0]: item.share for item in result.links}[model.link("C", "C")] < 0.005


@pytest.mark.parametrize(("limit", "stable"), [(3.5, True), (0.25, False)])
def test_a_model_whose_strengths_are_all_known_is_decided_at_any_size(limit, stable):
    matrix = np.random.default_rng(0).uniform(-1, 1, (12, 12)).round(2)
    np.fill_diagonal(matrix, -limit)
    assert (np.linalg.eigvals(matrix).real.max() < 0) == stable
    model = la.Model.from_matrix(matrix.tolist())
    assert la.decide_stability(model, strengths=True).verdict == ("always" if stable else "never")
    found = [[decision.verdict for decision in row] for row in la.decide_all(model, strengths=True).tolist()]
    expected = np.where(np.linalg.inv(matrix) < 0, "increases", "decreases")
    assert (np.array(found) == (expected if stable else "undecided")).all()


def test_known_strengths_that_cancel_give_no_change():
    model = la.parse("A -> B = 1\nB -> C = 1\nA -* C = 1\nA -* A = 1\nB -* B = 1\nC -* C = 1")
    decision = la.decide(model, of="C", to="A", strengths=True)
    assert (decision.verdict, decision.proof.method) == ("no change", "assumptions")


def web_between_chains():
    """Eight variables that all feed on each other, with two more above them and one below."""
    web = [f"W{i} *-> W{j}" for i, j in itertools.combinations(range(8), 2)]
    return la.parse("\n".join(["Rain -* Salt", "Salt -> W0", *web, "W7 -> Catch", "self-limit: all"]))


@pytest.mark.parametrize(
    ("of", "to", "verdict"),
    [("Rain", "Rain", "increases"), ("Salt", "Rain", "decreases"), ("Catch", "Catch", "increases")],
)
def test_a_response_that_passes_a_large_component_by_is_proved(of, to, verdict):
    # Nothing returns to these variables, so each settles at its input over its self-limitation.
    decision = la.decide(web_between_chains(), of=of, to=to)
    assert (decision.verdict, decision.proof.method) == (verdict, "stability")


def test_components_settle_only_responses_that_keep_their_sign():
    rng, settled = random.Random(8), 0
    for _ in range(25):
        signs = np.array(
            [[-1 if i == j else rng.choice([-1, 1, 0, 0, 0, 0]) for j in range(6)] for i in range(6)]
        )
        model = la.Model.from_matrix(signs.tolist())
        effects, decisions = reference.stable_effects(signs), la.decide_all(model, effort=0.3)
        for i, j in itertools.product(range(6), repeat=2):
            if sign := {"increases": 1, "decreases": -1}.get(decisions[i + 1, j + 1].verdict):
                settled += la.response(model, i + 1, j + 1).weight < 1
                assert set(np.sign(effects[:, i, j])) == {sign}
    assert settled > 20


def test_a_component_of_positive_loops_passes_on_the_sign_of_each_path():
    # Two guilds of nine: mutualists within each, competitors across. Each entry has thousands of terms.
    sides = np.repeat([1, -1], 9)
    signs = np.outer(sides, sides) * (np.random.default_rng(1).random((18, 18)) < 0.35)
    signs[np.arange(18), np.arange(-1, 17)] = sides * np.roll(sides, 1)
    np.fill_diagonal(signs, -1)
    decisions = la.decide_all(la.Model.from_matrix(signs.tolist()))
    expected = np.where(np.outer(sides, sides) > 0, "increases", "decreases")
    assert [[decision.verdict for decision in row] for row in decisions.tolist()] == expected.tolist()
    weak = signs * np.where(np.eye(18), 20, np.random.default_rng(2).uniform(0.1, 1, (18, 18)))
    assert (np.sign(-np.linalg.inv(weak)) == np.outer(sides, sides)).all()


def test_positive_loops_prove_nothing_in_a_model_that_is_never_stable():
    decisions = la.decide_all(la.parse("A <-> B\nself-limit: A"))
    assert {decision.verdict for row in decisions.tolist() for decision in row} == {"undecided"}


@pytest.mark.parametrize("seed", range(100, 120))
def test_every_witness_is_exactly_stable_and_gives_its_sign(seed):
    signs = random_signs(seed, 3, 5)
    model = la.Model.from_matrix(signs)
    decisions = la.decide_all(model, effort=0.3)
    effects = reference.stable_effects(np.array(signs))
    for i, j in itertools.product(range(len(signs)), repeat=2):
        decision = decisions[i + 1, j + 1]
        if effects[:, i, j].max(initial=0) > 1e-6 > -1e-6 > effects[:, i, j].min(initial=0):
            assert decision.verdict == "either"
        if decision.verdict == "either":
            check_witnesses(model, decision, i + 1, j + 1)
