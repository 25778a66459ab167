"""How a table fits the page: first its heads turn, then the page, and last it is split by columns."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from loopanalysis.reporting.writers.docx.markup import length
from loopanalysis.reporting.writers.docx.pages import Page
from loopanalysis.reporting.writers.docx.text import extent

_MOST_COLUMNS = 63  # that Word allows
_LEAST_PROSE = 36.0  # mm
_WIDEST_FIGURES = 60.0  # mm; a wider cell wraps
_LONGEST_TURNED = 38.0  # mm


class Type(NamedTuple):
    """A paragraph style, its size, the space beside its text, and the width that its columns like."""

    style: str
    points: float
    padding: float
    easy: float


TABLE, MAP = Type("LoopCell", 9, 1.4, 11), Type("LoopMap", 7, 0.2, 5.5)


class _Column(NamedTuple):
    least: float
    most: float


@dataclass(frozen=True)
class Fit:
    """Each panel has the width of each of its columns, by number. `head_height` is 0 unless the heads turn."""

    panels: Sequence[dict[int, float]]
    turned: bool
    head_height: float


def fit(rows: Sequence[Sequence[str]], prose: set[int], type_: Type, may_turn: bool, page: Page) -> Fit:
    """The first row holds the heads."""
    points, sides = type_.points, 2 * type_.padding + 0.4
    upright, sideways, longest = [], [], 0.0
    for k, (head, *cells) in enumerate(zip(*rows, strict=True)):
        body, whole = max((extent(cell, points) for cell in cells), default=0), extent(head, points)
        least = min(body, _LEAST_PROSE if k in prose else _WIDEST_FIGURES)
        word = max((length(word, points) for word in head.replace("\xa0", " ").split()), default=0)
        most = max(body + sides, whole + sides, type_.easy)
        upright.append(_Column(max(least, min(1.08 * word, whole + 1, _WIDEST_FIGURES)) + sides, most))
        thickness = (
            0.42 * points * (1 if whole <= _LONGEST_TURNED else math.ceil(1.3 * whole / _LONGEST_TURNED))
        )
        thick = max(least + sides, thickness + sides - 0.4)
        sideways.append(_Column(thick, max(thick, type_.easy)) if k else upright[0])
        longest = max(longest, whole * bool(k))
    ways = [(upright, 0.0)]
    if may_turn and _least(sideways) < _least(upright):
        ways.append((sideways, min(longest, _LONGEST_TURNED) * 1.08 + 3))
    for turned in (False, True):
        for columns, height in ways:
            if len(columns) <= _MOST_COLUMNS and _least(columns) <= page.room(turned):
                return Fit([_widths(columns, range(len(columns)), page.room(turned))], turned, height)
    room = page.room(turned=True)
    return Fit([_widths(columns, chosen, room) for chosen in _split(columns, room)], True, height)


def _least(columns: Sequence[_Column]) -> float:
    return sum(column.least for column in columns)


def _widths(columns: Sequence[_Column], chosen: Sequence[int], room: float) -> dict[int, float]:
    """Every column grows until it has all that it wants or the room is full, and a long one grows faster."""
    low, high = 0.0, room
    for _ in range(20):
        step = (low + high) / 2
        fits = sum(_grown(columns[k], step) for k in chosen) <= room
        low, high = (step, high) if fits else (low, step)
    return {k: _grown(columns[k], low) for k in chosen}


def _grown(column: _Column, step: float) -> float:
    return max(column.least, min(column.least + step * math.sqrt(column.most), column.most))


def _split(columns: Sequence[_Column], room: float) -> list[list[int]]:
    """The fewest panels that hold the columns, filled about evenly. Each starts with the first column."""

    def fill(most: int) -> list[list[int]]:
        panels = [[0]]
        for k in range(1, len(columns)):
            if len(panels[-1]) == most or _least([columns[c] for c in (*panels[-1], k)]) > room:
                panels.append([0])
            panels[-1].append(k)
        return panels

    fewest = len(fill(_MOST_COLUMNS))
    return next(panels for most in range(2, _MOST_COLUMNS + 1) if len(panels := fill(most)) <= fewest)
