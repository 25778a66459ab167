"""Every example in the manual runs."""

import doctest
import importlib
import pkgutil
import re
import runpy
import shlex
import shutil

import pytest
from reference import ROOT

import loopanalysis
from loopanalysis.arguments import parser
from loopanalysis.cli import main

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
MODULES = [module.name for module in pkgutil.walk_packages(loopanalysis.__path__, "loopanalysis.")]


def blocks(page):
    return re.findall(r"^```(\w*)\n(.*?)^```", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda page: page.name)
def test_examples_run(page, tmp_path, monkeypatch):
    """A block without a language is a model. If its first line is `# name.txt`, later blocks may use that file."""
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    names = {}
    for language, code in blocks(page):
        if language == "python":
            exec(code, names)
        elif language == "sh":
            for line in code.splitlines():
                if line.startswith("loopreport "):
                    assert main(shlex.split(line)[1:]) == 0, line
        elif not language:
            assert loopanalysis.parse(code).variables
            if named := re.match(r"# (\S+\.txt)\n", code):
                (tmp_path / named[1]).write_text(code, encoding="utf-8")


def test_docstring_examples_hold():
    results = [doctest.testmod(importlib.import_module(name)) for name in ["loopanalysis", *MODULES]]
    assert sum(result.attempted for result in results) > 10
    assert sum(result.failed for result in results) == 0


def test_links_lead_to_files():
    for page in PAGES:
        for target in re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), f"{page.name}: {target}"


def test_every_flag_and_public_name_is_in_the_manual():
    command = (ROOT / "docs" / "command.md").read_text(encoding="utf-8")
    api = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    flags = set(re.findall(r"--[a-z-]+", parser().format_help())) - {"--help", "--version", "--output"}
    assert [flag for flag in flags if flag not in command] == []
    assert [name for name in loopanalysis.__all__ if name[0].islower() and f"la.{name}" not in api] == []


@pytest.mark.parametrize("script", sorted((ROOT / "examples").glob("*.py")), ids=lambda path: path.name)
def test_example_scripts_run(script, capsys):
    runpy.run_path(str(script))
    assert capsys.readouterr().out
