"""The data with which the page's script answers a choice in a matrix."""

from __future__ import annotations

import json
from typing import Any

from loopanalysis.engine.work import tracked
from loopanalysis.model import Model
from loopanalysis.reporting.common.notation import Notation
from loopanalysis.reporting.document import Matrix, number_of
from loopanalysis.reporting.writers.html.mathml import minus
from loopanalysis.reporting.writers.html.text import html


def explorer_data(block: Matrix, model: Model) -> str:
    """JSON that is safe within a script element. Each text is HTML, stored once and named by its place."""
    assert block.detail
    rows, columns = range(len(block.rows)), range(len(block.columns))
    details = [[block.detail(i, j) for j in columns] for i in tracked(rows, "Details", len(rows))]
    texts: dict[str, int] = {}
    places = {name: k for k, name in enumerate(model.nodes)}

    def stored(text: str) -> int:
        return texts.setdefault(html(text), len(texts))

    def entry(i: int, j: int) -> dict[str, Any]:
        cell, detail = block.cell(i, j), details[i][j]
        return {
            "said": list(map(stored, detail.paragraphs)),
            "paths": [[sign, *(places[name] for name in names)] for sign, names in detail.paths],
            "sign": cell.sign,
            "proved": int(bool(cell.grade and cell.grade.proved)),
            "grade": stored(str(cell.grade or cell.text)),
            "symbol": stored(minus(cell.grade.symbol.replace(".", "·") if cell.grade else cell.symbol)),
        }

    data = {
        "cells": [[entry(i, j) for j in columns] for i in rows],
        "texts": list(texts),
        # With their numbers, since a large digraph shows no more than those.
        "names": list(map(html, Notation(model).labels(model.nodes))),
        "rows": [
            {"name": html(row[0].response), "node": _node(label)}
            for label, row in zip(block.rows, details, strict=True)
        ],
        "columns": [
            {"name": html(k.press), "nodes": [places[name] for name in k.pressed]} for k in details[0]
        ],
    }
    return json.dumps(data, ensure_ascii=False, separators=(",", ":")).replace("</", "<\\/")


def _node(label: str) -> int | None:
    """The variable's place in the digraph; None for an output."""
    number = number_of(label)
    return int(number) - 1 if number else None
