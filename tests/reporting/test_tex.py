import errno
import os
import shutil
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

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


@pytest.fixture
def alone(monkeypatch):
    monkeypatch.setattr(tex, "embedded_pdflatex", lambda: None)


def test_tex_is_killed_at_the_time_limit(fake_pdflatex, alone, monkeypatch):
    fake_pdflatex("exec sleep 30")
    popen, started = subprocess.Popen, []
    monkeypatch.setattr(subprocess, "Popen", lambda *a, **k: started.append(popen(*a, **k)) or started[0])
    with pytest.raises(TexError, match="did not finish"):
        build_pdf("", seconds=0.05)
    assert started[0].returncode == -9


@embedded
def test_a_silent_tex_gives_way(fake_pdflatex, monkeypatch):
    fake_pdflatex(f"sleep 30; {MAKE_PDF}")
    monkeypatch.setattr(tex, "SECONDS_OF_SILENCE", 0.05)
    assert build_pdf(document("Krill")).pdf.startswith(b"%PDF-1")


def test_the_only_tex_may_be_silent(fake_pdflatex, alone, monkeypatch):
    fake_pdflatex(f"sleep 0.1; {MAKE_PDF}")
    monkeypatch.setattr(tex, "SECONDS_OF_SILENCE", 0)
    assert build_pdf("").pdf == b"%PDF-fake"


@embedded
def test_miktex_is_told_not_to_ask(fake_pdflatex, tmp_path):
    # The name of this test puts "miktex" in the program's path.
    fake_pdflatex('printf "%%PDF $1" > report.pdf')
    assert build_pdf("").pdf == b"%PDF --disable-installer"


@pytest.fixture
def install_in(tmp_path, monkeypatch):
    """Move the embedded TeX, and the temporary folder, into a home folder of this name."""
    if sys.platform == "win32" or (program := tex.embedded_pdflatex()) is None:
        pytest.skip("needs the embedded TeX and symbolic links")

    def install(name):
        root = tmp_path / name / "TinyTeX"
        moved = root / program.relative_to(program.parents[2])
        moved.parent.mkdir(parents=True)
        shutil.copy(program, moved)
        for tree in ("texmf-dist", "texmf-var"):
            (root / tree).symlink_to(program.parents[2] / tree)
        monkeypatch.setenv("PATH", str(tmp_path))
        monkeypatch.setattr(tex, "embedded_pdflatex", lambda: moved)
        monkeypatch.setattr("tempfile.tempdir", str(root.parent))
        return root

    return install


@pytest.mark.parametrize("name", ["Smith, J", "José Müller", "a;b", "{lab}"])
def test_the_embedded_tex_runs_wherever_it_is_installed(install_in, name):
    root = install_in(name)
    assert build_pdf(document("Krill")).pdf.startswith(b"%PDF-1")
    assert os.listdir(root.parent) == ["TinyTeX"]
    assert (root / "texmf-dist" / "ls-R").exists()


def test_windows_gets_a_junction_and_its_own_encoding(install_in, monkeypatch):
    root, junctions = install_in("Müller, J"), []

    def junction(target, link):
        junctions.append(target)
        os.symlink(target, link)

    monkeypatch.setattr(tex, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setitem(sys.modules, "_winapi", SimpleNamespace(CreateJunction=junction))
    run, given = tex.process.run, {}
    monkeypatch.setattr(tex.process, "run", lambda *a: given.update(a[2]) or run(*a))
    assert build_pdf(document("Krill")).pdf.startswith(b"%PDF-1")
    assert junctions == [str(root)]
    assert given["command_line_encoding"] == "none"


def test_a_damaged_installation_is_named(install_in):
    (install_in("home") / "texmf-var").unlink()
    with pytest.raises(TexError, match=r"failed: I can't find the format file `pdflatex.fmt'; .*\.html"):
        build_pdf(document("Krill"))


@pytest.mark.parametrize(
    ("script", "cause"),
    [
        (
            "echo page > report.log; echo No memory. >&2; echo Transcript written; exit 1",
            "failed: No memory;",
        ),
        ("echo '!pdfTeX error: /a/pdflatex (file x): bad font'; exit 1", r"error: \(file x\): bad font;"),
        ("echo page; kill -9 $$", "ended with status -9;"),
        (f"echo 'fclose: No space left on device'; {MAKE_PDF}", "temporary folder .* is full"),
    ],
)
def test_the_real_cause_is_given(fake_pdflatex, alone, script, cause):
    fake_pdflatex(script)
    with pytest.raises(TexError, match=cause):
        build_pdf("")


def test_no_room_for_the_source(monkeypatch):
    def full(path, content):
        raise OSError(errno.ENOSPC, "")

    monkeypatch.setattr(Path, "write_bytes", full)
    with pytest.raises(TexError, match=r"temporary folder .* is full"):
        build_pdf("")
