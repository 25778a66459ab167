"""Outcomes, rules and presses: the published island, and sampling that tries to refute them."""

import json
import random
import subprocess
import sys
from dataclasses import replace
from itertools import combinations, product

import numpy as np
import pytest
import sympy
from reference import ROOT, SHARED, example, needs_shared, random_signs, stable_effects

import loopanalysis as la

# Kristensen, Chisholm and McDonald-Madden (2019), given that rabbits rise and tussock falls.
IMPOSSIBLE = [
    "+herbfield",
    "+burrowSeabirds",
    "+albatrosses",
    "+skuas +petrels",
    "+prions +skuas",
    "-macroInverts +redpolls",
    "-skuas -prions",
    "-penguins -skuas",
    "-surfaceSeabirds -rats",
    "-macroInverts -surfaceSeabirds",
    "+rats +surfaceSeabirds",
    "+redpolls -surfaceSeabirds +mice",
]
FORK = "A -> B\nA -> C\nB -* C\nC -* D\nself-limit: all"


def signed(text):
    return {word[1:]: 1 if word[0] == "+" else -1 for word in text.split()}


def responses(model, matrix, press):
    """The exact signs, by SymPy alone, once Routh's table has shown the matrix to be stable."""
    assert [sympy.sign(x) for x in matrix] == [sympy.sign(x) for x in model.matrix()]
    matrix = matrix.to_DM().to_field()
    coefficients = matrix.charpoly()
    above, row = coefficients[::2], coefficients[1::2]
    while row:
        assert row[0] > 0
        above, row = row, [a - above[0] / row[0] * b for a, b in zip(above[1:], [*row[1:], 0], strict=False)]
    sizes = sympy.Matrix([press.get(name, 0) for name in model.variables])
    return dict(zip(model.variables, map(sympy.sign, -matrix.inv().to_Matrix() * sizes), strict=True))


def assert_witness(model, outcome, press):
    assert outcome.verdict == "possible"
    assert outcome.signs.items() <= responses(model, outcome.witness, press).items()


@pytest.fixture(scope="module")
def island():
    return la.outcomes(example("macquarie-rabbits"), "more rabbits", signed("+rabbits -tussock"))


def test_the_published_combinations_are_proved_and_leave_36_outcomes(island):
    for text in IMPOSSIBLE:
        found = island.check(signed(text))
        assert found.verdict == "impossible" and found.proof.verify() and found.witness is None
    patterns = list(island.patterns())
    assert len({str(pattern.signs) for pattern in patterns}) == len(patterns) == 36
    for pattern in patterns:
        assert_witness(island.model, pattern, {"rabbits": 1})
        assert [name for name, sign in pattern.signs.items() if not sign] == ["grassland"]
    assert all(signed(text) in [rule.signs for rule in island.rules()] for text in IMPOSSIBLE)


@needs_shared
def test_the_outcomes_are_the_published_ones(island):
    published = json.loads((SHARED / "published" / "macquarie-rabbits.json").read_text())
    found = ("".join("0+-"[s] for s in p.signs.values()) for p in island.patterns(published["variables"]))
    assert sorted(found) == sorted(published["outcomes"])


def test_a_proof_names_only_the_balances_that_it_needs(island):
    proof = island.check(signed("+skuas +prions")).proof
    assert set(proof.variables) <= {"prions", "grassland"}
    assert "As grassland does not change and skuas rises, prions falls. But prions rises" in str(proof)
    assert {frozenset(group.together + group.against) for group in island.rules().groups} == {
        frozenset({"skuas", "prions"}),
        frozenset({"rats", "surfaceSeabirds"}),
    }


def obeys(signs, rule):
    return not rule.conditions.items() <= signs.items() or signs[rule.then[0]] in rule.then[1]


def in_step(signs, group):
    return len({signs[k] for k in group.together} | {-signs[k] for k in group.against}) == 1


@pytest.mark.parametrize("seed", range(60))
def test_no_sample_breaks_a_rule_and_every_witness_is_exact(seed):
    rows, rng = random_signs(seed, 3, 6), random.Random(seed)
    model = la.Model.from_matrix(rows)
    names, effects = model.variables, stable_effects(np.array(rows), 1000, seed)
    press = {name: rng.choice([1, -1, 3]) for name in rng.sample(names, 1 + (seed % 3 == 0))}
    found = la.outcomes(model, press, effort=0.1)
    rules = found.rules()
    values = effects @ [press.get(name, 0) for name in names]
    drawn = [dict(zip(names, x, strict=True)) for x in np.unique(np.sign(values.round(9)), axis=0).tolist()]
    for pair, sides in product(combinations(names, 2), [(1, 1), (1, -1), (-1, rng.choice([1, 0, -1]))]):
        outcome = found.check(dict(zip(pair, sides, strict=True)))
        if outcome.verdict == "possible":
            drawn.append(responses(model, outcome.witness, press))
            assert outcome.signs.items() <= drawn[-1].items()
        elif outcome.verdict == "impossible":
            assert not any(outcome.signs.items() <= signs.items() for signs in drawn)
            assert 0 in sides or any(rule.signs.items() <= outcome.signs.items() for rule in rules)
    assert all(obeys(signs, rule) for signs in drawn for rule in rules)
    assert all(in_step(signs, group) for signs in drawn for group in rules.groups)
    assert all(rule.proof.verify() and str(rule.proof) for rule in rules)
    assert not any(a.signs.items() <= b.signs.items() for a, b in combinations(rules, 2))
    for each in product((1, 0, -1), repeat=len(names)):
        signs = dict(zip(names, each, strict=True))
        if all(obeys(signs, r) for r in rules.short) and all(in_step(signs, g) for g in rules.groups):
            assert all(obeys(signs, rule) for rule in rules)


def test_a_response_can_be_exactly_zero():
    model = la.parse(FORK)
    found = la.outcomes(model, "A")
    assert_witness(model, found.check({"C": 0, "B": 1}), {"A": 1})
    assert found.check({"C": 0, "D": 1}).verdict == "impossible"
    assert found.check({"B": 0}).verdict == "impossible"


def test_a_link_of_unknown_sign_may_be_zero():
    model = la.parse(FORK)
    links = tuple(replace(k, sign=None) if (k.source, k.target) == ("C", "D") else k for k in model.links)
    found = la.outcomes(replace(model, links=links), "A")
    assert {found.check({"C": 1, "D": sign}).verdict for sign in (1, -1)} == {"possible"}
    assert found.check({"C": 1, "D": 0}).verdict != "impossible"
    assert not found.rules().groups


def test_inputs_and_outputs():
    model = la.parse(
        "inputs: Rain\noutputs: Yield\nRain -> A\nRain -> B\nA -* B\nB -> Yield\nself-limit: all"
    )
    found = la.outcomes(model, {"Rain": -2})
    assert [p.signs for p in found.patterns()] == [signed("-A +B +Yield"), signed("-A -B -Yield")]
    for sign in (1, 0, -1):
        value = la.response(model, "Yield", {"Rain": -2}).expr.subs(
            found.check({"Yield": sign}).witness_strengths
        )
        assert sympy.sign(value) == sign
    with pytest.raises(la.QueryError, match="is an input"):
        found.check({"Rain": 1})


def test_assumptions_give_proofs_and_bind_witnesses():
    model = la.parse(FORK)
    settled = la.outcomes(model, "A", assume="a[3,1] a[2,2] > a[3,2] a[2,1]").check({"D": 1})
    assert settled.verdict == "impossible"
    assert all(used.proof for used in settled.proof.signs_used.values()) and settled.proof.signs_used
    for sign in (1, -1):
        found = la.outcomes(model, "A", assume="a[3,1] > 50 a[3,2], a[1,1] = 7").check({"D": sign})
        assert_witness(model, found, {"A": 1})
        assert found.witness[2, 0] > -50 * found.witness[2, 1] and found.witness[0, 0] == -7


def test_a_model_with_no_stable_system_gets_no_proofs():
    model = example("neutral-3")
    found = la.outcomes(model, 1)
    assert {found.check({2: sign}).verdict for sign in (1, 0, -1)} == {"undecided"}
    assert not found.rules() and "no stable system" in found.rules().left_out
    assert {choice.verdict for choice in la.presses_for(model, {2: 1})} == {"undecided"}
    assert not la.strongest_rules(model)


def test_an_impossible_given_is_the_one_rule():
    found = la.outcomes(la.parse(FORK), "A", {"B": -1})
    assert [rule.signs for rule in found.rules().short] == [{}] and not list(found.patterns())
    assert "Two different" in str(la.outcomes(la.parse(FORK), "A", {"C": 1}).check({"C": -1}).proof)


def test_a_budget_says_what_it_left_out(island):
    whole, cut = island.rules(), island.rules(budget=0.003)
    assert not whole.left_out and "nearest the press" in cut.left_out and len(cut) < len(whole)
    assert "reached 1 of 15 presses" in la.strongest_rules(island.model, budget=1e-6).left_out


def test_the_strongest_rules_hold_under_each_of_their_presses(island):
    for rule, presses in (strongest := la.strongest_rules(island.model)):
        assert all(la.outcomes(island.model, to).check(rule.signs).proof for to in presses[:3])
    assert len(strongest.to_pandas()) == len(strongest) > 0
    assert island.rules().to_pandas()["short"].sum() == len(island.rules().short)


@pytest.mark.parametrize("seed", range(15))
def test_presses_agree_with_sampling(seed):
    rows = random_signs(seed, 3, 4)
    model, effects = la.Model.from_matrix(rows), stable_effects(np.array(rows), 1000).round(9)
    choices = la.presses_for(model, {1: 1, 2: -1}, draws=100, budget=1)
    assert len(choices.to_pandas()) == 2 * len(rows)
    for choice in choices:
        column = choice.sign * effects[:, :, model.number(choice.press) - 1]
        giving = (column[:, 0] > 0) & (column[:, 1] < 0)
        if choice.verdict == "always":
            assert giving.all() and choice.share in (1, None)
        elif choice.verdict == "impossible":
            assert not giving.any() and not choice.share
        elif choice.verdict == "possible":
            assert responses(model, choice.witness, {choice.press: choice.sign}).items() >= {
                ("1", 1),
                ("2", -1),
            }
    shares = [choice.share or 0 for choice in choices]
    assert shares == sorted(shares, reverse=True)


@pytest.mark.parametrize("signs", [{"C": 2}, {"C": "+"}, ["C"], {"E": 1}])
def test_bad_signs(signs):
    with pytest.raises(la.QueryError):
        la.outcomes(la.parse(FORK), "A").check(signs)


def test_the_solver_is_imported_only_when_needed():
    code = "import sys, loopanalysis as la; la.outcomes, la.presses_for; assert 'pysat' not in sys.modules"
    subprocess.run([sys.executable, "-c", code], check=True, cwd=ROOT)


def test_a_draw_is_a_witness_where_none_is_constructed():
    text = "inputs: In\nA -> B\nA -> C\nA *-> D\nB *-> E\nB -* D\nA -<> A\nB -<> B\nC -* C\nD -* D\nIn -> E\nIn -> D"
    model = la.parse(text)
    found = la.outcomes(model, "In").check({"C": -1, "D": -1})
    assert found.verdict == "possible"
    assert np.linalg.eigvals(np.array(found.witness, float)).real.max() < 0
