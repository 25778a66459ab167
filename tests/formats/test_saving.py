import io
import json
import random
from dataclasses import replace
from fractions import Fraction

import networkx
import pytest

from loopanalysis.errors import OutputError, QueryError
from loopanalysis.formats import load, parse, render
from loopanalysis.formats.common.spreadsheets import csv_bytes
from loopanalysis.model import Assumption, Link, Model, Observation, Product, Scenario
from loopanalysis.syntax.distributions import parse_distribution

AWKWARD = [
    *[
        "Hare",
        "Sea otter",
        "o",
        "A o B",
        "all",
        "title",
        "Group A: adults",
        "press",
        "draw",
        "dN/dt = r",
        "1",
        "2",
    ],
    *["=SUM(A1)", "+1", "-x", "@home", "'tis", "Cod, adult", "a;b", '6" mesh', "#1", "A -> B", "NO3-"],
    *[
        "<5 cm & >1",
        "a[1,2]",
        "x]",
        "Élan",
        "鱼",
        "\\u{41}",
        "from",
        "to",
        "sign",
        "NA",
        "?",
        "0.5",
        "A–B",
        "concepts",
    ],
]
UNTIDY = [
    "“so”",
    " padded ",
    "two\nlines",
    "tab\there",
    "no\xa0break",
    "e\u0301",
    "soft\xadhyphen",
    "cr\rhere",
    "a  b",
]
NUMBERS = [Fraction(1), Fraction(1, 3), Fraction(5, 2), Fraction(1, 10**40), Fraction(12)]
PRIORS = ["0 to 1", "0.2 to 0.5", "1/3", "2", "log-uniform 0.001 to 1", "beta 2, 5", "beta 1, 3 on 0.1 to 3"]
SEEDS = range(150)


def maybe(rng, choices):
    return rng.choice(choices) if rng.random() < 0.4 else None


def random_links(rng, pairs, names):
    groups = {name: maybe(rng, [Fraction(0), Fraction(1, 3)]) for name in ("k", rng.choice(names))}
    symbols = ["k", "nan", "β", "o", "x_1"]
    strengths = rng.choice([[None], NUMBERS, [None, *NUMBERS], NUMBERS[:1]])
    for source, target, two_way in pairs:
        ways = [(source, target), (target, source)][: rng.randint(0, 1 + two_way)]
        tie = {"uncertain": rng.random() < 0.4, "paired": len(ways) == 2 and rng.random() < 0.5}
        if tie["uncertain"]:
            tie["group"] = maybe(rng, list(groups))
            tie["chance"] = (
                groups[tie["group"]] if tie["group"] else maybe(rng, [Fraction(1, 4), Fraction(1, 7)])
            )
        for ends in ways:
            prior = maybe(rng, PRIORS)
            yield Link(
                *ends,
                rng.choice([1, 1, -1, -1, None]),
                strength=rng.choice(strengths),
                symbol=symbols.pop() if symbols and rng.random() < 0.3 else None,
                distribution=prior and parse_distribution(prior),
                **tie,
            )


def random_model(seed, pool):
    rng = random.Random(seed)
    names = rng.sample(pool, rng.randint(3, 7))
    inputs, outputs, variables = names[: rng.randint(0, 1)], names[1 : rng.randint(1, 2)], names[2:]
    pairs = [(a, b, a != b) for k, a in enumerate(variables) for b in variables[k:]]
    pairs += [(a, b, False) for a in inputs for b in variables + outputs]
    pairs += [(a, b, False) for a in variables for b in outputs]
    links = list(random_links(rng, pairs, names))
    inside = [link for link in links if {link.source, link.target} <= set(variables)]
    signed = [(link.source, link.target) for link in inside if link.sign]
    press = rng.choice(pool)
    return Model(
        tuple(variables),
        tuple(inside),
        title=maybe(rng, pool),
        inputs=tuple(inputs),
        outputs=tuple(outputs),
        external_links=tuple(link for link in links if link not in inside),
        scenarios=(
            Scenario(press, tuple((n, rng.choice([1, -1]) * rng.choice(NUMBERS)) for n in variables)),
        ),
        observations=(Observation(press, tuple((n, rng.randint(-1, 1)) for n in variables + outputs)),),
        assumptions=tuple(
            Assumption(Product(rng.choice(NUMBERS), (ends, ends)), "<=", Product(rng.choice(NUMBERS)))
            for ends in signed[:2]
        ),
        distribution=maybe(rng, list(map(parse_distribution, PRIORS))),
        self_distribution=maybe(rng, list(map(parse_distribution, PRIORS))),
        chance=maybe(rng, ["random", Fraction(0), Fraction(2, 3)]),
        positions=tuple((name, rng.uniform(-9, 9), 2.0) for name in names[2 : rng.randint(2, 7)]),
    )


@pytest.fixture
def round_trip(tmp_path):
    def there_and_back(model, name, format=None):
        data, dropped = render(model, name, format)
        (tmp_path / name).write_bytes(data)
        return load(tmp_path / name), " ".join(dropped)

    return there_and_back


def values(links, *fields):
    return {(link.source, link.target): [getattr(link, field) for field in fields] for link in links}


def test_text_keeps_everything(round_trip):
    for seed in SEEDS:
        model = random_model(seed, AWKWARD + UNTIDY)
        read, dropped = round_trip(model, "model.txt")
        assert (read, read.positions, dropped) == (model, model.positions, ""), seed


def test_text_reads_as_a_person_would_write_it():
    text = (
        "title: Hare and lynx\nvariables: Hare, Lynx\n\nHare *--> Lynx = ?, beta = 1/3\n\n"
        "press cull: -Lynx, Hare = +2\nassume: beta < 0.2 a[1,2]\n\ndraw: uniform 0 to 1\n\nposition: Hare = 1.5, 2\n"
    )
    assert render(parse(text), "model.TXT") == (text.encode(), [])


def test_graphml_keeps_all_but_what_is_known_of_responses(round_trip):
    for seed in SEEDS:
        model = random_model(seed, AWKWARD)
        read, dropped = round_trip(model, "model.graphml")
        assert read == replace(model, scenarios=(), observations=(), assumptions=()), seed
        assert read.positions == model.positions
        assert dropped.count("leaves out") == 2 + bool(model.assumptions)


def test_networkx_opens_the_graphml():
    model = parse("Hare *-> Lynx = 1, 0.1\nHare --* Hare")
    graph = networkx.read_graphml(io.BytesIO(render(model, "model.graphml")[0]))
    assert Model.from_networkx(graph) == model


def test_qmm_json_keeps_or_tells(round_trip):
    for seed in SEEDS:
        model = random_model(seed, AWKWARD)
        read, dropped = round_trip(model, "model.json")
        signed = [link for link in model.all_links if link.sign]
        assert (read.nodes, read.variables, read.title) == (model.nodes, model.variables, model.title), seed
        assert values(read.all_links, "sign", "uncertain") == values(signed, "sign", "uncertain")
        assert ("unknown sign" in dropped) == (len(signed) < len(model.all_links))
        for field, words in (("distribution", "distributions that"), ("chance", "chances that")):
            for ends, value in values(signed, field).items():
                kept = values(read.all_links, field)[ends]
                assert kept == value or (kept == [None] and words in dropped)


def test_qmm_json_has_the_heads_that_qmm_reads():
    edges = json.loads(render(parse("Hare *-> Lynx"), "model.json")[0])["edges"]
    assert {(edge["from"], edge["arrows"]["to"]["type"]) for edge in edges} == {
        ("Hare", "triangle"),
        ("Lynx", "circle"),
    }


@pytest.mark.parametrize("name", ["model.csv", "model.tsv"])
def test_a_matrix_keeps_or_tells(round_trip, name):
    for seed in SEEDS:
        model = random_model(seed, AWKWARD)
        read, dropped = round_trip(model, name)
        assert (read.variables, values(read.links, "sign")) == (
            model.variables,
            values(model.links, "sign"),
        ), seed
        if values(read.links, "strength") != values(model.links, "strength"):
            assert "strength" in dropped
            assert all(
                link.strength in (None, model.link(link.source, link.target).strength) for link in read.links
            )


@pytest.mark.parametrize("name", ["model.csv", "model.tsv"])
def test_an_edge_list_keeps_or_tells(round_trip, name):
    fields = "sign", "uncertain", "strength", "symbol"
    for seed in SEEDS:
        model = random_model(seed, AWKWARD)
        read, dropped = round_trip(model, name, "edge-list")
        assert values(read.links, *fields) == values(model.links, *fields), seed
        assert set(read.variables) == set(model.variables)
        assert ("order" in dropped) == (read.variables != model.variables)


def test_the_tables_as_written():
    model = parse('variables: "=A", B, C\n"=A" --* B = 0.5\nB -<> "=A"')
    assert render(model, "m.csv") == (
        b"column acts on row,'=A,B,C\r\n'=A,0,?,0\r\nB,-0.5,0,0\r\nC,0,0,0\r\n",
        ["A matrix leaves out the marks on uncertain links."],
    )
    assert render(model, "m.csv", "edge-list") == (
        b"from,to,sign,uncertain,strength,symbol\r\n'=A,B,-1,TRUE,0.5,\r\nB,'=A,?,FALSE,,\r\nC,,,,,\r\n",
        [],
    )


@pytest.mark.parametrize("name", ["model.csv", "model.json", "model.graphml"])
def test_a_name_that_reading_tidies_is_told(name):
    model = Model(("two\nlines", "B"), (Link("two\nlines", "B", 1), Link("B", "B", -1)))
    assert "will not be read back" in render(model, name)[1][-1]


def test_what_no_file_can_hold():
    with pytest.raises(OutputError, match="control code"):
        render(Model(("A\x00",), ()), "model.txt")
    assert "will not open again" in render(Model(("A" * 501,), ()), "model.txt")[1][0]
    assert "written alone" in render(Model(("A", "B"), (Link("A", "B", 1, paired=True),)), "model.txt")[1][0]


@pytest.mark.parametrize(("name", "format"), [("model.dia", None), ("model", None), ("model.csv", "edges")])
def test_unknown_formats_are_listed(name, format):
    with pytest.raises(QueryError, match=r"edge-list.*graphml"):
        render(parse("A -> B"), name, format)


def test_spreadsheet_text():
    rows = [["+a", "-b", "@c", "'d", " =e", "f-g"], [-1, 10**25, Fraction(-1, 3), 0.5, None, True]]
    assert csv_bytes(rows) == b"'+a,'-b,'@c,''d,' =e,f-g\r\n-1,1" + b"0" * 25 + b",-1/3,0.5,,TRUE\r\n"
    assert csv_bytes([["É"]]) == "É\r\n".encode("utf-8-sig")


def test_a_tsv_matrix_with_numbered_names(round_trip):
    model = parse("Age 1 -> Age 2\nself-limit: all")
    assert round_trip(model, "model.tsv") == (model, "")
