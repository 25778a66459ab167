"""Assumptions written as "source on target", and read back in words."""

import itertools

import pytest

import loopanalysis as la
from loopanalysis.syntax.assumptions import assumption_in_words, parse_assumptions, write_comparison

KELP = """
Kelp *-> Urchins = beta, gamma
Kelp *-> Red abalone
Kelp *-> Snails on rocks
Kelp *-> "Cod, adult"
Urchins -<> Red abalone
inputs: Sun
Sun -> Kelp
self-limit: all
"""


@pytest.mark.parametrize(
    ("words", "symbols"),
    [
        ("Urchins on Kelp > Red abalone on Kelp", "a[1,2] > a[1,3]"),
        ("Kelp on itself<0.2 Kelp on Urchins <= 3", "a[1,1] < 0.2 a[2,1] <= 3"),
        ("Kelp on Urchins Urchins on Kelp = (Kelp on Kelp)^2 / a[2,2]", "a[2,1] a[1,2] = a[1,1]^2 / a[2,2]"),
        ("Snails on rocks on Kelp > Kelp on Snails on rocks * 2", "a[1,4] > 2 a[4,1]"),
        ('"Cod, adult" on "Kelp" > 1, Urchins on itself < 1', "a[1,5] > 1, a[2,2] < 1"),
    ],
)
def test_words_mean_what_subscripts_do(words, symbols):
    model = la.parse(f"{KELP}assume: {words}")
    assert model.assumptions == parse_assumptions(symbols, model)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Urchin on Kelp > 1", "spelling"),
        ("Urchins on Kelps > 1", "spelling"),
        ("Red abalone on Urchins > 1", "none from 'Red abalone' to 'Urchins'"),
        ("Sun on Kelp > 1", "does not join two variables"),
        ("Urchins on Red abalone > 1", "unknown sign"),
        ("Urchins on Kelp", "has no <"),
    ],
)
def test_faults(text, cause):
    with pytest.raises(la.ModelError, match=cause):
        la.parse(f"{KELP}assume: {text}")


def test_a_symbol_named_on_keeps_its_meaning():
    model = la.parse("x -> y = on\ny -> z = x\nz -> x = y")
    assert len(parse_assumptions("x on y > 1", model)[0].left.links) == 3
    assert parse_assumptions('"x" on "y" > 1', model)[0].left.links == (("x", "y"),)


def test_the_line_to_paste_parses_back_for_any_names():
    names = ["A", "A on A", "on", "itself", "2", 'say "on", #1', "x > y", "a[1,2]", "it's"]
    model = la.Model.from_matrix([[-1] * len(names)] * len(names), names)
    for first, second in itertools.pairwise(model.links):
        (found,) = parse_assumptions(write_comparison(first, second, model).removeprefix("assume: "), model)
        assert found.left.links + found.right.links == tuple((k.source, k.target) for k in (first, second))
    with pytest.raises(la.ModelError, match="could be"):
        parse_assumptions("A on A on A > 1", model)
    kelp = la.parse(KELP)
    assert write_comparison(kelp.link("Sun", "Kelp"), kelp.links[0], kelp) is None


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (
            "a[1,2] > a[1,3]",
            "the effect of Urchins on Kelp is stronger than the effect of Red abalone on Kelp",
        ),
        ("2 >= a[1,1]^2", "the square of the effect of Kelp on itself has a strength of at most 2"),
    ],
)
def test_reading_back(text, words):
    assert assumption_in_words(*parse_assumptions(text, la.parse(KELP))) == words
