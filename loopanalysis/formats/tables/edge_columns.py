"""Finds the header of an edge list, and what each of its columns holds."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain, pairwise

from loopanalysis.errors import ModelError
from loopanalysis.formats.common.matrices import Row
from loopanalysis.formats.common.orientation import stated_ways
from loopanalysis.formats.common.sign_words import edge_type
from loopanalysis.formats.common.signs import (
    LABELS,
    MUTUAL,
    SIGNS,
    TYPES,
    WEIGHTS,
    field_key,
    loose_key,
    signed_type,
    spelled_type,
    spells_signs,
)
from loopanalysis.formats.common.spreadsheets import plain_value
from loopanalysis.formats.tables.cells import (
    MAX_TITLE_ROWS,
    cell_at,
    filled_places,
    filled_rows,
    is_value,
    is_word,
    notice_skipped,
)
from loopanalysis.formats.tables.matrix_layouts import find_header, is_numbering
from loopanalysis.syntax.messages import Notices, excerpt

# In order of trust: beside from and to, "source" is a citation and "effect" a sign.
_CAUSES = ("from", "source", "src", "cause", "origin", "sender", "start", "driver", "regulator", "node1")
_EFFECTS = (
    *("to", "target", "tgt", "destination", "dest"),
    *("dst", "receiver", "end", "response", "node2", "effect"),
)
_FOOD_WEBS = (("prey", "predator"), ("resource", "consumer"))
_SIGNS = SIGNS + TYPES
_KNOWN = {*_CAUSES, *_EFFECTS, *_SIGNS, *WEIGHTS, *LABELS, *(word for web in _FOOD_WEBS for word in web)}
_WAYS = MUTUAL | {"directed", "undirected"}

OUR_HEADER = ("from", "to", "sign", "uncertain", "strength", "symbol")


@dataclass(frozen=True)
class Columns:
    """The place of each column. `signs` are meant for signs, the most trusted first; `labels` may spell one."""

    source: int
    target: int
    signs: tuple[int, ...] = ()
    weight: int | None = None
    uncertain: int | None = None
    group: int | None = None
    pair: int | None = None
    symbol: int | None = None
    food_web: bool = False
    written_by_us: bool = False
    labels: tuple[int, ...] = ()
    way: int | None = None
    names: tuple[str, ...] = ()


def is_edge_list(table: Sequence[Row]) -> bool:
    rows = filled_rows(table)
    return _header_index(rows) is not None or _is_headless(rows)


def check_not_misnamed(table: Sequence[Row]) -> None:
    """Refuse a list whose columns do not say which variable acts, before it is taken for a faulty matrix."""
    for row, below in pairwise(filled_rows(table)[:MAX_TITLE_ROWS]):
        header = not any(map(is_value, row.cells)) and not set(_keys(row)).isdisjoint(_SIGNS + WEIGHTS)
        if header and len(filled_places(row)) > 2 and sum(map(is_word, below.cells)) > 1:
            raise ModelError(
                "this looks like a list of links, but its header does not say which variable acts on which; "
                "name the column of causes from, and that of effects to",
                line=row.line,
            )


def find_columns(table: Sequence[Row], notices: Notices) -> tuple[Columns, list[Row]]:
    """The columns of an edge list, and its rows below the header."""
    rows = filled_rows(table)
    index = _header_index(rows)
    if index is None:
        notices.add("the list has no header, so its columns were read as from, to and sign")
        first = filled_places(rows[0])[0]
        return Columns(first, first + 1, (first + 2,)), rows
    notice_skipped(rows[:index], "above the list", notices)
    body = [row for row in rows[index + 1 :] if row.cells != rows[index].cells]
    header = _lined_up(rows[index], body)
    columns = _columns(header, body)
    _notice_unused(header, body, columns, notices)
    if columns.labels and not columns.signs:
        notices.add(f"signs were read from the column {excerpt(header.cells[columns.labels[0]])}")
    return columns, body


def _keys(row: Row) -> list[str]:
    """A loose spelling counts only where no column has the exact one, and never displaces from and to."""
    keys = [field_key(cell) for cell in row.cells[:200]]
    wanted = _KNOWN - {*_CAUSES, *_EFFECTS[:-1]} if _ends(keys) else _KNOWN
    for place, cell in enumerate(row.cells[:200]):
        if keys[place] not in _KNOWN and (loose := loose_key(cell)) in wanted and loose not in keys:
            keys[place] = loose
    return keys


def _ends(keys: Sequence[str]) -> tuple[str, str] | None:
    ends = [next((word for word in words if word in keys), "") for words in (_CAUSES, _EFFECTS)]
    if all(ends):
        return ends[0], ends[1]
    return next((pair for pair in _FOOD_WEBS if set(pair) <= set(keys)), None)


def _header_index(rows: Sequence[Row]) -> int | None:
    for index, row in enumerate(rows[:MAX_TITLE_ROWS]):
        keys = _keys(row)
        if not (ends := _ends(keys)):
            continue
        # Cut at its spaces, "Effect from row to column" would pass for a header.
        if stated_ways(" ".join(row.cells[:200])) and {"from", "to"} == set(ends):
            continue
        # Drivers and Responses may head the groups of a matrix.
        if not _ends([field_key(cell) for cell in row.cells[:200]]) and find_header(rows):
            continue
        # Prey and Predator may as well name the columns of a matrix, which has no names beneath them.
        below = rows[index + 1 : index + MAX_TITLE_ROWS]
        # R's write.table gives no header to its row numbers.
        shift = all(len(each.cells) == len(row.cells) + 1 and each.cells[0].isdecimal() for each in below)
        named = all(any(is_word(cell_at(each, keys.index(end) + shift)) for each in below) for end in ends)
        signed = (set(keys) - set(ends)) & {*_SIGNS, *WEIGHTS}
        if named or _is_our_header(row) or (signed and not find_header(rows[index:])):
            return index
    return None


def _is_our_header(header: Row) -> bool:
    return tuple(filter(None, header.cells)) == OUR_HEADER


def _is_headless(rows: Sequence[Row]) -> bool:
    """Whether every row is two names and a sign."""
    places = filled_places(rows[0]) if rows else []
    if len(places) != 3 or places[2] - places[0] != 2:
        return False
    return all(
        filled_places(row) == places
        and all(is_word(row.cells[place]) for place in places[:2])
        and (edge_type(row.cells[places[2]]) or is_value(row.cells[places[2]]))
        for row in rows
    )


def _lined_up(header: Row, body: Sequence[Row]) -> Row:
    """The header over its columns. R's write.table gives none to its row numbers."""
    width = len(header.cells)
    longer = [row for row in body if any(row.cells[width:])]
    numbers = {row.cells[0] for row in body if len(row.cells) == width + 1 and row.cells[0].isdecimal()}
    if longer and len(numbers) == len(body):
        return Row(("", *header.cells), header.line)
    if longer:
        raise ModelError(
            "this row has more cells than the header; put a name that holds a comma in double quotes, "
            "and write numbers with decimal points",
            line=longer[0].line,
        )
    return header


def _columns(header: Row, body: Sequence[Row]) -> Columns:
    keys = _keys(header)
    ends = _ends(keys) or ("", "")
    places = {key: keys.index(key) for key in keys if key not in ends}
    for key in {*ends, "sign", "type", "weight", "strength", "uncertain", "group"}:
        columns = [[cell_at(row, k) for row in body] for k, other in enumerate(keys) if other == key]
        # Kumu exports a Type and a type, which are alike or say nothing of signs.
        harmless = key == "type" and not any(map(signed_type, set(chain(*columns[1:]))))
        if any(column != columns[0] for column in columns) and not harmless:
            twins = " and ".join(excerpt(header.cells[k]) for k, other in enumerate(keys) if other == key)
            raise ModelError(f"the columns {twins} could mean the same; keep one", line=header.line)
    source, target = map(keys.index, ends)
    way = next((places[key] for key in ("direction", "type") if _gives_ways(body, places.get(key))), None)
    named = [places[key] for key in _SIGNS if key in places and not _gives_ways(body, places[key])]
    # In a food web, a column of "interactions" or "types" is a remark.
    if ends in _FOOD_WEBS and not any(field_key(header.cells[place]) in _SIGNS for place in named):
        return Columns(source, target, food_web=True, names=header.cells)
    exact = [place for place in named if field_key(header.cells[place]) in _SIGNS]
    weights = [places[key] for key in WEIGHTS if key in places]
    # A column that is only loosely named, such as "Values" or "Types", is used where no other will do.
    if any(signed_type(word) for place in exact for word in _words(body, place)):
        weights = [place for place in weights if field_key(header.cells[place]) in WEIGHTS]
    weights.sort(key=lambda place: field_key(header.cells[place]) not in WEIGHTS)
    weight = next((place for place in weights if any(map(is_value, _words(body, place)))), None)
    signed = weight is not None and any(plain_value(word).startswith("-") for word in _words(body, weight))
    telling = [
        place for place in named if any(edge_type(word) or is_value(word) for word in _words(body, place))
    ]
    signs = [place for place in telling if place in exact]
    signs += [place for place in telling if place not in exact and not (signs or signed)]
    others = [k for k in range(len(keys)) if k not in (source, target, weight, way, *signs)]
    links = [row for row in body if cell_at(row, target)]
    unsigned = any(not any(signed_type(cell_at(row, place)) for place in signs) for row in links)
    labels = _labels(keys, others, body, needed=unsigned and bool(signs or not signed))
    if not signs and not labels:
        # A word that is no sign, such as predation, is refused by name, and does not pass as positive.
        signs = exact[:1] or ((named or weights)[:1] if weight is None else [])
    if not signs and not labels and weight is None:
        raise ModelError(
            "the list has no column of signs; add one named sign, with + or - for each link", line=header.line
        )
    numbered_groups = "group" in places and any(map(is_value, _words(body, places["group"])))
    return Columns(
        source,
        target,
        tuple(signs),
        weight,
        uncertain=places.get("uncertain"),
        group=places["group"] if numbered_groups else None,
        pair=places.get("pair"),
        symbol=places.get("symbol"),
        written_by_us=_is_our_header(header),
        labels=tuple(labels),
        way=way,
        names=header.cells,
    )


def _words(body: Sequence[Row], place: int) -> set[str]:
    return {cell for row in body if (cell := cell_at(row, place))}


def _gives_ways(body: Sequence[Row], place: int | None) -> bool:
    """Gephi's Type and Kumu's Direction say only whether an edge has a direction."""
    words = set() if place is None else set(map(str.casefold, _words(body, place)))
    return bool(words) and words <= _WAYS


def _labels(keys: Sequence[str], others: Sequence[int], body: Sequence[Row], needed: bool) -> list[int]:
    """The columns that give signs, though they are not named for that. One is `needed` if no other does."""
    labels = [place for place in others if keys[place] in LABELS + WEIGHTS]
    if not needed:
        return [place for place in labels if spells_signs(_words(body, place))]
    spelling = [place for place in labels if any(map(_spells_sign, _words(body, place)))]
    return spelling or [place for place in others if spells_signs(_words(body, place))]


def _spells_sign(word: str) -> bool:
    """N and P on a label are as likely to be nutrients."""
    return bool(spelled_type(word)) and not (len(word) == 1 and word.isalpha())


def _notice_unused(header: Row, body: Sequence[Row], columns: Columns, notices: Notices) -> None:
    used = {columns.source, columns.target, *columns.signs[:1], *columns.labels, columns.weight}
    if columns.way is not None and MUTUAL & set(map(str.casefold, _words(body, columns.way))):
        used.add(columns.way)
    used |= {columns.uncertain, columns.group, columns.pair, columns.symbol}
    unused = sorted({place for row in body for place in filled_places(row)} - used)
    for place in unused[:20]:
        cells = [cell_at(row, place) for row in body]
        row_numbers = is_numbering(cells) or (
            place == 0 and not header.cells[0] and all(map(str.isdecimal, cells))
        )
        if not row_numbers:
            name = excerpt(header.cells[place]) if cell_at(header, place) else place + 1
            notices.add(f"the column {name} was not used")
    if len(unused) > 20:
        notices.add(f"{len(unused) - 20} more columns were not used")
