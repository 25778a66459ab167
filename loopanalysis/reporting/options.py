"""What a user asks of a report. This module stays light, since `--help` reads it."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypedDict

from loopanalysis.analysis.core.checks import check_whole
from loopanalysis.analysis.sensitivity.defaults import DEFAULT_CUT, DEFAULT_ERRORS, DEFAULT_JOINT_ERRORS
from loopanalysis.engine.work import DEFAULT_BUDGET
from loopanalysis.errors import QueryError
from loopanalysis.model import Model, Variable, one_or_many
from loopanalysis.reporting.sections import SECTIONS

DEFAULT_SECTIONS = tuple(name for name, listed in SECTIONS.items() if listed.by_default)
PAPERS = ("a4", "letter")


class ReportOptions(TypedDict, total=False):
    """The keyword arguments of `report`, for editors. A test holds them equal to the fields of `Options`."""

    sections: Iterable[str]
    press: Iterable[Variable] | Variable
    response: Iterable[Variable] | Variable
    goal: str | Mapping[Variable, int] | None
    max_terms: int
    max_entries: int
    budget: float
    assume: Iterable[str] | str
    effort: float
    strengths: bool
    draws: int | None
    seed: int
    distribution: str | None
    self_effects: str | float | None
    chance: str | float | None
    errors: Any
    joint_errors: Any
    cut: float
    link: Iterable[str] | str
    set: Mapping[str, Any] | Iterable[str] | str
    remove: Iterable[Variable] | Variable
    alternatives: Sequence[Model]
    draw_cycles: bool
    paper: str
    template_dir: str | os.PathLike[str] | None
    tables: str | os.PathLike[str] | None


@dataclass(frozen=True)
class Options:
    """The same with their defaults, once checked. The command's flags have these names."""

    sections: Iterable[str] = DEFAULT_SECTIONS
    press: Iterable[Variable] | Variable = ()
    response: Iterable[Variable] | Variable = ()
    goal: str | Mapping[Variable, int] | None = None
    max_terms: int = 30
    max_entries: int = 60
    budget: float = DEFAULT_BUDGET
    assume: Iterable[str] | str = ()
    effort: float = 1.0
    strengths: bool = False
    draws: int | None = None
    seed: int = 0
    distribution: str | None = None
    self_effects: str | float | None = None
    chance: str | float | None = None
    errors: Any = DEFAULT_ERRORS
    joint_errors: Any = DEFAULT_JOINT_ERRORS
    cut: float = DEFAULT_CUT
    link: Iterable[str] | str = ()
    set: Mapping[str, Any] | Iterable[str] | str = ()
    remove: Iterable[Variable] | Variable = ()
    alternatives: Sequence[Model] = ()
    draw_cycles: bool = False
    paper: str = "a4"
    template_dir: str | os.PathLike[str] | None = None
    tables: str | os.PathLike[str] | None = None

    def __post_init__(self) -> None:
        if self.sections is not DEFAULT_SECTIONS:
            self._check_sections()
        self._check_others()

    def _check_sections(self) -> None:
        asked = self.sections.split(",") if isinstance(self.sections, str) else self.sections
        names = [name for section in asked if (name := str(section).strip().lower())]
        names = list(SECTIONS) if names == ["all"] else names
        for name in names or [""]:
            if name not in SECTIONS:
                raise QueryError(f"there is no section {name!r}; the sections are {', '.join(SECTIONS)}")
        object.__setattr__(self, "sections", tuple(name for name in SECTIONS if name in names))

    def _check_others(self) -> None:
        if isinstance(self.set, Mapping):
            object.__setattr__(self, "set", [f"{name}={value}" for name, value in self.set.items()])
        for name in ("press", "response", "assume", "link", "set", "remove"):
            # Each is read again for the command that repeats the report.
            if (given := getattr(self, name)) is not None:
                object.__setattr__(self, name, tuple(one_or_many(given)))
        if self.paper not in PAPERS:
            raise QueryError(f"the paper is {' or '.join(PAPERS)}, not {self.paper!r}")
        if self.template_dir is not None and not os.path.isdir(self.template_dir):
            raise QueryError(f"{self.template_dir}: there is no such folder of templates")
        if self.tables is not None and os.path.exists(self.tables) and not os.path.isdir(self.tables):
            raise QueryError(f"{self.tables}: this is a file, and the tables need a folder")
        for name in ("max_terms", "max_entries"):
            limit = check_whole(f"{name} (--{name.replace('_', '-')})", getattr(self, name))
            object.__setattr__(self, name, limit)

    @property
    def sections_chosen(self) -> bool:
        """Whether the user named the sections. Those are then printed in full."""
        return self.sections is not DEFAULT_SECTIONS
