"""The JSON of a table of quantities, which several sections share."""

from __future__ import annotations

from typing import Any

from loopanalysis.analysis.effects import Effects
from loopanalysis.reporting.json_views import Json


def effects_view(effects: Effects[Any]) -> Json:
    return {
        "rows": effects.rows,
        "columns": effects.columns,
        "net": effects.net.values,
        "absolute": effects.absolute.values,
        "weights": effects.weights.values,
        "exact": effects.exact,
    }
