"""The findings in plain words, for the first page and the terminal."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from loopanalysis.analysis.core.provisos import turning_links, why_no_press_settles, with_uncertain_links
from loopanalysis.analysis.core.shares import Share
from loopanalysis.analysis.deciding.grades import LEAST_DRAWS, LIKELY_SHARE, Grade
from loopanalysis.analysis.deciding.signs import Signs
from loopanalysis.analysis.simulation.comparison import Comparison
from loopanalysis.analysis.stability.classes import Stability
from loopanalysis.analysis.stability.quantified import is_quantified
from loopanalysis.reporting import simulated
from loopanalysis.reporting.findings import Findings
from loopanalysis.reporting.sensitivity_findings import margin, switches
from loopanalysis.reporting.verdicts import signs, stability_verdicts
from loopanalysis.wording import capitalised, listing, percent_places, plural, some_of

_VERDICTS = {
    "sign stable": "Yes, whatever the strengths{}: the model is sign stable.",
    "class I": "It depends on the strengths: the model is in class I.",
    "class II": "It depends on the strengths: the model is in class II.",
    "never stable": "No: the model is never stable.",
    "undetermined": "The model's class is undetermined.",
}
_GROUPS = {
    "increases": "Up",
    "likely up": "Likely up",
    "decreases": "Down",
    "likely down": "Likely down",
    "no change": "No response",
    "open": "Open",
}
_EXAMPLES = 3


@dataclass(frozen=True)
class Answer:
    question: str
    sentences: Sequence[str]  # the most telling first

    @property
    def text(self) -> str:
        return " ".join(self.sentences)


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
    if (findings.has("signs") or findings.has("predictions")) and not findings.void:
        table = findings.result(signs)
        found.append(Answer("Which predictions are safe?", [*_safe(table), *_predictability(findings)]))
        if not table.withheld:
            found.append(Answer("Which are open?", [*_open(table), *_turning(findings)]))
    if is_quantified(findings.model) and (findings.has("net-effects") or findings.has("sensitivity")):
        found.append(Answer("At the given strengths?", [*_quantified(findings)]))
    if (findings.has("signs") or findings.has("scenarios")) and not findings.void:
        found += _scenarios(findings.result(signs))
    if findings.has("simulation") and not findings.void:
        found.append(Answer("And with random strengths?", [*_simulated(findings)]))
    if findings.has("comparison") and (compared := findings.result(simulated.comparison)):
        found.append(Answer("Which model fits?", [*_compared(compared)]))
    return found


def _assumed_stability(findings: Findings) -> Iterator[str]:
    if (decided := findings.result(stability_verdicts)) and decided.verdict in ("always", "never"):
        proviso = with_uncertain_links(findings.model) * (decided.verdict == "always")
        yield f"Under the assumptions, it is {decided.verdict} stable{proviso}."


def _turning(findings: Findings) -> Iterator[str]:
    if findings.has("measure") and (ranked := findings.result(simulated.rankings)[0].result).links:
        best = max((*ranked.links, *ranked.comparisons), key=lambda item: item.share)
        yield f"In simulation they turn most on {best}."


def _quantified(findings: Findings) -> Iterator[str]:
    if problem := findings.why_no_numbers:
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
    absent = ", in which an uncertain link may be absent" * any(k.uncertain for k in result.model.links)
    yield f"Unstable: {words(result.unstable)} draws{absent}." + (
        f" {result.shortfall}" if result.shortfall else ""
    )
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
    turning = turning_links(stability.model)
    if why_no_press_settles(stability.model):
        yield "No: its equations have no stable equilibrium."
        return
    if turning and stability.model_class in ("sign stable", "never stable"):
        yield f"{'Yes' if stability.sign_stable else 'No'}, at these parameter values."
        yield f"Other values may change that, since the sign of {some_of(turning, 4)} may change with them."
        return
    yield _VERDICTS[stability.model_class].format(stability.proviso)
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


def _safe(table: Signs) -> Iterator[str]:
    if table.withheld:
        yield f"None. {table.withheld}"
        return
    counts, cells = table.counts, _cells(table)
    needing = sum(cell.needs_uncertain_links and cell.sign != 0 for _, _, cell in cells)
    yield (
        f"Of {plural(len(cells), 'response')}, the sign of {counts['increases'] + counts['decreases']:,} is proved "
        f"for {table.proved_for}{f' ({needing:,} only if the uncertain links are present)' * bool(needing)}. "
        f"Exactly zero: {counts['no change']:,}."
    )
    if likely := counts["likely up"] + counts["likely down"]:
        yield f"Likely, with one sign in {LIKELY_SHARE:.0%} or more of {table.drawn_from}: {likely:,} more."
    for label, proved in (("Proved", True), ("Likely", False)):
        between = [
            f"a press on {to} {'raises' if cell.sign > 0 else 'lowers'} {of}"
            for of, to, cell in cells
            if cell.sign and cell.proved == proved and of != to and not cell.needs_uncertain_links
        ]
        if between:
            yield f"{label}{', for example' * (len(between) > _EXAMPLES)}: {'; '.join(between[:_EXAMPLES])}."
            break


def _cells(table: Signs) -> list[tuple[str, str, Grade]]:
    grades = table.grades
    return [
        (of, to, grades.values[i][j])
        for j, to in enumerate(grades.columns)
        for i, of in enumerate(grades.rows)
    ]


def _predictability(findings: Findings) -> Iterator[str]:
    if findings.has("predictions") and (share := findings.predictions.predictability) is not None:
        zeros = findings.predictions.structural_zeros
        yield (
            f"Predictability, the share of weights above 0.5, is {'about ' * (not findings.predictions.exact)}"
            f"{share:.0%}"
            + (
                f"; {100 * zeros:.0f} of those points come from responses that have no cycles."
                if zeros
                else "."
            )
        )


def _open(table: Signs) -> Iterator[str]:
    verdicts = Counter(cell.verdict for _, _, cell in _cells(table) if cell.name == "open")
    if not verdicts:
        yield "None."
        return
    both = f" For {verdicts['either']:,}, stable systems give either outcome." * bool(verdicts["either"])
    neither = f" For {verdicts['undecided']:,}, neither a proof nor both outcomes were found."
    yield f"{plural(verdicts.total(), 'response')}.{both}{neither * bool(verdicts['undecided'])}"
    if table.draws < LEAST_DRAWS:
        yield f"No sign is called likely, since that takes {LEAST_DRAWS} stable draws, and there are {table.draws}."


def _scenarios(table: Signs) -> list[Answer]:
    found, names = [], () if table.withheld else table.scenarios.columns
    for name, cells in list(zip(names, zip(*table.scenarios.values, strict=True), strict=False))[:_EXAMPLES]:
        groups: dict[tuple[int, bool], list[str]] = {}
        for of, cell in zip(table.scenarios.rows, cells, strict=True):
            groups.setdefault((list(_GROUPS).index(cell.name), cell.needs_uncertain_links), []).append(of)
        said = (
            f"{list(_GROUPS.values())[group]}{', if the uncertain links are present' * needs}: {listing(members, 6)}."
            for (group, needs), members in sorted(groups.items())
        )
        found.append(Answer(f"Under {name}:", [" ".join(said)]))
    if len(names) > _EXAMPLES:
        found.append(
            Answer("And the other scenarios?", [f"See the tables for {listing(names[_EXAMPLES:])}."])
        )
    return found
