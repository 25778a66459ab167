"""XML and JSON as trees, within limits. XML has no entities or namespaces, and JSON's numbers stay text."""

from __future__ import annotations

import json
import re
from contextlib import suppress
from typing import Any
from xml.etree.ElementTree import Element, ParseError, TreeBuilder
from xml.parsers.expat import ErrorString

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import XMLParser

from loopanalysis.errors import ModelError
from loopanalysis.formats.common.decoding import decode
from loopanalysis.syntax.messages import Notices, excerpt

MAX_DEPTH = 100
MAX_ELEMENTS = 1_000_000

_DECLARED = re.compile(rb"""\s*+<\?xml[^>]{0,100}?encoding\s*=\s*["']([\w-]{1,30})["']""")
_CODE_PAGE = re.compile(r"iso|windows|cp|latin|koi|mac|shift|euc|gb|big5", re.IGNORECASE)

Record = dict[str, Any]

_STRING_OR_BRACKET = re.compile(r'"(?:[^"\\]++|\\.)*+"?|[\[\]{}]', re.DOTALL)


def read_xml(data: bytes, notices: Notices) -> Element:
    """The root element. Tags lose their namespaces, as programs differ in them."""
    text = _decoded_xml(data, notices)
    start = len(text) - len(text.lstrip("\ufeff \t\r\n"))
    parser = XMLParser(target=_BoundedTree())
    try:
        parser.feed(text[start:])
        return parser.close()
    except DefusedXmlException:
        raise ModelError(
            "the file defines XML entities, which are not read; save it again from the program that made it"
        ) from None
    except ParseError as error:
        raise ModelError(
            f"the XML is damaged or cut short ({ErrorString(error.code)}); "
            "save the file again from the program that made it",
            line=error.position[0] + text.count("\n", 0, start),
        ) from None


def _decoded_xml(data: bytes, notices: Notices) -> str:
    """Editors change an encoding and leave its declaration, so that counts only where UTF-8 fails."""
    declared = _DECLARED.match(data)
    if declared and _CODE_PAGE.match(declared[1].decode()):
        for encoding in ("utf-8", declared[1].decode()):
            with suppress(UnicodeError, LookupError):
                return data.decode(encoding)
    return decode(data, notices)


class _BoundedTree:
    """Builds the tree, and stops as soon as it is past a limit."""

    def __init__(self) -> None:
        self.tree = TreeBuilder()
        self.data, self.close = self.tree.data, self.tree.close
        self.depth = self.count = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self.depth += 1
        self.count += 1
        if self.depth > MAX_DEPTH:
            raise ModelError(f"the XML is nested more than {MAX_DEPTH} deep, which is the limit")
        if self.count > MAX_ELEMENTS:
            raise ModelError(f"the XML has more than {MAX_ELEMENTS:,} elements, which is the limit")
        self.tree.start(tag.rpartition("}")[2], attributes)

    def end(self, tag: str) -> None:
        self.depth -= 1
        self.tree.end(tag.rpartition("}")[2])


def read_json(text: str) -> Record:
    """The outermost object. Numbers stay text, so that they are exact and the id 1 is the id "1"."""
    text = text.removeprefix("\ufeff")
    _check_json_depth(text)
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


def _check_json_depth(text: str) -> None:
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
