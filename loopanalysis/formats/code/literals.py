"""The ways in which each language writes out a matrix, or a list of names."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from math import isqrt

from loopanalysis.errors import ModelError
from loopanalysis.formats.code.statements import Call, Code
from loopanalysis.formats.common.matrices import Row, check_size, is_entry
from loopanalysis.syntax.messages import excerpt
from loopanalysis.syntax.numbers import NUMBER

# What has been assigned to each name so far.
Known = Mapping[str, Code]

_WRAPPERS = ("array", "asarray", "matrix", "Matrix", "mat", "MatrixForm", "as.matrix")
_R_ARGUMENTS = {
    "matrix": ("data", "nrow", "ncol", "byrow", "dimnames"),
    "structure": (".Data", "dim", "dimnames"),
}
_OLD_KEYS = {".Dim": "dim", ".Dimnames": "dimnames"}
_TRUTHS = {"TRUE": True, "T": True, "FALSE": False, "F": False}


@dataclass(frozen=True)
class Matrix:
    """`names` holds a list for each side that has them. `remark` is for the user."""

    rows: list[Row]
    names: list[list[str]] = field(default_factory=list)
    remark: str = ""


def matrix_in(value: Code, known: Known) -> Matrix | None:
    """The matrix that this writes out; None if it is anything else."""
    for _ in range(3):
        if not (call := value.call):
            return _bracketed(value)
        vectors = [vector(each, known) for each in call.values]
        if call.name in _R_ARGUMENTS and any(vectors) and not any(each.inside for each in call.values):
            return _r_matrix(call, known, value.line)
        if call.name in ("rbind", "cbind") and vectors and all(vectors):
            return _bound(call, [each or [] for each in vectors])
        if call.name not in _WRAPPERS or not call.values or any(key != "dtype" for key in call.keys[1:]):
            break
        value = call.values[0]
    return None


def vector(value: Code, known: Known) -> list[Code] | None:
    """The items of c(...), or of a list in brackets."""
    value = known.get(value.shape, value)
    if call := value.call:
        return call.values if call.name == "c" else None
    return inside.items('[,;]|(?<=")\\s+(?=")') if (inside := value.inside) else None


def names_in(value: Code, known: Known) -> list[str] | None:
    names = [item.string for item in vector(value, known) or ()]
    return [name or "" for name in names] if names and None not in names else None


def dimnames_in(value: Code, known: Known) -> list[list[str]]:
    call = known.get(value.shape, value).call
    sides = [names_in(each, known) for each in call.values if each.shape != "NULL"] if call else [None]
    if None in sides:
        raise not_run(value, 'write the names out, as in c("Hare", "Lynx")')
    return [side for side in sides if side]


def not_run(code: Code, advice: str) -> ModelError:
    return ModelError(
        f"{excerpt(' '.join(code.text.split()))} is code, and no code is run; {advice}", line=code.line
    )


def _entry(text: str, line: int) -> str:
    cell = re.sub(r"^([+-])\s+|(?<=[0-9])L$", lambda found: found[1] or "", text)
    if not is_entry(cell):
        raise ModelError(
            f"{excerpt(text)} is not an entry of a matrix, and no code is run; write -1, 0, 1 or a strength",
            line=line,
        )
    return cell


def _row(items: Sequence[Code]) -> Row:
    return Row(tuple(_entry(item.string or item.shape, item.line) for item in items), items[0].line)


def _bracketed(value: Code) -> Matrix | None:
    """Lists in a list, or MATLAB's rows."""
    if not (inside := value.inside) or not inside.shape:
        return None
    nested = [row.inside for row in inside.items(r"[,;\s]")]
    rows = [row for row in nested if row] if all(nested) else inside.items("[;\n]")
    if (len(rows) < 2 and not all(nested)) or not any(re.search(r"(?<!\w)[0-9]", row.shape) for row in rows):
        return None
    check_size(len(rows), value.line)
    # Between commas, a space may follow a sign. Without them, NumPy and MATLAB divide by spaces.
    cells = [row.split(",") if "," in row.shape else row.items(r"\s+") for row in rows]
    cells = cells if all(nested) else [[part for cell in row for part in _spaced(cell)] for row in cells]
    cells = [row if not row or row[-1].shape else row[:-1] for row in cells]
    return (
        Matrix(list(map(_row, cells)))
        if all(cells) and (all(nested) or any(row[1:] for row in cells))
        else None
    )


def _spaced(cell: Code) -> list[Code]:
    """MATLAB lets one row have both commas and spaces between its entries."""
    parts = cell.items(r"\s+") if " " in cell.shape else []
    return parts if parts and all(NUMBER.fullmatch(part.shape) for part in parts) else [cell]


def _bound(call: Call, vectors: list[list[Code]]) -> Matrix:
    rows = list(map(_row, vectors))
    if call.name == "cbind":
        if len({len(row.cells) for row in rows}) > 1:
            raise ModelError("the columns of the matrix differ in length", line=rows[0].line)
        rows = [Row(cells, rows[0].line) for cells in zip(*(row.cells for row in rows), strict=True)]
    return Matrix(rows, [call.keys] if all(call.keys) else [])


def _r_arguments(call: Call, line: int) -> dict[str, Code]:
    """As R matches them: by the start of a name, and then by position."""
    wanted, given = _R_ARGUMENTS[call.name], {}
    for key, value in zip(call.keys, call.values, strict=True):
        if key:
            key = _OLD_KEYS.get(key, key)
            matches = [key] if key in wanted else [name for name in wanted if name.startswith(key)]
            if len(matches) != 1 or matches[0] in given:
                raise ModelError(
                    f"{excerpt(key)} is not known here as an argument of {call.name}()", line=line
                )
            given[matches[0]] = value
    unnamed = [value for key, value in zip(call.keys, call.values, strict=True) if not key]
    return given | dict(zip([name for name in wanted if name not in given], unnamed, strict=False))


def _r_matrix(call: Call, known: Known, line: int) -> Matrix | None:
    given = _r_arguments(call, line)
    data = given.get("data") or given.get(".Data")
    items = vector(data, known) if data else None
    if not items:
        return None
    cells, size = _row(items).cells, isqrt(len(items))
    sizes = [given[key] for key in ("nrow", "ncol") if key in given]
    sizes += (vector(given["dim"], known) or []) if "dim" in given else []
    stated = {known.get(each.shape, each).shape.removesuffix("L") for each in sizes}
    if (
        size * size != len(cells)
        or not sizes
        or any(each.isdecimal() and each != str(size) for each in stated)
    ):
        raise ModelError(
            f"the matrix has {len(cells)} entries, and they do not fill a square of the size that is given; "
            "it needs nrow, and one row and one column for each variable",
            line=line,
        )
    by_row = _TRUTHS.get(known.get(given["byrow"].shape, given["byrow"]).shape) if "byrow" in given else False
    if by_row is None:
        raise not_run(given["byrow"], "write byrow = TRUE or byrow = FALSE")
    parts = [slice(k * size, (k + 1) * size) if by_row else slice(k, None, size) for k in range(size)]
    return Matrix(
        [Row(cells[part], items[part][0].line) for part in parts],
        dimnames_in(given["dimnames"], known) if "dimnames" in given else [],
        "as in R, the matrix was filled column by column, since it has no byrow = TRUE"
        if "byrow" not in given and call.name == "matrix"
        else "",
    )
