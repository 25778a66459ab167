"""The findings in plain words, for the first page and the terminal."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from loopanalysis.analysis.comparison import Comparison
from loopanalysis.analysis.predictions import RELIABLE_WEIGHT, Predictions, Press
from loopanalysis.analysis.quantified import is_quantified
from loopanalysis.analysis.shares import Share
from loopanalysis.analysis.stability import Stability
from loopanalysis.engine.entries import terms_agree
from loopanalysis.reporting import simulated
from loopanalysis.reporting.findings import Findings
from loopanalysis.reporting.sensitivity_findings import margin, switches
from loopanalysis.reporting.verdicts import stability_verdicts, verdicts
from loopanalysis.wording import capitalised, count_text, listing, percent_places, plural

_VERDICTS = {
    "sign stable": "Yes, whatever the strengths: the model is sign stable.",
    "class I": "It depends on the strengths: the model is in class I.",
    "class II": "It depends on the strengths: the model is in class II.",
    "never stable": "No: the model is never stable.",
    "undetermined": "The model's class is undetermined.",
}
_EXAMPLES = 3


@dataclass(frozen=True)
class Answer:
    question: str
    sentences: Sequence[str]  # the most telling first

    @property
    def text(self) -> str:
        return " ".join(self.sentences)


@dataclass(frozen=True)
class _Entry:
    of: str
    to: str
    net: int | None
    absolute: int | None
    weight: float | None

    def __str__(self) -> str:
        return f"a press on {self.to} {'raises' if (self.net or 0) > 0 else 'lowers'} {self.of}"


def answers(findings: Findings) -> list[Answer]:
    """One answer for each question that the chosen sections settle."""
    found = []
    if findings.has("stability"):
        found.append(
            Answer(
                "Is the system stable?",
                [*_stability(findings.stability, list(_assumed_stability(findings)))],
            )
        )
    if findings.has("predictions") and not findings.warning:
        entries = _entries(findings.predictions)
        found.append(Answer("Which predictions are safe?", [*_safe(findings.predictions, entries)]))
        found.append(Answer("Which are open?", [*_open(entries), *_decided(findings), *_turning(findings)]))
    if is_quantified(findings.model) and (findings.has("net-effects") or findings.has("sensitivity")):
        found.append(Answer("At the given strengths?", [*_quantified(findings)]))
    if findings.has("scenarios") and not findings.warning:
        found += [
            Answer(f"Under {press.name}:", [_scenario(press)]) for press, _ in findings.scenarios[:_EXAMPLES]
        ]
    if findings.has("simulation") and not findings.warning:
        found.append(Answer("And with random strengths?", [*_simulated(findings)]))
    if findings.has("comparison") and (compared := findings.result(simulated.comparison)):
        found.append(Answer("Which model fits?", [*_compared(compared)]))
    return found


def _assumed_stability(findings: Findings) -> Iterator[str]:
    if (decided := findings.result(stability_verdicts)) and decided.verdict in ("always", "never"):
        yield f"Under the assumptions, it is {decided.verdict} stable."


def _decided(findings: Findings) -> Iterator[str]:
    decisions = findings.result(verdicts)
    verbs = {"increases": "raises", "decreases": "lowers", "no change": "does not change"}
    if proved := [f"a press on {r.to} {verbs[d.verdict]} {r.of}" for r, d in decisions.items() if d.proof]:
        more = f"; and {len(proved) - _EXAMPLES} more" if len(proved) > _EXAMPLES else ""
        yield f"Proved despite cycles of both signs: {'; '.join(proved[:_EXAMPLES])}{more}."


def _turning(findings: Findings) -> Iterator[str]:
    if findings.has("measure") and (ranked := findings.result(simulated.rankings)[0].result).links:
        best = max((*ranked.links, *ranked.comparisons), key=lambda item: item.share)
        yield f"In simulation they turn most on {best}."


def _quantified(findings: Findings) -> Iterator[str]:
    if problem := findings.without_numbers:
        yield f"{capitalised(problem)}."
        return
    yield "The system is stable."
    if findings.has("sensitivity") and (found := findings.result(switches)):
        link = found.ranked[0]
        if not link.first_step:
            yield "No error in one strength switches a prediction, while its sign and stability hold."
        else:
            (of, to), *_ = link.first_step.predictions
            error = f"An error of {100 * margin(link):.3g}%" if margin(link) else "The least error"
            where = f"the effect of {link.link.source} on {link.link.target}"
            yield f"{error} in {where} switches the response of {of} to {to}."


def _simulated(findings: Findings) -> Iterator[str]:
    def words(share: Share) -> str:
        value, low, high = (f"{100 * x:.{percent_places(x)}f}" for x in (share, share.low, share.high))
        return f"{value}% ({low} to {high}) of {share.draws:,}"

    result = findings.result(simulated.simulation)
    yield f"Unstable: {words(result.unstable)} draws." + (f" {result.shortfall}" if result.shortfall else "")
    if result.rejections and result.agreeing is not None:
        worst = result.rejections[0]
        yield f"Agreeing with the observations: {words(result.agreeing)} stable ones."
        yield f"That on {worst.variable} under {worst.scenario} rejects most."


def _compared(compared: Comparison) -> Iterator[str]:
    if any(run.model.observations for run in compared.simulations.values()):
        factors = [
            f"{name} {f.value:.3g} ({f.low:.3g} to {f.high:.3g})"
            for name, f in list(compared.bayes_factors.items())[1:]
            if f
        ]
        yield f"Bayes factors against {next(iter(compared.simulations))}: {'; '.join(factors) or 'none can be given'}."
    yield f"Responses in which the models clearly differ: {len(compared.differences):,}."


def _stability(stability: Stability, assumed: list[str]) -> Iterator[str]:
    yield _VERDICTS[stability.model_class]
    if stability.model_class in ("sign stable", "never stable"):
        return
    yield from assumed
    yield stability.reason
    if stability.broken_rules:
        yield f"It is not sign stable, since {stability.broken_rules[0].reason}."
    at_risk = [part for part in stability.components if not part.sign_stable]
    if len(stability.components) > 1:
        groups = "; and among ".join(listing(part.variables, 6) for part in at_risk[:3])
        yield f"The risk lies in the feedback among {groups}."
        if len(at_risk) > 3:
            yield f"It lies in {plural(len(at_risk) - 3, 'further subsystem')} too."


def _entries(predictions: Predictions) -> list[_Entry]:
    tables = predictions.adjoint.values, predictions.absolute.values, predictions.weights.values
    names = predictions.adjoint.rows
    return [
        _Entry(of, to, *(table[i][j] for table in tables))  # type: ignore[arg-type]
        for j, to in enumerate(names)
        for i, of in enumerate(names)
    ]


def _safe(predictions: Predictions, entries: list[_Entry]) -> Iterator[str]:
    absent = sum(entry.absolute == 0 for entry in entries)
    reliable = [e for e in entries if e.absolute and (e.weight or 0) > RELIABLE_WEIGHT]
    certain = [e for e in reliable if predictions.exact and terms_agree(e.net, e.absolute)]
    yield (
        "Responses whose cycles all agree, so that the sign holds in every stable system: "
        f"{len(certain):,} of {len(entries):,}. "
        f"Exactly zero: {absent:,}. With a likely sign ({'a' if predictions.exact else 'an estimated'} weight "
        f"above 0.5): {len(reliable) - len(certain):,} more."
    )
    if predictions.predictability is not None:
        yield f"Predictability is {'' if predictions.exact else 'about '}{predictions.predictability:.0%}."
    for label, group in (("Certain", certain), ("Likely", reliable)):
        if between := sorted(
            (e for e in group if e.of != e.to), key=lambda e: (-(e.weight or 0), -(e.absolute or 0))
        ):
            numbered = "for example: " if len(between) > _EXAMPLES else "between variables: "
            yield f"{label}, {numbered}{'; '.join(map(str, between[:_EXAMPLES]))}."
            break


def _open(entries: list[_Entry]) -> Iterator[str]:
    weak = [entry for entry in entries if entry.weight is not None and entry.weight <= RELIABLE_WEIGHT]
    blank = sum(entry.weight is None for entry in entries)
    if weak:
        cancelled = count_text(sum(entry.net == 0 for entry in weak))
        yield (
            f"Responses with a weight of 0.5 or less, too low to give a sign: {len(weak):,}. In {cancelled} "
            "of them, the positive and negative cycles are equal in number."
        )
    else:
        yield "No response has a weight of 0.5 or less."
    if blank:
        yield f"No weight can be given for {plural(blank, 'response')}."


def _scenario(press: Press) -> str:
    groups: dict[str, list[str]] = {
        "Up": [],
        "Likely up": [],
        "Down": [],
        "Likely down": [],
        "No response": [],
        "Open": [],
    }
    for response in press:
        if response.absolute == 0:
            group = "No response"
        elif (response.weight or 0) <= RELIABLE_WEIGHT:
            group = "Open"
        else:
            group = "up" if (response.net or 0) > 0 else "down"
            certain = response.exact and terms_agree(response.net, response.absolute)
            group = group.capitalize() if certain else f"Likely {group}"
        groups[group].append(response.of)
    return " ".join(f"{group}: {listing(names, 6)}." for group, names in groups.items() if names)
