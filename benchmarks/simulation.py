"""Simulation against the peer and a plain loop: `python benchmarks/simulation.py [CASE...]`."""

from __future__ import annotations

import time
from typing import Any

import numpy as np
from harness import ask_peer, best_time, require, run, signs

import loopanalysis as la

Rows = list[tuple[str, float, float, float]]


def agree(ours: la.Simulation, theirs: Any, draws: int) -> bool:
    """Whether the shares of increases differ by under five standard errors, wherever there is a response."""
    shares, responding = np.array(ours.positive), np.array(ours.zero) < 1
    pooled = (shares + theirs) / 2
    return bool((np.abs(shares - theirs) <= 5 * np.sqrt(pooled * (1 - pooled) * 2 / draws))[responding].all())


def peer() -> Rows:
    matrix = signs("macquarie")
    # qmm's "uniform" runs from 0 to 1.
    ours, result = best_time(lambda: la.simulate(la.Model.from_matrix(matrix), distribution="0 to 1"))
    theirs, expected = ask_peer("simulation", matrix)
    require(agree(result, np.array(expected), 10_000), "shares")
    return [("10,000 stable draws, macquarie; qmm", ours, theirs, 25)]


def loop() -> Rows:
    matrix, draws = signs("summer-flounder"), 500
    ours, result = best_time(lambda: la.simulate(la.Model.from_matrix(matrix), draws), repeats=2)
    cells, rng = np.array(matrix), np.random.default_rng(0)
    increases, stable, tries, start = np.zeros(cells.shape), 0, 0, time.perf_counter()
    while stable < draws:
        system, tries = cells * rng.uniform(0.01, 1, cells.shape), tries + 1
        if np.linalg.eigvals(system).real.max() < 0:
            increases += np.linalg.inv(system) < 0
            stable += 1
    theirs = time.perf_counter() - start
    require(agree(result, increases / draws, draws), "shares")
    require(abs((1 - result.unstable) * tries / draws - 1) < 5 * (2 / draws) ** 0.5, "share of stable draws")
    return [("500 stable draws, summer-flounder; a NumPy loop", ours, theirs, 30)]


if __name__ == "__main__":
    run({case.__name__: case for case in (peer, loop)})
