from fractions import Fraction

import pytest

from loopanalysis.errors import ModelError, QueryError
from loopanalysis.formats import parse
from loopanalysis.model import Link, Model, Observation, Scenario


@pytest.mark.parametrize(
    ("line", "title"),
    [
        ("TITLE : A -> B # note", "A -> B"),
        ('title: Model #2, 6" mesh', 'Model #2, 6" mesh'),
        ('title: "Lake # 2" # note', "Lake # 2"),
        ("title:", None),
    ],
)
def test_a_title_is_free_text(line, title):
    assert parse(f"{line}\nX -> Y").title == title


def test_variables_give_the_order_and_may_continue():
    assert parse("A -> B\nVariables: C, B,\nvariables: A").variables == ("C", "B", "A")


def test_self_limit_adds_only_what_is_missing():
    model = parse("A -> A\nA -> B\nB -> C\nself-limit: A, B")
    assert [link for link in model.links if link.source == link.target] == [
        Link("A", "A", 1),
        Link("B", "B", -1),
    ]
    assert model.notices == ("On line 1, the self-effect of 'A' is positive, and self-limit left it so.",)
    assert parse("A -> B", self_limit=True) == parse("A -> B\nSelf-limit: ALL")


def test_inputs_and_outputs_lie_outside_the_feedback():
    model = parse("Rain -> A\nA *-> B\nB -> Catch\ninputs: Rain\noutputs: Catch\nself-limit: all")
    assert (model.variables, model.inputs, model.outputs) == (("A", "B"), ("Rain",), ("Catch",))
    assert model.external_links == (Link("Rain", "A", 1), Link("B", "Catch", 1))
    assert len(model.links) == 4


def test_presses_and_observations():
    model = parse(
        "observe warm spell: -B\npress warm spell: A = +2, -otter\nA -> B\nB -> otter\n"
        "press: +A, B = -0.5\nobserve warm spell: A = 0, +otter"
    )
    assert model.scenarios == (
        Scenario("warm spell", (("A", 2), ("otter", -1))),
        Scenario("+A, B = -0.5", (("A", 1), ("B", Fraction(-1, 2)))),
    )
    assert model.observations == (Observation("warm spell", (("B", -1), ("A", 0), ("otter", 1))),)


def test_an_unnamed_observation_belongs_to_the_only_press():
    assert parse("A -> B\npress: +A\nobserve: +B").observations == (Observation("+A", (("B", 1),)),)


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ("variables: Hare, Lynx\nHare -> Lnyx", "did you mean 'Lynx'"),
        ("variables: Hare, Lynx\ninputs: Hare", "already listed among the variables on line 2"),
        ("variables: Hare,, Lynx", "empty place"),
        ("variables:", "nothing follows"),
        ("inputs: Sun -> Hare", "quotes"),
        ("title: a\ntitle: b", "already has a title"),
        ("self limit: all", "did you mean 'self-limit:'"),
        ("press +Hare", "needs a colon"),
        ("self-limit: hare", "did you mean 'Hare'"),
        ("all -> Hare\nself-limit: all", "quotes"),
        ("inputs: Sun\nHare -> Sun", "is an input"),
        ("inputs: Sun\nself-limit: Sun", "is an input"),
        ("outputs: Fur\nFur -> Hare", "is an output"),
        ("outputs: Fur\npress: +Fur", "is an output"),
        ("press: Hare", "not clear"),
        ("press: -Hare = 2", "not clear"),
        ("press: Hare = 0", "not clear"),
        ("press: Hare = 1,5", "not clear"),
        ("press: +1", "no variable '1'"),
        ("press: +Hare, -Hare", "twice"),
        ("press a: +Hare\npress a: +Lynx", "already given on line 2"),
        ("observe: +Hare", "no 'press' line"),
        ("press a: +Hare\nobserve b: +Hare", "no press named 'b'"),
        ("press a: +Hare\nobserve a: Hare = 2", "not clear"),
        ("press a: +Hare\npress b: +Lynx\nobserve: +Hare", "several presses"),
        ("dN/dt = r*N - N*P", "neither a variable nor a parameter"),
        ("parameters: r = 1", "belong to equations"),
        ("Group birds: A -> B", "put that in double quotes"),
        ("chance Hare --> Lynx: 0.2", "neither a group nor a link"),
    ],
)
def test_faults_give_their_line_and_cause(lines, cause):
    with pytest.raises(ModelError, match=cause) as caught:
        parse(f"Hare *-> Lynx\n{lines}")
    assert caught.value.line == 2 + lines.count("\n")


@pytest.mark.parametrize(
    "text", ["matrix:\n- -\n\n+ 0", "-1 -1\n 1  0", "-1.0, -1\n+1, 0 # note", "− –\n+ 0"]
)
def test_a_matrix_of_signs(text):
    model = parse(text)
    assert model == Model(("1", "2"), (Link("1", "1", -1), Link("2", "1", -1), Link("1", "2", 1)))
    assert model.orientation == "columns"


def test_a_matrix_of_numbers_read_by_rows():
    model = parse("variables: A, B\nmatrix:\n-1 0.5\n? 0\ninputs: I\nI -> A", orientation="rows")
    assert model.links == (
        Link("A", "A", -1, strength=1),
        Link("B", "A", None),
        Link("A", "B", 1, strength=Fraction(1, 2)),
    )
    assert (model.orientation, model.external_links) == ("rows", (Link("I", "A", 1),))


def test_arrows_have_no_orientation():
    model = parse("A -> B", orientation="rows")
    assert (model.orientation, model.links) == (None, (Link("A", "B", 1),))
    assert "not used" in model.notices[0]
    with pytest.raises(QueryError):
        parse("A -> B", orientation="row")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("- 0 0\n+ -\n0 + -", "line 2: row 2 of the matrix has 2 entries, but row 1 has 3"),
        ("- 0 0\n+ - 0", "line 1: the matrix has 2 rows of 3 entries"),
        ("matrix:\n- x\n+ 0", "line 2: 'x' is not an entry"),
        ("-1,5 0,2\n1,5 0,1", "line 1: .*decimal points"),
        ("-1 -\n1 -1", "line 1: the matrix mixes"),
        ("variables: A B\n- 0\n+ -", "line 1: .*1 name"),
        ("- 0\n+ -\n1 -> 2", "line 3: .*not both"),
        ("-\nmatrix:\n-", "line 2: .*one matrix"),
        ("matrix:", "line 1: no rows"),
        ("# only a comment", "no links"),
        ("0\n" * 1001, "limit of 1000"),
        ("".join(f"A -> B{k}\n" for k in range(1000)), "limit is 1000"),
    ],
    ids=lambda value: value[:24],
)
def test_faulty_matrices_and_sizes(text, message):
    with pytest.raises(ModelError, match=message):
        parse(text)
