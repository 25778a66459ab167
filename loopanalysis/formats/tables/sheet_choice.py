"""A matrix or an edge list on one sheet of an Excel workbook."""

from __future__ import annotations

from collections.abc import Sequence

from loopanalysis.errors import ModelError
from loopanalysis.formats.common.builder import ModelBuilder
from loopanalysis.formats.common.matrices import Row
from loopanalysis.formats.tables.bare_matrix import bare_block
from loopanalysis.formats.tables.reader import has_header, has_rows_of_entries, read_table
from loopanalysis.formats.tables.workbook import Workbook
from loopanalysis.model import Model, Orientation
from loopanalysis.syntax.messages import Notices


def read_workbook(
    data: bytes, builder: ModelBuilder, orientation: Orientation | None, sheet: str | int | None
) -> Model:
    book = Workbook(data)
    name = _only_model(book) if sheet is None else _named(book, sheet)
    if len(book.names) > 1:
        others = _listed([other for other in book.names if other != name], book)
        builder.notices.add(f"the sheet {name!r} was read" + (f", and not {others}" if sheet is None else ""))
    try:
        table = book.rows(name, builder.notices)
        if not table:
            raise ModelError("the sheet is empty")
        return read_table(table, builder, orientation)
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
        return has_rows_of_entries(table) and len(bare_block(table, Notices()).rows) > 1
    except ModelError:
        return False


def _listed(names: Sequence[str], book: Workbook) -> str:
    return ", ".join(f"{name!r} (hidden)" if name in book.hidden else repr(name) for name in names)
