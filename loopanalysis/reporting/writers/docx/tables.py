"""Tables and matrices as Word's tables. A map is a table too, of small cells."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from loopanalysis.drawing.scene import Ink
from loopanalysis.reporting.common.maths import number
from loopanalysis.reporting.document import Cell, Matrix, Table, italic, number_of
from loopanalysis.reporting.writers.docx.columns import MAP, TABLE, fit
from loopanalysis.reporting.writers.docx.markup import Look, paragraph, run, twips
from loopanalysis.reporting.writers.docx.pages import Page
from loopanalysis.reporting.writers.docx.text import extent, inline
from loopanalysis.wording import joined, span

_DEEPEST = 0.45  # of a colour, behind figures
_MOST_NAMED_COLUMNS = 20  # past this, a variable's number heads its column
_SHORT = 22  # lines; a table of no more stays on one page
_RULED = 5  # a map has a rule after this many rows and columns
_RULE = '<w:{} w:val="single" w:sz="{}" w:space="0" w:color="{}"/>'


class _Shown(NamedTuple):
    text: str
    fill: str = ""
    white: bool = False


class WordTable:
    def __init__(self, block: Table | Matrix, page: Page) -> None:
        self._is_map = isinstance(block, Matrix) and block.as_map
        self._type = MAP if self._is_map else TABLE
        self._prose = {0, *(block.prose if isinstance(block, Table) else ())}
        rows = [block.heads, *block.rows] if isinstance(block, Table) else _rows(block)
        self._rows = [[self._shown(cell) for cell in row] for row in rows]
        texts = [[cell.text for cell in row] for row in self._rows]
        self._fit = fit(texts, self._prose, self._type, self._prose == {0}, page)
        self.turned, widths = self._fit.turned, self._fit.panels[0].items()
        lines = (
            max(math.ceil(extent(row[k], self._type.points) / wide) for k, wide in widths) for row in texts
        )
        self._is_short = sum(lines) <= _SHORT

    def panels(self) -> Iterator[str]:
        # Rules and margins are the table's own, so that they survive a paste into a manuscript.
        rules = _RULE.format("top", 8, "000000") + _RULE.format("bottom", 8, "000000")
        margins = "".join(
            f'<w:{side} w:w="{twips(self._type.padding)}" w:type="dxa"/>' for side in ("left", "right")
        )
        for widths in self._fit.panels:
            grid = [twips(width) for width in widths.values()]
            yield (
                f'<w:tbl><w:tblPr><w:tblW w:w="{sum(grid)}" w:type="dxa"/><w:tblBorders>{rules}</w:tblBorders>'
                f'<w:tblLayout w:type="fixed"/><w:tblCellMar>{margins}</w:tblCellMar></w:tblPr><w:tblGrid>'
                + "".join(f'<w:gridCol w:w="{width}"/>' for width in grid)
                + "</w:tblGrid>"
                + "".join(self._row(i, widths) for i in range(len(self._rows)))
                + "</w:tbl>"
            )

    def _shown(self, cell: str | Cell) -> _Shown:
        if not isinstance(cell, Cell):
            return _Shown(cell)
        ink = Ink("plus" if cell.sign == 1 else "minus", cell.shade * (1 if self._is_map else _DEEPEST))
        fill = ink.hex if cell.shade else ""
        if not self._is_map:
            return _Shown(
                span("text", cell.text, span("footnote", cell.mark.symbol if cell.mark else "")), fill
            )
        # On a map, a sign that is in doubt must not pass for a prediction.
        if cell.mark or cell.doubtful:
            return _Shown(number(cell.mark.symbol if cell.mark else cell.symbol), Ink(shade=0.12).hex)
        return _Shown(number(cell.symbol), fill, cell.shade > 0.6)

    def _row(self, i: int, widths: dict[int, float]) -> str:
        height = f'<w:trHeight w:val="{twips(self._fit.head_height)}"/>' * bool(self._fit.head_height)
        # Word cuts off a row that may not split and is taller than the page.
        whole = "<w:cantSplit/>" * (sum(len(self._rows[i][k].text) for k in widths) < 600)
        cells = "".join(self._cell(i, k, width) for k, width in widths.items())
        return f"<w:tr><w:trPr>{whole}{f'{height}<w:tblHeader/>' * (i == 0)}</w:trPr>{cells}</w:tr>"

    def _cell(self, i: int, k: int, width: float) -> str:
        (text, fill, white), last = self._rows[i][k], len(self._rows) - 1
        sideways = bool(i == 0 and k and self._fit.head_height)
        rules = ""
        if i == 0:
            rules = _RULE.format("bottom", 4, "000000")
        elif i < last and (i % _RULED == 0 if self._is_map else len(self._prose) > 1):
            rules = _RULE.format("bottom", 2, "BBBBBB")
        rules += _RULE.format("right", 2, "BBBBBB") * (self._is_map and k % _RULED == 0)
        level = "center" if sideways or (i and self._is_map) else "top" if i else "bottom"
        properties = (
            f'<w:tcW w:w="{twips(width)}" w:type="dxa"/>'
            + f"<w:tcBorders>{rules}</w:tcBorders>" * bool(rules)
            + f'<w:shd w:val="clear" w:color="auto" w:fill="{fill}"/>' * bool(fill)
            + '<w:textDirection w:val="btLr"/>' * sideways
            + f'<w:vAlign w:val="{level}"/>'
        )
        room = self._fit.head_height if sideways else width - 2 * self._type.padding
        content = inline(text, room, Look(white=white))
        # Word would centre an equation that is alone in its paragraph.
        content += run(" ") * content.endswith("</m:oMath>")
        side = "left" if sideways or k in self._prose else "center" if self._is_map else "right"
        more = (
            '<w:spacing w:before="0" w:after="0"/><w:ind w:left="40"/>' * sideways + f'<w:jc w:val="{side}"/>'
        )
        keep = i < last and (self._is_short or i < 2 or i == last - 1)
        return f"<w:tc><w:tcPr>{properties}</w:tcPr>{paragraph(content, self._type.style, keep, more)}</w:tc>"


def _rows(matrix: Matrix) -> list[Sequence[str | Cell]]:
    heads = matrix.columns
    if len(heads) > _MOST_NAMED_COLUMNS:
        heads = [number_of(head) or head for head in heads]
    corner = italic(joined(" \\ ", filter(None, (matrix.corner, matrix.across))))
    rows: list[Sequence[str | Cell]] = [[corner, *heads]]
    for i, label in enumerate(matrix.rows):
        rows.append([label, *(matrix.cell(i, j) for j in range(len(heads)))])
    return rows
