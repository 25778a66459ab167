"""What the sections on loops, structure, life expectancy, reliability and inputs show, for `Findings.result`."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass
from typing import Generic, TypeVar

from loopanalysis.analysis.core.conditions import Condition
from loopanalysis.analysis.core.effects import Effects
from loopanalysis.analysis.core.table import Marks
from loopanalysis.analysis.predictions.correlations import Correlations, correlations
from loopanalysis.analysis.predictions.input_output import InputOutput, input_output
from loopanalysis.analysis.predictions.life_expectancy import LifeChange, life_expectancy
from loopanalysis.analysis.predictions.responses import response
from loopanalysis.analysis.predictions.routes import Loop, Routes, SimplePath, loops, paths
from loopanalysis.analysis.predictions.sign_chance import SignChance, sign_chance
from loopanalysis.analysis.stability.classes import Stability
from loopanalysis.analysis.stability.structure import StructuralSensitivity, structural_sensitivity
from loopanalysis.engine.counting.entries import terms_agree
from loopanalysis.errors import TooLargeError
from loopanalysis.reporting.findings import Findings
from loopanalysis.reporting.verdicts import overruling

R = TypeVar("R", Loop, SimplePath)

# --max-entries over these is the number shown, which keeps each section near a page by default.
_ENTRIES_PER_LOOP = 2
_ENTRIES_PER_PATH = 4
_ENTRIES_PER_CONDITION = 15


@dataclass(frozen=True)
class Shortest(Generic[R]):
    shown: list[R]
    more: bool


def _shortest(routes: Routes[R], most: int) -> Shortest[R]:
    found = routes.first(most + 1)
    return Shortest(found[:most], len(found) > most)


def shortest_loops(findings: Findings) -> Shortest[Loop]:
    """Those of two or more links. Self-effects would crowd them out of a large model's list."""
    model, most = findings.model, findings.options.max_entries // _ENTRIES_PER_LOOP
    found = loops(model).first(len(self_effects(findings)) + most + 1)
    longer = [loop for loop in found if loop.length > 1]
    return Shortest(longer[:most], len(longer) > most)


def self_effects(findings: Findings) -> list[Loop]:
    return list(loops(findings.model, length=1))


def shortest_paths(findings: Findings) -> dict[tuple[str, str], Shortest[SimplePath]]:
    """By (press, response), for each pair that was asked for."""
    most = findings.options.max_entries // _ENTRIES_PER_PATH
    budget = findings.options.budget / max(most, 1)
    return {
        (source, target): _shortest(paths(findings.model, source, target, budget=budget), most)
        for source in findings.pressed
        for target in findings.responding
    }


def path_marks(findings: Findings, shown: list[SimplePath]) -> Marks:
    model, marks = findings.model, findings.result(overruling)
    return [[marks.path(path, response(model, path.path[-1], path.path[0]))] for path in shown]


def levels_by_link(findings: Findings) -> list[StructuralSensitivity]:
    model, budget = findings.model, findings.options.budget
    return [structural_sensitivity(model, k, budget=budget) for k in range(1, len(model.variables) + 1)]


@dataclass(frozen=True)
class Lives:
    """Both tables, the shortest entries with terms of both signs, and how many more of those there are."""

    births: Effects[LifeChange]
    deaths: Effects[LifeChange]
    conditions: list[tuple[LifeChange, Condition]]
    left_out: int


def lives(findings: Findings) -> Lives:
    model, options = findings.model, findings.options
    births = life_expectancy(model, "births", budget=options.budget)
    deaths = life_expectancy(model, "deaths", budget=options.budget)
    open_entries = [
        entry
        for entry in (*births, *(deaths[name, name] for name in model.variables))
        if entry.of in (findings.responding or [entry.of]) and entry.to in (findings.pressed or [entry.to])
        if entry.absolute and not terms_agree(entry.net, entry.absolute)
    ]
    open_entries.sort(key=lambda entry: entry.absolute or 0)
    asked = findings.pressed or findings.responding
    conditions = []
    for entry in open_entries[: options.max_entries // (1 if asked else _ENTRIES_PER_CONDITION)]:
        if asked or (entry.absolute or 0) <= options.max_terms:
            with suppress(TooLargeError):
                conditions.append((entry, entry.condition(max_terms=options.max_terms)))
    return Lives(births, deaths, conditions, len(open_entries) - len(conditions))


def misleading_components(findings: Findings) -> list[Stability]:
    """Those whose overall feedback is not negative at equal strengths. It is a factor of many net values."""
    parts = () if findings.void else findings.stability.components
    return [part for part in parts if (net := part.feedback[-1].net) is not None and net >= 0]


def chances(findings: Findings) -> SignChance:
    return sign_chance(findings.model, budget=findings.options.budget)


def correlation_tables(findings: Findings) -> list[Correlations]:
    """For each press that was asked for, or else for the first variable."""
    model = findings.model
    pressed = findings.pressed or model.variables[:1]
    return [correlations(model, to, budget=findings.options.budget) for to in pressed]


def outer_effects(findings: Findings) -> InputOutput | None:
    model = findings.model
    return input_output(model, budget=findings.options.budget) if model.inputs or model.outputs else None
