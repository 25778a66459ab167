"""A response written out: its cycles, its inequality and its verdict. Single presses and scenarios share this."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from loopanalysis.analysis.core.conditions import inequality_of
from loopanalysis.analysis.core.cycles import Path, sign_text
from loopanalysis.analysis.core.provisos import stable_systems, with_uncertain_links
from loopanalysis.analysis.predictions.responses import Response
from loopanalysis.analysis.simulation.measurement import Opposition, opposition
from loopanalysis.drawing.cycles import cycles_in_a_figure
from loopanalysis.engine.algebra.inequalities import Inequality as Polynomials
from loopanalysis.reporting.common.cells import Json, link_json, weight_text
from loopanalysis.reporting.common.expansions import Expansion, Selection, is_open
from loopanalysis.reporting.common.maths import count, estimate, letter, number, relation, row, subscript
from loopanalysis.reporting.common.nested import MOST_PRODUCTS, nested_blocks, nested_of
from loopanalysis.reporting.common.notation import Notation, effect_in_words, phrase
from loopanalysis.reporting.common.verdicts import condition_text, decision_json, verdict_paragraph
from loopanalysis.reporting.document import (
    Block,
    CycleGraphs,
    Heading,
    Inequality,
    Items,
    Paragraph,
    bold,
    code,
    display,
    italic,
    left_out,
    route,
    sentences,
)
from loopanalysis.reporting.findings import Findings
from loopanalysis.wording import plural, say, some_of, span

_MOST_LINKS_IN_WORDS = 6


def entries(findings: Findings, expansions: Sequence[Expansion]) -> Iterator[Block]:
    notation = findings.notation
    links = [link for item in expansions for cycle in item.cycles or () for link in cycle.links]
    links += [link for item in expansions for path in item.paths for link in path.links]
    terms = [term for item in expansions if item.condition for term in inequality_of(item.condition).terms]
    if key := notation.key([*notation.generators(links), *(k for _, monomial in terms for k in monomial)]):
        yield Paragraph(say("Subscripts: {}.", key), "small")
    for expansion in expansions:
        yield from _entry(findings, expansion)


def inequality_files(findings: Findings, selection: Selection) -> Iterator[Block]:
    for item in selection.shown:
        if item.condition and findings.notation.inequality(inequality := inequality_of(item.condition)):
            yield condition_block(findings.notation, item.response, inequality, printed=False)


def entries_left_out(more: int) -> Iterator[Block]:
    if more:
        yield Paragraph(
            left_out(
                f"{plural(more, 'more response')} with cycles of both signs; the shortest are shown. "
                "--max-entries shows more, and --press and --response choose which."
            )
        )


def _entry(findings: Findings, expansion: Expansion) -> Iterator[Block]:
    response, notation, model = expansion.response, findings.notation, findings.model
    mark, decision = findings.overruling.mark(response), findings.decisions.get(response)
    figures = say("{}; {}", _figures(response), bold(mark.reason)) if mark else _figures(response)
    yield Heading(f"Response of {phrase(response.of)}", 3, figures)
    if expansion.cycles is None:
        yield Items([*(_path(notation, path) for path in expansion.paths), _cut_short(expansion)], small=True)
    else:
        yield Paragraph(
            display(relation(_symbol(notation, response), "=", notation.cycles(expansion.cycles)))
        )
    inequality, said = expansion.condition and inequality_of(expansion.condition), []
    if inequality and (inequality.always or inequality.never):
        needs = findings.judge.needs_uncertain_links(model.nodes.index(response.of), response.presses)
        systems = stable_systems(model, False) + with_uncertain_links(model) * needs
        verb, side = ("increases", "positive") if inequality.always else ("decreases", "negative")
        said.append(f"All its terms are {side}." if findings.void else f"It {verb} in {systems}.")
    elif inequality:
        yield condition_block(notation, response, inequality, printed=True)
        said.append(in_words(notation, inequality))
    if expansion.cycles and decision:
        said.append(_opposition(notation, response))
    if any(said):
        yield Paragraph(sentences(*said))
    if not inequality and is_open(response):
        yield from _nested(findings, response)
    if decision and not findings.void:
        yield verdict_paragraph(notation, decision, findings.options.max_terms, ("An increase", "A decrease"))
    if findings.options.draw_cycles:
        yield from _cycle_graphs(notation, expansion)


def _nested(findings: Findings, response: Response) -> Iterator[Block]:
    if (nested := nested_of(response)) is None:
        return
    if nested.products > max(MOST_PRODUCTS, findings.options.max_terms):
        yield Paragraph(
            left_out(
                f"its exact condition, which takes {nested.products:,} products; in Python, {{}} gives it.",
                code(".nested"),
            )
        )
    else:
        yield from nested_blocks(findings.notation, response, nested, f"nested-{places_of(response)}")


def places_of(response: Response) -> str:
    """For the name of a file: the numbers of the response and of each press."""
    nodes = response.model.nodes
    return "-".join(
        str(nodes.index(name) + 1) for name in (response.of, *(name for name, _ in response.presses))
    )


def _symbol(notation: Notation, response: Response) -> str:
    model, ((pressed, size), *others) = notation.model, response.presses
    if response.of in model.outputs or pressed in model.inputs:
        return letter("r")
    if others or size != 1:
        return subscript(letter("r"), notation.index(response.of))
    return subscript(
        span("function", "adj"), row(notation.index(response.of), letter(","), notation.index(pressed))
    )


def condition_block(
    notation: Notation, response: Response, inequality: Polynomials, printed: bool
) -> Inequality:
    proviso = with_uncertain_links(notation.model)
    alone = [size for _, size in response.presses] == [1]
    equal = len({abs(size) for _, size in response.presses}) == 1
    causes = [
        sentences(
            "a negative press" if size < 0 else "a press",
            None if equal else say("of {}", count(abs(size))),
            "on",
            phrase(name),
        )
        for name, size in response.presses
    ]
    cause = say("{} together raise" if causes[1:] else "{} raises", some_of(causes, len(causes)))
    return Inequality(
        f"{'condition' if alone else 'scenario-condition'}-{places_of(response)}",
        say("In a stable system{}, {} {} exactly when", proviso, cause, phrase(response.of)),
        notation.inequality(inequality),
        notation.solved(inequality),
        f"{'With the uncertain links present, it' if proviso else 'It'} increases exactly when" * printed,
        key=notation.inequality_key(inequality),
    )


def _figures(response: Response) -> str:
    net, absolute = response.net, response.absolute
    weight = number(weight_text(net, absolute, response.exact))
    if absolute is None:
        return say("net {}; cycles not counted", count(net))
    if not response.exact:
        return say(
            "net {} of an estimated {} cycles; estimated weight {}", count(net), estimate(absolute), weight
        )
    if net is None or any(abs(size) != 1 for _, size in response.presses):
        return say("net {}, absolute {}; weight {}", count(net), count(absolute), weight)
    positive, negative = (absolute + net) // 2, (absolute - net) // 2
    return say("cycles: {} positive, {} negative; weight {}", count(positive), count(negative), weight)


def _path(notation: Notation, path: Path) -> str:
    product = notation.product(notation.generators(path.links), bold=True)
    return say(
        "{} {} (net {}{})",
        number(sign_text(path.sign)),
        say("{}: {}", route(path.path), product) if product else "the variable itself",
        count(path.net),
        "" if path.absolute is None else say(" of {}", count(path.absolute)),
    )


def _cut_short(expansion: Expansion) -> str:
    missing = italic(
        f"Left out: {'the other paths, and ' * expansion.more_paths}each path's complementary loops."
    )
    if expansion.all_terms:
        return say("{} --max-terms\xa0{} gives them.", missing, code(str(expansion.all_terms)))
    return say("{} They are too many to print; in Python, {} lists them.", missing, code(".cycles()"))


def in_words(notation: Notation, inequality: Polynomials) -> str:
    """One product against another, as a sentence, if it is that simple."""
    terms, links = sorted(inequality.terms, reverse=True), notation.model.all_links
    if [factor for factor, _ in terms] != [1, -1] or inequality.nonzero:
        return ""
    if not all(0 < 2 * len(monomial) <= _MOST_LINKS_IN_WORDS for _, monomial in terms):
        return ""
    if any(links[k].sign is None for _, monomial in terms for k in monomial):
        return ""  # an "effect" in these words is a size, and such a link's symbol holds its sign
    larger, smaller = (" times ".join(effect_in_words(links[k]) for k in monomial) for _, monomial in terms)
    return f"In words: {larger} exceeds {smaller}."


def _opposition(notation: Notation, response: Response) -> str:
    """What the rarer sign's terms share. A single such term shows that by itself."""
    common = opposition(response)
    if not common or common.terms < 2 or not common.links:
        return ""
    loops = (say(", and the loop {}", route(loop + loop[:1])) for loop in common.loops if len(loop) > 1)
    links = some_of([notation.symbols[k] for k in notation.generators(common.links)], len(common.links))
    return say(
        "Every {} term holds {}{}.",
        "positive" if common.sign > 0 else "negative",
        links,
        span("text", *loops),
    )


def _cycle_graphs(notation: Notation, expansion: Expansion) -> Iterator[CycleGraphs]:
    response, cycles, model = expansion.response, expansion.cycles or (), notation.model
    nodes = [name for name in model.nodes if name in model.variables or any(name in c.path for c in cycles)]
    caption = (
        f"The cycles in the response of {phrase(response.of)} to {phrase(response.to)}, each under its sign. "
        "The path is thick and its variables are shaded; the complementary loops are thin and grey. "
        "An arrowhead marks a positive effect and a circle a negative one."
    )
    ends = "-".join(str(model.nodes.index(name) + 1) for name in (response.of, response.presses[0][0]))
    most = cycles_in_a_figure(len(nodes))
    for k in range(math.ceil(len(cycles) / most)):
        name = f"cycles-{ends}-{len(response.presses)}-{k + 1}"
        yield CycleGraphs(name, caption, nodes, cycles[k * most : (k + 1) * most])


def figures_json(findings: Findings, response: Response) -> Json:
    mark = findings.overruling.mark(response)
    return {
        "net": response.net,
        "absolute": response.absolute,
        "weight": response.weight,
        "exact": response.exact,
        "mark": mark and mark.name,
    }


def selection_json(findings: Findings, selection: Selection) -> Json:
    def entry(expansion: Expansion) -> Json:
        response, condition, cycles = expansion.response, expansion.condition, expansion.cycles
        return {
            "of": response.of,
            "to": response.to,
            **figures_json(findings, response),
            "condition": condition_text(condition),
            "solved": None if condition is None else str(condition.solve_for()),
            "decision": decision_json(findings.decisions.get(response)),
            "opposition": opposition_json(opposition(response) if cycles else None),
            "cycles": cycles and [{"sign": c.sign, "path": c.path, "loops": c.loops} for c in cycles],
            "shortest_paths": None if cycles else [{"sign": p.sign, "path": p.path} for p in expansion.paths],
        }

    return {"entries": list(map(entry, selection.shown)), "left_out": selection.left_out}


def opposition_json(common: Opposition | None) -> Json | None:
    if common is None:
        return None
    return {
        "sign": common.sign,
        "terms": common.terms,
        "links": list(map(link_json, common.links)),
        "loops": common.loops,
    }
