"""A simulation as seeded chunks of work. Each gives counts, which add up in any grouping."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from loopanalysis.engine.pattern import Pattern
from loopanalysis.engine.sampling.criteria import failed_criteria
from loopanalysis.engine.sampling.responses import Column, responses
from loopanalysis.engine.sampling.sampler import Sampler
from loopanalysis.engine.work import in_parallel

Tally = dict[str, Any]

BINS_IN_A_DECADE, LOWEST_DECADE, _DECADES = 10, -12, 24
SAMPLE_DRAWS, _CELLS_IN_A_SAMPLE = 4000, 40_000_000  # the first draws are kept whole, for what to measure
_MOST_IN_A_CHUNK, _CELLS_IN_A_CHUNK = 250, 1_000_000


@dataclass(frozen=True)
class Experiment:
    """All that a worker needs. Each observation is (row, scenario, sign)."""

    inner: Pattern
    outer: Pattern
    sampler: Sampler
    scenarios: Sequence[Column]
    observations: Sequence[tuple[int, int, int]]
    adjoint: Any  # as floats, for r²; None if it is not known
    draws: int
    seed: int
    seconds: float
    keeps_draws: bool = False  # whole, beside their tallies

    @property
    def chunk_size(self) -> int:
        return max(min(_MOST_IN_A_CHUNK, _CELLS_IN_A_CHUNK // self.outer.size**2), 1)

    def rejected(self, signs: Any) -> Any:
        """[observation][draw]: whether the draw does not give the observed sign."""
        found = [signs[:, row, self.outer.size + column] != sign for row, column, sign in self.observations]
        return np.array(found, dtype=bool).reshape(len(found), len(signs))

    @property
    def chunks(self) -> range:
        return range(-(-self.draws // self.chunk_size))


def tally_responses(experiment: Experiment) -> Tally:
    return _total(in_parallel(partial(_response_chunk, experiment), experiment.chunks, "Simulating"))


def tally_criteria(experiment: Experiment, draws: int) -> Tally:
    """Failures among draws of the whole model, stable or not."""
    chunks = range(-(-draws // (4 * experiment.chunk_size)))
    return _total(in_parallel(partial(_criteria_chunk, experiment, draws), chunks, "Testing criteria"))


def _response_chunk(experiment: Experiment, number: int) -> Tally:
    """Only the seed and the chunk's number matter, so any worker gives the same tally."""
    start, sampler = number * experiment.chunk_size, experiment.sampler
    count, rng = (
        min(experiment.chunk_size, experiment.draws - start),
        np.random.default_rng([experiment.seed, 0, number]),
    )
    points, blocks = sampler.stable_draws(
        rng, count, experiment.seconds * count / experiment.draws, experiment.draws
    )
    values, signs = responses(experiment.outer, points, sampler.drawer, experiment.scenarios)
    rejected = experiment.rejected(signs)
    tally: Tally = {"blocks": blocks, "rejections": rejected.sum(axis=1)}
    kept = ~rejected.any(axis=0)
    in_sample = start < min(SAMPLE_DRAWS, _CELLS_IN_A_SAMPLE // experiment.outer.size**2)
    tally["sample"] = [(points[kept], signs[kept])] if in_sample else []
    tally["draws"] = [(points[kept], values[kept], signs[kept])] if experiment.keeps_draws else []
    for prefix, chosen in (("stable", slice(None)), ("kept", kept)):
        tally |= {
            prefix: len(points[chosen]),
            f"{prefix} positive": (signs[chosen] > 0).sum(axis=0),
            f"{prefix} negative": (signs[chosen] < 0).sum(axis=0),
            f"{prefix} present": (points[chosen] != 0).sum(axis=0),
            f"{prefix} increasing": (points[chosen] > 0).sum(axis=0),
        }
    return tally | _fit(experiment, points, values)


def _fit(experiment: Experiment, points: Any, values: Any) -> Tally:
    """Sums of 1, r² and its square, in logarithmic bins of the weakest strength and of their standard deviation."""
    if experiment.adjoint is None:
        return {}
    size, links = experiment.inner.size, len(experiment.inner.generators)
    flat, expected = values[:, :size, :size].reshape(len(points), size * size), experiment.adjoint.ravel()
    flat, expected = flat - flat.mean(axis=1, keepdims=True), expected - expected.mean()
    strengths = np.abs(points[:, :links])
    present = strengths > 0
    with np.errstate(all="ignore"):
        fits = (flat @ expected) ** 2 / ((flat**2).sum(axis=1) * (expected**2).sum())
        weakest, spread = (
            strengths.min(axis=1, where=present, initial=np.inf),
            strengths.std(axis=1, where=present),
        )
        tally, known = {}, np.isfinite(fits)
        for name, measure in (("weakest", weakest), ("spread", spread)):
            places = np.floor((np.log10(measure[known]) - LOWEST_DECADE) * BINS_IN_A_DECADE + 1e-9)
            places = np.clip(places, 0, _DECADES * BINS_IN_A_DECADE - 1).astype(int)
            sums = [
                np.bincount(places, fits[known] ** power, _DECADES * BINS_IN_A_DECADE) for power in range(3)
            ]
            tally[name] = np.array(sums)
    return tally


def _criteria_chunk(experiment: Experiment, draws: int, number: int) -> Tally:
    size, drawer = 4 * experiment.chunk_size, experiment.sampler.drawer
    rng = np.random.default_rng([experiment.seed, 1, number])
    points = drawer.draw(rng, min(size, draws - number * size))
    levels, determinants = failed_criteria(experiment.inner, points, drawer, rng)
    first, second = levels.any(axis=1), determinants[:, 1:-1].any(axis=1)
    outcomes = {"i": first, "ii": second, "ii only": second & ~first, "unstable": first | second}
    return {"levels": levels.sum(axis=0), "determinants": determinants.sum(axis=0)} | {
        name: failed.sum() for name, failed in outcomes.items()
    }


def _total(tallies: Any) -> Tally:
    total: Tally = {}
    for tally in tallies:
        total = {name: total[name] + value for name, value in tally.items()} if total else tally
    return total
