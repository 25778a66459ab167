"""A document as a .docx file."""

from __future__ import annotations

import io
from collections.abc import Iterable
from datetime import UTC, datetime
from typing import Any

import docx
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls

from loopanalysis._version import __version__
from loopanalysis.reporting.document import Document
from loopanalysis.reporting.writers.docx.body import pieces_of
from loopanalysis.reporting.writers.docx.markup import field, paragraph, printable
from loopanalysis.reporting.writers.docx.pages import PAGES, in_sections
from loopanalysis.reporting.writers.templates import BUILT_IN

_NAMESPACES = (
    f"{nsdecls('w', 'm', 'r', 'a', 'wp')} "
    'xmlns:mc="http://schemas.openxmlformats.org/markup-compatibility/2006" '
    'xmlns:wpg="http://schemas.microsoft.com/office/word/2010/wordprocessingGroup" '
    'xmlns:wps="http://schemas.microsoft.com/office/word/2010/wordprocessingShape"'
)
_LONGEST_PROPERTY = 255


def to_docx(document: Document, paper: str) -> bytes:
    file, page = _blank(), PAGES[paper]
    _fill(file.sections[0].footer._element, [paragraph(field("PAGE", "1"), "Footer")])
    footer = next(key for key, link in file.part.rels.items() if link.reltype == RELATIONSHIP_TYPE.FOOTER)
    _fill(file.element.body, in_sections(pieces_of(document, page), page, footer))
    about = file.core_properties
    about.title = printable(document.summary.title)[:_LONGEST_PROPERTY]
    about.author, about.comments = "", f"Written by loopanalysis {__version__}"
    about.created = about.modified = datetime.now(UTC)
    file.save(saved := io.BytesIO())
    return saved.getvalue()


def _blank() -> Any:
    """python-docx's empty document, with our styles in place of its own."""
    file = docx.Document()
    parts = {"styles": file.styles, "settings": file.settings, "numbering": file.part.numbering_part}
    for name, part in parts.items():
        part.element[:] = parse_xml((BUILT_IN / "docx" / f"{name}.xml").read_bytes())[:]
    # These belong to the styles that have gone.
    for links in (file.part.rels, file.part.package.rels):
        for key in [k for k, link in links.items() if link.reltype.endswith(("thumbnail", "WithEffects"))]:
            del links[key]
    return file


def _fill(element: Any, pieces: Iterable[str]) -> None:
    """The XML is written as text, since python-docx has no equations or shapes, and is slow over large tables."""
    element[:] = []
    for piece in pieces:
        element.extend(parse_xml(f"<w:body {_NAMESPACES}>{piece}</w:body>")[:])
