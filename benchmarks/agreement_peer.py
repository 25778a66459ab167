"""Runs in the peer's environment: qmm's results for the model on standard input, through its public functions.

The model is a sign matrix over the variables, then the inputs, then the outputs, numbered from 1.
"""

from __future__ import annotations

import json
import math
import sys
from typing import Any

import qmm


def numbers(matrix: Any) -> list[list[float | None]]:
    return [[None if math.isnan(float(value)) else float(value) for value in row] for row in matrix.tolist()]


def terms(expr: Any) -> list[Any]:
    """Each term as its coefficient and the [target, source] of its links."""
    return sorted(
        [int(term.as_coeff_Mul()[0]), sorted([*map(int, s.name[2:].split(","))] for s in term.free_symbols)]
        for term in expr.expand().as_ordered_terms()
        if term != 0
    )


def symbolic(matrix: Any) -> list[list[Any]]:
    return [[terms(entry) for entry in row] for row in matrix.tolist()]


def results(matrix: list[list[int]], size: int) -> dict[str, Any]:
    names = [str(k) for k in range(1, len(matrix) + 1)]
    graph = qmm.list_to_digraph([row[:size] for row in matrix[:size]], names[:size])
    whole = qmm.define_input_output(qmm.list_to_digraph(matrix, names))
    levels, kinds = range(1, size + 1), ("birth", "death")
    pairs = [(source, target) for source in names[:size] for target in names[:size] if source != target]
    return {
        "loops": sorted(map(terms, qmm.get_cycles(graph))),
        "paths": [sorted(map(terms, qmm.get_paths(graph, *pair))) for pair in pairs],
        "paths with complements": [sorted(map(terms, qmm.system_paths(graph, *pair))) for pair in pairs],
        "structure, symbolic": [symbolic(qmm.structural_sensitivity(graph, k)) for k in levels],
        "structure, net": [numbers(qmm.net_structural_sensitivity(graph, k)) for k in levels],
        "structure, absolute": [numbers(qmm.absolute_structural_sensitivity(graph, k)) for k in levels],
        "structure, weighted": [numbers(qmm.weighted_structural_sensitivity(graph, k)) for k in levels],
        "life expectancy, symbolic": [symbolic(qmm.life_expectancy_change(graph, type=k)) for k in kinds],
        "life expectancy, net": [numbers(qmm.net_life_expectancy_change(graph, k)) for k in kinds],
        "life expectancy, absolute": [numbers(qmm.absolute_life_expectancy_change(graph, k)) for k in kinds],
        "life expectancy, weighted": [
            numbers(qmm.weighted_predictions_life_expectancy(graph, k, as_nan=False, as_abs=True))
            for k in kinds
        ],
        **{
            name: numbers(qmm.sign_determinacy_matrix(graph, method, as_nan=False, as_abs=True))
            for name, method in (("chance, mean", "average"), ("chance, bound", "95_bound"))
        },
        "inputs and outputs, symbolic": symbolic(qmm.cumulative_effects(whole)),
        "inputs and outputs, net": numbers(qmm.net_effects(whole)),
        "inputs and outputs, absolute": numbers(qmm.absolute_effects(whole)),
        "inputs and outputs, weighted": numbers(qmm.weighted_effects(whole).applyfunc(abs)),
    }


if __name__ == "__main__":
    print(json.dumps(results(**json.load(sys.stdin))))
