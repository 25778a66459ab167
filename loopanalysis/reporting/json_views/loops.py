"""The JSON of the loops and paths."""

from __future__ import annotations

from collections.abc import Sequence

from loopanalysis.analysis.core.table import Mark
from loopanalysis.analysis.predictions.routes import Loop, SimplePath
from loopanalysis.reporting.findings import Findings
from loopanalysis.reporting.json_views import Json
from loopanalysis.reporting.other_findings import path_marks, self_effects, shortest_loops, shortest_paths


def view(findings: Findings) -> Json:
    loops = findings.result(shortest_loops)
    return {
        "shortest": [_loop(loop) for loop in (*self_effects(findings), *loops.shown)],
        "more": loops.more,
        "paths": [
            {
                "from": source,
                "to": target,
                "shortest": list(map(_path, paths.shown, path_marks(findings, paths.shown))),
                "more": paths.more,
            }
            for (source, target), paths in findings.result(shortest_paths).items()
        ],
    }


def _loop(loop: Loop) -> Json:
    return {"variables": loop.variables, "length": loop.length, "sign": loop.sign, "expr": str(loop.expr)}


def _path(path: SimplePath, marks: Sequence[Mark | None]) -> Json:
    return {
        "variables": path.variables,
        "length": path.length,
        "sign": path.sign,
        "product": str(path.product),
        "net": path.net,
        "absolute": path.absolute,
        "weight": path.weight,
        "mark": marks[0] and marks[0].name,
    }
