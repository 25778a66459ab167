"""Every result that is a table or a ranking becomes a DataFrame that holds the result's own values."""

import pickle
import sys

import pytest

import loopanalysis as la

WEB = la.Model.from_matrix([[-1, -1, -1], [1, 0, -1], [1, 1, 0]], names=["A", "B", "C"])
CHAIN = WEB.without_links("A *-> C").with_links("C -* C")
OPEN = la.parse("inputs: Rain\noutputs: Yield\nRain -> A\nA *-> B\nB -> Yield\nself-limit: all")
KNOWN = la.Model.from_matrix([[-2, -1, -0.5], [1, -0.5, -1], [0.25, 1, -0.5]])
EQUATIONS = la.parse("dN/dt = N*(3 - N - P)\ndP/dt = P*(N - 1)")
SEEN = {"press": {"more": {"B": 1}}, "observe": {"more": {"C": 1}}}

# A result, its number of rows, a column, and the value that the result itself gives for that column's second row.
CASES = {
    "table": (lambda: la.net_effects(KNOWN), 3, "1", lambda r: r[2, 1]),
    "predictions": (lambda: la.predictions(WEB), 9, "net", lambda r: r.adjoint[1, 2]),
    "press": (lambda: la.press(WEB, "B"), 3, "weight", lambda r: r["B"].weight),
    "signs": (lambda: la.signs(CHAIN, 0), 9, "verdict", lambda r: r.verdicts[1, 2]),
    "decide_all": (lambda: la.decide_all(CHAIN), 3, "A", lambda r: r[2, 1]),
    "decide_stability": (lambda: la.decide_stability(CHAIN), 5, "verdict", lambda r: "always"),
    "stability": (lambda: la.stability(WEB), 6, "net", lambda r: r.feedback[1].net),
    "structure": (lambda: la.structural_sensitivity(WEB), 7, "absolute", lambda r: r.links[1].absolute),
    "life_expectancy": (lambda: la.life_expectancy(WEB), 9, "net", lambda r: r[1, 2].net),
    "correlations": (lambda: la.correlations(WEB, "A"), 9, "second", lambda r: "B"),
    "input_output": (lambda: la.input_output(OPEN), 5, "net", lambda r: r["B", "Rain"].net),
    "sign_chance": (lambda: la.sign_chance(WEB), 9, "mean", lambda r: r.mean[1, 2]),
    "loops": (lambda: la.loops(WEB), 6, "length", lambda r: r.first(2)[1].length),
    "paths": (lambda: la.paths(WEB, "A", "C"), 2, "net", lambda r: r.first(2)[1].net),
    "simulate": (lambda: la.simulate(WEB, 99, **SEEN), 12, "positive", lambda r: r.positive[1, 2]),
    "rejections": (
        lambda: la.simulate(WEB, 99, press={"more": "B"}, observe={"more": {"C": 1, "A": 1}}).rejections,
        *(2, "share", lambda r: r[1].share),
    ),
    "links": (
        lambda: la.simulate(CHAIN.with_links("A *--> C"), 99).links,
        2,
        "present",
        lambda r: r[1].present,
    ),
    "draws": (lambda: la.draws(WEB, 20), 20, "A to B", lambda r: r.responses[1, 0, 1]),
    "indicators": (lambda: la.indicators(la.simulate(WEB, 99)), 3, "bits", lambda r: r[1].bits),
    "compare": (lambda: la.compare([WEB, CHAIN], 99), 2, "Bayes factor", lambda r: 1),
    "compare.indicators": (lambda: la.compare([WEB, CHAIN], 99).indicators, 9, "to", lambda r: r[1].to),
    "leave_one_out": (lambda: la.leave_one_out(WEB, 0), 7, "net_changes", lambda r: r[1].net_changes),
    "what_to_measure": (lambda: la.what_to_measure(WEB), 28, "share", lambda r: r.links[1].share),
    "after_press": (lambda: la.after_press(EQUATIONS, "P"), 2, "after", lambda r: r["P"]),
    "self_effects": (lambda: la.scale_self_effects(KNOWN, 2), 9, "after", lambda r: r.after[1, 2]),
    "sensitivity": (lambda: la.sensitivity(KNOWN), 9, "entry", lambda r: r.links[1].strength),
    "expected": (lambda: la.sensitivity(KNOWN).expected(), 9, "chance", lambda r: r.by_prediction[1, 2]),
    "ss": (
        lambda: la.sensitivity(KNOWN).sign_sensitivity(draws=99),
        9,
        "share",
        lambda r: r.by_prediction[1, 2],
    ),
}


@pytest.mark.parametrize(("make", "rows", "column", "value"), CASES.values(), ids=CASES)
def test_a_result_becomes_a_frame(make, rows, column, value):
    result = make()
    frame, expected = result.to_pandas(), value(result)
    assert len(frame) == rows
    assert frame[column].iloc[1] == (float(expected) if hasattr(expected, "denominator") else expected)


def test_rankings_are_still_tuples():
    for ranking in (la.leave_one_out(WEB, 0), la.indicators(la.simulate(WEB, 99))):
        plain, copy = tuple(ranking), pickle.loads(pickle.dumps(ranking))
        assert isinstance(ranking, tuple) and ranking == plain == copy and repr(ranking) == repr(plain)
        assert copy.to_pandas().equals(ranking.to_pandas())


def test_an_empty_result_keeps_its_columns():
    assert list(la.loops(WEB, length=9).to_pandas()) == ["loop", "length", "sign"]
    assert "outcomes" in la.compare([CHAIN, CHAIN], 50).differences.to_pandas()
    assert "net" in la.input_output(WEB).to_pandas()
    assert "epsilon" in la.sensitivity(KNOWN).links[0].steps.to_pandas()


def test_a_frame_of_loops_says_when_there_are_more():
    with pytest.warns(UserWarning, match="more than these 2"):
        assert len(la.loops(WEB).to_pandas(2)) == 2


def test_without_pandas_the_error_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(la.LoopAnalysisError, match="pip install pandas"):
        la.predictions(WEB).to_pandas()
