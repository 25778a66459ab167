"""What the tests of the readers share."""

import openpyxl
import pytest

import loopanalysis as la

PAIR = "Hare *-> Fox"
NAMED = "Hare -* Hare\nHare *-> Fox"
NUMBERED = "1 -* 1\n1 *-> 2"
EDGES = ("Hare", "Fox"), ("Fox", "Hare")


def signs(model):
    model = la.parse(model) if isinstance(model, str) else model
    return {(link.source, link.target): link.sign for link in model.all_links}


def told(model):
    return " ".join(model.notices)


def refusal(text):
    with pytest.raises(la.ModelError) as error:
        la.parse(text)
    return str(error.value)


def graphml(*edges):
    nodes = "".join(f"<node id='{name}'/>" for name in EDGES[0])
    body = "".join(
        f"<edge source='{source}' target='{target}'>{data}</edge>" for source, target, data in edges
    )
    return f"<graphml><graph edgedefault='directed'>{nodes}{body}</graph></graphml>"


def yed(source, target, label="", head="standard"):
    return source, target, f"<data><Arrows target='{head}'/><EdgeLabel>{label}</EdgeLabel></data>"


def book_of(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


def workbook(tmp_path, **sheets):
    return book_of(**sheets), tmp_path / "model.xlsx"
