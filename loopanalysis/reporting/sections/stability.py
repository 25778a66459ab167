"""Stability: the class, the weighted criteria, the components, and each criterion as an inequality."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import groupby

from loopanalysis.analysis.core.conditions import inequality_of
from loopanalysis.analysis.core.provisos import turning_links, why_no_press_settles, with_uncertain_links
from loopanalysis.analysis.core.quantity import polynomial_of
from loopanalysis.analysis.deciding.criterion_decisions import CriterionJudge, StabilityDecision
from loopanalysis.analysis.stability.classes import Stability
from loopanalysis.analysis.stability.criteria import Criterion, Feedback, Hurwitz
from loopanalysis.reporting.common import methods, references
from loopanalysis.reporting.common.cells import Json
from loopanalysis.reporting.common.expansions import CriterionExpansion, expand_criterion
from loopanalysis.reporting.common.maths import count, letter, number, relation, strong
from loopanalysis.reporting.common.notation import goal
from loopanalysis.reporting.common.references import Reference
from loopanalysis.reporting.common.threats import Threats, ThreatTables, loop_in_words, threats_of, weight
from loopanalysis.reporting.common.verdicts import condition_text, decision_json, verdict_paragraph
from loopanalysis.reporting.document import (
    Answer,
    Block,
    Heading,
    Inequality,
    Paragraph,
    Table,
    bold,
    display,
    left_out,
    sentences,
)
from loopanalysis.reporting.section import Section
from loopanalysis.wording import indexed, joined, listing, plural, say, some_of

_LOOPS_NAMED = 3
_MOST_CRITERIA = 120
_ENTRIES_PER_LOOP = 6  # --max-entries over this is the number of positive loops in the table
STABLE = "Is the system stable?"


class StabilitySection(Section):
    title = "Stability"

    @cached_property
    def _parts(self) -> list[tuple[Stability, list[CriterionExpansion]]]:
        """The criteria of the whole, then of each component that can be unstable. Δ_1 and Δ_n add nothing."""
        whole, most = self.findings.stability, self.options.max_terms
        parts = [whole, *(part for part in whole.components if part is not whole and not part.sign_stable)]
        return [
            (part, [expand_criterion(c, most) for c in (*part.feedback, *part.hurwitz[1:-1])])
            for part in parts
        ]

    @cached_property
    def _assumed(self) -> StabilityDecision | None:
        """None without assumptions, where the criteria themselves say as much."""
        prover = self.findings.judge.prover
        return CriterionJudge(prover).decide() if prover.assumptions else None

    @cached_property
    def _numbered(self) -> list[Stability]:
        """The components from causes to effects, but with each lone, self-limited variable at the end."""
        parts = self.findings.stability.components
        return sorted(parts, key=lambda part: len(part.variables) == 1 and bool(part.sign_stable))

    @property
    def _in_brief(self) -> bool:
        """Exact Hurwitz determinants cost about a minute at 600 variables, and their table would fill ten pages."""
        size = len(self.model.variables)
        return self.findings.is_very_large and size > _MOST_CRITERIA and not self.options.sections_chosen

    def answers(self) -> Iterator[Answer]:
        yield Answer(STABLE, list(self._in_short()), rank=1)

    def _in_short(self) -> Iterator[str]:
        whole, turning = self.findings.stability, turning_links(self.model)
        settled = whole.sign_stable or whole.never_stable
        if why_no_press_settles(self.model):
            yield "No: its equations have no stable equilibrium."
            return
        if turning and settled:
            yield f"{'Yes' if whole.sign_stable else 'No'}, at these parameter values."
            yield f"Other values may change that, since the sign of {some_of(turning, 4)} may change with them."
            return
        if settled:
            yield (
                f"Yes, whatever the strengths{whole.proviso}."
                if whole.sign_stable
                else "No: the model is never stable."
            )
            return
        prover = self.findings.judge.prover
        if self.findings.unstable_equilibrium:
            yield "No, at these parameter values."
        elif not self._in_brief and self._assumed and self._assumed.verdict in ("always", "never"):
            yield f"Under the assumptions, it is {self._assumed.verdict} stable{with_uncertain_links(self.model)}."
        elif prover.why_none_stable:
            yield prover.why_none_stable
        elif not self._in_brief and whole.model_class == "class I":
            yield "It depends on the strengths. The main threat is positive feedback, which loop analysts call class I."
        else:
            yield (
                f"It depends on the "
                f"strengths{' and the unknown signs' * any(k.sign is None for k in self.model.links)}."
            )
        yield from self._loops_in_short()

    def _loops_in_short(self) -> Iterator[str]:
        threats = self._threats
        shown = threats.positive or threats.long
        named, more = (
            joined("; ", map(loop_in_words, shown[:_LOOPS_NAMED])),
            len(shown) > _LOOPS_NAMED or not threats.complete,
        )
        if threats.positive:
            unknown = any(link.sign is None for links in shown[:_LOOPS_NAMED] for link in links)
            yield say(
                "Loops that {}amplify a change, and so threaten stability: {}{}.",
                "may " * unknown,
                named,
                "; and others" * more,
            )
        elif shown:
            yield say(
                "Long negative loops may overcorrect, and set off oscillations: {}{}.",
                named,
                "; and others" * more,
            )
        elif self.findings.stability.broken_rules:
            yield f"It is not stable at all strengths, since {self.findings.stability.broken_rules[0].reason}."

    @cached_property
    def _threats(self) -> Threats:
        return threats_of(self.model, max(self.options.max_entries // _ENTRIES_PER_LOOP, _LOOPS_NAMED + 1))

    def methods(self) -> Iterator[str | Reference]:
        whole = self.findings.stability
        weighted = [
            *["the weighted feedback at each level"]
            * (not self._in_brief and whole.feedback[-1].weight is not None),
            *["the weighted Hurwitz determinants"]
            * (not self._in_brief and whole.hurwitz[-1].weight is not None),
        ]
        yield f"We judged stability by {some_of(['the rules of sign stability', *weighted])} (Dambacher et al. 2003b)."
        yield from methods.uncertain_links(self.model)
        yield references.STABILITY

    def blocks(self) -> Iterator[Block]:
        whole, k = self.findings.stability, letter("k")
        if self._in_brief:
            settled = (
                whole.reason if whole.sign_stable or whole.never_stable else "The model is not sign stable."
            )
            missing = left_out("at this size, the class and the criteria. --sections stability gives them.")
            yield Paragraph(sentences(settled, missing))
            yield from ThreatTables(self.notation, self._threats, self.options.max_terms).loops()
            return
        yield Paragraph(
            say(
                "An equilibrium is stable exactly when (i)\xa0the feedback {} is negative at every level {}, and "
                "(ii)\xa0the Hurwitz determinants {} to {} are positive. A weight is a net value over its number of "
                "terms: the nearer {} is to {}, and the larger {} is, the safer that criterion.",
                *(indexed("F", "k"), k, indexed("Δ", 2), indexed("Δ", "n-1")),
                *(indexed("wF", "k"), number("-1"), indexed("wΔ", "k")),
            )
        )
        yield Paragraph(
            sentences(bold(f"Class: {whole.model_class.removeprefix('class ')}."), whole.reason, whole.remedy)
        )
        if whole.broken_rules:
            reasons = joined("; ", (broken.reason for broken in whole.broken_rules))
            yield Paragraph(
                say(
                    "The model is not sign stable, which would make it stable at all strengths, since {}.",
                    reasons,
                )
            )
        if whole.left_out:
            yield Paragraph(whole.left_out)
        if self._assumed:
            yield from self._under_assumptions(self._assumed)
        if len(whole.components) > 1:
            yield Paragraph(
                "Feedback does not join all the variables. The model is stable exactly when each of its components is."
            )
            yield self._components()
        tables = ThreatTables(self.notation, self._threats, self.options.max_terms)
        for part in [part for part in self._numbered if not part.sign_stable][
            : self.options.max_entries // _ENTRIES_PER_LOOP + 1
        ]:
            yield tables.criteria(part, None if part is whole else self._numbered.index(part) + 1)
        yield from tables.loops()
        if self.options.sections_chosen:
            yield from self.extras()
        else:
            yield _table(whole, None)

    def extras(self) -> Iterator[Block]:
        """Each criterion written out, for the whole and for each component."""
        for part, items in self._parts:
            yield from self._part(part, items)

    def _under_assumptions(self, decided: StabilityDecision) -> Iterator[Block]:
        whole, proviso = self.findings.stability, with_uncertain_links(self.model)
        shown, settled, by_value = (
            [(bold("Stability"), decided.overall)],
            list[Criterion](),
            list[Criterion](),
        )
        for item in (*whole.feedback, *whole.hurwitz[1:-1]):
            decision = decided.criteria[item.name]
            if decision.verdict == "always" and decision.proof and not decision.proof.steps:
                (settled if decision.proof.method == "signs" else by_value).append(item)
            else:
                shown.append((strong(goal(item)), decision))
        yield Heading("Under the assumptions", 2)
        yield Paragraph(
            "Is a system that meets the assumptions stable, and does it meet each criterion: always, "
            "never, or either way?"
        )
        for name, decision in shown:
            yield Heading(name, 3)
            yield verdict_paragraph(self.notation, decision, self.options.max_terms, ("Met", "Failed"))
        if settled:
            yield Paragraph(say("By the signs alone, always met{}: {}.", proviso, _ranges(settled)))
        if by_value:
            yield Paragraph(
                say(
                    "The assumptions fix every strength. Met at those values{}: {}.",
                    proviso,
                    _ranges(by_value),
                )
            )
        yield Heading("Without the assumptions", 2)

    def _part(self, part: Stability, items: list[CriterionExpansion]) -> Iterator[Block]:
        place = None if part is self.findings.stability else self._numbered.index(part) + 1
        if place:
            yield Heading(f"Component {place}: {listing(part.variables, 5)}", 2)
        yield _table(part, place)
        written = [(item, list(self._criterion(item, place))) for item in items]
        if not place and any(blocks for _, blocks in written):
            yield Paragraph(
                say(
                    "Each term of {} is a set of disjoint loops through {} variables. Brackets enclose each loop of "
                    "two or more links.",
                    indexed("F", "k"),
                    letter("k"),
                )
            )
        yield from (block for _, blocks in written for block in blocks)
        hidden = [item for item, blocks in written if not blocks]
        always = [
            item.criterion for item in hidden if item.condition and inequality_of(item.condition).always
        ]
        too_long = [item.criterion for item in hidden if item.criterion not in always]
        proviso, most = with_uncertain_links(self.model), plural(self.options.max_terms, "term")
        if hidden:
            yield Paragraph(
                sentences(
                    say("Met at all strengths{}, but too long to write out: {}.", proviso, _ranges(always))
                    if always
                    else "",
                    say("Left out, as longer than {}: {}.", most, _ranges(too_long)) if too_long else "",
                    say("--max-terms raises the limit."),
                )
            )

    def _criterion(self, item: CriterionExpansion, place: int | None) -> Iterator[Block]:
        criterion, notation, expression = item.criterion, self.notation, None
        if item.terms is not None:
            expression = notation.loop_sets(item.terms)
        elif not isinstance(criterion, Feedback) and item.expanded:
            expression = notation.factored(polynomial_of(criterion), self.options.max_terms)
        inequality, wanted = item.condition and inequality_of(item.condition), strong(goal(criterion))
        written = display(relation(criterion.name, "=", expression)) if expression else ""
        if inequality and (statements := notation.inequality(inequality)):
            name = f"{'feedback' if isinstance(criterion, Feedback) else 'hurwitz'}-{_order(criterion)}"
            needs = f"The stability of component {place}" if place else "Stability"
            yield Inequality(
                name + f"-component-{place}" * bool(place),
                say("{} needs {}, which holds exactly when", needs, goal(criterion)),
                statements,
                lead=say("{} holds exactly when", wanted),
                key=notation.inequality_key(inequality),
            )
            if written:
                yield Paragraph(sentences("since", written))
        elif inequality and inequality.never:
            yield Paragraph(sentences(wanted, "never holds.", written))
        elif written:
            always = f"holds at all strengths{with_uncertain_links(self.model)}."
            yield Paragraph(sentences(wanted, always if inequality else "depends on the strengths.", written))

    def _components(self) -> Table:
        places = list(enumerate(self._numbered, 1))
        lone = [part.variables[0] for _, part in places if len(part.variables) == 1 and part.sign_stable]
        rows = [
            [str(place), ", ".join(part.variables), part.model_class, weight(part.feedback[-1])]
            for place, part in places
            if part.variables[0] not in lone
        ]
        if lone:
            rows.append(["Each alone", ", ".join(lone), "sign stable", number("-1")])
        records = [["component", "variable", "class"]]
        records += [[str(place), name, part.model_class] for place, part in places for name in part.variables]
        heads = ["Component", "Variables", "Class", say("top {}", letter("wF"))]
        return Table("components", "The strongly connected components.", heads, rows, records, prose=(1,))

    def json(self) -> Json:
        conditions = {item.criterion: item.condition for _, items in self._parts for item in items}

        def figures(criterion: Criterion) -> Json:
            values = {"net": criterion.net, "absolute": criterion.absolute, "weight": criterion.weight}
            return values | {"condition": condition_text(conditions.get(criterion))}

        def part(result: Stability) -> Json:
            return {
                "class": result.model_class,
                "sign_stable": result.sign_stable,
                "exact": result.exact,
                "reasons": result.reasons,
                "broken_rules": [
                    {"rule": rule.rule, "variables": rule.variables} for rule in result.broken_rules
                ],
                "feedback": [{"level": level.level, **figures(level)} for level in result.feedback],
                "hurwitz": [{"order": order.order, **figures(order)} for order in result.hurwitz],
            }

        whole, decided = self.findings.stability, self._assumed
        decisions = {"stable": decided.overall, **decided.criteria} if decided else {}
        return part(whole) | {
            "components": [{"variables": c.variables, **part(c)} for c in whole.components],
            "under_assumptions": {name: decision_json(decision) for name, decision in decisions.items()}
            or None,
        }


def _ranges(criteria: Sequence[Criterion]) -> str:
    """The names in a sentence, with runs such as F_3 to F_9 joined."""
    phrases: list[str] = []
    for _, group in groupby(enumerate(criteria), key=lambda pair: (type(pair[1]), _order(pair[1]) - pair[0])):
        run = [criterion.name for _, criterion in group]
        phrases += run if len(run) < 3 else [say("{} to {}", run[0], run[-1])]
    return some_of(phrases, len(phrases))


def _order(criterion: Criterion) -> int:
    return (
        criterion.order
        if isinstance(criterion, Hurwitz)
        else criterion.level
        if isinstance(criterion, Feedback)
        else 0
    )


def _table(part: Stability, place: int | None) -> Table:
    pairs = list(enumerate(zip(part.feedback, part.hurwitz, strict=True), 1))
    heads = [
        head
        for name in "FΔ"
        for head in (say("net {}", indexed(name, "k")), "terms", indexed(f"w{name}", "k"))
    ]
    columns = [f"{figure} {name}" for name in ("F", "Hurwitz") for figure in ("net", "absolute", "weighted")]
    unknown = any(c.weight is None and c.absolute != 0 for _, pair in pairs for c in pair)
    return Table(
        f"criteria-component-{place}" if place else "criteria",
        f"Feedback and Hurwitz determinants{f' of component {place}' if place else ''}."
        + " A question mark stands for what is unknown or was not counted." * unknown,
        [letter("k"), *heads],
        [
            [str(k), *(cell for c in pair for cell in (count(c.net), count(c.absolute), weight(c)))]
            for k, pair in pairs
        ],
        [
            ["k", *columns],
            *([k, *(v for c in pair for v in (c.net, c.absolute, c.weight))] for k, pair in pairs),
        ],
    )


SECTION = StabilitySection
