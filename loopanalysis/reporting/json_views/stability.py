"""The JSON of stability."""

from __future__ import annotations

from loopanalysis.analysis.stability.classes import Stability
from loopanalysis.analysis.stability.criteria import Criterion
from loopanalysis.reporting.findings import Findings
from loopanalysis.reporting.json_views import Json
from loopanalysis.reporting.json_views.conditions import condition_text
from loopanalysis.reporting.json_views.verdicts import decision_view
from loopanalysis.reporting.verdicts import stability_verdicts


def view(findings: Findings) -> Json:
    conditions = {item.criterion: item.condition for _, items in findings.criteria for item in items}

    def figures(criterion: Criterion) -> Json:
        values = {"net": criterion.net, "absolute": criterion.absolute, "weight": criterion.weight}
        return values | {"condition": condition_text(conditions.get(criterion))}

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

    whole, decided = findings.stability, findings.result(stability_verdicts)
    decisions = {"stable": decided.overall, **decided.criteria} if decided else {}
    return part(whole) | {
        "components": [{"variables": c.variables, **part(c)} for c in whole.components],
        "under_assumptions": {name: decision_view(decision) for name, decision in decisions.items()} or None,
    }
