from fractions import Fraction

import pytest

from loopanalysis.errors import ModelError
from loopanalysis.formats import parse
from loopanalysis.model import Assumption, Product
from loopanalysis.syntax.assumptions import parse_assumptions

TEXT = "Hare *-> Lynx = loss, gain\nHare -* Hare\nLynx -<> Fox\n"
MODEL = parse(TEXT)
GAIN, LOSS, SELF = ("Hare", "Lynx"), ("Lynx", "Hare"), ("Hare", "Hare")


def product(*links, times=1):
    return Product(Fraction(times), links)


@pytest.mark.parametrize(
    ("text", "left", "relation", "right"),
    [
        ("a[2,1] < 0.2 a[1,2]", product(GAIN), "<", product(LOSS, times="1/5")),
        ('a[Lynx, "Hare"] ≤ 2*loss', product(GAIN), "<=", product(LOSS, times=2)),
        ("gain loss > a[1,1]^2", product(GAIN, LOSS), ">", product(SELF, SELF)),
        ("gain / loss == 1/3", product(GAIN), "=", product(LOSS, times="1/3")),
        ("1e-1 >= gain / (2 loss)**2", product(LOSS, LOSS, times="1/10"), ">=", product(GAIN, times="1/4")),
        ("Predators gain less than prey lose", product(GAIN), "<", product(LOSS)),
    ],
)
def test_forms(text, left, relation, right):
    assert parse_assumptions(text, MODEL) == (Assumption(left, relation, right),)
    assert parse(f"assume: {text}\n{TEXT}").assumptions == (Assumption(left, relation, right),)


def test_chains_and_lists_give_one_assumption_for_each_comparison():
    found = parse_assumptions("gain < loss < a[1,1], gain > 1; loss < 2\nloss > 1", MODEL)
    assert [each.text for each in found] == [
        "gain < loss",
        "loss < a[1,1]",
        "gain > 1",
        "loss < 2",
        "loss > 1",
    ]


def test_added_self_limits_can_be_named():
    assert parse("A -> B\nassume: a[1,1] > a[2,2]", self_limit=True).assumptions


def test_a_bare_integer_is_a_position():
    model = parse('2 *-> 1\nassume: a[1,2] < a["1","2"]')
    assert model.assumptions == (Assumption(product(("1", "2")), "<", product(("2", "1"))),)
    assert "read as a position" in model.notices[0]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a[2,2] < 1", "no direct effect"),
        ("a[9,1] < 1", "no variable 9"),
        ("a[Lynx, Hair] < 1", "did you mean 'Hare'"),
        ("a[1] < 1", "two variables"),
        ("a[3,2] < 1", "unknown sign"),
        ("a12 < 1", "symbol 'a12'"),
        ("gain", "has no <"),
        ("gain <", "ends too soon"),
        ("gain << loss", "cannot be read"),
        ("gain + loss < 1", "no sums"),
        ("gain < 1 000", "cannot be read"),
        ("gain > 0", "above 0"),
        ("1 < 2", "names no link"),
        ("gain < 1,5 loss < 3", "with a point"),
        ("a_{2,1} < 1", r"write a_\{2,1\} as a\[2,1\]"),
        ("gain < 1/2 loss", "use brackets"),
        ("gain^0.5 < 1", "whole number"),
        ("gain < 1e999999999", "out of range"),
        ("((gain^9)^9)^9 < 1", "too many factors"),
        ("gain < " + "(" * 9 + "1.00000000001" + "^9)" * 9, "too many factors"),
        ("(" * 2000 + "gain < 1", "cannot be read"),
    ],
    ids=lambda value: value[:24],
)
def test_faults(text, cause):
    with pytest.raises(ModelError, match=f"line 4: .*{cause}"):
        parse(f"{TEXT}assume: {text}")
