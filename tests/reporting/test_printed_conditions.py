"""The tables of signs, conditions, threats and rules, read back from LaTeX, HTML and Word and held to brute force."""

import math
import re
from functools import cache

import numpy as np
import pytest
import reference
from reference import PUBLISHED, ROOT
from reporting.reading import Report, direction, evaluate, formula, route
from reporting.reading_pages import Html, Word
from reporting.truth import DRAWS, REVERSED, SAMPLING_ERROR, WEB, Truth, check_exactly_when, is_met

import loopanalysis as la
from loopanalysis.reporting.common.nested import nested_blocks
from loopanalysis.reporting.common.notation import Notation

PLANKTON = Truth(PUBLISHED["plankton"]["variables"], PUBLISHED["plankton"]["signs"])
# Two webs, of which one feeds the other, so that a response turns on a condition in each.
STACKED = Truth(
    ["Alga", "Snail", "Crab", "Reed", "Vole", "Mink"],
    np.kron(np.eye(2, dtype=int), PUBLISHED["full-3"]["signs"])
    + np.eye(6, k=-1, dtype=int) * (np.arange(6) == 2),
)
REPORTS = {
    "web": (WEB, {"max_entries": 400, "draws": DRAWS}),
    "plankton": (PLANKTON, {"max_entries": 400, "draws": 200}),
    "stacked": (STACKED, {"sections": "conditions", "max_entries": 400}),
    "reversed": (REVERSED, {"sections": "signs,predictions", "draws": 200}),
    "long": (
        PLANKTON,
        {"sections": "conditions", "max_terms": 2, "press": [2, 3, 4], "response": [1, 2, 3, 4, 5]},
    ),
    "asked": (WEB, {"sections": "conditions", "press": ["Otter", "mix"], "response": ["Urchin", "Kelp"]}),
}
CAPTIONS = {
    "signs": "The sign of each row", "condition-map": "The condition on each", "conditions": "Each condition once",
    "cycles": "The complementary feedback cycles", "adjoint": "The adjoint", "weights": "Weighted predictions",
    "threats": "What stability needs", "positive-loops": "The positive loops", "scenarios": "side by side",
}  # fmt: skip
in_each_medium = pytest.mark.parametrize("medium", ["latex", "html", "word"])


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    @cache
    def written(name):
        truth, options = REPORTS[name]
        return Report(tmp_path_factory.mktemp(name), truth.text, **options)

    @cache
    def read(name, medium):
        if medium in ("html", "word"):
            return (
                Html(written(name).file("r.html")) if medium == "html" else Word(written(name).file("r.docx"))
            )
        return getattr(written(name), medium)

    return read


@pytest.fixture
def table(report, medium):
    return lambda name, label: report(name, medium).table(label if medium == "latex" else CAPTIONS[label])


def cells_of(table):
    return [
        (row[0].name, to, cell) for row in table.rows for to, cell in zip(table.columns, row[1:], strict=True)
    ]


@in_each_medium
@pytest.mark.parametrize("name", ["web", "reversed"])
def test_the_table_of_signs(table, name):
    truth, seen = REPORTS[name][0], set()
    for of, to, cell in cells_of(table(name, "signs")):
        symbol, *share = cell.text.split()
        signs, drawn = (np.sign(k.stable.response(of, to)) for k in (truth.wide, truth.uniform))
        seen.add(symbol)
        if symbol in "+-·":
            assert set(signs) == {{"+": 1, "-": -1, "·": 0}[symbol]} == {cell.shade}
        else:
            assert cell.shade == {"(+)": 1, "(-)": -1, "?": 0}[symbol]
            assert not cell.shade or (drawn == cell.shade).mean() > 0.9 - SAMPLING_ERROR
            assert int(share[0].strip("<>")) / 100 == pytest.approx(
                (drawn > 0).mean(), abs=2 * SAMPLING_ERROR
            )
    assert seen >= {"+", "-"}


@in_each_medium
def test_the_papers_tables_and_their_marks(table):
    adjoint, weights = table("reversed", "adjoint"), table("reversed", "weights")
    assert adjoint.each("value") == REVERSED.net.tolist()
    assert weights.each("sign") == np.sign(REVERSED.net).tolist()
    stable = np.sign(REVERSED.wide.stable.effects)
    overruled = (stable == stable[0]).all(axis=0) & (stable[0] != np.sign(REVERSED.net))
    assert adjoint.each("marked") == weights.each("marked") == overruled.tolist()
    assert overruled.any()


@in_each_medium
def test_scenarios_side_by_side(table):
    found = table("web", "scenarios")
    assert (found.labels, found.columns) == (WEB.rows, list(WEB.presses))
    for of, to, cell in cells_of(found):
        drawn = np.sign(WEB.uniform.stable.response(of, to))
        shares = [int(share) / 100 for share in re.findall(r"\d+", cell.text)]
        assert shares == pytest.approx([(drawn > 0).mean(), (drawn < 0).mean()], abs=SAMPLING_ERROR)


@in_each_medium
@pytest.mark.parametrize("name", ["web", "plankton", "stacked"])
def test_each_response_has_the_sign_that_its_conditions_give(table, name):
    systems, most = REPORTS[name][0].wide.stable, 0
    holds = {
        row[0].text: evaluate(formula(row[1].text), systems.values) for row in table(name, "conditions").rows
    }
    for of, to, cell in cells_of(table(name, "condition-map")):
        labels = re.findall(r"C\d+", cell.text)
        sign = math.prod(
            (np.where(holds[k], 1, -1) for k in labels), start={"+": 1, "-": -1, "·": 0}[cell.text[0]]
        )
        assert (np.sign(systems.response(of, to)) == sign).all(), (of, to)
        most = max(most, len(labels))
    assert most == 1 + (name == "stacked")


@in_each_medium
def test_what_follows_if_a_condition_holds_and_how_often_it_does(table):
    systems, said = WEB.wide.stable, 0
    for row in table("web", "conditions").records():
        condition = formula(row["holds when"].text)
        assert row["Share"].value / 100 == pytest.approx(
            evaluate(condition, WEB.uniform.stable.values).mean(), abs=SAMPLING_ERROR
        )
        for to, moves in re.findall(r"(\w+) ((?:raises|lowers) [^;]*)", row["If it holds"].text):
            for verb, names in re.findall(r"(raises|lowers) (.*?)(?= and lowers|$)", moves):
                for of in re.findall(r"[A-Z]\w+", names):
                    moved = np.sign(systems.response(of, to)) == direction(verb)
                    check_exactly_when([condition], systems.values, moved)
                    said += 1
    assert said > 20


def test_words_on_a_response_with_two_conditions(tmp_path):
    options = {"sections": "conditions", "press": "Snail", "max_entries": 400}
    systems, rows = (
        STACKED.wide.stable,
        Report(tmp_path, STACKED.text, **options).latex.table("conditions").rows,
    )
    holds = {row[0].text: evaluate(formula(row[1].text), systems.values) for row in rows}
    text = " ".join(row[-1].text for row in rows)
    said = re.findall(r"(\w+) (\w+) under a press on (\w+) when (\w+) and (\w+) agree", text)
    assert said
    for of, verb, to, one, other in said:
        assert ((np.sign(systems.response(of, to)) == direction(verb)) == (holds[one] == holds[other])).all()


@in_each_medium
def test_the_cycles_of_a_response_add_up_to_it(table):
    systems, rows = PLANKTON.wide.stable, table("plankton", "cycles").rows
    assert len(rows) > 10
    for of, to, cycles in rows:
        expected = systems.response(of.text, to.text) * np.linalg.det(-systems.a)
        np.testing.assert_allclose(
            evaluate(formula(cycles.text), systems.values), expected, rtol=1e-5, atol=1e-9
        )


@in_each_medium
def test_nested_forms(report, medium):
    found, systems, proved = report("long", medium), PLANKTON.wide.stable, set()
    if medium == "latex":
        tables = [found.table(name) for name in found.labels("tab") if name.startswith("nested")]
    else:
        tables = [table for table in found.tables if "Each net link" in table.caption]
    assert len(tables) > 5
    for table in tables:
        values = dict(systems.values)
        for symbol, terms, _, sign in table.rows:
            value = values[formula(symbol.text).name] = evaluate(formula(terms.text), values)
            assert not sign.text or set(np.sign(value)) == {sign.sign}
            proved.add(sign.text)
        of, to, whole = re.search(r"response of (\w+) to (\w+) is (.*?) ?\. In", table.caption).groups()
        np.testing.assert_allclose(
            evaluate(formula(whole), values), systems.response(of, to), rtol=1e-5, atol=1e-9
        )
        verb, condition = re.search(
            r"it is an? (\w+)(?: exactly when (.*?))? ?\. Each", table.caption
        ).groups()
        check_exactly_when(
            [formula(condition or "True")], values, np.sign(systems.response(of, to)) == direction(verb)
        )
    assert proved == {"", "+", "-"}


@in_each_medium
def test_threats_to_stability(table):
    values, criteria = dict(PLANKTON.wide.values), PLANKTON.wide.criteria
    loops = table("plankton", "positive-loops").rows
    assert len(loops) == 3
    for label, names, strength in loops:
        assert PLANKTON.sign_of(route(names.text)) == 1
        values[formula(label.text).name] = evaluate(formula(strength.text), values)
    # A level of feedback is its positive terms less its negative ones, and the permanent is their sum.
    for goal, _, threat in table("plankton", "threats").rows:
        name = formula(goal.text).lhs.name
        assert (evaluate(formula(goal.text), criteria) == is_met(name, criteria)).all()
        if name[0] == "Δ":
            written = formula(re.match(r"\S+ = (.*?) ?\. ", threat.text)[1])
            np.testing.assert_allclose(evaluate(written, criteria), criteria[name], rtol=1e-3, atol=1e-6)
        else:
            terms = [] if threat.text.startswith("Nothing") else re.split(r", ", threat.text)
            total = reference.coefficients(abs(PLANKTON.wide.a[0]).tolist(), _permanent)[int(name[1])]
            positive = sum(evaluate(formula(term), values)[0] for term in terms)
            assert positive == pytest.approx((total + criteria[name][0]) / 2, abs=1e-9)


def _permanent(rows):
    others = ([row[:k] + row[k + 1 :] for row in rows[1:]] for k in range(len(rows)))
    return (
        sum(abs(first) * _permanent(rest) for first, rest in zip(rows[0], others, strict=True)) if rows else 1
    )


@in_each_medium
def test_the_answer_on_the_first_page(report, medium):
    found, systems = report("asked", medium), WEB.wide.stable
    text = found.summary if medium == "latex" else found.prose
    answers = re.findall(
        r"What happens to (\w+) under (?:a press on )?(\w+)\?(.*?)(?=What|§|$)", text, re.DOTALL
    )
    assert len(answers) == 3
    for of, to, said in answers:
        for verb, paths in re.findall(r"Paths that tend to (\w+) it: (.*)\.", said):
            for names in map(route, paths.replace("the press itself", of).split("; ")):
                pressed = np.sign(WEB.press(to)[WEB.columns.index(names[0])])
                assert (names[-1], pressed * WEB.sign_of(names)) == (of, direction(verb))
    written = [
        (of, to, *re.findall(r"It (\w+) exactly when (.*?) ?\.", said)[:1]) for of, to, said in answers
    ]
    for of, to, (verb, condition) in (each for each in written if each[2:]):
        check_exactly_when(
            [formula(condition)], systems.values, np.sign(systems.response(of, to)) == direction(verb)
        )
    assert sum(map(len, written)) >= 8


@pytest.mark.parametrize("medium", ["html", "word"])
def test_inequalities_that_are_set_off(report, medium):
    systems, entries = WEB.wide.stable, report("asked", medium).prose.entries()
    assert len(entries) == 4
    for entry in entries:
        signs = np.sign(systems.response(entry.of, entry.under))
        check_exactly_when(entry.claim.forms, systems.values, signs == direction(entry.claim.subject))


@in_each_medium
def test_the_links_of_inputs_and_outputs_are_named(table):
    found = table("web", "conditions")
    named = {
        symbol: (source, target)
        for symbol, source, target in re.findall(
            r"(\w\[\d,\d\]) is the effect of (\w+) on (\w+)", found.caption
        )
    }
    used = {symbol for row in found.rows for symbol in re.findall(r"[bc]\[\d,\d\]", row[1].text)}
    assert (
        {symbol: WEB.links[ends][0] for symbol, ends in named.items()}
        == {symbol: symbol for symbol in used}
        != {}
    )


def test_shared_conditions_in_json(report):
    systems, shared = STACKED.wide.stable, report("stacked", "json")["conditions"]["shared"]
    signs = {k["label"]: np.where(evaluate(formula(k["condition"]), systems.values), 1, -1) for k in shared}
    for entry in (entry for factor in shared for entry in factor["responses"]):
        sign = math.prod((signs[label] for label in entry["factors"]), start=entry["sign"])
        assert (np.sign(systems.response(entry["of"], entry["to"])) == sign).all()
    assert len(shared) > 3


def test_the_one_negative_term_of_planktons_second_determinant(report):
    rows = {row[0].text: row[2].text for row in report("plankton", "latex").table("threats").rows}
    assert rows["Δ[2] > 0"].endswith("Of its 41 terms, 1 is negative: a[2,4] a[4,5] a[5,2].")
    assert rows["F[1] < 0"] == "Nothing: every term is negative."


@pytest.mark.parametrize(
    ("of", "to", "word"), [("Lynx", "Hare", "an increase"), ("Hare", "Lynx", "a decrease")]
)
def test_a_nested_form_whose_sign_is_proved(of, to, word):
    model = la.parse("Hare *-> Lynx\nself-limit: all")
    entry = la.response(model, of, to)
    (block,) = nested_blocks(Notation(model), entry, entry.nested, "nested")
    assert f"In a stable system it is {word}." in (block.caption if entry.nested.net_links else block.text)


def test_scenarios_side_by_side_as_csv(tmp_path):
    rows = Report(tmp_path, WEB.text, tables=True, sections="scenarios", draws=DRAWS).csv("scenarios")
    assert len(rows) == len(WEB.rows) * len(WEB.presses)
    for row in rows:
        drawn = WEB.uniform.stable.response(row["response"], row["scenario"])
        expected = [(drawn > 0).mean(), (drawn < 0).mean()]
        assert [row["rises"], row["falls"]] == pytest.approx(expected, abs=SAMPLING_ERROR)


def test_a_long_negative_loop_is_named_where_no_loop_is_positive(tmp_path):
    found = Report(tmp_path, "A -> B\nB -> C\nC -* A\nC *-> D\nself-limit: all", sections="stability").latex
    (said,) = re.findall(r"Long negative loops may overcorrect[^:]*: (.*)\.", found.summary)
    assert route(said) == ("A", "B", "C", "A")


def test_criteria_that_never_hold(tmp_path):
    found = Report(tmp_path, "A -> A\nB *-> C", sections="stability").latex
    rows = {
        row[2].text for name in found.labels("tab") if "threats" in name for row in found.table(name).rows
    }
    assert rows >= {"Every term is positive, so it never holds.", "It has no terms, so it never holds."}


def test_the_grades_and_shares_on_the_first_page(report):
    said = re.findall(r"Under (\w+): (.*)", report("web", "latex").summary)
    groups = [(to, *group) for to, text in said for group in re.findall(r"(Up|Down): (.*?)\.", text)]
    assert {word for _, word, _ in groups} == {"Up", "Down"}
    for to, word, names in groups:
        for of in re.findall(r"[A-Z]\w+", names):
            assert set(np.sign(WEB.wide.stable.response(of, to))) == {direction(word)}


# The sentences that say how a sign is to be read. The tests of this file read signs just so.
KEYS = {
    "web": [
        "+C1: it rises if C1 holds, and falls if not. -C1: the reverse",
        "in which it rises / falls",
        "A criterion holds while its other terms outweigh these. L stands for a positive loop",
        "rises (above the line) and falls (below it)",
        "The positive loops, shortest first. Each amplifies a change, and every term that can break a level of "
        "feedback holds a positive loop",
    ],
    "long": ["which may be negative and must not be 0"],
}


@pytest.mark.parametrize("name", KEYS)
def test_sentences_that_say_how_to_read_a_sign(report, name):
    assert [words for words in KEYS[name] if words not in report(name, "latex").prose] == []


def test_a_condition_that_is_too_long_and_the_axis_of_the_bars(report):
    assert "terms is positive" in " ".join(
        row[1].text for row in report("long", "latex").table("conditions").rows
    )
    assert "Falls (below 0) and rises, %" in report("web", "latex").inscriptions("scenarios-chart")


# Rules

_STATES = {
    "rises": {1},
    "falls": {-1},
    "does not rise": {-1, 0},
    "does not fall": {0, 1},
    "does not change": {0},
}


def _holds(words, response):
    states = re.findall(rf"(\w+) ({'|'.join(_STATES)})", words)
    assert states, words
    return np.all([np.isin(np.sign(response(of)), list(_STATES[state])) for of, state in states], axis=0)


@in_each_medium
def test_no_stable_system_breaks_a_printed_rule(report, medium):
    found, systems, count = report("web", medium), WEB.wide.stable, 0
    for place, name in enumerate(WEB.presses, 1):

        def response(of, name=name):
            return systems.response(of, name)

        for label, rule in found.table(f"rules-{place}" if medium == "latex" else f"Rules under {name}").rows:
            if label.text == "Group":
                together, against = (
                    [*map(response, re.findall(r"[A-Z]\w+", side))]
                    for side in rule.text.partition("against")[::2]
                )
                assert (np.sign([*together, *(-each for each in against)]) == np.sign(together[0])).all()
            else:
                given, then = rule.text.removeprefix("If ").rsplit(", ", 1)
                assert _holds(then, response)[_holds(given, response)].all(), rule
                assert _holds(given, response).any() and not _holds(then, response).all()
                count += 1
    assert count > 2


def test_the_diagram_draws_the_rules_of_its_table(report):
    found = report("web", "latex")
    rules = " ".join(rule.text for _, rule in found.table("rules-1").rows)
    boxes = [text for text in found.inscriptions("implications-1") if text != "and"]
    assert set(boxes) == {" ".join(state) for state in re.findall(rf"(\w+) ({'|'.join(_STATES)})", rules)}


def test_which_press_gives_a_goal(tmp_path):
    found = Report(tmp_path, WEB.text, sections="rules", goal="+Kelp, -Urchin", draws=DRAWS, max_entries=400)

    def gives(systems, press, sign):
        return (sign * systems.response("Kelp", press) > 0) & (sign * systems.response("Urchin", press) < 0)

    listed = found.json["rules"]["goal"]
    assert {k["verdict"] for k in listed} == {"always", "possible", "impossible"}
    for k in listed:
        seen = set(gives(WEB.wide.stable, k["press"], k["sign"]))
        assert seen == {"always": {True}, "possible": {True, False}, "impossible": {False}}[k["verdict"]]
    rows = found.latex.table("goal").rows
    assert len(rows) == sum(k["verdict"] != "impossible" for k in listed)
    for press, _, share in rows:
        verb, name = press.text.split()
        expected = gives(WEB.uniform.stable, name, 1 if verb == "raising" else -1).mean()
        assert share.value / 100 == pytest.approx(expected, abs=SAMPLING_ERROR)
    never = f"Never: {len(listed) - len(rows)} presses."
    assert never in found.latex.summary and never in found.latex.table("goal").caption
    always = re.search(
        r"Which press raises Kelp and lowers Urchin\? Always[^:]*: (.*?)\.", found.latex.summary
    )[1]
    for verb, name in re.findall(r"(raising|lowering) (\w+)", always):
        assert gives(WEB.wide.stable, name, 1 if verb == "raising" else -1).all()


def test_a_refuted_model_is_called_that_first(tmp_path):
    chain = "Grass *-> Hare\nHare *-> Lynx\nself-limit: all\npress feed: +Grass\nobserve feed: +Hare, -Lynx"
    found = Report(tmp_path, chain, sections="signs,rules", draws=200)
    assert found.latex.summary.partition("?")[2].startswith(" No: it is refuted.")
    rows = {row[0].name: [cell.text for cell in row[2:]] for row in found.latex.table("observed").rows}
    assert (rows["Hare"][:2], rows["Hare"][3], rows["Lynx"][:2], rows["Lynx"][3]) == (
        ["+", "+"], "agrees", ["-", "+"], "mismatch",
    )  # fmt: skip
    repairs = {(k["from"], k["to"], k["sign"]) for k in found.json["rules"]["observations"]["repairs"]}
    assert ("Grass", "Lynx", -1) in repairs


def test_macquarie_is_a_finished_report(tmp_path):
    found = Report(
        tmp_path,
        (ROOT / "examples" / "macquarie-rabbits.txt").read_text(encoding="utf-8"),
        sections="rules,stability",
    )
    assert "given that rabbits rises and tussock falls" in found.latex.table("rules-1").caption
    assert found.json["rules"]["observations"]["verdict"] == "consistent"
    threats = " ".join(row[2].text for row in found.latex.table("threats-component-1").rows)
    assert "each with a positive loop" in threats and "an odd number of positive loops" in threats
