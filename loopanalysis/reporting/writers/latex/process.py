"""Running a program within limits of time, and leaving nothing of it running."""

from __future__ import annotations

import contextlib
import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import IO

_KEPT = 1 << 16  # bytes of output
_TICK = 0.02  # seconds for which a signal may be held
_STOPPING = [
    getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, name)
]


class _Listener(threading.Thread):
    """Keeps the end of a program's output. A file would lose it on a full disk."""

    def __init__(self, pipe: IO[bytes]) -> None:
        super().__init__(daemon=True)
        self._pipe, self.output, self.last_heard = pipe, b"", time.monotonic()

    def run(self) -> None:
        with self._pipe:
            while chunk := self._pipe.read(_KEPT):
                self.output, self.last_heard = (self.output + chunk)[-_KEPT:], time.monotonic()


def run(
    command: Sequence[str], folder: Path, environment: Mapping[str, str], deadline: float, silence: float
) -> tuple[int, str]:
    """The exit status and the end of the output. TimeoutError at the deadline, or after so long a silence."""
    with _signals_held() as handle_signals:
        process = subprocess.Popen(
            command,
            bufsize=0,
            cwd=folder,
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            start_new_session=True,
        )
        try:
            assert process.stdout is not None
            listener = _Listener(process.stdout)
            listener.start()
            while process.poll() is None:
                handle_signals()
                if time.monotonic() >= min(deadline, listener.last_heard + silence):
                    raise TimeoutError
                with contextlib.suppress(subprocess.TimeoutExpired):
                    process.wait(_TICK)
        except BaseException:
            _kill(process)
            raise
    listener.join(2)  # something that the program started may hold the pipe open
    return process.returncode, listener.output.decode("utf-8", "replace")


@contextlib.contextmanager
def _signals_held() -> Iterator[Callable[[], None]]:
    """Put off the handlers of Ctrl-C and its like until the given function is called, or the block ends.

    An exception inside `subprocess` can lose a program that has just started, or leave a lock held for ever.
    """
    numbers = _STOPPING if threading.current_thread() is threading.main_thread() else []
    handlers = {number: handler for number in numbers if callable(handler := signal.getsignal(number))}
    held: list[int] = []

    def handle() -> None:
        while held:
            number = held.pop(0)
            handlers[number](number, None)

    with contextlib.ExitStack() as restoring:
        restoring.callback(handle)
        for number, handler in handlers.items():
            restoring.callback(signal.signal, number, handler)
            signal.signal(number, lambda number, frame: held.append(number))
        yield handle


def _kill(process: subprocess.Popen[bytes]) -> None:
    """End the program and whatever it started, since it may be a wrapper script."""
    with contextlib.suppress(OSError):
        if sys.platform == "win32":
            process.kill()
        else:
            os.killpg(process.pid, signal.SIGKILL)
    process.wait()
