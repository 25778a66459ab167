import json
import random
import subprocess
import sys
import unicodedata
from pathlib import Path

import pytest

from loopanalysis.errors import LoopAnalysisError, ModelError
from loopanalysis.formats import load, parse
from loopanalysis.model import Model
from loopanalysis.syntax.cleaning import MAX_BYTES

ROOT = Path(__file__).parents[2]
FIELD = ROOT.parent / "shared" / "field-models"
PUBLISHED = json.loads((ROOT / "tests" / "published.json").read_text(encoding="utf-8"))
TEXT = "title: Étang\nAlgues vertes •-> Écrevisse\nself-limit: all\n"


@pytest.mark.parametrize("name", PUBLISHED)
def test_examples_give_the_published_signs(name):
    model = load(ROOT / "examples" / f"{name}.txt")
    expected = Model.from_matrix(PUBLISHED[name]["signs"], PUBLISHED[name]["variables"])
    assert model.variables == expected.variables
    assert [(link.source, link.target, link.sign) for link in model.links] == [
        (link.source, link.target, link.sign) for link in expected.links
    ]
    assert model.notices == ()


@pytest.mark.skipif(not FIELD.is_dir(), reason="the field's models are not at hand")
def test_the_fields_own_files():
    for name, figures in json.loads((FIELD / "expected.json").read_text(encoding="utf-8")).items():
        if name.startswith(("qpress-text/", "signs/")):
            links = [link for link in load(FIELD / name).links if link.source != link.target]
            assert (len(links), sum(link.sign for link in links)) == (figures["links"], figures["sign_sum"])


@pytest.mark.parametrize(
    "data",
    [
        *(TEXT.encode(code) for code in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")),
        TEXT.replace("\n", "\r\n").encode(),
        TEXT.replace("\n", "\r").encode(),
        TEXT.replace(" ", "\xa0").encode(),
        unicodedata.normalize("NFD", TEXT).encode(),
    ],
    ids=lambda data: str(len(data)),
)
def test_any_way_of_saving_gives_the_same_model(tmp_path, data):
    path = tmp_path / "pond.txt"
    path.write_bytes(data)
    model = load(path)
    assert model == parse(TEXT)
    assert (model.variables, model.file, model.notices) == (("Algues vertes", "Écrevisse"), str(path), ())


@pytest.mark.parametrize(
    ("data", "notice"),
    [(TEXT.encode("cp1252"), "Windows-1252"), (TEXT.replace("vertes", "ver\u200btes").encode(), "On line 2")],
)
def test_guesses_and_repairs_get_a_notice(tmp_path, data, notice):
    (tmp_path / "pond.txt").write_bytes(data)
    model = load(tmp_path / "pond.txt")
    assert model == parse(TEXT)
    assert notice in model.notices[0]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf \r\n", "empty"),
        (bytes(range(256)), "binary"),
        (bytes(64), "binary"),
        (b"A -> B\x07", "binary"),
        (b"%PDF-1.5", "a PDF"),
        (b"\xff\xfeA", "damaged"),
        (b"A -> B\r\nA B\r\n", "line 2"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_named_with_its_cause(tmp_path, data, cause):
    path = tmp_path / "model.txt"
    path.write_bytes(data)
    with pytest.raises(ModelError) as caught:
        load(path)
    assert str(caught.value).startswith(str(path))
    assert cause in str(caught.value).removeprefix(str(path))


def test_paths_that_hold_no_model(tmp_path):
    with pytest.raises(ModelError, match="no such file"):
        load(tmp_path / "absent.txt")
    with pytest.raises(ModelError, match="a folder"):
        load(tmp_path)
    (tmp_path / "huge.txt").write_bytes(b"#" * (MAX_BYTES + 1))
    with pytest.raises(ModelError, match="larger than 20 MB"):
        load(tmp_path / "huge.txt")


def test_reading_needs_no_heavy_library():
    code = "import sys, loopanalysis.formats; print({'sympy', 'numpy', 'networkx'} & set(sys.modules))"
    result = subprocess.run(
        [sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True, check=True
    )
    assert result.stdout.strip() == "set()"


SEEDS = [
    'title: T\nvariables: A, B, "C c"\nA *-> B = 1, b\nB o--o "C c"\nself-limit: all\ninputs: I\nI -> A\n'
    "press p: +I, B = -2\nobserve p: A = 0, -B\nassume: a[1,2] < 2 b^2 / (a[A,A] b), b < 1\n",
    "variables: A, B\nmatrix:\n-1 0.5\n? -2e1\nassume: predators gain less than prey lose\n",
    "- -\n+ 0\npress: +1\n",
]
PIECES = [*"-<>*o=,;:#\"'“”—→←•+?01./^()[] \t\n\rAé²٣İ\0", "e999999", "all", "press ", "a[", "matrix:\n"]


def mutated(chance):
    text = chance.choice(SEEDS)
    for _ in range(chance.randint(1, 4)):
        place = chance.randrange(len(text) + 1)
        text = text[:place] + chance.choice(["", *PIECES]) + text[place + chance.choice([0, 0, 1, 3]) :]
    return text


def test_any_text_gives_a_model_or_our_own_error():
    chance = random.Random(0)
    opened = 0
    for _ in range(3000):
        soup = "".join(chance.choices(PIECES[:-6], k=chance.randint(1, 8)))
        for text in (mutated(chance), soup):
            try:
                opened += isinstance(parse(text), Model)
            except LoopAnalysisError as error:
                assert str(error).isprintable()
    assert opened > 100


def test_any_bytes_give_a_model_or_our_own_error(tmp_path):
    chance = random.Random(0)
    path = tmp_path / "model.txt"
    for _ in range(300):
        data = bytearray(chance.choice(SEEDS).encode(chance.choice(["utf-8", "utf-16", "utf-16-be"])))
        data[chance.randrange(len(data))] = chance.randrange(256)
        path.write_bytes(data[: len(data) - chance.randrange(3)])
        try:
            assert isinstance(load(path), Model)
        except ModelError as error:
            assert error.file == str(path)
