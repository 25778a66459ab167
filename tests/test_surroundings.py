import io
import os
import signal
import subprocess
import sys
from types import SimpleNamespace

import pytest
from reference import ROOT

from loopanalysis import surroundings
from loopanalysis.cli import main

linux = pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full and POSIX signals")
REPORT = ["model.txt", "--sections", "model"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "model.txt").write_text("ΔHare *-> Lynx\nself-limit: all", encoding="utf-8")
    return tmp_path


@linux
@pytest.mark.parametrize(
    "arguments",
    [[*REPORT, "--json"], [*REPORT, "-o", "a.json"], ["model.txt", "--convert", "a.csv"], ["--version"]],
)
def test_a_full_disk_on_standard_output(capsys, monkeypatch, arguments):
    # Closing the file flushes it, as Python does on exit.
    with open("/dev/full", "w") as full, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", full)
        assert main(arguments) == 1
    assert capsys.readouterr().err == "loopreport: cannot write to standard output: the disk is full\n"


def test_a_reader_that_has_gone_gets_no_message(capsys, monkeypatch):
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "w") as pipe, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", pipe)
        assert main(["model.txt", "--convert", "a.csv"]) == 1
    assert capsys.readouterr().err == ""


@pytest.mark.parametrize(("chosen", "expected"), [("", "Δ".encode()), ("cp1252", rb"\u0394")])
def test_redirected_output_on_windows(monkeypatch, chosen, expected):
    file = io.TextIOWrapper(io.BytesIO(), encoding="cp1252")
    monkeypatch.setenv("PYTHONIOENCODING", chosen)
    monkeypatch.setattr(sys, "stdout", file)
    monkeypatch.setattr(surroundings, "sys", SimpleNamespace(platform="win32", stdout=file, stderr=None))
    assert main(["model.txt", "--convert", "Δ.csv"]) == 0
    assert b"Wrote " + expected in file.buffer.getvalue()


@linux
@pytest.mark.parametrize("name", ["TERM", "HUP"])
def test_a_signal_ends_tex_and_leaves_nothing(folder, name):
    (folder / "temporary").mkdir()
    (folder / "pdflatex").write_text(
        f"#!/bin/sh\necho $$ > '{folder}/pid'; kill -{name} $PPID; exec sleep 30\n"
    )
    (folder / "pdflatex").chmod(0o755)
    settings = {
        "PATH": f"{folder}:{os.environ['PATH']}",
        "TMPDIR": f"{folder}/temporary",
        "PYTHONPATH": str(ROOT),
    }
    result = subprocess.run(
        [sys.executable, "-m", "loopanalysis", *REPORT],
        env=os.environ | settings,
        capture_output=True,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_DFL),  # the tests may run under nohup
    )
    assert (result.returncode, result.stderr) == (1, "loopreport: stopped; earlier output is whole\n")
    assert not os.path.exists(f"/proc/{int((folder / 'pid').read_text())}")
    assert {path.name for path in folder.rglob("*")} == {"model.txt", "pdflatex", "pid", "temporary"}


@linux
def test_nohup_is_obeyed_and_a_second_signal_lets_the_tidying_end():
    before, steps = signal.signal(signal.SIGHUP, signal.SIG_IGN), []
    try:
        with pytest.raises(KeyboardInterrupt), surroundings.signals_as_ctrl_c():
            signal.raise_signal(signal.SIGHUP)
            steps.append("worked")
            handler = signal.getsignal(signal.SIGTERM)
            try:
                handler(signal.SIGTERM, None)
            finally:
                handler(signal.SIGTERM, None)
                steps.append("tidied")
    finally:
        signal.signal(signal.SIGHUP, before)
    assert steps == ["worked", "tidied"]
    assert signal.getsignal(signal.SIGTERM) == signal.SIG_DFL
