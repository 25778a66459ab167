"""Tables and matrices as HTML. They scroll, and the page's script splits the wide ones for print."""

from __future__ import annotations

from collections.abc import Iterable
from html import escape

from loopanalysis.drawing.scene import Ink
from loopanalysis.reporting.document import Cell, Matrix, Table, number_of
from loopanalysis.reporting.writers.html.mathml import minus
from loopanalysis.reporting.writers.html.text import html

_MOST_UPRIGHT = 6  # columns whose heads are not turned
_STEPS = 10  # of shade


def table(block: Table) -> str:
    def cell(tag: str, k: int, content: str | Cell) -> str:
        kind = "prose" * (k in block.prose)
        if isinstance(content, Cell):
            return _cell(content, False, kind)
        return f"<{tag}{_classes(kind)}>{html(content)}</{tag}>"

    heads = (cell("th", k, head) for k, head in enumerate(block.heads))
    rows = ((cell("td" if k else "th", k, each) for k, each in enumerate(row)) for row in block.rows)
    return _table("", heads, rows)


def matrix(block: Matrix) -> str:
    width = len(block.columns)
    # A bare word in the corner would be read as the head of the rows.
    sides = {"Columns": block.across, "Rows": block.corner}
    corner = "<br>".join(f"{side}:&nbsp;{html(words)}" for side, words in sides.items() if words)
    # A variable's name may be cut short, since its number leads to its row.
    columns = (
        f"<th><span{_classes('' if number_of(k) else 'whole')}>{html(k)}</span></th>" for k in block.columns
    )
    heads = [f"<td>{corner}</td>", *columns]
    rows = (
        [f"<th>{html(label)}</th>", *(_cell(block.cell(i, j), block.as_map) for j in range(width))]
        for i, label in enumerate(block.rows)
    )
    kind = "matrix" + " map" * block.as_map + " turned" * (width > _MOST_UPRIGHT)
    return _table(f' class="{kind}" style="--columns:{width}"', heads, rows)


def shade_of(cell: Cell) -> str:
    """The class that colours a cell: p for plus or m for minus, and how deep."""
    return f"{'p' if cell.sign == 1 else 'm'}{max(round(_STEPS * cell.shade), 1)}" if cell.shade else ""


def shade_rules() -> str:
    """Behind figures the colours are paler than on a map."""
    rules = []
    for ink in (Ink("plus"), Ink("minus")):
        for step in range(1, _STEPS + 1):
            name, shade = f".{ink.colour[0]}{step}", step / _STEPS
            pale, full = (ink._replace(shade=shade * depth).hex for depth in (0.45, 1))
            white = ";color:#fff" * (shade > 0.6)
            rules.append(f"td{name}{{background:#{pale}}} .map td{name}{{background:#{full}{white}}}")
    return "\n".join(rules)


def _table(attributes: str, heads: Iterable[str], rows: Iterable[Iterable[str]]) -> str:
    body = "\n".join(f"<tr>{''.join(row)}</tr>" for row in rows)
    return (
        f'<div class="scroll"><table{attributes}><thead><tr>{"".join(heads)}</tr></thead>\n'
        f"<tbody>{body}</tbody></table></div>"
    )


def _cell(cell: Cell, as_map: bool, kind: str = "") -> str:
    shade, mark = shade_of(cell), escape(cell.mark.symbol) if cell.mark else ""
    if not as_map:
        return f"<td{_classes(kind, shade)}>{html(cell.text)}{mark and f'<sup>{mark}</sup>'}</td>"
    # On a map, a sign that is in doubt must not pass for a prediction.
    shade = "doubt" if mark or cell.doubtful else shade
    more = f' title="{escape(minus(cell.text))}"' * (cell.text not in ("", cell.symbol) and not mark)
    return f"<td{_classes(shade)}{more}>{mark or escape(minus(cell.symbol))}</td>"


def _classes(*names: str) -> str:
    return f' class="{" ".join(filter(None, names))}"' * any(names)
