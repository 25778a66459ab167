"""The table of signs, and the answers that the first page takes from it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

from loopanalysis.analysis.core.provisos import that_agree
from loopanalysis.analysis.core.table import Table as Values
from loopanalysis.analysis.deciding.grades import LEAST_DRAWS, LIKELY_SHARE, STAR_KEY, Grade
from loopanalysis.analysis.deciding.signs import Signs
from loopanalysis.reporting.common import methods
from loopanalysis.reporting.common.cells import Json, grade_cell
from loopanalysis.reporting.common.details import SignDetails
from loopanalysis.reporting.common.questions import asked_answers, grouped
from loopanalysis.reporting.document import Answer, Block, Cell, Matrix, Paragraph, sentences
from loopanalysis.reporting.findings import Findings
from loopanalysis.reporting.section import Section
from loopanalysis.wording import listing, plural

_MOST_COLUMNS = 12  # in a table; more make a map
_MOST_ON_SCREEN = 8
_EXAMPLES = 3
_FIELDS = {
    "verdicts": "verdict",
    "likely": "likely",
    "grades": "name",
    "rising": "rising",
    "falling": "falling",
    "needs_uncertain_links": "needs_uncertain_links",
}
SAFE, OPEN = "Which predictions are safe?", "Which are open?"


class SignsSection(Section):
    title = "Signs"

    def blocks(self) -> Iterator[Block]:
        signs = self.findings.signs
        if signs.withheld:
            yield Paragraph(sentences("No response is given a sign.", self.findings.void or signs.withheld))
            return
        yield Paragraph(
            "A press is a sustained rise in the growth rate of one variable; a fall reverses every sign. Read its "
            "effects down the variable's column in the table of signs, which follows."
        )
        rows = [
            (*one, *several) for one, several in zip(signs.grades.values, signs.scenarios.values, strict=True)
        ]
        as_map, cells = len(rows[0]) > _MOST_COLUMNS, [cell for row in rows for cell in row]
        caption = sentences(
            "The sign of each row's response to a press on each column.",
            f"Dark: proved for {signs.proved_for}.",
            f"Light: likely, with that sign in {LIKELY_SHARE:.0%} or more of {signs.drawn_from}."
            * (signs.draws >= LEAST_DRAWS),
            "A question mark: open. A dot: no change.",
            STAR_KEY * any(cell.needs_uncertain_links for cell in cells),
            "The proofs do not use the observations." * bool(self.model.observations),
            f"A number is how often it rises, as a percentage of {signs.drawn_from}."
            * (bool(signs.draws) and not as_map and not all(cell.proved for cell in cells)),
        )
        yield Matrix(
            "signs",
            caption,
            self.notation.labels(signs.grades.rows),
            [*self.notation.labels(signs.grades.columns), *signs.scenarios.columns],
            lambda i, j: grade_cell(rows[i][j]),
            signs.records(),
            as_map,
            detail=SignDetails(self.findings),
        )

    def json(self) -> Json:
        def tables(grades: Values[Grade]) -> Json:
            return {"rows": grades.rows, "columns": grades.columns} | {
                key: [[getattr(cell, name) for cell in row] for row in grades.values]
                for key, name in _FIELDS.items()
            }

        signs = self.findings.signs
        return tables(signs.grades) | {
            "scenarios": tables(signs.scenarios),
            "draws": signs.draws,
            "withheld": signs.withheld,
        }

    def answers(self) -> Iterator[Answer]:
        yield from asked_answers(self.findings)
        yield from scenario_answers(self.findings)
        yield from prediction_answers(self.findings)

    def screen(self) -> Iterator[Block]:
        return signs_on_screen(self.findings)

    def methods(self) -> Iterator[str]:
        yield from methods.grading(self.findings)
        yield from methods.drawing(self.findings)


def signs_on_screen(findings: Findings) -> Iterator[Block]:
    if not findings.void and len(findings.model.nodes) <= _MOST_ON_SCREEN and not findings.signs.withheld:
        grades, labels = findings.signs.grades, findings.notation.labels
        yield Matrix(
            "signs",
            findings.signs.key,
            labels(grades.rows),
            labels(grades.columns),
            lambda i, j: Cell(grades.values[i][j].symbol),
            corner="Response, to a press on:",
        )


def prediction_answers(findings: Findings) -> Iterator[Answer]:
    if findings.void:
        return
    if (signs := findings.signs).withheld:
        yield Answer(SAFE, [sentences("None.", signs.withheld)], rank=2)
        return
    grades = signs.grades
    cells = [
        (of, to, grades.values[i][j])
        for j, to in enumerate(grades.columns)
        for i, of in enumerate(grades.rows)
    ]
    yield Answer(SAFE, list(_safe(signs, cells)), rank=2)
    verdicts = Counter(cell.verdict for *_, cell in cells if cell.name == "open")
    yield Answer(OPEN, list(_open(findings, verdicts)), rank=2)


def _safe(signs: Signs, cells: Sequence[tuple[str, str, Grade]]) -> Iterator[str]:
    counts = signs.counts
    needing = sum(cell.needs_uncertain_links and cell.sign != 0 for _, _, cell in cells)
    yield (
        f"Of {plural(len(cells), 'response')}, the sign of {counts['increases'] + counts['decreases']:,} is proved "
        f"for {signs.proved_for}{f' ({needing:,} of them with the uncertain links present)' * bool(needing)}. "
        f"Exactly zero: {counts['no change']:,}."
    )
    if likely := counts["likely up"] + counts["likely down"]:
        yield f"Likely, with one sign in {LIKELY_SHARE:.0%} or more of {signs.drawn_from}: {likely:,} more."
    for label, proved in (("Proved", True), ("Likely", False)):
        between = [
            f"a press on {to} {'raises' if cell.sign > 0 else 'lowers'} {of}"
            for of, to, cell in cells
            if cell.sign and cell.proved == proved and of != to and not cell.needs_uncertain_links
        ]
        if between:
            yield f"{label}{', for example' * (len(between) > _EXAMPLES)}: {'; '.join(between[:_EXAMPLES])}."
            break


def _open(findings: Findings, verdicts: Counter[str]) -> Iterator[str]:
    signs, observations = findings.signs, findings.model.observations
    others = sum(cell.name == "open" for row in signs.scenarios.values for cell in row)
    if not verdicts:
        said = "None, under single presses." if others else "None."
    elif not verdicts["undecided"]:
        said = f"{plural(verdicts['either'], 'response')}, for which stable systems give either outcome."
    else:
        said = (
            f"{plural(verdicts.total(), 'response')}. For {verdicts['either']:,}, stable systems give either outcome. "
            f"For {verdicts['undecided']:,}, neither a proof nor both outcomes were found."
        )
    yield said + f" Under the scenarios: {others:,}{' more' * bool(verdicts)}." * bool(others)
    if (verdicts or others) and signs.draws < LEAST_DRAWS:
        agreeing = that_agree(findings.model)
        zero = findings.drawn and any(not sign for seen in observations for _, sign in seen.signs)
        yield (
            f"No sign is called likely, since that takes {LEAST_DRAWS} stable draws{agreeing}, and there are "
            f"{signs.draws}.{' A draw agrees with an observed 0 only if its response is exactly 0.' * zero}"
        )


def scenario_answers(findings: Findings) -> Iterator[Answer]:
    if findings.void or findings.asked or not findings.model.scenarios or findings.signs.withheld:
        return
    table = findings.signs.scenarios
    for name, cells in list(zip(table.columns, zip(*table.values, strict=True), strict=True))[:_EXAMPLES]:
        yield Answer(f"Under {name}:", list(grouped(findings, table.rows, cells)), rank=0)
    if len(table.columns) > _EXAMPLES:
        yield Answer(
            "And the other scenarios?", [f"See the tables for {listing(table.columns[_EXAMPLES:])}."], rank=0
        )


SECTION = SignsSection
