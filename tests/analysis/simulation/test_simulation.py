import json
import math
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import numpy as np
import pytest
from reference import PUBLISHED, ROOT, example, masks, random_signs
from scipy import stats

import loopanalysis as la
from loopanalysis.analysis.core.shares import share
from loopanalysis.cli import main
from loopanalysis.engine.counting import dense
from loopanalysis.engine.sampling.screen_kernel import screen

TWO_PATHS = "A -> B\nB -> C\nA -* C\nself-limit: all\ndraw a[2,2], a[3,2]: 1\n"  # C rises when a21 > a31


def near(found, expected, draws=math.inf):
    """Within four standard errors of both samples."""
    error = math.sqrt(max(expected * (1 - expected), 1e-4) * (1 / found.draws + 1 / draws))
    return abs(found - expected) < 4 * error


def plain_draws(signs, count, present=1.0):
    draws = (
        np.array(signs)
        * np.random.default_rng(99).uniform(0.01, 1, (count, len(signs), len(signs)))
        * present
    )
    return draws, np.linalg.eigvals(draws).real.max(axis=1) < -1e-9


def test_plankton_fails_the_criteria_as_published():
    """Dambacher et al. (2003), as repeated with 200,000 draws."""
    result = la.simulate(example("plankton"), draws=40_000)
    found = result.criteria
    shares = [
        *found.feedback[2:],
        found.criterion_i,
        found.criterion_ii,
        found.criterion_ii_only,
        found.unstable,
    ]
    for value, expected in zip(shares, [0.0011, 0.030, 0.247, 0.247, 0.0077, 0.0016, 0.249], strict=True):
        assert near(value, expected, 200_000)
    assert near(result.unstable, 0.249, 200_000)
    assert (result.draws, result.complete) == (40_000, True)


@pytest.mark.parametrize("seed", range(25))
def test_shares_match_a_plain_loop(seed):
    signs = random_signs(seed, 2, 7)
    draws, stable = plain_draws(signs, 4000)
    result = la.simulate(la.Model.from_matrix(signs), draws=2000, seed=seed, budget=0.1)
    assert abs(result.unstable - (1 - stable.mean())) < 0.05
    if stable.sum() > 300:
        effects, counts = (
            -np.linalg.inv(draws[stable]),
            la.predictions(la.Model.from_matrix(signs)).absolute.tolist(),
        )
        for i, j in np.ndindex(len(signs), len(signs)):
            if counts[i][j]:
                assert abs(result.positive[i + 1, j + 1] - (effects[:, i, j] > 0).mean()) < 0.1
            assert result.zero[i + 1, j + 1] == (0 if counts[i][j] else 1)


@pytest.mark.parametrize("seed", range(12))
def test_zeros_stay_exact_as_links_come_and_go(seed):
    signs = np.array(random_signs(seed, 3, 5))
    np.fill_diagonal(signs, -1)
    sure = la.Model.from_matrix(signs)
    model = la.Model(
        sure.variables, [la.Link(k.source, k.target, k.sign, uncertain=True) for k in sure.links]
    )
    draws, stable = plain_draws(
        signs, 20_000, np.random.default_rng(seed).random((20_000, *signs.shape)) < 0.7
    )
    absent = (np.abs(np.linalg.inv(draws[stable])) < 1e-11).mean(axis=0)
    result = la.simulate(model, draws=1500, chance=0.7)
    assert all(
        near(result.zero[i + 1, j + 1], absent[i, j], stable.sum()) for i, j in np.ndindex(*signs.shape)
    )


def test_a_cancellation_that_fixed_values_force_is_zero():
    model = la.parse("A -> B = 0.1\nB -> C = 3\nA -* C = 0.3\nB -* B = 1\nself-limit: all")
    assert la.simulate(model, draws=50, strengths=True).zero["C", "A"] == 1
    assert la.simulate(la.parse(TWO_PATHS + "assume: a[2,1] = a[3,1]"), draws=50).zero["C", "A"] == 1


def test_eigenvalues_on_the_axis_are_not_stable():
    result = la.simulate(example("neutral-3"), draws=200)
    assert (result.unstable, result.draws, result.positive[1, 1]) == (1, 0, None)
    assert result.criteria.hurwitz[1] == result.criteria.unstable == 1
    # This one is stable at other strengths, so no proof stops the draws.
    on_the_axis = la.simulate(example("jeffries-5"), draws=20, distribution=0.3, budget=1e-4)
    assert (on_the_axis.unstable, on_the_axis.complete) == (1, False)
    assert "0 of 20 stable draws" in on_the_axis.shortfall
    assert "--budget" not in on_the_axis.shortfall


@pytest.mark.parametrize(
    ("size", "density", "decades"), [(5, 0.6, 6), (13, 0.3, 2), (24, 0.1, 2), (40, 0.06, 4), (40, 0.5, 1)]
)
def test_the_screen_never_contradicts_the_eigenvalues(size, density, decades):
    rng = np.random.default_rng(size)
    signs = rng.choice([1, -1], (size, size)) * (rng.random((size, size)) < density)
    np.fill_diagonal(signs, -1)
    matrices = signs * 10 ** rng.uniform(-decades, 0, (300, size, size))
    growth = np.linalg.eigvals(matrices).real.max(axis=1)
    moved = rng.choice([1, -1], 300) * 10 ** rng.uniform(-8, -1, 300)
    matrices -= (growth - moved)[:, None, None] * np.eye(size)
    rows, columns = map(np.ascontiguousarray, np.nonzero(signs))
    verdicts = screen(size, rows, columns, np.ascontiguousarray(matrices[:, rows, columns]), 1e-5)
    assert (verdicts * moved <= 0).all()
    assert (verdicts[np.abs(moved) > 1e-3] != 0).all()


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ("", 0.5),
        ("draw a[2,1]: 0.5\ndraw a[3,1]: 0 to 2", 0.25),
        ("draw a[2,1]: 0.1\ndraw a[3,1]: log-uniform 0.001 to 1", 2 / 3),
        ("draw a[2,1]: beta 2, 5\ndraw a[3,1]: 0.3", stats.beta(2, 5).sf(0.3)),
        ("assume: a[2,1] > a[3,1]", 1),
        ("draw a[2,1], a[3,1]: 0 to 1\nassume: a[2,1] > 0.5 a[3,1]", 2 / 3),
    ],
)
def test_distributions_and_assumptions_give_their_known_shares(lines, expected):
    assert near(la.simulate(la.parse(TWO_PATHS + lines), draws=4000).positive["C", "A"], expected)


@pytest.mark.parametrize(
    ("lines", "both"),
    [
        ("", 0.25),
        ("chance: 0.8", 0.64),
        ("chance: random", 1 / 3),
        ("group g: a[2,1], a[3,2]\nchance g: 0.3", 0.3),
    ],
)
def test_uncertain_links_come_singly_in_groups_or_by_one_chance(lines, both):
    assert near(
        la.simulate(la.parse(f"A --> B\nB ---> C\nself-limit: all\n{lines}"), draws=4000).positive["C", "A"],
        both,
    )


def test_both_heads_of_a_line_come_together_and_unknown_signs_split():
    result = la.simulate(la.parse("A *--> B\nB -<> C\nself-limit: all"), draws=4000)
    assert result.positive["B", "A"] == result.negative["A", "B"]
    assert near(result.positive["C", "B"], 0.5)
    assert near(result.links[-1].positive, 0.5)


def test_observations_follow_bayes_rule():
    text = "A --> B\nA --> C\nB -> D\nC -> D\nself-limit: all\npress p: +A\nobserve p: +D, +A\n"
    result = la.simulate(la.parse(text), draws=8000)
    assert near(result.agreeing, 3 / 4)
    assert [
        (r.variable, near(r.share, share)) for r, share in zip(result.rejections, (0.25, 0), strict=True)
    ] == [("D", True), ("A", True)]
    assert near(result.links[0].present, 2 / 3)
    assert near(result.scenarios["p"]["B", "positive"], 2 / 3)
    assert near(result.unconditional.positive["B", "A"], 1 / 2)
    nothing = la.simulate(la.parse(text), draws=8000, observe={"p": {"B": 0}})
    assert near(nothing.agreeing, 1 / 4)


def test_models_are_compared_on_the_same_observations():
    direct = la.parse("title: direct\nA -> B\nself-limit: all\npress p: +A\nobserve p: +B")
    maybe, against = (
        la.parse(f"title: {t}\nA {arrow} B\nself-limit: all") for t, arrow in (("maybe", "-->"), ("no", "-*"))
    )
    result = la.compare([direct, maybe, against], draws=4000)
    factor = result.bayes_factors["maybe"]
    assert factor.low < factor.value < factor.high
    assert factor.value == pytest.approx(0.5, abs=0.03)
    assert result.bayes_factors["no"].value == 0
    opposed = la.compare({"up": la.parse("A -> B\nself-limit: all"), "down": against}, draws=200)
    assert [(d.of, d.to, d.outcomes) for d in opposed.differences] == [("B", "A", ("increases", "decreases"))]
    assert (opposed.indicators[0].variable, opposed.indicators[0].to, opposed.indicators[0].bits) == (
        "B",
        "A",
        1,
    )


def test_an_indicator_tells_presses_apart():
    result = la.simulate(la.parse("A *-> B\nself-limit: all"), draws=100)
    assert [(item.variable, item.bits) for item in la.indicators(result)] == [("A", 1), ("B", 0)]


def test_leaving_a_link_out_finds_what_rests_on_it():
    model = la.parse("A -> B\nB -* C\nself-limit: all")
    found = {omission.link: omission for omission in la.leave_one_out(model, draws=100)}
    lost = found[model.link("A", "B")]
    assert set(lost.net_changes) == {(d.of, d.to) for d in lost.differences} == {("B", "A"), ("C", "A")}
    assert found[model.link("A", "A")].unstable == 1


def test_r_squared_matches_numpy():
    signs, adjoint = (PUBLISHED["plankton"][key] for key in ("signs", "adjoint"))
    draws, stable = plain_draws(signs, 4000)
    fits = np.array(
        [
            np.corrcoef(np.ravel(adjoint), effects.ravel())[0, 1] ** 2
            for effects in np.linalg.inv(draws[stable])
        ]
    )
    result = la.simulate(example("plankton"))
    assert result.r_squared == pytest.approx(fits.mean(), abs=0.02)
    weakest = np.where(draws != 0, np.abs(draws), 9)[stable].min(axis=(1, 2))
    for fit in result.fit_by_weakest[:10]:
        assert fit.r_squared == pytest.approx(
            fits[(fit.start <= weakest) & (weakest < fit.end)].mean(), abs=0.08
        )
    assert la.simulate(example("plankton"), draws=20, distribution=2).r_squared == pytest.approx(1)


@pytest.mark.parametrize(("count", "draws"), [(0, 10), (3, 17), (500, 1000), (40, 40)])
def test_intervals_are_wilsons(count, draws):
    expected = stats.binomtest(count, draws).proportion_ci(method="wilson")
    assert (share(count, draws).low, share(count, draws).high) == pytest.approx(tuple(expected))


def test_a_seed_gives_one_result_on_any_executor():
    model = example("kelp-forest")
    expected = la.simulate(model, draws=1100, seed=3).positive
    assert la.simulate(model, draws=1100, seed=4).positive != expected
    for executor in (ThreadPoolExecutor(1), ProcessPoolExecutor(2, get_context("spawn"))):
        with executor:
            assert la.simulate(model, draws=1100, seed=3, executor=executor).positive == expected


def test_a_dask_cluster_gives_the_same_results(capsys):
    distributed = pytest.importorskip("distributed")
    arguments = [
        str(ROOT / "examples" / "plankton.txt"),
        "--json",
        "--sections",
        "simulation",
        "--draws",
        "600",
    ]
    assert main(arguments) == 0
    expected = json.loads(capsys.readouterr().out)
    with distributed.LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as cluster:
        assert main([*arguments, "--scheduler", cluster.scheduler_address]) == 0
        assert json.loads(capsys.readouterr().out) == expected
        with cluster.get_client() as client, la.workers(client.get_executor()):
            with distributed.get_task_stream(client) as stream:
                assert dense.cofactor_permanents(masks([[1] * 14] * 14))[0][0] == math.factorial(13)
            assert stream.data


def test_assumptions_that_the_distributions_cannot_meet_are_refused():
    with pytest.raises(la.QueryError, match="meets the assumptions"):
        la.simulate(example("omnivory"), assume="a[1,1] > 5")


def test_draws_whose_absent_links_leave_no_feedback_are_unstable():
    # A chain limited at its base is stable at all strengths, and only if both of its pairs are present.
    result = la.simulate(la.parse("A -* A\nA *--> B\nB *--> C"), 2000)
    assert float(result.unstable) == pytest.approx(0.75, abs=0.02)


def test_fixed_strengths_on_the_boundary_are_not_tried_until_the_budget_ends():
    result = la.simulate(la.Model.from_matrix([[2, -3], [3, -2]]), 100, strengths=True)
    assert (float(result.unstable), result.unstable.draws) == (1, 100)
