"""The shared conditions as tables: a map of responses to labels, each condition once, and the cycles."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import chain, islice
from typing import Any, NamedTuple

from loopanalysis.analysis.core.conditions import inequality_of
from loopanalysis.analysis.core.cycles import sign_text
from loopanalysis.analysis.core.provisos import that_agree, with_uncertain_links
from loopanalysis.analysis.deciding.grades import STAR_KEY
from loopanalysis.analysis.deciding.shared_conditions import Factor, Governed
from loopanalysis.analysis.predictions.nested import Nested
from loopanalysis.analysis.predictions.responses import Response, response
from loopanalysis.engine.algebra.inequalities import Inequality as Polynomials
from loopanalysis.errors import TooLargeError
from loopanalysis.model import Scenario
from loopanalysis.reporting.common.cells import Json, grade_cell, share_json, weight_text
from loopanalysis.reporting.common.entries import places_of
from loopanalysis.reporting.common.maths import count, number, whole_percent
from loopanalysis.reporting.common.nested import MOST_PRODUCTS, nested_blocks, nested_of
from loopanalysis.reporting.common.notation import phrase
from loopanalysis.reporting.common.verdicts import condition_text
from loopanalysis.reporting.document import (
    Block,
    Cell,
    Matrix,
    Paragraph,
    Table,
    bold,
    italic,
    left_out,
    sentences,
)
from loopanalysis.reporting.findings import Findings
from loopanalysis.wording import capitalised, joined, listing, plural, say, some_of

_SYMBOLS_IN_A_PLACE = 12  # --max-entries places are filled with conditions, and as many with cycles
_MOST_LONG = 4  # conditions that are listed though they cannot be written out
_MOST_PRESSES, _MOST_NAMES, _MOST_LETTERS = 3, 3, 130  # in the words on one condition
_MOST_NAMED = 12  # columns in a map whose labels keep their letter
_FEW = 5  # conditions
_TRIED_NESTED, _SHORT_NESTED = 12, 30  # responses, and products
_ENTRIES_PER_NESTED = 20


class Open(NamedTuple):
    """A response without a proved sign. It has the sign of `sign` times the product of its unproved `factors`."""

    entry: Governed
    sign: int
    factors: tuple[Factor, ...]

    @property
    def under(self) -> str:
        return (
            f"under {self.entry.to}" if self.entry.scenario else f"under a press on {phrase(self.entry.to)}"
        )


def open_part(entry: Governed) -> Open | None:
    """With its proved factors taken into the sign; None if that leaves no condition."""
    sign = math.prod((k.sign for k in entry.factors if k.sign is not None), start=entry.sign)
    unproved = sorted((k for k in entry.factors if k.sign is None), key=_place)
    return Open(entry, sign, tuple(unproved)) if sign and unproved else None


class ConditionTables:
    """For the responses that were asked about, or else for all. With `scenarios_only`, for those to scenarios."""

    def __init__(self, findings: Findings, scenarios_only: bool = False) -> None:
        self._findings, self._scenarios_only = findings, scenarios_only
        self._notation, self._options = findings.notation, findings.options
        self._prefix = "scenario-" * scenarios_only

    @cached_property
    def _all_open(self) -> list[Open]:
        signs = self._findings.signs
        unproved = (
            entry
            for entry in self._findings.shared_conditions.entries
            if entry.factors
            and not (signs.scenarios if entry.scenario else signs.grades)[entry.of, entry.to].proved
        )
        return list(filter(None, map(open_part, unproved)))

    @cached_property
    def open(self) -> list[Open]:
        presses = {(press.name, press.scenario) for press in self._findings.asked}
        return [
            each
            for each in self._all_open
            if each.entry.of in (self._findings.responding or [each.entry.of])
            if (each.entry.to, each.entry.scenario) in presses or not presses
            if each.entry.scenario or not self._scenarios_only
        ]

    @cached_property
    def _governed(self) -> dict[Factor, list[Open]]:
        """Each unproved condition of those responses: a scenario's first, then in the order of the labels."""
        found: dict[Factor, list[Open]] = {}
        for each in self.open:
            for factor in each.factors:
                found.setdefault(factor, []).append(each)
        return dict(
            sorted(
                found.items(), key=lambda item: (not any(k.entry.scenario for k in item[1]), _place(item[0]))
            )
        )

    @cached_property
    def written(self) -> dict[Factor, Polynomials]:
        """Those that are short enough, as far as there is room."""
        room, found = float(self._options.max_entries), {}
        for factor in self._governed:
            if room > 0 and (inequality := self.inequality(factor)):
                found[factor] = inequality
                room -= max(2, sum(len(monomial) for _, monomial in inequality.terms) / _SYMBOLS_IN_A_PLACE)
        return found

    def inequality(self, factor: Factor) -> Polynomials | None:
        if factor.absolute is not None and factor.absolute <= self._options.max_terms:
            with suppress(TooLargeError):
                return inequality_of(factor.condition(max_terms=self._options.max_terms))
        return None

    @cached_property
    def _listed(self) -> list[Factor]:
        long = [k for k in self._governed if (k.absolute or math.inf) > self._options.max_terms][:_MOST_LONG]
        return sorted([*self.written, *long], key=_place)

    def blocks(self) -> Iterator[Block]:
        if not self.open:
            yield Paragraph("No condition is left open: the sign of each of these responses is proved.")
            return
        conditions, listed = len(self._governed), len(self._listed)
        yield Paragraph(
            f"{capitalised(plural(len(self.open), 'response'))} without a proved sign "
            f"{'turns' if len(self.open) == 1 else 'turn'} on "
            f"{plural(conditions, 'condition')}. Each is an exact inequality between the strengths of links, and "
            f"applies to a stable system{with_uncertain_links(self._findings.model)}. Where it is "
            f"reversed, so is each response that it governs."
        )
        if self._listed:
            yield self._map()
            yield self._table()
        if listed < conditions:
            yield Paragraph(
                left_out(
                    f"{plural(conditions - listed, 'more condition')}. --press and --response choose which are shown, "
                    "--max-entries and --max-terms show more, and --json lists all."
                )
            )
        if not self._findings.questions:
            yield from self._cycles()
            yield from self._nested()

    def _map(self) -> Matrix:
        model, signs, listed = self._findings.model, self._findings.signs, set(self._listed)
        cells = {(each.entry.of, each.entry.to, each.entry.scenario): each for each in self._all_open}
        shown = [each.entry for each in self.open if listed.issuperset(each.factors)] or [
            k.entry for k in self.open
        ]
        rows = [name for name in model.variables + model.outputs if any(k.of == name for k in shown)]
        columns = list(dict.fromkeys((entry.to, entry.scenario) for entry in shown))
        letter_ = "C" * (len(columns) <= _MOST_NAMED)

        def cell(i: int, j: int) -> Cell:
            to, scenario = columns[j]
            if (each := cells.get((rows[i], to, scenario))) is None:
                return grade_cell((signs.scenarios if scenario else signs.grades)[rows[i], to], share=False)
            if not listed.issuperset(each.factors):
                return Cell("?")
            labels = ",".join(letter_ + factor.label[1:] for factor in each.factors)
            return Cell(say("{}{}", number(sign_text(each.sign)), labels))

        several = any(len(each.factors) > 1 and listed.issuperset(each.factors) for each in self.open)
        unlisted = any(
            key[0] in rows and key[1:] in columns and not listed.issuperset(k.factors)
            for key, k in cells.items()
        )
        caption = sentences(
            "The condition on each row's response to a press on each column.",
            say(
                "{}{}1: it rises if C1 holds, and falls if not. {}{}1: the reverse.",
                number("+"),
                letter_,
                number("-"),
                letter_,
            ),
            "With several conditions, each that fails turns the sign." * several,
            "Dark: proved. A dot: no change.",
            STAR_KEY * any("*" in cell(i, j).symbol for i in range(len(rows)) for j in range(len(columns))),
            "A question mark: it turns on a condition that is not listed." * unlisted,
        )
        records = (
            (k.entry.of, k.entry.to, k.entry.scenario, k.sign, " ".join(f.label for f in k.factors))
            for k in self.open
        )
        return Matrix(
            f"{self._prefix}condition-map",
            caption,
            self._notation.labels(rows),
            [to if scenario else self._notation.label(to) for to, scenario in columns],
            cell,
            chain([("response", "press", "scenario", "sign if all hold", "conditions")], records),
        )

    def _table(self) -> Table:
        findings, rows = self._findings, list[list[str]]()
        records: list[Sequence[Any]] = [
            ("label", "holds when", "terms", "weight", "share of draws", "responses")
        ]
        simulation = findings.simulation if findings.signs.draws else None
        draws = 0
        for factor in self._listed:
            share, inequality = factor.share(simulation) if simulation else None, self.written.get(factor)
            if inequality:
                text: str = joined(
                    " and ", self._notation.solved(inequality) or self._notation.inequality(inequality)
                )
            else:
                terms = count(factor.absolute, 6, 2) if factor.absolute else "very many"
                text = italic(say("a sum of {} terms is positive", terms))
            weight, draws = (
                number(weight_text(factor.net, factor.absolute, True)),
                share.draws if share is not None else 0,
            )
            drawn = [say("{}%", whole_percent(share))] if share is not None else []
            rows.append([factor.label, text, weight, *drawn, self._effects(factor)])
            records.append(
                (factor.label, text, factor.absolute, factor.weight, share, len(self._governed[factor]))
            )
        generators = (k for each in self.written.values() for _, monomial in each.terms for k in monomial)
        caption = sentences(
            "Each condition once. Its weight is the net over the total number of its terms.",
            f"The share is of {draws:,} stable draws{that_agree(findings.model)}." * bool(draws),
            self._notation.meaning(generators),
        )
        heads = ["", "holds when", "Weight", *["Share"] * bool(draws), "If it holds"]
        return Table(f"{self._prefix}conditions", caption, heads, rows, records, prose=(1, len(heads) - 1))

    def _effects(self, factor: Factor) -> str:
        """What happens if it holds, for the first few presses."""
        alone: dict[tuple[str, bool], list[Open]] = {}
        for each in sorted(self._governed[factor], key=lambda each: not each.entry.scenario):
            if len(each.factors) == 1:
                alone.setdefault((each.entry.to, each.entry.scenario), []).append(each)
        said, told = list[str](), 0
        for (to, scenario), group in islice(alone.items(), _MOST_PRESSES):
            sides = {
                verb: [k.entry.of for k in group if k.sign == sign]
                for sign, verb in ((1, "raises"), (-1, "lowers"))
            }
            moves = " and ".join(
                f"{verb} {listing(names, _MOST_NAMES + (len(group) <= _MOST_NAMES + 1))}"
                for verb, names in sides.items()
                if names
            )
            if said and sum(map(len, said)) + len(moves) > _MOST_LETTERS:
                break
            said.append(f"{to if scenario else f'a press on {phrase(to)}'} {moves}")
            told += len(group)
        if not said:
            each = max(self._governed[factor], key=lambda k: all(f in self._listed for f in k.factors))
            labels = some_of([k.label for k in each.factors])
            agree = "agree" if len(each.factors) == 2 else "have an even number of failures"
            verb = "rises" if each.sign > 0 else "falls"
            said, told = [f"{phrase(each.entry.of)} {verb} {each.under} when {labels} {agree}"], 1
        more = len(self._governed[factor]) - told
        return "; ".join(said) + f"; it governs {plural(more, 'more response')}" * bool(more)

    def _response(self, each: Open) -> Response:
        entry = each.entry
        return response(
            self._findings.model, entry.of, Scenario(entry.to, entry.presses), budget=self._options.budget
        )

    def _cycles(self) -> Iterator[Block]:
        room, most, chosen = float(self._options.max_entries), self._options.max_terms, {}
        # A response is no shorter than its conditions, unless the sizes of presses count in those.
        short = [
            k
            for k in self.open
            if k.entry.scenario or all((f.absolute or math.inf) <= most for f in k.factors)
        ]
        sizes = {each.entry: self._response(each).absolute or math.inf for each in short}
        for each in sorted(short, key=lambda each: (not each.entry.scenario, sizes[each.entry])):
            if room > 0 and sizes[each.entry] <= most * max(abs(size) for _, size in each.entry.presses):
                cycles = list(islice(self._response(each).cycles(), most + 1))
                if len(cycles) <= most:
                    chosen[each.entry] = sorted(cycles, key=lambda k: (-(k.sign or 0), len(k.path)))
                    room -= max(1, sum(len(cycle.links) for cycle in cycles) / _SYMBOLS_IN_A_PLACE)
        rows = [[k.of, k.to, self._notation.cycles(chosen[k])] for k in sizes if k in chosen]
        if rows:
            more = len(self.open) - len(rows)
            caption = say(
                "The complementary feedback cycles of these responses. Each is a {} from the press to the response, in "
                "bold, times loops that cover all the variables off that path."
                + f" Left out for their length: {plural(more, 'response')}."
                * bool(more),
                bold("path"),
            )
            records = [("response", "press", "cycles"), *rows]
            yield Table(
                f"{self._prefix}cycles", caption, ["Response of", "to", "Cycles"], rows, records, prose=(2,)
            )

    def _nested(self) -> Iterator[Block]:
        """For responses with a condition that is too long: some of those asked about, or else the shortest."""
        most, asked = self._options.max_terms, self._findings.asked or self._findings.responding
        long = [each for each in self.open if any((k.absolute or math.inf) > most for k in each.factors)]
        between = [each for each in long if each.entry.scenario or each.entry.of != each.entry.to] or long
        between.sort(
            key=lambda each: (not each.entry.scenario, sum(k.absolute or math.inf for k in each.factors))
        )
        limit = MOST_PRODUCTS if asked or len(self.written) < _FEW else _SHORT_NESTED
        forms: list[tuple[Response, Nested]] = []
        for entry in map(self._response, between[:_TRIED_NESTED]):
            if not (nested := nested_of(entry)) or nested.products > 2 * MOST_PRODUCTS:
                break  # the others of so dense a model are as long
            forms += [(entry, nested)] * (nested.products <= limit)
        forms.sort(key=lambda form: form[1].products)
        if shown := forms[: max(self._options.max_entries // _ENTRIES_PER_NESTED, 1) if asked else 1]:
            yield Paragraph(
                say(
                    "A condition that is too long to expand is still exact through net links, each of which sums the "
                    "routes between two variables. --press with --response gives this form for any response"
                    + f"; {len(long) - len(shown):,} more of these need it." * (len(long) > len(shown))
                    + "." * (len(long) == len(shown))
                )
            )
        for entry, nested in shown:
            yield from nested_blocks(self._notation, entry, nested, f"nested-{places_of(entry)}")

    def json(self) -> list[Json]:
        """Every shared condition of the model, proved or not."""
        findings, found = self._findings, []
        simulation = findings.simulation if findings.signs.draws else None
        for factor in findings.shared_conditions:
            condition = factor.condition() if self.inequality(factor) else None
            found.append(
                {
                    "label": factor.label,
                    "condition": condition_text(condition),
                    "solved": condition and str(condition.solve_for()),
                    **{key: getattr(factor, key) for key in ("net", "absolute", "weight")},
                    "proved_sign": factor.sign,
                    "share": share_json(factor.share(simulation))
                    if simulation and factor in self._listed
                    else None,
                    "responses": [
                        {
                            "of": k.of,
                            "to": k.to,
                            "scenario": k.scenario,
                            "sign": k.sign,
                            "factors": [f.label for f in k.factors],
                        }
                        for k in factor.governed
                    ],
                }
            )
        return found


def _place(factor: Factor) -> int:
    return int(factor.label[1:])
