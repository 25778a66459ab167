"""What can break each criterion of stability: positive loops, and the negative terms of Hurwitz determinants."""

from __future__ import annotations

import itertools
import math
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import groupby, islice
from typing import NamedTuple

from loopanalysis.analysis.core.cycles import LoopSet
from loopanalysis.analysis.core.quantity import polynomial_of
from loopanalysis.analysis.predictions.routes import loops
from loopanalysis.analysis.stability.classes import Stability
from loopanalysis.analysis.stability.criteria import Criterion, Feedback, Hurwitz
from loopanalysis.engine.algebra.polynomials import terms_of
from loopanalysis.engine.counting.entries import terms_agree
from loopanalysis.errors import TooLargeError
from loopanalysis.model import Link, Model
from loopanalysis.reporting.common.maths import (
    bracketed,
    letter,
    number,
    power,
    product,
    relation,
    signed_sum,
)
from loopanalysis.reporting.common.notation import Notation, goal
from loopanalysis.reporting.document import Table, route, sentences
from loopanalysis.wording import Span, indexed, joined, listing, plural, say

_LOOPS_SEARCHED = 4000
_TERMS_SEARCHED, _PRODUCTS_EXPANDED = 5000, 400_000
_TERMS_PER_SHOWN = 4  # --max-terms over this is the number of terms in a row
_MOST_IN_FEEDBACK = 8  # terms of a determinant in the feedback levels
_MOST_SEPARATE = 8  # variables; past that, like rows are joined

Walk = tuple[Link, ...]


class Threats(NamedTuple):
    """The shortest loops that are positive or may be, and negative ones of three links or more."""

    positive: list[Walk]
    long: list[Walk]
    complete: bool


def threats_of(model: Model, most: int) -> Threats:
    found = Threats([], [], True)
    for searched, loop in enumerate(loops(model)):
        if searched == _LOOPS_SEARCHED or len(found.positive) > most:
            return Threats(found.positive[:most], found.long[:most], False)
        if loop.sign != -1 or loop.length > 2:
            (found.long if loop.sign == -1 else found.positive).append(loop.links)
    return Threats(found.positive[:most], found.long[:most], len(found.positive) <= most)


def loop_in_words(links: Walk) -> str:
    return route([*(link.source for link in links), links[0].source])


def weight(item: Criterion) -> str:
    """A signed weight. It is 1 only where all terms agree, and a dash where there are none."""
    if item.absolute == 0:
        return "–"
    if item.weight is None or item.net is None:
        return number("?")
    if terms_agree(item.net, item.absolute) or not item.net:
        return number(f"{item.weight:.0f}")
    if abs(item.weight) >= 0.9995:
        return number(">0.999" if item.weight > 0 else "<-0.999")
    return number(f"{item.weight:.3f}" if abs(item.weight) >= 0.01 else f"{item.weight:.1e}")


class ThreatTables:
    """A table for each part that can be unstable, and one of the positive loops that those name."""

    def __init__(self, notation: Notation, threats: Threats, max_terms: int) -> None:
        self._notation, self._threats, self._most = notation, threats, max(max_terms // _TERMS_PER_SHOWN, 1)
        self._loops = {frozenset(links): links for links in threats.positive}

    def criteria(self, part: Stability, place: int | None) -> Table:
        size, rows = len(part.variables), list[list[str]]()
        found = [(level, self._positive_terms(level)) for level in part.feedback]
        found_too = [(order, self._negative_terms(order, size)) for order in part.hurwitz[1:-1]]
        for group in (found, found_too):
            for (text, _), run in groupby(
                enumerate(group), key=lambda pair: (pair[1][1], pair[0] * (size <= _MOST_SEPARATE))
            ):
                first, *rest = (criterion for _, (criterion, _) in run)
                rows.append(
                    [say("{} to {}", first.name, goal(rest[-1])), "", text]
                    if rest
                    else [goal(first), weight(first), text]
                )
        where = f" in component {place} ({listing(part.variables, 5)})" if place else ""
        caption = say(
            "What stability needs{}, and the terms that can break it. A criterion holds while its other terms outweigh "
            "these. {} stands for a positive loop in the table of those.",
            where,
            letter("L"),
        )
        records = [(c.name, c.weight, text) for group in (found, found_too) for c, text in group]
        name = f"threats-component-{place}" if place else "threats"
        return Table(
            name,
            caption,
            ["Needs", "Weight", "What can break it"],
            rows,
            [("criterion", "weight", "threat"), *records],
            prose=(2,),
        )

    def loops(self) -> Iterator[Table]:
        """After the criteria, which may have added to them."""
        rows = [
            [indexed("L", k), loop_in_words(links), self._notation.product(self._notation.generators(links))]
            for k, links in enumerate(self._loops.values(), 1)
        ]
        unknown = any(link.sign is None for links in self._loops.values() for link in links)
        caption = sentences(
            "The positive loops, shortest first."
            if self._threats.complete
            else say("The shortest positive loops; --sections loops lists more."),
            "Each amplifies a change, and every term that can break a level of feedback holds a positive loop.",
            "A loop with a link of unknown sign may be positive." * unknown,
        )
        if rows:
            yield Table(
                "positive-loops",
                caption,
                ["", "Loop", "Strength"],
                rows,
                [("label", "loop", "strength"), *rows],
                prose=(1, 2),
            )

    def _positive_terms(self, level: Feedback) -> str:
        net, absolute = level.net, level.absolute
        if absolute == 0:
            return "It has no terms, so it never holds."
        if absolute is not None and net == -absolute:
            return "Nothing: every term is negative."
        if net is not None and net == absolute:
            return "Every term is positive, so it never holds."
        few = (
            absolute is not None
            and absolute <= _TERMS_SEARCHED
            and (net is None or absolute + net <= 2 * self._most)
        )
        terms = (
            list(islice((term for term in level.terms() if term.sign != -1), self._most + 1)) if few else []
        )
        if terms and len(terms) <= self._most:
            return joined(", ", map(self._named, terms))
        if not self._threats.positive and self._threats.complete:
            return "Nothing: the model has no positive loop."
        if net is not None and absolute is not None and absolute <= _TERMS_SEARCHED:
            return f"{(absolute + net) // 2:,} of its {absolute:,} terms, each with a positive loop."
        return "Any term with an odd number of positive loops."

    def _named(self, term: LoopSet) -> Span:
        links, factors = iter(term.links), list[str]()
        for loop in term.loops:
            walk = tuple(next(links) for _ in loop)
            if math.prod(link.sign or 0 for link in walk) >= 0:
                self._loops.setdefault(frozenset(walk), walk)
                factors.insert(0, indexed("L", list(self._loops).index(frozenset(walk)) + 1))
            else:
                strength = self._notation.product(self._notation.generators(walk))
                factors.append(bracketed(strength) if len(walk) > 1 else strength)
        return product(factors)

    def _negative_terms(self, order: Hurwitz, size: int) -> str:
        formula = _in_feedback(order.order, size)
        opening = formula and say("{}.", relation(order.name, "=", formula))
        if order.absolute is not None and order.absolute <= _PRODUCTS_EXPANDED and order.net is not None:
            with suppress(TooLargeError):
                terms = terms_of(polynomial_of(order))
                negative = [(-factor, monomial) for factor, monomial in terms if factor < 0]
                if not terms or not negative:
                    return sentences(
                        opening,
                        "Nothing: no negative term is left once like terms cancel."
                        if terms
                        else "It is always 0, so it never holds.",
                    )
                shown = joined(
                    ", ",
                    (
                        self._notation.sum([term])
                        for term in negative[: self._most if len(negative) <= self._most else 2]
                    ),
                )
                verb = "is" if len(negative) == 1 else "are"
                lead = (
                    f"Of its {plural(len(terms), 'term')}, {len(negative):,} {verb} "
                    f"negative{': ' if len(negative) <= self._most else ', such as '}"
                )
                return sentences(opening, say("{}{}.", lead, shown))
        return sentences(opening, "Not expanded. Long loops that overcorrect can break it.")


def _in_feedback(order: int, size: int) -> Span | None:
    """The determinant of H[i,j] = -F_(2j-i), with F_0 = -1, if that is short."""
    terms: Counter[tuple[int, ...]] = Counter()
    for columns in itertools.permutations(range(1, order + 1)) if order < 6 else ():
        levels = [2 * j - i for i, j in enumerate(columns, 1)]
        if all(0 <= k <= size for k in levels):
            swaps = sum(a > b for a, b in itertools.combinations(columns, 2))
            monomial = tuple(sorted(filter(None, levels)))
            terms[monomial] += (-1) ** (swaps + len(monomial))
    left = sorted(
        ((factor, monomial) for monomial, factor in terms.items() if factor), key=lambda term: term[0] < 0
    )

    def written(monomial: tuple[int, ...]) -> Span:
        runs = Counter(monomial).items()
        return product(
            power(indexed("F", k), number(str(times))) if times > 1 else indexed("F", k) for k, times in runs
        )

    return (
        signed_sum((factor, written(monomial)) for factor, monomial in left)
        if 0 < len(left) <= _MOST_IN_FEEDBACK
        else None
    )
