"""The terms of an entry or a level, in the field's words: paths and loops."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from math import prod
from typing import TYPE_CHECKING

from loopanalysis.analysis.core.blocks import check_blocks
from loopanalysis.analysis.core.known_strengths import Known, known_strengths, minor_value, product_value
from loopanalysis.analysis.core.symbols import Symbols
from loopanalysis.engine.algebra import polynomials
from loopanalysis.engine.bitsets import mask_of, members
from loopanalysis.engine.counting.net import net_minor
from loopanalysis.engine.counting.terms import block_terms
from loopanalysis.engine.enumeration import Walk, loop_cells, path_cells
from loopanalysis.engine.matching import principal
from loopanalysis.engine.pattern import Cell, Pattern
from loopanalysis.model import Link

if TYPE_CHECKING:
    import sympy


@dataclass(frozen=True)
class Frame:
    """A pattern with the names and symbols in which its terms are told; with `strengths`, known ones are put in."""

    pattern: Pattern
    names: Sequence[str]
    symbols: Symbols
    strengths: bool = False

    @cached_property
    def known(self) -> Known:
        return known_strengths(self.symbols.model)

    def value(self, cells: Sequence[Cell], factor: int | Fraction) -> Fraction | None:
        product = product_value(self.pattern, cells, self.known)
        return None if product is None else factor * product

    def effect(self, value: Fraction | None) -> Fraction | None:
        """A part of an adjoint entry as the same part of a net effect."""
        return value / self._determinant if value is not None and self._determinant else None

    @cached_property
    def _determinant(self) -> Fraction | None:
        return minor_value(self.pattern, principal(self.pattern.everything), self.known)

    def put_in(self, expr: sympy.Expr) -> sympy.Expr:
        return expr.xreplace(self._numbers) if self.strengths else expr

    @cached_property
    def _numbers(self) -> dict[sympy.Symbol, sympy.Rational]:
        import sympy

        return {self.symbols[k]: sympy.Rational(*value.as_integer_ratio()) for k, value in self.known.items()}

    def walk(self, vertices: Iterable[int]) -> tuple[str, ...]:
        return tuple(self.names[vertex] for vertex in vertices)

    def links(self, cells: Iterable[Cell]) -> tuple[Link, ...]:
        return tuple(self.symbols.model.all_links[k] for k in polynomials.monomial_of(self.pattern, cells))

    def loops(self, loops: Iterable[Walk]) -> tuple[tuple[str, ...], ...]:
        """The loops by name, without the unit self-effects of inputs and outputs."""
        return tuple(self.walk(loop) for loop in loops if loop_cells(loop)[0] in self.pattern.generators)

    def sign(self, cells: Iterable[Cell], factor: int | Fraction) -> int | None:
        sign = self.pattern.sign_of(cells)
        return sign and (sign if factor > 0 else -sign)

    def coefficient(self, cells: Iterable[Cell], factor: int | Fraction) -> int | Fraction:
        return whole(factor * prod(self.pattern.signs[cell] or 1 for cell in cells))

    def product(self, cells: Sequence[Cell], factor: int | Fraction) -> sympy.Expr:
        factor = self.coefficient(cells, factor)
        term = self.symbols.expr([(factor.numerator, polynomials.monomial_of(self.pattern, cells))])
        return self.put_in(term if factor.denominator == 1 else term / factor.denominator)


@dataclass(frozen=True, repr=False)
class LoopSet:
    """One term of a feedback level: disjoint loops. Each lists its variables in the order of its links.

    Attributes
    ----------
    loops : tuple of tuple of str
        The variables of each loop.
    links : tuple of Link
        Those of all the loops.
    sign : int or None
        Of the term; None if that of a link is unknown.
    expr : sympy.Expr
        The term.
    value : Fraction or None
        The term, where its strengths are known.

    References
    ----------
    Puccia and Levins (1985). Qualitative Modeling of Complex Systems.

    Examples
    --------
    >>> import loopanalysis as la
    >>> list(la.feedback(la.parse("Hare *-> Lynx\\nself-limit: Hare"), 2).terms())
    [- (Hare, Lynx)]
    """

    _frame: Frame = field(compare=False)
    _loops: tuple[Walk, ...]

    @property
    def loops(self) -> tuple[tuple[str, ...], ...]:
        return self._frame.loops(self._loops)

    @property
    def links(self) -> tuple[Link, ...]:
        return self._frame.links(self._cells)

    @property
    def sign(self) -> int | None:
        """1 or -1; None if it holds a link of unknown sign."""
        return self._frame.sign(self._cells, self._factor)

    @property
    def coefficient(self) -> int | Fraction:
        """The number before the product of the links' symbols."""
        return self._frame.coefficient(self._cells, self._factor)

    @property
    def expr(self) -> sympy.Expr:
        """The signed product, so that the terms sum to the whole."""
        return self._frame.product(self._cells, self._factor)

    @property
    def value(self) -> Fraction | None:
        """The signed product of the strengths; None unless each is known."""
        return self._frame.value(self._cells, self._factor)

    @property
    def _cells(self) -> list[Cell]:
        return [cell for loop in self._loops for cell in loop_cells(loop)]

    @property
    def _factor(self) -> int | Fraction:
        return -((-1) ** len(self._loops))

    def __repr__(self) -> str:
        return f"{sign_text(self.sign)} {_loops_text(self.loops)}"


@dataclass(frozen=True, repr=False)
class Cycle(LoopSet):
    """A complementary feedback cycle: a path from the press to the response, and loops over all the rest.

    Attributes
    ----------
    path : tuple of str
        From the pressed variable to the one that responds.
    loops, links, sign, expr, value
        As for a `LoopSet`; all but `loops` take in the path.
    effect : Fraction or None
        What it adds to the net effect, where the strengths are known.

    References
    ----------
    Dambacher, Li and Rossignol (2002). Ecology 83, 1372–1385.

    Examples
    --------
    >>> import loopanalysis as la
    >>> next(la.response(la.parse("Hare *-> Lynx\\nself-limit: all"), of="Hare", to="Hare").cycles())
    + Hare (Lynx)
    """

    _path: Walk
    _size: Fraction  # of the press

    @property
    def path(self) -> tuple[str, ...]:
        return self._frame.walk(self._path)

    @property
    def effect(self) -> Fraction | None:
        """What this cycle adds to the net effect of a stable model: its value over det(-A)."""
        return self._frame.effect(self.value)

    @property
    def _cells(self) -> list[Cell]:
        return path_cells(self._path) + super()._cells

    @property
    def _factor(self) -> int | Fraction:
        return self._size * (-1) ** len(self._loops)

    def __repr__(self) -> str:
        return f"{sign_text(self.sign)} {' → '.join(self.path)} {_loops_text(self.loops)}".rstrip()


@dataclass(frozen=True, repr=False)
class Path:
    """All the cycles that share one path: the path times minus the feedback of its complementary subsystem.

    Attributes
    ----------
    path, complement : tuple of str
        The variables on the path, and those off it.
    sign : int or None
        Of the path alone, times that of the press.
    net, absolute : number or None
        Its share of the response's counts.
    product, feedback, expr : sympy.Expr
        The path's links, the complement's feedback, and -product × feedback.
    value, effect : Fraction or None
        Its share of the entry and of the net effect, where the strengths are known.

    References
    ----------
    Puccia and Levins (1985). Qualitative Modeling of Complex Systems.

    Examples
    --------
    >>> import loopanalysis as la
    >>> m = la.Model.from_matrix([[-1, -1, -1], [1, 0, -1], [1, 1, 0]])
    >>> list(la.response(m, of=3, to=2).paths())
    [+ 2 → 3, - 2 → 1 → 3]
    """

    _frame: Frame = field(compare=False)
    _path: Walk
    _size: Fraction

    @property
    def path(self) -> tuple[str, ...]:
        return self._frame.walk(self._path)

    @property
    def links(self) -> tuple[Link, ...]:
        return self._frame.links(path_cells(self._path))

    @property
    def sign(self) -> int | None:
        """The sign of the path alone, times that of the press."""
        return self._frame.sign(path_cells(self._path), self._size)

    @property
    def complement(self) -> tuple[str, ...]:
        """The variables off the path."""
        variables = len(self._frame.symbols.model.variables)
        return self._frame.walk(vertex for vertex in members(self._rest) if vertex < variables)

    @property
    def net(self) -> int | Fraction | None:
        """This path's share of the entry's net value."""
        net = net_minor(self._frame.pattern, principal(self._rest))
        return None if net is None or self.sign is None else whole(net * self.sign * abs(self._size))

    @property
    def absolute(self) -> int | None:
        """The number of cycles with this path; None if they cannot be counted at once."""
        counts = [block_terms(self._frame.pattern, block) for block in self._minor.blocks]
        return None if None in counts else prod(count or 0 for count in counts)

    @property
    def product(self) -> sympy.Expr:
        """The signed product of the path's links."""
        return self._frame.product(path_cells(self._path), self._size)

    @cached_property
    def feedback(self) -> sympy.Expr:
        """The feedback of the complementary subsystem, as a product over its independent parts; -1 if it is empty."""
        import sympy

        pattern = self._frame.pattern
        what, instead = "A part of this path's complement", "Use .net, or .cycles() of the response."
        for block in self._minor.blocks:
            check_blocks(what, pattern, [[block]], instead)
        parts = (
            polynomials.terms_of(polynomials.block_polynomial(pattern, block)) for block in self._minor.blocks
        )
        return self._frame.put_in(sympy.Mul(-self._minor.sign, *map(self._frame.symbols.expr, parts)))

    @property
    def expr(self) -> sympy.Expr:
        """-product × feedback, so that the paths sum to the entry."""
        return -self.product * self.feedback

    @cached_property
    def value(self) -> Fraction | None:
        """The sum of its cycles' values, from one determinant; None unless their strengths are known."""
        product = self._frame.value(path_cells(self._path), self._size)
        rest = minor_value(self._frame.pattern, principal(self._rest), self._frame.known)
        return None if product is None or rest is None else product * rest

    @property
    def effect(self) -> Fraction | None:
        """What this path adds to the net effect of a stable model: its value over det(-A)."""
        return self._frame.effect(self.value)

    @property
    def _rest(self) -> int:
        return self._frame.pattern.everything ^ mask_of(self._path)

    @cached_property
    def _minor(self) -> polynomials.Factored:
        return polynomials.factor_minor(self._frame.pattern, principal(self._rest))

    def __repr__(self) -> str:
        return f"{sign_text(self.sign)} {' → '.join(self.path)}"


def whole(value: int | Fraction) -> int | Fraction:
    """An int where the value is one."""
    return value.numerator if value.denominator == 1 else value


def sign_text(sign: int | None) -> str:
    return {1: "+", -1: "-", 0: "0", None: "?"}[sign]


def _loops_text(loops: Iterable[tuple[str, ...]]) -> str:
    return " ".join(f"({', '.join(loop)})" for loop in loops)
