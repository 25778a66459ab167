"""Net, absolute and weighted predictions, for single presses and for several at once."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

from loopanalysis.analysis.core.checks import check_budget
from loopanalysis.analysis.core.effects import marks_of
from loopanalysis.analysis.core.frames import entry_frame
from loopanalysis.analysis.core.presses import Presses, scenario_of
from loopanalysis.analysis.core.table import Marks, Table, Tabular, position
from loopanalysis.analysis.predictions.responses import Response
from loopanalysis.engine.counting.entries import Counts, entries_of, weight_of
from loopanalysis.engine.counting.net import net_adjoint
from loopanalysis.engine.pattern import pattern_of
from loopanalysis.engine.work import DEFAULT_BUDGET
from loopanalysis.exact import signum
from loopanalysis.model import Model, Variable

if TYPE_CHECKING:
    import pandas

RELIABLE_WEIGHT = 0.5


@dataclass(frozen=True, repr=False)
class Predictions:
    """The response of each row to a press on each column.

    Attributes
    ----------
    adjoint : Table
        The net values: positive cycles less negative ones.
    absolute : Table
        T, the numbers of cycles.
    weights, signed_weights : Table
        W = |net| / T, and the same with the sign of the net value.
    exact : bool
        If not, T and W are estimates; or None, where even an estimate is out of reach.
    absolute_interval, weights_interval : pair of Table, or None
        For estimates, the low and the high ends of their 95% intervals.
    predictability, structural_zeros : float
        The shares of entries with W above 0.5, and with no cycles.

    References
    ----------
    Dambacher, Li and Rossignol (2002). Ecology 83, 1372–1385.

    Examples
    --------
    >>> import loopanalysis as la
    >>> m = la.Model.from_matrix([[-1, -1, -1], [1, 0, -1], [1, 1, 0]])
    >>> la.predictions(m).weights[3, 2]
    0.0
    """

    adjoint: Table[int | None]
    absolute: Table[int | None]
    weights: Table[float | None]
    exact: bool
    absolute_interval: tuple[Table[int | None], Table[int | None]] | None = None
    weights_interval: tuple[Table[float | None], Table[float | None]] | None = None

    @cached_property
    def signed_weights(self) -> Table[float | None]:
        """W with the sign of the net value, and 0 where there are no cycles."""
        values = (
            (weight and signum(net or 0) * weight for net, weight in zip(*rows, strict=True))
            for rows in zip(self.adjoint.values, self.weights.values, strict=True)
        )
        caption = self.weights.caption.replace("Weights", "Signed weights")
        return replace(self.weights, values=tuple(map(tuple, values)), caption=caption)

    @property
    def structural_zeros(self) -> float:
        """The share of entries that have no cycles. Their weight is 1, so `predictability` counts them."""
        counts = [count for row in self.absolute.values for count in row]
        return counts.count(0) / len(counts)

    @property
    def predictability(self) -> float | None:
        """The share of entries with a weight above 0.5; None if any weight is missing."""
        weights = [weight for row in self.weights.values for weight in row]
        if None in weights:
            return None
        return sum((weight or 0) > RELIABLE_WEIGHT for weight in weights) / len(weights)

    def to_pandas(self) -> pandas.DataFrame:
        """One row for each response to each press: its `net`, `absolute` and `weight`, and `exact`."""
        tables = {"net": self.adjoint, "absolute": self.absolute, "weight": self.weights}
        return entry_frame(tables).assign(exact=self.exact)

    def __repr__(self) -> str:
        return "\n\n".join(map(repr, (self.adjoint, self.absolute, self.weights)))

    def _repr_html_(self) -> str:
        return "".join(table._repr_html_() for table in (self.adjoint, self.absolute, self.weights))


def predictions(model: Model, *, budget: float = DEFAULT_BUDGET) -> Predictions:
    """The adjoint of the sign matrix, the numbers of terms T, and the weights.

    The cost is exponential in the width of the largest strongly connected component, not in the
    number of terms. What would take more than about `budget` seconds to count is estimated.

    Parameters
    ----------
    model : Model
        The signed digraph.
    budget : float
        Roughly the most seconds to spend on counting.

    Returns
    -------
    Predictions
        With the tables `adjoint`, `absolute` and `weights`.

    References
    ----------
    Dambacher, Li and Rossignol (2002). Ecology 83, 1372–1385.

    Examples
    --------
    >>> import loopanalysis as la
    >>> la.predictions(la.parse("Hare *-> Lynx\\nself-limit: all")).adjoint["Hare", "Lynx"]
    -1
    """
    pattern = pattern_of(model)
    net, entries = net_adjoint(pattern), entries_of(pattern, check_budget(budget))
    mark = "" if entries.exact else ", estimated" if entries.low else ", not counted"

    def table(values: Sequence[Sequence[Any]], caption: str, signed: bool = True) -> Table[Any]:
        caption += ": each row's response to each column"
        marks = partial(_adjoint_marks, model) if signed else None
        return Table.of(model.variables, model.variables, values, caption, marks)

    def counts(values: Counts) -> Table[int | None]:
        return table(values, f"Absolute feedback{mark}", signed=False)

    def weights(values: Counts) -> Table[float | None]:
        return table(
            [list(map(weight_of, *rows)) for rows in zip(net, values, strict=True)], f"Weights{mark}"
        )

    low, high = entries.low, entries.high
    intervals = ((counts(low), counts(high)), (weights(high), weights(low))) if low and high else (None, None)
    return Predictions(
        table(net, "Adjoint"), counts(entries.absolute), weights(entries.absolute), entries.exact, *intervals
    )


def _adjoint_marks(model: Model) -> Marks:
    from loopanalysis.analysis.deciding.overruled import adjoint_marks

    return adjoint_marks(model)


@dataclass(frozen=True, repr=False)
class Press(Tabular):
    """The responses of the variables, then the outputs, to presses at once. `press[variable]` is one Response.

    Attributes
    ----------
    name : str
        The scenario, or the presses in words.
    presses : tuple of (str, Fraction)
        Each pressed variable, with its size.
    responses : tuple of Response
        One for each variable and output.
    net, absolute, weights : dict
        Their figures, by name. `table` has all three.
    exact : bool
        False where any count is an estimate.

    Examples
    --------
    >>> import loopanalysis as la
    >>> la.press(la.parse("Hare *-> Lynx\\nself-limit: all"), ["+Hare", "-Lynx"])["Hare"].net
    2
    """

    name: str
    presses: tuple[tuple[str, Fraction], ...]
    responses: tuple[Response, ...]

    def __getitem__(self, variable: Variable) -> Response:
        return self.responses[position([response.of for response in self.responses], variable)]

    def __iter__(self) -> Iterator[Response]:
        return iter(self.responses)

    @property
    def net(self) -> dict[str, int | Fraction | None]:
        return {response.of: response.net for response in self.responses}

    @property
    def absolute(self) -> dict[str, int | Fraction | None]:
        return {response.of: response.absolute for response in self.responses}

    @property
    def weights(self) -> dict[str, float | None]:
        return {response.of: response.weight for response in self.responses}

    @property
    def exact(self) -> bool:
        return all(response.exact for response in self.responses)

    @property
    def table(self) -> Table[Any]:
        rows = [(response.net, response.absolute, response.weight) for response in self.responses]
        marks = partial(marks_of, [[response] for response in self.responses])
        caption = f"Responses to {self.name}{'' if self.exact else ' (absolute and weight are not exact)'}"
        return Table.of(list(self.net), ("net", "absolute", "weight"), rows, caption, marks)


def press(model: Model, presses: Presses, *, budget: float = DEFAULT_BUDGET) -> Press:
    """The responses to several presses at once.

    Net values add the adjoint's columns times the signed sizes, and absolute ones add T's columns
    times the magnitudes.

    Parameters
    ----------
    model : Model
        The signed digraph.
    presses : variable, str, mapping or list of str
        A variable, an input, a scenario's name, {variable: size}, or ["+A", "-B"].
    budget : float
        Roughly the most seconds to spend on counting.

    Returns
    -------
    Press
        With `net`, `absolute` and `weights` by name; `[variable]` is one Response.

    References
    ----------
    Dambacher, Li and Rossignol (2002). Ecology 83, 1372–1385.

    Examples
    --------
    >>> import loopanalysis as la
    >>> la.press(la.parse("Hare *-> Lynx\\nself-limit: all"), {"Hare": 1, "Lynx": -1}).net
    {'Hare': 2, 'Lynx': 0}
    """
    scenario = scenario_of(model, presses)
    responses = (
        Response(model, name, scenario.presses, budget=budget) for name in model.variables + model.outputs
    )
    return Press(scenario.name, scenario.presses, tuple(responses))
