"""The share of open responses that get a verdict: `python benchmarks/deciding.py [MODELS]`."""

from __future__ import annotations

import json
import random
import sys
import time
from collections import Counter
from collections.abc import Iterable, Iterator

from harness import HERE

import loopanalysis as la


def published() -> Iterator[la.Model]:
    for values in json.loads((HERE.parent / "tests" / "published.json").read_text()).values():
        yield la.Model.from_matrix(values["signs"])


def random_models(count: int) -> Iterator[la.Model]:
    """3 to 6 variables; each link is there with a chance of 0.25 to 0.75, and most variables limit themselves."""
    for seed in range(count):
        rng = random.Random(seed)
        size, density, limited = rng.randint(3, 6), rng.uniform(0.25, 0.75), rng.choice([0.5, 0.75, 1])
        yield la.Model.from_matrix(
            [
                [
                    -(rng.random() < limited) if i == j else rng.choice([1, -1]) * (rng.random() < density)
                    for j in range(size)
                ]
                for i in range(size)
            ]
        )


def row(name: str, models: Iterable[la.Model]) -> str:
    verdicts, start = Counter[str](), time.perf_counter()
    for model in models:
        if la.stability(model).never_stable:
            continue
        counts, decisions = la.predictions(model), la.decide_all(model)
        for of in model.variables:
            for to in model.variables:
                if abs(counts.adjoint[of, to]) < counts.absolute[of, to]:
                    verdicts[decisions[of, to].verdict] += 1
    total, proved = verdicts.total(), verdicts["increases"] + verdicts["decreases"]
    share = 1 - verdicts["undecided"] / total
    seconds = time.perf_counter() - start
    cells = name, total, verdicts["either"], proved, verdicts["undecided"], f"{share:.1%}", round(seconds)
    return f"| {' | '.join(map(str, cells))} |"


if __name__ == "__main__":
    count = int(sys.argv[1]) if sys.argv[1:] else 200
    print(
        "| models | open entries | either | proved | undecided | with a verdict | seconds |\n"
        + "| --- " * 7
        + "|"
    )
    print(row("14 published", published()), flush=True)
    print(row(f"{count} random", random_models(count)))
