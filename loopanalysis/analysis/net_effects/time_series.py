"""A model's equations followed through a press or a removal (Novak et al., Figs. 2 and 3)."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from loopanalysis.analysis.core.checks import check_budget
from loopanalysis.analysis.core.frames import data_frame
from loopanalysis.analysis.core.presses import Presses
from loopanalysis.analysis.core.table import Table
from loopanalysis.analysis.net_effects.changes import Change, PressKind, change_of, starting_point
from loopanalysis.analysis.net_effects.forecasts import Forecast, forecast
from loopanalysis.analysis.net_effects.parameters import equations_of
from loopanalysis.errors import QueryError
from loopanalysis.model import Model, Variable
from loopanalysis.wording import plural, some_of

if TYPE_CHECKING:
    import pandas

    from loopanalysis.dynamics.integration import Course

_STEPS_IN_A_SECOND = 1500  # of a small model
_HALF_SPEED = 50  # variables


@dataclass(frozen=True, repr=False, eq=False)
class TimeSeries:
    """The abundances after a change at time 0. They are numerical estimates. See `time_series`.

    Attributes
    ----------
    model : Model
        As it was before the change.
    change : Change
        Its `parameters`, the variables `removed`, and the `press` with its `kind`.
    times, abundances : array, and dict of arrays
        Each step of the solver, with points between where a step is long. `to_pandas()` has a row for each.
    before, final : dict
        By name. `final` is an equilibrium only if the outcome is "settled"; otherwise it is the last state.
    outcome, note : str
        "settled", "cycles", "unbounded" or "unsettled"; and what happened, in words.
    extinct : tuple of str
        The variables that end at 0, with those that were removed.
    period : float or None
        That of a cycle.
    predicted, why_no_prediction : Forecast or None, str or None
        The linear prediction's `abundances`, and whether it is `void`; or why there is none.

    Examples
    --------
    >>> import loopanalysis as la
    >>> m = la.parse("dN/dt = N*(3 - N - P)\\ndP/dt = P*(N - 1)")
    >>> la.time_series(m, remove="N").extinct
    ('N', 'P')
    """

    model: Model
    change: Change
    predicted: Forecast | None
    why_no_prediction: str | None
    _course: Course

    @cached_property
    def times(self) -> Any:
        return np.array(self._course.times)

    @cached_property
    def abundances(self) -> dict[str, Any]:
        return dict(zip(self.model.variables, np.array(self._course.states).T, strict=True))

    @property
    def before(self) -> dict[str, float]:
        return dict(zip(self.model.variables, map(float, starting_point(self.model)), strict=True))

    @property
    def final(self) -> dict[str, float]:
        return dict(zip(self.model.variables, self._course.final.tolist(), strict=True))

    @property
    def extinct(self) -> tuple[str, ...]:
        return tuple(name for name, value in self.final.items() if not value)

    @property
    def outcome(self) -> Literal["settled", "cycles", "unbounded", "unsettled"]:
        match self._course.ending:
            case "settled" | "cycles" | "unbounded":
                return self._course.ending
        return "unsettled"

    @property
    def period(self) -> float | None:
        return self._course.period

    @property
    def note(self) -> str:
        return " ".join([self._ending(), *self._losses()])

    def _ending(self) -> str:
        time, before = f"time {self.times[-1]:.4g}", self.before
        if len(self.extinct) == len(before):
            return "No variable is left."
        match self._course.ending:
            case "settled" if self._course.held:
                return f"The system settles at an equilibrium that is stable only without {self._held}."
            case "settled":
                return "The system settles at a stable equilibrium."
            case "at the edge":
                return "The system creeps to an equilibrium at the edge of stability, and may not return if disturbed."
            case "cycles":
                return f"The system does not settle: it cycles, with a period of {self.period:.4g}."
            case "unbounded":
                name, value = max(self.final.items(), key=lambda item: item[1] / before[item[0]])
                return (
                    f"The system appears to grow without bound: by {time}, {name} is {value / before[name]:.1g} "
                    "times its first abundance, and is still rising."
                )
            case "not stable":
                return "The system rests at an equilibrium that is not stable, so it would not return if disturbed."
            case "failed":
                return f"The system has not settled by {time}, past which the solver cannot follow the equations."
        return (
            f"The system has not settled by {time}, when the budget of {plural(self._course.steps, 'step')} "
            "ran out (--budget raises it). It may be slow to settle, or may never repeat itself."
        )

    @property
    def _held(self) -> str:
        return some_of(
            [self.model.variables[k] for k in sorted(self._course.held)], len(self.model.variables)
        )

    def _losses(self) -> Iterator[str]:
        from loopanalysis.dynamics.integration import RARE

        names, size = self.model.variables, len(self.model.variables)
        if lost := [name for name in self.extinct if name not in self.change.removed]:
            yield f"{some_of(lost, size)} {'goes' if len(lost) == 1 else 'go'} extinct."
        if self._course.held and len(self.extinct) < size:
            yield f"Once at 0, or at 1e-100 of the start, {self._held} stayed out of this run" + (
                ", but might be able to return."
                if self.outcome == "settled"
                else "; a return from there was not tested."
            )
        lowest = {name: self.abundances[name].min() / value for name, value in self.before.items()}
        if rare := [name for name in names if lowest[name] < RARE and name not in self.extinct]:
            yield f"On the way {some_of(rare, size)} fell below a billionth of the start, and in nature might be lost."

    @property
    def table(self) -> Table[float | None]:
        """The abundances before, as predicted, and at the end."""
        found = self.predicted
        rows = [
            [value, found.abundances[name] if found and name not in found.given else None, self.final[name]]
            for name, value in self.before.items()
        ]
        void = " The linear prediction is void." * bool(found and found.void)
        return Table.of(
            self.model.variables,
            ("before", "predicted", "final"),
            rows,
            f"With {self.change}. {self.note}{void}",
        )

    def to_pandas(self) -> pandas.DataFrame:
        """A column for each variable, with the times as the index."""
        frame = data_frame(self.model.variables, self._course.states, self.times)
        return frame.rename_axis("time")

    def __repr__(self) -> str:
        return repr(self._shown)

    def _repr_html_(self) -> str:
        return self._shown._repr_html_()

    @property
    def _shown(self) -> Table[str]:
        """Two decimal places would hide a change in a small abundance."""
        table = self.table
        rows = (["" if value is None else f"{value:.4g}" for value in row] for row in table.values)
        return Table.of(table.rows, table.columns, rows, table.caption)


def time_series(
    model: Model,
    parameters: Mapping[str, Any] | None = None,
    remove: Iterable[Variable] | Variable = (),
    *,
    press: Presses | None = None,
    kind: PressKind = "interaction",
    budget: float = 10.0,
) -> TimeSeries:
    """Integrate a model's equations from their equilibrium, through a lasting change.

    SciPy's stiff solver Radau runs until the system settles, cycles or grows without bound, or the budget is spent.

    Parameters
    ----------
    model : Model
        One that is given by its equations, with a value for every parameter.
    parameters : mapping from name to number, optional
        New values, from time 0.
    remove : variable or iterable of variables
        These are set to 0, and kept there.
    press : variable, str or mapping, optional
        A scenario's name, or {variable: size}.
    kind : "interaction" or "jacobian"
        Whether the press is added to the per capita growth rate, or to the population growth rate.
    budget : float
        Roughly the most seconds to spend. It is counted in steps, so the result does not depend on the machine.

    Returns
    -------
    TimeSeries
        With `times`, `abundances`, `final`, `extinct` and `outcome`.

    References
    ----------
    Novak et al. (2011). Predicting species responses to perturbations: what is the community matrix? Figs. 2 and 3.

    Examples
    --------
    >>> import loopanalysis as la
    >>> m = la.parse("dN/dt = N*(r - N - P)\\ndP/dt = P*(N - 1)\\nparameters: r = 3")
    >>> run = la.time_series(m, parameters={"r": 0.5})
    >>> run.outcome, run.extinct, round(run.final["N"], 6)
    ('settled', ('P',), 0.5)
    """
    from loopanalysis.dynamics.integration import Integration
    from loopanalysis.dynamics.rates import Rates

    start, names = np.array(starting_point(model), dtype=float), model.variables
    steps = int(check_budget(budget) * _STEPS_IN_A_SECOND / (1 + (len(names) / _HALF_SPEED) ** 2))
    change = change_of(model, parameters, remove, press, kind)
    equations = equations_of(model).equations
    rates = Rates(equations, start, change.parameters, change.sizes("interaction"), change.sizes("jacobian"))
    rates.present = np.flatnonzero([name not in change.removed for name in names])
    first = zip(rates.present, rates.changes(np.zeros(len(rates.present)))[rates.present], strict=True)
    pushes = {names[k]: np.nan if k in rates.undefined else float(rate) for k, rate in first}
    if undefined := [name for name, rate in pushes.items() if not np.isfinite(rate)]:
        raise QueryError(
            f"with {change}, d{undefined[0]}/dt has no finite value: it divides by zero, overflows, or takes a "
            "logarithm or a root where there is none"
        )
    course = Integration(rates).run(steps)
    reached = dict(zip(names, course.final.tolist(), strict=True)) if course.ending == "settled" else None
    try:
        return TimeSeries(model, change, forecast(model, change, reached, pushes), None, course)
    except QueryError as error:
        return TimeSeries(model, change, None, str(error), course)
