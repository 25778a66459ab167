"""A document as one self-contained LaTeX file."""

from __future__ import annotations

from itertools import groupby

from loopanalysis._version import __version__
from loopanalysis.reporting.document import (
    Block,
    Document,
    Heading,
    Inequality,
    Items,
    Listing,
    Matrix,
    Paragraph,
    Table,
    caption_of,
    left_out,
)
from loopanalysis.reporting.options import Options
from loopanalysis.reporting.writers.latex import escaping
from loopanalysis.reporting.writers.latex.pictures import is_too_large, picture
from loopanalysis.reporting.writers.latex.tables import report_parts
from loopanalysis.reporting.writers.latex.templates import Templates
from loopanalysis.reporting.writers.latex.typesetting import Latex, Typesetter
from loopanalysis.wording import plural, say

_MOST_LISTED_LINES = 70


def to_latex(document: Document, options: Options) -> str:
    summary, setter = document.summary, Typesetter(document.summary.model)
    templates = Templates(setter, options.template_dir)
    # Several tables in a row that are too large get one note.
    body = [
        text for text, _ in groupby(_block(templates, setter, block) for block in document.blocks) if text
    ]
    return templates.render(
        "report.tex.j2",
        title=Latex(escaping.text(summary.title)),
        subtitle=summary.subtitle,
        model=summary.model,
        options=options,
        version=__version__,
        warning=summary.warning,
        answers=summary.answers,
        notes=[*summary.notes, *font_notes(setter)],
        body=Latex("".join(body)),
    )


def font_notes(setter: Typesetter) -> list[str]:
    if not setter.stand_ins:
        return []
    return [
        say(
            f"The fonts of pdflatex cannot print {plural(len(setter.stand_ins), 'name')}, so each is shown by its "
            f"number: {', '.join(setter.stand_ins.values())}. Word, HTML, CSV and --json give the names."
        )
    ]


def _block(templates: Templates, setter: Typesetter, block: Block) -> str:
    if isinstance(block, Heading | Paragraph | Items | Inequality):
        return templates.render(f"blocks/{type(block).__name__.lower()}.tex.j2", block=block)
    if isinstance(block, Listing):
        printed = not block.optional or (
            len(block.lines) <= _MOST_LISTED_LINES and all(map(escaping.printable, block.lines))
        )
        lines = [
            Latex(escaping.text(line)) for line in block.lines if line and not line.startswith("position:")
        ]
        hidden = [] if printed or "\\" in "".join(block.lines) else list(map(Latex, block.lines))
        return templates.render(
            "blocks/listing.tex.j2", block=block, lines=lines if printed else [], comments=hidden
        )
    if is_too_large(setter, block):
        note = left_out("the tables that are too large to print. --json and --tables give them in full.")
        return _block(templates, setter, Paragraph(note))
    if isinstance(block, Table) or (isinstance(block, Matrix) and not block.as_map):
        parts = report_parts(setter, block)
        return templates.render(
            "blocks/table.tex.j2", name=Latex(block.name), caption=caption_of(block), parts=parts
        )
    if figure := picture(setter, block):
        return templates.render("blocks/figure.tex.j2", figure=figure)
    return _block(
        templates,
        setter,
        Paragraph("The digraph is left out, since no legible drawing of it fits on a page."),
    )
