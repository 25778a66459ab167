"""The methods paragraph: what this report ran, and nothing else."""

from __future__ import annotations

from collections.abc import Iterator

from loopanalysis.analysis.deciding.grades import LEAST_DRAWS, LIKELY_SHARE
from loopanalysis.analysis.simulation.tallies import Simulation
from loopanalysis.reporting import simulated
from loopanalysis.reporting.findings import Findings
from loopanalysis.reporting.other_findings import outer_effects
from loopanalysis.reporting.sensitivity_findings import switches
from loopanalysis.reporting.verdicts import signs
from loopanalysis.wording import plural


def methods(findings: Findings) -> list[str]:
    return [*_symbolic(findings), *_drawn(findings), *_numerical(findings)]


def _symbolic(findings: Findings) -> Iterator[str]:
    has, model = findings.has, findings.model
    if model.equations:
        yield "We derived the links from the Jacobian of the model's equations."
    if any(link.uncertain for link in model.all_links):
        yield "Counts, conditions and proofs treated every uncertain link as present."
    if has("stability"):
        yield (
            "We judged stability by the rules of sign stability, the weighted feedback at each level and the "
            "weighted Hurwitz determinants (Dambacher et al. 2003b)."
        )
    scenarios = has("scenarios") and model.scenarios
    outer = has("input-output") and findings.result(outer_effects)
    if has("predictions") or has("conditions") or has("reliability") or scenarios or outer:
        yield (
            "We counted the complementary feedback cycles in each response to a sustained press, from the adjoint "
            "of the negative community matrix, and weighted it by their net over their total number "
            "(Dambacher et al. 2002, 2003a)."
        )
        if not findings.predictions.exact:
            how = "estimated by sampling" if findings.predictions.absolute_interval else "too many to count"
            yield f"The totals were {how}."
    if (has("signs") or has("predictions") or scenarios) and not findings.result(signs).withheld:
        table = findings.result(signs)
        yield f"We took the sign of a response as settled only if it was proved for {table.proved_for}."
        if table.draws >= LEAST_DRAWS:
            yield f"We called it likely if it held in {LIKELY_SHARE:.0%} or more of {table.drawn_from}."
    if has("conditions") and any(item.condition for item in findings.conditions.shown):
        yield "For selected responses, we gave the exact condition for an increase, in terms of the strengths."
    if texts := list(dict.fromkeys(assumption.text for assumption in model.assumptions)):
        yield f"We assumed that {'; '.join(texts)}."
    if has("reliability"):
        yield "We estimated the chance that a net sign is right from the fit of Hosack et al. (2008)."
    if has("structure"):
        yield "We counted the terms of each feedback level that hold each link (Hosack et al. 2009)."
    if has("life-expectancy"):
        yield "We derived changes in life expectancy as in Dambacher et al. (2005)."


def _drawn(findings: Findings) -> Iterator[str]:
    has = findings.has
    if findings.why_no_simulation:
        return
    compared = findings.result(simulated.comparison) if has("comparison") else None
    drawn = any(map(has, ("signs", "simulation", "measure"))) and not findings.void
    if drawn:
        yield from _run(findings.result(simulated.simulation))
    if drawn or compared or has("leave-one-out"):
        yield simulated.how_drawn(findings.model)
    if drawn and has("simulation") and (limited := findings.result(simulated.limited_simulation)):
        yield f"A second run, of {plural(limited.draws, 'stable draw')}, fixed the self-effects at 1."
    if has("measure") and findings.result(simulated.rankings)[0].result.links:
        yield "We ranked measurements by their mutual information with the signs of the responses."
    if compared:
        runs = compared.simulations
        each = "; ".join(f"{name}, {run.draws:,}" for name, run in runs.items())
        yield f"We compared {len(runs)} models by stable draws of each ({each})."
        if any(run.model.observations for run in runs.values()):
            yield "Each Bayes factor is a ratio of the shares of those draws that agreed with the observations."
    if has("leave-one-out"):
        yield "We left out each link in turn, and compared the net signs and the commonest outcomes of draws."


def _run(result: Simulation) -> Iterator[str]:
    if not result.draws:
        yield "We found no stable system to simulate."
        return
    yield f"We drew random systems until {result.draws:,} {'was' if result.draws == 1 else 'were'} stable."
    if observed := sum(len(seen.signs) for seen in result.model.observations):
        yield f"Of those we kept the {result.kept:,} that agreed with the {plural(observed, 'observed sign')}."


def _numerical(findings: Findings) -> Iterator[str]:
    if findings.options.strengths and any(link.strength for link in findings.model.all_links):
        yield "Verdicts and draws held each link of known strength at that value."
    if findings.has("net-effects") and not findings.why_no_numbers:
        yield (
            "We took quantitative net effects from the inverse of the matrix that matched each kind of press "
            "(Novak et al. 2011)."
        )
    if findings.has("sensitivity") and findings.result(switches):
        yield (
            "We found the errors in each strength that would switch the sign of a prediction "
            "(Koslicki and Novak 2017)."
        )
