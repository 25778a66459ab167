"""The `loopreport` command: arguments in, one call, exit code out."""

from __future__ import annotations

import argparse
import dataclasses
import os
import sys
from collections.abc import Sequence
from contextlib import AbstractContextManager, nullcontext, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from loopanalysis.arguments import parser, with_signed_values
from loopanalysis.errors import LoopAnalysisError, ModelError, OutputError, QueryError
from loopanalysis.reporting.options import Options
from loopanalysis.surroundings import prepare_streams, printing, signals_as_ctrl_c

if TYPE_CHECKING:
    from loopanalysis.model import Model


@signals_as_ctrl_c()
def main(argv: Sequence[str] | None = None) -> int:
    prepare_streams()
    try:
        with printing():
            arguments = parser().parse_args(with_signed_values(sys.argv[1:] if argv is None else argv))
        _run(arguments)
    except LoopAnalysisError as error:
        print(f"loopreport: {error}", file=sys.stderr)
        return 2 if isinstance(error, ModelError | QueryError | OutputError) else 1
    except KeyboardInterrupt:
        with suppress(OSError):  # the terminal may have closed
            print("loopreport: stopped; earlier output is whole", file=sys.stderr, flush=True)
        if argv is None:
            # Python would wait for the threads, and one may be compiling for seconds yet.
            os._exit(1)
        return 1
    except BrokenPipeError:
        return 1
    return 0


def _run(arguments: argparse.Namespace) -> None:
    from loopanalysis.formats import load

    if arguments.format is not None and arguments.convert is None:
        raise QueryError("--format goes with --convert; the format of a model is told from its content")
    if arguments.convert is not None and (given := _report_options(arguments)):
        raise QueryError(f"--convert writes no report, so --{min(given).replace('_', '-')} does not apply")
    if arguments.convert is not None and len(arguments.models) > 1:
        raise QueryError("--convert takes one model")
    reading = {name: getattr(arguments, name) for name in ("orientation", "self_limit", "sheet")}
    model, *alternatives = (load(file, **reading) for file in arguments.models)
    if arguments.convert is None:
        with _cluster(arguments.scheduler):
            _report(model, alternatives, arguments)
    else:
        _convert(model, Path(arguments.convert), arguments.format)


def _report_options(arguments: argparse.Namespace) -> dict[str, Any]:
    names = (field.name for field in dataclasses.fields(Options))
    return {name: getattr(arguments, name) for name in names if name in arguments}


def _convert(model: Model, path: Path, format: str | None) -> None:
    from loopanalysis.reporting.files.save import convert

    sentences = convert(model, path, format)
    with printing():
        print(*sentences, sep="\n")


def _report(model: Model, alternatives: list[Model], arguments: argparse.Namespace) -> None:
    from loopanalysis.reporting.asking import numbered
    from loopanalysis.reporting.contents import Contents
    from loopanalysis.reporting.notes import forewarnings
    from loopanalysis.reporting.report import table_files, write_report, write_with_tables

    given = _report_options(arguments)
    for flag in given.keys() & {"press", "response", "remove"}:
        given[flag] = [numbered(model, name) for name in given[flag]]
    contents = Contents(model, Options(**given, alternatives=alternatives))
    for message in forewarnings(contents.findings):
        print(f"loopreport: {message}", file=sys.stderr, flush=True)
    if arguments.json:
        from loopanalysis.reporting.writers.json import to_json

        with _progress():
            text = to_json(contents.data)
            written = write_with_tables(contents, {}, {}, table_files(contents))
        for message in filter(None, [contents.findings.warning, *contents.notes]):
            print(f"loopreport: {message}", file=sys.stderr)
        with printing():
            print(text, end="")
    else:
        from loopanalysis.reporting.writers.terminal import print_summary

        path = Path(arguments.output or f"{Path(arguments.models[0]).stem}-report.pdf")
        with _progress():
            written = write_report(contents, path, named=bool(arguments.output))
        with printing():
            print_summary(contents.summary, contents.screen, written.paths)
    for message in filter(None, [*written.notices, written.left_over]):
        print(f"loopreport: {message}", file=sys.stderr)


def _cluster(address: str | None) -> AbstractContextManager[None]:
    if address is None:
        return nullcontext()
    from loopanalysis.engine.cluster import dask_workers

    return dask_workers(address)


def _progress() -> AbstractContextManager[None]:
    if not sys.stderr.isatty():
        return nullcontext()
    from loopanalysis.reporting.writers.terminal import progress_bars

    return progress_bars()
