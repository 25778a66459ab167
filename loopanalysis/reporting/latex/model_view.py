"""The model's section: its digraph, its community matrix and the key to its symbols."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from loopanalysis.formats.tables.matrix import CORNER
from loopanalysis.model import Link, Model
from loopanalysis.reporting.findings import Findings
from loopanalysis.reporting.latex.digraph import draw
from loopanalysis.reporting.latex.figures import MOST_ROWS, Figure, Tile, square_map
from loopanalysis.reporting.latex.grids import Grid
from loopanalysis.reporting.latex.typesetting import Latex, Typesetter

_MOST_SYMBOLIC_COLUMNS = 15
_MOST_KEYED_LINKS = 40
_SIGNS = {1: "+", -1: "-", None: "?"}


@dataclass(frozen=True)
class ModelView:
    digraph: Figure | None
    variables: Grid | None
    matrix: Grid | None
    sign_map: Figure | None
    key: Grid | None
    unknown_signs: bool


def view(findings: Findings, setter: Typesetter) -> ModelView:
    model, size = findings.model, len(findings.model.variables)
    symbolic, mapped = size <= _MOST_SYMBOLIC_COLUMNS, _MOST_SYMBOLIC_COLUMNS < size <= MOST_ROWS
    named = any(name != str(k) for k, name in enumerate(model.variables, 1))
    keyed = [
        k
        for k in model.all_links
        if len(model.links) <= _MOST_KEYED_LINKS or k.symbol or k in model.external_links
    ]
    return ModelView(
        digraph=_digraph(setter),
        variables=_variables(setter) if named and not symbolic else None,
        matrix=_matrix(setter) if symbolic else None,
        sign_map=_sign_map(setter) if mapped else None,
        key=_key(setter, keyed) if keyed else None,
        unknown_signs=any(link.sign is None for link in model.all_links),
    )


def effect_in_words(setter: Typesetter, link: Link) -> str:
    if link.source == link.target:
        return f"the self-{'limitation' if link.sign == -1 else 'effect'} of {setter.phrase(link.source)}"
    return f"the effect of {setter.phrase(link.source)} on {setter.phrase(link.target)}"


def _digraph(setter: Typesetter) -> Figure | None:
    model = setter.model
    drawing = draw(model, width_mm=setter.page.width, height_mm=setter.page.height - 5)
    remarks = {
        "The signed digraph. An arrowhead marks a positive effect and a circle a negative one, on the "
        "variable that it touches.": True,
        "A dashed link is uncertain.": any(link.uncertain for link in model.links),
        "A diamond marks an unknown sign.": any(link.sign is None for link in model.links),
        "The variables stand as they do in the model's file.": drawing.as_given,
        "The file's positions are incomplete or too crowded, and were not used.": bool(model.positions)
        and not drawing.as_given,
        "Predators stand above their prey.": drawing.levels,
        "Lines end on the grey arc beside each variable; the matrix shows them more plainly.": drawing.ring,
        "Inputs and outputs are not drawn.": bool(model.external_links),
    }
    caption = Latex(" ".join(remark for remark, applies in remarks.items() if applies))
    return Figure("digraph", caption, Latex(drawing.tikz)) if drawing.tikz else None


def _variables(setter: Typesetter) -> Grid:
    names = setter.model.variables
    depth = -(-len(names) // 3)
    rows = [
        [setter.label(names[k]) if k < len(names) else "" for k in range(i, 3 * depth, depth)]
        for i in range(depth)
    ]
    data = [("number", "variable"), *enumerate(names, 1)]
    return Grid(
        "variables", Latex("The variables and their numbers."), ["Variable"] * 3, rows, data, prose=(1, 2)
    )


def _matrix(setter: Typesetter) -> Grid:
    model, names = setter.model, setter.model.variables
    shown = {
        (k.target, k.source): f"${'-' * (k.sign == -1)}{symbol}$"
        for k, symbol in zip(model.links, setter.symbol_texts, strict=False)
    }
    return Grid(
        "community-matrix",
        Latex("The community matrix $A$: the direct effect of each column on each row."),
        ["", *map(setter.number, names)],
        [[setter.label(row), *(shown.get((row, column), "$0$") for column in names)] for row in names],
        _signs(model),
    )


def _signs(model: Model) -> list[Sequence[Any]]:
    names, signs = model.variables, {(link.target, link.source): link.sign or "?" for link in model.links}
    return [(CORNER, *names), *((row, *(signs.get((row, column), 0) for column in names)) for row in names)]


def _sign_map(setter: Typesetter) -> Figure:
    names = setter.model.variables
    colours = {1: "laplus!45", -1: "laminus!45", None: ""}
    tiles = {
        (link.target, link.source): Tile(_SIGNS[link.sign], colours[link.sign]) for link in setter.model.links
    }
    rows = [[tiles.get((row, column), Tile()) for column in names] for row in names]
    tikz = square_map(setter, rows, "Cause")
    caption = "The signs of the community matrix $A$: the direct effect of each column on each row."
    return Figure("community-matrix", Latex(caption), tikz, _signs(setter.model))


def _key(setter: Typesetter, links: list[Link]) -> Grid:
    rows, data = [], list[Sequence[Any]]([("symbol", "sign", "from", "to", "uncertain")])
    for link, k in zip(links, setter.generators(links), strict=True):
        meaning = effect_in_words(setter, link).removeprefix("the ") + " (uncertain)" * link.uncertain
        rows.append([f"${setter.symbol_texts[k]}$", f"${_SIGNS[link.sign]}$", meaning])
        data.append((setter.symbols.names[k], link.sign or "?", link.source, link.target, link.uncertain))
    return Grid(
        "symbols",
        Latex("What the symbols stand for."),
        ["Symbol", "Sign", "Strength of the"],
        rows,
        data,
        prose=(2,),
    )
