"""The chance that a predicted sign is right, by an empirical fit to W and T."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

from loopanalysis.analysis.core.frames import entry_frame
from loopanalysis.analysis.core.table import Table
from loopanalysis.analysis.predictions.weights import RELIABLE_WEIGHT, predictions
from loopanalysis.engine.counting.entries import terms_agree
from loopanalysis.engine.work import DEFAULT_BUDGET
from loopanalysis.model import Model

if TYPE_CHECKING:
    import pandas


class _Fit(NamedTuple):
    """The odds of the right sign are exp(per_weight × W + per_net_term × W T) / divisor."""

    per_weight: float
    per_net_term: float
    divisor: float


_MEAN = _Fit(3.45962, 0.03417, 1.0)
_BOUND = _Fit(9.766, 0.139, 1253.992)
_SATURATED = 10**6  # a larger W T changes no float, and might not fit in one
_NEARLY_CERTAIN = math.nextafter(1.0, 0.0)


@dataclass(frozen=True, repr=False)
class SignChance:
    """Empirical estimates of the chance that each entry of the adjoint has the sign of its net value.

    `inflated` marks entries whose chance comes from their sheer number of terms, and is not to be trusted.
    `exact` says whether T was counted exactly; the chances are estimates either way.
    """

    mean: Table[float | None]
    bound: Table[float | None]
    inflated: Table[bool]
    exact: bool

    @property
    def inflated_entries(self) -> int:
        return sum(map(sum, self.inflated.values))

    def to_pandas(self) -> pandas.DataFrame:
        """One row for each response to each press, with its `mean`, `bound` and `inflated`."""
        return entry_frame({"mean": self.mean, "bound": self.bound, "inflated": self.inflated})

    def __repr__(self) -> str:
        return "\n\n".join([repr(self.mean), repr(self.bound), *self._warnings()])

    def _repr_html_(self) -> str:
        return self.mean._repr_html_() + self.bound._repr_html_() + "".join(self._warnings())

    def _warnings(self) -> list[str]:
        said = (
            f"Inflated by their many terms, and not to be trusted: {self.inflated_entries:,} (see .inflated)."
        )
        return [said] if self.inflated_entries else []


def sign_chance(model: Model, *, budget: float = DEFAULT_BUDGET) -> SignChance:
    """The mean chance of the right sign, and its lower 95% bound.

    Both are logistic fits to simulations of other models. A chance is 1 only where no two terms
    disagree, and None where the weight is. The cost is that of `predictions`.

    Parameters
    ----------
    model : Model
        The signed digraph.
    budget : float
        Roughly the most seconds to spend on counting.

    Returns
    -------
    SignChance
        With the tables `mean`, `bound` and `inflated`.

    References
    ----------
    Hosack, Hayes and Dambacher (2008). Ecological Applications 18, 1070–1082.

    Examples
    --------
    >>> import loopanalysis as la
    >>> la.sign_chance(la.Model.from_matrix([[-1, -1, -1], [1, 0, -1], [1, 1, 0]])).mean[3, 2]
    0.5
    """
    result, names = predictions(model, budget=budget), model.variables
    mark = "an empirical estimate" if result.exact else "an empirical estimate, from inexact counts"

    def table(caption: str, cell: Callable[[int | None, int | None], Any]) -> Table[Any]:
        rows = zip(result.adjoint.values, result.absolute.values, strict=True)
        return Table.of(names, names, (map(cell, *row) for row in rows), caption, result.adjoint._marks)

    return SignChance(
        table(f"Mean chance of the right sign ({mark})", partial(_chance, _MEAN, result.exact)),
        table(f"Its lower 95% bound ({mark})", partial(_chance, _BOUND, result.exact)),
        table("Chances that the number of terms inflates", _is_inflated),
        result.exact,
    )


def _chance(fit: _Fit, exact: bool, net: int | None, absolute: int | None) -> float | None:
    if net is None or absolute is None:
        return None
    if absolute == 0 or (exact and terms_agree(net, absolute)):
        return 1.0
    # W T is the size of the net value.
    exponent = fit.per_weight * (abs(net) / absolute) + fit.per_net_term * min(abs(net), _SATURATED)
    return min(max(1 / (1 + fit.divisor * math.exp(-exponent)), 0.5), _NEARLY_CERTAIN)


def _is_inflated(net: int | None, absolute: int | None) -> bool:
    """Whether the weight is low, and yet W T adds more to the mean's exponent than a reliable weight would."""
    if not net or not absolute or abs(net) / absolute > RELIABLE_WEIGHT:
        return False
    return abs(net) > _MEAN.per_weight * RELIABLE_WEIGHT / _MEAN.per_net_term
