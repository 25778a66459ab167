"""`position` lines: where a name is drawn."""

from __future__ import annotations

from collections.abc import Sequence

from loopanalysis.errors import ModelError
from loopanalysis.formats.text.keywords import KeywordLine
from loopanalysis.model import Model, Position, unknown_name
from loopanalysis.syntax.messages import at_line
from loopanalysis.syntax.names import read_name
from loopanalysis.syntax.numbers import read_number


def read_positions(lines: Sequence[KeywordLine], model: Model) -> tuple[Position, ...]:
    """A position for each line."""
    seen: dict[str, int] = {}
    positions = []
    for entry in lines:
        with at_line(entry.line):
            name, x, y = _read_position(entry)
            if name not in model.nodes:
                raise ModelError(unknown_name(name, model.nodes))
            if seen.setdefault(name, entry.line) != entry.line:
                raise ModelError(f"{name!r} already has a position, on line {seen[name]}")
            positions.append((name, x, y))
    return tuple(positions)


def _read_position(entry: KeywordLine) -> Position:
    name, place = entry.body.partition("=")
    numbers = [read_number(part.shape) for part in place.split(",")] if place else []
    if len(numbers) != 2 or numbers[0] is None or numbers[1] is None:
        raise ModelError(f"{entry.body} is not a position; write a name and two numbers, as in Hare = 1.5, 2")
    return read_name(name), float(numbers[0]), float(numbers[1])
