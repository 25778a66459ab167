"""What was assumed, estimated or left unused, in sentences that every kind of output carries."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from loopanalysis.analysis.core.rounding import TOO_NEAR, is_rounded
from loopanalysis.analysis.net_effects.matrices import net_effects
from loopanalysis.model import Model, link_in_words
from loopanalysis.reporting.findings import Findings
from loopanalysis.reporting.other_findings import misleading_components
from loopanalysis.reporting.sensitivity_findings import too_slow
from loopanalysis.reporting.verdicts import overruling
from loopanalysis.wording import listing, plural


def notes(findings: Findings) -> list[str]:
    model = findings.model
    return [
        *orientation_note(model),
        *_links(findings),
        *_counts(findings),
        *_assumed(findings),
        *_numbers(findings),
        *findings.result(_doubts),
        *model.notices,
    ]


def orientation_note(model: Model) -> Iterator[str]:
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
    free = [name for name in model.variables if name not in limited]
    if free and not findings.void and not model.equations:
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
    if predicted or any(map(findings.has, ("input-output", "reliability", "life-expectancy"))):
        yield from _misleading(findings)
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


def _misleading(findings: Findings) -> Iterator[str]:
    if parts := misleading_components(findings):
        among = "; and among ".join(listing(part.variables, 5) for part in parts[:3])
        yield (
            f"Where all strengths are equal, overall feedback is not negative among {among}"
            f"{f'; and in {len(parts) - 3} more subsystems' * (len(parts) > 3)}. Net values and weights describe "
            "that unstable system, so their signs may be wrong whatever the weight. The table of signs does not "
            "use them."
        )
    if findings.has("predictions"):
        counts = Counter(mark.name for row in findings.result(overruling).adjoint for mark in row if mark)
        if counts:
            yield (
                f"In the adjoint, proofs overrule {plural(counts['overruled'], 'net sign')} and settle "
                f"{plural(counts['settled'], 'response')} whose net is 0. The tables mark each."
            )


def _numbers(findings: Findings) -> Iterator[str]:
    model, options = findings.model, findings.options
    if model.equations and not options.strengths and (findings.has("signs") or findings.has("conditions")):
        yield "Verdicts and simulations let each link vary freely, though the equations tie links together."
    if not (findings.has("sensitivity") or findings.has("net-effects")):
        return
    if findings.why_no_numbers:
        if options.sections_chosen or any(link.strength for link in model.links):
            yield f"Net effects in numbers and their sensitivity are left out: {findings.why_no_numbers}."
    elif too_slow(findings):
        yield "Errors in the strengths take minutes at this size, and are left out. --sections sensitivity gives them."


def _doubts(findings: Findings) -> list[str]:
    model, names = findings.model, findings.model.variables
    used = findings.options.strengths or findings.has("sensitivity") or findings.has("net-effects")
    if not used or not is_rounded(model):
        return []
    if problem := findings.why_no_numbers:
        doubt = "Stability at the given strengths is in doubt, so a simulation at them may rest on the rounding alone."
        return [doubt] if TOO_NEAR in problem and findings.options.strengths else []
    effects = net_effects(model)
    doubtful = [f"{of} to {to}" for of in names for to in names if effects[of, to] is None]
    if not doubtful:
        return []
    return [
        f"The response of {listing(doubtful, 5)} may be exactly 0. Any sign that the rounded strengths give "
        "it, in a simulation or a switch, may come from the rounding alone."
    ]


def _assumed(findings: Findings) -> Iterator[str]:
    model = findings.model
    if any(link.strength for link in model.all_links):
        yield (
            "Verdicts and simulations fix each link that has a strength at that value; counts use the signs alone."
            if findings.options.strengths
            else "The model gives strengths. Counts, verdicts and simulations use its signs alone; see --strengths."
        )
    if texts := list(dict.fromkeys(assumption.text for assumption in model.assumptions)):
        yield f"Verdicts and simulations assume {'; '.join(texts)}. Counts and weights do not."
    if findings.why_no_simulation:
        yield f"Simulations are left out: {findings.why_no_simulation}."
    if model.observations and not any(map(findings.has, ("signs", "simulation", "comparison", "measure"))):
        yield "The observe lines were read, but only simulations use them."
