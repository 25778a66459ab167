"""The stable draws themselves, against NumPy's inverse and eigenvalues."""

import numpy as np
import pytest
from reference import ROOT

import loopanalysis as la

OMNIVORY = la.Model.from_matrix([[-1, -1, -1], [1, 0, -1], [1, 1, 0]])


def matrices(found):
    """Over all nodes, with inputs and outputs limiting themselves at 1."""
    model = found.simulation.model
    built = np.zeros((len(found), len(model.nodes), len(model.nodes)))
    for link, values in zip(found.links, found.strengths.T, strict=True):
        built[:, model.nodes.index(link.target), model.nodes.index(link.source)] = (link.sign or 1) * values
    for k in range(len(model.variables), len(model.nodes)):
        built[:, k, k] = -1
    return built


@pytest.mark.parametrize(
    "model",
    [
        OMNIVORY,
        la.parse("A *-> B\nB --> C\nC -<> A\nself-limit: all"),
        la.parse("inputs: Rain\noutputs: Yield\nRain -> A\nA *-> B\nB -> Yield\nself-limit: all"),
    ],
)
def test_draws_are_stable_and_respond_as_the_inverse_says(model):
    found, size = la.draws(model, 600, seed=3), len(model.variables)
    built = matrices(found)
    rows, columns = ([model.nodes.index(name) for name in names] for names in (found.rows, found.columns))
    assert len(found) == 600 and found.shortfall is None
    assert np.array_equal(found.matrices, built[:, :size, :size])
    assert np.linalg.eigvals(found.matrices).real.max() < 0
    assert np.allclose(found.responses, -np.linalg.inv(built)[:, rows][:, :, columns])
    assert np.array_equal(np.sign(found.responses), found.signs)
    simulated = la.simulate(model, 600, seed=3)
    assert (found.responses > 0).mean(axis=0).tolist() == simulated.positive.tolist()
    assert (found.responses < 0).mean(axis=0).tolist() == simulated.negative.tolist()
    assert not np.array_equal(found.strengths, la.draws(model, 600, seed=4).strengths)


def test_priors_and_assumptions_hold_in_every_draw():
    found = la.draws(OMNIVORY, 200, distribution="0.2 to 0.5", self_effects=1, assume="a[1,2] > a[2,1]")
    frame = found.to_pandas()
    assert (frame["a[1, 1]"] == 1).all() and frame["a[3, 2]"].between(0.2, 0.5).all()
    assert (frame["a[1, 2]"] > frame["a[2, 1]"]).all()
    assert np.array_equal(frame["3 to 2"], found.responses[:, 2, 1])


def test_terms_that_cancel_give_exactly_zero():
    found = la.draws(OMNIVORY, 50, assume="a[1,1] a[3,2] = a[1,2] a[3,1]")
    assert not found.responses[:, 2, 1].any()


def test_observations_leave_draws_out_and_it_says_so():
    with pytest.warns(UserWarning, match="of the 400 stable draws agree"):
        found = la.draws(OMNIVORY, 400, press={"more": {2: 1}}, observe={"more": {3: 1}})
    every = la.draws(OMNIVORY, 400)
    assert np.array_equal(found.strengths, every.strengths[every.responses[:, 2, 1] > 0])
    kelp = la.load(ROOT / "examples" / "kelp-forest.txt")
    with pytest.warns(UserWarning, match="agree with the observations"):
        assert len(la.draws(kelp, 300)) == la.simulate(kelp, 300).kept


def test_without_stable_draws_the_arrays_are_empty():
    with pytest.warns(UserWarning, match="No system"):
        found = la.draws(la.parse("A *-> B"), 10)
    assert (found.responses.shape, found.matrices.shape) == ((0, 2, 2), (0, 2, 2))
    assert found.to_pandas().shape == (0, 6)
    with pytest.warns(UserWarning, match="fixed strengths are not stable"):
        assert not len(la.draws(la.Model.from_matrix([[-0.5, 2], [2, -0.5]]), 10, strengths=True))


def test_the_budget_can_stop_it_short():
    with pytest.warns(UserWarning, match="stopped at its budget"):
        assert 0 < len(la.draws(OMNIVORY, 500, budget=0)) < 500


@pytest.mark.parametrize(
    ("n", "error"), [(0, la.QueryError), ("9", la.QueryError), (10**9, la.TooLargeError)]
)
def test_a_bad_number_of_draws_is_refused(n, error):
    with pytest.raises(error):
        la.draws(OMNIVORY, n)
