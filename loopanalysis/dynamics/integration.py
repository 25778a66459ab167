"""Following equations in time, until they settle, cycle, grow without bound, or the steps run out."""

from __future__ import annotations

import math
import warnings
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np
from scipy.integrate import Radau
from scipy.optimize import brentq

from loopanalysis.dynamics.rates import Rates

Ending = Literal["settled", "cycles", "unbounded", "budget", "not stable", "at the edge", "failed"]

RARE, VAST = 1e-9, 1e9  # times the abundance at the start
_GONE = math.log(1e-100)  # products of smaller numbers would underflow
_TOLERANCE = 1e-7  # of a step, in the logarithm of an abundance
_NEAR = 1e-6
_REPEATS = 1e-5  # of a variable's swing
_LEAST_SWING = 1e-3
_PEAKS = 8  # the most in one period
_STRIDE = 10  # steps between tests for rest
_LATEST = 1e100
_SMOOTH, _UNSEEN, _MOST_PARTS = 0.2, math.log(1e-4), 100


@dataclass
class Course:
    """`states` has the abundances at each of the `times`. `final` is the equilibrium itself, if one is reached."""

    times: list[float] = field(default_factory=list)
    states: list[Any] = field(default_factory=list)
    steps: int = 0
    ending: Ending = "budget"
    final: Any = None
    period: float | None = None
    held: list[int] = field(default_factory=list)  # were kept at 0, but might have recovered


class _Rest(NamedTuple):
    point: Any
    slopes: Any
    isolated: bool


class Integration:
    def __init__(self, rates: Rates) -> None:
        self._rates, self._course = rates, Course()
        self._logs: list[Any] = []  # y at each step since the solver last started
        self._emptied: list[int] = []  # taken to 0 by a fixed loss, which an inflow may later outweigh
        self._peaks: dict[int, list[tuple[float, int, Any]]] = {}

    def run(self, steps: int) -> Course:
        course, rates = self._course, self._rates
        y = np.zeros(len(rates.present))
        self._record(0.0, y)
        # A trial step may overflow. The solver then takes a shorter one.
        with np.errstate(all="ignore"), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            while course.final is None:
                y = self._stretch(y, steps)
            if course.ending == "settled" and course.held:
                course.held = self._able_to_return()
        return course

    def _able_to_return(self) -> list[int]:
        course, rates = self._course, self._rates
        rates.present = np.union1d(np.flatnonzero(course.final), course.held)
        y = np.log(np.maximum(course.final / rates.start, RARE**3))[rates.present]
        return [k for k in rates.present[~(rates.growth(y) <= 0)].tolist() if k in course.held]

    def _stretch(self, y: Any, steps: int) -> Any:
        """Up to the end, or the loss of a variable. Each has its own clock, as a crash needs very short steps."""
        course, rates, origin = self._course, self._rates, self._course.times[-1]
        self._logs, self._peaks, growth = [y], {}, rates.growth(y)
        if not np.isfinite(growth).all():
            return self._end("failed", y)
        solver = None
        while course.steps < steps:
            if len(self._logs) % _STRIDE == 1 and self._rests(y, growth):
                return y
            try:
                solver = solver or self._solver(y)
                solver.step()
            except ValueError:  # the Jacobian is not finite
                return self._end("failed", y)
            if solver.status != "running":
                return (
                    y if solver.status == "failed" and len(self._logs) > _STRIDE else self._end("failed", y)
                )
            if self._emptied and self._refilling(solver.y):
                return self._refill(solver, origin)
            y, before, growth = solver.y, growth, rates.growth(solver.y)
            self._record_step(solver, origin)
            if ((y > math.log(VAST)) & (growth > 0)).any() and self._keeps_growing(y):
                return self._end("unbounded", y)
            if (lost := self._lost(y, growth)).any():
                course.held += rates.present[lost].tolist()
                self._emptied += rates.present[lost & (y >= _GONE)].tolist()
                rates.present = rates.present[~lost]
                return y[~lost]
            if any(self._repeats(int(k), solver) for k in np.flatnonzero((before > 0) & (growth <= 0))):
                return y
        return self._end("budget", y)

    def _refilling(self, y: Any) -> list[int]:
        changes = self._rates.changes(y)
        return [k for k in self._emptied if changes[k] > 0]

    def _refill(self, solver: Any, origin: float) -> Any:
        """Bring back an emptied variable, at the time in this step when its inflow first outweighs its loss."""
        between, early, late = solver.dense_output(), solver.t_old, solver.t
        for _ in range(40):
            middle = (early + late) / 2
            early, late = (early, middle) if self._refilling(between(middle)) else (middle, late)
        course, rates, y = self._course, self._rates, between(late)
        self._record(origin + late, y)
        course.steps += 1
        for k in self._refilling(y):
            self._emptied.remove(k)
            course.held.remove(k)
            place = np.searchsorted(rates.present, k)
            rates.present, y = np.insert(rates.present, place, k), np.insert(y, place, math.log(RARE))
        return y

    def _solver(self, y: Any) -> Any:
        rates = self._rates
        return Radau(
            lambda _, y: rates.growth(y),
            0.0,
            y,
            _LATEST,
            rtol=_TOLERANCE / 100,
            atol=_TOLERANCE,
            jac=lambda _, y: rates.jacobian(y),
        )

    def _record(self, time: float, y: Any) -> None:
        self._course.times.append(float(time))
        self._course.states.append(self._rates.abundances(y))

    def _record_step(self, solver: Any, origin: float) -> None:
        """Steady growth or decline takes one long step in logarithms, which a plot would draw as a straight line."""
        before, after = np.maximum([self._logs[-1], solver.y], _UNSEEN)
        parts = min(math.ceil(np.abs(after - before).max() / _SMOOTH), _MOST_PARTS)
        for time in np.linspace(solver.t_old, solver.t, parts + 1)[1:-1]:
            self._record(origin + time, solver.dense_output()(time))
        self._record(origin + solver.t, solver.y)
        self._logs.append(solver.y)
        self._course.steps += 1

    def _end(self, ending: Ending, y: Any) -> Any:
        self._course.ending, self._course.final = ending, self._rates.abundances(y)
        return y

    def _keeps_growing(self, y: Any) -> bool:
        """A limit may lie further out, so the variables that are vast are tried at a far greater size."""
        vast = y > math.log(VAST) / 2
        return (
            bool((~(self._rates.growth(y + vast * math.log(VAST))[vast] < 0)).any()) or y.max() > -_GONE / 4
        )

    def _lost(self, y: Any, growth: Any) -> Any:
        """Those that a loss which does not shrink with them, such as a fixed catch, takes to 0 in finite time."""
        lost = y < _GONE
        for k in np.flatnonzero((y < math.log(RARE)) & (growth < 0) & ~lost):
            lost[k] = self._rates.growth(np.where(np.arange(len(y)) == k, _GONE, y))[k] < 1e20 * growth[k]
        return lost

    def _rests(self, y: Any, growth: Any) -> bool:
        """At an equilibrium of those that stay, at which the others would go on falling however rare they were."""
        rates, falling = self._rates, (y < math.log(RARE)) & (growth < 0)
        # One that would stop falling has an equilibrium down there.
        fading = falling & (rates.growth(y + falling * math.log(RARE**2)) < 0)
        found = self._nearby(y, fading)
        if found and not found.isolated and (falling != fading).any():
            # At the very threshold of exclusion, a variable dies out with no growth rate left to tell it by.
            found, fading = self._nearby(y, falling), falling
        elif found and not (rates.growth(found.point)[fading] < 0).all():
            return False
        if not found:
            return False
        point, slopes, isolated = found
        roots = np.linalg.eigvals(slopes)
        stable = (roots.real < -1e-14 * np.abs(roots).max(initial=0)).all()
        last = np.diff(self._course.times[-2:]).sum()
        if not stable and roots.real.max() > 1e-9 * np.abs(roots).max() and 0 < last * roots.real.max() < 10:
            return False  # it is passing a saddle. Steps grow longer than that only if it stays there
        ending: Ending = "not stable" if not stable else "settled" if isolated else "at the edge"
        self._end(ending, np.where(fading, -np.inf, point))
        return True

    def _nearby(self, y: Any, fading: Any) -> _Rest | None:
        """The equilibrium within a millionth of y, by Newton's method, with the `fading` variables all but gone."""
        rates, stay, point = self._rates, ~fading, y + fading * math.log(RARE**2)
        if not stay.any():
            return _Rest(point, np.zeros((0, 0)), True)
        lengths = []
        for _ in range(3):
            slopes, left = rates.jacobian(point)[np.ix_(stay, stay)], rates.growth(point)[stay]
            if not (np.isfinite(slopes).all() and np.isfinite(left).all()):
                return None
            # Rows may have very different rates.
            scale = np.abs(slopes).max(axis=1)
            scale[scale == 0] = 1e-300
            rows, left = slopes / scale[:, None], left / scale
            step, _, rank, _ = np.linalg.lstsq(rows, left, rcond=1e-13)
            lengths.append(np.abs(step).max())
            # What no step can remove is steady growth, however small beside the slopes.
            if not (
                max(lengths[-1], np.abs(left).max()) < _NEAR and np.abs(left - rows @ step).max() < 1e-12
            ):
                return None
            point[stay] -= step
        # Where two equilibria meet, each step is only half the last.
        return _Rest(point, slopes, rank == len(rows) and lengths[-1] < max(lengths[0] / 10, 1e-10))

    def _repeats(self, k: int, solver: Any) -> bool:
        """Whether the state at this peak of one variable is that at one of its earlier peaks."""
        between, rates = solver.dense_output(), self._rates
        try:
            time = brentq(lambda t: rates.growth(between(t))[k], solver.t_old, solver.t, xtol=1e-300)
        except (ValueError, RuntimeError):  # the peak is only rounding
            return False
        peaks, y = self._peaks.setdefault(k, []), between(time)
        for then, place, earlier in peaks[: -_PEAKS - 1 : -1]:
            fading = (y < math.log(RARE)) & (y < earlier - _LEAST_SWING)
            if fading[k] or np.abs(y - earlier)[~fading].max() > _LEAST_SWING:
                continue
            turn = np.array(self._logs[place:])
            swing, fading = np.ptp(turn, axis=0), fading & (turn.max(axis=0) < math.log(RARE))
            if (
                swing[k] > _LEAST_SWING
                and (fading | (np.abs(y - earlier) < _REPEATS * swing + _TOLERANCE)).all()
            ):
                self._course.period = time - then
                self._end("cycles", np.where(fading, -np.inf, solver.y))
                return True
        peaks.append((time, len(self._logs) - 1, y))
        return False
