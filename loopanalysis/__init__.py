"""Symbolic loop analysis of signed digraphs.

>>> import loopanalysis as la
>>> model = la.parse("Hare *-> Lynx\\nself-limit: Hare")
>>> la.response(model, of="Lynx", to="Hare").expr
a_{2,1}

The names in `__all__` are the public API. Each is imported when it is first used.
"""

from importlib import import_module
from typing import Any

from loopanalysis._version import __version__

# Editors and type checkers read __init__.pyi instead, so a new name needs a line there too.
_MODULES = {
    "errors": "LoopAnalysisError ModelError OutputError QueryError TexError TooLargeError",
    "model": "Link Model Scenario",
    "formats": "load parse",
    "analysis.core.conditions": "Condition",
    "analysis.stability.criteria": "Feedback Hurwitz feedback hurwitz",
    "analysis.core.cycles": "Cycle LoopSet Path",
    "analysis.predictions.weights": "Predictions Press predictions press",
    "analysis.predictions.responses": "Response adjoint response",
    "analysis.stability.classes": "Stability stability",
    "analysis.core.table": "Table",
    "model.distribution": "Distribution",
    "engine.work": "workers",
    "analysis.simulation.comparison": "Comparison indicators",
    "analysis.deciding.decisions": "Decision",
    "analysis.deciding.grades": "Grade",
    "analysis.deciding.signs": "Signs",
    "analysis.deciding.shared_conditions": "Conditions Factor conditions",
    "analysis.deciding.proofs": "Proof",
    "analysis.core.shares": "Share",
    "analysis.simulation.samples": "Draws",
    "analysis.simulation.tallies": "Simulation",
    "analysis.predictions.correlations": "correlations",
    "analysis.predictions.input_output": "input_output",
    "analysis.predictions.life_expectancy": "life_expectancy",
    "analysis.predictions.routes": "Loop loops paths",
    "analysis.predictions.sign_chance": "sign_chance",
    "analysis.stability.structure": "structural_sensitivity",
    "analysis.net_effects.abundances": "after_press",
    "analysis.net_effects.linearisation": "linearise",
    "analysis.net_effects.matrices": "direct_effects net_effects",
    "analysis.net_effects.parameters": "in_parameters",
    "analysis.net_effects.self_effects": "scale_self_effects",
    "analysis.net_effects.time_series": "TimeSeries time_series",
    "analysis.net_effects.correspondence": "Correspondence correspondence",
    "analysis.simulation.survey": "Survey survey",
    "analysis.sensitivity.random_matrices": "random_switches",
    "analysis.sensitivity.measures": "Sensitivity sensitivity",
    "analysis.deciding.verdicts": "decide decide_all decide_stability signs",
    "analysis.core.priors": "with_priors",
    "analysis.simulation.runs": "compare draws leave_one_out simulate what_to_measure",
    "analysis.rules.goals": "PressChoice presses_for",
    "analysis.rules.observations": "Evidence check_observations",
    "analysis.rules.outcomes": "Outcome Outcomes outcomes strongest_rules",
    "analysis.rules.proofs": "BalanceProof",
    "analysis.rules.rules": "Rule Rules",
    "reporting.report": "report",
    "reporting.files.save": "save",
}
_HOMES = {name: module for module, names in _MODULES.items() for name in names.split()}

__all__ = ["__version__"]
__all__ += sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'loopanalysis' has no attribute {name!r}")
    globals()[name] = getattr(import_module(f"loopanalysis.{_HOMES[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return __all__
