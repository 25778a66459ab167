"""Text as HTML. A bare string is always escaped."""

from __future__ import annotations

from html import escape

from loopanalysis.reporting.common.maths import MATHS
from loopanalysis.reporting.writers.html.mathml import mathml, minus
from loopanalysis.wording import Span

_TAGS = {"bold": "b", "italic": "i", "code": "code", "footnote": "sup"}


def html(text: str) -> str:
    if not isinstance(text, Span):
        return escape(text)
    match text.kind, text.parts:
        # A table has thousands of plain numbers, and they need no MathML.
        case "number", [digits]:
            return escape(minus(digits))
        case "strong", [Span(kind="number") as number]:
            return f"<b>{html(number)}</b>"
        case "text", parts:
            return "".join(map(html, parts))
        case "display", [formula]:
            return f'<span class="display">{mathml(formula)}</span>'
        case "label", [number, name]:
            return f"{number}&nbsp;{_isolated(name)}" if name else number
        case "route", names:
            return "&nbsp;→ ".join(map(_isolated, names))
    if text.kind in MATHS:
        return mathml(text)
    return f"<{_TAGS[text.kind]}>{''.join(map(html, text.parts))}</{_TAGS[text.kind]}>"


def _isolated(name: str) -> str:
    """Names in a script that runs leftwards would otherwise change places across an arrow."""
    return html(name) if name.isascii() else f"<bdi>{html(name)}</bdi>"
