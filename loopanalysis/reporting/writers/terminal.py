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

from loopanalysis.engine.work import tracker
from loopanalysis.reporting.document import Block, Items, Matrix, Paragraph, Summary, number_of
from loopanalysis.wording import listing, plural

_SENTENCES = 2  # of each answer
_MOST_NOTES = 4
_SECONDS_BEFORE_A_BAR = 0.5
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f]")


def print_summary(summary: Summary, blocks: Sequence[Block], written: Sequence[Path]) -> None:
    console, model = Console(highlight=False), summary.model
    size = f"{plural(len(model.variables), 'variable')}, {plural(len(model.links), 'link')}"
    if summary.warning:
        console.print(_plain(summary.warning, "bold red"))
    if summary.of_many:
        console.print(_plain(summary.title, "bold"))
    else:
        console.print(_plain(model.title or Path(model.file or "Model").name, "bold"), f"({size})")
    for answer in summary.answers:
        first, rest = (
            (answer.sentences[:1], answer.sentences[1:])
            if answer.whole
            else (answer.sentences[:_SENTENCES], ())
        )
        console.print(_plain(answer.question, "bold"), _plain(" ".join(first)))
        for sentence in rest:
            console.print(_plain(f"  {sentence}"), soft_wrap=True)
    for block in blocks:
        if isinstance(block, Matrix):
            console.print(_table(block), _plain(block.caption))
        for line in (
            [block.text] if isinstance(block, Paragraph) else block.items if isinstance(block, Items) else ()
        ):
            console.print(_plain(line))
    for note in summary.notes[:_MOST_NOTES]:
        console.print(_plain(f"Note: {note}"))
    if more := len(summary.notes[_MOST_NOTES:]):
        console.print(f"The report has {plural(more, 'more note')}.")
    console.print(_plain(f"Wrote {listing([str(path) for path in written])}"), soft_wrap=True)


def _table(matrix: Matrix) -> Table:
    table = Table(box=None, pad_edge=False, padding=(0, 0, 0, 1))
    table.add_column(matrix.corner, overflow="fold")
    for head in matrix.columns:
        table.add_column(_plain(number_of(head) or head), justify="center", overflow="fold", min_width=3)
    for i, label in enumerate(matrix.rows):
        table.add_row(_plain(label), *(_plain(matrix.cell(i, j).text) for j in range(len(matrix.columns))))
    return table


def _plain(text: str, style: str = "") -> Text:
    """Text that is never read as markup or as a terminal's escape code."""
    return Text(_CONTROL.sub("\ufffd", text).replace("\xa0", " "), style)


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
