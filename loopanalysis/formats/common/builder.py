"""Collects what a reader finds, with the line of each part, and checks it as a whole."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

from loopanalysis.errors import ModelError
from loopanalysis.formats.common.lookalikes import folded, joined_names, likely_typos
from loopanalysis.formats.common.matrices import Row, check_not_numbered, check_square, matrix_links
from loopanalysis.model import MAX_VARIABLES, Link, Model, Orientation, unknown_name
from loopanalysis.syntax.messages import Notices, at_line, elsewhere
from loopanalysis.wording import SIGN_WORDS, plural

Role = Literal["variable", "input", "output"]


class ModelBuilder:
    """The graph of a model under construction, whatever format it comes from.

    Parts may come in any order. A line is None where the format has none.
    """

    def __init__(self, file: str | None = None) -> None:
        self.file = file
        self.title: str | None = None
        self.orientation: Orientation | None = None
        self.notices = Notices()
        # Whether a listed name is typed anew at each use, as in a drawing where equal labels are one variable.
        self.retyped = False
        self._orientation_in_doubt = False
        self._roles: dict[str, Role] = {}
        self._first_lines: dict[str, int | None] = {}
        self._links: dict[tuple[str, str], tuple[Link, int | None]] = {}
        self._limited: dict[str, int | None] = {}
        self._limit_all = False
        self._positions: dict[str, tuple[float, float]] = {}

    def declare(self, name: str, line: int | None = None, role: Role = "variable") -> None:
        """List a name. Once any variable is listed, the list gives their order and admits no other."""
        if name in self._roles:
            earlier = f"the {self._roles[name]}s {elsewhere(self._first_lines[name])}"
            raise ModelError(f"{name!r} is already listed among {earlier}", line=line)
        self._meet(name, line)
        self._roles[name] = role
        self._first_lines[name] = line

    def declared(self, role: Role) -> tuple[str, ...]:
        return tuple(name for name, its_role in self._roles.items() if its_role == role)

    def add_links(self, links: Sequence[Link], line: int | None = None, *, order: Sequence[str] = ()) -> None:
        """Add links. `order` is that in which their names were written, if not cause before effect."""
        for name in order:
            self._meet(name, line)
        for link in links:
            self._meet(link.source, line)
            self._meet(link.target, line)
            ends = link.source, link.target
            self._links[ends] = self._merged(link, line) if ends in self._links else (link, line)

    def add_matrix(self, rows: Sequence[Row], orientation: Orientation | None) -> None:
        """Add a matrix over the listed variables, or over "1", "2", ... if none are listed."""
        check_square(rows)
        if not self.declared("variable"):
            check_not_numbered(rows, self.notices)
            for number, row in enumerate(rows, 1):
                self.declare(str(number), row.line)
        names = self.declared("variable")
        if len(names) != len(rows):
            raise ModelError(
                f"the matrix has {plural(len(rows), 'row')}, but the list of variables has "
                f"{plural(len(names), 'name')}; give one name for each row, with commas between them",
                line=self._first_lines[names[0]],
            )
        self.orientation = orientation or "columns"
        for link, line in matrix_links(rows, names, self.orientation):
            self.add_links([link], line)
        signs = {
            ends: link.sign for ends, (link, _) in self._links.items() if self._roles.keys() >= set(ends)
        }
        self._orientation_in_doubt = (
            orientation is None
            and not any(source == target for source, target in signs)
            and any(signs.get(ends[::-1], 0) != sign for ends, sign in signs.items())
        )

    def place(self, name: str, x: float | None, y: float | None) -> None:
        """Keep where a name is drawn, if that is known. Of two places, the first holds."""
        if x is not None and y is not None:
            self._positions.setdefault(name, (x, y))
        elif x is not None or y is not None:
            self.notices.add(f"the position of {name!r} is not two numbers, and was skipped")

    def limit(self, name: str, line: int | None = None) -> None:
        """Give a variable a negative self-effect, unless it has a self-effect."""
        self._limited.setdefault(name, line)

    def limit_all(self) -> None:
        self._limit_all = True

    @property
    def limits(self) -> bool:
        """Whether any self-limit was asked for."""
        return self._limit_all or bool(self._limited)

    def build(self) -> Model:
        """The model, with the notices so far."""
        variables = self.declared("variable") or tuple(n for n in self._first_lines if n not in self._roles)
        self._check_ends(variables)
        self._check_symbols()
        self._notice_lookalikes()
        self._notice_slips()
        self._notice_unlinked()
        inside = set(variables)
        links = [link for link, _ in self._links.values()] + self._self_limits(variables)
        return Model(
            variables,
            tuple(link for link in links if link.source in inside and link.target in inside),
            title=self.title,
            inputs=self.declared("input"),
            outputs=self.declared("output"),
            external_links=tuple(link for link in links if not {link.source, link.target} <= inside),
            positions=tuple((name, x, y) for name, (x, y) in self._positions.items()),
            file=self.file,
            orientation=self.orientation,
            orientation_in_doubt=self._orientation_in_doubt,
            notices=self.notices.sentences(),
        )

    def _meet(self, name: str, line: int | None) -> None:
        self._first_lines.setdefault(name, line)
        # Stops a huge file early, with room for inputs and outputs. Model holds the exact limit.
        if len(self._first_lines) > 2 * MAX_VARIABLES:
            raise ModelError(f"there are too many names; the limit is {MAX_VARIABLES} variables", line=line)

    def _merged(self, link: Link, line: int | None) -> tuple[Link, int | None]:
        earlier, earlier_line = self._links[link.source, link.target]
        if conflict := _conflict(link, earlier):
            here, there = conflict
            if line is None and earlier_line is None:
                raise ModelError(
                    f"{link} is given twice, and {here} in one place but {there} in the other; keep one"
                )
            raise ModelError(
                f"{link} {here} here, but {there} {elsewhere(earlier_line)}; keep one", line=line
            )
        self.notices.add(f"{link} is given more than once, and was counted once", earlier_line, line)
        merged = replace(
            earlier,
            strength=earlier.strength or link.strength,
            symbol=earlier.symbol or link.symbol,
            paired=earlier.paired or link.paired,
        )
        return merged, earlier_line

    def _check_ends(self, variables: Sequence[str]) -> None:
        known = {*variables, *self._roles}
        for link, line in self._links.values():
            for name in (link.source, link.target):
                if name not in known:
                    raise ModelError(unknown_name(name, self._roles), line=line)
            if self._roles.get(link.target) == "input":
                raise ModelError(f"{link.target!r} is an input, so nothing can act on it", line=line)
            if self._roles.get(link.source) == "output":
                raise ModelError(f"{link.source!r} is an output, so it cannot act on anything", line=line)

    def _check_symbols(self) -> None:
        owners: dict[str, tuple[Link, int | None]] = {}
        for link, line in self._links.values():
            if link.symbol in owners:
                owner, its_line = owners[link.symbol]
                raise ModelError(
                    f"the symbol {link.symbol!r} already stands for {owner} {elsewhere(its_line)}; "
                    "each link needs its own",
                    line=line,
                )
            if link.symbol:
                owners[link.symbol] = link, line

    def _notice_lookalikes(self) -> None:
        spellings: dict[str, str] = {}
        for name, line in self._first_lines.items():
            other = spellings.setdefault(folded(name), name)
            if other != name:
                self.notices.add(
                    f"the names {other!r} and {name!r} differ only in case, spacing or punctuation, "
                    "and were kept apart; if they are one thing, spell them alike",
                    self._first_lines[other],
                    line,
                )

    def _notice_slips(self) -> None:
        if self.declared("variable") and not self.retyped:
            return
        neighbours: dict[str, set[str]] = {name: set() for name in self._first_lines}
        for source, target in self._links:
            neighbours[source].add(target)
            neighbours[target].add(source)
        for first, second in likely_typos(neighbours):
            self.notices.add(
                f"the names {first!r} and {second!r} are nearly the same, and were kept apart; "
                "if they are one thing, spell them alike",
                self._first_lines[first],
                self._first_lines[second],
            )
        for name, line in self._first_lines.items():
            if known := joined_names(name, neighbours):
                self.notices.add(
                    f"{name!r} was read as one variable, apart from {known[0]!r}; "
                    "if it is several, give each its own link",
                    line,
                )

    def _notice_unlinked(self) -> None:
        linked = {name for ends in self._links for name in ends}
        for name, role in self._roles.items():
            if role != "variable" and name not in linked:
                self.notices.add(f"the {role} {name!r} is listed, but has no link", self._first_lines[name])

    def _self_limits(self, variables: Sequence[str]) -> list[Link]:
        for name, line in self._limited.items():
            with at_line(line):
                if self._roles.get(name, "variable") != "variable":
                    raise ModelError(f"{name!r} is an {self._roles[name]}, so it cannot limit itself")
                if name not in variables:
                    raise ModelError(unknown_name(name, variables))
        added = []
        for name in variables if self._limit_all else self._limited:
            own, line = self._links.get((name, name), (None, None))
            if own is None:
                added.append(Link(name, name, -1))
            elif own.sign != -1 or own.uncertain:
                kind = "uncertain" if own.sign == -1 else SIGN_WORDS[own.sign]
                self.notices.add(f"the self-effect of {name!r} is {kind}, and self-limit left it so", line)
        return added


def _conflict(link: Link, other: Link) -> tuple[str, str] | None:
    """How two accounts of one link disagree, if they do."""
    if link.sign != other.sign:
        return f"is {SIGN_WORDS[link.sign]}", SIGN_WORDS[other.sign]
    if link.uncertain != other.uncertain:
        return ("is uncertain", "certain") if link.uncertain else ("is certain", "uncertain")
    values = [(each.strength, each.symbol) for each in (link, other)]
    if all(map(any, values)) and values[0] != values[1]:
        return "has one value", "another"
    if (link.distribution, link.chance, link.group) != (other.distribution, other.chance, other.group):
        return "has one distribution, chance or group", "another"
    return None
