"""What to measure: the links, and comparisons of two links, that would remove the most ambiguity."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, islice
from typing import TYPE_CHECKING, Any

import numpy as np

from loopanalysis.analysis.core.frames import data_frame
from loopanalysis.analysis.predictions.responses import Response
from loopanalysis.analysis.simulation.tallies import Simulation, sample_of
from loopanalysis.model import Link, Model, link_in_words
from loopanalysis.wording import listing

if TYPE_CHECKING:
    import pandas

_QUARTERS = 4
_MOST_COMPARISONS = 1500
_MOST_RESPONSES = 1000
_MOST_CYCLES = 5000
_LEAST_DRAWS = 100


@dataclass(frozen=True)
class Measurement:
    """One link to measure, or two to compare, and the estimated `share` of ambiguity that this removes."""

    links: tuple[Link, ...]
    share: float

    def __str__(self) -> str:
        link, (first, *second) = self.links[0], map(link_in_words, self.links)
        if second:
            return f"whether {first} more strongly than {second[0]}"
        if link.sign is None:
            target = "itself" if link.source == link.target else link.target
            return f"the sign of the effect of {link.source} on {target}"
        return f"{'whether and ' * link.uncertain}how strongly {first}"


@dataclass(frozen=True)
class Opposition:
    """What all the terms of the rarer `sign` have in common, beyond what every term has."""

    sign: int
    terms: int
    links: tuple[Link, ...]
    loops: tuple[tuple[str, ...], ...]


@dataclass(frozen=True, repr=False)
class Measurements:
    """Links and comparisons, best first, from `draws` stable draws in which `responses` took both signs."""

    links: tuple[Measurement, ...]
    comparisons: tuple[Measurement, ...]
    draws: int
    responses: int
    opposition: Opposition | None = None

    def to_pandas(self) -> pandas.DataFrame:
        """One row for each link, best first, and then for each comparison, which names a second link too."""
        rows = []
        for item in (*self.links, *self.comparisons):
            first, second, *_ = [*((link.source, link.target) for link in item.links), (None, None)]
            rows.append((str(item), *first, *second, item.share))
        return data_frame(("measure", "source", "target", "other_source", "other_target", "share"), rows)

    def __repr__(self) -> str:
        lines = [f"{item.share:4.0%}  {item}" for item in (*self.links[:5], *self.comparisons[:5])]
        if self.opposition and self.opposition.links:
            lines.append(
                f"In every opposing term: {listing([link_in_words(k) for k in self.opposition.links])}"
            )
        return "\n".join([f"Ambiguity removed, estimated from {self.draws:,} stable draws:", *lines])


def rank_measurements(simulation: Simulation, response: Response | None) -> Measurements:
    """Ambiguity is the entropy of a response's sign, and a measurement removes its mutual information with that.

    A response is to one variable or input, or to one of the model's scenarios.
    """
    model, common = simulation.model, opposition(response) if response else None
    if not (sample := sample_of(simulation)):
        return Measurements((), (), 0, 0, common)
    points, signs = (np.concatenate(arrays) for arrays in zip(*sample, strict=True))
    size = len(model.nodes)
    if response is None:
        return _ranked(model, points, signs[:, :, :size].reshape(len(signs), size * size), common)
    columns = [((name, 1),) for name in model.nodes] + [scenario.presses for scenario in model.scenarios]
    return _ranked(
        model, points, signs[:, model.nodes.index(response.of), [columns.index(response.presses)]], common
    )


def _ranked(model: Model, points: Any, signs: Any, common: Opposition | None) -> Measurements:
    signs = signs[:, (signs > 0).any(axis=0) & (signs < 0).any(axis=0)]
    responses, links = signs.shape[1], model.all_links
    if len(points) < _LEAST_DRAWS or not responses:
        return Measurements((), (), len(points), responses, common)
    increases = (signs[:, :: -(-responses // _MOST_RESPONSES)] > 0).astype(np.float32)
    edges = np.quantile(points, np.arange(1, _QUARTERS) / _QUARTERS, axis=0)
    quarters = (points[None] > edges[:, None]).sum(axis=0)
    unknown = [k for k, link in enumerate(links) if link.sign is None]
    quarters[:, unknown] = np.sign(points[:, unknown]) + 1
    pairs = list(islice(_pairs(links), _MOST_COMPARISONS))
    orders = np.abs(points[:, [a for a, _ in pairs]]) > np.abs(points[:, [b for _, b in pairs]])

    def best_first(subjects: Sequence[Sequence[int]], classes: Any, count: int) -> tuple[Measurement, ...]:
        shares = _shares_removed(classes, count, increases)
        ranked = np.argsort(-shares, kind="stable")
        return tuple(
            Measurement(tuple(links[k] for k in subjects[place]), float(shares[place])) for place in ranked
        )

    singles = best_first([(k,) for k in range(len(links))], quarters, _QUARTERS)
    return Measurements(singles, best_first(pairs, orders, 2), len(points), responses, common)


def _pairs(links: Sequence[Link]) -> Iterator[tuple[int, int]]:
    """All pairs of links, those that share the most variables first."""
    ends = [{link.source, link.target} for link in links]
    for shared in (2, 1, 0):
        yield from ((a, b) for a, b in combinations(range(len(links)), 2) if len(ends[a] & ends[b]) == shared)


def _shares_removed(classes: Any, count: int, increases: Any) -> Any:
    """For each column of `classes`, the share of the outcomes' entropy that knowing the class removes."""

    def entropy(ups: Any, totals: Any) -> Any:
        """The entropy of each outcome times its draws, with Miller and Madow's correction for a finite sample."""
        downs = totals - ups
        parts = [part * np.log(np.maximum(totals, 1) / np.maximum(part, 1)) for part in (ups, downs)]
        return (parts[0] + parts[1] + 0.5 * ((ups > 0) & (downs > 0))).sum(axis=-1)

    members = [(classes == k).astype(np.float32).T for k in range(count)]
    left: Any = sum(
        entropy((m @ increases).astype(float), m.sum(axis=1, keepdims=True).astype(float)) for m in members
    )
    return np.clip(1 - left / entropy(increases.sum(axis=0).astype(float), len(increases)), 0, 1)


def opposition(response: Response) -> Opposition | None:
    """None where the terms share one sign, a sign is unknown, or there are more than 5,000."""
    cycles = list(islice(response.cycles(), _MOST_CYCLES + 1))
    sides = {sign: [cycle for cycle in cycles if cycle.sign == sign] for sign in (-1, 1)}
    sign = min(sides, key=lambda sign: len(sides[sign]))
    if len(cycles) > _MOST_CYCLES or not sides[sign] or len(sides[1]) + len(sides[-1]) < len(cycles):
        return None
    first, others = sides[sign][0], sides[-sign]
    links = [
        k
        for k in first.links
        if all(k in c.links for c in sides[sign]) and not all(k in c.links for c in others)
    ]
    loops = [
        k
        for k in first.loops
        if all(k in c.loops for c in sides[sign]) and not all(k in c.loops for c in others)
    ]
    return Opposition(sign, len(sides[sign]), tuple(links), tuple(loops))
