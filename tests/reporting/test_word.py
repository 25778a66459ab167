"""What is special to the Word file. test_printed_conditions.py reads its signs."""

import re
import shutil
import subprocess

import docx
import pytest
from reference import ROOT, chain
from reporting.reading_pages import HOSTILE, HOSTILE_NAMES, HOSTILE_TITLE, Word

import loopanalysis as la


@pytest.fixture(scope="module")
def hostile(tmp_path_factory):
    path = tmp_path_factory.mktemp("word") / "r.docx"
    return la.report(la.parse(HOSTILE), path, draws=200, press=["mix", 2], response=[1, 3])


def test_names_and_titles_stay_text(hostile):
    word = Word(hostile)
    assert word.table("The sign of each row").labels == HOSTILE_NAMES
    assert docx.Document(hostile).paragraphs[0].text == HOSTILE_TITLE
    fields = {each.text.split()[0] for each in word.body.iterfind(".//{*}instrText")}
    assert fields == {"SEQ"}
    assert not any(b'TargetMode="External"' in part for part in word.parts.values())


def test_tables_repeat_their_heads_and_have_numbered_captions(hostile):
    word = Word(hostile)
    assert all(table.find("{*}tr/{*}trPr/{*}tblHeader") is not None for table in word.body.findall("{*}tbl"))
    numbers = [int(re.match(r"Table (\d+)\. ", table.caption)[1]) for table in word.tables]
    assert numbers == list(range(1, len(numbers) + 1)) != []


def test_inequalities_are_equations_and_figures_are_shapes(hostile):
    word = Word(hostile)
    relations = {each.text for each in word.body.iterfind(".//{*}oMathPara//{*}t")}
    assert relations >= {"=", ">"}
    assert not any(name.startswith("word/media") for name in word.parts)
    drawn = "".join(each.text for each in word.body.iterfind(".//{*}drawing//{*}t"))
    assert "Треска" in drawn and "海胆" in drawn


def test_a_wide_table_turns_the_page_and_loses_no_column(tmp_path):
    names = [f"Species {k}" for k in range(1, 41)]
    path = la.report(la.Model.from_matrix(chain(40), names), tmp_path / "r.docx", sections="predictions")
    ways = [section.page_width > section.page_height for section in docx.Document(path).sections]
    assert ways[:2] == [False, True]
    table = Word(path).table("The adjoint")
    assert [head.text for head in table.heads[1:]] == [str(k) for k in range(1, 41)]
    # In a chain, a press at the bottom raises every level, and the top responds through one cycle.
    assert {row[1].sign for row in table.rows} == {1}
    assert table.rows[-1][1].value == 1


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_libreoffice_reads_every_equation(tmp_path):
    import pypdfium2

    path = la.report(la.load(ROOT / "examples" / "plankton.txt"), tmp_path / "r.docx", draws=200)
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    subprocess.run(["soffice", profile, "--headless", "--convert-to", "pdf", path], cwd=tmp_path, check=True)
    text = "".join(page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(tmp_path / "r.pdf"))
    assert "Each condition once" in text
    assert "¿" not in text  # its mark for what it cannot parse
