"""The loops section: the shortest loops, and the paths from each chosen press to each chosen response."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from loopanalysis.analysis.core.cycles import sign_text
from loopanalysis.analysis.core.table import Marks
from loopanalysis.analysis.predictions.routes import Loop, SimplePath
from loopanalysis.reporting.findings import Findings
from loopanalysis.reporting.latex.effect_tables import net_of_total
from loopanalysis.reporting.latex.grids import Grid
from loopanalysis.reporting.latex.marks import mark_data, mark_key
from loopanalysis.reporting.latex.maths import Maths
from loopanalysis.reporting.latex.predictions_view import weight_cell
from loopanalysis.reporting.latex.typesetting import Latex, Typesetter, number
from loopanalysis.reporting.other_findings import (
    Shortest,
    path_marks,
    self_effects,
    shortest_loops,
    shortest_paths,
)
from loopanalysis.wording import SIGN_WORDS, listing, plural


@dataclass(frozen=True)
class PathsView:
    source: Latex
    target: Latex
    table: Grid | None
    more: bool


@dataclass(frozen=True)
class LoopsView:
    self_effects: str
    table: Grid | None
    more: bool
    paths: list[PathsView]


def view(findings: Findings, setter: Typesetter) -> LoopsView:
    loops, pairs = findings.result(shortest_loops), findings.result(shortest_paths)
    paths = [
        PathsView(
            setter.phrase(source),
            setter.phrase(target),
            _path_table(setter, found, path_marks(findings, found.shown), place) if found.shown else None,
            found.more,
        )
        for place, ((source, target), found) in enumerate(pairs.items(), 1)
    ]
    table = _loop_table(setter, loops) if loops.shown else None
    return LoopsView(_self_effects(self_effects(findings)), table, loops.more, paths)


def _self_effects(loops: Sequence[Loop]) -> str:
    groups = {
        word: [loop.variables[0] for loop in loops if loop.sign == sign] for sign, word in SIGN_WORDS.items()
    }
    return "; ".join(f"{word} for {listing(names)}" for word, names in groups.items() if names) or "none"


def _loop_table(setter: Typesetter, loops: Shortest[Loop]) -> Grid:
    shown = loops.shown
    rows = [_cells(setter, loop, loop.variables + loop.variables[:1]) for loop in shown]
    data = [(" -> ".join(loop.variables + loop.variables[:1]), loop.length, loop.sign) for loop in shown]
    caption = f"The shortest {plural(len(shown), 'loop')}" if loops.more else "Every loop"
    return Grid(
        "loops",
        Latex(f"{caption} of two or more links."),
        ["Links", "Sign", "Loop", "Strength"],
        rows,
        [("loop", "length", "sign"), *data],
        prose=(2, 3),
    )


def _path_table(setter: Typesetter, paths: Shortest[SimplePath], marks: Marks, place: int) -> Grid:
    shown = paths.shown
    rows = [
        [
            *_cells(setter, path, path.path),
            net_of_total(path, mark),
            weight_cell(path.net, path.absolute, True, mark),
        ]
        for path, (mark,) in zip(shown, marks, strict=True)
    ]
    data = [(" -> ".join(p.path), p.length, p.sign, p.net, p.absolute, p.weight) for p in shown]
    caption = (
        f"{f'The shortest {len(shown)} of the paths' if paths.more else 'Every path'} from "
        f"{setter.phrase(shown[0].path[0])} to {setter.phrase(shown[0].path[-1])}, with the net and total number "
        "of the response's cycles that take it. A dot: the variables off the path have no feedback of their own, "
        "so it adds nothing."
    )
    return Grid(
        f"paths-{place}",
        Latex(caption + mark_key(marks)),
        ["Links", "Sign", "Path", "Strength", "Cycles", "Weight"],
        rows,
        [("path", "length", "sign", "net", "absolute", "weight"), *data],
        prose=(2, 3),
        marks=mark_data([row[0] for row in data], ["net"], marks),
    )


def _cells(setter: Typesetter, route: Loop | SimplePath, names: Sequence[str]) -> list[str]:
    product = Maths(setter).product(setter.generators(route.links))
    steps = setter.route(names)
    return [str(route.length), number(sign_text(route.sign)), steps, f"${product or 1}$"]
