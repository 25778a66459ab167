"""The JSON of the net effects, and of the equations behind them."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from loopanalysis.analysis.core.quantity import Quantity
from loopanalysis.analysis.core.rounding import is_rounded
from loopanalysis.analysis.core.table import Table
from loopanalysis.analysis.net_effects.abundances import Abundances, Extinction
from loopanalysis.analysis.net_effects.linearisation import Linearisation
from loopanalysis.analysis.net_effects.matrices import MATRICES, PRESSES, Matrix
from loopanalysis.analysis.net_effects.self_effects import SelfEffects
from loopanalysis.analysis.predictions.responses import Response
from loopanalysis.analysis.stability.criteria import Criterion
from loopanalysis.dynamics.writing import Requirement
from loopanalysis.model.equations import Equations
from loopanalysis.reporting.common.cells import Json, pairs_json
from loopanalysis.reporting.common.verdicts import condition_text
from loopanalysis.reporting.findings import Findings
from loopanalysis.reporting.sections.net_effects.adjoint import adjoint_json
from loopanalysis.reporting.sections.net_effects.results import Carriers, NetFindings, Written, attempt


def net_effects_json(findings: Findings, found: NetFindings) -> Json:
    model, linear = findings.model, found.linearisation
    return {
        "exact": not is_rounded(model),
        "problem": found.problem,
        "equations": _equations(model.equations, linear, found) if linear and model.equations else None,
        **{matrix: _matrix(found, matrix) for matrix in MATRICES},
        "scaled": _rows(found.scaled),
        "correspondence": found.correspondence and adjoint_json(found.correspondence),
        "first_extinctions": [
            {"press": name, "lowered": _extinction(lowered), "raised": _extinction(raised)}
            for name, (lowered, raised) in found.extinctions.items()
        ],
        "scenarios": [
            {"name": pair[0].name, **{each.kind: _abundances(each) for each in pair}}
            for pair in found.scenarios
        ],
        "self_effects": list(map(_self_effects, found.self_effects)),
        "paths": [_carriers(each, findings.options.max_terms) for each in found.carriers],
        "in_parameters": [_subject(q) | _written(written) for q, written in found.in_parameters],
        "in_unknown_strengths": [
            _subject(q) | {"condition": condition_text(c)} for q, c in found.in_unknowns
        ],
        "left_out": found.left_out,
    }


def _equations(equations: Equations, linear: Linearisation, found: NetFindings) -> Json:
    values = {value.name: str(value.formula) for value in equations.values}
    return {
        "rates": {rate.name: str(rate.formula) for rate in equations.rates},
        "parameters": {name: values.get(name) for name in equations.parameters},
        "equilibrium": linear.equilibrium,
        "equilibrium_formulas": attempt(lambda: _texts(linear.formulas)),
        "links": attempt(lambda: [_link(linear, *ends) for ends in linear.links]),
        "conditional_links": [
            {"from": source, "to": target} | _written(written)
            for (source, target), written in found.links.items()
        ],
    }


def _texts(formulas: Mapping[str, object] | None) -> dict[str, str] | None:
    return None if formulas is None else {name: repr(formula) for name, formula in formulas.items()}


def _link(linear: Linearisation, source: str, target: str) -> Json:
    def text(matrix: Matrix) -> str | None:
        return attempt(lambda: repr(linear.entry(source, target, matrix)))

    return {"from": source, "to": target, **{matrix: text(matrix) for matrix in MATRICES}}


def _matrix(found: NetFindings, matrix: Matrix) -> Json:
    return {
        "press": PRESSES[matrix],
        "matrix": _rows(found.direct.get(matrix)),
        "net_effects": _rows(found.net.get(matrix)),
        "undefined": found.undefined.get(matrix),
    }


def _rows(table: Table[Any] | None) -> list[list[Any]] | None:
    return None if table is None else table.tolist()


def _extinction(extinction: Extinction | None) -> Json | None:
    return {"change": extinction.change, "extinct": extinction.variables} if extinction else None


def _abundances(abundances: Abundances) -> Json:
    return {"after": abundances.after, "extinct": abundances.extinct}


def _self_effects(change: SelfEffects) -> Json:
    places = {"switched": change.switched, "vanished": change.vanished, "appeared": change.appeared}
    return {
        "factor": change.factor,
        "problem": change.problem,
        "net_effects": _rows(change.after),
        **{key: pairs_json(pairs) for key, pairs in places.items()},
    }


def _carriers(carriers: Carriers, max_terms: int) -> Json:
    response = carriers.response
    short = response.absolute is not None and response.absolute <= max_terms
    return _subject(response) | {
        "net_effect": carriers.effect,
        "paths": [{"path": path.path, "effect": effect} for path, effect in carriers.paths],
        "rest": carriers.rest,
        "all_paths_tried": carriers.complete,
        "cycles": [
            {"path": c.path, "loops": c.loops, "value": c.value, "effect": c.effect}
            for c in response.cycles()
        ]
        if short
        else None,
    }


def _subject(quantity: Quantity) -> Json:
    if isinstance(quantity, Response):
        return {"of": quantity.of, "to": quantity.to}
    return {"criterion": quantity.name} if isinstance(quantity, Criterion) else {}


def _written(written: Written) -> Json:
    return {"condition": _requirement(written.requirement), "solved": _requirement(written.solved)}


def _requirement(requirement: Requirement | None) -> str | None:
    if isinstance(requirement, tuple):
        return " and ".join(map(str, requirement))
    return None if requirement is None else str(requirement)
