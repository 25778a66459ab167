"""Compare loops, paths, structural sensitivity, life expectancy, chances, and inputs and outputs with qmm's.

Prints how many values agree, then each kind of difference. Name examples to compare others than the usual three.
Then it checks the inflated chances of a field model against simulation.
"""

from __future__ import annotations

import json
import math
import subprocess
import sys
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import sympy
from harness import FIELD_MODELS, HERE, peer_python, signs

import loopanalysis as la
from loopanalysis.analysis.predictions.input_output import input_output
from loopanalysis.analysis.predictions.life_expectancy import life_expectancy
from loopanalysis.analysis.predictions.routes import loops, paths
from loopanalysis.analysis.predictions.sign_chance import sign_chance
from loopanalysis.analysis.stability.structure import structural_sensitivity

MODELS = ("omnivory", "plankton", "four-species-free-consumers")


def with_input_and_output(model: la.Model) -> la.Model:
    first, second, *_, last = model.variables
    ends = [("In", first, 1), ("In", second, -1), (second, "Out", -1), (last, "Out", 1)]
    return replace(
        model, inputs=("In",), outputs=("Out",), external_links=tuple(la.Link(*end) for end in ends)
    )


def theirs(model: la.Model) -> dict[str, Any]:
    links = {(link.source, link.target): link.sign for link in model.all_links}
    matrix = [[links.get((source, target), 0) for source in model.nodes] for target in model.nodes]
    question = json.dumps({"matrix": matrix, "size": len(model.variables)})
    command = [peer_python(), str(HERE / "agreement_peer.py")]
    done = subprocess.run(command, input=question, stdout=subprocess.PIPE, text=True, check=True)
    return json.loads(done.stdout.splitlines()[-1])


def ours(model: la.Model) -> dict[str, Any]:
    names, place = model.variables, {name: k for k, name in enumerate(model.nodes, 1)}
    ends = {model.symbol(x.source, x.target): [place[x.target], place[x.source]] for x in model.all_links}

    def terms(expr: sympy.Expr) -> list[Any]:
        found = (term for term in sympy.Add.make_args(sympy.expand(expr)) if term != 0)
        return sorted([int(t.as_coeff_Mul()[0]), sorted(ends[s] for s in t.free_symbols)] for t in found)

    def forms(name: str, tables: list[list[list[Any]]]) -> dict[str, Any]:
        values = {
            "symbolic": lambda entry: terms(entry.expr),
            "net": lambda entry: entry.net,
            "absolute": lambda entry: entry.absolute,
            "weighted": lambda entry: entry.weight,
        }
        return {
            f"{name}, {form}": [[list(map(f, row)) for row in t] for t in tables]
            for form, f in values.items()
        }

    def square(result: Any) -> list[list[Any]]:
        return [[result[row, column] for column in names] for row in names]

    outer, chance = input_output(model), sign_chance(model)
    effects = [
        [
            la.response(model, of, to) if {of, to} <= set(names) else outer[of, to]
            for to in names + model.inputs
        ]
        for of in names + model.outputs
    ]
    routes = [list(paths(model, source, target)) for source in names for target in names if source != target]
    return {
        "loops": sorted(terms(loop.expr) for loop in loops(model)),
        "paths": [sorted(terms(path.product) for path in found) for found in routes],
        "paths with complements": [sorted(terms(path.expr) for path in found) for found in routes],
        **forms("structure", [square(structural_sensitivity(model, k + 1)) for k in range(len(names))]),
        **forms("life expectancy", [square(life_expectancy(model, k)) for k in ("births", "deaths")]),
        "chance, mean": chance.mean.tolist(),
        "chance, bound": chance.bound.tolist(),
        **{name: table for name, (table,) in forms("inputs and outputs", [effects]).items()},
    }


def cells(name: str, mine: Any, other: Any) -> Iterator[tuple[Any, Any]]:
    """The two results, value by value."""
    depth = 1 if name.startswith(("loops", "paths")) else 2 if name.startswith(("chance", "inputs")) else 3
    pairs = [(mine, other)]
    for _ in range(depth):
        pairs = [pair for left, right in pairs for pair in zip(left, right, strict=True)]
    return iter(pairs)


def agree(mine: Any, other: Any) -> bool:
    if isinstance(mine, float) and isinstance(other, float):
        return math.isclose(mine, other, abs_tol=1e-9)
    return mine == other


def check_inflated_chances(name: str) -> None:
    """The fit's mean over the inflated entries, beside the share of stable draws that have the predicted sign."""
    matrix, rng = np.array(signs(name)), np.random.default_rng(0)
    model = la.Model.from_matrix(matrix)
    chance, predicted = sign_chance(model), np.sign(np.array(la.predictions(model).adjoint, dtype=float))
    draws = matrix * rng.uniform(0.01, 1, (5000, *matrix.shape))
    stable = draws[np.linalg.eigvals(draws).real.max(axis=1) < 0]
    inflated = np.array(chance.inflated)
    right = (np.sign(np.linalg.inv(-stable)) == predicted).mean(axis=0)[inflated]
    print(
        f"\n{name}, {inflated.sum()} inflated entries: the fit gives {np.array(chance.mean)[inflated].mean():.2f}; "
        f"{len(stable)} stable draws give {right.mean():.2f}, and {right.min():.2f} at worst"
    )


def main() -> None:
    compared, differences = Counter[str](), Counter[tuple[str, str, str]]()
    for example in sys.argv[1:] or MODELS:
        model = with_input_and_output(la.load(HERE.parent / "examples" / f"{example}.txt"))
        other = theirs(model)
        for name, mine in ours(model).items():
            for pair in cells(name, mine, other[name]):
                compared[name] += 1
                if not agree(*pair):
                    differences[name, str(pair[0]), str(pair[1])] += 1
    print("| result | values | equal |\n| --- | --- | --- |")
    for name, total in compared.items():
        print(f"| {name} | {total} | {total - sum(n for key, n in differences.items() if key[0] == name)} |")
    for (name, mine, other_value), times in differences.items():
        print(f"{name}: ours {mine}, qmm's {other_value} ({times} times)")


if __name__ == "__main__":
    main()
    if FIELD_MODELS.is_dir():
        check_inflated_chances("georges-bank")
