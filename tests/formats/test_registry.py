import dataclasses
import re

import pytest
from reference import ROOT

import loopanalysis as la
from loopanalysis.arguments import parser
from loopanalysis.formats import loading, registry
from loopanalysis.formats.common.interface import PARTS, Format, Writer, losses


def read_pairs(source):
    if not source.text.startswith("PAIRS\n"):
        return None
    for line, row in enumerate(source.text.splitlines()[1:], 2):
        cause, effect, sign = row.split("|")
        source.builder.add_links([la.Link(cause, effect, int(sign))], line)
    return source.builder.build()


def write_pairs(model, extension):
    rows = "".join(f"{link.source}|{link.target}|{link.sign}\n" for link in model.links)
    return f"PAIRS\n{rows}".encode(), losses(model, "A list of pairs", ())


@pytest.mark.parametrize("recognises", [None, lambda source: source.data.startswith(b"PAIRS")])
def test_a_new_format_needs_only_its_entry(tmp_path, monkeypatch, recognises):
    writer = Writer("pairs", write_pairs, (), (".pairs",))
    monkeypatch.setattr(loading, "FORMATS", (*registry.FORMATS, Format(read_pairs, recognises)))
    monkeypatch.setitem(registry.WRITERS, "pairs", writer)
    with pytest.warns(UserWarning):
        dropped = la.save(la.parse("title: Taiga\nHare -> Lynx"), tmp_path / "m.pairs")
    assert dropped == ["A list of pairs leaves out the title."]
    assert la.load(tmp_path / "m.pairs") == la.parse("Hare -> Lynx")


@pytest.mark.parametrize("writer", registry.WRITERS.values(), ids=list(registry.WRITERS))
def test_each_writer_is_documented_and_keeps_known_parts(writer):
    assert set(writer.keeps) <= set(PARTS)
    assert f"| `{writer.name}` |" in (ROOT / "docs" / "formats.md").read_text(encoding="utf-8")
    assert writer.name in re.sub(r"\s", "", parser().format_help())


def test_every_part_of_a_model_can_be_reported_as_lost():
    fields = {field.name for field in dataclasses.fields(la.Model)}
    fields |= {f"link.{field.name}" for field in dataclasses.fields(la.Link)}
    always = {"variables", "links", "link.source", "link.target", "link.sign"}
    with_inputs = {"outputs", "external_links"}
    of_reading = {"file", "orientation", "orientation_in_doubt", "notices"}
    assert set(PARTS) == fields - always - with_inputs - of_reading
