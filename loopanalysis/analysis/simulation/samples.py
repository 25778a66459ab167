"""The stable draws of a simulation, as arrays."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from loopanalysis.analysis.core.checks import check_draws
from loopanalysis.analysis.core.frames import import_pandas
from loopanalysis.analysis.simulation.tallies import Simulation, run_simulation
from loopanalysis.engine.floating import matrices_at
from loopanalysis.engine.pattern import pattern_of
from loopanalysis.errors import TooLargeError
from loopanalysis.model import Link, Model

if TYPE_CHECKING:
    import pandas

_MOST_CELLS = 200_000_000  # 1.6 GB, and twice that while the chunks are joined


@dataclass(frozen=True, repr=False, eq=False)
class Draws:
    """Stable systems that agree with every observation. The first axis of each array is the draw.

    Attributes
    ----------
    strengths : ndarray, [draw, link]
        The value of each link's symbol: its size, signed only if its sign is unknown, and 0 if it is absent.
    responses : ndarray, [draw, row, column]
        -A^-1: the change in each row for a unit press on each column.
    signs : ndarray, [draw, row, column]
        Their signs, which are exact even where a response is as small as its rounding error.
    matrices : ndarray, [draw, target, source]
        The community matrices A.
    links : tuple of Link
        The links of `strengths`, with those of inputs and outputs last.
    rows, columns : tuple of str
        The variables and then the outputs; the variables and then the inputs.
    shortfall : str or None
        Why there are fewer draws than were asked for.
    simulation : Simulation
        The tallies of the same draws.

    Examples
    --------
    >>> import loopanalysis as la
    >>> found = la.draws(la.parse("Hare *-> Lynx\\nself-limit: Hare"), 100)
    >>> len(found), found.signs[0].tolist()
    (100, [[0, -1], [1, 1]])
    """

    strengths: NDArray[np.float64]
    responses: NDArray[np.float64]
    signs: NDArray[np.int8]
    links: tuple[Link, ...]
    rows: tuple[str, ...]
    columns: tuple[str, ...]
    simulation: Simulation

    def __len__(self) -> int:
        return len(self.strengths)

    @cached_property
    def matrices(self) -> NDArray[np.float64]:
        return matrices_at(pattern_of(self.simulation.model), self.strengths)

    @property
    def shortfall(self) -> str | None:
        stable, said = self.simulation.draws, [self.simulation.shortfall]
        if 0 < len(self) < stable:
            said.append(f"Only {len(self):,} of the {stable:,} stable draws agree with the observations.")
        return " ".join(filter(None, said)) or None

    def to_pandas(self) -> pandas.DataFrame:
        """One row for each draw. Columns are "a[Lynx, Hare]" for a link, and "Lynx to Hare" for a response."""
        names = [f"a[{link.target}, {link.source}]" for link in self.links]
        entries = [f"{of} to {to}" for of in self.rows for to in self.columns]
        values = np.hstack([self.strengths, self.responses.reshape(len(self), len(entries))])
        return import_pandas().DataFrame(values, columns=names + entries)

    def __repr__(self) -> str:
        return " ".join(filter(None, [f"<Draws: {len(self):,} stable systems>", self.shortfall]))


def run_draws(model: Model, count: int, seed: int, budget: float) -> Draws:
    check_draws(count, seed)
    size, links = len(model.nodes), model.all_links
    if count > (most := _MOST_CELLS // (size**2 + len(links))):
        raise TooLargeError(
            f"{count:,} draws of this model are too many to hold, and the limit is {most:,}. "
            "Use simulate(), which keeps only tallies, or several seeds in turn."
        )
    simulation = run_simulation(model, count, seed, budget, keep_draws=True)
    rows, columns = model.variables + model.outputs, model.variables + model.inputs
    places = np.ix_([*map(model.nodes.index, rows)], [*map(model.nodes.index, columns)])
    none = np.zeros((0, len(links))), np.zeros((0, size, size)), np.zeros((0, size, size), np.int8)
    chunks = [(p, v[:, *places], s[:, *places]) for p, v, s in simulation._tally.pop("draws", [none])]
    strengths, responses, signs = map(np.concatenate, zip(*chunks, strict=True))
    responses[signs == 0] = 0  # terms that cancel exactly leave rounding noise
    return Draws(strengths, responses, signs, links, rows, columns, simulation)
