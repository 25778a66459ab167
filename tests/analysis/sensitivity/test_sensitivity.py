"""The values of Koslicki and Novak (2017), and stepping through errors in exact arithmetic."""

import math
import random
from fractions import Fraction

import numpy as np
import pytest
import scipy.stats
import sympy
from reference import adjoint, coefficients, determinant, example, hurwitz_matrix, random_signs

import loopanalysis as la

IGP = [[-0.237, -1, 0, 0], [0.1, -0.015, -1, -1], [0, 0.1, -0.015, -1], [0, 0.045, 0.1, -0.015]]
CHAIN = [[-0.237, -1, 0, 0], [0.1, -0.015, -1, 0], [0, 0.1, -0.015, -1], [0, 0, 0.1, -0.015]]


def analysed(rows):
    return la.sensitivity(la.Model.from_matrix(rows))


def exact(rows):
    return [[Fraction(str(value)) for value in row] for row in rows]


def is_stable(rows):
    c = coefficients(rows)
    return all(determinant(hurwitz_matrix(c, k)) > 0 for k in range(1, len(rows) + 1))


def with_errors(rows, errors):
    return [[value + errors.get((i, j), 0) for j, value in enumerate(row)] for i, row in enumerate(rows)]


def signs(rows):
    side = determinant([[-value for value in row] for row in rows])
    return [[(value * side > 0) - (value * side < 0) for value in row] for row in adjoint(rows)]


def switched(rows, errors):
    before, after, places = signs(rows), signs(with_errors(rows, errors)), range(len(rows))
    return {(str(i + 1), str(j + 1)) for i in places for j in places if before[i][j] != after[i][j]}


def random_stable(seed):
    """Halves of small whole numbers, so that cancelling terms and steps that coincide turn up."""
    rng = random.Random(seed)
    while True:
        rows = random_signs(rng.random(), smallest=2, largest=4)
        rows = [[Fraction(sign * rng.choice([1, 4, 4, 6]), 2) for sign in row] for row in rows]
        if is_stable(rows):
            return rows


def test_the_example_is_the_papers_matrix():
    assert la.direct_effects(example("intraguild-predation")).tolist() == exact(IGP)


def test_which_entries_switch():
    assert analysed(IGP)["a[4,2]"].switched(-0.04) == (("1", "1"), ("4", "3"))


@pytest.mark.parametrize(
    ("link", "interval", "steps", "expected"),
    [
        ("a[4,3]", (-0.0204257, 0.6344801), [0.00298875, 0.272362], 0.081),
        ("a[2,3]", (-0.2521242, 1), [0.0290202, 0.720037, 0.985], 0.052),
    ],
)
def test_published_intervals_steps_and_expected_shares(link, interval, steps, expected):
    result = analysed(IGP)
    assert result[link].interval == pytest.approx(interval, abs=6e-8)
    assert list(map(float, result[link].steps)) == pytest.approx(steps, rel=2e-6)
    assert result.expected("normal").by_link[int(link[2]), int(link[4])] == pytest.approx(expected, abs=5e-4)


def test_rational_ends_and_steps_are_exact():
    link = analysed(IGP)["a[2,3]"]
    assert (link.ends[1].exact, link.ends[1].cause) == (1, "sign")
    assert link.steps[-1].epsilon == Fraction(985, 1000)


@pytest.mark.parametrize(
    ("rows", "limiting", "mrs", "ss"), [(IGP, 0.427, 1.628, 0.370), (CHAIN, 0, 3.527, 0)]
)
def test_published_measures(rows, limiting, mrs, ss):
    result = analysed(rows)
    assert (result.limiting_switches, result.mrs) == pytest.approx((limiting, mrs), abs=5e-4)
    found = result.sign_sensitivity("uniform 0.005", draws=20_000).ss
    assert found.low - 0.002 <= ss <= found.high + 0.002
    assert found.high - found.low < 0.015


def test_nothing_switches_in_a_chain():
    result = analysed(CHAIN)
    assert result.is_chain
    assert not analysed(IGP).is_chain
    assert [link.steps for link in result.links] == [()] * 10
    assert result.expected().share == result.sign_sensitivity("log-normal 2", draws=500).ss == 0


@pytest.mark.parametrize("seed", range(60))
def test_intervals_steps_and_limits_match_exact_stepping(seed):
    rows = random_stable(seed)
    tiny = Fraction(1, 10**12)
    for link in analysed(rows).links:
        cell = int(link.link.target) - 1, int(link.link.source) - 1

        def admissible(error, cell=cell, link=link):
            return (link.strength + error) * link.strength > 0 and is_stable(with_errors(rows, {cell: error}))

        for side, end in zip((-1, 1), link.ends, strict=True):
            reach = end.low if end else side * Fraction(10**6)
            assert all(admissible(reach * k / 7) for k in range(7))
            assert admissible(reach - side * tiny)
            assert not end or not admissible(reach + side * tiny if end.exact is None else end.exact)
            near_steps = [step.epsilon + nudge for step in link.steps for nudge in (-tiny, 0, tiny)]
            for error in (e for e in (side * tiny, reach - side * tiny, *near_steps) if e * side > 0):
                passed = [step for step in link.steps if 0 <= step.epsilon * side <= error * side]
                expected = switched(rows, {cell: error})
                assert {entry for step in passed for entry in step.predictions} == expected
                assert set(link.switched(error)) == expected
                assert max((step.switches for step in passed), default=0) == len(expected)
        assert link.limiting_count == len(switched(rows, {cell: link.strength * 10**9}))


@pytest.mark.parametrize("errors", ["uniform", "normal", "beta 2, 5", "log-normal 0.7", "scipy"])
def test_expected_shares_match_integration(errors):
    result = analysed(IGP)
    link = result["a[4,3]"]
    low, high = link.interval
    law = {
        "uniform": scipy.stats.uniform(low, high - low),
        "normal": scipy.stats.norm(0, (high - low) / 2),
        "beta 2, 5": scipy.stats.beta(2, 5, low, high - low),
        "log-normal 0.7": scipy.stats.lognorm(0.7, -0.1, 0.1),
        "scipy": scipy.stats.t(3, scale=0.2),
    }[errors]
    grid = np.linspace(low, high, 40_001)[1:-1]
    stack = np.tile(np.array(IGP), (len(grid), 1, 1))
    stack[:, 3, 2] += grid
    shares = (np.sign(np.linalg.inv(stack)) != np.sign(np.linalg.inv(IGP))).mean(axis=(1, 2))
    found = result.expected(law if errors == "scipy" else errors)
    assert found.by_link[4, 3] == pytest.approx(np.average(shares, weights=law.pdf(grid)), abs=5e-5)
    assert np.mean(found.by_prediction) == pytest.approx(found.share)


def test_structural_zeros_stay_zeros_and_unbounded_links_are_set_apart():
    result = analysed([[-2, 0], [3, -4]])
    assert result.signs.tolist() == [[1, 0], [1, 1]]
    assert [(link.source, link.target) for link in result.unbounded] == [("1", "2")]
    # C = -[[1/2, 0], [3/8, 1/4]], and the two self-effects give 7/9 and 5/9.
    assert result.exact_mrs == Fraction(2, 3)
    assert result["a[2,1]"].interval == (-3, math.inf)
    assert result.expected("uniform").share == result.sign_sensitivity(draws=200).ss == 0
    assert "cut at an error of 10 times" in result.expected("uniform").note


def test_spectral_bounds_enclose_the_moves():
    rows = np.array([[-2, 0.5, -1], [1, -3, 0.25], [0.7, -1, -2]])
    moves = [
        np.linalg.inv(rows + 1e9 * np.eye(3)[:, [i]] * np.eye(3)[j]) - np.linalg.inv(rows)
        for i in range(3)
        for j in range(3)
    ]
    bounds = analysed(rows).spectral
    assert bounds.total == pytest.approx(sum(np.linalg.norm(move, 2) ** 2 for move in moves), rel=1e-5)
    assert bounds.lower <= bounds.total <= bounds.upper
    assert analysed(IGP).spectral.lower is None


@pytest.mark.parametrize("seed", range(20))
def test_the_region_of_two_links_matches_exact_inverses(seed):
    rows, rng = exact(IGP) if seed < 4 else random_stable(seed), random.Random(seed)
    result = analysed(rows)
    links = rng.sample(result.links, 2)
    of, to = (str(rng.randint(1, len(rows))) for _ in range(2))
    region = result.region(*(link.link for link in links), of=of, to=to)
    for _ in range(15):
        errors = [Fraction(rng.randint(-200, 200), 97) for _ in links]
        cells = {
            (int(k.link.target) - 1, int(k.link.source) - 1): e for k, e in zip(links, errors, strict=True)
        }
        expected = (of, to) in switched(rows, cells)
        assert region.switches(*errors) == expected
        assert bool(sympy.S(region.expr).subs(zip(region.symbols, errors, strict=True))) == expected


@pytest.mark.parametrize("call", [la.sensitivity, la.net_effects])
@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("A *-> B\nself-limit: all", "only signs"),
        ("A *-> B = 1, 2\nself-limit: A", "no strength: A on itself"),
        ("A -> A = 0.25", "eigenvalue 0.25"),
        ("A *-> B = 1, 4", "eigenvalues 0 ± 2i"),
        ("matrix:\n-2 2\n2 -2", "singular"),
    ],
)
def test_a_model_that_cannot_be_analysed_is_told_why(call, text, message):
    with pytest.raises(la.QueryError, match=message):
        call(la.parse(text))


@pytest.mark.parametrize("errors", ["gamma", "normal -1", "beta 2", "log-normal 5%", 3, scipy.stats.t])
def test_a_bad_distribution_is_refused(errors):
    with pytest.raises(la.QueryError, match="distribution"):
        analysed(IGP).expected(errors)
