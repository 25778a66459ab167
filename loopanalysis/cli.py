"""The `loopreport` command: arguments in, one call, exit code out."""

from __future__ import annotations

import argparse
import dataclasses
import io
import os
import sys
from collections.abc import Sequence
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Any

from loopanalysis._version import __version__
from loopanalysis.errors import LoopAnalysisError, ModelError, OutputError, QueryError
from loopanalysis.reporting.options import SECTIONS, Options

if TYPE_CHECKING:
    from loopanalysis.model import Model


def parser() -> argparse.ArgumentParser:
    defaults = Options()
    parser = argparse.ArgumentParser(
        prog="loopreport",
        description="Loop analysis of a signed digraph: is it stable, how does each variable respond to a press, and "
        "on what does that depend? Writes MODEL-report.pdf and MODEL-report.tex in the current folder.",
        epilog="A model file has one link on each line, such as 'Hare *-> Lynx' (prey *-> predator), 'A -> B' (A "
        "increases B) or 'A -* B' (A decreases B). Exit status: 0 done, 2 bad input, 1 anything else.",
        argument_default=argparse.SUPPRESS,
        allow_abbrev=False,
    )
    parser.add_argument(
        "model",
        metavar="MODEL",
        help="the model's file: arrows, a matrix or an edge list (CSV, text or xlsx), Dia, Mental Modeler, "
        "qmm's JSON, GraphML or Maple",
    )
    parser.add_argument("--version", action="version", version=f"loopreport {__version__}")

    add = parser.add_argument_group("reading the model").add_argument
    add(
        "--self-limit",
        action="store_true",
        default=False,
        help="give every variable without a self-effect a negative one",
    )
    add(
        "--orientation",
        choices=("columns", "rows"),
        default=None,
        help="whether a matrix's columns act on its rows (the default), or its rows on its columns",
    )
    add("--sheet", metavar="NAME", default=None, help="the sheet of a workbook, by its name or its number")

    output = parser.add_argument_group("output")
    add = output.add_mutually_exclusive_group().add_argument
    add("-o", "--output", metavar="PATH", default=None, help="the report; .pdf, .tex or .json picks the kind")
    add("--json", action="store_true", default=False, help="print JSON, and write no file")
    add(
        "--convert",
        metavar="OUT",
        default=None,
        help="write the model, and no report; .txt, .csv (a matrix), .json (qmm) or .graphml picks the format",
    )
    output.add_argument(
        "--format",
        metavar="NAME",
        default=None,
        help="the format for --convert, whatever the extension: text, matrix, edge-list, qmm or graphml",
    )

    add = parser.add_argument_group("what to report").add_argument
    add("--sections", metavar="A,B", help=f"compute only these: {', '.join(SECTIONS)}")
    add(
        "--press",
        metavar="NAME",
        action="append",
        help="expand only presses on this variable; may be repeated",
    )
    add(
        "--response",
        metavar="NAME",
        action="append",
        help="expand only this variable's responses; may be repeated",
    )
    add(
        "--max-terms",
        metavar="N",
        type=int,
        help=f"write out expressions of up to N terms (default {defaults.max_terms})",
    )
    add(
        "--max-entries",
        metavar="N",
        type=int,
        help=f"expand up to N responses, or fewer long ones (default {defaults.max_entries})",
    )
    add(
        "--budget",
        metavar="SECONDS",
        type=float,
        help=f"roughly how long one exact count may take; past that it is estimated or left out "
        f"(default {defaults.budget:g})",
    )
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    arguments = parser().parse_args(argv)
    try:
        _run(arguments)
    except LoopAnalysisError as error:
        print(f"loopreport: {error}", file=sys.stderr)
        return 2 if isinstance(error, ModelError | QueryError | OutputError) else 1
    except KeyboardInterrupt:
        print("loopreport: stopped; earlier output is whole", file=sys.stderr)
        return 1
    except BrokenPipeError:
        # The reader has gone, and Python would complain again as it flushes on exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    return 0


def _run(arguments: argparse.Namespace) -> None:
    from loopanalysis.formats import load

    if arguments.format is not None and arguments.convert is None:
        raise QueryError("--format goes with --convert; the format of a model is told from its content")
    if arguments.convert is not None and (given := _report_options(arguments)):
        raise QueryError(f"--convert writes no report, so --{min(given).replace('_', '-')} does not apply")
    model = load(
        arguments.model,
        orientation=arguments.orientation,
        self_limit=arguments.self_limit,
        sheet=arguments.sheet,
    )
    if arguments.convert is None:
        _report(model, arguments)
    else:
        _convert(model, Path(arguments.convert), arguments.format)


def _report_options(arguments: argparse.Namespace) -> dict[str, Any]:
    names = (field.name for field in dataclasses.fields(Options))
    return {name: getattr(arguments, name) for name in names if name in arguments}


def _convert(model: Model, path: Path, format: str | None) -> None:
    from loopanalysis.reporting.save import convert

    for sentence in convert(model, path, format):
        print(sentence)


def _report(model: Model, arguments: argparse.Namespace) -> None:
    from loopanalysis.reporting.findings import Findings

    given = _report_options(arguments)
    for flag in given.keys() & {"press", "response"}:
        given[flag] = [
            int(name) if name.isdecimal() and name not in model.nodes else name for name in given[flag]
        ]
    findings = Findings(model, Options(**given))
    if arguments.json:
        from loopanalysis.reporting.json_report import to_json
        from loopanalysis.reporting.notes import notes

        with _progress():
            text = to_json(findings)
        for message in filter(None, [findings.warning, *notes(findings)]):
            print(f"loopreport: {message}", file=sys.stderr)
        print(text, end="", flush=True)
    else:
        from loopanalysis.reporting.report import write_report
        from loopanalysis.reporting.terminal import print_summary

        with _progress():
            written = write_report(
                findings, Path(arguments.output or f"{Path(arguments.model).stem}-report.pdf")
            )
        print_summary(findings, written)


def _progress() -> AbstractContextManager[None]:
    if not sys.stderr.isatty():
        return nullcontext()
    from loopanalysis.reporting.terminal import progress_bars

    return progress_bars()
