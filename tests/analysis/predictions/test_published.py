import pytest
import sympy
from reference import PUBLISHED, a, example

import loopanalysis as la


@pytest.mark.parametrize("name", PUBLISHED)
def test_published_counts(name):
    model, expected = example(name), PUBLISHED[name]
    predictions, stability = la.predictions(model), la.stability(model)
    found = {
        "adjoint": predictions.adjoint.tolist(),
        "absolute": predictions.absolute.tolist(),
        "feedback": [[level.net, level.absolute] for level in stability.feedback],
        "hurwitz": [[order.net, order.absolute] for order in stability.hurwitz],
        "class": stability.model_class,
    }
    for key in found.keys() & expected.keys():
        assert found[key] == expected[key], key
    assert predictions.exact
    assert stability.exact


def test_omnivory_entry():
    assert la.response(example("omnivory"), of=3, to=2).expr == a(1, 1) * a(3, 2) - a(1, 2) * a(3, 1)


def test_plankton_cycles():
    entry = la.response(example("plankton"), of="Bacteria", to="Phytoplankton")
    assert (entry.net, entry.absolute, entry.weight) == (1, 3, 1 / 3)
    assert {(cycle.sign, cycle.path, cycle.loops) for cycle in entry.cycles()} == {
        (1, ("Phytoplankton", "Bacteria"), (("Protozoa",), ("Zooplankton",), ("Nutrients",))),
        (-1, ("Phytoplankton", "Nutrients", "Bacteria"), (("Protozoa",), ("Zooplankton",))),
        (1, ("Phytoplankton", "Zooplankton", "Nutrients", "Bacteria"), (("Protozoa",),)),
    }


def test_plankton_condition_picks_the_link_of_the_negative_cycle():
    condition = la.response(example("plankton"), of=2, to=4).condition()
    assert condition.expr.lhs == a(2, 4) * a(3, 3) * a(5, 5) + a(2, 5) * a(5, 3) * a(3, 4)
    assert condition.expr.rhs == a(2, 5) * a(5, 4) * a(3, 3)
    bound = a(2, 4) * a(5, 5) / a(2, 5) + a(5, 3) * a(3, 4) / a(3, 3)
    assert condition.solve_for() == condition.solve_for(a(5, 4)) == sympy.Lt(a(5, 4), bound)


def test_two_presses_on_the_deep_lake():
    model = example("deep-lake-chain")
    for presses in ("enrichment and fishing", {"Nutrients": 1, 5: -1}, ["+Nutrients", "-Piscivorous fish"]):
        result = la.press(model, presses)
        assert list(result.net.values()) == [4, 4, 0, 4, -4]
        assert list(result.absolute.values()) == [6, 4, 4, 4, 6]


def test_jeffries_determinant_is_a_square():
    criterion = la.hurwitz(example("jeffries-5"), 4)
    difference = a(1, 2) * a(2, 1) - a(4, 5) * a(5, 4)
    assert {difference**2, (-difference) ** 2} & set(criterion.factored.args)
    assert sympy.expand(criterion.factored) == criterion.expr
    assert criterion.condition().expr == sympy.Ne(a(1, 2) * a(2, 1), a(4, 5) * a(5, 4))
    assert criterion.condition().solve_for("a[1,2]") == sympy.Ne(a(1, 2), a(4, 5) * a(5, 4) / a(2, 1))


def test_weights_keep_no_response_and_cancelling_apart():
    chain, omnivory = la.predictions(example("model-c")), la.predictions(example("omnivory"))
    assert (chain.adjoint[1, 2], chain.absolute[1, 2], chain.weights[1, 2]) == (0, 0, 1)
    assert (omnivory.adjoint[3, 2], omnivory.absolute[3, 2], omnivory.weights[3, 2]) == (0, 2, 0)
    assert omnivory.predictability == 8 / 9
