"""Writing a model to a file."""

from __future__ import annotations

import os
import warnings
from pathlib import Path

from loopanalysis.errors import QueryError
from loopanalysis.formats import render
from loopanalysis.model import Model
from loopanalysis.reporting.files.writing import write_files
from loopanalysis.wording import plural


def save(model: Model, path: str | os.PathLike[str], format: str | None = None) -> list[str]:
    """Write a model to a file. An earlier file is replaced only on success.

    Parameters
    ----------
    model : Model
        The signed digraph.
    path : str or path
        Its extension picks the format: .txt is model text, which keeps everything, .csv or .tsv a matrix,
        .json qmm's JSON, .graphml GraphML, and .dot or .gv DOT.
    format : str, optional
        The format whatever the extension, such as "edge-list".

    Returns
    -------
    list of str
        What the format could not hold. Any such loss is also a warning.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import loopanalysis as la
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     la.save(la.parse("Hare *-> Lynx"), pathlib.Path(folder, "lynx.txt"))
    []
    """
    if not isinstance(model, Model):
        raise QueryError(f"save takes a model and then a path, not {type(model).__name__}")
    if not isinstance(path, str | os.PathLike):
        raise QueryError(f"save takes the path of a file, not {type(path).__name__}")
    dropped = _write(model, Path(path), format)
    if dropped:
        warnings.warn(f"{os.fspath(path)}: {' '.join(dropped)}", stacklevel=2)
    return dropped


def convert(model: Model, path: Path, format: str | None) -> list[str]:
    """Write a model for the command, and say how it was read and what was dropped."""
    from loopanalysis.reporting.notes import orientation_note
    from loopanalysis.reporting.report import check_output

    check_output(path, model)
    dropped = _write(model, path, format)
    size = f"{plural(len(model.variables), 'variable')}, {plural(len(model.links), 'link')}"
    said = [f"Wrote {path}: {size}.", *orientation_note(model)]
    return [*(said[::-1] if model.orientation_in_doubt else said), *model.notices, *dropped]


def _write(model: Model, path: Path, format: str | None) -> list[str]:
    content, dropped = render(model, path, format)
    write_files({path: content})
    return dropped
