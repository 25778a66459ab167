"""Runs in the peer's environment: time one of qmm's public functions on the sign matrix from standard input."""

from __future__ import annotations

import json
import sys
import time
from typing import Any

import numpy as np
import qmm

WARM_UP = [[-1, -1, 0], [1, -1, -1], [1, 1, -1]]


def graph(matrix: list[list[int]]) -> Any:
    return qmm.list_to_digraph(matrix, [str(k) for k in range(1, len(matrix) + 1)])


def floats(matrix: Any) -> list[list[float]]:
    return [[float(value) for value in row] for row in matrix.tolist()]


# Each task is the timed call, and what is sent back for the check, which is not timed.
TASKS = {
    "adjoint": (
        lambda g: qmm.adjoint_matrix(g, form="symbolic"),
        lambda g, result: [
            [
                [int(term.as_coeff_Mul()[0]), sorted(s.name for s in term.free_symbols)]
                for term in terms
                if term != 0
            ]
            for terms in (entry.expand().as_ordered_terms() for entry in result)
        ],
    ),
    "weights": (qmm.weighted_predictions_matrix, lambda g, result: floats(result)),
    "simulation": (
        lambda g: qmm.get_simulations(g, n_sim=10_000, dist="uniform"),
        lambda g, result: (np.array(result["effects"]) > 0).mean(axis=0).tolist(),
    ),
    "class": (
        qmm.conditional_stability,
        lambda g, result: {"table": result.to_string(), "feedback": floats(qmm.weighted_feedback(g))},
    ),
}

if __name__ == "__main__":
    call, describe = TASKS[sys.argv[1]]
    call(graph(WARM_UP))
    model = graph(json.load(sys.stdin))
    start = time.perf_counter()
    result = call(model)
    seconds = time.perf_counter() - start
    print(json.dumps({"seconds": seconds, "result": describe(model, result)}))
