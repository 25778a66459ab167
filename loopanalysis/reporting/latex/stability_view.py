"""The stability section: the weighted criteria, the components, and each criterion as an inequality."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import groupby

from loopanalysis.analysis.core.conditions import inequality_of
from loopanalysis.analysis.core.quantity import polynomial_of
from loopanalysis.analysis.stability.classes import Stability
from loopanalysis.analysis.stability.criteria import Criterion, Feedback
from loopanalysis.engine.counting.entries import terms_agree
from loopanalysis.reporting.expansions import CriterionExpansion
from loopanalysis.reporting.findings import Findings
from loopanalysis.reporting.latex import verdicts_view
from loopanalysis.reporting.latex.grids import Grid
from loopanalysis.reporting.latex.maths import Maths, Stated
from loopanalysis.reporting.latex.typesetting import Latex, Typesetter, count, criterion, goal, number
from loopanalysis.reporting.verdicts import stability_verdicts
from loopanalysis.wording import listing


@dataclass(frozen=True)
class CriterionView:
    name: Latex
    goal: Latex
    expression: Latex | None
    always: bool
    never: bool
    statements: list[Latex]


@dataclass(frozen=True)
class PartView:
    """The whole model, or one component. `always` and `too_long` name the criteria that are not written out."""

    title: Latex | None
    table: Grid
    shown: list[CriterionView]
    always: Latex
    too_long: Latex
    stated: list[Stated]


@dataclass(frozen=True)
class StabilityView:
    result: Stability
    components: Grid | None
    parts: list[PartView]
    assumed: list[tuple[Latex, verdicts_view.VerdictView]]
    settled: Latex
    met_by_value: Latex


def view(findings: Findings, setter: Typesetter) -> StabilityView:
    whole, max_terms = findings.stability, findings.options.max_terms
    parts = [_part(setter, part, items, whole, max_terms) for part, items in findings.criteria]
    components = _components(setter, whole) if len(whole.components) > 1 else None
    assumed, settled, by_value = [], list[Criterion](), list[Criterion]()
    if decided := findings.result(stability_verdicts):
        assumed.append((Latex(r"\textbf{Stability}"), verdicts_view.view(setter, decided.overall, max_terms)))
        for item in (*whole.feedback, *whole.hurwitz[1:-1]):
            decision = decided.criteria[item.name]
            if decision.verdict == "always" and decision.proof and not decision.proof.steps:
                (settled if decision.proof.method == "signs" else by_value).append(item)
            else:
                assumed.append(
                    (Latex(rf"$\bm{{{goal(item)}}}$"), verdicts_view.view(setter, decision, max_terms))
                )
    return StabilityView(whole, components, parts, assumed, _ranges(settled), _ranges(by_value))


def _part(
    setter: Typesetter, part: Stability, items: list[CriterionExpansion], whole: Stability, max_terms: int
) -> PartView:
    views = [(item.criterion, _criterion(Maths(setter), item, max_terms)) for item in items]
    shown = [view for _, view in views if view.expression or view.statements or view.never]
    hidden = [(criterion, view) for criterion, view in views if view not in shown]
    place = None if part is whole else _numbered(whole).index(part) + 1
    return PartView(
        title=None if place is None else setter.prose(f"Component {place}: {listing(part.variables, 5)}"),
        table=_table(part, place),
        shown=shown,
        always=_ranges([criterion for criterion, view in hidden if view.always]),
        too_long=_ranges([criterion for criterion, view in hidden if not view.always]),
        stated=[_stated(criterion, view, place) for criterion, view in views if view.statements],
    )


def _stated(item: Criterion, view: CriterionView, place: int | None) -> Stated:
    name = item.name.replace("F_", "feedback-").replace("Δ_", "hurwitz-") + f"-component-{place}" * bool(
        place
    )
    needs = f"The stability of component {place}" if place else "Stability"
    return Stated(
        name, Latex(f"{needs} needs ${view.goal}$, which holds exactly when this does."), view.statements
    )


def _criterion(maths: Maths, item: CriterionExpansion, max_terms: int) -> CriterionView:
    name, is_level = criterion(item.criterion.name), isinstance(item.criterion, Feedback)
    expression = None
    if item.terms is not None:
        expression = maths.loop_sets(item.terms)
    elif not is_level and item.expanded:
        expression = maths.factored(polynomial_of(item.criterion), max_terms)
    inequality = item.condition and inequality_of(item.condition)
    return CriterionView(
        name=Latex(name),
        goal=goal(item.criterion),
        expression=expression,
        always=bool(inequality and inequality.always),
        never=bool(inequality and inequality.never),
        statements=maths.inequality(inequality) if inequality else [],
    )


def _ranges(criteria: list[Criterion]) -> Latex:
    """The names in a sentence, with runs such as F_3 to F_9 joined."""
    names = [item.name.split("_") for item in criteria]
    phrases = []
    for _, group in groupby(enumerate(names), key=lambda pair: (pair[1][0], int(pair[1][1]) - pair[0])):
        run = [f"${criterion('_'.join(name))}$" for _, name in group]
        phrases += run if len(run) < 3 else [f"{run[0]} to {run[-1]}"]
    return Latex(listing(phrases, most=len(phrases)))


def weight(item: Criterion) -> Latex:
    """A signed weight. It is 1 only where all terms agree, and a dash where there are none."""
    if item.absolute == 0:
        return Latex("--")
    if item.weight is None or item.net is None:
        return number("?")
    if terms_agree(item.net, item.absolute) or not item.net:
        return number(f"{item.weight:.0f}")
    if abs(item.weight) >= 0.9995:
        return number(">0.999" if item.weight > 0 else "<-0.999")
    return number(f"{item.weight:.3f}" if abs(item.weight) >= 0.01 else f"{item.weight:.1e}")


def _table(part: Stability, place: int | None) -> Grid:
    pairs = list(zip(part.feedback, part.hurwitz, strict=True))
    heads = ["$k$", "net $F_k$", "terms", "$wF_k$", r"\qquad net $\Delta_k$", "terms", r"$w\Delta_k$"]
    columns = [f"{figure} {name}" for name in ("F", "Hurwitz") for figure in ("net", "absolute", "weighted")]
    return Grid(
        "criteria" if place is None else f"criteria-component-{place}",
        Latex(
            f"Feedback and Hurwitz determinants{f' of component {place}' if place else ''}. "
            + "A question mark stands for what is unknown or was not counted."
            * any(c.weight is None and c.absolute != 0 for pair in pairs for c in pair)
        ),
        heads,
        [
            [
                str(pair[0].level),
                *(cell for c in pair for cell in (count(c.net), count(c.absolute), weight(c))),
            ]
            for pair in pairs
        ],
        [
            ["k", *columns],
            *([p[0].level, *(v for c in p for v in (c.net, c.absolute, c.weight))] for p in pairs),
        ],
    )


def _numbered(whole: Stability) -> list[Stability]:
    """The components from causes to effects, but with each lone, self-limited variable at the end."""
    return sorted(whole.components, key=lambda part: len(part.variables) == 1 and bool(part.sign_stable))


def _components(setter: Typesetter, whole: Stability) -> Grid:
    places = list(enumerate(_numbered(whole), 1))
    lone = [part.variables[0] for _, part in places if len(part.variables) == 1 and part.sign_stable]
    rows = [
        [str(place), ", ".join(map(setter.name, part.variables)), part.model_class, weight(part.feedback[-1])]
        for place, part in places
        if part.variables[0] not in lone
    ]
    if lone:
        rows.append(["Each alone", ", ".join(map(setter.name, lone)), "sign stable", number("-1")])
    data = [["component", "variable", "class"]]
    data += [[str(place), name, part.model_class] for place, part in places for name in part.variables]
    caption = "The strongly connected components."
    return Grid(
        "components", Latex(caption), ["Component", "Variables", "Class", "top $wF$"], rows, data, prose=(1,)
    )
