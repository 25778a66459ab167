"""Findings as JSON: exact integers, and null for what is undefined or could not be counted."""

from __future__ import annotations

import json
import sys
from fractions import Fraction
from typing import Any

from loopanalysis._version import __version__
from loopanalysis.analysis.conditions import Condition
from loopanalysis.analysis.criteria import Criterion
from loopanalysis.analysis.responses import Response
from loopanalysis.analysis.stability import Stability
from loopanalysis.model import Link, Model
from loopanalysis.reporting.expansions import Expansion
from loopanalysis.reporting.findings import Findings, Selection
from loopanalysis.reporting.notes import notes

SCHEMA = 1

Json = dict[str, Any]


def to_json(findings: Findings) -> str:
    model = findings.model
    document = {
        "schema": SCHEMA,
        "version": __version__,
        "title": model.title,
        "warning": findings.warning,
        "notes": notes(findings),
        "orientation": model.orientation,
        "variables": model.variables,
        "links": [_link(model, link) for link in model.links],
        "inputs": model.inputs,
        "outputs": model.outputs,
        "external_links": [_link(model, link) for link in model.external_links],
    }
    document |= {name: section(findings) for name, section in _SECTIONS.items() if findings.has(name)}
    # Hurwitz determinants of long chains have more digits than Python prints by default.
    digits = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    try:
        lines = (
            f"{json.dumps(key)}: {json.dumps(value, default=_number)}" for key, value in document.items()
        )
        return "{" + ",\n ".join(lines) + "}\n"
    finally:
        sys.set_int_max_str_digits(digits)


def _number(value: Fraction) -> int | float:
    return value.numerator if value.denominator == 1 else float(value)


def _link(model: Model, link: Link) -> Json:
    return {
        "from": link.source,
        "to": link.target,
        "sign": link.sign,
        "uncertain": link.uncertain,
        "symbol": model.symbol_name(link.source, link.target),
        "strength": link.strength,
    }


def _predictions(findings: Findings) -> Json:
    result = findings.predictions
    intervals = {"absolute_interval": result.absolute_interval, "weights_interval": result.weights_interval}
    return {
        "adjoint": result.adjoint.values,
        "absolute": result.absolute.values,
        "weights": result.weights.values,
        "exact": result.exact,
        "predictability": result.predictability,
        **{key: ends and {"low": ends[0].values, "high": ends[1].values} for key, ends in intervals.items()},
    }


def _stability(findings: Findings) -> Json:
    conditions = {item.criterion: item.condition for _, items in findings.criteria for item in items}

    def figures(criterion: Criterion) -> Json:
        values = {"net": criterion.net, "absolute": criterion.absolute, "weight": criterion.weight}
        return values | {"condition": _text(conditions.get(criterion))}

    def part(result: Stability) -> Json:
        return {
            "class": result.model_class,
            "sign_stable": result.sign_stable,
            "exact": result.exact,
            "reasons": result.reasons,
            "broken_rules": [
                {"rule": rule.rule, "variables": rule.variables} for rule in result.broken_rules
            ],
            "feedback": [{"level": level.level, **figures(level)} for level in result.feedback],
            "hurwitz": [{"order": order.order, **figures(order)} for order in result.hurwitz],
        }

    whole = findings.stability
    return part(whole) | {"components": [{"variables": c.variables, **part(c)} for c in whole.components]}


def _figures(response: Response) -> Json:
    return {
        "net": response.net,
        "absolute": response.absolute,
        "weight": response.weight,
        "exact": response.exact,
    }


def _expansion(expansion: Expansion) -> Json:
    response, condition, cycles = expansion.response, expansion.condition, expansion.cycles
    return {
        "of": response.of,
        "to": response.to,
        **_figures(response),
        "condition": _text(condition),
        "solved": None if condition is None else str(condition.solve_for()),
        "cycles": cycles and [{"sign": c.sign, "path": c.path, "loops": c.loops} for c in cycles],
        "shortest_paths": None
        if cycles
        else [{"sign": path.sign, "path": path.path} for path in expansion.paths],
    }


def _selection(selection: Selection) -> Json:
    return {
        "entries": [_expansion(expansion) for expansion in selection.shown],
        "left_out": selection.left_out,
    }


def _scenarios(findings: Findings) -> list[Json]:
    return [
        {
            "name": press.name,
            "presses": dict(press.presses),
            "responses": [{"of": response.of, **_figures(response)} for response in press],
            "conditions": _selection(selection),
        }
        for press, selection in findings.scenarios
    ]


def _text(condition: Condition | None) -> str | None:
    return None if condition is None else str(condition.expr)


_SECTIONS: dict[str, Any] = {
    "predictions": _predictions,
    "stability": _stability,
    "conditions": lambda findings: _selection(findings.conditions),
    "scenarios": _scenarios,
}
