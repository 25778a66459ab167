import json
import os
import re
import subprocess
import sys

import pytest
from reference import PUBLISHED, ROOT, chain

import loopanalysis as la
from loopanalysis.cli import main
from loopanalysis.reporting.writers.latex import tex

PLANKTON = str(ROOT / "examples" / "plankton.txt")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def as_json(capsys, *arguments):
    assert main([*arguments, "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def write(folder, text, name="model.txt"):
    (folder / name).write_bytes(text if isinstance(text, bytes) else text.encode())
    return name


def test_the_default_run_writes_a_pdf_and_its_latex(folder, capsys):
    assert main([PLANKTON]) == 0
    assert sorted(os.listdir(folder)) == ["plankton-report.pdf", "plankton-report.tex"]
    assert (folder / "plankton-report.pdf").read_bytes().startswith(b"%PDF")
    screen = capsys.readouterr().out
    assert "class I" in screen
    assert len(screen.splitlines()) <= 30


def test_json_has_the_published_values_and_writes_nothing(folder, capsys):
    found, expected = as_json(capsys, PLANKTON), PUBLISHED["plankton"]
    assert (found["schema"], found["title"], found["variables"]) == (
        1,
        "Plankton community",
        expected["variables"],
    )
    assert {"from": "Protozoa", "to": "Bacteria", "sign": -1, "uncertain": False}.items() <= found["links"][
        2
    ].items()
    assert found["predictions"]["adjoint"] == expected["adjoint"]
    assert found["predictions"]["absolute"] == expected["absolute"]
    assert found["predictions"]["exact"] is True
    assert [[row["net"], row["absolute"]] for row in found["stability"]["hurwitz"]] == expected["hurwitz"]
    assert (found["stability"]["class"], found["stability"]["sign_stable"]) == ("class I", False)
    assert os.listdir(folder) == []


def test_sections_and_entries_can_be_chosen(capsys):
    found = as_json(capsys, PLANKTON, "--sections", "conditions", "--press", "4", "--response", "Bacteria")
    assert not found.keys() & {"stability", "predictions", "scenarios"}
    (entry,) = found["conditions"]["entries"]
    assert entry["solved"] == "a_{5,4} < a_{2,4}*a_{5,5}/a_{2,5} + a_{3,4}*a_{5,3}/a_{3,3}"
    assert [cycle["sign"] for cycle in entry["cycles"]] == [1, 1, -1]


def test_a_model_that_is_never_stable_says_so_first(folder, capsys):
    name = write(folder, "A *-> B\nB -> C")
    assert main([name, "-o", "out.tex", "--sections", "predictions"]) == 0
    assert capsys.readouterr().out.startswith("This model is never stable, so its predictions mean nothing")
    body = (folder / "out.tex").read_text().split(r"\begin{document}")[1]
    assert body.index("predictions mean nothing") < body.index("self-limit") < body.index(r"\section")
    assert as_json(capsys, name, "--self-limit")["warning"] is None


def test_a_matrix_says_how_it_was_read(folder, capsys):
    name = write(folder, "variables: Hare, Lynx\nmatrix:\n- -\n+ 0")
    assert "Lynx decreases Hare" in as_json(capsys, name)["notes"][0]
    assert "Lynx increases Hare" in as_json(capsys, name, "--orientation", "rows")["notes"][0]


def test_json_keeps_integers_of_any_length(folder, capsys):
    name = write(folder, "\n".join(" ".join(map(str, row)) for row in chain(200)))
    assert main([name, "--json", "--sections", "stability"]) == 0
    assert max(map(len, re.findall(r"\d+", capsys.readouterr().out))) > 4300


@pytest.mark.parametrize(
    ("content", "flags", "message"),
    [
        (None, [], r"model\.txt: .*no such file"),
        ("", [], r"model\.txt: .*empty"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR\x00", [], r"model\.txt: .*not .*text"),
        ("variables: Hare, Lynx\nHare -> Linx", [], r"model\.txt, line 2: .*'Lynx'"),
        ("A -> B\n\nA -* B", [], r"model\.txt, line 3: .*line 1"),
        ("matrix:\n- +\n-", [], r"model\.txt, line 3"),
        ("A -> B", ["-o", "absent/out.pdf"], r"absent.*folder"),
        ("A -> B", ["-o", "out.odt"], r"\.pdf, \.docx, \.html, \.tex or \.json"),
        ("A -> B", ["--press", "C"], r"no variable 'C'"),
        ("A -> B", ["--sections", "stabilty"], r"no section 'stabilty'"),
        ("A -> B", ["--budget", "nan"], r"budget"),
    ],
)
def test_bad_input_gets_one_message(folder, capsys, content, flags, message):
    if content is not None:
        write(folder, content)
    assert main(["model.txt", *flags]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert re.search(message, line, re.IGNORECASE)
    assert set(os.listdir(folder)) <= {"model.txt"}


def test_the_model_is_never_overwritten(folder):
    name = write(folder, "A -> B", "web.tex")
    assert main([name, "-o", "web.pdf"]) == 2
    assert (folder / name).read_text() == "A -> B"


@pytest.mark.parametrize("fault", [la.TexError("no TeX was found"), KeyboardInterrupt()])
def test_earlier_output_stays_whole(folder, monkeypatch, capsys, fault):
    def fail(source):
        raise fault

    monkeypatch.setattr(tex, "build_pdf", fail)
    earlier = [write(folder, "earlier", f"plankton-report.{kind}") for kind in ("pdf", "tex")]
    assert main([PLANKTON]) == 1
    assert [(folder / name).read_text() for name in earlier] == ["earlier", "earlier"]
    (line,) = capsys.readouterr().err.splitlines()
    if isinstance(fault, la.TexError):
        assert "plankton-report.failed.tex" in line
        assert r"\end{document}" in (folder / "plankton-report.failed.tex").read_text()


def test_names_are_not_markup_in_the_terminal(folder, capsys):
    assert main([write(folder, '"[red]Cod[/red]" *-> Seal\nself-limit: all'), "-o", "out.json"]) == 0
    assert "[red]Cod[/red]" in capsys.readouterr().out


@pytest.mark.parametrize("flag", ["--help", "--version"])
def test_start_up_loads_nothing_heavy(flag):
    result = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "loopanalysis", flag],
        capture_output=True,
        text=True,
        cwd=ROOT,
    )
    assert result.returncode == 0
    assert "loopreport" in result.stdout
    assert not re.search(r"\b(sympy|scipy|numba|numpy)\b", result.stderr)


def test_every_public_name_resolves():
    assert all(getattr(la, name) is not None for name in la.__all__)
