"""Finding and filling the templates, the user's own before the built-in ones."""

from __future__ import annotations

import os
import traceback
from pathlib import Path
from typing import Any

import jinja2

from loopanalysis.analysis.core.provisos import with_uncertain_links
from loopanalysis.errors import LoopAnalysisError, QueryError
from loopanalysis.reporting.latex.grids import report_tables
from loopanalysis.reporting.latex.typesetting import Latex, Typesetter
from loopanalysis.wording import plural


class Templates:
    def __init__(self, setter: Typesetter, folder: str | os.PathLike[str] | None) -> None:
        self._folder, self._environment = folder, _environment(setter, folder)

    def render(self, name: str, /, **context: Any) -> str:
        try:
            return self._environment.get_template(name).render(context)
        except Exception as error:
            if self._folder is None or isinstance(error, LoopAnalysisError):
                raise
            raise QueryError(f"{_template_place(error) or self._folder}: {error}") from None


def _template_place(error: Exception) -> str | None:
    """The template and the line at which a user's template failed."""
    if isinstance(error, jinja2.TemplateSyntaxError) and error.filename:
        return f"{error.filename}, line {error.lineno}"
    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename.endswith(".j2")]
    return f"{frames[-1].filename}, line {frames[-1].lineno}" if frames else None


def _environment(setter: Typesetter, template_dir: str | os.PathLike[str] | None) -> jinja2.Environment:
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
    templates.filters |= {"report_tables": report_tables, "plural": plural, "latex": Latex}
    templates.globals |= {
        "uncertain": any(link.uncertain for link in setter.model.all_links),
        "proviso": with_uncertain_links(setter.model),
    }
    return templates
