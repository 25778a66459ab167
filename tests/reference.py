"""Published values, seeded random models, and brute-force calculations that share no code with the product."""

import itertools
import json
import math
import random
import re
from pathlib import Path

import numpy as np
import pytest
import sympy

import loopanalysis as la
from loopanalysis.reporting.writers.latex.tex import build_pdf

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"
# Counts from the papers named in examples/. "feedback" and "hurwitz" hold [net, absolute] from level 1 up.
PUBLISHED = json.loads((ROOT / "tests" / "published.json").read_text())
FAULTS = re.compile(r"^(?:Overfull|Missing character|LaTeX Warning).*", re.MULTILINE)
AWKWARD = r"""
title: 100% of $x_1$ & more
inputs: Rain_1
outputs: "Catch #2"
"Cod & haddock_2 (50%)" *-> "$x^2$" = beta, k_1
"$x^2$" *--> "\input{x}"
"\input{x}" -<> Bacalao añejo
Bacalao añejo *-> α-proteobacteria
α-proteobacteria *-> Треска
Треска -> "Cod & haddock_2 (50%)"
Rain_1 -> Треска
"$x^2$" -> "Catch #2"
self-limit: all
press 50% \more: Rain_1 = 0.5, -Треска
"""

needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the field models are not beside the project")


def faults(source):
    return FAULTS.findall(build_pdf(source).log)


def example(name):
    return la.load(ROOT / "examples" / f"{name}.txt")


def wrong_result(name):
    """A model on which version 0.1.0 said something false."""
    return la.load(ROOT / "tests" / "fixtures" / "wrong-results" / f"{name}.txt")


def a(i, j):
    return sympy.Symbol(f"a_{{{i},{j}}}", positive=True)


def random_signs(seed, smallest=1, largest=6):
    """Sparse or dense, with or without self-effects, so that singular and reducible ones turn up."""
    rng = random.Random(seed)
    size, density, limited = rng.randint(smallest, largest), rng.uniform(0.15, 0.8), rng.choice([0.3, 0.7, 1])
    rows = [[rng.choice([1, -1]) * (rng.random() < density) for _ in range(size)] for _ in range(size)]
    for k in range(size):
        rows[k][k] = -1 if rng.random() < limited else rng.choice([0, 0, 0, 1])
    return rows


def chain(size):
    return [[{0: -1, 1: 1, -1: -1}.get(i - j, 0) for j in range(size)] for i in range(size)]


def masks(rows):
    return [sum(1 << j for j, value in enumerate(row) if value) for row in rows]


def without(rows, row, column):
    return [[value for j, value in enumerate(r) if j != column] for i, r in enumerate(rows) if i != row]


def permanent(rows):
    return sum(
        math.prod(abs(row[j]) for row, j in zip(rows, order, strict=True))
        for order in itertools.permutations(range(len(rows)))
    )


def determinant(rows):
    if not rows:
        return 1
    return sum(
        (-1) ** j * value * determinant(without(rows, 0, j)) for j, value in enumerate(rows[0]) if value != 0
    )


def adjoint(rows):
    """adj(-A), of numbers or of symbols."""
    negated, places = [[-value for value in row] for row in rows], range(len(rows))
    return [[(-1) ** (i + j) * determinant(without(negated, j, i)) for j in places] for i in places]


def term_counts(rows):
    return [[permanent(without(rows, j, i)) for j in range(len(rows))] for i in range(len(rows))]


def coefficients(rows, minor=determinant):
    """c_0 to c_n as sums of principal minors of -A."""
    return [
        sum(
            minor([[-rows[i][j] for j in part] for i in part])
            for part in itertools.combinations(range(len(rows)), k)
        )
        for k in range(len(rows) + 1)
    ]


def hurwitz_matrix(c, order):
    places = range(1, order + 1)
    return [[c[2 * j - i] if 0 <= 2 * j - i < len(c) else 0 for j in places] for i in places]


def stable_effects(signs, draws=2000, seed=0):
    """-A^-1 for the stable ones among draws whose strengths span two orders of magnitude."""
    matrices = signs * 10 ** np.random.default_rng(seed).uniform(-1, 1, (draws, *np.shape(signs)))
    return -np.linalg.inv(matrices[np.linalg.eigvals(matrices).real.max(axis=1) < -1e-6])


def random_point(model, rng):
    """Small whole strengths, so that ties and zero coefficients turn up."""
    return {
        model.symbol(link.source, link.target): sympy.Integer(
            rng.randint(1, 3) * (1 if link.sign else rng.choice([1, -1]))
        )
        for link in model.all_links
    }
