"""An equality in a simulation never overrides what the model says of a link."""

import json
from itertools import permutations

import numpy as np
import pytest
from reference import ROOT

import loopanalysis as la
from loopanalysis.analysis.simulation.experiments import experiment_of
from loopanalysis.cli import main
from loopanalysis.reporting.common.methods import how_drawn

FILE = ROOT / "tests/fixtures/wrong-results/equality.txt"
NAMED = "A -> B = x\nB -> C = y\nA -* C = z\nB -* B = s\nself-limit: all\n"  # C rises with A when x y > z s


def columns(model):
    points = experiment_of(model, 1, 0, 1).sampler.stable_draws(np.random.default_rng(1), 4000, 1, 4000)[0]
    return {link.symbol: column for link, column in zip(model.all_links, points.T, strict=True)}


@pytest.fixture(scope="module")
def lynx_rises():
    signs = np.array([[-1, -1, -1], [1, -1, -1], [1, 1, -1]])
    matrices = signs * np.random.default_rng(5).uniform(0.01, 1, (100_000, 3, 3))
    matrices[:, 1, 2], matrices[:, 2, 1] = -0.25, 0.025
    stable = matrices[np.linalg.eigvals(matrices).real.max(axis=1) < 0]
    return (np.linalg.inv(-stable)[:, 2, 1] > 0).mean()


@pytest.mark.parametrize("order", list(permutations(["Plant", "Hare", "Lynx"])))
def test_a_measured_strength_is_kept_in_any_order_of_variables(order, lynx_rises):
    model = la.parse(f"variables: {', '.join(order)}\n{FILE.read_text()}")
    result = la.simulate(model, 6000, strengths=True)
    assert lynx_rises == pytest.approx(0.05, abs=0.003)
    assert float(result.positive["Lynx", "Hare"]) == pytest.approx(lynx_rises, abs=0.012)
    assert [(link.source, link.target) for link in result.following] == [("Hare", "Lynx")]
    assert "The effect of Hare on Lynx is not drawn" in how_drawn(result.model)


@pytest.mark.parametrize("order", ["A, B, C", "C, B, A"])
@pytest.mark.parametrize(
    ("lines", "following", "identities"),
    [
        ("assume: x = 3 y", "x", ["x - 3*y"]),
        ("assume: 3 y = x", "y", ["x - 3*y"]),
        ("assume: x >= 3 y, x <= 3 y\ndraw x: 2 to 3", "y", ["x - 3*y"]),
        ("assume: x / y = z\ndraw x: 0.5", "y", ["x - y*z"]),
        ("assume: x = 3 y\ndraw x: 2 to 3", "y", ["x - 3*y"]),
        ("assume: x = 2 y = 3 z", "xy", ["x - 2*y", "x - 3*z"]),
        ("assume: x = 2 y, x = 3 z", "xz", ["x - 2*y", "x - 3*z"]),
        ("assume: x = 2 y, x = 3 z\ndraw z: 2 to 3", "xy", ["x - 2*y", "x - 3*z"]),
        ("assume: x = 2 y, y = z, x = 2 z\ndraw z: 2 to 3", "xy", ["x - 2*y", "y - z"]),
        ("assume: x y = z, x = 4 y\ndraw z: 2 to 3", "xy", ["x*y - z", "x - 4*y"]),
        ("assume: x^2 = y z", "x", ["x*x - y*z"]),
        ("assume: x^2 = y\ndraw y: 0.25", "x", ["x - 0.5"]),
        ("assume: s = 4 x\ndraw self-effects: 1", "x", ["s - 1", "x - 0.25"]),
        ("assume: s = 4\ndraw self-effects: 1", "s", ["s - 4"]),
        ("assume: x = 3 y\ndraw x: 0.3\ndraw y: 0.1", "", []),
    ],
)
def test_the_first_free_link_follows_and_the_rest_keep_their_distributions(
    order, lines, following, identities
):
    model = la.parse(f"variables: {order}\n{NAMED}{lines}")
    assert "".join(link.symbol for link in la.simulate(model, 10).following) == following
    drawn = columns(model)
    for identity in identities:
        assert np.abs(eval(identity, dict(drawn))).max() < 1e-12
    for link in model.links:
        if link.symbol in set("xyz") - set(following):
            own = link.distribution
            low, high = (float(own.low), float(own.high)) if own else (0.01, 1)
            quartiles = np.quantile(drawn[link.symbol], np.linspace(0, 1, 5))
            assert quartiles == pytest.approx(np.linspace(low, high, 5), abs=0.04 * (high - low))


@pytest.mark.parametrize(
    "lines",
    [
        "assume: x y = z s\ndraw x: 1/3\ndraw z: 2 to 3",
        "assume: x = y, x^2 = z s\ndraw z, s: 2 to 3",
        "draw x: 1/3\ndraw y: 3\ndraw z, s: 1",
    ],
)
def test_a_forced_cancellation_is_exactly_zero(lines):
    assert la.simulate(la.parse(NAMED + lines), 200).zero["C", "A"] == 1


@pytest.mark.parametrize("equalities", ["x = 3 y", "x = z, z = 3 y", "s = z, x = 3.0000000000001 y / 1.5"])
def test_fixed_values_that_break_an_equality_are_an_error(equalities):
    with pytest.raises(la.ModelError, match=r"cannot hold, as .*'A' on 'B' is fixed at 0\.2"):
        la.simulate(la.parse(f"{NAMED}draw x: 0.2\ndraw y: 0.1\nassume: {equalities}"), 10)


@pytest.mark.parametrize(
    ("lines", "reason"),
    [
        ("draw x, y: 0 to 1\nassume: x = y", "would override the distribution"),
        ("draw x: 0 to 1\ndraw y: 0.5\nassume: x = z = y", "would override the distribution"),
        ("draw y: 2\nassume: x^2 = y", "only through a root"),
    ],
)
def test_a_simulation_that_cannot_keep_both_is_left_out_with_the_reason(lines, reason, tmp_path):
    with pytest.raises(la.QueryError, match=reason):
        la.simulate(la.parse(NAMED + lines), 10)
    (tmp_path / "model.txt").write_text(NAMED + lines)
    assert main([str(tmp_path / "model.txt"), "-o", str(tmp_path / "out.tex")]) == 0
    assert reason in " ".join((tmp_path / "out.tex").read_text().split())


def test_the_json_says_which_link_follows(tmp_path):
    out = tmp_path / "out.json"
    assert main([str(FILE), "--strengths", "--sections", "simulation", "--draws", "200", "-o", str(out)]) == 0
    assert "The effect of Hare on Lynx is not drawn" in json.loads(out.read_text())["simulation"]["drawn"]


def test_an_unstable_system_that_equalities_fix_is_not_called_rare():
    model = la.parse("A <-> B = 2, ?\nA -* A = 1\nB -* B = 1\nassume: a[1,2] = a[2,1]")
    assert "fixed strengths are not stable" in la.simulate(model, 20, strengths=True).shortfall


def test_saving_keeps_the_link_that_follows(tmp_path):
    model = la.parse(NAMED + "assume: x / y = z\ndraw x: 0.5")
    la.save(model, tmp_path / "saved.txt")
    assert la.simulate(la.load(tmp_path / "saved.txt"), 10).following == la.simulate(model, 10).following
