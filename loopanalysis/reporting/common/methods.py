"""Sentences on counts and on draws that several sections need, for their notes and their methods."""

from __future__ import annotations

from collections.abc import Iterator

from loopanalysis.analysis.deciding.grades import LEAST_DRAWS, LIKELY_SHARE
from loopanalysis.analysis.simulation.experiments import chance_of, following_links
from loopanalysis.model import Model
from loopanalysis.model.distribution import DEFAULT_DISTRIBUTION, Distribution
from loopanalysis.reporting.common.references import INDETERMINACY, PREDICTIONS, Reference
from loopanalysis.reporting.document import bold, sentences
from loopanalysis.reporting.findings import Findings
from loopanalysis.wording import listing, plural, say, some_of


def counting(findings: Findings) -> Iterator[str | Reference]:
    yield (
        "We counted the complementary feedback cycles in each response to a sustained press, from the adjoint "
        "of the negative community matrix, and weighted it by their net over their total number "
        "(Dambacher et al. 2002, 2003a)."
    )
    if not findings.predictions.exact:
        how = "estimated by sampling" if findings.predictions.absolute_interval else "too many to count"
        yield f"The totals were {how}."
    yield from uncertain_links(findings.model)
    yield from (INDETERMINACY, PREDICTIONS)


def uncertain_links(model: Model) -> Iterator[str]:
    if any(link.uncertain for link in model.all_links):
        yield "The symbolic results treated every uncertain link as present."


def grading(findings: Findings) -> Iterator[str]:
    if not (table := findings.signs).withheld:
        yield f"We took the sign of a response as settled only if it was proved for {table.proved_for}."
        yield from uncertain_links(findings.model)
        if table.draws >= LEAST_DRAWS:
            yield f"We called it likely if it held in {LIKELY_SHARE:.0%} or more of {table.drawn_from}."


def drawing(findings: Findings) -> Iterator[str]:
    if findings.void or findings.why_no_simulation:
        return
    result = findings.simulation
    if not result.draws:
        yield "We found no stable system to simulate."
    else:
        yield f"We drew random systems until {result.draws:,} {'was' if result.draws == 1 else 'were'} stable."
        if observed := sum(len(seen.signs) for seen in result.model.observations):
            yield f"Of those we kept the {result.kept:,} that agreed with the {plural(observed, 'observed sign')}."
    yield how_drawn(findings.model)


def stable_only(findings: Findings) -> str:
    caution = "This model has none." if findings.void else ""
    if findings.misleading_components:
        caution = (
            "This model is unstable where all strengths are equal, so a net sign may be wrong whatever "
            "its weight."
        )
    return sentences("These results hold for a stable equilibrium.", caution and bold(caution))


def misleading(findings: Findings) -> Iterator[str]:
    if parts := findings.misleading_components:
        among = "; and among ".join(listing(part.variables, 5) for part in parts[:3])
        yield (
            f"Where all strengths are equal, overall feedback is not negative among {among}"
            f"{f'; and in {len(parts) - 3} more subsystems' * (len(parts) > 3)}. Net values and weights describe "
            "that unstable system, so their signs may be wrong whatever the weight. The table of signs does not "
            "use them."
        )


def inexact(findings: Findings) -> Iterator[str]:
    if findings.predictions.exact:
        return
    past = f"counting them exactly is past the budget of {findings.options.budget:g} (--budget raises it)"
    if interval := findings.predictions.absolute_interval:
        pairs = (
            pair
            for ends in zip(*(t.values for t in interval), strict=True)
            for pair in zip(*ends, strict=True)
        )
        widest = max(high / low for low, high in pairs if low and high)
        yield say(
            f"The numbers of terms and the weights are estimates: {past}. Their 95% intervals reach "
            f"at most {widest**0.5 - 1:.1%} either way. The adjoint is exact."
        )
    else:
        yield say(
            f"The numbers of terms and the weights are left out: {past}, and an estimate would be "
            "too noisy. The adjoint is exact."
        )


def how_drawn(model: Model) -> str:
    """The distributions and chances, in a few sentences."""
    return " ".join(_how_drawn(model))


def _how_drawn(model: Model) -> Iterator[str]:
    def words(distribution: Distribution) -> str:
        return f"fixed at {distribution}" if distribution.kind == "fixed" else f"drawn from {distribution}"

    yield f"Strengths are {words(model.distribution or DEFAULT_DISTRIBUTION)}."
    if model.self_distribution:
        yield f"Self-effects are {words(model.self_distribution)}."
    if own := sum(link.distribution is not None for link in model.all_links):
        yield f"The model gives {plural(own, 'link')} a distribution or a value of its own."
    if model.assumptions:
        yield "Every draw meets the assumptions" + (
            ", except those on a link that it lacks." if any(k.uncertain for k in model.all_links) else "."
        )
    if following := [f"of {link.source} on {link.target}" for link in following_links(model)]:
        if len(following) == 1:
            yield f"The effect {following[0]} is not drawn: it follows from an assumed equality."
        else:
            named = some_of(following, len(following))
            yield f"The effects {named} are not drawn: they follow from assumed equalities."
    if any(chance_of(model, link) is None for link in model.all_links):
        yield "Uncertain links share one chance of being present, drawn anew each time from 0 to 1."
    elif any(link.uncertain for link in model.all_links):
        yield "Each uncertain link is present with its prior chance."
    if any(link.sign is None for link in model.all_links):
        yield "An unknown sign is positive in half of the draws."
