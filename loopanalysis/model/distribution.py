"""The distributions that a simulation draws strengths from."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, get_args

from loopanalysis.errors import ModelError
from loopanalysis.exact import exact_number, exact_text

Kind = Literal["uniform", "log-uniform", "beta", "fixed"]


@dataclass(frozen=True)
class Distribution:
    """How the size of a link's strength is drawn.

    Parameters
    ----------
    kind : "uniform", "log-uniform", "beta" or "fixed"
    low, high : number
        The ends of the range, from 0 up. They are equal for a fixed strength.
    shape : tuple of two numbers, optional
        The parameters of a beta distribution, which is stretched over the range.

    Examples
    --------
    >>> import loopanalysis as la
    >>> print(la.Distribution("beta", 0.1, 3, (2, 5)))
    beta 2, 5 on 0.1 to 3
    """

    kind: Kind
    low: Fraction
    high: Fraction
    shape: tuple[Fraction, ...] = ()

    def __post_init__(self) -> None:
        if self.kind not in get_args(Kind):
            raise ModelError(f"{self.kind!r} is not a distribution; there are {', '.join(get_args(Kind))}")
        if not isinstance(self.shape, tuple | list) or len(self.shape) != (2 if self.kind == "beta" else 0):
            raise ModelError("a beta distribution has two shape parameters, and the others have none")
        object.__setattr__(self, "low", _number(self.low))
        object.__setattr__(self, "high", _number(self.high))
        object.__setattr__(self, "shape", tuple(map(_number, self.shape)))
        if fault := self._fault():
            raise ModelError(f"the distribution '{self}' {fault}")

    def _fault(self) -> str | None:
        if min(self.low, self.high) < 0:
            return "goes below 0; give the size of the strength alone, as the link's head gives its sign"
        if self.kind == "fixed":
            if self.low != self.high:
                return "is fixed, so its low and high ends must be equal"
            return None if self.low else "is no effect at all; a fixed strength is above 0"
        if self.low >= self.high:
            return "needs a range that runs from a lower number to a higher one"
        if self.kind == "log-uniform" and not self.low:
            return "starts at 0, which has no logarithm; start it above 0, as in log-uniform 0.001 to 1"
        return "needs two shape parameters above 0" if min(self.shape, default=1) <= 0 else None

    def __str__(self) -> str:
        """The distribution as a `draw` line gives it."""
        span = f"{exact_text(self.low)} to {exact_text(self.high)}"
        if self.kind == "fixed":
            return exact_text(self.low)
        if self.kind != "beta":
            return f"{self.kind} {span}"
        beta = f"beta {', '.join(map(exact_text, self.shape))}"
        return beta if self.low == 0 and self.high == 1 else f"{beta} on {span}"


def _number(value: object) -> Fraction:
    number = exact_number(value)
    if number is None:
        raise ModelError(f"a distribution is given by finite numbers, and {value!r} is not one")
    return number


FIXED_AT_ONE = Distribution("fixed", Fraction(1), Fraction(1))
# That of Dambacher, Li and Rossignol (2003), for a model that gives none.
DEFAULT_DISTRIBUTION = Distribution("uniform", Fraction(1, 100), Fraction(1))
