"""How the columns of a table share a width, in millimetres."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

_STEP = 1.0


def shared(texts: Mapping[int, Sequence[float]], least: Mapping[int, float], room: float) -> dict[int, float]:
    """Widths for columns that wrap, given the length of each cell. Room goes where it saves the most lines."""
    widths, most = dict(least), {k: max(lengths, default=0) + 2 for k, lengths in texts.items()}

    def height(wider: int) -> float:
        # A row is as tall as its tallest cell. This smooth maximum also sees a gain where two cells tie.
        lines = [[n / (widths[k] + _STEP * (k == wider)) for n in texts[k]] for k in texts]
        return sum(sum(max(n, 0.8) ** 4 for n in row) ** 0.25 for row in zip(*lines, strict=True))

    while sum(widths.values()) + _STEP <= room and (cramped := [k for k in widths if widths[k] < most[k]]):
        widths[min(cramped, key=height)] += _STEP
    return widths


def split(widths: Sequence[float], gap: float, width: float) -> list[list[int]]:
    """The fewest panels that hold the columns, filled about evenly. Each repeats the first column."""

    def fill(room: float) -> list[list[int]]:
        groups: list[list[int]] = []
        for k in range(1, len(widths)):
            if not groups or sum(widths[c] + gap for c in groups[-1]) + widths[k] > room:
                groups.append([0])
            groups[-1].append(k)
        return groups

    fewest = fill(width)
    while len(fewest) > 1 and width > 20 and len(tighter := fill(width := width - 2)) == len(fewest):
        fewest = tighter
    return fewest
