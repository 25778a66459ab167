"""Dia, Mental Modeler, qmm's JSON and GraphML."""

import json
import random
import re
from contextlib import suppress
from fractions import Fraction

import networkx
import pytest

from loopanalysis.errors import LoopAnalysisError, ModelError
from loopanalysis.formats import load, parse
from loopanalysis.formats.common.interface import Source
from loopanalysis.formats.dia import read_dia
from loopanalysis.formats.graphml import read_graphml
from loopanalysis.formats.mental_modeler import read_mmp
from loopanalysis.formats.qmm import read_qmm_json


def read(reader, text):
    return reader(Source(text.encode()))


def signs(model):
    return {(link.source, link.target): link.sign for link in model.all_links}


def told(model, words):
    return any(words in notice for notice in model.notices)


# Dia


def attribute(name, tag, value):
    return f'<dia:attribute name="{name}"><dia:{tag} val="{value}"/></dia:attribute>'


def dia_object(key, kind, body, attached):
    ends = "".join(f'<dia:connection handle="{handle}" to="{to}"/>' for handle, to in attached if to)
    return (
        f'<dia:object type="{kind}" id="{key}">{body}<dia:connections>{ends}</dia:connections></dia:object>'
    )


def shape(key, label, x=0, kind="Flowchart - Box", on=None):
    body = attribute("obj_bb", "rectangle", f"{x},0;{x + 2},4")
    if label is not None:
        body += (
            '<dia:attribute name="text"><dia:composite type="text"><dia:attribute name="string">'
            f"<dia:string>#{label}#</dia:string></dia:attribute></dia:composite></dia:attribute>"
        )
    return dia_object(key, kind, body, [(0, on)])


def text(key, label, x=50, on=None):
    return shape(key, label, x, "Standard - Text", on)


def line(start, end, head=1, tail=0, style=0, kind="Line", path="conn_endpoints", handle=1, key="L"):
    body = f'<dia:attribute name="{path}"><dia:point val="1,1"/><dia:point val="9.5,1"/></dia:attribute>'
    codes = {"end_arrow": head, "start_arrow": tail, "line_style": style}
    body += "".join(attribute(name, "enum", code) for name, code in codes.items() if code)
    return dia_object(key, f"Standard - {kind}", body, [(handle, end), (0, start)])


def diagram(*objects, hidden=""):
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<dia:diagram xmlns:dia="urn:example:dia">\n'
        f'<dia:layer name="Background">{shape("H", "Hare")}{shape("X", "Lynx", 10)}{"".join(objects)}</dia:layer>'
        f'<dia:layer name="Draft" visible="false">{hidden}</dia:layer></dia:diagram>'
    )


def dia(*objects, **options):
    return read(read_dia, diagram(*objects, **options))


def test_a_dia_line_with_two_heads():
    model = dia(line("H", "X", head=22, tail=8, style=4))
    assert model == parse("Hare *--> Lynx")
    assert (model.positions, model.notices) == ((("Hare", 1, 2), ("Lynx", 11, 2)), ())


@pytest.mark.parametrize(("codes", "sign"), [((1, 2, 3, 12, 22, 23), 1), ((8, 9), -1), ((4, 5, 17), None)])
def test_dia_heads(codes, sign):
    for code in codes:
        model = dia(line("H", "X", head=0, tail=code))
        assert signs(model) == {("Lynx", "Hare"): sign}
        assert told(model, "no agreed meaning") == (code == 17)


@pytest.mark.parametrize(
    ("kind", "path", "handle"),
    [
        ("Arc", "conn_endpoints", 1),
        ("ZigZagLine", "orth_points", 1),
        ("PolyLine", "poly_points", 2),
        ("BezierLine", "bez_points", 6),
    ],
)
def test_every_kind_of_dia_line(kind, path, handle):
    assert dia(line("H", "X", kind=kind, path=path, handle=handle)) == parse("Hare -> Lynx")


def test_dia_groups_and_layers():
    group = f"<dia:group><dia:group>{shape('P', 'Tall &#10;grass #2')}</dia:group></dia:group>"
    model = dia(group, hidden=line("P", "H"))
    assert signs(model) == {("Tall grass #2", "Hare"): 1}
    assert told(model, "'Draft' is hidden") and told(model, "No link touches 'Lynx'")


@pytest.mark.parametrize("name", [text("T", "Owl", on="B"), text("T", "Owl", x=20)])
def test_a_plain_dia_box_is_named_by_its_text(name):
    model = dia(shape("B", None, 20, "Standard - Box"), name, line("H", "B"))
    assert signs(model) == {("Hare", "Owl"): 1}
    assert not told(model, "skipped")


def test_what_dia_merges_and_skips_is_told():
    model = dia(
        shape("H2", "Hare", 30),
        shape("frame", None, 40, "Standard - Box"),
        text("T", "Figure 1"),
        text("E", ""),
        line("H", "X"),
        line("H2", "X", key="again"),
        line("H", None, head=0, key="rule"),
    )
    assert model == parse("Hare -> Lynx")
    for words in ("2 shapes", "counted once", "'Figure 1'", "1 empty text", "no label", "without a head"):
        assert told(model, words)


@pytest.mark.parametrize(
    ("objects", "cause"),
    [
        ([line("H", None)], "from 'Hare' to near 'Lynx' .* its end is attached to nothing"),
        ([line(None, "gone")], "from near 'Hare' .* its start is attached to nothing"),
        ([line("H", "X"), line("X", "L", key="M")], "another line"),
        ([shape("B", "", 20), line("H", "B")], "without a label"),
        ([line("H", "X"), line("X", "H", head=0, tail=8, key="M")], "negative in one place but positive"),
        ([line("H", "X"), text("T", "–", on="L")], "other sign"),
        ([shape("H", "Owl")], "two objects"),
    ],
)
def test_faulty_diagrams(objects, cause):
    with pytest.raises(ModelError, match=cause):
        dia(*objects)


@pytest.mark.parametrize(
    ("declared", "actual"),
    [("UTF-8", "utf-8-sig"), ("UTF-8", "utf-16"), ("UTF-8", "cp1252"), ("ISO-8859-2",) * 2],
)
def test_xml_encodings(declared, actual):
    data = ("\n" + diagram(shape("E", "Élan")).replace("UTF-8", declared)).encode(actual)
    assert read_dia(Source(data)).variables[-1] == "Élan"


@pytest.mark.parametrize("reader", [read_dia, read_mmp, read_graphml])
@pytest.mark.parametrize(
    ("document", "cause"),
    [
        ('<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "entities"),
        ("<a>" * 101, "nested more than 100"),
        ("<a>\n<b>", "line 2: the XML is damaged"),
        ("<a/>", "the file is XML, but"),
    ],
)
def test_faulty_xml(reader, document, cause):
    with pytest.raises(ModelError, match=cause):
        read(reader, document)


# Mental Modeler


def concepts(*influences):
    arrows = [{"id": key, "influence": value} for key, value in zip("123", influences, strict=False)]
    return [
        {"id": "0", "name": "Rain", "x": 5, "y": 7, "relationships": arrows},
        {"id": "1", "name": "Grass"},
        {"id": "2", "name": "Fire"},
    ]


def mmp_xml(*influences):
    def spelled(tag, value):
        if isinstance(value, dict):
            inner = "".join(spelled(*item) for item in value.items())
        elif isinstance(value, list):
            inner = "".join(spelled(tag[:-1], item) for item in value)
        else:
            inner = f"<![CDATA[{value}]]>"
        return f"<{tag} >{inner}</{tag}>"

    return spelled("mentalmodeler", json.loads(mmp_json(*influences)))


def mmp_json(*influences):
    scenarios = [{"concepts": [{"id": "9", "name": "Old", "influence": 1}]}]
    return json.dumps(
        {"info": {"name": "Savanna"}, "concepts": concepts(*influences), "scenarios": scenarios}
    )


@pytest.mark.parametrize("form", [mmp_xml, mmp_json])
@pytest.mark.parametrize(
    ("influences", "links", "words"),
    [
        ((1, -1), "Rain -> Grass\nRain -* Fire", "scenarios were skipped"),
        ((1, "−0,62", 1), "Rain -> Grass = 1\nRain -* Fire = 0.62", "not among the concepts"),
        ((float("nan"), 0), "", "2 arrows were skipped"),
        (("H+", "--"), "Rain -> Grass\nRain -* Fire", "grade"),
        (("lots",), "Rain -<> Grass", "not a number"),
    ],
)
def test_mental_modeler(form, influences, links, words):
    model = read(read_mmp, form(*influences))
    assert model == parse(f"title: Savanna\nvariables: Rain, Grass, Fire\n{links}")
    assert model.positions == (("Rain", 5, 7),)
    assert told(model, words)


def test_concepts_of_one_name_stay_apart():
    model = read(read_mmp, mmp_xml(1, -1).replace("Fire", "Grass"))
    assert signs(model) == {("Rain", "Grass (1)"): 1, ("Rain", "Grass (2)"): -1}
    assert told(model, "kept apart")


# qmm


def edge(source, target, head="triangle", **more):
    return {"from": source, "to": target, "arrows": {"to": {"type": head}}, **more}


def qmm_text(*edges, categories=()):
    nodes = [{"id": 1, "label": "Hare", "x": 1.5, "y": -2}, {"id": 2, "label": "Lynx"}, {"id": "Rain"}]
    for node, category in zip(nodes, categories, strict=False):
        node["category"] = category
    return json.dumps({"nodes": nodes, "edges": edges})


def qmm(*edges, **options):
    return read(read_qmm_json, qmm_text(*edges, **options))


def test_qmm_heads_and_dashes():
    model = qmm(edge(1, "2", sign=1), edge(2, 1, "circle", dashes=[5, 5], inclusion=0.25), edge(2, 2, "bar"))
    assert model == parse(
        "variables: Hare, Lynx, Rain\nHare -> Lynx\nLynx --* Hare\nLynx -<> Lynx\nchance a[1,2]: 0.25"
    )
    assert model.positions == (("Hare", 1.5, -2),)
    assert len(model.notices) == 1 and told(model, "'bar'")


def test_qmm_inputs_and_outputs():
    chain, limit = (edge("Rain", 1), edge(1, 2)), edge(1, 1, "circle")
    model = qmm(*chain, limit)
    assert (model.inputs, model.variables, model.outputs) == (("Rain",), ("Hare",), ("Lynx",))
    assert told(model, "read as an input") and told(model, "read as an output")
    assert len(qmm(*chain).variables) == len(qmm(*chain, limit, categories=["state"] * 3).variables) == 3
    model = qmm(*chain, categories=["input", "state", "state"])
    assert model.inputs == () and told(model, "'Hare' is marked as an input")


@pytest.mark.parametrize(
    ("prior", "expected"),
    [
        ({"range": [0.67, 1]}, "uniform 0.67 to 1"),
        ({"range": [0.5, 0.5]}, "0.5"),
        ({"dist": "weak"}, "beta 1, 3"),
        ({"dist": {"beta": [2, 5]}}, "beta 2, 5"),
        ({"dist": "strong", "range": [0.2, 0.4]}, "None"),
        ({"dist": "normal"}, "None"),
        ({"range": [-1, 0]}, "None"),
        ({"inclusion": 0.5}, "None"),
    ],
)
def test_qmm_priors_are_exact_or_reported(prior, expected):
    model = qmm(edge(1, 2, **prior))
    assert str(model.links[0].distribution) == expected
    assert told(model, "was skipped") == (expected == "None")


@pytest.mark.parametrize(
    ("document", "cause"),
    [
        (qmm_text(edge(1, 2, sign=-1)), "has the sign -1, but a triangle"),
        (qmm_text(edge(1, 7)), "edge number 1 ends at '7'"),
        ('{"nodes": [{"id": 1}, {"id": "1"}], "edges": []}', "two nodes"),
        ('{"nodes": [{"id": 1, "id": 2}], "edges": []}', "twice"),
        ('{"nodes": [{"id": "\\ud800"}], "edges": []}', "not text"),
        ('{"nodes": 3}', "not a list"),
        ('{"a":\n1,}', "line 2: the JSON is damaged"),
        ("[" * 101, "nested more than 100"),
        ("{}", "not a model from qmm"),
    ],
)
def test_faulty_json(document, cause):
    with pytest.raises(ModelError, match=cause):
        read(read_qmm_json, document)


# GraphML


def networkx_text(kind=networkx.DiGraph, **data):
    return "\n".join(networkx.generate_graphml(kind([("A", "B", data)])))


def yed(target, source="none", style="line", label=""):
    node = '<node id="n{0}"><data key="d"><y:Geometry x="0" y="2" width="4" height="2"/><y:NodeLabel>{0}</y:NodeLabel>'
    nodes = "".join(node.format(name) + "</data></node>" for name in "AB")
    return (
        f'<graphml xmlns:y="urn:example:y"><graph edgedefault="directed"><node id="g"><graph>{nodes}</graph></node>'
        f'<edge source="nA" target="nB"><data key="e"><y:LineStyle type="{style}"/><y:EdgeLabel>{label}</y:EdgeLabel>'
        f'<y:Arrows source="{source}" target="{target}"/></data></edge></graph></graphml>'
    )


@pytest.mark.parametrize(
    ("document", "link"),
    [
        (networkx_text(sign=-1, uncertain=True, weight=0.5), "A --* B = 0.5"),
        (networkx_text(Polarity="negative"), "A -* B"),
        (networkx_text(Type="N", Group=1), "A --* B"),
        (networkx_text(interaction="inhibits"), "A -* B"),
        (networkx_text(weight=-1), "A -* B"),
        (networkx_text(weight=0.25), "A -> B = 0.25"),
        (networkx_text(sign="maybe", weight=2), "A -<> B = 2"),
        (networkx_text(sign=0), "variables: A, B"),
        (yed("standard", "circle", "dashed"), "A *--> B"),
        (yed("standard", label="(−)"), "A -* B"),
        (yed("none", "t_shape"), "A *- B"),
        (yed("diamond"), "A -<> B"),
    ],
    ids=lambda value: value[:16],
)
def test_graphml_from_other_programs(document, link):
    assert read(read_graphml, document) == parse(link)


@pytest.mark.parametrize(
    ("document", "cause"),
    [
        (networkx_text(networkx.Graph, sign=1), "no direction"),
        (networkx_text(colour="red"), "no signs"),
        (networkx_text(sign=1, weight=-2), "make them agree"),
        (yed("circle", label="+"), "make them agree"),
        (networkx_text(sign=1, uncertain="perhaps"), "true or false"),
    ],
    ids=lambda value: value[:16],
)
def test_faulty_graphml(document, cause):
    with pytest.raises(ModelError, match=cause):
        read(read_graphml, document)


def test_a_stale_exact_strength_is_not_used():
    for strength, expected in ((1 / 3, Fraction(1, 3)), (2.0, 2)):
        model = read(read_graphml, networkx_text(sign=1, strength=strength, exact_strength="1/3"))
        assert model.links[0].strength == expected


# Fuzzing

SAMPLES = [
    (
        read_dia,
        diagram(shape("B", None, 20), text("T", "Owl", 20), line("H", "B"), line("H", "X", 8, 1, key="M")),
    ),
    (read_mmp, mmp_xml(0.5, "H-")),
    (read_mmp, mmp_json(0.5, "H-")),
    (
        read_qmm_json,
        qmm_text(edge(1, 1, range=[0, 1]), edge(1, 2, dist={"beta": [1, 2]}, dashes=True, inclusion=1)),
    ),
    (read_graphml, yed("standard", "circle")),
    (read_graphml, networkx_text(sign=1, strength=2, uncertain=True, chance="1", draw="1", symbol="k")),
]
ODD = [
    "",
    " ",
    "0",
    "-1",
    "1e999",
    "NaN",
    "null",
    "true",
    "[]",
    "{}",
    "[[1]]",
    '"',
    "<",
    "&#1;",
    "\x00",
    "é",
    "9" * 5000,
]


@pytest.mark.parametrize(("reader", "sample"), SAMPLES, ids=range(len(SAMPLES)))
def test_any_damage_gives_a_model_or_an_error(reader, sample):
    rng = random.Random(4)
    # Whole values and whole tags, so that much of the damage gets past the syntax.
    pieces = re.findall(r'"[^"]*"|<[\w:]+ ?>|</[\w:]+>|[\w.-]+|.', sample, re.DOTALL)
    values = [place for place, piece in enumerate(pieces) if piece[0] == '"' or piece[-1].isalnum()]
    for _ in range(500):
        damaged = list(pieces)
        for place in rng.sample(values if rng.random() < 0.8 else range(len(pieces)), rng.randint(1, 2)):
            odd = rng.choice(ODD)
            damaged[place] = rng.choice([odd, f'"{odd}"', pieces[rng.choice(values)]])
        with suppress(LoopAnalysisError):
            read(reader, "".join(damaged))


def test_damaged_prior_lines_give_a_model_or_an_error():
    rng = random.Random(4)
    words = [
        "a[1,2]",
        "a[B, A]",
        "a[",
        "k",
        "g",
        '"g"',
        '""',
        ",",
        ":",
        "=",
        "to",
        "on",
        "beta",
        "random",
        "A",
        *ODD,
    ]
    for _ in range(2000):
        label, body = (" ".join(rng.choices(words, k=rng.randint(0, size))) for size in (2, 4))
        with suppress(LoopAnalysisError):
            parse(
                f"A *--> B = k, ?\ngroup g: k\n{rng.choice(['draw', 'chance', 'group', 'position'])} {label}: {body}"
            )


@pytest.mark.parametrize("opening", ["// a web", "```json"])
def test_text_before_the_json_is_named_as_damage(tmp_path, opening):
    (path := tmp_path / "web.json").write_text(
        opening + '\n{\n "nodes": [\n  {"id": "A"}\n ],\n "edges": []\n}'
    )
    with pytest.raises(ModelError, match="line 1: the JSON is damaged"):
        load(path)
