"""The closing section: which methods were used, and what it takes to repeat the report."""

from __future__ import annotations

import shlex
from dataclasses import dataclass, fields
from pathlib import Path

from loopanalysis.errors import LoopAnalysisError
from loopanalysis.formats import render
from loopanalysis.reporting import simulated
from loopanalysis.reporting.findings import Findings
from loopanalysis.reporting.latex import escaping
from loopanalysis.reporting.latex.typesetting import Latex, Typesetter
from loopanalysis.reporting.options import Options

_MOST_LISTED_LINES = 70
_COMMENT = "%model| "


@dataclass(frozen=True)
class MethodsView:
    """The model's text is in `listing` if it is short and printable, and else in `comments` in the source."""

    simulation: str | None
    file: Latex | None
    command: Latex
    listing: list[Latex]
    comments: Latex


def view(findings: Findings, setter: Typesetter) -> MethodsView:
    model, lines = findings.given, _model_lines(findings)
    simulation = None
    if any(map(findings.has, ("simulation", "measure"))) and not findings.warning:
        result = findings.result(simulated.simulation)
        simulation = f"{_drawn(result.draws)} {simulated.how_drawn(result.model)}"
    shown = 0 < len(lines) <= _MOST_LISTED_LINES and all(map(escaping.printable, lines))
    return MethodsView(
        simulation=simulation,
        file=Latex(escaping.text(Path(model.file).name)) if model.file else None,
        command=Latex(escaping.text(shlex.join(_command(findings)))),
        listing=[Latex(escaping.text(line)) for line in lines if line and not line.startswith("position:")]
        if shown
        else [],
        comments=Latex(
            "" if shown or "\\" in "".join(lines) else "\n".join(_COMMENT + line for line in lines)
        ),
    )


def _model_lines(findings: Findings) -> list[str]:
    try:
        text = render(findings.given, Path("model.txt"))[0].decode("utf-8-sig")
    except LoopAnalysisError:  # a name holds a control code
        return []
    return text.splitlines()


def _command(findings: Findings) -> list[str]:
    """The command for the model as it is listed, which needs none of the flags for reading."""
    others = [
        Path(other.file or f"model-{k}.txt").name for k, other in enumerate(findings.options.alternatives, 2)
    ]
    words, defaults = ["loopreport", "model.txt", *others], Options()
    for field in fields(Options):
        value, flag = getattr(findings.options, field.name), f"--{field.name.replace('_', '-')}"
        if field.name in ("alternatives", "tables", "template_dir") or value == getattr(defaults, field.name):
            continue
        if value is True:
            words.append(flag)
        else:
            values = (
                [",".join(value)]
                if field.name == "sections"
                else value
                if isinstance(value, list | tuple)
                else [value]
            )
            words += [word for item in values for word in (flag, str(item))]
    return words


def _drawn(stable: int) -> str:
    if not stable:
        return "We found no stable system to simulate."
    return f"We drew random systems until {stable:,} {'was' if stable == 1 else 'were'} stable."
