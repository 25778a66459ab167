"""Signs, directions and inequalities, read back from the files of a report and held to independent values.

Those are the papers' counts, the brute force of reference.py, and NumPy on seeded random systems. Nothing
here asks the product what the answer is.
"""

import itertools
import math
import re
from functools import cache

import numpy as np
import pytest
import reference
import sympy
from reference import PUBLISHED, ROOT
from reporting.reading import Latex, Report, direction, evaluate, formula, link_named, route, set_off
from reporting.truth import (
    ASSUMED,
    DRAWS,
    RESTLESS,
    REVERSED,
    SAMPLING_ERROR,
    WEB,
    Truth,
    check_exactly_when,
    criteria,
    is_met,
    is_stable,
    without_noise,
)


def large():
    """Enough variables for every map: a chain with omnivory, and a tail that acts on nothing before it."""
    signs = np.array(reference.chain(21))
    for k in (0, 5, 9):
        signs[k + 2, k], signs[k, k + 2] = 1, -1
    signs[12, 13], signs[16, 17], signs[17, 16] = 0, 0, -1
    truth = Truth([f"V{k}" for k in range(1, 22)], signs, outputs={"Yield": [0] * 14 + [-1] + [0] * 6})
    truth.net = truth._widened(np.rint(np.linalg.det(-signs) * np.linalg.inv(-signs)), truth.b, truth.c)
    return truth


LARGE = large()
# One positive loop among thousands of negative terms.
RING = Truth(LARGE.names[:18], reference.chain(18) + np.eye(18, k=17, dtype=int))
UNSURE = """
variables: Seed, Vole, Owl
Seed *-> Vole
Vole *-> Owl
Seed --* Owl
Owl -<> Seed
self-limit: all
press sow: +Seed
press stock: +Owl
observe sow: +Owl
observe stock: -Seed
"""
PAIR = Truth(["Hare", "Lynx", "Fox"], [[-1, -1, -1], [1, -1, 0], [1, -1, -1]])
RIVAL = Truth(["Hare", "Lynx", "Fox"], [[-1, -1, 1], [1, -1, 0], [-1, -1, -1]])
PARTLY = """
variables: Alga, Snail, Crab
Alga *-> Snail = 1, 0.5
Alga *-> Crab = 0.25, 0.4
Snail *-> Crab = 2, ?
Alga -* Alga
Snail -* Snail = 0.3
Crab -* Crab = 0.2
"""
KNOWN = {
    "a[1,2]": 1, "a[2,1]": 0.5, "a[1,3]": 0.25, "a[3,1]": 0.4, "a[2,3]": 2, "a[2,2]": 0.3, "a[3,3]": 0.2,
}  # fmt: skip
# The interaction matrix and growth rates of examples/four-species-equations.txt.
INTERACTION = np.array(
    [[-0.5, -1, -0.1, 0], [0.5, -0.01, -0.5, 0], [0.01, 0.05, -0.01, 0.1], [0, 0, -1, -0.5]]
)
ABUNDANCES = np.linalg.solve(-INTERACTION, [0.1, -0.01, -0.01, 0.1])
JACOBIAN = ABUNDANCES[:, None] * INTERACTION
MATRICES = {
    "jacobian": JACOBIAN,
    "interaction": INTERACTION,
    "alpha": INTERACTION / np.diag(INTERACTION)[:, None],
}
EFFECTS = np.linalg.inv(-JACOBIAN)
SPECIES = ["N1", "N2", "N3", "N4"]


def example(name):
    return (ROOT / "examples" / f"{name}.txt").read_text(encoding="utf-8")


def everything(truth):
    return {"press": [*truth.columns, *truth.presses], "response": truth.rows, "max_entries": 200}


RUNAWAY = Truth(["Moss", "Mite"], [[1, -1], [1, 1]])
VALUED = ASSUMED.signs * (1 + np.eye(3, dtype=int))
TITLE = "a < b, c > d, e ≤ f, g ≥ h, +1, -2, −3, ‐4, ‑5"
REPORTS = {
    "titled": (f"title: {TITLE}\nA *-> B\nA -* A", {"sections": "loops"}),
    "runaway": (RUNAWAY.text, {"sections": "stability", "max_terms": 1}),
    "valued": (
        "\n".join(" ".join(map(str, row)) for row in VALUED),
        {"sections": "stability", "strengths": True},
    ),
    **{
        name: (example(name), {"sections": "model,stability,predictions", "max_terms": 1})
        for name in PUBLISHED
    },
    "counts": (
        WEB.text,
        {"sections": "stability,predictions,input-output,reliability,loops,structure,life-expectancy"}
        | {"tables": True, **everything(WEB)},
    ),
    "conditions": (WEB.text, {"sections": "conditions,scenarios", "tables": True, **everything(WEB)}),
    "paths": (WEB.text, {"sections": "conditions", "max_terms": 1, **everything(WEB), "press": WEB.columns}),
    "cycles": (
        WEB.text,
        {"sections": "conditions", "press": "Otter", "response": ["Urchin", "Fish"], "draw_cycles": True},
    ),
    "drawn": (WEB.text, {"sections": "model,measure,simulation", "draws": DRAWS, "tables": True}),
    "reversed": (REVERSED.text, {"sections": "conditions,reliability", **everything(REVERSED)}),
    "assumed": (ASSUMED.text, {"sections": "stability,conditions", "max_terms": 5, **everything(ASSUMED)}),
    "restless": (RESTLESS.text, {"sections": "model,stability,loops"}),
    "ring": (RING.text, {"sections": "stability", "max_terms": 1}),
    "large": (
        LARGE.text,
        {"sections": "model,predictions,input-output,simulation,reliability,life-expectancy"}
        | {"press": "V3", "draws": 300, "max_terms": 1},
    ),
    "unsure": (UNSURE, {"sections": "model,simulation", "draws": 2 * DRAWS}),
    "rivals": (
        PAIR.text,
        {"sections": "comparison,leave-one-out", "draws": DRAWS, "alternatives": [RIVAL.text]},
    ),
    "partly": (PARTLY, {"sections": "net-effects", "strengths": True}),
    "equations": (example("four-species-equations"), {"sections": "net-effects", "tables": True}),
    "type-ii": (example("type-ii-response"), {"sections": "net-effects"}),
    "type-ii-at-values": (
        example("type-ii-response").replace(
            "r, a11, c, h, e, m", "r = 1, a11 = 1, c = 1, h = 1, e = 1, m = 0.25"
        ),
        {"sections": "net-effects"},
    ),
    "faint": (
        "A -> B = 1e-200\nB -* C = 1e-200\nB -> D = 1e-200\n" + "".join(f"{k} -* {k} = 1\n" for k in "ABCD"),
        {"sections": "net-effects"},
    ),
    "errors": (
        example("four-species-equations"),
        {
            "sections": "sensitivity",
            "draws": 50,
            "link": ["a[1,1]", "a[3,2]"],
            "press": "N2",
            "response": "N3",
        }
        | {"tables": True},
    ),
}


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    @cache
    def named(name):
        text, options = REPORTS[name]
        return Report(tmp_path_factory.mktemp(name), text, **options)

    return named


def same(found, expected, **tolerance):
    """Equal in shape and in value, and not empty."""
    found, expected = np.array(found, float), np.array(expected, float)
    assert found.shape == expected.shape
    assert found.size
    np.testing.assert_allclose(found, expected, **({"rtol": 1e-7, "atol": 1e-12} | tolerance))


def same_as_printed(found, expected):
    """To the three figures of a table."""
    same(found, expected, rtol=6e-3)


def check_weights(cells, net, absolute):
    """A signed weight, with the colour and the type that go with it."""
    assert len(cells) == len(net) > 0
    for cell, top, total in zip(cells, net, absolute, strict=True):
        weight = top / total if total else 0
        assert cell.sign == np.sign(top)
        assert cell.value == pytest.approx(weight, abs=0.0051)
        assert cell.text[0] == ("+" if top > 0 else "-" if top < 0 else "±" if total else "·")
        assert (cell.shade, cell.strong) == (np.sign(top) * (abs(weight) == 1), abs(weight) > 0.5)


def check_weight_table(table, net, absolute):
    check_weights([cell for row in table.rows for cell in row[1:]], np.ravel(net), np.ravel(absolute))


def check_map(tiles, signs):
    """The marks give these signs, and no colour says otherwise."""
    same(tiles.each("sign"), np.sign(signs))
    shades = np.array(tiles.each("shade"))
    assert set(shades[np.sign(signs) > 0]) <= {0, 1}
    assert set(shades[np.sign(signs) < 0]) <= {0, -1}
    assert shades.any()


def claims_in_fragments(found, *starts):
    """The one claim of each inequality whose name starts so."""
    files = [
        each for name, each in found.fragments.items() if name.startswith(starts) and each.labels("ineq")
    ]
    claims = [each.prose.claims() for each in files]
    assert set(map(len, claims)) == {1}
    return [claim for (claim,) in claims]


def check_claims(claims, values, criteria, stable, response):
    """Claims on criteria, in all systems, and on responses, in the stable ones. Gives the kinds seen."""
    kinds = set()
    for claim in claims:
        if said := re.search(r"[Aa] press on (\w+) (\w+) (\w+)$", claim.subject):
            expected = np.sign(response(said[3], said[1])) == direction(said[2])
            kept = {name: np.broadcast_to(value, stable.shape)[stable] for name, value in values.items()}
            check_exactly_when(claim.forms, kept, expected[stable])
            kinds.add("response")
        else:
            goal = formula(claim.subject)
            assert (evaluate(goal, criteria) == is_met(goal.lhs.name, criteria)).all(), goal
            check_exactly_when(claim.forms, values, evaluate(goal, criteria))
            kinds.add("criterion")
    return kinds


# The readers


@pytest.mark.parametrize(
    "mark", ["", r"$^\dagger$", r"$^{\ddagger}$", r"\rlap{$^\dagger$}", r"\textsuperscript{\dag}"]
)
def test_a_footnote_mark_leaves_a_cell_as_it_reads(mark):
    source = (
        r"\caption{Weights.}\label{tab:w}\begin{tabular}{rrr}\latoprule &A&B\\\lamidrule "
        rf"1\enspace A & \cellcolor{{laminus!22}}${{-}}\,0.67${mark} & $\pm${mark}\\\end{{tabular}}"
    )
    table = Latex(source).table("w")
    assert (table.each("value"), table.each("shade")) == ([[-0.67, 0]], [[-1, 0]])
    assert table.each("marked") == [[bool(mark)] * 2]


# The model


def drawn_links(signs):
    return {(j + 1, i + 1): sign for (i, j), sign in np.ndenumerate(np.array(signs)) if sign != 0}


@pytest.mark.parametrize("name", PUBLISHED)
def test_published_digraph_and_matrix(report, name):
    found, signs, names = report(name), PUBLISHED[name]["signs"], PUBLISHED[name]["variables"]
    assert found.latex.digraph() == drawn_links(signs)
    printed = [[formula(text) for text in row] for row in found.latex.table("community-matrix").each("text")]
    assert printed == [
        [sign * sympy.Symbol(f"a[{i},{j}]") for j, sign in enumerate(row, 1)]
        for i, row in enumerate(signs, 1)
    ]
    links = {(names.index(k["from"]) + 1, names.index(k["to"]) + 1): k["sign"] for k in found.json["links"]}
    assert links == drawn_links(signs)


@pytest.mark.parametrize(("name", "truth"), [("drawn", WEB), ("restless", RESTLESS)])
def test_key_to_the_symbols(report, name, truth):
    rows = report(name).latex.table("symbols").rows
    assert {link_named(words.text): (symbol.text, sign.sign) for symbol, sign, words in rows} == truth.links
    assert all(direction(words.text) in (0, sign.sign) for _, sign, words in rows)
    listed = report(name).json["links"] + report(name).json["external_links"]
    assert {(k["from"], k["to"]): (formula(k["symbol"]).name, k["sign"]) for k in listed} == truth.links


def test_model_as_csv(report):
    same(report("drawn").csv_matrix("community-matrix"), WEB.signs)
    rows = report("drawn").csv("symbols")
    assert {(k["from"], k["to"]): (formula(k["symbol"]).name, k["sign"]) for k in rows} == WEB.links


def test_an_unknown_sign_is_not_drawn_as_a_known_one(report):
    assert report("unsure").latex.digraph() == drawn_links([[-1, -1, None], [1, -1, -1], [-1, 1, -1]])
    assert {row[0].text: row[1].sign for row in report("unsure").latex.table("symbols").rows}[
        "a[1,3]"
    ] is None


def test_signs_in_the_users_own_text(report):
    assert re.sub("[−‐‑]", "-", TITLE) in report("titled").latex.prose


def test_advice_on_missing_self_effects(report):
    (said,) = re.findall(r"self-limit adds \w+", " ".join(report("titled").json["notes"]))
    assert direction(said) == -1


def test_map_of_the_community_matrix(report):
    tiles = report("large").latex.tiles("community-matrix")
    same(tiles.each("sign"), LARGE.signs)
    same(tiles.each("shade"), LARGE.signs)


# Predictions


@pytest.mark.parametrize("name", PUBLISHED)
def test_published_predictions(report, name):
    found, expected = report(name), PUBLISHED[name]
    for key in ("adjoint", "absolute"):
        table = found.latex.table(key)
        assert table.labels == table.columns == expected["variables"]
        assert table.each("value") == found.json["predictions"][key] == expected[key]
    check_weight_table(found.latex.table("weights"), expected["adjoint"], expected["absolute"])


def test_predictions_as_csv(report):
    net, absolute = WEB.net[:4, :4], WEB.absolute[:4, :4]
    same(report("counts").csv_matrix("adjoint"), net)
    same(report("counts").csv_matrix("weights"), abs(net) / absolute)
    same(report("counts").csv_matrix("signed-weights"), net / absolute)
    same(report("counts").json["predictions"]["weights"], abs(net) / absolute)


def test_heat_map_and_tables_of_a_large_model(report):
    found, net = report("large").latex, LARGE.net[:21]
    tiles = found.tiles("predictions")
    assert tiles.labels == LARGE.names
    check_map(tiles, net)
    same_as_printed(found.table("adjoint").each("value"), net)
    same(found.table("weights").each("sign"), np.sign(net))
    same(tiles.each("shade"), np.sign(net) * found.table("weights").each("strong"))


def test_each_fragment_prints_what_the_report_does(report):
    for name in ("counts", "conditions", "drawn", "equations", "errors"):
        found = report(name)
        assert found.latex.labels("tab")
        for label in found.latex.labels("tab"):
            assert found.fragments[label].table(label) == found.latex.table(label)
    assert report("drawn").fragments["digraph"].digraph() == drawn_links(WEB.signs)


# Conditions and scenarios


@pytest.fixture(scope="module")
def entries(report):
    found = report("conditions").latex.prose.entries()
    assert {entry.of for entry in found} == {*WEB.rows}
    assert {entry.under for entry in found} == {*WEB.columns, *WEB.presses}
    return found


def test_written_responses_equal_the_inverse_times_the_determinant(entries):
    systems = WEB.wide.stable
    for entry in entries:
        expected = systems.response(entry.of, entry.under) * np.linalg.det(-systems.a)
        same(evaluate(entry.expression, systems.values), expected, rtol=1e-5)
        assert entry.net == WEB.net[WEB.rows.index(entry.of)] @ WEB.press(entry.under)


def test_printed_conditions_hold_just_where_the_response_has_that_direction(entries):
    systems = WEB.wide.stable
    for entry in entries:
        signs = np.sign(systems.response(entry.of, entry.under))
        check_exactly_when(entry.claim.forms, systems.values, signs == direction(entry.claim.subject))
    assert {direction(entry.claim.subject) for entry in entries if entry.claim.forms == [True]} == {1, -1}
    assert {form.rel_op for entry in entries for form in entry.claim.forms[1:]} == {"<", ">"}


def test_conditions_in_words(entries):
    systems, worded = WEB.wide.stable, [entry for entry in entries if entry.in_words]
    assert worded
    for entry in worded:
        larger, smaller = (
            math.prod(systems.values[WEB.links[k][0]] for k in side) for side in entry.in_words
        )
        assert ((larger > smaller) == (systems.response(entry.of, entry.under) > 0)).all()


def test_links_that_every_term_of_one_sign_holds(entries):
    said = [entry for entry in entries if entry.opposition]
    assert said
    for entry in said:
        sign, symbols = entry.opposition
        terms = [term for term in entry.expression.args if sympy.sign(term.as_coeff_Mul()[0]) == sign]
        assert (
            set() < set(symbols) <= set.intersection(*({s.name for s in term.free_symbols} for term in terms))
        )


def meets_the_assumptions(systems):
    stated = re.findall("assume: (.*)", systems.truth.lines)
    held = [evaluate(formula(text), systems.values) for text in stated]
    return np.all([np.ones(len(systems.a), bool), *held], axis=0)


def assumed(truth):
    return truth.wide.where(meets_the_assumptions(truth.wide))


VERDICTS = [("conditions", WEB), ("reversed", REVERSED), ("assumed", ASSUMED)]


def test_verdicts_and_their_witnesses(report):
    seen = set()
    for name, truth in VERDICTS:
        systems = assumed(truth).stable
        for entry in report(name).latex.prose.entries():
            if not entry.verdict:
                continue
            seen.add(entry.verdict.word)
            if sign := direction(entry.verdict.word):
                assert set(np.sign(systems.response(entry.of, entry.under))) == {sign}, entry
            for sign, strengths in entry.verdict.witnesses.items():
                seen.add(sign)
                witness = truth.at(strengths)
                assert (witness.is_stable & meets_the_assumptions(witness)).all()
                assert np.sign(witness.response(entry.of, entry.under)) == sign
    assert seen >= {"increases", "decreases", "either", 1, -1}


def check_proof(proof, systems, quantity):
    """Each line holds, and `quantity` has the sign that the proof arrives at. Gives the relations seen."""
    values, lines = dict(systems.values), set_off(proof)
    for line in lines:
        if line.rel_op == "==" and line.lhs.is_Symbol and line.lhs.name not in values:
            values[line.lhs.name] = evaluate(line.rhs, values)
            assert (values[line.lhs.name] > 0).all(), line
        else:
            assert evaluate(line, values).all(), line
    if lines:
        minus, factor = re.search(r"(Minus )?\S+ is P times a factor that is always (\w+)", proof).groups()
        assert set(np.sign(-quantity if minus else quantity)) == {direction(factor)}
    return {line.rel_op for line in lines}


def test_each_line_of_a_proof_is_true(report):
    relations = set()
    for name, truth in VERDICTS:
        systems = assumed(truth).stable
        for entry in filter(lambda entry: entry.verdict, report(name).latex.prose.entries()):
            relations |= check_proof(entry.verdict.proof, systems, systems.response(entry.of, entry.under))
    systems = assumed(ASSUMED)
    for name, verdict in report("assumed").latex.prose.criterion_verdicts().items():
        if name != "Stability":
            relations |= check_proof(verdict.proof, systems, evaluate(formula(name).lhs, systems.criteria))
    assert relations == {"==", ">", ">="}


def test_leading_paths_of_long_responses(report):
    printed = [path for entry in report("paths").latex.prose.entries() for path in entry.paths]
    assert {sign for sign, _, _ in printed} == {1, -1}
    for sign, names, net in printed:
        assert (sign, net) == (WEB.sign_of(names), WEB.path_counts(names)[0])
    listed = [
        path for k in report("paths").json["conditions"]["entries"] for path in k["shortest_paths"] or ()
    ]
    assert [(path["sign"], tuple(path["path"])) for path in listed] == [path[:2] for path in printed]


def test_drawn_cycles(report):
    found = report("cycles").latex
    for of in (2, 4):
        (label,) = (label for label in found.labels("fig") if label.startswith(f"cycles-{of}-3-"))
        total, systems = 0, WEB.wide.stable
        for sign, links in found.cycle_graphs(label):
            assert links.items() <= drawn_links(WEB.signs).items()
            total += sign * math.prod(systems.values[f"a[{i},{j}]"] for j, i in links)
        same(total, systems.effects[:, of - 1, 2] * np.linalg.det(-systems.a), rtol=1e-5)


def test_inequalities_as_fragments(report):
    systems, seen = WEB.wide.stable, set()
    for name, fragment in report("conditions").fragments.items():
        if fragment.labels("ineq"):
            (claim,) = fragment.prose.claims()
            presses, verb, of = re.search(r"system, (.*?)(?: together)? (\w+) (\w+)$", claim.subject).groups()
            found = re.findall(r"a (negative )?press (?:of (\d+) )?on (\w+)", presses)
            sizes = [(to, (-1 if down else 1) * int(size or 1)) for down, size, to in found]
            response = sum(size * systems.response(of, to) for to, size in sizes)
            check_exactly_when(claim.forms, systems.values, np.sign(response) == direction(verb))
            seen.add(name.partition("-")[0])
    assert seen == {"condition", "scenario"}


@pytest.mark.parametrize(("name", "truth"), VERDICTS)
def test_conditions_in_json(report, name, truth):
    found, systems, allowed = report(name).json, truth.wide.stable, assumed(truth).stable
    scenarios = {"+Kelp, Otter = -2": "mix", "-Urchin": "cull"}
    listed = [(scenarios.get(entry["to"], entry["to"]), entry) for entry in found["conditions"]["entries"]]
    listed += [(k["name"], entry) for k in found.get("scenarios", ()) for entry in k["conditions"]["entries"]]
    symbols = [formula(link["symbol"]).name for link in found["links"] + found["external_links"]]
    assert listed
    for under, entry in listed:
        forms = [formula(entry["condition"])]
        forms += (
            [] if "Piecewise" in entry["solved"] or "|" in entry["solved"] else [formula(entry["solved"])]
        )
        check_exactly_when(forms, systems.values, systems.response(entry["of"], under) > 0)
        assert entry["net"] == truth.net[truth.rows.index(entry["of"])] @ truth.press(under)
        for cycle in entry["cycles"]:
            loops = math.prod(-truth.sign_of([*loop, loop[0]]) for loop in cycle["loops"])
            pressed = np.sign(truth.press(under)[truth.columns.index(cycle["path"][0])])
            assert cycle["sign"] == pressed * truth.sign_of(cycle["path"]) * loops
        if common := entry["opposition"]:
            assert common["terms"] == [cycle["sign"] for cycle in entry["cycles"]].count(common["sign"])
        decision = entry["decision"] or {"verdict": "", "witnesses": []}
        if sign := direction(decision["verdict"]):
            assert set(np.sign(allowed.response(entry["of"], under))) == {sign}
        for sign, point in zip((1, -1), decision["witnesses"], strict=False):
            witness = truth.at({k: float(formula(v)) for k, v in zip(symbols, point, strict=True)})
            assert witness.is_stable.all()
            assert np.sign(witness.response(entry["of"], under)) == sign


@pytest.mark.parametrize(("place", "name"), list(enumerate(WEB.presses, 1)))
def test_scenarios(report, place, name):
    found, net, absolute = (
        report("conditions"),
        WEB.net @ WEB.press(name),
        WEB.absolute @ abs(WEB.press(name)),
    )
    table, listed = found.latex.table(f"scenario-{place}"), found.json["scenarios"][place - 1]
    assert table.labels == WEB.rows
    same([row["Net"].value for row in table.records()], net)
    check_weights([row["Weight"] for row in table.records()], net, absolute)
    for rows in (found.csv(f"scenario-{place}"), listed["responses"]):
        same([row["net"] for row in rows], net)
    pressed = re.search(r"Pressed: (.*?)\. ", table.caption)[1]
    assert pressed == ", ".join(f"{variable} {size:+d}" for variable, size in WEB.presses[name].items())
    assert listed["presses"] == WEB.presses[name]


# Stability


def check_criteria(table, feedback, hurwitz):
    values = np.array([[cell.value for cell in row[1:] if cell.text != "–"] for row in table.rows])
    for columns, counts in ((values[:, :3], feedback), (values[:, 3:], hurwitz)):
        net, absolute = np.array(counts, float).T
        same_as_printed(columns[:, :2], np.array(counts))
        same(columns[:, 2], net / absolute, rtol=0.06)


@pytest.mark.parametrize("name", [name for name in PUBLISHED if "feedback" in PUBLISHED[name]])
def test_published_stability(report, name):
    found, expected = report(name), PUBLISHED[name]
    check_criteria(found.latex.table("criteria"), expected["feedback"], expected["hurwitz"])
    for key in ("feedback", "hurwitz"):
        assert [[k["net"], k["absolute"]] for k in found.json["stability"][key]] == expected[key]
        same(
            [k["weight"] for k in found.json["stability"][key]], [net / total for net, total in expected[key]]
        )


def test_criteria_as_csv(report):
    rows, expected = report("counts").csv("criteria"), WEB.at({}).criteria
    for column, letter in (("F", "F"), ("Hurwitz", "Δ")):
        same([row[f"net {column}"] for row in rows], [expected[f"{letter}{k}"][0] for k in range(1, 5)])
        same(
            [r[f"weighted {column}"] * r[f"absolute {column}"] for r in rows],
            [r[f"net {column}"] for r in rows],
        )


def test_conditions_of_stability(report):
    found, systems = report("counts"), WEB.wide
    section = found.latex.prose.section("Stability")
    claims = section.claims() + claims_in_fragments(found, "feedback", "hurwitz")
    assert {claim.subject[0] for claim in claims} == {"F", "Δ"}
    assert check_claims(claims, systems.values, systems.criteria, None, None) == {"criterion"}
    assert len(section.equations()) == 5
    for name, expression in section.equations().items():
        same(evaluate(expression, systems.values), systems.criteria[formula(name).name], rtol=1e-5)
    listed = {f"F{k['level']}": k["condition"] for k in found.json["stability"]["feedback"]}
    listed["Δ2"] = found.json["stability"]["hurwitz"][1]["condition"]
    for name, condition in listed.items():
        check_exactly_when([formula(condition)], systems.values, is_met(name, systems.criteria))


def test_stability_of_components(report):
    found, systems, seen = report("restless").latex, RESTLESS.wide, set()
    for place, variables, _, weight in found.table("components").rows:
        part = [RESTLESS.names.index(name) for name in variables.text.split(", ")]
        block = RESTLESS.signs[np.ix_(part, part)]
        assert weight.value == -reference.determinant((-block).tolist()) / reference.permanent(block.tolist())
        if place.text.isdecimal():
            title = re.search(rf"§ (Component {place.text}\b.*)", found.prose)[1]
            claims = found.prose.section(title).claims()
            check_claims(claims, systems.values, criteria(systems.a[:, part][:, :, part]), None, None)
            seen |= {claim.forms[0] for claim in claims}
    assert seen > {sympy.true, sympy.false}


def test_stability_under_assumptions(report):
    systems, seen = assumed(ASSUMED), set()

    def met(name, systems):
        return systems.is_stable if name == "Stability" else evaluate(formula(name), systems.criteria)

    for name, verdict in report("assumed").latex.prose.criterion_verdicts().items():
        seen.add(verdict.word)
        assert (
            set(met(name, systems))
            == {"always": {True}, "never": {False}, "either": {True, False}}[verdict.word]
        )
        for sign, strengths in verdict.witnesses.items():
            assert met(name, ASSUMED.at(strengths)) == (sign > 0)
    assert seen == {"always", "either"}
    for title, allowed in (("Under the assumptions", systems), ("Without the assumptions", ASSUMED.wide)):
        claims = report("assumed").latex.prose.section(title).claims()
        assert check_claims(claims, allowed.values, allowed.criteria, None, None) == {"criterion"}
        assert {claim.subject for claim in claims} >= {"F[1] < 0", "F[2] < 0"}


def test_a_criterion_that_never_holds_is_said_so_however_long(report):
    claims, systems = report("runaway").latex.prose.claims(), RUNAWAY.wide
    check_claims(claims, systems.values, systems.criteria, None, None)
    assert "F[1] < 0" in [claim.subject for claim in claims]


def test_criteria_at_given_strengths(report):
    word, listed = re.search(r"(\w+) at those values: (.*?)\.", report("valued").latex.prose).groups()
    names, values = re.findall(r"([FΔ])\[(\d+)\]", listed), criteria(VALUED[None])
    assert {is_met(letter + k, values).item() for letter, k in names} == {direction(word) > 0}


def test_a_weight_that_rounds_to_one_keeps_its_sign(report):
    rows = report("ring").latex.table("criteria").records()
    assert any(row["wF[k]"].text[0] in "<>" for row in rows)
    same([row["wF[k]"].sign for row in rows], -np.sign(np.poly(RING.signs)[1:]))


@pytest.mark.parametrize("name", [name for name in PUBLISHED if "class" in PUBLISHED[name]])
def test_published_classes(report, name):
    found, expected = report(name), PUBLISHED[name]["class"]
    assert found.json["stability"]["class"] == expected
    assert f"Class: {expected.removeprefix('class ')}." in found.latex.prose
    assert ("never stable" in (found.json["warning"] or "")) == (expected == "never stable")


def test_structural_sensitivity(report):
    found, whole = report("counts"), WEB.signs.tolist()
    listed = {(k["from"], k["to"]): k for k in found.json["structure"]["links"]}
    rows = {link_named(row[0].text): row for row in found.latex.table("structure").rows}
    assert len(rows) == np.count_nonzero(WEB.signs)
    for (source, target), row in rows.items():
        cut = WEB.signs.copy()
        cut[WEB.names.index(target), WEB.names.index(source)] = 0
        net, absolute = (
            np.subtract(*(reference.coefficients(signs, minor) for signs in (whole, cut.tolist())))[1:]
            for minor in (reference.determinant, reference.permanent)
        )
        check_weights(row[2:6], -net, absolute)
        assert row[6].numbers == [-net[-1], absolute[-1]]
        same(listed[source, target]["net"], -net)
    written = re.findall(r"The terms of F\[4\] that hold (\S+): (⟦.*?⟧)", found.latex.prose)
    written = [(symbol, *set_off(terms)) for symbol, terms in written]
    assert written
    for symbol, terms in written + [(WEB.links[ends][0], formula(k["expr"])) for ends, k in listed.items()]:
        systems = WEB.wide.stable
        without = np.linalg.det(-WEB.at(systems.values | {symbol: 0.0}).a)
        same(evaluate(terms, systems.values), without - np.linalg.det(-systems.a), rtol=1e-5, atol=1e-9)


# Loops and paths


def test_loops(report):
    found = report("counts")
    for signs in (
        {route(row["Loop"].text): row["Sign"].sign for row in found.latex.table("loops").records()},
        {route(row["loop"]): row["sign"] for row in found.csv("loops")},
        {(*k["variables"], k["variables"][0]): k["sign"] for k in found.json["loops"]["shortest"]},
    ):
        assert signs == {names: WEB.sign_of(names) for names in signs}
        assert set(signs.values()) == {1, -1}
    for loop in found.json["loops"]["shortest"]:
        assert evaluate(formula(loop["expr"]), WEB.at({}).values) == loop["sign"]


def test_self_effects(report):
    said = re.search(r"the loops of one link: (.*?)\.", report("restless").latex.prose)[1]
    signs = {name: direction(part) for part in said.split("; ") for name in re.findall(r"[A-Z]\w+", part)}
    assert signs == {
        name: sign for name, sign in zip(RESTLESS.names, np.diag(RESTLESS.signs), strict=True) if sign
    }


def test_paths(report):
    found = report("counts")
    labels = [label for label in found.latex.labels("tab") if label.startswith("paths-")]
    rows = [row for label in labels for row in found.latex.table(label).records()]
    routes = [route(row["Path"].text) for row in rows]
    signs, (net, absolute) = list(map(WEB.sign_of, routes)), zip(*map(WEB.path_counts, routes), strict=True)
    assert set(signs) == {1, -1}
    same([(row["Sign"].sign, row["Cycles"].value) for row in rows], list(zip(signs, net, strict=True)))
    check_weights([row["Weight"] for row in rows], net, absolute)
    for listed in (
        [row for label in labels for row in found.csv(label)],
        [path for pair in found.json["loops"]["paths"] for path in pair["shortest"]],
    ):
        same([(path["sign"], path["net"]) for path in listed], list(zip(signs, net, strict=True)))


# Inputs and outputs, life expectancy, chances and correlations


def check_net_counts(found, name, rows, columns, net):
    """The table of net over total, and the CSV file."""
    table = found.latex.table(f"{name}-terms")
    assert (table.labels, table.columns) == (rows, columns)
    same(table.each("value"), net)
    listed = {(row["row"], row["column"].lower()): row["net"] for row in found.csv(name)}
    same([[listed[row, column.lower()] for column in columns] for row in rows], net)


@pytest.mark.parametrize(
    ("name", "key", "rows", "columns"),
    [
        ("inputs", "of_inputs", slice(None), slice(4, None)),
        ("outputs", "on_outputs", slice(4, None), slice(4)),
    ],
)
def test_inputs_and_outputs(report, name, key, rows, columns):
    found, net = report("counts"), WEB.net[rows, columns]
    check_weight_table(found.latex.table(name), net, WEB.absolute[rows, columns])
    check_net_counts(found, name, WEB.rows[rows], WEB.columns[columns], net)
    same(found.json["input_output"][key]["net"], net)


def lives(matrix, effects):
    """The change in life expectancy under a rise in births, and under a fall in deaths."""
    return np.minimum(matrix, 0) @ effects, -np.maximum(matrix, 0) @ effects


def life_table(truth):
    births, deaths = lives(truth.signs, truth.net[: truth.size, : truth.size])
    return np.column_stack([births, np.diag(deaths)])


def test_life_expectancy(report):
    found, net = report("counts"), life_table(WEB)
    check_net_counts(found, "life-expectancy", WEB.names, [*WEB.names, "own deaths"], net)
    totals = [
        [[0, *cell][-1] for cell in row] for row in found.latex.table("life-expectancy-terms").each("numbers")
    ]
    check_weight_table(found.latex.table("life-expectancy"), net, totals)
    for key, expected in zip(("births", "deaths"), lives(WEB.signs, WEB.net[:4, :4]), strict=True):
        same(found.json["life_expectancy"][key]["net"], expected)


def test_conditions_on_life_expectancy(report):
    found, systems, seen = report("counts"), WEB.wide.stable, set()
    births, deaths = lives(systems.a, systems.effects[:, :4, :4])
    claims = found.latex.prose.section("Life expectancy").claims()
    claims += claims_in_fragments(found, "life-expectancy")
    for claim in claims:
        of, verb, press = re.search(r"expectancy of (\w+) (\w+) under (.*)", claim.subject).groups()
        last, i = press.split()[-1], WEB.names.index(of)
        own = {"births": births[:, i, i], "deaths": -deaths[:, i, i]}
        change = direction(press) * own[last] if last in own else births[:, i, WEB.names.index(last)]
        check_exactly_when(claim.forms, systems.values, np.sign(change) == direction(verb))
        seen.add(last)
    assert seen > {"births", "deaths"}
    assert found.json["life_expectancy"]["conditions"]
    for entry in found.json["life_expectancy"]["conditions"]:
        changes = deaths if entry["through"] == "deaths" else births
        change = changes[:, WEB.names.index(entry["of"]), WEB.names.index(entry["to"])]
        check_exactly_when([formula(entry["condition"])], systems.values, change > 0)


def test_chances_carry_the_net_sign(report):
    net, absolute = WEB.net[:4, :4], WEB.absolute[:4, :4]
    weight = abs(net) / absolute
    chance = np.where(weight == 1, 1, 1 / (1 + np.exp(-3.45962 * weight - 0.03417 * abs(net))))
    same(report("counts").latex.table("sign-chance").each("value"), np.sign(net) * chance, atol=0.0051)
    same(report("counts").json["reliability"]["sign_chance"]["mean"], chance)


def test_correlations(report):
    found = report("counts")
    assert [table["to"] for table in found.json["reliability"]["correlations"]] == WEB.columns
    for k, listed in enumerate(found.json["reliability"]["correlations"]):
        net, absolute = (np.outer(counts[:, k], counts[:, k]) for counts in (WEB.net, WEB.absolute))
        table, apart = found.latex.table(f"correlations-{k + 1}"), ~np.eye(len(net), dtype=bool)
        assert f"a press on {WEB.columns[k]}" in table.caption
        check_weights([c for row in table.rows for c in row[1:] if c.text], net[apart], absolute[apart])
        same([row["net"] for row in found.csv(f"correlations-{k + 1}")], net.ravel())
        same([listed["net"], listed["signs"]], [net, np.sign(net)])


@pytest.mark.parametrize(
    ("name", "net"),
    [
        ("outputs", LARGE.net[21:]),
        ("life-expectancy", life_table(LARGE)),
        ("sign-chance", LARGE.net[:21]),
        ("correlations-1", np.outer(LARGE.net[:, 2], LARGE.net[:, 2]) * (1 - np.eye(22))),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_other_maps(report, name, net):
    check_map(report("large").latex.tiles(name), net)


def test_a_warning_where_equal_strengths_are_unstable(report):
    for name, truth in (("reversed", REVERSED), ("counts", WEB)):
        said = "unstable where all strengths are equal" in report(name).latex.prose
        assert said == (np.linalg.det(-truth.signs) < 0)
        noted = re.findall(r"overall feedback is not (\w+)", " ".join(report(name).json["notes"]))
        assert list(map(direction, noted)) == [-1] * said


# Simulation


def near(found, expected):
    same(found, expected, atol=SAMPLING_ERROR)


def test_simulated_responses(report):
    found, effects = report("drawn"), WEB.uniform.stable.effects
    shares = {sign: (np.sign(effects) == sign).mean(axis=0) for sign in (1, -1)}
    table = found.latex.table("simulated-responses")
    assert (table.labels, table.columns) == (WEB.rows, WEB.columns)
    printed, said = np.array(table.each("value")) / 100, direction(table.caption)
    near(printed, shares[said])
    clear = abs(abs(printed - 0.5) - 0.4) > 0.001
    same(
        np.array(table.each("shade"))[clear], said * np.select([printed > 0.9, printed < 0.1], [1, -1])[clear]
    )
    near(found.csv_matrix("simulated-responses"), shares[1])
    near([found.json["simulation"][key] for key in ("positive", "negative")], [shares[1], shares[-1]])


@pytest.mark.parametrize(("place", "name"), list(enumerate(WEB.presses, 1)))
def test_simulated_scenarios(report, place, name):
    found, label = report("drawn"), f"simulated-scenario-{place}"
    signs = np.sign(WEB.uniform.stable.effects @ WEB.press(name))
    for word, key, sign in (("Increase", "positive", 1), ("Decrease", "negative", -1)):
        expected = (signs == sign).mean(axis=0)
        near([row[word].value / 100 for row in found.latex.table(label).records()], expected)
        near([row[word.lower()] for row in found.csv(label)], expected)
        near([row[key]["share"] for row in found.json["simulation"]["scenarios"][name]], expected)


def test_simulated_failures_of_stability(report):
    found, systems = report("drawn"), WEB.uniform
    rows = {row[0].text: row[1].value / 100 for row in found.latex.table("simulated-criteria").rows}
    failures = {text: share for text, share in rows.items() if text[0] in "FΔ"}
    assert {text[0] for text in failures} == {"F", "Δ"}
    near(list(failures.values()), [evaluate(formula(text), systems.criteria).mean() for text in failures])
    near([rows["stability"], found.json["simulation"]["unstable"]], [1 - systems.is_stable.mean()] * 2)
    titles = " ".join(found.latex.inscriptions("simulated-criteria-plot"))
    assert re.findall(r"Share with (\S+ . 0)", titles) == ["F[k] ≥ 0", "Δ[k] ≤ 0"]


def test_map_of_simulated_responses(report):
    tiles = report("large").latex.tiles("simulated-responses")
    lean = np.sign(LARGE.draw(uniform=True, count=600).stable.effects).mean(axis=0)
    signs, shades, clear = np.array(tiles.each("sign")), np.array(tiles.each("shade")), abs(lean) > 0.92
    assert set(np.sign(lean[clear])) == {1, -1}
    same([signs[clear], shades[clear]], [np.sign(lean[clear])] * 2)
    assert (signs * lean >= 0).all()


def test_observations_and_uncertain_links(report):
    found, rng = report("unsure"), np.random.default_rng(2)
    matrices = rng.uniform(0.01, 1, (8 * DRAWS, 3, 3)) * [[-1, -1, 1], [1, -1, -1], [-1, 1, -1]]
    matrices[:, 2, 0] *= rng.integers(2, size=len(matrices))
    matrices[:, 0, 2] *= rng.choice([1, -1], size=len(matrices))
    matrices = matrices[is_stable(matrices)]
    effects = np.linalg.inv(-matrices)
    signs = {"Owl": np.sign(effects[:, 2, 0]), "Seed": np.sign(effects[:, 0, 2])}
    observed = {"Owl": 1, "Seed": -1}
    rows = found.latex.table("observations").rows
    assert {(said.text.split()[0], direction(said.text)) for said, _ in rows} == set(observed.items())
    for said, share in rows:
        near(share.value / 100, (signs[said.text.split()[0]] != direction(said.text)).mean())
    assert {k["variable"]: k["sign"] for k in found.json["simulation"]["rejections"]} == observed
    agreeing, rows = (signs["Owl"] > 0) & (signs["Seed"] < 0), found.latex.table("link-chances").rows
    assert len(rows) == 2
    for said, *shares in rows:
        entry = matrices[:, 2, 0] if said.text.startswith("Seed") else matrices[:, 0, 2]
        holds = np.sign(entry) == direction(said.text)
        near([share.value / 100 for share in shares], [holds.mean(), holds[agreeing].mean()])
    (unknown,) = (link for link in found.json["simulation"]["links"] if link["from"] == "Owl")
    near(unknown["positive"]["share"], (matrices[agreeing, 0, 2] > 0).mean())


def test_links_to_measure_are_named_with_their_signs(report):
    texts = " ".join(row["Find out"].text for row in report("drawn").latex.table("measure").records())
    said = re.findall(r"([A-Z]\w+) (\w+) ([A-Z]\w+|itself)", texts)
    assert {direction(verb) for _, verb, _ in said} == {1, -1}
    for source, verb, target in said:
        assert WEB.links[link_named(f"{source} on {target}")][1] == direction(verb)


def test_differences_between_models(report):
    found = report("rivals")
    table, listed = found.latex.table("model-differences"), found.json["comparison"]["differences"]
    for row, entry in zip(table.rows, listed, strict=True):
        signs = [
            np.sign(truth.uniform.stable.response(*row[0].text.split(", to "))) for truth in (PAIR, RIVAL)
        ]
        near([c.value / 100 for c in row[1:]], [(each == direction(table.caption)).mean() for each in signs])
        near([share["share"] for share in entry["positive"]], [(each > 0).mean() for each in signs])
        assert list(map(direction, entry["outcomes"])) == [np.sign(each.mean()) for each in signs]


def test_outcomes_without_a_link(report):
    seen = set()
    for row in report("rivals").latex.table("leave-one-out").records():
        source, verb, target = row["Without"].text.split()
        symbol, sign = PAIR.links[link_named(f"{source} on {target}")]
        assert direction(verb) == sign
        systems = PAIR.at(PAIR.uniform.values | {symbol: 0.0}).stable
        for of, to, outcome in re.findall(r"(\w+) to (\w+): ([\w ]+)", row["For example"].text):
            assert np.median(np.sign(systems.response(of, to))) == direction(outcome)
            seen.add(direction(outcome))
    assert seen >= {1, -1}


# Net effects


def test_direct_effects(report):
    found = report("equations")
    for key, matrix in MATRICES.items():
        expected = {(SPECIES[j], SPECIES[i]): value for (i, j), value in np.ndenumerate(matrix) if value}
        rows = found.latex.table("direct-effects").records()
        printed = {(row["Effect of"].name, row["on"].name): row[key.capitalize()].value for row in rows}
        assert printed == pytest.approx(expected, rel=6e-3)
        assert {(k["from"], k["to"]): k[key] for k in found.csv("direct-effects")} == pytest.approx(expected)
        same(found.json["net_effects"][key]["matrix"], matrix)


@pytest.mark.parametrize("key", [*MATRICES, "scaled"])
def test_net_effects(report, key):
    found, listed = report("equations"), report("equations").json["net_effects"][key]
    if key == "scaled":
        expected = EFFECTS / np.diag(EFFECTS)
    else:
        expected, listed = (
            np.linalg.inv(MATRICES[key] if key == "alpha" else -MATRICES[key]),
            listed["net_effects"],
        )
    table = found.latex.table(f"net-effects-{key}")
    assert table.labels == table.columns == SPECIES
    assert direction(table.caption) == 1
    assert {"jacobian": " -J^(-1)", "interaction": " -I^(-1)", "alpha": " α^(-1)"}.get(
        key, "scaled"
    ) in table.caption
    same_as_printed(table.each("value"), expected)
    same(table.each("shade"), np.sign(expected))
    same([found.csv_matrix(f"net-effects-{key}"), listed], [expected] * 2)


def test_first_extinctions(report):
    found = report("equations")
    sources = found.latex.table("first-extinctions"), found.csv("first-extinctions")
    for j, listed in enumerate(found.json["net_effects"]["first_extinctions"]):
        changes = -ABUNDANCES * EFFECTS[j, j] / EFFECTS[:, j]
        for sign, key in ((-1, "lowered"), (1, "raised")):
            change, lost = min(pair for pair in zip(sign * changes, SPECIES, strict=True) if pair[0] > 0)
            (k,) = (k for k, head in enumerate(sources[0].heads) if direction(head.text) == sign)
            printed, row = sources[0].rows[j], sources[1][j]
            same_as_printed([printed[k].value, row[f"{key} by"], listed[key]["change"]], [sign * change] * 3)
            assert [printed[k + 1].text, row[f"lost when {key}"], *listed[key]["extinct"]] == [lost] * 3
    assert j == 3


def test_abundances_after_a_press(report):
    found = report("equations")
    after = [ABUNDANCES + 0.09 * np.linalg.inv(-matrix)[:, 0] for matrix in (INTERACTION, JACOBIAN)]
    expected, table = np.column_stack([ABUNDANCES, *after]), found.latex.table("abundances-1")
    same_as_printed(table.each("value"), expected)
    same([["extinct" in text for text in row] for row in table.each("text")], expected < 0)
    same(found.csv_matrix("abundances-1"), expected)


def test_paths_that_carry_a_net_effect(report):
    def carried(names):
        places = [SPECIES.index(name) for name in names]
        rest = [k for k in range(4) if k not in places]
        product = math.prod(JACOBIAN[i, j] for j, i in itertools.pairwise(places))
        return product * np.linalg.det(-JACOBIAN[np.ix_(rest, rest)]) / np.linalg.det(-JACOBIAN)

    found = report("equations")
    rows = found.latex.table("carrying-paths").records()
    cells = [(row["Adds"], carried(route(row["Path"].text))) for row in rows if "→" in row["Path"].text]
    for row in filter(lambda row: row["Net"].text, rows):
        to, of = map(SPECIES.index, link_named(row["Effect of"].text))
        cells.append((row["Net"], EFFECTS[of, to]))
    same_as_printed([(cell.value, cell.shade) for cell, _ in cells], [(v, np.sign(v)) for _, v in cells])
    listed = [(route(k["path"]), k["effect"]) for k in found.csv("carrying-paths") if "→" in k["path"]]
    listed += [
        (k["path"], k["effect"]) for entry in found.json["net_effects"]["paths"] for k in entry["paths"]
    ]
    same([effect for _, effect in listed], [carried(names) for names, _ in listed])


def json_claims(listed, values, criteria, stable, response):
    assert listed
    for entry in listed:
        forms = [formula(entry[key]) for key in ("condition", "solved") if entry.get(key)]
        if "criterion" in entry and forms:
            check_exactly_when(forms, values, is_met(entry["criterion"].replace("_", ""), criteria))
        elif forms:
            kept = {name: np.broadcast_to(value, stable.shape)[stable] for name, value in values.items()}
            check_exactly_when(forms, kept, response(entry["of"], entry["to"])[stable] > 0)


def of_jacobians(values, jacobians, names):
    """The arguments of `check_claims`."""
    effects = without_noise(np.linalg.inv(-jacobians))
    return (
        values,
        criteria(jacobians),
        is_stable(jacobians),
        lambda of, to: effects[:, names.index(of), names.index(to)],
    )


def test_conditions_in_the_parameters(report):
    found, rng = report("equations"), np.random.default_rng(3)
    sizes, abundances = np.exp(rng.uniform(-2.5, 2.5, (2000, 4, 4))), np.exp(rng.uniform(-1, 1, (2000, 4)))
    values = {f"a{i + 1}{j + 1}": sizes[:, i, j] for i, j in np.ndindex(4, 4)}
    values |= dict(zip(SPECIES, abundances.T, strict=True))
    systems = of_jacobians(values, abundances[:, :, None] * sizes * np.sign(INTERACTION), SPECIES)
    for claims in (found.latex.prose.claims(), claims_in_fragments(found, "parameter-condition")):
        assert check_claims(claims, *systems) == {"criterion", "response"}
    json_claims(found.json["net_effects"]["in_parameters"], *systems)


def test_conditions_in_the_unknown_strengths(report):
    found, truth = report("partly"), Truth(ASSUMED.names, ASSUMED.signs)
    drawn = truth.at(truth.wide.values | KNOWN)
    systems = of_jacobians(drawn.values, drawn.a, truth.names)
    claims = found.latex.prose.claims()
    assert check_claims(claims, *systems) == {"criterion", "response"}
    assert {claim.forms[0] for claim in claims if "press" in claim.subject} > {sympy.true, sympy.false}
    json_claims(found.json["net_effects"]["in_unknown_strengths"], *systems)


def test_equations_with_a_link_of_either_sign(report):
    found, rng = report("type-ii"), np.random.default_rng(4)
    r, a11, c, h, e, m = parameters = np.exp(rng.uniform(-1.5, 1.5, (6, 2000)))
    n = m / (c * (e - h * m))
    p = (r - a11 * n) * (1 + c * h * n) / c
    kept = (n > 0) & (p > 0)
    columns = np.array([*parameters, n, p])[:, kept]
    values = dict(zip(["r", "a11", "c", "h", "e", "m", "N", "P"], columns, strict=True))
    rates = [formula("N (r - a11 N) - c N P / (1 + c h N)"), formula("e c N P / (1 + c h N) - m P")]
    slopes = [[evaluate(rate.diff(sympy.Symbol(name)), values) for name in "NP"] for rate in rates]
    jacobians = without_noise(np.moveaxis(np.array(slopes), -1, 0))

    written = found.latex.prose.section("The equations").equations()
    for name, rate in zip("NP", rates, strict=True):
        assert sympy.simplify(written[f"((d{name})/(dt))"] - rate) == 0
        same(evaluate(written[name], values), values[name])
    for i, j in ((0, 0), (0, 1), (1, 0)):
        same(evaluate(written[f"J[{i + 1},{j + 1}]"], values), jacobians[:, i, j])
    (link,) = found.latex.prose.section("Links whose sign depends on the parameters").claims()
    check_exactly_when(link.forms, values, np.sign(jacobians[:, 0, 0]) == direction(link.subject))
    (listed,) = found.json["net_effects"]["equations"]["conditional_links"]
    check_exactly_when(
        [formula(listed[key]) for key in ("condition", "solved")], values, jacobians[:, 0, 0] > 0
    )
    systems = of_jacobians(values, jacobians, ["N", "P"])
    claims = found.latex.prose.section("Conditions in the parameters").claims()
    assert check_claims(claims, *systems) == {"criterion", "response"}
    json_claims(found.json["net_effects"]["in_parameters"], *systems)


def test_the_sign_that_such_a_link_has_at_the_given_values(report):
    n = 1 / 3  # where the predator breaks even
    slope = -1 + (1 - n) * (1 + n) / (1 + n) ** 2
    assert direction(re.search(r"Here it is \w+", report("type-ii-at-values").latex.prose)[0]) == np.sign(
        slope
    )


def test_an_effect_too_small_for_floating_point_keeps_its_sign(report):
    effects = report("faint").json["net_effects"]["jacobian"]["net_effects"]
    same(np.sign(effects)[:, 0], [1, 1, -1, 1])


# Errors in known strengths


def with_errors(errors):
    """The Jacobian with an error in each (source, target)."""
    matrix = JACOBIAN.copy()
    for (source, target), error in errors.items():
        matrix[SPECIES.index(target), SPECIES.index(source)] += error
    return matrix


def is_admissible(errors):
    matrix = with_errors(errors)
    return (np.sign(matrix) == np.sign(JACOBIAN)).all() and is_stable(matrix)


def switched(errors):
    """Each (press, response) whose sign these errors change."""
    changed = np.sign(np.linalg.inv(-with_errors(errors))) != np.sign(EFFECTS)
    return {(SPECIES[j], SPECIES[i]) for i, j in np.argwhere(changed)}


def test_ranges_of_admissible_errors(report):
    found = report("errors")
    ranges = [
        (link_named(row["Effect of"].text), *(row[key].value for key in ("Entry", "From", "To")))
        for row in found.latex.table("link-errors").records()
    ]
    ranges += [
        ((k["from"], k["to"]), k["entry"], k["lowest error"] or -math.inf, k["highest error"] or math.inf)
        for k in found.csv("link-errors")
    ]
    for link in found.json["sensitivity"]["links"]:
        low, high = link["interval"]
        ranges.append(((link["from"], link["to"]), link["strength"], low or -math.inf, high or math.inf))
    assert len(ranges) == 3 * np.count_nonzero(JACOBIAN)
    for link, entry, low, high in ranges:
        same_as_printed(entry, JACOBIAN[SPECIES.index(link[1]), SPECIES.index(link[0])])
        assert low < 0 < high
        for end in (low, high):
            assert is_admissible({link: np.clip(0.99 * end, -50, 50)})
            assert math.isinf(end) or not is_admissible({link: 1.01 * end})


def test_errors_at_which_predictions_switch(report):
    found, steps, link = report("errors"), [], None
    for label, error, _, names in found.latex.table("switches").rows:
        link = link_named(label.text) if label.text else link
        steps += [(link, error.value, link_named(k)) for k in names.text.split("; ") if " on " in k]
    assert {np.sign(error) for _, error, _ in steps} == {1, -1}
    steps += [((k["from"], k["to"]), k["error"], (k["press"], k["response"])) for k in found.csv("switches")]
    for link in found.json["sensitivity"]["links"]:
        ends = link["from"], link["to"]
        steps += [(ends, k["error"], (p["to"], p["of"])) for k in link["steps"] for p in k["predictions"]]
    for link, error, prediction in steps:
        assert prediction in switched({link: 1.001 * error}) - switched({link: 0.999 * error})
    firsts = [row for row in found.latex.table("link-errors").records() if row["First"].numbers]
    assert firsts
    for row in firsts:
        link, error = link_named(row["Effect of"].text), row["First"].value
        assert switched({link: 1.005 * error}) > switched({link: 0.995 * error}) == set()


def test_switch_region_of_two_links(report):
    found, links = report("errors"), [("N1", "N1"), ("N2", "N3")]

    def outcome(point):
        errors = dict(zip(links, (point.real, point.imag), strict=True))
        if not is_admissible(errors):
            return "not admissible"
        return "switched" if ("N2", "N3") in switched(errors) else "same sign"

    areas = found.latex.areas("switch-region")
    assert areas.keys() == {"not admissible", "switched", "same sign"}
    for key, points in areas.items():
        # A point within a cell of the grid's edge may lie on either side.
        assert np.mean([outcome(point) == key for point in points]) > 0.9, key
    points = np.array(areas["switched"] + areas["same sign"])
    points = points[[outcome(point) != "not admissible" for point in points]]
    forms = set_off(found.latex.prose.section("Two links in error")) + set_off(
        found.fragments["switch-condition"].prose
    )
    values = {"ε[1,1]": points.real, "ε[3,2]": points.imag}
    check_exactly_when(forms, values, np.array([outcome(point) == "switched" for point in points]))


# The sentences that say how a sign is to be read. The tests above read signs just so.

KEYS = {
    "counts": [
        "feedback F[k] is negative at every level",
        "Δ[2] to Δ[n-1] are positive",
        "the nearer wF[k] is to -1",
        "positive less negative cycles",
        "response to a rise in each input",
        "+ where the two variables move together, and - where they move apart",
        "A positive loop amplifies a change. A negative one opposes it",
        "Stability needs negative feedback",
        "at -1 the link can only make that feedback more negative, and at +1 only more positive",
        "positive links are taken to act on births, and negative ones on deaths",
        "raises a variable's births or lowers its deaths",
        "the diagonal is for a rise in its own births, and the last column for a fall in its own deaths",
        "the adjoint of the negative community matrix",
    ],
    "conditions": ["responds with an increase. The reverse inequality gives a decrease"],
    "drawn": ["a strength a[i,j] that is positive", "those of -A^(-1)"],
    "type-ii": ["Positive, with no value", "feasible where each of these is positive"],
}


@pytest.mark.parametrize("name", KEYS)
def test_sentences_that_say_how_to_read_a_sign(report, name):
    assert [words for words in KEYS[name] if words not in report(name).latex.prose] == []
