"""Missing links against brute force, and random matrices against Koslicki and Novak."""

import numpy as np
import pytest
from reference import ROOT

import loopanalysis as la
from loopanalysis.analysis.sensitivity.random_matrices import limiting_shares

MODELS = {
    name: la.load(ROOT / "examples" / f"{name}.txt") for name in ("intraguild-predation", "trophic-chain")
} | {
    # A new link may join these components into a loop that oscillates.
    "line": la.Model.from_matrix([[-1, 0, 0, 0], [2, -0.5, 0, 0], [0, 3, -0.7, 0], [0.3, 0, -1, -2]])
}


def changed(model, cell, error):
    matrix = np.array(la.direct_effects(model), dtype=float)
    matrix[cell] += error
    return matrix


def signs(matrix):
    return np.sign(np.linalg.inv(matrix).round(11))


def is_stable(matrix):
    return np.linalg.eigvals(matrix).real.max() < 0


@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
def test_intervals_and_steps(model):
    result = la.sensitivity(model)
    assert len(result.missing) == 16 - len(model.links)
    for link in result.missing:
        assert result[f"a[{link.cell[0] + 1},{link.cell[1] + 1}]"] is link
        before = signs(changed(model, link.cell, 0))
        for side, end in zip((-1, 1), link.interval, strict=True):
            assert np.isinf(end) or not is_stable(changed(model, link.cell, 1.001 * end))
            reversed_at = []
            for error in np.geomspace(1e-3, 0.999, 40) * np.clip(end, -1000, 1000):
                matrix = changed(model, link.cell, error)
                passed = [step.switches for step in link.steps if 0 <= float(step) / error < 1]
                assert is_stable(matrix) and (signs(matrix) != before).sum() == max(passed, default=0)
                reversed_at += [abs(error)] * int((signs(matrix) * before < 0).any())
            if reversed_at:
                assert 0 < side * link.first_reversal(side).epsilon <= min(reversed_at)
    weakest = [abs(link.weakest_reversal or np.inf) for link in result.missing]
    assert weakest == sorted(weakest)


def test_a_loop_closed_by_a_missing_link():
    """(λ + 1)³ = ε has a root at 0 for ε = 1, and a pair on the axis for ε = -8."""
    link = la.sensitivity(la.Model.from_matrix([[-1, 0, 0], [2, -1, 0], [0, 0.5, -1]]))["a[1,3]"]
    assert [(end.exact, end.cause) for end in link.ends] == [(-8, "oscillation"), (1, "singular")]
    assert set(link.appearing) == {("1", "2"), ("1", "3"), ("2", "3")} and link.weakest_reversal is None


def test_two_missing_links_turn_the_chain_into_the_web():
    """Fig. 6: the two differ in entry [1,1]."""
    region = la.sensitivity(MODELS["trophic-chain"]).region("a[2,4]", "a[4,2]", of=1, to=1)
    assert region.switches(-1, 0.045) and not region.switches(-0.01, 0.001)
    assert region.stable([(-1, 0.045), (1, 1)]) == [True, False]


def test_random_matrices():
    """The paper has about 0.33 at size 4. At size 200 its fitted beta has mean 0.336 and s.d. 0.141."""
    assert la.random_switches(4, 20_000).mean == pytest.approx(0.33, abs=0.01)
    large = la.random_switches(40, 1500).shares
    assert (large.mean(), large.std()) == pytest.approx((0.336, 0.141), abs=0.025)
    matrices = np.random.default_rng(0).standard_normal((50, 4, 4))
    grown = matrices.copy()
    grown[:, 0, 0] *= 1e9
    switched = np.sign(np.linalg.inv(grown)) != np.sign(np.linalg.inv(matrices))
    assert limiting_shares(matrices).tolist() == switched.mean(axis=(1, 2)).tolist()
