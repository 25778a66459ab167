"""What changes when self-effects are removed or scaled."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from loopanalysis.analysis.core.frames import entry_frame
from loopanalysis.analysis.core.rounding import is_rounded
from loopanalysis.analysis.core.table import Table
from loopanalysis.analysis.net_effects.matrices import check_quantified, negative_inverse
from loopanalysis.analysis.predictions.weights import predictions
from loopanalysis.analysis.stability.classes import stability
from loopanalysis.analysis.stability.quantified import is_quantified
from loopanalysis.errors import QueryError
from loopanalysis.model import Link, Model, Variable, exact_number, one_or_many
from loopanalysis.wording import listing, plural

if TYPE_CHECKING:
    import pandas


@dataclass(frozen=True, repr=False)
class SelfEffects:
    """Predictions `before` and `after` a change of self-effects, which gives `model`.

    They are net effects, or the adjoint's net counts for a model of signs. Where a model is unstable its
    table is None, and `problem` says why.
    """

    model: Model
    factor: Fraction
    before: Table[Any] | None
    after: Table[Any] | None
    problem: str | None

    @property
    def switched(self) -> list[tuple[str, str]]:
        """Each (response, press) whose sign is reversed."""
        return [place for place, before, after in self._pairs() if before * after < 0]

    @property
    def vanished(self) -> list[tuple[str, str]]:
        """Each (response, press) that becomes 0."""
        return [place for place, before, after in self._pairs() if before and not after]

    @property
    def appeared(self) -> list[tuple[str, str]]:
        """Each (response, press) that was 0, and no longer is."""
        return [place for place, before, after in self._pairs() if after and not before]

    def _pairs(self) -> list[tuple[tuple[str, str], Any, Any]]:
        if self.before is None or self.after is None:
            return []
        return [
            ((of, to), before, after)
            for of, *rows in zip(self.before.rows, self.before.values, self.after.values, strict=True)
            for to, before, after in zip(self.before.columns, *rows, strict=True)
            if before is not None and after is not None
        ]

    def to_pandas(self) -> pandas.DataFrame:
        """One row for each response to each press, `before` and `after`; None where that model is unstable."""
        names = self.model.variables
        unstable = Table.of(names, names, [[None] * len(names)] * len(names))
        return entry_frame({"before": self.before or unstable, "after": self.after or unstable})

    def __repr__(self) -> str:
        if self.problem:
            return f"Self-effects times {self.factor}: {self.problem}"
        counts = f"{plural(len(self.switched), 'prediction')} reversed, {len(self.vanished)} lost"
        return f"Self-effects times {self.factor}: {counts}, {len(self.appeared)} gained\n{self.after!r}"


def scale_self_effects(
    model: Model, factor: float | Fraction = 0, variables: Iterable[Variable] | Variable | None = None
) -> SelfEffects:
    """Multiply self-effects by a factor, and compare the predictions.

    Every other entry of the Jacobian stays as it is, and so do the abundances. The cost is two exact
    inverses. A model of signs allows only removal.

    Parameters
    ----------
    model : Model
        The signed digraph.
    factor : number
        0 or more; 0 removes them.
    variables : variable or iterable of variables, optional
        Whose self-effects change; by default, all.

    Returns
    -------
    SelfEffects
        With the tables `before` and `after`, and the predictions that `switched`, `vanished` or `appeared`.

    References
    ----------
    Novak et al. (2011). Predicting species responses to perturbations: what is the community matrix?

    Examples
    --------
    >>> import loopanalysis as la
    >>> la.scale_self_effects(la.Model.from_matrix([[-1, -2], [1, -1]]), 0, 2).vanished
    [('1', '1')]
    """
    if (number := exact_number(factor)) is None or number < 0:
        raise QueryError(f"the factor is a number, 0 or more, not {factor!r}")
    if number:
        check_quantified(model)
    own = _self_effects(model, variables)
    kept = [link for link in model.links if link not in own]
    scaled = [replace(link, strength=number * (link.strength or 0)) for link in own if number]
    # What the user assumed of the old links need not hold of the new.
    changed = replace(model, links=(*kept, *scaled), equations=None, assumptions=())
    (before, first), (after, second) = (_predictions(each, model) for each in (model, changed))
    return SelfEffects(changed, number, before, after, second or (first and f"before the change, {first}"))


def _self_effects(model: Model, variables: Iterable[Variable] | Variable | None) -> list[Link]:
    own = {link.source: link for link in model.links if link.source == link.target}
    if variables is None:
        return list(own.values())
    names = dict.fromkeys(map(model.name, one_or_many(variables)))
    if free := [name for name in names if name not in own]:
        raise QueryError(f"there is no self-effect to change for {listing(free)}")
    return [own[name] for name in names]


def _predictions(model: Model, original: Model) -> tuple[Table[Any] | None, str | None]:
    if not is_quantified(original) or not model.links:
        proof = stability(model).never_stable
        return (None, f"the model is never stable. {proof}") if proof else (predictions(model).adjoint, None)
    try:
        effects = negative_inverse(model, is_rounded(original))
    except QueryError as error:
        return None, str(error)
    return Table.of(model.variables, model.variables, effects, "Net effects, -A^-1"), None
