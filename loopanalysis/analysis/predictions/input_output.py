"""The effects of inputs, and the effects on outputs."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from loopanalysis.analysis.core.checks import check_budget
from loopanalysis.analysis.core.effects import Effects
from loopanalysis.analysis.core.frames import import_pandas
from loopanalysis.analysis.predictions.responses import Response, response
from loopanalysis.engine.work import DEFAULT_BUDGET
from loopanalysis.model import Model, Variable

if TYPE_CHECKING:
    import pandas


@dataclass(frozen=True, repr=False)
class InputOutput:
    """`of_inputs` has the variables and outputs against the inputs; `on_outputs`, the outputs against the variables."""

    model: Model
    of_inputs: Effects[Response]
    on_outputs: Effects[Response]

    @property
    def exact(self) -> bool:
        return self.of_inputs.exact and self.on_outputs.exact

    def __getitem__(self, key: tuple[Variable, Variable]) -> Response:
        """The response `[of, to]`, from whichever table has it."""
        from_input = isinstance(key, tuple) and len(key) == 2 and key[1] in self.model.inputs
        return (self.of_inputs if from_input else self.on_outputs)[key]

    def _filled(self) -> list[Effects[Response]]:
        return [part for part in (self.of_inputs, self.on_outputs) if part.rows and part.columns]

    def to_pandas(self) -> pandas.DataFrame:
        """One row for each entry of `of_inputs`, and then of `on_outputs`."""
        frames = [part.to_pandas() for part in self._filled() or [self.of_inputs]]
        return import_pandas().concat(frames, ignore_index=True)

    def __repr__(self) -> str:
        return "\n\n".join(map(repr, self._filled())) or "The model has no inputs or outputs."

    def _repr_html_(self) -> str:
        return "".join(part._repr_html_() for part in self._filled()) or repr(self)


def input_output(model: Model, *, budget: float = DEFAULT_BUDGET) -> InputOutput:
    """The effects of inputs on variables and outputs, and of presses on variables on outputs.

    An input presses the variables that it links to, and an output sums those that link to it. Every entry
    is a `response`, so all share the denominator det(-A). The cost is that of `predictions`.

    Parameters
    ----------
    model : Model
        The signed digraph.
    budget : float
        Roughly the most seconds to spend on counting.

    Returns
    -------
    InputOutput
        With the tables of responses `of_inputs` and `on_outputs`; `[of, to]` is one Response.

    Examples
    --------
    >>> import loopanalysis as la
    >>> m = la.parse("inputs: Rain\\nRain -> Grass\\nGrass *-> Hare\\nself-limit: all")
    >>> la.input_output(m).of_inputs["Hare", "Rain"].expr
    a_{2,1}*b_{1,1}
    """
    check_budget(budget)

    def entry(of: str, to: str) -> Response:
        return response(model, of, to, budget=budget)

    return InputOutput(
        model,
        Effects(model.variables + model.outputs, model.inputs, "Each row's response to each input", entry),
        Effects(model.outputs, model.variables, "Each output's response to a press on each column", entry),
    )
