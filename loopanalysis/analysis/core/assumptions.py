"""A model's assumptions as a region of strengths, refused if they contradict each other."""

from __future__ import annotations

from collections.abc import Sequence

from loopanalysis.analysis.core.symbols import Symbols
from loopanalysis.engine.deciding.region import Constraint, Region, exponents_of
from loopanalysis.errors import ModelError
from loopanalysis.model import Assumption, Model
from loopanalysis.wording import listing


def region_of(model: Model, assumptions: Sequence[Assumption]) -> Region:
    symbols = Symbols(model)
    region = Region([_constraint(symbols, assumption) for assumption in assumptions], len(model.all_links))
    if clash := region.contradiction():
        named = listing(list(dict.fromkeys(repr(assumptions[k].text) for k in clash)), most=20)
        cause = (
            f"the assumption {named} cannot hold"
            if len(clash) == 1
            else f"these assumptions contradict each other: {named}"
        )
        raise ModelError(cause, file=model.file if assumptions[clash[0]] in model.assumptions else None)
    return region


def _constraint(symbols: Symbols, assumption: Assumption) -> Constraint:
    larger, smaller = assumption.left, assumption.right
    if assumption.relation.startswith("<"):
        larger, smaller = smaller, larger
    exponents = exponents_of(map(symbols.generator, larger.links), map(symbols.generator, smaller.links))
    bound = smaller.coefficient / larger.coefficient
    if assumption.relation == "=":
        return Constraint(exponents, "=", bound)
    return Constraint(exponents, ">=" if assumption.relation.endswith("=") else ">", bound)
