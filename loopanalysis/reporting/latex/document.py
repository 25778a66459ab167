"""The whole report as one self-contained LaTeX file."""

from __future__ import annotations

from importlib import import_module
from pathlib import Path

import jinja2

from loopanalysis._version import __version__
from loopanalysis.analysis.wording import plural
from loopanalysis.reporting.findings import Findings
from loopanalysis.reporting.latex import escaping
from loopanalysis.reporting.latex.grids import long_tables
from loopanalysis.reporting.latex.typesetting import Latex, Typesetter
from loopanalysis.reporting.notes import notes
from loopanalysis.reporting.options import module_name
from loopanalysis.reporting.summary import answers


def to_latex(findings: Findings) -> str:
    model, setter = findings.model, Typesetter(findings.model)
    names = map(module_name, findings.options.sections)
    title = model.title or (Path(model.file).stem if model.file else "Loop analysis")
    return (
        _environment(setter)
        .get_template("report.tex.j2")
        .render(
            title=Latex(escaping.text(title)),
            model=model,
            options=findings.options,
            version=__version__,
            warning=findings.warning,
            answers=answers(findings),
            notes=[*notes(findings), *_font_notes(setter)],
            sections={
                name: import_module(f"{__package__}.{name}_view").view(findings, setter) for name in names
            },
        )
    )


def _font_notes(setter: Typesetter) -> list[str]:
    if not setter.stand_ins:
        return []
    return [
        f"The fonts of pdflatex cannot print {plural(len(setter.stand_ins), 'name')}, so each is shown by its "
        f"number: {', '.join(setter.stand_ins.values())}. --json gives the names."
    ]


def _environment(setter: Typesetter) -> jinja2.Environment:
    package = Path(__file__).resolve().parents[2]
    # A wheel holds the templates inside the package, and a checkout beside it.
    folder = package / "templates" if (package / "templates").is_dir() else package.parent / "templates"
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(folder),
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
    environment.filters |= {"long_tables": long_tables, "plural": plural, "latex": Latex}
    return environment
