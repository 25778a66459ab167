"""The simulation's section: failures of stability, the weights put to the test, and what observations imply."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from loopanalysis.analysis.core.shares import Share
from loopanalysis.analysis.core.table import Table
from loopanalysis.analysis.simulation.comparison import indicators
from loopanalysis.analysis.simulation.tallies import Simulation
from loopanalysis.model import link_in_words
from loopanalysis.reporting import simulated
from loopanalysis.reporting.findings import Findings
from loopanalysis.reporting.latex import simulation_figures
from loopanalysis.reporting.latex.figures import Figure
from loopanalysis.reporting.latex.grids import Grid
from loopanalysis.reporting.latex.predictions_view import matrix_grid
from loopanalysis.reporting.latex.shares import data_heads, exact_values, percent, with_interval
from loopanalysis.reporting.latex.typesetting import Latex, Typesetter, count, number

_MOST_TABULATED = 20  # variables
MOST_INDICATORS = 5
_LEAST_CRITERIA_DRAWS = 200
_OBSERVED = {1: "rises", -1: "falls", 0: "does not change"}


@dataclass(frozen=True)
class SimulationView:
    result: Simulation
    drawn: str
    unstable: Latex
    agreeing: Latex | None
    criteria: Grid | None
    figures: list[Figure]
    observed: list[Grid]
    responses: Grid | None
    response_map: Figure | None
    scenarios: list[Grid]
    indicators: Grid | None


def view(findings: Findings, setter: Typesetter) -> SimulationView:
    result, limited = findings.result(simulated.simulation), findings.result(simulated.limited_simulation)
    runs = {"as stated": result} | ({"self-effects fixed at 1": limited} if limited else {})
    small = len(findings.model.variables) <= _MOST_TABULATED
    enough = result.criteria.criterion_i.draws >= min(_LEAST_CRITERIA_DRAWS, simulated.draws(findings))
    figures = [simulation_figures.criteria(setter.page, runs) if enough else None]
    figures += [
        simulation_figures.weights(setter.page, runs, findings.predictions),
        simulation_figures.fit(setter.page, runs),
    ]
    return SimulationView(
        result=result,
        drawn=simulated.how_drawn(findings.model),
        unstable=with_interval(result.unstable),
        agreeing=with_interval(result.agreeing) if findings.model.observations and result.draws else None,
        criteria=_criteria(runs, small) if enough else None,
        figures=[figure for figure in figures if figure],
        observed=[grid for grid in (_rejections(setter, result), _links(setter, result)) if grid.rows],
        responses=_responses(setter, result) if result.kept and small else None,
        response_map=simulation_figures.responses(setter, result) if result.kept and not small else None,
        scenarios=[
            _scenario(setter, k, *item, result.kept)
            for k, item in enumerate(result.scenarios.items(), 1)
            if result.kept
        ],
        indicators=_indicators(setter, result) if result.kept and len(findings.model.variables) > 1 else None,
    )


def _criteria(runs: dict[str, Simulation], each: bool) -> Grid:
    def shares(run: Simulation) -> dict[tuple[str, str], Share]:
        found = run.criteria
        levels = {(f"$F_{{{k}}} \\geq 0$", f"F_{k}"): s for k, s in enumerate(found.feedback, 1)}
        orders = {(f"$\\Delta_{{{k}}} \\leq 0$", f"Hurwitz_{k}"): s for k, s in enumerate(found.hurwitz, 1)}
        totals = {
            "criterion i": found.criterion_i,
            "criterion ii": found.criterion_ii,
            "ii only": found.criterion_ii_only,
        }
        return (levels | orders if each else {}) | {
            (k, k): s for k, s in (totals | {"stability": found.unstable}).items()
        }

    columns = [shares(run) for run in runs.values()]
    shown = [key for key in columns[0] if key[0] == key[1] or any(column[key] for column in columns)]
    draws = count(next(iter(runs.values())).criteria.criterion_i.draws)
    caption = (
        "The percentage of draws that fail each criterion, with its 95\\% interval: the unstable share, "
        f"divided among the criteria as in {draws} further draws."
    )
    if len(shown) < len(columns[0]):
        limit = max(column[key].high for column in columns for key in column if key not in shown)
        caption += f" None of those fails the others (upper limit {percent(limit)})."
    return Grid(
        "simulated-criteria",
        Latex(caption),
        ["Fails", *(name.capitalize() for name in runs)],
        [[key[0], *(with_interval(column[key]) for column in columns)] for key in shown],
        [
            ["fails", *(head for name in runs for head in data_heads(name))],
            *([key[1], *(v for column in columns for v in exact_values(column[key]))] for key in columns[0]),
        ],
    )


def _responses(setter: Typesetter, result: Simulation) -> Grid:
    def cell(i: int, j: int) -> str:
        up, down = result.positive.values[i][j] or 0.0, result.negative.values[i][j] or 0.0
        if not up and not down:
            return r"$\cdot$"
        shade = "laplus" if up >= 0.9 else "laminus" if down >= 0.9 else None
        return (rf"\cellcolor{{{shade}!22}}" if shade else "") + percent(up)

    widest = max((s.high - s.low) / 2 for row in result.positive.values for s in row if s is not None)
    caption = (
        f"The percentage of {count(result.kept)} draws in which each row increases under a press on each column. "
        f"The 95\\% intervals reach at most {percent(widest)} points either way. "
        "Shaded: one sign in 90\\% or more. A dot: no response."
    )
    return matrix_grid(setter, "simulated-responses", caption, result.positive, cell)


def share_grid(
    name: str, caption: str, heads: Sequence[str], rows: Sequence[tuple[str, str, Sequence[Share | None]]]
) -> Grid:
    """A table whose rows are (LaTeX label, plain label, shares)."""
    data = [[heads[0].lower(), *(head for column in heads[1:] for head in data_heads(column.lower()))]]
    return Grid(
        name,
        Latex(f"{caption} Percentages, with 95\\% intervals."),
        heads,
        [[label, *map(with_interval, shares)] for label, _, shares in rows],
        [
            *data,
            *(
                [plain, *(value for share in shares for value in exact_values(share))]
                for _, plain, shares in rows
            ),
        ],
        prose=(0,),
    )


def _scenario(setter: Typesetter, place: int, name: str, table: Table[Share | None], kept: int) -> Grid:
    rows = [(setter.label(of), of, shares) for of, shares in zip(table.rows, table.values, strict=True)]
    caption = f"Responses under {setter.prose(name)}, in {count(kept)} draws."
    return share_grid(
        f"simulated-scenario-{place}", caption, ["Response", "Increase", "Decrease", "No change"], rows
    )


def _rejections(setter: Typesetter, result: Simulation) -> Grid:
    texts = [(f"{r.variable} {_OBSERVED[r.sign]} under {r.scenario}", r.share) for r in result.rejections]
    caption = f"How many of the {count(result.draws)} stable draws each observation rejects, most first."
    return share_grid(
        "observations", caption, ["Observation", "Rejects"], [(setter.prose(t), t, [s]) for t, s in texts]
    )


def _links(setter: Typesetter, result: Simulation) -> Grid:
    rows: list[tuple[Latex, str, list[Share | None]]] = []
    for before, after in zip(result.unconditional.links, result.links, strict=False):
        text = link_in_words(after.link)
        if after.link.uncertain:
            label = f"{text} (prior {after.prior:.0%})"
            rows.append((setter.prose(label), label, [before.present, after.present]))
        if after.link.sign is None:
            label = f"{text}, positively (prior 50%)"
            rows.append((setter.prose(label), label, [before.positive, after.positive]))
    width = 2 if result.model.observations else 1
    caption = f"How often each uncertain link or sign holds, in {count(result.draws)} stable draws"
    caption += f" and in the {count(result.kept)} that agree with the observations." if width == 2 else "."
    heads = ["Link", "If stable", "If stable and agreeing"][: width + 1]
    return share_grid(
        "link-chances", caption, heads, [(label, plain, shares[:width]) for label, plain, shares in rows]
    )


def _indicators(setter: Typesetter, result: Simulation) -> Grid:
    ranked = indicators(result)
    which = "the scenarios" if len(result.model.scenarios) > 1 else "presses on the different variables"
    caption = (
        f"The best indicators: how well the sign of one response tells {which} apart, in bits of "
        f"{number(f'{ranked[0].most:.2f}')}. Estimated from {count(result.kept)} draws."
    )
    rows = [[setter.label(item.variable), number(f"{item.bits:.2f}")] for item in ranked[:MOST_INDICATORS]]
    data = [("variable", "bits"), *((item.variable, item.bits) for item in ranked)]
    return Grid("indicators", Latex(caption), ["Variable", "Bits"], rows, data)
