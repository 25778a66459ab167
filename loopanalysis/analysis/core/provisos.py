"""The words that a claim about all strengths needs, if it is to be true of the model as it was given."""

from __future__ import annotations

from loopanalysis.dynamics.derivation import derivation_of
from loopanalysis.model import Model
from loopanalysis.wording import some_of


def stable_systems(model: Model, assumed: bool) -> str:
    """The systems that a proof covers."""
    return "every stable system" + " that meets the assumptions" * assumed + with_these_signs(model)


def with_these_signs(model: Model) -> str:
    return " whose links have the signs that they have at these parameter values" * bool(turning_links(model))


def turning_links(model: Model) -> list[str]:
    """In words, the links that take their sign, or their absence, from the values of the parameters."""
    # Numbers may be written in the formulas, with no parameter named at all.
    in_numbers = model.equations and (model.equations.values or not model.equations.symbols)
    if not in_numbers or not (derivation := derivation_of(model)):
        return []
    unknown = {(link.source, link.target) for link in model.links if link.sign is None}
    return [
        f"the effect of {source} on {'itself' if source == target else target}"
        for source, target in derivation.unfixed_links
        if (source, target) not in unknown
    ]


def why_no_press_settles(model: Model) -> str | None:
    """What a model's equations show against any stable equilibrium, though its signs may allow one."""
    if not (derivation := derivation_of(model)):
        return None
    if (missing := derivation.no_equilibrium) and missing.proved:
        return f"The equations have no equilibrium with every variable above 0, since {missing.reason}."
    if totals := derivation.conserved:
        return (
            f"The equations conserve {some_of([total.total for total in totals])}, so the Jacobian is singular at "
            f"every equilibrium, and a press has no defined response. {' '.join(total.advice for total in totals)}"
        )
    return None


def no_equilibrium_found(model: Model) -> str | None:
    """What to say before any result, where a search found no equilibrium but did not rule one out."""
    if (
        (derivation := derivation_of(model))
        and derivation.no_equilibrium
        and not derivation.no_equilibrium.proved
    ):
        return (
            "No equilibrium with every variable above 0 was found at these parameter values, and there may be "
            "none. The results below hold only where there is one."
        )
    return None


def that_agree(model: Model) -> str:
    """To follow "stable draws", where the observations filter them."""
    return " that agree with the observations" * bool(model.observations)


def with_uncertain_links(model: Model) -> str:
    """To end a claim with. Symbolic results count every uncertain link as present."""
    uncertain = sum(link.uncertain for link in model.all_links)
    return f", if the uncertain {'link is' if uncertain == 1 else 'links are'} present" if uncertain else ""
