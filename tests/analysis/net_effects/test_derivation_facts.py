"""What a derivation knows of conserved totals, missing equilibria and signs that depend on the values."""

import re

import pytest
import sympy
from reference import ROOT

import loopanalysis as la
from loopanalysis.dynamics.derivation import derivation_of

NPZ = """dN/dt = m*P + d*Z - v*N*P/(k + N)
dP/dt = v*N*P/(k + N) - m*P - g*P*Z
dZ/dt = g*P*Z - d*Z
parameters: v = 2, k = 1, m = 0.1, g = 1, d = 0.2"""
EXCHANGE = "dA/dt = q*B - p*A\ndB/dt = e*(p*A - q*B)\nparameters: p, q, e"


def text_of(name):
    return (ROOT / f"tests/fixtures/wrong-results/{name}.txt").read_text()


def facts(text):
    return derivation_of(la.parse(text))


def formula(text):
    return sympy.sympify(re.sub(r"\b(?!exp\b)([A-Za-z]\w*)", r"_\1", str(text)), rational=True)


def followed(text, advice):
    """The model after doing what the words say, with 1 as the total."""
    pattern = r"Remove the equation for (\w+), and write (.+) in place of \1 .* Add the parameter (\w+), with"
    name, replacement, parameter = re.match(pattern, advice).groups()
    lines = [line for line in text.splitlines() if not line.startswith(f"d{name}/dt")]
    return "\n".join(
        [*(re.sub(rf"\b{name}\b", replacement, k) for k in lines), f"parameters: {parameter} = 1"]
    )


@pytest.mark.parametrize(
    ("text", "totals"),
    [
        (text_of("conserved-total"), ["S + I + R"]),
        (NPZ, ["N + P + Z"]),
        (EXCHANGE, ["e*A + B"]),
        (EXCHANGE.replace("p, q, e", "p = 1, q = 2, e = 0.5"), ["A/2 + B"]),
        ("dA/dt = B - total*A*exp(A)\ndB/dt = total*A*exp(A) - B\nparameters: total = 2", ["A + B"]),
        ("dA/dt = A/(1 + A) - B\ndB/dt = 1/(1 + A) + B - 1", ["A + B"]),
        ("dA/dt = 1 - A*B\ndB/dt = 1 - A*B", ["B - A"]),
        ("dA/dt = B - A\ndB/dt = A - B\ndC/dt = D - A*C\ndD/dt = A*C - D", ["A + B", "C + D"]),
        ("dA/dt = B - A\ndB/dt = A - 1.000000000000001*B + 1", []),
        (text_of("below-hopf"), []),
        (text_of("no-equilibrium"), []),
    ],
)
def test_totals_do_not_change_and_their_advice_removes_them(text, totals):
    found = facts(text)
    assert [each.total for each in found.conserved] == totals
    values = {formula(v.name): formula(v.formula) for v in found.equations.values}
    for each in found.conserved:
        total = formula(each.total)
        change = sum(total.diff(formula(r.name)) * formula(r.formula) for r in found.equations.rates)
        assert sympy.simplify(change.subs(values)) == 0
        assert sympy.expand(total.subs(formula(each.variable), formula(each.replacement))) == formula(
            each.parameter
        )
        text = followed(text, each.advice)
    try:
        assert facts(text).conserved == ()
    except la.ModelError as several:
        # The advice says which of the listed equilibria to use.
        points = {line: dict(re.findall(r"(\w+) = ([\d.]+)", line)) for line in str(several).splitlines()[1:]}
        rest = formula(each.replacement).subs(formula(each.parameter), 1)
        (line,) = [k for k, at in points.items() if rest.subs({formula(n): x for n, x in at.items()}) > 1e-5]
        assert facts(f"{text}\n{line}").conserved == ()


def test_following_the_advice_gives_the_endemic_equilibrium():
    text = text_of("conserved-total")
    assert facts(text).no_equilibrium is None
    reduced = la.parse(followed(text, facts(text).conserved[0].advice))
    susceptible = (0.1 + 0.02) / 0.5
    expected = {"S": susceptible, "I": 0.02 * (1 - susceptible) / (0.1 + 0.02)}
    assert {k: float(v) for k, v in la.linearise(reduced).equilibrium.items()} == pytest.approx(expected)
    assert la.net_effects(reduced)["I", "S"] > 0


def test_a_total_is_found_among_many_denominators():
    flows = [f"v*X{k}/(h + X{k})" for k in range(16)]
    lines = [f"dX{k}/dt = {flows[k - 1]} - {flows[k]}" for k in range(16)]
    (found,) = facts("\n".join([*lines, "parameters: v, h"])).conserved
    assert found.total == " + ".join(f"X{k}" for k in range(16))


def test_a_search_that_finds_nothing_is_no_proof():
    missing = facts(text_of("no-equilibrium")).no_equilibrium
    assert not missing.proved and "search" in missing.reason
    assert facts("dN/dt = N*exp(-N) + 1").no_equilibrium == (True, "'N' always grows")
    assert facts(text_of("no-equilibrium").replace("m = 3", "m = 1")).no_equilibrium is None
    assert facts("dN/dt = r*N*(1 - N)\nparameters: r").no_equilibrium is None


def test_a_sign_that_differs_across_the_hopf_point_is_not_fixed():
    below, past = (facts(text_of(name)) for name in ("below-hopf", "past-hopf"))
    differing = [
        (a.source, a.target) for a, b in zip(below.links, past.links, strict=True) if a.sign != b.sign
    ]
    assert list(below.unfixed_links) == list(past.unfixed_links) == differing == [("N", "N")]
    assert below.unfixed_links and past.unfixed_links


@pytest.mark.parametrize(
    ("text", "unfixed"),
    [
        (text_of("no-equilibrium"), ()),
        ("dN/dt = N*(r - N - P)\ndP/dt = P*(N - m)\nparameters: r = 2, m = 1", ()),
        ("dN/dt = N*(r - N - P)\ndP/dt = P*(N - m - q*P)\nparameters: r = 2, m = 1, q = 0", (("P", "P"),)),
        ("dN/dt = N*(2 - N + (b - c)*P)\ndP/dt = P*(N - P)\nparameters: b = 1, c = 1", (("P", "N"),)),
        (text_of("below-hopf").replace("h = 0.3", "h = 0"), (("N", "N"),)),
    ],
)
def test_links_that_other_values_would_add_or_reverse_are_not_fixed(text, unfixed):
    assert facts(text).unfixed_links == unfixed
