"""What the command needs of its process: streams that take any text, and signals that let it tidy up."""

from __future__ import annotations

import errno
import io
import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from loopanalysis.errors import LoopAnalysisError


def prepare_streams() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Windows gives a file or a pipe its old code page, which has no Greek letters or arrows.
            legacy = sys.platform == "win32" and not stream.isatty() and not os.getenv("PYTHONIOENCODING")
            stream.reconfigure(encoding="utf-8" if legacy else None, errors="backslashreplace")


@contextmanager
def printing() -> Iterator[None]:
    """Around all that goes to standard output, so that a failure there is told from any other."""
    try:
        try:
            yield
        finally:
            print(end="", flush=True)
    except OSError as error:
        from loopanalysis.reporting.files.writing import cause_of

        # Python would complain again as it flushes on exit.
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), sys.stdout.fileno())
        # EINVAL is how Windows says that the reader has gone.
        if error.errno in (errno.EPIPE, errno.EINVAL):
            raise BrokenPipeError from None
        raise LoopAnalysisError(f"cannot write to standard output: {cause_of(error)}") from None


@contextmanager
def signals_as_ctrl_c() -> Iterator[None]:
    """A request to end, or a closed terminal, unwinds the work. One that is ignored, as by nohup, stays so."""
    names = ("SIGTERM", "SIGHUP", "SIGBREAK") if threading.current_thread() is threading.main_thread() else ()
    numbers = [getattr(signal, name) for name in names if hasattr(signal, name)]
    taken = [number for number in numbers if signal.getsignal(number) == signal.SIG_DFL]
    for number in taken:
        signal.signal(number, _interrupt)
    try:
        yield
    finally:
        for number in taken:
            signal.signal(number, signal.SIG_DFL)


def _interrupt(number: int, frame: object) -> None:
    # A closing terminal signals twice, and the second must not cut the tidying short.
    if not isinstance(sys.exception(), KeyboardInterrupt):
        raise KeyboardInterrupt
