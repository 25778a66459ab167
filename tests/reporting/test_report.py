import itertools
import json
import os
import re
import subprocess
import sys

import numpy as np
import pypdfium2
import pytest
from reference import AWKWARD, FAULTS, ROOT, SHARED, chain, example, faults

import loopanalysis as la
from loopanalysis.reporting.document import Axis, Plot
from loopanalysis.reporting.figures.plots import plots_scene
from loopanalysis.reporting.writers.latex.tex import build_pdf
from loopanalysis.reporting.writers.latex.tikz import to_tikz
from loopanalysis.reporting.writers.latex.typesetting import Typesetter


def latex(model, tmp_path, **options):
    return la.report(model, tmp_path / "out.tex", **options).read_text()


@pytest.mark.parametrize("path", sorted((ROOT / "examples").glob("*.txt")), ids=lambda path: path.stem)
def test_every_example_builds_cleanly(path, tmp_path):
    assert faults(latex(la.load(path), tmp_path, draws=500)) == []


def field_models():
    """Every file that opens. A few quick ones always run."""
    folder = SHARED / "field-models"
    flags = json.loads((folder / "expected.json").read_text()) if folder.is_dir() else {}
    others = [
        path.relative_to(folder).as_posix()
        for kind in ("signs", "qmm-json")
        for path in folder.glob(f"{kind}/*")
    ]
    cases = [(name, {"orientation": "rows"} if "rows" in flags[name]["flags"] else {}) for name in flags]
    cases += [(name, {}) for name in sorted(others)] + [
        ("xlsx/barents.xlsx", {"sheet": "No_autoregulation", "orientation": "rows"})
    ] * bool(flags)
    quick = ("dia/macquarie.dia", "mmp/bear-island.mmp")
    return [
        pytest.param(folder / n, reading, id=n, marks=() if n in quick else pytest.mark.slow)
        for n, reading in cases
    ]


@pytest.mark.parametrize(("path", "reading"), field_models())
def test_every_field_model_builds_cleanly_in_30_pages(path, reading, tmp_path):
    model = la.load(path, self_limit=path.parent.name != "signs", **reading)
    log = build_pdf(latex(model, tmp_path)).log
    assert FAULTS.findall(log) == []
    assert int(re.search(r"\((\d+) pages", log)[1]) <= 30


def test_awkward_names_stay_text(tmp_path):
    source = latex(la.parse(AWKWARD), tmp_path, sections="all", draws=200, assume="beta > k_1")
    assert r"\input{x}" not in source
    assert "cannot print 1 name" in source
    assert faults(source) == []


@pytest.mark.parametrize("size", [1, 22, 66])
def test_any_size_builds_cleanly(size, tmp_path):
    names = [f"A species with quite a long name, number {k}" for k in range(size)]
    assert (
        faults(latex(la.Model.from_matrix(chain(size), names), tmp_path, draws=200, max_entries=8, budget=2))
        == []
    )


def test_sections_come_in_order(tmp_path):
    headings = re.findall(r"^\\section\*?\{(.*)\}", latex(example("plankton"), tmp_path), re.MULTILINE)
    expected = [
        "Summary",
        "Signs",
        "The model",
        "Conditions",
        "Scenarios",
        "Stability",
        "What must go together",
    ]
    expected += ["Predictions", "Simulation", "Methods"]
    assert [heading for heading in headings if heading in expected] == expected


def test_paths_are_bold_and_complements_plain(tmp_path):
    source = latex(example("plankton"), tmp_path, sections="conditions", press=4, response=2)
    compact = re.sub(r"\\latimes|\\laterm|\\allowbreak|\\;|\s", "", source)
    assert r"-\bm{a_{5,4}}\bm{a_{2,5}}a_{1,1}a_{3,3}" in compact
    assert r"a_{5,4}<\dfrac{a_{2,4}a_{5,5}}{a_{2,5}}+\dfrac{a_{3,4}a_{5,3}}{a_{3,3}}" in compact


def test_limits_may_be_numpy_integers(tmp_path):
    def written(whole):
        limits = {"max_terms": whole(2), "max_entries": whole(2)}
        return la.report(example("plankton"), tmp_path / "out.json", draws=100, **limits).read_text()

    assert written(np.int64) == written(int)


@pytest.mark.parametrize(
    ("chosen", "plain"),
    [
        (lambda: np.int64(2), 2),
        (lambda: np.array([1, 2]), [1, 2]),
        (lambda: range(1, 3), [1, 2]),
        (lambda: iter([1, 2]), [1, 2]),
    ],
)
def test_variables_may_be_chosen_in_any_collection(chosen, plain, tmp_path):
    model, options = example("plankton"), {"sections": "conditions"}
    source = latex(model, tmp_path, press=chosen(), response=chosen(), **options)
    assert source == latex(model, tmp_path, press=plain, response=plain, **options)


def test_assumptions_from_an_iterator_stand_in_the_command_to_repeat(tmp_path):
    model, assume = example("plankton"), ["a[1,1] > a[3,3]"]
    source = latex(model, tmp_path, sections="conditions", assume=iter(assume))
    assert source == latex(model, tmp_path, sections="conditions", assume=assume)


def test_a_long_entry_says_what_is_left_out_and_its_flag_gives_it(tmp_path):
    options = {"sections": "conditions", "press": 1, "response": 1}
    short = latex(example("eutrophic-lake"), tmp_path, **options)
    assert r"\laflag{max-terms}~\texttt{58}" in short
    whole = latex(example("eutrophic-lake"), tmp_path, max_terms=58, **options)
    assert "Left out" not in whole
    assert faults(whole) == []


def test_the_same_input_gives_the_same_latex(tmp_path):
    command = [
        sys.executable,
        "-m",
        "loopanalysis",
        ROOT / "examples" / "kelp-forest.txt",
        "--draws",
        "300",
        "-o",
    ]
    for seed in ("1", "2"):
        subprocess.run(
            [*command, tmp_path / f"{seed}.tex"],
            env=os.environ | {"PYTHONHASHSEED": seed},
            cwd=ROOT,
            check=True,
        )
    assert (tmp_path / "1.tex").read_bytes() == (tmp_path / "2.tex").read_bytes()


def test_cycles_are_drawn_one_by_one_on_letter_paper(tmp_path):
    source = latex(
        example("plankton"),
        tmp_path,
        sections="conditions",
        press=4,
        response=2,
        draw_cycles=True,
        paper="letter",
    )
    assert "letterpaper" in source
    # The three cycles have paths of 1, 2 and 3 links, and complements of 3, 2 and 1.
    assert (source.count("line width=1.1pt"), source.count("black!60")) == (6, 6)
    assert faults(source) == []


def test_alternatives_are_compared_in_one_report(tmp_path):
    options = {
        "sections": "comparison,leave-one-out",
        "draws": 300,
        "alternatives": [example("kelp-forest-refuge")],
    }
    source = latex(example("kelp-forest"), tmp_path, **options)
    assert "Kelp forest with a refuge" in source
    assert faults(source) == []


def test_the_model_that_a_long_report_carries_is_the_same_model(tmp_path):
    model = la.Model.from_matrix(chain(40))
    assert (
        la.parse(
            "\n".join(re.findall(r"^%model\| (.*)", latex(model, tmp_path, sections="model"), re.MULTILINE))
        )
        == model
    )


def test_a_template_can_be_replaced(tmp_path):
    (tmp_path / "summary.tex.j2").write_text("Own summary of << model.variables[0] >>")
    options = {"sections": "model", "template_dir": tmp_path}
    assert r"Own summary of A\&B" in latex(la.parse("A&B -> C"), tmp_path, **options)
    (tmp_path / "summary.tex.j2").write_text("\n<< nothing.here >>")
    with pytest.raises(la.QueryError, match=r"summary\.tex\.j2, line 2: 'nothing' is undefined"):
        latex(example("plankton"), tmp_path, **options)


def test_an_unknown_option_is_named(tmp_path):
    with pytest.raises(la.QueryError, match="no option 'section'"):
        la.report(example("plankton"), tmp_path / "out.pdf", section="model")


def test_assumptions_beyond_the_draws_cost_only_the_simulations(tmp_path):
    model, assume = example("omnivory"), "a[1,1] > 5, a[1,1] > a[1,2], a[3,2] > a[3,1]"
    found = json.loads(la.report(model, tmp_path / "out.json", assume=assume, sections="all").read_text())
    assert (found["simulation"], found["measure"], found["leave_one_out"]) == (None, None, None)
    assert "increases" in [
        e["decision"]["verdict"] for e in found["conditions"]["entries"] if e.get("decision")
    ]
    source = latex(model, tmp_path, assume=assume)
    assert "Simulations are left out" in source
    assert "We drew" not in source
    with pytest.raises(la.QueryError, match="meets the assumptions"):
        latex(model, tmp_path, assume=assume, sections="simulation")


def test_criteria_met_at_known_strengths_are_not_credited_to_the_signs(tmp_path):
    model = la.Model.from_matrix([[-2, 1], [1, -2]])
    source = latex(model, tmp_path, sections="stability", strengths=True)
    assert "Met at those values" in source
    assert "By the signs alone" not in source


def test_a_response_that_rounding_leaves_in_doubt_is_named(tmp_path):
    model = la.parse("dA/dt = 2 - A^2\ndB/dt = A^2 - B\ndC/dt = 7*B - 7*A^2 + 1 - C")
    assert "C to A may be exactly 0" in latex(model, tmp_path, sections="sensitivity")


def test_stability_that_rests_on_rounding_is_a_note_and_not_an_error(tmp_path):
    rates = "dB/dt = A*(B - 1) - 100*(C - 1)\ndC/dt = 100*(B - 1) - (A + 1e-20)*(C - 1)"
    model = la.parse(f"dA/dt = 2 - A^2\n{rates}")
    assert "is in doubt" in latex(model, tmp_path, sections="model,net-effects")


def test_a_proof_sets_known_strengths_as_mathematics_but_a_name_like_a_symbol_stays_text(tmp_path):
    model = la.parse('"a_{9,9}" <-> B\n"a_{9,9}" -* "a_{9,9}" = 2\nB -* B = 2\nassume: a[1,2]*a[2,1] < 1')
    source = latex(model, tmp_path, sections="model,stability", strengths=True)
    assert "$a_{1,1}$ = 2" in source
    assert "$a_{9,9}$" not in source


def test_long_labels_on_an_axis_do_not_touch():
    ticks = [k * 5e-30 for k in range(-3, 4)]
    axis = Axis("x", ticks)
    pdf = build_pdf(
        r"\documentclass{article}\usepackage{lmodern,tikz}\pagestyle{empty}\begin{document}"
        + to_tikz(
            Typesetter(example("plankton")),
            plots_scene([Plot(axis, Axis("Share that fails", ticks), [])], 160),
        )
        + r"\end{document}"
    ).pdf
    text = pypdfium2.PdfDocument(pdf)[0].get_textpage()
    boxes = [text.get_charbox(k) for k in range(text.count_chars()) if text.get_text_range(k, 1).isalnum()]
    assert len(boxes) > 40
    for first, second in itertools.combinations(boxes, 2):
        assert any(min(first[k + 2], second[k + 2]) - max(first[k], second[k]) < 0.3 for k in (0, 1))
