"""The shortest loops, and the paths from each chosen press to each chosen response."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from loopanalysis.analysis.core.cycles import sign_text
from loopanalysis.analysis.core.table import Mark
from loopanalysis.analysis.predictions.responses import response
from loopanalysis.analysis.predictions.routes import Loop, SimplePath, loops, paths
from loopanalysis.reporting.common.cells import Json, net_of_total, weight_cell
from loopanalysis.reporting.common.maths import number
from loopanalysis.reporting.common.notation import phrase
from loopanalysis.reporting.document import Block, Paragraph, Table, code, left_out, route
from loopanalysis.reporting.section import Section
from loopanalysis.wording import SIGN_WORDS, listing, plural, say

# --max-entries over these is the number shown, which keeps the section near a page by default.
_ENTRIES_PER_LOOP = 2
_ENTRIES_PER_PATH = 4


class _Paths(NamedTuple):
    source: str
    target: str
    shown: list[tuple[SimplePath, Mark | None]]
    more: bool


class LoopsSection(Section):
    title = "Loops and paths"

    @cached_property
    def _self_effects(self) -> list[Loop]:
        return list(loops(self.model, length=1))

    @cached_property
    def _loops(self) -> tuple[list[Loop], bool]:
        """Those of two or more links, and whether there are more. Self-effects would crowd them out."""
        most = self.options.max_entries // _ENTRIES_PER_LOOP
        longer = [
            loop for loop in loops(self.model).first(len(self._self_effects) + most + 1) if loop.length > 1
        ]
        return longer[:most], len(longer) > most

    @cached_property
    def _paths(self) -> list[_Paths]:
        findings, most, pairs = self.findings, self.options.max_entries // _ENTRIES_PER_PATH, []
        for source in findings.pressed:
            for target in findings.responding:
                found = paths(self.model, source, target, budget=self.options.budget / max(most, 1)).first(
                    most + 1
                )
                shown = [
                    (k, findings.overruling.path(k, response(self.model, target, source)))
                    for k in found[:most]
                ]
                pairs.append(_Paths(source, target, shown, len(found) > most))
        return pairs

    def blocks(self) -> Iterator[Block]:
        groups = {
            word: [k.variables[0] for k in self._self_effects if k.sign == sign]
            for sign, word in SIGN_WORDS.items()
        }
        own = "; ".join(f"{word} for {listing(names)}" for word, names in groups.items() if names)
        yield Paragraph(
            "A loop returns to its start without passing any variable twice, and its sign is the product of its links' "
            "signs. A positive loop amplifies a change. A negative one opposes it, though a long one "
            "may set off oscillations."
        )
        shown, more = self._loops
        yield Paragraph(
            f"Self-effects, the loops of one link: {own or 'none'}."
            + " There is no longer loop." * (not shown and not more)
        )
        if shown:
            closed = [loop.variables + loop.variables[:1] for loop in shown]
            yield Table(
                "loops",
                f"{'The shortest ' + plural(len(shown), 'loop') if more else 'Every loop'} of two or more links.",
                ["Links", "Sign", "Loop", "Strength"],
                list(map(self._cells, shown, closed)),
                [
                    ("loop", "length", "sign"),
                    *((" -> ".join(c), k.length, k.sign) for k, c in zip(shown, closed, strict=True)),
                ],
                prose=(2, 3),
            )
        if more:
            yield Paragraph(
                left_out(
                    "the other loops. --max-entries shows more; in Python, {} lists all.", code("la.loops")
                )
            )
        for place, pair in enumerate(self._paths, 1):
            between = f"from {phrase(pair.source)} to {phrase(pair.target)}"
            if pair.shown:
                yield self._path_table(pair, place, between)
            if pair.more:
                yield Paragraph(
                    left_out(
                        "the other paths {}. --max-entries shows more; in Python, {} lists all.",
                        between,
                        code("la.paths"),
                    )
                )
            elif not pair.shown:
                yield Paragraph(f"No path leads {between}.")
        if not self._paths:
            yield Paragraph(say("--press with --response lists the paths from one variable to another."))

    def _path_table(self, pair: _Paths, place: int, between: str) -> Table:
        records = [
            (" -> ".join(p.path), p.length, p.sign, p.net, p.absolute, p.weight) for p, _ in pair.shown
        ]
        return Table(
            f"paths-{place}",
            f"{f'The shortest {len(pair.shown)} of the paths' if pair.more else 'Every path'} {between}, with the net "
            "and total number of the response's cycles that take it. A dot: the variables off the path have no "
            "feedback of their own, so it adds nothing.",
            ["Links", "Sign", "Path", "Strength", "Cycles", "Weight"],
            [
                [
                    *self._cells(path, path.path),
                    net_of_total(path, mark),
                    weight_cell(path.net, path.absolute, True, mark),
                ]
                for path, mark in pair.shown
            ],
            [("path", "length", "sign", "net", "absolute", "weight"), *records],
            prose=(2, 3),
            marks=[(" -> ".join(path.path), "net", mark) for path, mark in pair.shown if mark],
        )

    def _cells(self, walk: Loop | SimplePath, names: Sequence[str]) -> list[str]:
        strength = self.notation.product(self.notation.generators(walk.links))
        return [str(walk.length), number(sign_text(walk.sign)), route(names), strength or number("1")]

    def json(self) -> Json:
        def path(found: SimplePath, mark: Mark | None) -> Json:
            return {
                **{key: getattr(found, key) for key in ("variables", "length", "sign")},
                "product": str(found.product),
                **{key: getattr(found, key) for key in ("net", "absolute", "weight")},
                "mark": mark and mark.name,
            }

        shown, more = self._loops
        return {
            "shortest": [
                {
                    "variables": loop.variables,
                    "length": loop.length,
                    "sign": loop.sign,
                    "expr": str(loop.expr),
                }
                for loop in (*self._self_effects, *shown)
            ],
            "more": more,
            "paths": [
                {
                    "from": pair.source,
                    "to": pair.target,
                    "shortest": [path(*each) for each in pair.shown],
                    "more": pair.more,
                }
                for pair in self._paths
            ],
        }


SECTION = LoopsSection
