"""Files with a slip, a note or an extra in them. None is passed over in silence."""

import pytest
from formats.files import NAMED, NUMBERED, PAIR, graphml, refusal, signs, told, workbook, yed

import loopanalysis as la

# A label that gives no sign, where others do

ENDS = ("Hare", "Fox"), ("Fox", "Hare"), ("Fox", "Owl")


def table(field, texts, weights):
    rows = [",".join((*ends, *cells)) for ends, *cells in zip(ENDS, texts, weights, strict=True)]
    return "\n".join([f"Source,Target,{field},Weight", *rows])


def attributes(field, texts, weights):
    data = [
        f"<data key='{field}'>{text}</data><data key='weight'>{weight}</data>"
        for text, weight in zip(texts, weights, strict=True)
    ]
    return with_owl(graphml(*((*ends, each) for ends, each in zip(ENDS, data, strict=True))))


def with_owl(text):
    return text.replace("<node", "<node id='Owl'/><node", 1)


def dot(field, texts, weights):
    rows = zip(ENDS, texts, weights, strict=True)
    return (
        "digraph {" + "".join(f'{a} -> {b} [{field}="{text}", weight={w}];' for (a, b), text, w in rows) + "}"
    )


@pytest.mark.parametrize("write", [table, attributes, dot])
@pytest.mark.parametrize("field", ["label", "kind"])
@pytest.mark.parametrize("others", [("positive", "negative"), ("positive", "positive")])
@pytest.mark.parametrize("slip", ["negtive", "inhibitory-ish", "Weak negatve", "-?", "decreses"])
def test_a_mistyped_negative_is_refused(write, field, others, slip):
    cause = refusal(write(field, (*others, slip), "112"))
    assert repr(slip) in cause and ("line 4" in cause or "'Fox' on 'Owl'" in cause)


@pytest.mark.parametrize("write", [table, attributes])
@pytest.mark.parametrize("field", ["label", "kind"])
@pytest.mark.parametrize("text", ["", "harms", "postive"])
def test_where_both_signs_are_spelled_a_weight_gives_none(write, field, text):
    assert "other links spell theirs" in refusal(write(field, ("positive", "negative", text), "112"))
    assert signs(write(field, ("positive", "negative", "?"), "112"))["Fox", "Owl"] is None


@pytest.mark.parametrize(
    ("write", "first"),
    [(dot, "+"), (dot, "-"), (table, "-"), (attributes, "-")],
    ids=lambda each: str(each)[:13],
)
@pytest.mark.parametrize("text", ["", "harms"])
def test_a_link_that_is_left_positive_is_named(write, first, text):
    model = la.parse(write("label", (first, "-", text), "112"))
    [notice] = [each for each in model.notices if "other links spell theirs" in each]
    assert signs(model)["Fox", "Owl"] == 1 and text in notice
    assert "line 4" in notice or "'Fox' on 'Owl'" in notice


@pytest.mark.parametrize("write", [table, attributes, dot])
@pytest.mark.parametrize("weights", [("1", "-1", "2"), ("1", "1", "2")])
@pytest.mark.parametrize("text", ["negtive", "inhibits growth"])
def test_a_lone_hint_of_a_sign_is_told_of(write, weights, text):
    assert f"{text!r} in 'label' looks like a sign" in told(la.parse(write("label", ("", "", text), weights)))


@pytest.mark.parametrize("word", ["native", "produces", "relative", "position", "predation"])
def test_ordinary_words_are_no_slips(word):
    assert "looks like" not in told(la.parse(table("label", ("", "", word), ("1", "-1", "2"))))


def test_the_advice_for_yed_works():
    def drawn(label):
        red = f"<data><LineStyle color='#FF0000'/></data>{yed('Fox', 'Hare', label)[2]}"
        return la.parse(graphml(yed("Hare", "Fox"), ("Fox", "Hare", red)))

    assert "label those lines with -" in told(drawn("")) and "The arrows of yEd" in told(drawn(""))
    assert "label its line with + or -" in told(drawn("predation"))
    assert signs(drawn("-")) == signs(PAIR) and "colour" not in told(drawn("-"))
    looped = graphml(yed("Hare", "Fox", "+"), yed("Fox", "Hare", "-"), yed("Hare", "Hare", "-"))
    assert signs(looped) == signs(NAMED)
