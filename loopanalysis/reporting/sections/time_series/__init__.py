"""The equations followed in time, through --set and --remove and through each scenario."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from itertools import product

from loopanalysis.analysis.deciding.signs import SHARE_OF_BUDGET
from loopanalysis.analysis.net_effects.changes import PressKind, change_of, starting_point
from loopanalysis.analysis.net_effects.matrices import NAMES, PRESSES
from loopanalysis.analysis.net_effects.time_series import TimeSeries, time_series
from loopanalysis.errors import QueryError
from loopanalysis.model import Scenario, one_or_many
from loopanalysis.reporting.asking import settings_of
from loopanalysis.reporting.common import references
from loopanalysis.reporting.common.cells import Json
from loopanalysis.reporting.common.maths import figure
from loopanalysis.reporting.common.notation import presses_in_words
from loopanalysis.reporting.common.references import Reference
from loopanalysis.reporting.document import (
    Answer,
    Block,
    Heading,
    Paragraph,
    Table,
    bold,
    left_out,
    sentences,
)
from loopanalysis.reporting.findings import Findings
from loopanalysis.reporting.section import Section
from loopanalysis.reporting.sections.time_series.plots import plots_of
from loopanalysis.wording import plural, say, some_of

_KINDS: tuple[PressKind, ...] = ("interaction", "jacobian")  # as in the table of abundances after a press
_MOST_ANSWERED = 2
_MOST_SCENARIOS = 4  # in a document, unless the section is asked for


class TimeSeriesSection(Section):
    title = "Abundances over time"

    def __init__(self, findings: Findings) -> None:
        super().__init__(findings)
        self._values, self._removed = settings_of(self.options.set), tuple(one_or_many(self.options.remove))
        self._asked, self._scenarios = bool(self._values or self._removed), list[Scenario]()
        alone = tuple(self.options.sections) == ("time-series",)
        try:
            starting_point(self.model)
            change_of(self.model, self._values, self._removed, None, "interaction")
        except QueryError as error:
            if self._asked or alone:
                raise QueryError(f"{'--set and --remove: ' * self._asked}{error}") from None
            return
        self._scenarios = findings.sized_scenarios
        if alone and not self.applies:
            raise QueryError("a time series needs a change: --set, --remove, or a press line on variables")

    @property
    def applies(self) -> bool:
        return self._asked or bool(self._scenarios)

    @cached_property
    def _chosen(self) -> list[TimeSeries]:
        budget = self.options.budget * SHARE_OF_BUDGET
        return [time_series(self.model, self._values, self._removed, budget=budget)] if self._asked else []

    @cached_property
    def _tried(self) -> list[TimeSeries | QueryError]:
        """Nobody asked for these, so the first few share the budget of one run, and an error stops no report."""
        sharing = min(len(self._scenarios) or 1, _MOST_SCENARIOS) * len(_KINDS)
        budget, runs = self.options.budget * SHARE_OF_BUDGET / sharing, list[TimeSeries | QueryError]()
        for scenario, kind in product(self._scenarios, _KINDS):
            try:
                runs.append(time_series(self.model, press=scenario, kind=kind, budget=budget))
            except QueryError as error:
                runs.append(error)
        return runs

    @property
    def _pressed(self) -> list[TimeSeries]:
        return [run for run in self._tried if isinstance(run, TimeSeries)]

    def notes(self) -> Iterator[str]:
        return (f"A time series is left out: {run}." for run in self._tried if isinstance(run, QueryError))

    def answers(self) -> Iterator[Answer]:
        for run in self._chosen:
            reached = some_of([f"{name} = {_figure(value)}" for name, value in run.final.items() if value])
            said = [run.note, f"It reaches {reached}." * (run.outcome == "settled" and bool(reached))]
            said.append("The other results are for the model before this change.")
            yield Answer(f"With {run.change}?", list(filter(None, said)), rank=0, whole=True)
        if upsets := [run for run in self._pressed if run.extinct or run.outcome in ("cycles", "unbounded")]:
            said = [
                "The signs hold for a small press. Following the equations in time gives these estimates."
            ]
            said += [f"With {run.change}: {run.note}" for run in upsets[:_MOST_ANSWERED]]
            if more := len(upsets[_MOST_ANSWERED:]):
                said.append(say(f"--sections time-series gives {plural(more, 'more such run')}."))
            yield Answer("And at the sizes that the scenarios give?", said, rank=0, whole=True)

    def methods(self) -> Iterator[str | Reference]:
        yield "We integrated the equations from their equilibrium through each change with SciPy's Radau solver."
        if any(run.predicted for run in (*self._chosen, *self._pressed)):
            yield "We compared the result with the linear prediction (Novak et al. 2011)."
            yield references.WHICH_MATRIX

    def blocks(self) -> Iterator[Block]:
        yield Paragraph(
            sentences(
                "The equations start at their equilibrium, and the change is made at time 0. The abundances are "
                "numerical estimates. A variable counts as extinct if it reaches 0 (or 1e-100 of its first "
                "abundance), or is below a billionth of that abundance and still falling once the rest have settled "
                "or cycle.",
                "Each scenario is followed twice: as a per capita press, which adds its size times the abundance to a "
                "variable's rate of change, and as a population press, which adds the size itself."
                * bool(self._scenarios),
            )
        )
        pressed = self._pressed[: None if self.options.sections_chosen else _MOST_SCENARIOS * len(_KINDS)]
        for place, run in enumerate([*self._chosen, *pressed], 1):
            yield Heading(f"With {run.change}", 2)
            press = run.change.press
            sizes = say("The press is {}.", presses_in_words(press.presses)) if press else None
            yield Paragraph(sentences(sizes, run.note, _how_predicted(run)))
            yield self._table(run, place)
            if len(run.times) > 1:
                yield plots_of(run, place, [name for name in self.findings.responding if name in run.final])
        if more := len(self._pressed[len(pressed) :]) // len(_KINDS):
            yield Paragraph(left_out(f"{plural(more, 'more scenario')}; --sections time-series gives them."))
        if outside := len(self.findings.given.scenarios) - len(self._scenarios):
            yield Paragraph(
                left_out(f"{plural(outside, 'scenario')} with a press on an input, which no equation has.")
            )

    def _table(self, run: TimeSeries, place: int) -> Table:
        values, rows = dict(zip(run.final, run.table.values, strict=True)), []
        for name, (before, predicted, final) in values.items():
            lost = "removed" if name in run.change.removed else bold("extinct")
            shown = [_figure(before), _figure(predicted), _figure(final) if final else lost]
            rows.append([self.notation.label(name), *shown])
        settled = run.outcome == "settled"
        caption = sentences(
            f"Abundances with {run.change}.",
            bold("The prediction is void.") if run.predicted and run.predicted.void else "",
            "" if settled else bold("The last column is only the state at which the run stopped."),
        )
        heads = ["Variable", "Before", "Predicted", "Reached" if settled else "Last"]
        records = [list(map(str.lower, heads)), *((name, *row) for name, row in values.items())]
        return Table(f"reached-{place}", caption, heads, rows, records)

    def extras(self) -> Iterator[Block]:
        for place, run in enumerate([*self._chosen, *self._pressed], 1):
            yield self._table(run, place)

    def json(self) -> list[Json] | None:
        return list(map(_json, [*self._chosen, *self._pressed])) if self.applies else None


def _how_predicted(run: TimeSeries) -> str:
    if not (found := run.predicted):
        return f"There is no linear prediction, since {run.why_no_prediction}."
    if found.kind == "abundance":
        how = f"the scaled inverse and the change in {some_of(found.given)}, which is not itself predicted"
    else:
        how = f"the {NAMES[found.kind]}, for a press on the {PRESSES[found.kind]}"
        how += " by as much as the change first moves it" * bool(run.change.parameters)
    void = bold(f"It is void, since it puts {some_of(found.extinct)} at or below 0.") if found.void else ""
    return sentences(f"The linear prediction is from {how}.", void)


def _figure(value: float | None) -> str:
    return "" if value is None else figure(Fraction(value))


def _json(run: TimeSeries) -> Json:
    change, found = run.change, run.predicted
    return {
        "name": str(change),
        "set": [{"parameter": name, "value": value} for name, value in change.parameters.items()],
        "removed": change.removed,
        "scenario": change.press and change.press.name,
        "press": change.press and PRESSES[change.kind],
        "outcome": run.outcome,
        "note": run.note,
        "period": run.period,
        "extinct": run.extinct,
        "before": list(run.before.values()),
        "final": list(run.final.values()),
        "predicted": found
        and {"kind": found.kind, "abundances": [row[1] for row in run.table.values], "void": found.void},
        "why_no_prediction": run.why_no_prediction,
        "times": run.times.tolist(),
        "abundances": [values.tolist() for values in run.abundances.values()],
    }


SECTION = TimeSeriesSection
