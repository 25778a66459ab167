"""How a line of model text points to a link: `a[target, source]`, or the link's own symbol."""

from __future__ import annotations

import re
from collections.abc import Sequence

from loopanalysis.errors import ModelError, QueryError
from loopanalysis.model import Link, Model, link_by_symbol
from loopanalysis.syntax.messages import Notices
from loopanalysis.syntax.names import read_label
from loopanalysis.syntax.phrases import Phrase

SUBSCRIPTED = r"a\s*+\[[^\[\]]*+\]"

_BRACKETS_OR_COMMA = re.compile(r"\[[^\[\]]*+\]|,")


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
