"""The values of Novak et al., the integrated equations, and SymPy's own derivatives."""

import random
from fractions import Fraction

import numpy as np
import pytest
import sympy
from reference import ROOT, adjoint, example, random_signs
from scipy.integrate import solve_ivp

import loopanalysis as la

INTERACTION = np.array(
    [[-0.5, -1, -0.1, 0], [0.5, -0.01, -0.5, 0], [0.01, 0.05, -0.01, 0.1], [0, 0, -1, -0.5]]
)
RATES = np.array([0.1, -0.01, -0.01, 0.1])
SCALED = [
    [1, -2.0283, 0.9881, 3.3134],
    [3.69, 1, -0.5941, -1.992],
    [0.9262, 0.1415, 1, 3.3533],
    [-1.8524, -0.283, -2, 1],
]
FOUR = (ROOT / "examples" / "four-species-equations.txt").read_text()
TYPE_II = "dN/dt = N*(r - s*N) - c*N*P/(1 + c*h*N)\ndP/dt = e*c*N*P/(1 + c*h*N) - m*P\n"


def as_printed(values):
    return pytest.approx(np.array(values), abs=5.1e-5)


def equilibrium(model):
    return np.array(list(la.linearise(model).equilibrium.values()), float)


def settle(rates, start):
    return solve_ivp(lambda _, x: rates(x), (0, 2e5), start, method="LSODA", rtol=1e-11, atol=1e-14).y[:, -1]


def test_published_values():
    model = la.parse(FOUR)
    assert np.array(la.direct_effects(model, "interaction")) == pytest.approx(INTERACTION)
    assert equilibrium(model) == as_printed([0.0849, 0.0512, 0.0638, 0.0723])
    assert np.array(la.net_effects(model, matrix="interaction"))[0] == as_printed(
        [0.2335, -1.8525, 4.2995, 0.8599]
    )
    assert np.array(la.net_effects(model))[0] == as_printed([2.7513, -36.1953, 67.3414, 11.8923])
    assert np.array(la.net_effects(model, matrix="alpha"))[:, 0] == as_printed(
        [0.1167, 0.4308, 0.1081, -0.2163]
    )
    assert np.array(la.net_effects(model, scaled=True)) == as_printed(SCALED)


def test_the_scaled_inverse_is_the_same_from_each_matrix():
    model = la.parse(FOUR)
    for matrix in ("jacobian", "interaction", "alpha"):
        inverse = np.linalg.inv(np.array(la.direct_effects(model, matrix)))
        assert inverse / np.diag(inverse) == as_printed(SCALED)


def test_abundances_after_a_press_are_the_new_equilibrium():
    model, enriched = la.parse(FOUR), la.parse(FOUR.replace("r1 = 0.1,", "r1 = 0.19,"))
    assert equilibrium(enriched) == as_printed([0.1059, 0.1287, 0.0833, 0.0334])
    new, old = (la.linearise(each).equilibrium for each in (enriched, model))
    assert la.after_press(model, "enrichment", "interaction").after == tuple(new.values())
    assert la.after_press(model, {"N1": new["N1"] - old["N1"]}).after == tuple(new.values())


def test_an_extinction_voids_the_prediction():
    # N4 is lost once N1 has risen by 0.0723 / 1.8524.
    assert not la.after_press(la.parse(FOUR), {"N1": 0.038}).void
    result = la.after_press(la.parse(FOUR), {"N1": 0.04})
    assert result.extinct == ("N4",)
    assert "void" in repr(result)


@pytest.mark.parametrize("matrix", ["jacobian", "interaction", "alpha"])
def test_each_matrix_answers_its_own_press_in_the_integrated_equations(matrix):
    model, size = la.parse(FOUR), 1e-7
    start = equilibrium(model)
    for pressed, press in enumerate(size * np.eye(4)):

        def rates(x, press=press):
            per_capita = {"jacobian": press / x, "interaction": press, "alpha": -np.diag(INTERACTION) * press}
            return x * (RATES + INTERACTION @ x + per_capita[matrix])

        expected = np.array(la.net_effects(model, matrix=matrix))[:, pressed]
        assert (settle(rates, start) - start) / size == pytest.approx(expected, rel=2e-3)


@pytest.mark.parametrize(
    ("text", "rates"),
    [
        (
            TYPE_II + "parameters: r = 1, s = 0.5, c = 1, h = 0.3, e = 0.5, m = 0.2",
            lambda n, p: [n * (1 - n / 2) - n * p / (1 + 0.3 * n), p * (0.5 * n / (1 + 0.3 * n) - 0.2)],
        ),
        (
            "dN/dt = N*(2 - N^2 - P)\ndP/dt = P*(N - 0.5 - P)",
            lambda n, p: [n * (2 - n * n - p), p * (n - 0.5 - p)],
        ),
        (
            "dN/dt = N*(log(5/N) - sqrt(P))\ndP/dt = P*(1 - exp(-N) - 0.4*P)",
            lambda n, p: [n * (np.log(5 / n) - p**0.5), p * (1 - np.exp(-n) - 0.4 * p)],
        ),
    ],
)
def test_nonlinear_models_match_the_integrated_equations(text, rates):
    model = la.parse(text)
    start = settle(lambda x: rates(*x), [1, 1])
    assert equilibrium(model) == pytest.approx(start)
    moved = [settle(lambda x, press=press: rates(*x) + press, start) for press in 1e-6 * np.eye(2)]
    assert pytest.approx(np.array(la.net_effects(model)), abs=2e-3) == (moved - start).T / 1e-6


def test_a_type_ii_self_effect_is_conditional_and_never_guessed():
    model = example("type-ii-response")
    linear = la.linearise(model)
    n, p, a11, c, h, e = map(linear.symbols.get, ["N", "P", "a11", "c", "h", "e"])
    own = -a11 + c**2 * h * p / (1 + c * h * n) ** 2
    assert [model.link(*ends).sign for ends in ("NN", "NP", "PN")] == [None, 1, -1]
    assert list(linear.conditional_links) == [("N", "N")]
    assert sympy.simplify(linear.matrix("interaction")[0, 0] - own) == 0
    assert sympy.simplify(linear.matrix("interaction")[1, 0] - e * c / (1 + c * h * n) ** 2) == 0
    rng = random.Random(0)
    for _ in range(40):
        point = {symbol: sympy.Rational(rng.randint(1, 30), 10) ** 3 for symbol in linear.symbols.values()}
        assert bool(linear.conditional_links["N", "N"].condition.subs(point)) == bool(own.subs(point) > 0)


@pytest.mark.parametrize(("crowding", "sign"), [("0.5", -1), ("0.05", 1)])
def test_values_settle_a_conditional_link(crowding, sign):
    model = la.parse(TYPE_II + f"parameters: r = 1, s = {crowding}, c = 1, h = 0.3, e = 0.5, m = 0.2")
    assert model.link("N", "N").sign == sign


def test_conditions_in_the_parameters_agree_with_the_numbers():
    symbolic, rng, seen = la.parse(TYPE_II + "parameters: r, s, c, h, e, m"), random.Random(1), set()
    symbols = la.linearise(symbolic).symbols
    quantities = la.response(symbolic, "P", "P"), la.feedback(symbolic, 1)
    conditions = [la.in_parameters(quantity).solved().condition for quantity in quantities]
    for _ in range(12):
        values = {
            "r": 1,
            "s": Fraction(rng.randint(1, 40), 100),
            "c": 1,
            "h": Fraction(3, 10),
            "e": 1,
            "m": 1,
        }
        model = la.parse(TYPE_II + "parameters: " + ", ".join(f"{k} = {v}" for k, v in values.items()))
        limited = model.link("N", "N").sign == -1
        seen.add(limited)
        assert [bool(c.subs({symbols[k]: v for k, v in values.items()})) for c in conditions] == [limited] * 2
    assert seen == {True, False}


def test_alpha_is_undefined_without_a_self_effect():
    with pytest.raises(la.QueryError, match=r"alpha matrix is undefined.*for P"):
        la.net_effects(la.parse("dN/dt = N*(3 - N - P)\ndP/dt = P*(N - 1)"), matrix="alpha")


def test_removing_self_effects_changes_predictions():
    limited, free = example("four-species"), example("four-species-free-consumers")
    consumers = [
        name for name in limited.variables if (name, name) not in {(k.source, k.target) for k in free.links}
    ]
    change = la.scale_self_effects(limited, 0, consumers)
    assert change.after.tolist() == la.predictions(free).adjoint.tolist() != change.before.tolist()


def test_scaled_self_effects_match_a_new_inverse():
    model = la.parse(FOUR)
    jacobian = np.array(la.direct_effects(model))
    before, after = (-np.linalg.inv(jacobian + k * np.diag(np.diag(jacobian))) for k in (0, 999))
    change = la.scale_self_effects(model, 1000)
    assert np.array(change.after) == pytest.approx(after)
    assert change.switched == [(f"N{i + 1}", f"N{j + 1}") for i, j in np.argwhere(before * after < 0)] != []


def test_cycles_and_paths_add_up_to_each_net_effect():
    model = example("intraguild-predation")
    effects = la.net_effects(model)
    for of in model.variables:
        for to in model.variables:
            entry = la.response(model, of, to)
            assert (
                sum(c.effect for c in entry.cycles())
                == sum(p.effect for p in entry.paths())
                == effects[of, to]
            )


@pytest.mark.parametrize("seed", range(25))
def test_known_strengths_leave_conditions_in_the_unknown_ones(seed):
    rng, signs = random.Random(seed), la.Model.from_matrix(random_signs(seed, 2, 4))
    values = {(k.source, k.target): Fraction(rng.randint(1, 9), 4) for k in signs.links if rng.random() < 0.6}
    model = la.Model(
        signs.variables,
        [la.Link(k.source, k.target, k.sign, strength=values.get((k.source, k.target))) for k in signs.links],
    )
    known = {model.symbol(*ends): sympy.Rational(value) for ends, value in values.items()}
    expected = sympy.Matrix(adjoint(model.matrix().subs(known).tolist())).expand()
    assert la.adjoint(model, strengths=True).expand() == expected
    point = {symbol: sympy.Rational(rng.randint(1, 9), 4) for symbol in model.matrix().free_symbols}
    assert bool(la.response(model, 1, 2, strengths=True).condition().expr.subs(point)) == bool(
        expected[0, 1].subs(point) > 0
    )
    for call in (la.feedback, la.hurwitz):
        assert (call(model, 2, strengths=True).expr - call(model, 2).expr.subs(known)).expand() == 0
