"""The drawing is read back from its TikZ, as a reader would read it, and compared with the model."""

import itertools
import json
import re
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from reference import example

from loopanalysis import parse
from loopanalysis.model import Link, Model
from loopanalysis.reporting.writers.latex.graphs import draw
from loopanalysis.reporting.writers.latex.tex import build_pdf

TESTS = Path(__file__).parents[1]
PUBLISHED = json.loads((TESTS / "published.json").read_text())
FIELD = TESTS.parents[1] / "shared" / "field-models" / "signs"
SPARSE = ["lake-mesocosm-a", "macquarie", "georges-bank", "wap-spatial", "summer-flounder"]
DENSE = ["scotian-shelf-full", "martu-sampled"]
SIGNS = {"positive": 1, "negative": -1, "unknown": None}
NAMES = ("Cod & haddock_2 (50%)", "$x^2$", r"\input{x}", "Треска", "α-proteobacteria", "W" * 30)


@cache
def drawn(name):
    if name in PUBLISHED:
        model = Model.from_matrix(PUBLISHED[name]["signs"], PUBLISHED[name]["variables"])
    elif FIELD.is_dir():
        signs = np.loadtxt(FIELD / f"{name}.txt", dtype=int)
        model = Model.from_matrix(signs, [f"Small pelagic fish {k}" for k in range(len(signs))])
    else:
        pytest.skip("the field models are absent")
    return model, draw(model)


def every_kind_of_link():
    a, b, c, d, e, f = NAMES
    links = (
        Link(a, b, 1, uncertain=True), Link(b, a, -1), Link(c, b, None), Link(c, d, -1, uncertain=True),
        Link(d, c, 1, uncertain=True), Link(e, e, 1), Link(d, d, None, uncertain=True), Link(e, f, 1),
    )  # fmt: skip
    return Model(NAMES, links)


def chain(count):
    return Model.from_matrix(np.eye(count, k=-1, dtype=int) - np.eye(count, k=1, dtype=int))


def points(tikz):
    return np.array([complex(float(x), float(y)) for x, y in re.findall(r"\((-?[\d.]+),(-?[\d.]+)\)", tikz)])


def nodes(tikz):
    """Each node's centre, and its width and height, or its diameter alone."""
    rows = re.findall(r"\\node\[(.*?)\] at (\S+)", tikz)
    return [
        (points(at)[0], [float(x) for x in re.findall(r"minimum \w+=([\d.]+)", style)]) for style, at in rows
    ]


def outside(node, where):
    centre, size = node
    if len(size) == 1:
        return abs(where - centre) - size[0] / 2
    return np.maximum(abs((where - centre).real) - size[0] / 2, abs((where - centre).imag) - size[1] / 2)


def strokes(tikz):
    rows = re.findall(r"\\draw\[(\w*)-(\w+)(, uncertain)?\](.*)", tikz)
    return [(first, last, bool(dashed), points(path)) for first, last, dashed, path in rows]


def curve(path):
    t = np.linspace(0, 1, 300)
    return (
        (1 - t) ** 3 * path[1]
        + 3 * t * (1 - t) ** 2 * path[2]
        + 3 * t**2 * (1 - t) * path[3]
        + t**3 * path[4]
    )


def heads(tikz):
    """The stroke and the centre of each head."""
    for k, (first, last, _, path) in enumerate(strokes(tikz)):
        for head, tip, behind in ((first, path[0], path[1]), (last, path[5], path[4])):
            if head:
                yield k, tip + 0.9 * (behind - tip) / abs(behind - tip)


def owner(drawing, point):
    """The variable that a line ends on: by its arc in a ring, else by its outline."""
    places = nodes(drawing.tikz)
    if drawing.ring:
        arcs = re.findall(r"arc \((\S+):(\S+):(\S+)\)", drawing.tikz)
        for k, (start, end, radius) in enumerate(np.array(arcs, float)):
            if abs(point) < radius and (np.angle(point, deg=True) - start) % 360 < end - start:
                return k
    distances = [outside(node, point) for node in places]
    assert min(distances) < 0.1
    return int(np.argmin(distances))


def assert_reads_as(model, drawing):
    read = []
    for first, last, dashed, path in strokes(drawing.tikz):
        start, end = (model.variables[owner(drawing, point)] for point in path[[0, 5]])
        read.append((start, end, SIGNS[last], dashed))
        read += [(end, start, SIGNS[first], dashed)] if first else []
    assert len(read) == len(model.links)
    assert set(read) == {(link.source, link.target, link.sign, link.uncertain) for link in model.links}


@pytest.mark.parametrize("name", [*PUBLISHED, *SPARSE, *DENSE])
def test_the_drawing_shows_the_links_of_the_model_and_nothing_collides(name):
    model, drawing = drawn(name)
    assert drawing.ring == (name in DENSE)
    assert_reads_as(model, drawing)
    curves = np.array([curve(path) for *_, path in strokes(drawing.tikz)])
    places = nodes(drawing.tikz)
    for node in places:
        assert outside(node, curves).min() > 0
    for (a, size_a), (b, size_b) in itertools.combinations(places, 2):
        apart = (
            abs((a - b).real) > (size_a[0] + size_b[0]) / 2
            or abs((a - b).imag) > (size_a[-1] + size_b[-1]) / 2
        )
        assert apart or (drawing.ring and abs(a - b) > size_a[0])
    width = float(re.search(r"Circle\[length=([\d.]+)", drawing.tikz)[1])
    assert width >= 1
    owners, centres = map(np.array, zip(*heads(drawing.tikz), strict=True))
    for k, centre in zip(owners, centres, strict=True):
        assert abs(centres[owners != k] - centre).min() > width + 0.2
        assert abs(np.delete(curves, k, axis=0) - centre).min() > width / 2 + 0.1


def test_uncertain_and_unknown_links():
    model = every_kind_of_link()
    drawing = draw(model)
    assert_reads_as(model, drawing)
    # Of the two reciprocal pairs, only the one that is uncertain both ways shares a line.
    assert len(strokes(drawing.tikz)) == 7
    assert "Variable 4" in drawing.tikz
    assert r"\input" not in drawing.tikz


def test_plankton_is_compact_and_in_trophic_levels():
    _, drawing = drawn("plankton")
    protozoa, bacteria, zooplankton, phytoplankton, nutrients = (at.imag for at, _ in nodes(drawing.tikz))
    assert protozoa == zooplankton > bacteria == phytoplankton > nutrients
    assert protozoa - nutrients < 70
    assert drawing.levels
    assert not drawing.numbered


def test_levels_too_wide_for_the_page_keep_their_names_and_their_order():
    model = example("estuary")
    drawing = draw(model)
    heights = dict(zip(model.variables, (at.imag for at, _ in nodes(drawing.tikz)), strict=True))
    signs = {(link.source, link.target): link.sign for link in model.links}
    eaten = [(a, b) for (a, b), sign in signs.items() if sign == 1 and signs.get((b, a)) == -1]
    assert len(eaten) == 32
    assert all(heights[prey] < heights[predator] for prey, predator in eaten)
    assert not drawing.numbered


def test_the_same_model_gives_the_same_drawing():
    competitors = Model.from_matrix([[-1] * 5] * 5)
    assert draw(competitors) == draw(competitors)


def test_names_give_way_to_numbers():
    assert draw(Model.from_matrix([[-1, -1], [1, 0]], ["Prey", "long " * 60])).numbered


def test_nothing_is_drawn_where_nothing_legible_fits():
    assert draw(chain(300)).tikz == ""
    assert draw(chain(5), width_mm=10, height_mm=10).tikz == ""


@pytest.mark.parametrize("rows", [[[0]], [[-1]], [[0] * 4] * 4])
def test_models_with_no_link_between_variables(rows):
    model = Model.from_matrix(rows)
    drawing = draw(model)
    assert len(nodes(drawing.tikz)) == len(rows)
    assert_reads_as(model, drawing)


def test_tex_finds_pictures_within_their_boxes_and_labels_within_their_nodes():
    cases = [
        (every_kind_of_link(), 170, 200),
        (drawn("eutrophic-lake")[0], 85, 120),
        (Model.from_matrix([[-1] * 20] * 20), 170, 200),
    ]
    body, limits = [], []
    for model, width, height in cases:
        tikz = draw(model, width_mm=width, height_mm=height).tikz
        font = re.search(r"font=(.*\\selectfont)", tikz)[1]
        assert int(re.search(r"\d+", font)[0]) >= 7
        body.append(tikz)
        limits.append([width, height])
        for label, (_, size) in zip(re.findall(r"\\node.*? \{(.*)\};", tikz), nodes(tikz), strict=True):
            body.append(rf"\tikz\node[inner sep=0pt, align=center, font={font}]{{{label}}};")
            limits.append([size[0] - 1, size[-1] - 1])
    log = build_pdf(
        r"\documentclass{article}\usepackage[T1]{fontenc}\usepackage{lmodern,tikz}\usetikzlibrary{arrows.meta}"
        + "\\begin{document}x\n"
        + "\n".join(rf"\sbox0{{{item}}}\typeout{{size \the\wd0 by \the\ht0}}" for item in body)
        + r"\end{document}"
    ).log
    sizes = np.array(re.findall(r"size ([\d.]+)ptby ([\d.]+)pt", log), float) * 25.4 / 72.27
    assert (sizes <= limits).all()
    assert "Missing character" not in log


def test_the_positions_in_a_file_are_followed():
    places = {"A": (0, 0), "B": (5, 9), "C": (10, 1), "D": (4, 3)}
    lines = "".join(f"position: {name} = {x}, {y}\n" for name, (x, y) in places.items())
    drawing = draw(parse(f"A *-> B\nB *-> C\nD -> A\nself-limit: all\n{lines}"))
    drawn, given = (
        np.array([at for at, _ in nodes(drawing.tikz)]),
        np.array([x - y * 1j for x, y in places.values()]),
    )
    assert drawing.as_given
    for axis in (np.real, np.imag):
        assert np.argsort(axis(drawn)).tolist() == np.argsort(axis(given)).tolist()
