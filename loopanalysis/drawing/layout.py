"""Where the nodes go. Graphviz sees only numbers and sizes, never a user's text."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import networkx
import numpy as np
import pygraphviz

from loopanalysis.drawing.shapes import Line, Node, Numbers, Points

Pairs = Sequence[tuple[int, int]]

_MARGIN = 6.0  # round the nodes, for loops and for lines that bend outwards

_MM_PER_INCH = 25.4
_FEW_LINES = 50
_LEAST_GAP = 5.5  # two heads, and some line between them
_BUSY_GAP = 7.0  # and room for lines to pass, where there are many


def placements(
    nodes: Sequence[Node], lines: Sequence[Line], predation: Pairs, box: complex
) -> list[list[Node]]:
    """Ways to place the nodes in a box of `box.real` by `box.imag`, the most telling first."""
    lines = [line for line in lines if not line.is_loop]
    # The more lines to a node, the more room they need between the nodes.
    gap = min(8 + 2 * len(lines) / len(nodes) + 0.35 * len(lines), 40)
    fit = partial(_fit, nodes, box=box, least=_LEAST_GAP if len(lines) <= _FEW_LINES else _BUSY_GAP)
    drafts, levelled = [], []
    # Levels say little where few of many lines are predation.
    if predation and (len(lines) <= _FEW_LINES or 4 * len(predation) > len(lines)):
        for level in (True, False):
            levelled.append(_by_levels(nodes, lines, predation, gap, level=level))
            drafts.append(fit(levelled[-1], rows=True))
            # Each draft must be routed, which is slow for many lines.
            if drafts[-1] and len(lines) > _FEW_LINES:
                break
    if not any(drafts):
        drafts = [fit(_staggered(levelled[0]), rows=False)] if levelled else []
        drafts.append(fit(_by_springs(nodes, lines, gap, box), rows=False))
    if not predation and len(nodes) <= 8:
        drafts.append(fit(_on_a_circle(nodes, gap), rows=False))
    return [draft for k, draft in enumerate(drafts) if draft and draft not in drafts[:k]]


def as_drawn(
    nodes: Sequence[Node], places: Sequence[complex], lines: Sequence[Line], box: complex
) -> Iterator[list[Node]]:
    """The user's own drawing, at a scale that parts the nodes and then as large as fits. Close ones are nudged."""
    centres, sizes = np.array(places), np.array([complex(node.width, node.height) for node in nodes])
    extent = max(np.ptp(centres.real), np.ptp(centres.imag))
    if not 0 < extent < np.inf:
        return
    centres = (centres - centres[0]) / extent
    scales = np.geomspace(20, max(box.real, box.imag), 25)
    roomy = next((s for s in scales if _gaps(centres * s, sizes).min() >= 9 + 0.1 * len(lines)), scales[-1])
    for scale in (roomy, 2 * scales[-1]):
        if placed := _fit(nodes, centres * scale, box=box, least=_LEAST_GAP, rows=False):
            yield placed


def _by_levels(
    nodes: Sequence[Node], lines: Sequence[Line], predation: Pairs, gap: float, *, level: bool
) -> Points:
    """Predators above their prey. With `level`, other links may join two members of one trophic level."""
    graph = _graph(nodes, ranksep=gap / _MM_PER_INCH, nodesep=gap / _MM_PER_INCH)
    for (upper, lower), trophic in _downwards(len(nodes), lines, predation).items():
        graph.add_edge(upper, lower, weight=3 if trophic else 1, minlen=int(trophic or not level))
    return _centres(graph, "dot")


def _staggered(centres: Points) -> Points:
    """Levels too wide for the page: every other member of each moves up, and the rest down."""
    heights = np.unique(centres.imag.round())
    shift, moved = np.diff(heights).min(initial=np.ptp(heights)) / 5, centres.copy()
    for height in heights:
        row = np.flatnonzero(centres.imag.round() == height)
        moved[row[np.argsort(centres.real[row])]] += 1j * shift * (-1) ** np.arange(len(row)) * (len(row) > 3)
    return moved


def _downwards(count: int, lines: Sequence[Line], predation: Pairs) -> dict[tuple[int, int], bool]:
    """Each linked pair as (upper, lower), with no cycles, and whether it is predation."""
    # Benefit flows up and harm flows down, as they do between predator and prey.
    others = [(line.end, line.start) if line.at_end.sign == 1 else (line.start, line.end) for line in lines]
    order = networkx.empty_graph(count, networkx.DiGraph)
    for pairs, trophic in ((predation, True), (others, False)):
        for upper, lower in pairs:
            if not (order.has_edge(upper, lower) or order.has_edge(lower, upper)):
                ends = (lower, upper) if networkx.has_path(order, lower, upper) else (upper, lower)
                order.add_edge(*ends, trophic=trophic)
    return {(upper, lower): trophic for upper, lower, trophic in order.edges(data="trophic")}


def _by_springs(nodes: Sequence[Node], lines: Sequence[Line], gap: float, box: complex) -> Points:
    """Linked nodes near each other, with no levels."""
    graph = _graph(nodes, start=1)
    length = gap + float(np.mean([max(node.width, node.height) for node in nodes]))
    for line in lines:
        graph.add_edge(*sorted((line.start, line.end)), len=length / _MM_PER_INCH)
    centres = _centres(graph, "neato")
    centres -= centres.mean()
    # The long axis lies across the page, unless it needs the page's height.
    centres *= np.exp(-0.5j * np.angle((centres**2).sum()))
    return centres * 1j if np.ptp(centres.real) > box.real < box.imag else centres


def _on_a_circle(nodes: Sequence[Node], gap: float) -> Points:
    """Clockwise in the order of their numbers, which suits a small model in which most pairs are linked."""
    count = len(nodes)
    turns = np.exp(1j * np.pi * (0.5 + (1 - count % 2 - 2 * np.arange(count)) / count))
    side = 2 * np.sin(np.pi / max(count, 2))
    width, height = max(node.width for node in nodes), max(node.height for node in nodes)
    return (turns.real * (width + gap) + 1j * turns.imag * (height + gap)) / side


def _graph(nodes: Sequence[Node], **options: float | str) -> pygraphviz.AGraph:
    graph = pygraphviz.AGraph(directed=True, strict=True, splines="none", **options)
    graph.node_attr.update(shape="box", fixedsize=True, label="")
    for number, node in enumerate(nodes):
        graph.add_node(number, width=node.width / _MM_PER_INCH, height=node.height / _MM_PER_INCH, label="")
    return graph


def _centres(graph: pygraphviz.AGraph, program: str) -> Points:
    graph.layout(program)
    places = (graph.get_node(number).attr["pos"].split(",") for number in range(len(graph)))
    return np.array([complex(float(x), float(y)) for x, y in places]) * _MM_PER_INCH / 72


def _fit(
    nodes: Sequence[Node], centres: Points, *, box: complex, least: float, rows: bool
) -> list[Node] | None:
    """The nodes brought into the box; None if that crowds them. With `rows`, each keeps to its row."""
    sizes = np.array([complex(node.width, node.height) for node in nodes])
    x, y = _squeeze(centres.real, sizes.real, box.real), _squeeze(centres.imag, sizes.imag, box.imag)
    if x is None or y is None:
        return None
    centres = x + 1j * y
    # As wide a gap as an even share of the box allows.
    share = np.sqrt(box.real * box.imag / len(nodes)) - np.sqrt(sizes.real * sizes.imag).mean()
    for gap in np.linspace(np.clip(0.7 * share, least + 1, 11), least + 1, 3):
        centres = _spread(centres, sizes, box, gap, rows=rows)
        if _gaps(centres, sizes).min() >= max(0.8 * gap, least):
            return [
                replace(node, centre=at) for node, at in zip(nodes, centres.round(2).tolist(), strict=True)
            ]
    return None


def _squeeze(places: Numbers, sizes: Numbers, room: float) -> Numbers | None:
    """Places along one axis, scaled down where need be, and centred in the room."""
    reach = sizes / 2 + _MARGIN
    if 2 * reach.max() >= room:
        return None
    apart = np.maximum(np.abs(places[:, None] - places), 1e-9)
    places = places * min(1.0, ((room - reach[:, None] - reach) / apart).min())
    return places + (room - (places - reach).min() - (places + reach).max()) / 2


def _spread(centres: Points, sizes: Points, box: complex, gap: float, *, rows: bool) -> Points:
    """Push apart, within the box, the nodes that are nearer to each other than `gap`."""
    low = sizes / 2 + _MARGIN * (1 + 1j)
    high = box - low
    # Nodes on one spot need some direction in which to part.
    nudges = 1e-3 * np.arange(len(centres))
    for _ in range(80):
        lack = np.maximum(gap - _gaps(centres, sizes), 0)
        away = (centres + nudges)[:, None] - (centres + nudges)
        if rows:
            lack *= np.abs(away.imag) < 1
        if lack.max() < 0.1:
            break
        moved = centres + 0.4 * (lack * np.exp(1j * np.angle(away))).sum(axis=1)
        y = centres.imag if rows else np.clip(moved.imag, low.imag, high.imag)
        centres = np.clip(moved.real, low.real, high.real) + 1j * y
    return centres


def _gaps(centres: Points, sizes: Points) -> Numbers:
    """The clear distance between each two nodes; negative where they overlap."""
    apart, touching = centres[:, None] - centres, (sizes[:, None] + sizes) / 2
    x, y = np.abs(apart.real) - touching.real, np.abs(apart.imag) - touching.imag
    gaps = np.hypot(np.maximum(x, 0), np.maximum(y, 0)) + np.minimum(np.maximum(x, y), 0)
    np.fill_diagonal(gaps, np.inf)
    return gaps
