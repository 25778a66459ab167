"""The model itself: its digraph, its community matrix and the key to its symbols."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Any

from loopanalysis.formats.tables.matrix import CORNER
from loopanalysis.model import Link
from loopanalysis.reporting.common.cells import sign_symbol
from loopanalysis.reporting.common.maths import letter, number, signed_sum, subscript
from loopanalysis.reporting.common.notation import effect_in_words
from loopanalysis.reporting.document import TINT, Block, Cell, Digraph, Matrix, Paragraph, Table, sentences
from loopanalysis.reporting.section import Section
from loopanalysis.wording import Span, say

_MOST_SYMBOLIC_COLUMNS = 15
_MOST_KEYED_LINKS = 40


class ModelSection(Section):
    title = "The model"

    def blocks(self) -> Iterator[Block]:
        model, a = self.model, letter("a")
        yield Paragraph(
            say(
                "The entry {} of the community matrix is the direct effect of variable {} on variable {}: a sign, "
                "times a strength {} that is positive but otherwise unknown. So {} is how strongly variable\xa01 "
                "acts on variable\xa02."
                + " Where a link's sign is unknown, its symbol may have either sign."
                * any(link.sign is None for link in model.all_links),
                subscript(letter("A"), letter("i,j")),
                letter("j"),
                letter("i"),
                subscript(a, letter("i,j")),
                subscript(a, letter("2,1")),
            )
        )
        named = any(name != str(k) for k, name in enumerate(model.variables, 1))
        if named and len(model.variables) > _MOST_SYMBOLIC_COLUMNS:
            yield self._variables()
        yield self._digraph()
        yield self._matrix()
        few = len(model.links) <= _MOST_KEYED_LINKS
        if keyed := [link for link in model.all_links if few or link.symbol or link in model.external_links]:
            yield self._key(keyed)

    def json(self) -> None:
        return None

    def _digraph(self) -> Digraph:
        model = self.model
        caption = sentences(
            "The signed digraph. An arrowhead marks a positive effect and a circle a negative one, on the "
            "variable that it touches.",
            "A dashed link is uncertain." * any(link.uncertain for link in model.links),
            "A diamond marks an unknown sign." * any(link.sign is None for link in model.links),
            "Inputs and outputs are not drawn." * bool(model.external_links),
        )
        return Digraph("digraph", caption)

    def _variables(self) -> Table:
        labels = self.notation.labels(self.model.variables)
        depth = -(-len(labels) // 3)
        rows = [[*labels[k::depth], ""][:3] for k in range(depth)]
        records = [("number", "variable"), *enumerate(self.model.variables, 1)]
        return Table(
            "variables", "The variables and their numbers.", ["Variable"] * 3, rows, records, prose=(1, 2)
        )

    def _matrix(self) -> Matrix:
        names, as_map = self.model.variables, len(self.model.variables) > _MOST_SYMBOLIC_COLUMNS
        cells = {}
        for link, symbol in zip(self.model.links, self.notation.symbols, strict=False):
            text = signed_sum([(link.sign or 1, symbol)])
            cells[link.target, link.source] = Cell(
                text, sign_symbol(link.sign), link.sign, TINT * as_map * bool(link.sign)
            )
        signs = {ends: cell.sign or "?" for ends, cell in cells.items()}
        return Matrix(
            "community-matrix",
            say(
                f"The {'signs of the ' * as_map}community matrix {{}}: the direct effect of each column on each row.",
                letter("A"),
            ),
            self.notation.labels(names),
            [Span(str(k), "label", (str(k), "")) for k in range(1, len(names) + 1)],
            lambda i, j: cells.get((names[i], names[j]), Cell(number("0"))),
            chain(
                [(CORNER, *names)],
                ((row, *(signs.get((row, column), 0) for column in names)) for row in names),
            ),
            as_map,
            corner="",
            across="Cause",
        )

    def _key(self, links: list[Link]) -> Table:
        rows, records = [], list[Sequence[Any]]([("symbol", "sign", "from", "to", "uncertain")])
        for link, k in zip(links, self.notation.generators(links), strict=True):
            meaning = effect_in_words(link).removeprefix("the ") + " (uncertain)" * link.uncertain
            rows.append([self.notation.symbols[k], number(sign_symbol(link.sign)), meaning])
            name = self.model.symbol_name(link.source, link.target)
            records.append((name, link.sign or "?", link.source, link.target, link.uncertain))
        heads = ["Symbol", "Sign", "Strength of the"]
        return Table("symbols", "What the symbols stand for.", heads, rows, records, prose=(2,))


SECTION = ModelSection
