"""Stable draws of a whole model, put together from blocks that are drawn and rejected on their own."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from loopanalysis.engine.pattern import Pattern
from loopanalysis.engine.sampling.priors import Drawer, Prior, merge_overlapping
from loopanalysis.engine.sampling.screening import LARGEST_SCREENED, stable

_PATIENCE = 6
_MOST_CELLS = 2_000_000  # in one batch of matrices


@dataclass(frozen=True)
class _Block:
    generators: Sequence[int]
    drawer: Drawer
    parts: Sequence[Pattern]  # the components that may be unstable, in the block's own numbering
    rejection_work: float

    @property
    def varies(self) -> bool:
        """If not, every try is the same system, and trying again cannot find a stable one."""
        prior = self.drawer.prior
        drawn = self.drawer.size - len(prior.fixed) - len(prior.followers)
        return bool(prior.switches or prior.real or drawn)

    @property
    def seconds(self) -> float:
        """The predicted cost of one try."""
        work = sum(part.size**3 * (1 if part.size <= LARGEST_SCREENED else 8) for part in self.parts)
        return 1e-6 * (0.5 + len(self.generators) / 100 + self.rejection_work / 15 + work / 1500)


class Sampler:
    """Blocks are independent, so keeping the stable draws of each gives the distribution of stable wholes."""

    def __init__(self, pattern: Pattern, prior: Prior) -> None:
        self.drawer = Drawer(prior)
        sure = {k for k in range(self.drawer.size) if k not in prior.real}
        sure -= {k for switch in prior.switches for k in switch.generators}
        parts = pattern.parts
        risky = [part for part in parts if part.signs != {(0, 0): -1} or part.generators[0, 0] not in sure]
        groups = merge_overlapping([*prior.ties(), *(part.generators.values() for part in risky)])
        tested = [group for group in groups if any(group & set(part.generators.values()) for part in risky)]
        rest = set(range(self.drawer.size)).difference(*tested)
        self.blocks = [_block(sorted(group), prior, risky) for group in (*tested, rest) if group]

    def stable_draws(self, rng: Any, count: int, seconds: float, planned: int) -> tuple[Any, Any]:
        """Up to `count` stable points within a predicted time; and for each block, how many passed and were tried."""
        found, tallies = [], np.zeros((len(self.blocks), 2), dtype=np.int64)
        for block, tally in zip(self.blocks, tallies, strict=True):
            allowed = max(int(seconds / block.seconds), count) if block.varies else count
            most = max(
                _MOST_CELLS // max([len(block.generators), *(part.size**2 for part in block.parts)]), 1
            )
            batches = [np.zeros((0, len(block.generators)))]
            # A search that has found nothing in a good part of its time would find too few to be of use.
            while tally[0] < count and tally[1] < (allowed if tally[0] else max(allowed // _PATIENCE, count)):
                wanted = int((count - tally[0]) * (tally[1] + 1) / (tally[0] + 1)) + 20 * bool(tally[1])
                points = block.drawer.draw(rng, size := min(wanted, most, int(allowed - tally[1])))
                for part in block.parts:
                    points = points[stable(part, points, block.drawer, planned)]
                batches.append(points)
                tally += len(points), size
            found.append(np.concatenate(batches))
            count = min(count, len(found[-1]))
        whole = np.zeros((count, self.drawer.size))
        for block, points in zip(self.blocks, found, strict=True):
            whole[:, block.generators] = points[:count]
        return whole, tallies


def _block(generators: list[int], prior: Prior, risky: Sequence[Pattern]) -> _Block:
    place = {k: new for new, k in enumerate(generators)}
    parts = [
        Pattern(part.size, part.signs, {cell: place[k] for cell, k in part.generators.items()})
        for part in sorted(risky, key=lambda part: part.size)
        if place.keys() & part.generators.values()
    ]
    drawer = Drawer(prior.restricted(generators))
    return _Block(generators, drawer, parts, drawer.rejection_work())
