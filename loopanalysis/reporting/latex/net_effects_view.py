"""The section on net effects: which matrix answers which press, and what carries each effect."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from loopanalysis.analysis.core.rounding import is_rounded
from loopanalysis.analysis.core.table import Table
from loopanalysis.analysis.net_effects.abundances import Abundances, Extinction
from loopanalysis.analysis.net_effects.matrices import MATRICES, NAMES, PRESSES, Entry
from loopanalysis.analysis.net_effects.self_effects import SelfEffects
from loopanalysis.analysis.stability.quantified import is_quantified
from loopanalysis.reporting.findings import Findings
from loopanalysis.reporting.latex import equations_view
from loopanalysis.reporting.latex.equations_view import MOST_LINKS, Claims, EquationsView
from loopanalysis.reporting.latex.formulas import figure
from loopanalysis.reporting.latex.grids import Grid, table_data
from loopanalysis.reporting.latex.typesetting import Latex, Typesetter
from loopanalysis.reporting.net_findings import PATHS_TRIED, Carriers, NetFindings, net_findings
from loopanalysis.wording import capitalised, listing, plural

_MOST_IN_FULL = 12  # variables
_COLUMNS = 6  # of a larger model
_MOST_ROWS = 60
_MOST_SCENARIOS = 4
_MOST_NAMED = 3
_INVERSES = {"jacobian": "-J^{-1}", "interaction": "-I^{-1}", "alpha": r"\alpha^{-1}"}


@dataclass(frozen=True)
class NetEffectsView:
    equations: EquationsView | None
    rounded: bool
    problems: list[str]
    offer_strengths: bool
    direct: Grid | None
    effects: list[Grid]
    abundances: list[Grid]
    self_effects: Grid | None
    paths: Grid | None
    unknowns: Claims | None
    left_out: str
    more_responses: int


def view(findings: Findings, setter: Typesetter) -> NetEffectsView | None:
    if not (found := findings.result(net_findings)):
        return None
    model, linear, options = findings.model, found.linearisation, findings.options
    large = len(model.variables) > _MOST_IN_FULL
    columns = _chosen(findings.pressed, model.variables, _COLUMNS if large else _MOST_IN_FULL)
    rows = _chosen(findings.responding, model.variables, _MOST_ROWS)
    equations = None
    if linear and model.equations:
        equations = equations_view.view(found, linear, model.equations, setter, options.max_terms)
    with_direct = bool(linear and found.direct) and len(model.links) <= MOST_LINKS
    problems = [found.problem, found.undefined.get("alpha") if linear else None]
    some_known = not is_quantified(model) and any(link.strength for link in model.links)
    left_out = [*(equations.left_out if equations else ()), *_left_out(findings, found, rows, columns)]
    return NetEffectsView(
        equations=equations,
        rounded=is_rounded(model),
        problems=[capitalised(text) for text in problems if text],
        offer_strengths=some_known and not options.strengths,
        direct=_direct(setter, found) if with_direct else None,
        effects=_effects(setter, found, rows, columns, every=bool(linear) and not large),
        abundances=[
            *([_extinctions(setter, found, columns)] if found.extinctions else []),
            *(_scenario(setter, pair, k) for k, pair in enumerate(found.scenarios[:_MOST_SCENARIOS], 1)),
        ],
        self_effects=_self_effects(setter, found.self_effects) if found.self_effects else None,
        paths=_paths(setter, found.carriers) if found.carriers else None,
        unknowns=equations_view.in_unknowns(found, setter) if found.in_unknowns else None,
        left_out="; ".join(left_out),
        more_responses=found.left_out if found.carriers or found.in_parameters or found.in_unknowns else 0,
    )


def _chosen(asked: Sequence[str], variables: Sequence[str], most: int) -> Sequence[str]:
    return [name for name in asked if name in variables] or variables[:most]


def _left_out(
    findings: Findings, found: NetFindings, rows: Sequence[str], columns: Sequence[str]
) -> list[str]:
    size, shown = len(findings.model.variables), min(len(found.scenarios), _MOST_SCENARIOS)
    parts = {
        f"the presses on {plural(size - len(columns), 'variable')}": len(columns) < size,
        f"the responses of {plural(size - len(rows), 'variable')}": len(rows) < size,
        "the interaction and alpha matrices": bool(found.linearisation) and size > _MOST_IN_FULL,
        f"abundances under {plural(len(findings.model.scenarios) - shown, 'scenario')}": bool(
            found.extinctions
        )
        and shown < len(findings.model.scenarios),
        "changes of self-effects, which la.scale_self_effects tries": not found.self_effects,
    }
    return [part for part, missing in parts.items() if missing and found.scaled]


def _direct(setter: Typesetter, found: NetFindings) -> Grid:
    matrices = [matrix for matrix in ("interaction", "jacobian", "alpha") if matrix in found.direct]
    tables = {str(matrix): table for matrix, table in found.direct.items()}
    data: list[tuple[Any, ...]] = [
        (k.source, k.target, *(tables[m][k.target, k.source] for m in matrices)) for k in setter.model.links
    ]
    rows = [
        [setter.label(source), setter.label(target), *map(figure, values)] for source, target, *values in data
    ]
    heads = ["Effect of", "on", *(matrix.capitalize() for matrix in matrices)]
    caption = Latex("The direct effects at the equilibrium, in each matrix.")
    return Grid("direct-effects", caption, heads, rows, [("from", "to", *matrices), *data], prose=[1])


def _effects(
    setter: Typesetter, found: NetFindings, rows: Sequence[str], columns: Sequence[str], every: bool
) -> list[Grid]:
    def grid(name: str, table: Table[Entry], caption: str) -> Grid:
        cells = [[setter.label(of), *(_cell(table[of, to]) for to in columns)] for of in rows]
        if any(table[of, to] is None for of in rows for to in columns):
            caption += " A question mark is undefined, or cannot be told from 0."
        heads = ["Response", *map(setter.label, columns)]
        return Grid(
            f"net-effects-{name}",
            Latex(caption),
            heads,
            cells,
            table_data(table, "response of row to press on column"),
            turned=True,
        )

    grids = [
        grid(
            matrix,
            found.net[matrix],
            f"Net effects from the {NAMES[matrix]}, ${_INVERSES[matrix]}$: the change in each row's abundance "
            rf"for a unit rise in the \textbf{{{PRESSES[matrix]}}} of each column.",
        )
        for matrix in (MATRICES if every else MATRICES[:1])
        if matrix in found.net
    ]
    caption = (
        r"The scaled inverse: the change in each row's abundance when a press raises the \textbf{abundance} "
        "of each column by 1. It is the same for every kind of press."
    )
    return [*grids, grid("scaled", found.scaled, caption)] if found.scaled else []


def _cell(value: Entry) -> str:
    tint = "" if not value else rf"\cellcolor{{{'laplus' if value > 0 else 'laminus'}!12}}"
    return tint + figure(value)


def _extinctions(setter: Typesetter, found: NetFindings, columns: Sequence[str]) -> Grid:
    def cells(pair: Sequence[Extinction | None]) -> list[str]:
        if not any(pair):
            return ["", "no press moves it", "", ""]
        sides = (
            [figure(e.change), setter.prose(listing(e.variables, _MOST_NAMED))] if e else ["", "none"]
            for e in pair
        )
        return [cell for side in sides for cell in side]

    def values(extinction: Extinction | None) -> tuple[Fraction | None, str | None]:
        return (extinction.change, ", ".join(extinction.variables)) if extinction else (None, None)

    data = [
        ("press", "lowered by", "lost when lowered", "raised by", "lost when raised"),
        *((name, *values(down), *values(up)) for name, (down, up) in found.extinctions.items()),
    ]
    caption = Latex(
        "How far a press can change a variable's abundance before the first extinction is predicted."
    )
    rows = [[setter.label(name), *cells(found.extinctions[name])] for name in columns]
    return Grid(
        "first-extinctions", caption, ["Pressed", "Down", "Lost", "Up", "Lost"], rows, data, prose=[2, 4]
    )


def _scenario(setter: Typesetter, pair: tuple[Abundances, Abundances], place: int) -> Grid:
    first, second = pair
    data = list(zip(first.variables, first.before, first.after, second.after, strict=True))
    rows = [
        [setter.label(name), *(figure(v) if v > 0 else rf"\textbf{{extinct}} ({figure(v)})" for v in values)]
        for name, *values in data
    ]
    caption = f"Abundances under {setter.prose(first.name)}, with its sizes read as each kind of press."
    if first.void or second.void:
        caption += r" \textbf{A column with an extinction is void.}"
    heads = ["Variable", "Before", "Per capita press", "Population press"]
    named = ("variable", "before", "per capita press", "population press")
    return Grid(f"abundances-{place}", Latex(caption), heads, rows, [named, *data])


def _self_effects(setter: Typesetter, changes: Sequence[SelfEffects]) -> Grid:
    def outcome(change: SelfEffects) -> Latex:
        if change.problem:
            return setter.prose(change.problem)
        counts = f"{len(change.switched)} reversed, {len(change.vanished)} become 0, {len(change.appeared)} leave 0"
        named = [f"{setter.phrase(to)} on {setter.phrase(of)}" for of, to in change.switched]
        return Latex(f"{counts}. Reversed: {listing(named, _MOST_NAMED + 1)}" if named else counts)

    rows = [[f"times {figure(c.factor)}" if c.factor else "removed", outcome(c)] for c in changes]
    data: list[tuple[Any, ...]] = [("factor", "problem", "reversed", "become 0", "leave 0")]
    data += [
        (
            c.factor,
            c.problem,
            *(None if c.problem else len(each) for each in (c.switched, c.vanished, c.appeared)),
        )
        for c in changes
    ]
    caption = Latex(
        "The net effects when every self-effect is changed, and the other direct effects are not."
    )
    return Grid("self-effects", caption, ["Self-effects", "Net effects"], rows, data, prose=[1])


def _paths(setter: Typesetter, entries: Sequence[Carriers]) -> Grid:
    rows, data = [], list[tuple[Any, ...]]([("press", "response", "net effect", "path", "effect")])
    for entry in entries:
        of, to = entry.response.of, entry.response.to
        parts = [(path.path, effect) for path, effect in entry.paths] + [((), entry.rest)] * bool(entry.rest)
        for k, (path, effect) in enumerate(parts):
            route = setter.route(path) if len(path) > 1 else "itself" if path else "all others"
            lead = ["", ""] if k else [f"{setter.phrase(to)} on {setter.phrase(of)}", _cell(entry.effect)]
            rows.append([*lead, route, _cell(effect)])
            data.append((to, of, entry.effect, " → ".join(path) or "all others", effect))
    caption = (
        "The paths that carry net effects whose cycles have both signs. A path adds the value of its "
        r"complementary feedback cycles over $\det(-J)$, and the largest come first."
    )
    if not all(entry.complete for entry in entries):
        caption += f" Where paths are many, only the {PATHS_TRIED} shortest were ranked."
    return Grid("carrying-paths", Latex(caption), ["Effect of", "Net", "Path", "Adds"], rows, data, prose=[2])
