"""What stands behind each cell of the table of signs: its grade, its draws, its conditions and its paths."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property, partial
from itertools import islice

from loopanalysis.analysis.core.conditions import inequality_of
from loopanalysis.analysis.core.provisos import with_uncertain_links
from loopanalysis.analysis.deciding.grades import Grade
from loopanalysis.analysis.deciding.shared_conditions import Factor, Governed
from loopanalysis.analysis.predictions.responses import Response
from loopanalysis.errors import TooLargeError
from loopanalysis.reporting.common.condition_tables import open_part
from loopanalysis.reporting.common.expansions import LEADING_PATHS
from loopanalysis.reporting.common.maths import count, letter, percent, subscript
from loopanalysis.reporting.common.notation import MOVES, phrase, presses_in_words
from loopanalysis.reporting.document import Detail, bold, left_out, sentences
from loopanalysis.reporting.findings import Findings
from loopanalysis.wording import joined, say, some_of

_MOST_SYMBOLS = 20_000  # in all the conditions that are written out; each takes about 50 bytes of a page


class SignDetails:
    """Called with a row and a column of the table, whose last columns are the scenarios."""

    def __init__(self, findings: Findings) -> None:
        self._findings = findings

    def __call__(self, row: int, column: int) -> Detail:
        findings, signs = self._findings, self._findings.signs
        scenario = column >= len(signs.grades.columns)
        table = signs.scenarios if scenario else signs.grades
        column -= scenario * len(signs.grades.columns)
        of, to, grade = table.rows[row], table.columns[column], table.values[row][column]
        presses = findings.model.scenarios[column].presses if scenario else ()
        press = say("{} ({})", to, presses_in_words(presses)) if scenario else f"a press on {phrase(to)}"
        detail = partial(Detail, phrase(of), press, [name for name, _ in presses] or [to])
        said: list[str] = [sentences(self._graded(grade), *self._drawn(grade))]
        if findings.is_very_large:
            note = "its condition and its paths, since the model is so large. --press with --response gives them."
            return detail([*said, left_out(note)])
        entry = self._entries[of, to, scenario]
        if not grade.proved:
            said += self._condition(entry)
        paths = list(islice(Response(findings.model, of, entry.presses).paths(), LEADING_PATHS + 1))
        if paths:
            which = "The shortest paths" if len(paths) > LEADING_PATHS else "The paths that carry it"
            said.append(
                sentences(
                    bold(f"{which}."),
                    f"A sign is that of the path's links{' and its press' * scenario}. The feedback among the "
                    "other variables weighs each path, and may reverse it.",
                )
            )
        return detail(said, [(path.sign, path.path) for path in paths[:LEADING_PATHS]])

    def _graded(self, grade: Grade) -> str:
        if grade.proved:
            proviso = with_uncertain_links(self._findings.model) * grade.needs_uncertain_links
            return sentences(
                bold(f"It {MOVES[grade.sign or 0]}{proviso}."),
                f"That is proved for {self._findings.signs.proved_for}.",
            )
        return sentences(
            bold(f"It likely {MOVES[grade.sign]}." if grade.sign else "Its sign is open."),
            "Stable systems give either outcome."
            if grade.verdict == "either"
            else "Neither a proof nor both outcomes were found.",
        )

    def _drawn(self, grade: Grade) -> Iterator[str]:
        if grade.rising is not None and grade.falling is not None and grade.sign != 0:
            # With a decimal, since an open sign may have 89.7% of the draws.
            shares = map(percent, (grade.rising, grade.falling))
            rest = " In the rest it does not change." * (grade.rising + grade.falling < 1 - 1e-9)
            yield say(
                "It rises in {}% and falls in {}% of {}.{}", *shares, self._findings.signs.drawn_from, rest
            )

    @cached_property
    def _entries(self) -> dict[tuple[str, str, bool], Governed]:
        return {(each.of, each.to, each.scenario): each for each in self._findings.shared_conditions.entries}

    def _condition(self, entry: Governed) -> Iterator[str]:
        if not (found := open_part(entry)):
            return
        _, sign, factors = found
        labels, findings = some_of([factor.label for factor in factors], len(factors)), self._findings
        outcome = (
            f"{labels} holds, and {MOVES[-sign]} when it is reversed"
            if len(factors) == 1
            else f"{labels} hold, and each one that is reversed turns the sign"
        )
        yield f"In {findings.signs.proved_for}{with_uncertain_links(findings.model)}, it {MOVES[sign]} when {outcome}."
        for factor in factors:
            terms = count(factor.absolute, 6, 2) if factor.absolute else "very many"
            yield self._written.get(factor) or say(
                "{} a sum of {} terms is positive. It is too long for here; --press with --response says more.",
                bold(f"{factor.label}:"),
                terms,
            )
        if any(factor in self._written for factor in factors):
            yield self._key

    @cached_property
    def _key(self) -> str:
        symbol = subscript(letter("a"), letter("i,j"))
        return say(
            "{} is the strength of the effect of variable {} on variable {}.", symbol, *map(letter, "ji")
        )

    @cached_property
    def _written(self) -> dict[Factor, str]:
        """The short conditions, in the form that the table of conditions gives them, while there is room."""
        notation, most = self._findings.notation, self._findings.options.max_terms
        room, written = _MOST_SYMBOLS, dict[Factor, str]()
        for factor in self._findings.shared_conditions:
            if room > 0 and factor.sign is None and (factor.absolute or math.inf) <= most:
                with suppress(TooLargeError):
                    inequality = inequality_of(factor.condition(max_terms=most))
                    room -= sum(len(monomial) for _, monomial in inequality.terms)
                    statements = notation.solved(inequality) or notation.inequality(inequality)
                    others = notation.exceptions(k for _, monomial in inequality.terms for k in monomial)
                    written[factor] = sentences(
                        bold(f"{factor.label}:"),
                        say("{}.", joined(" and ", statements)),
                        others and say("Here {}.", others),
                    )
        return written
