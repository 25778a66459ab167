"""The papers that a report may cite."""

from typing import NamedTuple


class Reference(NamedTuple):
    """`source` is the journal or the book, and is set in italics."""

    opening: str
    source: str
    ending: str


_DAMBACHER = "Dambacher, J. M., Li, H. W. and Rossignol, P. A."

INDETERMINACY = Reference(
    f"{_DAMBACHER} (2002). Relevance of community structure in assessing indeterminacy of ecological predictions.",
    "Ecology",
    " 83, 1372–1385.",
)
PREDICTIONS = Reference(
    f"{_DAMBACHER} (2003a). Qualitative predictions in model ecosystems.",
    "Ecological Modelling",
    " 161, 79–93.",
)
STABILITY = Reference(
    "Dambacher, J. M., Luh, H.-K., Li, H. W. and Rossignol, P. A. (2003b). Qualitative stability and ambiguity in "
    "model ecosystems.",
    "The American Naturalist",
    " 161, 876–888.",
)
LIFE_EXPECTANCY = Reference(
    "Dambacher, J. M., Levins, R. and Rossignol, P. A. (2005). Life expectancy change in perturbed communities: "
    "derivation and qualitative analysis.",
    "Mathematical Biosciences",
    " 197, 1–14.",
)
SIGN_CHANCE = Reference(
    "Hosack, G. R., Hayes, K. R. and Dambacher, J. M. (2008). Assessing model structure uncertainty through an "
    "analysis of system feedback and Bayesian networks.",
    "Ecological Applications",
    " 18, 1070–1082.",
)
STRUCTURE = Reference(
    "Hosack, G. R., Li, H. W. and Rossignol, P. A. (2009). Sensitivity of system stability to model structure.",
    "Ecological Modelling",
    " 220, 1054–1062.",
)
SWITCHES = Reference(
    "Koslicki, D. and Novak, M. (2017). Exact probabilities for the indeterminacy of complex networks as perceived "
    "through press perturbations.",
    "Journal of Mathematical Biology",
    ".",
)
WHICH_MATRIX = Reference(
    "Novak, M., Wootton, T., Doak, D., Emmerson, M., Estes, J., Jacob, U., Tinker, M. and Yeakel, J. (2011). "
    "Predicting species responses to perturbations: what is the community matrix?",
    "",
    "Manuscript.",
)
LOOP_ANALYSIS = Reference(
    "Puccia, C. J. and Levins, R. (1985).",
    "Qualitative Modeling of Complex Systems",
    ". Harvard University Press.",
)
BOOLEAN_RULES = Reference(
    "Kristensen, N. P., Chisholm, R. A. and McDonald-Madden, E. (2019). Dealing with high uncertainty in qualitative "
    "network models using Boolean analysis.",
    "Methods in Ecology and Evolution",
    " 10, 1048–1061.",
)
