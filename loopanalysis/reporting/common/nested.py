"""A response of any size, through named net links."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress

from loopanalysis.analysis.core.cycles import sign_text
from loopanalysis.analysis.core.provisos import with_uncertain_links
from loopanalysis.analysis.predictions.nested import Nested, NestedTerm, NetLink
from loopanalysis.analysis.predictions.responses import Response
from loopanalysis.errors import QueryError
from loopanalysis.reporting.common.maths import (
    bracketed,
    number,
    operator,
    product,
    relation,
    row,
    signed_sum,
)
from loopanalysis.reporting.common.notation import Notation, phrase
from loopanalysis.reporting.document import Block, Paragraph, Table, sentences
from loopanalysis.wording import Span, indexed, say, some_of

MOST_PRODUCTS = 400  # that a report prints for one response


def nested_of(entry: Response) -> Nested | None:
    """None for a matrix that has no inverse at any strengths."""
    with suppress(QueryError):
        return entry.nested
    return None


def nested_blocks(notation: Notation, entry: Response, nested: Nested, name: str) -> Iterator[Block]:
    def symbol(item: int | NetLink) -> Span:
        return indexed(item.letter, item.index) if isinstance(item, NetLink) else notation.symbols[item]

    def written(terms: Sequence[NestedTerm]) -> Span:
        def term(each: NestedTerm) -> str:
            above, below = product(map(symbol, each.factors)), product(map(symbol, each.divisors))
            if not below:
                return above
            return row(above or number("1"), operator("/"), bracketed(below) if each.divisors[1:] else below)

        return signed_sum((each.coefficient, term(each)) for each in terms)

    sign, factors = nested.increase
    condition = relation(product(map(symbol, factors)), ">" if sign > 0 else "<", number("0"))
    outcome = (
        say("an increase exactly when {}", condition)
        if factors
        else "an increase"
        if sign > 0
        else "a decrease"
    )
    divisors = some_of(list(map(symbol, nested.divisors)), len(nested.divisors))
    caption = sentences(
        say("The response of {} to {} is {}.", phrase(entry.of), phrase(entry.to), written([nested.term])),
        say("In a stable system it is {}{}.", outcome, with_uncertain_links(notation.model)),
        "Each net link is defined by links and by earlier net links." * bool(nested.net_links),
        "A sign in the last column is that of the net link, in every stable system."
        * any(step.sign for step in nested.net_links),
        divisors and say("The form divides by {}, which may be negative and must not be 0.", divisors),
    )
    if not nested.net_links:
        yield Paragraph(caption)
        return
    steps = [(symbol(step), written(step.terms), step.words, step.sign) for step in nested.net_links]
    yield Table(
        name,
        caption,
        ["", "equals", "which is", "Sign"],
        [
            [label, terms, words, number(sign_text(proved)) if proved else ""]
            for label, terms, words, proved in steps
        ],
        [
            ("symbol", "equals", "meaning", "proved sign"),
            *steps,
            ("response", written([nested.term]), outcome, None),
        ],
        prose=(1, 2),
    )
