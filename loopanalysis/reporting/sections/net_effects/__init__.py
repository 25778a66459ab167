"""Net effects: which matrix answers which press, and what carries each effect."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

from loopanalysis.analysis.core.rounding import is_rounded
from loopanalysis.analysis.core.table import Table as Values
from loopanalysis.analysis.net_effects.abundances import Abundances, Extinction
from loopanalysis.analysis.net_effects.matrices import MATRICES, NAMES, PRESSES, Entry
from loopanalysis.analysis.net_effects.self_effects import SelfEffects
from loopanalysis.analysis.stability.quantified import is_quantified
from loopanalysis.exact import signum
from loopanalysis.reporting.common import references
from loopanalysis.reporting.common.cells import Json, records_of
from loopanalysis.reporting.common.entries import entries_left_out
from loopanalysis.reporting.common.maths import bracketed, figure, letter, number, power, row
from loopanalysis.reporting.common.notation import phrase
from loopanalysis.reporting.common.references import Reference
from loopanalysis.reporting.document import (
    TINT,
    Answer,
    Block,
    Cell,
    Heading,
    Matrix,
    Paragraph,
    Table,
    bold,
    left_out,
    route,
    sentences,
)
from loopanalysis.reporting.findings import Findings
from loopanalysis.reporting.section import Section
from loopanalysis.reporting.sections.net_effects.adjoint import adjoint_blocks
from loopanalysis.reporting.sections.net_effects.data import net_effects_json
from loopanalysis.reporting.sections.net_effects.in_symbols import MOST_LINKS, InSymbols, in_unknowns
from loopanalysis.reporting.sections.net_effects.results import (
    PATHS_TRIED,
    Carriers,
    NetFindings,
    net_findings,
)
from loopanalysis.wording import capitalised, listing, plural, say, span

_MOST_IN_FULL = 12  # variables
_COLUMNS = 6  # of a larger model
_MOST_ROWS = 60
_MOST_SCENARIOS = 4
_MOST_NAMED = 3
_INVERTED = {"jacobian": "-J", "interaction": "-I", "alpha": "α"}

AT_THE_STRENGTHS = "At the given strengths?"
ROUNDED = bold("The equilibrium may be irrational, so the numbers come from strengths rounded to 30 digits.")


class NetEffectsSection(Section):
    title = "Net effects"

    @cached_property
    def _found(self) -> NetFindings | None:
        return net_findings(self.findings)

    @property
    def applies(self) -> bool:
        return self._found is not None

    def json(self) -> Json | None:
        return net_effects_json(self.findings, self._found) if self._found else None

    def answers(self) -> Iterator[Answer]:
        return stable_at_the_strengths(self.findings)

    def notes(self) -> Iterator[str]:
        return why_no_numbers(self.findings)

    def methods(self) -> Iterator[str | Reference]:
        if not self.findings.why_no_numbers:
            yield (
                "We took quantitative net effects from the inverse of the matrix that matched each kind of press "
                "(Novak et al. 2011)."
            )
            yield references.WHICH_MATRIX
            yield "We compared them with the adjoint of the sign matrix (Dambacher et al. 2002)."
            yield references.INDETERMINACY

    def blocks(self) -> Iterator[Block]:
        if not (found := self._found):
            return
        model, linear, missing = self.model, found.linearisation, []
        yield Paragraph(
            sentences(
                "A net effect is the change in one variable's equilibrium abundance under a small, lasting press on "
                "another, through all paths. Its size depends on what is pressed, so each table names its kind of "
                "press; read a press down its column.",
                ROUNDED if is_rounded(model) else "",
            )
        )
        if linear and model.equations:
            symbols = InSymbols(found, linear, model.equations, self.options.max_terms)
            yield from symbols.equations()
            if found.direct and len(model.links) <= MOST_LINKS:
                yield self._direct(found)
            yield from symbols.conditions()
            yield Heading("Net effects in numbers", 2)
            missing = symbols.left_out
        problems = found.problem, found.undefined.get("alpha") if linear else None
        yield from (Paragraph(f"{capitalised(text)}.") for text in problems if text)
        if (
            not is_quantified(model)
            and any(link.strength for link in model.links)
            and not self.options.strengths
        ):
            yield Paragraph(
                say("--strengths puts in the known strengths, and gives conditions in the unknown ones.")
            )
        if found.scaled:
            yield from self._in_numbers(found, found.scaled, missing)
        if found.in_unknowns:
            yield from in_unknowns(found, self.notation, self.options.max_terms)
        if missing:
            yield Paragraph(
                left_out(
                    "{}. --json has more, and --press and --response choose rows and columns.",
                    "; ".join(missing),
                )
            )
        if found.carriers or found.in_parameters or found.in_unknowns:
            yield from entries_left_out(found.left_out)
        if found.correspondence:
            yield from adjoint_blocks(found.correspondence)

    def _in_numbers(self, found: NetFindings, scaled: Values[Entry], missing: list[str]) -> Iterator[Block]:
        names, scenarios = self.model.variables, found.scenarios[:_MOST_SCENARIOS]
        large = len(names) > _MOST_IN_FULL
        columns = [name for name in self.findings.pressed if name in names] or names[
            : _COLUMNS if large else None
        ]
        rows = [name for name in self.findings.responding if name in names] or names[:_MOST_ROWS]
        for matrix in MATRICES if found.linearisation and not large else MATRICES[:1]:
            if matrix in found.net:
                caption = say(
                    "Net effects from the {}, {}: the change in each row's abundance for a unit rise "
                    "in the {} of each column.",
                    NAMES[matrix],
                    power(letter(_INVERTED[matrix]), number("-1")),
                    bold(PRESSES[matrix]),
                )
                yield self._effects(matrix, found.net[matrix], caption, rows, columns)
        caption = say(
            "The scaled inverse: the change in each row's abundance when a press raises the {} of "
            "each column by 1. It is "
            "the same for every kind of press.",
            bold("abundance"),
        )
        yield self._effects("scaled", scaled, caption, rows, columns)
        if found.extinctions:
            yield Heading("Abundances after a press", 2)
            yield Paragraph(
                "These predictions are linear: exact for a per capita press on a Lotka–Volterra model, and otherwise "
                "good only for small presses."
            )
            yield self._extinctions(found, columns)
            yield from (self._scenario(*pair, k) for k, pair in enumerate(scenarios, 1))
            if outside := len(self.findings.given.scenarios) - len(found.scenarios):
                yield Paragraph(
                    left_out(
                        f"abundances and time series under {plural(outside, 'scenario')} with a press on an "
                        "input, since only presses on variables are followed."
                    )
                )
        if found.self_effects:
            yield _self_effects(found.self_effects)
        if found.carriers:
            yield _paths(found.carriers)
        unshown = len(found.scenarios) - len(scenarios)
        parts = {
            f"the presses on {plural(len(names) - len(columns), 'variable')}": len(columns) < len(names),
            f"the responses of {plural(len(names) - len(rows), 'variable')}": len(rows) < len(names),
            "the interaction and alpha matrices": found.linearisation and large,
            f"abundances under {plural(unshown, 'scenario')}": unshown,
            "changes of self-effects, which la.scale_self_effects tries": not found.self_effects,
        }
        missing += [part for part, absent in parts.items() if absent]

    def _direct(self, found: NetFindings) -> Table:
        tables = {str(name): table for name, table in found.direct.items()}
        matrices = [name for name in ("interaction", "jacobian", "alpha") if name in tables]
        links = [
            (k.source, k.target, [tables[name][k.target, k.source] for name in matrices])
            for k in self.model.links
        ]
        return Table(
            "direct-effects",
            "The direct effects at the equilibrium, in each matrix.",
            ["Effect of", "on", *map(str.capitalize, matrices)],
            [
                [*self.notation.labels([source, target]), *map(figure, values)]
                for source, target, values in links
            ],
            [("from", "to", *matrices), *((source, target, *values) for source, target, values in links)],
            prose=[1],
        )

    def _effects(
        self, name: str, table: Values[Entry], caption: str, rows: Sequence[str], columns: Sequence[str]
    ) -> Matrix:
        undefined = any(table[of, to] is None for of in rows for to in columns)
        return Matrix(
            f"net-effects-{name}",
            sentences(caption, "A question mark is undefined, or cannot be told from 0." * undefined),
            self.notation.labels(rows),
            self.notation.labels(columns),
            lambda i, j: _cell(table[rows[i], columns[j]]),
            records_of(table, "response of row to press on column"),
        )

    def _extinctions(self, found: NetFindings, columns: Sequence[str]) -> Table:
        def cells(pair: Sequence[Extinction | None]) -> list[str]:
            sides = (
                [figure(e.change), listing(e.variables, _MOST_NAMED)] if e else ["", "none"] for e in pair
            )
            return (
                [cell for side in sides for cell in side] if any(pair) else ["", "no press moves it", "", ""]
            )

        def values(extinction: Extinction | None) -> tuple[Fraction | None, str | None]:
            return (extinction.change, ", ".join(extinction.variables)) if extinction else (None, None)

        return Table(
            "first-extinctions",
            "How far a press can change a variable's abundance before the first extinction is predicted.",
            ["Pressed", "Down", "Lost", "Up", "Lost"],
            [[self.notation.label(name), *cells(found.extinctions[name])] for name in columns],
            [
                ("press", "lowered by", "lost when lowered", "raised by", "lost when raised"),
                *((name, *values(down), *values(up)) for name, (down, up) in found.extinctions.items()),
            ],
            prose=[2, 4],
        )

    def _scenario(self, first: Abundances, second: Abundances, place: int) -> Table:
        records = list(zip(first.variables, first.before, first.after, second.after, strict=True))
        rows = [
            [
                self.notation.label(name),
                *(figure(v) if v > 0 else say("{} ({})", bold("extinct"), figure(v)) for v in values),
            ]
            for name, *values in records
        ]
        caption = sentences(
            f"Abundances under {first.name}, with its sizes read as each kind of press.",
            bold("A column with an extinction is void.") if first.void or second.void else "",
        )
        heads = ["Variable", "Before", "Per capita press", "Population press"]
        return Table(f"abundances-{place}", caption, heads, rows, [list(map(str.lower, heads)), *records])


def stable_at_the_strengths(findings: Findings) -> Iterator[Answer]:
    if is_quantified(findings.model):
        problem = findings.why_no_numbers
        yield Answer(
            AT_THE_STRENGTHS, [f"{capitalised(str(problem))}." if problem else "The system is stable."]
        )


def why_no_numbers(findings: Findings) -> Iterator[str]:
    if findings.why_no_numbers and (
        findings.options.sections_chosen or any(k.strength for k in findings.model.links)
    ):
        yield f"Net effects in numbers and their sensitivity are left out: {findings.why_no_numbers}."


def _cell(value: Entry) -> Cell:
    return Cell(figure(value), sign=signum(value or 0), shade=TINT * bool(value))


def _self_effects(changes: Sequence[SelfEffects]) -> Table:
    rows, records = [], list[Sequence[Any]]([("factor", "problem", "reversed", "become 0", "leave 0")])
    for change in changes:
        counts = [len(each) for each in (change.switched, change.vanished, change.appeared)]
        named = listing([f"{phrase(to)} on {phrase(of)}" for of, to in change.switched], _MOST_NAMED + 1)
        outcome = "{} reversed, {} become 0, {} leave 0".format(*counts) + f". Reversed: {named}" * bool(
            named
        )
        rows.append(
            [
                say("times {}", figure(change.factor)) if change.factor else "removed",
                change.problem or outcome,
            ]
        )
        records.append((change.factor, change.problem, *([None] * 3 if change.problem else counts)))
    caption = "The net effects when every self-effect is changed, and the other direct effects are not."
    return Table("self-effects", caption, ["Self-effects", "Net effects"], rows, records, prose=[1])


def _paths(carriers: Sequence[Carriers]) -> Table:
    rows, records = (
        list[list[str | Cell]](),
        list[Sequence[Any]]([("press", "response", "net effect", "path", "effect")]),
    )
    for entry in carriers:
        of, to = entry.response.of, entry.response.to
        parts = [(path.path, effect) for path, effect in entry.paths] + [((), entry.rest)] * bool(entry.rest)
        for k, (path, effect) in enumerate(parts):
            lead: list[str | Cell] = ["", ""] if k else [f"{phrase(to)} on {phrase(of)}", _cell(entry.effect)]
            rows.append(
                [*lead, route(path) if len(path) > 1 else "itself" if path else "all others", _cell(effect)]
            )
            records.append((to, of, entry.effect, " → ".join(path) or "all others", effect))
    caption = say(
        "The paths that carry net effects whose cycles have both signs. A path adds the value of its complementary "
        "feedback cycles over {}, and the largest come first."
        + f" Where paths are many, only the {PATHS_TRIED} shortest were ranked."
        * (not all(e.complete for e in carriers)),
        row(span("function", "det"), bracketed(letter("-J"))),
    )
    return Table("carrying-paths", caption, ["Effect of", "Net", "Path", "Adds"], rows, records, prose=[2])


SECTION = NetEffectsSection
