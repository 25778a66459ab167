"""XML as a tree of elements, with limits, and without entities or namespaces."""

from __future__ import annotations

import re
from contextlib import suppress
from xml.etree.ElementTree import Element, ParseError, TreeBuilder
from xml.parsers.expat import ErrorString

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import XMLParser

from loopanalysis.errors import ModelError
from loopanalysis.formats.common.decoding import decode
from loopanalysis.syntax.messages import Notices

MAX_DEPTH = 100
MAX_ELEMENTS = 1_000_000

_DECLARED = re.compile(rb"""\s*+<\?xml[^>]{0,100}?encoding\s*=\s*["']([\w-]{1,30})["']""")
_CODE_PAGE = re.compile(r"iso|windows|cp|latin|koi|mac|shift|euc|gb|big5", re.IGNORECASE)


def read_xml(data: bytes, notices: Notices) -> Element:
    """The root element. Tags lose their namespaces, as programs differ in them."""
    text = _decoded(data, notices)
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


def _decoded(data: bytes, notices: Notices) -> str:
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
