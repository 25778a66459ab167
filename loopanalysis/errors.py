"""The errors that loopanalysis raises on purpose."""

from __future__ import annotations


class LoopAnalysisError(Exception):
    """The base of every error that loopanalysis raises on purpose.

    Examples
    --------
    >>> import loopanalysis as la
    >>> try:
    ...     la.load("absent.txt")
    ... except la.LoopAnalysisError as error:
    ...     print(error)
    absent.txt: there is no such file
    """


class ModelError(LoopAnalysisError, ValueError):
    """A model or its file is not valid. The message starts with the place, where there is one.

    Parameters
    ----------
    cause : str
        What is wrong, without the place.
    file : str, optional
    line : int, optional
        From 1. All three are attributes too.

    Examples
    --------
    >>> import loopanalysis as la
    >>> try:
    ...     la.parse("Hare *-> Lynx\\nself-limit: Fox")
    ... except la.ModelError as error:
    ...     print(error.line, error.cause)
    2 there is no variable 'Fox'
    """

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
    """A question does not fit its model: an unknown variable, link, level or option.

    Examples
    --------
    >>> import loopanalysis as la
    >>> try:
    ...     la.parse("Hare *-> Lynx").number("Hair")
    ... except la.QueryError as error:
    ...     print(error)
    there is no variable 'Hair'; did you mean 'Hare'?
    """


class TooLargeError(LoopAnalysisError):
    """An expansion or a count is past its stated limit. The message says what to use instead.

    Examples
    --------
    >>> import loopanalysis as la
    >>> try:
    ...     la.response(la.Model.from_matrix([[-1] * 12] * 12), 1, 1).expr
    ... except la.TooLargeError as error:
    ...     print("too many terms to write out")
    too many terms to write out
    """


class OutputError(LoopAnalysisError):
    """An output file cannot be written.

    Examples
    --------
    >>> import loopanalysis as la
    >>> try:
    ...     la.save(la.parse("Hare *-> Lynx"), "absent/taiga.txt")
    ... except la.OutputError as error:
    ...     print("not saved")
    not saved
    """


class TexError(LoopAnalysisError):
    """No TeX could build the PDF. A report as `.tex` or `.json` needs none.

    Examples
    --------
    >>> import loopanalysis as la
    >>> issubclass(la.TexError, la.LoopAnalysisError)
    True
    """
