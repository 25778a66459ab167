"""Findings as JSON: exact integers, and null for what is undefined or could not be counted."""

from __future__ import annotations

import json
import sys
from importlib import import_module

from loopanalysis._version import __version__
from loopanalysis.model import Link, Model
from loopanalysis.reporting.cells import plain_number
from loopanalysis.reporting.findings import Findings
from loopanalysis.reporting.json_views import Json
from loopanalysis.reporting.notes import notes
from loopanalysis.reporting.options import module_name

SCHEMA = 1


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
    for name in findings.options.sections:
        if name != "model":
            view = import_module(f"{__package__}.json_views.{module_name(name)}").view
            document[module_name(name)] = view(findings) if findings.has(name) else None
    # Hurwitz determinants of long chains have more digits than Python prints by default.
    digits = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    try:
        lines = (
            f"{json.dumps(key)}: {json.dumps(value, default=plain_number)}" for key, value in document.items()
        )
        return "{" + ",\n ".join(lines) + "}\n"
    finally:
        sys.set_int_max_str_digits(digits)


def _link(model: Model, link: Link) -> Json:
    return {
        "from": link.source,
        "to": link.target,
        "sign": link.sign,
        "uncertain": link.uncertain,
        "symbol": model.symbol_name(link.source, link.target),
        "strength": link.strength,
    }
