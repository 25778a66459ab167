import json

import numpy as np
import pytest
from reference import ROOT, SHARED, example, faults, needs_shared

import loopanalysis as la
from loopanalysis.cli import main

IGP = str(ROOT / "examples" / "intraguild-predation.txt")


def printed(capsys, *arguments):
    assert main([*map(str, arguments), "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_the_json_of_sensitivity_holds_the_published_values(capsys):
    found = printed(capsys, IGP, "--sections", "sensitivity", "--joint-errors", "uniform 0.005")[
        "sensitivity"
    ]
    link = next(k for k in found["links"] if (k["from"], k["to"]) == ("Mesopredator", "Top predator"))
    assert (found["limiting_switches"], found["mrs"]) == pytest.approx((0.427, 1.628), abs=5e-4)
    assert found["expected"]["by_link"][3][2] == pytest.approx(0.081, abs=5e-4)
    assert found["ss"]["switched"]["share"] == pytest.approx(0.37, abs=0.02)
    assert link["interval"] == pytest.approx([-0.0204257, 0.6344801], abs=1e-7)
    assert [step["error"] for step in link["steps"]] == pytest.approx([0.00298875, 0.272362], rel=1e-5)


def test_the_json_of_net_effects_holds_the_published_values(capsys):
    found = printed(capsys, ROOT / "examples" / "four-species-equations.txt", "--sections", "net-effects")[
        "net_effects"
    ]
    assert found["jacobian"]["net_effects"][0] == pytest.approx(
        [2.7513, -36.1953, 67.3414, 11.8923], abs=1e-4
    )
    assert found["scenarios"][0]["interaction"]["after"] == pytest.approx(
        [0.1059, 0.1287, 0.0833, 0.0334], abs=1e-4
    )
    for entry in found["paths"]:
        assert sum(cycle["effect"] for cycle in entry["cycles"]) == pytest.approx(entry["net_effect"])


def test_the_chosen_links_and_response_give_the_region(capsys):
    chosen = ["--link", "a[4,2]", "--link", "a[4,3]", "--press", "3", "--response", "4"]
    region = printed(capsys, IGP, "--sections", "sensitivity", *chosen)["sensitivity"]["region"]
    matrix = np.array(la.direct_effects(la.load(IGP)))
    erring = matrix + np.outer([0, 0, 0, 1], [0, -0.04, 0.02, 0])
    top, bottom = (np.dot(region[part], [1, -0.04, 0.02, -0.0008]) for part in ("numerator", "denominator"))
    assert top / bottom == pytest.approx(np.linalg.inv(erring)[3, 2] / np.linalg.inv(matrix)[3, 2])


@pytest.mark.parametrize(
    ("text", "cause"),
    [("A *-> B\nself-limit: all", "only signs"), ("A <-> B = 2, 2\nA -* A = 1\nB -* B = 1", "eigenvalue 1,")],
)
def test_a_section_that_was_asked_for_says_why_it_cannot_be_given(text, cause, tmp_path, capsys):
    (path := tmp_path / "m.txt").write_text(text)
    assert main([str(path), "--sections", "sensitivity", "--json"]) == 2
    assert cause in capsys.readouterr().err
    found = printed(capsys, path, "--sections", "predictions,sensitivity")
    assert found["sensitivity"] is None
    assert any(cause in note for note in found["notes"])


@pytest.mark.parametrize(
    "flags", [["--errors", "gamma"], ["--cut", "0"], ["--link", "a[1,9]"], ["--joint-errors", "beta 1"]]
)
def test_bad_flags_are_bad_usage(flags):
    assert main([IGP, "--json", "--sections", "sensitivity", *flags]) == 2


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("A -* A = 2", "chain"),
        ("A -> B = 3\nA -* A = 2\nB -* B = 1e-9", "without bound"),
        ("A -> B = 1\nB -> C = 2\nA -* C = 2\nA -* A = 1\nB -* B = 1\nC -* C = 1", "cycles balance"),
        ("A *-> B = 1, 2\nB *-> C = 1, ?\nA *-> C\nself-limit: all", "Conditions in the unknown strengths"),
        (
            "dЖ/dt = Ж*(2 - Ж^2 - P_1)\ndP_1/dt = P_1*(log(1 + Ж) - β*P_1)\nparameters: β = 1/3",
            "rounded to 30 digits",
        ),
    ],
)
def test_special_cases_are_told_and_build_cleanly(text, said, tmp_path):
    options = {"sections": "net-effects,sensitivity", "strengths": True, "draws": 100}
    source = la.report(la.parse(text), tmp_path / "r.tex", **options).read_text()
    assert said in source
    assert faults(source) == []


def test_the_summary_says_when_the_given_strengths_are_unstable(tmp_path):
    model = la.parse("A <-> B = 2, 2\nA -* A = 1\nB -* B = 1")
    assert (
        "At the given strengths?} The matrix is not stable"
        in la.report(model, tmp_path / "r.tex", draws=50).read_text()
    )
    assert "given strengths" not in la.report(example("omnivory"), tmp_path / "r.tex", draws=50).read_text()


@needs_shared
def test_a_badly_conditioned_jacobian_builds_cleanly(tmp_path):
    model = la.load(SHARED / "field-models" / "matrix" / "ecoli-jacobian.csv")
    assert (
        faults(
            la.report(model, tmp_path / "r.tex", sections="net-effects,sensitivity", draws=200).read_text()
        )
        == []
    )
