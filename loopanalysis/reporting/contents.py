"""The chosen sections put together: as a summary, as a document, and as the data of the JSON."""

from __future__ import annotations

import shlex
from collections.abc import Iterator, Mapping
from dataclasses import fields, replace
from functools import cached_property
from importlib import import_module
from itertools import chain, count
from pathlib import Path
from typing import Any

from loopanalysis._version import __version__
from loopanalysis.errors import LoopAnalysisError
from loopanalysis.formats import render
from loopanalysis.model import Link, Model
from loopanalysis.reporting.common.references import Reference
from loopanalysis.reporting.document import (
    Answer,
    Block,
    Document,
    Heading,
    Listing,
    Named,
    Paragraph,
    Summary,
    code,
    italic,
    left_out,
    sentences,
)
from loopanalysis.reporting.findings import Findings
from loopanalysis.reporting.notes import link_notes, notes_of_many, orientation_note, prior_notes
from loopanalysis.reporting.options import Options
from loopanalysis.reporting.section import Section
from loopanalysis.reporting.sections import SECTIONS
from loopanalysis.syntax.phrases import quote
from loopanalysis.wording import plural, say, some_of

SCHEMA = 1
_NOT_REPEATED = ("alternatives", "template_dir", "tables", "label_prefix", "text_width")


class Contents:
    def __init__(self, model: Model, options: Options) -> None:
        self.findings = Findings(model, options)
        self.model, self.options = self.findings.model, options
        self._sections: dict[str, Section] = {
            name: import_module(f"{__package__}.sections.{name.replace('-', '_')}").SECTION(self.findings)
            for name in filter(self.findings.has, options.sections)
        }

    @cached_property
    def notes(self) -> list[str]:
        if self._of_many:
            return list(notes_of_many(self.findings))
        own = (note for section in self._sections.values() for note in section.notes())
        findings, model = self.findings, self.model
        found = [
            *orientation_note(model),
            *findings.clashes,
            *link_notes(model, bool(findings.void)),
            *own,
            *prior_notes(findings),
            *model.notices,
        ]
        return list(dict.fromkeys(found))

    @cached_property
    def summary(self) -> Summary:
        model, answers = self.model, dict[str, Answer]()
        for answer in (answer for section in self._sections.values() for answer in section.answers()):
            first = answers.get(answer.question, answer)
            answers[answer.question] = replace(
                first, sentences=list(dict.fromkeys([*first.sentences, *answer.sentences]))
            )
        doubt = list(orientation_note(model)) if model.orientation_in_doubt else []
        opening = [Answer("Is the matrix the right way round?", doubt)] if doubt else []
        return Summary(
            model,
            *self._titles,
            None if self._of_many else self.findings.warning,
            None if self._of_many else self.findings.void,
            [*opening, *sorted(answers.values(), key=lambda answer: answer.rank)],
            [note for note in self.notes if note not in doubt],
            self._of_many,
        )

    @property
    def _of_many(self) -> bool:
        """Whether no part of the report is about the first model alone."""
        return bool(self.options.alternatives) and set(self._sections) <= {"survey", "comparison"}

    @property
    def _size(self) -> str:
        return f"{plural(len(self.model.variables), 'variable')} and {plural(len(self.model.links), 'link')}"

    @property
    def _titles(self) -> tuple[str, str]:
        model = self.model
        if self._of_many:
            return "Models side by side", f"Loop analysis of {len(self.options.alternatives) + 1} models"
        return model.title or (
            Path(model.file).stem if model.file else "Loop analysis"
        ), f"Loop analysis of {self._size}"

    @property
    def screen(self) -> list[Block]:
        """What the terminal shows after the answers."""
        return next(filter(None, (list(section.screen()) for section in self._sections.values())), [])

    @cached_property
    def _printed(self) -> dict[Section, list[Block]]:
        chosen = self.options.sections_chosen
        shown = (section for name, section in self._sections.items() if chosen or SECTIONS[name].printed)
        return {section: list(section.blocks()) for section in shown if section.applies}

    @property
    def document(self) -> Document:
        blocks: list[Block] = []
        for section, own in self._printed.items():
            blocks += [Heading(section.title), *own]
        if proofs := [block for section in self._printed for block in section.appendix()]:
            blocks += [Heading("Proofs"), *proofs]
        return Document(self.summary, [*blocks, *self._methods(), *self._to_repeat()])

    @cached_property
    def named_blocks(self) -> dict[str, Named]:
        """Each table, inequality and figure, under a name of its own."""
        named: dict[str, Named] = {}
        for section in filter(lambda section: section.applies, self._sections.values()):
            own = [b for b in self._printed.get(section) or section.blocks() if isinstance(b, Named)]
            printed = {block.name for block in own}
            for block in (
                *own,
                *(b for b in section.extras() if isinstance(b, Named) and b.name not in printed),
            ):
                names = chain([block.name], (f"{block.name}-no{k}" for k in count(2)))
                named[next(name for name in names if name not in named)] = block
        return named

    @property
    def data(self) -> dict[str, Any]:
        """Exact integers, and None for what is undefined or could not be counted."""
        model = self.model
        sections = {
            name.replace("-", "_"): self._sections[name].json() if name in self._sections else None
            for name in self.options.sections
            if name != "model"  # its keys stand at the top, whatever is chosen
        }
        return {
            "schema": SCHEMA,
            "version": __version__,
            "title": model.title,
            "warning": self.findings.warning,
            "notes": self.notes,
            "orientation": model.orientation,
            "variables": model.variables,
            "links": [_link(model, link) for link in model.links],
            "inputs": model.inputs,
            "outputs": model.outputs,
            "external_links": [_link(model, link) for link in model.external_links],
            **sections,
        }

    def _described(self) -> Iterator[str]:
        model, program = self.model, f"loopanalysis {__version__}"
        if self._of_many:
            yield f"We described each system as a signed digraph, and analysed its community matrix with {program}."
            return
        system = "the first of the systems" if self.options.alternatives else "the system"
        yield (
            f"We described {system} as a signed digraph of {self._size}, and analysed its community matrix "
            f"with {program}."
        )
        if model.equations:
            yield "We derived the links from the Jacobian of the model's equations."
        limited = sum(link.source == link.target and link.sign == -1 for link in model.links)
        how_many = "All" if limited == len(model.variables) else limited or "None"
        yield f"{how_many} of the variables limited {'itself' if how_many in (1, 'None') else 'themselves'}."
        if texts := list(dict.fromkeys(assumption.text for assumption in model.assumptions)):
            yield f"We assumed that {'; '.join(texts)}."
        if self.options.strengths and any(link.strength for link in model.all_links):
            yield "Verdicts and draws held each link of known strength at that value."

    def _methods(self) -> Iterator[Block]:
        said: list[str | Reference] = [*self._described()]
        said += [item for section in self._printed for item in section.methods()]
        yield Heading("Methods")
        yield Paragraph(
            sentences(italic("A paragraph to adapt."), *dict.fromkeys(s for s in said if isinstance(s, str)))
        )
        if references := sorted({item for item in said if isinstance(item, Reference)}):
            yield Heading("References", 2)
            for opening, source, ending in references:
                yield Paragraph(say("{} {}{}", opening, source and italic(source), ending), "reference")

    def _to_repeat(self) -> Iterator[Block]:
        model = self.findings.given
        try:
            lines = render(model, Path("model.txt"))[0].decode("utf-8-sig").splitlines()
        except LoopAnalysisError:  # a name holds a control code
            lines = []
        file = say(", on the file {}", code(Path(model.file).name)) if model.file else ""
        save = "Save the model below as {}," if lines else "Save the model as {} with --convert,"
        yield Heading("To repeat this report", 2)
        if unprinted := [
            name
            for name in self.options.sections
            if not SECTIONS[name].printed and not self.options.sections_chosen
        ]:
            yield Paragraph(
                left_out(
                    f"the sections {some_of(unprinted)}, and some further tables and plots. --sections, with their "
                    "names or with {}, prints them.",
                    code("all"),
                )
            )
        opening = f"This is loopanalysis {__version__}, with the seed {self.options.seed}{{}}. {save} and run"
        yield Paragraph(say(opening, file, code("model.txt")), "ragged")
        yield Listing([shlex.join(_command(self.options))])
        if lines:
            yield Listing(lines, optional=True)


def _link(model: Model, link: Link) -> dict[str, Any]:
    return {
        "from": link.source,
        "to": link.target,
        "sign": link.sign,
        "uncertain": link.uncertain,
        "symbol": model.symbol_name(link.source, link.target),
        "strength": link.strength,
    }


def _command(options: Options) -> list[str]:
    """The command for the model as it is listed, which needs none of the flags for reading."""
    others = [Path(other.file or f"model-{k}.txt").name for k, other in enumerate(options.alternatives, 2)]
    words, defaults = ["loopreport", "model.txt", *others], Options()
    for field in fields(Options):
        value, flag = getattr(options, field.name), f"--{field.name.replace('_', '-')}"
        if field.name in _NOT_REPEATED or value == getattr(defaults, field.name):
            continue
        if isinstance(value, Mapping):
            value = ", ".join(
                f"{'0+-'[sign]}{quote(str(name))}" if sign else f"{quote(str(name))} = 0"
                for name, sign in value.items()
            )
        if value is True:
            words.append(flag)
        else:
            values = (
                [",".join(value)]
                if field.name == "sections"
                else value
                if isinstance(value, tuple)
                else [value]
            )
            words += [
                word
                for item in map(str, values)
                for word in ([f"{flag}={item}"] if item[:1] == "-" else [flag, item])
            ]
    return words
