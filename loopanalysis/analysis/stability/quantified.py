"""The matrix of a model whose strengths are known, and its inverse."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from flint import fmpq_mat

from loopanalysis.analysis.core.rounding import TOO_NEAR, RoundingError, is_rounded, on_the_edge
from loopanalysis.analysis.stability.classes import stability
from loopanalysis.engine import rational
from loopanalysis.engine.bitsets import members
from loopanalysis.engine.pattern import pattern_of
from loopanalysis.errors import QueryError
from loopanalysis.exact import to_flint
from loopanalysis.model import Link, Model, cell_of
from loopanalysis.wording import listing, plural

_HOW = "Give a strength as in A -> B = 0.3, or give a matrix of numbers"


def is_quantified(model: Model) -> bool:
    """Whether the model has links, and each has a sign and a strength. Inputs and outputs need none."""
    return bool(model.links) and all(link.sign and link.strength for link in model.links)


def community_matrix(model: Model) -> list[list[Fraction]]:
    """A, with signed strengths: each column acts on each row. An uncertain link counts as present.

    >>> community_matrix(Model.from_matrix([[-0.5]]))
    [[Fraction(-1, 2)]]
    """
    if not is_quantified(model):
        raise QueryError(_what_is_missing(model))
    matrix = [[Fraction(0)] * len(model.variables) for _ in model.variables]
    for link in model.links:
        row, column = cell_of(model, link.source, link.target)
        matrix[row][column] = (link.sign or 0) * (link.strength or Fraction(0))
    return matrix


def stable_matrix(model: Model, rounded: bool = False) -> Any:
    """A as a FLINT matrix, once an exact test of each component has shown it stable.

    That must not rest on rounding. `rounded` is for strengths that were taken from another model's rounded ones.
    """
    rows = [[to_flint(v) for v in row] for row in community_matrix(model)]
    components = [list(members(component)) for component in pattern_of(model).components]
    blocks = [fmpq_mat([[rows[i][j] for j in inside] for i in inside]) for inside in components]
    close = [block for block in blocks if on_the_edge(block)] if rounded or is_rounded(model) else []
    if close and stability(model).never_stable:
        close = []  # that proof uses the signs alone
    if failing := [block for block in blocks if not rational.is_stable(block) and block not in close]:
        raise QueryError(_why_unstable(failing))
    if close:
        raise RoundingError(f"stability is in doubt: an eigenvalue's real part is {TOO_NEAR}")
    return fmpq_mat(rows)


def _what_is_missing(model: Model) -> str:
    if not any(link.strength for link in model.links):
        has = "only signs" if model.links else "no links"
        return f"this analysis needs a strength for every link, and the model has {has}. {_HOW}"
    gaps = []
    for lack, links in (
        ("strength", [link for link in model.links if not link.strength]),
        ("sign", [link for link in model.links if not link.sign]),
    ):
        if links:
            verb = "has" if len(links) == 1 else "have"
            gaps.append(f"{plural(len(links), 'link')} {verb} no {lack}: {listing(list(map(_ends, links)))}")
    return f"this analysis needs a sign and a strength for every link, but {'; and '.join(gaps)}. {_HOW}"


def _ends(link: Link) -> str:
    return f"{link.source} on {'itself' if link.source == link.target else link.target}"


def _why_unstable(blocks: list[Any]) -> str:
    """The eigenvalues are certified: rounding could put one near the imaginary axis on the wrong side."""
    if any(block.det() == 0 for block in blocks):
        return "the matrix is singular: it has the eigenvalue 0, so a press has no finite net effects"
    roots = [root for block in blocks for root, _ in block.charpoly().complex_roots()]
    worst = max(roots, key=lambda root: root.real.mid())
    real, imaginary = (0.0 if part.contains(0) else float(part) for part in (worst.real, worst.imag))
    value = f"eigenvalues {real:.4g} ± {abs(imaginary):.4g}i" if imaginary else f"eigenvalue {real:.4g}"
    return (
        f"the matrix is not stable: it has the {value}, whose real part is not negative, "
        "so the system does not settle near this equilibrium after a press"
    )
