"""The answers to what --press and --response ask, for the first page and the terminal."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice

from loopanalysis.analysis.core.provisos import with_uncertain_links
from loopanalysis.analysis.deciding.grades import LEAST_DRAWS, Grade
from loopanalysis.analysis.predictions.responses import Response
from loopanalysis.reporting.asking import Asked
from loopanalysis.reporting.common.condition_tables import ConditionTables
from loopanalysis.reporting.common.entries import in_words
from loopanalysis.reporting.common.maths import whole_percent
from loopanalysis.reporting.common.notation import MOVES, phrase
from loopanalysis.reporting.document import Answer, route, sentences
from loopanalysis.reporting.findings import Findings
from loopanalysis.wording import capitalised, joined, listing, plural, say, some_of

_GROUPS = {
    "increases": "Up",
    "likely up": "Likely up",
    "decreases": "Down",
    "likely down": "Likely down",
    "no change": "No response",
    "open": "Open",
}
MOST_ANSWERED = 3
_PATHS_TRIED, _PATHS_NAMED = 60, 3
_MOST_TERMS = 8  # in a condition on the first page


def question_of(press: Asked, entry: Response) -> str:
    return f"What happens to {phrase(entry.of)} under {press.in_words}?"


def asked_answers(findings: Findings) -> Iterator[Answer]:
    if findings.void or not (findings.asked or findings.responding) or findings.signs.withheld:
        return
    found: list[Callable[[], Answer]] = [
        partial(_answer, findings, *question) for question in findings.questions
    ]
    if not findings.responding:
        found = [partial(_under, findings, press) for press in findings.asked]
    elif not findings.asked:
        found = [partial(_moved_by, findings, name) for name in findings.responding]
    yield from (answer() for answer in found[:MOST_ANSWERED])
    if more := len(found[MOST_ANSWERED:]):
        yield Answer(
            "And the rest that was asked?", [f"The tables answer {plural(more, 'more question')}."], rank=-1
        )


def _under(findings: Findings, press: Asked) -> Answer:
    grades = findings.grades_under(press)
    return Answer(
        f"Under {press.in_words}:", list(grouped(findings, list(grades), list(grades.values()))), rank=-1
    )


def _moved_by(findings: Findings, name: str) -> Answer:
    grades = findings.signs.grades
    said = list(
        grouped(findings, grades.columns, grades.values[grades.rows.index(name)], " under a press on")
    )
    return Answer(f"Which way does {phrase(name)} go?", said, rank=-1)


def _answer(findings: Findings, press: Asked, entry: Response) -> Answer:
    grade = findings.grades_under(press)[entry.of]
    opening = _graded(findings, phrase(entry.of), grade)
    if given := _given_observations(findings, press, entry.of):
        if not grade.proved:
            opening = f"{capitalised(given[1])} Without the observations, its sign is not proved."
        elif given[0] != grade.sign:
            opening += f" But {given[1]}"
    said = [opening, *_paths(entry, grade)]
    if not grade.proved:
        said += _condition(findings, press, entry)
    return Answer(question_of(press, entry), said, rank=-1, whole=True)


def _given_observations(findings: Findings, press: Asked, name: str) -> tuple[int, str] | None:
    """The sign that was observed of this response, or is proved of it from the observations, and a clause for it."""
    seen = press.observed(findings.model)
    if name in seen:
        return seen[name], f"it was observed that {phrase(name)} {MOVES[seen[name]]}."
    for rule in findings.evidence.settled.get(press.name, ()) if seen and findings.evidence else ():
        if rule.then and rule.then[0] == name and len(rule.then[1]) == 1:
            return rule.then[1][0], f"given the observations, this is proved: {rule.text}"
    return None


def _graded(findings: Findings, name: str, grade: Grade) -> str:
    signs, verb = findings.signs, MOVES[grade.sign or 0]
    if grade.proved:
        proviso = with_uncertain_links(findings.model) * grade.needs_uncertain_links
        return f"{capitalised(name)} {verb}{proviso}. That is proved for {signs.proved_for}."
    both = "Stable systems give either outcome." if grade.verdict == "either" else "No proof was found."
    if findings.model.observations and grade.verdict == "either":
        both = "Without the observations, stable systems give either outcome."
    if grade.rising is None or grade.falling is None:
        return f"That is open. {both}"
    if signs.draws < LEAST_DRAWS:
        both = f"It takes {LEAST_DRAWS} draws to call a sign likely (--draws). {both}"
    shares = (
        f"rises in {whole_percent(grade.rising)}% and falls in {whole_percent(grade.falling)}% of "
        f"{signs.drawn_from}"
    )
    return (
        f"{capitalised(name)} likely {verb}: it {shares}. {both}"
        if grade.sign
        else f"That is open: {name} {shares}. {both}"
    )


def _paths(entry: Response, grade: Grade) -> Iterator[str]:
    paths = list(islice(entry.paths(), _PATHS_TRIED + 1))
    for sign, opening in (
        (1, "Paths that tend to raise it"),
        (-1, "Paths that tend to lower it"),
        (None, "Paths of unknown sign"),
    ):
        if side := [
            route(k.path) if len(k.path) > 1 else "the press itself"
            for k in paths[:_PATHS_TRIED]
            if k.sign == sign
        ]:
            more = len(side[_PATHS_NAMED:])
            rest = "; and longer ones" if len(paths) > _PATHS_TRIED else f"; and {more} more" * bool(more)
            yield say("{}: {}{}.", opening, joined("; ", side[:_PATHS_NAMED]), rest)
    signs = {path.sign for path in paths}
    if signs in ({1}, {-1}) and len(paths) <= _PATHS_TRIED and not (grade.proved and {grade.sign} == signs):
        verb = "reverses" if grade.proved and grade.sign else "can reverse"
        yield f"Positive feedback among the variables off a path {verb} its effect."


def _condition(findings: Findings, press: Asked, entry: Response) -> Iterator[str]:
    tables, notation = ConditionTables(findings), findings.notation
    key = entry.of, press.name, press.scenario
    if (
        found := next((k for k in tables.open if (k.entry.of, k.entry.to, k.entry.scenario) == key), None)
    ) is None:
        return
    factor, *others = found.factors
    inequality = None if others else tables.inequality(factor)
    if inequality and len(inequality.terms) <= _MOST_TERMS and not inequality.nonzero:
        rising = replace(inequality, polynomial=found.sign * inequality.polynomial)
        proviso = with_uncertain_links(findings.model)
        yield sentences(
            say("It rises exactly when {}{}.", notation.inequality(rising)[0], proviso),
            in_words(notation, rising) or notation.meaning(k for _, term in rising.terms for k in term),
        )
    else:
        labels = some_of([k.label for k in found.factors])
        where = (
            "the section Conditions gives"
            if findings.has("conditions")
            else say("--sections conditions gives")
        )
        yield say(
            "It turns on {} {}, which {} exactly.",
            "the conditions" if others else "the condition",
            labels,
            where,
        )


def grouped(
    findings: Findings, names: Sequence[str], grades: Sequence[Grade], under: str = ""
) -> Iterator[str]:
    """The variables by their grades."""
    groups: dict[tuple[int, bool], list[str]] = {}
    for name, cell in zip(names, grades, strict=True):
        groups.setdefault((list(_GROUPS).index(cell.name), cell.needs_uncertain_links), []).append(name)
    yield " ".join(
        f"{list(_GROUPS.values())[group]}{under}{', if the uncertain links are present' * needs}: "
        f"{listing(members, 6)}."
        for (group, needs), members in sorted(groups.items())
    )
    if findings.model.observations and any(cell.sign and not cell.proved for cell in grades):
        yield "Likely signs take the observations as given, and proved ones do not use them."
