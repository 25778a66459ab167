"""What the files of drawing programs share: labels, ids, coordinates and words for signs."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress

from loopanalysis.errors import ModelError
from loopanalysis.exact import signum
from loopanalysis.syntax.cleaning import clean_text
from loopanalysis.syntax.messages import Notices, excerpt
from loopanalysis.syntax.names import checked_name
from loopanalysis.syntax.numbers import read_number
from loopanalysis.syntax.phrases import PLAIN_DASHES

_SIGN_LABEL = re.compile(r"[(\[]?(?:(\++1?|pos|positive)|-+1?|neg|negative)[)\]]?", re.IGNORECASE)


def clean_label(text: str, notices: Notices) -> str:
    """Text from a drawing, in which line breaks and runs of spaces are only layout."""
    remarks = Notices()
    try:
        # The full stop keeps a blank label from being taken for an empty file.
        cleaned = clean_text(f"{' '.join(text.split())}.", remarks)[:-1]
    except ModelError:
        raise ModelError(f"{excerpt(text)} holds a character that is not text; type it again") from None
    if remarks.sentences():
        notices.add("invisible formatting characters were left out")
    return " ".join(cleaned.split())


def names_by_id(labels: Sequence[tuple[str, str]], noun: str, notices: Notices) -> dict[str, str]:
    """A name for each (id, label): the label, else the id, and both where a label is shared."""
    names: dict[str, str] = {}
    for number, (key, label) in enumerate(labels, 1):
        if not clean_label(key, Notices()):
            raise ModelError(f"{noun} number {number} has no id, so links cannot point to it")
        if key in names:
            raise ModelError(f"two {noun}s have the id {excerpt(key)}, so a link to it could mean either")
        names[key] = checked_name(clean_label(label, notices) or clean_label(key, notices))
    uses = Counter(names.values())
    for key, name in names.items():
        if uses[name] > 1:
            names[key] = checked_name(f"{name} ({clean_label(key, notices)})")
            notices.add(
                f"{uses[name]} {noun}s are called {name!r}, and were kept apart, each with its id in brackets"
            )
    return names


def edge_ends(source: str, target: str, number: int, names: dict[str, str]) -> tuple[str, str]:
    """The names at the two ends of an edge that is given by ids."""
    for end, key in (("starts", source), ("ends", target)):
        if key not in names:
            where = f"at {excerpt(key)}, which is not the id of any node" if key else "nowhere"
            raise ModelError(f"edge number {number} {end} {where}; attach it to a node, or delete it")
    return names[source], names[target]


def coordinate(text: str) -> float | None:
    """One coordinate. A bad one costs only a place in the drawing, so it is no error."""
    with suppress(ModelError):
        if (value := read_number(text.strip())) is not None:
            return float(value)
    return None


def labelled_sign(label: str) -> int | None:
    """The sign that a label such as + or (-) spells, if it is one."""
    found = _SIGN_LABEL.fullmatch(label.translate(PLAIN_DASHES).strip())
    return (1 if found[1] else -1) if found else None


def written_sign(text: str) -> int | None:
    """The sign in a field that is meant for one: a number other than 0, or a label."""
    value = read_number(text.translate(PLAIN_DASHES).strip())
    return signum(value) if value else labelled_sign(text)
