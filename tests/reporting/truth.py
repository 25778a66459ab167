"""Small models, and what brute force and NumPy say of them. Nothing here uses the product."""

import itertools
import math
import re
from functools import cached_property

import numpy as np
import reference
from reference import PUBLISHED
from reporting.reading import evaluate

DRAWS = 2000
SAMPLING_ERROR = 0.06  # over four standard errors of the difference between two shares


class Truth:
    """A model and its brute-force results. Rows are variables and outputs; columns, variables and inputs."""

    def __init__(self, names, signs, inputs=None, outputs=None, presses=None, lines=""):
        self.names, self.signs, self.size = names, np.array(signs), len(names)
        self.inputs, self.outputs, self.presses, self.lines = (
            inputs or {},
            outputs or {},
            presses or {},
            lines,
        )
        self.rows, self.columns = [*names, *self.outputs], [*names, *self.inputs]
        self.b = np.array(list(self.inputs.values()), int).reshape(-1, self.size).T
        self.c = np.array(list(self.outputs.values()), int).reshape(-1, self.size)

    @cached_property
    def links(self):
        """(symbol, sign) by (source, target)."""
        blocks = [("a", self.signs, self.names, self.names), ("b", self.b, self.names, [*self.inputs])]
        blocks += [("c", self.c, [*self.outputs], self.names)]
        return {
            (sources[j], targets[i]): (f"{letter}[{i + 1},{j + 1}]", int(sign))
            for letter, block, targets, sources in blocks
            for (i, j), sign in np.ndenumerate(block)
            if sign
        }

    @property
    def text(self):
        lists = {"variables": self.names, "inputs": self.inputs, "outputs": self.outputs}
        lists |= {f"press {k}": [f"{n} = {size}" for n, size in p.items()] for k, p in self.presses.items()}
        lines = [f"{keyword}: {', '.join(names)}" for keyword, names in lists.items() if names]
        lines += [f"{s} {'->' if sign > 0 else '-*'} {t}" for (s, t), (_, sign) in self.links.items()]
        return "\n".join([*lines, self.lines])

    def _widened(self, square, b, c):
        tall = np.concatenate([square, c @ square], axis=-2)
        return np.concatenate([tall, tall @ b], axis=-1)

    @cached_property
    def net(self):
        return self._widened(np.array(reference.adjoint(self.signs.tolist())), self.b, self.c)

    @cached_property
    def absolute(self):
        return self._widened(np.array(reference.term_counts(self.signs.tolist())), abs(self.b), abs(self.c))

    def press(self, under):
        """A scenario, a variable or an input, as a size for each column."""
        return np.array([self.presses.get(under, {under: 1}).get(name, 0) for name in self.columns])

    def sign_of(self, names):
        return math.prod(self.links[ends][1] for ends in itertools.pairwise(names))

    def path_counts(self, names):
        """The net and the total number of the cycles that take a path."""
        rest = [k for k, name in enumerate(self.names) if name not in names]
        others = (-self.signs[np.ix_(rest, rest)]).tolist()
        return self.sign_of(names) * reference.determinant(others), reference.permanent(others)

    def at(self, values):
        return Systems(
            self, {symbol: np.atleast_1d(values.get(symbol, 1.0)) for symbol, _ in self.links.values()}
        )

    def draw(self, uniform=False, count=4 * DRAWS):
        """As a simulation draws by default, or else over a range that is wide enough to meet rare signs."""
        rng = np.random.default_rng(1)
        sizes = rng.uniform(*((0.01, 1) if uniform else (-2.5, 2.5)), (len(self.links), count))
        symbols = (symbol for symbol, _ in self.links.values())
        return self.at(dict(zip(symbols, sizes if uniform else np.exp(sizes), strict=True)))

    @cached_property
    def wide(self):
        return self.draw(count=3000)

    @cached_property
    def uniform(self):
        return self.draw(uniform=True)


class Systems:
    """Many systems of one model at once: `values` holds an array for each symbol."""

    def __init__(self, truth, values):
        self.truth, self.values = truth, values
        count = max(map(len, values.values()))
        self.a, self.b, self.c = (
            np.zeros((count, *block.shape)) for block in (truth.signs, truth.b, truth.c)
        )
        for symbol, sign in truth.links.values():
            i, j = map(int, re.findall(r"\d+", symbol))
            getattr(self, symbol[0])[:, i - 1, j - 1] = sign * values[symbol]

    def where(self, kept):
        return Systems(self.truth, {k: np.broadcast_to(v, kept.shape)[kept] for k, v in self.values.items()})

    @cached_property
    def is_stable(self):
        return is_stable(self.a)

    @cached_property
    def stable(self):
        return self.where(self.is_stable)

    @cached_property
    def effects(self):
        return without_noise(self.truth._widened(np.linalg.inv(-self.a), self.b, self.c))

    def response(self, of, under):
        return self.effects[:, self.truth.rows.index(of)] @ self.truth.press(under)

    @cached_property
    def criteria(self):
        return criteria(self.a)


def is_stable(matrices):
    return np.linalg.eigvals(matrices).real.max(axis=-1) < -1e-9


def without_noise(matrices):
    return np.where(abs(matrices) < 1e-12 * abs(matrices).max(axis=(-2, -1), keepdims=True), 0, matrices)


def criteria(matrices):
    """F1, F2, ... and Δ1, Δ2, ... of each matrix, from its principal minors."""
    size = matrices.shape[-1]
    c = [np.ones(len(matrices))] + [
        sum(np.linalg.det(-matrices[:, part][:, :, part]) for part in itertools.combinations(range(size), k))
        for k in range(1, size + 1)
    ]
    found = {f"F{k}": -c[k] for k in range(1, size + 1)}
    for k in range(1, size + 1):
        rows = [[entry * c[0] for entry in row] for row in reference.hurwitz_matrix(c, k)]
        found[f"Δ{k}"] = np.linalg.det(np.moveaxis(np.array(rows), -1, 0))
    return found


def is_met(name, values):
    """Whether a criterion such as F3 is as stability needs it."""
    return values[name] < 0 if name[0] == "F" else values[name] > 0


WEB = Truth(
    ["Kelp", "Urchin", "Otter", "Fish"],
    [[-1, -1, -1, 0], [1, -1, -1, -1], [1, 1, -1, 0], [1, 0, 0, -1]],
    inputs={"Rain": [1, 0, 0, -1], "Heat": [0, 0, -1, 0]},
    outputs={"Catch": [0, 0, -1, 1], "Noise": [0, -1, 0, 0]},
    presses={"mix": {"Kelp": 1, "Otter": -2}, "cull": {"Urchin": -1}},
)
# The net signs of Grass and Weed are the reverse of those in every stable system.
REVERSED = Truth(
    ["Grass", "Weed", "Ant", "Bee", "Cow"],
    [[-1, 0, 0, 0, 0], [-1, -1, 0, 0, 0], [1, 0, -1, 1, 1], [0, 0, 1, -1, 1], [0, 0, 1, 1, -1]],
)
ASSUMED = Truth(
    ["Alga", "Snail", "Crab"],
    PUBLISHED["full-3"]["signs"],
    lines="""
    assume: a[1,1] a[3,2] > a[1,2] a[3,1]
    assume: a[1,3] a[2,2] >= a[1,2] a[2,3]
    assume: a[2,1] a[3,3] > a[2,3] a[3,1]
    """,
)
# A positive self-effect, a level of feedback that is never negative, and three components.
RESTLESS = Truth(
    ["Moss", "Mite", "Wasp", "Fern", "Slug"],
    [[1, -1, 0, 0, 0], [1, -1, 0, 0, 0], [0, 1, -1, 0, 0], [0, 0, 0, 0, 1], [0, 0, -1, 1, -1]],
)


def check_exactly_when(forms, values, expected):
    """Each form of a condition holds in just the systems where it should."""
    assert forms
    assert len(expected) > 20
    for form in forms:
        assert (evaluate(form, values) == expected).all(), form
