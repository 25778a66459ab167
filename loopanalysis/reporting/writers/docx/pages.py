"""The size of the page, and where it turns."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from loopanalysis.reporting.writers.docx.markup import paragraph, twips

_MARGIN = 20.0  # mm
_MOST_BETWEEN = 6  # blocks of text between two wide tables, for which the page does not turn back


class Page(NamedTuple):
    """The paper, upright, in millimetres."""

    short: float
    long: float

    def room(self, turned: bool = False) -> float:
        return (self.long if turned else self.short) - 2 * _MARGIN

    def section(self, turned: bool, footer: str) -> str:
        wide, tall = map(twips, reversed(self) if turned else self)
        margins = "".join(f' w:{side}="{twips(_MARGIN)}"' for side in ("top", "right", "bottom", "left"))
        return (
            f'<w:sectPr><w:footerReference w:type="default" r:id="{footer}"/>'
            f'<w:pgSz w:w="{wide}" w:h="{tall}" w:orient="{"landscape" if turned else "portrait"}"/>'
            f'<w:pgMar{margins} w:header="567" w:footer="567" w:gutter="0"/></w:sectPr>'
        )


PAGES = {"a4": Page(210, 297), "letter": Page(215.9, 279.4)}


class Piece(NamedTuple):
    """A block as XML. `turned` is None for text, which can stand on either page. A heading `leads`."""

    xml: str
    turned: bool | None = None
    leads: bool = False


def in_sections(pieces: Sequence[Piece], page: Page, footer: str) -> Iterator[str]:
    """The body of the document. Word describes each section at its end."""
    turned = [bool(piece.turned) for piece in pieces]
    fixed = [k for k, piece in enumerate(pieces) if piece.turned is not None]
    for before, k in zip([-1, *fixed], fixed, strict=False):
        if not turned[k]:
            continue
        start = k
        if before >= 0 and turned[before] and k - before - 1 <= _MOST_BETWEEN:
            start = before
        # A heading goes with its table, and so does a paragraph between them.
        elif k - 2 > before and pieces[k - 2].leads:
            start = k - 2
        while start and pieces[start - 1].leads:
            start -= 1
        turned[start:k] = [True] * (k - start)
    section = ""
    for way, group in groupby(zip(turned, pieces, strict=True), key=lambda pair: pair[0]):
        yield section and paragraph("", "LoopGap", more=section)
        yield from (piece.xml for _, piece in group)
        section = page.section(way, footer)
    yield section
