"""Names, sentences and numbers as LaTeX. Anything that is not marked `Latex` is escaped on its way out."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from loopanalysis.analysis.core.symbols import Symbols
from loopanalysis.analysis.stability.criteria import Criterion
from loopanalysis.model import Link, Model
from loopanalysis.reporting.latex import escaping
from loopanalysis.wording import count_text

_ARROW = r"~$\to$ "
_CRITERION = re.compile(r"(?<!\w)(w?)([FΔ])_(\d+)\b")
_SYMBOL = re.compile(r"(?<!\w)([abcd]_\{\d+,\d+\})")
_SMALL_NUMBER = re.compile(r"(?<=\()(\d(?:\.\d+)?e-\d+)(?=\))")
_FLAG = re.compile(r"(?<![\w-])(--[a-z][a-z-]*)")


class Latex(str):
    """Text that is LaTeX already."""

    __slots__ = ()


class Page(NamedTuple):
    """The room for one table or figure, in millimetres, without its caption."""

    width: float
    height: float


REPORT_PAGE = Page(170, 190)
ARTICLE_PAGE = Page(121, 160)  # LaTeX's article at its narrowest


class Typesetter:
    """Sets the text of one model."""

    def __init__(self, model: Model, page: Page = REPORT_PAGE) -> None:
        self.model, self.page = model, page
        self.symbols = Symbols(model)
        self._numbers = {name: number for number, name in enumerate(model.variables, 1)}
        self._generators = {link: k for k, link in enumerate(model.all_links)}
        printed = zip(model.variables, escaping.printed_names(model), strict=True)
        self.stand_ins = {name: shown for name, shown in printed if shown != name}
        # Our sentences hold names, so these are found first and nothing in them is read as notation.
        special = [
            name
            for name in model.nodes
            if name in self.stand_ins or _CRITERION.search(name) or _SYMBOL.search(name) or "--" in name
        ]
        self._special = re.compile(
            f"({'|'.join(map(re.escape, sorted(special, key=len, reverse=True))) or '(?!)'})"
        )

    def name(self, name: str) -> Latex:
        return Latex(escaping.text(self.stand_ins.get(name, name)))

    def phrase(self, name: str) -> Latex:
        """A name as it stands in a sentence, where a bare number would not read as one."""
        return Latex(f"variable~{name}") if name.isascii() and name.isdecimal() else self.name(name)

    def route(self, names: Iterable[str]) -> Latex:
        return Latex(_ARROW.join(map(self.name, names)))

    def on(self, source: str, target: str) -> Latex:
        """The two ends of a link."""
        return Latex(f"{self.name(source)} on {'itself' if source == target else self.name(target)}")

    def key(self, numbers: Collection[int]) -> Latex:
        """The names behind these subscripts, where they are more than the number."""
        named = (
            (k, name) for k, name in enumerate(self.model.variables, 1) if k in numbers and name != str(k)
        )
        return Latex(", ".join(f"{k}~{self.name(name)}" for k, name in named))

    def label(self, name: str) -> Latex:
        """A name after its number, as at the head of a row."""
        number = self._numbers.get(name)
        plain = number is None or name == str(number) or name in self.stand_ins
        return self.name(name) if plain else Latex(rf"{number}\enspace {self.name(name)}")

    def number(self, name: str) -> str:
        """A variable's number, or the name of an input or output, for mathematics."""
        return str(self._numbers.get(name) or rf"\text{{{self.name(name)}}}")

    def prose(self, sentence: str) -> Latex:
        """One of our sentences, with its criteria and symbols as mathematics and its flags in typewriter type."""
        parts = self._special.split(sentence)
        return Latex("".join(self.name(part) if k % 2 else _notation(part) for k, part in enumerate(parts)))

    @cached_property
    def symbol_texts(self) -> list[str]:
        """Each link's symbol for math mode, by generator."""
        own = [link.symbol for link in self.model.all_links if link.symbol]
        return [escaping.symbol(name, own) if name in own else name for name in self.symbols.names]

    def generators(self, links: Iterable[Link]) -> list[int]:
        return [self._generators[link] for link in links]


def _notation(text: str) -> str:
    pieces = []
    for k, part in enumerate(_FLAG.split(text)):
        if k % 2:
            pieces.append(rf"\laflag{{{part[2:]}}}")
            continue
        plain, *rest = _CRITERION.split(part)
        pieces.append(_with_symbols(plain))
        for weighted, letter, index, after in zip(*[iter(rest)] * 4, strict=True):
            pieces.append(f"${weighted}{criterion(f'{letter}_{index}')}${_with_symbols(after)}")
    return "".join(pieces)


def _with_symbols(text: str) -> str:
    return "".join(f"${part}$" if k % 2 else _plain_words(part) for k, part in enumerate(_SYMBOL.split(text)))


def _plain_words(text: str) -> str:
    parts = _SMALL_NUMBER.split(text)
    return "".join(
        number(part) if k % 2 else _ARROW.join(map(escaping.text, part.split(" → ")))
        for k, part in enumerate(parts)
    )


def goal(item: Criterion) -> Latex:
    """What stability asks of a criterion, for math mode."""
    return Latex(f"{criterion(item.name)} {'>' if item.wanted_sign > 0 else '<'} 0")


def criterion(name: str) -> str:
    """F_3 or Δ_3, for math mode."""
    letter, index = name.split("_")
    return ("F" if letter == "F" else r"\Delta") + f"_{{{index}}}"


def number(text: str) -> Latex:
    """A number that Python has formatted, with a true minus sign and a power of ten."""
    text = re.sub(r"e\+?(-?)0*(\d+)$", r"{\\times}10^{\1\2}", text).replace(",", "{,}")
    return Latex("$" + re.sub("([<>?])", r"{\1}", text).replace("%", r"\%") + "$")


def count(value: int | Fraction | None, digits: int = 9, figures: int = 3) -> Latex:
    """A count in full, or rounded where it has more digits than that."""
    return number(count_text(value, digits, figures))
