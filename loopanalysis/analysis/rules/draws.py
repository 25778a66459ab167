"""Stable draws with their exact signs, to rank presses by and to try as witnesses."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from loopanalysis.analysis.deciding.response_decisions import ResponseJudge
from loopanalysis.analysis.simulation.experiments import experiment_of
from loopanalysis.engine.sampling.priors import Drawer
from loopanalysis.engine.sampling.tallies import tally_responses
from loopanalysis.errors import ModelError, QueryError
from loopanalysis.model import Model


def stable_draws(model: Model, draws: int, seed: int, seconds: float) -> tuple[Any, Any, Drawer] | None:
    """The points that give the model's observations, and their signs by [draw, of, to]; None if there are none."""
    try:
        experiment = experiment_of(model, draws, seed, seconds)
        batches = tally_responses(experiment)["sample"]
    except (ModelError, QueryError):  # assumptions that draws cannot meet still allow proofs
        return None
    points, signs = map(np.concatenate, zip(*batches, strict=True))
    return (points, signs, experiment.sampler.drawer) if len(points) else None


def as_judged(judge: ResponseJudge) -> Model:
    """The shares are of the same systems as the verdicts: every link is present, and nothing is observed."""
    model = judge.model
    inner, outer = (
        tuple(replace(link, uncertain=False, chance=None, group=None) for link in links)
        for links in (model.links, model.external_links)
    )
    assumptions = judge.prover.assumptions
    return replace(model, links=inner, external_links=outer, assumptions=assumptions, observations=())
