"""Sections give blocks without markup, writers know no section, and a section is one file and one line."""

import ast
import dataclasses
import json
import re
import shutil
import sys
import types

import pytest
from reference import ROOT, chain, example, faults

import loopanalysis as la
from loopanalysis.reporting import options
from loopanalysis.reporting.sections import SECTIONS, Listed

REPORTING = ROOT / "loopanalysis" / "reporting"


def strings_in(folder):
    for path in (REPORTING / folder).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Constant) and isinstance(node.value, str):
                yield path.name, node.value


@pytest.mark.parametrize("folder", ["sections", "common"])
def test_no_section_holds_latex(folder):
    assert [found for found in strings_in(folder) if re.search(r"\\[a-z]{2,}|\$.*\$", found[1])] == []


def test_editors_see_every_option_of_a_report():
    assert list(options.ReportOptions.__annotations__) == [
        field.name for field in dataclasses.fields(options.Options)
    ]


def test_the_trial_section_of_the_architecture_page_reaches_every_output(tmp_path, monkeypatch):
    page = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    module = types.ModuleType("loopanalysis.reporting.sections.degrees")
    exec(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1], vars(module))
    monkeypatch.setitem(sys.modules, module.__name__, module)
    monkeypatch.setitem(SECTIONS, "degrees", Listed())
    model = la.parse("A -> B\nA -* C\nself-limit: all")
    latex = la.report(model, tmp_path / "r.tex", sections="degrees", tables=tmp_path / "t").read_text()
    assert r"\section{Degrees}" in latex
    assert (tmp_path / "t" / "degrees.csv").read_text("utf-8-sig").splitlines()[1] == "A,2"
    found = json.loads(la.report(model, tmp_path / "r.json", sections="degrees").read_text())
    assert found["degrees"] == {"A": 2, "B": 0, "C": 0}


def test_a_table_too_large_for_a_page_is_whole_as_csv(tmp_path):
    la.report(
        la.Model.from_matrix(chain(70)), tmp_path / "r.tex", sections="predictions", tables=tmp_path / "t"
    )
    rows = [line.split(",") for line in (tmp_path / "t" / "adjoint.csv").read_text("utf-8-sig").splitlines()]
    assert (len(rows), len(rows[0])) == (71, 71)
    assert (rows[70][1], rows[1][70]) == ("1", "-1")  # the one path along the whole chain, up and down
    assert (
        "come as CSV alone: predictions, adjoint, absolute, weights"
        in (tmp_path / "t" / "notes.txt").read_text()
    )
    assert "too large to print" in (tmp_path / "r.tex").read_text()


def test_a_folder_of_released_templates_still_gives_a_report(tmp_path):
    folder = shutil.copytree(ROOT / "tests" / "fixtures" / "version-1" / "templates", tmp_path / "own")
    with (folder / "preamble.tex.j2").open("a") as preamble:
        preamble.write("% my own preamble\n")
    with pytest.warns(UserWarning, match=r"no longer fit.*conditions\.tex\.j2.*report\.tex\.j2") as told:
        path = la.report(
            example("omnivory"), tmp_path / "r.tex", template_dir=folder, tables=tmp_path / "t", draws=200
        )
    assert " preamble.tex.j2" not in str(told[0].message)
    assert "% my own preamble" in path.read_text()
    assert r"\section{Signs}" in path.read_text()
    assert faults(path.read_text()) == []


def test_a_name_that_looks_like_notation_stays_a_name(tmp_path):
    model = la.parse('"F_1" <-> "--json"\nself-limit: all')
    latex = la.report(model, tmp_path / "r.tex", sections="stability,signs", draws=200).read_text()
    assert r"a press on F\_1 raises {-}{-}json" in latex
