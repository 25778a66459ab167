import random
from fractions import Fraction

import pytest
import sympy
from reference import example

import loopanalysis as la

ALLEE = "dN/dt = N*(N - 1)*(4 - N)\n"


def test_names_are_the_users_own():
    model = la.parse(
        "dS/dt = lambda - E*S*I - N*S\ndI/dt = E*S*I - pi*I\nparameters: lambda = 6, E = 1, N = 1, pi = 2"
    )
    assert la.linearise(model).equilibrium == {"S": 2, "I": 2}
    assert la.direct_effects(model).tolist() == [[-3, -2], [2, 0]]


def test_operators_bind_as_in_mathematics():
    model = la.parse("dN/dt = k - N\nparameters: k = -2^2 + 2^3^2/4/2 - 3*-1 + 2**-1")
    assert la.linearise(model).equilibrium == {"N": Fraction(127, 2)}


@pytest.mark.parametrize("seed", range(25))
def test_the_jacobian_is_sympys_derivative(seed):
    rng, (x, y) = random.Random(seed), sympy.symbols("X Y", positive=True)

    def term():
        a, b = rng.sample([x, y], 2)
        shapes = [a, a * b, a**2, a * b / (rng.randint(1, 3) + a), a**2 * b / (1 + a**2), a / (a + 2 * b)]
        return rng.choice([-3, -1, 1, 2]) * rng.choice(shapes)

    point = {x: rng.randint(1, 3), y: rng.randint(1, 3)}
    rates = sympy.Matrix([term() + term() + term() - 7 * own for own in point])
    rates -= rates.subs(point)
    model = la.parse(f"dX/dt = {rates[0]}\ndY/dt = {rates[1]}\nequilibrium: X = {point[x]}, Y = {point[y]}")
    assert sympy.Matrix(la.direct_effects(model).tolist()) == rates.jacobian([x, y]).subs(point)


def test_several_equilibria_are_listed_for_the_user_to_choose():
    with pytest.raises(la.ModelError, match=r"(?s)2 feasible.*N = 1  # unstable.*N = 4  # stable"):
        la.parse(ALLEE)
    assert [la.parse(f"{ALLEE}equilibrium: N = {n}").link("N", "N").sign for n in (1, 4)] == [1, -1]


def test_a_rounded_equilibrium_is_refined_and_that_is_said():
    model = la.parse("dN/dt = N*(2 - N^2)\nequilibrium: N = 1.41")
    assert float(la.linearise(model).equilibrium["N"]) == pytest.approx(2**0.5, rel=1e-15)
    assert "taken as rounded" in model.notices[0]
    assert "rounded to 30 digits" in model.notices[1]


def test_a_search_says_that_it_may_have_missed_an_equilibrium():
    assert "there may be others" in la.parse("dN/dt = N*(exp(-N) - 0.5)").notices[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("dN/dt = r*N - k*N^2\nparameters: r = 1", "line 1, column 15: 'k' is neither"),
        ("\ndN/dt = N*(1 - N", "line 2, column 11: this bracket is never closed"),
        ("dN/dt = 2 N", "column 11: an operator is missing"),
        ("dN/dt = N*sin(N)", "'sin' is not a function"),
        ("dN/dt = __import__('os').getcwd()", "line 1, column 9"),
        ("dN/dt = N.real", "cannot hold '.'"),
        ("dN/dt = N*t", "cannot depend on time"),
        ("dN/dt = N/0", "divides by zero"),
        ("dN/dt = 1 - N^1000", "at most 100"),
        ("dN/dt = 9^9^9^9 - N", "at most 100"),
        ("dN/dt = ((N^90)^90)^90 - 1", "too large"),
        ("dN/dt = " + "(" * 200 + "N" + ")" * 200, "nested"),
        ("dN/dt = " + "N + " * 2000 + "1", "longer than"),
        ("dN/dt = 1 - N\ndN/dt = 2 - N", "already has an equation"),
        ("dN/dt = 1 - N\nN -> M", "not both"),
        ("dN/dt = 1 - N\nself-limit: all", "does not apply to equations"),
        ("dN/dt = r - N\nparameters: r = 0,5", "a decimal takes a point"),
        ("dN/dt = -N*(1 + N)", "no feasible equilibrium"),
        ("dN/dt = r*N\nparameters: r", "always grows"),
        (ALLEE + "equilibrium: N = 2", "not an equilibrium"),
    ],
)
def test_bad_equations_are_refused_with_place_and_cause(text, message):
    with pytest.raises(la.ModelError, match=message):
        la.parse(text)


@pytest.mark.parametrize("name", ["four-species-equations", "type-ii-response"])
def test_equations_survive_saving_as_text_and_other_formats_say_they_drop_them(name, tmp_path):
    model = example(name)
    assert la.save(model, tmp_path / "copy.txt") == []
    assert la.load(tmp_path / "copy.txt") == model
    with pytest.warns(UserWarning, match="the equations"):
        la.save(model, tmp_path / "copy.csv")
