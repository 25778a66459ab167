"""The way out: a model as the bytes of a file, in the format that its extension picks."""

from __future__ import annotations

import os
from pathlib import PurePath

from loopanalysis.errors import ModelError, OutputError, QueryError
from loopanalysis.formats.common.interface import Writer, Written
from loopanalysis.formats.loading import parse
from loopanalysis.formats.registry import WRITERS
from loopanalysis.model import Link, Model
from loopanalysis.syntax.messages import excerpt
from loopanalysis.syntax.phrases import is_text
from loopanalysis.wording import some_of

_KNOWLEDGE = ("scenarios", "observations", "assumptions")


def render(model: Model, path: str | os.PathLike[str], format: str | None = None) -> Written:
    """The contents for a file at `path`, and a sentence for each kind of thing that it will not hold.

    Nothing is written. `format` names a writer, and overrides the extension.

    >>> render(parse("Hare *-> Lynx"), "model.txt")
    (b'variables: Hare, Lynx\\n\\nHare *-> Lynx\\n', [])
    """
    extension = PurePath(os.fsdecode(path)).suffix.lower()
    writer = _writer(extension, format)
    _check_text(model)
    data, dropped = writer.write(model, extension)
    return data, dropped + _changes_on_reading(model, data, writer)


def _writer(extension: str, format: str | None) -> Writer:
    if format is not None:
        if format not in list(WRITERS):
            raise QueryError(f"there is no format {format!r}; the formats are {some_of(list(WRITERS))}")
        return WRITERS[format]
    choices = []
    for writer in WRITERS.values():
        if extension in writer.extensions:
            return writer
        if writer.extensions:
            choices.append(
                " or ".join(writer.extensions) + f" ({writer.description})" * bool(writer.description)
            )
    found = f"as {extension!r}" if extension else "without an extension"
    raise QueryError(f"a model cannot be saved {found}; use {', '.join(choices[:-1])} or {choices[-1]}")


def _check_text(model: Model) -> None:
    groups = (link.group or "" for link in model.all_links)
    for text in (*model.nodes, model.title or "", *groups, *(each.name for each in model.scenarios)):
        if not is_text(text):
            raise OutputError(
                f"{excerpt(text)} holds a control code, which no model file can hold; take it out"
            )


def _changes_on_reading(model: Model, data: bytes, writer: Writer) -> list[str]:
    """Readers tidy names and have limits, so the one sure test of what a file says is to read it."""
    try:
        read = parse(data.decode("utf-8-sig"))
    except ModelError as error:
        return [f"The file will not open again as it is: {error.cause}."]
    names = model.nodes if "inputs" in writer.keeps else model.variables
    if changed := [repr(name) for name in names if name not in read.nodes]:
        return [f"These names will not be read back as they are: {some_of(changed)}."]
    links = model.all_links if "inputs" in writer.keeps else model.links
    kept = [link for link in links if link.sign or writer.keeps_unknown_signs]
    if set(map(_signed, kept)) != set(map(_signed, read.all_links)):
        return ["The links will not be read back as they are."]
    if any(getattr(read, part) != tuple(getattr(model, part)) for part in _KNOWLEDGE if part in writer.keeps):
        return ["The presses, observations or assumptions will not be read back as they are."]
    return []


def _signed(link: Link) -> tuple[str, str, int | None]:
    return link.source, link.target, link.sign
