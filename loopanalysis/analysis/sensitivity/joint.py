"""SS: the chance of any switch when all links err at once (Definition 3.8), estimated from draws."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from loopanalysis.analysis.core.checks import check_draws
from loopanalysis.analysis.core.frames import entry_frame
from loopanalysis.analysis.core.shares import Share, share
from loopanalysis.analysis.core.table import Table
from loopanalysis.analysis.sensitivity.distributions import ErrorDistribution, Errors
from loopanalysis.analysis.sensitivity.links import LinkSensitivity
from loopanalysis.engine.sensitivity.joint import tally
from loopanalysis.engine.sensitivity.system import System

if TYPE_CHECKING:
    import pandas

_TRIES_PER_DRAW = 20


@dataclass(frozen=True, repr=False)
class SignSensitivity:
    """`ss` and `by_prediction` are shares of the stable `draws`, and None without any. `unstable` is of all draws."""

    errors: Errors
    seed: int
    wanted: int
    draws: int
    ss: Share | None
    unstable: Share | None
    by_prediction: Table[Share | None]

    @property
    def note(self) -> str:
        kept = (
            "is kept within that link's own interval" if self.errors.needs_ends else "keeps the link's sign"
        )
        cut = f" An unbounded interval is cut at {self.errors.cut:g} times the link's size."
        return f"Each error is {self.errors}, and {kept}.{cut * self.errors.needs_ends}"

    @property
    def shortfall(self) -> str | None:
        if self.draws == self.wanted or self.unstable is None:
            return None
        return f"Only {self.draws:,} of {self.unstable.draws:,} draws were stable, of the {self.wanted:,} wanted."

    def to_pandas(self) -> pandas.DataFrame:
        """One row for each response to each press, with the `share` of stable draws in which it switches."""
        return entry_frame({"share": self.by_prediction})

    def __repr__(self) -> str:
        return f"SS: {self.ss!r}. Unstable: {self.unstable!r}. {self.note} {self.shortfall or ''}".strip()


def sign_sensitivity(
    system: System, links: Sequence[LinkSensitivity], errors: Errors, draws: int, seed: int
) -> SignSensitivity:
    check_draws(draws, seed)
    rng, names = np.random.default_rng(seed), links[0].model.variables
    strengths, laws = np.array([float(link.strength) for link in links]), [_law(k, errors) for k in links]

    def draw(count: int) -> Any:
        shares = rng.random((count, len(laws)))
        sizes = np.abs(strengths + np.column_stack([law.at(shares[:, k]) for k, law in enumerate(laws)]))
        # Rounding can take a strength to 0, which would remove the link.
        return np.clip(sizes, np.abs(strengths) * 1e-16, 1e200)

    found = tally(system.pattern, system.inverse.signs, draw, draws, _TRIES_PER_DRAW * draws)
    shares = [[share(count, found.stable) for count in row] for row in found.by_entry]
    return SignSensitivity(
        errors,
        seed,
        draws,
        found.stable,
        share(found.switched, found.stable),
        share(found.tried - found.stable, found.tried),
        Table.of(
            names, names, shares, "Share of stable draws with a switch in each row's response to each column"
        ),
    )


def _law(link: LinkSensitivity, errors: Errors) -> ErrorDistribution:
    """Other errors can restore the stability that one would cost, so a link is held only to its sign."""
    strength = float(link.strength)
    own_sign = (-strength, math.inf) if strength > 0 else (-math.inf, -strength)
    return errors.law(strength, *(link.interval if errors.needs_ends else own_sign))
