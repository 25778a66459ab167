import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from loopanalysis.reporting.writers.latex import process

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs a POSIX shell and signals")


def run(script, folder):
    return process.run(["sh", "-c", script], folder, os.environ, time.monotonic() + 20, 20)


@pytest.fixture
def handle():
    """Set the handler of Ctrl-C, which a test run in the background inherits as ignored."""
    before = signal.getsignal(signal.SIGINT)
    yield lambda handler: signal.signal(signal.SIGINT, handler)
    signal.signal(signal.SIGINT, before)


@pytest.mark.parametrize("method", ["__init__", "poll", "wait"])
def test_ctrl_c_never_cuts_into_subprocess(handle, monkeypatch, tmp_path, method):
    # There it would lose the new program, or keep a lock that the killing then waits for.
    original, programs, cut_short = getattr(subprocess.Popen, method), [], []

    def interrupted(self, *arguments, **options):
        try:
            return original(self, *arguments, **options)
        finally:
            programs.append(self)
            cut_short.append(method)
            signal.raise_signal(signal.SIGINT)
            cut_short.pop()

    handle(signal.default_int_handler)
    monkeypatch.setattr(subprocess.Popen, method, interrupted)
    with pytest.raises(KeyboardInterrupt):
        run("exec sleep 5", tmp_path)
    assert (cut_short, programs[0].returncode) == ([], -signal.SIGKILL)
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_a_handler_that_does_not_raise_is_called_while_the_program_goes_on(handle, tmp_path):
    handle(lambda number, frame: (tmp_path / "heard").write_text(signal.Signals(number).name))
    script = "kill -INT $PPID; until [ -s heard ]; do sleep 0.01; done; cat heard"
    assert run(script, tmp_path) == (0, "SIGINT")


def test_a_signal_as_the_program_ends_is_not_lost(handle, tmp_path):
    handle(signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        run("kill -INT $PPID", tmp_path)


def test_any_thread_may_run_a_program(tmp_path):
    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(run, "printf done; exit 3", tmp_path).result() == (3, "done")
