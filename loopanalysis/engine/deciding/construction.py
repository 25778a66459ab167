"""Witnesses that are built and not drawn: along a path, or by moving one link and then slowing variables down."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any

import numpy as np

from loopanalysis.engine.bitsets import mask_of, members
from loopanalysis.engine.floating import cell_arrays, matrices_at
from loopanalysis.engine.pattern import Pattern, cached_on_pattern
from loopanalysis.exact import signum

Presses = Sequence[tuple[int, Fraction]]  # (vertex, size)
Arrival = tuple[int, int]  # (vertex, sign)

_OVERSHOOTS = (2.0, 1.2)  # times the change that brings a response to 0
_SPEEDS = 10.0 ** -np.arange(0, 9, 0.5)
_DAMPED = 0.01


def limits_itself(pattern: Pattern) -> bool:
    """Whether every variable does, so that weak enough links make a stable system."""
    return all(pattern.signs.get((k, k)) == -1 for k in range(pattern.size))


def signed_paths(pattern: Pattern, presses: Presses) -> dict[Arrival, Arrival | None]:
    """Simple paths from the presses that pass no other press: each vertex and sign reached, with the step before.

    One breadth-first pass finds most, but not all: whether a path of a given sign exists is a hard problem.
    """
    pressed, onward = mask_of(vertex for vertex, _ in presses), _onward(pattern)
    before: dict[Arrival, Arrival | None] = {(vertex, signum(size)): None for vertex, size in presses}
    queue = [(arrival, pressed) for arrival in before]
    for arrival, visited in queue:
        for target, sign in onward[arrival[0]]:
            if (step := (target, sign * arrival[1])) not in before and not visited >> target & 1:
                before[step] = arrival
                queue.append((step, visited | 1 << target))
    return before


@cached_on_pattern
def _onward(pattern: Pattern) -> list[list[Arrival]]:
    return [
        [(target, pattern.signs[target, source] or 1) for target in members(pattern.columns[source])]
        for source in range(pattern.size)
    ]


def along_path(pattern: Pattern, presses: Presses, end: Arrival) -> Iterator[tuple[Fraction, ...]]:
    """Strengths of 1 on the path and the self-effects, and ever weaker ones elsewhere.

    They tend to a stable triangular matrix in which the path alone carries the response. With n vertices,
    all other routes together add less than 4 n³ ε times the largest press, so the last of these serves.
    """
    before, path = signed_paths(pattern, presses), [end]
    while previous := before[path[-1]]:
        path.append(previous)
    cells = {(target, source) for (target, _), (source, _) in pairwise(path)}
    strong = {k for cell, k in pattern.generators.items() if cell in cells or cell[0] == cell[1]}
    sizes = [abs(size) for _, size in presses]
    weak = Fraction(1)
    while weak * 4 * pattern.size**3 * max(sizes) >= min(sizes):
        weak /= 10
        yield tuple(Fraction(1) if k in strong else weak for k in range(pattern.ring_size))


def turned(pattern: Pattern, points: Any, effects: Any, row: int, presses: Presses) -> Any:
    """Points at which a response has the other sign, each from one of these by a change in one link.

    `effects` holds -A^-1 at each point. The change keeps the link's sign and that of the determinant, and the
    mildest come first. Adding e to A[k,l] adds e E[i,k] E[l,j] / (1 - e E[l,k]) to E[i,j].
    """
    rows, columns, generators, signs = cell_arrays(pattern)
    pressed = sum(float(size) * effects[:, :, vertex] for vertex, size in presses)
    own, back = np.asarray(pressed)[:, [row]], effects[:, columns, rows]
    found, distances = [], []
    with np.errstate(all="ignore"):
        zero = own / (own * back - effects[:, row, rows] * np.asarray(pressed)[:, columns])
        for overshoot in _OVERSHOOTS:
            change = overshoot * zero
            ratios, determinants = 1 + change / (points[:, generators] * signs), 1 - change * back
            distance = np.abs(np.log(ratios)) + np.abs(np.log(determinants))
            distance[~np.isfinite(distance)] = np.inf
            best, every = distance.argmin(axis=1), np.arange(len(points))
            moved = points.copy()
            moved[every, generators[best]] *= ratios[every, best]
            found.append(moved)
            distances.append(distance[every, best])
    order = np.argsort(distance := np.concatenate(distances), kind="stable")
    return np.concatenate(found)[order[distance[order] < 20]]


def slowed(pattern: Pattern, point: Any) -> Any | None:
    """The point with some variables slowed until it looks stable, if that can be done.

    Scaling a row leaves the signs of the responses as they are. Where -A has nested principal minors that are
    all positive, some scaling is stable (Fisher and Fuller 1958).
    """
    point = point.copy()
    for part in pattern.parts:
        speeds = _speeds(matrices_at(part, point[None])[0])
        if speeds is None:
            return None
        rows, _, generators, _ = cell_arrays(part)
        point[generators] *= speeds[rows]
    return point


def _speeds(matrix: Any) -> Any | None:
    speeds = 1 / np.abs(matrix).max(axis=1)
    fast, slow = list(range(len(matrix))), []
    if damping(matrix[None])[0] > 0:
        return np.ones(len(matrix))
    if np.linalg.slogdet(-matrix)[0] <= 0:
        return None
    matrix = speeds[:, None] * matrix
    while fast and damping((block := matrix[np.ix_(fast, fast)])[None])[0] <= 0:
        # The diagonal of the inverse holds each next minor over this one.
        minors = np.linalg.pinv(-block).diagonal()
        if minors.max() <= 0:
            return None
        slow.append(fast.pop(int(minors.argmax())))
    for vertex in reversed(slow):
        fast.append(vertex)
        trials = np.repeat(matrix[np.ix_(fast, fast)][None], len(_SPEEDS), axis=0)
        trials[:, -1] *= _SPEEDS[:, None]
        margins = np.minimum(damping(trials), _DAMPED)
        if margins.max() <= 0:
            return None
        speed = _SPEEDS[np.argmax(margins >= margins.max() / 2)]
        matrix[vertex] *= speed
        speeds[vertex] *= speed
    return speeds


def damping(matrices: Any) -> Any:
    """The least damping of any eigenvalue, from -1 to 1; positive where a matrix looks stable."""
    values = np.linalg.eigvals(matrices)
    sizes = np.abs(values)
    ratios = (-values.real - 1e-13 * sizes.max(axis=1, keepdims=True)) / np.maximum(sizes, 1e-300)
    return ratios.min(axis=1) - 1e-9
