"""The part of the section that is in symbols: the equations, their matrices and the conditions."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import islice
from typing import NamedTuple

from loopanalysis.analysis.core.conditions import Condition, inequality_of
from loopanalysis.analysis.core.quantity import Quantity
from loopanalysis.analysis.net_effects.linearisation import Linearisation
from loopanalysis.analysis.net_effects.matrices import Matrix as MatrixName
from loopanalysis.analysis.predictions.responses import Response
from loopanalysis.analysis.stability.criteria import Criterion
from loopanalysis.dynamics.writing import Requirement
from loopanalysis.model.equations import Equations, Formula
from loopanalysis.reporting.common.maths import figure, fraction, letter, relation, row, subscript
from loopanalysis.reporting.common.notation import Notation, goal, phrase
from loopanalysis.reporting.document import (
    Block,
    Heading,
    Inequality,
    Paragraph,
    display,
    left_out,
    sentences,
)
from loopanalysis.reporting.sections.net_effects.formulas import Formulas
from loopanalysis.reporting.sections.net_effects.results import NetFindings, Written, attempt, terms_in
from loopanalysis.wording import Span, joined, plural, say

MOST_LINKS = 40
_MOST_EQUATIONS = 20
_MOST_VALUES = 120
_LETTERS: dict[MatrixName, str] = {"interaction": "I", "jacobian": "J", "alpha": "α"}
_IN_PARAMETERS = "or, in the parameters alone, when"


class _Claim(NamedTuple):
    """`subject` holds exactly when the `statements` do, or else `always` or never."""

    subject: str
    statements: Sequence[str]
    always: bool
    solved: Sequence[str] = ()
    key: str = ""


class InSymbols:
    """`left_out` names what the blocks so far had no room for."""

    def __init__(
        self, found: NetFindings, linear: Linearisation, equations: Equations, max_terms: int
    ) -> None:
        self._found, self._linear, self._equations, self._most = found, linear, equations, max_terms
        self._formulas = Formulas(equations)
        self.left_out: list[str] = []

    def equations(self) -> Iterator[Block]:
        equations, formulas = self._equations, self._formulas
        yield Heading("The equations", 2)
        for rate in equations.rates[:_MOST_EQUATIONS]:
            change = fraction(row(letter("d"), formulas.name(rate.name)), letter("dt"))
            yield Paragraph(display(relation(change, "=", formulas.set(rate.formula))))
        if len(equations.rates) > _MOST_EQUATIONS:
            self.left_out.append(f"the equations after the first {_MOST_EQUATIONS}")
        if len(equations.parameters) > _MOST_VALUES:
            self.left_out.append("some parameters")
        lists = {
            "Values: {}.": [
                relation(formulas.name(v.name), "=", formulas.set(v.formula, True))
                for v in equations.values[:_MOST_VALUES]
            ],
            "Positive, with no value: {}.": list(map(formulas.name, equations.symbols[:_MOST_VALUES])),
            "The feasible equilibrium is {}.": [
                relation(formulas.name(name), "=", figure(value, 4))
                for name, value in (self._linear.equilibrium or {}).items()
            ],
        }
        yield from (
            Paragraph(say(words, joined(", ", items)), "ragged") for words, items in lists.items() if items
        )
        solved = (
            attempt(lambda: [(name, each.formula) for name, each in (self._linear.formulas or {}).items()])
            or []
        )
        if terms_in(*(formula for _, formula in solved)) > self._most:
            self.left_out.append("the equilibrium as formulas")
        elif solved:
            lines = (
                display(relation(formulas.name(name), "=", formulas.set(formula))) for name, formula in solved
            )
            yield Paragraph(
                sentences(
                    "The equilibrium in the parameters, feasible where each of these is positive:", *lines
                )
            )
        yield from self._matrices()

    def _matrices(self) -> Iterator[Block]:
        yield Paragraph(
            say(
                "The interaction matrix {} holds the derivatives of the per capita growth rates, and the Jacobian {} "
                "those of the population growth rates. The alpha matrix divides each row by its self-effect, where "
                "there is one. Stability is judged on {} alone, and the strengths {} of the other sections are the "
                "sizes of its entries, not parameters. From here on, a variable stands for its "
                "abundance at equilibrium.",
                *map(letter, "IJJ"),
                subscript(letter("a"), letter("i,j")),
            )
        )
        links = attempt(lambda: self._linear.links) or []
        rows = [list(self._entries(ends)) for ends in links] if len(links) <= MOST_LINKS else []
        if not rows or any(len(cells) < len(_LETTERS) - 1 for cells in rows):
            self.left_out.append("formulas for entries of the matrices")
        yield from (Paragraph(display(Span(", ".join(cells), "series", cells))) for cells in rows if cells)

    def _entries(self, ends: tuple[str, str]) -> Iterator[Span]:
        def formula(matrix: MatrixName) -> Formula:
            return self._linear.entry(*ends, matrix).formula

        place = letter(",".join(str(self._linear.model.number(name)) for name in reversed(ends)))
        for matrix, name in _LETTERS.items():
            if (found := attempt(partial(formula, matrix))) and terms_in(found) <= self._most:
                yield relation(subscript(letter(name), place), "=", self._formulas.set(found))

    def conditions(self) -> Iterator[Block]:
        signs = {(link.source, link.target): link.sign for link in self._linear.model.links}
        conditional = [
            item for item in islice(self._found.links.items(), MOST_LINKS) if item[1].requirement is not None
        ]
        if len(conditional) < len(self._found.links):
            self.left_out.append("the conditions of some links whose sign depends on the parameters")
        if conditional:
            yield Heading("Links whose sign depends on the parameters", 2)
        numbers = itertools.count(1)
        for ends, written in conditional:
            source, target = map(self._formulas.name, ends)
            subject = say(
                "The effect of {} on {} is positive", source, "itself" if ends[0] == ends[1] else target
            )
            word = {1: "positive", -1: "negative", 0: "0", None: None}[signs.get(ends, 0)]
            yield _block(
                self._claim(subject, written) or _Claim(subject, [], False),
                "link-condition",
                numbers,
                _IN_PARAMETERS,
            )
            yield Paragraph(f"Here it is {word}." if word else "Its sign is left open in this report.")
        yield Heading("Conditions in the parameters", 2)
        yield Paragraph("These hold at a feasible equilibrium, and those on responses at a stable one.")
        claims = [
            (quantity, self._claim(_subject(quantity), written))
            for quantity, written in self._found.in_parameters
        ]
        yield from _claims("parameter-condition", claims, self._most, _IN_PARAMETERS)

    def _claim(self, subject: str, written: Written) -> _Claim | None:
        def statements(requirement: Requirement | None) -> list[Span]:
            return list(map(self._formulas.statement, requirement if isinstance(requirement, tuple) else ()))

        if written.requirement is None:
            return None
        if isinstance(written.solved, bool):
            return _Claim(subject, [], written.solved)
        return _Claim(
            subject, statements(written.requirement), written.requirement is True, statements(written.solved)
        )


def in_unknowns(found: NetFindings, notation: Notation, max_terms: int) -> Iterator[Block]:
    def claim(quantity: Quantity, condition: Condition) -> _Claim:
        inequality = inequality_of(condition)
        statements, key = (
            [] if inequality.never else notation.inequality(inequality),
            notation.inequality_key(inequality),
        )
        return _Claim(_subject(quantity), statements, inequality.always, notation.solved(inequality), key)

    yield Heading("Conditions in the unknown strengths", 2)
    yield Paragraph("Each known strength is put in. The conditions on responses hold for a stable system.")
    claims = [
        (quantity, claim(quantity, condition) if condition else None)
        for quantity, condition in found.in_unknowns
    ]
    yield from _claims("strength-condition", claims, max_terms, "that is, when")


def _claims(
    name: str, claims: Sequence[tuple[Quantity, _Claim | None]], max_terms: int, solved_lead: str
) -> Iterator[Block]:
    met = [claim for quantity, claim in claims if claim and claim.always and isinstance(quantity, Criterion)]
    if met:
        yield Paragraph(
            say(
                "These criteria of stability always hold: {}.", joined(", ", (claim.subject for claim in met))
            )
        )
    numbers = itertools.count(1)
    yield from (
        _block(claim, name, numbers, solved_lead) for _, claim in claims if claim and claim not in met
    )
    if too_long := sum(claim is None for _, claim in claims):
        yield Paragraph(
            left_out(
                f"{plural(too_long, 'condition')} that could not be written in "
                f"{plural(max_terms, 'term')} (--max-terms)."
            )
        )
    if not any(isinstance(quantity, Criterion) for quantity, _ in claims):
        yield Paragraph("The criteria of stability are left out at this size.")


def _block(claim: _Claim, name: str, numbers: Iterator[int], solved_lead: str) -> Block:
    if not claim.statements:
        return Paragraph(say("{}: {}.", claim.subject, "always" if claim.always else "never"))
    lead = say("{} exactly when", claim.subject)
    remark = "The equilibrium is taken to be feasible and, for a response, stable."
    return Inequality(
        f"{name}-{next(numbers)}", lead, claim.statements, claim.solved, lead, solved_lead, claim.key, remark
    )


def _subject(quantity: Quantity) -> str:
    if isinstance(quantity, Response):
        return f"A press on {phrase(quantity.to)} raises {phrase(quantity.of)}"
    return goal(quantity) if isinstance(quantity, Criterion) else ""
