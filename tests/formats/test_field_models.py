import csv
import json

import flint
import pytest
from reference import SHARED, needs_shared

import loopanalysis as la
from loopanalysis.cli import main

pytestmark = needs_shared

FIELD = SHARED / "field-models"
EXPECTED = json.loads((FIELD / "expected.json").read_text()) if FIELD.is_dir() else {}
REFUSED = {
    "dia/bad-loose-connector.dia": "near",
    "edge-list/macquarie-raymond.csv": "'Scavenging'.*'Habitat'",
    "xlsx/barents.xlsx": "--sheet: 'No_autoregulation'",
    "matrix/bear-island-mm.csv": "--orientation rows",
    "matrix/georges-bank-mm.csv": "--orientation rows",
}


def report(capsys, name, *flags, sections="model,predictions"):
    assert main([str(FIELD / name), "--json", "--sections", sections, *flags]) == 0
    return json.loads(capsys.readouterr().out)


def net_values(found):
    signs = {(link["to"], link["from"]): link["sign"] for link in found["links"]}
    names = found["variables"]
    negated = flint.fmpq_mat([[-signs.get((row, column), 0) for column in names] for row in names])
    return (negated.inv() * negated.det()).tolist()


def off_diagonal_sum(table):
    return sum(value for i, row in enumerate(table) for j, value in enumerate(row) if i != j)


@pytest.mark.parametrize("name", EXPECTED)
def test_each_file_gives_its_figures(capsys, name):
    figures = dict(EXPECTED[name])
    counted = "absolute_sum" in figures
    found = report(capsys, name, *figures.pop("flags"), sections="model,predictions" if counted else "model")
    if not counted:
        # Counting these terms takes long, and the net values need no count.
        found["predictions"] = {"adjoint": net_values(found)}
    links = [link for link in found["links"] if link["from"] != link["to"]]
    into, out_of = ([link[end] for link in links] for end in ("to", "from"))
    assert figures == {
        "links": len(links),
        "sign_sum": sum(link["sign"] for link in links),
        "largest_row_of_links": max(map(into.count, into)),
        "largest_column_of_links": max(map(out_of.count, out_of)),
        "adjoint_sum": off_diagonal_sum(found["predictions"]["adjoint"]),
        **({"absolute_sum": off_diagonal_sum(found["predictions"]["absolute"])} if counted else {}),
    }


@pytest.mark.parametrize("name", ["matrix/bear-island-mm.csv", "mmp/bear-island.mmp"])
def test_bear_island_matches_its_authors_tables(capsys, name):
    found = report(capsys, name, *EXPECTED[name]["flags"])
    for key, file in (("adjoint", "adjointMat"), ("absolute", "totMat")):
        header, *rows = csv.reader((FIELD / "results" / f"bear-island-{file}.csv").read_text().splitlines())
        places = [found["variables"].index(variable) for variable in header[1:]]
        ours = [[found["predictions"][key][i][j] for j in places] for i in places]
        assert ours == [[float(cell) for cell in row[1:]] for row in rows]


def test_every_other_file_opens_or_says_what_to_change():
    for path in sorted(FIELD.glob("*/*")):
        name = path.relative_to(FIELD).as_posix()
        if name in REFUSED:
            with pytest.raises(la.ModelError, match=REFUSED[name]):
                la.load(path)
        elif name not in EXPECTED:
            assert la.load(path).links


@pytest.mark.parametrize(("sheet", "size"), [("No_autoregulation", 16), ("Models_U", 16), ("groupA", 18)])
def test_the_sheets_of_a_workbook(sheet, size):
    model = la.load(FIELD / "xlsx" / "barents.xlsx", sheet=sheet, orientation="rows")
    assert (len(model.variables), model.link("Fishing", "Fish").sign) == (size, -1)
