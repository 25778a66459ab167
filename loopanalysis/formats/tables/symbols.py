"""A LaTeX matrix whose entries are signed symbols, such as -a_{11}."""

from __future__ import annotations

import re

from loopanalysis.errors import ModelError
from loopanalysis.formats.common.matrices import Row, check_square, is_zero
from loopanalysis.formats.common.sign_words import edge_type
from loopanalysis.formats.common.spreadsheets import plain_value
from loopanalysis.formats.tables.cells import is_value, is_word
from loopanalysis.formats.tables.edge_columns import is_edge_list
from loopanalysis.syntax.messages import Notices, excerpt

# Any other command may be a function, a row of dots, or a mark that stands for a sign.
_COMMANDS = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon phi chi "
    "psi omega frac dfrac tfrac bar hat tilde overline"
)
_LETTER = rf"\\(?:var)?(?i:{'|'.join(_COMMANDS.split())})|[^\W\d_]"
_PRODUCT = re.compile(rf"([-+±]?) ?[0-9./ ]*+(?:{_LETTER})(?:{_LETTER}|[0-9_^*/., ]|\\ast|\\cdot(?!s))*+")
_SIGNED = re.compile(r"[-+±] ?[0-9./ ]*+[^\s0-9]")


def symbols_as_signs(rows: list[Row], mathematics: bool, notices: Notices) -> list[Row]:
    """The table with a sign for each entry, if it has symbols. In `mathematics`, it needs no names."""
    if len(rows) < 2 or is_edge_list(rows):
        return rows
    top, left = _margins(rows)
    words = [(cell, row.line) for row in rows[top:] for cell in row.cells[left:] if is_word(cell)]
    plain = [plain_value(cell) for cell, _ in words if not edge_type(cell)]
    if not any(_SIGNED.match(cell) or (mathematics and re.search(r"[_\\]", cell)) for cell in plain):
        return rows
    for cell, line in words:
        if not _PRODUCT.fullmatch(plain_value(cell)):
            raise ModelError(
                f"the sign of the entry {excerpt(cell)} cannot be told; "
                "write one symbol with its sign, such as -a_{12}, or 0, or ? for an unknown sign",
                line=line,
            )
    if not any(_SIGNED.match(cell) for cell in plain):
        raise ModelError(
            f"no symbol has a sign, so {excerpt(words[0][0])} could be positive or negative; "
            "write + or - before each",
            line=words[0][1],
        )
    body = [Row(tuple(map(_sign, row.cells[left:])), row.line) for row in rows[top:]]
    check_square(body)
    notices.add(
        f"each symbol, as in {excerpt(words[0][0])}, was taken to be above 0, and only the signs were kept"
    )
    return rows[:top] + [
        Row(row.cells[:left] + signs.cells, row.line) for row, signs in zip(rows[top:], body, strict=True)
    ]


def _margins(rows: list[Row]) -> tuple[int, int]:
    """Whether the first row holds names, and whether the first column does."""
    sides = rows[0].cells[1:], [row.cells[0] for row in rows[1:]]
    top, left = (
        all(cell and not is_zero(cell) and not _SIGNED.match(plain_value(cell)) for cell in side)
        for side in sides
    )
    more = len(rows) - len(rows[0].cells)
    corner = plain_value(rows[0].cells[0])
    both = top and left and not more and not (is_value(corner) or _SIGNED.match(corner))
    both = both and (not corner or set(sides[0]) == set(sides[1]))
    return int(both or (top and more == 1)), int(both or (left and more == -1))


def _sign(cell: str) -> str:
    plain = plain_value(cell)
    if is_word(cell):
        return {"-": "-", "±": "?"}.get(plain[0], "+")
    number = re.fullmatch(r"([-+]?)[0-9.].*", plain)
    return (number[1] or "+") if number and not is_zero(plain) else cell
