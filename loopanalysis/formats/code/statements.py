"""Cuts a script into statements, calls and lists, which is all the grammar that these languages need here."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass

from loopanalysis.syntax.phrases import PLAIN_DASHES

# After a value, an apostrophe is MATLAB's transpose.
_STRING = r"""(?:"(?:[^"\\\n]|\\.)*+"|(?<![\w\])}.'])'(?:[^'\\\n]|\\.)*+')"""
# Mathematica's // Transpose is no comment. MATLAB skips what follows its three dots.
_COMMENT = r"^ *+%\{ *+$(?s:.*?)(?:^ *+%\} *+$|\Z)|(?:#|%|^ *//).*|\(\*(?s:.*?)(?:\*\)|\Z)|\.\.\. *+(?:%|[^\W\d]).*+\n?"
_LAYOUT = r"// *(?:MatrixForm|TableForm|N)\b|\.\.\.[ ]*+\n|^(?:>>>|>>|>|In ?\[\d+\]:=?) "
# Only in R are %*% and %<>% operators, and only there does -> assign.
_IS_R = re.compile(r"^[^%#\n]*?\b(?:matrix|[rc]bind|structure|digraph) *+\((?!\s*+\[)", re.MULTILINE)
_HIDDEN = {
    in_r: re.compile(f"({_STRING})|({operator})|{_COMMENT}|{_LAYOUT}", re.MULTILINE)
    for in_r, operator in ((True, r"(?<!^)%%|%[^%\s]++%"), (False, r"%[*>]%"))
}
_ASSIGNS = r"<<?-|%<>%|(?<![=!<>~]):?=(?!=)"
_CALL = re.compile(r"([A-Za-z][\w.:]*+)\s*+(?=[(\[])")
_KEY = re.compile(r"([A-Za-z.][\w.]*+)\s*+=")


@dataclass(frozen=True)
class Code:
    """A piece of a script. In its `shape`, of the same length, strings and comments are blanked."""

    text: str
    shape: str
    line: int

    def __getitem__(self, part: slice) -> Code:
        return Code(self.text[part], self.shape[part], self.line + self.text.count("\n", 0, part.start or 0))

    def strip(self) -> Code:
        return self[len(self.shape) - len(self.shape.lstrip()) : len(self.shape.rstrip())]

    def split(self, separator: str) -> list[Code]:
        """The pieces between the matches of a pattern outside all brackets. Blank ones are kept."""
        pieces, start, depth, line = [], 0, 0, self.line
        for found in re.finditer(rf"([(\[{{])|([)\]}}])|{separator}", self.shape):
            depth = max(0, depth + bool(found[1]) - bool(found[2]))
            if not (depth or found[2]):
                part = slice(start, found.start())
                pieces.append(Code(self.text[part], self.shape[part], line).strip())
                line += self.text.count("\n", start, found.end())
                start = found.end()
        return [*pieces, Code(self.text[start:], self.shape[start:], line).strip()]

    def items(self, separator: str = ",") -> list[Code]:
        return [piece for piece in self.split(separator) if piece.shape]

    @property
    def inside(self) -> Code | None:
        """What one pair of brackets holds, if this is such a pair and nothing more."""
        if self.shape[:1] + self.shape[-1:] not in ("()", "[]", "{}"):
            return None
        depth = 0
        for bracket in re.finditer(r"([(\[{])|[)\]}]", self.shape):
            depth += 1 if bracket[1] else -1
            if not depth:
                return self[1:-1].strip() if bracket.end() == len(self.shape) else None
        return None

    @property
    def string(self) -> str | None:
        return re.sub(r"\\(['\"\\])", r"\1", self.text[1:-1]) if re.fullmatch('"_*"', self.shape) else None

    @property
    def call(self) -> Call | None:
        name = _CALL.match(self.shape)
        if not name or not (inside := self[name.end() :].inside):
            return None
        call = Call(re.sub(r"^(?:\w+::|(?:np|numpy|sp|sympy)\.)", "", name[1]), [], [])
        for item in inside.items():
            key = _KEY.match(item.shape)
            call.keys.append(key[1] if key else "")
            call.values.append(item[key.end() :].strip() if key else item)
        return call


@dataclass(frozen=True)
class Call:
    """A function's name and its arguments. One without a key has an empty one."""

    name: str
    keys: list[str]
    values: list[Code]


@dataclass(frozen=True)
class Statement:
    targets: list[Code]
    value: Code
    whole: Code


def statements(text: str) -> Iterator[Statement]:
    def blank(found: re.Match[str]) -> str:
        return f'"{"_" * (len(found[0]) - 2)}"' if found[1] else found[2] or " " * len(found[0])

    in_r = bool(_IS_R.search(text))
    shape = _HIDDEN[in_r].sub(blank, text).translate(PLAIN_DASHES)
    # A statement goes on after an operator, as R's do.
    shape = re.sub(r"(?:<-|->|[=*%]|\|>)\s++", lambda found: found[0].replace("\n", " "), shape)
    for whole in Code(text, shape, 1).items("[;\n]"):
        start, *later = whole.split("->>?") if in_r else [whole]
        *targets, value = start.split(_ASSIGNS)
        yield Statement(targets + later, value, whole)


def comments(text: str) -> list[str]:
    hidden = _HIDDEN[bool(_IS_R.search(text))].finditer(text)
    return [line for found in hidden if not (found[1] or found[2]) for line in found[0].split("\n")]
