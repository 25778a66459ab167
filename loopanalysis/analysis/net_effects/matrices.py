"""The three matrices of Novak et al. (2011) in numbers, and the net effects that each gives."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from fractions import Fraction
from typing import Literal, get_args

from loopanalysis.analysis.core.rounding import Rounded, is_rounded
from loopanalysis.analysis.core.table import Table
from loopanalysis.analysis.stability.quantified import community_matrix, is_quantified, stable_matrix
from loopanalysis.dynamics.derivation import derivation_of
from loopanalysis.dynamics.points import DIGITS
from loopanalysis.engine.algebra.polynomials import factor_minor
from loopanalysis.engine.matching import cofactor
from loopanalysis.engine.pattern import pattern_of
from loopanalysis.errors import QueryError
from loopanalysis.exact import fraction
from loopanalysis.model import Model
from loopanalysis.wording import listing

Matrix = Literal["jacobian", "interaction", "alpha"]
Entry = Fraction | None

MATRICES: tuple[Matrix, ...] = get_args(Matrix)
NAMES = {"jacobian": "Jacobian", "interaction": "interaction matrix", "alpha": "alpha matrix"}
PRESSES = {
    "jacobian": "population growth rate",
    "interaction": "per capita growth rate",
    "alpha": "carrying capacity",
}

_ROUNDED = f" (from strengths rounded to {DIGITS} digits)"


def net_effects(model: Model, scaled: bool = False, matrix: Matrix = "jacobian") -> Table[Entry]:
    """The change in each row's abundance for a unit press on each column.

    The cost is one exact inverse. An unstable model is refused.

    Parameters
    ----------
    model : Model
        With a sign and a strength for every link.
    scaled : bool
        Whether to divide each column by its diagonal entry, which gives the same table from all three
        matrices.
    matrix : "jacobian", "interaction" or "alpha"
        The press is on the population growth rate (-A^-1), the per capita growth rate, or the carrying
        capacity (+alpha^-1), in that order.

    Returns
    -------
    Table of Fraction
        By `[of, to]`. None where a scaled column has 0 on its diagonal, or rounding leaves a sign in doubt.

    References
    ----------
    Novak et al. (2011). Predicting species responses to perturbations: what is the community matrix?

    Examples
    --------
    >>> import loopanalysis as la
    >>> la.net_effects(la.Model.from_matrix([[-0.5, -1], [0.25, 0]]))[2, 2]
    Fraction(2, 1)
    """
    check_matrix(matrix)
    check_quantified(model)
    rounded = is_rounded(model)
    divisors = [] if scaled else _row_divisors(model, matrix)
    effects = negative_inverse(model, rounded)
    if scaled:
        factors = [1 / own if (own := row[j]) else None for j, row in enumerate(effects)]
        caption = "Change in each row for a unit change in the abundance of the pressed column"
    else:
        # Dividing a row of a matrix multiplies that column of its inverse.
        factors = [-divisor if matrix == "alpha" else divisor for divisor in divisors]
        caption = f"Change in each row for a unit rise in the {PRESSES[matrix]} of each column"
    values = (
        (
            None if effect is None or factor is None else effect * factor
            for effect, factor in zip(row, factors, strict=True)
        )
        for row in effects
    )
    return Table.of(model.variables, model.variables, values, caption + _ROUNDED * rounded)


def direct_effects(model: Model, matrix: Matrix = "jacobian") -> Table[Fraction]:
    """The "jacobian", the "interaction" matrix or the "alpha" matrix at the equilibrium, in numbers.

    Strengths that a file gives directly are taken as the Jacobian's.

    Parameters
    ----------
    model : Model
        With a sign and a strength for every link.
    matrix : "jacobian", "interaction" or "alpha"
        Which community matrix.

    Returns
    -------
    Table of Fraction
        By `[target, source]`.

    References
    ----------
    Novak et al. (2011). Predicting species responses to perturbations: what is the community matrix?

    Examples
    --------
    >>> import loopanalysis as la
    >>> la.direct_effects(la.Model.from_matrix([[-0.5, -1], [0.25, -1]]), "alpha")[1, 2]
    Fraction(2, 1)
    """
    check_matrix(matrix)
    check_quantified(model)
    rows = zip(community_matrix(model), _row_divisors(model, matrix), strict=True)
    values = ((value / divisor for value in row) for row, divisor in rows)
    caption = f"The {NAMES[matrix]}: each column acts on each row{_ROUNDED * is_rounded(model)}"
    return Table.of(model.variables, model.variables, values, caption)


def check_matrix(matrix: str) -> None:
    if matrix not in MATRICES:
        raise QueryError(f"the matrix is 'jacobian', 'interaction' or 'alpha', not {matrix!r}")


def without_alpha(free: Sequence[str]) -> QueryError:
    return QueryError(
        f"the alpha matrix is undefined: it divides by self-effects, and there is none for {listing(free)}"
    )


def check_quantified(model: Model) -> None:
    """Say what a model lacks. Where it has equations, that is not strengths but what they follow from."""
    if is_quantified(model):
        return
    if (derivation := derivation_of(model)) and (symbols := derivation.equations.symbols):
        raise QueryError(
            f"this analysis needs a value for every parameter, and there is none for {listing(symbols)}"
        )
    if derivation and derivation.remarks:
        raise QueryError(f"this analysis needs the Jacobian in numbers, but {derivation.remarks[0]}")
    community_matrix(model)


def abundances_of(model: Model) -> list[Fraction] | None:
    derivation = derivation_of(model)
    return [value.number for value in derivation.abundances] if derivation and derivation.abundances else None


def negative_inverse(model: Model, rounded: bool) -> list[list[Entry]]:
    """-A^-1 of a stable model. With `rounded` strengths, an entry whose sign they leave in doubt is None."""
    matrix, pattern = stable_matrix(model, rounded), pattern_of(model)
    effects: list[list[Entry]] = [[-fraction(value) for value in row] for row in matrix.inv().tolist()]
    if rounded:
        within = Rounded(matrix)
        for i, j in itertools.product(range(pattern.size), repeat=2):
            in_doubt = within.doubts_response(i, [(j, Fraction(1))])
            if in_doubt and factor_minor(pattern, cofactor(pattern.size, i, j)).sign:
                effects[i][j] = None
    return effects


def _row_divisors(model: Model, matrix: Matrix) -> list[Fraction]:
    """What each row of the Jacobian is divided by."""
    if matrix == "jacobian":
        return [Fraction(1)] * len(model.variables)
    if matrix == "interaction":
        if not (abundances := abundances_of(model)):
            raise QueryError(
                "the interaction matrix needs the abundances at equilibrium; give the model by its equations"
            )
        return abundances
    diagonal = [row[k] for k, row in enumerate(community_matrix(model))]
    if free := [name for name, value in zip(model.variables, diagonal, strict=True) if not value]:
        raise without_alpha(free)
    return diagonal
