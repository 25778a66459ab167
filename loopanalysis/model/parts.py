"""The parts of a model: links, scenarios, observations and assumptions."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal

from loopanalysis.errors import ModelError
from loopanalysis.exact import exact_number, exact_text
from loopanalysis.model.distribution import Distribution
from loopanalysis.wording import effect

# Braces and commas are left to the default symbols, so that a user's own can never collide with one.
_SYMBOL = re.compile(r"[^\W\d_]\w*")


@dataclass(frozen=True)
class Link:
    """The direct effect of `source` on `target`.

    Parameters
    ----------
    source, target : str
    sign : 1, -1 or None
        None is an unknown sign.
    uncertain : bool, optional
        Whether the link may be absent.
    strength : Fraction, optional
        Its size, above 0.
    symbol : str, optional
        Replaces the default `a_{i,j}`.
    paired : bool, optional
        Whether this link and its reverse were written as one line.
    distribution : Distribution, optional
        What a simulation draws the strength from.
    chance : Fraction, optional
        That an uncertain link is present in a draw.
    group : str, optional
        The uncertain links of one group come and go together.

    Examples
    --------
    >>> import loopanalysis as la
    >>> print(la.Link("Lynx", "Hare", -1))
    the effect of 'Lynx' on 'Hare'
    """

    source: str
    target: str
    sign: int | None
    uncertain: bool = False
    strength: Fraction | None = None
    symbol: str | None = None
    paired: bool = field(default=False, kw_only=True)
    distribution: Distribution | None = field(default=None, kw_only=True)
    chance: Fraction | None = field(default=None, kw_only=True)
    group: str | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        if self.sign not in (1, -1, None):
            raise ModelError(f"{self} has the sign {self.sign!r}; a sign is 1, -1 or None")
        if self.strength is not None and self.strength <= 0:
            raise ModelError(f"{self} has the strength {self.strength}; a strength is above 0")
        if self.symbol is not None and not _SYMBOL.fullmatch(self.symbol):
            raise ModelError(
                f"{self} has the symbol {self.symbol!r}; a symbol is a letter, then letters, digits or _"
            )
        check_distribution(self.distribution, self)
        if self.chance is not None:
            object.__setattr__(self, "chance", checked_chance(self.chance, self))
        if self.group is not None and not (isinstance(self.group, str) and self.group.strip()):
            raise ModelError(f"{self} has the group {self.group!r}; a name is text that is not blank")
        if not self.uncertain and (self.chance is not None or self.group):
            raise ModelError(f"{self} is certain; only an uncertain link has a chance or a group")

    def __str__(self) -> str:
        return effect(self.source, self.target)


@dataclass(frozen=True)
class Scenario:
    """Several presses at once.

    Parameters
    ----------
    name : str
    presses : tuple of (str, Fraction)
        Each variable or input, with its signed size.

    Examples
    --------
    >>> import loopanalysis as la
    >>> la.parse("Hare *-> Lynx\\npress trapping: -Lynx").scenarios[0]
    Scenario(name='trapping', presses=(('Lynx', Fraction(-1, 1)),))
    """

    name: str
    presses: tuple[tuple[str, Fraction], ...]


@dataclass(frozen=True)
class Observation:
    """The signs of the responses that were seen under a scenario; 0 is no response."""

    scenario: str
    signs: tuple[tuple[str, int], ...]


@dataclass(frozen=True)
class Product:
    """A positive number times the strengths of links, each a (source, target), repeated for a power."""

    coefficient: Fraction
    links: tuple[tuple[str, str], ...] = ()


@dataclass(frozen=True)
class Assumption:
    """What the user knows of the strengths: `left relation right`, with the text as it was written."""

    left: Product
    relation: Literal["<", "<=", "=", ">=", ">"]
    right: Product
    text: str = field(default="", compare=False)
    # The links in the order of the text, which `left` and `right` lose when a divisor changes sides.
    written: tuple[tuple[str, str], ...] = field(default=(), compare=False, repr=False, kw_only=True)


def link_in_words(link: Link) -> str:
    if link.source == link.target:
        return (
            f"{link.source} {'limits' if link.sign == -1 else 'increases' if link.sign else 'acts on'} itself"
        )
    return f"{link.source} {'decreases' if link.sign == -1 else 'increases' if link.sign else 'acts on'} {link.target}"


def link_by_symbol(links: Iterable[Link], symbol: str) -> Link | None:
    return next((link for link in links if link.symbol == symbol), None)


def checked_chance(value: object, owner: object) -> Fraction:
    chance = exact_number(value)
    if chance is None or not 0 <= chance <= 1:
        shown = repr(value) if chance is None else exact_text(chance)
        raise ModelError(f"{owner} has the chance {shown}; a chance is a number from 0 to 1")
    return chance


def check_distribution(value: object, owner: object) -> None:
    if value is not None and not isinstance(value, Distribution):
        raise ModelError(f"{owner} is given {value!r} to draw strengths from, which is not a Distribution")
