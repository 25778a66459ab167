"""The summary and each kind of block, as pieces of a Word document."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import count, groupby

from loopanalysis.model import Model
from loopanalysis.reporting.document import (
    Block,
    Document,
    Figure,
    Heading,
    Inequality,
    Items,
    Listing,
    Matrix,
    Paragraph,
    Summary,
    Table,
    bold,
    caption_of,
    sentences,
)
from loopanalysis.reporting.figures import scene_of
from loopanalysis.reporting.writers.docx.markup import Look, field, paragraph, run
from loopanalysis.reporting.writers.docx.pages import Page, Piece
from loopanalysis.reporting.writers.docx.shapes import drawing
from loopanalysis.reporting.writers.docx.tables import WordTable
from loopanalysis.reporting.writers.docx.text import inline, paragraphs
from loopanalysis.reporting.writers.room import FIGURE, too_large

_STYLES = {"plain": "BodyText", "ragged": "BodyText", "small": "LoopSmall", "reference": "Bibliography"}


def pieces_of(document: Document, page: Page) -> list[Piece]:
    summary, body = document.summary, _Body(document.summary.model, page)
    title = paragraph(run(summary.title), "Title") + paragraph(run(summary.subtitle), "Subtitle")
    warning = paragraphs(summary.warning or "", "LoopWarning", page.room())
    # Several tables in a row that are too large get one note.
    blocks = [piece for piece, _ in groupby(map(body.piece, [*_opening(summary), *document.blocks]))]
    return [Piece(title + warning, leads=True), *(piece for piece in blocks if piece.xml)]


def _opening(summary: Summary) -> Iterator[Block]:
    if summary.answers or summary.notes:
        yield Heading("Summary")
    for answer in summary.answers:
        listed = answer.sentences[1:] if answer.whole else ()
        yield Paragraph(sentences(bold(answer.question), answer.sentences[0] if listed else answer.text))
        yield Items(listed)
    if summary.notes:
        yield from (Paragraph(bold("What was assumed?")), Items(summary.notes))


class _Body:
    """Sets the blocks in order, and numbers the tables, figures and shapes as it goes."""

    def __init__(self, model: Model, page: Page) -> None:
        self._model, self._page, self._room = model, page, page.room()
        self._counts, self._ids = Counter[str](), count(1)

    def piece(self, block: Block) -> Piece:
        match block:
            case Heading(text, level, detail):
                small = run("\u2003") + inline(detail, self._room) if detail else ""
                words = inline(text, self._room, Look(bold=level == 3))
                return Piece(paragraph(words + small, f"Heading{level}"), leads=True)
            case Paragraph(text, style):
                return self._text([text], _STYLES[style])
            case Items(items, small):
                return self._text(items, "LoopSmallBullet" if small else "ListBullet", indent=6)
            case Listing(lines):
                return Piece(
                    "".join(paragraph(run(line, Look(code=True)), "LoopListing") for line in [*lines, ""])
                )
            case Inequality():
                return self._text([block.text] if block.lead else [])
            case Table() | Matrix():
                return self._table(block)
        return self._figure(block)

    def _text(self, texts: Iterable[str], style: str = "BodyText", indent: float = 0) -> Piece:
        return Piece("".join(paragraphs(text, style, self._room - indent) for text in texts))

    def _table(self, block: Table | Matrix) -> Piece:
        if note := too_large(block):
            return self._text([note])
        table = WordTable(block, self._page)
        caption = self._caption("Table", caption_of(block))
        continued = run("Table ") + field(r"SEQ Table \c", str(self._counts["Table"])) + run(", continued.")
        panels = (
            paragraph(continued if k else caption, "Caption", keep=True) + panel + paragraph("", "LoopGap")
            for k, panel in enumerate(table.panels())
        )
        return Piece("".join(panels), table.turned)

    def _figure(self, block: Figure) -> Piece:
        if (scene := scene_of(block, self._model, FIGURE)) is None:
            return self._text(["The digraph is left out, since no legible drawing of it fits on a page."])
        caption = self._caption("Figure", sentences(caption_of(block), *scene.remarks))
        picture = paragraph(drawing(scene, block.caption, self._ids), "LoopFigure")
        return Piece(picture + paragraph(caption, "Caption"), turned=False)

    def _caption(self, kind: str, text: str) -> str:
        self._counts[kind] += 1
        number = field(rf"SEQ {kind} \* ARABIC", str(self._counts[kind]))
        return run(f"{kind} ") + number + run(". ") + inline(text, self._room)
