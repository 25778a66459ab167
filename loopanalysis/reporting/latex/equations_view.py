"""The part of the section on net effects that is in symbols: equations, matrices and conditions."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from loopanalysis.analysis.core.conditions import inequality_of
from loopanalysis.analysis.core.quantity import Quantity
from loopanalysis.analysis.net_effects.linearisation import Linearisation
from loopanalysis.analysis.net_effects.matrices import Matrix
from loopanalysis.analysis.predictions.responses import Response
from loopanalysis.analysis.stability.criteria import Criterion
from loopanalysis.dynamics.writing import Requirement
from loopanalysis.engine.algebra.inequalities import Inequality
from loopanalysis.model.equations import Equations, Formula
from loopanalysis.reporting.latex.formulas import Formulas, figure
from loopanalysis.reporting.latex.maths import Maths, Stated
from loopanalysis.reporting.latex.typesetting import Latex, Typesetter, goal
from loopanalysis.reporting.net_findings import NetFindings, Written, attempt, terms_in

MOST_EQUATIONS = 20
MOST_LINKS = 40
_MOST_VALUES = 120
_LETTERS: dict[Matrix, str] = {"interaction": "I", "jacobian": "J", "alpha": r"\alpha"}


@dataclass(frozen=True)
class Claim:
    """`subject` holds exactly when the `statements` do, or else `always` or never."""

    subject: Latex
    statements: list[Latex]
    always: bool
    solved: Sequence[Latex] = ()
    remark: str = ""


@dataclass(frozen=True)
class Claims:
    """`met` are the criteria that always hold, and `too_long` counts the conditions that are left out."""

    shown: list[Claim]
    met: Latex
    too_long: int
    with_criteria: bool
    stated: list[Stated]


@dataclass(frozen=True)
class EquationsView:
    rates: list[Latex]
    parameters: Latex
    symbols: Latex
    abundances: Latex
    formulas: list[Latex]
    entries: list[Latex]
    links: list[Claim]
    conditions: Claims
    left_out: list[str]
    stated: list[Stated]


def view(
    found: NetFindings, linear: Linearisation, equations: Equations, setter: Typesetter, most: int
) -> EquationsView:
    formulas, left_out = Formulas(equations), list[str]()
    links = attempt(lambda: linear.links) or []
    entries = [_entries(formulas, linear, ends, most) for ends in links] if len(links) <= MOST_LINKS else []
    solved = attempt(lambda: [(name, each.formula) for name, each in (linear.formulas or {}).items()]) or []
    conditional = list(found.links.items())[:MOST_LINKS]
    claims = [
        _link(formulas, setter, ends, written)
        for ends, written in conditional
        if written.requirement is not None
    ]
    if len(equations.rates) > MOST_EQUATIONS:
        left_out.append(f"the equations after the first {MOST_EQUATIONS}")
    if len(equations.parameters) > _MOST_VALUES:
        left_out.append("some parameters")
    if not entries or any(len(row) < len(_LETTERS) - 1 for row in entries):
        left_out.append("formulas for entries of the matrices")
    if terms_in(*(formula for _, formula in solved)) > most:
        solved = []
        left_out.append("the equilibrium as formulas")
    if len(claims) < len(found.links):
        left_out.append("the conditions of some links whose sign depends on the parameters")
    values = equations.values[:_MOST_VALUES]
    return EquationsView(
        rates=[
            Latex(rf"\dfrac{{d{formulas.name(rate.name)}}}{{dt}} = {formulas.set(rate.formula)}")
            for rate in equations.rates[:MOST_EQUATIONS]
        ],
        parameters=Latex(
            ", ".join(f"${formulas.name(v.name)} = {formulas.set(v.formula, True)}$" for v in values)
        ),
        symbols=Latex(", ".join(f"${formulas.name(name)}$" for name in equations.symbols[:_MOST_VALUES])),
        abundances=Latex(
            ", ".join(
                f"${formulas.name(n)} = {figure(v, 4)[1:]}" for n, v in (linear.equilibrium or {}).items()
            )
        ),
        formulas=[Latex(f"{formulas.name(name)} = {formulas.set(formula)}") for name, formula in solved],
        entries=[Latex(r",\hskip1.5em plus 1em\penalty0 ".join(row)) for row in entries if row],
        links=claims,
        conditions=_claims(
            "parameter-condition",
            [(q, _claim(formulas, _subject(setter, q), w)) for q, w in found.in_parameters],
        ),
        left_out=left_out,
        stated=_stated("link-condition", claims),
    )


def in_unknowns(found: NetFindings, setter: Typesetter) -> Claims:
    def claim(quantity: Quantity, inequality: Inequality) -> Claim:
        statements = [] if inequality.never else maths.inequality(inequality)
        solved = list(filter(None, [maths.solved(inequality)]))
        return Claim(_subject(setter, quantity), statements, inequality.always, solved)

    maths = Maths(setter)
    return _claims(
        "strength-condition", [(q, claim(q, inequality_of(c)) if c else None) for q, c in found.in_unknowns]
    )


def _stated(name: str, claims: Sequence[Claim]) -> list[Stated]:
    held = "exactly when this holds. The equilibrium is taken to be feasible and, for a response, stable."
    return [
        Stated(f"{name}-{k}", Latex(f"{c.subject} {held}"), c.statements, c.solved)
        for k, c in enumerate((c for c in claims if c.statements), 1)
    ]


def _claims(name: str, claims: Sequence[tuple[Quantity, Claim | None]]) -> Claims:
    met = [claim for quantity, claim in claims if claim and claim.always and isinstance(quantity, Criterion)]
    return Claims(
        shown=[claim for _, claim in claims if claim and claim not in met],
        met=Latex(", ".join(claim.subject for claim in met)),
        too_long=sum(claim is None for _, claim in claims),
        with_criteria=any(isinstance(quantity, Criterion) for quantity, _ in claims),
        stated=_stated(name, [claim for _, claim in claims if claim]),
    )


def _subject(setter: Typesetter, quantity: Quantity) -> Latex:
    if isinstance(quantity, Response):
        return Latex(f"A press on {setter.phrase(quantity.to)} raises {setter.phrase(quantity.of)}")
    return Latex(f"${goal(quantity)}$" if isinstance(quantity, Criterion) else "")


def _claim(formulas: Formulas, subject: Latex, written: Written, remark: str = "") -> Claim | None:
    if written.requirement is None:
        return None
    if isinstance(written.solved, bool):
        return Claim(subject, [], written.solved, remark=remark)
    statements, solved = (list(_statements(formulas, each)) for each in written)
    return Claim(subject, statements, written.requirement is True, solved, remark)


def _statements(formulas: Formulas, requirement: Requirement | None) -> Iterator[Latex]:
    return map(formulas.statement, requirement if isinstance(requirement, tuple) else ())


def _link(formulas: Formulas, setter: Typesetter, ends: tuple[str, str], written: Written) -> Claim:
    source, target = (f"${formulas.name(name)}$" for name in ends)
    subject = Latex(f"The effect of {source} on {'itself' if source == target else target} is positive")
    signs = {(link.source, link.target): link.sign for link in setter.model.links}
    word = {1: "positive", -1: "negative", 0: "0", None: None}[signs.get(ends, 0)]
    remark = f"Here it is {word}." if word else "Its sign is left open in this report."
    return _claim(formulas, subject, written, remark) or Claim(subject, [], False)


def _entries(formulas: Formulas, linear: Linearisation, ends: tuple[str, str], most: int) -> list[str]:
    place = ",".join(str(linear.model.number(name)) for name in reversed(ends))
    found = (
        (letter, attempt(partial(_formula, linear, ends, matrix))) for matrix, letter in _LETTERS.items()
    )
    return [f"{letter}_{{{place}}} = {formulas.set(f)}" for letter, f in found if f and terms_in(f) <= most]


def _formula(linear: Linearisation, ends: tuple[str, str], matrix: Matrix) -> Formula:
    return linear.entry(*ends, matrix).formula
