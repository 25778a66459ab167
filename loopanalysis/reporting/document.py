"""A report as data: its summary, and its blocks in order. Nothing here is markup.

Wherever a block holds text, that is a string or a `Span`. A writer decides whatever a page forces.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

from loopanalysis.wording import Span, joined, say, span

if TYPE_CHECKING:
    from loopanalysis.analysis.core.cycles import Cycle
    from loopanalysis.analysis.core.table import Mark
    from loopanalysis.analysis.deciding.grades import Grade
    from loopanalysis.model import Model

Records = Iterable[Sequence[Any]]  # a row of heads, then plain names and exact values, for a data file
Marked = tuple[str, str, "Mark"]  # a row, a column, and the mark on that cell

# Dark is always a proved sign, and light a likely one. A tint only helps the eye to a sign that is printed.
TINT, LIGHT, DARK = 0.2, 0.45, 1.0


def bold(*parts: str) -> Span:
    return span("bold", *parts)


def italic(*parts: str) -> Span:
    return span("italic", *parts)


def code(text: str) -> Span:
    return span("code", text)


def display(formula: str) -> Span:
    """Mathematics on a line of its own."""
    return Span(f" {formula} ", "display", [formula])


def route(names: Iterable[str]) -> Span:
    """The variables of a path or a loop."""
    steps = tuple(names)
    return Span(" → ".join(steps), "route", steps)


def number_of(label: str) -> str | None:
    """That of a variable, from its label."""
    return label.parts[0] if isinstance(label, Span) and label.kind == "label" else None


def sentences(*parts: str | None) -> Span:
    return joined(" ", filter(None, parts))


def left_out(what: str, *parts: str) -> Span:
    return sentences(bold("Left out:"), say(what, *parts))


@dataclass(frozen=True)
class Heading:
    """Level 1 opens a section, and 3 an item within one. `detail` follows in smaller type."""

    text: str
    level: Literal[1, 2, 3] = 1
    detail: str = ""


@dataclass(frozen=True)
class Paragraph:
    text: str
    style: Literal["plain", "ragged", "small", "reference"] = "plain"


@dataclass(frozen=True)
class Items:
    items: Sequence[str]
    small: bool = False


@dataclass(frozen=True)
class Listing:
    """Lines to be typed or saved as they are. `optional` ones may go to the end of the file if they are many."""

    lines: Sequence[str]
    optional: bool = False


@dataclass(frozen=True)
class Inequality:
    """`statements` that must all hold, and the same `solved` for one symbol.

    In a report it follows its `lead`, and without one it is not printed. On its own, as a numbered
    equation, it follows its `caption` and is followed by its `remark`.
    """

    name: str
    caption: str
    statements: Sequence[str]
    solved: Sequence[str] = ()
    lead: str = ""
    solved_lead: str = "that is, when"
    key: str = ""
    remark: str = ""

    @property
    def text(self) -> Span:
        """As a report prints it."""
        said = (self.lead, self.statements), (self.solved_lead, self.solved)
        return span(
            "text", *(say("{}{}", lead, joined("and", map(display, each))) for lead, each in said if each)
        )


@dataclass(frozen=True)
class Cell:
    """`text` is for a table, and `symbol` for a map. `sign` picks the colour, and `shade` says how deep it is."""

    text: str = ""
    symbol: str = ""
    sign: int | None = None
    shade: float = 0
    mark: Mark | None = None
    grade: Grade | None = None
    doubtful: bool = False


@dataclass(frozen=True)
class Table:
    """Its first column names the rows. The columns in `prose` hold words, and the rest numbers."""

    name: str
    caption: str
    heads: Sequence[str]
    rows: Sequence[Sequence[str | Cell]]
    records: Records = ()
    prose: Sequence[int] = ()
    marks: Sequence[Marked] = ()


@dataclass(frozen=True)
class Detail:
    """What stands behind a cell, for a writer whose reader can ask. A path is a sign and the names along it."""

    response: str
    press: str  # as it stands in a sentence
    pressed: Sequence[str]
    paragraphs: Sequence[str]
    paths: Sequence[tuple[int | None, Sequence[str]]] = ()


@dataclass(frozen=True)
class Matrix:
    """A cell for each row and column, at any size: as a table of their texts, or as a map of their symbols."""

    name: str
    caption: str
    rows: Sequence[str]
    columns: Sequence[str]
    cell: Callable[[int, int], Cell]
    records: Records = ()
    as_map: bool = False
    corner: str = "Response"
    across: str = "Press"
    marks: Sequence[Marked] = ()
    detail: Callable[[int, int], Detail] | None = None


@dataclass(frozen=True)
class Axis:
    label: str
    ticks: Sequence[float]  # the first and the last are its ends
    logarithmic: bool = False
    names: Sequence[str] = ()  # of categories: one for each tick, and the ticks are then 0, 1, 2, ...


@dataclass(frozen=True)
class Series:
    """Points (x, y), or (x, y, low, high) with an interval. `notes` label some of them, by their index.

    Marks may be `joined`. Steps hold each y until the next x. An area and bars stand on 0, and bars are grouped.
    """

    label: str
    points: Sequence[Sequence[float]]
    joined: bool = False
    style: Literal["marks", "line", "steps", "area", "bars"] = "marks"
    notes: Mapping[int, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Plot:
    x: Axis
    y: Axis
    series: Sequence[Series]
    title: str = ""


@dataclass(frozen=True)
class Plots:
    """Plots in rows, with one legend. Series of the same label look the same."""

    name: str
    caption: str
    plots: Sequence[Plot]


@dataclass(frozen=True)
class Regions:
    """A plane in even cells, by column from the left and the bottom. Each is the number of one of the `kinds`."""

    name: str
    caption: str
    x: Axis
    y: Axis
    cells: Sequence[Sequence[int]]
    kinds: Sequence[Cell]


@dataclass(frozen=True)
class Digraph:
    """The document's model."""

    name: str
    caption: str


@dataclass(frozen=True)
class CycleGraphs:
    """A small graph on these nodes for each cycle."""

    name: str
    caption: str
    nodes: Sequence[str]
    cycles: Sequence[Cycle]


@dataclass(frozen=True)
class Implications:
    """Each arrow leads from statements that all hold to one that follows."""

    name: str
    caption: str
    arrows: Sequence[tuple[Sequence[Cell], Cell]]


Figure = Plots | Regions | Digraph | CycleGraphs | Implications
Named = Table | Matrix | Inequality | Figure  # each of these is also a file of --tables
Block = Heading | Paragraph | Items | Listing | Named


def caption_of(block: Named) -> str:
    """With the reason for each kind of mark in it."""
    marks = dict.fromkeys(mark for *_, mark in block.marks) if isinstance(block, Table | Matrix) else {}
    return sentences(
        block.caption, *(bold(f"{mark.symbol}: {mark.reason}.") for mark in sorted(marks, key=str))
    )


@dataclass(frozen=True)
class Answer:
    """Answers come in the order of their `rank`. The terminal shows two sentences of each, unless it is `whole`."""

    question: str
    sentences: Sequence[str]  # the most telling first
    rank: int = 3
    whole: bool = False

    @property
    def text(self) -> str:
        return sentences(*self.sentences)


@dataclass(frozen=True)
class Summary:
    """What is said first. `void` is one sentence for each table that leaves the report, if nothing is stable."""

    model: Model
    title: str
    subtitle: str
    warning: str | None
    void: str | None
    answers: Sequence[Answer]
    notes: Sequence[str]
    of_many: bool = False  # no part is about `model` alone


@dataclass(frozen=True)
class Document:
    summary: Summary
    blocks: Sequence[Block]
