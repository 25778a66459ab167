"""A verdict, with the proof or the witnesses that stand behind it."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from loopanalysis.analysis.core.provisos import with_uncertain_links
from loopanalysis.analysis.core.table import Table, markup_free
from loopanalysis.analysis.deciding.proofs import Proof
from loopanalysis.engine.deciding.witnesses import Point
from loopanalysis.model import Model

if TYPE_CHECKING:
    import sympy


class Decision:
    """A verdict with its reason, and the proof or the two witnesses that stand behind it.

    Attributes
    ----------
    verdict : str
        "increases", "decreases" or "no change"; for stability, "always" or "never"; else "either" or
        "undecided".
    reason : str
        Its ground, in a sentence.
    proof : Proof or None
        Where it is proved.
    witnesses : tuple of sympy.Matrix
        For "either", a system for each side.
    needs_uncertain_links : bool
        Whether the proof holds only while the uncertain links are present.
    in_doubt : bool
        Whether it is undecided because strengths were rounded.

    Examples
    --------
    >>> import loopanalysis as la
    >>> m = la.Model.from_matrix([[-1, -1, -1], [1, 0, -1], [1, 1, 0]])
    >>> decision = la.decide(m, of=3, to=2)
    >>> decision.verdict, len(decision.witnesses)
    ('either', 2)
    """

    def __init__(
        self,
        model: Model,
        verdict: str,
        reason: str = "",
        proof: Proof | Callable[[], Proof] | None = None,
        points: tuple[Point, ...] | Callable[[], tuple[Point, ...]] = (),
        *,
        in_doubt: bool = False,
    ) -> None:
        # A table holds thousands of verdicts, so their evidence is written out only when it is asked for.
        self._model, self.verdict, self._reason = model, verdict, reason
        self._proof, self._points = proof, points
        self.needs_uncertain_links, self.in_doubt = False, in_doubt

    @property
    def proof(self) -> Proof | None:
        """Why the verdict holds in every stable system, where it is proved."""
        if callable(self._proof):
            self._proof = self._proof()
        return self._proof

    @property
    def reason(self) -> str:
        """The ground for the verdict, in a sentence."""
        if self._reason or not (proof := self.proof):
            return self._reason
        method = proof.method.replace("assumptions", "the assumptions")
        return f"It is proved from {method}." if proof.steps else str(proof)

    def __reduce__(self) -> tuple[Any, ...]:
        written_out = self._model, self.verdict, self.reason, self.proof, witness_points(self)
        return (
            Decision,
            written_out,
            {"needs_uncertain_links": self.needs_uncertain_links, "in_doubt": self.in_doubt},
        )

    @property
    def witnesses(self) -> tuple[sympy.Matrix, ...]:
        """For "either", two matrices A of rationals: first for an increase or a criterion met, then the reverse."""
        matrix = self._model.matrix()
        return tuple(matrix.xreplace(strengths) for strengths in self.witness_strengths)

    @property
    def witness_strengths(self) -> tuple[dict[sympy.Symbol, sympy.Rational], ...]:
        """The same two systems by symbol, with the links of inputs and outputs."""
        import sympy

        symbols = [self._model.symbol(link.source, link.target) for link in self._model.all_links]
        return tuple(
            dict(zip(symbols, map(sympy.Rational, point), strict=True)) for point in witness_points(self)
        )

    def __str__(self) -> str:
        return self.verdict

    def __repr__(self) -> str:
        proviso = with_uncertain_links(self._model) * self.needs_uncertain_links
        steps = f"\n{self.proof}" if self.proof and self.proof.steps else ""
        return f"{self.verdict}{proviso}: {self.reason}{steps}"

    def _repr_html_(self) -> str:
        names = self._model.variables
        tables = (
            Table.of(names, names, matrix.tolist(), f"Witness {k}")._repr_html_()
            for k, matrix in enumerate(self.witnesses, 1)
        )
        return f"<pre>{markup_free(repr(self))}</pre>{''.join(tables)}"


def witness_points(decision: Decision) -> tuple[Point, ...]:
    """The witnesses' strengths in the order of the model's links, for the layers that lay them out."""
    if callable(decision._points):
        decision._points = decision._points()
    return decision._points
