import warnings

import pytest

import loopanalysis as la
from loopanalysis.cli import main

TEXT = "title: Taiga\nHare *-> Lynx\nself-limit: Hare\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "m.txt").write_text(TEXT)
    return tmp_path


def signs(model):
    return {(link.source, link.target): link.sign for link in model.links}


@pytest.mark.parametrize(
    "flags", ["o.txt", "o.csv", "o.tsv", "o.csv --format edge-list", "o.json", "o.graphml"]
)
def test_convert_writes_the_model_and_no_report(folder, flags):
    out, *rest = flags.split()
    assert main(["m.txt", "--convert", out, *rest]) == 0
    assert {path.name for path in folder.iterdir()} == {"m.txt", out}
    (folder / out).rename(folder / "no-extension")
    assert signs(la.load("no-extension")) == signs(la.parse(TEXT))


def test_convert_tells_how_it_read_and_what_it_dropped(folder, capsys):
    (folder / "m.csv").write_text("Taiga\n,Hare,Lynx\nHare,,1\nLynx,-1,\n")
    assert main(["m.csv", "--orientation", "rows", "--convert", "o.txt"]) == 0
    screen = capsys.readouterr().out
    assert "each row acting on each column: Lynx decreases Hare" in screen
    assert "'Taiga'" in screen
    assert main(["m.txt", "--convert", "o.csv"]) == 0
    assert "leaves out the title" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--convert ./m.txt --self-limit", "the model's own file"),
        ("--convert o.xyz", "cannot be saved"),
        ("--convert o.csv --format list", "edge-list"),
        ("--convert absent/o.txt", "does not exist"),
        ("--convert o.txt --sections model", "--sections does not apply"),
        ("--format matrix", "goes with --convert"),
    ],
)
def test_a_refusal_writes_nothing(folder, capsys, flags, message):
    assert main(["m.txt", *flags.split()]) == 2
    assert message in capsys.readouterr().err
    assert [(path.name, path.read_text()) for path in folder.iterdir()] == [("m.txt", TEXT)]


def test_save_warns_of_what_it_drops():
    model = la.parse(TEXT)
    with pytest.warns(UserWarning, match="the title"):
        assert "A matrix leaves out the title." in la.save(model, "o.csv")
    with warnings.catch_warnings(action="error"):
        assert la.save(model, "o.txt") == []
    assert la.load("o.txt") == model
    with pytest.raises(la.QueryError, match="a model and then a path"):
        la.save("o.txt", model)
