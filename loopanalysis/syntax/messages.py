"""What the readers tell the user: notices, and the line that an error belongs to."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from loopanalysis.errors import ModelError
from loopanalysis.wording import capitalised, some_of

_EXCERPT = 60


class Notices:
    """Remarks on a file. One that applies to many lines is made once, and lists them."""

    def __init__(self) -> None:
        self._lines: dict[str, set[int]] = {}

    def add(self, remark: str, *lines: int | None) -> None:
        """Note a remark, written as an error's cause is: no capital and no full stop."""
        self._lines.setdefault(remark, set()).update(line for line in lines if line)

    def sentences(self) -> tuple[str, ...]:
        """Each remark as a sentence, in the order of the file."""
        ordered = sorted(self._lines.items(), key=lambda item: min(item[1], default=0))
        return tuple(_sentence(remark, sorted(lines)) for remark, lines in ordered)


def _sentence(remark: str, lines: list[int]) -> str:
    if not lines:
        return f"{capitalised(remark)}."
    if len(lines) == 1:
        return f"On line {lines[0]}, {remark}."
    return f"On lines {some_of(list(map(str, lines)))}, {remark}."


@contextmanager
def at_line(line: int | None) -> Iterator[None]:
    """Give this line to any ModelError that has none."""
    try:
        yield
    except ModelError as error:
        error.line = error.line or line
        raise


def elsewhere(line: int | None) -> str:
    """Point to the other place in a conflict."""
    return f"on line {line}" if line else "elsewhere"


def excerpt(text: str) -> str:
    """The user's text in quotes, cut short if it would swamp the message."""
    return repr(text if len(text) <= _EXCERPT else text[: _EXCERPT - 3] + "...")
