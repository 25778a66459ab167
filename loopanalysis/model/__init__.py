"""The signed digraph and what a user says about it, as immutable data."""

from loopanalysis.exact import exact_number
from loopanalysis.model.digraph import (
    MAX_VARIABLES,
    Model,
    Orientation,
    Position,
    Variable,
    cell_of,
    one_or_many,
    role_of,
    unknown_name,
)
from loopanalysis.model.distribution import Distribution
from loopanalysis.model.parts import (
    Assumption,
    Link,
    Observation,
    Product,
    Scenario,
    link_by_symbol,
    link_in_words,
)

__all__ = [
    "MAX_VARIABLES",
    "Assumption",
    "Distribution",
    "Link",
    "Model",
    "Observation",
    "Orientation",
    "Position",
    "Product",
    "Scenario",
    "Variable",
    "cell_of",
    "exact_number",
    "link_by_symbol",
    "link_in_words",
    "one_or_many",
    "role_of",
    "unknown_name",
]
