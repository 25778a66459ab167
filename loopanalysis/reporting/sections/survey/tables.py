"""The models, their measures in a column each, and sign determinacy by weight."""

from __future__ import annotations

import statistics
from collections.abc import Iterator, Sequence
from fractions import Fraction
from pathlib import Path
from typing import Any

from loopanalysis.analysis.core.shares import Share
from loopanalysis.analysis.simulation.survey import Determinacy, Survey
from loopanalysis.reporting.common.maths import count, figure, number, percent, relation
from loopanalysis.reporting.document import Table, sentences
from loopanalysis.wording import Span, indexed, say

_MOST_LEVELS = 12
_BANDS = {
    "up to 0.25": 0.25,
    "over 0.25, to 0.5": 0.5,
    "over 0.5, to 0.75": 0.75,
    "over 0.75, under 1": None,
    "1": 1,
}
_CLASSES = {
    "sign stable": "sign",
    "class I": "I",
    "class II": "II",
    "never stable": "never",
    "undetermined": "?",
}


def scenarios(result: Survey) -> dict[str, Sequence[Determinacy]]:
    both = {"as stated": result.determinacy, "self-effects fixed at 1": result.determinacy_at_1}
    return {name: entries for name, entries in both.items() if entries}


def uncertain_links(result: Survey) -> str:
    """To end a caption with."""
    uncertain = any(link.uncertain for each in result.models.values() for link in each.stability.model.links)
    return " Draws may lack an uncertain link, so even a weight of 1 can fall short." * uncertain


def key(result: Survey) -> Table:
    records = [
        (
            name,
            len(each.stability.variables),
            len(each.stability.model.links),
            each.stability.model_class,
            each.simulation.draws,
        )
        for name, each in result.models.items()
    ]
    rows = [
        [Span(f"{k} {name}", "label", (str(k), name)), count(size), count(links), kind, count(draws)]
        for k, (name, size, links, kind, draws) in enumerate(records, 1)
    ]
    heads = ["Model", "Variables", "Links", "Class", "Stable draws"]
    caption = "The models, with the numbers by which the tables and plots name them."
    models = [each.stability.model for each in result.models.values()]
    if list(result.models) == [f"Model {k}" for k in range(1, len(models) + 1)] and all(
        m.file for m in models
    ):
        caption += f" In order, their files are {', '.join(Path(str(m.file)).name for m in models)}."
    return Table("survey-models", caption, heads, rows, [list(map(str.lower, heads)), *records], prose=(0,))


def measures(result: Survey) -> Table:
    table, zero = result.table, number("0")
    size = max((n for n in table.values[0] if n <= _MOST_LEVELS), default=0)
    levels, last = range(size, 0, -1), ("n", "n-1")
    weights = {f"wF_{k}": indexed("wF", k) for k in levels} | {
        "maximum wF": say("Maximum {}", indexed("wF", "k"))
    }
    weights |= {f"wΔ_{k}": indexed("wΔ", k) for k in last}
    shares: dict[str, str] = {f"F_{k} ≥ 0": relation(indexed("F", k), "≥", zero) for k in levels} | {
        "fails i": "Fails i"
    }
    shares |= {f"Δ_{k} ≤ 0": relation(indexed("Δ", k), "≤", zero) for k in last}
    shares |= {
        name: name.capitalize() for name in ("fails ii", "fails ii only", "unstable", "predictability")
    }
    labels = {"class": "Class", **weights, **{name: say("{} (%)", label) for name, label in shares.items()}}
    columns = [profile.measures for profile in result.models.values()]
    rows = [
        [label, *(_cell(column[name]) if name in column else "" for column in columns)]
        for name, label in labels.items()
        if name in table.rows
    ]
    drawn = [value for row in table.values for value in row if isinstance(value, Share)]
    caption = sentences(
        "Each model's weights, and the percentages of all its draws that fail each criterion.",
        say(
            "Those are estimates, whose 95% intervals reach at most {} points either way; --json has each.",
            percent(max(max(share.high - share, share - share.low) for share in drawn)),
        ),
        "The classes “sign” and “never” are sign stable and never stable. Blank: the model has no such level.",
        "A question mark is undefined, or was not counted.",
        say(f"Left out: the levels of feedback above {size}, which --json and --tables have.")
        if size < max(table.values[0])
        else "",
    )
    records = [
        ("measure", *table.columns),
        *((name, *row) for name, row in zip(table.rows, table.values, strict=True)),
    ]
    return Table("survey", caption, ["Model", *map(str, range(1, len(columns) + 1))], rows, records)


def _cell(value: Any) -> str:
    if isinstance(value, str):
        return _CLASSES[value]
    if isinstance(value, Fraction) and 0.995 <= abs(value) < 1:  # must not pass for a certainty
        return number(">0.99" if value > 0 else "<-0.99")
    return percent(value) if isinstance(value, float) else figure(value, 2)


def determinacy(result: Survey) -> Iterator[Table]:
    def band(weight: float) -> str:
        return next(name for name, top in _BANDS.items() if (weight <= top if top else weight < 1))

    rows, records = [], list[Sequence[Any]]([("weight", "draws", "responses", "mean", "lowest")])
    for scenario, entries in scenarios(result).items():
        for name in _BANDS:
            if shares := [float(entry.share) for entry in entries if band(entry.weight) == name]:
                mean, least = statistics.fmean(shares), min(shares)
                rows.append([name, scenario, count(len(shares)), percent(mean), percent(least)])
                records.append((name, scenario, len(shares), mean, least))
    caption = "Sign determinacy by weight, over all models: the estimated percentage of stable draws with the net sign."
    caption += uncertain_links(result)
    stated, fixed = ({k.model for k in entries} for entries in (result.determinacy, result.determinacy_at_1))
    if fixed and fixed != stated:
        caption += f" Models pooled: {len(stated)} as stated, and {len(fixed)} with self-effects at 1."
    heads = ["Weight", "Draws", "Responses", "Mean", "Lowest"]
    if rows:
        yield Table("survey-determinacy-bands", caption, heads, rows, records, prose=(1,))
