"""What the papers' figures and tables say, against the papers or brute force."""

import json
import shlex
from functools import cache
from itertools import pairwise

import numpy as np
import pytest
from reference import ROOT

import loopanalysis as la
from loopanalysis.cli import main
from loopanalysis.reporting.contents import Contents
from loopanalysis.reporting.document import Listing, Paragraph
from loopanalysis.reporting.options import Options

PUBLISHED = json.loads((ROOT / "tests" / "published.json").read_text(encoding="utf-8"))
IGP = np.array([[-0.237, -1, 0, 0], [0.1, -0.015, -1, -1], [0, 0.1, -0.015, -1], [0, 0.045, 0.1, -0.015]])


def path(name):
    return str(ROOT / "examples" / f"{name}.txt")


@cache
def report(name, *others, **options):
    return Contents(la.load(path(name)), Options(alternatives=[la.load(path(k)) for k in others], **options))


def words(contents):
    return " ".join(block.text for block in contents.document.blocks if isinstance(block, Paragraph))


def series(plot):
    return {each.label: each for each in plot.series}


def test_the_adjoint_against_the_inverse():
    found, signs = report("intraguild-predation", sections="net-effects"), np.sign(IGP)
    net, effect = (np.linalg.inv(-signs) * np.linalg.det(-signs)).round().ravel(), -np.linalg.inv(IGP).ravel()
    differs, fit = np.sign(net) != np.sign(effect), np.corrcoef(net, effect)[0, 1] ** 2
    assert found.data["net_effects"]["correspondence"]["r_squared"] == pytest.approx(fit)
    assert f"r^2 is {fit:.2f}. Their signs differ in {differs.sum()} of 16" in words(found)
    drawn = series(found.named_blocks["adjoint-and-inverse"].plots[0])
    for label, chosen in (("signs differ", differs), ("same sign", ~differs)):
        expected = sorted(zip(net[chosen], effect[chosen], strict=True))
        assert np.array(sorted(drawn[label].points)) == pytest.approx(np.array(expected))
    weights = la.predictions(found.model).weights
    for press, response, _, _, weight in found.named_blocks["adjoint-differs"].records[1:]:
        assert (
            weight == weights[response, press]
            and differs.reshape(4, 4)[found.model.number(response) - 1, found.model.number(press) - 1]
        )


def test_equal_strengths_correspond_wholly():
    model = la.Model.from_matrix(0.3 * np.array(PUBLISHED["plankton"]["signs"]))
    fit = la.correspondence(model)
    assert (fit.r_squared, fit.differing, fit.spread, float(fit.weakest)) == (1, (), 0, 0.3)


def surveyed():
    return report("star-5", "model-c", "plankton", "jeffries-5", "omnivory", sections="survey", draws=3000)


def test_table_1_of_the_paper_on_stability():
    """Models a, c, j and p, and one of another size."""
    rows = {label: cells for label, *cells in surveyed().named_blocks["survey"].rows}
    assert rows["Class"][:4] == ["sign", "sign", "I", "II"]
    assert rows["wF_5"] == ["-1", "-1", "-0.29", "-1", ""]
    assert [rows[f"wF_{k}"][2] for k in (4, 3, 2, 1)] == ["-0.63", "-0.84", "-1", "-1"]
    assert rows["wΔ_n"][:4] == ["0.17", "0.0093", "0.022", "0"]
    assert rows["wΔ_n-1"] == ["0.17", "0.0093", "0.078", "0", "0.33"]
    assert float(rows["Predictability (%)"][2]) == 40  # ten of the weights in Fig. 2 of 2002
    for label, printed, within in [
        ("F_5 ≥ 0", 25, 2.5), ("F_4 ≥ 0", 3.4, 1.2), ("Fails i", 25, 2.5), ("Δ_n ≤ 0", 25, 2.5),
        ("Δ_n-1 ≤ 0", 0.78, 0.6), ("Fails ii", 0.96, 0.7), ("Fails ii only", 0.24, 0.3), ("Unstable", 26, 3),
    ]:  # fmt: skip
        cells = rows[f"{label} (%)"]
        assert cells[:2] == ["0", "0"] and float(cells[2]) == pytest.approx(printed, abs=within)


def test_stability_against_the_weights():
    first, second, third = surveyed().named_blocks["survey-stability"].plots
    assert series(second)["class I"].points[0][:2] == pytest.approx((-4 / 14, 0.751), abs=0.025)
    for plot, weight, share in ((first, 32752 / 1469244, 0.751), (third, 8188 / 104946, 0.0016)):
        x, y, *_ = series(plot)["class I"].points[0]
        exponents = [0 if name == "1" else int(name[3:].strip("()")) for name in plot.x.names[1:]]
        assert 10 ** np.interp(x, plot.x.ticks[1:], exponents) == pytest.approx(weight)
        assert y == pytest.approx(share, abs=0.025)
        assert (series(plot)["class II"].points[0][0], plot.x.names[0]) == (0, "≤0")


def test_sign_determinacy_is_pooled():
    names = ("star-5", "model-c", "plankton", "jeffries-5", "omnivory")
    signed = sum(np.count_nonzero(PUBLISHED[name]["adjoint"]) for name in names)
    blocks = surveyed().named_blocks
    points = series(blocks["survey-determinacy"].plots[0])["as stated"].points
    assert len(points) == signed and all(share == 1 for weight, share in points if weight == 1)
    assert np.mean([share for weight, share in points if 0.5 < weight < 1]) > 0.9
    bands = [row for row in blocks["survey-determinacy-bands"].records if row[1] == "as stated"]
    assert sum(row[2] for row in bands) == signed


def test_unrelated_models_get_advice_that_works(capsys):
    command = [path("kelp-forest"), path("omnivory"), "--json", "--draws", "200", "--sections"]
    assert main([*command, "comparison"]) == 2 and "--sections survey" in capsys.readouterr().err
    assert main([*command, "survey"]) == 0
    assert [model["variables"] for model in json.loads(capsys.readouterr().out)["survey"]["models"]] == [5, 3]


def errors():
    return report(
        "intraguild-predation",
        sections="sensitivity",
        link=("a[4,3]", "a[1,1]", "a[2,1]", "a[4,1]"),
        draws=2000,
    )


def test_ns_is_plotted_in_steps_under_the_density():
    plots = errors().named_blocks["switches-by-error"].plots
    for plot, cell in zip(plots, [(3, 2), (0, 0), (1, 0), (3, 0)], strict=True):
        points = series(plot)["NS"].points
        for (left, count), (right, _) in pairwise(points):
            matrix = IGP.copy()
            matrix[cell] += (left + right) / 2
            assert count == (np.sign(np.linalg.inv(matrix)) != np.sign(np.linalg.inv(IGP))).sum()
    steps, density = plots[0].series
    assert [x for x, _ in steps.points] == pytest.approx(
        [-0.0204257, 0.00298875, 0.272362, 0.6344801], rel=1e-5
    )
    x, y = np.array(density.points).T
    normal = np.exp(-((x / 0.3274529) ** 2) / 2)
    assert y / y.max() == pytest.approx(normal / normal.max(), rel=1e-3)
    assert len(plots[3].series) == 1  # a missing link has no distribution


def test_the_map_of_mrs():
    """In Fig. 5a the chain is most sensitive to A[2,3], and the mean is 3.527."""
    block = report("trophic-chain", sections="sensitivity", draws=200).named_blocks["mrs-by-link"]
    values = {(i, j): float(text) for i in range(4) for j in range(4) if (text := block.cell(i, j).text)}
    assert max(values, key=values.get) == (1, 2) and block.cell(1, 2).shade == 1
    assert len(values) == 10 and np.mean(list(values.values())) == pytest.approx(3.527, rel=0.03)


def test_the_yardstick_and_the_missing_links():
    found = errors()
    measures = dict(found.named_blocks["sensitivity"].records)
    assert measures["Limiting share in random matrices of this size (%)"] == pytest.approx(33, abs=2)
    name, _, negative, positive, reversed_ = found.named_blocks["missing-links"].rows[0]
    assert (name, negative, reversed_) == ("Resource on Top predator", "none", "Mesopredator on Top predator")
    for factor, expected in ((0.99, []), (1.01, [[3, 2]])):
        matrix = IGP.copy()
        matrix[3, 0] = factor * float(positive)
        assert np.argwhere(np.linalg.inv(matrix) * np.linalg.inv(IGP) < 0).tolist() == expected


def test_measures_are_defined_before_they_are_used():
    opening = next(block.text for block in errors().document.blocks if isinstance(block, Paragraph))
    assert all(
        text in opening for text in ("NS is the number", "response sensitivity, MRS", "sign sensitivity, SS")
    )


def test_a_void_prediction_and_the_community_that_results():
    found = report("four-species-enriched", sections="time-series", set="r1=0.02")
    assert [row[-1] for row in found.named_blocks["reached-1"].rows] == [
        "0.0302",
        "extinct",
        "0.0491",
        "0.102",
    ]
    assert "N2 goes extinct" in words(found) and "void, since it puts N2 at or below 0" in words(found)
    assert "N1 = 0.0302, N3 = 0.0491 and N4 = 0.102" in found.summary.answers[0].text
    over_time, against = found.named_blocks["time-series-1"].plots
    assert series(over_time)["N4"].points[-1][1] == pytest.approx(0.1019, abs=5e-4)
    predicted, reached = series(against)["a variable"].points[0]
    assert predicted == pytest.approx(0.1373 + 3.69 * (0.0302 - 0.1082), abs=1e-3) and reached == 0
    assert (against.x.label, against.y.label) == ("Predicted (void)", "Reached")


def test_each_scenario_is_followed_as_both_kinds_of_press():
    per_capita, population = report("four-species-equations", sections="time-series").data["time_series"]
    assert (per_capita["press"], population["press"]) == ("per capita growth rate", "population growth rate")
    assert per_capita["final"] == pytest.approx([0.1059, 0.1287, 0.0833, 0.0334], abs=5e-5)
    n1, n2, n3, _ = population["final"]
    assert n1 * (0.1 - 0.5 * n1 - n2 - 0.1 * n3) == pytest.approx(-0.09)


def test_the_command_that_repeats_a_time_series(capsys):
    options = Options(sections="time-series", set={"r1": 0.02, "r4": 0.1}, remove=1)
    blocks = Contents(la.load(path("four-species-enriched")), options).document.blocks
    command = shlex.split(next(block for block in blocks if isinstance(block, Listing)).lines[0])
    assert main([path("four-species-enriched"), *command[2:], "--json"]) == 0
    (run,) = json.loads(capsys.readouterr().out)["time_series"]
    assert run["final"] == pytest.approx([0, 0, 0.0476, 0.1048], abs=5e-5)


@pytest.mark.parametrize(
    ("name", "flags", "message"),
    [
        ("four-species-enriched", "--set r1", "as in r1=0.02"),
        ("four-species-enriched", "--set r1=1 --set r1=2", "two values"),
        ("four-species-enriched", "--set q=1", "no parameter 'q'"),
        ("four-species-enriched", "--remove N1 --sections model", "need the section time-series"),
        ("four-species-enriched", "--sections time-series", "needs a change"),
        ("type-ii-response", "--set r=1", "a value for every parameter"),
        ("plankton", "--remove Bacteria", "given by its equations"),
        ("plankton", "--sections survey", "two model files"),
    ],
)
def test_bad_flags(name, flags, message, capsys):
    assert main([path(name), "--json", *flags.split()]) == 2
    assert message in capsys.readouterr().err
