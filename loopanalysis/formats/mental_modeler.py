"""Mental Modeler's .mmp files: XML from the older versions, JSON from the newer."""

from __future__ import annotations

import re
from dataclasses import replace
from fractions import Fraction
from xml.etree.ElementTree import Element

from loopanalysis.errors import ModelError
from loopanalysis.formats.common.decoding import decode
from loopanalysis.formats.common.drawings import clean_label, coordinate, labelled_sign, names_by_id
from loopanalysis.formats.common.interface import Format, Source
from loopanalysis.formats.common.markup import Record, read_json, read_xml, records, text_at
from loopanalysis.model import Link, Model
from loopanalysis.syntax.messages import Notices, excerpt
from loopanalysis.syntax.numbers import read_number
from loopanalysis.syntax.phrases import PLAIN_DASHES
from loopanalysis.wording import effect, plural, some_of

_LISTS = ("concepts", "relationships", "scenarios")
_UNSET = ("", "nan", "undefined", "null")
_DEFAULT_TITLE = "Model"
_GRADE = re.compile(r"[HML]([+-])", re.IGNORECASE)
# A byte-order mark and the zero bytes of UTF-16 may come before the brace.
_JSON_START = re.compile(rb"[\s\x00\xef\xbb\xbf\xfe\xff]*+[{\[]")


def read_mmp(source: Source) -> Model:
    """The model in a .mmp file. Each concept lists the concepts that it acts on."""
    data, builder, notices = source.data, source.builder, source.builder.notices
    document = read_json(decode(data, notices)) if _JSON_START.match(data) else _xml_document(data, notices)
    # Scenarios list the concepts again, so only those at the top are variables.
    concepts = records(document, "concepts")
    if not concepts:
        raise ModelError("the Mental Modeler file has no concepts")
    names = names_by_id(
        [(text_at(each, "id"), text_at(each, "name")) for each in concepts], "concept", notices
    )
    for concept, name in zip(concepts, names.values(), strict=True):
        builder.declare(name)
        builder.place(name, coordinate(text_at(concept, "x")), coordinate(text_at(concept, "y")))
        if not text_at(concept, "name").strip():
            notices.add(f"a concept has no name, and was called by its id, {name!r}")
    builder.add_links(_links(concepts, names, notices))
    title = clean_label(text_at(document, "info", "name"), notices)
    builder.title = title if title not in ("", _DEFAULT_TITLE) else None
    _notice_unused(document, notices)
    return builder.build()


def _xml_document(data: bytes, notices: Notices) -> Record:
    root = read_xml(data, notices)
    if root.tag.lower() != "mentalmodeler":
        raise ModelError("the file is XML, but not a Mental Modeler model")
    return _record(root)


def _record(element: Element) -> Record:
    """An element in the shape that the JSON gives it."""
    record: Record = {}
    for child in element:
        if child.tag in _LISTS:
            value: object = [_record(item) for item in child]
        else:
            value = _record(child) if len(child) else (child.text or "").strip()
        if record.setdefault(child.tag, value) != value and child.tag in (*_LISTS, "id", "influence"):
            raise ModelError(f"one <{element.tag}> holds <{child.tag}> twice, with two values; keep one")
    return record


def _links(concepts: list[Record], names: dict[str, str], notices: Notices) -> list[Link]:
    links, skipped = [], []
    for concept, source in zip(concepts, names.values(), strict=True):
        for relationship in records(concept, "relationships"):
            target = names.get(text_at(relationship, "id"))
            if target is None:
                lost = excerpt(text_at(relationship, "name") or text_at(relationship, "id"))
                notices.add(
                    f"{source!r} has an arrow to {lost}, which is not among the concepts; it was skipped"
                )
            elif link := _link(source, target, text_at(relationship, "influence"), notices):
                links.append(link)
            else:
                skipped.append(f"{source!r} on {target!r}")
    if skipped:
        notices.add(
            f"{plural(len(skipped), 'arrow was', 'arrows were')} skipped for having an influence that is "
            f"NaN, blank or 0: {some_of(skipped)}"
        )
    # As in a matrix, nothing but 1 and -1 gives signs alone.
    if all(link.strength in (None, 1) for link in links):
        return [replace(link, strength=None) for link in links]
    return links


def _link(source: str, target: str, influence: str, notices: Notices) -> Link | None:
    plain = influence.strip().translate(PLAIN_DASHES)
    value: Fraction | None = read_number(plain.replace(",", "."))
    if value == 0 or plain.lower() in _UNSET:
        return None
    if value is not None:
        return Link(source, target, 1 if value > 0 else -1, strength=abs(value))
    grade = _GRADE.fullmatch(plain)
    sign = labelled_sign(grade[1] if grade else plain)
    if sign:
        notices.add("an influence that is a grade, such as H+ or --, was read as a sign without a strength")
    else:
        notices.add(
            f"{effect(source, target)} has the influence {excerpt(influence)}, which is not a number, "
            "so its sign was read as unknown"
        )
    return Link(source, target, sign)


def _notice_unused(document: Record, notices: Notices) -> None:
    if _any_set(document, "concepts", "relationships", "confidence"):
        notices.add("the confidence ratings were not used; every link was read as certain")
    if _any_set(document, "scenarios", "concepts", "influence"):
        notices.add(
            "Mental Modeler's scenarios were skipped, as they hold a concept at a value and are not presses"
        )


def _any_set(document: Record, outer: str, inner: str, key: str) -> bool:
    values = (text_at(item, key) for parent in records(document, outer) for item in records(parent, inner))
    return any(value.lower() not in (*_UNSET, "0") for value in values)


def _is_mmp(source: Source) -> bool:
    if source.is_json:
        return bool(re.search(rb'"concepts"\s*+:', source.markup))
    return source.xml_root.lower() == "mentalmodeler"


FORMAT = Format(read_mmp, _is_mmp, ".mmp")
