"""The words that a claim about all strengths needs, if it is to be true of the model as it was given."""

from __future__ import annotations

from loopanalysis.model import Model


def stable_systems(model: Model, assumed: bool) -> str:
    """The systems that a proof covers."""
    return "every stable system" + " that meets the assumptions" * assumed + with_these_signs(model)


def with_these_signs(model: Model) -> str:
    return ""


def with_uncertain_links(model: Model) -> str:
    """To end a claim with. Symbolic results count every uncertain link as present."""
    uncertain = sum(link.uncertain for link in model.all_links)
    return f", if the uncertain {'link is' if uncertain == 1 else 'links are'} present" if uncertain else ""
