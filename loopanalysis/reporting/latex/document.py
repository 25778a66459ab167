"""The whole report as one self-contained LaTeX file."""

from __future__ import annotations

from importlib import import_module
from pathlib import Path
from typing import Any

from loopanalysis._version import __version__
from loopanalysis.reporting.findings import Findings
from loopanalysis.reporting.latex import escaping, methods_view
from loopanalysis.reporting.latex.templates import Templates
from loopanalysis.reporting.latex.typesetting import Latex, Typesetter
from loopanalysis.reporting.notes import notes
from loopanalysis.reporting.options import module_name
from loopanalysis.reporting.summary import answers
from loopanalysis.wording import plural


def to_latex(findings: Findings) -> str:
    model, options, setter = findings.model, findings.options, Typesetter(findings.model)
    context: dict[str, Any] = {
        "title": Latex(
            escaping.text(model.title or (Path(model.file).stem if model.file else "Loop analysis"))
        ),
        "model": model,
        "options": options,
        "version": __version__,
        "warning": findings.warning,
        "void": findings.void,
        "answers": answers(findings),
        "notes": [*notes(findings), *font_notes(setter)],
        "sections": findings.result(report_views),
        "methods": methods_view.view(findings, setter),
    }
    return Templates(setter, options.template_dir).render("report.tex.j2", **context)


def report_views(findings: Findings) -> dict[str, Any]:
    return section_views(findings, Typesetter(findings.model))


def section_views(findings: Findings, setter: Typesetter) -> dict[str, Any]:
    """What each chosen section's template is given. That is None where a section does not apply."""
    names = map(module_name, filter(findings.has, findings.options.sections))
    return {name: import_module(f"{__package__}.{name}_view").view(findings, setter) for name in names}


def font_notes(setter: Typesetter) -> list[str]:
    if not setter.stand_ins:
        return []
    return [
        f"The fonts of pdflatex cannot print {plural(len(setter.stand_ins), 'name')}, so each is shown by its "
        f"number: {', '.join(setter.stand_ins.values())}. --json gives the names."
    ]
