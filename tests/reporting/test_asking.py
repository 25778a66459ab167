"""A question on the command line, and what a report leaves out when none is asked."""

import json
import re

import numpy as np
import pytest
from reference import ROOT, chain, example
from reporting.reading import Latex
from reporting.truth import WEB

import loopanalysis as la
from loopanalysis.cli import main
from loopanalysis.reporting.contents import Contents
from loopanalysis.reporting.notes import forewarnings
from loopanalysis.reporting.options import Options
from loopanalysis.reporting.writers.latex.tex import build_pdf

CHAIN = "Kelp *-> Urchins\nUrchins *-> Otters\nself-limit: all\npress cull: -Urchins\n"


@pytest.fixture
def ask(tmp_path, capsys):
    def run(text, *flags):
        (tmp_path / "m.txt").write_text(text)
        status = main([str(tmp_path / "m.txt"), "-o", str(tmp_path / "m.tex"), "--draws", "300", *flags])
        return status, " ".join("".join(capsys.readouterr()).split())

    return run


@pytest.mark.parametrize(
    ("press", "verb"), [("cull", "rises"), ("-Urchins", "rises"), ("Urchins", "falls"), ("-2", "rises")]
)
def test_the_answer_comes_first_on_screen_and_on_paper(ask, tmp_path, press, verb):
    _, screen = ask(CHAIN, f"--press={press}", "--response", "Kelp")
    for text in (screen, Latex((tmp_path / "m.tex").read_text()).summary):
        question, _, answer = text.partition("?")
        assert "What happens to Kelp under" in question
        assert answer.startswith(f" Kelp {verb}. That is proved")


def test_a_variable_wins_over_a_scenario_of_its_name_with_a_notice(ask):
    _, screen = ask(CHAIN + "press Otters: -Otters", "--press", "Otters", "--response", "Kelp")
    assert "Kelp rises." in screen
    assert "read as the variable, not as a scenario" in screen


def test_an_unknown_press_is_told_the_scenarios(ask):
    status, screen = ask(CHAIN, "--press", "harvest")
    assert status and "'cull'" in screen


def test_the_line_to_paste_is_read_and_said_back_in_words(ask):
    text = (ROOT / "examples" / "plankton.txt").read_text()
    _, screen = ask(text, "--sections", "signs,measure")
    larger, smaller = re.search(r"assume: (\w+ on \w+) > (\w+ on \w+)", screen).groups()
    status, screen = ask(f"{text}\nassume: {larger} > {smaller}", "--sections", "signs")
    assert status == 0
    assert re.search(f"effect of {larger} is stronger than the effect of {smaller}", screen)


def test_the_default_document_is_short_and_the_data_are_whole(tmp_path):
    source = la.report(example("plankton"), tmp_path / "r.tex", tables=tmp_path / "t").read_text()
    assert int(re.search(r"\((\d+) pages", build_pdf(source).log)[1]) <= 10
    found, data = Latex(source), json.loads(la.report(example("plankton"), tmp_path / "r.json").read_text())
    omitted = {
        "reliability": "sign-chance",
        "loops": "loops",
        "structure": "structure",
        "life-expectancy": "life-expectancy",
    }
    (line,) = (line for line in found.prose.splitlines() if "Left out: the sections" in line)
    for section, table in omitted.items():
        assert section in line and table not in found.labels("tab")
        assert data[section.replace("-", "_")] and (tmp_path / "t" / f"{table}.csv").exists()
    assert "fit" not in found.labels("fig") and (tmp_path / "t" / "fit.pdf").exists()


@pytest.mark.parametrize(
    ("options", "words"),
    [({"draws": 10**9}, "draws"), ({"max_terms": 10**6, "max_entries": 10**4}, "pages"), ({}, None)],
)
def test_a_flag_that_means_hours_or_thousands_of_pages_is_warned_of(options, words):
    model = la.Model.from_matrix(chain(30) + np.eye(30, k=2, dtype=int))
    said = list(forewarnings(Contents(model, Options(**options)).findings))
    assert [words in each for each in said] == [True] * bool(words)


def test_a_matrix_in_doubt_opens_with_an_example_link(tmp_path, capsys):
    (tmp_path / "m.csv").write_text(",Hare,Lynx\nHare,0,1\nLynx,-1,0\n")
    assert (
        main([str(tmp_path / "m.csv"), "-o", str(tmp_path / "m.tex"), "--self-limit", "--sections", "signs"])
        == 0
    )
    question, _, answer = " ".join(capsys.readouterr().out.split()).partition("?")
    assert question.endswith("Is the matrix the right way round")
    assert re.search("Lynx.? increases .?Hare|Hare.? decreases .?Lynx", answer.partition("?")[0])


def test_a_response_that_the_observations_settle_is_not_called_open(ask):
    text = f"{CHAIN}Kelp *-> Otters\nOtters -> Fleas"
    _, screen = ask(f"{text}\nobserve cull: -Otters", "--press=cull", "--response=Fleas", "--response=Otters")
    assert "this is proved: Fleas falls." in screen and "observed that Otters falls" in screen
    assert "That is open" not in screen


def test_a_path_that_is_reversed_is_explained(ask):
    text = "Algae *-> Grazers\nAlgae -> Algae\nGrazers *-> Fish\nself-limit: Grazers, Fish"
    _, screen = ask(text, "--press=Grazers", "--response=Fish", "--sections=signs")
    assert "Fish falls." in screen and "Positive feedback among the variables off a path reverses" in screen


def test_the_shares_of_an_open_answer(ask):
    _, screen = ask(WEB.text, "--press=Otter", "--response=Urchin", "--sections=signs")
    shares = [
        int(share) / 100 for share in re.search(r"rises in (\d+)% and falls in (\d+)%", screen).groups()
    ]
    drawn = WEB.uniform.stable.response("Urchin", "Otter")
    assert shares == pytest.approx([(drawn > 0).mean(), (drawn < 0).mean()], abs=0.1)


def test_the_line_to_paste_contradicts_no_assumption_either_way(ask):
    text = (ROOT / "examples" / "kelp-forest.txt").read_text()
    _, screen = ask(text, "--sections", "measure", "--draws", "4000")
    name = "(?:Kelp|Urchins|Otters|Rockfish|Sea stars|itself)"
    line = re.search(f"assume: {name} on {name} > {name} on {name}", screen)[0]
    for pasted in (line, line.replace(">", "<")):
        assert ask(f"{text}\n{pasted}", "--sections", "signs")[0] == 0
