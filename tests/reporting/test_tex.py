import os
import subprocess
import sys

import pytest

from loopanalysis.errors import TexError
from loopanalysis.reporting.writers.latex import tex
from loopanalysis.reporting.writers.latex.tex import build_pdf

embedded = pytest.mark.skipif(tex.embedded_pdflatex() is None, reason="no embedded TeX on this platform")
MAKE_PDF = "printf '%%PDF-fake' > report.pdf"


def document(body):
    return (
        "\\documentclass{article}\\usepackage[T1]{fontenc}\\usepackage{lmodern}\n"
        f"\\begin{{document}}\n{body}\n\\end{{document}}\n"
    )


@pytest.fixture
def fake_pdflatex(tmp_path, monkeypatch):
    """Put a shell script first on PATH as pdflatex."""
    if sys.platform == "win32":
        pytest.skip("needs a POSIX shell")

    def install(script):
        program = tmp_path / "pdflatex"
        program.write_text(f"#!/bin/sh\n{script}\n")
        program.chmod(0o755)
        monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")

    return install


def test_a_build_is_reproducible_and_leaves_nothing(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    first, second = build_pdf(document("Krill")), build_pdf(document("Krill"))
    assert first.pdf.startswith(b"%PDF")
    assert first.pdf == second.pdf
    assert b"CreationDate" not in first.pdf
    assert list(tmp_path.iterdir()) == []


def test_references_are_resolved():
    assert "undefined" not in build_pdf(document(r"See \ref{a}. \section{A}\label{a}")).log


def test_an_error_is_one_line_with_its_place():
    with pytest.raises(TexError, match=r"^pdflatex failed: Undefined control sequence \(line 3\); run .*$"):
        build_pdf(document(r"\nosuchcommand"))


def test_shell_escape_is_off():
    assert "escape=0" in build_pdf(document(r"x\typeout{escape=\the\pdfshellescape}")).log


def test_files_outside_the_build_are_neither_read_nor_written(tmp_path):
    (tmp_path / "in.tex").write_text("text")
    for body in (r"\input{%s/in.tex}", r"x\immediate\openout5=%s/out.tex "):
        with pytest.raises(TexError):
            build_pdf(document(body % tmp_path.as_posix()))
    assert not (tmp_path / "out.tex").exists()


def test_an_endless_document_meets_the_time_limit():
    with pytest.raises(TexError, match=r"did not finish in 0\.3 seconds"):
        build_pdf(document(r"\def\again{\again}\again"), seconds=0.3)


@pytest.mark.parametrize(
    ("log", "passes"),
    [
        ("Package: rerunfilecheck 2022-07-10 v1.10 Rerun checks for auxiliary files", 1),
        ("Package longtable Warning: Table widths have changed. Rerun LaTeX.", 4),
        ("(rerunfilecheck)                Rerun to get outlines right", 4),
    ],
)
def test_the_system_tex_comes_first_and_reruns_when_asked(fake_pdflatex, tmp_path, log, passes):
    fake_pdflatex(f"echo pass >> '{tmp_path}/passes'; echo '{log}' > report.log; {MAKE_PDF}")
    assert build_pdf("").pdf == b"%PDF-fake"
    assert (tmp_path / "passes").read_text().count("pass") == passes


@embedded
@pytest.mark.parametrize("script", ["echo '! LaTeX Error: File not found.'; exit 1", "exit 0"])
def test_the_embedded_tex_stands_in_for_a_broken_one(fake_pdflatex, monkeypatch, tmp_path, script):
    fake_pdflatex(script)
    monkeypatch.setenv("TEXMFCNF", str(tmp_path))
    monkeypatch.setenv("TEXINPUTS", str(tmp_path))
    assert build_pdf(document("Krill")).pdf.startswith(b"%PDF-1")


def test_no_tex_at_all(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr(tex, "embedded_pdflatex", lambda: None)
    with pytest.raises(TexError, match="no pdflatex was found; install"):
        build_pdf(document("Krill"))


@pytest.mark.parametrize(
    ("stop", "raised"),
    [(KeyboardInterrupt(), KeyboardInterrupt), (subprocess.TimeoutExpired("pdflatex", 1), TexError)],
)
def test_tex_is_killed_on_ctrl_c_and_on_timeout(fake_pdflatex, monkeypatch, stop, raised):
    fake_pdflatex("exec sleep 30")
    wait, started = subprocess.Popen.wait, []

    def stop_the_first_wait(process, timeout=None):
        if started:
            return wait(process, timeout)
        started.append(process)
        raise stop

    monkeypatch.setattr(subprocess.Popen, "wait", stop_the_first_wait)
    with pytest.raises(raised):
        build_pdf("")
    assert started[0].returncode == -9
