"""A response of any size in a few lines, through named net links."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from loopanalysis.analysis.core.cycles import Frame, whole
from loopanalysis.analysis.core.provisos import why_no_press_settles, with_these_signs, with_uncertain_links
from loopanalysis.analysis.stability.classes import stability
from loopanalysis.engine.bitsets import members
from loopanalysis.engine.deciding.construction import limits_itself
from loopanalysis.engine.deciding.elimination import Product, Sum, eliminate
from loopanalysis.engine.matching import perfect_matching, principal
from loopanalysis.errors import QueryError
from loopanalysis.model import Model
from loopanalysis.wording import SIGN_WORDS, listing, say, some_of

if TYPE_CHECKING:
    import sympy


class NestedTerm(NamedTuple):
    """coefficient × factors / divisors. Each of those is an earlier step, or a link's place in `all_links`."""

    coefficient: int | Fraction
    factors: tuple[int | NetLink, ...]
    divisors: tuple[int | NetLink, ...]


@dataclass(frozen=True, eq=False, repr=False)
class NetLink:
    """One step: the sum of its `terms`. Its `sign` holds in every stable system, or is None."""

    letter: str  # n for a net effect, s for minus a net self-effect
    index: int
    words: str
    sign: int | None
    terms: tuple[NestedTerm, ...]

    def __repr__(self) -> str:
        # No link's symbol has braces without a comma.
        return f"{self.letter}_{{{self.index}}}"


@dataclass(frozen=True, eq=False, repr=False)
class Nested:
    """A response itself, the entry of -A^-1, through net links that are each defined by earlier ones.

    It is exact wherever A has an inverse and none of `divisors` is 0.

    Attributes
    ----------
    net_links : tuple of NetLink
        The steps as plain data, each with its `words` and its proved `sign`.
    term : NestedTerm
        The response as plain data: one product of links and steps, with the coefficient 0 for no response.
    increase : (sign, factors)
        In a stable system, the response has the sign of `sign` times the product of these unproved factors.

    Examples
    --------
    >>> import loopanalysis as la
    >>> nested = la.response(la.parse("Hare *-> Lynx\\nself-limit: all"), "Lynx", "Lynx").nested
    >>> nested.steps, nested.expr
    (((s_{1}, a_{2,2} + a_{1,2}*a_{2,1}/a_{1,1}),), 1/s_{1})
    """

    _frame: Frame
    _label: str
    net_links: tuple[NetLink, ...]
    term: NestedTerm
    increase: tuple[int, tuple[int | NetLink, ...]]

    @cached_property
    def steps(self) -> tuple[tuple[sympy.Symbol, sympy.Expr], ...]:
        """Pairs of a new symbol and its expression in links and earlier symbols."""
        return tuple((self._symbol(step), self._expr(step.terms)) for step in self.net_links)

    @cached_property
    def expr(self) -> sympy.Expr:
        """The response, in links and the symbols of `steps`."""
        return self._expr([self.term])

    @property
    def products(self) -> int:
        """The number of terms, in all the steps and the response, that multiply or divide."""
        return sum(bool(term.divisors) or len(term.factors) > 1 for term in self._terms)

    @cached_property
    def divisors(self) -> tuple[int | NetLink, ...]:
        """What it divides by that could be 0: steps without a proved sign, and links of unknown sign."""
        return tuple(dict.fromkeys(k for term in self._terms for k in term.divisors if not self._sign(k)))

    @property
    def _terms(self) -> list[NestedTerm]:
        return [*(term for step in self.net_links for term in step.terms), self.term]

    def _sign(self, k: int | NetLink) -> int | None:
        return k.sign if isinstance(k, NetLink) else None if k in self._frame.symbols.real else 1

    def _symbol(self, k: int | NetLink) -> sympy.Symbol:
        import sympy

        return sympy.Symbol(repr(k), real=True) if isinstance(k, NetLink) else self._frame.symbols[k]

    def _expr(self, terms: Sequence[NestedTerm]) -> sympy.Expr:
        import sympy

        products = (
            sympy.Mul(
                sympy.Rational(size), *map(self._symbol, factors), *(1 / self._symbol(k) for k in divisors)
            )
            for size, factors, divisors in terms
        )
        return self._frame.put_in(sympy.Add(*products))

    def _names(self, symbols: Sequence[int | NetLink]) -> list[str]:
        return [repr(k) if isinstance(k, NetLink) else self._frame.symbols.names[k] for k in symbols]

    def _text(self, terms: Sequence[NestedTerm]) -> str:
        pieces = []
        for size, factors, divisors in terms:
            pieces += ["-" if size < 0 else "+", *[str(abs(size))] * (size not in (1, -1) or not factors)]
            below = " ".join(self._names(divisors))
            pieces += self._names(factors) + ["/", f"({below})" if divisors[1:] else below] * bool(divisors)
        return ("-" if pieces[0] == "-" else "") + " ".join(pieces[1:])

    def __repr__(self) -> str:
        model, (sign, factors) = self._frame.symbols.model, self.increase
        lines = [f"{self._label} is {self._text([self.term])}" + (", where" if self.net_links else ".")]
        for step in self.net_links:
            proved = f" ({SIGN_WORDS[step.sign]})" if step.sign else ""
            lines += [f"  {step!r} = {self._text(step.terms)}", f"      {step.words}{proved}"]
        relation = f"{' '.join(self._names(factors))} {'>' if sign > 0 else '<'} 0"
        outcome = (
            f"an increase exactly when {relation}" if factors else f"{'an in' if sign > 0 else 'a de'}crease"
        )
        if sign:
            provisos = with_these_signs(model), with_uncertain_links(model)
            lines.append(f"In a stable system{provisos[0]}, it is {outcome}{provisos[1]}.")
        if names := self._names(self.divisors):
            lines.append(f"It divides by {some_of(names, len(names))}, which must not be 0.")
        return "\n".join(lines)


def nested_form(frame: Frame, label: str, row: int, presses: Sequence[tuple[int, Fraction]]) -> Nested:
    pattern, model = frame.pattern, frame.symbols.model
    if perfect_matching(pattern.rows, principal(pattern.everything)) is None:
        raise QueryError("the model's matrix has no inverse at any strengths, so there is no nested form")
    # A model that is never stable gets no proof from stability. Finding out is dear, so it is kept.
    if nested_form not in pattern.memo:
        pattern.memo[nested_form] = not why_no_press_settles(model) and (
            limits_itself(pattern) or not stability(model, budget=1.0).never_stable
        )
    sums, response, deciding = eliminate(pattern, row, presses, stable=pattern.memo[nested_form])
    steps: dict[Sum, NetLink] = {}
    counts = Counter[str]()

    def ordered(symbols: Sequence[int | Sum]) -> tuple[int | NetLink, ...]:
        return tuple(
            steps[k] if isinstance(k, Sum) else k for k in sorted(symbols, key=lambda k: isinstance(k, Sum))
        )

    def plain(term: Product) -> NestedTerm:
        return NestedTerm(whole(term.coefficient), ordered(term.factors), ordered(term.divisors))

    for each in sums:
        letter = "s" if each.pivot else "n"
        counts[letter] += 1
        terms = tuple(map(plain, each.terms))
        steps[each] = NetLink(letter, counts[letter], _words(model, pattern.size, each), each.sign, terms)
    increase = int(deciding.coefficient), ordered(deciding.factors)
    return Nested(frame, label, tuple(steps.values()), plain(response), increase)


def _words(model: Model, press: int, step: Sum) -> str:
    def names(mask: int) -> str:
        return listing([model.nodes[k] for k in members(mask)])

    target = names(1 << step.row)
    if step.column == press:
        words = say("the net effect that the press has on {}", target)
    elif step.row == step.column:
        words = say(f"the net {'self-limitation' if step.pivot else 'self-effect'} of {{}}", target)
    else:
        words = say("minus " * step.pivot + "the net effect of {} on {}", names(1 << step.column), target)
    equations, solved = step.through
    if solved:
        words = say("{}, through {}", words, names(solved))
    if balanced := equations & ~solved:
        words = say("{}, with the growth of {} held at 0", words, names(balanced))
    return words
