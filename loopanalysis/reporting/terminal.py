"""The one-screen summary, and progress bars."""

from __future__ import annotations

import re
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn
from rich.table import Table
from rich.text import Text

from loopanalysis.analysis.deciding.signs import Signs
from loopanalysis.engine.work import tracker
from loopanalysis.reporting.findings import Findings
from loopanalysis.reporting.notes import notes
from loopanalysis.reporting.summary import answers
from loopanalysis.reporting.verdicts import signs
from loopanalysis.wording import listing, plural

_SENTENCES = 2  # of each answer
_MOST_NOTES = 4
_MOST_TABLE_ROWS = 8
_SECONDS_BEFORE_A_BAR = 0.5
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f]")


def print_summary(findings: Findings, written: Sequence[Path]) -> None:
    console, model = Console(highlight=False), findings.model
    size = f"{plural(len(model.variables), 'variable')}, {plural(len(model.links), 'link')}"
    if findings.warning:
        console.print(_plain(findings.warning, "bold red"))
    console.print(_plain(model.title or Path(model.file or "Model").name, "bold"), f"({size})")
    for answer in answers(findings):
        console.print(_plain(answer.question, "bold"), _plain(" ".join(answer.sentences[:_SENTENCES])))
    predicted = (findings.has("signs") or findings.has("predictions")) and not findings.void
    if predicted and len(model.nodes) <= _MOST_TABLE_ROWS and not (table := findings.result(signs)).withheld:
        console.print(_signs(table), _plain(table.key))
    told = notes(findings)
    for note in told[:_MOST_NOTES]:
        console.print(_plain(f"Note: {note}"))
    if len(told) > _MOST_NOTES:
        console.print(f"The report has {plural(len(told) - _MOST_NOTES, 'more note')}.")
    console.print(_plain(f"Wrote {listing([str(path) for path in written])}"), soft_wrap=True)


def _signs(result: Signs) -> Table:
    grades = result.grades
    numbers = {name: str(k) for k, name in enumerate(grades.rows, 1) if name in grades.columns}
    table = Table(box=None, pad_edge=False, padding=(0, 0, 0, 1))
    table.add_column("Response, to a press on:", overflow="fold")
    for name in grades.columns:
        table.add_column(_plain(numbers.get(name, name)), justify="center", overflow="fold", min_width=3)
    for name, row in zip(grades.rows, grades.values, strict=True):
        label = name if numbers.get(name, name) == name else f"{numbers[name]} {name}"
        table.add_row(_plain(label), *(cell.symbol for cell in row))
    return table


def _plain(text: str, style: str = "") -> Text:
    """Text that is never read as markup or as a terminal's escape code."""
    return Text(_CONTROL.sub("\ufffd", text), style)


@contextmanager
def progress_bars() -> Iterator[None]:
    """Show long work on standard error, which the caller has found to be a terminal."""
    columns = TextColumn("{task.description}"), BarColumn(), TimeElapsedColumn()
    with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as progress:

        def track(steps: Iterable[Any], label: str, total: int) -> Iterator[Any]:
            task, start = None, time.monotonic()
            try:
                for done, step in enumerate(steps):
                    if task is None and time.monotonic() - start > _SECONDS_BEFORE_A_BAR:
                        task = progress.add_task(label, total=total)
                    if task is not None:
                        progress.update(task, completed=done)
                    yield step
            finally:
                if task is not None:
                    progress.remove_task(task)

        token = tracker.set(track)
        try:
            yield
        finally:
            tracker.reset(token)
