"""An edge list: one row for each link, from its cause to its effect."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction

from loopanalysis.errors import ModelError
from loopanalysis.formats.common.builder import ModelBuilder
from loopanalysis.formats.common.interface import Writer, Written, losses
from loopanalysis.formats.common.matrices import Row, check_dashes
from loopanalysis.formats.common.sign_words import PREY_PREDATOR, EdgeType, edge_type
from loopanalysis.formats.common.signs import (
    MUTUAL,
    SIGNS,
    agreed_type,
    both_ways,
    check_unlabelled,
    loose_key,
    mutual,
    notice_passed_over,
    number_in,
    signed_type,
    spelled_type,
    two_way_meaning,
)
from loopanalysis.formats.common.spreadsheets import Cell, csv_bytes, plain_value
from loopanalysis.formats.tables.cells import (
    MISSING,
    cell_at,
    check_decimal_marks,
    delimiter_for,
    filled_places,
    notice_skipped,
    read_cell_name,
)
from loopanalysis.formats.tables.edge_columns import OUR_HEADER, Columns, find_columns
from loopanalysis.formats.tables.edge_names import check_names
from loopanalysis.model import Link, Model
from loopanalysis.syntax.messages import Notices, at_line, excerpt
from loopanalysis.wording import SIGN_WORDS

_YES = {"1", "true", "t", "yes", "y", "x", "uncertain"}
_NO = {"", "0", "false", "f", "no", "n", "certain"}
_ADVICE = "write + or - for the effect of the first variable on the second, or ? if its sign is unknown"


def read_edge_list(table: Sequence[Row], builder: ModelBuilder) -> Model:
    columns, body = find_columns(table, builder.notices)
    rows = _without_notes(body, columns, builder.notices)
    edges = [row for row in rows if not _names_variable(row, columns)]
    if not edges and not (rows and columns.written_by_us):
        raise ModelError("the list has a header, but no links")
    if not columns.written_by_us:
        check_names(edges, columns, builder.notices)
    reader = _EdgeReader(columns, edges, builder.notices)
    for row in rows:
        with at_line(row.line):
            if _names_variable(row, columns):
                builder.add_links([], row.line, order=[_name(row, columns.source)])
            else:
                ends = _name(row, columns.source), _name(row, columns.target)
                builder.add_links(reader.links(row, *ends), row.line, order=ends)
    return builder.build()


def _name(row: Row, place: int) -> str:
    if not cell_at(row, place):
        raise ModelError(
            "a name is missing; each link needs the variable that acts, and the one that is acted on"
        )
    return read_cell_name(row.cells[place], row.line)


def _names_variable(row: Row, columns: Columns) -> bool:
    rest = (columns.target, columns.weight, *columns.signs)
    rest += () if columns.signs else columns.labels
    return bool(cell_at(row, columns.source)) and not any(cell_at(row, place) for place in rest)


def _without_notes(body: Sequence[Row], columns: Columns, notices: Notices) -> list[Row]:
    """In a list from elsewhere, a lone cell may be a comment or a footnote."""
    if columns.written_by_us:
        # We write a variable without links as a full row, so a bare cell was put there later.
        for row in body:
            if len(row.cells) == 1 and _names_variable(row, columns):
                _notice_alone(row, columns, notices)
        return list(body)
    rows, notes = [], []
    for row in body:
        alone = len(filled_places(row)) == 1 and not cell_at(row, columns.target)
        comment = row.cells[0].startswith("#") and (alone or row.cells[0].startswith("# "))
        sentence = alone and (len(row.cells) == 1 or not cell_at(row, columns.source))
        if (comment and not _has_sign(row, columns)) or sentence:
            notes.append(row)
            continue
        if _names_variable(row, columns):
            _notice_alone(row, columns, notices)
        rows.append(row)
    notice_skipped(notes, "that is not a link", notices)
    return rows


def _notice_alone(row: Row, columns: Columns, notices: Notices) -> None:
    notices.add(f"{excerpt(row.cells[columns.source])} stands alone, and was read as a variable", row.line)


def _has_sign(row: Row, columns: Columns) -> bool:
    cells = [cell_at(row, place) for place in (*columns.signs, *columns.labels, columns.weight)]
    return any(edge_type(cell) or number_in(cell) is not None for cell in cells)


class _EdgeReader:
    """Some cells can be read only beside the rest of their column."""

    def __init__(self, columns: Columns, rows: Sequence[Row], notices: Notices) -> None:
        self.columns, self.notices = columns, notices
        self.sign_place = columns.signs[0] if columns.signs else columns.weight
        numbers = [
            Row((cell_at(row, self.sign_place), cell_at(row, columns.weight)), row.line) for row in rows
        ]
        check_decimal_marks(numbers, notices)
        check_dashes([Row(row.cells[:1], row.line) for row in numbers], notices, matrix=False)
        self.signed_weights = any(plain_value(row.cells[1]).startswith("-") for row in numbers)
        self.quantified = False if columns.food_web else self._check_signs(rows)
        self.spelled = {kind for row in rows for _, kind in self._said(row) if kind}
        self.pairs = self._pairs(rows)
        self.told: set[EdgeType] = set()

    def _check_signs(self, rows: Sequence[Row]) -> bool:
        """Refuse all unknown types at once, and tell whether the signs come with strengths."""
        lines = {
            cell_at(row, self.sign_place): row.line
            for row in reversed(rows)
            if not self._signed_elsewhere(row)
        }
        numbers, unknown = {}, []
        for cell, line in sorted(lines.items(), key=lambda item: item[1] or 0):
            with at_line(line):
                if (number := number_in(cell)) is not None:
                    numbers[cell] = number
                elif cell and not edge_type(cell) and cell.casefold() != "nan":
                    unknown.append(cell)
        if unknown and self.columns.labels and not self.columns.signs:
            cause = f"the strength {excerpt(unknown[0])} is not a number; correct it or clear it"
            raise ModelError(cause, line=lines[unknown[0]])
        if unknown:
            others = "".join(f", nor {excerpt(cell)} on line {lines[cell]}" for cell in unknown[1:6])
            cause = f"the type {excerpt(unknown[0])} gives no sign that is known here{others}"
            raise ModelError(f"{cause}; {_ADVICE}, with a row for each direction", line=lines[unknown[0]])
        sizes = [cell for cell, number in numbers.items() if abs(number) not in (0, 1)]
        if sizes and self.columns.signs and all(cell.isdecimal() for cell in numbers):
            raise ModelError(
                f"{sizes[0]} could be a strength, or the code of a type; {_ADVICE}", line=lines[sizes[0]]
            )
        spelled = any(map(edge_type, lines))
        if not (self.columns.signs or self.columns.labels or self.signed_weights or spelled):
            self.notices.add(
                "the list has no column of signs and no number below 0, so every link is positive"
            )
        return bool(sizes)

    def _signed_elsewhere(self, row: Row) -> bool:
        """A type that gives no sign, such as Kumu's "causal loop", is no fault where a label gives one."""
        if not self.columns.labels or not self.columns.signs:
            return False
        (_, first), *rest = self._said(row)
        meant_for_signs = loose_key(self.columns.names[self.columns.signs[0]]) in SIGNS
        return not first and not meant_for_signs and any(kind for _, kind in rest)

    def _pairs(self, rows: Sequence[Row]) -> set[tuple[str, str, str]]:
        """QPress gives the two heads of one line the same Pair."""
        members = defaultdict(list)
        for row in rows:
            pair = cell_at(row, self.columns.pair)
            if pair and signed_type(cell_at(row, self.sign_place)) != EdgeType(0):
                members[pair].append(row)
        ends = {
            (pair, cell_at(row, self.columns.source), cell_at(row, self.columns.target))
            for pair, its_rows in members.items()
            for row in its_rows
        }
        for its_rows in members.values():
            lines = {
                frozenset(cell_at(row, k) for k in (self.columns.source, self.columns.target))
                for row in its_rows
            }
            if len(lines) > 1:
                self.notices.add(
                    "links that share a Pair join different variables, and were not tied together",
                    *(row.line for row in its_rows),
                )
        return {(pair, source, target) for pair, target, source in ends if source != target} & ends

    def links(self, row: Row, source: str, target: str) -> list[Link]:
        kind, strength = self._effect(row)
        if kind.forward == 0:
            self.notices.add("a row that gives no effect (0 or NaN) was skipped", row.line)
            return []
        if kind.self_only and source != target:
            raise ModelError(
                f"{excerpt(cell_at(row, self.sign_place))} is a self-effect, but joins two variables"
            )
        ends = (
            cell_at(row, place) for place in (self.columns.pair, self.columns.source, self.columns.target)
        )
        symbol = cell_at(row, self.columns.symbol)
        link = Link(
            source,
            target,
            kind.forward,
            self._uncertain(row),
            strength,
            str(symbol) or None,
            paired=tuple(ends) in self.pairs,
        )
        return self._both_ways(link, kind, row) if kind.backward else [link]

    def _both_ways(self, link: Link, kind: EdgeType, row: Row) -> list[Link]:
        links = both_ways(link, kind, self.notices, row.line)
        if len(links) > 1 and kind not in self.told:
            self.told.add(kind)
            self.notices.add(
                f"this row and those like it were read as two links: {two_way_meaning(link, kind)}", row.line
            )
        return links

    def _said(self, row: Row) -> list[tuple[str, EdgeType | None]]:
        signs = [cell_at(row, place) for place in self.columns.signs]
        labels = [cell_at(row, place) for place in self.columns.labels]
        return [(cell, signed_type(cell)) for cell in signs] + [
            (cell, signed_type(cell) if cell in ("1", "1.0") else spelled_type(cell)) for cell in labels
        ]

    def _effect(self, row: Row) -> tuple[EdgeType, Fraction | None]:
        columns = self.columns
        if columns.food_web:
            return PREY_PREDATOR, None
        cell, said = cell_at(row, self.sign_place), self._said(row)
        number = number_in(cell)
        if cell.casefold() == "nan" or number == 0:
            return EdgeType(0), None
        # A weight above 0 may be only a size, so it gives the sign where nothing else does.
        weight = None if columns.signs else signed_type(cell)
        sure = weight and (self.signed_weights or number is None)
        stated = agreed_type([(cell, weight), *said] if sure else said)
        if not (kind := stated or weight):
            raise ModelError(f"the link has no sign; {_ADVICE}")
        if not stated and self.spelled:
            doubt = check_unlabelled([text for text, _ in said], self.spelled)
            self.notices.add(f"the link {doubt}", row.line)
        if kind.forward != 0:
            fields = [
                (name, cell_at(row, place))
                for place, name in enumerate(columns.names)
                if place not in (columns.source, columns.target, columns.weight, columns.symbol)
                and place != columns.uncertain
            ]
            notice_passed_over(fields, kind.forward, not stated, self.notices, row.line)
            kind = self._with_way(kind, row, bool(stated))
        if columns.signs and columns.weight is not None:
            return kind, self._strength(cell_at(row, columns.weight), kind)
        return kind, abs(number) if number and self.quantified else None

    def _with_way(self, kind: EdgeType, row: Row, stated: bool) -> EdgeType:
        way = cell_at(row, self.columns.way).casefold()
        if way == "undirected":
            if not (stated and (self.columns.signs or self.columns.labels)):
                raise ModelError(
                    "the link is undirected, so cause and effect cannot be told apart; make it a directed one"
                )
            self.notices.add(
                "an undirected link was read as leading from its first name to its second", row.line
            )
        return mutual(kind) if way in MUTUAL else kind

    def _strength(self, cell: str, kind: EdgeType) -> Fraction | None:
        if not cell or cell in MISSING or kind.forward == 0:
            return None
        if edge_type(cell):
            agreed_type([(SIGN_WORDS[kind.forward], kind), (cell, edge_type(cell))])
            return None
        number = number_in(cell)
        if not number:
            raise ModelError(
                f"the strength {excerpt(cell)} is not a number other than 0; correct it or clear it"
            )
        if number < 0 and kind.forward != -1:
            raise ModelError(
                f"the strength {excerpt(cell)} is negative, but the sign is not; make them agree"
            )
        return abs(number)

    def _uncertain(self, row: Row) -> bool:
        word, group = cell_at(row, self.columns.uncertain), cell_at(row, self.columns.group)
        if word.casefold() not in _YES | _NO:
            raise ModelError(f"{excerpt(word)} does not say whether the link is uncertain; write yes or no")
        if group and number_in(group) is None:
            raise ModelError(
                f"the group {excerpt(group)} is not a number; 0 is certain, and any other uncertain"
            )
        return word.casefold() in _YES or bool(number_in(group))


def write_edge_list(model: Model, extension: str) -> Written:
    """A row for each link, and one for each variable without any."""
    place = {name: number for number, name in enumerate(model.variables)}
    linked = {name for link in model.links for name in (link.source, link.target)}
    rows: list[tuple[tuple[str, ...], tuple[Cell, ...]]] = [
        ((link.source, link.target), (link.sign or "?", link.uncertain, link.strength, link.symbol))
        for link in model.links
    ]
    rows += [((name,), (None,) * (len(OUR_HEADER) - 1)) for name in model.variables if name not in linked]
    # A reader numbers the variables as it meets them, so each comes as late as its place allows.
    rows.sort(key=lambda row: (max(map(place.__getitem__, row[0])), [place[name] for name in row[0]]))
    dropped = losses(model, "An edge list", WRITER.keeps)
    if tuple(dict.fromkeys(name for names, _ in rows for name in names)) != model.variables:
        dropped.append("An edge list leaves out the order of the variables, so their numbers will change.")
    return csv_bytes(
        [OUR_HEADER, *(names + details for names, details in rows)], delimiter_for(extension)
    ), dropped


WRITER = Writer("edge-list", write_edge_list, ("link.strength", "link.symbol", "link.uncertain"))
