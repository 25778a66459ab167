"""Expected values are those of Novak et al., closed forms, or a plain integration by another solver."""

import math

import numpy as np
import pytest
from reference import ROOT
from scipy.integrate import solve_ivp

import loopanalysis as la

LOGISTIC = "dN/dt = r*N*(1 - N/K)\nparameters: r = 1, K = 1"
GRAZING = """
dN/dt = N*(1 - N/K) - N*P/(1 + N)
dP/dt = N*P/(1 + N) - P/2
parameters: K = 2
"""


def example(name):
    return la.load(ROOT / "examples" / f"{name}.txt")


@pytest.mark.parametrize(
    ("model", "change", "final", "extinct"),
    [
        ("equations", {"parameters": {"r1": 0.19}}, [0.1059, 0.1287, 0.0833, 0.0334], ()),
        ("equations", {"press": "enrichment"}, [0.1059, 0.1287, 0.0833, 0.0334], ()),
        ("enriched", {"parameters": {"r1": 0.05}}, [0.0732, 0.0081, 0.0530, 0.0939], ()),
        ("enriched", {"parameters": {"r1": 0.02}}, [0.0302, 0, 0.0491, 0.1019], ("N2",)),
        ("enriched", {"remove": ["N1"]}, [0, 0, 0.0476, 0.1048], ("N1", "N2")),
    ],
)
def test_the_figures_of_novak_et_al(model, change, final, extinct):
    run = la.time_series(example(f"four-species-{model}"), **change)
    assert list(run.final.values()) == pytest.approx(final, abs=5e-5)
    assert (run.outcome, run.extinct, run.predicted.void) == ("settled", extinct, bool(extinct))
    if not extinct:  # the prediction is exact for these equations
        assert run.predicted.abundances == pytest.approx(run.final)


def test_the_course_is_the_logistic_curve():
    run = la.time_series(la.parse(LOGISTIC), {"K": 5, "r": 2})
    assert run.abundances["N"] == pytest.approx(5 / (1 + 4 * np.exp(-2 * run.times)), rel=1e-6)
    frame = run.to_pandas()
    assert list(frame.index) == list(run.times) and list(frame["N"]) == list(run.abundances["N"])


@pytest.mark.parametrize(("kind", "final"), [("interaction", 0.84), ("jacobian", 0.8)])
def test_each_kind_of_press(kind, final):
    """1 - N = 0.16, and N (1 - N) = 0.16."""
    run = la.time_series(la.parse(LOGISTIC), press={"N": -0.16}, kind=kind)
    assert run.final["N"] == pytest.approx(final) and run.predicted.abundances["N"] == pytest.approx(0.84)


def test_a_steady_decline_has_points_enough_to_draw_it():
    run = la.time_series(la.parse("dN/dt = N*(3 - N - P)\ndP/dt = P*(N - 1)"), remove="N")
    times = np.linspace(0, 10, 50)
    assert np.interp(times, run.times, run.abundances["P"]) == pytest.approx(2 * np.exp(-times), abs=0.02)


def test_a_fixed_catch_ends_in_finite_time():
    """dN/dt = -(N - 1/2)² - 1/4 takes π to go from 1 to 0."""
    run = la.time_series(la.parse(LOGISTIC), press={"N": -0.5}, kind="jacobian")
    assert run.extinct == ("N",) and run.times[-1] == pytest.approx(math.pi, rel=1e-5)


def test_enrichment_past_the_hopf_point_cycles():
    """That point is K = 3. Before it, only the predator gains."""
    calm = la.time_series(la.parse(GRAZING), {"K": 2.2})
    assert calm.outcome == "settled" and calm.final == pytest.approx({"N": 1, "P": 2 * (1 - 1 / 2.2)})
    assert calm.predicted.kind == "jacobian"
    run = la.time_series(la.parse(GRAZING), {"K": 5})
    assert run.outcome == "cycles" and "cycles" in run.note and not run.extinct

    def rates(_, x):
        eaten = x[0] * x[1] / (1 + x[0])
        return [x[0] * (1 - x[0] / 5) - eaten, eaten - x[1] / 2]

    start = list(run.final.values())
    assert solve_ivp(rates, (0, run.period), start, rtol=1e-9, atol=1e-12).y[:, -1] == pytest.approx(
        start, rel=1e-3
    )


@pytest.mark.parametrize("a", [0, -1])
def test_growth_without_bound(a):
    run = la.time_series(la.parse("dN/dt = N*(1 - a*N)\nparameters: a = 1"), {"a": a})
    assert run.outcome == "unbounded" and "without bound" in run.note


@pytest.mark.parametrize("capacity", [1e-11, 1e12])
def test_a_far_equilibrium_is_neither_extinction_nor_explosion(capacity):
    run = la.time_series(la.parse(LOGISTIC), {"K": capacity})
    assert run.outcome == "settled" and run.final["N"] == pytest.approx(capacity, rel=1e-6, abs=0)


def test_a_saddle_is_not_called_settled():
    rivals = la.parse("dN/dt = N*(1 - N - a*P)\ndP/dt = P*(1 - P - a*N)\nparameters: a = 0.5")
    run = la.time_series(rivals, {"a": 2})
    # Rounding may tip the tie, and one rival then wins.
    assert len(run.extinct) == 1 or (run.outcome == "unsettled" and "not stable" in run.note)


def test_a_spent_budget_is_told():
    run = la.time_series(la.parse(GRAZING), {"K": 2.9}, budget=0.02)
    assert run.outcome == "unsettled" and "has not settled" in run.note and "budget" in run.note


def test_stages_die_out_together():
    stages = la.parse("dJ/dt = b*A - 2*J\ndA/dt = J - A - A^2\nparameters: b = 4")
    assert la.time_series(stages, {"b": 1}).extinct == ("J", "A")


def test_rates_a_million_times_apart():
    stiff = la.parse("dN/dt = 1000000*N*(r - N - P)\ndP/dt = P*(N - 1)\nparameters: r = 3")
    assert la.time_series(stiff, {"r": 4}, budget=0.5).final == pytest.approx({"N": 1, "P": 3})


@pytest.mark.parametrize(
    ("text", "change", "message"),
    [
        (LOGISTIC, {"parameters": {"q": 1}}, "no parameter 'q'; the parameters are r and K"),
        (LOGISTIC, {"parameters": {"N": 1}}, "is a variable"),
        (LOGISTIC, {"parameters": {"K": math.nan}}, "the value of 'K'"),
        (LOGISTIC, {"parameters": {"K": 0}}, "dN/dt has no finite value"),
        (LOGISTIC, {"remove": "M"}, "no variable 'M'"),
        (LOGISTIC, {"press": "N", "kind": "alpha"}, "kind of press"),
        ("dN/dt = N*(r - N)\nparameters: r", {}, "none for r"),
        ("dN/dt = N*(1 - N - P)\ndP/dt = P*(1 - P/N)", {"remove": "N"}, "with N removed, dP/dt"),
        ("A *-> B", {}, "equations"),
    ],
)
def test_bad_input(text, change, message):
    with pytest.raises(la.QueryError, match=message):
        la.time_series(la.parse(text), **change)


def test_mutualists_at_the_threshold_grow_without_bound():
    pair = la.parse("dA/dt = A*(1 - A + b*B)\ndB/dt = B*(1 - B + b*A)\nparameters: b = 0.5")
    assert la.time_series(pair, {"b": 1}).outcome == "unbounded"  # A = B = 2 exp(t)


def test_a_rival_at_the_threshold_of_exclusion_is_lost():
    rivals = la.parse("dA/dt = A*(1 - A - a*B)\ndB/dt = B*(1 - B - A/2)\nparameters: a = 0.5")
    run = la.time_series(rivals, {"a": 1})
    assert run.extinct == ("A",) and run.final["B"] == pytest.approx(1)


def test_the_greatest_sustainable_catch_is_not_called_stable():
    stock = la.parse("dN/dt = N*(1 - N/10) - H\nparameters: H = 1.6\nequilibrium: N = 8")
    run = la.time_series(stock, {"H": 2.5})
    assert run.outcome == "unsettled" and run.final["N"] == pytest.approx(5, rel=1e-4)


def test_an_equilibrium_that_a_lost_disease_could_invade_says_so():
    text = "dS/dt = m - b*S*I - m*S\ndI/dt = b*S*I - (g + m)*I\nparameters: m = 0.02, b = 500, g = 50"
    assert "stable only without I" in la.time_series(la.parse(text), {"b": 100}).note


@pytest.mark.parametrize("capacity", [3, 7.3, 10])
def test_gompertz_growth(capacity):
    run = la.time_series(la.parse(f"dN/dt = N*log(K/N)\nparameters: K = {capacity}"), {"K": 5})
    assert (run.before["N"], run.final["N"]) == pytest.approx((capacity, 5))


def test_a_variable_emptied_by_a_fixed_loss_returns_when_its_inflow_outweighs_it():
    model = la.parse("dA/dt = A*(1 - A/K)\ndB/dt = A - 5*B - h\nparameters: K = 1, h = 0")
    run = la.time_series(model, {"K": 10, "h": 3})
    assert run.outcome == "settled" and run.extinct == ()
    assert run.final == pytest.approx({"A": 10, "B": (10 - 3) / 5})
    # A is logistic from 1, and passes h = 3 at time log(27 / 7).
    assert run.times[run.abundances["B"] == 0].max() == pytest.approx(math.log(27 / 7), rel=1e-4)
    assert la.time_series(model, {"K": 2, "h": 3}).extinct == ("B",)


def test_a_return_is_said_to_be_possible_only_where_it_was_tested():
    model = la.parse("dR/dt = 2 - l*R - R*A\ndA/dt = A*(R - 1 - Z)\ndZ/dt = Z*(A - 0.5)\nparameters: l = 0.5")
    run = la.time_series(model, {"l": 0}, remove="A")  # Z then falls at 0.5 a head, for ever
    assert run.outcome == "unbounded" and "Z" in run.extinct
    assert "might be able to return" not in run.note
