"""The table of signs: the grade of every response, as a table while that is small and then as a map."""

from __future__ import annotations

from dataclasses import dataclass

from loopanalysis.analysis.deciding.grades import LEAST_DRAWS, LIKELY_SHARE, Grade
from loopanalysis.analysis.deciding.signs import Signs
from loopanalysis.reporting.findings import Findings
from loopanalysis.reporting.latex.figures import MOST_ROWS, Figure, Tile, heat_map, signed_tile
from loopanalysis.reporting.latex.grids import Grid
from loopanalysis.reporting.latex.typesetting import Latex, Typesetter
from loopanalysis.reporting.verdicts import signs

_MOST_COLUMNS = 12


@dataclass(frozen=True)
class SignsView:
    withheld: str | None
    table: Grid | None = None
    figure: Figure | None = None


def view(findings: Findings, setter: Typesetter) -> SignsView:
    result, model = findings.result(signs), findings.model
    if result.withheld or len(model.variables) > MOST_ROWS:
        return SignsView(findings.void or result.withheld)
    rows = [
        (*single, *several)
        for single, several in zip(result.grades.values, result.scenarios.values, strict=True)
    ]
    labels = list(map(setter.label, result.grades.rows))
    others = [*map(setter.name, model.inputs), *map(setter.prose, result.scenarios.columns)]
    if len(rows[0]) <= _MOST_COLUMNS:
        heads = ["Response", *map(setter.label, model.variables), *others]
        cells = [[label, *map(_cell, row)] for label, row in zip(labels, rows, strict=True)]
        caption = _caption(result, rows, "Bold", "In brackets", "A dot")
        if result.draws and not all(cell.proved for row in rows for cell in row):
            caption += f" A number is the percentage of {result.drawn_from} with an increase."
        return SignsView(None, Grid("signs", Latex(caption), heads, cells, result.records(), turned=True))
    extra = [f"s{k}" for k in range(1, len(others) + 1)]
    tiles = [list(map(_tile, row)) for row in rows]
    tikz = heat_map(setter.page, labels, [*map(setter.number, model.variables), *extra], tiles, "Press")
    caption = _caption(result, rows, "Dark", "Light", "Blank")
    caption += "".join(f" {short}: {name}." for short, name in zip(extra, others, strict=True))
    return SignsView(None, figure=Figure("signs", Latex(caption), tikz, result.records()))


def _caption(result: Signs, rows: list[tuple[Grade, ...]], proved: str, likely: str, zero: str) -> str:
    drawn = (
        rf"{likely}: likely, with that sign in {100 * LIKELY_SHARE:.0f}\% or more of {result.drawn_from}. "
    )
    return (
        f"The sign of each row's response to a press on each column. {proved}: proved for {result.proved_for}. "
        f"{drawn * (result.draws >= LEAST_DRAWS)}A question mark: open. {zero}: no change."
        + " A star: only if the uncertain links are present."
        * any(cell.needs_uncertain_links for row in rows for cell in row)
    )


def _cell(grade: Grade) -> str:
    star = "*" * grade.needs_uncertain_links
    sign, colour = ("+", "laplus") if grade.sign == 1 else ("-", "laminus")
    if grade.proved:
        return (rf"\cellcolor{{{colour}!45}}{{\boldmath${sign}$}}" if grade.sign else r"$\cdot$") + star
    share = "" if grade.rising is None else rf"\ {_percent(grade.rising)}"
    return (rf"\cellcolor{{{colour}!22}}$({sign})$" if grade.sign else "?") + share


def _percent(share: float) -> str:
    """Whole, and never rounded to all or to none."""
    return "${>}99$" if 0.995 <= share < 1 else "${<}1$" if 0 < share <= 0.005 else f"${100 * share:.0f}$"


def _tile(grade: Grade) -> Tile:
    if not grade.sign:
        return Tile("?" if grade.sign is None else "*" * grade.needs_uncertain_links)
    tile = signed_tile(grade.sign > 0, grade.proved, True)
    return Tile(rf"${tile.mark}$\rlap{{*}}", tile.colour, True) if grade.needs_uncertain_links else tile
