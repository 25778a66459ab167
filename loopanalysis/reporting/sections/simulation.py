"""Random strengths: failures of stability, the weights put to the test, and what observations imply."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import fields
from functools import cached_property

from loopanalysis.analysis.core.shares import Share
from loopanalysis.analysis.core.table import Table as Values
from loopanalysis.analysis.deciding.grades import LIKELY_SHARE
from loopanalysis.analysis.simulation.comparison import Indicator, indicators
from loopanalysis.analysis.simulation.tallies import (
    FitBin,
    Simulation,
    run_simulation,
    with_self_effects_at_1,
)
from loopanalysis.drawing.axes import SHARE_TICKS, decade_ticks, linear_ticks
from loopanalysis.exact import signum
from loopanalysis.model import link_in_words
from loopanalysis.reporting.common import methods
from loopanalysis.reporting.common.cells import (
    NOTHING,
    Json,
    link_json,
    records_of,
    share_heads,
    share_json,
    share_table,
    share_values,
    sign_symbol,
    with_interval,
    with_intervals,
)
from loopanalysis.reporting.common.maths import fixed_percent, letter, number, percent, power, relation
from loopanalysis.reporting.common.notation import MOVES
from loopanalysis.reporting.document import (
    LIGHT,
    Answer,
    Axis,
    Block,
    Cell,
    Matrix,
    Paragraph,
    Plot,
    Plots,
    Series,
    Table,
    bold,
    left_out,
    sentences,
)
from loopanalysis.reporting.section import Section
from loopanalysis.wording import indexed, percent_places, plural, say

MOST_INDICATORS = 5
_MOST_TABULATED = 20  # variables
_LEAST_CRITERIA_DRAWS = 200
_COMMON = 0.6  # a share below this has no sign in a map


class SimulationSection(Section):
    title = "Simulation"

    @cached_property
    def _limited(self) -> Simulation | None:
        findings = self.findings
        if self._in_brief or not (limited := with_self_effects_at_1(self.model)):
            return None
        return run_simulation(limited, findings.draws, self.options.seed, findings.simulation_budget)

    @property
    def _in_brief(self) -> bool:
        return self.findings.is_very_large and not self.options.sections_chosen

    @property
    def _runs(self) -> dict[str, Simulation]:
        second = {"self-effects fixed at 1": self._limited} if self._limited else {}
        return {"as stated": self.findings.simulation} | second

    @property
    def _of_draws(self) -> str:
        """Components are drawn apart, and the unstable share of the whole comes from theirs."""
        apart = sum(not part.sign_stable for part in self.findings.stability.components) > 1
        absent = ", in which an uncertain link may be absent" * any(
            link.uncertain for link in self.model.links
        )
        draws = self.findings.simulation.unstable.draws
        return f"{'up to ' * apart}{plural(draws, 'draw')}{' of each subsystem' * apart}{absent}"

    def answers(self) -> Iterator[Answer]:
        def words(share: Share) -> str:
            value, low, high = (f"{100 * x:.{percent_places(x)}f}" for x in (share, share.low, share.high))
            return f"{value}% ({low} to {high})"

        if self.findings.void:
            return
        result = self.findings.simulation
        said = [sentences(f"Unstable: {words(result.unstable)} of {self._of_draws}.", result.shortfall)]
        if result.rejections and result.agreeing is not None:
            worst = result.rejections[0]
            said.append(
                say(
                    f"Agreeing with the observations: {words(result.agreeing)} of {result.draws:,} stable ones."
                )
            )
            said.append(
                say("The one that fails most often is that of {} under {}.", worst.variable, worst.scenario)
            )
        yield Answer("And with random strengths?", said)

    def methods(self) -> Iterator[str]:
        yield from methods.drawing(self.findings)
        if not self.findings.void and self._limited:
            yield f"A second run, of {plural(self._limited.draws, 'stable draw')}, fixed the self-effects at 1."

    def blocks(self) -> Iterator[Block]:
        result = self.findings.simulation
        yield Paragraph(
            "The figures here are estimates from random systems with the model's signs, and they depend on how those "
            f"are drawn. {methods.how_drawn(self.model)} The seed is {result.seed}."
        )
        unstable = say(
            "Unstable: {} per cent of {}, with the 95% interval in brackets.",
            with_interval(result.unstable),
            self._of_draws,
        )
        agreeing = say(
            "Agreeing with every observation: {} per cent of {}. The responses below count only those.",
            with_interval(result.agreeing),
            plural(result.draws, "stable draw"),
        )
        yield Paragraph(
            sentences(
                unstable if result.unstable.draws else "",
                agreeing if self.model.observations and result.draws else "",
                result.shortfall and bold(result.shortfall),
            )
        )
        if self._in_brief:
            yield Paragraph(
                left_out(
                    "at this size, the failures of each criterion and a second run. --sections simulation gives them."
                )
            )
        elif result.criteria.criterion_i.draws >= min(_LEAST_CRITERIA_DRAWS, self.findings.draws):
            yield self._criteria()
            yield from self._criteria_plots()
        else:
            yield Paragraph(
                say(
                    "The shares that fail each criterion are left out, since the budget allows too few draws of so "
                    "large a model; --budget raises it."
                )
            )
        yield from self._weights_tested()
        if self.options.sections_chosen:
            yield from self._fit()
        yield from (table for table in (_rejections(result), _links(result)) if table.rows)
        if result.kept:
            # By default, the tables of signs and of scenarios have these shares.
            if self.options.sections_chosen:
                yield from self._shares(result)
            if len(self.model.variables) > 1:
                yield self._indicators(result)

    def extras(self) -> Iterator[Block]:
        yield from self._fit()
        if self.findings.simulation.kept:
            yield from self._shares(self.findings.simulation)

    def _shares(self, result: Simulation) -> Iterator[Block]:
        yield self._responses(result)
        for place, (name, shares) in enumerate(result.scenarios.items(), 1):
            yield share_table(
                f"simulated-scenario-{place}",
                f"Responses under {name}, in {result.kept:,} draws.",
                ["Response", "Increase", "Decrease", "No change"],
                [
                    (self.notation.label(of), of, row)
                    for of, row in zip(shares.rows, shares.values, strict=True)
                ],
            )

    def _criteria(self) -> Table:
        def shares(run: Simulation) -> dict[str, tuple[str, Share]]:
            """By the name in a data file."""
            found, zero = run.criteria, number("0")
            each = {
                f"F_{k}": (relation(indexed("F", k), "≥", zero), s) for k, s in enumerate(found.feedback, 1)
            }
            each |= {
                f"Hurwitz_{k}": (relation(indexed("Δ", k), "≤", zero), s)
                for k, s in enumerate(found.hurwitz, 1)
            }
            values = found.criterion_i, found.criterion_ii, found.criterion_ii_only, found.unstable
            small = len(self.model.variables) <= _MOST_TABULATED
            return {
                **(each if small else {}),
                **{name: (name, s) for name, s in zip(totals, values, strict=True)},
            }

        totals = "criterion i", "criterion ii", "ii only", "stability"
        columns = [shares(run) for run in self._runs.values()]
        shown = [key for key in columns[0] if key in totals or any(column[key][1] for column in columns)]
        limit = max(
            (column[key][1].high for column in columns for key in column if key not in shown), default=None
        )
        caption = sentences(
            "The percentage of draws that fail each criterion, with its 95% interval: the unstable share, divided "
            f"among the criteria as in {self.findings.simulation.criteria.criterion_i.draws:,} further draws.",
            None
            if limit is None
            else say("None of those fails the others (upper limit {}).", percent(limit)),
        )
        return Table(
            "simulated-criteria",
            caption,
            ["Fails", *map(str.capitalize, self._runs)],
            with_intervals([[columns[0][key][0], *(column[key][1] for column in columns)] for key in shown]),
            [
                ["fails", *(head for name in self._runs for head in share_heads(name))],
                *(
                    [key, *(v for column in columns for v in share_values(column[key][1]))]
                    for key in columns[0]
                ),
            ],
        )

    def _criteria_plots(self) -> Iterator[Plots]:
        if not any(run.criteria.unstable for run in self._runs.values()):
            return
        plots = []
        for name, failure in (("feedback", (indexed("F", "k"), "≥")), ("hurwitz", (indexed("Δ", "k"), "≤"))):
            shares = {label: getattr(run.criteria, name) for label, run in self._runs.items()}
            series = [
                Series(label, [(k, s, s.low, s.high) for k, s in enumerate(found, 1)], True)
                for label, found in shares.items()
            ]
            top = max(s.high for found in shares.values() for s in found)
            levels = Axis(letter("k"), linear_ticks(1, len(series[0].points), whole=True))
            plots.append(
                Plot(
                    levels,
                    Axis(say("Share with {}", relation(*failure, number("0"))), linear_ticks(0, top)),
                    series,
                )
            )
        yield Plots(
            "simulated-criteria-plot",
            "The share of draws that fail each criterion, with 95% intervals.",
            plots,
        )

    def _weights_tested(self) -> Iterator[Plots]:
        predictions = self.findings.predictions

        def points(run: Simulation) -> list[tuple[float, float]]:
            rows = zip(predictions.weights.values, run.unconditional.correct.values, strict=True)
            return [
                (w, s) for row in rows for w, s in zip(*row, strict=True) if w is not None and s is not None
            ]

        series = [Series(label, points(run)) for label, run in self._runs.items()]
        if series[0].points:
            draws = " and ".join(dict.fromkeys(f"{run.draws:,}" for run in self._runs.values()))
            caption = sentences(
                f"The weights put to the test: for each response with a net sign, the share of "
                f"{draws} stable draws that have that sign.",
                "Weights count every uncertain link as present, and the draws do not."
                * any(k.uncertain for k in self.model.links),
            )
            x = Axis("Weight" if predictions.exact else "Estimated weight", SHARE_TICKS)
            yield Plots(
                "weights-tested", caption, [Plot(x, Axis("Share with the net sign", SHARE_TICKS), series)]
            )

    def _fit(self) -> Iterator[Plots]:
        def point(fit: FitBin) -> tuple[float, ...]:
            return (fit.start * fit.end) ** 0.5, fit.r_squared, fit.r_squared.low, fit.r_squared.high

        plots, squared = [], power(letter("r"), number("2"))
        for name, label in (
            ("fit_by_weakest", "Weakest strength"),
            ("fit_by_spread", "Standard deviation of the strengths"),
        ):
            series = [
                Series(key, list(map(point, getattr(run, name))), True) for key, run in self._runs.items()
            ]
            if not (places := [point[0] for one in series for point in one.points]):
                return
            low, high = min(places), max(places)
            wide = high > 5 * low
            x = Axis(label, decade_ticks(low, high) if wide else linear_ticks(0.9 * low, 1.1 * high), wide)
            plots.append(Plot(x, Axis(say("Mean {}", squared), SHARE_TICKS), series))
        caption = say(
            "How well the adjoint predicts the sizes of responses: {} between its entries and those of {}. Each mark "
            "is the mean of 10 stable draws or more, with its 95% interval.",
            squared,
            power(letter("-A"), number("-1")),
        )
        yield Plots("fit", caption, plots)

    def _responses(self, result: Simulation) -> Matrix:
        def cell(i: int, j: int) -> Cell:
            up, down = result.positive.values[i][j] or 0.0, result.negative.values[i][j] or 0.0
            sign, common = signum(up - down), max(up, down)
            symbol = sign_symbol(sign * (common >= _COMMON))
            shade = LIGHT * (common >= LIKELY_SHARE)
            return Cell(fixed_percent(up, 1), symbol, sign, shade) if common else NOTHING

        as_map, shares = len(self.model.variables) > _MOST_TABULATED, result.positive
        if as_map:
            opening: str = (
                f"The commoner sign of each row's response to a press on each column, in {result.kept:,} draws. "
                f"±: neither has {_COMMON:.0%}."
            )
        else:
            opening = say(
                f"The percentage of {result.kept:,} draws in which each row increases under a press on each column. "
                "The 95% intervals reach at most {} points either way.",
                percent(
                    max(max(s.high - s, s - s.low) for row in shares.values for s in row if s is not None)
                ),
            )
        return Matrix(
            "simulated-responses",
            sentences(opening, f"Light: one sign in {LIKELY_SHARE:.0%} or more. A dot: no response."),
            self.notation.labels(shares.rows),
            self.notation.labels(shares.columns),
            cell,
            records_of(shares, "response of row to press on column"),
            as_map,
        )

    def _indicators(self, result: Simulation) -> Table:
        ranked = indicators(result)
        which = "the scenarios" if len(self.model.scenarios) > 1 else "presses on the different variables"
        caption = (
            f"The best variables to monitor: how well the direction of one tells {which} apart. A bit halves the "
            f"possibilities, and {ranked[0].most:.2f} bits would leave one. Estimated from {result.kept:,} draws."
        )
        rows = [
            [self.notation.label(item.variable), number(f"{item.bits:.2f}")]
            for item in ranked[:MOST_INDICATORS]
        ]
        records = [("variable", "bits"), *((item.variable, item.bits) for item in ranked)]
        return Table("indicators", caption, ["Variable", "Bits"], rows, records)

    def json(self) -> Json:
        return _json(self.findings.simulation) | {"self_effects_at_1": self._limited and _json(self._limited)}


def _rejections(result: Simulation) -> Table:
    texts = [(f"{r.variable} {MOVES[r.sign]} under {r.scenario}", r.share) for r in result.rejections]
    caption = f"How many of the {result.draws:,} stable draws each observation rejects, most first."
    return share_table(
        "observations", caption, ["Observation", "Rejects"], [(text, text, [s]) for text, s in texts]
    )


def _links(result: Simulation) -> Table:
    rows: list[tuple[str, list[Share | None]]] = []
    for before, after in zip(result.unconditional.links, result.links, strict=False):
        text = link_in_words(after.link)
        if after.link.uncertain:
            rows.append((f"{text} (prior {after.prior:.0%})", [before.present, after.present]))
        if after.link.sign is None:
            rows.append((f"{text}, positively (prior 50%)", [before.positive, after.positive]))
    width = 2 if result.model.observations else 1
    caption = f"How often each uncertain link or sign holds, in {result.draws:,} stable draws"
    caption += f" and in the {result.kept:,} that agree with the observations." if width == 2 else "."
    heads = ["Link", "If stable", "If stable and agreeing"][: width + 1]
    return share_table(
        "link-chances", caption, heads, [(label, label, shares[:width]) for label, shares in rows]
    )


def indicator_json(item: Indicator) -> Json:
    return {"variable": item.variable, "to": item.to, "bits": item.bits, "most": item.most}


def _json(result: Simulation) -> Json:
    def ends(table: Values[Share | None]) -> Json:
        return {
            end: [[getattr(share, end, None) for share in row] for row in table.values]
            for end in ("low", "high")
        }

    def fit(bins: Sequence[FitBin]) -> list[Json]:
        return [
            {"start": each.start, "end": each.end, "r_squared": share_json(each.r_squared)} for each in bins
        ]

    criteria = {field.name: getattr(result.criteria, field.name) for field in fields(result.criteria)}
    tables = {"positive": result.positive, "negative": result.negative, "correct": result.correct}
    return {
        "seed": result.seed,
        "drawn": methods.how_drawn(result.model),
        "draws": result.draws,
        "kept": result.kept,
        "complete": result.complete,
        "shortfall": result.shortfall,
        "unstable": float(result.unstable),
        "unstable_interval": share_json(result.unstable),
        **{name: table.values for name, table in tables.items()},
        **{f"{name}_interval": ends(table) for name, table in tables.items()},
        "criteria": {
            k: list(map(share_json, v)) if isinstance(v, tuple) else share_json(v)
            for k, v in criteria.items()
        },
        "r_squared": share_json(result.r_squared),
        "fit_by_weakest": fit(result.fit_by_weakest),
        "fit_by_spread": fit(result.fit_by_spread),
        "scenarios": {
            name: [
                {"of": of, **dict(zip(table.columns, map(share_json, row), strict=True))}
                for of, row in zip(table.rows, table.values, strict=True)
            ]
            for name, table in result.scenarios.items()
        },
        "agreeing": share_json(result.agreeing),
        "rejections": [
            {"scenario": r.scenario, "variable": r.variable, "sign": r.sign, "rejected": share_json(r.share)}
            for r in result.rejections
        ],
        "links": [
            link_json(k.link)
            | {"prior": k.prior, "present": share_json(k.present), "positive": share_json(k.positive)}
            for k in result.links
        ],
        "indicators": list(map(indicator_json, indicators(result))),
    }


SECTION = SimulationSection
