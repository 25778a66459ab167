"""This checkout against the code of version 0.1.0, in one run: `python benchmarks/against_release.py [CASES]`."""

from __future__ import annotations

import json
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from harness import FIELD_MODELS, HERE, require, run

RELEASE = "07c9671"
DECIDE_ALL = """
import json, sys, time
import loopanalysis as la
la.decide_all(la.parse("A *-> B\\nB *-> C\\nA *-> C\\nself-limit: all"))
model = la.load(sys.argv[1], self_limit=True)
start = time.perf_counter()
verdicts = [decision.verdict for row in la.decide_all(model).tolist() for decision in row]
print(json.dumps([time.perf_counter() - start, verdicts]))
"""
REPORT = """
import sys, time
start = time.perf_counter()
from loopanalysis.cli import main
assert main([sys.argv[1], "--self-limit", "-o", sys.argv[2]]) == 0
print(time.perf_counter() - start)
"""


def in_both(*arguments: str) -> list[str]:
    """What Python prints with these arguments in this checkout, and then in the release."""
    archive = subprocess.run(["git", "archive", RELEASE], cwd=HERE.parent, capture_output=True, check=True)
    with tempfile.TemporaryDirectory() as release:
        subprocess.run(["tar", "-x", "-C", release], input=archive.stdout, check=True)
        return [
            subprocess.run(
                [sys.executable, *arguments], cwd=folder, stdout=subprocess.PIPE, check=True
            ).stdout.decode()
            for folder in (HERE.parent, release)
        ]


def deciding(path: Path) -> list[tuple[str, float, float, float]]:
    (ours, now), (theirs, before) = map(json.loads, in_both("-c", DECIDE_ALL, str(path)))
    require(all(old in (new, "undecided") for new, old in zip(now, before, strict=True)), path.stem)
    undecided = f"{now.count('undecided')} undecided, against {before.count('undecided')}"
    return [(f"decide_all, {path.stem}: {undecided}", ours, theirs, 10)]


def reporting(path: Path, target: float) -> list[tuple[str, float, float, float]]:
    with tempfile.TemporaryDirectory() as folder:
        ours, theirs = (
            float(out.split()[-1]) for out in in_both("-c", REPORT, str(path), f"{folder}/report.pdf")
        )
    return [(f"default PDF, {path.stem}", ours, theirs, target)]


if __name__ == "__main__":
    dia = FIELD_MODELS / "dia"
    paths = [dia / "stormwater.dia", *FIELD_MODELS.glob("*/puget-edges.*"), dia / "summer-flounder.dia"]
    cases = {path.stem: partial(deciding, path) for path in paths}
    for path in sorted(set(dia.glob("*.dia")) - set(dia.glob("bad-*"))):
        cases[f"pdf-{path.stem}"] = partial(reporting, path, 2 if path.stem == "scotian-shelf-full" else 1)
    run(cases)
