"""The errors that loopanalysis raises on purpose."""

from __future__ import annotations


class LoopAnalysisError(Exception):
    """The base of every error that loopanalysis raises on purpose."""


class ModelError(LoopAnalysisError, ValueError):
    """A model or its file is not valid. The message starts with the place, where there is one."""

    def __init__(self, cause: str, *, file: str | None = None, line: int | None = None) -> None:
        super().__init__(cause)
        self.cause = cause
        self.file = file
        self.line = line

    def _place(self) -> list[str]:
        return [part for part in (self.file, self.line and f"line {self.line}") if part]

    def __str__(self) -> str:
        place = ", ".join(self._place())
        return f"{place}: {self.cause}" if place else self.cause


class QueryError(LoopAnalysisError, ValueError):
    """A question does not fit its model: an unknown variable, link, level or option."""


class TooLargeError(LoopAnalysisError):
    """An expansion or a count is past its stated limit. The message says what to use instead."""


class OutputError(LoopAnalysisError):
    """An output file cannot be written."""


class TexError(LoopAnalysisError):
    """No TeX could build the PDF."""
