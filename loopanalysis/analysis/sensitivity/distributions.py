"""The distributions of an error in a strength."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from loopanalysis.analysis.sensitivity.defaults import DEFAULT_CUT
from loopanalysis.errors import QueryError
from loopanalysis.exact import exact_number

_LEAST_MASS = 1e-9  # below this, differences of a CDF are mostly rounding
_DEFAULTS = {"uniform": (), "normal": (), "log-normal": (0.5,), "beta": (2.0, 2.0)}
_TEXT = re.compile(r"(uniform|normal|log-normal|beta)(?:\s+±?(.*?)\s*(%)?)?")
_FORMS = (
    "errors are 'uniform' or 'normal', alone or with a spread ('uniform 10%', 'normal 0.005'); "
    "'log-normal 0.5'; 'beta 2, 5'; or a SciPy distribution"
)


@dataclass(frozen=True)
class ErrorDistribution:
    """The error in one link, truncated to the open interval from `low` to `high`.

    `cdf` is that of the whole distribution, and `quantile` is its inverse. Both may fall rather than rise.
    """

    cdf: Callable[[Any], Any]
    quantile: Callable[[Any], Any]
    low: float
    high: float

    def span(self) -> tuple[float, float]:
        """The CDF at the two ends."""
        start, end = float(self.cdf(self.low)), float(self.cdf(_just_below(self.high)))
        if not abs(end - start) > _LEAST_MASS:
            raise QueryError(
                f"the distribution of errors has next to no weight between {self.low:.4g} and {self.high:.4g}, "
                "where a link's error must lie"
            )
        return start, end

    def beyond(self, places: Any) -> Any:
        """The chance that the error reaches each place or passes it, away from 0."""
        (start, end), inside = self.span(), (self.low < places) & (places < self.high)
        near = np.clip(np.where(places > 0, _just_below(places), places), self.low, self.high)
        return inside * np.abs(self.cdf(near) - np.where(places > 0, end, start)) / abs(end - start)

    def at(self, shares: Any) -> Any:
        """The errors at these shares of the distribution, so that uniform shares give draws."""
        start, end = self.span()
        return self.quantile(start + (end - start) * shares)


@dataclass(frozen=True)
class Errors:
    """How the links err. `given` is a SciPy distribution of ε, or a function from a signed strength to one."""

    kind: str
    numbers: tuple[float, ...] = ()
    relative: bool = False
    cut: float = DEFAULT_CUT
    given: Any = None

    @property
    def needs_ends(self) -> bool:
        """Whether it takes its width from the link's admissible interval."""
        return self.kind == "beta" or (self.kind in ("uniform", "normal") and not self.numbers)

    def law(self, strength: float, low: float, high: float) -> ErrorDistribution:
        """The distribution for a link of this signed strength, whose error lies in this interval."""
        if self.needs_ends:
            reach = self.cut * abs(strength)
            low, high = -reach if math.isinf(low) else low, reach if math.isinf(high) else high
        if self.kind == "given":
            return _scipy_law(self.given if hasattr(self.given, "cdf") else self.given(strength), low, high)
        if self.kind == "log-normal":
            return _log_normal(strength, self.numbers[0], low, high)
        if self.kind == "beta":
            return _beta(self.numbers, *((low, high) if strength > 0 else (high, low)))
        spread = self.numbers[0] * (abs(strength) / 100 if self.relative else 1) if self.numbers else None
        if self.kind == "normal":
            return _normal(spread or (high - low) / 2, low, high)
        return _uniform(max(low, -(spread or math.inf)), min(high, spread or math.inf))

    def __str__(self) -> str:
        if self.kind == "given":
            return "drawn from the given distribution"
        if self.kind == "log-normal":
            return f"log-normal: the strength's logarithm errs with mean 0 and s.d. {self.numbers[0]:g}"
        if self.kind == "beta":
            shape = ", ".join(f"{number:g}" for number in self.numbers)
            return f"beta({shape}) over the admissible interval, from its weak end to its strong end"
        spread = f"{self.numbers[0]:g}{'% of the strength' * self.relative}" if self.numbers else None
        if self.kind == "normal":
            return f"normal with mean 0 and s.d. {spread or 'half the length of the admissible interval'}"
        return f"uniform within ±{spread}" if spread else "uniform over the admissible interval"


def errors_of(given: Any, cut: float = DEFAULT_CUT) -> Errors:
    """Read a distribution of errors.

    >>> print(errors_of("uniform 10%"))
    uniform within ±10% of the strength
    """
    if (exact_number(cut) or 0) <= 0:
        raise QueryError(f"the cut is a multiple of a link's size, above 0, not {cut!r}")
    if isinstance(given, str):
        return _read(given, float(cut))
    if hasattr(given, "cdf") or callable(given):
        return Errors("given", given=given)
    raise QueryError(f"{given!r} is not a distribution; {_FORMS}")


def _read(text: str, cut: float) -> Errors:
    match = _TEXT.fullmatch(
        text.strip().lower().replace("lognormal", "log-normal").removeprefix("truncated ")
    )
    if match:
        kind, relative = match[1], bool(match[3])
        numbers = tuple(map(_positive, (match[2] or "").replace(",", " ").split()))
        fits = len(numbers) == (len(_DEFAULTS[kind]) or 1) and not (relative and _DEFAULTS[kind])
        if all(numbers) and (fits or not (numbers or relative)):
            return Errors(kind, numbers or _DEFAULTS[kind], relative, cut)
    raise QueryError(f"{text!r} is not a distribution; {_FORMS}")


def _positive(text: str) -> float:
    """A finite number above 0, or else 0."""
    try:
        return float(text) if 0 < float(text) < math.inf else 0.0
    except ValueError:
        return 0.0


def _just_below(value: Any) -> Any:
    """A CDF counts an atom at its argument, and here that atom belongs to the other side."""
    return np.where(np.isinf(value), value, np.nextafter(value, -np.inf))


def _uniform(low: float, high: float) -> ErrorDistribution:
    return ErrorDistribution(
        lambda error: (error - low) / (high - low), lambda share: low + share * (high - low), low, high
    )


def _normal(deviation: float, low: float, high: float) -> ErrorDistribution:
    from scipy.special import erf, erfinv

    # Centred on 0, a narrow interval loses no digits. The scale keeps it clear of the test for lost weight.
    unit = deviation * math.sqrt(2)
    scale = float(erf(high / unit) - erf(low / unit))
    return ErrorDistribution(
        lambda error: erf(error / unit) / scale, lambda share: unit * erfinv(share * scale), low, high
    )


def _log_normal(strength: float, deviation: float, low: float, high: float) -> ErrorDistribution:
    def logarithm(error: Any) -> Any:
        with np.errstate(divide="ignore", over="ignore"):
            return np.log1p(np.maximum(np.divide(error, strength), -1))

    normal = _normal(deviation, *sorted((float(logarithm(low)), float(logarithm(high)))))
    return ErrorDistribution(
        lambda error: normal.cdf(logarithm(error)),
        lambda share: strength * np.expm1(normal.quantile(share)),
        low,
        high,
    )


def _beta(shape: tuple[float, ...], weak: float, strong: float) -> ErrorDistribution:
    from scipy.special import betainc, betaincinv

    def cdf(error: Any) -> Any:
        # With a shape below 1, even the last float before an end leaves weight beyond it.
        at_end = error >= _just_below(max(weak, strong))
        return betainc(
            *shape, np.where(at_end, strong > weak, np.clip((error - weak) / (strong - weak), 0, 1))
        )

    return ErrorDistribution(
        cdf, lambda share: weak + (strong - weak) * betaincinv(*shape, share), *sorted((weak, strong))
    )


def _scipy_law(distribution: Any, low: float, high: float) -> ErrorDistribution:
    quantile = getattr(distribution, "ppf", None) or getattr(distribution, "icdf", None)
    if not hasattr(distribution, "cdf") or quantile is None:
        raise QueryError(f"{distribution!r} lacks a cdf or its inverse; {_FORMS}")
    try:
        distribution.cdf(0.0)
    except TypeError:
        raise QueryError(
            "a SciPy distribution needs its parameters, as in scipy.stats.t(3, scale=0.01)"
        ) from None
    return ErrorDistribution(distribution.cdf, quantile, low, high)
