"""The conditions section: each entry's cycles, and the inequality that decides its sign."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby

from loopanalysis.analysis.core.conditions import inequality_of
from loopanalysis.analysis.core.cycles import Path, sign_text
from loopanalysis.analysis.core.provisos import stable_systems, with_uncertain_links
from loopanalysis.analysis.predictions.responses import Response
from loopanalysis.analysis.simulation.measurement import opposition
from loopanalysis.engine.algebra.inequalities import Inequality
from loopanalysis.reporting.cells import weight_text
from loopanalysis.reporting.expansions import Expansion
from loopanalysis.reporting.findings import Findings
from loopanalysis.reporting.latex import verdicts_view
from loopanalysis.reporting.latex.cycle_graphs import cycle_figures
from loopanalysis.reporting.latex.figures import Figure
from loopanalysis.reporting.latex.maths import Maths, Stated
from loopanalysis.reporting.latex.model_view import effect_in_words
from loopanalysis.reporting.latex.predictions_view import estimate
from loopanalysis.reporting.latex.typesetting import Latex, Typesetter, count, number
from loopanalysis.reporting.verdicts import judge, overruling, verdicts
from loopanalysis.wording import count_text, listing

_MOST_LINKS_IN_WORDS = 6


@dataclass(frozen=True)
class PathView:
    sign: Latex
    route: Latex
    product: Latex
    figures: Latex


@dataclass(frozen=True)
class EntryView:
    """An entry's `terms`, or else its leading `paths`. `direction` is set where no strength matters."""

    of: Latex
    symbol: Latex
    figures: Latex
    terms: Latex | None
    paths: list[PathView]
    more_paths: bool
    all_terms: int | None
    direction: str | None
    statements: list[Latex]
    solved: Latex | None
    in_words: Latex | None
    opposition: Latex | None
    cycles: list[Figure]
    verdict: verdicts_view.VerdictView | None
    stated: Stated | None


@dataclass(frozen=True)
class PressView:
    name: Latex
    key: Latex
    entries: list[EntryView]


@dataclass(frozen=True)
class ConditionsView:
    presses: list[PressView]
    left_out: int


def view(findings: Findings, setter: Typesetter) -> ConditionsView:
    selection = findings.conditions
    groups = [(to, list(group)) for to, group in groupby(selection.shown, key=lambda item: item.response.to)]
    presses = [
        PressView(setter.phrase(to), key(setter, group), entries(findings, setter, group))
        for to, group in groups
    ]
    return ConditionsView(presses, selection.left_out)


def entries(findings: Findings, setter: Typesetter, expansions: Sequence[Expansion]) -> list[EntryView]:
    return [_entry(findings, setter, expansion) for expansion in expansions]


def key(setter: Typesetter, expansions: Sequence[Expansion]) -> Latex:
    """The names behind the subscripts that these entries use."""
    model = setter.model
    links = {link for item in expansions for cycle in item.cycles or () for link in cycle.links}
    links |= {link for item in expansions for path in item.paths for link in path.links}
    for item in expansions:
        terms = inequality_of(item.condition).terms if item.condition else []
        links |= {model.all_links[k] for _, monomial in terms for k in monomial}
    used = {name for link in links for name in (link.source, link.target)}
    return setter.key({k for k, name in enumerate(model.variables, 1) if name in used})


def _entry(findings: Findings, setter: Typesetter, expansion: Expansion) -> EntryView:
    response, maths = expansion.response, Maths(setter)
    inequality = inequality_of(expansion.condition) if expansion.condition else None
    direction, decision = None, findings.result(verdicts).get(response)
    if inequality and (inequality.always or inequality.never):
        judged = findings.result(judge)
        needs = judged.needs_uncertain_links(setter.model.nodes.index(response.of), response.presses)
        direction = "increases" if inequality.always else "decreases"
        direction += f" in {stable_systems(setter.model, False)}{with_uncertain_links(setter.model) * needs}"
    mark = findings.result(overruling).mark(response)
    single = len(response.presses) == 1 and response.presses[0][1] == 1
    row = setter.number(response.of)
    symbol = rf"\operatorname{{adj}}_{{{row},{setter.number(response.to)}}}" if single else f"r_{{{row}}}"
    statements = maths.inequality(inequality) if inequality else []
    solved = maths.solved(inequality) if inequality else None
    return EntryView(
        of=setter.phrase(response.of),
        symbol=Latex(
            symbol if row.isdecimal() and response.presses[0][0] not in setter.model.inputs else "r"
        ),
        figures=Latex(_figures(response) + (rf"; \textbf{{{mark.reason}}}" if mark else "")),
        terms=None if expansion.cycles is None else maths.cycles(expansion.cycles),
        paths=[_path(setter, path) for path in expansion.paths],
        more_paths=expansion.more_paths,
        all_terms=expansion.all_terms,
        direction=direction,
        statements=statements,
        solved=solved,
        stated=_stated(setter, expansion, statements, solved) if statements else None,
        in_words=_in_words(setter, inequality) if inequality else None,
        cycles=cycle_figures(setter, expansion) if findings.options.draw_cycles else [],
        opposition=_opposition(setter, response) if expansion.cycles and decision else None,
        verdict=verdicts_view.view(setter, decision, findings.options.max_terms)
        if decision and not findings.void
        else None,
    )


def _stated(
    setter: Typesetter, expansion: Expansion, statements: list[Latex], solved: Latex | None
) -> Stated:
    response, nodes = expansion.response, setter.model.nodes
    alone = [size for _, size in response.presses] == [1]
    places = (nodes.index(name) + 1 for name in (response.of, *(name for name, _ in response.presses)))
    presses = f"the presses {presses_in_words(setter, response.presses)} raise"
    name = f"{'condition' if alone else 'scenario-condition'}-{'-'.join(map(str, places))}"
    if alone:
        presses = f"a press on {setter.phrase(response.to)} raises"
    caption = f"In a stable system, {presses} {setter.phrase(response.of)} exactly when this holds"
    caption += f"{with_uncertain_links(setter.model)}."
    return Stated(name, Latex(caption), statements, [solved] if solved else [])


def presses_in_words(setter: Typesetter, presses: Sequence[tuple[str, Fraction]]) -> Latex:
    return Latex(
        ", ".join(
            f"{setter.phrase(name)} {number('+' * (size > 0) + count_text(size))}" for name, size in presses
        )
    )


def _figures(response: Response) -> Latex:
    net, absolute = response.net, response.absolute
    weight = number(weight_text(net, absolute, response.exact))
    if absolute is None:
        return Latex(f"net {count(net)}; cycles not counted")
    if not response.exact:
        return Latex(
            f"net {count(net)} of an estimated {estimate(absolute)} cycles; estimated weight {weight}"
        )
    if net is None or any(abs(size) != 1 for _, size in response.presses):
        return Latex(f"net {count(net)}, absolute {count(absolute)}; weight {weight}")
    positive, negative = (absolute + net) // 2, (absolute - net) // 2
    return Latex(f"cycles: {count(positive)} positive, {count(negative)} negative; weight {weight}")


def _opposition(setter: Typesetter, response: Response) -> Latex | None:
    """What the rarer sign's terms share. A single such term shows that by itself."""
    common = opposition(response)
    if not common or common.terms < 2 or not common.links:
        return None
    loops = [setter.route(loop + loop[:1]) for loop in common.loops if len(loop) > 1]
    links = listing(
        [f"${setter.symbol_texts[k]}$" for k in setter.generators(common.links)], most=len(common.links)
    )
    side = "positive" if common.sign > 0 else "negative"
    return Latex(f"Every {side} term holds {links}{''.join(f', and the loop {loop}' for loop in loops)}.")


def _path(setter: Typesetter, path: Path) -> PathView:
    absolute = path.absolute
    return PathView(
        sign=number(sign_text(path.sign)),
        route=Latex(setter.route(path.path) if len(path.path) > 1 else "the variable itself"),
        product=Latex(Maths(setter).product(setter.generators(path.links), bold=True)),
        figures=Latex(f"net {count(path.net)}" + ("" if absolute is None else f" of {count(absolute)}")),
    )


def _in_words(setter: Typesetter, inequality: Inequality) -> Latex | None:
    """One product against another, as a sentence."""
    terms = sorted(inequality.terms, reverse=True)
    if [factor for factor, _ in terms] != [1, -1] or inequality.nonzero:
        return None
    if not all(0 < 2 * len(monomial) <= _MOST_LINKS_IN_WORDS for _, monomial in terms):
        return None
    links = setter.model.all_links
    sides = [" times ".join(effect_in_words(setter, links[k]) for k in monomial) for _, monomial in terms]
    return Latex(f"{sides[0]} exceeds {sides[1]}")
