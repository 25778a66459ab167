"""The few conditions on which all of a model's open responses turn, found without expanding anything."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import combinations
from typing import TYPE_CHECKING, Any, NamedTuple, overload

import numpy as np

from loopanalysis.analysis.core.blocks import check_blocks
from loopanalysis.analysis.core.checks import check_budget
from loopanalysis.analysis.core.effects import counts_text
from loopanalysis.analysis.core.presses import Presses, scenario_of
from loopanalysis.analysis.core.priors import Assume, all_assumptions
from loopanalysis.analysis.core.quantity import COUNTS_INSTEAD, MAX_TERMS, Quantity
from loopanalysis.analysis.core.rounding import is_rounded
from loopanalysis.analysis.core.shares import Share, share
from loopanalysis.analysis.core.table import Table, cell_text, markup_free
from loopanalysis.analysis.deciding.decisions import witness_points
from loopanalysis.analysis.deciding.grades import PROVED_SIGNS
from loopanalysis.analysis.deciding.prover import MAX_PROOF_TERMS
from loopanalysis.analysis.deciding.response_decisions import ResponseJudge
from loopanalysis.analysis.deciding.signs import SHARE_OF_BUDGET
from loopanalysis.analysis.predictions.responses import Response, response
from loopanalysis.analysis.simulation.tallies import Simulation, sample_of
from loopanalysis.engine.algebra import polynomials
from loopanalysis.engine.algebra.inequalities import Inequality, positive_condition
from loopanalysis.engine.algebra.polynomials import Factored, Poly
from loopanalysis.engine.counting.entries import weight_of
from loopanalysis.engine.counting.net import net_minor
from loopanalysis.engine.counting.terms import adjoint_terms, block_terms, component_cofactors
from loopanalysis.engine.deciding.directions import positive_loop_sides
from loopanalysis.engine.deciding.factors import entry_factors, without_fixed_factors
from loopanalysis.engine.deciding.witnesses import Point
from loopanalysis.engine.matching import Minor, perfect_matching
from loopanalysis.engine.pattern import Cell, Pattern, cached_on_pattern, pattern_of
from loopanalysis.engine.rational import matrix_at
from loopanalysis.engine.sampling.factor_signs import Parts, exact_sign, signs_at
from loopanalysis.engine.work import DEFAULT_BUDGET
from loopanalysis.errors import QueryError, TooLargeError
from loopanalysis.exact import signum
from loopanalysis.model import Model, Variable
from loopanalysis.wording import count_text, plural

if TYPE_CHECKING:
    import pandas

_MOST_PRINTED, _LONGEST_PRINTED = 40, 6  # conditions, and terms in one
_MOST_ASKED = 4  # responses whose witnesses are tried on a factor
_MOST_SAMPLES = 500
_ROUNDS = 14  # of a proof, at an effort of 1
_net = cached_on_pattern(net_minor)


class Governed(NamedTuple):
    """In a stable system, the response of `of` to `to` has the sign of `sign` times the factors' product."""

    of: str
    to: str
    scenario: bool  # if not, `to` is a variable or an input, pressed upwards
    presses: tuple[tuple[str, Fraction], ...]
    sign: int
    factors: tuple[Factor, ...]


@dataclass(frozen=True, repr=False)
class Factor(Quantity):
    """A factor of some responses whose sign the structure leaves open. Its condition is that it is positive.

    It is turned so that it holds at equal strengths, unless its net value is 0 or unknown.

    Attributes
    ----------
    label : str
        C1, C2 and so on.
    expr : sympy.Expr
        The polynomial.
    net, absolute, weight
        Its counts of terms.
    responses : tuple of (str, str)
        Each response that it governs, with its press.
    verdict : str
        Whether it holds in stable systems: "always", "never", "either" or "undecided".
    model, budget, strengths
        As for a `Response`.

    Examples
    --------
    >>> import loopanalysis as la
    >>> m = la.Model.from_matrix([[-1, -1, -1], [1, 0, -1], [1, 1, 0]])
    >>> _, (factor,) = la.conditions(m).of(3, 2)
    >>> factor.responses, factor.weight, factor.verdict
    ((('3', '2'),), 0.0, 'either')
    """

    _parts: Parts
    _owner: Conditions = field(compare=False)

    @property
    def label(self) -> str:
        """C1, C2 and so on. Those that govern the most responses come first."""
        labels = self._owner._labels
        return labels.setdefault(self._parts, f"C{len(labels) + 1}")

    @property
    def is_sum(self) -> bool:
        """Whether it weighs several presses against each other."""
        return len(self._parts) > 1

    @property
    def governed(self) -> tuple[Governed, ...]:
        """Each response that it governs, with its sign and all its factors."""
        return tuple(self._owner._governed.get(self._parts, ()))

    @property
    def responses(self) -> tuple[tuple[str, str], ...]:
        """The same as pairs of names: (response, press)."""
        return tuple((each.of, each.to) for each in self.governed)

    @property
    def net(self) -> int | None:
        """Positive terms less negative ones; None if a link of unknown sign is in any."""
        return _total(self._parts, {block: _net(self._pattern, block) for block in self._blocks})

    @cached_property
    def absolute(self) -> int | None:
        """The number of terms; None if they cannot be counted within the budget."""
        sizes = tuple((abs(size), blocks) for size, blocks in self._parts)
        return _total(sizes, {block: self._owner._terms(block) for block in self._blocks})

    @property
    def weight(self) -> float | None:
        """|net| / absolute."""
        return weight_of(self.net, self.absolute)

    @property
    def sign(self) -> int | None:
        """Its sign in every stable system, where the table of verdicts shows it. `verdict` searches further."""
        found = self._from_table
        return found.copy().pop() if len(found) == 1 else None

    @cached_property
    def verdict(self) -> str:
        """Whether it holds in stable systems: "always" or "never" by proof, "either", or "undecided"."""
        found = self._from_table or self._searched()
        return "either" if len(found) > 1 else "always" if 1 in found else "never" if found else "undecided"

    def share(self, simulation: Simulation) -> Share | None:
        """The share of a simulation's first stable draws, 4,000 at most, in which it holds.

        Parameters
        ----------
        simulation : Simulation
            Of a model with the same links.

        Returns
        -------
        Share or None
            None without draws. Where absent links make the factor 0, it does not hold.
        """
        signs = self.signs_in(simulation)
        return share(int((signs > 0).sum()), len(signs))

    def signs_in(self, simulation: Simulation) -> Any:
        """Its sign in each of those draws, as an array of 1, -1 and 0."""
        pattern, experiment = self._pattern, simulation._experiment
        if (experiment.outer.signs, experiment.outer.generators) != (pattern.signs, pattern.generators):
            raise QueryError("the simulation is of a model with other links")
        alone = next((each for each in self._alone if not each.scenario), None)
        found = [np.zeros(0, dtype=np.int8)]
        for points, responses in sample_of(simulation):
            signs = np.zeros(len(points), dtype=np.int8)
            if alone:
                signs = (
                    alone.sign * responses[:, self._owner._places[alone.of], self._owner._places[alone.to]]
                )
            # A response can be 0 for want of a link in another factor.
            if (left := signs == 0).any():
                signs[left] = signs_at(pattern, self._parts, points[left], experiment.sampler.drawer.exact)
            found.append(signs)
        return np.concatenate(found)

    @property
    def _pattern(self) -> Pattern:
        return self._owner._pattern

    @property
    def _blocks(self) -> list[Minor]:
        return [block for _, blocks in self._parts for block in blocks]

    @property
    def _alone(self) -> list[Governed]:
        return [each for each in self.governed if len(each.factors) == 1]

    @cached_property
    def _from_table(self) -> set[int]:
        """The signs that it takes in stable systems: one if proved, both if shown, and none if not known."""
        owner = self._owner
        if owner._judge.prover.why_none_stable:
            return set()
        if not self.is_sum and _in_m_matrix(self._pattern, self._blocks[0]):
            return {self._parts[0][0]}
        verdicts = ((each, owner._verdicts[each.presses][owner._places[each.of]]) for each in self._alone)
        return next(filter(None, (_signs(verdict, each.sign) for each, verdict in verdicts)), set())

    def _searched(self) -> set[int]:
        """From the responses that it governs, and then from its own witnesses and proof."""
        judge, prover = self._owner._judge, self._owner._judge.prover
        if prover.why_none_stable or (prover.region.dependents and is_rounded(self.model)):
            return set()
        points = [prover.stable_point] if prover.stable_point else []
        for each in sorted(self.governed, key=lambda each: len(each.factors))[:_MOST_ASKED]:
            decision = judge.decide(Response(self.model, each.of, each.presses))
            if len(each.factors) == 1 and (found := _signs(decision.verdict, each.sign)):
                return found
            points += witness_points(decision)
        seen = set(map(self._sign_at, points))
        if prover.only_point:
            return seen
        points += filter(None, map(self._sampled, {1, -1} - seen))
        seen = set(map(self._sign_at, points))
        if {1, -1} <= seen:
            return seen
        if len(seen) == 1 and 0 not in seen:
            with suppress(TooLargeError):
                self._check_size(MAX_PROOF_TERMS)
                if prover.prove("It", self._polynomial, points[0], math.ceil(_ROUNDS * prover.effort)):
                    return seen
        return set()

    def _sign_at(self, point: Point) -> int:
        return exact_sign(self._parts, matrix_at(self._pattern, point))

    def _sampled(self, sign: int) -> Point | None:
        """A stable system among the prover's samples in which it has this sign."""
        systems = self._owner._judge.prover.systems
        samples = systems.stable_samples[:_MOST_SAMPLES]
        signs = signs_at(self._pattern, self._parts, samples, lambda point: list(map(Fraction, point)))
        return systems.exact(
            samples[signs == sign], lambda k: self._sign_at(k) == sign and systems.is_stable(k)
        )

    def _check_size(self, limit: int) -> None:
        products = [blocks for _, blocks in self._parts]
        check_blocks("The condition", self._pattern, products, COUNTS_INSTEAD, limit)

    def _expand(self) -> Poly:
        self._check_size(MAX_TERMS)
        parts = (polynomials.expand(self._pattern, Factored(k, list(blocks))) for k, blocks in self._parts)
        return polynomials.total(parts, polynomials.ring(self._pattern).constant(0))

    def _inequality(self, limit: int) -> Inequality:
        self._check_size(limit)
        if self.is_sum:
            return positive_condition([self._polynomial], self._symbols.real)
        return Inequality(self._polynomial, (), self._symbols.real)

    @property
    def _text(self) -> str:
        if self.absolute and self.absolute <= _LONGEST_PRINTED:
            return repr(self.condition())
        return f"a sum of {count_text(self.absolute) if self.absolute else 'very many'} terms is positive"

    def __repr__(self) -> str:
        figures = counts_text(self.net, self.absolute, self.weight)
        # A label ranks it among all the responses, which is too much work for printing one factor.
        label = f"{self.label}: " if "_labels" in vars(self._owner) or self._owner._is_small else ""
        return f"{label}{self._text} ({figures})"


class Conditions(Sequence[Factor]):
    """The distinct factors whose sign the structure leaves open, in the order of their labels.

    `conditions` makes one. `[0]` and `["C1"]` are the first. Nothing is worked out until it is asked for.

    Parameters
    ----------
    judge : ResponseJudge
        Holds the model and the assumptions, and shares its verdicts.
    budget : float
        Roughly the most seconds for counts and for the table of verdicts.
    responses : iterable of (variable, press), optional
        The only responses to look at. By default, those to each single press.
    scenarios : bool
        Whether that default takes in the model's scenarios too.

    Examples
    --------
    >>> import loopanalysis as la
    >>> la.conditions(la.parse("A -> B\\nB -> C\\nA -* C\\nself-limit: all"))["C1"].responses
    (('C', 'A'),)
    """

    def __init__(
        self,
        judge: ResponseJudge,
        budget: float = DEFAULT_BUDGET,
        responses: Iterable[tuple[Variable, Presses]] | None = None,
        *,
        scenarios: bool = False,
    ) -> None:
        self.model = model = judge.model
        self._judge, self._budget, self._scenarios = judge, check_budget(budget), scenarios
        self._pattern = pattern_of(model, outer=model.nodes != model.variables)
        self._places = {name: k for k, name in enumerate(model.nodes)}
        self._chosen = None if responses is None else list(dict.fromkeys(map(self._asked, responses)))
        self._factors: dict[Parts, Factor] = {}
        self._homes: dict[Minor, Cell] = {}  # an entry that holds each block

    def of(self, response: Variable, press: Presses) -> tuple[int, tuple[Factor, ...]]:
        """The factors of one response.

        Parameters
        ----------
        response : str or int
            A variable or an output.
        press : str, int or mapping
            A variable, an input, {variable: size} or a scenario's name.

        Returns
        -------
        sign : int
            In a stable system, the response has the sign of this times the factors' product. 0 is no response.
        factors : tuple of Factor
        """
        found = self._factored(*self._asked((response, press)))
        return found.sign, found.factors

    @cached_property
    def entries(self) -> tuple[Governed, ...]:
        """Every response that is looked at, press by press, with its sign and its factors."""
        model, asked = self.model, self._chosen
        if asked is None:
            columns: list[tuple[str, bool, tuple[tuple[str, Fraction], ...]]]
            columns = [(name, False, ((name, Fraction(1)),)) for name in model.variables + model.inputs]
            columns += [(each.name, True, each.presses) for each in model.scenarios if self._scenarios]
            asked = [(of, *column) for column in columns for of in model.variables + model.outputs]
        return tuple(self._factored(*each) for each in asked)

    def to_pandas(self) -> pandas.DataFrame:
        """One row for each condition, by label. A long inequality is described, not written out."""
        heads = ("condition", "net", "absolute", "weight", "responses")
        rows = ((each._text, each.net, each.absolute, each.weight, each.responses) for each in self)
        return Table.of([each.label for each in self], heads, rows).to_pandas()

    def __len__(self) -> int:
        return len(self._governed)

    def __iter__(self) -> Iterator[Factor]:
        return iter(self._ranked)

    @overload
    def __getitem__(self, key: int | str) -> Factor: ...
    @overload
    def __getitem__(self, key: slice) -> Sequence[Factor]: ...
    def __getitem__(self, key: int | str | slice) -> Factor | Sequence[Factor]:
        if not isinstance(key, str):
            return self._ranked[key]
        for parts, label in self._labels.items():
            if label == key:
                return self._factors[parts]
        raise QueryError(f"there is no condition {key!r}; the model has {plural(len(self), 'condition')}")

    def _asked(
        self, pair: tuple[Variable, Presses]
    ) -> tuple[str, str, bool, tuple[tuple[str, Fraction], ...]]:
        if not isinstance(pair, tuple | list) or len(pair) != 2:
            raise QueryError(f"a response is given as a pair (response, press), not {pair!r}")
        scenario = scenario_of(self.model, pair[1])
        single = scenario.presses == ((scenario.name, Fraction(1)),)
        return response(self.model, pair[0], scenario).of, scenario.name, not single, scenario.presses

    def _factored(
        self, of: str, to: str, scenario: bool, presses: tuple[tuple[str, Fraction], ...]
    ) -> Governed:
        pattern, row = self._pattern, self._places[of]
        products = []
        for name, size in presses:
            sign, blocks = entry_factors(pattern, row, self._places[name])
            self._homes |= dict.fromkeys(blocks, (row, self._places[name]))
            products += [(sign * size, blocks)] * abs(sign)
        if not products:
            return Governed(of, to, scenario, presses, 0, ())
        first, *others = (
            without_fixed_factors(pattern, Factored(signum(k), blocks)) for k, blocks in products
        )
        sums = []
        # Presses that have the same open factors and pull the same way need no weighing.
        if any((other.sign, set(other.blocks)) != (first.sign, set(first.blocks)) for other in others):
            shared = set.intersection(*(set(blocks) for _, blocks in products))
            first = without_fixed_factors(pattern, Factored(1, sorted(shared)))
            sums = [_whole_parts([(size, set(blocks) - shared) for size, blocks in products])]
        sign, factors = first.sign, []
        for parts in [*(((1, (block,)),) for block in first.blocks), *sums]:
            side = _natural_side(pattern, parts)
            turned = tuple((side * size, blocks) for size, blocks in parts)
            if turned not in self._factors:
                self._factors[turned] = Factor(self.model, turned, self, budget=self._budget)
            sign *= side
            factors.append(self._factors[turned])
        return Governed(of, to, scenario, presses, sign, tuple(factors))

    @cached_property
    def _governed(self) -> dict[Parts, list[Governed]]:
        found: dict[Parts, list[Governed]] = {}
        for entry in self.entries:
            for factor in entry.factors:
                found.setdefault(factor._parts, []).append(entry)
        return found

    @cached_property
    def _ranked(self) -> tuple[Factor, ...]:
        def rank(factor: Factor) -> tuple[bool, int, float]:
            # Scenarios do not count towards a block's place, so that adding one changes no label.
            count = sum(factor.is_sum or not each.scenario for each in factor.governed)
            return factor.is_sum, -count, factor.absolute or math.inf

        return tuple(sorted((self._factors[parts] for parts in self._governed), key=rank))

    @cached_property
    def _labels(self) -> dict[Parts, str]:
        return {factor._parts: f"C{k}" for k, factor in enumerate(self._ranked, 1)}

    @property
    def _is_small(self) -> bool:
        return self._chosen is not None or self._pattern.size <= _MOST_PRINTED

    @cached_property
    def _verdicts(self) -> dict[tuple[tuple[str, Fraction], ...], list[str]]:
        columns = list(dict.fromkeys(each.presses for each in self.entries if len(each.factors) == 1))
        seconds = self._budget * SHARE_OF_BUDGET * self._judge.prover.effort
        return dict(zip(columns, self._judge.verdicts(columns, seconds), strict=True))

    def _terms(self, block: Minor) -> int | None:
        """A block that is too large to count alone may still be counted with the whole adjoint."""
        pattern = self._pattern
        if count := block_terms(pattern, block):
            return count
        row, column = self._homes[block]
        rest = [
            block_terms(pattern, k) or 0 for k in entry_factors(pattern, row, column).blocks if k != block
        ]
        if not all(rest) or not all(component_cofactors(part, self._budget) for part in pattern.parts):
            return None
        counts = adjoint_terms(pattern, self._budget)
        return counts.values[row][column] // math.prod(rest) if counts else None

    def __repr__(self) -> str:
        if not self:
            return "No conditions: the structure leaves no sign open."
        governed = sum(bool(each.factors) for each in self.entries)
        rows = [("", "responses", "weight", "holds when")]
        rows += [(k.label, str(len(k.governed)), cell_text(k.weight), k._text) for k in self[:_MOST_PRINTED]]
        lines = [f"{plural(len(self), 'condition')} for {plural(governed, 'response')}"]
        lines += [f"{label:3}  {count:>9}  {weight:>7}  {text}" for label, count, weight, text in rows]
        return "\n".join(lines + [f"and {len(self) - _MOST_PRINTED:,} more"] * (len(self) > _MOST_PRINTED))

    def _repr_html_(self) -> str:
        return f"<pre>{markup_free(repr(self))}</pre>"


def conditions(
    model: Model,
    assume: Assume = (),
    *,
    effort: float = 1,
    responses: Iterable[tuple[Variable, Presses]] | None = None,
    budget: float = DEFAULT_BUDGET,
) -> Conditions:
    """The distinct factors of the responses whose sign the structure leaves open. Nothing is expanded.

    Parameters
    ----------
    model : Model
        The signed digraph.
    assume : str or iterable of str
        Assumptions beyond the model's own. They change verdicts, and never the factors.
    effort : float
        Scales the search for proofs and witnesses.
    responses : iterable of (variable, press), optional
        The only responses to look at, for a large model. By default, those to each single press.
    budget : float
        Roughly the most seconds for counts and for the table of verdicts.

    Returns
    -------
    Conditions
        A sequence of `Factor`, with those that govern the most responses first.

    Examples
    --------
    >>> import loopanalysis as la
    >>> m = la.parse("A -> B\\nB -> C\\nA -* C\\nself-limit: all")
    >>> sign, (factor,) = la.conditions(m, assume="A on B > A on C, B on C > B on itself").of("C", "A")
    >>> sign, factor.condition(), factor.verdict
    (-1, a_{2,2}*a_{3,1} > a_{2,1}*a_{3,2}, 'never')

    References
    ----------
    Dambacher, Li and Rossignol (2002). Relevance of community structure in assessing indeterminacy of
    ecological predictions. Ecology 83.
    """
    return Conditions(ResponseJudge(model, all_assumptions(model, assume), effort), budget, responses)


def _signs(verdict: str, sign: int) -> set[int]:
    """Those of a factor, from the verdict on a response that is `sign` times it."""
    if verdict in PROVED_SIGNS:
        return {sign * PROVED_SIGNS[verdict]}
    return {1, -1} if verdict == "either" else set()


def _total(parts: Parts, values: dict[Minor, int | None]) -> int | None:
    if None in values.values():
        return None
    return sum(size * math.prod(values[block] or 0 for block in blocks) for size, blocks in parts)


def _whole_parts(products: Sequence[tuple[Fraction, set[Minor]]]) -> Parts:
    """A positive multiple of a sum, in one form, so that scenarios in proportion share it."""
    sizes = [size for size, _ in products]
    unit = Fraction(math.gcd(*(k.numerator for k in sizes)), math.lcm(*(k.denominator for k in sizes)))
    parts = ((int(size / unit), tuple(sorted(blocks))) for size, blocks in products)
    return tuple(sorted(parts, key=lambda part: part[1]))


@cached_on_pattern
def _natural_side(pattern: Pattern, parts: Parts) -> int:
    """The sign of the net value, or else that of one term with many self-effects."""
    if net := _total(parts, {block: _net(pattern, block) for _, blocks in parts for block in blocks}):
        return signum(net)
    side = signum(parts[0][0])
    for block in parts[0][1]:
        cells = sorted((row, column) for column, row in (perfect_matching(pattern.rows, block) or {}).items())
        swaps = sum(first[1] > second[1] for first, second in combinations(cells, 2))
        side *= math.prod(-(pattern.signs[cell] or 1) for cell in cells) * (-1 if swaps % 2 else 1)
    return side


def _in_m_matrix(pattern: Pattern, block: Minor) -> bool:
    """Whether it is a subsystem of a component whose longer loops are all positive, and so stable with it."""
    return block.rows == block.columns and any(
        block.rows & component == block.rows and positive_loop_sides(pattern.part(component))
        for component in pattern.components
    )
