import csv
import io
import json
import re
from xml.etree import ElementTree

import numpy as np
import pypdfium2
import pytest
import resvg_py
from PIL import Image, ImageFilter
from reference import AWKWARD, FAULTS, PUBLISHED, ROOT, chain, example, faults
from reporting.reading import Latex
from reporting.truth import WEB

import loopanalysis as la
from loopanalysis.cli import main
from loopanalysis.reporting.common.notation import Notation
from loopanalysis.reporting.common.side_by_side import side_by_side
from loopanalysis.reporting.document import Plots
from loopanalysis.reporting.writers.latex.tex import build_pdf

CASES = {
    "awkward": lambda: (la.parse(AWKWARD), {"sections": "all", "draws": 200}),
    "equations": lambda: (
        example("four-species-equations"),
        {"draws": 200, "press": 2, "response": 3, "draw_cycles": True},
    ),
    "large": lambda: (
        la.Model.from_matrix(chain(57), [f"A species with a long name, {k}" for k in range(57)]),
        {"sections": "model,predictions"},
    ),
}


@pytest.fixture(scope="module", params=CASES)
def folder(request, tmp_path_factory):
    model, options = CASES[request.param]()
    place = tmp_path_factory.mktemp("takeaway")
    la.report(model, place / "report.tex", tables=place / "tables", **options)
    return place / "tables"


def fragments(folder):
    return [path.read_text() for path in sorted(folder.glob("*.tex")) if path.name != "preamble.tex"]


def rows(path):
    return list(csv.reader(io.StringIO(path.read_text("utf-8-sig"))))


def test_fragments_build_in_one_or_two_columns_and_leave_the_document_alone(folder):
    state = r"\the\textwidth \the\oddsidemargin \the\parindent \rmdefault \encodingdefault \fontname\font"
    for columns in ("onecolumn", "twocolumn"):
        source = [
            rf"\documentclass[{columns}]{{article}}\usepackage{{lmodern}}\normalfont\edef\before{{{state}}}",
            (folder / "preamble.tex").read_text(),
            r"\begin{document}",
            *(f"Text.\n\n{fragment}" for fragment in fragments(folder)),
            rf"\edef\after{{{state}}}\ifx\before\after\else\errmessage{{changed}}\fi\end{{document}}",
        ]
        assert faults("\n".join(source)) == []


def test_fragments_build_in_an_article_that_loads_nothing_else(tmp_path):
    la.report(
        la.parse(AWKWARD),
        tmp_path / "r.tex",
        sections="conditions,predictions",
        tables=tmp_path / "t",
        max_entries=4,
    )
    body = "".join(fragments(tmp_path / "t"))
    preamble = (tmp_path / "t" / "preamble.tex").read_text()
    assert faults(rf"\documentclass{{article}}{preamble}\begin{{document}}Text.{body}\end{{document}}") == []


def test_each_fragment_is_numbered_and_has_a_label_of_its_own(folder):
    labels = [re.findall(r"\\label\{(.*?)\}", fragment) for fragment in fragments(folder)]
    for fragment, (first, *solved) in zip(fragments(folder), labels, strict=True):
        assert fragment.count(r"\caption{") == (not first.startswith("ineq:"))
        assert solved in ([], [f"{first}-solved"])
    assert len({first for first, *_ in labels}) == len(labels) > 4


def test_each_svg_shows_what_its_pdf_does(folder):
    """Two renderers that share nothing put their ink in the same places."""

    def near(image):
        return np.array(image.filter(ImageFilter.MinFilter(5))) < 215

    for path in folder.glob("*.svg"):
        pdf = pypdfium2.PdfDocument(path.with_suffix(".pdf"))[0].render(scale=4).to_pil().convert("L")
        drawn = resvg_py.svg_to_bytes(svg_path=str(path), width=pdf.width, dpi=96, background="white")
        svg = Image.open(io.BytesIO(bytes(drawn))).convert("L").resize(pdf.size)
        for one, other in ((pdf, svg), (svg, pdf)):
            ink = np.array(one) < 110
            assert ink.any()
            assert not (ink & ~near(other)).any(), path.name


def test_data_files_hold_the_published_values_and_inequalities_their_key(tmp_path, capsys):
    assert (
        main(
            [
                str(ROOT / "examples" / "plankton.txt"),
                "--json",
                "--draws",
                "50",
                "--tables",
                str(tmp_path / "a" / "b"),
            ]
        )
        == 0
    )
    assert json.loads(capsys.readouterr().out)["schema"] == 1
    for name in ("adjoint", "absolute"):
        assert [
            list(map(int, row[1:])) for row in rows(tmp_path / "a" / "b" / f"{name}.csv")[1:]
        ] == PUBLISHED["plankton"][name]
    fragment = (tmp_path / "a" / "b" / "condition-2-4.tex").read_text()
    assert "a press on Phytoplankton raises Bacteria" in fragment
    assert "2~Bacteria, 3~Zooplankton, 4~Phytoplankton, 5~Nutrients" in fragment


def test_no_name_becomes_a_formula_and_huge_counts_stay_exact(tmp_path):
    names = ["=SUM(A1)", "+x", "-y", "@z", *map(str, range(86))]
    la.report(
        la.Model.from_matrix(chain(90), names),
        tmp_path / "r.tex",
        sections="stability",
        tables=tmp_path,
        budget=1,
    )
    fibonacci = [1, 1]
    while len(fibonacci) < 91:
        fibonacci.append(sum(fibonacci[-2:]))
    assert rows(tmp_path / "criteria.csv")[-1][1] == str(-fibonacci[-1])
    la.report(la.Model.from_matrix(chain(4), names[:4]), tmp_path / "r.tex", tables=tmp_path, draws=50)
    cells = [cell for path in tmp_path.glob("*.csv") for row in rows(path) for cell in row]
    assert "'=SUM(A1)" in cells
    assert [cell for cell in cells if re.match(r"[=+@]|-[^\d]", cell)] == []


def test_estimates_and_a_model_that_is_never_stable_are_marked(tmp_path):
    dense = la.Model.from_matrix(np.tri(14, k=-1, dtype=int) * 2 - 1)
    la.report(dense, tmp_path / "r.tex", sections="predictions", tables=tmp_path, budget=0)
    assert "estimated" in rows(tmp_path / "weights.csv")[0][0]
    la.report(example("neutral-3"), tmp_path / "r.tex", sections="predictions", tables=tmp_path)
    assert all("never stable" in (tmp_path / name).read_text() for name in ("weights.tex", "notes.txt"))


def test_the_model_and_the_report_are_never_overwritten_by_a_table(tmp_path):
    (path := tmp_path / "weights.csv").write_text("-1,-1\n1,-1\n")
    with pytest.raises(la.OutputError, match="model's own file"):
        la.report(la.load(path), tmp_path / "r.tex", sections="predictions", tables=tmp_path)
    with pytest.raises(la.OutputError, match="has this name too"):
        la.report(example("omnivory"), tmp_path / "adjoint.tex", sections="predictions", tables=tmp_path)
    assert [(each.name, each.read_text()) for each in tmp_path.iterdir()] == [
        ("weights.csv", "-1,-1\n1,-1\n")
    ]


def test_fragments_of_an_earlier_run_are_named_and_kept(tmp_path, capsys):
    (tmp_path / "paper.tex").write_text(r"\input{weights}")
    command = [str(ROOT / "examples/omnivory.txt"), "--json", "--tables", str(tmp_path), "--sections"]
    assert main([*command, "predictions"]) == 0
    assert "earlier run" not in capsys.readouterr().err
    assert main([*command, "stability"]) == 0
    warning = capsys.readouterr().err.splitlines()[-1]
    assert "weights from an earlier run" in warning
    assert "paper" not in warning
    assert (tmp_path / "weights.tex").exists()


def test_a_notebook_draws_a_model_and_sets_results_with_names_as_text():
    model = la.parse('"<script>$x$" *-> Треска = 1, 2\nТреска -<> "a&b"\nself-limit: all')
    tags = [(e.tag.split("}")[1], e.text) for e in ElementTree.fromstring(model._repr_svg_()).iter()]
    assert [text for tag, text in tags if tag == "title"] == list(model.variables)
    assert [sum(tag == head for tag, _ in tags) for head in ("circle", "polygon")] == [4, 2]
    assert "a_{2,1} a_{3,3}" in la.response(model, 2, 1)._repr_latex_()
    for shown in (la.response(model, 2, 1)._repr_latex_(), la.predictions(model)._repr_html_()):
        assert "<script>" not in shown
        assert "$x$" not in shown


def written(tmp_path, folder, model, **options):
    la.report(model, tmp_path / "r.json", tables=tmp_path / folder, draws=500, **options)
    return tmp_path / folder


def test_two_models_share_a_manuscript(tmp_path):
    options = {"sections": "conditions,predictions", "press": 4, "response": 2}
    first = written(tmp_path, "a", example("plankton"), **options)
    second = written(tmp_path, "b", example("plankton"), label_prefix="lake", **options)
    body = "".join(
        (folder / f"{name}.tex").read_text()
        for folder in (first, second)
        for name in ("weights", "condition-2-4")
    )
    labels = "tab:weights", "tab:lake-weights", "ineq:condition-2-4", "ineq:lake-condition-2-4-solved"
    cited = " ".join(rf"[\ref{{{label}}}]" for label in labels)
    preamble = (first / "preamble.tex").read_text()
    built = build_pdf(rf"\documentclass{{article}}{preamble}\begin{{document}}{cited}{body}\end{{document}}")
    assert FAULTS.findall(built.log) == []
    text = "".join(page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(built.pdf))
    assert "[1] [2] [1] [4]" in text
    assert "(4)" in text


def test_a_table_is_split_only_where_the_text_is_too_narrow_for_turned_heads(tmp_path):
    model = la.Model.from_matrix(chain(12), [f"A species, {k}" for k in range(12)])

    def floats(name, width):
        folder = written(tmp_path, f"{name}-{width}", model, sections="predictions", text_width=width)
        return (folder / f"{name}.tex").read_text().count(r"\begin{table")

    assert (floats("adjoint", None), floats("weights", "6.5in"), floats("weights", 80) > 1) == (1, 1, True)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"text_width": "wide"}, "such as 160mm"),
        ({"text_width": 16}, "from 70 to 300 mm"),
        ({"label_prefix": "a}b"}, "only the letters"),
        ({"label_prefix": "a", "tables": None}, "add --tables"),
    ],
)
def test_bad_options_of_the_fragments(tmp_path, options, message):
    with pytest.raises(la.QueryError, match=message):
        la.report(example("plankton"), tmp_path / "r.tex", **{"tables": tmp_path / "t", **options})


def test_a_column_of_shares_has_one_precision(tmp_path):
    fragment = written(tmp_path, "t", example("plankton"), sections="simulation") / "simulated-criteria.tex"
    for column in zip(*Latex(fragment.read_text()).table("simulated-criteria").each("text"), strict=True):
        assert len({len(digits) for digits in re.findall(r"\.(\d+)", " ".join(column))}) == 1


def test_no_csv_holds_an_infinity_and_each_figure_is_a_png_too(folder):
    cells = {cell for path in folder.glob("*.csv") for row in rows(path) for cell in row}
    assert cells and not cells & {"inf", "-inf", "'-inf", "nan"}
    for path in folder.glob("*.pdf"):
        with Image.open(path.with_suffix(".png")) as picture:
            assert picture.width / 300 == pytest.approx(
                pypdfium2.PdfDocument(path)[0].get_width() / 72, abs=0.01
            )
            assert picture.convert("L").getextrema() == (0, 255)


def test_the_bars_of_the_scenarios_stand_for_their_shares():
    model = la.parse(WEB.text)
    signs = la.signs(model, draws=2000)
    (plot,) = next(block for block in side_by_side(signs, Notation(model)) if isinstance(block, Plots)).plots
    for series in plot.series:
        for x, of in enumerate(plot.x.names):
            drawn = WEB.uniform.stable.response(of, series.label)
            heights = sorted(y / 100 for place, y in series.points if place == x)
            assert heights == pytest.approx([-(drawn < 0).mean(), (drawn > 0).mean()], abs=0.06)
    assert [series.label for series in plot.series] == list(WEB.presses)


def test_a_scenario_in_another_script_is_numbered_with_a_note(tmp_path):
    model = la.parse("A *-> B\nself-limit: all\npress Зарыбление: +B\npress feeding: +A")
    folder = written(tmp_path, "t", model, sections="scenarios")
    assert Latex((folder / "scenarios.tex").read_text()).table("scenarios").columns == [
        "Scenario 1",
        "feeding",
    ]
    assert "Scenario 1" in (folder / "notes.txt").read_text()


def test_a_chart_with_too_many_bars_is_said_to_be_left_out():
    lines = [f"Sun -> Plant {k}" for k in range(65)] + [f"press p{k}: Sun = {k}" for k in range(1, 7)]
    model = la.parse("\n".join([*lines, "self-limit: all"]))
    _, note = side_by_side(la.signs(model, draws=200), Notation(model))
    assert note.text.startswith("Left out: the bar chart")
