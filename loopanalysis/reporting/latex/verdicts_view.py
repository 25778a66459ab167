"""A verdict with its proof or its witnesses."""

from __future__ import annotations

import re
from dataclasses import dataclass
from fractions import Fraction

from loopanalysis.analysis.core.provisos import with_uncertain_links
from loopanalysis.analysis.deciding.decisions import Decision, witness_points
from loopanalysis.analysis.deciding.proofs import Formula, lines_of
from loopanalysis.engine.deciding.witnesses import Point
from loopanalysis.exact import exact_text
from loopanalysis.reporting.latex.maths import Maths
from loopanalysis.reporting.latex.typesetting import Latex, Typesetter, number

_PROOF_LENGTH = 5  # times --max-terms
_MOST_IN_A_WITNESS = 16  # strengths other than 1
_NAME = re.compile(r"(?<![\w\[])([PS])(?:_(\d+))?(?= is | times | to |,|\.$)")


@dataclass(frozen=True)
class VerdictView:
    """`proof` and `witnesses` are empty where they are too long to print."""

    verdict: str
    proviso: str
    reason: str
    proof: list[tuple[Latex, Latex]]
    witnesses: list[Latex]
    long: bool


def view(setter: Typesetter, decision: Decision, max_terms: int) -> VerdictView:
    lines = lines_of(decision.proof) if decision.proof and decision.proof.steps else []
    terms = sum(len(piece) for line in lines for piece in line.formula if not isinstance(piece, str))
    points = witness_points(decision)
    long = terms > _PROOF_LENGTH * max_terms or any(
        sum(v != 1 for v in point) > _MOST_IN_A_WITNESS for point in points
    )
    return VerdictView(
        verdict=decision.verdict,
        proviso=with_uncertain_links(setter.model) * decision.needs_uncertain_links,
        reason=decision.reason,
        proof=[]
        if long
        else [(_words(setter, line.words), _formula(setter, line.formula)) for line in lines],
        witnesses=[] if long else [_witness(setter, point) for point in points],
        long=long,
    )


def _words(setter: Typesetter, words: str) -> Latex:
    plain, *rest = _NAME.split(words)
    named = (
        f"${letter}_{{{index or ''}}}${setter.prose(after)}"
        for letter, index, after in zip(*[iter(rest)] * 3, strict=True)
    )
    return Latex(setter.prose(plain) + "".join(named))


def _formula(setter: Typesetter, formula: Formula) -> Latex:
    operators = {
        "+": r"\laterm +",
        "=": r"\allowbreak =",
        ">": r"\allowbreak >",
        "≥": r"\allowbreak \geq",
        ")": r")\,",
    }
    return Latex(
        " ".join(
            operators.get(piece, re.sub(r"_(\d+)", r"_{\1}", piece))
            if isinstance(piece, str)
            else Maths(setter).sum(piece)
            for piece in formula
        )
    )


def _witness(setter: Typesetter, point: Point) -> Latex:
    given = [f"${setter.symbol_texts[k]} = {_value(value)}$" for k, value in enumerate(point) if value != 1]
    rest = ["the rest at~1"] if len(given) < len(point) else []
    return Latex(", ".join(given + rest) if given else "all strengths at~1")


def _value(value: Fraction) -> str:
    return number(exact_text(value))[1:-1]
