"""What a user asks of a report. This module stays light, since `--help` reads it."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from loopanalysis.engine.work import DEFAULT_BUDGET
from loopanalysis.errors import QueryError
from loopanalysis.model import Variable

SECTIONS = ("model", "stability", "predictions", "conditions", "scenarios")
EXTRA_SECTIONS = ("inputs", "reliability", "loops", "structure", "life-expectancy")
_ALL = SECTIONS + EXTRA_SECTIONS


@dataclass(frozen=True)
class Options:
    """The keyword arguments of `report`, and the command's flags of the same names."""

    sections: Iterable[str] = SECTIONS
    press: Iterable[Variable] | Variable = ()
    response: Iterable[Variable] | Variable = ()
    max_terms: int = 30
    max_entries: int = 60
    budget: float = DEFAULT_BUDGET

    def __post_init__(self) -> None:
        asked = self.sections.split(",") if isinstance(self.sections, str) else self.sections
        names = [name for section in asked if (name := str(section).strip().lower())]
        for name in names or [""]:
            if name not in _ALL:
                raise QueryError(f"there is no section {name!r}; the sections are {', '.join(_ALL)}")
        object.__setattr__(self, "sections", tuple(name for name in _ALL if name in names))
        for name in ("max_terms", "max_entries"):
            if not isinstance(value := getattr(self, name), int) or value < 0:
                raise QueryError(
                    f"{name} (--{name.replace('_', '-')}) is a whole number, 0 or more, not {value!r}"
                )


def module_name(section: str) -> str:
    """A section's name in the JSON, and that of its views and its template."""
    return section.replace("-", "_")
