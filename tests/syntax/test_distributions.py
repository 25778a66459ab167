from fractions import Fraction

import pytest

from loopanalysis.errors import ModelError
from loopanalysis.model.distribution import Distribution
from loopanalysis.syntax.distributions import parse_distribution


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("uniform 0.01 to 1", ("uniform", 0.01, 1)),
        ("0 to 1/2", ("uniform", 0, 0.5)),
        ("Log–Uniform  1e-3 to 1", ("log-uniform", 0.001, 1)),
        ("beta 2, 5", ("beta", 0, 1, (2, 5))),
        ("beta 2,5 on 0.1 to 3", ("beta", 0.1, 3, (2, 5))),
        ("1", ("fixed", 1, 1)),
        ("0.5 to 0.5", ("fixed", 0.5, 0.5)),
    ],
)
def test_distributions(text, expected):
    distribution = parse_distribution(text)
    assert distribution == Distribution(*expected) == parse_distribution(str(distribution))
    assert type(distribution.low) is Fraction


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("-1 to 1", "below 0"),
        ("1 to 0.5", "lower number"),
        ("log-uniform 0 to 1", "logarithm"),
        ("0", "above 0"),
        ("beta 0, 1", "shape"),
        ("normal 0, 1", "not a distribution"),
        ("0,2 to 0,5", "not a distribution"),
        ("", "not a distribution"),
    ],
)
def test_faulty_distributions(text, cause):
    with pytest.raises(ModelError, match=cause):
        parse_distribution(text)
