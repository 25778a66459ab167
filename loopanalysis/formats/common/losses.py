"""The parts of a model that a format may have no place for, and how the user is told of them."""

from __future__ import annotations

from collections.abc import Callable, Collection

from loopanalysis.model import Model

_PARTS: dict[str, Callable[[Model], object]] = {
    "the title": lambda model: model.title,
    "the equations, their parameters and their equilibrium": lambda model: model.equations,
    "the inputs, the outputs and their links": lambda model: model.inputs or model.outputs,
    "the presses": lambda model: model.scenarios,
    "the observations": lambda model: model.observations,
    "the assumptions": lambda model: model.assumptions,
    "the positions": lambda model: model.positions,
    "the strengths": lambda model: any(link.strength for link in model.all_links),
    "the symbols": lambda model: any(link.symbol for link in model.all_links),
    "the marks on uncertain links": lambda model: any(link.uncertain for link in model.all_links),
    "the ties between the two heads of a line": lambda model: any(link.paired for link in model.all_links),
    "the groups of uncertain links": lambda model: any(link.group for link in model.all_links),
    "the chances of single links": lambda model: any(link.chance is not None for link in model.all_links),
    "the distributions of single links": lambda model: any(link.distribution for link in model.all_links),
    "the chance for all uncertain links": lambda model: model.chance is not None,
    "the distribution for all links": lambda model: model.distribution,
    "the distribution for self-effects": lambda model: model.self_distribution,
}


def losses(model: Model, holder: str, *, keeps: Collection[str]) -> list[str]:
    """A sentence for each part that the model has, but those that the format `keeps`.

    Formats list what they keep, so a part that is added to the model is reported until they keep it.
    """
    return [
        f"{holder} leaves out {part}." for part, has in _PARTS.items() if part not in keeps and has(model)
    ]
