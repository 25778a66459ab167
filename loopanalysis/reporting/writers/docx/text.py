"""Text as Word's paragraphs. A bare string is only ever the text of a run."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby

from loopanalysis.reporting.common.maths import MATHS
from loopanalysis.reporting.writers.docx.lines import lines, width
from loopanalysis.reporting.writers.docx.markup import PLAIN, Look, length, paragraph, run
from loopanalysis.reporting.writers.docx.omml import equation
from loopanalysis.wording import Span

_INDENT = 16.0  # mm, of the later lines of a formula that is set off
_UNBROKEN = str.maketrans("\u2009\u202f", "\xa0\xa0")  # a sign must not leave its number


def paragraphs(text: str, style: str, room: float, keep: bool = False) -> str:
    """One paragraph, `room` millimetres wide, and one more for each line of mathematics that it sets off."""
    found: list[tuple[str, str]] = []
    for set_off, parts in groupby(_flat(text), key=lambda part: _kind(part) == "display"):
        if set_off:
            for formula in (part.parts[0] for part in parts if isinstance(part, Span)):
                for k, line in enumerate(lines(formula, room - _INDENT)):
                    found.append((_set_off(line), "LoopEquationMore" if k else "LoopEquation"))
        elif "".join(words := list(parts)).strip():
            words[0] = words[0] if _kind(words[0]) else words[0].lstrip()
            found.append(("".join(inline(part, room) for part in words), style))
    following = [style for _, style in found[1:]]
    return "".join(
        paragraph(content, own, keep or after == "LoopEquation")
        for (content, own), after in zip(found, [*following, ""], strict=False)
    )


def inline(text: str, room: float, look: Look = PLAIN) -> str:
    if not isinstance(text, Span):
        return run(text, look)
    match text.kind, text.parts:
        # A table has thousands of plain numbers, and they need no equation.
        case "number", [digits]:
            return run(digits.replace("-", "−").translate(_UNBROKEN), look)
        case "strong", [Span(kind="number") as number]:
            return inline(number, room, look._replace(bold=True))
        case "display", [formula]:
            return run(" ") + inline(formula, room, look) + run(" ")
        case "label", [number, name]:
            return run(f"{number}\xa0{name}" if name else number, look)
        case "route", names:
            return run("\xa0→ ", look).join(inline(name, room, look) for name in names)
    if text.kind in MATHS:
        return run(" ").join(equation(line, look.bold) for line in lines(text, room))
    look = {
        "text": look,
        "bold": look._replace(bold=True),
        "italic": look._replace(italic=True),
        "code": look._replace(code=True),
        "footnote": look._replace(rise=1),
    }[text.kind]
    return "".join(inline(part, room, look) for part in text.parts)


def extent(text: str, points: float) -> float:
    """The width of text on one line, in millimetres."""
    if not isinstance(text, Span) or text.kind in ("number", "label", "route"):
        return length(text, points)
    if text.kind in MATHS and not (text.kind == "strong" and _kind(text.parts[0]) == "number"):
        return width(text) + 1
    return sum(extent(part, points) for part in text.parts) * (1.1 if text.kind in ("bold", "strong") else 1)


def _set_off(line: str) -> str:
    return f'<m:oMathPara><m:oMathParaPr><m:jc m:val="left"/></m:oMathParaPr>{equation(line)}</m:oMathPara>'


def _kind(text: str) -> str:
    return text.kind if isinstance(text, Span) else ""


def _flat(text: str) -> Iterator[str]:
    if isinstance(text, Span) and text.kind == "text":
        for part in text.parts:
            yield from _flat(part)
    else:
        yield text
