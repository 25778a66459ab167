"""What editors, type checkers and help() see of the public names."""

import ast
import dataclasses
import doctest
import importlib
import inspect
import re
import subprocess
import sys
import tomllib
import typing

import pytest
from reference import ROOT

import loopanalysis as la
from loopanalysis.analysis.core.priors import Priors

NAMES = [name for name in la.__all__ if name != "__version__"]
PACKAGE = ROOT / "loopanalysis"


def sections(public):
    _, *parts = re.split(r"^(\w[\w ]*)\n-{3,}\n", inspect.cleandoc(public.__doc__), flags=re.MULTILINE)
    return dict(zip(parts[::2], parts[1::2], strict=True))


def entries(section):
    """The names that a section describes. A line such as `low, high : float` has two."""
    heads = (line.partition(":")[0] for line in section.splitlines() if line[:1].strip())
    return {name.strip(" *") for head in heads for name in head.split(",")}


def test_the_stub_has_just_the_public_names():
    stub = ast.parse((PACKAGE / "__init__.pyi").read_text(encoding="utf-8"))
    # A stub exports a name only in the form `import name as name`.
    homes = {a.name: line.module for line in stub.body for a in line.names if a.asname == a.name}
    assert sorted(homes) == sorted(la.__all__)
    for name, module in homes.items():
        assert getattr(importlib.import_module(module), name) is getattr(la, name)


def test_the_wheel_ships_the_stub_and_its_marker():
    """Hatch takes every file of a package that neither its own settings nor .gitignore leave out."""
    build = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["tool"]["hatch"]["build"]
    wheel = build["targets"]["wheel"]
    assert "loopanalysis" in wheel["packages"]
    assert not {"include", "only-include", "exclude"} & {*build, *wheel}
    ignored = (ROOT / ".gitignore").read_text(encoding="utf-8").split()
    for path in (PACKAGE / "py.typed", PACKAGE / "__init__.pyi"):
        assert path.exists() and not any(path.match(pattern) for pattern in ignored)


def test_mypy_sees_real_types(tmp_path):
    pytest.importorskip("mypy")
    program = tmp_path / "program.py"
    program.write_text(
        "import loopanalysis as la\n"
        "model = la.parse('A *-> B')\n"
        "reveal_type(la.predictions(model).adjoint[1, 2])\n"
        "la.simulate(model, self_effects=1)\n"
        "la.simulate(model, self_efects=1)\n"
        "la.simulat\n"
    )
    done = subprocess.run([sys.executable, "-m", "mypy", program], cwd=ROOT, capture_output=True, text=True)
    said = dict(re.findall(r"program.py:(\d): (?:error|note: Revealed)(.*)", done.stdout))
    assert sorted(said) == ["3", "5", "6"], done.stdout
    assert re.search(r"int( \||,) None", said["3"]) and "self_efects" in said["5"] and "simulat" in said["6"]


def test_importing_the_package_loads_nothing_else():
    code = "import sys; old = set(sys.modules); import loopanalysis; print(*set(sys.modules) - old)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True, check=True
    )
    outside = {name for name in loaded.stdout.split() if name.split(".")[0] not in sys.stdlib_module_names}
    assert outside == {"loopanalysis", "loopanalysis._version"}


def test_the_priors_that_editors_show_are_those_of_with_priors():
    keywords = typing.get_type_hints(la.with_priors)
    del keywords["model"], keywords["return"]
    assert typing.get_type_hints(Priors) == keywords


@pytest.mark.parametrize("name", [name for name in NAMES if name[0].islower()])
def test_a_function_documents_its_arguments_and_its_result(name):
    function = getattr(la, name)
    found, parameters = sections(function), inspect.signature(function).parameters.values()
    assert {"Parameters", "Returns"} <= found.keys()
    described, keywords = entries(found["Parameters"]), [p for p in parameters if p.kind is p.VAR_KEYWORD]
    # The options behind ** may be described one by one instead.
    assert {p.name for p in parameters if p not in keywords} <= described
    beyond = described - {p.name for p in parameters if p not in keywords}
    assert bool(beyond) == bool(keywords), beyond
    assert all("Unpack" in str(p.annotation) for p in keywords), "an editor cannot show these options"


@pytest.mark.parametrize("name", [name for name in NAMES if name[0].isupper()])
def test_a_class_documents_its_fields(name):
    kind = getattr(la, name)
    found = sections(kind)
    attributes = entries(found.get("Attributes", ""))
    described = attributes | entries(found.get("Parameters", ""))
    assert described or issubclass(kind, Exception)
    if dataclasses.is_dataclass(kind):
        fields = {field.name for field in dataclasses.fields(kind) if not field.name.startswith("_")}
        assert fields <= described
        assert attributes <= fields | set(dir(kind))


@pytest.mark.parametrize("name", NAMES)
def test_each_name_has_an_example_that_runs_as_it_is_written(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestParser().get_doctest(sections(getattr(la, name))["Examples"], {}, name, None, 0)
    result = doctest.DocTestRunner().run(example)
    assert result.attempted and not result.failed
