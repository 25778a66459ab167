"""How much of an entry or a criterion a report shows: all of it, or its counts and what leads."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from math import ceil, inf

from loopanalysis.analysis.core.conditions import Condition
from loopanalysis.analysis.core.cycles import Cycle, LoopSet, Path
from loopanalysis.analysis.core.quantity import MAX_TERMS, Quantity
from loopanalysis.analysis.predictions.responses import Response
from loopanalysis.analysis.stability.criteria import Criterion, Feedback, Hurwitz
from loopanalysis.engine.counting.entries import terms_agree
from loopanalysis.engine.work import tracked
from loopanalysis.errors import TooLargeError

LEADING_PATHS = 4
_PLACES_WHEN_CUT = 5
_SYMBOLS_IN_A_PLACE = 80  # unless it was asked for, a longer entry takes the place of several
_PRODUCTS_PER_TERM = 2000  # a determinant with more products than this for each term shown is not tried


@dataclass(frozen=True)
class Expansion:
    """An entry with all its `cycles`, or else its shortest `paths`; and its condition, if that is short."""

    response: Response
    cycles: tuple[Cycle, ...] | None
    paths: tuple[Path, ...]
    more_paths: bool
    condition: Condition | None

    @property
    def all_terms(self) -> int | None:
        """A value of `max_terms` that shows every cycle, unless they are too many for any."""
        response = self.response
        if not response.exact or response.absolute is None:
            return None
        terms = ceil(response.absolute / min(max(size, -size) for _, size in response.presses))
        return terms if terms <= MAX_TERMS else None


@dataclass(frozen=True)
class CriterionExpansion:
    """A criterion with its sets of loops, if it is a short feedback level; and its condition, if that is short."""

    criterion: Criterion
    terms: tuple[LoopSet, ...] | None
    expanded: bool
    condition: Condition | None


@dataclass(frozen=True)
class Selection:
    """The entries that are shown, and how many with an open sign are not."""

    shown: tuple[Expansion, ...]
    left_out: int


def select(responses: Sequence[Response], room: float, max_terms: int, asked: bool) -> Selection:
    """As many entries as there is room for: those with an open sign first, and the shortest first."""
    ranked = sorted(
        (k for k, entry in enumerate(responses) if entry.absolute != 0),
        key=lambda k: (not is_open(responses[k]), responses[k].absolute or inf, -(responses[k].weight or 0)),
    )
    chosen = []
    for k in ranked:
        terms = responses[k].absolute or inf
        places = terms * len(responses[k].model.variables) / _SYMBOLS_IN_A_PLACE
        if room <= 0:
            break
        if asked or is_open(responses[k]) or places <= 1:
            chosen.append(k)
            room -= 1 if asked else max(1, places if terms <= max_terms else _PLACES_WHEN_CUT)
    shown = [expand(responses[k], max_terms) for k in tracked(sorted(chosen), "Conditions", len(chosen))]
    return Selection(tuple(shown), sum(map(is_open, responses)) - sum(is_open(e.response) for e in shown))


def is_open(response: Response) -> bool:
    """Whether the strengths, or an unknown sign, can decide a response's direction."""
    return response.absolute != 0 and not terms_agree(response.net, response.absolute)


def expand(response: Response, max_terms: int) -> Expansion:
    condition = _short_condition(response, max_terms)
    limit = min(max_terms, MAX_TERMS)
    largest_press = max(abs(size) for _, size in response.presses)
    if response.absolute is not None and response.absolute <= limit * largest_press:
        cycles = list(islice(response.cycles(), limit + 1))
        if len(cycles) <= limit:
            cycles.sort(key=lambda cycle: (-(cycle.sign or 0), len(cycle.path)))
            return Expansion(response, tuple(cycles), (), False, condition)
    paths = tuple(islice(response.paths(), LEADING_PATHS + 1))
    return Expansion(response, None, paths[:LEADING_PATHS], len(paths) > LEADING_PATHS, condition)


def expand_criterion(criterion: Criterion, max_terms: int) -> CriterionExpansion:
    count = criterion.absolute
    if isinstance(criterion, Feedback) and count is not None:
        if count <= min(max_terms, MAX_TERMS):
            terms = sorted(criterion.terms(), key=lambda term: term.sign or 0)
            return CriterionExpansion(criterion, tuple(terms), False, _short_condition(criterion, max_terms))
        if terms_agree(criterion.net, count) or count <= 50 * max_terms:
            return CriterionExpansion(criterion, None, False, _short_condition(criterion, max_terms))
    if isinstance(criterion, Hurwitz) and count is not None and count <= _PRODUCTS_PER_TERM * max_terms:
        try:
            expanded = criterion.expanded_terms <= MAX_TERMS
        except TooLargeError:
            return CriterionExpansion(criterion, None, False, None)
        return CriterionExpansion(criterion, None, expanded, _short_condition(criterion, max_terms))
    return CriterionExpansion(criterion, None, False, None)


def _short_condition(quantity: Quantity, max_terms: int) -> Condition | None:
    try:
        return quantity.condition(max_terms=max_terms)
    except TooLargeError:
        return None
