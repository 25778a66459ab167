import contextlib
import io
import random
import zipfile

import pytest
from formats.files import book_of

from loopanalysis.errors import ModelError
from loopanalysis.formats import load, parse
from loopanalysis.formats.tables.workbook import MAX_UNPACKED

MATRIX = [[None, "Hare", "Lynx"], ["Hare", -1, -1], ["Lynx", 1, 0]]
MODEL = parse("Hare -* Hare\nHare -> Lynx\nLynx -* Hare")
SHEET = "xl/worksheets/sheet1.xml"


def parts(book):
    stream = io.BytesIO()
    book.save(stream)
    with zipfile.ZipFile(stream) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


@pytest.fixture
def read(tmp_path):
    def read(book, **options):
        with zipfile.ZipFile(tmp_path / "m.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            for name, data in (book if isinstance(book, dict) else parts(book)).items():
                archive.writestr(name, data)
        return load(tmp_path / "m.xlsx", **options)

    return read


def edited(book, old, new):
    content = parts(book)
    assert old in content[SHEET]
    return content | {SHEET: content[SHEET].replace(old, new)}


def test_a_matrix_anywhere_on_its_sheet(read):
    book = book_of(A=[["Boreal forest"], [], *([None, *row] for row in MATRIX), [], ["Our own data"]])
    book["A"].merge_cells("A1:D1")
    assert read(book) == MODEL
    assert read(book_of(A=[[], [None, None, -1, -1], [None, None, 1, 0]])) == parse("- -\n+ 0")
    assert read(edited(book_of(A=MATRIX), b'ref="A1:C3"', b'ref="A1:A1"')) == MODEL


def test_an_edge_list_with_merged_cells(read):
    rows = [["From", "To", "Sign"], ["Hare\xa0", "Hare", "−"], [None, "Lynx", 1], ["Lynx", "Hare", -1.0]]
    book = book_of(A=rows)
    book["A"].merge_cells("A2:A3")
    model = read(book)
    assert model == MODEL
    assert "merged" in model.notices[0]


def test_a_merged_entry_fills_its_cells(read):
    book = book_of(A=MATRIX)
    book["A"].merge_cells("B2:C2")
    assert read(book) == MODEL


def test_the_choice_of_a_sheet(read):
    model = read(book_of(Notes=[["Read me"]], Web=MATRIX, Empty=[]))
    assert model == MODEL
    assert "The sheet 'Web' was read, and not 'Notes'" in model.notices[0]
    book = book_of(Notes=[["Read me"]], Old=[[-1, 0], [1, -1]], New=MATRIX)
    with pytest.raises(ModelError, match="--sheet: 'Old', 'New'"):
        read(book)
    assert read(book, sheet="New") == read(book, sheet="new") == read(book, sheet=3) == MODEL
    with pytest.raises(ModelError, match="no sheet 'Web'; the sheets are 'Notes'"):
        read(book, sheet="Web")
    with pytest.raises(ModelError, match="sheet 'Notes': there is neither"):
        read(book, sheet="Notes")


def test_a_hidden_sheet_is_read_only_by_name(read):
    book = book_of(Notes=[["Read me"]], Web=MATRIX)
    book["Web"].sheet_state = "hidden"
    with pytest.raises(ModelError, match=r"'Web' \(hidden\)"):
        read(book)
    assert read(book, sheet="Web") == MODEL


def test_a_formula_needs_its_saved_result(read):
    book = book_of(A=[*MATRIX[:2], ["Lynx", "=-C2", 0]])
    with pytest.raises(ModelError, match="B3 holds a formula whose result was not saved"):
        read(book)
    assert read(edited(book, b"</f>", b"</f><v>1</v>")) == MODEL
    assert "saved result 0" in read(edited(book, b"</f>", b"</f><v>0</v>")).notices[0]


def test_a_fault_names_its_sheet_and_row(read):
    with pytest.raises(ModelError, match="sheet 'A', row 3: '#REF!' in column 'Lynx'"):
        read(book_of(A=[*MATRIX[:2], ["Lynx", 1, "#REF!"]]))


def test_limits(read):
    book = book_of(A=MATRIX)
    with pytest.raises(ModelError, match="once unpacked"):
        read(parts(book) | {"xl/padding": bytes(MAX_UNPACKED)})
    with pytest.raises(ModelError, match="entities"):
        read(edited(book, b"<worksheet", b'<!DOCTYPE w [<!ENTITY a "b">]><worksheet'))
    with pytest.raises(ModelError, match="past the limit"):
        read(
            edited(
                book, b"</sheetData>", b'</sheetData><mergeCells><mergeCell ref="B2:XFD99999"/></mergeCells>'
            )
        )
    with pytest.raises(ModelError, match=r"not an \.xlsx workbook"):
        read({"content.xml": b""})


def test_a_damaged_workbook_gives_a_model_or_our_own_error(read, tmp_path):
    rng = random.Random(0)
    whole = parts(book_of(A=MATRIX))
    for _ in range(100):
        name = rng.choice([SHEET, SHEET, "xl/workbook.xml", rng.choice(sorted(whole))])
        data = bytearray(whole[name])
        data[rng.randrange(len(data))] = rng.choice(b'019AZ"<-e ')
        with contextlib.suppress(ModelError):
            read(whole | {name: bytes(data)})
        data = bytearray((tmp_path / "m.xlsx").read_bytes())
        data[rng.randrange(len(data))] = rng.randrange(256)
        (tmp_path / "m.xlsx").write_bytes(data)
        with contextlib.suppress(ModelError):
            load(tmp_path / "m.xlsx")
