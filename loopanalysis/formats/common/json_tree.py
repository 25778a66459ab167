"""JSON as dictionaries and lists, with limits, and with each number kept as its digits."""

from __future__ import annotations

import json
import re
from typing import Any

from loopanalysis.errors import ModelError
from loopanalysis.syntax.messages import excerpt

MAX_DEPTH = 100

Record = dict[str, Any]

_STRING_OR_BRACKET = re.compile(r'"(?:[^"\\]++|\\.)*+"?|[\[\]{}]', re.DOTALL)


def read_json(text: str) -> Record:
    """The outermost object. Numbers stay text, so that they are exact and the id 1 is the id "1"."""
    text = text.removeprefix("\ufeff")
    _check_depth(text)
    try:
        root = json.loads(
            text, parse_int=str, parse_float=str, parse_constant=str, object_pairs_hook=_record, strict=False
        )
    except json.JSONDecodeError as error:
        raise ModelError(
            f"the JSON is damaged or cut short at column {error.colno} ({error.msg.removesuffix(' at')}); "
            "mend it there, or save the file again from the program that made it",
            line=error.lineno,
        ) from None
    if not isinstance(root, dict):
        raise ModelError("the JSON is not a model, which starts with { and names its parts")
    return root


def records(parent: Record, key: str) -> list[Record]:
    """The list of objects under a key; empty if the key is absent."""
    found = parent.get(key)
    if found is None:
        return []
    if not isinstance(found, list) or not all(isinstance(item, dict) for item in found):
        raise ModelError(f'"{key}" is not a list of entries, each in {{ }}')
    return found


def text_at(parent: object, *keys: str) -> str:
    """The text or number at the end of a path of keys; empty if there is none."""
    for key in keys:
        parent = parent.get(key) if isinstance(parent, dict) else None
    return parent if isinstance(parent, str) else ""


def json_excerpt(value: object) -> str:
    """Any part of the JSON, for a message."""
    return excerpt(json.dumps(value).replace('"', ""))


def _check_depth(text: str) -> None:
    depth = 0
    for found in _STRING_OR_BRACKET.finditer(text):
        depth += {"[": 1, "{": 1, "]": -1, "}": -1}.get(found[0], 0)
        if depth > MAX_DEPTH:
            raise ModelError(f"the JSON is nested more than {MAX_DEPTH} deep, which is the limit")


def _record(pairs: list[tuple[str, Any]]) -> Record:
    record: Record = {}
    for key, value in pairs:
        if record.setdefault(key, value) != value:
            raise ModelError(f"one entry of the JSON gives {excerpt(key)} twice, with two values; keep one")
    return record
