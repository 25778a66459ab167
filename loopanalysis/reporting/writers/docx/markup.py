"""Word's runs and paragraphs as XML. Word refuses a file whose elements are out of the schema's order."""

from __future__ import annotations

import re
import unicodedata
from html import escape
from typing import NamedTuple

from loopanalysis.drawing.scene import Run
from loopanalysis.reporting.common.maths import breadth

# What XML cannot hold, and what would turn the text after it around.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_LETTER = "[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]"
_LEFTWARDS = re.compile(f"({_LETTER}+(?:[ \u200c]{_LETTER}+)*)")


class Look(NamedTuple):
    """How a run differs from its paragraph's style."""

    bold: bool = False
    italic: bool = False
    rise: int = 0
    code: bool = False
    white: bool = False
    points: float = 0

    @classmethod
    def of(cls, piece: Run, points: float) -> Look:
        return cls(piece.bold, piece.italic, piece.rise, points=points)

    def xml(self, leftwards: bool = False) -> str:
        size = round(2 * self.points)
        found = (
            '<w:rStyle w:val="LoopCode"/>' * self.code
            + "<w:b/><w:bCs/>" * self.bold
            + "<w:i/><w:iCs/>" * self.italic
            + '<w:color w:val="FFFFFF"/>' * self.white
            + f'<w:sz w:val="{size}"/><w:szCs w:val="{size}"/>' * bool(size)
            + f'<w:vertAlign w:val="{"super" if self.rise > 0 else "sub"}script"/>' * bool(self.rise)
            + "<w:rtl/>" * leftwards
        )
        return found and f"<w:rPr>{found}</w:rPr>"


PLAIN = Look()


def printable(text: str) -> str:
    return _UNPRINTABLE.sub(lambda found: " " if found[0] in "\t\n\r" else "\ufffd", text)


def escaped(text: str) -> str:
    return escape(printable(text))


def run(text: str, look: Look = PLAIN) -> str:
    pieces = _LEFTWARDS.split(text)
    if not look.code:
        # Without this mark, two Hebrew or Arabic names would change places across an arrow.
        pieces[2::2] = ["\u200e" + piece for piece in pieces[2::2]]
    return "".join(
        f'<w:r>{look.xml(k % 2 == 1)}<w:t xml:space="preserve">{escaped(piece)}</w:t></w:r>'
        for k, piece in enumerate(pieces)
        if piece
    )


def paragraph(content: str, style: str, keep: bool = False, more: str = "") -> str:
    """`keep` holds it on the page of the next. `more` are properties that the schema puts after that."""
    return f'<w:p><w:pPr><w:pStyle w:val="{style}"/>{"<w:keepNext/>" * keep}{more}</w:pPr>{content}</w:p>'


def field(instruction: str, shown: str) -> str:
    """A number that Word keeps up to date. No text of a user's may come here."""
    begin, separate, end = (
        f'<w:r><w:fldChar w:fldCharType="{kind}"/></w:r>' for kind in ("begin", "separate", "end")
    )
    code = f'<w:r><w:instrText xml:space="preserve"> {instruction} </w:instrText></w:r>'
    return begin + code + separate + run(shown) + end


def twips(millimetres: float) -> int:
    return round(millimetres * 1440 / 25.4)


def length(text: str, points: float) -> float:
    """Roughly how long text is in Times, in millimetres. A Chinese character takes two digits."""

    def doubled(words: str) -> float:
        cyrillic = sum(0.35 for c in words if "Ѐ" <= c <= "ӿ")
        return cyrillic + breadth(
            "".join("00" if unicodedata.east_asian_width(c) in "WF" else c for c in words)
        )

    return breadth(text, doubled) * points * 25.4 / 144
