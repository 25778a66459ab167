from fractions import Fraction

import pytest

from loopanalysis.errors import ModelError
from loopanalysis.formats import parse
from loopanalysis.model import Link

WEB = "variables: Plants, Hare, Lynx\nPlants *-> Hare = beta, ?\nHare *--> Lynx\nPlants --> Lynx\n"


def test_draw_lines():
    model = parse(WEB + "draw: 0.01 to 1\nDraw self-effects: 1\ndraw a[Lynx, Hare], beta: beta 2, 5")
    assert (str(model.distribution), str(model.self_distribution)) == ("uniform 0.01 to 1", "1")
    drawn = {(link.source, link.target) for link in model.links if link.distribution}
    assert drawn == {("Hare", "Lynx"), ("Hare", "Plants")}


def test_links_of_inputs_and_names_with_colons():
    model = parse("inputs: Rain\nRain --> Habitat: reef\nchance a[Habitat: reef, Rain]: 0")
    assert model.external_links[0].chance == 0


def test_both_heads_share_a_chance():
    model = parse(WEB + "chance: random\nchance a[3,2]: 0.8")
    assert model.chance == "random"
    assert model.link(2, 3).chance == model.link(3, 2).chance == Fraction(4, 5)
    assert model.link(1, 3).chance is None


@pytest.mark.parametrize("subject", ["omnivory", "a[3,1]"])
def test_a_group_shares_a_chance(subject):
    model = parse(WEB + f"chance {subject}: 0.2\ngroup omnivory: a[3,1], a[2,3]")
    uncertain = [(link.group, link.chance) for link in model.links if link.uncertain]
    assert uncertain == [("omnivory", Fraction(1, 5))] * 3


def test_positions_do_not_tell_models_apart():
    model = parse(WEB + "position: Lynx = -1, 0\nposition: Hare = 1.5, 2")
    assert model.positions == (("Hare", 1.5, 2), ("Lynx", -1, 0))
    assert model == parse(WEB)


def test_a_symbol_with_its_strength():
    assert parse("A -* B = beta = 0.3").links == (Link("A", "B", -1, False, Fraction(3, 10), "beta"),)


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ("draw: 1\ndraw: 2", "another distribution, on line 5"),
        ("draw a[1,3]: 1", "no direct effect"),
        ("draw gamma: 1", "not a link"),
        ("chance a[2,1]: 0.5", "is certain"),
        ("chance: 1.5", "not a chance"),
        ("chance a[3,1]: random", "one chance for all"),
        ("chance a[3,2]: 0.1\nchance a[2,3]: 0.2", "another chance"),
        ("chance omnivory: 0.1", "neither a group nor a link"),
        ("group beta: a[3,1]\nchance beta: 0.1", "both a group and a symbol"),
        ("group x: a[3,2]\ngroup y: a[2,3]", "another group"),
        ("group: a[3,1]", "needs a name"),
        ("position: Hare = 1,5, 2", "not a position"),
        ("position: Hair = 1, 2", "did you mean 'Hare'"),
        ("position: Hare = 1, 2\nposition: Hare = 2, 2", "already has a position"),
        ("Lynx -> Plants = 1 = 2", "symbol and then its strength"),
        ('Lynx -> "a\\u{1b}"', "not a character"),
    ],
)
def test_faults_give_their_line_and_cause(lines, cause):
    with pytest.raises(ModelError, match=cause) as caught:
        parse(WEB + lines)
    assert caught.value.line == 5 + lines.count("\n")
