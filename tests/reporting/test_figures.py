"""Figures as scenes: what stands where, whichever writer paints it."""

from itertools import combinations

import pytest

import loopanalysis as la
from loopanalysis.drawing.scene import Disc, Label, Polygons, Stroke
from loopanalysis.reporting.document import Axis, Digraph, Plot, Plots, Series
from loopanalysis.reporting.figures import scene_of
from loopanalysis.reporting.figures.series import sample

MODEL = la.parse("Hare *-> Lynx\nLynx -<> Fox")
SHARES = Axis("Share", [-1, 0, 1])


def scene(*plots, width=170):
    return scene_of(Plots("plot", "", plots), MODEL, complex(width, 190))


def places(found):
    return {shape.text: shape.at for shape in found.shapes if isinstance(shape, Label)}


def test_bars_stand_side_by_side_over_their_names_and_negative_ones_go_down():
    values = {"cull": [0.5, -1], "feed": [-0.25, 1]}
    series = [Series(name, list(enumerate(ys)), style="bars") for name, ys in values.items()]
    found = scene(Plot(Axis("", [0, 1], names=["Hare", "Lynx"]), SHARES, series))
    at = places(found)
    bars = [shape.outlines[0] for shape in found.shapes if isinstance(shape, Polygons)][:4]
    heights = [(bar[2].imag - at["0"].imag) / (at["1"].imag - at["0"].imag) for bar in bars]
    assert heights == pytest.approx([*values["cull"], *values["feed"]])
    for name, left, right in zip(("Hare", "Lynx"), bars[:2], bars[2:], strict=True):
        assert [left[2].real, right[0].real] == pytest.approx([at[name].real] * 2)


def test_steps_hold_each_value_until_the_next_and_a_note_stands_by_its_point():
    series = Series("", [(-1, 1), (0, -1), (1, 0)], style="steps", notes={1: "least"})
    found = scene(Plot(SHARES, SHARES, [series]))
    line = [shape for shape in found.shapes if isinstance(shape, Stroke)][-1]
    assert line.points == [42j, 31 + 42j, 31, 62, 62 + 21j]
    assert abs(places(found)["least"] - 31) < 3


@pytest.mark.parametrize("style", ["marks", "line", "bars"])
def test_series_differ_without_their_colours(style):
    def grey(k):
        return (
            repr(list(sample(k, Series("", [], style=style), 0)))
            .replace("plus", "black")
            .replace("minus", "black")
        )

    assert all(grey(a) != grey(b) for a, b in combinations(range(12), 2))


@pytest.mark.parametrize(("width", "rows"), [(170, 2), (121, 3)])
def test_plots_wrap_to_the_page(width, rows):
    found = scene(*(Plot(SHARES, SHARES, [Series("", [(0, 0)])], name) for name in "ABC"), width=width)
    low, high = found.bounds
    assert (high - low).real <= width
    assert len({places(found)[name].imag for name in "ABC"}) == rows


def test_each_head_has_the_shape_of_its_sign_and_touches_its_target():
    groups = {group.key: group.shapes[0] for group in scene_of(Digraph("", ""), MODEL, 170 + 190j).parts}
    arrow, disc, diamond = (groups[f"head {ends}"] for ends in ("0 1", "1 0", "1 2"))
    assert (arrow.fill.shade, type(disc), diamond.fill.shade) == (1, Disc, 0)
    tips = [disc.at, arrow.outlines[0][0], diamond.outlines[0][0]]
    assert [min(range(3), key=lambda k: abs(groups[f"node {k}"].at - tip)) for tip in tips] == [0, 1, 2]
