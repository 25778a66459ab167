"""Running a program within limits of time, and leaving nothing of it running."""

from __future__ import annotations

import contextlib
import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import IO

_KEPT = 1 << 16  # bytes of output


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
            left = min(deadline, listener.last_heard + silence) - time.monotonic()
            if left <= 0:
                raise TimeoutError
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(left)
    except BaseException:
        _kill(process)
        raise
    listener.join(2)  # something that the program started may hold the pipe open
    return process.returncode, listener.output.decode("utf-8", "replace")


def _kill(process: subprocess.Popen[bytes]) -> None:
    """End the program and whatever it started, since it may be a wrapper script."""
    with contextlib.suppress(OSError):
        if sys.platform == "win32":
            process.kill()
        else:
            os.killpg(process.pid, signal.SIGKILL)
    process.wait()
