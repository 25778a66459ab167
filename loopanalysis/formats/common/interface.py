"""What a format gives to the registry, what its reader is given, and how its writer tells of losses."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import PurePath

from loopanalysis.formats.common.builder import ModelBuilder
from loopanalysis.formats.common.decoding import decode
from loopanalysis.model import Model, Orientation
from loopanalysis.syntax.cleaning import clean_text

# The contents of a file, and a sentence for each kind of thing that it does not hold.
Written = tuple[bytes, list[str]]

_JSON = re.compile(rb"""\{\s*+["}]|\[\s*+\{""")
_XML = re.compile(rb"<[?!A-Za-z]")
_XML_COMMENT = re.compile(rb"<!--.*?(?:-->|\Z)", re.DOTALL)
_XML_ROOT = re.compile(rb"<(?:[\w.-]++:)?([A-Za-z][\w.-]*+)")

# Each key is a field of Model, or after "link." one of Link. "inputs" stands for the outputs too.
PARTS = {
    "title": "the title",
    "equations": "the equations, their parameters and their equilibrium",
    "inputs": "the inputs, the outputs and their links",
    "scenarios": "the presses",
    "observations": "the observations",
    "assumptions": "the assumptions",
    "positions": "the positions",
    "link.strength": "the strengths",
    "link.symbol": "the symbols",
    "link.uncertain": "the marks on uncertain links",
    "link.paired": "the ties between the two heads of a line",
    "link.group": "the groups of uncertain links",
    "link.chance": "the chances of single links",
    "link.distribution": "the distributions of single links",
    "chance": "the chance for all uncertain links",
    "distribution": "the distribution for all links",
    "self_distribution": "the distribution for self-effects",
}


@dataclass
class Source:
    """A file's bytes, no longer gzipped, with the user's options and a builder for what is found."""

    data: bytes
    builder: ModelBuilder = field(default_factory=ModelBuilder)
    orientation: Orientation | None = None
    sheet: str | int | None = None
    given_text: str | None = None  # what `parse` was given, where there is no file

    @cached_property
    def text(self) -> str:
        """The contents as clean text. A binary file raises ModelError."""
        notices = self.builder.notices
        return clean_text(decode(self.data, notices) if self.given_text is None else self.given_text, notices)

    @cached_property
    def markup(self) -> bytes:
        """The bytes to look for a mark in. Without their zeros, UTF-16 and UTF-32 spell it as ASCII does."""
        return self.data.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")

    @property
    def suffix(self) -> str:
        """The file's extension in lower case, under any .gz."""
        return PurePath((self.builder.file or "").lower().removesuffix(".gz")).suffix

    @property
    def is_json(self) -> bool:
        return bool(_JSON.match(self.markup))

    @cached_property
    def xml_root(self) -> str:
        """The first tag, without its namespace; empty if the file is not XML."""
        root = _XML_ROOT.search(_XML_COMMENT.sub(b"", self.markup)) if _XML.match(self.markup) else None
        return root[1].decode() if root else ""


@dataclass(frozen=True)
class Writer:
    """One choice of `--format`, which its `extensions` pick too. `write` is told the file's extension."""

    name: str
    write: Callable[[Model, str], Written]
    keeps: tuple[str, ...]  # among PARTS
    extensions: tuple[str, ...] = ()
    description: str = ""
    keeps_unknown_signs: bool = True


@dataclass(frozen=True)
class Format:
    """A reader and its writers.

    `recognises` looks for a sure mark in the bytes. Plain text has none, so its formats leave that out,
    and their `read` returns None for text of another kind. A file of JSON or XML whose mark is damaged
    goes to the format with its `extension`. `options` are those of `load` that a marked format uses.
    """

    read: Callable[[Source], Model | None]
    recognises: Callable[[Source], bool] | None = None
    extension: str | None = None
    options: tuple[str, ...] = ()
    writers: tuple[Writer, ...] = ()


def losses(model: Model, holder: str, keeps: Collection[str]) -> list[str]:
    """A sentence for each part that the model has, but those that the format `keeps`.

    Formats list what they keep, so a part that is added to the model is reported until they keep it.
    """
    return [
        f"{holder} leaves out {PARTS[part]}." for part in PARTS if part not in keeps and _has(model, part)
    ]


def _has(model: Model, part: str) -> bool:
    of_links, _, name = part.rpartition(".")
    values = [getattr(owner, name) for owner in (model.all_links if of_links else [model])]
    if name == "chance":  # 0 is a chance too
        return any(value is not None for value in values)
    return any(values) or (name == "inputs" and bool(model.outputs))
