"""A verdict with its proof or its witnesses, as a paragraph and as JSON."""

from __future__ import annotations

from loopanalysis.analysis.core.conditions import Condition
from loopanalysis.analysis.core.provisos import with_uncertain_links
from loopanalysis.analysis.deciding.decisions import Decision, witness_points
from loopanalysis.analysis.deciding.proofs import Formula, lines_of
from loopanalysis.engine.deciding.witnesses import Point
from loopanalysis.exact import exact_text
from loopanalysis.reporting.common.cells import Json
from loopanalysis.reporting.common.maths import number, operator, relation
from loopanalysis.reporting.common.notation import Notation
from loopanalysis.reporting.document import Paragraph, bold, display, sentences
from loopanalysis.wording import Span, joined, say, span

_PROOF_LENGTH = 5  # times --max-terms
_MOST_IN_A_WITNESS = 16  # strengths other than 1


def verdict_paragraph(
    notation: Notation, decision: Decision, max_terms: int, outcomes: tuple[str, str]
) -> Paragraph:
    lines = lines_of(decision.proof) if decision.proof and decision.proof.steps else []
    terms = sum(len(piece) for line in lines for piece in line.formula if not isinstance(piece, str))
    points = witness_points(decision)
    proviso = with_uncertain_links(notation.model) * decision.needs_uncertain_links
    said: list[str] = [bold(f"Verdict: {decision.verdict}{proviso}.")]
    if terms > _PROOF_LENGTH * max_terms or any(sum(v != 1 for v in p) > _MOST_IN_A_WITNESS for p in points):
        said += [decision.reason, say(f"--json gives the {'witnesses' if points else 'proof'}.")]
    elif points:
        said += [
            say("{} with {}.", name, _witness(notation, p)) for name, p in zip(outcomes, points, strict=True)
        ]
    else:
        said.append(decision.reason)
        for line in lines:
            said += [line.words, display(_formula(notation, line.formula)) if line.formula else ""]
    return Paragraph(sentences(*said), "ragged")


def _formula(notation: Notation, formula: Formula) -> Span:
    def part(piece: object) -> str:
        if isinstance(piece, Span):
            return piece
        if isinstance(piece, str):
            return span("relation", piece) if piece in "=>≥" else operator(piece)
        return notation.sum(piece)  # type: ignore[arg-type]

    parts = list(map(part, formula))
    return Span(" ".join(parts), "row", parts)


def _witness(notation: Notation, point: Point) -> str:
    given = [relation(notation.symbols[k], "=", number(exact_text(v))) for k, v in enumerate(point) if v != 1]
    rest = ["the rest at\xa01"] if len(given) < len(point) else []
    return joined(", ", [*given, *rest]) if given else "all strengths at\xa01"


def decision_json(decision: Decision | None) -> Json | None:
    """A witness is each link's strength as an exact fraction, in the order of `links`, then `external_links`."""
    if decision is None:
        return None
    return {
        "verdict": decision.verdict,
        "needs_uncertain_links": decision.needs_uncertain_links,
        "reason": decision.reason,
        "proof": str(decision.proof) if decision.proof else None,
        "witnesses": [list(map(str, point)) for point in witness_points(decision)],
    }


def condition_text(condition: Condition | None) -> str | None:
    return None if condition is None else str(condition.expr)
