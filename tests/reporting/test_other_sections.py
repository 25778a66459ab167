import json
import re

import pytest
from reference import adjoint, chain, coefficients, example, permanent

import loopanalysis as la
from loopanalysis.reporting.contents import Contents
from loopanalysis.reporting.document import Matrix, Table
from loopanalysis.reporting.options import Options
from loopanalysis.reporting.writers.latex.tex import build_pdf

SECTIONS = ("input-output", "reliability", "loops", "structure", "life-expectancy")
OMNIVORY = [[-1, -1, -1], [1, 0, -1], [1, 1, 0]]
AWKWARD = r"""
inputs: Rain_1
outputs: "Catch #2"
"Cod & haddock_2 (50%)" *-> "$x^2$" = beta, k_1
"$x^2$" *--> "\input{x}"
"\input{x}" -<> Bacalao añejo
Bacalao añejo *-> Треска
Треска -> "Cod & haddock_2 (50%)"
Rain_1 -> Треска
"$x^2$" -> "Catch #2"
self-limit: all
"""


def long_chain(size):
    return la.Model.from_matrix(
        chain(size), [f"A species with quite a long name, number {k}" for k in range(size)]
    )


CASES = {
    "plankton": (lambda: example("plankton"), {"press": 4, "response": 2}),
    "lake": (lambda: example("eutrophic-lake"), {"press": 1, "response": [1, 5]}),
    "singular": (lambda: example("old-field"), {}),
    "awkward": (lambda: la.parse(AWKWARD), {"press": ["Rain_1", 1], "response": ["Catch #2", 2]}),
    "no loops": (lambda: la.parse("A -> B"), {"press": "B", "response": "A", "max_entries": 0}),
    "widest table": (lambda: long_chain(10), {}),
    "maps": (lambda: long_chain(30), {"press": 1, "response": 30}),
    "too large": (lambda: long_chain(70), {"press": 1}),
    "no budget": (
        lambda: la.Model.from_matrix([[-1] * k + [1] * (14 - k) for k in range(14)]),
        {"budget": 0},
    ),
}


def report(model, path, sections=SECTIONS, **options):
    return la.report(model, path, sections=sections, **options).read_text()


@pytest.mark.parametrize("case", CASES)
def test_the_sections_build_cleanly(case, tmp_path):
    make, options = CASES[case]
    model = make()
    source = report(model, tmp_path / "out.tex", **options)
    assert r"\input{x}" not in source
    assert (r"\section{Inputs and outputs}" in source) == bool(model.inputs)
    log = build_pdf(source).log
    assert re.findall(r"^(?:Overfull|Missing character|LaTeX Warning).*", log, re.MULTILINE) == []
    assert json.loads(report(model, tmp_path / "out.json", **options))["loops"]


def test_the_json_holds_what_brute_force_gives(tmp_path):
    found = json.loads(report(la.Model.from_matrix(OMNIVORY), tmp_path / "out.json", press=1, response=3))
    assert [loop["length"] for loop in found["loops"]["shortest"]] == [1, 2, 2, 2, 3, 3]
    assert [path["absolute"] for path in found["loops"]["paths"][0]["shortest"]] == [0, 1]
    by_link = [link["absolute"] for link in found["structure"]["links"]]
    assert list(map(sum, zip(*by_link, strict=True))) == [
        level * terms for level, terms in enumerate(coefficients(OMNIVORY, permanent)) if level
    ]
    net = adjoint(OMNIVORY)
    assert found["life_expectancy"]["deaths"]["net"] == [
        [-sum(net[k][j] for k in range(3) if row[k] > 0) for j in range(3)] for row in OMNIVORY
    ]
    assert found["reliability"]["correlations"][0]["net"] == [[a[0] * b[0] for b in net] for a in net]
    assert found["reliability"]["sign_chance"]["empirical"]


def test_the_view_of_inputs_is_empty_without_any():
    assert Contents(example("omnivory"), Options(sections="input-output")).data["input_output"] is None
    model = la.parse("inputs: Rain\nRain -* Dust\nself-limit: all")
    assert Contents(model, Options(sections="input-output")).data["input_output"]["of_inputs"]["net"] == (
        (-1,),
    )


def test_what_is_left_out_is_said_and_its_flag_gives_it(tmp_path):
    model = la.Model.from_matrix([[-1] * 5] * 5)
    assert "the other loops" in report(model, tmp_path / "out.tex", "loops")
    assert "Left out" not in report(model, tmp_path / "out.tex", "loops", max_entries=168)


@pytest.mark.parametrize("section", SECTIONS)
def test_every_table_has_its_data(section):
    blocks = Contents(la.parse(AWKWARD), Options(sections=section, press=1, response=2)).named_blocks
    tables = [list(block.records) for block in blocks.values() if isinstance(block, Table | Matrix)]
    assert tables
    assert all(len(records) > 1 and len(set(map(len, records))) == 1 for records in tables)
