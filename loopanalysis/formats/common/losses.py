"""The parts of a model that a format may have no place for, and how the user is told of them."""

from __future__ import annotations

from collections.abc import Collection

from loopanalysis.model import Model

# Each key is a field of Model, or after "link." one of Link. "inputs" stands for the outputs too.
PARTS = {
    "title": "the title",
    "equations": "the equations, their parameters and their equilibrium",
    "inputs": "the inputs, the outputs and their links",
    "scenarios": "the presses",
    "observations": "the observations",
    "assumptions": "the assumptions",
    "positions": "the positions",
    "link.strength": "the strengths",
    "link.symbol": "the symbols",
    "link.uncertain": "the marks on uncertain links",
    "link.paired": "the ties between the two heads of a line",
    "link.group": "the groups of uncertain links",
    "link.chance": "the chances of single links",
    "link.distribution": "the distributions of single links",
    "chance": "the chance for all uncertain links",
    "distribution": "the distribution for all links",
    "self_distribution": "the distribution for self-effects",
}


def losses(model: Model, holder: str, keeps: Collection[str]) -> list[str]:
    """A sentence for each part that the model has, but those that the format `keeps`.

    Formats list what they keep, so a part that is added to the model is reported until they keep it.
    """
    return [
        f"{holder} leaves out {PARTS[part]}." for part in PARTS if part not in keeps and _has(model, part)
    ]


def _has(model: Model, part: str) -> bool:
    of_links, _, name = part.rpartition(".")
    values = [getattr(owner, name) for owner in (model.all_links if of_links else [model])]
    if name == "chance":  # 0 is a chance too
        return any(value is not None for value in values)
    return any(values) or (name == "inputs" and bool(model.outputs))
