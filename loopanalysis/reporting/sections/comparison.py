"""Alternative models, set against the first."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import cached_property

from loopanalysis.analysis.core.priors import all_assumptions
from loopanalysis.analysis.core.shares import Share
from loopanalysis.analysis.deciding.response_decisions import ResponseJudge
from loopanalysis.analysis.deciding.signs import SHARE_OF_BUDGET
from loopanalysis.analysis.rules.observations import Evidence
from loopanalysis.analysis.simulation.comparison import (
    Comparison,
    Difference,
    Factor,
    by_name,
    run_comparison,
    with_shared_observations,
)
from loopanalysis.errors import QueryError
from loopanalysis.reporting.common import methods
from loopanalysis.reporting.common.cells import (
    Json,
    share_heads,
    share_json,
    share_table,
    share_values,
    with_intervals,
)
from loopanalysis.reporting.common.maths import count, interval, number, whole_percent
from loopanalysis.reporting.document import Answer, Block, Paragraph, Table, bold, code, left_out, sentences
from loopanalysis.reporting.section import Section
from loopanalysis.reporting.sections.simulation import MOST_INDICATORS, indicator_json
from loopanalysis.wording import Span, listing, plural, say


class ComparisonSection(Section):
    title = "Alternative models"

    @property
    def applies(self) -> bool:
        return bool(self.findings.alternatives)

    @cached_property
    def _result(self) -> Comparison:
        findings = self.findings
        models = by_name([self.model, *findings.alternatives])
        try:
            with_shared_observations(models)
        except QueryError as error:
            raise QueryError(f"{error}; for unrelated models, use --sections survey") from None
        return run_comparison(models, findings.draws, self.options.seed, findings.simulation_budget)

    @property
    def _observed(self) -> bool:
        return any(run.model.observations for run in self._result.simulations.values())

    @property
    def _not_compared(self) -> str | None:
        if empty := [name for name, run in self._result.simulations.items() if not run.kept]:
            return f"No draw of {listing(empty)} was kept, so the models' responses are not compared."
        return (
            None if self._result.indicators else "No response is common to the models, so none is compared."
        )

    def answers(self) -> Iterator[Answer]:
        if not self.applies:
            return
        (first, _), *others = self._result.bayes_factors.items()
        refuted = [name for name, evidence in self._evidence.items() if evidence.verdict == "refuted"]
        said = [f"{name} is refuted: no stable system of it gives the observations." for name in refuted]
        if self._observed:
            said += [
                _favoured(first, name, factor) for name, factor in others if not {first, name} & {*refuted}
            ]
            said += [
                f"{name} gives them in {whole_percent(run.agreeing)}% of its stable draws."
                for name, run in self._result.simulations.items()
                if refuted and run.agreeing
            ]
        else:
            said.append("Nothing was observed that could tell them apart.")
        differing = plural(len(self._result.differences), "response")
        said.append(self._not_compared or f"The models clearly differ in {differing}.")
        yield Answer("Which model fits?", [sentences(*said)], rank=0)

    @cached_property
    def _evidence(self) -> dict[str, Evidence]:
        seconds, runs = (
            self.options.budget * SHARE_OF_BUDGET / len(self._result.simulations),
            self._result.simulations,
        )
        return {
            name: Evidence(
                ResponseJudge(
                    run.model, all_assumptions(run.model, (), self.options.strengths), self.options.effort
                ),
                seconds,
            )
            for name, run in runs.items()
            if run.model.observations
        }

    def methods(self) -> Iterator[str]:
        runs = self._result.simulations
        each = "; ".join(f"{name}, {run.draws:,}" for name, run in runs.items())
        yield f"We compared {len(runs)} models by stable draws of each ({each})."
        yield methods.how_drawn(self.model)
        if self._observed:
            yield "Each Bayes factor is a ratio of the shares of those draws that agreed with the observations."

    def blocks(self) -> Iterator[Block]:
        result, most = self._result, self.options.max_entries
        unobserved = bold(
            say("No model has an {} line, so only that column can tell them apart.", code("observe"))
        )
        yield Paragraph(
            sentences(
                "Each model is simulated in the same way, and variables are matched by name. A Bayes factor is the "
                "chance that a model's stable systems give all the observations, over that for the first model: "
                "above 1, the observations favour it. The last column counts stability as one more observation.",
                None if self._observed else unobserved,
            )
        )
        for name, run in result.simulations.items():
            yield from (
                Paragraph(say("{}: {}", name, text)) for text in (run.shortfall, *run.model.notices) if text
            )
            if name in self._evidence and self._evidence[name].verdict == "refuted":
                yield Paragraph(sentences(bold(f"{name} is refuted."), self._evidence[name].reason))
        yield self._models()
        if rows := [(f"{item.of}, to {item.to}", item.positive) for item in result.differences[:most]]:
            yield share_table(
                "model-differences",
                "Responses whose commonest outcome differs between the models: the draws in which each is an increase.",
                ["Response", *(f"Model {k}" for k in range(1, len(result.simulations) + 1))],
                [(text, text, shares) for text, shares in rows],
            )
        if more := len(result.differences) - len(rows):
            yield Paragraph(
                left_out(f"{plural(more, 'more response')} that differ; --max-entries shows them.")
            )
        elif not rows:
            yield Paragraph(
                self._not_compared
                or "No response has clearly different commonest outcomes in two of the models."
            )
        if ranked := result.indicators:
            yield Table(
                "model-indicators",
                "The responses whose direction would best tell the models apart. A bit halves the possibilities, "
                f"and {ranked[0].most:.2f} bits would leave one. These are estimates.",
                ["Monitor", "Under", "Bits"],
                [[k.variable, k.to or "", number(f"{k.bits:.2f}")] for k in ranked[:MOST_INDICATORS]],
                [("monitor", "under", "bits"), *((item.variable, item.to, item.bits) for item in ranked)],
                prose=(1,),
            )

    def _models(self) -> Table:
        result, rows, ends = self._result, list[Sequence[str | Share | None]](), ("value", "low", "high")
        records: list[list[object]] = [["model", *share_heads("unstable"), *share_heads("agreeing")]]
        records[0] += [f"{factor} {end}" for factor in ("Bayes factor", "with stability") for end in ends]
        for k, (name, run) in enumerate(result.simulations.items(), 1):
            factors = result.bayes_factors[name], result.bayes_factors_with_stability[name]
            shares = run.unstable, count(run.draws), run.agreeing
            rows.append([Span(f"{k} {name}", "label", (str(k), name)), *shares, *map(_factor, factors)])
            values = [getattr(factor, end, None) for factor in factors for end in ends]
            records.append([name, *share_values(run.unstable), *share_values(run.agreeing), *values])
        heads = ["Model", "Unstable, %", "Stable draws", "Agreeing, %", "Bayes factor", "With stability"]
        return Table(
            "models",
            "The models, against the first, with 95% intervals.",
            heads,
            with_intervals(rows),
            records,
            prose=(0,),
        )

    def json(self) -> Json | None:
        def factor(found: Factor | None) -> Json | None:
            """JSON has no infinity, so an end without a bound is null."""
            return (
                {key: value if math.isfinite(value) else None for key, value in vars(found).items()}
                if found
                else None
            )

        if not self.applies:
            return None
        result = self._result
        models = [
            {
                "name": name,
                "shortfall": simulation.shortfall,
                "refuted": name in self._evidence and self._evidence[name].verdict == "refuted",
                "unstable": share_json(simulation.unstable),
                "agreeing": share_json(simulation.agreeing),
                "bayes_factor": factor(result.bayes_factors[name]),
                "bayes_factor_with_stability": factor(result.bayes_factors_with_stability[name]),
            }
            for name, simulation in result.simulations.items()
        ]
        return {
            "models": models,
            "differences": list(map(difference_json, result.differences)),
            "indicators": list(map(indicator_json, result.indicators)),
        }


def _favoured(first: str, other: str, factor: Factor | None) -> str:
    """The words for the strength of evidence are those of Kass and Raftery (1995), taken at the nearer end."""
    if factor is None:
        return f"No draw of {first} or of {other} gave the observations, so the two cannot be ranked."
    if factor.low <= 1 <= factor.high:
        return f"The observations do not clearly favour either {first} or {other}."
    better, worse = (other, first) if factor.low > 1 else (first, other)
    times, least = (
        (factor.value, factor.low)
        if factor.low > 1
        else (1 / factor.value if factor.value else math.inf, 1 / factor.high)
    )
    how = next(
        word
        for limit, word in ((150, "very strongly"), (20, "strongly"), (3, "moderately"), (0, "weakly"))
        if least > limit
    )
    ratio = f"{times:.3g}" if math.isfinite(times) else f"over {least:.3g}"
    return f"The observations {how} favour {better} over {worse}: its stable systems give them {ratio} times as often."


def _factor(factor: Factor | None) -> str:
    if factor is None:
        return number("?")
    value, low, high = (
        number(f"{v:.3g}" if math.isfinite(v) else "∞") for v in (factor.value, factor.low, factor.high)
    )
    return value if factor.low == factor.high else interval(value, low, high)


def difference_json(item: Difference) -> Json:
    return {
        "of": item.of,
        "to": item.to,
        "outcomes": item.outcomes,
        "positive": list(map(share_json, item.positive)),
    }


SECTION = ComparisonSection
