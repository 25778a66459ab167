"""The whole report as one self-contained LaTeX file."""

from __future__ import annotations

import os
import traceback
from importlib import import_module
from pathlib import Path
from typing import Any

import jinja2

from loopanalysis._version import __version__
from loopanalysis.analysis.wording import plural
from loopanalysis.errors import LoopAnalysisError, QueryError
from loopanalysis.reporting.findings import Findings
from loopanalysis.reporting.latex import escaping, methods_view
from loopanalysis.reporting.latex.grids import long_tables
from loopanalysis.reporting.latex.typesetting import Latex, Typesetter
from loopanalysis.reporting.notes import notes
from loopanalysis.reporting.options import module_name
from loopanalysis.reporting.summary import answers


def to_latex(findings: Findings) -> str:
    model, options, setter = findings.model, findings.options, Typesetter(findings.model)
    context = {
        "title": Latex(
            escaping.text(model.title or (Path(model.file).stem if model.file else "Loop analysis"))
        ),
        "model": model,
        "options": options,
        "version": __version__,
        "warning": findings.warning,
        "answers": answers(findings),
        "notes": [*notes(findings), *_font_notes(setter)],
        "sections": section_views(findings, setter),
        "methods": methods_view.view(findings, setter),
    }
    try:
        return environment(setter, options.template_dir).get_template("report.tex.j2").render(context)
    except Exception as error:
        if options.template_dir is None or isinstance(error, LoopAnalysisError):
            raise
        raise QueryError(f"{_template_place(error) or options.template_dir}: {error}") from None


def section_views(findings: Findings, setter: Typesetter) -> dict[str, Any]:
    """What each chosen section's template is given. That is None where a section does not apply."""
    return findings.result(_views)


def _views(findings: Findings) -> dict[str, Any]:
    setter, names = Typesetter(findings.model), map(module_name, findings.options.sections)
    return {name: import_module(f"{__package__}.{name}_view").view(findings, setter) for name in names}


def _template_place(error: Exception) -> str | None:
    """The template and the line at which a user's template failed."""
    if isinstance(error, jinja2.TemplateSyntaxError) and error.filename:
        return f"{error.filename}, line {error.lineno}"
    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename.endswith(".j2")]
    return f"{frames[-1].filename}, line {frames[-1].lineno}" if frames else None


def _font_notes(setter: Typesetter) -> list[str]:
    if not setter.stand_ins:
        return []
    return [
        f"The fonts of pdflatex cannot print {plural(len(setter.stand_ins), 'name')}, so each is shown by its "
        f"number: {', '.join(setter.stand_ins.values())}. --json gives the names."
    ]


def environment(setter: Typesetter, template_dir: str | os.PathLike[str] | None = None) -> jinja2.Environment:
    package = Path(__file__).resolve().parents[2]
    # A wheel holds the templates inside the package, and a checkout beside it.
    folder = package / "templates" if (package / "templates").is_dir() else package.parent / "templates"
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader([folder] if template_dir is None else [Path(template_dir), folder]),
        block_start_string="<%",
        block_end_string="%>",
        variable_start_string="<<",
        variable_end_string=">>",
        comment_start_string="<#",
        comment_end_string="#>",
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        undefined=jinja2.StrictUndefined,
        # Whatever a template prints is escaped, unless a view has marked it as LaTeX.
        finalize=jinja2.pass_context(
            lambda _, value: value if isinstance(value, Latex) else setter.prose(str(value))
        ),
    )
    templates.filters |= {"long_tables": long_tables, "plural": plural, "latex": Latex}
    return templates
