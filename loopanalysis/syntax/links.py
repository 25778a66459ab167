"""A link as an arrow, `Hare *-> Lynx = 1, 0.1`, and a reference to one: `a[target, source]` or its symbol."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import replace

from loopanalysis.errors import ModelError, QueryError
from loopanalysis.model import Link, Model, link_by_symbol
from loopanalysis.syntax.cleaning import clean_text
from loopanalysis.syntax.messages import Notices
from loopanalysis.syntax.names import read_label, read_name, write_name
from loopanalysis.syntax.numbers import read_number
from loopanalysis.syntax.phrases import OPENING, QUOTED, TYPOGRAPHIC_MINUS, Phrase, read_phrase, unquote
from loopanalysis.wording import SIGN_WORDS

_SIGNS = {"<": 1, ">": 1, "←": 1, "→": 1, "*": -1, "•": -1, "o": -1, "|": -1, "⊣": -1, "<>": None}

# The letter o is a head only in an arrow that has a space on each side.
_SPACED = r"(?<=\s)(?:<>|[<*•←o])?-*+(?:<>|[>*•→o])?(?=\s)"
_TIGHT = r"(?:<>|[<*•←])?-*+(?:<>|[>*•→])?"
# A bar is a head only on a line with no other arrow, or in an arrow with a space on each side.
_BARRED = re.compile(r"(?<!-)(?:\|-++\|?|-++\|)|⊣")
_SPACED_BAR = r"(?<=\s)(?:\|-++[>*|]|[<*]-++\|)(?=\s)"
_CANDIDATE = re.compile(rf"↔|{_SPACED_BAR}|(?=[-<*•←→o]){_SPACED}|(?=[-<*•←→]){_TIGHT}")
_PARTS = re.compile(r"(<>|[<*•←o|])?(-*)(<>|[>*•→o|⊣])?")

_SIGN = r"[-+?]|[-+](?:[0-9]+\.?[0-9]*|\.[0-9]+)|(?i:negative|positive)"
_SIGN_AFTER = re.compile(rf"(?: ?: *({_SIGN})|\s\( *({_SIGN}) *\)|\s\[ *({_SIGN}) *\]|(?:, *|\t)([-+]))$")

_MAY_TOUCH_DASH = f"()[]%.+_'’{OPENING}{QUOTED}"
_TRAILING_DECIMAL = re.compile(r"[\s:(]0?\.[0-9]+\)?$")

_DECIMAL_COMMA = re.compile(r"[+-]?[0-9]+,[0-9]+")

# What else may stand beside a name, and what to do about it.
_SEVERAL = (r"[,;]\s*+\S", "could be one name or several; give each link a line of its own")
_COMMENT = (r"(?:^|\s)(?://|/\*|%\s|--\s)", "could hold a comment; start a comment with #")
_SIGNED_ARROWS = "write A -> B for a positive link and A -* B for a negative one"
_LABELLED = (
    f"could hold the label of an arrow, as in Mermaid, which is not read; with one dash, {_SIGNED_ARROWS}"
)
_BEFORE = (
    (r"[\w)\]\x02]\s*+--|\s-\.|\s-[(\[]?(?:[-+]|(?i:neg|pos))", _LABELLED),
    _COMMENT,
    (r"^(?:[-+*•◦·○●>]|[0-9]+[.)]?\t)\s*+\w", "starts with what could be a bullet or a sign; take that out"),
    _SEVERAL,
)
_AFTER = (
    (r"^\|.*\|", _LABELLED),
    _COMMENT,
    (r"[,;]$", "ends with a mark that no link needs; take that out"),
    (
        r"[\s(\[:,;|](?:[-+]++[0-9.]*+|(?i:negative|positive))\s*+[)\]|]?$|^[(\[|]?[-+][)\]|]?\s"
        r"|[(\[:]\s*+(?:[-+]|(?i:negative|positive))",
        f"holds what could be a sign; {_SIGNED_ARROWS}",
    ),
    _SEVERAL,
)

NO_VALUE = "?"
NOT_NUMBERS = {"na", "nan", "inf", "infinity", "null", "none"}

SUBSCRIPTED = r"a\s*+\[[^\[\]]*+\]"

_BRACKETS_OR_COMMA = re.compile(r"\[[^\[\]]*+\]|,")


def has_arrow(phrase: Phrase) -> bool:
    return bool(_arrows(phrase))


def parse_links(text: str, notices: Notices) -> list[tuple[tuple[str, str], list[Link]]]:
    """Read text that holds nothing but arrows, one on each line, as `read_link_line` does."""
    lines = clean_text(text, notices).split("\n") if text.strip() else []
    phrases = [phrase for phrase in map(read_phrase, lines) if phrase]
    for phrase in phrases or [Phrase("", "")]:
        if not has_arrow(phrase):
            raise ModelError(f"{phrase} is not a link; write one as A -> B, A -* B or A *-> B")
    return [read_link_line(phrase, None, notices) for phrase in phrases]


def read_link_line(phrase: Phrase, line: int | None, notices: Notices) -> tuple[tuple[str, str], list[Link]]:
    """The two names on a line that has an arrow, and the link of each head, both from left to right."""
    body, values = phrase.partition("=")
    arrow = _only_arrow(body)
    left_head, dashes, right_head = _parts(arrow[0])
    left, right = body[: arrow.start()], body[arrow.end() :]
    if not left.strip() or not right.strip():
        raise ModelError("an arrow needs a name on each side, as in Hare *-> Lynx")
    if after := _SIGN_AFTER.search(right.shape):
        right = right[: after.start()] if right.shape[: after.start()].strip(" ,") else right
        after = after if len(right.shape) == after.start() else None
    first, second = _read_end(left.strip(), _BEFORE), _read_end(right.strip(), _AFTER)
    if not left_head:
        _check_bare_end(left.shape[::-1], first, right.shape[0].isspace(), line, notices)
    if not right_head:
        _check_bare_end(right.shape, second, left.shape[-1].isspace(), line, notices)
    if body[arrow.start() : arrow.end()].typographic:
        notices.add(
            "a typographic dash in an arrow was counted as one dash; "
            "for an uncertain link, type two plain ones (--)",
            line,
        )
    if _TRAILING_DECIMAL.search(right.shape):
        notices.add(f"the number in {second!r} was read as part of the name; a strength follows an =", line)
    paired = bool(left_head and right_head) and first != second
    links = [
        Link(source, target, _SIGNS[head], uncertain=len(dashes) > 1, paired=paired)
        for head, source, target in ((left_head, second, first), (right_head, first, second))
        if head
    ]
    if after:
        links = [_with_sign(links, next(filter(None, after.groups())))]
        notices.add("the sign after the second name was read as that of the link", line)
    if values and values.typographic:
        notices.add(TYPOGRAPHIC_MINUS, line)
    if values and len(links) == 2 and _DECIMAL_COMMA.fullmatch(values.shape):
        notices.add(
            f"{values} was read as two strengths, one for each head; a decimal number needs a point", line
        )
    return (first, second), links if values is None else _with_values(links, values)


def _read_end(phrase: Phrase, advice: Sequence[tuple[str, str]]) -> str:
    """A name at one end of an arrow. Where the line holds more than a link, quotes would only hide that."""
    try:
        return read_name(phrase)
    except ModelError as error:
        for pattern, better in advice:
            if re.search(pattern, phrase.shape):
                raise ModelError(
                    f"{phrase} {better}. A name that is really spelled so needs double quotes"
                ) from None
        raise error


def _with_sign(links: list[Link], written: str) -> Link:
    """The link of a plain arrow, with the sign that follows it, as in A -> B (-)."""
    sign = {"+": 1, "p": 1, "-": -1, "n": -1}.get(written[0].lower())
    if len(links) > 1 or links[0].sign not in (1, sign):
        raise ModelError(
            f"the heads give the signs of this arrow, so the {written} after it is one too many; "
            f"{_SIGNED_ARROWS}"
        )
    size = read_number(written[1:])
    if size == 0:
        raise ModelError(f"{links[0]} has the strength 0; where there is no effect, leave the line out")
    return replace(links[0], sign=sign, strength=None if size == 1 else size)


def _parts(arrow: str) -> tuple[str, str, str]:
    """The left head, the dashes and the right head."""
    found = _PARTS.fullmatch(arrow.replace("↔", "←→"))
    return (found[1] or "", found[2], found[3] or "") if found else ("", "", "")


def _arrows(phrase: Phrase) -> list[re.Match[str]]:
    arrows = [found for found in _CANDIDATE.finditer(phrase.shape) if _is_arrow(found[0])]
    return arrows or list(_BARRED.finditer(phrase.shape))


def _is_arrow(candidate: str) -> bool:
    left, dashes, right = _parts(candidate)
    return bool(dashes and (left or right)) or left == "←" or right in ("→", "⊣")


def _only_arrow(body: Phrase) -> re.Match[str]:
    arrows = _arrows(body)
    if not arrows:
        raise ModelError("there is an = before the arrow; if it is part of a name, put that in double quotes")
    if len(arrows) > 1:
        raise ModelError(
            f"{body} has more than one arrow; give each link a line of its own, "
            "and put any name that holds an arrow in double quotes"
        )
    return arrows[0]


def _check_bare_end(
    outward: str, name: str, other_end_spaced: bool, line: int | None, notices: Notices
) -> None:
    """Make sure that no head was meant at an end without one. `outward` runs away from the dashes."""
    nearest, words = outward[0], outward.split()
    touching = not nearest.isspace()
    lone_o = words[0] == "o" or (touching and words[0] == "O")
    stray = touching and unicodedata.category(nearest)[0] not in "LMN" and nearest not in _MAY_TOUCH_DASH
    if stray or (lone_o and len(words) > 1):
        raise ModelError(
            f"the {words[0][0]!r} in {name!r} could be part of the name or a head of the arrow; "
            "put the name in double quotes, or write a negative head as *, as in A *-> B"
        )
    if nearest in "oO0" and other_end_spaced:
        notices.add(
            f"the {nearest!r} that touches the arrow was read as part of the name {name!r}, not as a head",
            line,
        )


def _with_values(links: list[Link], values: Phrase) -> list[Link]:
    given = values.split(",")
    if len(given) != len(links) or not all(given):
        wanted = (
            "one head, so it takes one value after the =, such as 0.3 (with a decimal point) or beta"
            if len(links) == 1
            else "two heads, so it takes two values after the =, the left head's first, as in = 1, 0.1"
        )
        raise ModelError(f"the arrow has {wanted}")
    return [_with_head_values(link, value) for link, value in zip(links, given, strict=True)]


def _with_head_values(link: Link, values: Phrase) -> Link:
    """One head takes a strength, a symbol, both (beta = 0.3), or neither (?)."""
    if values.shape == NO_VALUE:
        return link
    first, second = values.partition("=")
    if not first or not second:
        return _with_value(link, values)
    named, sized = _with_value(link, first), _with_value(link, second)
    if not named.symbol or not sized.strength:
        raise ModelError(f"{values} is not a symbol and then its strength, as in A -> B = beta = 0.3")
    return replace(sized, symbol=named.symbol)


def _with_value(link: Link, value: Phrase) -> Link:
    if value.quoted:
        return replace(link, symbol=unquote(value.text))
    sign = {"+": 1, "-": -1}.get(value.shape[0])
    if sign and sign != link.sign:
        head = SIGN_WORDS[link.sign]
        raise ModelError(
            f"{link} is {head} by its head, but has the value {value}; "
            "the head gives the sign, so change the head or leave the value's sign out"
        )
    size = value.shape[1:].lstrip() if sign else value.shape
    if re.fullmatch(r"[^\W\d_]\w*", size) and size.casefold() not in NOT_NUMBERS:
        return replace(link, symbol=size)
    strength = None if size.startswith(("+", "-")) else read_number(size)
    if strength is None:
        raise ModelError(f"{value} is neither a number, such as 0.3, nor a symbol, such as beta")
    if not strength:
        raise ModelError(
            f"{link} has the strength 0; where there is no effect, leave the head out. "
            "A decimal number needs a point, as in 0.5"
        )
    return replace(link, strength=strength)


def read_links(phrase: Phrase, model: Model, line: int, notices: Notices) -> list[Link]:
    """The links in a list with commas. Those from inputs and to outputs may be among them."""
    commas = [found.start() for found in _BRACKETS_OR_COMMA.finditer(phrase.shape) if found[0] == ","]
    bounds = zip([-1, *commas], [*commas, len(phrase.text)], strict=True)
    links = []
    for item in filter(None, (phrase[start + 1 : end].strip() for start, end in bounds)):
        if re.fullmatch(SUBSCRIPTED, item.shape):
            links.append(subscripted_link(item, model, line, notices, outside=model.inputs + model.outputs))
        elif link := link_by_symbol(model.all_links, item.text):
            links.append(link)
        else:
            raise ModelError(
                f"{item} is not a link; write one as a[target, source] or by its symbol. "
                "If the line starts with a name, put that in double quotes"
            )
    if not links:
        raise ModelError("the list has no links; write each as a[target, source] or by its symbol")
    return links


def subscripted_link(
    token: Phrase, model: Model, line: int | None, notices: Notices, outside: Sequence[str] = ()
) -> Link:
    """The link `a[target, source]`. Its ends are variables, or the names in `outside`."""
    ends = token[token.shape.index("[") + 1 : -1].split(",")
    if len(ends) != 2:
        raise ModelError(f"{token} needs two variables, as in a[target, source]; quote a name with a comma")
    try:
        target, source = (_end(end, model, line, notices, outside) for end in ends)
        return model.link(source, target)
    except QueryError as error:
        raise ModelError(f"{token} is not a link, written a[target, source]: {error}") from None


def _end(phrase: Phrase, model: Model, line: int | None, notices: Notices, outside: Sequence[str]) -> str:
    label = read_label(phrase)
    if not re.fullmatch("[0-9]+", phrase.shape):
        return label if label in outside else model.name(label)
    name = model.name(int(label))
    if name != label and (label in model.variables or label in outside):
        notices.add(
            f"the {label} in a[...] was read as a position, that of {name!r}; "
            f'for the variable named {label}, write "{label}"',
            line,
        )
    return name


def write_reference(source: str, target: str) -> str:
    return f"a[{write_name(target)}, {write_name(source)}]"
