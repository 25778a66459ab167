"""No file is replaced unless the user named it or loopanalysis wrote it."""

import io
import os
import sys
from pathlib import Path

import pypdf
import pypdfium2
import pytest
from pypdf.annotations import Text
from reference import ROOT, example, faults

import loopanalysis as la
from loopanalysis.cli import main
from loopanalysis.reporting.writers.latex import tex

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX files")

RELEASED_TEX = "% Written by loopanalysis 0.1.0. Build with pdflatex; no other file is needed.\nEarlier."
RELEASED_PREAMBLE = Path(__file__).with_name("released-preamble.tex").read_text()
MINE = "My own work.\n% Written by loopanalysis, in part.\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def run(capsys):
    """Run the command, and return its lines on standard error."""

    def run(*flags, model="omnivory", sections="predictions", status=0):
        assert main([str(ROOT / "examples" / f"{model}.txt"), "--sections", sections, *flags]) == status
        return capsys.readouterr().err.splitlines()

    return run


def put(*names, text=MINE):
    for name in names:
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).write_text(text)


def read(name):
    return Path(name).read_text(encoding="utf-8")


def kept(usual, instead):
    return f"loopreport: kept your {Path(usual)}, and wrote {Path(instead)} instead"


def test_a_manuscript_is_kept_and_a_second_run_adds_no_copy(run):
    put("paper.tex", "paper.pdf")
    for model in ("omnivory", "plankton"):
        assert run("-o", "paper.pdf", model=model) == [kept("paper.tex", "paper-loopanalysis.tex")]
    assert sorted(os.listdir()) == ["paper-loopanalysis.tex", "paper.pdf", "paper.tex"]
    assert read("paper.tex") == MINE
    assert "Plankton" in read("paper-loopanalysis.tex")
    assert "Plankton" in pypdf.PdfReader("paper.pdf", strict=True).pages[0].extract_text()
    assert "Plankton" in pypdfium2.PdfDocument("paper.pdf")[0].get_textpage().get_text_bounded()


def test_python_warns_and_a_fallback_name_may_be_the_users_too():
    put("paper.tex", "paper-loopanalysis.tex")
    with pytest.warns(
        UserWarning, match=r"kept your paper\.tex, and wrote paper-loopanalysis-2\.tex"
    ) as told:
        assert la.report(example("omnivory"), "paper.pdf", sections="predictions") == Path("paper.pdf")
    assert [warning.filename for warning in told] == [__file__]
    assert read("paper.tex") == read("paper-loopanalysis.tex") == MINE
    assert r"\end{document}" in read("paper-loopanalysis-2.tex")


def test_a_named_file_is_replaced(run):
    put("paper.tex")
    assert run("-o", "paper.tex") == []
    assert r"\end{document}" in read("paper.tex")


def test_a_file_saved_during_the_run_is_kept(run, monkeypatch):
    build = tex.build_pdf
    monkeypatch.setattr(tex, "build_pdf", lambda source: put("paper.tex") or build(source))
    assert run("-o", "paper.pdf") == [kept("paper.tex", "paper-loopanalysis.tex")]
    assert read("paper.tex") == MINE


def test_a_report_from_the_users_template_is_ours(run):
    put(
        "own/report.tex.j2",
        text=r"\documentclass{article}\usepackage{lmodern}\begin{document}<< title >>\end{document}",
    )
    assert run("--template-dir", "own") == run("--template-dir", "own") == []
    assert sorted(os.listdir()) == ["omnivory-report.pdf", "omnivory-report.tex", "own"]


@posix
@pytest.mark.parametrize("kind", ["folder", "link", "broken link", "loop", "pipe", "read-only"])
def test_whatever_is_in_the_way_is_kept(run, kind):
    put("mine.tex", "t/other.txt")
    for name in ("paper.tex", "t/weights.csv"):
        path = Path(name)
        if kind == "folder":
            path.mkdir()
        elif kind == "pipe":
            os.mkfifo(path)
        elif kind == "read-only":
            path.touch(0o444)
        else:
            path.symlink_to(
                Path({"link": "mine.tex", "broken link": "absent", "loop": name}[kind]).absolute()
            )
    before = [os.lstat(name).st_ino for name in ("paper.tex", "t/weights.csv")]
    (line,) = run("-o", "paper.pdf", "--tables", "t")
    assert "wrote paper-loopanalysis.tex and t/weights-loopanalysis.csv instead" in line
    assert [os.lstat(name).st_ino for name in ("paper.tex", "t/weights.csv")] == before
    assert read("mine.tex") == MINE
    assert not os.path.exists("absent")


@posix
def test_a_link_to_a_report_is_written_through(run):
    put("shared/report.tex", text=RELEASED_TEX)
    Path("paper.tex").symlink_to("shared/report.tex")
    assert run("-o", "paper.pdf") == []
    assert Path("paper.tex").is_symlink()
    assert r"\end{document}" in read("shared/report.tex")


def test_failed_latex_replaces_only_our_own(run, monkeypatch):
    def fail(source):
        raise la.TexError("no TeX was found")

    monkeypatch.setattr(tex, "build_pdf", fail)
    put("paper.failed.tex")
    for _ in range(2):
        (line,) = run("-o", "paper.pdf", status=1)
        assert line.endswith("The LaTeX is in paper.failed-loopanalysis.tex")
    assert sorted(os.listdir()) == ["paper.failed-loopanalysis.tex", "paper.failed.tex"]
    assert read("paper.failed.tex") == MINE


def test_a_pdf_of_the_default_name_is_kept(run):
    put("omnivory-report.pdf")
    put("omnivory-report.tex", text=RELEASED_TEX)
    assert run() == run() == [kept("omnivory-report.pdf", "omnivory-report-loopanalysis.pdf")]
    assert read("omnivory-report.pdf") == MINE
    assert len(os.listdir()) == 4
    assert r"\end{document}" in read("omnivory-report-loopanalysis.tex")


def test_our_pdf_is_replaced_without_its_latex_until_it_is_annotated(run):
    put("omnivory-report.tex")
    assert run() == run() == [kept("omnivory-report.tex", "omnivory-report-loopanalysis.tex")]
    writer, annotated = pypdf.PdfWriter("omnivory-report.pdf", incremental=True), io.BytesIO()
    writer.add_annotation(0, Text(rect=(0, 0, 9, 9), text="Check this."))
    writer.write(annotated)
    Path("omnivory-report.pdf").write_bytes(annotated.getvalue())
    assert run() == [kept("omnivory-report.pdf", "omnivory-report-loopanalysis.pdf")]
    assert Path("omnivory-report.pdf").read_bytes() == annotated.getvalue()


def test_a_released_report_is_replaced(run):
    earlier = tex.build_pdf(r"\documentclass{article}\usepackage{lmodern}\begin{document}A\end{document}").pdf
    Path("omnivory-report.pdf").write_bytes(earlier)
    put("omnivory-report.tex", text=RELEASED_TEX)
    assert run() == []
    assert Path("omnivory-report.pdf").read_bytes() != earlier
    assert r"\end{document}" in read("omnivory-report.tex")


def test_every_file_of_the_tables_is_kept_and_the_fragments_still_build(run):
    flags = ("-o", "r.tex", "--tables")
    run(*flags, "fresh", sections="model,predictions")
    names = os.listdir("fresh")
    assert {Path(name).suffix for name in names} == {".tex", ".txt", ".csv", ".pdf", ".svg", ".png"}
    put(*(f"t/{name}" for name in names))
    for model in ("plankton", "omnivory"):
        (line,) = run(*flags, "t", model=model, sections="model,predictions")
        assert str(Path("t/preamble-loopanalysis.tex")) in line
    assert {read(f"t/{name}") for name in names} == {MINE}
    assert len(os.listdir("t")) == 2 * len(names)
    assert read("t/weights-loopanalysis.csv") == read("fresh/weights.csv")
    preamble, body = read("t/preamble-loopanalysis.tex"), read("t/weights-loopanalysis.tex")
    assert r"\label{tab:weights}" in body
    source = (
        rf"\documentclass{{article}}{preamble}\begin{{document}}\ref{{tab:weights}}{body}\end{{document}}"
    )
    assert faults(source) == []


def test_an_edited_fragment_is_kept_until_it_is_moved_away(run):
    flags = ("-o", "r.tex", "--tables", "t")
    run(*flags)
    put("t/weights.tex", text=(edited := read("t/weights.tex") + "% My caption."))
    Path("t/adjoint.tex").write_bytes(Path("t/adjoint.tex").read_bytes().replace(b"\n", b"\r\n"))
    assert run(*flags, model="plankton") == [kept("t/weights.tex", "t/weights-loopanalysis.tex")]
    assert read("t/weights.tex") == edited
    os.remove("t/weights.tex")
    (line,) = run(*flags)
    assert "still holds weights-loopanalysis from an earlier run" in line
    assert os.path.exists("t/weights.tex")


def test_the_manifest_remembers_earlier_runs(run):
    flags = ("-o", "r.tex", "--tables", "t")
    run(*flags)
    run(*flags, sections="loops")
    (line,) = run(*flags, model="plankton")
    assert "still holds loops from" in line
    assert "Zooplankton" in read("t/weights.csv")


def test_a_lost_manifest_puts_no_file_at_risk(run):
    put("t/notes.txt")
    first = run("--json", "--tables", "t")[-1]
    os.remove("t/loopanalysis-files.txt")
    assert run("--json", "--tables", "t")[-1] == first == kept("t/notes.txt", "t/notes-loopanalysis.txt")
    assert read("t/notes.txt") == MINE


def test_a_released_folder_is_ours_for_the_released_names_only(run, monkeypatch):
    put("t/preamble.tex", text=RELEASED_PREAMBLE)
    put("t/notes.txt", "t/weights.csv", "t/loops.csv", text="Earlier.")
    put("t/signs.csv", "t/weights.pdf")
    flags = ("-o", "r.tex", "--tables", "t")
    assert run(*flags) == []
    assert "kept" not in "".join(run(*flags, sections="loops"))
    assert "Earlier." not in read("t/notes.txt") + read("t/weights.csv") + read("t/loops.csv")
    later = {"signs.csv": b"new", "weights.pdf": b"new"}
    monkeypatch.setattr("loopanalysis.reporting.report.table_files", lambda contents: later)
    assert "kept your" in run(*flags)[0]
    assert read("t/signs.csv") == read("t/weights.pdf") == MINE


def test_a_released_preamble_that_was_edited_is_the_users(run):
    put("t/preamble.tex", text=RELEASED_PREAMBLE + MINE)
    put("t/notes.txt")
    assert "kept your" in run("-o", "r.tex", "--tables", "t")[0]
    assert (read("t/preamble.tex"), read("t/notes.txt")) == (RELEASED_PREAMBLE + MINE, MINE)
