"""Time and peak memory against size, each case in a process of its own: `python benchmarks/scaling.py`."""

from __future__ import annotations

import random
import resource
import subprocess
import sys
import time

import loopanalysis as la

CHAINS = (10, 30, 100, 300)
WEBS = (
    (15, 30),
    (30, 45),
    (30, 60),
    (40, 80),
    (60, 80),
    (60, 120),
    (100, 120),
    (150, 300),
    (300, 330),
    (300, 600),
)


def web(size: int, pairs: int) -> list[list[int]]:
    """A connected, self-limited web of predator-prey pairs. With no pairs given, a chain."""
    rng = random.Random(size + pairs)
    eats = {(k, rng.randrange(k) if pairs else k - 1) for k in range(1, size)}
    while len(eats) < pairs:
        eats.add((predator := rng.randrange(1, size), rng.randrange(predator)))
    return [
        [1 if (i, j) in eats else -1 if i == j or (j, i) in eats else 0 for j in range(size)]
        for i in range(size)
    ]


def measure(size: int, pairs: int) -> str:
    model = la.Model.from_matrix(web(size, pairs))
    start = time.perf_counter()
    predictions = la.predictions(model)
    middle = time.perf_counter()
    stability = la.stability(model)
    counted = "wF, wΔ" if stability.exact else "wF" if stability.feedback[0].absolute else "net only"
    _ = stability.model_class, stability.hurwitz[-1].net
    end = time.perf_counter()
    kind = "exact" if predictions.exact else "estimated" if predictions.absolute_interval else "left out"
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        2**20 if sys.platform == "darwin" else 2**10
    )
    name = f"web of {size}, {pairs} pairs" if pairs else f"chain of {size}"
    return f"| {name} | {middle - start:.2g} | {kind} | {end - middle:.2g} | {counted} | {megabytes:.0f} |"


if __name__ == "__main__":
    if sys.argv[1:]:
        print(measure(*map(int, sys.argv[1:])))
    else:
        print(
            "| model | predictions (s) | T | stability (s) | weights | peak MB |\n" + "| --- " * 6 + "|",
            flush=True,
        )
        for case in (*((size, 0) for size in CHAINS), *WEBS):
            subprocess.run([sys.executable, __file__, *map(str, case)], check=True)
