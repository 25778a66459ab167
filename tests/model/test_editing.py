from fractions import Fraction

import pytest

import loopanalysis as la
from loopanalysis.formats import render

pytestmark = pytest.mark.filterwarnings("error")

CHAIN = "variables: Plants, Hare, Lynx\nPlants *-> Hare\nHare *-> Lynx\nself-limit: Plants\n"
KNOWN = """
title: Taiga
inputs: Rain
outputs: Pelts
Rain -> Plants
Lynx -> Pelts
press wet: +Rain, -Lynx
press trapping: -Lynx
observe wet: +Hare, +Pelts
observe trapping: +Hare
assume: a[3,2] < a[2,3]
draw: 0.1 to 2
draw a[Lynx, Hare]: 0.5
position: Hare = 1, 2
position: Lynx = 3, 4
"""
EQUATIONS = "dN/dt = N*(1 - N - P)\ndP/dt = P*(N - 1/2)\noutputs: Catch\nP -> Catch\npress cull: -P"


def warned(change, argument, words):
    with pytest.warns(UserWarning, match=words) as caught:
        copy = change(argument)
    assert len(caught) == 1 and caught[0].filename == __file__
    assert " ".join(copy.notices).endswith(str(caught[0].message))
    assert render(copy, "copy.txt")[1] == []
    return copy


@pytest.mark.parametrize(
    "links",
    [
        "Plants --> Lynx = k = 2\nLynx -* Lynx  # crowding",
        ["1 --> 3 = k = 2", "3 -* Lynx"],
        (la.Link("Plants", "Lynx", 1, True, Fraction(2), "k"), la.Link(3, 3, -1)),
    ],
)
def test_added_links_give_the_model_that_a_file_would(links):
    model = la.parse(CHAIN + KNOWN)
    copy = model.with_links(links)
    assert copy == la.parse(CHAIN + KNOWN + "Plants --> Lynx = k = 2\nLynx -* Lynx")
    assert copy.positions == model.positions
    assert copy.without_links(links) == model == la.parse(CHAIN + KNOWN)


def test_a_name_wins_over_a_number():
    assert la.parse("2 -> 1").with_links("1 -* 2").link("1", "2").sign == -1


def test_a_new_name_is_the_last_variable():
    copy = la.parse(CHAIN + KNOWN).with_links(["Owl *-> Fox", "Rain -> Owl"])
    assert copy.variables == ("Plants", "Hare", "Lynx", "Owl", "Fox")
    assert copy.link("Rain", "Owl") in copy.external_links
    assert "'Owl' was added as a new variable." in copy.notices
    warned(la.parse(CHAIN).with_links, "Plant -> Lynx", "did you mean 'Plants'")


def test_a_replaced_link_keeps_its_priors():
    model = la.parse("A *--> B\ndraw a[B, A]: 0.5\ngroup g: a[B, A]\nchance g: 0\nassume: a[2,1] < 1")
    copy = model.with_links("A --* B = 3")
    assert copy == la.parse(
        "A *--* B = ?, 3\ndraw a[B, A]: 0.5\ngroup g: a[B, A]\nchance g: 0\nassume: a[2,1] < 1"
    )
    certain = warned(model.with_links, "A -> B", "now certain, so its chance or group")
    assert certain.link("A", "B") == la.Link("A", "B", 1, distribution=la.Distribution("fixed", 0.5, 0.5))
    assert certain.link("B", "A") == la.Link("B", "A", -1, True, chance=0, group="g")


def test_a_replaced_link_loses_its_values_aloud():
    model = la.parse("A -> B = k = 2\nassume: k < 3")
    copy = warned(model.with_links, "A -* B", "no longer has a strength.*symbol 'k'")
    assert copy.links == (la.Link("A", "B", -1),)
    assert copy.assumptions[0].text == "a[B, A] < 3"


def test_two_links_that_become_one_line_share_a_chance():
    one = "A --> B\nchance a[B, A]: 0.2\n"
    assert [link.chance for link in la.parse(one).with_links("A *--> B").links] == [Fraction(1, 5)] * 2
    both = la.parse(one + "B --* A\nchance a[A, B]: 0.3")
    assert warned(both.with_links, "A *--> B", "one line") == la.parse("A *--> B")


def test_one_head_or_both_are_removed():
    model = la.parse("A *--> B = 1, 2")
    assert model.without_links("B -* A") == la.parse("A --> B = 2")
    assert model.without_links("A *-> B") == la.parse("variables: A, B") == model.without_links(model.links)


@pytest.mark.parametrize(
    ("change", "link", "fate"),
    [("without_links", "Hare -> Lynx", "is gone"), ("with_links", "Hare -<> Lynx", "is now of unknown sign")],
)
def test_an_assumption_goes_with_its_link(change, link, fate):
    model = la.parse(CHAIN + KNOWN)
    copy = warned(
        getattr(model, change), link, rf"'a\[3,2\] < a\[2,3\]' was left out.*'Hare' on 'Lynx' {fate}"
    )
    assert (copy.assumptions, copy.scenarios, copy.observations) == ((), model.scenarios, model.observations)


def test_what_needs_a_removed_variable_is_told():
    copy = warned(la.parse(CHAIN + KNOWN).without_variables, [3, "Pelts"], "scenario")
    assert copy == la.parse(
        "title: Taiga\ninputs: Rain\nPlants *-> Hare\nself-limit: Plants\nRain -> Plants\n"
        "press wet: +Rain\nobserve wet: +Hare\ndraw: 0.1 to 2"
    )
    assert copy.positions == (("Hare", 1, 2),)
    assert copy.notices == (
        "The scenario 'wet' no longer presses 'Lynx'.",
        "The scenario 'trapping' presses only 'Lynx', and was left out.",
        "What was observed of 'Pelts' under 'wet' was left out.",
        "What was observed under 'trapping' was left out with that scenario.",
        "The assumption 'a[3,2] < a[2,3]' was left out, because the effect of 'Hare' on 'Lynx' is gone.",
    )


def test_an_assumption_follows_its_links_when_the_numbers_change():
    model = la.parse(CHAIN + KNOWN)
    copy = model.without_variables("Plants")
    assert copy.assumptions == model.assumptions
    assert copy.assumptions[0].text == "a[Lynx, Hare] < a[Hare, Lynx]"


@pytest.mark.parametrize(
    ("change", "argument"),
    [("with_links", "P -* P"), ("without_links", "N -> P"), ("without_variables", "N")],
)
def test_equations_are_left_out_aloud(change, argument):
    copy = warned(getattr(la.parse(EQUATIONS), change), argument, "equations no longer give these links")
    assert copy.equations is None and copy.scenarios


def test_equations_stay_while_they_give_the_links():
    model = la.parse(EQUATIONS)
    assert model.with_links("N -> Catch").equations == model.equations
    assert model.without_variables("Catch").equations == model.equations


@pytest.mark.parametrize(
    ("change", "argument", "cause"),
    [
        ("with_links", "", "not a link"),
        ("with_links", "self-limit: all", "not a link"),
        ("with_links", 3, "a link is text"),
        ("with_links", "Hare -> Hare\nHare -* Hare", "twice"),
        ("with_links", "Hare -> Rain", "neither from an input"),
        ("with_links", "Hare *-> Lynx = k, k", "serves two links"),
        ("without_links", "Plants -> Lynx", "no direct effect"),
        ("without_links", "Hare <-* Lynx", "is negative, not positive"),
        ("without_links", "Hair -> Lynx", "did you mean 'Hare'"),
        ("without_variables", "Hair", "did you mean 'Hare'"),
        ("without_variables", 4, "numbered 1 to 3"),
        ("without_variables", None, "no variable"),
        ("without_variables", [1, 2, 3], "no variables"),
    ],
)
def test_faults(change, argument, cause):
    with pytest.raises(la.LoopAnalysisError, match=cause):
        getattr(la.parse(CHAIN + KNOWN), change)(argument)
