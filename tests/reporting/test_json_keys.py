"""Every key of the JSON, with its type. Programs read these, so a released one may neither go nor change.

fixtures/version-1/json-keys.txt holds what version 0.1.0 wrote for the models below, and is not to be edited.
A new key goes in fixtures/json-keys-added.txt. Run as a script, this file prints those that are in neither.
"""

import json
import tempfile
from pathlib import Path

import pytest

import loopanalysis as la

TESTS = Path(__file__).resolve().parent.parent
RELEASED = TESTS / "fixtures" / "version-1" / "json-keys.txt"
ADDED = TESTS / "fixtures" / "json-keys-added.txt"
TYPES = {dict: "object", list: "array", str: "string", bool: "boolean", int: "number", float: "number"}
# The keys of these objects are names from the model, and are listed as *.
BY_NAME = {
    "scenarios[].presses",
    "simulation.scenarios",
    "simulation.self_effects_at_1.scenarios",
    "stability.under_assumptions",
    *(
        f"net_effects.equations.{key}"
        for key in ("rates", "parameters", "equilibrium", "equilibrium_formulas")
    ),
}

WEB = """
title: Web
inputs: Rain
outputs: Catch
Kelp *-> Urchin
Urchin *-> Otter
Kelp *-> Otter
Kelp -> Fish
Fish --* Urchin
self-limit: all
Rain -> Kelp = 2
Fish -> Catch
press mix: +Kelp, -Otter
press cull: -Urchin
observe mix: +Fish
"""
ASSUMED = """
A *-> B
B *-> C
A *-> C
C -> D
D <-> E
self-limit: all
assume: a[1,1] a[3,2] > a[1,2] a[3,1]
press both: +B, +D
press one: +B
"""
UNKNOWN = "A *-> B\nB *-> C\nC -<> A\nA --> C\nself-limit: all\npress up: +A\nobserve up: +B"
PARTLY = "A *-> B = 1, 0.5\nA *-> C = 0.25, 0.4\nB *-> C = 2, ?\nself-limit: all"
BALANCED = "A -> B = 1\nB -> C = 1\nA -* C = 1\nA -* A = 1\nB -* B = 1\nC -* C = 1\npress cull: A = -5"
# Weaker self-effects reverse one net effect, and bring another from 0.
TIPPING = BALANCED + "\nB -> D = 1\nA -* D = 1.5\nD -* D = 1\nB -> E = 1\nA -* E = 2\nE -* E = 1"
UNSTABLE_AS_DRAWN = "A -> A\nA *-> B\nB -* B\ndraw a[1,1]: 2 to 50\npress up: +A\nobserve up: +B"
CULLED = "dN/dt = N*(1 - N)\npress cull: N = -5"
FULL = "A *-> B = 1, 0.5\nA -* A = 1\nB -* B = 1"
DENSE = "\n".join(" ".join("-" if i <= j else "+" for j in range(20)) for i in range(20))


def example(name):
    return (TESTS.parent / "examples" / f"{name}.txt").read_text(encoding="utf-8")


def reports():
    """(model, options), enough to reach every section, and each part of one that only some models have."""
    every = {"sections": "all", "draws": 200}
    rival = la.parse(WEB.replace("Kelp -> Fish", "Kelp -* Fish"))
    yield WEB, every | {"alternatives": [rival]}
    yield WEB, every | {"press": ["Kelp", "Otter"], "response": ["Fish", "Urchin"], "max_terms": 2}
    yield ASSUMED, every
    yield UNKNOWN, every
    yield PARTLY, {"sections": "stability,conditions,net-effects", "strengths": True}
    yield BALANCED, every
    yield TIPPING, {"sections": "net-effects"}
    yield example("four-species-equations"), every | {"link": ["a[1,1]", "a[3,2]"]}
    yield CULLED.replace("1 - N", "K - N") + "\nparameters: K = 1", {"sections": "time-series", "set": "K=2"}
    yield example("four-species-enriched"), {"sections": "time-series", "remove": "N1"}
    yield CULLED, {"sections": "net-effects"}
    yield "A *-> B = 1, 0.5\nA -* A = 1", {"sections": "net-effects"}
    yield example("type-ii-response"), every
    yield example("overcompensating-3"), every
    yield FULL, {"sections": "sensitivity", "draws": 20}
    yield (
        UNSTABLE_AS_DRAWN,
        {"sections": "simulation,comparison", "budget": 0.05, "alternatives": [la.parse(UNSTABLE_AS_DRAWN)]},
    )
    yield DENSE, {"sections": "predictions", "budget": 0.005}


def keys_in(value, path=""):
    """Each (path, type). [] stands for the items of an array."""
    if path:
        yield path, TYPES.get(type(value), "null")
    if isinstance(value, dict):
        for key, item in value.items():
            yield from keys_in(item, f"{path}.{'*' if path in BY_NAME else key}".removeprefix("."))
    elif isinstance(value, list):
        for item in value:
            yield from keys_in(item, f"{path}[]")


def written_keys(folder):
    paths = (la.report(la.parse(text), folder / "report.json", **options) for text, options in reports())
    return {key for path in paths for key in keys_in(json.loads(path.read_text(encoding="utf-8")))}


def listed(file):
    lines = file.read_text(encoding="utf-8").splitlines()
    return {tuple(line.rsplit(" ", 1)) for line in lines if line and not line.startswith("#")}


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    return written_keys(tmp_path_factory.mktemp("json"))


@pytest.mark.parametrize("file", [RELEASED, ADDED], ids=["released", "added"])
def test_no_key_goes_missing_or_loses_its_type(written, file):
    """A value that was null may become known."""
    paths = {path for path, _ in written}
    assert sorted(key for key in listed(file) - written if key[1] != "null" or key[0] not in paths) == []


def test_every_key_and_type_is_listed(written):
    assert sorted(written - listed(RELEASED) - listed(ADDED)) == []


def test_no_released_key_is_given_another_type():
    typed = {path for path, kind in listed(RELEASED) if kind != "null"}
    assert sorted((path, kind) for path, kind in listed(ADDED) if path in typed and kind != "null") == []


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        for key in sorted(written_keys(Path(name)) - listed(RELEASED) - listed(ADDED)):
            print(*key)
