"""How wrong may a strength be before a prediction changes sign? (Koslicki and Novak 2017)"""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

from loopanalysis.analysis.core.frames import Records
from loopanalysis.analysis.core.symbols import LinkKey, Symbols
from loopanalysis.analysis.core.table import Table, Tabular
from loopanalysis.analysis.sensitivity.defaults import DEFAULT_CUT, DEFAULT_ERRORS, DEFAULT_JOINT_ERRORS
from loopanalysis.analysis.sensitivity.distributions import errors_of
from loopanalysis.analysis.sensitivity.expected import ExpectedSwitches, expected_switches
from loopanalysis.analysis.sensitivity.joint import SignSensitivity, sign_sensitivity
from loopanalysis.analysis.sensitivity.links import LinkSensitivity, Prediction
from loopanalysis.analysis.sensitivity.magnitudes import SpectralBounds, relative_moves, spectral_bounds
from loopanalysis.analysis.sensitivity.missing import MissingLink, ranked
from loopanalysis.analysis.sensitivity.region import SwitchRegion, switch_region
from loopanalysis.analysis.stability.quantified import stable_matrix
from loopanalysis.engine.pattern import Cell, pattern_of
from loopanalysis.engine.sensitivity.balls import rounded
from loopanalysis.engine.sensitivity.system import System
from loopanalysis.errors import QueryError
from loopanalysis.exact import fraction
from loopanalysis.model import Link, Model, Variable, cell_of
from loopanalysis.wording import plural

_WIDEST = 10**100  # distributions and draws are in floating point


@dataclass(frozen=True, repr=False, eq=False)
class Sensitivity(Tabular):
    """The sign switches of a stable, quantified model. Each result is computed when it is first read.

    Attributes
    ----------
    model : Model
        As given to `sensitivity`.
    links : tuple of LinkSensitivity
        For each link, the `ends` of its admissible errors and the `steps` at which predictions switch.
    missing : tuple of MissingLink
        The same for each link that the model lacks, those that would matter most first.
    signs : Table
        The predictions without errors.
    limiting_switches, mrs : float
        As a link grows without bound, the mean share of switches and the mean relative change.
    table : Table
        Each link's admissible errors, and the smallest that switches a prediction.

    References
    ----------
    Koslicki and Novak (2017). Journal of Mathematical Biology.

    Examples
    --------
    >>> import loopanalysis as la
    >>> la.sensitivity(la.Model.from_matrix([[-2, 1], [1, -2]])).signs.tolist()
    [[1, 1], [1, 1]]
    """

    model: Model
    _system: System

    @cached_property
    def links(self) -> tuple[LinkSensitivity, ...]:
        """A result for each of the model's links, in their order."""
        cells = self._system.pattern.generators
        return tuple(
            LinkSensitivity(self.model, self.model.links[k], c, self._system) for c, k in cells.items()
        )

    def __getitem__(self, link: LinkKey) -> LinkSensitivity:
        """One link's result, by its symbol, as "a[target, source]", or as (source, target).

        A link that the model lacks gives a `MissingLink`.
        """
        symbols = Symbols(self.model)
        source, target = map(self.model.node, symbols.ends(link))
        if {source, target} <= {*self.model.variables} and (
            missing := self._missing.get(cell_of(self.model, source, target))
        ):
            return missing
        return self.links[symbols.generator_among(link, len(self.links))]

    @cached_property
    def _missing(self) -> dict[Cell, MissingLink]:
        names = self.model.variables
        return {
            (i, j): MissingLink(self.model, Link(names[j], names[i], None), (i, j), self._system)
            for i, j in self._system.empty_cells
        }

    @cached_property
    def missing(self) -> Records[MissingLink]:
        """Each link that the model lacks, from the one that reverses a prediction at the least strength."""
        return ranked(self._missing.values())

    @cached_property
    def signs(self) -> Table[int]:
        """The predictions without errors: the signs of -A^-1."""
        names, signs = self.model.variables, (-self._system.inverse.signs).tolist()
        return Table.of(names, names, signs, "Sign of each row's response to a press on each column")

    @cached_property
    def balanced(self) -> tuple[Prediction, ...]:
        """The predictions that are 0 at these strengths, but not after the least error in some one link."""
        entries = {entry for link in self.links for entry in link.update.balanced.tolist()}
        return self.links[0].named(sorted(entries))

    @cached_property
    def exact_limiting_switches(self) -> Fraction:
        total = sum(link.limiting_count for link in self.links)
        return Fraction(total, len(self.links) * len(self.model.variables) ** 2)

    @property
    def limiting_switches(self) -> float:
        """The share of predictions that switch as a link grows without bound, stable or not; mean over links."""
        return float(self.exact_limiting_switches)

    @cached_property
    def mrs_by_link(self) -> Table[float | None]:
        """Each link's term of MRS, laid out as A: infinity where its effect is unbounded, None for no link."""
        names, places = self.model.variables, range(len(self.model.variables))
        moves = {
            link.cell: math.inf if move is None else rounded(move)
            for link, move in zip(self.links, self._moves, strict=True)
        }
        values = [[moves.get((i, j)) for j in places] for i in places]
        return Table.of(names, names, values, "Relative change in the net effects as each link grows")

    @property
    def mrs(self) -> float:
        """Magnitude response sensitivity: the mean of `mrs_by_link`, without the `unbounded` links (Eq. 3.21)."""
        terms = [v for row in self.mrs_by_link.values for v in row if v is not None and v < math.inf]
        return math.fsum(term / len(terms) for term in terms)

    @cached_property
    def exact_mrs(self) -> Fraction:
        """MRS as a fraction, whose digits grow with the number of links."""
        terms = [move for move in self._moves if move is not None]
        return fraction(sum(terms) / len(terms))

    @cached_property
    def unbounded(self) -> tuple[Link, ...]:
        """The links whose effect on the net effects grows without bound, such as those between components."""
        return tuple(link.link for link in self.links if not self._system.inverse.signs[link.cell[::-1]])

    @cached_property
    def spectral(self) -> SpectralBounds:
        return spectral_bounds(self._system.inverse, [link.cell for link in self.links])

    @cached_property
    def is_chain(self) -> bool:
        """Whether Theorem 4.2 applies, so that no errors that keep the links' signs switch anything.

        It does if some order makes A tridiagonal, with self-effects of one sign and pairs of opposite signs.
        """
        import networkx

        signs = self._system.pattern.signs
        own = {sign for (i, j), sign in signs.items() if i == j}
        alike = any(i != j and signs.get((j, i)) == sign for (i, j), sign in signs.items())
        graph = networkx.empty_graph(len(self.model.variables))
        graph.add_edges_from((i, j) for i, j in signs if i != j)
        in_lines = networkx.is_forest(graph) and all(degree <= 2 for _, degree in graph.degree)
        return len(own) <= 1 and not alike and in_lines

    def expected(self, errors: Any = DEFAULT_ERRORS, *, cut: float = DEFAULT_CUT) -> ExpectedSwitches:
        """The expected share of switches when one link errs, by link and by prediction. Nothing is drawn.

        `errors` is "uniform", "normal", "log-normal" or "beta", with or without its numbers; a SciPy
        distribution of ε; or a function from a link's signed strength to one. It is truncated to each
        admissible interval. One that needs an end cuts an unbounded interval at `cut` times the link's size.
        """
        return expected_switches(self.model, self.links, errors_of(errors, cut))

    def sign_sensitivity(
        self,
        errors: Any = DEFAULT_JOINT_ERRORS,
        *,
        draws: int = 10_000,
        seed: int = 0,
        cut: float = DEFAULT_CUT,
    ) -> SignSensitivity:
        """Estimate SS, the chance of any switch when all links err at once, from `draws` stable draws at O(n³) each."""
        return sign_sensitivity(self._system, self.links, errors_of(errors, cut), draws, seed)

    def region(self, first: LinkKey, second: LinkKey, *, of: Variable, to: Variable) -> SwitchRegion:
        """The errors in two links at which the response of `of` to a press on `to` switches."""
        entry = cell_of(self.model, to, of)
        return switch_region(self._system, self[first], self[second], entry)

    @cached_property
    def _moves(self) -> list[Any]:
        return relative_moves(self._system.inverse, [link.cell for link in self.links])

    @property
    def table(self) -> Table[Fraction | None]:
        """Each link's entry, the ends of its admissible errors, and the smallest that switches; None for none."""
        rows: list[list[Fraction | None]] = [
            [
                k.strength,
                *(end.low if end else None for end in k.ends),
                k.first_step.epsilon if k.first_step else None,
            ]
            for k in self.links
        ]
        names = [f"{k.link.source} on {k.link.target}" for k in self.links]
        return Table.of(names, ("entry", "from", "to", "first switch"), rows, repr(self)[1:-1])

    def __repr__(self) -> str:
        apart = f", without {plural(len(self.unbounded), 'link')} of unbounded effect" * bool(self.unbounded)
        return (
            f"<Sensitivity of {plural(len(self.links), 'link')}: limiting share of switches "
            f"{self.limiting_switches:.3f}; MRS {self.mrs:.4g}{apart}>"
        )


def sensitivity(model: Model) -> Sensitivity:
    """How errors in a model's strengths switch the signs of its predictions.

    One exact inverse serves all links. Each link then costs O(n²) and the real roots of one polynomial.
    A model without all of its strengths, or one that is not stable, raises QueryError.

    Parameters
    ----------
    model : Model
        With a sign and a strength for every link.

    Returns
    -------
    Sensitivity
        `[link]` is the result for one link, which the model may lack.

    References
    ----------
    Koslicki and Novak (2017). Journal of Mathematical Biology.

    Examples
    --------
    >>> import loopanalysis as la
    >>> result = la.sensitivity(la.Model.from_matrix([[-2, 1], [1, -2]]))
    >>> result["a[1,2]"].ends
    (-1 (sign), 3 (singular))
    """
    matrix = stable_matrix(model)
    for link in model.links:
        if link.strength and not Fraction(1, _WIDEST) <= link.strength <= _WIDEST:
            raise QueryError(f"{link} has a strength outside 1e-100 to 1e100; choose other units")
    return Sensitivity(model, System(pattern_of(model), matrix))
