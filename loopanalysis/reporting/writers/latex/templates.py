"""Finding and filling the templates, the user's own before the built-in ones."""

from __future__ import annotations

import os
import traceback
from contextlib import suppress
from pathlib import Path
from typing import Any

import jinja2
import jinja2.meta

from loopanalysis.errors import LoopAnalysisError, QueryError
from loopanalysis.reporting.writers.latex.typesetting import Latex, Typesetter
from loopanalysis.reporting.writers.templates import BUILT_IN
from loopanalysis.wording import plural, some_of

# Version 0.1.0 had a template for each section. These are its files and its values that are gone.
_RETIRED = frozenset(
    f"{name}.tex.j2"
    for name in [
        "blocks",
        "comparison",
        "conditions",
        "effects",
        "input_output",
        "leave_one_out",
        "life_expectancy",
        "loops",
        "measure",
        "methods",
        "model",
        "net_effects",
        "predictions",
        "reliability",
        "scenarios",
        "sensitivity",
        "simulation",
        "stability",
        "structure",
    ]
) | {"sections", "section", "methods"}


class Templates:
    def __init__(self, setter: Typesetter, folder: str | os.PathLike[str] | None) -> None:
        self._folder = folder
        self._environment = jinja2.Environment(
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
            # Whatever a template prints is escaped, unless it is marked as LaTeX.
            finalize=jinja2.pass_context(
                lambda _, value: setter(value if isinstance(value, str) else str(value))
            ),
        )
        self._environment.filters |= {"plural": plural, "latex": Latex, "maths": setter.maths}
        own = jinja2.FileSystemLoader([] if folder is None else Path(folder))
        self.outdated = [name for name in _names(folder) if self._is_outdated(own, name)]
        fitting = jinja2.FunctionLoader(lambda name: self._own(own, name))
        self._environment.loader = jinja2.ChoiceLoader([fitting, jinja2.FileSystemLoader(BUILT_IN)])

    @property
    def notice(self) -> str | None:
        if not self.outdated:
            return None
        return (
            f"These templates in {self._folder} no longer fit, so the built-in ones were used: "
            f"{some_of(self.outdated, len(self.outdated))}."
        )

    def render(self, name: str, /, **context: Any) -> Latex:
        try:
            return Latex(self._environment.get_template(name).render(context))
        except Exception as error:
            if self._folder is None or isinstance(error, LoopAnalysisError):
                raise
            raise QueryError(f"{_template_place(error) or self._folder}: {error}") from None

    def _own(self, loader: jinja2.BaseLoader, name: str) -> Any:
        with suppress(jinja2.TemplateNotFound):
            return None if name in self.outdated else loader.get_source(self._environment, name)
        return None

    def _is_outdated(self, loader: jinja2.BaseLoader, name: str) -> bool:
        # A template that cannot be read is reported with its line when it is used.
        with suppress(jinja2.TemplateError, UnicodeError, OSError):
            if name not in _RETIRED:
                tree = self._environment.parse(loader.get_source(self._environment, name)[0])
                uses = {
                    *jinja2.meta.find_undeclared_variables(tree),
                    *jinja2.meta.find_referenced_templates(tree),
                }
                return bool(uses & _RETIRED)
        return name in _RETIRED


def _names(folder: str | os.PathLike[str] | None) -> list[str]:
    files = [] if folder is None else [*Path(folder).glob("*.j2"), *Path(folder).glob("fragments/*.j2")]
    return sorted(file.relative_to(folder or "").as_posix() for file in files)


def _template_place(error: Exception) -> str | None:
    """The template and the line at which a user's template failed."""
    if isinstance(error, jinja2.TemplateSyntaxError) and error.filename:
        return f"{error.filename}, line {error.lineno}"
    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename.endswith(".j2")]
    return f"{frames[-1].filename}, line {frames[-1].lineno}" if frames else None
