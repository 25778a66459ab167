"""Rules between responses: `python benchmarks/rules.py`, or `python benchmarks/rules.py decided [MODEL...]`."""

from __future__ import annotations

import sys
import time
from collections import Counter
from itertools import combinations, product

from harness import FIELD_MODELS, best_time, require, run, signs

import loopanalysis as la

PRESSES = 4
MODELS = "antarctic-a lake-mesocosm-a macquarie seafloor stormwater georges-bank wap-spatial summer-flounder"


def spread_over(model: la.Model) -> list[str]:
    return [model.variables[k * len(model.variables) // PRESSES] for k in range(PRESSES)]


def speed() -> list[tuple[str, float, float, float]]:
    """The slowest of four presses, from a fresh model each time."""
    matrix, times = signs("summer-flounder"), []
    for press in spread_over(la.Model.from_matrix(matrix)):
        ours, rules = best_time(lambda to=press: la.outcomes(la.Model.from_matrix(matrix), to).rules(2), 1)
        require(not rules.left_out, "the search did not finish")
        times.append(ours)
    theirs, _ = best_time(lambda: la.simulate(la.Model.from_matrix(matrix), 1000), 1)
    return [("all rules of two for one press, summer-flounder; 1,000 stable draws", max(times), theirs, 1)]


def decided(names: list[str]) -> None:
    """Every question on a pair of responses, under four presses of each self-limited model."""
    print("| model | questions | undecided | decided | seconds |\n| --- | --- | --- | --- | --- |")
    for name in names:
        model, start = la.load(FIELD_MODELS / "dia" / f"{name}.dia").with_self_limits(), time.perf_counter()
        verdicts = Counter(
            outcomes.check(dict(zip(pair, sides, strict=True))).verdict
            for outcomes in (la.outcomes(model, press) for press in spread_over(model))
            for pair in combinations(model.variables, 2)
            for sides in product((1, -1), repeat=2)
        )
        total, left, seconds = verdicts.total(), verdicts["undecided"], time.perf_counter() - start
        print(f"| {name} | {total:,} | {left} | {1 - left / total:.2%} | {seconds:.1f} |", flush=True)


if __name__ == "__main__":
    if sys.argv[1:2] == ["decided"]:
        decided(sys.argv[2:] or MODELS.split())
    else:
        run({"speed": speed})
