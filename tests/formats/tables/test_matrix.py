import gzip
import random

import pytest

from loopanalysis.errors import ModelError
from loopanalysis.formats import load, parse
from loopanalysis.model import Link, Model
from loopanalysis.syntax.cleaning import MAX_BYTES

SIGNS = [[-1, -1, 0], [1, 0, -1], [1, 1, -1]]
NAMES = ("Kelp", "Sea urchin", "Otter")
NAMED, NUMBERED = Model.from_matrix(SIGNS, NAMES), Model.from_matrix(SIGNS)
CLEAN = ",Kelp,Sea urchin,Otter\nKelp,-1,-1,0\nSea urchin,1,0,-1\nOtter,1,1,-1\n"
BARE = "-1,-1,0\n1,0,-1\n1,1,-1\n"
MENTAL_MODELER = ",Rain,Grass,Fire\nRain,,0.5,-1\nGrass,,,0.25\nFire,,,\n"


def said(model):
    return " ".join(model.notices)


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        "Coast" + CLEAN,
        *(CLEAN.replace(",", mark) for mark in (";", "\t", " , ")),
        CLEAN.replace("\n", ",,\n"),
        CLEAN.replace("\n", "\n\n,,,\n"),
        CLEAN.replace("-", "−").replace(" ", "\xa0"),
        CLEAN.replace("-1", "-").replace("1", "+"),
        CLEAN.replace("-1", "'-").replace("1", "'+"),
        CLEAN.replace("0", ""),
        CLEAN.replace("0", "NA"),
        CLEAN.replace("Sea urchin", "“Sea urchin”"),
        CLEAN.replace("Sea urchin", '"Sea\nurchin"'),
        CLEAN.replace(",Sea urchin", ",Sea.urchin"),
        "sep=;\n" + CLEAN.replace(",", ";").replace("1", "1,0"),
        "Title: Kelp, urchins and otters, 2020\n\n" + CLEAN + "\nSource: our own\n",
        "".join(f",{line}\n" for line in CLEAN.splitlines()),
        CLEAN[1:],
        "Otter,Sea urchin,Kelp,\n0,-1,-1,Kelp\n-1,0,1,Sea urchin\n-1,1,1,Otter\n",
        CLEAN.replace(",Otter", ",Otter,Remarks").replace("-1,0", "-1,0,guessed"),
        ",Otter,Kelp,Sea urchin\nKelp,0,-1,-1\nSea urchin,-1,1,0\nOtter,-1,1,1\n",
        '"","name","Kelp","Sea urchin","Otter"\n"1","Kelp",-1,-1,0\n"2","Sea urchin",1,0,-1\n"3","Otter",1,1,-1',
        '"Kelp" "Sea urchin" "Otter"\n"Kelp" -1 -1 0\n"Sea urchin" 1 0 -1\n"Otter" 1 1 -1\n',
        "            Kelp  Sea urchin  Otter\nKelp  -  -  0\nSea urchin   +  0  -\nOtter  +  +  -\n",
        "Kelp,Sea urchin,Otter\n" + BARE,
        "A coast\nKelp,Sea urchin,Otter\n-1,-1,\n1,,-1\n1,1,-1\n",
        ",Kelp,Sea urchin,Otter\n1,-1,-1,0\n2,1,0,-1\n3,1,1,-1\n",
        CLEAN.partition("\n")[2],
        "A coast\n" + CLEAN.partition("\n")[2] + "Our own data\n",
        ",1,2,3\n" + CLEAN.partition("\n")[2],
        '"","V1","V2","V3"\n' + CLEAN.partition("\n")[2],
    ],
)
def test_named_matrices_as_people_save_them(text):
    model = parse(text)
    assert (model, model.orientation) == (NAMED, "columns")


@pytest.mark.parametrize(
    "text",
    [
        *(BARE.replace(",", mark) for mark in (",", ";", "\t", " ")),
        BARE.replace("\n", ",\n"),
        BARE.replace("0", ""),
        BARE.replace("0", "").replace(",", "\t"),
        BARE.replace(",", ";").replace("1", "1,00"),
        ",,,\n" + "".join(f",{line}\n" for line in BARE.splitlines()),
        "A coast\n" + BARE + ",,\n",
        "Kelp forest, 2020\n" + BARE,
        "The kelp forest matrix as we have it\n" + BARE.replace(",", " "),
        "1,2,3\n" + BARE,
        ",1,2,3\n1,-1,-1,0\n2,1,0,-1\n3,1,1,-1\n",
        "     [,1] [,2] [,3]\n[1,]   -1   -1    0\n[2,]    1    0   -1\n[3,]    1    1   -1\n",
    ],
)
def test_matrices_without_names(text):
    assert parse(text) == NUMBERED


def test_blank_rows_and_columns_keep_their_places():
    assert parse(",1,\n,,-1\n,,\n", orientation="rows").links == (Link("1", "2", 1), Link("2", "3", -1))
    assert len(parse("\t\t1\t1\n\t\t1\t1\n\t\t\t\n\t\t\t\n", orientation="rows").variables) == 4


def test_mental_modelers_matrix_needs_an_orientation():
    with pytest.raises(ModelError, match="--orientation rows if 'Rain' increases 'Grass'"):
        parse(MENTAL_MODELER)
    model = parse(MENTAL_MODELER.replace("Fire,,,", "Fire,NaN,,"), orientation="rows")
    assert (model.link("Rain", "Fire").sign, model.link("Grass", "Fire").strength) == (-1, 0.25)
    assert (len(model.links), model.orientation) == (3, "rows")
    assert "NaN was skipped" in said(model)


def test_the_corner_may_state_the_orientation():
    assert parse("column acts on row" + MENTAL_MODELER).link("Fire", "Rain")
    assert parse("from \\ to" + MENTAL_MODELER).link("Rain", "Fire")
    model = parse("column acts on row" + CLEAN, orientation="rows")
    assert model == NAMED
    assert "the corner cell says" in said(model)


@pytest.mark.parametrize("mark", [",", ", ", ";", "\t"])
@pytest.mark.parametrize("signs", [[[-1]], [[-1, 0], [1, -1]]])
def test_names_that_hold_numbers(mark, signs):
    names = [f"Age {k} - {k + 1}" for k in range(len(signs))]
    rows = [["", *names], *([name, *map(str, row)] for name, row in zip(names, signs, strict=True))]
    assert parse("\n".join(map(mark.join, rows))) == Model.from_matrix(signs, names)


def test_names_that_look_like_other_things():
    for names in (["Prey", "Predator", "Weight"], ["Source", "Target", "Type"], ["'-1", "'=x", "''a"], "731"):
        text = CLEAN
        for old, new in zip(NAMES, names, strict=True):
            text = text.replace(old, new)
        expected = Model.from_matrix(SIGNS, [name.removeprefix("'") for name in names])
        assert parse(text) == parse("column acts on row" + text) == expected


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        ("A coast\n" + CLEAN, "On line 1, text above the matrix was skipped"),
        (CLEAN + "\n,Storm\nKelp,-1\n", "On lines 6 and 7, text below"),
        (CLEAN.replace("Otter,1", "otter,1"), "'otter' and the column 'Otter'"),
        (CLEAN.replace("-1,0", "-1,"), "On line 2, a blank cell was read as 0"),
        (CLEAN.replace("-1,0", "-1,+/-"), "unknown sign"),
        (CLEAN.replace("-1,0", "-1,0,guessed"), "beside the matrix"),
        (";A;B\nA;-1,500;0\nB;1;-1\n", "decimal comma"),
    ],
)
def test_what_is_skipped_or_assumed_is_told(text, notice):
    assert notice in said(parse(text))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN.replace("Otter,1", "Seal,1"), "line 4: the row 'Seal' has no column.*'Otter'"),
        (CLEAN + "Seal,0,0,1\n", "line 5: the row 'Seal' has no column"),
        (CLEAN.rpartition("Otter")[0], "line 1: the column 'Otter' has no row"),
        (",a,b,c\n" + CLEAN.partition("\n")[2], "the row 'Kelp' has no column"),
        (CLEAN.replace("Otter", "Kelp"), "two columns are named 'Kelp'"),
        (CLEAN.replace("-1,0", "-1,x"), "line 2: 'x' in column 'Otter'"),
        (CLEAN.replace("-1,0", "-1,NA"), "line 2: 'NA' in column 'Otter'"),
        (CLEAN.replace("-1,0", "-1"), "line 2: this row has entries for only 2 of the 3"),
        (CLEAN.replace("-1,0", "-0,5,0"), "line 2: this row has more entries"),
        (CLEAN.replace("-1,0", "-1,-"), "mixes a lone"),
        (CLEAN.replace("Otter,1", '"Otter,1'), "line 4: a quotation mark"),
        (";A;B\nA;-1.000;0\nB;1,5;-1\n", "one decimal mark"),
        ("Kelp,Otter,Seal,Cod\n" + BARE, "4 names"),
        ("x,-1,0\n1,0,-1\n1,1,-1\n", "line 1: 'x' in column 1"),
        ("A,-1,0,0\nB,1,-1,0\n", "2 rows of 3"),
        ("a,1\n" * 200_001, "past the limit of 200,000 rows"),
        ("A,,,\nB,1,1,\nC,1,1,\n", "unclear"),
        (",1,,1\n,,1,1\n1,1,,\n", "unclear"),
        (",".join(f"v{k}" for k in range(1002)) + "".join(f"\nv{k},1" for k in range(1002)), "limit of 1000"),
    ],
    ids=lambda value: value[:30],
)
def test_faults_are_placed_and_explained(text, message):
    with pytest.raises(ModelError, match=message):
        parse(text)


@pytest.mark.parametrize("code", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("name", ["m.csv", "m.txt", "m.dia", "m"])
def test_content_decides_and_any_file_may_be_gzipped(tmp_path, name, code):
    data = CLEAN.replace("Kelp", "Kélp").replace("\n", "\r\n").encode(code)
    for content in (data, gzip.compress(data)):
        (tmp_path / name).write_bytes(content)
        assert load(tmp_path / name) == Model.from_matrix(SIGNS, ["Kélp", *NAMES[1:]])


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (gzip.compress(bytes(MAX_BYTES + 1), 1), "once unpacked.*20 MB"),
        (gzip.compress(CLEAN.encode())[:-9], "cut short"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "save it as .xlsx"),
        (b"<!DOCTYPE html>\n<html><body></body></html>", "web page"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_files_that_hold_no_table(tmp_path, data, message):
    (tmp_path / "m.csv").write_bytes(data)
    with pytest.raises(ModelError, match=message):
        load(tmp_path / "m.csv")


def test_a_sheet_does_not_apply_to_text(tmp_path):
    (tmp_path / "m.csv").write_text(CLEAN)
    assert "The sheet was not used" in said(load(tmp_path / "m.csv", sheet="A"))


@pytest.mark.parametrize("seed", range(4))
def test_a_random_matrix_is_read_rightly_or_refused(seed):
    rng = random.Random(seed)
    for _ in range(400):
        size, zero, mark = rng.randint(2, 5), rng.choice(["0", ""]), rng.choice(",;\t")
        signs = [[rng.choice([-1, 0, 0, 1]) for _ in range(size)] for _ in range(size)]
        names, on_rows, on_columns = list("ABCDE"[:size]), rng.random() < 0.5, rng.random() < 0.5
        rows = [
            [name] * on_rows + [str(x or zero) for x in row] for name, row in zip(names, signs, strict=True)
        ]
        rows = [[""] * on_rows + names] * on_columns + rows
        text = rng.choice(["", "Pond\n"]) + "\n".join(map(mark.join, rows)) + "\n"
        try:
            model = parse(text, orientation="columns")
        except ModelError:
            assert not zero and not (on_columns and any(map(any, signs))), text
        else:
            expected = Model.from_matrix(signs, names if on_rows or on_columns else None)
            assert model == expected or "margin" in said(model), text
