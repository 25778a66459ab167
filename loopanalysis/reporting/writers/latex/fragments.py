"""Each table, inequality and figure as LaTeX of its own, laid out for an article; and figures as PDF, SVG and PNG."""

from __future__ import annotations

from collections.abc import Mapping
from types import SimpleNamespace

from loopanalysis.reporting.document import Inequality, Matrix, Named, Summary, Table, caption_of
from loopanalysis.reporting.files.ownership import marked
from loopanalysis.reporting.options import Options
from loopanalysis.reporting.writers.latex.figure_files import split_figures, to_png
from loopanalysis.reporting.writers.latex.pictures import Picture, is_too_large, picture
from loopanalysis.reporting.writers.latex.report import font_notes
from loopanalysis.reporting.writers.latex.tables import article_parts
from loopanalysis.reporting.writers.latex.templates import Templates
from loopanalysis.reporting.writers.latex.tex import build_pdf
from loopanalysis.reporting.writers.latex.typesetting import ARTICLE_PAGE, Latex, Typesetter
from loopanalysis.wording import say

_COLUMN = 80.0  # mm, in a two-column article
_WIDEST_COLUMN = 100.0  # mm; a narrower text is taken to be one of two columns
_MOST_MEASURED = 1000  # digits' widths; TeX cannot measure a much longer line


def fragment_files(summary: Summary, blocks: Mapping[str, Named], options: Options) -> dict[str, bytes]:
    """By file name. Unless a width is given, figures in files of their own are those of the report."""
    width, prefix = options.text_width_mm, options.label_prefix
    prefix += "-" * prefix[-1:].isalnum()
    setter = Typesetter(summary.model, ARTICLE_PAGE._replace(width=width or ARTICLE_PAGE.width))
    wider = Typesetter(summary.model)
    templates = Templates(setter, options.template_dir)
    texts: dict[str, str] = {"preamble.tex": templates.render("fragments/preamble.tex.j2")}
    figures: dict[str, Picture] = {}
    too_large = [name for name, block in blocks.items() if is_too_large(setter, block)]
    for name, block in blocks.items():
        context = {"name": Latex(prefix + name), "warning": summary.void or ""}
        if name in too_large:
            continue
        if isinstance(block, Inequality):
            short = sum(map(setter.breadth, (*block.statements, *block.solved))) <= _MOST_MEASURED
            text = templates.render(
                "fragments/inequality.tex.j2", inequality=block, key=block.key, short=short, **context
            )
        elif isinstance(block, Table) or (isinstance(block, Matrix) and not block.as_map):
            parts, table = (
                list(article_parts(setter, block)),
                SimpleNamespace(name=name, caption=caption_of(block)),
            )
            wide = setter.page.width > _WIDEST_COLUMN and any(part.width > _COLUMN for part in parts)
            text = templates.render("fragments/table.tex.j2", table=table, parts=parts, wide=wide, **context)
        elif full := picture(wider, block):
            # A digraph that has no legible drawing on the narrower page keeps the report's, and is scaled to fit.
            fitted = picture(setter, block) or full
            figures[name] = fitted if width else full
            text = templates.render("fragments/figure.tex.j2", figure=fitted, **context)
        else:
            continue
        texts[f"{name}.tex"] = text
    notes = [summary.warning, *summary.notes, *font_notes(setter)]
    notes += [
        say("Key to the figure {}: {}", name, figure.key) for name, figure in figures.items() if figure.key
    ]
    if too_large:
        notes.append(say("These are too large for a page, and come as CSV alone: {}.", ", ".join(too_large)))
    files = {name: text.encode() for name, text in texts.items()}
    files["notes.txt"] = "".join(f"{note}\n" for note in notes if note).encode()
    # Unmarked, it would make a folder that has lost its manifest pass for one of version 0.1.0.
    files["preamble.tex"] = marked(files["preamble.tex"])
    if figures:
        pages = build_pdf(templates.render("fragments/pages.tex.j2", figures=figures.values())).pdf
        for name, (pdf, svg) in zip(figures, split_figures(pages), strict=True):
            files |= {f"{name}.pdf": pdf, f"{name}.svg": svg, f"{name}.png": to_png(pdf)}
    return files
