"""Matrices in which several strengths are in error at once, judged by the simulation's exact tests."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from loopanalysis.engine.pattern import Pattern
from loopanalysis.engine.sampling.priors import Drawer, Prior
from loopanalysis.engine.sampling.responses import responses
from loopanalysis.engine.sampling.screening import stable
from loopanalysis.model.distribution import FIXED_AT_ONE

_MOST_CELLS = 500_000  # in one batch of matrices


class Tally(NamedTuple):
    tried: int
    stable: int
    switched: int  # stable draws with any switch
    by_entry: Any


def stable_points(pattern: Pattern, points: Any) -> Any:
    """Whether the matrix is stable at each row of strengths."""
    found, reader = np.ones(len(points), dtype=bool), _reader(pattern)
    for part in pattern.parts:
        found[found] = stable(part, points[found], reader, 0)
    return found


def tally(pattern: Pattern, signs: Any, draw: Callable[[int], Any], wanted: int, most: int) -> Tally:
    """Compare the inverses of `wanted` stable draws with `signs`, in at most `most` tries."""
    tried = kept = switched = 0
    by_entry, reader = np.zeros(signs.shape, dtype=np.int64), _reader(pattern)
    while kept < wanted and tried < most:
        points = draw(min(max(wanted - kept, 50), most - tried, max(_MOST_CELLS // signs.size, 1)))
        chosen = np.flatnonzero(stable_points(pattern, points))[: wanted - kept]
        kept += len(chosen)
        tried += len(points) if kept < wanted else int(chosen[-1]) + 1
        if len(chosen):
            differ = -responses(pattern, points[chosen], reader, ())[1] != signs
            switched += int(differ.any(axis=(1, 2)).sum())
            by_entry += differ.sum(axis=0)
    return Tally(tried, kept, switched, by_entry)


def _reader(pattern: Pattern) -> Drawer:
    """It never draws. The exact tests use it to read a point as rationals."""
    return Drawer(Prior([FIXED_AT_ONE] * len(pattern.signs), (), (), frozenset()))
