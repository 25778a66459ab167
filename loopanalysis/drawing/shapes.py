"""The parts of a drawn digraph. Lengths are in millimetres, and a point is a complex number, y upwards."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from loopanalysis.model import Link, Model, cell_of

Points = NDArray[np.complex128]
Numbers = NDArray[np.float64]

HEAD_LENGTH = 2.0


@dataclass(frozen=True)
class Line:
    """One stroke between two variables (0-based), with the link that each end's head stands for."""

    start: int
    end: int
    at_start: Link | None
    at_end: Link

    @property
    def is_loop(self) -> bool:
        return self.start == self.end


@dataclass(frozen=True)
class Node:
    """A rectangle with round corners; a circle where the corners meet."""

    width: float
    height: float
    corner: float
    centre: complex = 0j

    def distance(self, points: Points) -> Numbers:
        """How far each point lies outside the outline; negative inside."""
        x = np.abs(points.real - self.centre.real) - self.width / 2 + self.corner
        y = np.abs(points.imag - self.centre.imag) - self.height / 2 + self.corner
        return np.hypot(np.maximum(x, 0), np.maximum(y, 0)) + np.minimum(np.maximum(x, y), 0) - self.corner

    def outline(self, count: int) -> tuple[Points, Points]:
        """Evenly spaced points round the outline, from due east, and the outward normal at each."""
        normals = np.exp(0.5j * math.pi * (np.arange(4)[:, None] + np.linspace(0, 1, 16)))
        x, y = self.width / 2 - self.corner, self.height / 2 - self.corner
        corners = (
            np.array([x + y * 1j, -x + y * 1j, -x - y * 1j, x - y * 1j])[:, None] + self.corner * normals
        )
        points = np.concatenate([[self.width / 2], corners.ravel(), [self.width / 2]])
        along = np.concatenate([[0], np.cumsum(np.abs(np.diff(points)))])
        steps = np.linspace(0, along[-1], count, endpoint=False)
        outward = np.interp(steps, along, np.concatenate([[1], normals.ravel(), [1]]))
        return self.centre + np.interp(steps, along, points), outward / np.abs(outward)


def lines_of(model: Model) -> list[Line]:
    """The model's links as strokes. A reciprocal pair shares one, unless only one of the two is uncertain."""
    links = _by_ends(model)
    lines = []
    for (source, target), link in links.items():
        reverse = links.get((target, source))
        if source == target or reverse is None or reverse.uncertain != link.uncertain:
            lines.append(Line(source, target, None, link))
        elif source < target:
            lines.append(Line(source, target, reverse, link))
    return lines


def predation(model: Model) -> list[tuple[int, int]]:
    """Each (predator, prey), 0-based: a pair with a positive effect one way and a negative one back."""
    signs = {ends: link.sign for ends, link in _by_ends(model).items()}
    return [(a, b) for (a, b), sign in signs.items() if sign == -1 and signs.get((b, a)) == 1]


def _by_ends(model: Model) -> dict[tuple[int, int], Link]:
    """Each link by its (source, target), 0-based."""
    return {cell_of(model, link.source, link.target)[::-1]: link for link in model.links}


def trace(routes: Points, count: int) -> Points:
    """Points along routes. A route is six points: a cubic curve, and at each end a stub for a head."""
    return routes @ _weights(count)


@lru_cache(maxsize=512)
def _weights(count: int) -> Points:
    t = np.linspace(0, 1, count)
    weights = np.zeros((6, count + 4), complex)
    weights[1:5, 2:-2] = (1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t**2 * (1 - t), t**3
    weights[:2, :2] = [[1, 0.5], [0, 0.5]]
    weights[-2:, -2:] = [[0.5, 0], [0.5, 1]]
    return weights
