"""The table of signs: a grade for every response of a model and of its scenarios."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any

from loopanalysis.analysis.core.frames import data_frame
from loopanalysis.analysis.core.provisos import no_equilibrium_found, stable_systems, that_agree
from loopanalysis.analysis.core.shares import Share
from loopanalysis.analysis.core.table import Table, markup_free
from loopanalysis.analysis.deciding.grades import (
    LEAST_DRAWS,
    LIKELY_SHARE,
    PROVED_SIGNS,
    STAR_KEY,
    Grade,
    grade,
)
from loopanalysis.analysis.deciding.response_decisions import ResponseJudge
from loopanalysis.analysis.simulation.tallies import Simulation
from loopanalysis.model import Variable

if TYPE_CHECKING:
    import pandas

SHARE_OF_BUDGET = 1 / 6  # for the searches, and again for draws that nobody asked for


@dataclass(frozen=True, repr=False)
class Signs:
    """The grade of each row's response to each column. `signs[of, to]` is one `Grade`.

    Rows are the variables and then the outputs. Columns are the variables and then the inputs.

    Attributes
    ----------
    grades : Table of Grade
        The responses to single presses.
    scenarios : Table of Grade
        The same rows, with a column for each scenario.
    draws : int
        The number of stable draws behind the likely signs.
    proved_for : str
        In words, the systems that a proof covers.
    drawn_from : str
        In words, the draws behind the likely signs.
    withheld : str or None
        Why no response has a sign, where no stable system is known.
    warning : str or None
        What to know before reading the signs, where no equilibrium of the equations was found.

    Examples
    --------
    >>> import loopanalysis as la
    >>> la.signs(la.parse("Hare *-> Lynx\\nself-limit: Hare")).verdicts.tolist()
    [['no change', 'decreases'], ['increases', 'increases']]
    """

    grades: Table[Grade]
    scenarios: Table[Grade]
    draws: int
    proved_for: str
    drawn_from: str
    withheld: str | None = None
    warning: str | None = None

    def __getitem__(self, key: tuple[Variable, Variable]) -> Grade:
        to = key[1] if isinstance(key, tuple) and len(key) == 2 else None
        return (
            self.scenarios if to in self.scenarios.columns and to not in self.grades.columns else self.grades
        )[key]

    @cached_property
    def verdicts(self) -> Table[str]:
        """The strings of `decide`."""
        return self._mapped("Verdicts", lambda cell: cell.verdict)

    @cached_property
    def likely(self) -> Table[int | None]:
        """1 or -1 where a sign is likely, and None where it is proved or open."""
        return self._mapped(f"Likely signs, from {self.drawn_from}", lambda cell: cell.likely)

    @cached_property
    def table(self) -> Table[str]:
        """The symbols of all grades, with the scenarios as the last columns."""
        rows = zip(self.grades.values, self.scenarios.values, strict=True)
        return Table.of(
            self.grades.rows,
            self.grades.columns + self.scenarios.columns,
            ((cell.symbol for cell in (*single, *several)) for single, several in rows),
            "Signs: each row's response to each column",
        )

    @cached_property
    def counts(self) -> Counter[str]:
        """How many responses to single presses have each grade, by its name."""
        return Counter(cell.name for row in self.grades.values for cell in row)

    @property
    def key(self) -> str:
        """What the symbols of `table` mean."""
        if self.withheld:
            return self.withheld
        likely = f"(+), (-): likely, in {LIKELY_SHARE:.0%} or more of {self.drawn_from}. "
        starred = any(cell.endswith("*") for row in self.table.values for cell in row)
        return (
            f"+, -: proved for {self.proved_for}. {likely * (self.draws >= LEAST_DRAWS)}?: open. A dot: no change."
            + f" {STAR_KEY}" * starred
        )

    def to_pandas(self) -> pandas.DataFrame:
        """One row for each response, to a press or a scenario, with its grade and its shares of draws."""
        head, *rows = self.records()
        return data_frame(head, rows)

    def records(self) -> list[Sequence[Any]]:
        """The same as rows, after a row of heads."""
        heads = "response press scenario grade verdict sign rising falling draws needs_uncertain_links"
        rows = (
            (
                *(of, to, table is self.scenarios, cell.name, cell.verdict, cell.sign),
                *(cell.rising, cell.falling, self.draws, cell.needs_uncertain_links),
            )
            for table in (self.grades, self.scenarios)
            for of, row in zip(table.rows, table.values, strict=True)
            for to, cell in zip(table.columns, row, strict=True)
        )
        return [heads.split(), *rows]

    def _mapped(self, caption: str, value: Callable[[Grade], Any]) -> Table[Any]:
        values = (map(value, row) for row in self.grades.values)
        caption += ": each row's response to each column"
        return Table.of(self.grades.rows, self.grades.columns, values, caption)

    def __repr__(self) -> str:
        return "\n".join(filter(None, [self.warning, repr(self.table), self.key]))

    def _repr_html_(self) -> str:
        warning = f"<p>{markup_free(self.warning)}</p>" if self.warning else ""
        return f"{warning}{self.table._repr_html_()}<p>{markup_free(self.key)}</p>"


def signs_of(judge: ResponseJudge, simulation: Simulation | None, budget: float) -> Signs:
    model, withheld = judge.model, judge.prover.why_none_stable
    rows, singles = model.variables + model.outputs, model.variables + model.inputs
    places, names = list(map(model.nodes.index, rows)), [scenario.name for scenario in model.scenarios]
    columns = [((name, Fraction(1)),) for name in singles] + [s.presses for s in model.scenarios]
    verdicts = judge.verdicts(columns, budget * SHARE_OF_BUDGET * judge.prover.effort)
    drawn = simulation if simulation and simulation.kept and not withheld else None

    def cell(i: int, j: int) -> Grade:
        verdict, shares = verdicts[j][places[i]], list[Share | None]([None, None])
        # Draws at rounded strengths would all repeat a sign that may come from the rounding alone.
        if drawn and not judge.in_doubt(places[i], columns[j]):
            if j < len(singles):
                shares = [drawn.positive.values[i][j], drawn.negative.values[i][j]]
            else:
                shares = list(drawn.scenarios[names[j - len(singles)]].values[i])
        needs = verdict in PROVED_SIGNS and judge.needs_uncertain_links(places[i], columns[j])
        return grade(verdict, shares[0], shares[1], needs)

    cells = [[cell(i, j) for j in range(len(columns))] for i in range(len(rows))]
    draws = drawn.kept if drawn else 0
    return Signs(
        Table.of(rows, singles, (row[: len(singles)] for row in cells), "Each row's response to each column"),
        Table.of(rows, names, (row[len(singles) :] for row in cells), "Each row's response to each scenario"),
        draws,
        stable_systems(model, bool(judge.prover.assumptions)),
        f"{draws:,} stable draws{that_agree(model)}",
        withheld,
        no_equilibrium_found(model),
    )
