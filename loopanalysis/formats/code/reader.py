"""Finds the one model in a script, with its names, and refuses a script that goes on to change it."""

from __future__ import annotations

import re
from collections.abc import Sequence

from loopanalysis.errors import ModelError
from loopanalysis.formats.code.literals import (
    Known,
    Matrix,
    dimnames_in,
    matrix_in,
    names_in,
    not_run,
    vector,
)
from loopanalysis.formats.code.statements import Call, Code, Statement, comments, statements
from loopanalysis.formats.common.builder import ModelBuilder
from loopanalysis.formats.common.interface import Source
from loopanalysis.formats.common.matrices import NO_ORIENTATION
from loopanalysis.formats.common.orientation import said_orientation
from loopanalysis.model import Model
from loopanalysis.syntax.links import parse_links
from loopanalysis.syntax.messages import at_line, excerpt
from loopanalysis.syntax.names import checked_name

MAX_SCRIPT = 5_000_000

_MAY_BE_CODE = re.compile(r"[\[{]|\w\(")
# An assignment of a call or of a list, or a matrix with something done to it.
_SURELY_CODE = re.compile(
    r"[A-Za-z][\w.]* *(?:<-|=) *-? *(?:[a-z][\w.:]*\(|\w*\[|\{)|-?(?:[a-z][\w.]*\()*(?:\[\[|\{\{|c\()"
)
_PREAMBLE = re.compile(r"(?:library|require)\(.*|import .*|from .* import .*|clear\b.*|clc")
_NAMES = re.compile(r"|.*(?:name|label|species|node|var|taxa).*", re.IGNORECASE)
_PART_OF = re.compile(r"([\w.]+) *\[")
_ONE_ROW = re.compile(r"\[[-+0-9., ]++\]")
_CHANGES = "it changes the model, so write the change into the model itself, and delete this statement"
_EXPORT = 'write the matrix out in numbers, or save it as CSV, as R does with write.csv(A, "model.csv")'


def read_code(source: Source) -> Model | None:
    if len(source.text) > MAX_SCRIPT or not _MAY_BE_CODE.search(source.text):
        return None
    script, known = list(statements(source.text)), dict[str, Code]()
    found: list[tuple[int, Matrix | Call, Known]] = []
    for index, each in enumerate(script):
        if model := _arrows_in(each.value) or matrix_in(each.value, known):
            if found:
                raise ModelError("a second model starts here; keep one in each file", line=each.whole.line)
            found.append((index, model, dict(known)))
        known |= {target.shape: each.value for target in each.targets}
    if not found:
        return None
    index, model, before = found[0]
    reader = _Script(script, index, source.builder)
    if isinstance(model, Matrix):
        names = reader.names(model, before)
        for name in names:
            source.builder.declare(checked_name(name), model.rows[0].line)
        if model.remark:
            source.builder.notices.add(model.remark)
        way = said_orientation(comments(source.text), source.orientation, source.builder.notices)
        source.builder.add_matrix(model.rows, way)
    else:
        reader.add_arrows(model, before)
        if source.orientation:
            source.builder.notices.add(NO_ORIENTATION)
    reader.check_rest()
    return source.builder.build()


def refuse_code(source: Source) -> None:
    """Say that a script is one, where no reader has made sense of it. Advice on names would mislead."""
    for each in statements(source.text) if len(source.text) <= MAX_SCRIPT else ():
        if "..." in each.value.text and _ONE_ROW.fullmatch(each.value.shape):
            raise ModelError(
                "the matrix is all one row, since ... joins its lines; end each row with a semicolon",
                line=each.whole.line,
            ) from None
        if _SURELY_CODE.match(each.whole.shape):
            raise not_run(each.whole, _EXPORT) from None


def _arrows_in(value: Code) -> Call | None:
    call = value.call
    inner = call.values[0].call if call and call.name == "enforce.limitation" and call.values else call
    return call if inner and inner.name == "parse.digraph" and inner.values else None


class _Script:
    """The statements around the model. Each is used, or is harmless, or is told of."""

    def __init__(self, script: Sequence[Statement], index: int, builder: ModelBuilder) -> None:
        self.builder, self.own = builder, script[index]
        self.before, self.after = list(script[:index]), list(script[index + 1 :])
        self.called = "|".join(re.escape(target.shape) for target in self.own.targets) or "(?!)"
        self.used = [self.own]

    def names(self, matrix: Matrix, before: Known) -> list[str]:
        sides, known = list(matrix.names), dict(before)
        for each in self.after:
            setters = [
                re.fullmatch(rf"(row|col|dim)\.?names\((?:{self.called})\)", t.shape) for t in each.targets
            ]
            if setters and all(setters):
                self.used.append(each)
                if any(setter and setter[1] == "dim" for setter in setters):
                    sides += dimnames_in(each.value, known)
                elif names := names_in(each.value, known):
                    sides.append(names)
                elif not re.fullmatch(rf"(?:row|col)\.?names\((?:{self.called})\)", each.value.shape):
                    raise not_run(each.value, 'write the names out, as in c("Hare", "Lynx")')
            known |= {target.shape: each.value for target in each.targets}
        if any(side != sides[0] for side in sides):
            raise ModelError(
                "the rows and the columns have different names; give both the same ones, in the same order",
                line=self.own.whole.line,
            )
        return sides[0] if sides else self._loose_names(len(matrix.rows))

    def _loose_names(self, size: int) -> list[str]:
        """Python, MATLAB and Mathematica keep names in a list of their own."""
        lists = [
            (each, names)
            for each in self.before + self.after
            if len(names := names_in(each.value, {}) or []) == size
            and _NAMES.fullmatch(each.targets[0].shape if each.targets else "")
        ]
        if len(lists) != 1:
            return []
        self.used.append(lists[0][0])
        self.builder.notices.add("the list on this line was read as the names", lists[0][0].whole.line)
        return lists[0][1]

    def add_arrows(self, call: Call, known: Known) -> None:
        limits = [each for each in self.after if self._limits(each)]
        if limits or call.name == "enforce.limitation":
            self.used += limits
            self.builder.limit_all()
            self.builder.notices.add("enforce.limitation was read as self-limit: all")
        call = (call.values[0].call if call.name == "enforce.limitation" else None) or call
        lines, *labels = call.values[::-1] if call.keys[0] == "labels" else call.values
        for name in (names_in(labels[0], known) if labels else None) or ():
            self.builder.declare(checked_name(name), labels[0].line)
        for item in vector(lines, known) or [lines]:
            if item.string is None:
                raise not_run(
                    item, "write each link out in quotes, or put the links in a file, one on each line"
                )
            with at_line(item.line):
                for names, links in parse_links(item.string, self.builder.notices):
                    self.builder.add_links(links, item.line, order=names)

    def _limits(self, each: Statement) -> bool:
        return bool(
            each.targets and re.fullmatch(rf"enforce\.limitation\((?:{self.called})\)", each.value.shape)
        )

    def check_rest(self) -> None:
        used = set(map(id, self.used))
        words = {word for each in self.used for word in re.findall(r"[\w.]+", each.value.shape)}
        # The vectors that the model is made of can be changed, too.
        for each in self.before:
            if any((part := _PART_OF.match(target.shape)) and part[1] in words for target in each.targets):
                raise not_run(each.whole, _CHANGES)
        for each in self.after:
            if id(each) not in used and self._check_change(each):
                used.add(id(each))
        skipped = [
            each.whole
            for each in self.before + self.after
            if id(each) not in used
            and not _PREAMBLE.fullmatch(each.whole.shape)
            and not any(target.shape in words for target in each.targets)
        ]
        if skipped:
            start = excerpt(" ".join(skipped[0].text[:200].split()))
            self.builder.notices.add(
                f"other code was skipped, starting with {start}", *(each.line for each in skipped)
            )

    def _check_change(self, each: Statement) -> bool:
        """Refuse a statement that changes the model, and tell of one that may. True if it was told of."""
        name, whole = rf"(?<![\w.$])(?:{self.called})(?!\w)", each.whole
        # NumPy also changes an array through its methods, and through fill_diagonal.
        in_place = (
            rf"(?:\w+\.)?fill_diagonal\(|{name}\.(?:fill|put|itemset|sort|reverse)\(|del +{name}\["
            rf"|assign\( *['\"]{name}['\"]|%[^%\s]+%|\|>"
        )
        if re.match(in_place, whole.text) or any(re.search(name, target.shape) for target in each.targets):
            raise not_run(whole, _CHANGES)
        # Inside a block or a call, the name may be another variable's.
        nested = rf"{name}(?:\[[^;\n]{{0,80}}\]|\))? *(?:<<?-|%<>%|[-+*/]?=(?!=))|(?:->>?|\bout *=) *{name}"
        derived = (
            rf"(?:\bt|aperm|[Tt]ranspose)[(\[] *{name}"
            rf"|{name}(?:\.?'|\.T\b|\.transpose| *(?:%>%|\|>|//) *(?:t|Transpose)\b)"
            rf"|(?:^|[(=]|<-) *- *(?:1 *\* *)?{name}|{name} *\* *-"
        )
        if not re.search(f"{nested}|{derived}", whole.shape):
            return False
        self.builder.notices.add(
            f"{excerpt(' '.join(whole.text[:200].split()))} may transpose or change the matrix, and was not "
            "followed; if its result is the model, write that out in place of the matrix",
            whole.line,
        )
        return True
