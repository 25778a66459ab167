"""What a user asks of a report. This module stays light, since `--help` reads it."""

from __future__ import annotations

import os
import re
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

_MILLIMETRES = {"mm": 1, "cm": 10, "in": 25.4, "pt": 25.4 / 72.27}
_NARROWEST, _WIDEST = 70, 300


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
    label_prefix: str
    text_width: str | float | None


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
    label_prefix: str = ""
    text_width: str | float | None = None

    def __post_init__(self) -> None:
        if self.sections is not DEFAULT_SECTIONS:
            self._check_sections()
        self._check_others()
        self._check_fragments()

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

    def _check_fragments(self) -> None:
        if not isinstance(self.label_prefix, str) or not re.fullmatch("[A-Za-z0-9:._-]*", self.label_prefix):
            raise QueryError(
                f"label_prefix (--label-prefix) may hold only the letters a to z, digits and : . _ -, "
                f"not {self.label_prefix!r}"
            )
        if (self.text_width_mm or self.label_prefix) and self.tables is None:
            raise QueryError(
                "--label-prefix and --text-width shape the files of --tables; add --tables and a folder"
            )

    @property
    def text_width_mm(self) -> float | None:
        if self.text_width is None:
            return None
        found = re.fullmatch(r"([0-9]*\.?[0-9]+) *(mm|cm|in|pt|)", str(self.text_width).strip().lower())
        if (
            not found
            or not _NARROWEST <= (width := float(found[1]) * _MILLIMETRES[found[2] or "mm"]) <= _WIDEST
        ):
            raise QueryError(
                f"text_width (--text-width) is a length from {_NARROWEST} to {_WIDEST} mm, such as 160mm, 16cm, "
                f"6.5in or 345pt, not {self.text_width!r}"
            )
        return width

    @property
    def sections_chosen(self) -> bool:
        """Whether the user named the sections. Those are then printed in full."""
        return self.sections is not DEFAULT_SECTIONS
