"""What the benchmarks share: the field models, timing, the peer, and the table of results."""

from __future__ import annotations

import json
import os
import platform
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

T = TypeVar("T")

HERE = Path(__file__).resolve().parent
FIELD_MODELS = Path(os.environ.get("FIELD_MODELS", HERE.parents[1] / "shared" / "field-models"))
PEER = "qmm-core==0.4.17"


def signs(name: str) -> list[list[int]]:
    return np.loadtxt(FIELD_MODELS / "signs" / f"{name}.txt", dtype=int).tolist()


def best_time(work: Callable[[], T], repeats: int = 5) -> tuple[float, T]:
    """The shortest of several runs after one to warm up. `work` builds its own model, so no cache answers."""
    result, times = work(), []
    for _ in range(repeats):
        if "sympy" in sys.modules:
            sys.modules["sympy"].core.cache.clear_cache()
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return min(times), result


def peer_python() -> str:
    """The Python of the peer's own environment: $PEER_PYTHON, or one that is made on first use."""
    if given := os.environ.get("PEER_PYTHON"):
        return given
    python = HERE.parent / ".venv-peer" / "bin" / "python"
    if not python.exists():
        subprocess.run([sys.executable, "-m", "venv", python.parents[1]], check=True)
        subprocess.run([python, "-m", "pip", "install", "--quiet", PEER], check=True)
    return str(python)


def ask_peer(task: str, matrix: list[list[int]]) -> tuple[float, Any]:
    """The peer's seconds and result for one of the tasks in peer.py."""
    command = [peer_python(), str(HERE / "peer.py"), task]
    done = subprocess.run(command, input=json.dumps(matrix), stdout=subprocess.PIPE, text=True, check=True)
    answer = json.loads(done.stdout.splitlines()[-1])
    return answer["seconds"], answer["result"]


def require(agree: bool, what: str) -> None:
    if not agree:
        raise SystemExit(f"the results differ: {what}")


def run(cases: dict[str, Callable[[], list[tuple[str, float, float, float]]]]) -> None:
    """Run the cases named on the command line, or all. Each row is (work, ours, theirs, least ratio)."""
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    print(
        "| work | ours (s) | other (s) | other / ours | target | met |\n| --- | --- | --- | --- | --- | --- |"
    )
    for name in sys.argv[1:] or cases:
        for work, ours, theirs, target in cases[name]():
            ratio = theirs / ours
            met = "yes" if ratio >= target else "no"
            print(f"| {work} | {ours:.3g} | {theirs:.3g} | {ratio:.3g} | {target:g} | {met} |", flush=True)
