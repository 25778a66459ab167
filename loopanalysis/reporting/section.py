"""What a section of a report provides."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import Any

from loopanalysis.reporting.common.references import Reference
from loopanalysis.reporting.document import Answer, Block
from loopanalysis.reporting.findings import Findings


class Section(ABC):
    """One part of a report. It keeps its own results in cached properties, and takes shared ones from `findings`.

    What two sections both give as an answer, a note or a method appears once.
    """

    title: str

    def __init__(self, findings: Findings) -> None:
        self.findings, self.model, self.options = findings, findings.model, findings.options
        self.notation = findings.notation

    @property
    def applies(self) -> bool:
        """If not, it has no blocks and no methods."""
        return True

    @abstractmethod
    def blocks(self) -> Iterable[Block]:
        """What stands under its title."""

    def appendix(self) -> Iterable[Block]:
        """Proofs, for the end of the document."""
        return ()

    def extras(self) -> Iterable[Block]:
        """Tables, inequalities and figures that are not printed, but are files of --tables."""
        return ()

    @abstractmethod
    def json(self) -> Any:
        """The value of its key. None is for a model that it does not apply to."""

    def answers(self) -> Iterable[Answer]:
        """For the first page and the terminal."""
        return ()

    def screen(self) -> Iterable[Block]:
        """Any paragraphs or small tables for the terminal."""
        return ()

    def notes(self) -> Iterable[str]:
        """What it assumed, estimated or left out, for every kind of output."""
        return ()

    def methods(self) -> Iterable[str | Reference]:
        """Sentences on what it ran, and the papers to cite."""
        return ()
