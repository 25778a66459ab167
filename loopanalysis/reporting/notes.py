"""What was assumed, estimated or left unused, in sentences that every kind of output carries."""

from __future__ import annotations

from collections.abc import Iterator

from loopanalysis.analysis.wording import listing, plural
from loopanalysis.model import Link, Model
from loopanalysis.reporting.findings import Findings


def link_in_words(link: Link) -> str:
    target = "itself" if link.source == link.target else link.target
    verb = {1: "increases", -1: "decreases", None: "acts on"}[link.sign]
    return f"{link.source} {verb} {target}"


def notes(findings: Findings) -> list[str]:
    model = findings.model
    return [*_orientation(model), *_links(findings), *_counts(findings), *_unused(model), *model.notices]


def _orientation(model: Model) -> Iterator[str]:
    if model.orientation is None:
        return
    cause, effect, other = (
        ("column", "row", "rows") if model.orientation == "columns" else ("row", "column", "columns")
    )
    signs = {(link.source, link.target): link.sign for link in model.links}
    # A link that the other reading would not give lets the reader check this one.
    telling = [link for link in model.links if signs.get((link.target, link.source), 0) != link.sign]
    example = next(iter(telling or model.links), None)
    said = f"The matrix was read with each {cause} acting on each {effect}"
    if example is None:
        yield f"{said}."
    else:
        numbered = "variable " if example.source.isdecimal() else ""
        yield f"{said}: {numbered}{link_in_words(example)}. If that is wrong, use --orientation {other}."


def _links(findings: Findings) -> Iterator[str]:
    model = findings.model
    limited = {link.source for link in model.links if link.source == link.target}
    if (free := [name for name in model.variables if name not in limited]) and not findings.warning:
        yield f"No self-effect is given for {listing(free)}, and none was added. --self-limit adds negative ones."
    if uncertain := [link_in_words(link) for link in model.all_links if link.uncertain]:
        links = plural(len(uncertain), "uncertain link")
        yield f"The symbolic results treat {links} as present: {listing(uncertain, 5)}."
    if unknown := [link_in_words(link) for link in model.all_links if link.sign is None]:
        yield (
            f"The sign of {plural(len(unknown), 'link')} is unknown: {listing(unknown, 5)}. "
            "Every net value and weight that such a link touches is left blank."
        )


def _counts(findings: Findings) -> Iterator[str]:
    predicted = any(map(findings.has, ("predictions", "conditions"))) or (
        findings.has("scenarios") and findings.scenarios
    )
    if predicted and not findings.predictions.exact:
        past = f"counting them exactly is past the budget of {findings.options.budget:g} (--budget raises it)"
        if interval := findings.predictions.absolute_interval:
            widest = max(
                high / low
                for ends in zip(*(t.values for t in interval), strict=True)
                for low, high in zip(*ends, strict=True)
                if low and high
            )
            yield (
                f"The numbers of terms and the weights are estimates: {past}. Their 95% intervals reach "
                f"at most {widest**0.5 - 1:.1%} either way. The adjoint is exact."
            )
        else:
            yield (
                f"The numbers of terms and the weights are left out: {past}, and an estimate would be "
                "too noisy. The adjoint is exact."
            )


def _unused(model: Model) -> Iterator[str]:
    if any(link.strength for link in model.all_links):
        yield "The model gives strengths, but these results use its signs alone."
    if model.assumptions:
        yield "The assume: lines were read, but no result here uses them."
    if model.observations:
        yield "The observe lines were read, but no result here uses them."
