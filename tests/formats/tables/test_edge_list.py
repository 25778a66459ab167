from fractions import Fraction

import pytest

from loopanalysis.errors import ModelError
from loopanalysis.formats import parse
from loopanalysis.model import Link

CLEAN = "from,to,sign\nRain,Tall grass,+\nFire,Tall grass,-\n"
MODEL = parse("Rain -> Tall grass\nFire -* Tall grass")


@pytest.mark.parametrize(
    "text",
    [
        *(CLEAN.replace(",", mark) for mark in (",", ";", "\t", ", ")),
        *(
            CLEAN.replace("from,to,sign", header)
            for header in ("Source,Target,Polarity", "cause,effect,Link type", "From node,To node,Effect")
        ),
        *(
            CLEAN.replace("+", plus).replace("-", minus)
            for plus, minus in (("P", "N"), ("1", "−1"), ("Positive", "NEGATIVE"), ("activates", "inhibits"))
        ),
        "A grassland, 2020\n\n" + CLEAN.replace("\n", ",\n,,\n") + "# our own\n",
        CLEAN.partition("\n")[2],
        "to,sign,from\nTall grass,+,Rain\nTall grass,-,Fire\n",
        "from,to,type,source\nRain,Tall grass,+,Smith\nFire,Tall grass,-,Jones\n",
        "Source,Target,Type,Weight\nRain,Tall grass,Directed,1\nFire,Tall grass,Directed,-1\n",
        "from,to,type,sign\nRain,Tall grass,climate,+\nFire,Tall grass,human,-\n",
        '"","From","To","Group","Type","Pair"\n"1","Rain","Tall grass",0,"P",1\n"2","Fire","Tall grass",0,"N",2',
        '"From" "To" "Type"\n"1" "Rain" "Tall grass" "P"\n"2" "Fire" "Tall grass" "N"\n',
    ],
)
def test_lists_as_people_save_them(text):
    model = parse(text)
    assert (model, model.orientation) == (MODEL, None)


def test_qpress_groups_and_pairs():
    text = "From,To,Group,Type,Pair\nA,B,1,P,1\nB,A,1,N,1\nB,C,0,U,2\nC,B,0,Z,2\n"
    assert parse(text).links == (
        Link("B", "A", -1, True, paired=True),
        Link("A", "B", 1, True, paired=True),
        Link("B", "C", None),
    )


@pytest.mark.parametrize(
    ("text", "arrows", "notice"),
    [
        ("from,to,type\nLynx,Hare,Predator-prey", "Lynx <-* Hare", "'Lynx' eats 'Hare'"),
        ("from,to,type\nHare,Lynx,prey_predator", "Hare *-> Lynx", "'Hare' is eaten by 'Lynx'"),
        ("predator,prey\nLynx,Hare", "Hare *-> Lynx", "'Hare' is eaten by 'Lynx'"),
        ("from,to,type\nA,B,competition\nA,A,Limiting", "A *-* B\nA -* A", "decrease each other"),
        ("from;to;weight\nA;B;0,5\nB;A;1", "A -> B = 0.5\nB -> A = 1", "every link is positive"),
        (
            "from,to,weight\nA,B,-2\nB,A,0\nA,A,NaN",
            "A -* B = 2",
            "On lines 3 and 4, a row that gives no effect",
        ),
        ("from,to,sign,importance\nA,B,-,major", "A -* B", "'importance' was not used"),
        ("from,to,sign\nA,B,-\nA,B,-", "A -* B", "more than once"),
        ("from,to,sign\nA,B,-\nC,,", "variables: A, B, C\nA -* B", "'C' stands alone"),
        ("from,to,sign\n1,2,-1\n2,1,1\n", "1 -* 2\n2 -> 1", ""),
    ],
)
def test_what_a_row_was_taken_for_is_told(text, arrows, notice):
    model = parse(text)
    assert model == parse(arrows)
    assert notice in " ".join(model.notices)


def test_our_own_columns():
    model = parse("from,to,sign,uncertain,strength,symbol\n# C,,,,,\n'=A,B,-1,true,1/3,\nB,'=A,?,false,,k\n")
    assert model.variables == ("# C", "=A", "B")
    assert model.links == (Link("B", "=A", None, symbol="k"), Link("=A", "B", -1, True, Fraction(1, 3)))
    assert model.notices == ()


def test_an_orientation_does_not_apply():
    assert "orientation was not used" in parse(CLEAN, orientation="rows").notices[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("from,to,type\nA,B,P\nB,C,Habitat\nC,A,predation", "line 3: .*'Habitat'.*'predation' on line 4"),
        ("from,to,type\nA,B,1\nB,C,2", "line 3: 2 could be a strength, or the code"),
        ("from,to,type\nA,B,limiting", "line 2: .*self-effect"),
        ("from,to,type\nA,A,predator-prey", "line 2: .*feeds on itself"),
        ("a,b,sign\nX,Y,+", "line 1: .*which variable acts"),
        ("from,to\nA,B", "line 1: .*no column of signs"),
        ("from,to,sign\nA,B,", "line 2: the link has no sign"),
        ("from,to,sign\n,B,+", "line 2: a name is missing"),
        ("from,to,sign\n", "no links"),
        ("from,to,sign\nA,B,+\nA,B,-", "line 3: .*negative here, but positive on line 2"),
        ("from,to,sign,type\nA,B,+,N", "line 2: .*opposite signs"),
        ("from,to,sign,weight\nA,B,+,-2", "line 2: .*make them agree"),
        ("from,to,weight\nA,B,0,5", "line 2: .*more cells than the header"),
        ("from,to,sign,uncertain\nA,B,+,often", "line 2: .*yes or no"),
        ("from,to,sign,Sign\nA,B,+,-", "line 1: .*keep one"),
    ],
)
def test_nothing_is_guessed(text, message):
    with pytest.raises(ModelError, match=message):
        parse(text)


@pytest.mark.parametrize("dashes", ["-", "--", "---"])
@pytest.mark.parametrize("gap", ["", " "])
def test_every_edge_that_qpress_writes(dashes, gap):
    heads = {"": 0, "*": -1, "<>": None}
    for left, back in {**heads, "<": 1}.items():
        for right, forward in {**heads, ">": 1}.items():
            if left or right:
                model = parse(f"Age-0 cod{gap}{left}{dashes}{right}{gap}Krill 2")
                found = {link.source: (link.sign, link.uncertain) for link in model.links}
                signs = {"Age-0 cod": forward, "Krill 2": back}
                assert found == {name: (sign, dashes != "-") for name, sign in signs.items() if sign != 0}


def test_a_bare_cell_under_a_saved_list_is_pointed_out():
    saved = "from,to,sign,uncertain,strength,symbol\nRain,Grass,1,,,\nFire,,,,,\n"
    assert parse(saved).notices == ()
    assert parse(f"{saved}Checked in May\n").notices == (
        "On line 4, 'Checked in May' stands alone, and was read as a variable.",
    )


@pytest.mark.parametrize(
    ("first", "second", "alike"), [("Calanus sp.", "Calanus sp", True), ("Size 2.5", "Size 25", False)]
)
def test_names_that_differ_by_a_full_stop_are_pointed_out(first, second, alike):
    model = parse(f"from,to,sign\n{first},Cod,+\n{second},Cod,+")
    assert any("spell them alike" in notice for notice in model.notices) == alike
