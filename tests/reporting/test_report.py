import re

import pytest
from reference import ROOT, chain, example

import loopanalysis as la
from loopanalysis.reporting.tex import build_pdf

AWKWARD = r"""
title: 100% of $x_1$ & more
inputs: Rain_1
outputs: "Catch #2"
"Cod & haddock_2 (50%)" *-> "$x^2$" = beta, k_1
"$x^2$" *--> "\input{x}"
"\input{x}" -<> Bacalao añejo
Bacalao añejo *-> α-proteobacteria
α-proteobacteria *-> Треска
Треска -> "Cod & haddock_2 (50%)"
Rain_1 -> Треска
"$x^2$" -> "Catch #2"
self-limit: all
press 50% \more: Rain_1 = 0.5, -Треска
"""


def latex(model, tmp_path, **options):
    return la.report(model, tmp_path / "out.tex", **options).read_text()


def faults(source):
    return re.findall(r"^(?:Overfull|Missing character|LaTeX Warning).*", build_pdf(source).log, re.MULTILINE)


@pytest.mark.parametrize("path", sorted((ROOT / "examples").glob("*.txt")), ids=lambda path: path.stem)
def test_every_example_builds_cleanly(path, tmp_path):
    assert faults(latex(la.load(path), tmp_path)) == []


def test_awkward_names_stay_text(tmp_path):
    source = latex(la.parse(AWKWARD), tmp_path)
    assert r"\input{x}" not in source
    assert "cannot print 1 name" in source
    assert faults(source) == []


@pytest.mark.parametrize("size", [1, 30, 70])
def test_any_size_builds_cleanly(size, tmp_path):
    names = [f"A species with quite a long name, number {k}" for k in range(size)]
    assert faults(latex(la.Model.from_matrix(chain(size), names), tmp_path)) == []


def test_sections_come_in_order(tmp_path):
    headings = re.findall(r"^\\section\*?\{(.*)\}", latex(example("plankton"), tmp_path), re.MULTILINE)
    expected = ["Summary", "The model", "Stability", "Predictions", "Conditions", "Scenarios"]
    assert [heading for heading in headings if heading in expected] == expected


def test_paths_are_bold_and_complements_plain(tmp_path):
    source = latex(example("plankton"), tmp_path, sections="conditions", press=4, response=2)
    compact = re.sub(r"\\latimes|\\laterm|\\;|\s", "", source)
    assert r"-\bm{a_{5,4}}\bm{a_{2,5}}a_{1,1}a_{3,3}" in compact
    assert r"a_{5,4}<\dfrac{a_{2,4}a_{5,5}}{a_{2,5}}+\dfrac{a_{3,4}a_{5,3}}{a_{3,3}}" in compact


def test_a_long_entry_says_what_is_left_out_and_its_flag_gives_it(tmp_path):
    options = {"sections": "conditions", "press": 1, "response": 1}
    short = latex(example("eutrophic-lake"), tmp_path, **options)
    assert r"\laflag{max-terms}~\texttt{58}" in short
    whole = latex(example("eutrophic-lake"), tmp_path, max_terms=58, **options)
    assert "Left out" not in whole
    assert faults(whole) == []


def test_the_same_input_gives_the_same_latex(tmp_path):
    assert latex(example("plankton"), tmp_path) == latex(example("plankton"), tmp_path)


def test_an_unknown_option_is_named(tmp_path):
    with pytest.raises(la.QueryError, match="no option 'section'"):
        la.report(example("plankton"), tmp_path / "out.pdf", section="model")
