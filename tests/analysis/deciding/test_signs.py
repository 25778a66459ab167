import itertools
import pickle

import numpy as np
import pytest
import reference
from reference import example, random_signs, wrong_result

import loopanalysis as la

SIGNS = {"increases": 1, "decreases": -1, "no change": 0}


def sign_matrix(model):
    matrix = model.matrix()
    return np.array(matrix.xreplace(dict.fromkeys(matrix.free_symbols, 1)), dtype=int)


def uniform_effects(signs, draws=20_000):
    matrices = signs * np.random.default_rng(5).uniform(0.01, 1, (draws, *signs.shape))
    return -np.linalg.inv(matrices[np.linalg.eigvals(matrices).real.max(axis=1) < 0])


@pytest.mark.parametrize("seed", range(200, 225))
def test_sampling_refutes_no_grade(seed):
    signs = np.array(random_signs(seed, 3, 6))
    table = la.signs(la.Model.from_matrix(signs), draws=1000, effort=0.3, budget=3)
    wide, uniform = reference.stable_effects(signs), uniform_effects(signs, 4000)
    for i, j in itertools.product(range(len(signs)), repeat=2):
        grade = table[i + 1, j + 1]
        if grade.proved:
            assert set(np.sign(wide[:, i, j].round(9))) <= {grade.sign, 0}
            assert grade.likely is None
        elif len(uniform) >= 500:
            shares = {sign: np.mean(np.sign(uniform[:, i, j]) == sign) for sign in (1, -1)}
            assert shares[grade.likely] > 0.84 if grade.likely else max(shares.values()) < 0.95


def test_likely_signs_of_plankton_are_those_of_nine_draws_in_ten():
    model = example("plankton")
    table, rising = la.signs(model), (uniform_effects(sign_matrix(model)) > 0).mean(axis=0)
    likely = np.array(table.likely.tolist())
    unproved = np.array(table.verdicts.tolist()) == "either"
    assert (likely[unproved & (rising > 0.92)] == 1).all()
    assert (likely[unproved & (rising < 0.08)] == -1).all()
    assert set(likely[~unproved | (abs(rising - 0.5) < 0.38)]) == {None}
    assert {1, -1} & set(likely.ravel())


@pytest.mark.parametrize(("draws", "likely"), [(0, None), (199, None), (200, 1)])
def test_a_likely_sign_takes_200_draws(draws, likely):
    model = la.parse("A -> B\nB -> C\nA -* C\nself-limit: all\ndraw a[C,A]: 0.0001 to 0.001")
    assert la.signs(model, draws=draws).likely["C", "A"] == likely


def test_scenarios_inputs_and_outputs_are_graded():
    model = la.parse(
        "inputs: Rain\noutputs: Catch\nRain -> Weed\nWeed *-> Fish\nFish -> Catch\nself-limit: all\n"
        "press drought: -Rain\npress both: +Weed, -Fish"
    )
    table = la.signs(model, draws=200)
    assert [table[of, "Rain"].name for of in ("Weed", "Fish", "Catch")] == ["increases"] * 3
    assert [table[of, "drought"].name for of in ("Weed", "Fish", "Catch")] == ["decreases"] * 3
    assert [table[of, "both"].verdict for of in ("Weed", "Fish")] == ["increases", "either"]
    assert len(table.to_pandas()) == 3 * 5


def test_a_proof_says_when_it_needs_the_uncertain_links():
    table = la.signs(la.parse("A -> B\nB --> C\nself-limit: all"), draws=0)
    assert [table[of, "A"].symbol for of in "ABC"] == ["+", "+", "+*"]
    assert str(table["C", "A"]) == "increases, if the uncertain links are present"
    # The assumption holds the negative path down only while the positive one is there.
    model = la.parse("A -> B\nB --> C\nA -* C\nself-limit: all\nassume: a[C,B] a[B,A] > a[C,A] a[B,B]")
    assert la.signs(model, draws=0)["C", "A"].symbol == "+*"


def test_likely_signs_follow_the_observations():
    text = "A -> B\nB -> C\nA -* C\nC -> D\nself-limit: all\npress p: +A\n"
    assert la.signs(la.parse(text), draws=1000).likely["D", "A"] is None
    seen = la.signs(la.parse(text + "observe p: -C"), draws=1000)
    assert seen.likely["D", "A"] == -1
    assert "agree with the observations" in seen.key


@pytest.mark.parametrize("name", ["reversed-upstream", "reversed-twice", "reversed-irreducible"])
def test_printed_tables_mark_just_the_nets_that_stable_systems_contradict(name):
    model = wrong_result(name)
    signs = sign_matrix(model)
    nets, effects = np.array(reference.adjoint(signs.tolist())), reference.stable_effects(signs, 20_000)
    actual = np.sign(np.median(effects, axis=0).round(9))
    expected = np.where(np.sign(nets) == actual, "", np.where(nets == 0, "‡", "†"))
    result = la.predictions(model)
    assert result.adjoint.tolist() == nets.tolist()
    for table in (result.adjoint, result.signed_weights, la.sign_chance(model).mean):
        *rows, key = repr(pickle.loads(pickle.dumps(table))).splitlines()[2:]
        assert [
            [cell.strip("-+.0123456789>") for cell in row.split()[1:]] for row in rows
        ] == expected.tolist()
        assert "proved wrong" in key
        assert table._repr_html_().count("†") == (expected == "†").sum() + 1


def test_tables_that_rest_on_an_overruled_net_are_marked_too():
    model = wrong_result("reversed-upstream")
    assert "proved wrong" in repr(la.response(model, "Grass", "Rain"))
    assert "proved" not in repr(la.response(model, "B", "Rain"))
    assert repr(la.press(model, "wet")).splitlines()[2].split()[:2] == ["Rain", "-4†"]
    # Both nets are reversed, so their product is right; that with B has one reversed factor.
    assert repr(la.correlations(model, "Rain").signs).splitlines()[2].split() == [
        "Rain",
        "1",
        "1",
        "0‡",
        "-1†",
        "-1†",
    ]
    assert repr(la.life_expectancy(model).net).splitlines()[2].split()[:2] == ["Rain", "4†"]


def test_signed_weights_and_structural_zeros():
    signs = reference.PUBLISHED["plankton"]["signs"]
    nets, counts = np.array(reference.adjoint(signs)), np.array(reference.term_counts(signs))
    assert np.allclose(la.predictions(example("plankton")).signed_weights, nets / counts)
    chain = la.predictions(la.parse("A -* B\nself-limit: all"))
    assert (chain.signed_weights.tolist(), chain.structural_zeros) == ([[1, 0], [-1, 1]], 0.25)


def test_no_sign_is_given_beside_a_conserved_total():
    table = la.signs(wrong_result("conserved-total"), draws=300)
    assert table.counts == {"open": 9}
    assert "S + I + R" in table.key


@reference.needs_shared
@pytest.mark.parametrize(("name", "proved"), [("georges-bank", 113), ("stormwater", 163 + 64)])
def test_field_models_have_the_proofs_that_their_structure_gives(name, proved):
    model = la.load(reference.SHARED / "field-models" / "dia" / f"{name}.dia", self_limit=True)
    table = la.signs(model, draws=0)
    assert table.counts["increases"] + table.counts["decreases"] >= proved
    assert "undecided" not in np.ravel(table.verdicts.tolist())
