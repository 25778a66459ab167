from fractions import Fraction

import pytest

from loopanalysis.errors import ModelError
from loopanalysis.formats import parse


def signs(text):
    return {(link.source, link.target): link.sign for link in parse(text).links}


AB, BA = ("A", "B"), ("B", "A")
HEADS = {
    "->": {AB: 1},
    "<-": {BA: 1},
    "-*": {AB: -1},
    "*-": {BA: -1},
    "*->": {AB: 1, BA: -1},
    "<-*": {AB: -1, BA: 1},
    "<->": {AB: 1, BA: 1},
    "*-*": {AB: -1, BA: -1},
    "-<>": {AB: None},
    "<>-": {BA: None},
    "<>->": {AB: 1, BA: None},
    "<-<>": {AB: None, BA: 1},
    "<>-<>": {AB: None, BA: None},
    "→": {AB: 1},
    "←": {BA: 1},
    "↔": {AB: 1, BA: 1},
    "•→": {AB: 1, BA: -1},
    "←•": {AB: -1, BA: 1},
    "-•": {AB: -1},
}


@pytest.mark.parametrize("space", ["", " ", "\t"])
@pytest.mark.parametrize("arrow", HEADS)
def test_a_head_sits_at_the_variable_that_feels_the_effect(arrow, space):
    model = parse(f"A{space}{arrow}{space}B")
    assert {(link.source, link.target): link.sign for link in model.links} == HEADS[arrow]
    assert model.variables == ("A", "B")
    assert all(link.paired == (len(model.links) == 2) and not link.uncertain for link in model.links)
    assert model.notices == ()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("A -o B", {AB: -1}),
        ("A o- B", {BA: -1}),
        ("A o-> B", {AB: 1, BA: -1}),
        ("A <-o B", {AB: -1, BA: 1}),
        ("A o--o B", {AB: -1, BA: -1}),
        ("V-*V", {("V", "V"): -1}),
        ("Plant-eating birds -o X", {("Plant-eating birds", "X"): -1}),
        ("Buffalo->otter", {("Buffalo", "otter"): 1}),
        ("Cod*-otter", {("otter", "Cod"): -1}),
        ("Age 0->Age 1+", {("Age 0", "Age 1+"): 1}),
        ("NO3- -> Fish <10 cm", {("NO3-", "Fish <10 cm"): 1}),
        ("Fish - large -* Zone: 2", {("Fish - large", "Zone: 2"): -1}),
        ("浮游植物->Треска # note", {("浮游植物", "Треска"): 1}),
        ("Steller's cow -* Birds' nests", {("Steller's cow", "Birds' nests"): -1}),
        ("Group size -> Press cake", {("Group size", "Press cake"): 1}),
        ('"A -> B, #1" -* "title: ""x"" = 2"', {("A -> B, #1", 'title: "x" = 2'): -1}),
        ("“A, a” -> ‘B’", {("A, a", "B"): 1}),
    ],
)
def test_names_and_heads_are_told_apart(text, expected):
    assert signs(text) == expected


@pytest.mark.parametrize(
    "text",
    [
        "A -> B -> C",
        "A -o B -> C",
        "Cod -otter -> X",
        "A ->> B",
        "A >-> B",
        "A * -> B",
        "A o -> B",
        "A o->B",
        "A<-o B",
        "A O-> B",
        "A +-> B",
        "A ¥-> B",
        "A - -> B",
        "A -> -B",
        "A -> B -1",
        "A -> B, C",
        "A -> B\t0.3",
        "A -> Plant #1",
        "A -> B#x",
        "x=1 -> B",
        '"A" x -> B',
    ],
)
def test_a_line_with_two_readings_asks_for_quotes(text):
    with pytest.raises(ModelError, match=r"line 2: .*quotes"):
        parse(f"X -> Y\n{text}")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("A - B", "needs a head"),
        ("A - > B", "needs a head"),
        ("Cod -otter", "space on each side"),
        ("A-o B", "space on each side"),
        ("A meets B", "not a link"),
        ("A ->", "name on each side"),
        ('"" -> B', "name is missing"),
        ('"A -> B', "no partner"),
        ("A *-> A", "positive here, but negative"),
        ("A -> B = -1", "positive by its head"),
        ("A -* B = +1", "negative by its head"),
        ("A -* B = --1", "neither a number"),
        ("A -<> B = -1", "unknown sign"),
        ("A -> B = 0", "strength 0"),
        ("A -> B =", "one value"),
        ("A -> B = 0,3", "decimal point"),
        ("A *-> B = 1", "two values"),
        ("A -> B = NaN", "neither a number"),
        ("A -> B = 2*b", "neither a number"),
        ("A -> B = 1/0", "divides by zero"),
        ("A -> B = 1e999999999", "out of range"),
        ("A -> B = 1e-301", "out of range"),
        ("A -> B = " + "9" * 5000, "longer than"),
        ("A *-> B = b, b", "needs its own"),
    ],
    ids=lambda value: value[:24],
)
def test_faults_name_their_cause(text, cause):
    with pytest.raises(ModelError, match=f"line 1: .*{cause}"):
        parse(text)


def test_two_dashes_or_more_are_uncertain():
    model = parse("H--*H\nV*--P\nV *---> H\nH -> P")
    assert {(link.source, link.target) for link in model.links if not link.uncertain} == {("H", "P")}


def test_a_typographic_dash_counts_as_one():
    model = parse("A —> B\nB –* C\nC –-> A")
    assert [link.uncertain for link in model.links] == [True, False, False]
    (notice,) = model.notices
    assert notice.startswith("On lines 1, 2 and 3, a typographic dash")


def test_an_o_that_touches_the_arrow_stays_in_its_name():
    model = parse("Cod <-otter")
    assert model.variables == ("Cod", "otter")
    assert "not as a head" in model.notices[0]


def test_values_go_to_the_left_head_then_the_right():
    model = parse("A *-> B = -1, 0.1\nB -* C = beta\nC -> A = 1/3")
    assert (model.link("B", "A").strength, model.link("A", "B").strength) == (1, Fraction(1, 10))
    assert model.link("B", "C").symbol == "beta"
    assert model.link("C", "A").strength == Fraction(1, 3)


def test_a_repeated_link_is_merged_with_a_notice():
    model = parse("A -> B\nA *-> B = 1, 2")
    assert model.link("A", "B").strength == 2
    assert all(link.paired for link in model.links)
    assert model.notices == (
        "On lines 1 and 2, the effect of 'A' on 'B' is given more than once, and was counted once.",
    )


@pytest.mark.parametrize("second", ["A -* B", "B <>- A", "A --> B", "A -> B = 2", "A -> B = beta"])
def test_a_conflict_names_both_lines(second):
    with pytest.raises(ModelError, match=r"line 3: .* on line 1"):
        parse(f"A -> B = 1\n\n{second}")


@pytest.mark.parametrize("other", ["sea otter", "Sea  otter", "Seaotter", "Sea-otter"])
def test_lookalike_names_are_kept_apart_with_a_notice(other):
    model = parse(f"Sea otter -> B\nB -> {other}")
    assert len(model.variables) == 3
    assert model.notices[0].startswith("On lines 1 and 2, the names 'Sea otter' and")


def test_a_strength_without_its_equals_sign_gets_a_notice():
    assert "a strength follows an =" in parse("A -> B 0.3").notices[0]
    assert parse('A -> "B 0.3"').notices == ()
