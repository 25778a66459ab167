"""The data with which the page's script answers a choice in a matrix."""

from __future__ import annotations

import json
from typing import Any

from loopanalysis.engine.work import tracked
from loopanalysis.model import Model
from loopanalysis.reporting.document import Matrix, number_of
from loopanalysis.reporting.writers.html.mathml import minus
from loopanalysis.reporting.writers.html.text import html, isolated


def explorer_data(block: Matrix, model: Model) -> str:
    """JSON that is safe within a script element. Each text is HTML, stored once and named by its place."""
    texts: dict[str, int] = {}
    places = {name: k for k, name in enumerate(model.nodes)}

    def stored(text: str) -> int:
        return texts.setdefault(html(text), len(texts))

    def entry(i: int, j: int) -> dict[str, Any]:
        assert block.detail
        cell, detail = block.cell(i, j), block.detail(i, j)
        return {
            "title": stored(detail.title),
            "said": list(map(stored, detail.paragraphs)),
            "paths": [[sign, *(places[name] for name in names)] for sign, names in detail.paths],
            "sign": cell.sign,
            "grade": stored(str(cell.grade or cell.text)),
            "symbol": stored(minus(cell.grade.symbol.replace(".", "·") if cell.grade else cell.symbol)),
        }

    rows = tracked(range(len(block.rows)), "Details", len(block.rows))
    data = {
        "cells": [[entry(i, j) for j in range(len(block.columns))] for i in rows],
        "texts": list(texts),
        "names": list(map(isolated, model.nodes)),
        "rows": list(map(_node, block.rows)),
        "columns": list(map(_node, block.columns)),
    }
    return json.dumps(data, ensure_ascii=False, separators=(",", ":")).replace("</", "<\\/")


def _node(label: str) -> int | None:
    """The variable's place in the digraph; None for an input, an output or a scenario."""
    number = number_of(label)
    return int(number) - 1 if number else None
