"""A proof as a reader follows it: steps of words and formulas, each resting on a checked identity."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Literal

from loopanalysis.analysis.core.symbols import Symbols
from loopanalysis.engine.algebra.polynomials import Monomial, Term
from loopanalysis.engine.deciding.certificates import Certificate, Outweighing
from loopanalysis.model import Assumption
from loopanalysis.wording import indexed, listing, say, span

if TYPE_CHECKING:
    import sympy

Terms = Sequence[tuple[int | Fraction, Monomial]]


@dataclass(frozen=True)
class Premise:
    """A polynomial that is positive in every stable system, and where it comes from."""

    source: str
    terms: Sequence[Term]


# A formula is a row of pieces: a sum of terms, or a name or operator such as "P", "=" or "(".
Formula = tuple[str | Terms, ...]


@dataclass(frozen=True)
class Line:
    words: str
    formula: Formula = ()


@dataclass(frozen=True, repr=False, eq=False)
class Step:
    """Why one factor has its sign.

    multiplier × polynomial = Σ factor × condition + Σ (larger - smaller) + remainder
    """

    _symbols: Symbols
    _assumptions: Sequence[Assumption]
    _terms: Sequence[Term]
    _premises: Sequence[Premise]
    _certificate: Certificate

    @property
    def polynomial(self) -> sympy.Expr:
        """What this step shows to be positive."""
        return self._expr(self._terms)

    @property
    def multiplier(self) -> sympy.Expr:
        return self._expr(self._certificate.multiplier)

    @property
    def conditions(self) -> tuple[tuple[sympy.Expr, sympy.Expr], ...]:
        """Each (factor, condition), where stability makes the condition positive."""
        return tuple(
            (self._expr(factor), self._expr(self._premises[k].terms))
            for k, factor in self._certificate.factors
        )

    @property
    def outweighings(self) -> tuple[tuple[sympy.Expr, sympy.Expr], ...]:
        """Each (larger, smaller), where the assumptions put the two in that order."""
        return tuple(
            (self._expr([pair.larger]), self._expr([pair.smaller])) for pair in self._certificate.outweighings
        )

    @property
    def remainder(self) -> sympy.Expr:
        return self._expr(self._certificate.remainder)

    def _expr(self, terms: Terms) -> sympy.Expr:
        import sympy

        return sympy.Add(
            *(sympy.Rational(size) * self._symbols.expr([(1, monomial)]) for size, monomial in terms)
        )

    def _lines(self, name: str) -> Iterator[Line]:
        certificate = self._certificate
        unit = not _bracketed(certificate.multiplier)
        right: list[str | Terms] = []
        for number, (k, factor) in enumerate(certificate.factors, 1):
            label, premise = _name("S", number, len(certificate.factors)), self._premises[k]
            if (
                unit
                and not certificate.outweighings
                and not certificate.remainder
                and premise.terms == self._terms
            ):
                yield Line(say("Stability needs {}, which says that {} is positive.", premise.source, name))
                return
            yield Line(
                say("Stability needs {}, so this is positive:", premise.source), (label, "=", premise.terms)
            )
            right += ["+", *_bracketed(factor), label]
        for pair in certificate.outweighings:
            relation = ">" if pair.reason.strict else "≥"
            yield Line(say("By {}:", self._reasons(pair)), ([pair.larger], relation, [pair.smaller]))
            right += ["+", "(", [pair.larger, (-pair.smaller[0], pair.smaller[1])], ")"]
        sign = "positive" if certificate.strict else "not negative"
        if unit and not certificate.factors:
            yield Line(
                say(
                    "That outweighs every negative term with a positive one, or a share of one, so {} is {}.",
                    name,
                    sign,
                )
            )
            return
        right += ["+", certificate.remainder] if certificate.remainder else []
        left = *_bracketed(certificate.multiplier), name
        yield Line("Expanding both sides shows that", (*left, "=", *right[1:]))
        yield Line(say("Nothing on the right is negative, so {} is {}.", name, sign))

    def _reasons(self, pair: Outweighing) -> str:
        texts = [
            say("{}{}", self._assumptions[k].text, "" if power == 1 else f" (to the power {power})")
            for k, power in pair.reason.powers
        ]
        return listing(list(dict.fromkeys(texts)), most=len(texts))


@dataclass(frozen=True, repr=False, eq=False)
class Proof:
    """A proof of a sign. Print it to read it; `steps` holds its identities as SymPy expressions.

    Attributes
    ----------
    steps : tuple of Step
        One for each factor whose sign needs an argument.
    method : str
        What the proof rests on.

    Examples
    --------
    >>> import loopanalysis as la
    >>> la.decide(la.parse("Hare *-> Lynx\\nself-limit: Hare"), of="Lynx", to="Hare").proof.method
    'signs'
    """

    _symbols: Symbols
    _opening: str
    steps: tuple[Step, ...] = ()
    _rests_on: Literal["signs", "assumptions", "stability"] = "signs"  # where it has no steps to show that

    @property
    def method(self) -> str:
        """What it rests on: "signs", "assumptions", "stability" or "assumptions and stability"."""
        certificates = [step._certificate for step in self.steps]
        used = {
            "assumptions": self._rests_on == "assumptions" or any(c.outweighings for c in certificates),
            "stability": self._rests_on == "stability" or any(c.factors for c in certificates),
        }
        return " and ".join(name for name, needed in used.items() if needed) or "signs"

    def __repr__(self) -> str:
        return "\n".join(
            line.words + (f"\n    {' '.join(map(self._piece, line.formula))}" if line.formula else "")
            for line in lines_of(self)
        )

    def _piece(self, piece: str | Terms) -> str:
        if isinstance(piece, str):
            return piece
        products = (
            " ".join(
                ["-" if size < 0 else "+", *[str(max(size, -size))] * (size not in (1, -1) or not monomial)]
            )
            + "".join(f" {self._symbols.names[k]}" for k in monomial)
            for size, monomial in sorted(piece, key=lambda term: term[0] < 0)
        )
        return " ".join(products).removeprefix("+ ")


def lines_of(proof: Proof) -> list[Line]:
    lines = [Line(proof._opening)]
    for number, step in enumerate(proof.steps, 1):
        name = _name("P", number, len(proof.steps))
        lines += [Line("Let", (name, "=", step._terms)), *step._lines(name)]
    return lines


def product_opening(subject: str, sign: int, factors: int) -> str:
    product, side = _name("P", 1, factors), "positive" if sign > 0 else "negative"
    if factors > 1:
        product = say(f"the product of {factors} factors, {{}} to {{}},", product, indexed("P", factors))
    return say("{} is {} times a factor that is always {}.", subject, product, side)


def _name(letter: str, number: int, count: int) -> str:
    return indexed(letter, number) if count > 1 else span("notation", letter)


def _bracketed(terms: Terms) -> Formula:
    return () if tuple(terms) == ((1, ()),) else (terms,) if len(terms) == 1 else ("(", terms, ")")
