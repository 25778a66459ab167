"""The limiting share of switches in random matrices, as a yardstick (Corollary 3.6 and Fig. 4)."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from loopanalysis.analysis.core.checks import check_draws, check_whole
from loopanalysis.analysis.core.frames import data_frame
from loopanalysis.analysis.core.shares import Share, Z

if TYPE_CHECKING:
    import pandas

_AT_ONCE = 500_000  # entries


@dataclass(frozen=True, repr=False, eq=False)
class RandomSwitches:
    """`shares` has the limiting share of one link in each matrix."""

    size: int
    shares: Any

    @property
    def mean(self) -> Share:
        mean, draws = float(self.shares.mean()), len(self.shares)
        width = Z * float(self.shares.std(ddof=1)) / math.sqrt(draws) if draws > 1 else 1.0
        return Share(mean, max(mean - width, 0.0), min(mean + width, 1.0), draws)

    def to_pandas(self) -> pandas.DataFrame:
        """One row for each matrix."""
        return data_frame(["share"], self.shares[:, None])

    def __repr__(self) -> str:
        return f"Limiting share of switches in random matrices of size {self.size}: {self.mean!r}"


def random_switches(size: int, draws: int = 5000, seed: int = 0) -> RandomSwitches:
    """Estimate the share of predictions that switch in a random matrix, as one link grows without bound.

    Entries are independent and standard normal, and stability is not asked for. The link keeps its sign, as for
    a model's own `limiting_switches`. Each draw costs one inverse.

    Parameters
    ----------
    size : int
        The number of variables.
    draws : int
        The number of matrices.
    seed : int
        The same seed gives the same draws.

    Returns
    -------
    RandomSwitches
        With the `shares` of the draws, and their `mean`, which has a 95% interval.

    References
    ----------
    Koslicki and Novak (2017). Journal of Mathematical Biology. Corollary 3.6.

    Examples
    --------
    >>> import loopanalysis as la
    >>> round(la.random_switches(4).mean, 1)
    0.3
    """
    size = check_whole("the size", size, 1)
    check_draws(draws, seed)
    random, batch = np.random.default_rng(seed), max(_AT_ONCE // size**2, 1)
    shares = [
        limiting_shares(random.standard_normal((min(batch, draws - done), size, size)))
        for done in range(0, draws, batch)
    ]
    return RandomSwitches(size, np.concatenate(shares))


def limiting_shares(matrices: Any) -> Any:
    """For the first entry of each. Reordering rows or columns only reorders the inverse, so any entry would do."""
    inverse = np.linalg.inv(matrices)
    own = inverse[:, :1, :1]
    switched = inverse[:, :, :1] * inverse[:, :1, :] / (inverse * own) > 1
    # The link's own row and column tend to 0, from the other side if the matrix has been singular on the way.
    switched[:, :1, :] = switched[:, :, :1] = matrices[:, :1, :1] * own < 0
    return switched.mean(axis=(1, 2))
