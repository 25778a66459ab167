"""Shared conditions against the counts of the field models, the inverse, and their own expansions."""

import numpy as np
import pytest
import sympy
from reference import SHARED, chain, example, needs_shared, random_signs

import loopanalysis as la
from loopanalysis.analysis.deciding.response_decisions import ResponseJudge
from loopanalysis.analysis.simulation.tallies import sample_of

OUTER = """
inputs: Rain
outputs: Catch
A *-> B
B *--> C
A -<> C
A *--> D
D --> C
Rain -> A
Rain -* C
B -> Catch
C -> Catch
self-limit: all
press mix: Rain = 0.5, -B
press twice: Rain = 1, B = -2
press cull: -B
"""


def counts(model):
    found = la.conditions(model)
    return sum(bool(k.sign) for k in found.entries), sum(bool(k.factors) for k in found.entries), len(found)


def signs_of(factor, points):
    model = factor.model
    strengths = {(link.source, link.target): points[:, k] for k, link in enumerate(model.all_links)}
    expr = sympy.lambdify([model.symbol(*ends) for ends in strengths], factor.expr, dummify=True)
    return np.sign(expr(*strengths.values()))


def test_plankton():
    found = la.conditions(example("plankton"))
    assert counts(found.model) == (25, 17, 11)
    assert [k.label for k in found] == [f"C{k}" for k in range(1, 12)]
    ranks = [(-len(k.responses), k.absolute) for k in found]
    assert ranks == sorted(ranks)
    assert repr(found["C1"].condition()) == "a_{1,1}*a_{5,2} > a_{1,2}*a_{5,1}"
    assert repr(found).startswith("11 conditions for 17 responses")
    with pytest.raises(la.QueryError, match="no condition 'C12'"):
        found["C12"]


def test_to_pandas():
    pytest.importorskip("pandas")
    assert la.conditions(example("plankton")).to_pandas().loc["C1", "absolute"] == 2


@needs_shared
@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("macquarie", (198, 196, 132)),
        ("georges-bank", (401, 288, 214)),
        ("stormwater", (304, 141, 111)),
        ("summer-flounder", (1467, 1428, 377)),
    ],
)
def test_field_models(name, expected):
    assert counts(la.load(SHARED / "field-models" / "dia" / f"{name}.dia").with_self_limits()) == expected


@pytest.mark.parametrize("seed", range(40))
def test_factors_give_the_signs_of_stable_systems(seed):
    signs = np.array(random_signs(seed, 3, 5))
    model = la.with_priors(la.Model.from_matrix(signs.tolist()), press={"both": {1: 2, 2: -1}})
    found = la.Conditions(ResponseJudge(model, ()), 0.3, scenarios=True)
    matrices = signs * 10 ** np.random.default_rng(seed).uniform(-1, 1, (300, *signs.shape))
    matrices = matrices[np.linalg.eigvals(matrices).real.max(axis=1) < -1e-6]
    points = np.abs([matrices[:, int(k.target) - 1, int(k.source) - 1] for k in model.links]).T
    drawn = {factor.label: signs_of(factor, points) for factor in found}
    for entry in found.entries if len(matrices) else ():
        row = -np.linalg.inv(matrices)[:, int(entry.of) - 1]
        value = sum(float(size) * row[:, int(name) - 1] for name, size in entry.presses)
        product = entry.sign * np.prod([drawn[k.label] for k in entry.factors], axis=0)
        assert (np.sign(value) == product).all() if entry.sign else np.allclose(value, 0)
    for factor in found:
        coefficients = sympy.Poly(factor.expr).coeffs()
        assert (factor.net, factor.absolute) == (sum(coefficients), sum(map(abs, coefficients)))
        assert factor.net >= 0
        assert factor.sign is None or (drawn[factor.label] == factor.sign).all()


def test_shares_are_those_of_the_expansion_with_absent_links():
    model = la.parse(OUTER)
    found, simulation = la.Conditions(ResponseJudge(model, ()), scenarios=True), la.simulate(model, 300)
    points = np.concatenate([points for points, _ in sample_of(simulation)])
    for factor in found:
        expected = signs_of(factor, points)
        assert (factor.signs_in(simulation) == expected).all()
        assert float(factor.share(simulation)) == pytest.approx((expected > 0).mean())
    assert any((factor.signs_in(simulation) == 0).any() for factor in found)
    with pytest.raises(la.QueryError, match="other links"):
        found[0].share(la.simulate(example("plankton"), 10))


def test_scenarios_share_factors_and_change_no_label():
    model = la.parse(OUTER)
    plain, found = la.conditions(model), la.Conditions(ResponseJudge(model, ()), scenarios=True)
    assert list(found[: len(plain)]) == list(plain)
    assert found[len(plain) :] and all(factor.is_sum for factor in found[len(plain) :])
    sign, factors = found.of("Catch", "B")
    assert found.of("Catch", "cull") == (-sign, factors)
    assert found.of("Catch", "mix") == found.of("Catch", "twice")
    assert plain.of("Catch", "mix")[1][-1].label == f"C{len(plain) + 1}"


def test_verdicts():
    model = la.parse("A -> B\nB -> C\nA -* C\nself-limit: all")
    for relation, verdict, sign in (("<", "always", 1), (">", "never", -1), ("=", "never", 0)):
        (factor,) = la.conditions(model, assume=f"a[2,1] a[3,2] {relation} a[2,2] a[3,1]")
        assert (factor.verdict, factor.sign) == (verdict, sign)
    assert (la.conditions(model)[0].verdict, la.conditions(model)[0].sign) == ("either", None)


def test_a_factor_that_governs_nothing_alone_has_its_own_verdict():
    model = la.parse("A -> B\nB -> C\nA -* C\nC -> D\nD -> E\nC -* E\nself-limit: all")
    assumed = "A on B * B on C > B on itself * A on C"
    found = la.conditions(model, assumed, responses=[("E", "A")])
    assert {factor.verdict for factor in found} == {"never", "either"}


def test_chosen_responses_of_a_large_model():
    signs = chain(150)
    signs[2][0] = -1
    found = la.conditions(la.Model.from_matrix(signs), responses=[(150, 1), (1, 150)])
    assert [(k.absolute, k.responses) for k in found] == [(2, (("150", "1"),))]
