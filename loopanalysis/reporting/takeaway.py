"""Each table, inequality and figure of a report as files of its own, for a manuscript."""

from __future__ import annotations

import dataclasses
import re
from collections.abc import Iterator, Sequence
from fractions import Fraction
from pathlib import Path
from typing import Any

from loopanalysis.formats.common.spreadsheets import csv_bytes
from loopanalysis.reporting.cells import plain_number
from loopanalysis.reporting.figure_files import split_figures
from loopanalysis.reporting.findings import Findings
from loopanalysis.reporting.latex.document import font_notes, report_views, section_views
from loopanalysis.reporting.latex.figures import Figure
from loopanalysis.reporting.latex.grids import Grid, article_tables, length
from loopanalysis.reporting.latex.maths import Stated
from loopanalysis.reporting.latex.templates import Templates
from loopanalysis.reporting.latex.typesetting import ARTICLE_PAGE, Latex, Typesetter
from loopanalysis.reporting.notes import notes
from loopanalysis.reporting.ownership import marked
from loopanalysis.reporting.tex import build_pdf
from loopanalysis.wording import some_of

Item = Grid | Figure | Stated

_COLUMN = 80.0  # mm, in a two-column article
_MOST_IN_A_FLOAT = 1000  # digits' widths: about 30 lines of a column


def table_files(findings: Findings) -> dict[str, bytes]:
    """By file name. Fragments are laid out for an article, and PDF and SVG figures are those of the report."""
    setter = Typesetter(findings.model, ARTICLE_PAGE)
    templates = Templates(setter, findings.options.template_dir)
    items = _by_name(findings.result(report_views))
    texts = {
        "preamble.tex": templates.render("fragments/preamble.tex.j2"),
        "notes.txt": "".join(
            f"{note}\n" for note in [findings.warning, *notes(findings), *font_notes(setter)] if note
        ),
    }
    # A digraph that has no legible drawing on the narrower page keeps the report's, and is scaled to fit.
    for name, item in (items | _by_name(section_views(findings, setter))).items():
        texts[f"{name}.tex"] = _fragment(templates, setter, name, item, findings.void or "")
    files = {name: text.encode() for name, text in texts.items()}
    # Unmarked, it would make a folder that has lost its manifest pass for one of version 0.1.0.
    files["preamble.tex"] = marked(files["preamble.tex"])
    for name, item in items.items():
        if not isinstance(item, Stated) and item.data:
            files[f"{name}.csv"] = csv_bytes(map(_numbers, item.data))
        if not isinstance(item, Stated) and item.marks:
            files[f"{name}-marks.csv"] = csv_bytes(item.marks)
    if figures := {name: item for name, item in items.items() if isinstance(item, Figure)}:
        pages = build_pdf(templates.render("fragments/pages.tex.j2", figures=figures.values())).pdf
        for name, (pdf, svg) in zip(figures, split_figures(pages), strict=True):
            files |= {f"{name}.pdf": pdf, f"{name}.svg": svg}
    return files


def left_over(earlier: Sequence[Path]) -> str | None:
    """A warning of the fragments among these files of earlier runs, since a paper may still read them."""
    older = [path.stem for path in earlier if path.suffix == ".tex"]
    if not older:
        return None
    return (
        f"{earlier[0].parent} still holds {some_of(older)} from an earlier run, which may not fit this model."
    )


def _by_name(views: dict[str, Any]) -> dict[str, Item]:
    named: dict[str, Item] = {}
    for item in _items(list(views.values())):
        name, copies = item.name, 1
        while name in named:
            name = f"{item.name}-no{(copies := copies + 1)}"
        named[name] = item
    return named


def _items(view: Any) -> Iterator[Item]:
    if isinstance(view, Item):
        yield view
    elif isinstance(view, list | tuple):
        yield from (item for part in view for item in _items(part))
    elif dataclasses.is_dataclass(view) and type(view).__module__.startswith(f"{__package__}.latex."):
        yield from _items([getattr(view, field.name) for field in dataclasses.fields(view)])


def _fragment(templates: Templates, setter: Typesetter, name: str, item: Item, warning: str) -> str:
    context = {"name": Latex(name), "warning": warning, "key": _key(setter, item)}
    if isinstance(item, Grid):
        parts = list(article_tables(item))
        wide = any(part.width > _COLUMN for part in parts)
        return templates.render("fragments/table.tex.j2", table=item, parts=parts, wide=wide, **context)
    if isinstance(item, Figure):
        return templates.render("fragments/figure.tex.j2", figure=item, **context)
    short = sum(map(length, (*item.statements, *item.solved))) <= _MOST_IN_A_FLOAT
    return templates.render("fragments/inequality.tex.j2", inequality=item, short=short, **context)


def _key(setter: Typesetter, item: Item) -> Latex:
    """The names behind the subscripts of an inequality, which has left the report's key behind."""
    text = " ".join(item.statements) if isinstance(item, Stated) else ""
    return setter.key({int(k) for pair in re.findall(r"a_\{(\d+),(\d+)\}", text) for k in pair})


def _numbers(row: Sequence[Any]) -> list[Any]:
    """A spreadsheet would read 1/3 as a date, and a share would print its interval."""
    return [
        plain_number(c) if isinstance(c, Fraction) else float(c) if isinstance(c, float) else c for c in row
    ]
