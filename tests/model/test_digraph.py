from fractions import Fraction

import pytest

from loopanalysis.errors import ModelError
from loopanalysis.model import Link, Model


def test_the_model_checks_its_priors():
    def model(**tie):
        links = Link("A", "B", 1, True, chance=0.5, **tie), Link("B", "A", 1, True, chance=0.1, **tie)
        return Model(("A", "B"), links)

    assert model().link("A", "B").chance == Fraction(1, 2)
    for faulty in (
        lambda: model(paired=True),
        lambda: model(group="g"),
        lambda: Link("A", "B", 1, chance=0.5),
        lambda: Link("A", "B", 1, True, chance=2),
        lambda: Link("A", "B", 1, distribution="0 to 1"),
        lambda: Model(("A",), (), chance="often"),
        lambda: Model(("A",), (), positions=(("B", 0, 0),)),
        lambda: Model(("A",), (), positions=(("A", float("nan"), 0),)),
    ):
        with pytest.raises(ModelError):
            faulty()
