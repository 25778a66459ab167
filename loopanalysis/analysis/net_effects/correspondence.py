"""How well the adjoint, which knows only signs, foretells the net effects at the given strengths."""

from __future__ import annotations

import statistics
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING

from loopanalysis.analysis.core.frames import Records
from loopanalysis.analysis.net_effects.matrices import net_effects
from loopanalysis.analysis.predictions.weights import predictions
from loopanalysis.engine.work import DEFAULT_BUDGET
from loopanalysis.exact import signum
from loopanalysis.model import Model

if TYPE_CHECKING:
    import pandas

_COLUMNS = "of to net effect weight differs"


@dataclass(frozen=True)
class Pair:
    """One response: its `net` value in the adjoint with its `weight`, and its `effect` in -A^-1."""

    of: str
    to: str
    net: int
    effect: Fraction
    weight: float | None

    @property
    def differs(self) -> bool:
        """As in the papers, 0 is a sign of its own."""
        return signum(self.net) != signum(self.effect)


@dataclass(frozen=True, repr=False)
class Correspondence:
    """The adjoint against -A^-1, entry by entry. See `correspondence`.

    Attributes
    ----------
    model : Model
        As given.
    pairs, differing : tuple of Pair
        Each response with its `net`, `effect` and `weight`; and those whose two signs differ, by falling weight.
        One whose sign is in doubt at rounded strengths is left out.
    r_squared : float or None
        The square of their correlation. None if either is the same throughout.
    weakest, spread : Fraction
        The least size of a strength, and the standard deviation of the sizes.
    exact : bool
        If not, the weights are estimates, or None.

    Examples
    --------
    >>> import loopanalysis as la
    >>> la.correspondence(la.Model.from_matrix([[-2, -2], [2, -2]])).r_squared
    1.0
    """

    model: Model
    pairs: Records[Pair]
    exact: bool

    @cached_property
    def differing(self) -> Records[Pair]:
        found = (pair for pair in self.pairs if pair.differs)
        return Records(sorted(found, key=lambda pair: -(pair.weight or 0)), _COLUMNS)

    @cached_property
    def r_squared(self) -> float | None:
        xs, ys = [Fraction(pair.net) for pair in self.pairs], [pair.effect for pair in self.pairs]

        def moment(first: list[Fraction], second: list[Fraction]) -> Fraction:
            products = sum(a * b for a, b in zip(first, second, strict=True))
            return Fraction(len(first) * products - sum(first) * sum(second))

        spreads = moment(xs, xs) * moment(ys, ys)
        return float(moment(xs, ys) ** 2 / spreads) if spreads else None

    @property
    def weakest(self) -> Fraction:
        return min(self._sizes)

    @property
    def spread(self) -> Fraction:
        # Scaled, since a square may be past the range of a float.
        largest = max(self._sizes)
        return Fraction(statistics.pstdev(float(size / largest) for size in self._sizes)) * largest

    @property
    def _sizes(self) -> list[Fraction]:
        return [link.strength for link in self.model.links if link.strength]

    def to_pandas(self) -> pandas.DataFrame:
        """One row for each response."""
        return self.pairs.to_pandas()

    def __repr__(self) -> str:
        fit = "undefined" if self.r_squared is None else f"{self.r_squared:.3g}"
        return (
            f"<The adjoint against -A^-1: r² {fit}; {len(self.differing)} of {len(self.pairs)} signs differ>"
        )


def correspondence(model: Model, *, budget: float = DEFAULT_BUDGET) -> Correspondence:
    """Set the adjoint of the sign matrix against the net effects, -A^-1, at the model's strengths.

    Parameters
    ----------
    model : Model
        Stable, with a sign and a strength for every link.
    budget : float
        Roughly the most seconds to spend on counting cycles for the weights.

    Returns
    -------
    Correspondence
        With `r_squared`, and the responses whose signs are `differing`.

    References
    ----------
    Dambacher, Li and Rossignol (2002). Ecology 83, 1372–1385. Fig. 3.

    Examples
    --------
    >>> import loopanalysis as la
    >>> m = la.Model.from_matrix([[-1, 0, 0], [2, -1, 0], [-1, 2, -1]])
    >>> [(pair.of, pair.to, pair.net, float(pair.effect)) for pair in la.correspondence(m).differing]
    [('3', '1', 0, 3.0)]
    """
    effects, counts = net_effects(model), predictions(model, budget=budget)
    pairs = (
        Pair(of, to, counts.adjoint.values[i][j] or 0, effect, counts.weights.values[i][j])
        for i, of in enumerate(model.variables)
        for j, to in enumerate(model.variables)
        if (effect := effects.values[i][j]) is not None
    )
    return Correspondence(model, Records(pairs, _COLUMNS), counts.exact)
