"""Observations that refute a model, and those that settle more."""

import random
from dataclasses import replace

import numpy as np
import pytest
from reference import example, random_signs, stable_effects

import loopanalysis as la

FORK = "A -> B\nA -> C\nB -* C\nC -* D\nself-limit: all\npress up: +A\n"


def test_a_refuted_model_and_its_repairs():
    found = la.check_observations(la.parse(FORK + "observe up: +B, +C, +D"))
    assert (found.verdict, found.scenario, found.proof.variables) == ("refuted", "up", ("D",))
    assert found.to_pandas()["agrees"].tolist() == [True, None, None]
    assert {(r.change, r.link.source, r.link.target, r.link.sign) for r in found.repairs} == {
        ("add", "A", "D", 1),
        ("add", "B", "D", 1),
        ("reverse", "C", "D", 1),
    }
    assert {la.check_observations(repair.model).verdict for repair in found.repairs} == {"consistent"}
    assert found.witness is None and not found.settled


def test_observations_settle_further_responses():
    found = la.check_observations(la.parse(FORK + "observe up: +D"))
    assert found.verdict == "consistent" and -found.witness.inv()[3, 0] > 0
    assert [rule.then for rule in found.settled["up"]] == [("C", (-1,))] and not found.repairs


def test_an_uncertain_link_may_be_absent():
    text = "A --> B\nself-limit: all\npress up: +A\nobserve up: "
    found = la.check_observations(la.parse(text + "B = 0"))
    assert found.verdict == "consistent" and found.witness[1, 0] == 0 and found.rows[0].agrees is False
    assert la.check_observations(la.parse(text + "-B")).verdict == "refuted"
    settled = la.check_observations(la.parse(FORK.replace("C -* D", "C --* D") + "observe up: +C")).settled
    assert [rule.text for rule in settled["up"]] == ["D does not rise."]


def test_scenarios_that_contradict_only_each_other_are_not_called_consistent():
    found = la.check_observations(la.parse(FORK + "press down: -A\nobserve up: +C\nobserve down: +C"))
    assert found.verdict == "undecided" and "one scenario at a time" in found.tested


def test_a_model_with_no_stable_system_is_not_refuted_by_its_observations():
    model = la.with_priors(example("neutral-3"), press={"up": 1}, observe={"up": {2: -1}})
    assert la.check_observations(model).verdict == "undecided"
    with pytest.raises(la.QueryError, match="no observations"):
        la.check_observations(example("plankton"))


@pytest.mark.parametrize("seed", range(50))
def test_what_some_choice_of_links_gives_is_never_refuted(seed):
    rows, rng = np.array(random_signs(seed, 3, 6)), random.Random(seed)
    model = la.Model.from_matrix(rows)
    links = (replace(k, sign=None) if rng.random() < 0.1 else k for k in model.links)
    model = replace(model, links=tuple(replace(k, uncertain=rng.random() < 0.4) for k in links))
    for link in model.links:
        rows[int(link.target) - 1, int(link.source) - 1] *= not link.uncertain or rng.random() < 0.5
    for signs in np.unique(np.sign(stable_effects(rows, 200)[:, :, 0].round(9)), axis=0)[:3].tolist():
        seen = dict(zip(model.variables, signs, strict=True))
        assert (
            la.check_observations(la.with_priors(model, press={"up": 1}, observe={"up": seen})).proof is None
        )
        first = la.with_priors(model, press={"up": 1}, observe={"up": dict(list(seen.items())[-2:])})
        assert all(seen[rule.then[0]] in rule.then[1] for rule in la.check_observations(first).settled["up"])


def test_no_repair_leaves_the_model_refuted():
    links = "A -> B\nA -> C\nC -* A\nB -* D\nD --* B\nD -> A\nA -* A\nB -* B\nD --* D"
    repairs = la.check_observations(la.parse(f"{links}\npress s: +C\nobserve s: -D, -C")).repairs
    assert repairs and not repairs.left_out
    assert "refuted" not in {la.check_observations(repair.model).verdict for repair in repairs}
