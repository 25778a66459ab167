"""What must go together: rules between responses, observations put to a proof, and the presses that reach a goal."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from loopanalysis.analysis.core.cycles import sign_text
from loopanalysis.analysis.core.provisos import with_uncertain_links
from loopanalysis.analysis.deciding.response_decisions import ResponseJudge
from loopanalysis.analysis.predictions.responses import response
from loopanalysis.analysis.rules.goals import PressChoices
from loopanalysis.analysis.rules.observations import Evidence
from loopanalysis.analysis.rules.outcomes import Outcomes
from loopanalysis.analysis.rules.proofs import BalanceProof
from loopanalysis.analysis.rules.reasoning import verb_of
from loopanalysis.analysis.rules.rules import Rule, Rules, StrongestRules
from loopanalysis.engine.sampling.tallies import SAMPLE_DRAWS
from loopanalysis.exact import signum
from loopanalysis.model import Scenario
from loopanalysis.reporting.asking import Asked
from loopanalysis.reporting.common import references
from loopanalysis.reporting.common.cells import (
    Json,
    grade_cell,
    link_json,
    share_heads,
    share_json,
    share_values,
    weight_cell,
    with_intervals,
)
from loopanalysis.reporting.common.maths import number, whole_percent
from loopanalysis.reporting.common.notation import phrase
from loopanalysis.reporting.common.references import Reference
from loopanalysis.reporting.document import (
    TINT,
    Answer,
    Block,
    Cell,
    Heading,
    Implications,
    Items,
    Paragraph,
    Table,
    bold,
    left_out,
    sentences,
)
from loopanalysis.reporting.section import Section
from loopanalysis.wording import listing, plural, say, some_of

_STRONGEST = 5
_ENTRIES_PER_RULE = 4  # --max-entries over this is the number of rules, presses or repairs in a table
_MOST_PRESSES = 6
_MOST_PROOFS, _LONGEST_PROOF = 2, 12  # for each press, and lines
_MOST_NAMED, _MOST_DRAWN = 3, 10
_GOALS = {1: "raises {}", -1: "lowers {}", 0: "leaves {} as it is"}


class _Found(NamedTuple):
    press: Asked
    given: dict[str, int]
    rules: Rules


class RulesSection(Section):
    title = "What must go together"

    @property
    def applies(self) -> bool:
        return not self.findings.void

    @property
    def _seconds(self) -> float:
        return self.findings.seconds_for_rules

    @property
    def _is_uncertain(self) -> bool:
        return any(link.uncertain for link in self.model.all_links)

    @property
    def _room(self) -> int:
        return max(self.options.max_entries // _ENTRIES_PER_RULE, 1)

    @cached_property
    def _presses(self) -> list[Asked]:
        scenarios = [Asked(scenario.name, scenario.presses, True) for scenario in self.model.scenarios]
        return list(dict.fromkeys([*self.findings.asked, *scenarios]))

    @cached_property
    def _judge(self) -> ResponseJudge:
        _ = self.findings.signs  # the rules build on its verdicts
        return self.findings.judge

    @property
    def _evidence(self) -> Evidence | None:
        return self.findings.evidence

    @property
    def _refuted(self) -> Evidence | None:
        return self._evidence if self._evidence and self._evidence.proof else None

    @cached_property
    def _found(self) -> list[_Found]:
        found, presses = [], self._presses[:_MOST_PRESSES]
        for press in presses:
            given = {} if self._refuted else press.observed(self.model)
            outcomes = Outcomes(self._judge, Scenario(press.name, press.presses), given)
            found.append(_Found(press, given, outcomes.rules(budget=self._seconds / len(presses))))
        return found

    @cached_property
    def _strongest(self) -> StrongestRules | None:
        return None if self._presses else StrongestRules(self._judge, _STRONGEST, self._seconds / 2)

    @cached_property
    def _choices(self) -> PressChoices | None:
        if not (goal := self.findings.goal):
            return None
        draws = 0 if self.findings.why_no_simulation else min(self.findings.draws, SAMPLE_DRAWS)
        return PressChoices(self._judge, goal, draws, self.options.seed, self.options.budget / 3)

    @property
    def _goal(self) -> str:
        goal = self.findings.goal or {}
        return some_of([_GOALS[sign].format(phrase(name)) for name, sign in goal.items()], len(goal))

    @property
    def _unused(self) -> str:
        left = self.model.observations and any(k.verdict != "impossible" for k in self._choices or ())
        return "The observations are not used here, and may rule out more." * bool(left)

    def answers(self) -> Iterator[Answer]:
        if not self.applies:
            return
        if (evidence := self._refuted) and evidence.proof:
            repairs = [repair.text for repair in evidence.repairs]
            said = [f"No: it is refuted. {evidence.reason}", _in_a_paragraph(evidence.proof, _LONGEST_PROOF)]
            more = f" The section {self.title} lists {len(repairs) - _MOST_NAMED} more." * (
                len(repairs) > _MOST_NAMED
            )
            changes = (
                f"Any one of these changes would remove that contradiction. "
                f"{' '.join(repairs[:_MOST_NAMED])}{more}"
            )
            said.append(
                sentences(
                    changes if repairs else "No change of a single link was found to remove it.",
                    evidence.repairs.left_out,
                )
            )
            if self._judge.prover.assumptions and not self._is_uncertain:
                said.append("The fault may also lie in an assumption.")
            yield Answer("Can the model give the observations?", said, rank=-2, whole=True)
        elif evidence := self._evidence:
            settled = [
                f"Under {name}, they imply: {' '.join(r.text for r in rules[:_MOST_NAMED])}"
                + f" And {len(rules) - _MOST_NAMED} more." * (len(rules) > _MOST_NAMED)
                for name, rules in evidence.settled.items()
                if rules
            ]
            opening = "Yes." if evidence.verdict == "consistent" else ""
            yield Answer(
                "Can the model give the observations?",
                [sentences(opening, evidence.reason), *settled],
                rank=0,
            )
        if choices := self._choices:
            groups = {
                verdict: [k for k in choices if k.verdict == verdict]
                for verdict in ("always", "possible", "impossible", "undecided")
            }
            draws = "stable draws" + " with every link present" * self._is_uncertain
            best = [
                _press_of(k.press, k.sign)
                + ("" if k.share is None else f" (in {whole_percent(k.share)}% of {draws})")
                for k in groups["possible"]
            ]
            always = [_press_of(k.press, k.sign) for k in groups["always"]]
            if always:
                opening = f"Always, for {choices.scope}: {_one_of(always)}."
            elif best or groups["undecided"]:
                opening = "No single press is proved always to give it."
            else:
                opening = f"No single press can{with_uncertain_links(self.model)}."
            said = [
                opening,
                f"Possibly: {_one_of(best)}." * bool(best),
                f"Never{with_uncertain_links(self.model)}: {plural(len(groups['impossible']), 'press', 'presses')}."
                * (0 < len(groups["impossible"]) < len(choices)),
                f"Undecided: {len(groups['undecided'])}." * bool(groups["undecided"]),
                self._unused,
            ]
            yield Answer(f"Which press {self._goal}?", [sentences(*said)], rank=-1)

    def blocks(self) -> Iterator[Block]:
        yield Paragraph(
            "Responses are tied to each other, even where each alone is open. A rule holds in a stable system "
            f"whatever the strengths{with_uncertain_links(self.model)}. So it can be tested in the field: one clear "
            "exception counts against the model."
        )
        if self._evidence:
            yield from self._observations(self._evidence)
        if self._choices is not None:
            yield self._goal_table(self._choices)
        for place, found in enumerate(self._found, 1):
            yield from self._rules(found, place)
        if more := self._presses[_MOST_PRESSES:]:
            yield Paragraph(
                left_out(
                    "the rules under {}. --press chooses which come first.", listing([k.name for k in more])
                )
            )
        if (strongest := self._strongest) is not None:
            rows = [[rule.text, listing(presses, _MOST_NAMED + 1)] for rule, presses in strongest]
            caption = say(
                "The rules that hold under the most presses, for {}. --press gives all those of one press.",
                strongest.scope,
            )
            records = [("rule", "presses"), *((rule.text, "; ".join(presses)) for rule, presses in strongest)]
            if rows:
                yield Table(
                    "rules",
                    sentences(caption, strongest.left_out),
                    ["Rule", "Under a press on"],
                    rows,
                    records,
                    prose=(0, 1),
                )
            else:
                yield Paragraph(sentences("No rule between two responses was found.", strongest.left_out))

    def _observations(self, evidence: Evidence) -> Iterator[Block]:
        rows: list[list[str | Cell]] = []
        for seen in evidence.rows:
            grade = self.findings.signs.scenarios[seen.variable, seen.scenario]
            entry = response(
                self.model,
                seen.variable,
                Scenario("", next(s.presses for s in self.model.scenarios if s.name == seen.scenario)),
                budget=self.options.budget,
            )
            against = (
                entry.net is not None
                and (entry.net != 0 or entry.absolute == 0)
                and signum(entry.net) != seen.sign
            )
            verdict = {
                True: "agrees",
                False: bold("mismatch"),
                None: "open" + ", against the net sign" * against,
            }[seen.agrees]
            weight = weight_cell(entry.net, entry.absolute, entry.exact, self.findings.overruling.mark(entry))
            proved = grade_cell(grade, share=False) if grade.proved else Cell("?")
            rows.append(
                [
                    self.notation.label(seen.variable),
                    seen.scenario,
                    number(sign_text(seen.sign)),
                    proved,
                    weight,
                    verdict,
                ]
            )
        marks = [
            (seen.variable, seen.scenario, cell.mark)
            for seen, cells in zip(evidence.rows, rows, strict=True)
            if isinstance(cell := cells[4], Cell) and cell.mark
        ]
        yield Heading("The observations", 2)
        yield Table(
            "observed",
            "Each observed response beside the sign that is proved for it, and its weighted "
            "prediction. A question mark: no sign is proved.",
            ["Response", "Under", "Observed", "Proved", "Weight", ""],
            rows,
            [("scenario", "response", "observed", "verdict", "agrees"), *evidence.rows],
            prose=(1, 5),
            marks=marks,
        )
        opening = bold("The model is refuted.") if evidence.proof else ""
        yield Paragraph(sentences(opening, evidence.reason, evidence.tested))
        if evidence.proof:
            yield _lines(evidence.proof)
            repairs = [repair.text for repair in evidence.repairs]
            found = (
                "Each of these single changes leaves no proof against the observations, though that does "
                "not show it to be right:"
            )
            yield Paragraph(
                sentences(
                    found if repairs else "No change of a single link was found to remove the contradiction.",
                    evidence.repairs.left_out,
                )
            )
            if repairs:
                more = len(repairs[2 * self._room :])
                yield Items(
                    [
                        *repairs[: 2 * self._room],
                        *[say(f"And {more} more, which --json lists.")] * bool(more),
                    ],
                    small=True,
                )
        for name, rules in evidence.settled.items():
            said = " ".join(rule.text for rule in rules) if rules else "no further response."
            yield Paragraph(
                sentences(f"Under {name}, the observations settle{':' * bool(rules)} {said}", rules.left_out)
            )

    def _goal_table(self, choices: PressChoices) -> Table:
        useful = [k for k in choices if k.verdict != "impossible"]
        shown, draws = useful[: self._room], next((k.share.draws for k in choices if k.share is not None), 0)
        rows = with_intervals(
            [[_press_of(k.press, k.sign), k.verdict, *[k.share] * bool(draws)] for k in shown]
        )
        caption = sentences(
            f"Which single press {self._goal}, best first. Always and never are proved for {choices.scope}.",
            f"The percentage is of {draws:,} stable draws with every link present, with its 95% interval."
            * bool(draws),
            f"Never: {plural(len(choices) - len(useful), 'press', 'presses')}.",
            say(
                f"--json lists those, and {len(useful) - len(shown)} more that may give it."
                if len(useful) > len(shown)
                else "--json lists those."
            ),
            self._unused,
            choices.left_out,
        )
        records = [
            ("press", "sign", "verdict", *share_heads("share")),
            *((k.press, k.sign, k.verdict, *share_values(k.share)) for k in choices),
        ]
        return Table(
            "goal", caption, ["Press", "Gives it", *["Draws, %"] * bool(draws)], rows, records, prose=(1,)
        )

    def _rules(self, found: _Found, place: int) -> Iterator[Block]:
        rules, between = found.rules, _between(found.rules)
        shown, given = between[: self._room], f", given that {_all_of(found.given)}" * bool(found.given)
        yield Heading(f"Under {found.press.in_words}", 2)
        if not between and not rules.groups:
            yield Paragraph(sentences(f"No rule between responses was found{given}.", rules.left_out))
            return
        more = len(between) - len(shown)
        caption = sentences(
            f"Rules under {found.press.in_words}{given}. They are proved for {rules.scope}.",
            say(f"--max-entries shows {plural(more, 'more rule')}.")
            if more
            else "With the proved signs, they imply every rule that was found of up to three responses.",
            rules.left_out,
        )
        rows = [
            *(["Group", group.text] for group in rules.groups),
            *([f"R{k}", rule.text] for k, rule in enumerate(shown, 1)),
        ]
        records = [
            ("rule", "responses", "in the short list"),
            *((r.text, len(r.signs), r in rules.short) for r in rules),
        ]
        yield Table(f"rules-{place}", caption, ["", "Rule"], rows, records, prose=(1,))
        drawn = [(k, rule, rule.then) for k, rule in enumerate(shown, 1) if rule.then and rule.conditions]
        arrows = [
            ([_box(name, (sign,)) for name, sign in rule.conditions.items()], _box(*then))
            for _, rule, then in drawn[:_MOST_DRAWN]
        ]
        if len(arrows) > 1:
            which = f"Rules R1 to R{drawn[_MOST_DRAWN - 1][0]}" if drawn[_MOST_DRAWN:] else "The rules"
            words = f"{which} under {found.press.in_words}{given}. An arrow reads “if this, then that”; it is no link."
            yield Implications(f"implications-{place}", words, arrows)

    def appendix(self) -> Iterator[Block]:
        for found in self._found:
            for k, rule in enumerate(_between(found.rules)[:_MOST_PROOFS], 1):
                if len(rule.proof.lines) <= _LONGEST_PROOF:
                    yield Heading(f"R{k} under {found.press.in_words}", 3, rule.text)
                    yield _lines(rule.proof)
        if any(len(_between(found.rules)) > _MOST_PROOFS for found in self._found):
            yield Paragraph(say("--json gives the proof of each rule in the short lists."))

    def json(self) -> Json | None:
        def rule(found: Rule, proved: bool) -> Json:
            return {
                "signs": [{"of": of, "sign": sign} for of, sign in found.signs.items()],
                "text": found.text,
                "proof": str(found.proof) if proved else None,
            }

        if not self.applies:
            return None
        evidence, strongest, choices = self._evidence, self._strongest, self._choices
        return {
            "presses": [
                {
                    "to": press.name,
                    "given": [{"of": of, "sign": sign} for of, sign in given.items()],
                    "scope": rules.scope,
                    "groups": [
                        {"together": group.together, "against": group.against} for group in rules.groups
                    ],
                    "rules": [
                        rule(each, each in rules.short) | {"short": each in rules.short} for each in rules
                    ],
                    "left_out": rules.left_out or None,
                }
                for press, given, rules in self._found
            ],
            "presses_left_out": [press.name for press in self._presses[_MOST_PRESSES:]],
            "strongest": None
            if strongest is None
            else [rule(each, True) | {"presses": presses} for each, presses in strongest],
            "observations": evidence
            and {
                "verdict": evidence.verdict,
                "reason": evidence.reason,
                "proof": evidence.proof and str(evidence.proof),
                "rows": [seen._asdict() for seen in evidence.rows],
                "repairs": [
                    link_json(k.link) | {"change": k.change, "sign": k.link.sign} for k in evidence.repairs
                ],
                "settled": [
                    {"to": name} | rule(each, False)
                    for name, rules in evidence.settled.items()
                    for each in rules
                ],
            },
            "goal": None
            if choices is None
            else [
                {"press": k.press, "sign": k.sign, "verdict": k.verdict, "share": share_json(k.share)}
                for k in choices
            ],
        }

    def methods(self) -> Iterator[str | Reference]:
        yield (
            "We sought combinations of responses that cannot occur together (Kristensen et al. 2019), and proved each "
            "impossible from the balance of effects on each variable at the new equilibrium."
        )
        if self._evidence:
            yield "We tested the observations in the same way."
        yield references.BOOLEAN_RULES


def _between(rules: Rules) -> list[Rule]:
    """The short list without the rules of one response, which the table of signs or the observations give."""
    return [rule for rule in rules.short if len(rule.signs) != 1]


def _state(name: str, signs: Sequence[int]) -> str:
    return f"{phrase(name)} {verb_of(signs)}"


def _box(name: str, signs: Sequence[int]) -> Cell:
    return Cell(_state(name, signs), sign=signs[0] if len(signs) == 1 else None, shade=TINT)


def _all_of(signs: Mapping[str, int]) -> str:
    return some_of([_state(name, (sign,)) for name, sign in signs.items()], len(signs))


def _press_of(name: str, sign: int) -> str:
    return f"{'raising' if sign > 0 else 'lowering'} {phrase(name)}"


def _one_of(presses: Sequence[str]) -> str:
    more = len(presses[_MOST_NAMED:])
    return "; or ".join([*presses[:_MOST_NAMED], *[plural(more, "other")] * bool(more)])


def _lines(proof: BalanceProof) -> Items:
    return Items(["– " * line.depth + line.text for line in proof.lines], small=True)


def _in_a_paragraph(proof: BalanceProof, most: int) -> str:
    if len(proof.lines) > most:
        return f"The proof has {len(proof.lines)} steps, and is in the section {RulesSection.title}."
    return " ".join(line.text for line in proof.lines)


SECTION = RulesSection
