"""A document as one HTML file."""

from __future__ import annotations

import base64
import hashlib
from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from html import escape
from itertools import groupby

import jinja2

from loopanalysis._version import __version__
from loopanalysis.drawing.scene import Scene
from loopanalysis.drawing.svg import to_svg
from loopanalysis.model import Model
from loopanalysis.reporting.document import (
    Block,
    Digraph,
    Document,
    Heading,
    Inequality,
    Items,
    Listing,
    Matrix,
    Named,
    Paragraph,
    Table,
    caption_of,
    sentences,
)
from loopanalysis.reporting.figures import scene_of
from loopanalysis.reporting.writers.html import tables
from loopanalysis.reporting.writers.html.explorer import explorer_data
from loopanalysis.reporting.writers.html.text import html
from loopanalysis.reporting.writers.room import FIGURE, too_large
from loopanalysis.reporting.writers.templates import BUILT_IN

_MOST_OVER_DETAIL = 12  # rows or columns of a table that leaves room under it for a cell's detail


def to_html(document: Document) -> str:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(BUILT_IN / "html"),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        # Whatever a template prints is escaped here, unless it is marked `safe`.
        finalize=lambda value: value if hasattr(value, "__html__") else html(value),
    )
    body = _Body(document.summary.model, environment)
    # Several tables in a row that are too large get one note.
    blocks = [text for text, _ in groupby(map(body.block, document.blocks)) if text]
    scripts = ["print.js", *["explorer.js"] * body.explorable]
    script = "".join((BUILT_IN / "html" / name).read_text(encoding="utf-8") for name in scripts)
    return environment.get_template("report.html.j2").render(
        summary=document.summary,
        title=str(document.summary.title),
        version=__version__,
        sections=body.sections,
        explorable=body.explorable,
        body="\n".join(blocks),
        shades=tables.shade_rules(),
        script=script,
        digest=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )


class _Body:
    """Sets the blocks in order, and numbers the sections, tables and figures as it goes."""

    def __init__(self, model: Model, environment: jinja2.Environment) -> None:
        self._model, self._environment, self._counts = model, environment, Counter[str]()
        self.sections: list[str] = []
        self.explorable = False

    def block(self, block: Block) -> str:
        match block:
            case Heading(text, 1):
                self.sections.append(text)
                return f'<h2 id="section-{len(self.sections)}">{html(text)}</h2>'
            case Heading(text, level, detail):
                small = f" <small>{html(detail)}</small>" * bool(detail)
                return f"<h{level + 1}>{html(text)}{small}</h{level + 1}>"
            case Paragraph(text, style):
                return f'<p class="{style}">{html(text)}</p>'
            case Items(items, small):
                return f"<ul{' class=small' * small}>{''.join(f'<li>{html(k)}</li>' for k in items)}</ul>"
            case Listing(lines):
                return "<pre>{}</pre>".format("\n".join(map(escape, lines)))
            case Inequality():
                return self.block(Paragraph(block.text)) if block.lead else ""
            case Table() | Matrix():
                return self._table(block)
        scene = self._digraph if isinstance(block, Digraph) else scene_of(block, self._model, FIGURE)
        if scene is None:
            return self.block(Paragraph("The digraph is left out, since it has no legible drawing."))
        caption = self._caption("Figure", block, scene.remarks)
        return _figure(block, f'<div class="picture">{to_svg(scene)}</div>{caption}')

    @cached_property
    def _digraph(self) -> Scene | None:
        return scene_of(Digraph("", ""), self._model, FIGURE)

    def _table(self, block: Table | Matrix) -> str:
        if note := too_large(block):
            return self.block(Paragraph(note))
        cells = tables.table(block) if isinstance(block, Table) else tables.matrix(block)
        figure = _figure(block, self._caption("Table", block) + cells)
        if isinstance(block, Table) or not block.detail or self.explorable:
            return figure
        self.explorable = True
        return self._environment.get_template("explorer.html.j2").render(
            table=figure,
            digraph=to_svg(self._digraph) if self._digraph else "",
            model=self._model,
            large=max(len(block.rows), len(block.columns)) > _MOST_OVER_DETAIL,
            data=explorer_data(block, self._model),
        )

    def _caption(self, kind: str, block: Named, remarks: Sequence[str] = ()) -> str:
        self._counts[kind] += 1
        text = html(sentences(caption_of(block), *remarks))
        return f"<figcaption><b>{kind}&nbsp;{self._counts[kind]}.</b> {text}</figcaption>"


def _figure(block: Named, content: str) -> str:
    return f'<figure data-name="{escape(block.name)}">{content}</figure>'
