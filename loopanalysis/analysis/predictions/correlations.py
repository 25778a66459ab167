"""Correlation tables: whether two variables move together or apart under one press."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from loopanalysis.analysis.core.effects import Count, Effects, figures_text
from loopanalysis.analysis.core.presses import Presses
from loopanalysis.analysis.core.quantity import Quantity, check_size, polynomial_of
from loopanalysis.analysis.core.table import Table
from loopanalysis.analysis.predictions.responses import Response
from loopanalysis.analysis.predictions.weights import press
from loopanalysis.engine.algebra.inequalities import Inequality, positive_condition
from loopanalysis.engine.algebra.polynomials import Poly
from loopanalysis.engine.counting.entries import weight_of
from loopanalysis.engine.work import DEFAULT_BUDGET
from loopanalysis.exact import signum
from loopanalysis.model import Model


@dataclass(frozen=True, repr=False)
class Correlation(Quantity):
    """The product of two responses to one press. `.condition()` holds when they move the same way."""

    first: Response
    second: Response

    @property
    def sign(self) -> int | None:
        """The product of the signs of the two net responses."""
        net = self.net
        return None if net is None else signum(net)

    @property
    def net(self) -> Count:
        return 0 if self._is_empty else _product(self.first.net, self.second.net)

    @property
    def absolute(self) -> Count:
        """The number of pairs of cycles, one from each response, before any cancel."""
        return 0 if self._is_empty else _product(self.first.absolute, self.second.absolute)

    @property
    def weight(self) -> float | None:
        """|net| / absolute, which is the product of the two weights; 1 where there are no terms."""
        return weight_of(self.net, self.absolute)

    @property
    def exact(self) -> bool:
        return self._is_empty or (self.first.exact and self.second.exact)

    @property
    def _is_empty(self) -> bool:
        return self.first.absolute == 0 or self.second.absolute == 0

    @property
    def _denominator(self) -> int:
        return self.first._denominator * self.second._denominator

    def _expand(self) -> Poly:
        first, second = self._factors()
        instead = "Use .condition(), or .first and .second."
        check_size("The product of the two responses", len(first) * len(second), instead, bound="up to")
        return first * second

    def _inequality(self, limit: int) -> Inequality:
        return positive_condition(self._factors(), self._symbols.real)

    def _factors(self) -> list[Poly]:
        return [polynomial_of(self.first), polynomial_of(self.second)]

    def __repr__(self) -> str:
        return f"{self.first.of} with {self.second.of}, under {self.first.to}: {figures_text(self)}"


def _product(first: Count, second: Count) -> Count:
    return None if first is None or second is None else first * second


@dataclass(frozen=True, repr=False, eq=False)
class Correlations(Effects[Correlation]):
    """Each pair of responses to the press `to`."""

    to: str

    _axes = ("first", "second")

    @cached_property
    def signs(self) -> Table[int | None]:
        """1 for the same way, -1 for opposite ways, and 0 where either net response is 0."""
        return self._table("signs", lambda entry: entry.sign)

    def __repr__(self) -> str:
        return f"{self.signs!r}\n\n{self.weights!r}"

    def _repr_html_(self) -> str:
        return self.signs._repr_html_() + self.weights._repr_html_()


def correlations(model: Model, to: Presses, *, budget: float = DEFAULT_BUDGET) -> Correlations:
    """The product of each two responses to a press, among variables and outputs.

    The cost is that of `predictions`.

    Parameters
    ----------
    model : Model
        The signed digraph.
    to : variable, str, mapping or list of str
        A variable, an input, a scenario's name, {variable: size}, or ["+A", "-B"].
    budget : float
        Roughly the most seconds to spend on counting.

    Returns
    -------
    Correlations
        `[first, second]` is one product. `signs`, `net`, `absolute` and `weights` are tables.

    References
    ----------
    Puccia and Levins (1985). Qualitative Modeling of Complex Systems.

    Examples
    --------
    >>> import loopanalysis as la
    >>> la.correlations(la.parse("Hare *-> Lynx\\nself-limit: all"), "Lynx").signs.tolist()
    [[1, -1], [-1, 1]]
    """
    pressed = press(model, to, budget=budget)
    responses = {response.of: response for response in pressed}

    def entry(first: str, second: str) -> Correlation:
        return Correlation(model, responses[first], responses[second], budget=budget)

    names = tuple(responses)
    return Correlations(names, names, f"Correlations under {pressed.name}", entry, pressed.name)
