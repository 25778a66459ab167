"""Writes a community matrix or an edge list, for spreadsheets and R."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from loopanalysis.formats.common.losses import losses
from loopanalysis.formats.common.spreadsheets import Cell, csv_bytes
from loopanalysis.model import Link, Model

CORNER = "column acts on row"
COLUMNS = ("from", "to", "sign", "uncertain", "strength", "symbol")

_UNKNOWN = "?"


def write_matrix(model: Model, delimiter: str) -> tuple[bytes, list[str]]:
    """Names in the first row and column, and in each cell the effect of its column on its row."""
    quantified, dropped = _matrix_strengths(model.links)
    entries = {(link.source, link.target): _entry(link, quantified) for link in model.links}
    rows: list[Sequence[Cell]] = [(CORNER, *model.variables)]
    for target in model.variables:
        rows.append((target, *(entries.get((source, target), 0) for source in model.variables)))
    return csv_bytes(rows, delimiter), dropped + losses(model, "A matrix", keeps=("the strengths",))


def _matrix_strengths(links: Sequence[Link]) -> tuple[bool, list[str]]:
    """Whether the strengths can be written. Among them, a bare sign would read back as a strength of 1."""
    if not any(link.strength for link in links):
        return False, []
    strengths = {link.strength for link in links if link.sign}
    if None in strengths:
        return False, ["The matrix holds signs alone, because only some of the links have a strength."]
    if strengths == {1}:
        return False, [
            "Every strength in the matrix is 1, so it will be read back as signs without strengths."
        ]
    if any(link.strength for link in links if not link.sign):
        return True, ["A matrix leaves out the strengths of links of unknown sign."]
    return True, []


def _entry(link: Link, quantified: bool) -> Cell:
    if link.sign is None:
        return _UNKNOWN
    return link.sign * Fraction(link.strength) if quantified and link.strength else link.sign


def write_edge_list(model: Model, delimiter: str) -> tuple[bytes, list[str]]:
    """A row for each link, and one for each variable without any."""
    place = {name: number for number, name in enumerate(model.variables)}
    linked = {name for link in model.links for name in (link.source, link.target)}
    rows: list[tuple[tuple[str, ...], tuple[Cell, ...]]] = [
        ((link.source, link.target), (link.sign or _UNKNOWN, link.uncertain, link.strength, link.symbol))
        for link in model.links
    ]
    rows += [((name,), (None,) * (len(COLUMNS) - 1)) for name in model.variables if name not in linked]
    # A reader numbers the variables as it meets them, so each comes as late as its place allows.
    rows.sort(key=lambda row: (max(map(place.__getitem__, row[0])), [place[name] for name in row[0]]))
    dropped = losses(
        model, "An edge list", keeps=("the strengths", "the symbols", "the marks on uncertain links")
    )
    if tuple(dict.fromkeys(name for names, _ in rows for name in names)) != model.variables:
        dropped.append("An edge list leaves out the order of the variables, so their numbers will change.")
    return csv_bytes([COLUMNS, *(names + details for names, details in rows)], delimiter), dropped
