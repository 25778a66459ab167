"""Exact results against the peer and against plain libraries: `python benchmarks/exact.py [CASE...]`."""

from __future__ import annotations

import math
import subprocess
import sys
from itertools import combinations, permutations
from typing import Any

import flint
import numba
import numpy as np
import symengine
from harness import FIELD_MODELS, ask_peer, best_time, peer_python, require, run, signs

import loopanalysis as la

Rows = list[tuple[str, float, float, float]]


def adjoint() -> Rows:
    matrix = signs("lake-mesocosm-a")
    ours, result = best_time(lambda: la.adjoint(la.Model.from_matrix(matrix)))
    theirs, expected = ask_peer("adjoint", matrix)

    def plain(names: Any) -> tuple[str, ...]:
        return tuple(sorted("".join(filter(str.isdigit, str(name))) for name in names))

    for entry, terms in zip(result, expected, strict=True):
        found = {
            (term.as_coeff_Mul()[0], plain(term.free_symbols))
            for term in entry.as_ordered_terms()
            if term != 0
        }
        require(found == {(sign, plain(names)) for sign, names in terms}, "adjoint")
    return [("SymPy adjoint, lake-mesocosm-a; qmm", ours, theirs, 100)]


def weights() -> Rows:
    matrix = signs("georges-bank")
    ours, result = best_time(lambda: la.predictions(la.Model.from_matrix(matrix)))
    theirs, expected = ask_peer("weights", matrix)
    # qmm's weights carry the sign, and are NaN where there are no terms.
    require(np.allclose(np.array(result.weights), np.nan_to_num(np.abs(expected), nan=1)), "weights")
    require((np.sign(np.array(result.adjoint)) == np.sign(np.nan_to_num(expected))).all(), "signs")
    return [("adjoint, T and W, georges-bank; qmm", ours, theirs, 500)]


def stability() -> Rows:
    matrix = signs("macquarie")

    def work() -> tuple[list[float | None], list[float | None], str]:
        result = la.stability(la.Model.from_matrix(matrix))
        return [f.weight for f in result.feedback], [h.weight for h in result.hurwitz], result.model_class

    ours, (feedback, _, model_class) = best_time(work)
    theirs, expected = ask_peer("class", matrix)
    require(
        np.allclose(np.array(feedback, dtype=float), np.ravel(expected["feedback"])[1:]), "weighted feedback"
    )
    require(f"{model_class.lower()} " in " ".join(expected["table"].lower().split()) + " ", "class")
    return [("all wF, wΔ and the class, macquarie; qmm", ours, theirs, 500)]


def hurwitz() -> Rows:
    matrix = [[1 if i > j else -1 for j in range(5)] for i in range(5)]

    def delta(symbols: Any) -> Any:
        def minor(part: tuple[int, ...]) -> Any:
            return sum(
                (-1) ** sum(x > y for x, y in combinations(order, 2))
                * math.prod(-matrix[i][j] * symbols[5 * i + j] for i, j in zip(part, order, strict=True))
                for order in permutations(part)
            )

        c1, c2, c3, c4, c5 = (sum(map(minor, combinations(range(5), k))) for k in range(1, 6))
        # The shortest form that we know, so that the libraries are timed at their best.
        return (c1 * c2 - c3) * (c3 * c4 - c2 * c5) - (c1 * c4 - c5) ** 2

    ours, terms = best_time(lambda: la.hurwitz(la.Model.from_matrix(matrix), 4).expanded_terms)
    bare, polynomial = best_time(lambda: delta(flint.fmpz_mpoly_ctx.get(("x", 25), "lex").gens()))
    general, expanded = best_time(lambda: delta(symengine.symbols("x:25")).expand(), repeats=2)
    require(terms == len(polynomial) == len(expanded.args), "terms of Δ_4")
    require(la.hurwitz(la.Model.from_matrix(matrix), 4).net == sum(polynomial.coeffs()), "net Δ_4")
    work = "Δ_4 expanded, full model of 5"
    return [(f"{work}; SymEngine", ours, general, 30), (f"{work}; bare FLINT", ours, bare, 0.5)]


@numba.njit
def plain_permanent(matrix: Any) -> float:
    """Glynn's formula over a Gray code, in floating point."""
    size = len(matrix)
    sums, signs, total, parity = matrix.sum(axis=0), np.ones(size), 0.0, 1.0
    for step in range(1 << size - 1):
        if step:
            row = 1
            while not step >> (row - 1) & 1:
                row += 1
            signs[row], parity = -signs[row], -parity
            for column in range(size):
                sums[column] += 2 * signs[row] * matrix[row, column]
        product = parity
        for column in range(size):
            product *= sums[column]
        total += product
    return total / 2.0 ** (size - 1)


def dense() -> Rows:
    matrix = signs("scotian-shelf-full")
    cells = np.abs(np.array(matrix, dtype=float))
    ours, result = best_time(lambda: la.predictions(la.Model.from_matrix(matrix)), repeats=1)
    theirs, expected = best_time(lambda: plain_permanent(cells), repeats=1)
    # Expanding along any row gives the permanent, exactly the same each time.
    (permanent,) = set(
        np.diag(cells.astype(int).astype(object) @ np.array(result.absolute.tolist(), dtype=object))
    )
    require(result.exact and math.isclose(permanent, expected, rel_tol=1e-6), "permanent")
    return [("all of T, exact, scotian-shelf-full; one floating-point permanent", ours, theirs, 0.1)]


def process() -> Rows:
    model = FIELD_MODELS / "signs" / "summer-flounder.txt"
    command = [sys.executable, "-m", "loopanalysis", str(model), "--json", "--sections", "predictions"]
    ours, _ = best_time(lambda: subprocess.run(command, capture_output=True, check=True))
    theirs, _ = best_time(lambda: subprocess.run([peer_python(), "-c", "import qmm"], check=True))
    return [("whole command, predictions as JSON, summer-flounder; `import qmm`", ours, theirs, 1)]


if __name__ == "__main__":
    run({case.__name__: case for case in (adjoint, weights, stability, hurwitz, dense, process)})
