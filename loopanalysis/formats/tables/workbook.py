"""A matrix or an edge list on one sheet of an Excel workbook."""

from __future__ import annotations

import io
import re
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cached_property
from typing import Any

from loopanalysis.errors import ModelError
from loopanalysis.formats.common.interface import Format, Source
from loopanalysis.formats.common.matrices import Row
from loopanalysis.formats.tables.cells import (
    MAX_CELLS,
    MAX_ROWS,
    filled_rows,
    is_value,
    too_many_cells,
    unwrapped,
)
from loopanalysis.formats.tables.edge_columns import is_edge_list
from loopanalysis.formats.tables.matrix_layouts import find_bare_matrix
from loopanalysis.formats.tables.reader import has_header, has_rows_of_entries, read_table
from loopanalysis.model import Model
from loopanalysis.syntax.cleaning import clean_cell
from loopanalysis.syntax.messages import Notices

MAX_UNPACKED = 50_000_000
MAX_PARTS = 2000

_EXCEL_ROWS = 1_048_576
_FORMULA = re.compile(rb"<(?:\w{1,20}:)?f[\s>/]")
_MERGED = re.compile(rb"""mergeCell\s+ref=["']([A-Z]{1,3}[0-9]{1,7}:[A-Z]{1,3}[0-9]{1,7})["']""")
_RECALCULATE = "open the workbook in Excel or LibreOffice, recalculate it, and save it again"
_HIDDEN = re.compile(rb"""<(?:\w{1,20}:)?(row|col)\s([^<>]{0,400}?\bhidden=["'](?:1|true)[^<>]{0,400})>""")
_NODE_COLUMNS = frozenset({"label", "name", "id", "node", "element", "variable", "concept", "factor"})

Cells = dict[tuple[int, int], str]


def read_workbook(source: Source) -> Model:
    book, builder, sheet = Workbook(source.data), source.builder, source.sheet
    name = _only_model(book) if sheet is None else _named(book, sheet)
    if len(book.names) > 1:
        others = _listed([other for other in book.names if other != name], book)
        builder.notices.add(f"the sheet {name!r} was read" + (f", and not {others}" if sheet is None else ""))
    try:
        table = book.rows(name, builder.notices)
        if not table:
            raise ModelError("the sheet is empty")
        return read_table(table, builder, source.orientation)
    except ModelError as error:
        row = f", row {error.line}" if error.line else ""
        raise ModelError(f"sheet {name!r}{row}: {error.cause}") from None


def _named(book: Workbook, sheet: str | int) -> str:
    """A sheet by its name, else by its number from 1."""
    if sheet in book.names:
        return str(sheet)
    wanted = str(sheet).strip().casefold()
    alike = [name for name in book.names if name.strip().casefold() == wanted and isinstance(sheet, str)]
    numbered = [name for number, name in enumerate(book.names, 1) if str(number) == wanted]
    if len(alike or numbered) != 1:
        raise ModelError(f"there is no sheet {sheet!r}; the sheets are {_listed(book.names, book)}")
    return (alike or numbered)[0]


def _only_model(book: Workbook) -> str:
    """The sheet to read when none is named. A hidden one is read only by its name."""
    visible = [name for name in book.names if name not in book.hidden]
    if len(book.names) == len(visible) == 1:
        return visible[0]
    tables = {name: _table(book, name) for name in visible}
    used = [name for name, table in tables.items() if table != []]
    models = [name for name in used if _may_hold_model(tables[name])]
    if any(is_edge_list(tables[name] or ()) for name in models):
        models = [name for name in models if not _lists_nodes(tables[name] or ())]
    if len(models) == 1 or (len(used) == 1 and not book.hidden):
        return (models or used)[0]
    if models:
        raise ModelError(f"several sheets hold a model; choose one with --sheet: {_listed(models, book)}")
    raise ModelError(
        "no visible sheet holds a square matrix, or a list of links with columns such as from, to and sign; "
        f"to read one or see its fault, choose it with --sheet: {_listed(book.names, book)}"
    )


def _table(book: Workbook, name: str) -> list[Row] | None:
    try:
        return book.rows(name, Notices())
    except ModelError:
        return None


def _may_hold_model(table: Sequence[Row] | None) -> bool:
    """A sheet that cannot be read may be the model, so it stops another from being chosen unasked."""
    if table is None or has_header(table):
        return True
    try:
        return has_rows_of_entries(table) and len(find_bare_matrix(table, Notices()).rows) > 1
    except ModelError:
        return False


def _lists_nodes(table: Sequence[Row]) -> bool:
    """Kumu and Gephi keep the nodes on a sheet of their own. Unlike a matrix, it does not repeat its header."""
    rows = filled_rows(table)
    if not rows or is_edge_list(rows) or _NODE_COLUMNS.isdisjoint(cell.casefold() for cell in rows[0].cells):
        return False
    names = {cell for row in rows[1:] for cell in row.cells[:2] if cell}
    return not names.issuperset(filter(None, rows[0].cells[1:])) and len(names & set(rows[0].cells)) < 2


def _listed(names: Sequence[str], book: Workbook) -> str:
    return ", ".join(f"{name!r} (hidden)" if name in book.hidden else repr(name) for name in names)


class Workbook:
    """Sheets are read only when asked for, and all together within the limit on cells."""

    def __init__(self, data: bytes) -> None:
        self._data = data
        self._room = MAX_CELLS
        with _damage_reported():
            _check_archive(data)
            self._values = self._open(data_only=True)
            self.names: list[str] = [sheet.title for sheet in self._values.worksheets]
            self.hidden = {sheet.title for sheet in self._values.worksheets if sheet.sheet_state != "visible"}

    def _open(self, *, data_only: bool) -> Any:
        import openpyxl  # slow to import, and most models do without it

        return openpyxl.load_workbook(
            io.BytesIO(self._data), read_only=True, data_only=data_only, keep_links=False
        )

    @cached_property
    def _formulas(self) -> Any:
        return self._open(data_only=False)

    def rows(self, name: str, notices: Notices) -> list[Row]:
        """A sheet from A1 to its last filled row and column."""
        with _damage_reported():
            saved = dict(self._cells(self._values[name]))
            cells = {place: text for place, cell in saved.items() if (text := _text(cell.value))}
            if struck := [place[0] for place in cells if _is_struck(saved[place])]:
                notices.add("struck-through text was read like the rest; to leave it out, delete it", *struck)
            # In the mode that reads large files safely, openpyxl tells nothing of merged cells.
            with self._values[name]._get_source() as source:
                xml = source.read()
            if _FORMULA.search(xml):
                formulas = [
                    place for place, cell in self._cells(self._formulas[name]) if cell.data_type == "f"
                ]
                _check_formulas(formulas, saved, notices)
            for area in _MERGED.findall(xml):
                self._spread(cells, area.decode(), notices)
        _notice_hidden(xml, cells, notices)
        return _grid(cells)

    def _cells(self, sheet: Any) -> Iterator[tuple[tuple[int, int], Any]]:
        """Each cell that has a value, or that has the empty text which a formula gave."""
        # Some programs state the size of a sheet wrongly.
        sheet.reset_dimensions()
        for number, row in enumerate(sheet.iter_rows(), 1):
            self._spend(len(row))
            if number > _EXCEL_ROWS:
                raise too_many_cells()
            for column, cell in enumerate(row, 1):
                if cell.value is not None or cell.data_type == "str":
                    yield (number, column), cell

    def _spend(self, cells: int) -> None:
        self._room -= cells
        if self._room < 0:
            raise too_many_cells()

    def _spread(self, cells: Cells, area: str, notices: Notices) -> None:
        """A merged value, or a name merged down a column, stands for each of its cells. A title does not."""
        from openpyxl.utils import range_boundaries

        left, top, right, bottom = range_boundaries(area)
        text = cells.get((top, left))
        if text and (is_value(text) or left == right):
            self._spend(max(0, right - left + 1) * max(0, bottom - top + 1))
            cells.update({(i, j): text for i in range(top, bottom + 1) for j in range(left, right + 1)})
            notices.add("what stands in merged cells was read as standing in each of them", top)


@contextmanager
def _damage_reported() -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            # openpyxl warns of styles and extensions, which mean nothing to a model.
            warnings.simplefilter("ignore")
            yield
    except (ModelError, ImportError):
        raise
    except Exception:  # openpyxl has no error of its own for a damaged file
        raise ModelError(
            "the workbook is damaged, and cannot be read; save it again as .xlsx or as CSV"
        ) from None


def _check_archive(data: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = archive.infolist()
        # zipfile reads no more of a part than its stated size, if it is packed in one of these ways.
        if any(part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for part in parts):
            raise ModelError(
                "the file is a zip file, not an Excel workbook; unpack it, and give the model's file"
            )
        if len(parts) > MAX_PARTS or sum(part.file_size for part in parts) > MAX_UNPACKED:
            raise ModelError(
                f"once unpacked, the workbook is past the limit of {MAX_UNPACKED // 1_000_000} MB or "
                f"{MAX_PARTS} parts; save the model's sheet in a file of its own"
            )
        if not any(
            part.filename.startswith("xl/") and part.filename.endswith("workbook.xml") for part in parts
        ):
            raise ModelError(
                "the file is a zip file, or a document that is not an .xlsx workbook (such as .ods, .xlsb or "
                ".docx); unpack it, or save the model as .xlsx, CSV or plain text"
            )
        for part in parts:
            if b"<!ENTITY" in archive.read(part).replace(b"\0", b""):
                raise ModelError(
                    "the workbook defines XML entities, which are not read; save it again as .xlsx"
                )


def _text(value: object) -> str:
    from openpyxl.utils.escape import unescape

    # Excel spells a carriage return as _x000D_.
    return "" if value is None else unwrapped(clean_cell(unescape(str(value))))


def _is_struck(cell: Any) -> bool:
    with suppress(IndexError):  # some programs name a style that they do not define
        return bool(cell.font.strike)
    return False


def _notice_hidden(xml: bytes, cells: Cells, notices: Notices) -> None:
    """A filter hides rows that still belong to the model, so they are read."""
    filled = [{place[axis] for place in cells} for axis in (0, 1)]
    for tag, attributes in _HIDDEN.findall(xml) if b"hidden" in xml else ():
        at = {key: int(number) for key, number in re.findall(rb"""(\w+)=["']([0-9]{1,7})["']""", attributes)}
        if tag == b"row" and at.get(b"r") in filled[0]:
            notices.add("a hidden row was read like the others; to leave it out, delete it", at[b"r"])
        elif tag == b"col" and any(at.get(b"min", 0) <= column <= at.get(b"max", 0) for column in filled[1]):
            notices.add("a hidden column was read like the others; to leave it out, delete it")


def _check_formulas(
    formulas: list[tuple[int, int]], saved: dict[tuple[int, int], Any], notices: Notices
) -> None:
    """A script that writes formulas saves no result with them, or saves 0."""
    from openpyxl.utils import get_column_letter

    for row, column in formulas:
        if (row, column) not in saved:
            cell = f"{get_column_letter(column)}{row}"
            raise ModelError(f"the cell {cell} holds a formula whose result was not saved; {_RECALCULATE}")
    if formulas and all(saved[place].value == 0 for place in formulas):
        notices.add(f"every formula has the saved result 0; if that is wrong, {_RECALCULATE}")


def _grid(cells: Cells) -> list[Row]:
    height, width = (max((place[axis] for place in cells), default=0) for axis in (0, 1))
    if height > MAX_ROWS or height * width > MAX_CELLS:
        raise too_many_cells()
    return [Row(tuple(cells.get((i, j), "") for j in range(1, width + 1)), i) for i in range(1, height + 1)]


def _is_zip_file(source: Source) -> bool:
    return source.given_text is None and source.data.startswith(b"PK\x03\x04")


FORMAT = Format(read_workbook, _is_zip_file, options=("orientation", "sheet"))
