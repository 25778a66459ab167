"""The expected share of switches when one link errs, from the CDF at the steps of NS (Eq. 3.6 and 3.7)."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from loopanalysis.analysis.core.frames import entry_frame
from loopanalysis.analysis.core.table import Table
from loopanalysis.analysis.sensitivity.distributions import Errors
from loopanalysis.analysis.sensitivity.links import LinkSensitivity
from loopanalysis.engine.sensitivity.balls import rounded
from loopanalysis.model import Link, Model
from loopanalysis.wording import plural

if TYPE_CHECKING:
    import pandas


@dataclass(frozen=True, repr=False)
class ExpectedSwitches:
    """`by_link` is laid out as A, with None where there is no link, and `share` is its mean.

    `by_prediction` is the chance that each prediction switches when one link, chosen at random, errs.
    `cut` lists the links whose unbounded interval was cut.
    """

    errors: Errors
    share: float
    by_link: Table[float | None]
    by_prediction: Table[float]
    cut: tuple[Link, ...]

    @property
    def note(self) -> str:
        """How the errors are distributed, and what was cut."""
        said = f"The error is {self.errors}, and is kept within the admissible interval."
        if self.errors.needs_ends and self.errors.kind != "normal":
            said = f"The error is {self.errors}."
        if self.cut:
            said += (
                f" For {plural(len(self.cut), 'link')} that interval is unbounded, and is cut at an error of "
                f"{self.errors.cut:g} times the link's size."
            )
        return said

    def to_pandas(self) -> pandas.DataFrame:
        """One row for each response to each press, with its `chance` of a switch."""
        return entry_frame({"chance": self.by_prediction})

    def __repr__(self) -> str:
        return f"Expected share of switches: {self.share:.4g}. {self.note}\n{self.by_link!r}"

    def _repr_html_(self) -> str:
        return f"<p>{self.note}</p>{self.by_link._repr_html_()}{self.by_prediction._repr_html_()}"


def expected_switches(model: Model, links: Sequence[LinkSensitivity], errors: Errors) -> ExpectedSwitches:
    names = model.variables
    by_link: list[list[float | None]] = [[None] * len(names) for _ in names]
    total = np.zeros(len(names) ** 2)
    for link in links:
        chances = switch_chances(link, errors)
        by_link[link.cell[0]][link.cell[1]] = float(chances.mean())
        total += chances
    means = (total / len(links)).reshape(len(names), -1)
    return ExpectedSwitches(
        errors,
        float(means.mean()),
        Table.of(
            names, names, by_link, "Expected share of switches, by the link from each column to each row"
        ),
        Table.of(names, names, means.tolist(), "Chance of a switch in each row's response to each column"),
        tuple(link.link for link in links if errors.needs_ends and math.inf in map(abs, link.interval)),
    )


def switch_chances(link: LinkSensitivity, errors: Errors) -> Any:
    """The chance that each entry of the inverse switches, row by row."""
    law, steps = errors.law(float(link.strength), *link.interval), link.steps
    # A given distribution may have an atom just at a step, so its steps are rounded correctly.
    places = [rounded(step.epsilon) if errors.kind == "given" else float(step) for step in steps]
    *beyond, below, above = law.beyond(np.array([*places, -math.ulp(0), math.ulp(0)]))
    chances = np.zeros(len(link.model.variables) ** 2)
    for step, place, chance in zip(steps, places, beyond, strict=True):
        chances[step.entries] = min(chance if place else below + above, 1.0)
    return chances
