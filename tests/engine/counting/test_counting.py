import itertools
import math
import random

import numpy as np
import pytest
import reference
from reference import SHARED, chain, masks, needs_shared

import loopanalysis as la
from loopanalysis.engine.counting import dense, estimate, hurwitz, sweep


def random_dense(size, density, seed):
    rng = random.Random(seed)
    return [
        [-1 if i == j else rng.choice([1, -1]) * (rng.random() < density) for j in range(size)]
        for i in range(size)
    ]


def by_sweep(count, matrix):
    return count(matrix, range(len(matrix)), sweep.Allowance(math.inf))


def test_the_dense_kernel_matches_brute_force():
    signs = random_dense(7, 0.6, 0)
    assert dense.cofactor_permanents(masks(signs)) == np.transpose(reference.term_counts(signs)).tolist()
    assert dense.level_permanents(masks(signs)) == reference.coefficients(signs, reference.permanent)


@pytest.mark.parametrize(("size", "density"), [(6, 0.5), (11, 0.2), (13, 0.9), (19, 0.2), (20, 0.15)])
def test_the_dense_kernel_and_the_sweep_agree(size, density):
    matrix = masks(random_dense(size, density, size))
    assert dense.cofactor_permanents(matrix) == by_sweep(sweep.cofactor_permanents, matrix)
    assert dense.level_permanents(matrix) == by_sweep(sweep.level_permanents, matrix)


def test_a_full_model_is_exact_past_64_bits():
    model = la.Model.from_matrix([[-1] * 22] * 22)
    assert set(itertools.chain(*la.predictions(model).absolute.tolist())) == {math.factorial(21)}
    assert [level.absolute for level in la.stability(model).feedback] == [
        math.perm(22, k) for k in range(1, 23)
    ]


def test_a_long_chain_counts_in_fibonacci_numbers():
    fibonacci = [1, 1]
    while len(fibonacci) <= 150:
        fibonacci.append(fibonacci[-1] + fibonacci[-2])
    model = la.Model.from_matrix(chain(150))
    counts = la.predictions(model).absolute
    assert all(
        counts[i, j] == fibonacci[j - 1] * fibonacci[150 - i]
        for i in range(1, 151, 7)
        for j in range(1, i + 1)
    )
    assert la.feedback(model, 150).absolute == fibonacci[150]


@pytest.mark.parametrize("seed", range(300))
def test_routh_table_survives_zero_pivots(seed):
    rng = random.Random(seed)
    c = [1, *(rng.randint(-1, 2) for _ in range(rng.randint(1, 8)))]
    expected = [reference.determinant(reference.hurwitz_matrix(c, order)) for order in range(1, len(c))]
    assert hurwitz.determinants(c) == expected


def test_estimates_cover_the_exact_counts():
    covered = []
    for seed in range(12):
        matrix = masks(random_dense(10, 0.4 + seed / 30, seed))
        exact = by_sweep(sweep.cofactor_permanents, matrix)
        batches = estimate.batches(matrix, seed)
        for row, column in itertools.product(range(10), repeat=2):
            _, low, high = estimate.interval([cofactors[row][column] for cofactors, _ in batches])
            covered.append(low <= exact[row][column] <= high)
            assert high <= 1.25 * low + 2
    assert np.mean(covered) > 0.9


@pytest.mark.parametrize("tail", [0, -1])
def test_past_the_budget_counts_are_marked_estimates(tail):
    core = random_dense(15, 0.7, 1)
    signs = [*([*row, 0] for row in core), [1, *[0] * 14, tail]]
    exact = la.predictions(la.Model.from_matrix(signs))
    model = la.Model.from_matrix(signs)
    guess = la.predictions(model, budget=0)
    assert exact.exact
    assert not guess.exact
    assert "estimated" in repr(guess.weights)
    assert guess.adjoint == exact.adjoint
    np.testing.assert_allclose(np.array(guess.absolute), np.array(exact.absolute), rtol=0.2)
    low, high = map(np.array, guess.weights_interval)
    assert ((low <= np.array(guess.weights)) & (np.array(guess.weights) <= high)).all()
    result = la.stability(model, budget=0)
    assert not result.exact
    assert [level.absolute for level in result.feedback] == [None] * 16
    assert [level.net for level in result.feedback] == np.round(-np.poly(signs)[1:]).tolist()
    assert "--budget" in result.left_out


def test_a_matrix_without_a_determinant_is_estimated_too():
    signs = random_dense(10, 0.9, 2)
    for row in (0, 1):
        signs[row] = [0] * 9 + [1]
    exact = by_sweep(sweep.cofactor_permanents, masks(signs))
    mean = np.mean([cofactors for cofactors, _ in estimate.batches(masks(signs))], axis=0)
    np.testing.assert_allclose(mean, exact, rtol=0.15)


def test_huge_entries_list_lazily_and_refuse_to_expand():
    entry = la.response(la.Model.from_matrix(random_dense(45, 0.5, 3)), of=2, to=40)
    assert len({cycle.expr for cycle in itertools.islice(entry.cycles(), 20)}) == 20
    assert len(next(entry.paths()).path) <= 3
    with pytest.raises(la.TooLargeError, match=r"at least .* terms.*\.cycles\(\)"):
        _ = entry.expr


def test_a_huge_entry_of_one_sign_has_a_trivial_condition():
    entry = la.response(la.Model.from_matrix(chain(80)), of=2, to=1)
    with pytest.raises(la.TooLargeError, match=r"1\.45e16 terms"):  # the 79th Fibonacci number
        _ = entry.expr
    assert entry.condition().expr == True  # noqa: E712
    assert list(entry.cycles(sign=-1)) == []


def test_no_dead_end_is_explored():
    # Only the direct path leaves a complement that loops can cover; there are 10^17 others to avoid.
    size = 23
    signs = np.zeros((size, size), dtype=int)
    signs[2:22, 2:22] = -1
    signs[2:22, 0] = signs[1, 0] = signs[22, 2] = signs[2, 22] = signs[1, 2] = 1
    entry = la.response(la.Model.from_matrix(signs), of=2, to=1)
    assert [path.path for path in entry.paths()] == [("1", "2")]


@needs_shared
@pytest.mark.parametrize("name", ["macquarie", "georges-bank", "wap-spatial", "summer-flounder"])
def test_field_models_meet_laplace_expansion(name):
    signs = np.loadtxt(SHARED / "field-models" / "signs" / f"{name}.txt", dtype=int)
    model = la.Model.from_matrix(signs)
    counts = np.array(la.predictions(model).absolute.tolist(), dtype=object)
    assert set(np.diag(np.abs(signs).astype(object) @ counts)) == {la.feedback(model, len(signs)).absolute}
