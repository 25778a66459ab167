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

_MODULES = {
    "errors": "LoopAnalysisError ModelError OutputError QueryError TexError TooLargeError",
    "model": "Link Model Scenario",
    "formats": "load parse",
    "analysis.conditions": "Condition",
    "analysis.criteria": "Feedback Hurwitz feedback hurwitz",
    "analysis.cycles": "Cycle LoopSet Path",
    "analysis.predictions": "Predictions Press predictions press",
    "analysis.responses": "Response adjoint response",
    "analysis.stability": "Stability stability",
    "analysis.table": "Table",
    "model.distribution": "Distribution",
    "engine.work": "workers",
    "analysis.comparison": "Comparison indicators",
    "analysis.decisions": "Decision",
    "analysis.grades": "Grade",
    "analysis.signs": "Signs",
    "analysis.proofs": "Proof",
    "analysis.shares": "Share",
    "analysis.simulation": "Simulation",
    "analysis.correlations": "correlations",
    "analysis.input_output": "input_output",
    "analysis.life_expectancy": "life_expectancy",
    "analysis.routes": "Loop loops paths",
    "analysis.sign_chance": "sign_chance",
    "analysis.structure": "structural_sensitivity",
    "analysis.abundances": "after_press",
    "analysis.linearisation": "linearise",
    "analysis.net_effects": "direct_effects net_effects",
    "analysis.parameters": "in_parameters",
    "analysis.self_effects": "scale_self_effects",
    "analysis.sensitivity": "Sensitivity sensitivity",
    "queries.deciding": "decide decide_all decide_stability signs",
    "queries.priors": "with_priors",
    "queries.simulating": "compare leave_one_out simulate what_to_measure",
    "reporting.report": "report",
    "reporting.save": "save",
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
