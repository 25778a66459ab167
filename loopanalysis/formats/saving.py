"""The way out: a model as the bytes of a file, in the format that its extension picks."""

from __future__ import annotations

import os
from collections.abc import Callable
from pathlib import PurePath

from loopanalysis.errors import ModelError, OutputError, QueryError
from loopanalysis.formats.graphml import write_graphml
from loopanalysis.formats.loading import parse
from loopanalysis.formats.qmm import write_qmm_json
from loopanalysis.formats.tables.edge_list import write_edge_list
from loopanalysis.formats.tables.matrix import write_matrix
from loopanalysis.formats.text.writer import write_text
from loopanalysis.model import Link, Model
from loopanalysis.syntax.messages import excerpt
from loopanalysis.syntax.phrases import is_text
from loopanalysis.wording import some_of

EXTENSIONS = {".txt": "text", ".csv": "matrix", ".tsv": "matrix", ".json": "qmm", ".graphml": "graphml"}
FORMATS = ("text", "matrix", "edge-list", "qmm", "graphml")

_KNOWLEDGE = ("scenarios", "observations", "assumptions")

_Written = tuple[bytes, list[str]]

_TABLES: dict[str, Callable[[Model, str], _Written]] = {"matrix": write_matrix, "edge-list": write_edge_list}
_OTHERS: dict[str, Callable[[Model], _Written]] = {
    "text": write_text,
    "qmm": write_qmm_json,
    "graphml": write_graphml,
}


def render(model: Model, path: str | os.PathLike[str], format: str | None = None) -> _Written:
    """The contents for a file at `path`, and a sentence for each kind of thing that it will not hold.

    Nothing is written. `format` is one of FORMATS, and overrides the extension.

    >>> render(parse("Hare *-> Lynx"), "model.txt")
    (b'variables: Hare, Lynx\\n\\nHare *-> Lynx\\n', [])
    """
    extension = PurePath(os.fsdecode(path)).suffix.lower()
    format = _format(extension, format)
    _check_text(model)
    if format in _TABLES:
        data, dropped = _TABLES[format](model, "\t" if extension == ".tsv" else ",")
    else:
        data, dropped = _OTHERS[format](model)
    return data, dropped + _changes_on_reading(model, data, format)


def _format(extension: str, format: str | None) -> str:
    if format is not None and format not in FORMATS:
        raise QueryError(f"there is no format {format!r}; the formats are {some_of(FORMATS)}")
    if format is None and extension not in EXTENSIONS:
        found = f"as {extension!r}" if extension else "without an extension"
        raise QueryError(
            f"a model cannot be saved {found}; use .txt (model text), .csv or .tsv (a matrix, or an edge list "
            "with the format 'edge-list'), .json (qmm) or .graphml"
        )
    return format or EXTENSIONS[extension]


def _check_text(model: Model) -> None:
    groups = (link.group or "" for link in model.all_links)
    for text in (*model.nodes, model.title or "", *groups, *(each.name for each in model.scenarios)):
        if not is_text(text):
            raise OutputError(
                f"{excerpt(text)} holds a control code, which no model file can hold; take it out"
            )


def _changes_on_reading(model: Model, data: bytes, format: str) -> list[str]:
    """Readers tidy names and have limits, so the one sure test of what a file says is to read it."""
    try:
        read = parse(data.decode("utf-8-sig"))
    except ModelError as error:
        return [f"The file will not open again as it is: {error.cause}."]
    names = model.variables if format in _TABLES else model.nodes
    if changed := [repr(name) for name in names if name not in read.nodes]:
        return [f"These names will not be read back as they are: {some_of(changed)}."]
    links = model.links if format in _TABLES else model.all_links
    kept = [link for link in links if link.sign or format != "qmm"]
    if set(map(_signed, kept)) != set(map(_signed, read.all_links)):
        return ["The links will not be read back as they are."]
    if format == "text" and any(getattr(read, part) != tuple(getattr(model, part)) for part in _KNOWLEDGE):
        return ["The presses, observations or assumptions will not be read back as they are."]
    return []


def _signed(link: Link) -> tuple[str, str, int | None]:
    return link.source, link.target, link.sign
