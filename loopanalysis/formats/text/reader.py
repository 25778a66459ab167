"""Reads model text, line by line."""

from __future__ import annotations

import copy
import re
from collections import defaultdict
from dataclasses import replace

from loopanalysis.errors import ModelError
from loopanalysis.formats.common.builder import ModelBuilder, Role
from loopanalysis.formats.common.interface import Source
from loopanalysis.formats.common.matrices import (
    NO_ORIENTATION,
    Row,
    bad_entry,
    check_dashes,
    check_size,
    is_entry,
    split_row,
)
from loopanalysis.formats.common.orientation import said_orientation
from loopanalysis.formats.text.equations import EquationLines
from loopanalysis.formats.text.keywords import KeywordLine, keyword_hint, read_keyword_line, read_title
from loopanalysis.formats.text.knowledge import read_observations, read_positions, read_priors, read_scenarios
from loopanalysis.formats.text.strays import Written, check_strays
from loopanalysis.model import Assumption, Link, Model, Orientation
from loopanalysis.model.equations import Equations
from loopanalysis.syntax.assumptions import read_assumptions
from loopanalysis.syntax.links import has_arrow, read_link_line
from loopanalysis.syntax.messages import at_line
from loopanalysis.syntax.names import read_name
from loopanalysis.syntax.phrases import PLAIN_DASHES, TYPOGRAPHIC_MINUS, Phrase, read_phrase

MAX_LINE = 100_000

_ANY_ARROW = re.compile(r"-[>*•|]|[<*•]-|[→←↔]")
_ROLES: dict[str, Role] = {"variables": "variable", "inputs": "input", "outputs": "output"}


def read_model_text(source: Source) -> Model:
    # Text that is refused here goes on to other formats, which need the builder as it was.
    lines, reader = source.text.split("\n"), _Reader(copy.deepcopy(source.builder))
    reader.has_arrows = bool(_ANY_ARROW.search(source.text))
    for line, content in enumerate(lines, 1):
        if content:
            with at_line(line):
                reader.read_line(content, line)
    return reader.finish(source.orientation)


class _Reader:
    """Lines may come in any order, so those that refer to the graph wait until it is whole."""

    def __init__(self, builder: ModelBuilder) -> None:
        self.builder = builder
        self.notices = builder.notices
        self.links: list[tuple[Link, int]] = []
        self.rows: list[Row] = []
        self.waiting: defaultdict[str, list[KeywordLine]] = defaultdict(list)
        self.equation_lines = EquationLines(self.notices)
        self.title_line: int | None = None
        self.matrix_line: int | None = None
        self.all_words: dict[str, int] = {}
        self.bare_names: list[Written] = []
        self.quoted_names: set[str] = set()
        self.typed_rows: list[Row] = []
        self.remarks: list[str] = []
        self.has_arrows = self.understood = False

    def read_line(self, text: str, line: int) -> None:
        if len(text) > MAX_LINE:
            raise ModelError(f"the line is longer than {MAX_LINE:,} characters, which is the limit")
        if (title := read_title(text)) is not None:
            self._title(title, line)
            self.remarks.append(title)
            return
        phrase, column = read_phrase(text), len(text) - len(text.lstrip()) + 1
        if phrase and not self.equation_lines.read(phrase, line, column):
            self._statement(phrase, line)
        self.understood = self.understood or bool(phrase)
        self.remarks.append(text[column - 1 + len(phrase.text) :])

    def _statement(self, phrase: Phrase, line: int) -> None:
        if entry := read_keyword_line(phrase, line):
            self._keyword(entry)
        elif has_arrow(phrase):
            names, links = read_link_line(phrase, line, self.notices)
            self.builder.add_links(links, line, order=names)
            self.links += [(link, line) for link in links]
            for name, first in zip(names, (True, False), strict=True):
                if name.translate(PLAIN_DASHES) in phrase.shape:
                    self.bare_names.append(Written(name, first, line))
                else:
                    self.quoted_names.add(name)
        else:
            self._row(phrase, line)

    def _title(self, title: str, line: int) -> None:
        if self.title_line:
            raise ModelError(f"the model already has a title, on line {self.title_line}")
        self.builder.title, self.title_line = title or None, line

    def _keyword(self, entry: KeywordLine) -> None:
        if entry.keyword == "matrix":
            self._start_matrix(entry)
        elif not entry.body:
            raise ModelError(f"nothing follows the colon; what belongs to '{entry.keyword}' goes on its line")
        elif entry.keyword in _ROLES:
            for item in entry.body.items():
                self.builder.declare(read_name(item), entry.line, _ROLES[entry.keyword])
        elif entry.keyword != "self-limit":
            self.waiting[entry.keyword].append(entry)
        elif entry.body.shape.lower() == "all":
            self.builder.limit_all()
            self.all_words[entry.body.text] = entry.line
        else:
            for item in entry.body.items():
                self.builder.limit(read_name(item), entry.line)

    def _start_matrix(self, entry: KeywordLine) -> None:
        if self.matrix_line:
            raise ModelError(f"a model has one matrix, and one already starts on line {self.matrix_line}")
        if entry.body:
            raise ModelError("the rows of the matrix go on the lines below 'matrix:', one row on each")
        self.matrix_line = entry.line

    def _row(self, phrase: Phrase, line: int) -> None:
        cells = split_row(phrase.shape)
        if not all(map(is_entry, cells)):
            raise self._not_understood(phrase)
        check_size(len(self.rows) + 1, line)
        if phrase.typographic:
            self.notices.add(TYPOGRAPHIC_MINUS, line)
        self.matrix_line = self.matrix_line or line
        self.rows.append(Row(cells, line))
        self.typed_rows.append(Row(split_row(phrase.text), line))

    def _not_understood(self, phrase: Phrase) -> ModelError:
        if hint := keyword_hint(phrase):
            return ModelError(hint)
        if self.matrix_line or re.fullmatch(r"[-+?0-9.,;\s]+", phrase.shape):
            cells = zip(split_row(phrase.text), split_row(phrase.shape), strict=False)
            return bad_entry(next((text for text, shape in cells if not is_entry(shape)), phrase.text))
        if self.equation_lines.first_line:
            advice = "an equation has the form dN/dt = ..., on one line, and values follow 'parameters:'"
        elif re.search(r"\b(?:eats?|preys? on|feeds? on|eaten by)\b", phrase.shape):
            advice = "write who eats whom as Prey *-> Predator"
        elif re.search("-[oO]|[oO]-", phrase.shape):
            advice = "an arrow with an o for its head needs a space on each side, as in A -o B"
        elif "-" in phrase.shape:
            advice = "an arrow needs a head that touches its dash: A -> B is positive, A -* B negative"
        else:
            advice = "write a link as A -> B (positive) or A -* B (negative), and start a comment with #"
        start = "" if self.has_arrows or self.understood else "the file is in no format that is known here: "
        return ModelError(f"{start}{phrase} is not a link, a keyword line or a row of a matrix; {advice}")

    def finish(self, orientation: Orientation | None) -> Model:
        equations = self._add_equations() if self.equation_lines.first_line else None
        if self.matrix_line:
            self._add_matrix(orientation)
        elif not self.links and not self.builder.declared("variable"):
            raise ModelError("the file has no links and no matrix; write a link as A -> B or A -* B")
        elif orientation:
            self.notices.add(NO_ORIENTATION)
        listed = {name for role in _ROLES.values() for name in self.builder.declared(role)}
        # A list of variables admits no other name, and says so itself.
        if not self.builder.declared("variable"):
            check_strays(self.bare_names, listed | self.quoted_names, self.notices)
        model = self.builder.build()
        model = replace(model, equations=equations) if equations else model
        for word, line in self.all_words.items():
            if word in model.variables:
                cause = f"{word!r} could mean every variable or the one of that name; list names in quotes"
                raise ModelError(cause, line=line)
        return self._with_knowledge(model)

    def _add_matrix(self, orientation: Orientation | None) -> None:
        if not self.rows:
            raise ModelError("no rows follow 'matrix:'", line=self.matrix_line)
        self._refuse_arrows(self.matrix_line, "a matrix")
        check_dashes(self.typed_rows, self.notices)
        self.builder.add_matrix(self.rows, said_orientation(self.remarks, orientation, self.notices))

    def _add_equations(self) -> Equations:
        # The algebra is slow to import, and most models do without it.
        from loopanalysis.dynamics.derivation import derive

        listed = self.builder.declared("variable")
        equations = self.equation_lines.finish(listed)
        self._refuse_arrows(self.equation_lines.first_line, "equations")
        if self.matrix_line:
            raise ModelError("give the model as equations or as a matrix, not both", line=self.matrix_line)
        if self.builder.limits:
            raise ModelError(
                "self-limit does not apply to equations; write the self-effect as a term, as in -s*N^2"
            )
        for rate in () if listed else equations.rates:
            self.builder.declare(rate.name, rate.line)
        derivation = derive(equations)
        self.builder.add_links(derivation.links)
        for remark in derivation.remarks:
            self.notices.add(remark)
        return equations

    def _refuse_arrows(self, start: int | None, form: str) -> None:
        """Beside a matrix or equations, arrows only lead from inputs and to outputs."""
        outside = {*self.builder.declared("input"), *self.builder.declared("output")}
        for link, line in self.links:
            if outside.isdisjoint((link.source, link.target)):
                raise ModelError(
                    f"this line is a link, but line {start} starts {form}; "
                    f"give the model as arrows or as {form}, not both",
                    line=line,
                )

    def _with_knowledge(self, model: Model) -> Model:
        """The model with its priors, positions, presses, observations and assumptions."""
        model = read_priors(model, self.waiting, self.notices)
        if self.waiting["position"]:
            model = replace(model, positions=read_positions(self.waiting["position"], model))
        if self.waiting["press"]:
            model = replace(model, scenarios=read_scenarios(self.waiting["press"], model, self.notices))
        observations = read_observations(self.waiting["observe"], model, self.notices)
        assumptions: list[Assumption] = []
        for entry in self.waiting["assume"]:
            with at_line(entry.line):
                assumptions += read_assumptions(entry.body, model, entry.line, self.notices)
        notices = self.notices.sentences()
        return replace(model, observations=observations, assumptions=tuple(assumptions), notices=notices)
