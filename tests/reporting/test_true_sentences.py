"""What the summary, the terminal and the methods say is true of the model, by brute force where it is a sign."""

import json
import re

import numpy as np
import pytest
import reference
from reference import ROOT

import loopanalysis as la
from loopanalysis.cli import main

WRONG = ROOT / "tests" / "fixtures" / "wrong-results"
LAKE = """
Algae *-> Fleas
Fleas *-> Roach
Roach *-> Pike
Fleas *-> Pike
Pike -* Heron
self-limit: all
draw a[Fleas,Pike]: 0.0001 to 0.001
press stocking: +Pike
"""


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "400")

    def output(model, *flags):
        """The screen, and the LaTeX with its spaces joined."""
        path = WRONG / f"{model}.txt"
        if "\n" in model:
            (path := tmp_path / "model.txt").write_text(model)
        assert main([str(path), *flags, "-o", "out.tex"]) == 0
        return capsys.readouterr().out, " ".join((tmp_path / "out.tex").read_text().split())

    return output


def lake_shares():
    """The share of stable draws with an increase, and with a decrease."""
    model = la.parse(LAKE)
    rng, matrices = np.random.default_rng(3), np.zeros((20_000, 5, 5))
    for link in model.links:
        ends = (0.0001, 0.001) if (link.source, link.target) == ("Pike", "Fleas") else (0.01, 1)
        matrices[:, model.number(link.target) - 1, model.number(link.source) - 1] = link.sign * rng.uniform(
            *ends, 20_000
        )
    effects = -np.linalg.inv(matrices[np.linalg.eigvals(matrices).real.max(axis=1) < 0])
    return model.variables, (effects > 1e-14).mean(axis=0), (effects < -1e-14).mean(axis=0)


def test_the_terminal_table_and_the_sentences_have_the_signs_of_stable_systems(run):
    screen, latex = run(LAKE, "--sections", "signs")
    names, rising, falling = lake_shares()
    holds = {
        "+": lambda up, down: up == 1,
        "-": lambda up, down: down == 1,
        "(+)": lambda up, down: up > 0.88,
        "(-)": lambda up, down: down > 0.88,
        ".": lambda up, down: up == down == 0,
        "?": lambda up, down: max(up, down) < 0.92,
    }
    rows = [line.split()[2:] for line in screen.splitlines() if re.match(r"\d \w+ ", line)]
    assert {cell for row in rows for cell in row} == set(holds)
    assert all(holds[rows[i][j]](rising[i, j], falling[i, j]) for i in range(5) for j in range(5))

    examples = re.findall(r"a press on (\w+) (raises|lowers) (\w+)", latex)
    assert {verb for _, verb, _ in examples} == {"raises", "lowers"}
    for to, verb, of in examples:
        assert (rising if verb == "raises" else falling)[names.index(of), names.index(to)] == 1

    symbols = {"Up": "+", "Down": "-", "Likely up": "(+)", "Likely down": "(-)", "Open": "?"}
    (line,) = re.findall(r"Under stocking: (.*)", screen)
    groups = re.findall(r"([A-Z][a-z ]+): ([^.]+)\.", line)
    said = {name: symbols[group] for group, members in groups for name in re.split(", | and ", members)}
    assert [said[name] for name in names] == [row[3] for row in rows]
    assert set(said.values()) == {"+", "-", "(+)", "(-)"}


def test_rain_raises_what_it_raises(run):
    screen, latex = run("reversed-upstream")
    assert "Under wet: Up: Rain, Grass, A, B and C." in screen
    assert "Likely down" not in latex
    assert r"$-4$$^\dagger$" in latex


def test_two_components_that_cancel_are_each_named(run):
    screen, _ = run("reversed-twice", "--sections", "predictions")
    assert "not negative among A, B and C; and among D, E and F" in screen
    assert "overrule 12 net signs" in screen


def test_released_values_stay_bare_and_their_marks_go_beside_them(run, tmp_path, capsys):
    run("reversed-upstream", "--sections", "signs,predictions", "--tables", "t")
    assert (tmp_path / "t" / "adjoint.csv").read_text("utf-8-sig").splitlines()[1] == "Rain,-4,0,0,0,0"
    assert "Grass,Rain,overruled" in (tmp_path / "t" / "adjoint-marks.csv").read_text("utf-8-sig")
    assert "Grass,wet,TRUE,increases" in (tmp_path / "t" / "signs.csv").read_text("utf-8-sig")
    main([str(WRONG / "reversed-upstream.txt"), "--json", "--sections", "signs,predictions"])
    found = json.loads(capsys.readouterr().out)
    assert {"row": "Grass", "column": "Rain", "mark": "overruled"} in found["predictions"]["marks"]
    assert [row[0] for row in found["signs"]["verdicts"]] == ["increases"] * 5


def test_predictability_says_how_much_is_structural_zeros(run):
    _, latex = run("A -> B\nself-limit: all", "--sections", "predictions")
    assert r"is 100\%; 25 of those points come from responses that have no cycles" in latex


@pytest.mark.parametrize(
    ("name", "first", "absent"),
    [
        ("conserved-total", "The equations conserve S + I + R", "Proved"),
        ("no-equilibrium", "No equilibrium with every variable above 0 was found", "--self-limit"),
        ("past-hopf", "At these parameter values the model is not stable", "self-limit"),
        ("past-hopf", "At these parameter values", "is never stable"),
    ],
)
def test_equations_say_first_what_voids_their_results(run, name, first, absent):
    screen, latex = run(name)
    assert screen.startswith(first)
    assert latex.index(first) < latex.index("Summary")
    assert absent not in screen + latex


def test_the_printed_table_of_signs_says_first_that_no_equilibrium_was_found():
    # Prey alone settle at 10 ln 6, about 18, and the predator needs m / (e a) = 10 m of them.
    text = (WRONG / "no-equilibrium.txt").read_text()
    without, feasible = (la.signs(la.parse(text.replace("m = 3", f"m = {m}")), draws=0) for m in (3, 1))
    assert repr(without).startswith("No equilibrium with every variable above 0 was found")
    assert without._repr_html_().startswith("<p>No equilibrium")
    assert "equilibrium" not in repr(feasible) + feasible._repr_html_()


def test_stability_that_rests_on_parameter_values_says_so(run):
    screen, latex = run("below-hopf", "--sections", "stability")
    assert "Yes, at these parameter values." in screen
    assert "whatever the strengths" not in screen + latex


def test_a_claim_that_needs_an_uncertain_link_says_so_in_its_sentence(run):
    screen, latex = run("uncertain-self-effect")
    claims = re.findall(r"[^.]*(?:whatever the strengths|at all strengths)[^.]*", screen + latex)
    assert len(claims) >= 3
    assert all("uncertain link" in claim for claim in claims)


def test_an_unknown_sign_is_what_to_measure(run):
    assert "turn most on the sign of the effect of Hare on itself" in run("unknown-sign")[0]


def test_a_budget_that_runs_out_does_not_make_stable_systems_rare():
    model = la.Model.from_matrix(reference.PUBLISHED["plankton"]["signs"])
    short = la.simulate(model, draws=100_000, budget=0)
    assert not short.complete
    assert "stopped at its budget" in short.shortfall
    assert "rare" not in short.shortfall


def test_weights_that_were_not_counted_are_not_described(run):
    pairs = {tuple(sorted(pair)) for pair in np.random.default_rng(0).integers(0, 110, (260, 2)).tolist()}
    text = "".join(f"V{i} *-> V{j}\n" for i, j in sorted(pairs) if i != j) + "self-limit: all"
    screen, _ = run(text, "--sections", "predictions", "--budget", "0")
    assert "weight of 0.5" not in screen
    assert "weights are left out" in screen


def test_the_methods_say_what_was_run_and_nothing_else(run, tmp_path, capsys):
    text = "A -> B\nB -> C\nA -* C\nself-limit: all\npress p: +A\nobserve p: -C\n"
    (tmp_path / "rival.txt").write_text(text.replace("B -> C", "B -* C"))
    flags = "rival.txt", "--draws", "500", "--sections", "simulation,comparison"
    methods = run(text, *flags)[1].split(r"\section{Methods}")[1]
    main(["model.txt", *flags, "--json"])
    kept = json.loads(capsys.readouterr().out)["simulation"]["kept"]
    assert (
        f"until 500 were stable. Of those we kept the {kept} that agreed with the 1 observed sign" in methods
    )
    assert "We compared 2 models" in methods
    assert not re.search("Hurwitz|exact condition|Novak|Koslicki|Hosack", methods)
    assert "random" not in run(text, "--sections", "stability")[1].split(r"\section{Methods}")[1]


def test_there_is_one_rate_of_instability():
    result = la.simulate(reference.example("plankton"), draws=2000)
    assert result.criteria.unstable == result.unstable
    assert result.criteria.criterion_i + result.criteria.criterion_ii_only == pytest.approx(result.unstable)


HARVEST = "Grass *-> Snails\nCrabs --* Snails\nself-limit: all\npress harvest: -Crabs\nobserve harvest: Snails = 0\n"


@pytest.mark.parametrize(
    ("name", "proved", "given"),
    [
        ("Grass", "falls", "But given the observations, this is proved: Grass does not change."),
        ("Snails", "rises", "But it was observed that Snails does not change."),
    ],
)
def test_an_answer_says_where_the_observations_rule_out_an_uncertain_link(run, name, proved, given):
    # With the link, fewer crabs mean more snails. So snails that stay as they are mean that it is absent.
    screen, latex = run(HARVEST, "--press", "harvest", "--response", name)
    assert f"{name} {proved}, if the uncertain link is present" in screen and given in screen
    assert "One stable system, which lacks 1 uncertain link, gives every observation." in screen
    assert "No stable system responds as given, if the uncertain link is present." in latex


def test_a_star_does_not_claim_that_the_sign_fails_without_the_links(run):
    # Ticks act on nothing else, so their self-limitation cannot matter to the response of Hare.
    screen, latex = run("Plants *-> Hare\nself-limit: Plants, Hare\nHare -> Ticks\nTicks --* Ticks\n")
    assert "A star:" in screen and "only if the uncertain" not in screen + latex


def test_a_condition_says_which_symbol_holds_a_sign(run):
    model = "Fire -> Shrubs\nFire -<> Grass\nGrass -* Shrubs\nself-limit: all\n"
    screen, latex = run(model, "--press", "Fire", "--response", "Shrubs")
    assert "a_{3,1} is the effect of Fire on Grass, of either sign" in screen
    assert "In words" not in screen + latex and r"a\_" not in latex


def test_open_responses_under_scenarios_are_counted(run):
    # Hare gains by the first press and loses by the second, and Plants gain by both.
    screen, _ = run("Plants *-> Hare\nself-limit: all\npress mixed: +Plants, -Hare\n")
    assert "Which are open? None, under single presses. Under the scenarios: 1." in screen


def test_a_goal_says_what_it_rules_out_and_what_it_does_not_use(run):
    model = "A -> B\nself-limit: all\npress up: +A\nobserve up: +B\n"
    assert "No single press can.\n" in run(model, "--goal=+A,-B")[0]
    assert "The observations are not used here" in run(model, "--goal=+B")[0]


def test_draws_without_a_link_are_not_said_to_meet_assumptions_on_it(run):
    model = "A -* B\nB -> C\nA --> C\nself-limit: all\nassume: A on C > B on C\n"
    assert "meets the assumptions, except those on a link that it lacks." in run(model)[1]
    assert "Every draw meets the assumptions." in run(model.replace("-->", "->"))[1]


def test_the_remedy_names_a_positive_self_effect_that_self_limitation_would_leave(run):
    model = "Grass *-> Hare\nGrass -* Grass\nHare -> Ticks\nTicks -> Ticks\n"
    assert "Check the positive self-effect of Ticks" in run(model)[0]


def test_a_criterion_that_is_always_0_fails_in_every_draw():
    failing = la.simulate(la.parse("A <-> B"), draws=10_000).criteria  # the trace is 0
    assert failing.feedback[0] == 1 and failing.hurwitz[0] == 1


@pytest.fixture
def marshes(tmp_path):
    chain = "Grass *-> Snails\nSnails *-> Crabs\npress harvest: -Crabs\n"
    (tmp_path / "other.txt").write_text(f"title: Grazed\n{chain}Grass *-> Crabs\nself-limit: all\n")
    # In the chain only Snails act on Grass, so the two cannot both rise.
    return f"title: Chain\n{chain}self-limit: Grass, Snails\nobserve harvest: +Grass, +Snails\n"


def test_a_comparison_with_a_refuted_model_says_how_the_other_fits(run, marshes):
    screen, latex = run(marshes, "other.txt")
    assert re.search(r"Chain is refuted.*Grazed gives them in \d+% of its stable draws", screen)
    assert "responses are not compared" in screen and "differ in 0" not in screen + latex


def test_a_model_has_one_rate_of_instability_in_a_report(run, marshes, capsys):
    run(marshes, "other.txt", "--sections", "survey")
    main(["model.txt", "other.txt", "--json", "--sections", "survey,comparison"])
    found = json.loads(capsys.readouterr().out)
    unstable = found["comparison"]["models"][1]["unstable"]
    assert unstable["share"] > 0 and unstable == found["survey"]["models"][1]["failing"]["unstable"]


def test_the_notes_of_a_survey_name_their_models(run, marshes):
    screen, _ = run(marshes, "other.txt", "--sections", "survey")
    assert screen.startswith("Models side by side\n")
    assert "Note: Chain: No self-effect is given for Crabs" in screen


def test_scenarios_on_inputs_are_not_promised_in_the_json(run):
    model = "dN/dt = N*(2 - N - P)\ndP/dt = P*(N - 1)\ninputs: Rain\nRain -> N = 2\npress dry: Rain = -0.1\n"
    latex = run(model, "--sections", "net-effects")[1]
    assert "under 1 scenario with a press on an input" in latex and "abundances under 1" not in latex


ALLEE = "dN/dt = N*(N/0.3 - 1)*(1 - N) - N*P\ndP/dt = P*(N - 0.7)\n"


def test_numbers_in_the_formulas_are_parameter_values_too(run):
    # The self-effect of N has the sign of 0.65 - N, and the predator holds N at its own death rate.
    assert "Yes, at these parameter values." in run(ALLEE)[0]
    assert run(ALLEE.replace("0.7", "0.6"))[0].startswith("At these parameter values the model is not stable")


def test_the_summary_says_when_a_scenario_at_its_size_ends_in_a_collapse(run):
    # The new equilibrium, at N = 0.5, is unstable; at N = 0.69 it is still stable.
    screen, latex = run(f"{ALLEE}press feed: P = +0.2\n")
    assert "With feed as a press on the per capita growth rate: No variable is left." in screen
    assert "The press is P" in latex
    assert "at the sizes" not in run(f"{ALLEE}press feed: P = +0.01\n")[0]


def test_a_question_about_a_direction_is_given_no_size(run):
    screen, latex = run(ALLEE, "--press=-P", "--response", "N", "--sections", "all")
    assert "N rises" in screen and "With -P" not in screen + latex and "go extinct" not in screen + latex


def test_a_survey_does_not_open_with_the_warning_of_one_model(run, marshes):
    screen, _ = run("title: Bare\nA <-> B\n", "other.txt", "--sections", "survey")
    assert screen.startswith("Models side by side\n") and "Note: Bare: This model is never stable" in screen


def test_models_that_share_no_variable_are_not_said_to_agree(run, marshes):
    screen, latex = run("A *-> B\nself-limit: all\n", "other.txt", "--sections", "comparison,signs")
    assert "none is compared" in screen and "differ in 0" not in screen + latex


def test_the_runs_that_the_summary_points_to_are_there(run):
    # Each per capita press moves the equilibrium of N below 0.65, where it is unstable.
    model = ALLEE + "".join(f"press feed{k}: P = +0.2{k}\n" for k in range(5))
    assert "--sections time-series gives" in run(model, "--sections", "signs,time-series")[0]
    assert "With feed4 as a press" in run(model, "--sections", "time-series")[1]
