"""Values of quantities that have the known strengths put in."""

import numpy as np
import pytest

import loopanalysis as la

PARTLY = la.parse("A *-> B = 1, 0.1\nB *-> C = 2, ?\nA *-> C = 0.5, 0.2\nself-limit: all")


def test_the_manuals_example_has_its_value():
    rise = la.response(PARTLY, of="C", to="B", strengths=True)
    assert rise.evaluate({"a11": 1, "a32": 1}) == pytest.approx(0.8)
    assert rise.evaluate({"a11": [1, 0.5], "a32": 0.4}).tolist() == [pytest.approx(0.2), 0]


def test_values_are_those_of_the_matrix():
    given = {"a11": 0.7, "a22": 0.3, "a33": 1.1, "a32": 0.9}
    matrix = np.array([[-0.7, -1, -0.5], [0.1, -0.3, -2], [0.2, 0.9, -1.1]])
    adjoint = np.linalg.det(-matrix) * np.linalg.inv(-matrix)
    for i, j in np.ndindex(3, 3):
        assert la.response(PARTLY, i + 1, j + 1, strengths=True).evaluate(given) == pytest.approx(
            adjoint[i, j]
        )
    _, first, second, third = np.poly(matrix)
    assert la.feedback(PARTLY, 3, strengths=True).evaluate(given) == pytest.approx(-third)
    assert la.hurwitz(PARTLY, 2, strengths=True).evaluate(given) == pytest.approx(first * second - third)
