"""Whether a model can be stable, and its class (Dambacher, Luh, Li and Rossignol 2003)."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

from loopanalysis.analysis.core.checks import check_budget
from loopanalysis.analysis.core.conditions import inequality_of
from loopanalysis.analysis.core.provisos import turning_links, with_uncertain_links
from loopanalysis.analysis.core.table import Table, Tabular, markup_free
from loopanalysis.analysis.stability.criteria import Feedback, Hurwitz, exact_weight
from loopanalysis.analysis.stability.sign_stability import BrokenRule, broken_rules, uncoverable
from loopanalysis.engine.bitsets import members
from loopanalysis.engine.counting import hurwitz
from loopanalysis.engine.pattern import Pattern, pattern_of
from loopanalysis.engine.work import DEFAULT_BUDGET
from loopanalysis.errors import TooLargeError
from loopanalysis.model import Model
from loopanalysis.wording import indexed, joined, listing, say, some_of

_MAX_PRODUCTS_IN_PROOF = 200_000


@dataclass(frozen=True, repr=False)
class Stability(Tabular):
    """The stability of a model, or of one of its strongly connected components. See `stability`.

    Attributes
    ----------
    sign_stable : bool or None
        Whether it is stable at all strengths.
    model_class : str
        "sign stable", "class I", "class II", "never stable" or "undetermined"; `reasons` say why.
    feedback, hurwitz : tuple
        F_1 to F_n, and Δ_1 to Δ_n. `table` has their figures.
    components : tuple of Stability
        The same for each strongly connected component, with its `variables`.
    model, budget
        As given to `stability`.

    References
    ----------
    Dambacher, Luh, Li and Rossignol (2003). The American Naturalist 161, 876–888.

    Examples
    --------
    >>> import loopanalysis as la
    >>> m = la.Model.from_matrix([[-1, -1, -1], [1, 0, -1], [1, 1, 0]])
    >>> result = la.stability(m)
    >>> result.sign_stable, [level.net for level in result.feedback]
    (False, [-1, -3, -1])
    """

    model: Model
    budget: float
    _within: int

    @cached_property
    def variables(self) -> tuple[str, ...]:
        return tuple(self.model.variables[k] for k in members(self._within))

    @cached_property
    def feedback(self) -> tuple[Feedback, ...]:
        """F_1 to F_n."""
        return tuple(Feedback(self.model, k, budget=self.budget, _within=self._within) for k in self._levels)

    @cached_property
    def hurwitz(self) -> tuple[Hurwitz, ...]:
        """Δ_1 to Δ_n."""
        return tuple(Hurwitz(self.model, k, budget=self.budget, _within=self._within) for k in self._levels)

    @cached_property
    def components(self) -> tuple[Stability, ...]:
        """The strongly connected components, causes first. The whole is stable exactly when each of them is."""
        parts = [part for part in pattern_of(self.model).components if part & self._within]
        return (
            (self,) if len(parts) == 1 else tuple(Stability(self.model, self.budget, part) for part in parts)
        )

    @cached_property
    def broken_rules(self) -> tuple[BrokenRule, ...]:
        """The rules of sign stability that fail, each with the loop or the variables that break it."""
        return broken_rules(self._pattern, self.variables)

    @property
    def sign_stable(self) -> bool | None:
        """Whether it is stable at all strengths; None where that turns on an unknown sign."""
        if self.broken_rules:
            return False
        return None if any(part._pattern.unknown for part in self.components) else True

    @cached_property
    def never_stable(self) -> str | None:
        """The proof that no strengths make it stable, if one is found."""
        pattern = self._pattern
        if all(pattern.signs.get((k, k)) == -1 for k in range(pattern.size)) or self.sign_stable:
            return None  # strong enough self-limitation makes any model stable
        if stranded := [self.variables[k] for k in members(uncoverable(pattern))]:
            return f"The determinant has no terms: no set of disjoint loops covers {listing(stranded)}."
        parts = (self, *self.components) if len(self.components) > 1 else (self,)
        for proofs in (Stability._feedback_proofs, Stability._hurwitz_proofs):
            for part in parts:
                for proof in proofs(part):
                    where = "" if part is self else f"In the subsystem of {listing(part.variables)}, "
                    return say("{}{}.", where, proof)
        return None

    @property
    def remedy(self) -> str | None:
        """For a model that is never stable, the likely cause and what to do."""
        if not self.never_stable:
            return None
        if turning := turning_links(self.model):
            return f"Other parameter values may change the sign of {some_of(turning, 4)}."
        if self.model.equations:
            return (
                "If a variable limits itself, give its equation a term that says so, such as - q*N^2 for N."
            )
        signs, said = self._pattern.signs, list[str]()
        if growing := [name for k, name in enumerate(self.variables) if signs.get((k, k)) == 1]:
            said.append(f"Check the positive self-effect of {listing(growing)}: self-limitation is negative.")
        if free := [name for k, name in enumerate(self.variables) if (k, k) not in signs]:
            who = "No variable has a"
            if len(free) < len(self.variables):
                who = f"{listing(free)} {'has' if len(free) == 1 else 'have'} no"
            advice = (
                "{} self-effect. Diagrams often leave self-limitation out. If it is there, add a "
                "self-limit: line to the model, or use --self-limit to give it to every variable."
            )
            said.append(say(advice, who))
        return joined(" ", said) or None

    @property
    def proviso(self) -> str:
        """What a claim of sign stability rests on, as words to end a sentence with; mostly nothing."""
        if turning_links(self.model):
            return ", while the links keep the signs that they have at these parameter values"
        links = [k for k in self.model.links if k.source in self.variables and k.target in self.variables]
        # Where each variable surely limits itself, a sign-stable model stays so without any other link.
        limited = sum(k.source == k.target and not k.uncertain for k in links) == len(self.variables)
        return with_uncertain_links(self.model) * (not limited and any(k.uncertain for k in links))

    @property
    def model_class(self) -> str:
        """One of "sign stable", "class I", "class II", "never stable" and "undetermined"."""
        return self._classified[0]

    @property
    def reason(self) -> str:
        """Why it has that class."""
        return self._classified[1]

    @property
    def reasons(self) -> tuple[str, ...]:
        """The reason for the class, then each broken rule of sign stability, then any figure that is missing."""
        rules = (f"Not sign stable: {rule.reason}." for rule in self.broken_rules)
        return (self.reason, *rules, *filter(None, [self.left_out]))

    @property
    def exact(self) -> bool:
        """Whether every count could be made. Those that are given are exact in any case."""
        return self.hurwitz[-1].absolute is not None

    @property
    def left_out(self) -> str | None:
        """Which counts are missing, and why."""
        if self.exact:
            return None
        first = next(criterion for criterion in self.hurwitz if criterion.absolute is None)
        what = (
            "each feedback level and Hurwitz determinant"
            if self.feedback[0].absolute is None
            else say("{} and above", first.name)
        )
        return say(
            "The number of terms and the weight of {} are left out: counting them is past the "
            f"budget of {self.budget:g} (--budget raises it). Net values are exact.",
            what,
        )

    @cached_property
    def _classified(self) -> tuple[str, str]:
        if self.sign_stable:
            return "sign stable", (
                f"It meets every rule of sign stability, so it is stable at all strengths{self.proviso}."
            )
        if self.never_stable:
            here = " That holds for the signs that the links have at these parameter values."
            return "never stable", say("{}{}", self.never_stable, here * bool(turning_links(self.model)))
        if any(level.net is None for level in self.feedback):
            return "undetermined", "A link of unknown sign lies in a loop, so the feedback has no weights."
        weights = [weight for level in self.feedback if (weight := exact_weight(level)) is not None]
        if len(weights) == len(self.feedback) and (peak := max(weights[:-1])) >= weights[-1]:
            level, top = weights.index(peak) + 1, len(weights)
            relation = "above" if peak > weights[-1] else "equal to"
            return "class II", (
                f"Weighted feedback at level {level} ({float(peak):.3g}) is {relation} that at the top level, "
                f"{top} ({float(weights[-1]):.3g}), so the top level is not alone the weak point."
            )
        return self._class_by_hurwitz(counted=bool(weights))

    def _class_by_hurwitz(self, counted: bool) -> tuple[str, str]:
        last = self.hurwitz[-2]
        if (last.net or 0) <= 0:
            return (
                "class II",
                say("The net value of {} is not positive, so it is below that of model c.", last.name),
            )
        weight = exact_weight(last) if counted else None
        yardstick = None if weight is None else model_c_weight(len(self.variables), self.budget)
        if weight is None or yardstick is None:
            return "undetermined", "The class needs weights that could not be counted within the budget."
        compared = say(
            f"{{}} ({float(weight):.3g}) is {'below' if weight < yardstick else 'at least'} that of model c "
            f"({float(yardstick):.3g})",
            indexed("wΔ", last.order),
        )
        if weight < yardstick:
            return "class II", say("{}, so long loops may overcorrect and oscillate.", compared)
        return "class I", say(
            "Weighted feedback is highest at the top level alone, and {}, so the main threat is positive feedback.",
            compared,
        )

    def _feedback_proofs(self) -> Iterator[str]:
        if all(self._pattern.signs.get((k, k), 1) == 1 for k in range(self._pattern.size)):
            yield say("{} has no negative term, since no variable limits itself", indexed("F", 1))
        for level in self.feedback:
            if level.net is not None and level.net >= 0 and level.net == level.absolute:
                yield say(
                    f"{{}} has no negative term, so feedback at level {level.level} is never negative",
                    level.name,
                )

    def _hurwitz_proofs(self) -> Iterator[str]:
        for criterion in self.hurwitz[1:-1]:
            if criterion.net is None or criterion.net > 0:
                continue
            if criterion.absolute is None or criterion.absolute > _MAX_PRODUCTS_IN_PROOF:
                return
            with suppress(TooLargeError):
                if inequality_of(criterion.condition()).never:
                    yield say(
                        "{} is not positive at any strengths, so criterion ii always fails", criterion.name
                    )

    @cached_property
    def _pattern(self) -> Pattern:
        return pattern_of(self.model).part(self._within)

    @property
    def _levels(self) -> range:
        return range(1, self._within.bit_count() + 1)

    @property
    def table(self) -> Table[Any]:
        """The net, absolute and weighted values of every criterion."""
        criteria = (*self.feedback, *self.hurwitz)
        rows = [(criterion.net, criterion.absolute, criterion.weight) for criterion in criteria]
        return Table.of([criterion.name for criterion in criteria], ("net", "absolute", "weight"), rows)

    def __repr__(self) -> str:
        return "\n".join([self.model_class, *self.reasons, repr(self.table)])

    def _repr_html_(self) -> str:
        reasons = "".join(f"<p>{markup_free(reason)}</p>" for reason in self.reasons)
        return f"<p><b>{self.model_class}</b></p>{reasons}{self.table._repr_html_()}"


def stability(model: Model, *, budget: float = DEFAULT_BUDGET) -> Stability:
    """Sign stability, the weighted criteria and the class of a model, with the reasons.

    Sign stability costs almost nothing. The class needs counts, which are left out where they would
    take more than about `budget` seconds.

    Parameters
    ----------
    model : Model
        The signed digraph.
    budget : float
        Roughly the most seconds to spend on counting.

    Returns
    -------
    Stability
        With `sign_stable`, `model_class`, `reasons` and `table`.

    References
    ----------
    Dambacher, Luh, Li and Rossignol (2003). The American Naturalist 161, 876–888.

    Examples
    --------
    >>> import loopanalysis as la
    >>> la.stability(la.parse("Hare *-> Lynx\\nself-limit: Hare")).model_class
    'sign stable'
    """
    return Stability(model, check_budget(budget), pattern_of(model).everything)


def model_c_weight(size: int, budget: float) -> Fraction | None:
    """wΔ_(n-1) of a food chain whose base alone limits itself: the line between class I and class II."""
    # All its feedback is negative. A new top variable is left out of a term, or pairs with the one below.
    shorter, counts = [1], [1, 1]
    for _ in range(size - 1):
        shorter, counts = counts, [a + b for a, b in zip([*counts, 0], [0, 0, *shorter], strict=True)]
    net, absolute = hurwitz.determinants(counts)[-2], hurwitz.permanents(counts, budget)[-2]
    return None if net is None or absolute is None else Fraction(net, absolute)
